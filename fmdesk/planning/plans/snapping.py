"""Pulling a point on to what is already drawn."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space
from fmdesk.model.project import Project, derived

GRID = 0.05  # Metres.
_CELL, _MOST_CELLS = 4.0, 4096
Side = tuple[Point, Point]


def _cells(left: float, bottom: float, right: float, top: float) -> list[tuple[int, int]]:
    columns, rows = (range(int(low // _CELL), int(high // _CELL) + 1) for low, high in ((left, right), (bottom, top)))
    return [(x, y) for x in columns for y in rows] if len(columns) * len(rows) <= _MOST_CELLS else []


@derived(Space, Fixture)
def _sides(project: Project, floor_id: str | None) -> dict[tuple[int, int], list[tuple[str, Side]]]:
    """The sides of rooms, desks and walls by grid cell, each with its owner's id."""
    fixtures = [each for each in project.where(Fixture, "floor_id", floor_id) if each.kind is not FixtureKind.DOOR]
    outlines = [(each.id, each.outline) for each in project.where(Space, "floor_id", floor_id)]
    outlines += [(each.id, each.outline) for each in fixtures]
    sides = [
        (owner, side)
        for owner, outline in outlines
        for polygon in outline
        for ring in polygon
        for side in geometry.edges(ring)
    ]
    sides += [(each.id, (a, b)) for each in fixtures for line in each.strokes for a, b in pairwise(line)]
    found: dict[tuple[int, int], list[tuple[str, Side]]] = {}
    for entry in sides:
        for cell in _cells(*geometry.bounds(entry[1])):
            found.setdefault(cell, []).append(entry)
    return found


def on_grid(value: float) -> float:
    return round(round(value / GRID) * GRID, 4)


def snap(
    project: Project,
    floor_id: str | None,
    point: Point,
    reach: float,
    aligned_with: Sequence[Point] = (),
    ignoring: Iterable[str] = (),
) -> Point:
    """Snap a point to a corner within reach.

    Failing that, align it with the given points or the grid, and then snap it to a side within reach.
    """
    (x, y), index, skipped = point, _sides(project, floor_id), set(ignoring)
    near = [
        side
        for cell in _cells(x - reach, y - reach, x + reach, y + reach)
        for owner, side in index.get(cell, ())
        if owner not in skipped
    ]

    def closest(candidates: Iterable[Point]) -> Point | None:
        best = min(candidates, key=lambda each: math.dist(each, (x, y)), default=None)
        return best if best and math.dist(best, (x, y)) <= reach else None

    if corner := closest(end for side in near for end in side):
        return corner
    x, y = (
        min(
            (each[axis] for each in aligned_with if abs(each[axis] - point[axis]) <= reach),
            key=lambda value: abs(value - point[axis]),
            default=on_grid(point[axis]),
        )
        for axis in (0, 1)
    )
    on_side = closest(geometry.nearest_on(a, b, (x, y)) for a, b in near)
    return (round(on_side[0], 4), round(on_side[1], 4)) if on_side else (x, y)
