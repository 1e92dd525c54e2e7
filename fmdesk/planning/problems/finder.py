"""The list of problems."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from fmdesk.model.plans.spaces import Floor
from fmdesk.model.project import Project, derived
from fmdesk.model.rules.book import Violation
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.moves.occupancy import OCCUPANCY_SOURCES, occupancy, scenario_of
from fmdesk.planning.moves.schedule_rules import is_wave, ruling_schedule
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.problems import dates, desks, holidays, neighbourhoods, overload, places, rules, staff
from fmdesk.planning.problems.problem import Problem, Remedy, Severity

_MATTERS_OF_DATE = frozenset(
    {
        *("not-vacated", "closed-space", "double-move", "missed-constraint", "overdue", "no-show"),
        *("blackout", "outside-window", "wave-too-large", "turnaround", "emptied-late"),
    }
)
_UNPINNING = frozenset({Remedy.START_AFTER, Remedy.WAIT_FOR_SEAT, Remedy.DROP_CONSTRAINT})


@derived(*OCCUPANCY_SOURCES, Floor, Organisation)
def _plan_problems(project: Project, scenario_id: str | None) -> list[Problem]:
    view = occupancy(project, scenario_id)
    finders = (
        places.crowding,
        places.closures,
        neighbourhoods.above_target,
        neighbourhoods.short_while_closed,
        places.double_moves,
        places.left_behind,
        places.unseated,
        places.stale_lines,
        dates.missed_dates,
        rules.broken_rules,
        rules.no_shows,
        staff.late_first_seats,
        staff.uncollected_items,
    )
    found = (_without_unpinning(project, problem) for finder in finders for problem in finder(project, view))
    return [*found, *dates.loops(project)]


def plan_problems(project: Project, viewed_id: str | None) -> list[Problem]:
    """Return the problems of the moves and their dates, in the live plan or the scenario in view."""
    return _plan_problems(project, scenario_of(project, viewed_id))


def calls_for_replan(project: Project, problem: Problem) -> Schedule | None:
    """Return the schedule in which other dates could mend a problem, if there is one."""
    element = project.find(Element, problem.element_id)
    if element is None or problem.code not in _MATTERS_OF_DATE or not is_move(project, element):
        return None
    return ruling_schedule(project, element)


def _without_unpinning(project: Project, problem: Problem) -> Problem:
    """Take away a fix that would let a whole wave drift off its move window. Replanning is the fix for that."""
    element = project.find(Element, problem.element_id)
    unpins = problem.fix and problem.fix.remedy in _UNPINNING and element and is_wave(project, element)
    return replace(problem, fix=None) if unpins else problem


def _grouped(violations: Iterable[Violation]) -> Iterator[Problem]:
    """Yield one problem for each kind of broken rule, since an import can bring thousands of one kind."""
    by_code: dict[str, list[Violation]] = defaultdict(list)
    for violation in violations:
        by_code[violation.code].append(violation)
    for code, group in by_code.items():
        more = f" The same goes for {len(group) - 1:,} more." if len(group) > 1 else ""
        message = min(violation.message for violation in group) + more
        yield Problem(code, Severity.WARNING, message, tuple(violation.record_id for violation in group))


def find_problems(
    project: Project, violations: Iterable[Violation], now: datetime, viewed_id: str | None = None
) -> list[Problem]:
    """Return all problems: errors first and then warnings, each in time order."""
    problems = [
        *plan_problems(project, viewed_id),
        *dates.overdue(project, occupancy(project, viewed_id), now),
        *overload.overloads(project, viewed_id),
        *desks.misplaced_desks(project),
        *holidays.missing_holidays(project),
        *_grouped(violations),
    ]
    return sorted(
        problems, key=lambda each: (each.severity is not Severity.ERROR, each.when or datetime.min, each.message)
    )
