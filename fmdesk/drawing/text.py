"""Measuring, wrapping and drawing text so that it takes the same room on every device."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

LINE_HEIGHT = 1.25  # It is a multiple of the font's size.


@cache
def font(size: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(size)
    result.setBold(bold)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setFeature(QFont.Tag("liga"), 0)  # A ligature would make "office" unsearchable in a PDF.
    return result


@cache
def _metrics(size: int, bold: bool) -> QFontMetricsF:
    return QFontMetricsF(font(size, bold))


@lru_cache(maxsize=1 << 16)
def width_of(text: str, size: int, bold: bool = False) -> float:
    return _metrics(size, bold).horizontalAdvance(text)


def elided(text: str, room: float, size: int, bold: bool = False) -> str:
    """Return a text on one line, cut short with an ellipsis if it is wider than `room`."""
    text = " ".join(text.split())
    fits = width_of(text, size, bold) <= room
    return text if fits else _metrics(size, bold).elidedText(text, Qt.TextElideMode.ElideRight, room)


_BEFORE_A_NUMBER = re.compile(r"(?<=[^\W\d]) (?=(?:-?\d{1,3}[A-Za-z]?|[A-Z]\d?)(?:$|[\s,;:)]|\.(?!\w)))")


def wrapped(text: str, room: float, size: int, bold: bool = False) -> list[str]:
    """Break a text into lines between words, and inside a word that is too long. Nothing is dropped.

    A short number or letter stays with the word before it, as in "Floor 2" and "Block B".
    """
    lines = []
    for paragraph in text.expandtabs(1).splitlines():
        if width_of(paragraph, size, bold) <= room:
            lines.append(paragraph)
            continue
        layout = QTextLayout(_BEFORE_A_NUMBER.sub("\N{NO-BREAK SPACE}", paragraph), font(size, bold))
        option, units = QTextOption(), paragraph.encode("utf-16-le")
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(room)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le").rstrip())
        layout.endLayout()
    return lines


def draw_text(
    painter: QPainter, text: str, x: float, top: float, size: int, bold: bool = False, align: float = 0
) -> None:
    """Draw one line in the pen's colour. `align` is 0 for x at its left, 0.5 at its middle and 1 at its right."""
    painter.setFont(font(size, bold))
    painter.drawText(QPointF(x - align * width_of(text, size, bold) if align else x, top + size * 0.97), text)


@lru_cache(maxsize=1 << 12)
def has_glyph(char: str) -> bool:
    """Return whether any installed font can show a character."""
    layout = QTextLayout(char, font(12))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())


class LabelSpace:
    """The boxes that labels have taken, so that none overlaps another."""

    _CELL = 96

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[tuple[float, float, float, float]]] = defaultdict(list)

    def _keys(self, left: float, top: float, right: float, bottom: float) -> Iterator[tuple[int, int]]:
        size = self._CELL
        return product(
            range(int(left // size), int(right // size) + 1), range(int(top // size), int(bottom // size) + 1)
        )

    def is_free(self, left: float, top: float, width: float, height: float) -> bool:
        right, bottom = left + width, top + height
        boxes = (box for key in self._keys(left, top, right, bottom) for box in self._cells[key])
        return not any(left < r and l < right and top < b and t < bottom for l, t, r, b in boxes)  # noqa: E741

    def reserve(self, left: float, top: float, width: float, height: float) -> None:
        box = left, top, left + width, top + height
        for key in self._keys(*box):
            self._cells[key].append(box)

    def take(self, left: float, top: float, width: float, height: float) -> bool:
        """Reserve a box if it is still free, and return whether it was."""
        if is_free := self.is_free(left, top, width, height):
            self.reserve(left, top, width, height)
        return is_free

    def copy(self) -> "LabelSpace":
        result = LabelSpace()
        result._cells.update((key, list(boxes)) for key, boxes in self._cells.items())
        return result
