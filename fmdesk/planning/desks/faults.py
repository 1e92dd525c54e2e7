"""Which workstations overlap, stand outside their room or block a door, by their exact shapes."""

from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.spaces import Fixture, Space
from fmdesk.planning.desks.clearances import DOOR_STEP
from fmdesk.planning.desks.doorways import doorways
from fmdesk.planning.plans.shapes import to_shape

# Outlines that come from drawings and models are a little out, which is no fault.
_SLIVER = 0.06  # Of a workstation's area.
_IN_THE_WAY = 0.08  # Square metres.


def overlapping(desks: Sequence[BaseGeometry]) -> set[int]:
    one, other = shapely.STRtree(desks).query(desks, predicate="intersects")
    return {
        number
        for a, b in zip(one.tolist(), other.tolist(), strict=True)
        if a < b and desks[a].intersection(desks[b]).area > _SLIVER * min(desks[a].area, desks[b].area)
        for number in (a, b)
    }


def faults(placed: Sequence[tuple[Space, Space]], doors: Sequence[Fixture]) -> Iterator[tuple[str, int]]:
    """Given one floor's workstations, each with its room: a problem's code, and the index of a workstation with it."""
    desks = [to_shape(desk.outline) for desk, _ in placed]
    rooms = {room.id: to_shape(room.outline) for room in {room.id: room for _, room in placed}.values() if room.outline}
    yield from (("desk-overlap", number) for number in overlapping(desks))
    for number, (desk, (_, room)) in enumerate(zip(desks, placed, strict=True)):
        if room.outline and desk.difference(rooms[room.id]).area > _SLIVER * desk.area:
            yield "desk-outside-room", number
    tree = shapely.STRtree(desks)
    for door in doorways(doors):
        needed = door.approach(DOOR_STEP).union(door.swing)
        for number in tree.query(needed, predicate="intersects").tolist():
            room_shape = rooms.get(placed[number][1].id)
            is_its_door = room_shape is None or not door.threshold(room_shape).is_empty
            if is_its_door and desks[number].intersection(needed).area > _IN_THE_WAY:
                yield "desk-blocks-door", number
