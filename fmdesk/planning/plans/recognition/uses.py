"""Telling stairs, lifts, toilets and corridors from what is drawn, for plans that do not name their rooms."""

import math
from collections import Counter

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.found import Recognised, Room
from fmdesk.planning.plans.recognition.sheet import as_points, cross
from fmdesk.planning.plans.recognition.swings import Swing

_FILLED_BY = {FixtureKind.STAIR: ("Stair", 0.18), FixtureKind.LIFT: ("Lift", 0.35)}  # A name, and a share of the room.
_WIDEST_CORRIDOR, _SHORTEST_CORRIDOR, _DOOR_REACH = 3.1, 7.0, 0.35  # Metres.
_SLENDER, _FEWEST_SERVED = 3.5, 3  # A corridor's length to its width, and the rooms that it leads to.
_LARGEST_TOILETS, _FEWEST_CUBICLES = 45.0, 2  # m², and a count.
_AROUND_A_BOWL = 18.0  # The most m² for each.
_CUBICLE_WIDTHS, _ALIKE = (0.7, 1.2), 0.15  # Metres.
_DOUBLE_DOOR = 0.25  # Metres between the latches of two leaves.


def _doors_in_rows(swings: list[Swing]) -> list[Swing]:
    """Return the single doors that follow one another closer than rooms can, and hang the same way."""
    latches = shapely.STRtree(as_points([tuple(each.latch) for each in swings]))
    leaves = Counter(latches.query(latches.geometries, "dwithin", _DOUBLE_DOOR)[0].tolist())
    swings = [each for number, each in enumerate(swings) if leaves[number] == 1]
    hinges = shapely.STRtree(as_points([tuple(each.hinge) for each in swings]))
    in_rows = set()
    for first, second in hinges.query(hinges.geometries, "dwithin", _CUBICLE_WIDTHS[1]).T.tolist():
        one, other = swings[first], swings[second]
        leaf, step = one.latch - one.hinge, other.hinge - one.hinge
        is_alike = math.dist(leaf, other.latch - other.hinge) < _ALIKE and one.opens_left == other.opens_left
        is_in_line = abs(cross(leaf, step)) < _ALIKE * math.hypot(*leaf)
        if is_alike and is_in_line and math.hypot(*step) > _CUBICLE_WIDTHS[0]:
            in_rows.add(first)
    return [swings[each] for each in sorted(in_rows)]


def _has_cubicles(room: Room, inner: list[Swing], in_rows: list[Swing]) -> bool:
    """Whether several single doors stand in a row, or lead only into the room itself. A cupboard's come in pairs."""
    own = [each for each in inner if room.shape.contains(shapely.MultiPoint(each.sides()))]
    own += [each for each in in_rows if each not in own and room.shape.intersects(shapely.MultiPoint(each.sides()))]
    single = [one for one in own if sum(math.dist(one.latch, other.latch) < _DOUBLE_DOOR for other in own) == 1]
    return room.shape.area < _LARGEST_TOILETS and len(single) >= _FEWEST_CUBICLES


def _bowls_by_room(bowls: list[shapely.Point], rooms: shapely.STRtree) -> Counter[int]:
    """A bowl against a wall may be a notch in its room's outline."""
    hulls = shapely.STRtree(shapely.convex_hull(rooms.geometries))
    around = ((bowl, hulls.query(bowl, "within").tolist()) for bowl in bowls)
    return Counter(
        min(found, key=lambda each: bowl.distance(rooms.geometries[each])) for bowl, found in around if found
    )


def _has_bowls(room: Room, count: int) -> bool:
    """One bowl may be a toilet off a larger room, or some other oval."""
    return bool(count) and room.shape.area < _AROUND_A_BOWL * count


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


def mark_uses(found: Recognised, swings: list[Swing], bowls: list[shapely.Point], crosses: list[BaseGeometry]) -> None:
    """Set each room's `drawn_as`. `swings` are all that were found, with those that lead out of no room."""
    inner = [each for each in swings if each not in found.doors]
    passages = [each.shape.centroid for each in found.parts if each.kind is FixtureKind.DOOR]
    doors = shapely.STRtree([*passages, *(shapely.Point((each.hinge + each.latch) / 2) for each in found.doors)])
    rooms = shapely.STRtree([each.shape for each in found.rooms])
    fittings = _bowls_by_room(bowls, rooms)
    in_rows = _doors_in_rows(swings)
    for number, room in enumerate(found.rooms):
        if _is_corridor(room, doors, rooms):
            room.drawn_as = "Corridor"
        elif _has_cubicles(room, inner, in_rows) or _has_bowls(room, fittings[number]):
            room.drawn_as = "Toilets"
    for kind, (name, share) in _FILLED_BY.items():
        shapes = [each.shape for each in found.parts if each.kind is kind]
        covered = shapely.union_all([*shapes, *crosses] if kind is FixtureKind.LIFT else shapes)
        for room in found.rooms:
            if room.shape.intersection(covered).area > share * room.shape.area:
                room.drawn_as = name
