"""A room as a test fit sees it: where people can walk, where desks may stand, and where people come in."""

from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fmdesk.model.furniture.items import Item
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.clearances import Clearances
from fmdesk.planning.desks.doorways import Doorway, doorways
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.shapes import polygons_of, to_shape

_SOLID = frozenset({FixtureKind.WALL, FixtureKind.COLUMN, FixtureKind.STAIR, FixtureKind.LIFT})
_HAIR = 0.001  # Metres. What fits exactly must not be lost to rounding.
_NEXT_DOOR = 0.5  # Metres through a wall to the neighbouring room.
_AT_THE_WALL = 0.1  # Metres from a side of the room to the wall along it.
_NARROWEST_DOOR, _WIDEST_PASSAGE = 0.8, 3.0  # Metres. Desks may stand along a wider opening.


@dataclass(frozen=True)
class Site:
    floor: BaseGeometry  # Free to walk on.
    plot: BaseGeometry  # Free for new workstations.
    entrances: tuple[BaseGeometry, ...]
    desk_sides: tuple[BaseGeometry, ...]  # The middle of each side of the workstations that are there already.
    aisle: float
    has_door: bool

    def turned(self, origin: Point, degrees: float) -> "Site":
        """As seen from that origin, with the x axis along that direction."""

        def seen(shape: BaseGeometry) -> BaseGeometry:
            moved = affinity.rotate(affinity.translate(shape, -origin[0], -origin[1]), -degrees, (0, 0))
            return moved if moved.is_valid else shapely.make_valid(moved)

        return replace(
            self,
            floor=seen(self.floor),
            plot=seen(self.plot),
            entrances=tuple(map(seen, self.entrances)),
            desk_sides=tuple(map(seen, self.desk_sides)),
        )


def _grown(shape: BaseGeometry, metres: float) -> BaseGeometry:
    return shape.buffer(metres, join_style="mitre")


def _shapes(fixtures: list[Fixture]) -> list[BaseGeometry]:
    lines = (shapely.LineString(line) for each in fixtures for line in each.strokes if len(line) > 1)
    return [*(to_shape(each.outline) for each in fixtures if each.outline), *lines]


def _sides(shape: BaseGeometry) -> list[shapely.LineString]:
    parts = polygons_of(shape.simplify(_AT_THE_WALL / 2))
    return [shapely.LineString(side) for part in parts for side in pairwise(part.exterior.coords)]


class Survey:
    """What stands on a floor, gathered once for all of its rooms."""

    def __init__(self, project: Project, floor_id: str | None) -> None:
        fixtures = project.where(Fixture, "floor_id", floor_id)
        furniture = filter(None, (footprint(project, item) for item in project.where(Item, "floor_id", floor_id)))
        solid = _shapes([each for each in fixtures if each.kind in _SOLID])
        self._obstacles = shapely.STRtree([*solid, *map(to_shape, furniture)])
        built = [each for each in fixtures if each.kind is not FixtureKind.BACKGROUND]
        self._fabric = shapely.STRtree(_shapes(built))
        self._doors = doorways(each for each in fixtures if each.kind is FixtureKind.DOOR)
        self._rooms = [(room, to_shape(room.outline)) for room in rooms_on(project, floor_id) if room.outline]
        spaces = project.where(Space, "floor_id", floor_id)
        self._desks = [
            (each, to_shape(each.outline)) for each in spaces if each.kind is SpaceKind.WORKSTATION and each.outline
        ]

    def own_floor(self, room: Space) -> BaseGeometry:
        """Its outline, without the rooms that lie inside it."""
        shape = to_shape(room.outline)
        inner = [other for each, other in self._rooms if each.id != room.id and other.area <= shape.area]
        return shapely.union_all(polygons_of(shape.difference(shapely.union_all([*filter(shape.intersects, inner)]))))

    def _neighbours(self, room: Space, shape: BaseGeometry) -> list[tuple[Space, BaseGeometry]]:
        return [(each, other) for each, other in self._rooms if each.id != room.id and other.dwithin(shape, _NEXT_DOOR)]

    def _open_sides(self, room: Space, shape: BaseGeometry) -> list[shapely.LineString]:
        """Where it meets another room with neither wall nor door. A room whose walls are not drawn has none."""
        near = self._fabric.geometries.take(self._fabric.query(shape, predicate="dwithin", distance=_AT_THE_WALL))
        walled = shapely.union_all(shapely.buffer(near, _AT_THE_WALL))
        if shape.boundary.intersection(walled).length < shape.length / 2:
            return []
        beside = _grown(shapely.union_all([other for _, other in self._neighbours(room, shape)]), _NEXT_DOOR)
        gaps = shapely.get_parts([side.intersection(beside).difference(walled) for side in _sides(shape)])
        return [gap for gap in gaps if gap.length >= _NARROWEST_DOOR - 2 * _AT_THE_WALL]

    def _likeliest_entrance(self, room: Space, shape: BaseGeometry) -> BaseGeometry:
        """The side that runs furthest along a corridor, or else along any other room, or else the longest."""
        sides, near = _sides(shape), self._neighbours(room, shape)
        for neighbours in ([pair for pair in near if pair[0].use is SpaceUse.CORRIDOR], near):
            beside = _grown(shapely.union_all([other for _, other in neighbours]), _NEXT_DOOR)
            side = max(sides, key=lambda each: each.intersection(beside).length)
            if side.intersection(beside).length >= _NARROWEST_DOOR:
                return side
        return max(sides, key=lambda each: each.length)

    def site(self, room: Space, shape: BaseGeometry, clearances: Clearances, aisle: float) -> Site:
        """Given the room's own floor."""
        desks = [(desk, outline) for desk, outline in self._desks if outline.intersection(shape).area > _HAIR]
        taken = shapely.union_all([outline for _, outline in desks])
        near = self._obstacles.geometries.take(self._obstacles.query(shape, predicate="intersects"))
        obstacles = shapely.union_all([each if each.area else _grown(each, _HAIR) for each in near])
        floor = shape.difference(obstacles).difference(taken)

        depth = max(clearances.door, aisle)
        doors = [(door, threshold) for door in self._doors if not (threshold := door.threshold(shape)).is_empty]
        gaps = self._open_sides(room, shape)
        doors += [(Doorway(gap, 0.0, shapely.Polygon()), gap) for gap in gaps if gap.length <= _WIDEST_PASSAGE]
        entrances = [*(threshold for _, threshold in doors), *(gap for gap in gaps if gap.length > _WIDEST_PASSAGE)]
        landings = [door.swing for door, _ in doors]
        landings += [
            # The room's outline may stand back from the door, and the clearance counts from there.
            door.approach(
                depth + max(0.0, door.opening.distance(shape) - door.thickness / 2),
                widened=max(0.0, aisle - door.opening.length),
            )
            for door, _ in doors
        ]
        if not entrances:
            entrances = [self._likeliest_entrance(room, shape)]
            landings = [entrances[0].buffer(depth, cap_style="flat")]
        # Which way a desk faces is not always known, so the ones that are there keep an aisle all round.
        kept_free = shapely.union_all([*landings, _grown(taken, aisle)])
        plot = _grown(floor, _HAIR - clearances.wall).difference(_grown(kept_free, -_HAIR))
        sides = (shapely.LineString(side).centroid for desk, _ in desks for side in geometry.edges(desk.outline[0][0]))
        return Site(floor, plot, tuple(entrances), tuple(sides), aisle, bool(doors or gaps))
