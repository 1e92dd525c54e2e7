"""The Gantt chart on paper: fitted to the width, or tiled over several pages."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from fmdesk.drawing.scheduling.gantt import GanttPainter, GanttStyle, paint_legend
from fmdesk.drawing.scheduling.timescale import TimeScale, paint_calendar, paint_header
from fmdesk.drawing.text import LINE_HEIGHT, wrapped
from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import label
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.scheduling.task_tree import Row, walk
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import calendar_of, to_instant, work_time
from fmdesk.reports.flow import Flow
from fmdesk.reports.printout import GREY, Page, Printout

_TITLE = "Timeline"
_NAME_WIDTH, _DATE_WIDTH, _HEADER_HEIGHT, _LEGEND_HEIGHT = 210, 68, 32, 48
_FONT_SIZE, _TILED_DAY_WIDTH = 10, 18.0
_STYLE = GanttStyle(LIGHT, size=9)


@dataclass(frozen=True)
class _Band:
    """The strip of the chart that one task takes."""

    row: Row
    indent: float
    lines: list[str]
    top: float  # It is measured from the top of the whole chart, across pages.
    height: float


def _bands(printout: Printout, tallest: float) -> Iterator[_Band]:
    project, top = printout.request.project, 0.0
    for row, depth in (each for first in printout.request.rows for each in walk(project, first)):
        indent, bold = min(depth * 10, 80), timetable(project)[row.id].is_summary
        lines = wrapped(label(project, row.id), _NAME_WIDTH - indent - 6, _FONT_SIZE, bold)
        most = int(tallest / (_FONT_SIZE * LINE_HEIGHT)) - 1
        lines = lines if len(lines) <= most else [*lines[: most - 1], "[too long for a page]"]
        height = max(22, len(lines) * _FONT_SIZE * LINE_HEIGHT + 7)
        yield _Band(row, indent, lines, top, height)
        top += height


def _span(printout: Printout, bands: list[_Band]) -> tuple[int, int]:
    project, instants = printout.request.project, []
    for band in bands:
        timing = timetable(project)[band.row.id]
        instants += [timing.start_at, timing.finish_at]
        if isinstance(band.row, Element):
            task = project.get(Task, band.row.task_id)
            dates = (task.constraint_time, task.deadline, band.row.baseline_start, band.row.baseline_finish)
            instants += [to_instant(each) for each in dates if each]
    first, last = min(instants) // MINUTES_PER_DAY - 1, max(instants) // MINUTES_PER_DAY + 2
    return first * MINUTES_PER_DAY, (last + (last - first) // 14) * MINUTES_PER_DAY


def add_timeline(printout: Printout) -> None:
    request = printout.request
    body = Page(_TITLE, request.paper, landscape=True).body
    chart = body.adjusted(_NAME_WIDTH + 2 * _DATE_WIDTH, _HEADER_HEIGHT, 0, -_LEGEND_HEIGHT)
    bands = list(_bands(printout, chart.height()))
    if not any(isinstance(band.row, Element) for band in bands):
        Flow(printout, _TITLE, landscape=True).paragraph("There is no task to show.", 13)
        return
    first, last = _span(printout, bands)
    scales = [TimeScale.fitting(first, last, chart.width(), chart.left())]
    if request.tiled and scales[0].day_width < _TILED_DAY_WIDTH:
        step = max(int(chart.width() / _TILED_DAY_WIDTH) * MINUTES_PER_DAY, (last - first) // 40)
        scales = [
            TimeScale.fitting(start, start + step, chart.width(), chart.left()) for start in range(first, last, step)
        ]
    groups: list[list[_Band]] = []
    for band in bands:
        if not groups or band.top + band.height - groups[-1][0].top > chart.height():
            groups.append([])
        groups[-1].append(band)
    middles = {band.row.id: band.top + band.height / 2 for band in bands}
    for number, group in enumerate(groups):
        request.progress(number / len(groups), _TITLE)
        for scale in scales:
            page = printout.new_page(_TITLE, landscape=True)
            page.paints.append(partial(_paint_chart, printout, group, middles, scale, chart))
            page.paints.append(
                partial(
                    paint_legend,
                    box=QRectF(body.left(), chart.bottom() + 8, body.width(), _LEGEND_HEIGHT),
                    style=_STYLE,
                )
            )
            _write_names(printout, group, body, chart)


def _write_names(printout: Printout, group: list[_Band], body: QRectF, chart: QRectF) -> None:
    times, columns = (
        timetable(printout.request.project),
        (body.left(), body.left() + _NAME_WIDTH, body.left() + _NAME_WIDTH + _DATE_WIDTH),
    )
    for x, title in zip(columns, ("Task", "Start", "Finish"), strict=True):
        printout.write([title], x, chart.top() - 17, _FONT_SIZE, True)
    printout.rule(QLineF(body.left(), chart.top(), chart.left(), chart.top()))
    for band in group:
        timing, top = times[band.row.id], chart.top() + band.top - group[0].top
        y = top + (band.height - len(band.lines) * _FONT_SIZE * LINE_HEIGHT) / 2
        printout.write(band.lines, columns[0] + band.indent, y, _FONT_SIZE, timing.is_summary)
        for x, at in zip(columns[1:], (timing.start, timing.last_minute), strict=True):
            printout.write([f"{at.day} {at:%b %Y}"], x, top + band.height / 2 - 6, 9, colour=GREY)
        printout.rule(QLineF(body.left(), top + band.height, body.right(), top + band.height), 0.3)


def _paint_chart(
    printout: Printout,
    group: list[_Band],
    middles: dict[str, float],
    scale: TimeScale,
    chart: QRectF,
    painter: QPainter,
) -> None:
    project, shift = printout.request.project, chart.top() - group[0].top
    box = QRectF(chart.left(), chart.top(), chart.width(), group[-1].top + group[-1].height - group[0].top)
    paint_header(
        painter, scale, QRectF(chart.left(), chart.top() - _HEADER_HEIGHT, chart.width(), _HEADER_HEIGHT), LIGHT, 9
    )
    painter.setClipRect(box)
    paint_calendar(painter, scale, box, LIGHT, work_time(calendar_of(project, printout.request.rows[0])))
    GanttPainter(painter, project, scale, _STYLE).paint(
        [band.row for band in group], lambda row_id: middles[row_id] + shift if row_id in middles else None
    )
