"""Headings, paragraphs and tables that run from page to page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from fmdesk.drawing.text import LINE_HEIGHT, wrapped
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.reports.printout import GREY, INK, Printout, fit_text

BOX, TICKED = "\0box", "\0ticked"  # A cell with one of these values is drawn as a tick box.
_SIZE, _PAD = 11, 4
_LINE = _SIZE * LINE_HEIGHT


class BoldRow(list[str]):
    """A row of a table that stands out, as a heading or a total does."""


@dataclass(frozen=True)
class Column:
    """A column of a printed table. Its width is its `share` of the sum of all columns' shares."""

    title: str
    share: float
    align: float = 0  # It is 0 for left, 0.5 for centred and 1 for right.
    bold: bool = False


class Flow:
    """Adds content to a printout from the top down, and starts a new page when one is full."""

    def __init__(self, printout: Printout, title: str, *, landscape: bool = False, section: str = "") -> None:
        self.printout, self._title, self._landscape, self._section = printout, title, landscape, section
        self.new_page()

    def new_page(self) -> None:
        self.body = self.printout.new_page(self._title, landscape=self._landscape, section=self._section).body
        self.y = self.body.top()

    def start_wave(self, name: str, detail: str) -> None:
        """Put a wave's heading at the top of a page, so that its sheets can be handed to its crew."""
        if self.y > self.body.top():
            self.new_page()
        self.printout.pages[-1].wave = name
        self.heading(name, detail)

    def need(self, height: float) -> bool:
        """Start a new page unless that much is left of this one. Returns whether it did."""
        full = self.y + height > self.body.bottom() and self.y > self.body.top()
        if full:
            self.new_page()
        return full

    def paragraph(
        self, text: str, size: int = _SIZE, *, bold: bool = False, colour: QColor = INK, gap: float = 6
    ) -> None:
        for line in wrapped(text, self.body.width(), size, bold):
            self.need(size * LINE_HEIGHT)
            self.printout.write([line], self.body.left(), self.y, size, bold, colour=colour)
            self.y += size * LINE_HEIGHT
        self.y += gap

    def fitted(self, text: str, largest: int) -> None:
        """Add a paragraph that shrinks to stay on this page. It runs on only if it would become too small to read."""
        size = fit_text(text, self.body.width(), self.body.bottom() - self.y, largest)[1]
        self.paragraph(text, max(size, 8))

    def heading(self, text: str, detail: str = "") -> None:
        self.need(110)
        if self.y > self.body.top():
            self.y += 12
        self.paragraph(text, 14, bold=True, gap=1 if detail else 5)
        if detail:
            self.paragraph(detail, colour=GREY, gap=5)

    def figures(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Add a row of large values, each above its caption."""
        self.need(64)
        width = self.body.width() / len(pairs)
        for number, (value, caption) in enumerate(pairs):
            box = QRectF(self.body.left() + number * width, self.y, width - 8, 54)
            self.printout.fill(box, LIGHT.stripe)
            self.printout.write_within(value, box.adjusted(8, 5, -8, -21), 20, True)
            self.printout.write_within(caption, box.adjusted(8, 33, -8, -5), 10, colour=GREY)
        self.y += 62

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[str]], continued: str = "", least_height: float = 0
    ) -> None:
        """Add a table. Its header is repeated on each page, under the `continued` title."""
        widths = [self.body.width() * column.share / sum(each.share for each in columns) for column in columns]
        lefts = list(accumulate(widths, initial=self.body.left()))

        def put(cells: Sequence[Sequence[str]], height: float, *, header: bool, bold: bool = False) -> None:
            for column, left, width, lines in zip(columns, lefts, widths, cells, strict=False):
                if lines and lines[0] in (BOX, TICKED):
                    self._tick_box(left + width / 2, ticked=lines[0] == TICKED)
                elif lines:
                    x = left + _PAD + column.align * (width - 2 * _PAD)
                    size = _SIZE - 1 if header else _SIZE
                    self.printout.write(lines, x, self.y + _PAD, size, header or bold or column.bold, column.align)
            self.y += height
            line = QLineF(lefts[0], self.y, lefts[-1], self.y)
            if header:
                self.printout.rule(line, 1, INK)
            else:
                self.printout.rule(line)

        titles = [
            wrapped(column.title, width - 2 * _PAD, _SIZE - 1, True)
            for column, width in zip(columns, widths, strict=True)
        ]
        title_height = max(map(len, titles)) * _LINE + 2 * _PAD
        self.need(title_height + 3 * _LINE)
        put(titles, title_height, header=True)
        for row in rows:
            bold = isinstance(row, BoldRow)
            cells = [
                [cell] if cell in (BOX, TICKED) else wrapped(cell, width - 2 * _PAD, _SIZE, bold or column.bold)
                for cell, column, width in zip(row, columns, widths, strict=True)
            ]
            page_lines = int((self.body.height() - title_height - 80) / _LINE)
            for first in range(0, max(1, *map(len, cells)), page_lines):  # Only a row taller than a page is split.
                part = [lines[first : first + page_lines] for lines in cells]
                height = max(least_height, max(1, *map(len, part)) * _LINE + 2 * _PAD)
                if self.need(height):
                    if continued:
                        self.paragraph(f"{continued} (continued)", 12, bold=True, gap=3)
                    put(titles, title_height, header=True)
                put(part, height, header=False, bold=bold)
        self.y += 6

    def _tick_box(self, x: float, *, ticked: bool) -> None:
        box = QRectF(x - 6, self.y + _PAD + 1, 12, 12)

        def paint(painter: QPainter) -> None:
            painter.setPen(pen(INK, 0.9))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box)
            if ticked:
                painter.drawLines([QLineF(box.topLeft(), box.bottomRight()), QLineF(box.bottomLeft(), box.topRight())])

        self.printout.pages[-1].paints.append(paint)
