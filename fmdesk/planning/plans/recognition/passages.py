"""Finding where one room is open to the next with no door swing: doorways drawn as gaps, and open sides. In metres."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.found import Part, Room
from fmdesk.planning.plans.recognition.ink import Ink
from fmdesk.planning.plans.recognition.sheet import as_points
from fmdesk.planning.plans.recognition.swings import Swing

_STEP, _BEFORE, _BEYOND = 0.05, 0.1, 0.45  # Along a side, and how far the way across it must be clear.
_NARROWEST, _WIDEST, _USUAL, _DEPTH = 0.55, 3.6, 1.2, 0.2
_SAME_PASSAGE = 0.6


class _Gap(NamedTuple):
    start: complex
    end: complex
    room: int
    beyond: int

    @property
    def width(self) -> float:
        return abs(self.end - self.start)

    def outline(self, width: float) -> shapely.Polygon:
        """Return a rectangle in the middle of the gap, just outside its room."""
        way = (self.end - self.start) / self.width
        local = np.array([-width / 2, width / 2, width / 2 - _DEPTH * 1j, -width / 2 - _DEPTH * 1j])
        corners = (self.start + self.end) / 2 + way * local
        return shapely.Polygon(np.column_stack([corners.real, corners.imag]))


def _gaps(ink: Ink, rooms: shapely.STRtree, room: int) -> Iterator[_Gap]:
    """Yield the stretches of a room's outline that can be crossed into another room without meeting ink."""
    across = np.arange(-_BEFORE, _BEYOND, ink.pixel)
    for ring in shapely.get_rings(shapely.orient_polygons(rooms.geometries[room])):
        for start, end in pairwise(shapely.get_coordinates(ring) @ np.array([1, 1j])):
            if (length := abs(end - start)) < _NARROWEST:
                continue
            places, outwards = np.linspace(start, end, round(length / _STEP) + 1), -1j * (end - start) / length
            clear = np.flatnonzero(~ink.covers(places[:, None] + outwards * across).any(axis=1))
            ahead = places[clear] + outwards * _BEYOND
            which, others = rooms.query(as_points(np.column_stack([ahead.real, ahead.imag])), "within")
            beyond = np.full(len(places), room)
            beyond[clear[which]] = others
            for other, run in groupby(range(len(places)), key=beyond.tolist().__getitem__):
                steps = list(run)
                gap = _Gap(places[steps[0]], places[steps[-1]], room, other)
                if other != room and gap.width >= _NARROWEST:
                    yield gap


def find_passages(ink: Ink, rooms: list[Room], doors: list[Swing]) -> list[Part]:
    """Return a doorway for each gap. An open side gets one only where no other way leads between its two rooms."""
    tree = shapely.STRtree([each.shape for each in rooms])
    zones = np.arange(len(rooms))  # Rooms that can be reached from one another share a number.

    def link(one: int, other: int) -> None:
        zones[zones == zones[one]] = zones[other]

    for door in doors:
        if len(sides := tree.query(as_points(door.sides()), "intersects")[1]) == 2:
            link(*sides)
    outlines: list[shapely.Polygon] = []
    gaps = [gap for room in range(len(rooms)) for gap in _gaps(ink, tree, room)]
    for gap in sorted(gaps, key=lambda each: each.width):
        if gap.width > _WIDEST and zones[gap.room] == zones[gap.beyond]:
            continue
        outline = gap.outline(_USUAL if gap.width > _WIDEST else gap.width + 2 * _STEP)
        # Each gap is met from both of its rooms.
        if not any(each.centroid.dwithin(outline.centroid, _SAME_PASSAGE) for each in outlines):
            outlines.append(outline)
        link(gap.room, gap.beyond)
    return [Part(FixtureKind.DOOR, each) for each in outlines]
