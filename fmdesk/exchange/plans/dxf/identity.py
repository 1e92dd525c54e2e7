"""Matching a drawing's outlines to known rooms. A drawing has no ids, so numbers and positions are compared."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.plans.dxf.rooms import Found
from fmdesk.model.base import derived_id
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.shapes import to_shape

_SAME_NUMBER, _RENUMBERED = 0.3, 0.8  # How much two outlines must overlap to be one room.
_ROW_OF_ROOMS, _ROW_OF_DESKS = 2.0, 0.5  # Metres.


def _overlap(one: BaseGeometry, other: BaseGeometry) -> float:
    return float(one.intersection(other).area / (one.union(other).area or 1))


def _in_reading_order(rooms: Iterable[Found], row: float) -> list[Found]:
    return sorted(rooms, key=lambda room: (-round(room.shape.bounds[3] / row), room.shape.bounds[0]))


def _keep_known_numbers(
    project: Project, floor: Floor, kind: SpaceKind, unlabelled: list[Found], taken: set[str]
) -> None:
    """Give each outline the number of a known space in the same position, unless that number is taken."""
    known = [each for each in project.where(Space, "floor_id", floor.id) if each.outline and each.kind is kind]
    shapes = [to_shape(each.outline) for each in known]
    tree = shapely.STRtree(shapes)
    for room in unlabelled:
        overlaps = [(_overlap(shapes[each], room.shape), known[each].code) for each in tree.query(room.shape)]
        share, code = max((each for each in overlaps if each[1] not in taken), default=(0, ""))
        if share > 0.5:
            room.code = code
            taken.add(code)


def number_unlabelled(project: Project, floor: Floor, rooms: list[Found], reserved: Iterable[str] = ()) -> list[str]:
    """Number the rooms that have no label, in reading order, and return the numbers that were made up."""
    unlabelled = _in_reading_order((room for room in rooms if not room.code), _ROW_OF_ROOMS)
    taken = {room.code for room in rooms}
    _keep_known_numbers(project, floor, SpaceKind.ROOM, unlabelled, taken)
    taken |= {*reserved, *(each.code for each in project.all(Space))}
    fresh = (code for number in count(1) if (code := f"R{number:03}") not in taken)
    new = [room for room in unlabelled if not room.code]
    for room in new:
        room.code = next(fresh)
    return [room.code for room in new]


def number_desks(project: Project, floor: Floor, found: list[Found]) -> None:
    """Number desks after their rooms, in reading order. A new desk never takes a known desk's number."""
    desks = _in_reading_order((each for each in found if each.is_desk and not each.code), _ROW_OF_DESKS)
    taken = {each.code for each in found}
    _keep_known_numbers(project, floor, SpaceKind.WORKSTATION, desks, taken)
    taken |= {each.code for each in project.where(Space, "floor_id", floor.id)}
    for desk in desks:
        if not desk.code and desk.holder:
            codes = (f"{desk.holder.code}-{number}" for number in count(1))
            desk.code = next(each for each in codes if each not in taken)
            taken.add(desk.code)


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
