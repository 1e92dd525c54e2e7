"""Painting tasks as bars, with their links, constraints, float and baselines."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from fmdesk.drawing.scheduling.timescale import TimeScale
from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import Theme, pen, translucent
from fmdesk.model.naming import counted
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import Constraint, Element, LinkKind, Task
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.planning.moves.schedule_rules import percent_complete
from fmdesk.planning.moves.summary import move_count
from fmdesk.planning.problems.dates import constraint_missed, deadline_missed
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import ELAPSED, WorkTime, to_instant


class _Mark(NamedTuple):
    """The symbol for a kind of constraint."""

    corners: tuple[tuple[float, float], ...]  # They are in pixels from the constraint's date.
    filled: bool = False
    at_day_end: bool = False  # Whether a date with no time is marked at the end of that day.


# A bracket opens towards the side that the task must keep to. Pins are filled; marks on the finish are square.
_MARKS = {
    Constraint.NOT_START_BEFORE: _Mark(((3, -8), (-1, -8), (-1, 8), (3, 8))),
    Constraint.MAY_START_AFTER: _Mark(((-6, -6), (-1, 0), (-6, 6)), at_day_end=True),
    Constraint.MUST_START_ON: _Mark(((-7, -6), (0, 0), (-7, 6)), filled=True),
    Constraint.MUST_FINISH_ON: _Mark(((7, -6), (0, 0), (7, 6)), filled=True, at_day_end=True),
    Constraint.MUST_START_BEFORE: _Mark(((5, -6), (0, 0), (5, 6))),
    Constraint.MUST_FINISH_BEFORE: _Mark(((-4, -8), (0, -8), (0, 8), (-4, 8))),
    Constraint.MUST_MOVE_OUT_BY: _Mark(
        ((-2, -9), (2, -9), (2, 0), (5.5, 0), (0, 7), (-5.5, 0), (-2, 0)), filled=True, at_day_end=True
    ),
    Constraint.NOT_FINISH_BEFORE: _Mark(((0, -8), (0, 8), (0, 0), (7, 0), (4, -3), (7, 0), (4, 3)), at_day_end=True),
    Constraint.AS_LATE_AS_POSSIBLE: _Mark(
        ((2, -5), (6, 0), (2, 5), (6, 0), (10, 0), (10, -5), (10, 5)), at_day_end=True
    ),
}
_MILESTONE_RADIUS = 6


def _overhang(timing: Timing) -> int:
    """Return how far a row's shape reaches beyond its dates, which only a milestone's diamond does."""
    return _MILESTONE_RADIUS if timing.is_milestone else 0


def paint_mark(painter: QPainter, constraint: Constraint, x: float, y: float, colour: QColor) -> None:
    corners, filled, _ = _MARKS[constraint]
    points = QPolygonF([QPointF(x + dx, y + dy) for dx, dy in corners])
    painter.setPen(Qt.PenStyle.NoPen if filled else pen(colour, 1.7))
    painter.setBrush(colour)
    if filled:
        painter.drawPolygon(points)
    else:
        painter.drawPolyline(points)


@dataclass(frozen=True)
class GanttStyle:
    """The theme and font size of a Gantt chart, and which of its optional parts are shown."""

    theme: Theme
    critical: bool = True
    floats: bool = True
    baseline: bool = True
    size: int = 11


def bar_span(scale: TimeScale, timing: Timing) -> tuple[float, float]:
    """Return the x of a bar's two ends.

    When zoomed out, a bar fills its days, so that a short task can still be dragged.
    """
    left, right = _span(scale, timing.time, timing.start_at, timing.finish_at)
    return left, left if timing.is_milestone else right


def _span(scale: TimeScale, time: WorkTime, start: int, finish: int) -> tuple[float, float]:
    if scale.day_width < 130:
        work, is_instant = time.work, start == finish
        midnight, next_midnight = start - start % MINUTES_PER_DAY, finish - finish % -MINUTES_PER_DAY
        closes_day = work[next_midnight] == work[finish]
        start = (
            midnight if work[midnight] == work[start] else next_midnight if start == finish and closes_day else start
        )
        finish = start if is_instant else next_midnight if closes_day else finish
    left = scale.x(start)
    return left, max(scale.x(finish), left + 3)


def link_route(
    scale: TimeScale, before: Timing, after: Timing, kind: LinkKind, top: float, bottom: float
) -> tuple[list[tuple[float, float]], QPointF]:
    """Return the corners of a link's line between bars at two heights, and the heading of its arrow."""
    from_finish = kind in (LinkKind.FINISH_START, LinkKind.FINISH_FINISH)
    to_start = kind in (LinkKind.FINISH_START, LinkKind.START_START)
    before_left, before_right = bar_span(scale, before)
    after_left, after_right = bar_span(scale, after)
    # The link leaves and arrives heading right (1) or left (-1).
    out, into = (1 if from_finish else -1), (1 if to_start else -1)
    start = (before_right if from_finish else before_left) + out * _overhang(before)
    end = (after_left if to_start else after_right) - into * _overhang(after)
    down = 1 if bottom > top else -1
    if out == into == 1 and end >= start - 7:  # The usual case drops on the successor from above.
        x = max(end + (6 if after.is_milestone else 4), start + 1)
        corners, heading = [(start, top), (x, top), (x, bottom - down * 7)], QPointF(0, down)
    else:
        near, far, lane = start + out * 7, end - into * 10, bottom - down * 11
        corners, heading = (
            [(start, top), (near, top), (near, lane), (far, lane), (far, bottom), (end, bottom)],
            QPointF(into, 0),
        )
    return corners, heading


class GanttPainter:
    """Paints rows of the timeline as bars, with the links between them."""

    def __init__(self, painter: QPainter, project: Project, scale: TimeScale, style: GanttStyle) -> None:
        self._painter, self._project, self._scale, self._style = painter, project, scale, style
        self._left_edge = painter.clipBoundingRect().left()
        self._times = timetable(project)

    def paint(
        self, rows: Sequence[Row], middle_of: Callable[[str], float | None], marked: Collection[str] = ()
    ) -> None:
        """Paint rows. `middle_of` gives the y of any row, even one out of view, or None for one that is not listed."""
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        shown = {row.id for row in rows}
        for row in rows:
            timing = self._times[row.id]
            for before, link in timing.predecessors:
                self._link(before, timing, link.kind, middle_of)
            for after, link in timing.successors:
                if after.id not in shown:
                    self._link(timing, after, link.kind, middle_of)
        for row in rows:
            self._row(row, middle_of(row.id) or 0, row.id in marked)

    def _link(self, before: Timing, after: Timing, kind: LinkKind, middle_of: Callable[[str], float | None]) -> None:
        top, bottom = middle_of(before.id), middle_of(after.id)
        if top is None or bottom is None:
            return
        top, bottom = (min(max(each, -2000), 20_000) for each in (top, bottom))
        corners, heading = link_route(self._scale, before, after, kind, top, bottom)
        theme, points = self._style.theme, [QPointF(*each) for each in corners]
        driving = self._style.critical and before.critical and after.critical and after.driver is before
        colour = theme.caution if driving else theme.muted
        self._painter.setPen(pen(colour))
        self._painter.drawPolyline(points)
        side, tip = QPointF(heading.y(), heading.x()) * 3, points[-1]
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        self._painter.drawPolygon(QPolygonF([tip, tip - heading * 5 + side, tip - heading * 5 - side]))

    def _row(self, row: Row, y: float, marked: bool) -> None:
        painter, style, scale, theme = self._painter, self._style, self._scale, self._style.theme
        timing, element = self._times[row.id], row if isinstance(row, Element) else None
        left, right = bar_span(scale, timing)
        moves = move_count(self._project, element) if element else 0
        end = right + _overhang(timing)
        if style.baseline and element and element.baseline_start and element.baseline_finish:
            first, last = _span(scale, timing.time, *map(to_instant, (element.baseline_start, element.baseline_finish)))
            painter.fillRect(QRectF(first, y + 7, last - first, 3.5), translucent(theme.muted, 120))
        if (
            style.floats
            and timing.total_float > 0
            and not timing.is_summary
            and (late := scale.x(timing.late_finish_at)) > end + 2
        ):
            painter.setPen(pen(theme.linework, 1, dashed=True))
            painter.drawLines([QLineF(end, y + 5, late, y + 5), QLineF(late, y + 2, late, y + 8)])
        paint_bar(
            painter,
            timing,
            left,
            right,
            y,
            theme.accent if moves else theme.bar,
            style,
            percent_complete(self._project, element) if element else 0,
        )
        if marked:
            painter.setPen(pen(theme.good, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            margin = 8 if timing.is_milestone else 3
            painter.drawRoundedRect(QRectF(left - margin, y - 9, right - left + 2 * margin, 18), 4, 4)
        if element:
            marks = self._constraints(self._project.get(Task, element.task_id), timing, y, left, right)
            if moves:
                # The count goes before the bar, because links leave from the other end.
                text = counted(moves, "move")
                width = width_of(text, style.size)
                x = left - 12 - width
                for mark in sorted(marks, reverse=True):
                    x = mark - 12 - width if x - 10 < mark < x + width + 8 else x
                if x < self._left_edge < right:
                    x = end + 14
                painter.setPen(theme.text)
                draw_text(painter, text, x, y - style.size * 0.75, style.size)

    def _constraints(self, task: Task, timing: Timing, y: float, left: float, right: float) -> list[float]:
        """Paint the marks of a task's constraint and deadline, and return the x of each."""
        theme, places = self._style.theme, []
        if task.constraint is Constraint.AS_LATE_AS_POSSIBLE:
            paint_mark(self._painter, task.constraint, right, y, theme.text)
        for constraint, when, missed in (
            (task.constraint, task.constraint_time, constraint_missed(task, timing)),
            (Constraint.MUST_MOVE_OUT_BY, task.deadline, deadline_missed(task, timing)),
        ):
            if when and constraint in _MARKS:
                instant = to_instant(when)
                if _MARKS[constraint].at_day_end and not isinstance(when, datetime):
                    instant += MINUTES_PER_DAY
                places.append(x := self._scale.x(instant))
                paint_mark(self._painter, constraint, x, y, theme.bad if missed else theme.text)
        return places


def paint_bar(
    painter: QPainter,
    timing: Timing,
    left: float,
    right: float,
    y: float,
    colour: QColor,
    style: GanttStyle,
    completion: int = 0,
) -> None:
    theme = style.theme
    critical = style.critical and timing.critical and not timing.is_summary
    painter.setPen(pen(theme.caution, 2) if critical else Qt.PenStyle.NoPen)
    if timing.is_summary:
        tooth = min(5, (right - left) / 2)
        corners = ((left, -5), (right, -5), (right, 5), (right - tooth, 0), (left + tooth, 0), (left, 5))
        painter.setBrush(theme.wall)
        painter.drawPolygon(QPolygonF([QPointF(x, y + dy) for x, dy in corners]))
    elif timing.is_milestone:
        painter.setBrush(theme.wall)
        painter.drawPolygon(QPolygonF([QPointF(left + dx, y + dy) for dx, dy in ((0, -6), (6, 0), (0, 6), (-6, 0))]))
    else:
        painter.setBrush(colour)
        painter.drawRoundedRect(QRectF(left, y - 6, right - left, 12), 2.5, 2.5)
        if completion:
            painter.fillRect(QRectF(left + 1, y - 1.5, (right - left - 2) * completion / 100, 3), theme.paper)


def paint_legend(painter: QPainter, box: QRectF, style: GanttStyle) -> None:
    """Paint the key to the bars and marks, on as many lines as it needs."""

    theme, x, y = style.theme, box.left(), box.top() + 10
    samples: dict[str, dict[str, object]] = {
        "Move": {"duration": 1},
        "Activity": {"duration": 1},
        "Critical": {"duration": 1, "critical": True},
        "Summary": {"is_summary": True},
        "Milestone": {},
    }
    for name in (*samples, "Float", "Baseline", *_MARKS):
        text = "must move out by, or deadline" if name is Constraint.MUST_MOVE_OUT_BY else name
        text = text.capitalize()
        if x + 26 + width_of(text, style.size) > box.right():
            x, y = box.left(), y + 20
        if isinstance(name, Constraint):
            paint_mark(painter, name, x + 10, y, theme.text)
        elif name in samples:
            timing = Timing("", ELAPSED)
            vars(timing).update(samples[name])
            paint_bar(
                painter,
                timing,
                x + 10 if timing.is_milestone else x,
                x + 20,
                y,
                theme.accent if name == "Move" else theme.bar,
                style,
            )
        else:
            painter.setPen(
                pen(theme.linework, 1, dashed=True) if name == "Float" else pen(translucent(theme.muted, 120), 3.5)
            )
            painter.drawLine(QLineF(x, y, x + 20, y))
        painter.setPen(theme.text)
        draw_text(painter, text, x + 26, y - style.size * 0.625, style.size)
        x += 42 + width_of(text, style.size)
