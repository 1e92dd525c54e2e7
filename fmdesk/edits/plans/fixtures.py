"""Placing doors, stairs, lifts and underlays."""

import math
from dataclasses import replace

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point, Strokes
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Underlay
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import rooms_on

_DOOR_WIDTH, _DOOR_DEPTH, _DOOR_REACH, _TREAD = 0.9, 0.2, 1.5, 0.28  # Metres.


def door(floor_id: str, hinge: Point, latch: Point, *, to_left: bool, depth: float = _DOOR_DEPTH) -> Fixture:
    """Make a door that opens to one side of the line from hinge to latch. Its wall lies on the other side."""
    heading = math.degrees(math.atan2(latch[1] - hinge[1], latch[0] - hinge[0]))
    gap = geometry.rectangle(0, -depth if to_left else 0, math.dist(hinge, latch), depth)
    outline = geometry.placed_outline(gap, *hinge, heading)
    return Fixture(
        kind=FixtureKind.DOOR,
        floor_id=floor_id,
        outline=outline,
        strokes=geometry.door_swing(hinge, latch, to_left=to_left),
    )


def door_near(project: Project, floor_id: str, at: Point) -> Fixture:
    """Make a door in the nearest side of a room, opening towards the point."""
    sides = [
        (math.dist(at, geometry.nearest_on(a, b, at)), not geometry.contains(room.outline, at), a, b)
        for room in rooms_on(project, floor_id)
        for polygon in room.outline
        for ring in polygon
        for a, b in geometry.edges(ring)
        if math.dist(a, b) >= _DOOR_WIDTH
    ]
    if not sides or min(sides)[0] > _DOOR_REACH:
        raise Refused("Click close to the side of a room to put a door in it.")
    _, _, a, b = min(sides)
    length = math.dist(a, b)
    along = min(max(math.dist(a, geometry.nearest_on(a, b, at)) - _DOOR_WIDTH / 2, 0), length - _DOOR_WIDTH)
    hinge, latch = (
        (a[0] + (b[0] - a[0]) * each / length, a[1] + (b[1] - a[1]) * each / length)
        for each in (along, along + _DOOR_WIDTH)
    )
    to_left = (b[0] - a[0]) * (at[1] - a[1]) - (b[1] - a[1]) * (at[0] - a[0]) >= 0
    return door(floor_id, hinge, latch, to_left=to_left)


def shaft(floor_id: str, kind: FixtureKind, one: Point, other: Point) -> Fixture:
    """Make a stair with its treads, or a lift with its cross, between two opposite corners."""
    left, bottom, right, top = geometry.bounds([one, other])
    width, depth = right - left, top - bottom
    if min(width, depth) < 0.5:
        raise Refused(f"Drag across the place that the {kind} takes up.")
    steps = range(1, min(int(max(width, depth) / _TREAD), 100))
    strokes: Strokes
    if kind is FixtureKind.LIFT:
        strokes = (((left, bottom), (right, top)), ((left, top), (right, bottom)))
    elif width > depth:
        strokes = tuple(((left + step * _TREAD, bottom), (left + step * _TREAD, top)) for step in steps)
    else:
        strokes = tuple(((left, bottom + step * _TREAD), (right, bottom + step * _TREAD)) for step in steps)
    outline: Outline = geometry.rectangle(left, bottom, width, depth)
    return Fixture(kind=kind, floor_id=floor_id, outline=outline, strokes=strokes)


def scaled(underlay: Underlay, one: Point, other: Point, metres: float) -> Underlay:
    """Rescale an underlay so that two points on it lie `metres` apart. The first point stays where it is."""
    if math.dist(one, other) < underlay.metres_per_pixel or not 0 < metres < 10_000:
        raise Refused("Scaling needs two different points, and the real distance between them.")
    factor = metres / math.dist(one, other)
    x, y = one[0] + (underlay.x - one[0]) * factor, one[1] + (underlay.y - one[1]) * factor
    return replace(underlay, metres_per_pixel=underlay.metres_per_pixel * factor, x=x, y=y)


def set_underlay(draft: Draft, underlay: Underlay) -> Change:
    """Set a floor's underlay, replacing any that it has."""
    for earlier in draft.where(Underlay, "floor_id", underlay.floor_id):
        draft.remove(earlier)
    draft.put(underlay)
    return draft.change("Set underlay")
