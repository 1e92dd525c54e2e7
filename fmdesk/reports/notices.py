"""A page for each person who moves."""

from collections import defaultdict
from datetime import date
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from fmdesk.drawing.plans.floor_layout import FloorLayout, floor_layout
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import Entry, Wave, gets_papers, span_text
from fmdesk.planning.plans.hierarchy import room_of
from fmdesk.reports.flow import Column, Flow
from fmdesk.reports.printout import GREY, INK, Printout

_COLUMNS = (
    Column("When", 5, bold=True),
    Column("From", 3),
    Column("To", 3, bold=True),
    Column("Goes with you", 5),
    Column("No.", 1, 1),
)
_MAP_HEIGHT = 300


def _paint_map(layout: FloorLayout, room_id: str, space_id: str, box: QRectF, painter: QPainter) -> None:
    """Paint the rooms, and the desks of one room only. A whole plan on each of 500 pages would be slow to print."""
    viewport, own = Viewport.fitting(layout.bounds, box, 40), layout.regions[room_id]
    for region in (*layout.rooms, *own.desks, *(each for each in layout.neighbourhoods if each is own)):
        painter.setPen(pen(LIGHT.wall, 1.2 if region in layout.rooms else 0.5))
        painter.setBrush(
            LIGHT.tint(LIGHT.accent, 0.55 if region.space.id == space_id else 0.14)
            if room_id == region.space.id or space_id == region.space.id
            else LIGHT.paper
        )
        painter.drawPath(viewport.transform.map(region.path))
    painter.setPen(GREY)
    for room in layout.rooms:
        x, y, width, _ = room.label_box
        if room.space.id != space_id and width_of(room.space.code, 9) < width * viewport.scale:
            x, y = viewport.pixel((x, y))
            draw_text(painter, room.space.code, x, y - 6, 9, align=0.5)
    painter.setPen(pen(LIGHT.paper, 1.5))
    painter.setBrush(INK)
    painter.drawEllipse(QPointF(*viewport.pixel(layout.regions[space_id].middle)), 5.5, 5.5)


def _day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def _list_moves(flow: Flow, moves: list[tuple[Wave, Entry]]) -> None:
    project = flow.printout.request.project
    rows = []
    for wave, entry in moves:
        taken = [counted(entry.line.crates, "crate")] if entry.line.crates else []
        taken += [label(project, item.id) for item in entry.items]
        rows.append(
            (
                span_text(wave.start, wave.finish),
                str(entry.origin),
                str(entry.target),
                "\n".join(filter(None, (", ".join(taken), entry.line.note))),
                str(entry.number),
            )
        )
    flow.table(_COLUMNS, rows)


def _notice(printout: Printout, person: Person, moves: list[tuple[Wave, Entry]]) -> None:
    """Add one person's page. A joiner's is a welcome, about their first desk and with nothing to pack."""
    first_wave, first = moves[0]
    project, flow = printout.request.project, Flow(printout, "Welcome" if first.first_day else "Your move")
    body, last = flow.body, first.target if first.first_day else moves[-1][1].target
    name = f"Welcome, {person.name}" if first.first_day else person.name
    printout.write_within(name, QRectF(body.left(), flow.y + 4, body.width(), 44), 30, True)
    flow.y += 50
    flow.paragraph(first.department, 13, colour=GREY, gap=10)
    if first.first_day:
        place, day = (last.code, "Your place"), (_day_text(first.first_day), "Your first day")
    else:
        place = last.code, "Your new place" if last.space else "Destination"
        day = _day_text(first_wave.start), "Move day" if len(moves) == 1 else "First move day"
    flow.figures([place, (last.floor or "–", "Floor"), day])
    if first.first_day:
        moves = moves[1:]
        if first_wave.start.date() > first.first_day:
            flow.paragraph(f"Your place is ready from {_day_text(first_wave.start)}.", 13)
        if first.items:
            flow.paragraph(f"Waiting for you there: {', '.join(label(project, each.id) for each in first.items)}.", 13)
        if first.line.note:
            flow.paragraph(first.line.note, 13)
        if moves:
            flow.heading("Later you move")
    if moves:
        _list_moves(flow, moves)
    space: Space | None = last.space
    if space:
        flow.heading("Where to find it", f"The dot is {last}.")
        height = min(_MAP_HEIGHT, max(body.bottom() - flow.y - 220, 120))
        flow.need(height)
        printout.pages[-1].paints.append(
            partial(
                _paint_map,
                floor_layout(project, space.floor_id),
                room_of(project, space.id).id,
                space.id,
                QRectF(body.left(), flow.y, body.width(), height),
            )
        )
        flow.y += height + 16
    info = project.info
    text = "\n\n".join(filter(None, (info.instructions if moves else "", info.contacts)))
    if text:
        flow.heading("What to do" if moves else "Whom to ask")
        flow.fitted(text, 13)


def add_notices(printout: Printout) -> None:
    project, moves = printout.request.project, defaultdict(list)
    for wave in printout.waves:
        for entry in wave.entries:
            person = project.find(Person, entry.line.subject_id)
            is_moving_out = person and person.end_date and entry.line.destination is Destination.LEAVING
            if person and not is_moving_out and gets_papers(project, entry, printout.request.now.date()):
                moves[entry.line.subject_id].append((wave, entry))
    if not moves:
        Flow(printout, "Your move").paragraph("Nobody moves, so there are no notices.", 13)
    for number, person_id in enumerate(sorted(moves, key=lambda each: natural_key(label(project, each)))):
        printout.request.progress(number / len(moves), "Notices")
        _notice(printout, project.get(Person, person_id), moves[person_id])
