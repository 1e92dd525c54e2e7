"""A floor's doors as openings and swings, whether they were placed, modelled or only drawn as lines."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Fixture
from fmdesk.planning.plans.shapes import to_shape

_NARROWEST_LEAF, _WIDEST_LEAF, _OFF_THE_ARC = 0.4, 1.5, 0.03  # Metres.
_FEWEST_ARC_POINTS = 4
_WALL_REACH = 0.35  # Metres from a door to the rooms that it serves.


@dataclass(frozen=True)
class Doorway:
    opening: shapely.LineString  # From jamb to jamb, along the middle of the wall.
    thickness: float
    swing: BaseGeometry

    def approach(self, depth: float, widened: float = 0.0) -> BaseGeometry:
        """The floor straight in front of it on both sides, and `widened` beyond each jamb."""
        stretch = 1 + 2 * widened / self.opening.length
        return affinity.scale(self.opening, stretch, stretch).buffer(self.thickness / 2 + depth, cap_style="flat")

    def threshold(self, room: BaseGeometry) -> BaseGeometry:
        """Where it lets people into the room. Empty if it does not."""
        mat = self.approach(_WALL_REACH)
        if not mat.intersects(room):
            return shapely.LineString()
        edge = mat.intersection(room.boundary)
        return self.opening if edge.is_empty else edge


def _centre(a: Point, b: Point, c: Point) -> Point | None:
    """Of the circle through three points."""
    (bx, by), (cx, cy) = ((x - a[0], y - a[1]) for x, y in (b, c))
    if not (twice := 2 * (bx * cy - by * cx)):
        return None
    to_b, to_c = bx * bx + by * by, cx * cx + cy * cy
    return a[0] + (cy * to_b - by * to_c) / twice, a[1] + (bx * to_c - cx * to_b) / twice


def _sector(line: tuple[Point, ...]) -> tuple[Point, ...] | None:
    """The hinge and then the arc, if the line is a door's swing. Its leaf may be drawn at either end."""
    for arc in (line, line[:-1], line[1:]):
        if len(arc) >= _FEWEST_ARC_POINTS and (hinge := _centre(arc[0], arc[len(arc) // 2], arc[-1])):
            leaf = math.dist(hinge, arc[0])
            is_round = all(abs(math.dist(hinge, point) - leaf) < _OFF_THE_ARC for point in arc)
            # The corners of a thin leaf lie on a circle too, but are not evenly spread along it.
            is_smooth = max(map(math.dist, arc, arc[1:])) < leaf * 0.6
            if _NARROWEST_LEAF <= leaf <= _WIDEST_LEAF and is_round and is_smooth:
                return hinge, *arc
    return None


def _in_its_wall(door: Fixture, swing: BaseGeometry) -> Iterator[Doorway]:
    gap = shapely.oriented_envelope(to_shape(door.outline))
    if isinstance(gap, shapely.Polygon) and not gap.is_empty:
        a, b, c, d = shapely.get_coordinates(gap)[:4]
        if math.dist(a, b) < math.dist(b, c):
            a, b, c, d = b, c, d, a
        yield Doorway(shapely.LineString([(a + d) / 2, (b + c) / 2]), math.dist(b, c), swing)


def _from_swings(door: Fixture, sectors: list[tuple[Point, ...]]) -> Iterator[Doorway]:
    """The leaf is drawn open, so the opening is the side of the swing that has no line along it."""
    drawn = shapely.MultiLineString([line for line in door.strokes if len(line) > 1])
    for sector in sectors:
        sides = [shapely.LineString([sector[0], end]) for end in (sector[1], sector[-1])]
        opening = max(sides, key=lambda side: side.centroid.distance(drawn))
        yield Doorway(opening, 0.0, shapely.MultiPoint(sector).convex_hull)


def doorways(doors: Iterable[Fixture]) -> list[Doorway]:
    """A fixture with an outline is one door. One without may be a drawing's whole layer of them."""
    found: list[Doorway] = []
    for door in doors:
        sectors = [sector for line in door.strokes if (sector := _sector(line))]
        if door.outline:
            found += _in_its_wall(door, shapely.union_all([shapely.MultiPoint(each).convex_hull for each in sectors]))
        else:
            found += _from_swings(door, sectors)
    return found
