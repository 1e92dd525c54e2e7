"""What space programs ask for: of each person's seat, and in desks and area over time."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from fmdesk.errors import Refused
from fmdesk.model.directory import name_key, space_directory
from fmdesk.model.naming import alphanumeric_key, floor_label, label
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceType
from fmdesk.model.project import Project, derived
from fmdesk.model.properties import effective_properties
from fmdesk.model.scheduling.schedules import Constraint, MoveType, Task
from fmdesk.model.scheduling.task_tree import live_schedules
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import SpaceProgram
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.plans.hierarchy import parts_of, room_of
from fmdesk.planning.seating.interactions import people_of, person_and_departments
from fmdesk.planning.seating.ledger import capacities

_NO_NEEDS = frozenset({"", "no", "none", "na", "nil", "false", "0"})


@dataclass(frozen=True)
class Requirement:
    """What one person's seat must be like."""

    accessible: bool = False
    type_id: str | None = None
    location_ids: tuple[str, ...] = ()  # The seat must lie in all of them.


def needs_accessible(person: Person) -> bool:
    return alphanumeric_key(person.needs) not in _NO_NEEDS


def programs_of(project: Project, actor_id: str) -> list[SpaceProgram]:
    return sorted(project.where(SpaceProgram, "actor_id", actor_id), key=lambda each: (each.name, each.id))


def requirement_of(project: Project, person: Person) -> Requirement:
    """Return what a person's seat must be like. Their own program outranks their department's, and so on up."""
    programs = [each for actor_id in person_and_departments(project, person) for each in programs_of(project, actor_id)]
    type_id = next((each.standard_id for each in programs if each.standard_id), None)
    locations = [each.location_id for each in programs if each.location_id]
    return Requirement(needs_accessible(person), type_id, tuple(locations[:1]))


@derived(Space, Floor)
def locations_and_types(project: Project, space_id: str) -> frozenset[str]:
    """Return the ids of the space, all that it lies in up to its building, and its and its room's types."""
    space, room = project.get(Space, space_id), room_of(project, space_id)
    floor = project.find(Floor, room.floor_id)
    ids = (space_id, room.floor_id, floor and floor.building_id, space.type_id, room.type_id)
    return frozenset(filter(None, (*ids, *(each.id for each in project.ancestors(space)))))


def shortcomings(project: Project, need: Requirement, space_id: str) -> list[str]:
    """List the ways in which a space fails a requirement, in words."""
    around = locations_and_types(project, space_id)
    found = ["not accessible"] if need.accessible and not project.get(Space, space_id).accessible else []
    if need.type_id and need.type_id not in around:
        found.append(f"not of the type {label(project, need.type_id)}")
    return found + [f"not in {label(project, each)}" for each in need.location_ids if each not in around]


@derived(Space, SpaceType)
def standard_area(project: Project, type_id: str | None) -> float | None:
    """Return the area for one desk: the type's AreaPerOccupant, or else the mean over spaces of that type."""
    kind = project.find(SpaceType, type_id)
    if kind is None:
        return None
    for (_, name), (found, _) in effective_properties((), kind.properties).items():
        if name == "AreaPerOccupant" and isinstance(found.value, int | float) and found.value > 0:
            return float(found.value)
    seats = capacities(project)
    shares = [each.area / n for each in project.where(Space, "type_id", type_id) if each.area and (n := seats[each.id])]
    return sum(shares) / len(shares) if shares else None


def staff_of(project: Project, actor_id: str) -> list[str]:
    """Return the actor's people who have not left."""
    return [each for each in people_of(project, actor_id) if not has_gone(project, each)]


def headcount_on(project: Project, program: SpaceProgram, day: date, present: Collection[str] | None = None) -> int:
    """Return the latest forecast that has come due, else the stated headcount, else the people who are here."""
    if due := [each for each in program.forecasts if each.on <= day]:
        return max(due, key=lambda each: each.on).headcount
    if program.headcount is not None:
        return program.headcount
    return sum(present is None or each in present for each in staff_of(project, program.actor_id))


def desks_on(project: Project, program: SpaceProgram, day: date, present: Collection[str] | None = None) -> int:
    """Return the desks that a program needs on a day, allowing for desk sharing."""
    sharing = program.people_per_desk if program.people_per_desk > 0 else 1
    return math.ceil(round(headcount_on(project, program, day, present) / sharing, 6))


def area_on(project: Project, program: SpaceProgram, day: date) -> float | None:
    """Return the area that a program needs on a day: desks times the standard, kept within its bounds."""
    standard = standard_area(project, program.standard_id)
    if standard is None:
        return program.least_area
    area = max(desks_on(project, program, day) * standard, program.least_area or 0)
    return area if program.greatest_area is None else min(area, program.greatest_area)


def desk_demand(project: Project, day: date, present: Collection[str]) -> int:
    """Add up the desks of the outermost programs, and those that all other people need on their busiest day."""
    desks, covered = 0, set[str]()
    for program in project.all(SpaceProgram):
        if person := project.find(Person, program.actor_id):
            above = person_and_departments(project, person)[1:]
        else:
            above = [each.id for each in project.ancestors(project.get(Organisation, program.actor_id))]
        if not any(programs_of(project, each) for each in above):
            desks += desks_on(project, program, day, present)
            covered.update(people_of(project, program.actor_id))
    return desks + weekday_demand(project).peak([each for each in present if each not in covered])


def find_place(project: Project, name: str) -> str:
    """Find the id of the space, or else floor or building, with that name. A floor may follow its building."""
    if space := space_directory(project).find(name):
        return space.id
    names = [(each.id, each.name) for kind in (Floor, Building) for each in project.all(kind)]
    names += [(each.id, f"{label(project, each.building_id)}/{each.name}") for each in project.all(Floor)]
    names += [(each.id, floor_label(project, each.id)) for each in project.all(Floor)]
    found = {place_id for place_id, text in names if name_key(text) == name_key(name)}
    if len(found) > 1:
        raise Refused(f"Several floors are called “{name}”. Write it as building/floor.")
    if not found:
        raise Refused(f"There is no space, floor or building “{name}”.")
    return found.pop()


def spaces_within(project: Project, location_ids: Iterable[str]) -> set[str]:
    """Return all spaces in the given buildings, floors and rooms."""
    found: set[str] = set()
    for each in location_ids:
        if project.find(Space, each):
            found.update(part.id for part in parts_of(project, each))
        for floor_id in (each, *(floor.id for floor in project.where(Floor, "building_id", each))):
            found.update(space.id for space in project.where(Space, "floor_id", floor_id))
    return found


def spaces_given_up(project: Project, place_ids: Iterable[str]) -> frozenset[str]:
    """Return the spaces of some places, and those that the live plan empties or moves out of for good."""
    emptied = (place_id for each in live_schedules(project) for place_id in each.emptied_ids)
    tasks = (project.get(Task, each.task_id) for each in occupancy(project).elements)
    leaving = (t for t in tasks if t.constraint is Constraint.MUST_MOVE_OUT_BY or t.move_type is MoveType.MOVE_OUT)
    return frozenset(
        spaces_within(project, (*place_ids, *emptied, *(space_id for task in leaving for space_id in task.from_ids)))
    )
