"""The figures by which scenarios are compared with today and with each other."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import SpaceProgram
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.costs import cost_to_come
from fmdesk.planning.moves.occupancy import occupancy, scenario_of
from fmdesk.planning.moves.stays import IN_THE_END, Leg
from fmdesk.planning.seating.headcount import Seats, seats_at
from fmdesk.planning.seating.interactions import all_ties, people_of
from fmdesk.planning.seating.ledger import capacities, occupants_from
from fmdesk.planning.seating.needs import desks_on, requirement_of, shortcomings
from fmdesk.planning.seating.usage import area_by_person, usage_at


@dataclass(frozen=True)
class Figures:
    """One scenario's column in the comparison."""

    moves: int
    cost: Decimal | None  # None while no rate is set.
    vacant: int
    vacancy: float | None
    area_each: float | None
    walking: float
    unmet: list[str]
    split: list[str]  # Departments that sit on more than one floor.
    stale: list[str]


def stale_lines(project: Project, scenario_id: str) -> dict[str, str]:
    """Map each of the scenario's lines that the live plan has made out of date to what has changed."""
    view, seats, found = occupancy(project, scenario_id), capacities(project), {}

    def is_own(leg: Leg | None) -> bool:
        return leg is not None and scenario_of(project, leg.element_id) == scenario_id

    for leg in filter(is_own, view.own_legs.values()):
        who, target = label(project, leg.subject_id), leg.target_id
        if leg.origin_id != leg.line.expected_from_id:
            expected, actual = (label(project, e) or "no place" for e in (leg.line.expected_from_id, leg.origin_id))
            found[leg.line.id] = f"{who} was to move from {expected}, but will now start from {actual}."
        elif target and project.find(Person, leg.subject_id) and (limit := seats[target]) is not None:
            stays = [each for each in view.people.stays_in(target) if each.end > IN_THE_END]
            others = [each.subject_id for each in stays if not is_own(each.arrival)]
            is_full = weekday_demand(project).peak([each.subject_id for each in stays]) > limit
            if is_full and others and any(each.arrival is leg for each in stays):
                found[leg.line.id] = (
                    f"{who} was to move to {label(project, target)}, where {label(project, others[0])} will now sit."
                )
    return found


def unmet_needs(project: Project, seats: Seats, day: date) -> list[str]:
    """List each way in which a seating falls short of capacities, people's needs and space programs."""
    found, limits, areas = [], capacities(project), area_by_person(project, seats)
    demand, occupants = weekday_demand(project), occupants_from(seats)
    for person_id, seat in seats.items():
        person = project.get(Person, person_id)
        if seat is None:
            if demand.days_of(person_id):
                found.append(f"{person.name} has no seat.")
        elif lacks := shortcomings(project, requirement_of(project, person), seat):
            found.append(f"{person.name} sits in {label(project, seat)}, which is {' and '.join(lacks)}.")
    for seat, heads in Counter(seats.values()).items():
        if seat and (limit := limits[seat]) is not None and heads > limit and demand.peak(occupants(seat)) > limit:
            found.append(f"{label(project, seat)} has {counted(limit, 'seat')} for {counted(heads, 'person')}.")
    for program in project.all(SpaceProgram):
        name = label(project, program.actor_id)
        seated = [each for each in people_of(project, program.actor_id) if seats.get(each)]
        area = sum(areas.get(each, 0) for each in seated)
        if (short := desks_on(project, program, day, seats) - len(seated)) > 0:
            found.append(f"{name} has {counted(short, 'desk')} fewer than its program asks for.")
        if program.least_area is not None and area < program.least_area - 0.05:
            found.append(f"{name} has less area than its program asks for.")
        if program.greatest_area is not None and area > program.greatest_area + 0.05:
            found.append(f"{name} has more area than its program allows.")
    return sorted(found, key=natural_key)


def figures_of(project: Project, scenario_id: str | None, today: date, *, planned: bool = True) -> Figures:
    """Return the figures once the live plan or a scenario has run, or without `planned` as recorded today."""
    from fmdesk.planning.seating.offers import spaces_to_be_emptied
    from fmdesk.planning.seating.walking.effort import weighted_walking
    from fmdesk.planning.seating.walking.site import walking

    at = IN_THE_END if planned else None
    seats, legs = seats_at(project, scenario_id, at), occupancy(project, scenario_id).people.legs if planned else []
    given_up = spaces_to_be_emptied(project, scenario_id) if planned else ()
    total, floors = usage_at(project, scenario_id, at, given_up).total, defaultdict(set)
    for person_id, seat in seats.items():
        if seat and (department_id := project.get(Person, person_id).department_id):
            floors[department_id].add(project.get(Space, seat).floor_id)
    ties = all_ties(project, {each for each, seat in seats.items() if seat})
    return Figures(
        len(legs),
        cost_to_come(project, scenario_id) if planned else None,
        total.vacant,
        total.vacancy,
        total.area_each,
        weighted_walking(walking(project), ties, seats),
        unmet_needs(project, seats, max([today, *(leg.finish.date() for leg in legs)])),
        sorted((label(project, each) for each, held in floors.items() if len(held) > 1), key=natural_key),
        sorted(stale_lines(project, scenario_id).values(), key=natural_key) if scenario_id else [],
    )
