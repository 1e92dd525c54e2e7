"""Occupancy, vacancy and area at one time, and what each department is charged for."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass, field
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from fmdesk.model.naming import label, words
from fmdesk.model.plans.spaces import Floor, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import ChargeRule, Proration
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import members_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.plans.hierarchy import ordered_spaces, parts_of, room_of, rooms_by_space, rooms_on
from fmdesk.planning.seating.headcount import Seats, seats_at
from fmdesk.planning.seating.ledger import SeatLedger, occupants_from, seat_ledger


@dataclass
class Tally:
    """The seats, people and area of one floor, department or type of space."""

    seats: int = 0
    people: int = 0
    vacant: int = 0  # Free, reserved and closed seats alike.
    area: float = 0.0  # Of the rooms that are worked in.

    def add(self, seats: int, people: int, vacant: int, area: float) -> None:
        self.seats += seats
        self.people += people
        self.vacant += vacant
        self.area += area

    @property
    def vacancy(self) -> float | None:
        return self.vacant / self.seats if self.seats else None

    @property
    def area_each(self) -> float | None:
        return self.area / self.people if self.people and self.area else None


@dataclass
class Usage:
    """The tallies at one time, in all and by group."""

    total: Tally = field(default_factory=Tally)
    by_floor: dict[str | None, Tally] = field(default_factory=lambda: defaultdict(Tally))
    by_department: dict[str | None, Tally] = field(default_factory=lambda: defaultdict(Tally))
    by_type: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))


def _area_of_a_seat(project: Project, ledger: SeatLedger, space_id: str) -> float:
    """Return one seat's equal share of its room's area."""
    room = room_of(project, space_id)
    if room.is_neighbourhood and (shared := [e.id for e in members_of(project, room.id) if e.id in ledger.pooled]):
        return sum(_area_of_a_seat(project, ledger, e) * ledger.pooled[e] for e in shared) / ledger.workplaces[room.id]
    return (room.area or 0) / (_seats_in(project, ledger, room) or ledger.workplaces.get(space_id, 1))


def _seats_in(project: Project, ledger: SeatLedger, room: Space) -> int:
    """Count a room's own seats, and those that it gives to neighbourhoods."""
    pooled = sum(ledger.pooled.get(each.id, 0) for each in parts_of(project, room.id)) if ledger.pooled else 0
    return (ledger.capacities[room.id] or 0) + pooled


def area_by_person(project: Project, seats: Seats) -> dict[str, float]:
    ledger, heads, areas = SeatLedger(project, None, occupants_from(seats)), Counter(seats.values()), {}
    for person_id, seat in seats.items():
        if seat and seat in ledger.workplaces:
            areas[person_id] = _area_of_a_seat(project, ledger, seat) * min(1, ledger.workplaces[seat] / heads[seat])
        elif seat:
            areas[person_id] = (project.get(Space, seat).area or 0) / max(ledger.capacities[seat] or 0, heads[seat])
    return areas


def usage_at(project: Project, viewed_id: str | None, at: datetime | None, given_up: Container[str] = ()) -> Usage:
    """Tally the seats. A taken one counts for its occupant's department, and a vacant one for the space's.

    A space that is given up counts only while someone is still there.
    """
    view, people, usage = occupancy(project, viewed_id), project.table(Person), Usage()
    ledger = SeatLedger(project, at, occupants_from(view.people.places(at)), view.closed_at(at))
    for room in (room for floor_id in (*project.table(Floor), None) for room in rooms_on(project, floor_id)):
        seat_area = _area_of_a_seat(project, ledger, room.id)
        for space, holders, seats in ledger.workplace_counts(room.id):
            if space.id in given_up and not seats.people:
                continue
            # A room whose capacity is not set is shared by whoever is in it.
            area = seat_area * seats.capacity if ledger.capacities[space.id] else space.area or 0
            for tally in (usage.total, usage.by_floor[space.floor_id], usage.by_type[_type_name(project, space, room)]):
                tally.add(seats.capacity, seats.people, seats.vacant, area)
            for number, person_id in enumerate(holders):
                share = area * (seats.taken / seats.capacity if seats.capacity else 1) / seats.people
                usage.by_department[people[person_id].department_id].add(1 if number < seats.taken else 0, 1, 0, share)
            if vacant := seats.vacant:
                holder = view.department_of(space.id, at) or next(iter(space.team_ids), None)
                usage.by_department[holder].add(vacant, 0, vacant, vacant * seat_area)
    return usage


def _type_name(project: Project, space: Space, room: Space) -> str:
    return label(project, space.type_id or room.type_id) or (
        "No type" if room.use is SpaceUse.NOT_SET else words(room.use)
    )


@dataclass
class Charge:
    """The square metres that a department pays for: its own, and its share of common area."""

    direct: float = 0.0
    common: float = 0.0

    def amount(self, yearly_rate: Decimal) -> Decimal:
        return (Decimal(f"{self.direct + self.common:.6f}") * yearly_rate).quantize(Decimal("0.01"), ROUND_HALF_UP)


def charge_rule(project: Project) -> ChargeRule:
    return min(project.all(ChargeRule), key=lambda each: each.id, default=None) or ChargeRule()


_Payer = tuple[str | None, float]  # A department, and the seats that it pays for.


def _neighbourhood_shares(project: Project, neighbourhood_id: str, person_ids: list[str]) -> list[_Payer]:
    """Split one of a neighbourhood's seats by the days that each department's people come. If empty, its teams pay."""
    demand, days = weekday_demand(project), Counter[str | None]()
    for each in person_ids:
        days[project.get(Person, each).department_id] += len(demand.days_of(each))
    days = +days or Counter(project.get(Space, neighbourhood_id).team_ids or [None])
    return [(department_id, count / days.total()) for department_id, count in days.items()]


def chargeback(
    project: Project, viewed_id: str | None, at: datetime | None, proration: Proration
) -> dict[str | None, Charge]:
    """Return the area by department, with None for what no department holds. It adds up to the area of all rooms.

    A room that is allocated is charged to its holder. Any other that is worked in is charged seat by seat, and the
    rest are common: shared out in proportion to the direct area on their floor or in their building.
    """
    view, rooms, ledger = occupancy(project, viewed_id), rooms_by_space(project), seat_ledger(project, viewed_id, at)
    limits = ledger.capacities
    present: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for person_id, seat in seats_at(project, viewed_id, at).items():
        if seat:
            present[rooms[seat]].append((person_id, seat))
    shares_of = cache(lambda key: _neighbourhood_shares(project, key, [each for each, _ in present[key]]))
    desks: dict[str, list[str]] = defaultdict(list)
    for space in ordered_spaces(project):
        desks[rooms[space.id]] += [space.id] * ledger.workplaces.get(space.id, 0)
    direct: dict[str | None, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    common: dict[str | None, float] = defaultdict(float)
    for room in (each for each in project.all(Space) if rooms[each.id] == each.id and each.area and not each.vanished):
        if not ledger.is_in_use(room):
            continue
        floor, area = project.find(Floor, room.floor_id), room.area or 0
        group = floor.building_id if floor and proration is Proration.BUILDING else room.floor_id
        payers: list[_Payer] = [
            (payer, share * ledger.pooled[part.id])
            for part in (parts_of(project, room.id) if ledger.pooled else ())
            if part.id in ledger.pooled
            for payer, share in shares_of(part.neighbourhood_id or "")
        ]
        if holder := view.allocated_to(room.id, at):
            payers += [(view.allocated_to(each, at) or holder, 1) for each in desks[room.id]]
            payers = payers or [(holder, 1)]
        else:
            heads = Counter(seat for _, seat in present[room.id])
            payers += [
                (
                    view.allocated_to(seat, at) or project.get(Person, each).department_id,
                    min(1, (limits[seat] or heads[seat]) / heads[seat]),  # Those who share a desk share its cost.
                )
                for each, seat in present[room.id]
            ]
            vacant = list((Counter(desks[room.id]) - heads).elements())
            spare = max(0, _seats_in(project, ledger, room) - round(sum(seats for _, seats in payers)))
            payers += [(view.allocated_to(each, at), 1) for each in vacant[:spare]]
            if not payers and room.use in (SpaceUse.OFFICE, SpaceUse.OPEN_PLAN, SpaceUse.LAB):
                payers = [(None, 1)]
        all_seats = sum(seats for _, seats in payers)
        for payer, seats in payers:
            direct[group][payer] += area * seats / all_seats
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
