"""Telling the numbers of desks and doors, and heights, from the numbers of the rooms that they are written in."""

import re
from collections import Counter

import shapely

from fmdesk.planning.plans.recognition.tags import Tag

_SMALLER = 0.85  # A share of the height of the room's number.
_LARGEST_DESK = 4.5  # m².
_FACING_THE_ROOM = 0.45  # The least share of a desk's outline with the room behind it. A closet has only its door.
_FEWEST_ALIKE = 3


def _form(tag: Tag) -> str:
    """Return "A9" for both D101 and D12a, and "9-9" for 101-1."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", tag.number)).removesuffix("A")


def _on_furniture(tag: Tag, own: shapely.Polygon, hosts: list[tuple[shapely.Polygon, float]], reach: float) -> bool:
    """Whether a tag's cell is a desk or a frame in another cell. Each host comes with the height of its number."""
    for host, height in hosts:
        if tag.word.height < _SMALLER * height and host.area > own.area and host.dwithin(own, reach):
            near = host.intersection(own.buffer(3 * reach)).buffer(reach, join_style="mitre")
            if own.exterior.intersection(near).length > _FACING_THE_ROOM * own.exterior.length:
                return True
    return False


def lesser_tags(by_cell: dict[int, list[Tag]], floor: list[shapely.Polygon], reach: float) -> set[Tag]:
    """Return the tags that are no room's. `reach` is how far apart two cells lie with one line between them."""
    tallest = {cell: max(tags, key=lambda each: each.word.height) for cell, tags in by_cell.items() if tags}
    hosts = [(floor[cell], tag.word.height) for cell, tag in tallest.items()]
    everywhere = [tag for tags in by_cell.values() for tag in tags]
    forms, lesser = Counter(map(_form, everywhere)), set[Tag]()
    for cell, main in tallest.items():
        for tag in by_cell[cell]:
            is_aside = tag.word.height < _SMALLER * main.word.height and _form(tag) != _form(main)
            if is_aside and forms[_form(tag)] >= _FEWEST_ALIKE:
                lesser.add(tag)
            if floor[cell].area < _LARGEST_DESK and _on_furniture(tag, floor[cell], hosts, reach):
                lesser.add(tag)
    # If most numbers of one form are desks', so are those in a room that has no number of its own.
    room_forms = {_form(tag) for cell, tag in tallest.items() if tag not in lesser and lesser & set(by_cell[cell])}
    mostly = {
        form
        for form, count in Counter(map(_form, lesser)).items()
        if count >= _FEWEST_ALIKE and count > 2 * forms[form] / 3 and form not in room_forms
    }
    return {tag for tag in everywhere if tag.area is None and (tag in lesser or _form(tag) in mostly)}
