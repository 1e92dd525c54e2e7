"""Occupancy, vacancy and area at one time, and what each department is charged for."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

from fmdesk.model.naming import label, words
from fmdesk.model.plans.spaces import Floor, Space, SpaceUse
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import ChargeRule, Proration
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.plans.hierarchy import rooms_by_space
from fmdesk.planning.seating.capacity import capacities
from fmdesk.planning.seating.headcount import Seats, seats_at
from fmdesk.planning.seating.needs import workplaces


@dataclass
class Tally:
    seats: int = 0
    people: int = 0
    vacant: int = 0
    area: float = 0.0  # Of the rooms that are worked in.

    @property
    def vacancy(self) -> float | None:
        return self.vacant / self.seats if self.seats else None

    @property
    def area_each(self) -> float | None:
        return self.area / self.people if self.people and self.area else None


@dataclass
class Usage:
    total: Tally = field(default_factory=Tally)
    by_floor: dict[str | None, Tally] = field(default_factory=lambda: defaultdict(Tally))
    by_department: dict[str | None, Tally] = field(default_factory=lambda: defaultdict(Tally))
    by_type: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))


@derived(Space)
def _seat_areas(project: Project) -> dict[str, tuple[int, float]]:
    """Each workplace's seats, and the area of each: an equal share of its room."""
    seats, rooms, spaces = capacities(project), rooms_by_space(project), project.table(Space)
    return {
        space_id: (count, (spaces[rooms[space_id]].area or 0) / (seats[rooms[space_id]] or count))
        for space_id, count in workplaces(project).items()
    }


def area_by_person(project: Project, seats: Seats) -> dict[str, float]:
    shares, heads, limits = _seat_areas(project), Counter(seats.values()), capacities(project)
    areas = {}
    for person_id, seat in seats.items():
        if seat in shares:
            areas[person_id] = shares[seat][1] * min(1, shares[seat][0] / heads[seat])
        elif seat:
            areas[person_id] = (project.get(Space, seat).area or 0) / max(limits[seat] or 0, heads[seat])
    return areas


def usage_at(project: Project, viewed_id: str | None, at: datetime | None) -> Usage:
    """A taken seat counts for its occupant's department, and a vacant one for the department that holds the space."""
    view, spaces, people, rooms = (
        occupancy(project, viewed_id),
        project.table(Space),
        project.table(Person),
        rooms_by_space(project),
    )
    present: dict[str, list[str | None]] = defaultdict(list)
    for person_id, seat in seats_at(project, viewed_id, at).items():
        if seat:
            present[seat].append(people[person_id].department_id)
    shares, usage = _seat_areas(project), Usage()
    # Those who are recorded in a room, and not at one of its desks, take up its vacant desks.
    loose = {each: present.pop(each) for each in list(present) if each not in shares and capacities(project)[each]}
    for space_id in dict.fromkeys((*shares, *present)):
        space, room, departments = spaces[space_id], spaces[rooms[space_id]], present.get(space_id, [])
        count, each = shares.get(space_id) or (len(departments), (space.area or 0) / len(departments))
        for holder_id in (space.parent_id, room.id):
            while len(departments) < count and loose.get(holder_id or ""):
                departments.append(loose[holder_id or ""].pop())
        vacant = max(0, count - len(departments))
        for tally in (usage.total, usage.by_floor[space.floor_id], usage.by_type[_type_name(project, space, room)]):
            tally.seats, tally.people = tally.seats + count, tally.people + len(departments)
            tally.vacant, tally.area = tally.vacant + vacant, tally.area + count * each
        for number, department_id in enumerate(departments):
            tally = usage.by_department[department_id]
            tally.seats, tally.people = tally.seats + (number < count), tally.people + 1
            tally.area += each * min(1, count / len(departments))
        if vacant:
            tally = usage.by_department[view.department_of(space_id, at)]
            tally.seats, tally.vacant, tally.area = (
                tally.seats + vacant,
                tally.vacant + vacant,
                tally.area + vacant * each,
            )
    for space_id, departments in loose.items():
        space, room = spaces[space_id], spaces[rooms[space_id]]
        for department_id in departments:
            for tally in (
                usage.total,
                usage.by_floor[space.floor_id],
                usage.by_department[department_id],
                usage.by_type[_type_name(project, space, room)],
            ):
                tally.people += 1
    return usage


def _type_name(project: Project, space: Space, room: Space) -> str:
    return label(project, space.type_id or room.type_id) or (
        "No type" if room.use is SpaceUse.NOT_SET else words(room.use)
    )


@dataclass
class Charge:
    direct: float = 0.0
    common: float = 0.0

    def amount(self, yearly_rate: Decimal) -> Decimal:
        return (Decimal(f"{self.direct + self.common:.6f}") * yearly_rate).quantize(Decimal("0.01"), ROUND_HALF_UP)


def charge_rule(project: Project) -> ChargeRule:
    return min(project.all(ChargeRule), key=lambda each: each.id, default=None) or ChargeRule()


def chargeback(
    project: Project, viewed_id: str | None, at: datetime | None, proration: Proration
) -> dict[str | None, Charge]:
    """Area by department, with None for what no department holds. It adds up to the area of all rooms.

    A room that is allocated is charged to its holder. Any other that is worked in is charged seat by seat, and the
    rest are common: shared out in proportion to the direct area on their floor or in their building.
    """
    view, rooms, limits = occupancy(project, viewed_id), rooms_by_space(project), capacities(project)
    present: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for person_id, seat in seats_at(project, viewed_id, at).items():
        if seat:
            present[rooms[seat]].append((person_id, seat))
    desks: dict[str, list[str]] = defaultdict(list)
    for space_id, (count, _) in _seat_areas(project).items():
        desks[rooms[space_id]] += [space_id] * count
    direct: dict[str | None, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    common: dict[str | None, float] = defaultdict(float)
    for room in (each for each in project.all(Space) if rooms[each.id] == each.id and each.area and not each.vanished):
        floor, area = project.find(Floor, room.floor_id), room.area or 0
        group = floor.building_id if floor and proration is Proration.BUILDING else room.floor_id
        payers: list[str | None]
        if holder := view.allocated_to(room.id, at):
            payers = [view.allocated_to(each, at) or holder for each in desks[room.id]] or [holder]
        else:
            payers = [
                view.allocated_to(seat, at) or project.get(Person, each).department_id
                for each, seat in present[room.id]
            ]
            vacant = list((Counter(desks[room.id]) - Counter(seat for _, seat in present[room.id])).elements())
            payers += [view.allocated_to(each, at) for each in vacant[: max(0, (limits[room.id] or 0) - len(payers))]]
            if not payers and room.use in (SpaceUse.OFFICE, SpaceUse.OPEN_PLAN, SpaceUse.LAB):
                payers = [None]
        for payer in payers:
            direct[group][payer] += area / len(payers)
        if not payers:
            common[group] += area
    charges: dict[str | None, Charge] = defaultdict(Charge)
    for group in {*direct, *common}:
        whole = sum(direct[group].values())
        for payer, area in direct[group].items():
            charges[payer].direct += area
            charges[payer].common += common[group] * area / whole
        if not whole:
            charges[None].common += common[group]
    return dict(charges)
