"""Floor plans on paper: each wave's origins and destinations, and plain seating plans."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fmdesk.drawing.plans.plan_content import Colouring, PlanContent, plan_content
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import date_text, floor_label
from fmdesk.model.project import Project
from fmdesk.planning.moves.manifest import Wave, span_text
from fmdesk.planning.plans.hierarchy import ordered_floors, rooms_on
from fmdesk.reports.flow import Flow
from fmdesk.reports.printout import GREY, INK, Printout

_HEADING_HEIGHT, _LEGEND_HEIGHT = 44, 26
_SIDES = {"Moving out": LIGHT.tint("#EE8866", 0.7), "Moving in": LIGHT.tint("#44BB99", 0.7)}


def floor_ids(project: Project) -> list[str | None]:
    return [*(floor.id for floor in ordered_floors(project)), None]


def _paint(content: PlanContent, box: QRectF, feet: bool, painter: QPainter) -> None:
    area = box.adjusted(0, 0, 0, -_LEGEND_HEIGHT - 6)
    plan = PlanPainter(painter, content, Viewport.fitting(content.layout.bounds, area), area, LIGHT, on_paper=True)
    plan.paint()
    plan.outline(content.notes, INK, 2.6)  # The highlight must also show in black and white.
    plan.legend(QRectF(box.left(), box.bottom() - _LEGEND_HEIGHT, box.width(), _LEGEND_HEIGHT), feet=feet, size=10)


def _page(printout: Printout, title: str, heading: str, detail: str, content: PlanContent) -> None:
    left, bottom, right, top = content.layout.bounds or (0, 0, 1, 1)
    page = printout.new_page(title, landscape=right - left >= top - bottom)
    body = page.body
    printout.write_within(heading, QRectF(body.left(), body.top(), body.width(), 20), 14, True)
    printout.write_within(detail, QRectF(body.left(), body.top() + 20, body.width(), 16), 11, colour=GREY)
    printout.uses("".join(person.name for people in content.occupants.values() for person in people))
    page.paints.append(partial(_paint, content, body.adjusted(0, _HEADING_HEIGHT, 0, 0), printout.request.feet))


def _ranges(numbers: Iterable[int]) -> str:
    """Write numbers as runs, so that 1, 2, 3 and 7 become "1–3, 7"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][-1] + 1 == number:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _wave_pages(printout: Printout, wave: Wave) -> None:
    project = printout.request.project
    for side, colour in _SIDES.items():
        numbers: dict[str | None, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for entry in wave.entries:
            if space := (entry.origin if side == "Moving out" else entry.target).space:
                numbers[space.floor_id][space.id].append(entry.number)
        for floor_id in (each for each in floor_ids(project) if each in numbers):
            content = plan_content(project, floor_id, None, None, Colouring.NOTHING, LIGHT)
            content.occupants, content.crowded = {}, set()
            content.notes = {space_id: _ranges(own) for space_id, own in numbers[floor_id].items()}
            content.fills = dict.fromkeys(content.notes, colour)
            content.legend = [(f"{side}, with its No. in the list", colour)]
            everyone = _ranges(each for own in numbers[floor_id].values() for each in own)
            detail = f"{span_text(wave.start, wave.finish)}  ·  Nos. {everyone}"
            _page(
                printout,
                "Move plan",
                f"{wave.name}: {side.lower()}, {floor_label(project, floor_id) or 'no floor'}",
                detail,
                content,
            )


def add_plans(printout: Printout) -> None:
    before = len(printout.pages)
    for number, wave in enumerate(printout.waves):
        printout.request.progress(number / len(printout.waves), "Plans")
        _wave_pages(printout, wave)
    if len(printout.pages) == before:
        Flow(printout, "Move plan", landscape=True).paragraph("No move to or from a room is planned.", 13)


def add_seating(printout: Printout) -> None:
    request = printout.request
    project, viewed_id = request.project, request.rows[0].id if request.rows else None
    floors = [each for each in floor_ids(project) if rooms_on(project, each)]
    at: datetime | None = request.at
    for number, floor_id in enumerate(floors):
        request.progress(number / len(floors), "Seating plans")
        content = plan_content(project, floor_id, at, viewed_id, Colouring.DEPARTMENT, LIGHT)
        _page(
            printout,
            "Seating plan",
            floor_label(project, floor_id) or "No floor",
            f"As planned for {date_text(at)}" if at else "As recorded today",
            content,
        )
    if not floors:
        Flow(printout, "Seating plan").paragraph("The project has no rooms.", 13)
