"""Names and numbers on a floor plan. They never overlap, and shorten or drop out as the view zooms out."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmdesk.drawing.plans.floor_layout import Region, furniture_on
from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import LINE_HEIGHT, LabelSpace, draw_text, elided, width_of
from fmdesk.drawing.theme import Theme
from fmdesk.model.naming import counted
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.seating.ledger import capacities

FURNITURE_FROM = 9  # Furniture is painted from this many pixels to the metre.
NameBox = tuple[QRectF, str]  # The box in which a person's name is written, and their id.


class _Line(NamedTuple):
    """One line of a label."""

    text: str
    size: int
    bold: bool = False
    person_id: str | None = None  # It is set if the line names a person.
    muted: bool = False


def _spellings(name: str) -> Iterator[tuple[tuple[str, ...], int]]:
    """Yield the ways to write a name, longest first, each with the smallest font size to try it at."""
    parts = name.split() or [""]
    if len(parts) > 1:
        yield (parts[0], " ".join(parts[1:])), 8
        yield (parts[0], parts[-1]), 8
        yield (parts[0], parts[-1][0] + "."), 8
    else:
        yield (parts[0],), 8
    yield ("".join(part[:1] for part in (parts[0], *parts[1:][-1:])).upper(),), 7


@lru_cache(maxsize=1 << 13)
def _fitted_name(name: str, width: int, height: int, largest: int) -> tuple[tuple[str, ...], int]:
    for lines, smallest in _spellings(name):
        for size in range(largest, smallest - 1, -1):
            if len(lines) * size * LINE_HEIGHT <= height and max(width_of(line, size) for line in lines) <= width:
                return lines, size
    return (), 0


def _desk_lines(content: PlanContent, desk: Region, width: float, height: float) -> list[_Line]:
    space, largest = desk.space, int(min(13, max(9, width / 5)))
    people = content.occupants.get(space.id, [])
    lines: list[_Line] = []
    if len(people) == 1:
        texts, size = _fitted_name(people[0].name, int(width), int(height), largest)
        lines = [_Line(text, size, person_id=people[0].id) for text in texts]
    elif people:
        lines = (
            _people_lines(people, width, height, 9)
            or _initials_lines(people, width, height)
            or [_Line(f"×{len(people)}", 9, bold=True)]
        )
    size = max(8, largest - 2)
    spare = height - sum(line.size for line in lines) * LINE_HEIGHT
    if (not people or (lines and width > 55)) and spare >= size * LINE_HEIGHT and width_of(space.code, size) <= width:
        lines.append(_Line(space.code, size, muted=True))
    return lines


def _initials_lines(people: list[Person], width: float, height: float) -> list[_Line]:
    """Return a line for each of those who share a small desk, so that each can still be dragged."""
    fitted = [_fitted_name(each.name, int(width), int(height / len(people)), 9) for each in people]
    lines = [
        _Line(text, size, person_id=e.id) for e, (texts, size) in zip(people, fitted, strict=True) for text in texts
    ]
    return lines if all(texts for texts, _ in fitted) else []


def _people_lines(people: list[Person], width: float, height: float, size: int) -> list[_Line]:
    room = int(height / (size * LINE_HEIGHT))
    if room < 1 or width < 34:
        return []
    named = people if len(people) <= room else people[: room - 1]

    def shortened(name: str) -> str:
        parts = name.split()
        short = f"{parts[0][0]}. {parts[-1]}" if len(parts) > 1 else name
        return name if width_of(name, size) <= width and "\n" not in name else elided(short, width, size)

    lines = [_Line(shortened(each.name), size, person_id=each.id) for each in named]
    rest = f"+ {len(people) - len(named)} more" if named else counted(len(people), "person")
    if len(named) < len(people) and width_of(rest, size) <= width:
        lines.append(_Line(rest, size, muted=True))
    return lines


def _room_lines(content: PlanContent, room: Region, width: float, height: float, scale: float) -> list[_Line]:
    space, largest = room.space, int(min(14, max(10, scale * 0.5)))
    title = " ".join((space.code or space.name).split())
    size = next(
        (
            each
            for each in range(largest, 7, -1)
            if width_of(title, each, True) <= width and each * LINE_HEIGHT <= height + 3
        ),
        0,
    )
    if not size and width > 45 and height > 12:
        title, size = elided(title, width, 9, True), 9
    if not size:
        return []
    lines = [_Line(title, size, bold=True)]
    height -= size * LINE_HEIGHT
    small = max(8, size - 2)
    below = _people_lines(content.occupants.get(space.id, []), width, height, small + 1)
    height -= len(below) * (small + 1) * LINE_HEIGHT
    details = [space.name] if space.code and space.name else []
    if (seats := capacities(content.project, content.at)[space.id]) and not room.desks:
        needed = weekday_demand(content.project).peak([each.id for each in content.occupants.get(space.id, ())])
        details.append(f"{needed} of {seats}")
    for text in details:
        if height >= small * LINE_HEIGHT and (width_of(text, small) <= width or width > 60):
            lines.append(_Line(elided(text, width, small), small, muted=True))
            height -= small * LINE_HEIGHT
    return lines + below


def paint_labels(
    painter: QPainter,
    content: PlanContent,
    viewport: Viewport,
    theme: Theme,
    rooms: list[Region],
    desks: list[Region],
    fill_of: Callable[[str], QColor],
) -> list[NameBox]:
    """Paint the labels of desks and rooms, and return where people's names were written."""
    taken, scale = LabelSpace(), viewport.scale
    boxes: list[NameBox] = []
    is_furnished = scale >= FURNITURE_FROM and bool(furniture_on(content.project, content.floor_id))
    on_colour = theme.text.darker(112) if theme.dark else theme.wall  # The muted grey is lost on a fill.
    for number, region in enumerate((*desks, *reversed(rooms))):
        if (region.bounds[2] - region.bounds[0]) * scale < 11:
            continue
        x, y, width, height = region.label_box
        width, height = width * scale - 2, height * scale - 1
        is_desk = number < len(desks)
        lines = (
            _desk_lines(content, region, width, height)
            if is_desk
            else _room_lines(content, region, width - 3, height, scale)
        )
        if not lines:
            continue
        x, y = viewport.pixel((x, y))
        width = max(width_of(line.text, line.size, line.bold) for line in lines)
        height = sum(line.size for line in lines) * LINE_HEIGHT
        top = y - height / 2
        if taken.take(x - width / 2, top, width, height):
            quiet = on_colour if region.space.id in content.fills else theme.muted
            backing = fill_of(region.space.id)
            for text, size, bold, person_id, muted in lines:
                if is_furnished:  # Furniture's lines would run through the text.
                    own = width_of(text, size, bold) + 2
                    painter.fillRect(QRectF(x - own / 2, top + size * 0.15, own, size * 1.1), backing)
                painter.setPen(quiet if muted else theme.text)
                draw_text(painter, text, x, top, size, bold, 0.5)
                if person_id:
                    boxes.append((QRectF(x - width / 2 - 2, top, width + 4, size * LINE_HEIGHT), person_id))
                top += size * LINE_HEIGHT
    return boxes
