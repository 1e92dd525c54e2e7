"""The seats that are left for sequencing, after the people and closures that it cannot move."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from fmdesk.errors import Refused
from fmdesk.model.naming import label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import DeskUse, Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.sequencing.problem import Seats
from fmdesk.planning.moves.sequencing.windows import Windows
from fmdesk.planning.moves.stays import ALWAYS, FOREVER, Leg
from fmdesk.planning.plans.hierarchy import desks_in, ordered_spaces, parts_of, room_of
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.worktime import WorkTime, to_instant
from fmdesk.planning.seating.ledger import capacities, is_for_desk_work, pooled_within
from fmdesk.planning.seating.needs import spaces_within

Closure = tuple[str, int, int]  # A space's id, and the instants at which it closes and reopens.
_ORIGIN, _TARGET = 0, 1  # Positions in a pair of ends.
ALL_SEATS = 1 << 20  # More than any space has.
_METRES_FOR_A_STOREY, _METRES_FOR_A_BUILDING = 15, 10_000


class _Block(NamedTuple):
    """Seats that are taken for a time."""

    start: int
    end: int
    empty_by: int  # With a turnaround, whoever had the seat before must be gone by then.
    ready_at: int
    seats: int = 1


def _peak(blocks: Iterable[_Block]) -> int:
    steps = sorted(step for each in blocks for step in ((each.start, each.seats), (each.end, -each.seats)))
    peak = count = 0
    for _, step in steps:
        count += step
        peak = max(peak, count)
    return peak


class SeatSupply:
    """Works out how many seats of each space the movers can use in each window."""

    def __init__(
        self,
        project: Project,
        view: Occupancy,
        moving: Collection[str],
        windows: Windows,
        turnaround: int,
        time: WorkTime,
        weekday: Weekday | None = None,
        only: Collection[tuple[str, str]] | None = None,
    ) -> None:
        """`moving` holds the ids of the lines that are being sequenced. With a weekday, only those count who are in.

        With `only`, people who are not being sequenced count just where it pairs them with the space.
        """
        self._only = only
        self._weekday, self._demand = weekday, weekday_demand(project)
        self._project, self._view, self._moving = project, view, moving
        self._windows, self._turnaround, self._time = windows, turnaround, time
        self._opens = windows[0].start
        self._extra: dict[str, list[_Block]] = {}
        self._capacities = dict(capacities(project))
        self._stays = cache(self._fixed_stays)
        self.exact = True
        self.unknown_ids: list[str] = []

    def counts(self, person_id: str) -> bool:
        return self._weekday is None or self._weekday in self._demand.days_of(person_id)

    def _fixed_stays(self, space_id: str) -> list[_Block]:
        blocks, time, turnaround = [], self._time, self._turnaround
        for stay in self._view.people.stays_in(space_id):
            is_moving = any(leg and leg.line.id in self._moving for leg in (stay.arrival, stay.departure))
            is_left_out = self._only is not None and (space_id, stay.subject_id) not in self._only
            if is_moving or is_left_out or not self.counts(stay.subject_id):
                continue
            start = -NEVER if stay.start == ALWAYS else to_instant(stay.start)
            end = ready = NEVER if stay.end == FOREVER else to_instant(stay.end)
            empty_by = NEVER
            if turnaround and stay.arrival:
                empty_by = time.start[time.work[to_instant(stay.arrival.start)] - turnaround]
            if turnaround and end != NEVER:
                ready = time.finish[
                    time.work[to_instant(stay.departure.finish) if stay.departure else end] + turnaround
                ]
            if ready > self._opens:
                blocks.append(_Block(start, end, empty_by, ready))
        return blocks

    def _blocks(self, space_id: str) -> list[_Block]:
        return self._stays(space_id) + self._extra.get(space_id, [])

    def _reserve(self, space_id: str) -> None:
        self._extra.setdefault(space_id, []).append(_Block(-NEVER, NEVER, NEVER, NEVER))

    def close(self, closures: Iterable[Closure]) -> None:
        for space_id, start, end in closures:
            for part in parts_of(self._project, space_id) if end > self._opens else ():
                self._extra.setdefault(part.id, []).append(_Block(start, end, NEVER, end, ALL_SEATS))
            for key, seats in pooled_within(self._project, [space_id]).items() if end > self._opens else ():
                self._extra.setdefault(key, []).append(_Block(start, end, NEVER, end, seats))

    def ends_of(self, journeys: Sequence[tuple[Leg, Leg]]) -> list[list[str | None]]:
        """Return the seat that each person leaves and takes. Someone in a room at no desk is counted at a spare one."""
        project = self._project
        ends: list[list[str | None]] = [
            [a.origin_id, b.target_id] if self.counts(a.subject_id) else [None, None] for a, b in journeys
        ]
        used = [Counter(pair[side] for pair in ends) for side in (_ORIGIN, _TARGET)]

        def spare(desk: Space, side: int) -> int:
            return (self._capacities[desk.id] or 0) - _peak(self._blocks(desk.id)) - used[side][desk.id]

        holders = {space.parent_id for space in project.all(Space) if space.kind is not SpaceKind.ROOM}
        for holder_id in sorted(filter(None, holders)):
            count = _peak(self._stays(holder_id))
            if not (count or used[_ORIGIN][holder_id] or used[_TARGET][holder_id]) or not (
                desks := desks_in(project, holder_id)
            ):
                continue
            self.exact, self._capacities[holder_id] = False, 0
            for _ in range(count):
                self._reserve(
                    max(
                        desks, key=lambda each: (min(spare(each, _ORIGIN), spare(each, _TARGET)), spare(each, _ORIGIN))
                    ).id
                )
            for pair in (each for each in ends if holder_id in each):
                for side in (each for each in (_ORIGIN, _TARGET) if pair[each] == holder_id):
                    free = [desk for desk in desks if spare(desk, side) > 0]
                    if free:
                        pair[side] = max(free, key=lambda d: (d.id == pair[1 - side], spare(d, 1 - side))).id
                        used[side][pair[side]] += 1
        for space_id in sorted(filter(None, used[_ORIGIN].keys() | used[_TARGET].keys())):
            if self._capacities[space_id] is None:
                most = max(used[_ORIGIN][space_id], used[_TARGET][space_id])
                self._capacities[space_id] = _peak(self._stays(space_id)) + most
                if used[_ORIGIN][space_id] and used[_TARGET][space_id]:
                    self.unknown_ids.append(space_id)
        for pair in ends:
            origin_id, target_id = pair
            if origin_id and origin_id == target_id:
                self._reserve(origin_id)
                pair[:] = None, None
        return ends

    def seats_before(self, space_id: str) -> int:
        """Count the seats that movers can use as the first window opens."""
        taken = sum(each.seats for each in self._blocks(space_id) if each.start <= self._opens < each.end)
        return max(0, (self._capacities[space_id] or 0) - taken)

    def seats(self, space_id: str) -> list[Seats]:
        """List the seats that movers can use in each window, until nothing changes any more."""
        capacity, blocks, windows = self._capacities[space_id] or 0, self._blocks(space_id), self._windows
        changes = [at for each in blocks for at in (each.start, each.ready_at) if self._opens < at < NEVER]
        found = []
        for number in range(windows.first_from(max(changes)) + 1 if changes else 1):
            now, then = windows[number], windows[number + 1]
            entering = sum(
                each.seats
                for each in blocks
                if each.start <= now.finish and (each.end > now.finish or each.end < each.ready_at > now.start)
            )
            staying = _peak(
                each._replace(start=now.finish) if each.empty_by < then.finish else each
                for each in blocks
                if each.end > now.finish
                and (each.start < then.start or each.empty_by < then.finish or each.end <= then.finish)
            )
            found.append(Seats(max(0, capacity - entering), max(0, capacity - staying)))
        while len(found) > 1 and found[-1] == found[-2]:
            found.pop()
        if len(found) == 1 and found[0] != (before := self.seats_before(space_id), before):
            found *= 2  # Two entries mark the seats as varying, since they differ from those before the first window.
        return found


def swing_spaces(project: Project, named_ids: Sequence[str], emptied_ids: Sequence[str]) -> list[str]:
    """Return the named swing spaces, or if none is named every space that could serve as one."""
    if named_ids:
        named = [desks_in(project, each) or [project.get(Space, each)] for each in named_ids]
        for own in named:
            if not any(capacities(project)[each.id] for each in own):
                raise Refused(f"{label(project, own[0].id)} cannot be swing space until it is given some seats.")
        return list(dict.fromkeys(each.id for own in named for each in own))
    emptied = spaces_within(project, emptied_ids)
    return [
        space.id
        for space in ordered_spaces(project)
        if capacities(project)[space.id]
        and is_for_desk_work(project, space)
        and space.desk_use is not DeskUse.RESERVED
        and space.id not in emptied
    ]


def distances(project: Project, space_ids: Sequence[str]) -> Callable[[int, int], float]:
    """Return a function for the rough metres between two spaces. Without outlines, their list order stands in."""

    @cache
    def order() -> dict[str, int]:
        return {space.id: number for number, space in enumerate(ordered_spaces(project))}

    @cache
    def spot(number: int) -> tuple[Floor, tuple[float, float] | None, int]:
        space = project.get(Space, space_ids[number])
        outline = space.outline or room_of(project, space.id).outline
        floor = project.find(Floor, space.floor_id) or Floor(id="")
        return floor, geometry.middle(outline) if outline else None, order().get(space.id, 0)

    def distance(first: int, second: int) -> float:
        (floor, here, rank), (other, there, other_rank) = spot(first), spot(second)
        across = math.dist(here, there) if here and there else abs(rank - other_rank)
        storeys = 0 if floor.id == other.id else 3 + abs(floor.elevation - other.elevation) / 3
        between_buildings = 0 if floor.building_id == other.building_id else _METRES_FOR_A_BUILDING
        return across + storeys * _METRES_FOR_A_STOREY + between_buildings

    return distance
