"""Rooms that are alike enough to be given one use and capacity."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project

_LEAST_FOR_A_DESK = 4.0  # Square metres. Anything smaller is a cupboard, whatever it is called.
_SIZE_RATIO = 1.6  # The largest room of a group is at most so many times its smallest.


class RoomGroup(NamedTuple):
    name: str
    type_name: str
    rooms: list[Space]  # The smallest comes first.


def is_cupboard(room: Space) -> bool:
    return room.area is not None and 0 < room.area < _LEAST_FOR_A_DESK


def seats_by_area(room: Space, area_a_person: float) -> int | None:
    """Return a room's seats at so much area a person. A small office still has one."""
    if not room.area:
        return None
    return 0 if is_cupboard(room) else max(1, int(room.area / area_a_person))


def _by_size(rooms: list[Space]) -> Iterator[list[Space]]:
    band: list[Space] = []
    for room in sorted(rooms, key=lambda each: each.area or 0):
        if band and (is_cupboard(room) != is_cupboard(band[0]) or (room.area or 0) > (band[0].area or 0) * _SIZE_RATIO):
            yield band
            band = []
        band.append(room)
    yield band


def room_groups(project: Project, rooms: Iterable[Space]) -> list[RoomGroup]:
    """Group rooms by their name without its number, their type and their size. The commonest names come first."""
    alike = defaultdict(list)
    for room in rooms:
        name, type_name = re.sub(r"[\s\d._-]+$|\s+[IVX]+$", "", room.name), label(project, room.type_id)
        alike[name or type_name or "(no name)", type_name].append(room)
    kinds = sorted(alike, key=lambda each: (-len(alike[each]), natural_key(" ".join(each))))
    return [RoomGroup(*kind, band) for kind in kinds for band in _by_size(alike[kind])]
