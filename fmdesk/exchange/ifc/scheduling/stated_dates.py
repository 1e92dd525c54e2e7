"""Making tasks fall on the dates that a file states. fmdesk derives dates, so some need a constraint to hold them."""

from datetime import datetime

from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, Task
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import to_instant

StatedDates = dict[str, tuple[datetime | None, datetime | None]]  # Start and finish, by element id.


def as_text(dates: StatedDates) -> dict[str, list[str | None]]:
    return {key: [when.isoformat(timespec="minutes") if when else None for when in pair] for key, pair in dates.items()}


def constrain_to_stated_dates(
    records: list[Record], dates: StatedDates, exported: dict[str, list[str | None]]
) -> tuple[list[Record], int]:
    """Constrain the tasks that would not otherwise start on their stated dates.

    Returns the records, and how many tasks got a constraint. Dates that are still as fmdesk exported them need none.
    """
    project, now = Project(records), as_text(dates)
    edited = [each for each in project.all(Element) if each.id in dates and now[each.id] != exported.get(each.id)]
    if not edited:
        return records, 0
    draft, times, starts = Draft(project), timetable(project), {}
    for element in (each for each in edited if not times[each.id].is_summary):
        (start, finish), work, was = dates[element.id], times[element.id].time.work, exported.get(element.id)
        span = work[to_instant(finish)] - work[to_instant(start)] if start and finish else 0
        if span > 0 and element.duration and (was is None or was[1:] != now[element.id][1:]):
            draft.update(element, duration=span)
        task = project.get(Task, element.task_id)
        is_free = task.constraint is Constraint.AS_SOON_AS_POSSIBLE and not task.other_constraint
        if start and not element.actual_start and (is_free if was is None else was[:1] != now[element.id][:1]):
            starts[element] = start
            draft.update(task, constraint=Constraint.NOT_START_BEFORE, constraint_time=start)
    times, held = timetable(Project(draft.records())), 0
    for element, start in starts.items():
        timing, task = times[element.id], project.get(Task, element.task_id)
        work = timing.time.work
        has_links = bool(timing.predecessors or (timing.parent and timing.parent.inherited))
        if work[timing.start_at] > work[to_instant(start)] or task.constraint is not Constraint.AS_SOON_AS_POSSIBLE:
            draft.update(task, constraint=Constraint.MUST_START_ON)
        elif timing.driver or (not has_links and work[timing.schedule_start] == work[timing.start_at]):
            draft.put(task)
            continue
        held += 1
    return list(draft.records()), held
