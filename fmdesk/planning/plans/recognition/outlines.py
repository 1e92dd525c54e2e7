"""From the rough pieces of a room to a clean outline along the inner faces of its walls."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.planning.plans.recognition.ink import Cells, Ink
from fmdesk.planning.plans.recognition.sheet import (
    Points,
    Sheet,
    as_straight_lines,
    cross,
    lengths_of,
    segments_of,
)
from fmdesk.planning.plans.shapes import polygons_of

# Metres.
_SPUR, _SLIVER = 0.1, 0.13  # Half the width of what is smoothed away: a door's leaf, and the inside of a wall.
_SHORTEST_SIDE, _CORNER_REACH = 0.09, 0.25
_REVEAL_WIDTH, _REVEAL_DEPTH, _REVEAL_SIDES = 2.1, 0.42, 8  # The recess of a door or a window.
_REVEAL_TO_WALL = 2.5
_OPEN_REACH = 0.5  # How far a side with no wall may be moved to straighten it.
_PARALLEL, _ASKEW = 0.12, 0.42  # Sines: of sides that count as parallel, and of the most that an open side is turned.
_ALONG = np.linspace(0.1, 0.9, 9)


@dataclass
class _Side:
    start: Points
    end: Points
    is_open: bool = False  # It crosses a doorway or open floor.

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    @property
    def way(self) -> Points:
        return (self.end - self.start) / (self.length or 1)

    def inside_by(self, point: Points) -> float:
        return float(cross(self.way, point - self.start))

    def laid_on(self, point: Points, way: Points) -> "_Side":
        start, end = (point + way * ((each - point) @ way) for each in (self.start, self.end))
        return _Side(start, end, self.is_open)


def _grown(shape: BaseGeometry, by: float) -> BaseGeometry:
    return shapely.buffer(shape, by, join_style="mitre", mitre_limit=2.5)


def _main_direction(corners: Points) -> Points:
    steps = np.diff(corners, axis=0) @ np.array([1, 1j])
    turn = np.angle((abs(steps) ** 2 * np.exp(4j * np.angle(steps))).sum()) / 4
    return np.array([np.cos(turn), np.sin(turn)])


def _corner(one: _Side, other: _Side) -> list[Points]:
    slant = float(cross(one.way, other.way))
    reach = _OPEN_REACH if one.is_open or other.is_open else _CORNER_REACH
    if abs(slant) > _PARALLEL / 10:
        meeting = one.start + one.way * float(cross(other.start - one.start, other.way)) / slant
        if max(np.hypot(*(meeting - one.end)), np.hypot(*(meeting - other.start))) < reach:
            return [meeting]
    if abs(slant) < _PARALLEL and np.hypot(*(one.end - other.start)) < reach:  # A small step is square.
        return [one.end, other.start + other.way * ((one.end - other.start) @ other.way)]
    return [one.end, other.start]


def _straightened(sides: list[_Side], number: int, main: Points) -> _Side:
    """Lay an open side in line with a wall beside it, or else square. A cut from corner to corner often slants."""
    side = sides[number]
    if not side.is_open:
        return side
    near = [sides[(number + step) % len(sides)] for step in (-2, -1, 1, 2)]
    walls = sorted((each for each in near if not each.is_open), key=lambda each: -each.length)
    for wall in walls:
        off = [abs(wall.inside_by(each)) for each in (side.start, side.end)]
        runs_on = wall.way @ side.way > 0 and abs(cross(wall.way, side.way)) < _ASKEW
        if runs_on and min(off) < _SLIVER and max(off) < _OPEN_REACH:
            return side.laid_on(wall.start, wall.way)
    for along in (*(each.way for each in walls), main):
        for way in (along, np.array([-along[1], along[0]])):
            if abs(cross(way, side.way)) < _ASKEW and abs(cross(way, side.end - side.start)) < _OPEN_REACH:
                return side.laid_on((side.start + side.end) / 2, way)
    return side


class Outliner:
    def __init__(self, sheet: Sheet, cells: Cells, ink: Ink) -> None:
        self._ink = ink
        self._skin, self._slack = cells.skin, 1.6 * cells.pixel + sheet.pen / 3
        drawn = segments_of([] if sheet.pen else sheet.edges)
        self._drawn = drawn[lengths_of(drawn) > _SHORTEST_SIDE]
        self._tree = shapely.STRtree(as_straight_lines(self._drawn))

    def outline(self, pieces: list[shapely.Polygon], rooms: shapely.STRtree) -> shapely.Polygon | None:
        """Return a room's outline, or None if it is only a sliver. `rooms` has a point in each room.

        What stands loose in it is no hole, unless that holds other rooms, as the core of a ring corridor does.
        """
        whole = shapely.union_all([_grown(each, self._skin + _SPUR) for each in pieces])
        filled = shapely.union_all(
            [
                shapely.Polygon(
                    each.exterior,
                    [hole for hole in each.interiors if len(rooms.query(shapely.Polygon(hole), "contains"))],
                )
                for each in polygons_of(whole)
            ]
        )
        closed = shapely.union_all([_grown(filled, -_SPUR), *(_grown(each, self._skin) for each in pieces)])
        # Mitres keep corners square, but draw a small column out into a spike, which the round version fills again.
        rounded = closed.buffer(-_SLIVER, quad_segs=2).buffer(_SLIVER, quad_segs=2)
        opened = _grown(_grown(closed, -_SLIVER), _SLIVER).union(rounded)
        rough = shapely.simplify(opened, self._slack)
        if not (parts := polygons_of(shapely.orient_polygons(rough))):
            return None
        largest = max(parts, key=lambda each: each.area)
        outer, *holes = (self._clean_ring(shapely.get_coordinates(each)) for each in shapely.get_rings(largest))
        clean = shapely.make_valid(shapely.Polygon(outer, holes), method="structure")
        return max(polygons_of(shapely.simplify(clean, 0.005)), key=lambda each: each.area, default=None)

    def _clean_ring(self, ring: Points) -> Points:
        main = _main_direction(ring)
        sides = [_Side(start, end, self._is_open(start, end)) for start, end in segments_of([ring])]
        sides = [self._snapped(each, main) for each in sides if each.length > _SHORTEST_SIDE]
        sides = self._without_reveals([_straightened(sides, number, main) for number in range(len(sides))])
        corners = [point for number, side in enumerate(sides) for point in _corner(sides[number - 1], side)]
        return np.array(corners) if len(corners) > 2 else ring

    def _is_open(self, start: Points, end: Points) -> bool:
        step = complex(*(end - start))
        beside = np.array([-1, 0, 1]) * 1j * step / abs(step) * self._slack
        places = complex(*start) + step * _ALONG[:, None] + beside
        return bool(self._ink.covers(places).any(axis=1).mean() < 0.6)

    def _snapped(self, side: _Side, main: Points) -> _Side:
        """Lay a side on the drawn line that it follows, or else square to the room if it nearly is."""
        near = self._drawn[self._tree.query(shapely.LineString([side.start, side.end]), "dwithin", self._slack)]
        ways = (near[:, 1] - near[:, 0]) / lengths_of(near)[:, None]
        off = np.maximum(*(abs(cross(ways, each - near[:, 0])) for each in (side.start, side.end)))
        beside = np.ptp(((near - side.start) @ side.way).clip(0, side.length), axis=1)
        is_followed = (off < 1.5 * self._slack) & (beside > side.length / 5)
        fit = np.where(is_followed, beside / (off + self._slack / 4), 0)
        if fit.any():
            side = _Side(side.start, side.end)
            return side.laid_on(near[fit.argmax(), 0], ways[fit.argmax()])
        for way in (main, np.array([-main[1], main[0]])):
            if abs(cross(way, side.end - side.start)) < 2 * self._slack and abs(way @ side.way) > 0.8:
                return side.laid_on((side.start + side.end) / 2, way)
        return side

    def _spans(self, sides: list[_Side]) -> bool:
        """Whether the first and last sides are one face of a wall, with at most a recess between them."""
        first, last = sides[0], sides[-1]
        longer, shorter = (first, last) if first.length > last.length else (last, first)
        # The jambs of two doors that face each other are too short to be a wall with a recess.
        widest = min(_REVEAL_WIDTH, _REVEAL_TO_WALL * (first.length + last.length))
        if first.way @ last.way < 0.9 or not -self._slack < (last.start - first.end) @ first.way < widest:
            return False
        depths = [-longer.inside_by(point) for side in sides[1:-1] for point in (side.start, side.end)]
        in_line = all(abs(longer.inside_by(point)) < self._slack for point in (shorter.start, shorter.end))
        return in_line and all(-2 * self._slack < depth < _REVEAL_DEPTH for depth in depths)

    def _without_reveals(self, sides: list[_Side]) -> list[_Side]:
        unchanged = 0
        while unchanged < len(sides):
            counts = range(2, min(_REVEAL_SIDES, len(sides) - 2) + 1)
            if count := next((each for each in counts if self._spans(sides[:each])), 0):
                first, last = sides[0], sides[count - 1]
                longer = first if first.length > last.length else last
                sides, unchanged = [_Side(first.start, last.end).laid_on(longer.start, longer.way), *sides[count:]], 0
            else:
                sides, unchanged = [*sides[1:], sides[0]], unchanged + 1
        return sides
