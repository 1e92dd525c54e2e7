"""Walking between any two spaces: across floors, up stairs and lifts, and from building to building."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise, starmap

import numpy as np

from fmdesk.model.naming import floor_label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Building, Fixture, FixtureKind, Floor, Space
from fmdesk.model.project import Project, derived
from fmdesk.model.units import length_in_both
from fmdesk.planning.plans.hierarchy import ordered_floors, parts_of, rooms_on
from fmdesk.planning.seating.walking.floor import Array, FloorWays, path_between, shortest_paths

# All in metres of level walking.
STAIR_FLIGHT, LIFT_WAIT, LIFT_FLOOR, FLOOR_PENALTY, BETWEEN_BUILDINGS = 15.0, 25.0, 3.0, 30.0, 150.0
SAME_ROOM, SAME_FLOOR = 3.0, 15.0  # Stand in for the straight line where a space is not drawn.
_SAME_SHAFT, _MOST_EXITS = 4.0, 4
_LIFT_NAME = re.compile(r"\b(lifts?|elevators?|aufzug|ascenseur)\b", re.IGNORECASE)
_STAIR_NAME = re.compile(r"\b(stair|treppe|escalier)", re.IGNORECASE)


@dataclass(frozen=True)
class Route:
    """The length of a walk, and the lines to draw for it."""

    metres: float
    lines: tuple[tuple[str | None, tuple[Point, ...]], ...]  # Each with the floor that it lies on.
    estimated: bool  # A straight line plus a penalty for each floor, for want of doors or stairs.


@dataclass(frozen=True)
class WayIn:
    """The walk to a space from where people arrive on its floor."""

    start: str  # It is "lift" or "stairs".
    metres: float
    line: tuple[Point, ...]
    is_straight: bool = False  # No doors lead there, so the line only joins its ends, and is not to be followed.


@dataclass
class _Shaft:
    """A stair or lift on one floor."""

    kind: FixtureKind
    point: Point
    level: int
    column: int  # Shafts that stand above each other share it.
    number: int  # On its floor.


@derived(Space, Fixture)
def _lifts_and_stairs(project: Project) -> dict[str | None, list[tuple[str, Point]]]:
    """Return those of each floor that are drawn, or are rooms of such a name."""
    found: dict[str | None, list[tuple[str, Point]]] = defaultdict(list)
    for fixture in project.all(Fixture):
        if fixture.kind in (FixtureKind.STAIR, FixtureKind.LIFT) and fixture.outline:
            name = "lift" if fixture.kind is FixtureKind.LIFT else "stairs"
            found[fixture.floor_id].append((name, geometry.middle(fixture.outline)))
    for space in project.all(Space):
        if space.outline and ((is_lift := _LIFT_NAME.search(space.name)) or _STAIR_NAME.search(space.name)):
            found[space.floor_id].append(("lift" if is_lift else "stairs", geometry.inner_point(space.outline)))
    return dict(found)


class WalkingDistances:
    """The walking distances between all spaces. They are built in steps, so that the window stays responsive."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.index: dict[str, int] = {}
        self._floor_ids: list[str | None] = []
        self._ways: dict[int, FloorWays] = {}
        self._shafts: list[tuple[int, _Shaft]] = []
        self._following: dict[int, tuple[int, Array]] = {}
        self._doorless: list[str | None] = []
        self._unlinked: list[str | None] = []
        self._steps, self.is_ready = self._build(), False

    def step(self) -> bool:
        """Build one more floor, and return whether there is more to do."""
        self.is_ready = not next(self._steps, False)
        return not self.is_ready

    def _build(self) -> Iterator[bool]:
        project = self._project
        buildings: list[list[Floor | None]] = [
            list(floors) for _, floors in groupby(ordered_floors(project), lambda floor: floor.building_id)
        ]
        size = len(project.table(Space))
        self._xy = np.full((size, 2), np.nan)
        self._floor, self._building, self._level, self._room, self._spot = np.zeros((5, size), np.intp)
        self._exits, self._to_exit = np.zeros((_MOST_EXITS, size), np.intp), np.full((_MOST_EXITS, size), np.inf, "f")
        blocks = []
        buildings.append([None])  # For the spaces that are on no floor.
        for building, floors in enumerate(buildings):
            ground = int(np.argmin([abs(floor.elevation) if floor else 0 for floor in floors]))
            first, below = len(self._shafts), list[_Shaft]()
            for level, floor in enumerate(floors, -ground):
                below = self._add_floor(floor and floor.id, building, level, below, is_alone=len(floors) == 1)
                yield True
            blocks.append((first, self._link_shafts(building, first)))
        # Between buildings, a walk goes from a shaft on one ground floor to a shaft on the other.
        on_ground = np.array([shaft.level == 0 for _, shaft in self._shafts], bool)
        out = np.full(len(self._shafts) + 1, np.inf, np.float32)
        for first, block in blocks:
            own = slice(first, first + len(block))
            out[own] = block[:, on_ground[own]].min(axis=1, initial=np.inf)
        self._between_shafts = out[:, None] + out + np.float32(BETWEEN_BUILDINGS)
        for first, block in blocks:
            self._between_shafts[first : first + len(block), first : first + len(block)] = block
        used = (self._to_exit < np.inf).any(axis=1)
        self._exits, self._to_exit = self._exits[used], self._to_exit[used]
        # All floors' distances lie in one array, and each space knows where its row starts.
        self._rows, start = np.full(size, -1), 1
        for number, ways in self._ways.items():
            own_spaces = np.flatnonzero(self._floor[: len(self.index)] == number)
            self._rows[own_spaces] = start + self._spot[own_spaces] * len(ways.between_spots)
            start += ways.between_spots.size
        self._flat = np.concatenate([np.full(1, np.inf, "f"), *(w.between_spots.ravel() for w in self._ways.values())])

    def _add_floor(
        self, floor_id: str | None, building: int, level: int, below: list[_Shaft], *, is_alone: bool
    ) -> list[_Shaft]:
        """Add a floor's spaces and ways, and return the shafts that lead on upwards."""
        project, first, number = self._project, len(self.index), len(self._floor_ids)
        self._floor_ids.append(floor_id)
        drawn: list[Space] = []
        spot_rooms, stand_ins = [], {}
        for room in rooms_on(project, floor_id):
            # Walks to a neighbourhood lead to the middle one of its desks.
            members = sorted(project.where(Space, "neighbourhood_id", room.id), key=lambda each: each.code)
            if members := [each for each in members if each.floor_id == floor_id and not each.is_neighbourhood]:
                stand_ins[room.id] = members[len(members) // 2].id
                continue
            centre, own = geometry.inner_point(room.outline) if room.outline else (math.nan,) * 2, len(self.index)
            if room.outline:
                drawn.append(room)
            for part in parts_of(project, room.id):
                place = self.index[part.id] = len(self.index)
                self._xy[place] = geometry.middle(part.outline) if part.outline and part is not room else centre
                self._room[place] = own
                spot_rooms.append(len(drawn) - 1 if room.outline else -1)
        for space_id, desk_id in stand_ins.items():
            place, desk = self.index.setdefault(space_id, len(self.index)), self.index[desk_id]
            self._xy[place], self._room[place] = self._xy[desk], self._room[desk]
            spot_rooms.append(spot_rooms[desk - first])
        spaces = slice(first, len(self.index))
        self._floor[spaces], self._building[spaces], self._level[spaces] = number, building, level
        self._spot[spaces] = np.arange(len(spot_rooms))
        fixtures = sorted(project.where(Fixture, "floor_id", floor_id), key=lambda each: each.id)
        if not (drawn and any(each.kind is FixtureKind.DOOR and each.outline for each in fixtures)):
            if spot_rooms:
                self._doorless.append(floor_id)
            return []
        shafts, rising = self._shafts_on(fixtures, level, below)
        ways = FloorWays(drawn, fixtures, [each.point for each in shafts], self._xy[spaces], np.array(spot_rooms))
        self._ways[number] = ways
        nearest = np.argsort(ways.to_shafts, axis=1)[:, :_MOST_EXITS]
        self._exits[: nearest.shape[1], spaces] = nearest.T + len(self._shafts)
        self._to_exit[: nearest.shape[1], spaces] = np.take_along_axis(ways.to_shafts, nearest, axis=1).T
        self._shafts += [(number, each) for each in shafts]
        if not shafts and not is_alone:
            self._unlinked.append(floor_id)
        return rising

    def _shafts_on(self, fixtures: list[Fixture], level: int, below: list[_Shaft]) -> tuple[list[_Shaft], list[_Shaft]]:
        """Return a floor's shafts, and those that lead on upwards.

        A shaft is often drawn only on the floor where it starts, so each also arrives on the floor above.
        """
        shafts: list[_Shaft] = []

        def twin(among: list[_Shaft], kind: FixtureKind, point: Point) -> _Shaft | None:
            near = [each for each in among if each.kind is kind and math.dist(each.point, point) < _SAME_SHAFT]
            return min(near, key=lambda each: math.dist(each.point, point), default=None)

        for fixture in fixtures:
            if fixture.kind in (FixtureKind.STAIR, FixtureKind.LIFT) and fixture.outline:
                point = geometry.middle(fixture.outline)
                if not twin(shafts, fixture.kind, point):
                    lower = twin(below, fixture.kind, point)
                    column = lower.column if lower else len(self._shafts) + len(shafts)
                    shafts.append(_Shaft(fixture.kind, point, level, column, len(shafts)))
        own = len(shafts)
        for lower in below:
            if all(each.column != lower.column for each in shafts):
                shafts.append(_Shaft(lower.kind, lower.point, level, lower.column, len(shafts)))
        return shafts, [each for each in shafts if each.number < own or each.kind is FixtureKind.LIFT]

    def _link_shafts(self, building: int, first: int) -> Array:
        shafts = self._shafts[first:]
        lengths = np.full((len(shafts),) * 2, np.inf, np.float32)
        for (a, (floor, one)), (b, (other_floor, other)) in combinations(enumerate(shafts), 2):
            if floor == other_floor:
                lengths[a, b] = self._ways[floor].between_shafts[one.number, other.number]
            elif one.column == other.column:
                flights = abs(one.level - other.level)
                is_lift = one.kind is FixtureKind.LIFT
                lengths[a, b] = LIFT_WAIT + LIFT_FLOOR * flights if is_lift else STAIR_FLIGHT * flights
        lengths, following = shortest_paths(np.minimum(lengths, lengths.T))
        self._following[building] = first, following
        return lengths

    def _walked(self, one: Array, other: Array) -> Array:
        metres = np.full(np.broadcast_shapes(one.shape, other.shape), np.inf, np.float32)
        width = len(self._between_shafts)
        ends = list(zip(self._exits[:, other], self._to_exit[:, other], strict=True))
        for way_out, to_it in zip(self._exits[:, one] * width, self._to_exit[:, one], strict=True):
            for way_in, from_it in ends:
                through = self._between_shafts.take(way_out + way_in)
                through += to_it
                through += from_it
                np.minimum(metres, through, out=metres)
        rows, same = self._rows[one], self._floor[one] == self._floor[other]
        return np.where(same, self._flat.take(np.where(same & (rows >= 0), rows + self._spot[other], 0)), metres)

    def _estimated(self, one: Array, other: Array) -> Array:
        straight = np.hypot(self._xy[one, 0] - self._xy[other, 0], self._xy[one, 1] - self._xy[other, 1])
        straight = np.where(
            np.isnan(straight), np.where(self._room[one] == self._room[other], SAME_ROOM, SAME_FLOOR), straight
        )
        levels = self._level[one], self._level[other]
        metres: Array = np.where(
            self._building[one] == self._building[other],
            np.where(one == other, 0, straight + FLOOR_PENALTY * np.abs(levels[0] - levels[1])),
            BETWEEN_BUILDINGS + 2 * SAME_FLOOR + FLOOR_PENALTY * (np.abs(levels[0]) + np.abs(levels[1])),
        )
        return metres

    def between(self, one: Array, other: Array) -> Array:
        """Return the metres between spaces, given by their numbers in `index`. The two arrays broadcast."""
        metres = self._walked(one, other)
        if (unknown := metres == np.inf).any():
            metres[unknown] = self._estimated(*(each[unknown] for each in np.broadcast_arrays(one, other)))
        return metres

    def table(self, rows: Array, columns: Array) -> Array:
        """Return `between` for each of many spaces and each of a few, in far fewer steps."""
        from_shafts = self._between_shafts[self._exits[:, columns]] + self._to_exit[:, columns, None]
        from_shafts = np.ascontiguousarray(from_shafts.min(axis=0, initial=np.inf).T)
        metres: Array = np.full((len(rows), len(columns)), np.inf, np.float32)
        for way_out, to_it in zip(self._exits[:, rows], self._to_exit[:, rows], strict=True):
            np.minimum(metres, from_shafts[way_out] + to_it[:, None], out=metres)
        one, other = np.nonzero(self._floor[rows, None] == self._floor[columns])
        starts = self._rows[rows[one]]
        metres[one, other] = self._flat.take(np.where(starts >= 0, starts + self._spot[columns[other]], 0))
        if metres.max(initial=0) == np.inf:
            return np.where(metres == np.inf, self._estimated(rows[:, None], columns), metres)
        return metres

    def floors_of(self, places: Array) -> Array:
        """Return the number of each space's floor. The floors of a building have consecutive numbers."""
        floors: Array = self._floor[places]
        return floors

    def route(self, from_id: str, to_id: str) -> Route:
        one, other = self.index[from_id], self.index[to_id]
        ends = np.array([one]), np.array([other])
        metres, floors = float(self.between(*ends)[0]), [int(self._floor[each]) for each in (one, other)]
        if self._walked(*ends)[0] == np.inf:
            line = tuple((x, y) for x, y in self._xy[[one, other]].tolist() if not math.isnan(x))
            drawn = len(line) == 2 and self._building[one] == self._building[other]
            return Route(metres, tuple((self._floor_ids[each], line) for each in set(floors) if drawn), True)
        start, end = ((f, self._ways[f].spot_node(self._spot[p])) for f, p in zip(floors, (one, other), strict=True))
        stops = [start, *(self._shaft_stops(one, other) if floors[0] != floors[1] else ()), end]
        lines = [(self._floor_ids[a], self._ways[a].line(i, j)) for (a, i), (b, j) in pairwise(stops) if a == b]
        return Route(metres, tuple(lines), False)

    def way_in(self, space_id: str, *, step_free: bool = False) -> WayIn | None:
        """Return the walk from the nearest lift or stairs, or with `step_free` from the nearest lift if there is one.

        Where none is drawn, a room that is named as one will do. Where no doors lead there, it is the straight line.
        """
        walk = self._walk_in(space_id, step_free)
        if walk and (walk.start == "lift" or not step_free):
            return walk
        straight = self._straight_in(space_id, step_free)
        return straight if straight and (walk is None or straight.start == "lift") else walk

    def _straight_in(self, space_id: str, step_free: bool) -> WayIn | None:
        place = self.index[space_id]
        x, y = self._xy[place].tolist()
        if math.isnan(x):
            return None
        starts = _lifts_and_stairs(self._project).get(self._floor_ids[int(self._floor[place])], ())
        ways = (WayIn(name, math.dist(point, (x, y)), (point, (x, y)), True) for name, point in starts)
        return min(ways, key=lambda each: (step_free and each.start != "lift", each.metres), default=None)

    def _walk_in(self, space_id: str, step_free: bool) -> WayIn | None:
        place = self.index[space_id]
        floor, spot = int(self._floor[place]), int(self._spot[place])
        if (ways := self._ways.get(floor)) is None:
            return None
        starts = [
            (float(ways.to_shafts[spot, each.number]), each.kind is FixtureKind.LIFT, each.number)
            for number, each in self._shafts
            if number == floor
        ]
        if all(metres == math.inf for metres, _, _ in starts):
            for room in rooms_on(self._project, self._floor_ids[floor]):
                if (is_lift := bool(_LIFT_NAME.search(room.name))) or _STAIR_NAME.search(room.name):
                    other = int(self._spot[self.index[room.id]])
                    starts.append((float(ways.between_spots[spot, other]), is_lift, ways.spot_node(other)))
        end = ways.spot_node(spot)
        walks = [(is_lift, *ways.directions(node, end)) for metres, is_lift, node in starts if metres < math.inf]
        if not walks:
            return None
        is_lift, _, line = min(walks, key=lambda each: (step_free and not each[0], each[1]))
        metres = sum(starmap(math.dist, pairwise(line)))
        return WayIn("lift" if is_lift else "stairs", metres, line) if len(line) > 1 else None

    def _shaft_stops(self, one: int, other: int) -> list[tuple[int, int]]:
        through = self._between_shafts[np.ix_(self._exits[:, one], self._exits[:, other])]
        a, b = divmod(int((through + self._to_exit[:, one, None] + self._to_exit[:, other]).argmin()), len(through))
        ends = [int(self._exits[a, one]), int(self._exits[b, other])]
        if self._building[one] != self._building[other]:
            ground = [number for number, (_, shaft) in enumerate(self._shafts) if shaft.level == 0]
            ends[1:1] = [ground[int(self._between_shafts[each, ground].argmin())] for each in ends]
        numbers = []
        for place, leaving, arriving in zip((one, other), ends[::2], ends[1::2], strict=False):
            first, following = self._following[int(self._building[place])]
            numbers += [first + each for each in path_between(following, leaving - first, arriving - first)]
        return [(self._shafts[each][0], self._shafts[each][1].number) for each in numbers]

    @property
    def caveat(self) -> str:
        """A sentence that says where distances are only estimates and why, or an empty text."""

        def named(floor_ids: list[str | None]) -> str:
            return listed(floor_label(self._project, each) or "rooms without a floor" for each in floor_ids)

        cut_off = [self._floor_ids[number] for number, ways in self._ways.items() if np.isinf(ways.between_spots).any()]
        causes = []
        if self._doorless:
            causes.append(f"no doors are drawn for {named(self._doorless)}")
        if self._unlinked:
            causes.append(f"no stair or lift is drawn for {named(self._unlinked)}")
        if cut_off:
            causes.append(f"some rooms have no way in on {named(cut_off)}")
        opening = f"Some distances are straight lines plus {length_in_both(FLOOR_PENALTY)} for each floor"
        return f"{opening}: {'; '.join(causes)}." if causes else ""


@derived(Space, Fixture, Floor, Building)
def lazy_walking_distances(project: Project) -> WalkingDistances:
    """Return the project's distances, which may still need calls of `step`."""
    return WalkingDistances(project)


def walking(project: Project) -> WalkingDistances:
    """Return the project's distances, fully built."""
    ways = lazy_walking_distances(project)
    while ways.step():
        pass
    return ways
