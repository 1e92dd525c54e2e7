"""Laying parallel rows of desks across one room, and cutting cross aisles until every chair can be reached."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.desks.aisles import Aisles, Walk
from fmdesk.planning.desks.site import Site

Cell = tuple[float, float, float]  # Where a standard's origin falls, and how it is turned.

_HAIR = 0.001  # Metres.
_SHIFTS = 8  # How many positions of the rows are tried, besides those against a wall.
_INSETS = 5  # How many positions along the rows are tried, if no desk fits at their ends.
_MOST_WALLS, _MOST_TRIES, _MOST_CROSS_AISLES, _MOST_DOORS, _MOST_POCKETS = 3, 10, 4, 4, 2


@dataclass(frozen=True)
class RowStyle:
    width: float  # Of a workstation.
    depth: float
    chair_room: float  # What its chair needs beyond that depth.
    gap: float  # To its neighbour in the row.
    longest: int
    back_to_back: bool

    @property
    def reach(self) -> float:
        """From a workstation's back to its aisle."""
        return self.depth + self.chair_room


@dataclass(frozen=True)
class _Desks:
    """Each has its left side, its back, and +1 or -1 for the way from its back to its aisle."""

    left: NDArray[np.float64]
    back: NDArray[np.float64]
    side: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.left)

    def only(self, chosen: NDArray[np.bool_]) -> "_Desks":
        return _Desks(self.left[chosen], self.back[chosen], self.side[chosen])


@dataclass(frozen=True)
class _Grid:
    start: float  # The back of one row.
    from_left: bool
    cross_aisles: tuple[float, ...] = ()  # The middle of each.
    inset: float = 0.0  # From the end of the room to the first desk.


class Rows:
    """Rows that run in one direction. Within this class that is the x axis."""

    def __init__(self, site: Site, style: RowStyle, degrees: float) -> None:
        self._origin: Point = site.floor.bounds[:2]
        self._site, self._style, self._degrees = site.turned(self._origin, degrees), style, degrees
        self._aisles = Aisles(self._site)
        self._period = style.reach * (1 + style.back_to_back) + site.aisle
        shapely.prepare(self._site.plot)

    def _columns(self, grid: _Grid) -> list[float]:
        """The left side of each desk of a row. All rows share them, so that desks and cross aisles line up."""
        style, aisle, (left, _, right, _) = self._style, self._site.aisle, self._site.plot.bounds
        left, right = (left + grid.inset, right) if grid.from_left else (left, right - grid.inset)
        cuts = [left + _HAIR - aisle / 2, *sorted(grid.cross_aisles), right - _HAIR + aisle / 2]
        columns: list[float] = []
        for one, other in pairwise(cuts):
            low, high, along, count = one + aisle / 2, other - aisle / 2, 0.0, 0
            while along + style.width <= high - low + _HAIR:
                columns.append(low + along if grid.from_left else high - along - style.width)
                count += 1
                along += style.width + (style.gap if count % style.longest else max(aisle, style.gap))
        return columns

    def _boxes(self, desks: _Desks) -> NDArray[np.object_]:
        front = desks.back + desks.side * self._style.reach
        return np.asarray(shapely.box(desks.left, desks.back, desks.left + self._style.width, front))

    def _walk(self, desks: _Desks) -> Walk:
        """Neighbours that nobody can pass between count as one block, which is much quicker."""
        order = np.lexsort((desks.left, desks.side, desks.back))
        left, back, side = desks.left[order], desks.back[order], desks.side[order]
        begins = np.ones(len(desks), dtype=bool)
        is_apart = np.diff(left) - self._style.width > self._site.aisle / 2
        begins[1:] = is_apart | (np.diff(back) != 0) | (np.diff(side) != 0)
        right, front = left[np.roll(begins, -1)] + self._style.width, back + side * self._style.reach
        return self._aisles.past(np.asarray(shapely.box(left[begins], back[begins], right, front[begins])))

    def _chair_steps(self, desks: _Desks) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The middle of the aisle behind each chair."""
        return desks.left + self._style.width / 2, desks.back + desks.side * (self._style.reach + self._site.aisle / 2)

    def _laid(self, grid: _Grid) -> _Desks:
        """Every desk that has room, whether or not the others are in its way."""
        _, bottom, _, top = self._site.plot.bounds
        first = grid.start - math.ceil((grid.start - bottom) / self._period) * self._period
        backs = np.arange(first, top + self._period, self._period)
        sides = [1.0, -1.0] if self._style.back_to_back else [1.0]
        back, left, side = (each.ravel() for each in np.meshgrid(backs, self._columns(grid), sides, indexing="ij"))
        desks = _Desks(left, back, side)
        desks = desks.only(np.asarray(shapely.contains_xy(self._aisles.reached, *self._chair_steps(desks))))
        return desks.only(shapely.covers(self._site.plot, self._boxes(desks)))

    def _grids(self) -> Iterator[_Grid]:
        """Rows with their backs or their aisle to a long wall, and then rows anywhere."""
        bottom = self._site.plot.bounds[1] + _HAIR
        walls = sorted(
            (-abs(b[0] - a[0]), a[1] + _HAIR)
            for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self._site.plot)))
            for a, b in pairwise(ring.coords)
            if abs(a[1] - b[1]) < _HAIR and b[0] - a[0] >= self._style.width
        )
        faces = [bottom, *(y for _, y in walls[:_MOST_WALLS])]
        starts = [y + shift for shift in (-self._style.reach, 0, self._style.reach) for y in faces]
        starts += [bottom + self._period * step / _SHIFTS for step in range(1, _SHIFTS)]
        for start in dict.fromkeys(round(each, 4) for each in starts):
            yield from (_Grid(start, from_left) for from_left in (True, False))

    def _inset_grids(self) -> Iterator[_Grid]:
        """Rows that begin further in, for a room whose ends are slanted or stepped."""
        step = self._style.width / _INSETS
        return (replace(grid, inset=step * number) for grid in self._grids() for number in range(1, _INSETS))

    def _reachable(self, grid: _Grid) -> tuple[_Desks, list[float]]:
        """The desks with an aisle to a door, and where one more cross aisle might reach others."""
        laid = self._laid(grid)
        walk = self._walk(laid)
        desks = laid.only(np.asarray(shapely.contains_xy(walk.reached, *self._chair_steps(laid))))
        if walk.keeps_ways and len(desks) == len(laid):
            return desks, []
        if not walk.keeps_ways and not self._walk(desks).keeps_ways:
            desks = desks.only(np.zeros(len(desks), dtype=bool))
        places = [x for x, _ in self._aisles.door_steps[:_MOST_DOORS]]
        places += [x for pocket in walk.cut_off[:_MOST_POCKETS] for x in pocket.bounds[::2]]
        return desks, [x for x in dict.fromkeys(round(each, 3) for each in places) if x not in grid.cross_aisles]

    def _opened_up(self, grid: _Grid, to_beat: int, check: Callable[[], None]) -> _Desks:
        """Adds the cross aisle that helps most, again and again."""
        best, places = self._reachable(grid)
        while places and len(grid.cross_aisles) < _MOST_CROSS_AISLES:
            check()
            wider = [replace(grid, cross_aisles=(*grid.cross_aisles, x)) for x in places]
            floor = max(to_beat, len(best))
            tried = [(each, *self._reachable(each)) for each in wider if len(self._laid(each)) > floor]
            if not tried:
                break
            grid, desks, places = max(tried, key=lambda each: len(each[1]))
            best = max(best, desks, key=len)
        return best

    def fullest(self, to_beat: int, enough: float, check: Callable[[], None]) -> list[Cell]:
        """The most desks found, bench by bench, or none unless they are more than `to_beat`. `check` may raise."""
        if self._site.plot.is_empty or self._aisles.reached.is_empty:
            return []
        promising = [(len(self._laid(grid)), grid) for grid in self._grids()]
        if not to_beat and not any(count for count, _ in promising):
            promising = [(len(self._laid(grid)), grid) for grid in self._inset_grids()]
        promising.sort(key=lambda each: -each[0])
        cells: list[Cell] = []
        for at_most, grid in promising[:_MOST_TRIES]:
            if at_most <= to_beat or to_beat >= enough:
                break
            check()
            if len(desks := self._opened_up(grid, to_beat, check)) > to_beat:
                to_beat, cells = len(desks), self._cells(desks)
        return cells

    def _cells(self, desks: _Desks) -> list[Cell]:
        """A standard's origin is at the left of its front, for someone who sits in it."""
        xs = np.where(desks.side > 0, desks.left + self._style.width, desks.left)
        ys = desks.back + desks.side * self._style.depth
        origins = geometry.placed(tuple(zip(xs.tolist(), ys.tolist(), strict=True)), *self._origin, self._degrees)
        turns: Sequence[float] = ((self._degrees + np.where(desks.side > 0, 180, 0)) % 360).tolist()
        return [(x, y, turn) for (x, y), turn in zip(origins, turns, strict=True)]
