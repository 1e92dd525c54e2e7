"""Matching a drawing's outlines to known rooms. A drawing has no ids, so numbers and positions are compared."""

from collections import defaultdict
from itertools import count

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.plans.dxf.rooms import Found
from fmdesk.model.base import derived_id
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.shapes import to_shape

_SAME_NUMBER, _RENUMBERED = 0.3, 0.8  # How much two outlines must overlap to be one room.


def _overlap(one: BaseGeometry, other: BaseGeometry) -> float:
    return float(one.intersection(other).area / (one.union(other).area or 1))


def number_unlabelled(project: Project, floor: Floor, rooms: list[Found]) -> int:
    """Number the rooms that have no label, and return how many got a new number.

    A room keeps the number of a known room in the same place. The rest are numbered in reading order.
    """
    known = [
        each for each in project.where(Space, "floor_id", floor.id) if each.outline and each.kind is SpaceKind.ROOM
    ]
    shapes = [to_shape(each.outline) for each in known]
    tree, taken = shapely.STRtree(shapes), {room.code for room in rooms}
    unlabelled = sorted(
        (room for room in rooms if not room.code),
        key=lambda room: (-round(room.shape.bounds[3] / 2), room.shape.bounds[0]),
    )
    for room in unlabelled:
        overlaps = [(_overlap(shapes[each], room.shape), known[each].code) for each in tree.query(room.shape)]
        share, code = max((each for each in overlaps if each[1] not in taken), default=(0, ""))
        if share > 0.5:
            room.code = code
            taken.add(code)
    taken |= {each.code for each in project.all(Space)}
    fresh = (code for number in count(1) if (code := f"R{number:03}") not in taken)
    new = [room for room in unlabelled if not room.code]
    for room in new:
        room.code = next(fresh)
    return len(new)


def _known_ids(known: list[Space], rooms: list[Found]) -> dict[Found, str]:
    """Match outlines to known rooms: by number and position, then by number alone, then by position alone."""
    shapes, ids = [to_shape(each.outline) for each in known], dict[Found, str]()
    tree, free = shapely.STRtree(shapes), set(range(len(known)))
    pairs = [(_overlap(shapes[n], room.shape), room, n) for room in rooms for n in tree.query(room.shape).tolist()]
    pairs.sort(key=lambda each: -each[0])

    def pair_up(room: Found, number: int) -> None:
        if room not in ids and number in free:
            ids[room] = known[number].id
            free.remove(number)

    for share, room, number in pairs:
        if share > _SAME_NUMBER and known[number].code == room.code:
            pair_up(room, number)
    by_code: dict[str, tuple[list[Found], list[int]]] = defaultdict(lambda: ([], []))
    for room in (each for each in rooms if each not in ids):
        by_code[room.code][0].append(room)
    for number in sorted(free, key=lambda each: shapes[each].bounds):
        by_code[known[number].code][1].append(number)
    for drawn, numbers in by_code.values():
        for room, number in zip(drawn, numbers, strict=True) if len(drawn) == len(numbers) else ():
            pair_up(room, number)
    for share, room, number in pairs:
        if share > _RENUMBERED:
            pair_up(room, number)
    return ids


def ids_of(project: Project, floor: Floor, rooms: list[Found]) -> dict[Found, str]:
    """Return each room's id, from left to right. A new room gets the same id whenever the drawing is imported."""
    rooms = sorted(rooms, key=lambda each: each.shape.bounds)
    known = _known_ids([each for each in project.where(Space, "floor_id", floor.id) if each.outline], rooms)
    uses: dict[str, count[int]] = defaultdict(lambda: count(1))

    def new_id(code: str) -> str:
        ids = (derived_id("dxf", floor.id, code, number) for number in uses[code])
        return next(each for each in ids if not project.lookup(each))

    return {room: known.get(room) or new_id(room.code) for room in rooms}
