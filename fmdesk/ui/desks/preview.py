"""A floor with proposed workstations drawn over it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from fmdesk.drawing.plans.plan_content import Colouring, plan_content
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.model.plans.geometry import Bounds
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.workspace import Workspace

_MARGIN, _CLICK = 8, 5  # Pixels.
_ZOOM_PER_STEP = 1.0015

Overlay = Callable[[PlanPainter], None]  # Paints in metres.


@dataclass
class _Grab:
    at: QPointF
    viewport: Viewport


class Preview(QWidget):
    """The wheel zooms and a drag pans."""

    clicked = Signal(float, float)  # In metres.

    def __init__(self, workspace: Workspace, floor_id: str | None, bounds: Bounds, overlay: Overlay) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setMinimumSize(320, 240)
        self._theme, self._bounds, self._overlay = workspace.theme, bounds, overlay
        self._content = plan_content(workspace.project, floor_id, None, None, Colouring.DEPARTMENT, workspace.theme)
        self.viewport = Viewport()
        self._grab: _Grab | None = None

    def _fitted(self, box: QRectF) -> Viewport:
        return Viewport.fitting(self._bounds, box.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN))

    def show_part(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self.viewport = self._fitted(QRectF(self.rect()))
        self.update()

    def _paint(self, painter: QPainter, box: QRectF, viewport: Viewport, overlay: Overlay) -> None:
        painter.fillRect(box, self._theme.paper)
        plan = PlanPainter(painter, self._content, viewport, box, self._theme)
        plan.paint()
        painter.setTransform(viewport.transform, True)
        overlay(plan)

    def thumbnail(self, size: QSize, overlay: Overlay) -> QPixmap:
        picture, box = QPixmap(size * self.devicePixelRatioF()), QRectF(0, 0, size.width(), size.height())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        with QPainter(picture) as painter:
            self._paint(painter, box, self._fitted(box), overlay)
        return picture

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(painter, QRectF(self.rect()), self.viewport, self._overlay)

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_part(self._bounds)

    @contained
    def wheelEvent(self, event: QWheelEvent) -> None:
        at = event.position()
        self.viewport = self.viewport.zoomed(_ZOOM_PER_STEP ** event.angleDelta().y(), at.x(), at.y())
        self.update()

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grab = _Grab(event.position(), self.viewport)

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grab:
            way = event.position() - self._grab.at
            self.viewport = self._grab.viewport.panned(way.x(), way.y())
            self.update()

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grab, self._grab, at = self._grab, None, event.position()
        if grab and event.button() == Qt.MouseButton.LeftButton and (at - grab.at).manhattanLength() <= _CLICK:
            self.clicked.emit(*self.viewport.metres(at.x(), at.y()))
