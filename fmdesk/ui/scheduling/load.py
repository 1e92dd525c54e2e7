"""The load chart under the Gantt chart, on the same time scale."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QWidget

from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import pen
from fmdesk.planning.scheduling.load import Load, loads
from fmdesk.ui.commands import sequencing
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.scheduling.canvas import GanttCanvas
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import as_widget, named, plain_label, row, shrinkable
from fmdesk.ui.workspace import Aspect, Update

_HEIGHT, _HEADROOM, _TALL_TIMELINE = 44, 6, 260


class LoadChart(QWidget):
    """A chart of one resource's load over time.

    Its `heading` widget goes under the task table. In a short timeline, both show only while a resource is overloaded.
    """

    def __init__(self, canvas: GanttCanvas) -> None:
        super().__init__()
        self._canvas, self._workspace = canvas, canvas.workspace
        self._loads: list[Load] = []
        self._picked: str | None = None
        self._is_timeline_tall = False
        self.chooser, self.figures = named(QComboBox(), "Resource"), plain_label(look="muted")
        self.chooser.setFixedWidth(150)
        self.chooser.activated.connect(self._pick)
        level = tool_bar(self._workspace, (sequencing.level,), text=True)
        self.heading = as_widget(row(self.chooser, shrinkable(self.figures), level, grow=self.figures, margin=6))
        for widget in (self, self.heading):
            widget.setFixedHeight(_HEIGHT)
        self.setAccessibleName("Load chart")
        canvas.scaled.connect(self.update)
        self._workspace.updated.connect(self._follow_option)

    @property
    def shown(self) -> Load | None:
        """The resource that the user picked, or else one that is overloaded."""
        return max(self._loads, key=lambda each: (each.resource.id == self._picked, bool(each.overloads)), default=None)

    def _pick(self) -> None:
        self._picked = self.chooser.currentData()
        self.reload()

    def _follow_option(self, update: Update) -> None:
        if update.aspects == Aspect.VIEW:
            self._show_or_hide()

    def set_timeline_height(self, timeline_height: int) -> None:
        self._is_timeline_tall = timeline_height >= _TALL_TIMELINE
        self._show_or_hide()

    def _show_or_hide(self) -> None:
        wanted = any(self._is_timeline_tall or each.overloads for each in self._loads)
        for widget in (self, self.heading):
            widget.setVisible(bool(wanted and self._workspace.options.get("load-chart", True)))

    def reload(self) -> None:
        self._loads = [each for each in loads(self._workspace.project, self._workspace.schedule_id) if each.uses]
        self._show_or_hide()
        self.chooser.clear()
        for load in self._loads:
            self.chooser.addItem(load.resource.name, load.resource.id)
        if shown := self.shown:
            self.chooser.setCurrentIndex(self.chooser.findData(shown.resource.id))
            usage = f"{shown.peak:g} of {shown.resource.capacity:g}"
            self.figures.setText(f"Overloaded: {usage}" if shown.overloads else f"At most {usage} in use")
        self.update()

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme, scale, load = self._workspace.theme, self._canvas.scale, self.shown
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper)
            if load is None:
                return
            unit = (_HEIGHT - _HEADROOM) / (max(load.peak, load.resource.capacity) or 1)
            limit = _HEIGHT - load.resource.capacity * unit
            for stretch in load.stretches:
                left, right, top = scale.x(stretch.start), scale.x(stretch.end), _HEIGHT - stretch.units * unit
                if not stretch.units or right < 0 or left > self.width():
                    continue
                width, text = max(right - left, 2), f"{stretch.units:g}"
                painter.fillRect(QRectF(left, top, width, _HEIGHT - top), theme.tint(theme.bar, 0.55))
                if load.is_over(stretch):
                    painter.fillRect(QRectF(left, top, width, limit - top), theme.bad)
                if width > width_of(text, 10) + 2:
                    painter.setPen(theme.text)
                    draw_text(painter, text, left + width / 2, _HEIGHT - 14, 10, align=0.5)
            painter.setPen(pen(theme.muted, 1, dashed=True))
            painter.drawLine(QLineF(0, limit, self.width(), limit))
