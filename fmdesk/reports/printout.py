"""A report laid out as pages, before it goes to a preview, a printer or a PDF. Lengths are in 1/96 inch."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath

from fmdesk.drawing.text import LINE_HEIGHT, draw_text, has_glyph, width_of, wrapped
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.errors import Refused
from fmdesk.model.naming import date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.rules.book import Violation
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.planning.moves.revisions import revision_text
from fmdesk.progress import Progress, no_progress

MM = 96 / 25.4
PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4), "a3": (297.0, 420.0)}
INK, GREY, RULE = QColor("black"), LIGHT.muted, QColor("#B9C0C9")
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Zs", "Zl", "Zp")  # Control characters and spaces.
_MARGIN, _HEAD, _FOOT = 13 * MM, 42, 24

Paint = Callable[[QPainter], object]


@dataclass(frozen=True)
class Request:
    """What to print, and with which options."""

    project: Project
    rows: Sequence[Row]  # The schedules or waves to print.
    now: datetime
    paper: str = "a4"
    feet: bool = False
    sort_by: str = "name"
    tiled: bool = False
    inventory_id: str | None = None
    floor_ids: Sequence[str] = ()  # To give up. With none, they are those that the schedule empties.
    at: datetime | None = None  # For seating plans. None is today's seating as recorded.
    sheet: str = ""  # The make of label sheet. Blank means the usual one for the paper.
    first_label: int = 1
    offset: tuple[float, float] = (0, 0)  # Labels shift by so many millimetres right and down, to correct a printer.
    violations: Sequence[Violation] | None = None  # The broken rules, if known. Otherwise every record is checked.
    page_address: str | None = None  # For placards' QR codes. None means the one that the project has stored.
    progress: Progress = no_progress

    def area(self, square_metres: float | None) -> str:
        if square_metres is None:
            return ""
        return f"{square_metres / 0.3048**2:,.0f} ft²" if self.feet else f"{square_metres:,.1f} m²"

    @property
    def viewed_id(self) -> str | None:
        """The id that tells whether the live plan or a scenario is printed."""
        return self.rows[0].id if self.rows else None

    @property
    def subject(self) -> str:
        return listed(label(self.project, row.id) for row in self.rows) or "No schedule"


@dataclass
class Page:
    """One page of a printout, as the list of functions that paint it."""

    title: str
    paper: str
    landscape: bool = False
    is_label_sheet: bool = False  # It has no header or footer, and is never scaled.
    paints: list[Paint] = field(default_factory=list)
    section: str = ""  # The part of the pack that it belongs to.
    wave: str = ""  # The name of the wave that starts on it, if one does.

    @property
    def size(self) -> tuple[float, float]:
        short, long = (side * MM for side in PAPERS[self.paper])
        return (long, short) if self.landscape else (short, long)

    @property
    def body(self) -> QRectF:
        return QRectF(0, 0, *self.size).adjusted(_MARGIN, _MARGIN + _HEAD, -_MARGIN, -_MARGIN - _FOOT)


@lru_cache(maxsize=4096)
def fit_text(text: str, width: float, height: float, largest: int, bold: bool = False) -> tuple[list[str], int]:
    """Return the lines and font size at which a text fits a box. No word is broken if a smaller size avoids it."""
    for size in range(min(largest, int(height / LINE_HEIGHT)), 1, -1):
        longest_word = max((width_of(word, size, bold) for word in text.split()), default=0)
        if longest_word <= width or size <= max(7, largest * 0.4):
            lines = wrapped(text, width, size, bold)
            if len(lines) * size * LINE_HEIGHT <= height:
                return lines, size
    return wrapped(text, width, 1, bold), 1


class Printout:
    """The pages of a report, with methods that add text and shapes to the last of them."""

    def __init__(self, request: Request, title: str) -> None:
        if request.paper not in PAPERS:
            raise Refused(f"“{request.paper}” is not a paper size. Choose {', '.join(PAPERS)}.")
        self.request, self.title = request, title
        self.pages: list[Page] = []
        self.notes: list[str] = []
        self.waves = waves_of(request.project, request.rows, request.sort_by)
        self.revision = revision_text(request.project, request.rows, self.waves)
        self._logo = QImage.fromData(request.project.info.logo)
        self._characters: set[str] = set(
            request.subject + request.project.info.name + request.project.info.organisation
        )

    @property
    def warnings(self) -> list[str]:
        missing = sorted(
            char
            for char in self._characters
            if not char.isascii() and unicodedata.category(char) not in _INVISIBLE_CATEGORIES and not has_glyph(char)
        )
        named = listed((f"{char} (U+{ord(char):04X})" for char in missing), 6)
        lacking = [f"No installed font has {named}. Those characters print as boxes."] if missing else []
        return self.notes + lacking

    @property
    def sections(self) -> list[tuple[str, int]]:
        """The title and first page of each part of the printout, and within a part of each wave."""
        found, title = [], None
        for number, page in enumerate(self.pages):
            if page.wave or page.section != title:
                found.append((f"{page.section}: {page.wave}" if page.wave else page.section, number))
            title = page.section
        return found

    def new_page(
        self,
        title: str,
        *,
        landscape: bool = False,
        is_label_sheet: bool = False,
        paper: str | None = None,
        section: str = "",
    ) -> Page:
        self.pages.append(Page(title, paper or self.request.paper, landscape, is_label_sheet, section=section or title))
        return self.pages[-1]

    def uses(self, text: str) -> None:
        """Note text that is painted by other means, so that `warnings` covers its characters too."""
        self._characters.update(text)

    def write(
        self,
        lines: Sequence[str],
        x: float,
        top: float,
        size: int,
        bold: bool = False,
        align: float = 0,
        colour: QColor = INK,
    ) -> None:
        """Write lines of text on the last page."""
        self._characters.update(*lines)

        def paint(painter: QPainter) -> None:
            painter.setPen(colour)
            for number, line in enumerate(lines):
                draw_text(painter, line, x, top + number * size * LINE_HEIGHT, size, bold, align)

        self.pages[-1].paints.append(paint)

    def write_within(
        self, text: str, box: QRectF, largest: int, bold: bool = False, align: float = 0, colour: QColor = INK
    ) -> None:
        """Write a text at the largest size, up to `largest`, at which it fits a box."""
        lines, size = fit_text(text, box.width(), box.height(), largest, bold)
        top = box.center().y() - len(lines) * size * LINE_HEIGHT / 2
        self.write(lines, box.left() + align * box.width(), top, size, bold, align, colour)

    def fill(self, box: QRectF, colour: QColor) -> None:
        self.pages[-1].paints.append(lambda painter: painter.fillRect(box, colour))

    def frame(self, box: QRectF, *, dashed: bool = False) -> None:
        path = QPainterPath()
        path.addRect(box)
        self.pages[-1].paints.append(lambda painter: painter.strokePath(path, pen(GREY, 0.7, dashed=dashed)))

    def rule(self, line: QLineF, width: float = 0.6, colour: QColor = RULE) -> None:
        def paint(painter: QPainter) -> None:
            painter.setPen(pen(colour, width))
            painter.drawLine(line)

        self.pages[-1].paints.append(paint)

    def paint(self, painter: QPainter, number: int) -> None:
        page = self.pages[number]
        for paint in page.paints:
            painter.save()
            paint(painter)
            painter.restore()
        if not page.is_label_sheet:
            self._paint_header_and_footer(painter, page, number)

    def _paint_header_and_footer(self, painter: QPainter, page: Page, number: int) -> None:
        request, body = self.request, page.body
        info, top, half = request.project.info, body.top() - _HEAD, body.width() / 2
        printed = f"{self.revision}  ·  Printed {date_text(request.now)}"
        right = body.right()
        if not self._logo.isNull():
            logo = QSizeF(self._logo.size()).scaled(110, 28, Qt.AspectRatioMode.KeepAspectRatio)
            painter.drawImage(
                QRectF(right - logo.width(), top + (28 - logo.height()) / 2, logo.width(), logo.height()), self._logo
            )
            right -= logo.width() + 10
        room = right - body.left() - half * 1.15
        for text, box, size, bold, align, colour in (
            (page.title, QRectF(body.left(), top, half * 1.1, 28), 19, True, 0, INK),
            (info.organisation, QRectF(right - room, top, room, 15), 11, True, 1, INK),
            (info.name, QRectF(right - room, top + 15, room, 14), 10, False, 1, GREY),
            (
                f"{request.subject}  ·  {printed}",
                QRectF(body.left(), body.bottom() + 10, body.width() - 110, 14),
                9,
                False,
                0,
                GREY,
            ),
            (
                f"Page {number + 1} of {len(self.pages)}",
                QRectF(body.right() - 100, body.bottom() + 10, 100, 14),
                9,
                False,
                1,
                GREY,
            ),
        ):
            lines, size = fit_text(text, box.width(), box.height(), size, bold)
            painter.setPen(colour)
            for row, line in enumerate(lines):
                y = box.center().y() + (row - len(lines) / 2) * size * LINE_HEIGHT
                draw_text(painter, line, box.left() + align * box.width(), y, size, bold, align)
        painter.setPen(pen(INK, 1.2))
        painter.drawLine(QLineF(body.left(), body.top() - 10, body.right(), body.top() - 10))
