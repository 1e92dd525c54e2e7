"""Colours with patterns, which keep the areas of a plan apart on a black and white printer too."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from fmdesk.drawing.theme import CATEGORY_COLOURS, LIGHT, pen


class Pattern(NamedTuple):
    """Parallel lines in one or two directions. They are drawn, since Qt's pattern brushes vanish at 600 dpi."""

    degrees: tuple[int, ...] = ()
    gap: float = 5.0
    width: float = 0.5
    dashes: tuple[float, ...] = ()  # In line widths.


RISING, DOTS = Pattern((135,)), Pattern((0,), 4.5, 1.2, (1, 2.75))
PATTERNS = (
    Pattern(),
    RISING,
    DOTS,
    Pattern((90,), 4),
    Pattern((45, 135), 6),
    Pattern((0,), 4),
    Pattern((45,)),
    Pattern((0, 90), 6),
    Pattern((135,), 8, 2),
    Pattern((0,), 5, 0.8, (5, 4)),
    Pattern((90,), 8, 2),
    Pattern((45,), 8, 2),
    Pattern((90,), 5, 0.8, (5, 4)),
    Pattern((0,), 8, 2),
    Pattern((45,), 8, 2.4, (1, 2.4)),
    Pattern((45, 135), 11, 1.4),
)
_STRENGTH, _CLEAR_DIFFERENCE = 0.65, 75  # The difference is a distance in red, green and blue.
_LINES = QColor("#4A525C")


class Shading(NamedTuple):
    """How the areas of one legend entry are filled."""

    colour: QColor
    pattern: Pattern


def shading_of(colour: str, pattern: Pattern) -> Shading:
    return Shading(LIGHT.tint(colour, _STRENGTH), pattern)


def _difference(one: str, other: str) -> float:
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]))


def shadings(colours: Mapping[str, str], neighbours: Iterable[tuple[str, str]]) -> dict[str, Shading]:
    """Give each name a pattern, and its own colour unless that is too like a neighbour's.

    No two names get both the same. Patterns repeat only when they run out, and then not on neighbours.
    """
    near: dict[str, set[str]] = {name: set() for name in colours}
    for one, other in neighbours:
        if one != other:
            near[one].add(other)
            near[other].add(one)
    chosen: dict[str, tuple[str, Pattern]] = {}
    for name in sorted(colours, key=lambda each: -len(near[each])):
        beside = [chosen[each] for each in near[name] if each in chosen]
        clearness = {
            colour: min([_CLEAR_DIFFERENCE, *(_difference(colour, other) for other, _ in beside)])
            for colour in (colours[name], *CATEGORY_COLOURS)
        }
        held = [each for each, _ in chosen.values()] + [colours[e] for e in colours if e not in chosen and e != name]
        colour = max(clearness, key=lambda each: (clearness[each], -held.count(each)))
        used, used_beside = [each for _, each in chosen.values()], [each for _, each in beside]
        pattern = min(
            PATTERNS, key=lambda each: ((colour, each) in chosen.values(), each in used_beside, used.count(each))
        )
        chosen[name] = colour, pattern
    return {name: shading_of(*chosen[name]) for name in colours}


def paint_shading(painter: QPainter, path: QPainterPath, shading: Shading, seen: QRectF, opacity: float = 1) -> None:
    """Fill a path, in pixels, as far as it lies within `seen`."""
    pattern, box = shading.pattern, path.boundingRect().intersected(seen)
    painter.save()
    painter.setOpacity(opacity)
    painter.fillPath(path, shading.colour)
    painter.setOpacity(1)
    if pattern.degrees and not box.isEmpty():
        painter.setClipPath(
            path, Qt.ClipOperation.IntersectClip if painter.hasClipping() else Qt.ClipOperation.ReplaceClip
        )
        stroke = pen(_LINES, pattern.width)
        if pattern.dashes:
            stroke.setDashPattern(pattern.dashes)
        painter.setPen(stroke)
        middle, reach = box.center(), math.hypot(box.width(), box.height()) / 2
        count, lines = int(reach / pattern.gap), []
        for turn in map(math.radians, pattern.degrees):
            dx, dy = math.cos(turn), math.sin(turn)
            for step in range(-count, count + 1):
                x, y = middle.x() - dy * step * pattern.gap, middle.y() + dx * step * pattern.gap
                lines.append(QLineF(x - dx * reach, y - dy * reach, x + dx * reach, y + dy * reach))
        painter.drawLines(lines)
    painter.restore()
