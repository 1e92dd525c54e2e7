"""Crate and item labels, and the page for aligning a printer with them."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath

from fmdesk.drawing.theme import pen
from fmdesk.errors import Refused
from fmdesk.files import resource
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.moves.manifest import Entry, Wave, gets_papers, span_text, welcome_text
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.search import CODE_PREFIX
from fmdesk.reports.flow import Flow
from fmdesk.reports.printout import INK, MM, Printout, Request, fit_text

_COLOURS = {
    "BLUE": "#8DBDF0",
    "YELLOW": "#F7E463",
    "GREEN": "#86D6A4",
    "RED": "#F79086",
    "PURPLE": "#C4A8EA",
    "ORANGE": "#FBB861",
    "GREY": "#C4C8CE",
    "PINK": "#FBC4DC",
    "BROWN": "#CDAE8E",
    "TEAL": "#7FD8DA",
}
_PAD, _MOST_OFFSET, _QUIET_MODULES = 2.4 * MM, 20, 2


@dataclass(frozen=True)
class Sheet:
    """A make of label sheet. Its lengths are in millimetres, and each pair is across and then down."""

    paper: str
    grid: tuple[int, int]
    size: tuple[float, float]
    corner: tuple[float, float]
    pitch: tuple[float, float]

    @property
    def count(self) -> int:
        return self.grid[0] * self.grid[1]

    def box(self, place: int, offset: tuple[float, float]) -> QRectF:
        row, column = divmod(place % self.count, self.grid[0])
        x, y = self.corner[0] + column * self.pitch[0] + offset[0], self.corner[1] + row * self.pitch[1] + offset[1]
        return QRectF(x * MM, y * MM, self.size[0] * MM, self.size[1] * MM)


@cache
def sheets() -> dict[str, Sheet]:
    return {
        name: Sheet(**values) for name, values in json.loads(resource("labels.json").read_bytes())["sheets"].items()
    }


def _sheet(request: Request) -> Sheet:
    sheet = sheets().get(request.sheet or ("5163" if request.paper == "letter" else "L7163"))
    if sheet is None:
        raise Refused(f"“{request.sheet}” is not a known label sheet. Choose {', '.join(sheets())}.")
    if not 1 <= request.first_label <= sheet.count or not all(abs(each) <= _MOST_OFFSET for each in request.offset):
        raise Refused(f"The first label must be from 1 to {sheet.count}, and the offset at most {_MOST_OFFSET} mm.")
    return sheet


def _origin_text(project: Project, entry: Entry) -> str:
    """Give the floor too where the number alone would leave the crew with two places to look."""
    space = entry.origin.space
    return str(entry.origin) if space and len(project.where(Space, "code", space.code)) > 1 else entry.origin.code


def floor_colour(project: Project, space: Space | None) -> tuple[str, QColor]:
    """Return the name and colour that stand for a space's floor. The name serves black and white printers."""
    ids = [floor.id for floor in ordered_floors(project)]
    if space is None or space.floor_id not in ids:
        return "WHITE", QColor("#F2F2F2")
    lap, place = divmod(ids.index(space.floor_id), len(_COLOURS))
    word = list(_COLOURS)[place]
    return f"{word} {lap + 1}" if lap else word, QColor(_COLOURS[word])


@lru_cache(maxsize=64)
def _code_path(text: str) -> tuple[QPainterPath, int]:
    """Return a QR code as lines along its rows, and its size in modules. Lines make a far smaller PDF than boxes."""
    import segno

    rows, path = segno.make_qr(text, error="m", mask=2).matrix, QPainterPath()
    for y, row in enumerate(rows):
        for run in re.finditer(b"\1+", bytes(row)):
            path.moveTo(run.start(), y)
            path.lineTo(run.end(), y)
    return path, len(rows)


def paint_code(text: str, box: QRectF, painter: QPainter) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.translate(box.topLeft())
    path, size = _code_path(text)
    painter.scale(box.width() / (size + 2 * _QUIET_MODULES), box.height() / (size + 2 * _QUIET_MODULES))
    painter.translate(_QUIET_MODULES, _QUIET_MODULES + 0.5)
    painter.strokePath(path, pen(INK, 1))


def _pieces(project: Project, entry: Entry) -> Iterator[tuple[str, str]]:
    """Yield, for each label of a move, what it goes on and the id that its QR code holds."""
    crates = entry.line.crates
    yield from ((f"Crate {number} of {crates}", entry.line.id) for number in range(1, crates + 1))
    for number, item in enumerate(entry.items, 1):
        yield f"{label(project, item.id)}, item {number} of {len(entry.items)}", item.id
    if project.find(Item, entry.line.subject_id) or not (crates or entry.items):
        yield "1 of 1", entry.line.id


def _label(printout: Printout, whole: QRectF, wave: Wave, entry: Entry, piece: str, record_id: str) -> None:
    box = whole.adjusted(_PAD, _PAD * 0.8, -_PAD, -_PAD * 0.8)
    height, (word, colour) = box.height(), floor_colour(printout.request.project, entry.target.space)
    side = min(height * 0.72, box.width() * 0.3, 26 * MM)

    def line(top: float, share: float, width: float = box.width() - side - 2) -> QRectF:
        return QRectF(box.left(), box.top() + top * height, width, share * height)

    band = line(0, 0.16, box.width())

    def part(left: float, share: float) -> QRectF:
        return QRectF(band.left() + left * band.width(), band.top(), share * band.width(), band.height())

    printout.fill(band, colour)
    size = fit_text(entry.target.code, line(0, 0).width(), 0.34 * height, 60, True)[1]
    printout.write_within(entry.target.code, line(0.16, 0.34), 60, True)
    smaller = max(2, size - 1)  # The destination stays the largest type, however far it had to shrink.
    printout.write_within(word, part(0.01, 0.25), min(13, smaller), True)
    printout.write_within(entry.target.floor, part(0.27, 0.52), min(13, smaller), True, 0.5)
    printout.write_within(f"No. {entry.number}", part(0.8, 0.19), min(13, smaller), True, 1)
    printout.write_within(entry.name, line(0.49, 0.17), min(17, smaller), True)
    origin = f"From {_origin_text(printout.request.project, entry)}" if entry.origin.space else welcome_text(entry)
    printout.write_within(" · ".join(filter(None, (entry.department, origin))), line(0.66, 0.11), min(11, smaller))
    printout.write_within(f"{wave.name} · {span_text(wave.start, wave.finish)}", line(0.77, 0.11), min(11, smaller))
    printout.write_within(piece, line(0.88, 0.12, box.width()), min(12, smaller), True, 1)
    printout.pages[-1].paints.append(
        partial(
            paint_code,
            CODE_PREFIX + record_id,
            QRectF(box.right() - side, box.top() + height * 0.525 - side / 2, side, side),
        )
    )


def labels_of(printout: Printout) -> list[tuple[Wave, Entry, str, str]]:
    """List each label's wave and move, what it goes on, and the id in its QR code."""
    project, today = printout.request.project, printout.request.now.date()
    return [
        (wave, entry, *piece)
        for wave in printout.waves
        for entry in wave.entries
        if gets_papers(project, entry, today)
        for piece in _pieces(project, entry)
    ]


def add_labels(printout: Printout) -> None:
    request, sheet, labels = printout.request, _sheet(printout.request), labels_of(printout)
    if not labels:
        cause = "Everyone in these moves has left" if printout.waves else "No move is planned"
        Flow(printout, "Labels").paragraph(f"{cause}, so there are no labels.", 13)
    place, last_wave = request.first_label - 1, None
    for number, (wave, entry, piece, record_id) in enumerate(labels):
        if wave is not last_wave or place == sheet.count:
            request.progress(number / len(labels), "Labels")
            page = printout.new_page("Labels", is_label_sheet=True, paper=sheet.paper)
            page.wave = "" if wave is last_wave else wave.name
            place = 0 if last_wave else place
        _label(printout, sheet.box(place, request.offset), wave, entry, piece, record_id)
        place, last_wave = place + 1, wave


def add_alignment(printout: Printout) -> None:
    request, sheet = printout.request, _sheet(printout.request)
    printout.new_page("Label alignment", is_label_sheet=True, paper=sheet.paper)
    advice = "Print at actual size. If the frames miss the labels, measure by how much and set that as the offset."
    for place in range(sheet.count):
        box = sheet.box(place, request.offset)
        printout.frame(box)
        printout.write_within(
            str(place + 1) if place else advice, box.adjusted(10, 14, -10, -8), 22 if place else 10, align=0.5
        )
        for step in range(11):  # A millimetre scale.
            x = box.left() + step * MM
            printout.rule(QLineF(x, box.top(), x, box.top() + (8 if step % 5 == 0 else 4)), 0.5, INK)
