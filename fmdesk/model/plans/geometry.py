"""Plan geometry as plain tuples, in metres with y pointing up."""

import math
from collections.abc import Iterable, Iterator

Point = tuple[float, float]
Ring = tuple[Point, ...]  # The last point joins the first.
Polygon = tuple[Ring, ...]  # The outer ring, then its holes.
Outline = tuple[Polygon, ...]
Strokes = tuple[tuple[Point, ...], ...]  # Open lines.
Bounds = tuple[float, float, float, float]  # Least x, least y, greatest x, greatest y.


def rectangle(x: float, y: float, width: float, depth: float) -> Outline:
    return ((((x, y), (x + width, y), (x + width, y + depth), (x, y + depth)),),)


def edges(ring: Ring) -> Iterator[tuple[Point, Point]]:
    return zip(ring, ring[1:] + ring[:1], strict=True)


def points(outline: Outline) -> Iterator[Point]:
    """Yield the corners of the outer rings."""
    return (point for polygon in outline for point in polygon[0])


def _ring_area(ring: Ring) -> float:
    # Measured from the first point, so that survey coordinates lose no precision.
    ox, oy = ring[0]
    twice = last_x = last_y = 0.0
    for x, y in ring:
        twice += last_x * (y - oy) - (x - ox) * last_y
        last_x, last_y = x - ox, y - oy
    return abs(twice) / 2


def area(outline: Outline) -> float:
    return sum(_ring_area(polygon[0]) - sum(map(_ring_area, polygon[1:])) for polygon in outline)


def bounds(corners: Iterable[Point]) -> Bounds:
    xs, ys = zip(*corners, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _crossings(outline: Outline, y: float) -> list[float]:
    """Return the x of each point at which the outline crosses height y, from left to right."""
    return sorted(
        ax + (y - ay) * (bx - ax) / (by - ay)
        for polygon in outline
        for ring in polygon
        for (ax, ay), (bx, by) in edges(ring)
        if (ay > y) != (by > y)
    )


def contains(outline: Outline, point: Point) -> bool:
    return sum(x < point[0] for x in _crossings(outline, point[1])) % 2 == 1


def span_at(outline: Outline, y: float) -> tuple[float, float] | None:
    """Return the ends of the widest stretch inside the outline at height y."""
    xs = _crossings(outline, y)
    return max(zip(xs[::2], xs[1::2], strict=True), key=lambda span: span[1] - span[0], default=None)


def inner_point(outline: Outline) -> Point:
    """Return a point near the middle that lies inside the outline, even for an L or a ring."""
    _, bottom, _, top = bounds(points(outline))
    for share in (0.5, 0.25, 0.75, 0.05, 0.95):
        y = bottom + (top - bottom) * share
        if span := span_at(outline, y):
            return (span[0] + span[1]) / 2, y
    return middle(outline)


def placed(line: tuple[Point, ...], x: float, y: float, degrees: float) -> tuple[Point, ...]:
    """Turn the points anticlockwise about the origin, then move the origin to (x, y)."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return tuple((round(x + px * cos - py * sin, 4), round(y + px * sin + py * cos, 4)) for px, py in line)


def placed_outline(outline: Outline, x: float, y: float, degrees: float) -> Outline:
    return tuple(tuple(placed(ring, x, y, degrees) for ring in polygon) for polygon in outline)


def door_swing(hinge: Point, latch: Point, *, to_left: bool) -> Strokes:
    """Return a door's open leaf and its arc. `to_left` is the side it opens to, looking from hinge to latch."""
    width = math.dist(hinge, latch)
    side = 1 if to_left else -1
    arc = tuple(
        (width * math.cos(step * math.pi / 16), side * width * math.sin(step * math.pi / 16)) for step in range(9)
    )
    heading = math.degrees(math.atan2(latch[1] - hinge[1], latch[0] - hinge[0]))
    return (placed((*arc, (0, 0)), *hinge, heading),)


def nearest_on(a: Point, b: Point, point: Point) -> Point:
    """Return the point on the segment from a to b that is nearest to the given point."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)
    share = min(max(share, 0), 1)
    return a[0] + dx * share, a[1] + dy * share


def middle(outline: Outline) -> Point:
    """Return the centre of the outline's bounding box."""
    left, bottom, right, top = bounds(points(outline))
    return (left + right) / 2, (bottom + top) / 2
