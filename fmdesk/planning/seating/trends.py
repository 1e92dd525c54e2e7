"""Occupancy over time: month by month, demand against supply, and churn."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import SpaceProgram
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import SubjectStays
from fmdesk.planning.scheduling.worktime import end_of_day, start_of_day
from fmdesk.planning.seating.headcount import completed_moves, seats_at
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.needs import desk_demand
from fmdesk.planning.seating.usage import Usage, usage_at
from fmdesk.progress import Progress, no_progress

_MOST_POINTS = 25


@dataclass(frozen=True)
class Churn:
    """The moves in a period, against the number of people."""

    moves: int
    headcount: float  # Seated people, averaged over the period.

    @property
    def rate(self) -> float | None:
        return self.moves / self.headcount if self.headcount else None


def churn(project: Project, start: datetime, end: datetime) -> Churn:
    people = SubjectStays(project, Person, [])
    stays = (each for space_id in project.table(Space) for each in people.stays_in(space_id))
    spans = (min(each.end, end) - max(each.start, start) for each in stays)
    headcount = sum(span / (end - start) for span in spans if span > timedelta(0))
    return Churn(sum(start < at <= end for at in completed_moves(project)), headcount)


def _month(today: date, offset: int) -> date:
    year, month = divmod(today.year * 12 + today.month - 1 + offset, 12)
    return date(year, month + 1, 1)


def horizon(project: Project, viewed_id: str | None, today: date, months_back: int) -> list[date]:
    """Return the days to chart: today and firsts of months, to past the last forecast or move.

    They reach at least half a year ahead.
    """
    ends = [each.on for program in project.all(SpaceProgram) for each in program.forecasts]
    last = max([today, *ends, *(leg.finish.date() for leg in occupancy(project, viewed_id).people.legs)])
    ahead = max(6, (last.year - today.year) * 12 + last.month - today.month + 1)
    step = 1 + (ahead + months_back) // _MOST_POINTS
    offsets = range(-months_back, ahead + step, step)
    return sorted({today, *(_month(today, each) for each in offsets if months_back or each > 0)})


def usage_over(
    project: Project, viewed_id: str | None, days: list[date], progress: Progress = no_progress
) -> list[Usage]:
    """Return the usage at the end of each day. Days between which nothing moves share one result."""
    view = occupancy(project, viewed_id)
    marks = {at for leg in (*view.people.legs, *view.allocations) for at in (leg.start, leg.finish)}
    marks.update(at for each in project.all(Placement) for at in (each.start, each.end) if at)
    marks.update(employment(project).joins.values(), employment(project).leaves.values())
    marks.update(start_of_day(each.in_use_from) for each in project.all(Space) if each.in_use_from)
    found: dict[int, Usage] = {}
    usages = []
    for number, at in enumerate(map(end_of_day, days)):
        progress(number / len(days), "Counting seats")
        if (passed := sum(mark <= at for mark in marks)) not in found:
            found[passed] = usage_at(project, viewed_id, at)
        usages.append(found[passed])
    return usages


@dataclass(frozen=True)
class Balance:
    """The desks that are needed and those that are open on one day."""

    day: date
    demand: int
    supply: int


def balances(project: Project, viewed_id: str | None, today: date) -> list[Balance]:
    """Compare the demand for desks with the supply, from today on."""
    found = []
    for day in horizon(project, viewed_id, today, 0):
        supply = seat_ledger(project, viewed_id, at := end_of_day(day)).open_capacity()
        found.append(Balance(day, desk_demand(project, day, seats_at(project, viewed_id, at)), supply))
    return found
