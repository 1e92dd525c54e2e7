"""Which workstations overlap, stand outside their room or block a door, by their exact shapes."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Fixture, Space
from fmdesk.planning.desks.clearances import DOOR_STEP
from fmdesk.planning.desks.doorways import doorways
from fmdesk.planning.plans.shapes import to_shape

# Outlines that come from drawings and models are a little out, which is no fault.
_SLIVER = 0.06  # Of a workstation's area.
_HAIR = 0.005  # Metres.
_IN_THE_WAY = 0.08  # Square metres.


def _shapes(spaces: Sequence[Space]) -> NDArray[np.object_]:
    """Those with four corners, as nearly all have, are made in one go."""
    shapes = np.full(len(spaces), None, dtype=object)
    plain = [
        number for number, each in enumerate(spaces) if [len(ring) for part in each.outline for ring in part] == [4]
    ]
    if plain:
        shapes[plain] = shapely.polygons([spaces[number].outline[0][0] for number in plain])
    for number in np.flatnonzero(~shapely.is_valid(shapes)).tolist():
        shapes[number] = to_shape(spaces[number].outline)
    return shapes


def _overlapping(desks: NDArray[np.object_]) -> list[int]:
    # Drawn in a little, so that the many that only touch are not compared at all.
    cores = shapely.buffer(desks, -_HAIR, join_style="mitre")
    pairs = shapely.STRtree(cores).query(cores, predicate="intersects")
    one, other = pairs = pairs[:, pairs[0] < pairs[1]]
    shared, areas = shapely.area(shapely.intersection(desks[one], desks[other])), shapely.area(desks)
    return list(pairs[:, shared > _SLIVER * np.minimum(areas[one], areas[other])].ravel().tolist())


def _outside(desks: NDArray[np.object_], rooms: NDArray[np.object_]) -> list[int]:
    doubtful = np.flatnonzero(~shapely.covers(rooms, desks) & ~shapely.is_empty(rooms))
    beyond = shapely.area(shapely.difference(desks[doubtful], rooms[doubtful]))
    return list(doubtful[beyond > _SLIVER * shapely.area(desks[doubtful])].tolist())


def _in_doorways(desks: NDArray[np.object_], rooms: NDArray[np.object_], doors: Sequence[Fixture]) -> Iterator[int]:
    tree = shapely.STRtree(desks)

    def is_near_a_desk(door: Fixture) -> bool:
        corners = [*geometry.points(door.outline), *chain(*door.strokes)]
        return bool(tree.query(shapely.convex_hull(shapely.linestrings(corners)), "dwithin", DOOR_STEP).size)

    for door in doorways(each for each in doors if not each.outline or is_near_a_desk(each)):
        needed = door.approach(DOOR_STEP).union(door.swing)
        for number in tree.query(needed, predicate="intersects").tolist():
            is_its_door = rooms[number].is_empty or not door.threshold(rooms[number]).is_empty
            if is_its_door and desks[number].intersection(needed).area > _IN_THE_WAY:
                yield number


def faults(placed: Sequence[tuple[Space, Space]], doors: Sequence[Fixture]) -> dict[str, list[int]]:
    """Given one floor's workstations, each with its room: for each problem's code, the indexes of those with it."""
    shapes = {key: to_shape(room.outline) for key, room in {room.id: room for _, room in placed}.items()}
    desks, rooms = _shapes([desk for desk, _ in placed]), np.array([shapes[room.id] for _, room in placed])
    shapely.prepare(rooms)
    return {
        "desk-overlap": _overlapping(desks),
        "desk-outside-room": _outside(desks, rooms),
        "desk-blocks-door": list(_in_doorways(desks, rooms, doors)),
    }
