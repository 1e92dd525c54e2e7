"""The seat ledger: capacity, taken, free, reserved and closed seats, for any space at any time.

Nothing else counts seats. Who needs a seat is handed in as `Occupants`, so that callers can leave out the people who
are being moved. People with different office days share seats: a space needs as many as its busiest weekday does.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from fmdesk.model.naming import counted, label, listed, natural_key
from fmdesk.model.plans.spaces import NO_OCCUPANTS, DeskUse, Space, SpaceKind, SpaceUse
from fmdesk.model.project import Only, Project, derived
from fmdesk.model.seating.weekdays import WEEK, Weekday
from fmdesk.planning.hybrid.demand import WeekdayDemand, weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import Stay
from fmdesk.planning.plans.hierarchy import floors_by_space, parts_of, room_of, rooms_by_space, rooms_on

Occupants = Callable[[str], Sequence[str]]  # The people who need a seat in just this space, not in its desks.

_SHARED_USES = frozenset({SpaceUse.MEETING, SpaceUse.AMENITY})
_ROOM, _WORKSTATION = SpaceKind.ROOM, SpaceKind.WORKSTATION  # Looking up an enum member is slow in long loops.
_SEATING = Only(
    Space, ("kind", "parent_id", "floor_id", "use", "capacity", "in_use_from", "vanished", "neighbourhood_id", "fixed")
)


class SeatCount(NamedTuple):
    """Seats by state. Taken, free, reserved and closed add up to the capacity."""

    capacity: int = 0
    taken: int = 0
    free: int = 0
    reserved: int = 0  # Empty, but not to be handed out: reserved desks and hot desks.
    closed: int = 0  # Empty, while a task closes the space.
    people: int = 0  # More than `taken` where seats are shared, it is over capacity, or its capacity is not set.
    away: int = 0  # Those of the people who are out on the busiest weekday.

    @property
    def needed(self) -> int:
        return self.people - self.away

    @property
    def vacant(self) -> int:
        return self.capacity - self.taken


def total(counts: Iterable[SeatCount]) -> SeatCount:
    return SeatCount(*map(sum, zip(*counts, strict=True)))


def takes_occupants(project: Project, space: Space) -> bool:
    return space.use not in NO_OCCUPANTS and room_of(project, space.id).use not in NO_OCCUPANTS


@derived(_SEATING)
def _opening_days(project: Project) -> list[date]:
    return sorted({space.in_use_from for space in project.all(Space) if space.in_use_from})


def _next_opening(project: Project, at: datetime | None) -> date:
    """Return the next day on which a space comes into use. Such spaces do not count until that day."""
    days = _opening_days(project) if at else []
    passed = bisect_right(days, at.date()) if at else 0
    return days[passed] if passed < len(days) else date.max


class _Supply(NamedTuple):
    capacities: dict[str, int | None]
    with_desks: frozenset[str]  # Rooms and groups whose seats are those of their workstations.
    pooled: dict[str, int]  # The seats that desks and rooms give to their neighbourhoods, and so no longer have.


@derived(_SEATING)
def _supply(project: Project, next_opening: date) -> _Supply:
    seats: dict[str, int | None] = {}
    in_desks: dict[str, int] = {}
    spaces, rooms = project.table(Space), rooms_by_space(project)
    for space in spaces.values():
        room = spaces[rooms[space.id]]
        if space.use in NO_OCCUPANTS or room.use in NO_OCCUPANTS or (space.in_use_from or date.min) >= next_opening:
            seats[space.id] = 0
        elif space.kind is _WORKSTATION:
            seats[space.id] = own = 1 if space.capacity is None else space.capacity
            for holder in (room,) if space.parent_id == room.id else project.ancestors(space):
                in_desks[holder.id] = in_desks.get(holder.id, 0) + own
                if holder.kind is _ROOM:
                    break
        else:
            seats[space.id] = space.capacity if space.kind is _ROOM else 0
    seats |= in_desks
    return _Supply(seats, frozenset(in_desks), _pool(project, seats, in_desks, next_opening))


def _pool(
    project: Project, seats: dict[str, int | None], with_desks: Collection[str], next_opening: date
) -> dict[str, int]:
    """Move the seats of shared desks to their neighbourhoods, and return those that were moved."""
    pooled: dict[str, int] = {}
    for neighbourhood in project.where(Space, "use", SpaceUse.NEIGHBOURHOOD):
        members = project.where(Space, "neighbourhood_id", neighbourhood.id)
        if (neighbourhood.in_use_from or date.min) >= next_opening or neighbourhood.id in with_desks:
            continue
        own = {
            each.id: count
            for each in members
            if (count := seats[each.id])
            and not (each.fixed or each.vanished or each.is_neighbourhood or each.id in with_desks)
        }
        for space_id, count in own.items():
            for part in (space := project.get(Space, space_id), *project.ancestors(space)):
                seats[part.id] = (seats[part.id] or 0) - count
                if part.kind is _ROOM:
                    break
        seats[neighbourhood.id] = sum(own.values()) if members else neighbourhood.capacity or 0
        pooled |= own
    return pooled


def pooled_seats(project: Project, at: datetime | None = None) -> Mapping[str, int]:
    """Return the seats that each shared desk, or room without desks, gives to its neighbourhood."""
    return _supply(project, _next_opening(project, at)).pooled


def pooled_within(project: Project, space_ids: Iterable[str]) -> Counter[str]:
    """Count the seats that each neighbourhood has in some spaces, such as those that are closed."""
    pooled, seats = pooled_seats(project), Counter[str]()
    for part in {part for each in space_ids for part in parts_of(project, each) if part.id in pooled} if pooled else ():
        seats[part.neighbourhood_id or ""] += pooled[part.id]
    return seats


def capacities(project: Project, at: datetime | None = None) -> Mapping[str, int | None]:
    """Return each space's seats, or None where they are unknown. With no time, spaces that open later count too."""
    return _supply(project, _next_opening(project, at)).capacities


def _is_workplace(space: Space, supply: _Supply) -> bool:
    if space.vanished or supply.capacities[space.id] == 0 or space.id in supply.with_desks:
        return False
    return space.kind is _WORKSTATION or space.use not in _SHARED_USES


def is_workplace(project: Project, space: Space) -> bool:
    """Return whether it is a workstation, or a room without any that people work in. Meeting rooms are not."""
    return _is_workplace(space, _supply(project, date.max))


def special_use(project: Project, space: Space) -> SpaceUse | None:
    """Return the use of a laboratory, a meeting room or an amenity that the space is, or is in."""
    uses = (space.use, room_of(project, space.id).use)
    return next((each for each in uses if each in _SHARED_USES or each is SpaceUse.LAB), None)


def is_for_desk_work(project: Project, space: Space) -> bool:
    """Return whether any office worker could be put there."""
    return is_workplace(project, space) and special_use(project, space) is None


def set_apart_text(project: Project, space_ids: Iterable[str]) -> str:
    """Name the seats that only their room's use keeps from office workers. `space_ids` has an entry for each seat."""
    spaces = (project.get(Space, each) for each in space_ids)
    rooms = [room_of(project, e.id).id for e in spaces if is_workplace(project, e) and special_use(project, e)]
    if not rooms:
        return ""
    names = listed(sorted({label(project, each) for each in rooms}, key=natural_key))
    return f"Set the use of {names} to Office to hand out {counted(len(rooms), 'more seat')}"


@derived(_SEATING)
def _workplaces(project: Project, next_opening: date) -> dict[str, int]:
    supply = _supply(project, next_opening)
    seats = supply.capacities
    return {each.id: n for each in project.all(Space) if (n := seats[each.id]) and _is_workplace(each, supply)}


@derived(_SEATING)
def _floor_capacities(project: Project, next_opening: date) -> Counter[str | None]:
    floors, totals = floors_by_space(project), Counter[str | None]()
    for space_id, seats in _workplaces(project, next_opening).items():
        totals[floors[space_id]] += seats
    return totals


class SeatLedger:
    """The seats at one time. It is valid until the project next changes."""

    def __init__(
        self, project: Project, at: datetime | None, occupants: Occupants, closed_ids: Collection[str] = ()
    ) -> None:
        self._project, self._occupants, self._closed_ids = project, occupants, closed_ids
        self._next_opening = _next_opening(project, at)
        self._demand = weekday_demand(project)

    @cached_property
    def _supply(self) -> _Supply:
        return _supply(self._project, self._next_opening)

    @property
    def capacities(self) -> Mapping[str, int | None]:
        return self._supply.capacities

    @cached_property
    def workplaces(self) -> Mapping[str, int]:
        """The seats of each space that is worked in. Only these count for a floor, a building or a department."""
        return _workplaces(self._project, self._next_opening)

    @cached_property
    def _closed(self) -> frozenset[str]:
        return frozenset(part.id for each in self._closed_ids for part in parts_of(self._project, each))

    @cached_property
    def _closed_in_neighbourhoods(self) -> Counter[str]:
        return pooled_within(self._project, self._closed_ids)

    @property
    def pooled(self) -> Mapping[str, int]:
        return self._supply.pooled

    def _own_seats(self, space: Space) -> int:
        return 0 if space.id in self._supply.with_desks else self.capacities[space.id] or 0

    def is_assignable(self, space: Space) -> bool:
        """Whether its empty seats may be handed out."""
        return space.id not in self._closed and (space.kind is not _WORKSTATION or space.desk_use is DeskUse.ASSIGNED)

    def is_in_use(self, space: Space) -> bool:
        return (space.in_use_from or date.min) < self._next_opening

    def holders(self, space_id: str) -> list[tuple[Space, list[str]]]:
        """List a space and each part of it, with the people who take its seats.

        Someone who is in a room or group, at none of its desks, takes up an empty one: a free one, if there is any.
        Before a desk comes into use, its occupant counts for its room. A room that is not yet in use holds nobody.
        """
        parts = parts_of(self._project, space_id)
        found = {part.id: list(self._occupants(part.id)) for part in parts}
        for part in reversed(parts):
            if found[part.id] and not self.is_in_use(part):
                if part.parent_id in found:
                    found[part.parent_id] += found[part.id]
                found[part.id] = []
            elif part.id in self._supply.with_desks and found[part.id]:
                for desk in sorted(parts_of(self._project, part.id), key=lambda each: not self.is_assignable(each)):
                    while found[part.id] and len(found[desk.id]) < self._own_seats(desk):
                        found[desk.id].append(found[part.id].pop())
                found[part.id] = [each for each in found[part.id] if not self._shares_a_desk(each, part, found)]
        return [(part, found[part.id]) for part in parts]

    def _shares_a_desk(self, person_id: str, holder: Space, found: dict[str, list[str]]) -> bool:
        """Add a person to a desk in a room or group whose people come on other days, if there is one."""
        for desk in parts_of(self._project, holder.id)[1:]:
            if 0 < self._own_seats(desk) >= self._demand.peak([*found[desk.id], person_id]):
                found[desk.id].append(person_id)
                return True
        return False

    def count_of_part(self, part: Space, person_ids: Sequence[str]) -> SeatCount:
        """Count the seats of one entry of `holders`."""
        capacity, people, needed = self._own_seats(part), len(person_ids), self._demand.peak(person_ids)
        taken = min(capacity, needed)
        empty = capacity - taken
        if part.id in self._closed:
            return SeatCount(capacity, taken, 0, 0, empty, people, people - needed)
        closed = min(empty, self._closed_in_neighbourhoods[part.id]) if self._closed_ids else 0
        free = empty - closed if self.is_assignable(part) else 0
        return SeatCount(capacity, taken, free, empty - closed - free, closed, people, people - needed)

    def count(self, space_id: str) -> SeatCount:
        """Count the seats of a workstation, or of a group or room with all that is in it."""
        return self._together([(self.count_of_part(part, people), people) for part, people in self.holders(space_id)])

    def _together(self, parts: Sequence[tuple[SeatCount, list[str]]]) -> SeatCount:
        """Add up counts. The busiest day of the whole may need fewer seats than those of its parts do together."""
        counts = total(count for count, _ in parts)
        if len(parts) == 1:
            return counts
        return counts._replace(away=counts.people - self._demand.peak([each for _, people in parts for each in people]))

    def free_seats(self, space_id: str) -> list[Space]:
        """List a space once for each free seat to work at, in a room or at its desks."""
        return [part for part, _, count in self.workplace_counts(space_id) for _ in range(count.free)]

    def workplace_counts(self, room_id: str) -> Iterator[tuple[Space, list[str], SeatCount]]:
        """Yield each part of a room with its people and seats. As in all totals, only workplaces have seats."""
        for part, people in self.holders(room_id):
            if part.id in self.workplaces:
                yield part, people, self.count_of_part(part, people)
            elif people:
                yield part, people, SeatCount(people=len(people), away=len(people) - self._demand.peak(people))

    def floor_count(self, floor_id: str | None) -> SeatCount:
        rooms = rooms_on(self._project, floor_id)
        return self._together(
            [(count, people) for room in rooms for _, people, count in self.workplace_counts(room.id)]
        )

    def open_capacity(self) -> int:
        """Count the seats to work at in all buildings, less those of closed spaces."""
        closed = self._closed_in_neighbourhoods
        return sum(seats - closed[key] for key, seats in self.workplaces.items() if key not in self._closed)

    def floor_capacity(self, floor_id: str | None) -> int:
        """Return the capacity that `floor_count` would, without the work of counting people."""
        return _floor_capacities(self._project, self._next_opening)[floor_id]


def seat_ledger(
    project: Project, viewed_id: str | None, at: datetime | None, weekday: Weekday | None = None
) -> SeatLedger:
    """Return the ledger of the live plan, or of the scenario in view, at a time. With no time, it is as recorded.

    With a weekday, it counts only those who are in on that day.
    """
    view, demand = occupancy(project, viewed_id), weekday_demand(project)

    def occupants(space_id: str) -> list[str]:
        present = view.people.present(space_id, at)
        return demand.present(present, weekday) if weekday else present

    return SeatLedger(project, at, occupants, view.closed_at(at))


def occupants_from(seats: Mapping[str, str | None]) -> Occupants:
    """Turn each person's seat into a lookup of each space's occupants."""
    by_space: dict[str | None, list[str]] = {}
    for person_id, space_id in seats.items():
        by_space.setdefault(space_id, []).append(person_id)
    return lambda space_id: by_space.get(space_id, ())


def times_over_capacity(
    stays: list[Stay], capacity: int, demand: WeekdayDemand
) -> Iterator[tuple[datetime, datetime, list[Stay]]]:
    """Yield the start and end of each period over capacity, with the stays that are present at its start."""
    events = [(at, step, stay.subject_id) for stay in stays for at, step in ((stay.start, 1), (stay.end, -1))]
    heads, since = dict.fromkeys(WEEK, 0), None
    for at, steps in groupby(sorted(events), key=lambda event: event[0]):
        for _, step, person_id in steps:
            for day in demand.days_of(person_id):
                heads[day] += step
        if max(heads.values()) > capacity:
            since = since or at
        elif since is not None:
            yield since, at, [stay for stay in stays if stay.start <= since < stay.end]
            since = None
