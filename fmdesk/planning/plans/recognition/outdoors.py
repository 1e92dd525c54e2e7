"""Telling enclosed areas that are no part of the floor: courtyards, roofs, voids and gaps between wings. In metres."""

import re

import shapely

from fmdesk.planning.plans.recognition.found import Part, Room
from fmdesk.planning.plans.recognition.sheet import as_points
from fmdesk.planning.plans.recognition.swings import Swing

_NO_FLOOR = re.compile(
    r"(?:(?:flat|green|low|lower) )?roof(?: below| terrace)?|court ?yard|terrace|patio|balcony"
    r"|light ?well|void|open to (?:below|sky)|key ?plan|legend"
    r"|(?:flach)?dach|(?:innen|licht)?hof|(?:dach)?terrasse|balkon|luftraum|cour|toiture|vide",
    re.IGNORECASE,
)
_DOOR_REACH = 0.35


def is_named_as_outdoors(room: Room) -> bool:
    return not room.number and bool(room.words) and all(_NO_FLOOR.fullmatch(each) for each in room.words)


def out_of_reach(rooms: list[Room], doors: list[Swing], passages: list[Part]) -> list[Room]:
    """Return the unnumbered rooms that no door or gap leads to from a numbered one, where most rooms have numbers."""
    reached = {number for number, room in enumerate(rooms) if room.number}
    if 2 * len(reached) <= len(rooms):
        return []
    tree = shapely.STRtree([each.shape for each in rooms])
    ways = [set(tree.query(as_points(each.sides()), "dwithin", _DOOR_REACH)[1].tolist()) for each in doors]
    ways += [set(tree.query(each.shape.centroid, "dwithin", _DOOR_REACH).tolist()) for each in passages]
    while further := {room for way in ways if way & reached for room in way} - reached:
        reached |= further
    return [room for number, room in enumerate(rooms) if number not in reached]
