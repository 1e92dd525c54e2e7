"""Whether some floors can be given up: the seats that are left, the demand, and what is saved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label, label, listed
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.weekdays import WEEK, WORKING_WEEK, Weekday
from fmdesk.planning.hybrid.attendance import Measured, measured, working_days_a_year
from fmdesk.planning.hybrid.demand import on_days, weekday_demand
from fmdesk.planning.hybrid.patterns import pattern_of, stated_pattern
from fmdesk.planning.hybrid.rehousing import Rehousing, rehouse
from fmdesk.planning.hybrid.rota import Rota, solve_rota
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.ledger import seat_ledger, set_apart_text
from fmdesk.planning.seating.needs import needs_accessible, spaces_given_up
from fmdesk.planning.time_limit import TimeLimit
from fmdesk.progress import Progress, no_progress

_ROTA_SECONDS, _SEATING_SECONDS = 4.0, 4.0


@dataclass(frozen=True)
class Release:
    """The case for giving up some floors, as things stand once the live plan has run."""

    floors: tuple[Floor, ...]
    names: str
    unpriced: list[str]  # The names of the floors that have no yearly cost.
    seats_now: int
    seats_left: int
    people: int  # Who need a seat on any day.
    stated: Counter[Weekday]  # Open days count on every day.
    planned: Counter[Weekday]  # With the rota, if there is one.
    rota: Rota | None
    reopens_rota: bool  # Whether it changes days that an earlier rota chose.
    on_the_rota: int  # The people who have their days from an earlier rota.
    rehousing: Rehousing
    pinned: list[str]  # The names of those who are pinned to a desk on these floors.
    measured: Measured
    measured_seats: int  # Those that are left for the people of the buildings for which there is attendance.
    working_days: int  # In a year.
    area: float
    advice: tuple[str, ...] = ()  # What would make it fit.

    @property
    def fits(self) -> bool:
        return not (self.rehousing.unseated or self.pinned or self.peak > self.seats_left)

    @property
    def peak(self) -> int:
        return max(self.planned.values(), default=0)

    @property
    def yearly_cost(self) -> Decimal | None:
        costs = [each.yearly_cost for each in self.floors if each.yearly_cost is not None]
        return sum(costs, Decimal(0)) if costs else None

    @property
    def lease_end(self) -> date | None:
        return min((each.lease_end for each in self.floors if each.lease_end), default=None)

    def days_short(self, week: Counter[Weekday]) -> int:
        """Return the days a year on which someone would find no desk, if every week were like this one."""
        return round(self.working_days * sum(week[day] > self.seats_left for day in WORKING_WEEK) / len(WORKING_WEEK))

    @property
    def measured_days_short(self) -> int | None:
        if not self.measured.by_day:
            return None
        share = self.measured.share_above(self.measured_seats)
        return max(1, round(self.working_days * share)) if share else 0


def _with_rota(project: Project, rota: Rota | None) -> Project:
    if rota is None:
        return project
    draft = Draft(project)
    for person_id, days in rota.days.items():
        draft.update(project.get(Person, person_id), rota_days=days)
    return draft.snapshot()


def _building_id(project: Project, space_id: str) -> str | None:
    floor = project.find(Floor, project.get(Space, space_id).floor_id)
    return floor.building_id if floor else None


def _measured(project: Project, seats: Counter[str | None]) -> tuple[Measured, int]:
    """Return the attendance, and the seats that its people have: their buildings', and the spare ones elsewhere.

    Attendance at buildings that the project lacks is left out, unless it has no other.
    """
    totals = list(project.all(Attendance))
    if known := [each for each in totals if each.building_id]:
        covered = {each.building_id for each in known}
        buildings = (_building_id(project, each) for each in seats_at(project, None, None).values() if each)
        unmeasured_people = Counter(each for each in buildings if each not in covered)
        return measured(project, known), (seats - unmeasured_people).total()
    return measured(project, totals), seats.total()


def _try(project: Project, floors: Sequence[Floor], progress: Progress, *, again: bool = False) -> Release:
    floor_ids, seats = [each.id for each in floors], seats_at(project, None, IN_THE_END)
    emptied, ledger = spaces_given_up(project, floor_ids), seat_ledger(project, None, IN_THE_END)
    left = Counter[str | None]()
    for space_id, count in ledger.workplaces.items():
        if space_id not in emptied:
            left[_building_id(project, space_id)] += count
    people = [project.get(Person, each) for each in seats]
    has_open_days = again or any(pattern_of(project, each).open_days for each in people)
    rota = solve_rota(project, _ROTA_SECONDS, again=again, progress=progress) if has_open_days else None
    after, budget = _with_rota(project, rota), TimeLimit(_SEATING_SECONDS, progress)
    budget.doing = "Finding seats"
    attendance, measured_seats = _measured(project, left)
    return Release(
        floors=tuple(floors),
        names=listed(floor_label(project, each) for each in floor_ids),
        unpriced=[floor_label(project, each.id) for each in floors if each.yearly_cost is None],
        seats_now=left.total() + sum(map(ledger.floor_capacity, floor_ids)),
        seats_left=left.total(),
        people=len(seats.keys() - weekday_demand(project).remote_ids),
        stated=weekday_demand(project).by_day(seats),
        planned=weekday_demand(after).by_day(seats),
        rota=rota,
        reopens_rota=again,
        on_the_rota=sum(pattern_of(project, each) != stated_pattern(project, each) for each in people),
        rehousing=rehouse(after, emptied, floor_ids, budget),
        pinned=sorted(each.name for each in people if each.pinned and seats[each.id] in emptied),
        measured=attendance,
        measured_seats=measured_seats,
        working_days=working_days_a_year(project),
        area=sum(room.area or 0 for each in floor_ids for room in rooms_on(project, each) if not room.vanished),
    )


def _best_try(project: Project, floors: Sequence[Floor], progress: Progress) -> Release:
    """Days that people have been given change only if that is what makes it fit."""
    first = _try(project, floors, progress)
    if first.fits or not any(pattern_of(project, e) != stated_pattern(project, e) for e in project.all(Person)):
        return first
    return second if (second := _try(project, floors, progress, again=True)).fits else first


def _with_fewer_days(project: Project, most: int) -> tuple[Project, int]:
    """Return the project with nobody in on more days than that, and how many people that changes."""
    draft, demand, changed = Draft(project), weekday_demand(project), 0
    for person in (project.get(Person, each) for each in seats_at(project, None, IN_THE_END)):
        pattern = pattern_of(project, person)
        if (pattern.per_week if pattern.open_days and pattern.per_week else len(demand.days_of(person.id))) > most:
            draft.update(person, office_days=None, days_per_week=most, rota_days=())
            changed += 1
    return draft.snapshot(), changed


def _fewer_days_advice(project: Project, case: Release, progress: Progress) -> list[str]:
    for most in range(len(WORKING_WEEK) - 1, 0, -1):
        trial, changed = _with_fewer_days(project, most)
        if changed and not (result := _try(trial, case.floors, progress)).rehousing.unseated:
            return [
                f"Have nobody in on more than {counted(most, 'day')} a week, and let the rota choose them. "
                f"That changes the week of {counted(changed, 'person')}, and the peak is then {result.peak:,}."
            ]
    return []


def _set_apart_advice(project: Project, case: Release) -> str:
    emptied = spaces_given_up(project, [each.id for each in case.floors])
    seats = Counter(seat_ledger(project, None, IN_THE_END).workplaces)
    vacant = seats - Counter(each for each in case.rehousing.before.values() if each)
    return set_apart_text(project, (each for each in vacant.elements() if each not in emptied))


def _advice(project: Project, case: Release, progress: Progress) -> list[str]:
    advice, unseated = [], [project.get(Person, each) for each in case.rehousing.unseated]
    if case.pinned:
        advice.append(f"Unpin {listed(case.pinned)}, whose desks would go.")
    if with_needs := sorted(each.name for each in unseated if needs_accessible(each)):
        advice.append(f"Mark an accessible desk on another floor for {listed(with_needs)}.")
    if len(unseated) > len(with_needs) and (set_apart := _set_apart_advice(project, case)):
        advice.append(f"{set_apart}.")
    if (short := case.peak - case.seats_left) > 0:
        days = tuple(day for day in WEEK if case.planned[day] > case.seats_left)
        advice.append(
            f"Add at least {counted(short, 'desk')} on the other floors, "
            f"or have up to {short:,} fewer in {on_days(days)}."
        )
    elif len(unseated) > len(with_needs):
        who = listed(sorted(label(project, each.id) for each in unseated if not needs_accessible(each)))
        advice.append(
            f"There are seats enough, but no room that suits {who} has one free on all of their days. Draw a "
            "neighbourhood across several rooms, or lift reservations, pins or the space programs' wishes."
        )
    if len(unseated) > len(with_needs) and case.seats_left:
        advice += _fewer_days_advice(project, case, progress)
    if short > 0 and case.measured.by_day and case.measured.percentile(95) <= case.measured_seats:
        advice.append(
            "Fewer come than is stated, and the seats would have done on 95% of the measured days. Import the "
            "attendance again, and accept people's usual days as their office days."
        )
    if short > 0 and len(case.floors) > 1:
        ledger = seat_ledger(project, None, IN_THE_END)
        if enough := [each for each in case.floors if ledger.floor_capacity(each.id) >= short]:
            kept = min(enough, key=lambda each: ledger.floor_capacity(each.id))
            advice.append(
                f"Keep {floor_label(project, kept.id)}, with its {counted(ledger.floor_capacity(kept.id), 'seat')}."
            )
    return advice


def assess_release(project: Project, floor_ids: Sequence[str], progress: Progress = no_progress) -> Release:
    """Work out whether everyone finds a seat without these floors, by choosing team days and seating them."""
    if not floor_ids:
        raise Refused("Choose at least one floor to give up.")
    case = _best_try(project, [project.get(Floor, each) for each in dict.fromkeys(floor_ids)], progress)
    return case if case.fits else replace(case, advice=tuple(_advice(project, case, progress)))
