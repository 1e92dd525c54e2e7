"""What the user can do to found rooms before they are imported. Each function returns the rooms afterwards."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import ops
from shapely.geometry.base import BaseGeometry

from fmdesk.errors import Refused
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition.found import Room
from fmdesk.planning.plans.shapes import polygons_of

_GRID, _NEEDLE, _THICKEST_WALL, _OVERSHOOT = 0.001, 0.02, 0.6, 1.0  # Metres.
_SMALLEST = 0.3  # m².
_NEARLY_SQUARE = 0.06  # The slope of a line that is meant to be level or upright.


def clean_part(shape: BaseGeometry) -> shapely.Polygon:
    """Return the largest part, to the millimetre, without the needles that cutting leaves. It may be empty."""
    blunt = shape.buffer(-_NEEDLE, join_style="mitre").buffer(_NEEDLE, join_style="mitre").simplify(_GRID)
    parts = polygons_of(shapely.set_precision(shapely.make_valid(blunt), _GRID))
    return shapely.set_precision(max(parts, key=lambda each: each.area, default=shapely.Polygon()), 0)


def room_at(rooms: Sequence[Room], at: Point) -> Room | None:
    return next((each for each in rooms if each.shape.contains(shapely.Point(at))), None)


def _with_new(rooms: Sequence[Room], room: Room) -> list[Room]:
    shape = clean_part(room.shape.difference(shapely.union_all([each.shape for each in rooms])))
    if shape.area < _SMALLEST:
        raise Refused("That is too small to be a room.")
    return [*rooms, replace(room, shape=shape)]


def added(rooms: Sequence[Room], spare: Sequence[Room], at: Point) -> list[Room]:
    """Add the spare room at a point, as the last."""
    if not (room := room_at(spare, at)):
        raise Refused("No walls enclose that point. Drag from corner to corner to draw the room.")
    return _with_new(rooms, room)


def _squared(start: Point, end: Point) -> Point:
    across, up = abs(end[0] - start[0]), abs(end[1] - start[1])
    if up < _NEARLY_SQUARE * across:
        return end[0], start[1]
    return (start[0], end[1]) if across < _NEARLY_SQUARE * up else end


def _parts(room: Room, start: Point, end: Point) -> list[Room]:
    """Split a room. The largest part keeps the number, and the next takes a second number if the room had one."""
    over = _OVERSHOOT / math.dist(start, end)
    ends = [(a[0] + (a[0] - b[0]) * over, a[1] + (a[1] - b[1]) * over) for a, b in ((start, end), (end, start))]
    shapes = [clean_part(each) for each in polygons_of(ops.split(room.shape, shapely.LineString(ends)))]
    shapes = sorted((each for each in shapes if each.area > _SMALLEST), key=lambda each: -each.area)
    if len(shapes) < 2:
        raise Refused("Draw the line right across the room to split it.")
    numbers = iter(room.other_numbers)
    kept = replace(room, shape=shapes[0], other_numbers=(), leaks=False, is_shared=False)
    return [kept, *(Room(each, next(numbers, "")) for each in shapes[1:])]


def dragged(rooms: Sequence[Room], start: Point, end: Point) -> list[Room]:
    """Split the room that holds the middle of a line. With no room there, add the rectangle that the line spans."""
    room = room_at(rooms, ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2))
    if room is None:
        return _with_new(rooms, Room(shapely.box(*shapely.MultiPoint([start, end]).bounds)))
    return [*removed(rooms, [room]), *_parts(room, start, _squared(start, end))]


def merged(rooms: Sequence[Room], chosen: Sequence[Room]) -> list[Room]:
    """Merge rooms into one, which comes last and takes the first number among them."""
    if len(chosen) < 2:
        raise Refused("Select two or more rooms to merge: hold Shift and click them.")
    whole = shapely.union_all([each.shape.buffer(_THICKEST_WALL / 2, join_style="mitre") for each in chosen])
    whole = whole.buffer(-_THICKEST_WALL / 2, join_style="mitre")
    if len(polygons_of(whole)) > 1:
        raise Refused("Only rooms that lie side by side can be merged.")
    kept = next((each for each in chosen if each.number), chosen[0])
    areas = [each.printed_area for each in chosen if each.printed_area]
    return _with_new(
        removed(rooms, chosen), Room(polygons_of(whole)[0], kept.number, kept.name, sum(areas) or None, kept.words)
    )


def removed(rooms: Sequence[Room], chosen: Sequence[Room]) -> list[Room]:
    return [each for each in rooms if each not in chosen]


def replaced(rooms: Sequence[Room], room: Room, new: Room) -> list[Room]:
    """Put a new room in the place of another, as the last."""
    return [*removed(rooms, [room]), new]


def confirmed(rooms: Sequence[Room], room: Room, number: str) -> list[Room]:
    """Mark a room as checked by the user, under this number. It becomes the last."""
    others = removed(rooms, [room])
    if number and any(each.number == number and each.is_confirmed for each in others):
        raise Refused(f"Another room already has the number {number}.")
    return [*others, replace(room, number=number, is_confirmed=True)]
