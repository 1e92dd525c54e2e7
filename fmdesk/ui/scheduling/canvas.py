"""The bars beside the task table, and the date cursor that every pane follows."""

import math
from datetime import timedelta
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from fmdesk.drawing.scheduling.gantt import GanttPainter, GanttStyle, bar_span, link_route
from fmdesk.drawing.scheduling.timescale import (
    GREATEST_DAY_WIDTH,
    HEADER_HEIGHT,
    LEAST_DAY_WIDTH,
    TimeScale,
    paint_calendar,
    paint_header,
)
from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import pen, translucent
from fmdesk.model.naming import label
from fmdesk.model.plans.geometry import nearest_on
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE, MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import Element, Link, Task
from fmdesk.model.scheduling.task_tree import Row, find_row
from fmdesk.planning.moves.schedule_rules import is_wave
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import calendar_of, end_of_day, to_datetime, to_instant, work_time
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.moves.sending import join
from fmdesk.ui.scheduling.details import open_link, open_task
from fmdesk.ui.scheduling.gestures import HOURLY_FROM, BarDrag, Part
from fmdesk.ui.shell.focus import mark_work_area, paint_focus
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, subjects_among
from fmdesk.ui.widgets.formatting import show_date, tooltip
from fmdesk.ui.widgets.style import selection_colour

_FIRST, _LAST = to_instant(EARLIEST_DATE), to_instant(LATEST_DATE)
_GRIP_PIXELS = 4


class GanttCanvas(QWidget):
    """The Gantt chart on screen, whose bars and date cursor can be dragged."""

    scaled = Signal()

    def __init__(self, table: RecordView) -> None:
        super().__init__()
        self._table, self.workspace = table, table.workspace
        self.scale = self._fitted = TimeScale(to_instant(self.workspace.cursor.date()) - 3 * MINUTES_PER_DAY, 24)
        self.marked: set[str] = set()
        self._drag: BarDrag | None = None
        self._pan: tuple[float, TimeScale] | None = None
        self._sliding = False
        self._chart: tuple[object, QPixmap] | None = None
        self.setMouseTracking(True)
        self.setAcceptDrops(True)
        mark_work_area(self)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Timeline")
        self.setMinimumWidth(160)
        table.verticalScrollBar().valueChanged.connect(lambda: self.update())
        table.records.modelReset.connect(self.redraw)

    def redraw(self) -> None:
        self._chart = None
        self.update()

    def set_scale(self, scale: TimeScale) -> None:
        self.scale = TimeScale(min(max(scale.origin, _FIRST), _LAST), scale.day_width)
        self.scaled.emit()
        self.update()

    def span(self) -> tuple[int, int]:
        """Return the first and last instant of the schedules in view, with today if that is near them."""
        times, today = timetable(self.workspace.project), to_instant(self.workspace.clock().date())
        instants = [
            at for each in self.workspace.shown_schedules for at in (times[each.id].start_at, times[each.id].finish_at)
        ] or [today]
        if min(abs(each - today) for each in instants) < 90 * MINUTES_PER_DAY:
            instants.append(today)
        first, last = min(instants), max(*instants, min(instants) + 14 * MINUTES_PER_DAY)
        return first - (last - first) // 12, last + (last - first) // 8

    def fit(self, *, only_if_untouched: bool = False) -> None:
        if self.scale == self._fitted or not only_if_untouched:
            self.set_scale(TimeScale.fitting(*self.span(), self.width()))
            self._fitted = self.scale

    def zoom(self, factor: float, x: float | None = None) -> None:
        x = min(max(self.scale.x(to_instant(self.workspace.cursor)), 0), self.width()) if x is None else x
        day_width = min(max(self.scale.day_width * factor, LEAST_DAY_WIDTH), GREATEST_DAY_WIDTH)
        self.set_scale(TimeScale(self.scale.instant(x) - x * MINUTES_PER_DAY / day_width, day_width))

    def bring_into_view(self, instant: int) -> None:
        if not 0 <= self.scale.x(instant) <= self.width():
            self.set_scale(
                TimeScale(instant - self.width() / 3 * MINUTES_PER_DAY / self.scale.day_width, self.scale.day_width)
            )

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit(only_if_untouched=True)

    def middle_of(self, row_id: str) -> float | None:
        number, height = self._table.records.row_of(row_id), self._table.verticalHeader().defaultSectionSize()
        return None if number is None else HEADER_HEIGHT + (number + 0.5) * height - self._table.verticalOffset()

    def row_at(self, y: float) -> Row | None:
        number = self._table.rowAt(int(y) - HEADER_HEIGHT) if y >= HEADER_HEIGHT else -1
        return find_row(self.workspace.project, self._table.records.id_at(number))

    def _part_at(self, row: Row | None, x: float) -> Part | None:
        if row is None:
            return None
        dates = timetable(self.workspace.project)[row.id]
        left, right = bar_span(self.scale, dates)
        reach = _GRIP_PIXELS + (3 if dates.is_milestone else 0)
        if not left - reach <= x <= right + reach:
            return None
        inset = min(_GRIP_PIXELS, (right - left) / 4)
        # A wave is far more often postponed than lengthened, so a short one has no ends to catch by mistake.
        is_short = right - left < 6 * _GRIP_PIXELS
        is_short_wave = is_short and isinstance(row, Element) and is_wave(self.workspace.project, row)
        if dates.is_summary or dates.is_milestone or is_short_wave or left + inset <= x <= right - inset:
            return Part.BODY
        return Part.START if x < left + inset else Part.FINISH

    def _paint_chart(self, painter: QPainter) -> None:
        workspace, theme, options = self.workspace, self.workspace.theme, self.workspace.options
        body, height = (
            QRectF(self.rect()).adjusted(0, HEADER_HEIGHT, 0, 0),
            self._table.verticalHeader().defaultSectionSize(),
        )
        painter.fillRect(self.rect(), theme.paper)
        paint_header(painter, self.scale, QRectF(0, 0, self.width(), HEADER_HEIGHT), theme)
        painter.setClipRect(body)
        paint_calendar(painter, self.scale, body, theme, work_time(calendar_of(workspace.project, workspace.schedule)))
        first = self._table.verticalOffset() // height
        rows = [
            row
            for each in self._table.records.ids[first : first + int(body.height() // height) + 2]
            if (row := find_row(workspace.project, each))
        ]
        chosen = set(workspace.selection)
        for row in rows:
            if row.id in chosen or row.id == workspace.task_id:
                painter.fillRect(
                    QRectF(0, (self.middle_of(row.id) or 0) - height / 2, self.width(), height),
                    translucent(selection_colour(theme), 150),
                )
        style = GanttStyle(
            theme, options.get("critical-path", True), options.get("float", True), options.get("baseline", True)
        )
        GanttPainter(painter, workspace.project, self.scale, style).paint(rows, self.middle_of, self.marked)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        workspace, theme, ratio = self.workspace, self.workspace.theme, self.devicePixelRatioF()
        # The chart is cached as a picture, so that sliding the date redraws only the cursor.
        key = (self.scale, self.size(), ratio, self._table.verticalOffset(), workspace.task_id)
        if self._chart is None or self._chart[0] != key:
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            with QPainter(picture) as painter:
                self._paint_chart(painter)
            self._chart = key, picture
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._chart[1])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            today = self.scale.x(to_instant(workspace.clock()))
            painter.setPen(pen(theme.bad, 1, dashed=True))
            painter.drawLine(QLineF(today, HEADER_HEIGHT, today, self.height()))
            self._paint_cursor(painter)
            if self._drag and self._drag.pointer != self._drag.origin:
                self._paint_drag(painter, self._drag)
            paint_focus(painter, self, theme)

    def _tag_box(self, text: str, x: float, top: float) -> QRectF:
        width = width_of(text, 11, True) + 12
        return QRectF(min(max(x - width / 2, 0), self.width() - width), top, width, 18)

    def _paint_tag(self, painter: QPainter, text: str, x: float, top: float, colour: QColor) -> None:
        box = self._tag_box(text, x, top)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(self.workspace.theme.paper)
        draw_text(painter, text, box.left() + 6, top + 2, 11, True)

    def _paint_cursor(self, painter: QPainter) -> None:
        workspace = self.workspace
        cursor, colour = workspace.cursor, workspace.theme.linework if workspace.recording else workspace.theme.accent
        if 0 <= (x := self.scale.x(to_instant(cursor))) <= self.width():
            painter.setPen(pen(colour, 2))
            painter.drawLine(QLineF(x, HEADER_HEIGHT, x, self.height()))
            # The tag stands in the row of months, where it hides no day's number.
            text, header = (
                show_date(cursor.date() if cursor == end_of_day(cursor) else cursor),
                QRectF(0, 0, self.width(), HEADER_HEIGHT),
            )
            paint_header(painter, self.scale, header, workspace.theme, tag=self._tag_box(text, x, 1))
            self._paint_tag(painter, text, x, 1, colour)

    def _paint_drag(self, painter: QPainter, drag: BarDrag) -> None:
        theme = self.workspace.theme
        painter.setPen(pen(theme.accent, 1.5, dashed=True))
        painter.setBrush(translucent(theme.accent, 50))
        if drag.target:
            painter.drawLine(QLineF(drag.origin, drag.pointer))
        else:
            for row in {drag.row, *drag.tasks}:
                left, right = bar_span(self.scale, timetable(drag.project)[row.id])
                step = drag.minutes_of(row) * self.scale.day_width / MINUTES_PER_DAY
                if drag.part is not Part.FINISH:
                    left += step
                if drag.part is not Part.START:
                    right += step
                painter.drawRect(QRectF(left, (self.middle_of(row.id) or 0) - 7, max(right - left, 4), 14))
        self._paint_tag(painter, drag.caption(), drag.pointer.x(), max(0, drag.pointer.y() - 32), theme.text)

    def slide_to(self, x: float) -> None:
        instant = min(max(self.scale.instant(x), _FIRST), _LAST)
        if self.scale.day_width >= HOURLY_FROM:
            self.workspace.set_cursor(to_datetime(round(instant / 15) * 15))
        else:
            self.workspace.set_cursor(end_of_day(to_datetime(instant)))

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, workspace = event.position(), self.workspace
        row = self.row_at(at.y())
        part, left = self._part_at(row, at.x()), event.button() == Qt.MouseButton.LeftButton
        if left and (
            at.y() < HEADER_HEIGHT
            or (not part and abs(at.x() - self.scale.x(to_instant(workspace.cursor))) <= _GRIP_PIXELS)
        ):
            self._sliding = True
            self.slide_to(at.x())
        elif row and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            workspace.select(
                [each for each in workspace.selection if each != row.id]
                + ([row.id] if row.id not in workspace.selection else [])
            )
        elif row and part and left:
            chosen = workspace.selected(Element) if row.id in workspace.selection else []
            others = [each for each in chosen if each.id != row.id]
            self._drag = BarDrag(
                workspace.project, self.scale, row, Part.BODY if others else part, at, at, others=others
            )
            if not others:
                workspace.select([row.id])
        elif event.button() == Qt.MouseButton.RightButton:
            if row and row.id not in workspace.selection:
                workspace.select([row.id])
        else:
            self._pan = at.x(), self.scale

    def link_at(self, at: QPointF) -> Link | None:
        """Return the link whose line passes nearest to a point, if one is within reach."""
        project, times, near = self.workspace.project, timetable(self.workspace.project), {}
        for link in project.all(Link) if at.y() >= HEADER_HEIGHT else ():
            before, after = times[link.predecessor_id], times[link.successor_id]
            top, bottom = self.middle_of(before.id), self.middle_of(after.id)
            if top is not None and bottom is not None and min(top, bottom) - 9 <= at.y() <= max(top, bottom) + 9:
                corners, _ = link_route(self.scale, before, after, link.kind, top, bottom)
                spot = at.x(), at.y()
                near[link] = min(math.dist(nearest_on(a, b, spot), spot) for a, b in pairwise(corners) if a != b)
        return min((each for each in near if near[each] <= _GRIP_PIXELS), key=near.__getitem__, default=None)

    @contained
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        at, workspace = event.position(), self.workspace
        row = self.row_at(at.y())
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            self.mousePressEvent(event)
        elif row and self._part_at(row, at.x()):
            guarded(workspace, partial(open_task, workspace, row))
        elif link := self.link_at(at):
            guarded(workspace, partial(open_link, workspace, link))
        else:
            self.mousePressEvent(event)

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        row = self.row_at(at.y())
        if self._sliding:
            self.slide_to(at.x())
        elif drag := self._drag:
            drag.pointer, drag.target_part = at, self._part_at(row, at.x())
            drag.target = row if row and row.id != drag.row.id and abs(at.y() - drag.origin.y()) > 16 else None
            self.update()
        elif self._pan:
            start_x, start_scale = self._pan
            self.set_scale(TimeScale(start_scale.instant(start_x - at.x()), self.scale.day_width))
        else:
            shapes = {None: Qt.CursorShape.ArrowCursor, Part.BODY: Qt.CursorShape.OpenHandCursor}
            self.setCursor(
                Qt.CursorShape.SplitHCursor
                if at.y() < HEADER_HEIGHT
                else shapes.get(self._part_at(row, at.x()), Qt.CursorShape.SizeHorCursor)
            )

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, pan = self._drag, self._pan
        self._drag, self._pan, self._sliding = None, None, False
        if drag:
            self._fitted = TimeScale(0, 1)  # This stops the chart from refitting after the edit.
            self._end_drag(drag)
        elif pan and abs(event.position().x() - pan[0]) < 3:
            if row := self.row_at(event.position().y()):
                self.workspace.select([row.id])
            else:
                self.workspace.release_task()
        self.update()

    def _end_drag(self, drag: BarDrag) -> None:
        workspace = self.workspace
        if dates := drag.postponed:
            from fmdesk.ui.moves.replanning import postpone

            self.update()
            guarded(workspace, partial(postpone, workspace, dates))
        else:
            is_changed = workspace.run(drag.change) is not None
            was_click_in_several = bool(drag.others) and not is_changed
            if not drag.target and (was_click_in_several or (is_changed and not drag.others)):
                workspace.select([drag.row.id])

    @contained
    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or event.position().y() < HEADER_HEIGHT:
            self.zoom(1.002 ** turn.y(), event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.set_scale(TimeScale(self.scale.instant(-(turn.x() or turn.y())), self.scale.day_width))
        else:
            QApplication.sendEvent(self._table.verticalScrollBar(), event)

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self._drag is None:
                self.workspace.release_task()
            self._drag = None
            self.update()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(rows := self.workspace.selected_rows) == 1:
            guarded(self.workspace, partial(open_task, self.workspace, rows[0]))
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            step = timedelta(hours=1) if self.scale.day_width >= HOURLY_FROM else timedelta(days=1)
            self.workspace.set_cursor(self.workspace.cursor + (step if event.key() == Qt.Key.Key_Right else -step))
        else:
            super().keyPressEvent(event)

    @contained
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            row, project = self.row_at(event.pos().y()), self.workspace.project
            lines = ["Drag here to slide the date. Scroll here to zoom."] if event.pos().y() < HEADER_HEIGHT else []
            if row:
                dates, task = (
                    timetable(project)[row.id],
                    project.get(Task, row.task_id) if isinstance(row, Element) else Task(),
                )
                lines = [label(project, row.id), f"{show_date(dates.start)} – {show_date(dates.finish)}"]
                lines += [
                    f"{text} {show_date(when)}"
                    for text, when in (
                        (task.constraint.capitalize(), task.constraint_time),
                        ("Deadline", task.deadline),
                    )
                    if when
                ]
            QToolTip.showText(event.globalPos(), tooltip("\n".join(lines)), self)
            return True
        return super().event(event)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(subjects_among(self.workspace.project, dragged_ids(event.mimeData()))))

    @contained
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        row = self.row_at(event.position().y())
        event.setAccepted(isinstance(row, Element))
        text = f"Add to “{label(self.workspace.project, row.id)}”" if isinstance(row, Element) else ""
        QToolTip.showText(self.mapToGlobal(event.position() + QPointF(0, 8)).toPoint(), tooltip(text), self)

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        QToolTip.hideText()
        if isinstance(row := self.row_at(event.position().y()), Element):
            event.accept()
            after_drop(
                self,
                partial(
                    join, self.workspace, subjects_among(self.workspace.project, dragged_ids(event.mimeData())), row
                ),
            )
