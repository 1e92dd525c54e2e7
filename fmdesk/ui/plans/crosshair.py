"""Working a drawing tool from the keyboard: the arrows move a crosshair, and Space is the mouse button."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from fmdesk.drawing.theme import Theme, pen
from fmdesk.ui.plans.tool import Pointer, Tool

_STEP, _FINE_STEP = 12, 2  # Pixels.


class Crosshair:
    """Stands in for the mouse pointer while a drawing tool is worked by keyboard."""

    def __init__(self) -> None:
        self.is_shown = False

    def _put(self, tool: Tool, pixel: QPointF) -> Pointer:
        self.is_shown, tool.pointer = True, Pointer(pixel, tool.surface.viewport.metres(pixel.x(), pixel.y()))
        return tool.pointer

    def step(self, tool: Tool, box: QRectF, dx: int, dy: int, *, fine: bool) -> None:
        at = (tool.pointer.pixel if tool.pointer else box.center()) + QPointF(dx, -dy) * (_FINE_STEP if fine else _STEP)
        tool.move(self._put(tool, QPointF(min(max(at.x(), 0), box.right()), min(max(at.y(), 0), box.bottom()))))

    def press(self, tool: Tool, box: QRectF) -> None:
        """Act as the mouse button. One press begins a drag, and the next ends it."""
        pointer, start = self._put(tool, tool.pointer.pixel if tool.pointer else box.center()), tool.start
        if start is None:
            tool.start = pointer
            tool.press(pointer)
        if start or not tool.drags:
            tool.start = None
            tool.release(start or pointer, pointer)

    def paint(self, painter: QPainter, tool: Tool, theme: Theme) -> None:
        if self.is_shown and tool.pointer:
            painter.setPen(pen(theme.accent, 1.5))
            for arm in (QPointF(14, 0), QPointF(0, 14)):
                painter.drawLine(QLineF(tool.pointer.pixel - arm, tool.pointer.pixel + arm))
