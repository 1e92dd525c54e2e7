"""The list of problems."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from fmdesk.model.project import Project, derived
from fmdesk.model.rules.book import Violation
from fmdesk.planning.moves.occupancy import OCCUPANCY_SOURCES, occupancy, scenario_of
from fmdesk.planning.problems import dates, desks, holidays, overload, places
from fmdesk.planning.problems.problem import Problem, Severity


@derived(*OCCUPANCY_SOURCES)
def _plan_problems(project: Project, scenario_id: str | None) -> list[Problem]:
    view = occupancy(project, scenario_id)
    finders = (
        places.crowding,
        places.closures,
        places.double_moves,
        places.left_behind,
        places.unseated,
        places.stale_lines,
        dates.missed_dates,
    )
    return [*(problem for finder in finders for problem in finder(project, view)), *dates.loops(project)]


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
        *_plan_problems(project, scenario_of(project, viewed_id)),
        *dates.overdue(project, occupancy(project, viewed_id), now),
        *overload.overloads(project, viewed_id),
        *desks.misplaced_desks(project),
        *holidays.missing_holidays(project),
        *_grouped(violations),
    ]
    return sorted(
        problems, key=lambda each: (each.severity is not Severity.ERROR, each.when or datetime.min, each.message)
    )
