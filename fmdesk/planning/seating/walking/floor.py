"""The ways across one floor: through doors and openings, and around the corners of rooms."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceUse
from fmdesk.planning.plans.shapes import polygons_of, to_shape

Array = NDArray[Any]
# Metres: from a door to the rooms that it serves, across a wall, from a stair to its room, and of the least opening.
_DOOR_REACH, _WALL, _SHAFT_REACH, _OPENING = 0.35, 0.3, 2.0, 0.7
# In directions, the metres of corridor that someone is rather sent along than through one metre of such a room.
_DETOURS = {SpaceUse.CORRIDOR: 1, SpaceUse.OFFICE: 5, SpaceUse.MEETING: 10, SpaceUse.LAB: 10}
_DETOURS |= dict.fromkeys((SpaceUse.STORE, SpaceUse.TOILET, SpaceUse.PLANT), 100)
_USUAL_DETOUR = 2


def shortest_paths(lengths: Array) -> tuple[Array, Array]:
    """Run Floyd–Warshall. Returns all distances, and for each pair the node to go to next."""
    size = len(lengths)
    lengths, following = lengths.copy(), np.tile(np.arange(size), (size, 1))
    np.fill_diagonal(lengths, 0)
    for middle in range(size):
        through = lengths[:, middle, None] + lengths[middle]
        np.copyto(following, following[:, middle, None].copy(), where=through < lengths - 1e-9)
        np.minimum(lengths, through, out=lengths)
    return lengths, following


def path_between(following: Array, first: int, last: int) -> list[int]:
    path = [first]
    while path[-1] != last and len(path) <= len(following):
        path.append(int(following[path[-1], last]))
    return path


def _inner_corners(shape: Any) -> Iterator[Point]:
    """Yield the corners that jut into a room, which a walk bends around."""
    for part in polygons_of(shapely.orient_polygons(shape.simplify(0.05))):
        for ring in (part.exterior, *part.interiors):
            corners = list(ring.coords)[:-1]
            for number, (x, y) in enumerate(corners):
                (ax, ay), (bx, by) = corners[number - 1], corners[(number + 1) % len(corners)]
                if (x - ax) * (by - y) - (y - ay) * (bx - x) < 0:
                    yield x, y


def _openings(rooms: Sequence[Space], tree: Any, walls: list[Fixture], doors: list[list[int]]) -> Iterator[Any]:
    """Yield each point where no wall parts two corridors, or two rooms that doors do not already connect."""
    zones, with_door = np.arange(len(rooms)), {each for served in doors for each in served}
    for served in filter(None, doors):
        zones[np.isin(zones, zones[served])] = zones[served[0]]
    shapes, wall_tree = tree.geometries, None
    is_corridor = [room.use is SpaceUse.CORRIDOR for room in rooms]
    for one, other in tree.query(shapes, "dwithin", _WALL).T.tolist():
        is_open = is_corridor[one] and is_corridor[other]
        if one >= other or not (is_open or zones[one] != zones[other]):
            continue
        # Where no walls are drawn, only a room with no door is taken to be open, and only to a corridor.
        opens_onto = (is_corridor[a] and b not in with_door for a, b in ((one, other), (other, one)))
        if not (walls or is_open or any(opens_onto)):
            continue
        meeting = shapes[one].buffer(_WALL, join_style="mitre").intersection(shapes[other].boundary)
        if walls:
            wall_tree = wall_tree or shapely.STRtree([to_shape(each.outline) for each in walls])
            near = wall_tree.geometries[wall_tree.query(meeting, "dwithin", 0.15)]
            meeting = meeting.difference(shapely.union_all(near).buffer(0.15))
        lines = [each for each in shapely.get_parts(meeting) if isinstance(each, shapely.LineString)]
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString([e for e in lines if e.length]))):
            if line.length >= _OPENING:
                middle = line.interpolate(0.5, normalized=True)
                yield (middle.x, middle.y), [one, other]


class FloorWays:
    """Distances between a floor's spots, and to its stairs and lifts (shafts).

    Unreachable ones are infinite. A spot is the point that stands for a space.
    """

    def __init__(
        self,
        rooms: Sequence[Space],
        fixtures: Sequence[Fixture],
        shafts: Sequence[Point],
        spots: Array,
        spot_rooms: Array,
    ) -> None:
        """`spot_rooms` gives each spot's index in `rooms`, or -1 for none. All the rooms must have outlines."""
        tree = shapely.STRtree([to_shape(room.outline) for room in rooms])
        ways: list[tuple[Point, list[int]]] = []
        for shaft in shafts:
            ways.append((shaft, tree.query_nearest(shapely.Point(shaft), _SHAFT_REACH).tolist()))
        doors = [each.outline for each in fixtures if each.kind is FixtureKind.DOOR and each.outline]
        for middle in map(geometry.middle, doors):
            ways.append((middle, tree.query(shapely.Point(middle), "dwithin", _DOOR_REACH).tolist()))
        solid = (FixtureKind.WALL, FixtureKind.WINDOW)
        walls = [each for each in fixtures if each.kind in solid and each.outline]
        ways += _openings(rooms, tree, walls, [served for _, served in ways[len(shafts) :]])
        bent = set()
        for number, shape in enumerate(tree.geometries):
            if shape.area < shape.convex_hull.area - 0.3:
                ways += [(corner, [number]) for corner in _inner_corners(shape)]
                bent.add(number)

        self.points = np.concatenate((np.array([point for point, _ in ways]).reshape(-1, 2), spots))
        count = self._count = len(ways)
        self._direct = np.full((len(self.points),) * 2, np.inf, np.float32)
        in_room: list[list[int]] = [[] for _ in rooms]
        for node, (_, served) in enumerate(ways):
            for number in served:
                in_room[number].append(node)
        self._rooms: list[tuple[Array, Array]] = []  # The nodes of each, and the costs between them in directions.
        self._trees: dict[int, tuple[Array, Array]] = {}
        for number, shape in enumerate(tree.geometries):
            nodes = np.concatenate((np.array(in_room[number], int), count + np.flatnonzero(spot_rooms == number)))
            lengths = self._join(nodes, shape if number in bent else None)
            self._rooms.append((nodes, lengths.astype(np.float32) * _DETOURS.get(rooms[number].use, _USUAL_DETOUR)))
        self._between_ways, self._following = shortest_paths(self._direct[:count, :count])
        first_steps = self._direct[count:, :count]
        self._to_way = np.full(first_steps.shape, np.inf, np.float32)
        self.between_spots = self._direct[count:, count:].copy()
        seeing = [np.flatnonzero(first_steps[:, way] < np.inf) for way in range(count)]
        for way, near in enumerate(seeing):
            self._to_way[near] = np.minimum(self._to_way[near], first_steps[near, way, None] + self._between_ways[way])
        for way, near in enumerate(seeing):
            through = first_steps[near, way, None] + self._to_way[:, way]
            self.between_spots[near] = np.minimum(self.between_spots[near], through)
        self.to_shafts = self._to_way[:, : len(shafts)]
        self.between_shafts = self._between_ways[: len(shafts), : len(shafts)]

    def _join(self, nodes: Array, bent_room: Any) -> Array:
        """Record and return the straight distances between those nodes of one room that can see each other."""
        points = self.points[nodes]
        lengths: Array = np.linalg.norm(points[:, None] - points, axis=2)
        if bent_room is not None:
            # A door lies in the wall, so it looks into the room from the nearest point inside.
            viewpoints = shapely.get_coordinates(shapely.shortest_line(bent_room, shapely.points(points)))[::2]
            one, other = np.triu_indices(len(nodes), 1)
            shapely.prepare(inside := bent_room.buffer(0.06, join_style="mitre"))
            hidden = ~shapely.covers(
                inside, shapely.linestrings(np.stack((viewpoints[one], viewpoints[other]), axis=1))
            )
            hidden &= (viewpoints[one] != viewpoints[other]).any(axis=1)
            lengths[one[hidden], other[hidden]] = lengths[other[hidden], one[hidden]] = np.inf
        block = np.ix_(nodes, nodes)
        self._direct[block] = np.minimum(self._direct[block], lengths)
        return lengths

    def spot_node(self, spot: int) -> int:
        """Return a spot's node number. Shafts need no such method, since they are the first nodes."""
        return self._count + spot

    def line(self, first: int, last: int) -> tuple[Point, ...]:
        """Return the points of the walk from one node to another that it can reach."""
        count, nodes = self._count, [first, last]
        through = self._direct[first, :count, None] + self._between_ways + self._direct[last, :count]
        if through.min(initial=np.inf) < self._direct[first, last] - 1e-3:
            nodes[1:1] = path_between(self._following, *divmod(int(through.argmin()), count))
        return tuple((x, y) for x, y in self.points[list(dict.fromkeys(nodes))].tolist())

    @cached_property
    def _costs(self) -> Array:
        """The straight distances between nodes, each times the detour of the room that it crosses."""
        costs = np.full_like(self._direct, np.inf)
        for nodes, own in self._rooms:
            block = np.ix_(nodes, nodes)
            costs[block] = np.minimum(costs[block], own)
        return costs

    def _tree(self, first: int) -> tuple[Array, Array]:
        """Run Dijkstra's search with detours. Returns each node's cost, and the node before it."""
        if first not in self._trees:
            costs, before = np.full(len(self.points), np.inf), np.full(len(self.points), first)
            costs[first], node, is_open = 0, first, np.arange(len(self.points)) < self._count
            while True:
                is_open[node] = False
                through = costs[node] + self._costs[node]
                is_better = through < costs - 1e-3
                costs[is_better], before[is_better] = through[is_better], node
                waiting = np.where(is_open, costs, np.inf)
                if waiting[node := int(waiting.argmin())] == np.inf:
                    break
            self._trees[first] = costs, before
        return self._trees[first]

    def directions(self, first: int, last: int) -> tuple[float, tuple[Point, ...]]:
        """Return the walk to send someone on, which keeps to corridors where it can, after a cost to compare it by."""
        (costs, before), nodes = self._tree(first), [last]
        while nodes[-1] != first:
            nodes.append(int(before[nodes[-1]]))
        return float(costs[last]), tuple((x, y) for x, y in self.points[nodes[::-1]].tolist())
