"""Years of the plan for which a calendar has no public holidays, although it has a country."""

from collections import defaultdict
from collections.abc import Iterator

from fmdesk.model.naming import listed
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.problems.problem import Problem, Severity
from fmdesk.planning.scheduling.scheduler import TIMING_SOURCES, timetable
from fmdesk.planning.scheduling.worktime import calendar_of


@derived(*TIMING_SOURCES)
def years_in_use(project: Project) -> dict[str, set[int]]:
    """Return, by calendar, the years in which its unfinished tasks run."""
    years: dict[str, set[int]] = defaultdict(set)
    times = timetable(project)
    spans = {
        (each.schedule_id, each.calendar_id, times[each.id].start.year, times[each.id].finish.year): each
        for each in project.all(Element)
        if not each.actual_finish
    }
    for (*_, first, last), element in spans.items():
        if calendar := calendar_of(project, element):
            years[calendar.id].update(range(first, last + 1))
    return dict(years)


def missing_holidays(project: Project) -> Iterator[Problem]:
    for calendar in (each for each in project.all(Calendar) if each.country):
        known = {each.first.year for each in calendar.holidays}
        if years := sorted(years_in_use(project).get(calendar.id, set()) - known):
            message = (
                f"The calendar “{calendar.name}” has no public holidays for {listed(map(str, years))}. "
                "Open Calendars to look them up again, or to add them as exceptions."
            )
            yield Problem("missing-holidays", Severity.WARNING, message, ())
