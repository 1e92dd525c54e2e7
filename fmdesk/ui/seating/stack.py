"""The stack plan: floors as bars, and departments as blocks to drag between them."""

from collections import defaultdict
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QToolTip, QWidget

from fmdesk.drawing.categories import NO_DEPARTMENT, colours_for
from fmdesk.drawing.text import draw_text, elided, width_of
from fmdesk.drawing.theme import pen, translucent
from fmdesk.edits.seating.stack_plan import shift_block
from fmdesk.model.naming import floor_label, label, natural_key
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.seating.stack import BlockKey, Stack, stack_of
from fmdesk.ui.commands import space_planning as commands
from fmdesk.ui.commands.command import guarded, tool_bar
from fmdesk.ui.shell.focus import mark_work_area
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import Pane, column, plain_label, row, shrinkable
from fmdesk.ui.workspace import Aspect, Update, Workspace

_ROW_HEIGHT, _GAP, _COUNTS_WIDTH, _TOP_MARGIN = 44, 5, 210, 8
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class _Drag(NamedTuple):
    origin: QPointF
    pointer: QPointF


class StackView(QWidget):
    """Paints the stack plan, and moves blocks between floors by mouse or keyboard."""

    def __init__(self, workspace: Workspace, scroller: QScrollArea) -> None:
        super().__init__()
        mark_work_area(self)
        self.setAccessibleName("Stack plan")
        self._workspace, self._scroller = workspace, scroller
        self.stack: Stack = workspace.wait_for(lambda: stack_of(workspace.project))
        self.floor_ids: list[str | None] = []
        self.boxes: dict[BlockKey, QRectF] = {}
        self.chosen: BlockKey | None = None
        self._drag: _Drag | None = None
        self._left, self._scale = 0.0, 1.0

    def reload(self) -> None:
        project = self._workspace.project
        self.stack = self._workspace.wait_for(lambda: stack_of(project))
        heads = self.stack.heads
        floors = ordered_floors(project)
        buildings = list(dict.fromkeys(each.building_id for each in floors))
        from_the_top = sorted(floors, key=lambda each: -buildings.index(each.building_id))[::-1]
        self.floor_ids = ([None] if heads[None] else []) + [
            e.id for e in from_the_top if heads[e.id] or self.stack.seats[e.id]
        ]
        self.setMinimumHeight(2 * _TOP_MARGIN + _ROW_HEIGHT * len(self.floor_ids))
        self._lay_out()

    def _floor_name(self, floor_id: str | None) -> str:
        return floor_label(self._workspace.project, floor_id) or "On no floor"

    def _name(self, key: BlockKey) -> str:
        _, department_id = key
        return label(self._workspace.project, department_id) or NO_DEPARTMENT

    def _lay_out(self) -> None:
        heads, seats, on_floor = self.stack.heads, self.stack.seats, defaultdict(list)
        self._left = 24 + min(
            200, max((width_of(self._floor_name(each), 12, True) for each in self.floor_ids), default=0)
        )
        longest = max([1, *(max(heads[each], seats[each]) for each in self.floor_ids)])
        self._scale, self.boxes = max(50, self.width() - self._left - _COUNTS_WIDTH) / longest, {}
        for key in sorted(self.stack.blocks, key=lambda each: natural_key(self._name(each))):
            on_floor[key[0]].append(key)
        for floor_id in self.floor_ids:
            bar = self.bar_of(floor_id)
            x = bar.left()
            for key in on_floor[floor_id]:
                self.boxes[key] = QRectF(x, bar.top(), self._scale * len(self.stack.blocks[key]), bar.height())
                x = self.boxes[key].right()
        self.update()

    def bar_of(self, floor_id: str | None) -> QRectF:
        top = _TOP_MARGIN + _ROW_HEIGHT * self.floor_ids.index(floor_id) + _GAP
        return QRectF(self._left, top, self._scale * self.stack.seats[floor_id], _ROW_HEIGHT - 2 * _GAP)

    def _block_at(self, at: QPointF) -> BlockKey | None:
        return next((key for key, box in self.boxes.items() if box.contains(at)), None)

    def _target(self) -> str | None:
        """Return the floor that the dragged block is over, unless that is its own."""
        number = int((self._drag.pointer.y() - _TOP_MARGIN) // _ROW_HEIGHT) if self._drag else -1
        floor_id = self.floor_ids[number] if 0 <= number < len(self.floor_ids) else None
        return floor_id if self.chosen and floor_id != self.chosen[0] else None

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme, target = self._workspace.theme, self._target()
        colours = colours_for(self._workspace.project, map(self._name, self.boxes))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(event.rect(), theme.paper)
            if not self.floor_ids:
                painter.setPen(theme.muted)
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, "No seats yet. Import floors and people first."
                )
            first = max(0, (event.rect().top() - _TOP_MARGIN) // _ROW_HEIGHT)
            seen = self.floor_ids[first : event.rect().bottom() // _ROW_HEIGHT + 1]
            people: dict[str | None, list[str]] = defaultdict(list)
            for key, members in self.stack.blocks.items():
                if (floor_id := target if target and key == self.chosen else key[0]) in seen:
                    people[floor_id] += (each.person_id for each in members)
            for floor_id in seen:
                self._paint_floor(painter, floor_id, people[floor_id], is_target=bool(target) and floor_id == target)
            for key, box in self.boxes.items():
                if key[0] in seen:
                    self._paint_block(painter, key, box, colours[self._name(key)])
            for bar in (self.bar_of(each) for each in seen if each):
                painter.setPen(pen(theme.text, 2))  # This marks the floor's capacity, with a gap for a label.
                for y in (bar.top() - 4, bar.bottom() - 8):
                    painter.drawLine(QLineF(bar.right(), y, bar.right(), y + 12))
            if self._drag and self.chosen and self._drag.origin != self._drag.pointer:
                painter.setOpacity(0.85)
                box = self.boxes[self.chosen].translated(self._drag.pointer - self._drag.origin)
                self._paint_block(painter, self.chosen, box, colours[self._name(self.chosen)])

    def _paint_floor(self, painter: QPainter, floor_id: str | None, people: list[str], *, is_target: bool) -> None:
        theme, bar, seats = self._workspace.theme, self.bar_of(floor_id), self.stack.seats[floor_id]
        heads, needed = len(people), weekday_demand(self._workspace.project).peak(people)
        is_over, top = bool(floor_id) and needed > seats, bar.center().y() - 8
        if is_target:
            painter.fillRect(
                QRectF(0, bar.top() - _GAP, self.width(), _ROW_HEIGHT),
                translucent(theme.bad if is_over else theme.good, 40),
            )
        painter.fillRect(bar, theme.tint(theme.muted, 0.14))
        painter.setPen(theme.text)
        draw_text(painter, elided(self._floor_name(floor_id), self._left - 20, 12, True), 12, top, 12, True)
        painter.setPen(theme.bad if is_over else theme.muted)
        count = self.stack.counts[floor_id]
        text = f"{heads} of {count.capacity}" if floor_id else str(heads)
        text += f", {count.reserved} reserved" if floor_id and count.reserved else ""
        text += f", {needed - seats} over" if is_over else ""
        text += f", {needed} in at once" if floor_id and needed < heads and not is_over else ""
        draw_text(painter, text, self.width() - _COUNTS_WIDTH + 10, top, 12, is_over)

    def _paint_block(self, painter: QPainter, key: BlockKey, box: QRectF, colour: str) -> None:
        theme, members = self._workspace.theme, self.stack.blocks[key]
        painter.setPen(pen(theme.accent, 2.5) if key == self.chosen else pen(theme.paper, 1.5))
        painter.setBrush(theme.tint(colour, 0.8))
        painter.drawRoundedRect(box.adjusted(0.5, 0, -0.5, 0), 4, 4)
        arriving = sum(each.floor_id != key[0] for each in members)
        count = f"{len(members)} (+{arriving})" if arriving else str(len(members))
        room = box.width() - 18 - width_of(count, 12, True)
        painter.setPen(theme.text)
        if room > -16:
            draw_text(painter, count, box.right() - min(7, (room + 18) / 2), box.center().y() - 8, 12, True, 1)
        if room > 20:
            draw_text(painter, elided(self._name(key), room, 12), box.left() + 7, box.center().y() - 8, 12)

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen = self._block_at(event.position())
        if self.chosen and event.button() == Qt.MouseButton.LeftButton:
            self._drag = _Drag(event.position(), event.position())
        self.update()

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag = _Drag(self._drag.origin, event.position())
            self._scroller.ensureVisible(0, int(event.position().y()), 0, _ROW_HEIGHT // 2)
            self.update()

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        workspace, target, key = self._workspace, self._target(), self.chosen
        self._drag = None
        self.update()
        if target and key:
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.ask(target)
            else:
                people = sum(each.can_move for each in self.stack.blocks[key]) or 1
                floor_id, department_id = key
                workspace.run(lambda: shift_block(workspace.project, department_id, floor_id, target, people))

    def ask(self, to_id: str | None = None) -> None:
        guarded(self._workspace, lambda: commands.ask_to_move_block(self._workspace, self.chosen, to_id))

    @contained
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.chosen:
            self.ask()

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = list(self.boxes)
        if event.key() == Qt.Key.Key_Escape:
            self._drag = None
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.ask()
        elif keys and (step := _STEPS.get(event.key())):
            self.chosen = keys[(keys.index(self.chosen) + step) % len(keys) if self.chosen in keys else 0]
            self._scroller.ensureVisible(0, int(self.boxes[self.chosen].center().y()), 0, _ROW_HEIGHT)
        else:
            super().keyPressEvent(event)
        self.update()

    @contained
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            key = self._block_at(QPointF(event.pos()))
            text = f"{self._name(key)}: {len(self.stack.blocks[key])}" if key else ""
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)


class StackPage(Pane):
    """The page of the stack plan, with its buttons."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.view = StackView(workspace, scroller)
        scroller.setWidget(self.view)
        hint = plain_label("After the live plan. Drag a block to a floor; hold Shift to split it.", "muted")
        tools = tool_bar(workspace, (commands.shift, commands.reset, commands.seat_the_stack), text=True)
        self.setLayout(column(top := row(shrinkable(hint), tools, grow=hint), scroller, grow=scroller))
        top.setContentsMargins(10, 4, 4, 4)

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.RECORDS | Aspect.LOOK):
            self.view.reload()
            if self.view.chosen not in self.view.boxes:
                self.view.chosen = None
