"""Telling stairs, lifts and corridors from what is drawn, for plans that do not name their rooms."""

import shapely

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.found import Recognised, Room

_FILLED_BY = {FixtureKind.STAIR: ("Stair", 0.18), FixtureKind.LIFT: ("Lift", 0.35)}  # A name, and a share of the room.
_WIDEST_CORRIDOR, _SHORTEST_CORRIDOR, _DOOR_REACH = 3.1, 7.0, 0.35  # Metres.
_SLENDER, _FEWEST_SERVED = 3.5, 3  # A corridor's length to its width, and the rooms that it leads to.


def _is_corridor(room: Room, doors: shapely.STRtree, rooms: shapely.STRtree) -> bool:
    # The width of a strip with the same area and perimeter.
    half = room.shape.length / 2
    width = (half - max(half**2 - 4 * room.shape.area, 0) ** 0.5) / 2
    extent = 2 * float(shapely.minimum_bounding_radius(room.shape))
    is_slender = extent > max(_SLENDER * width, _SHORTEST_CORRIDOR)
    is_narrow = room.shape.buffer(-_WIDEST_CORRIDOR / 2).area < room.shape.area / 20
    own_doors = doors.geometries[doors.query(room.shape, "dwithin", _DOOR_REACH)]
    served = len(set(rooms.query(own_doors, "dwithin", _DOOR_REACH)[1].tolist())) - 1
    return is_slender and is_narrow and served >= _FEWEST_SERVED


def mark_uses(found: Recognised) -> None:
    """Set `drawn_as` for the rooms that a stair or a lift fills, and for long narrow ones with several doors."""
    passages = [each.shape.centroid for each in found.parts if each.kind is FixtureKind.DOOR]
    doors = shapely.STRtree([*passages, *(shapely.Point((each.hinge + each.latch) / 2) for each in found.doors)])
    rooms = shapely.STRtree([each.shape for each in found.rooms])
    for room in found.rooms:
        if _is_corridor(room, doors, rooms):
            room.drawn_as = "Corridor"
    for kind, (name, share) in _FILLED_BY.items():
        covered = shapely.union_all([each.shape for each in found.parts if each.kind is kind])
        for room in found.rooms:
            if room.shape.intersection(covered).area > share * room.shape.area:
                room.drawn_as = name
