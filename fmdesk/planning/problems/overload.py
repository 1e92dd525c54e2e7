"""Resources that are asked for more than they have."""

from collections.abc import Iterator

from fmdesk.model.naming import date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.planning.problems.problem import Problem, Severity
from fmdesk.planning.scheduling.load import loads
from fmdesk.planning.scheduling.worktime import to_datetime


def overloads(project: Project, viewed_id: str | None) -> Iterator[Problem]:
    for load in loads(project, viewed_id):
        for stretch in load.overloads:
            ids = tuple(
                sorted(use.element_id for use in load.uses if use.start < stretch.end and stretch.start < use.finish)
            )
            since, tasks = to_datetime(stretch.start), listed(sorted(f"“{label(project, each)}”" for each in ids))
            message = (
                f"“{load.resource.name}” is overloaded from {date_text(since)} "
                f"to {date_text(to_datetime(stretch.end))}: "
                f"{stretch.units:g} needed by {tasks}, and {load.resource.capacity:g} available."
            )
            yield Problem("overload", Severity.ERROR, message, ids, None, ids[0], since)
