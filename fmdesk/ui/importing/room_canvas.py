"""The found rooms over the original drawing, to be clicked and drawn on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPolygonF,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from fmdesk.drawing.plans.floor_layout import underlay_image
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import Theme, pen
from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition.found import Room
from fmdesk.planning.plans.recognition.sheet import Points
from fmdesk.ui.widgets.containment import contained

_MARGIN, _LEAST_DRAG, _LEAST_LABEL = 12, 6, 26  # Pixels.
_ZOOM_STEP, _WHEEL_NOTCH = 1.25, 120
_AROUND_ROOM = 6.0  # Metres.
_OPACITY, _CHOSEN_OPACITY = 45, 110
_MOST_HALVINGS = 5


@dataclass(frozen=True)
class Backdrop:
    """The original: a picture, or a drawing's lines."""

    bounds: Bounds
    png: bytes = b""
    pixels_across: int = 1
    lines: QPainterPath | None = None


def path_of(lines: Sequence[Points]) -> QPainterPath:
    """Return the lines as one path."""
    path = QPainterPath()
    for line in lines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line.tolist()]))
    return path


class RoomCanvas(QWidget):
    """The wheel zooms, and the right or middle button pans."""

    clicked = Signal(object, bool)  # The point, and whether to add to the selection.
    dragged = Signal(object, object)

    def __init__(self, theme: Callable[[], Theme]) -> None:
        super().__init__()
        self.setAccessibleName("The rooms over the drawing")
        self.setMinimumSize(320, 240)
        self.setMouseTracking(True)
        self._theme, self.viewport, self._backdrop = theme, Viewport(), Backdrop((0, 0, 1, 1))
        self._rooms: list[tuple[Room, QPainterPath]] = []
        self._doubts: Mapping[Room, str] = {}
        self._chosen: Sequence[Room] = ()
        self._pressed: QPointF | None = None
        self._pointer, self._is_fitted = QPointF(), True
        self.anchor: tuple[float, float] | None = None  # The first of two points that are being measured.

    def set_backdrop(self, backdrop: Backdrop) -> None:
        self._backdrop = backdrop
        self.fit()

    def set_rooms(self, rooms: Sequence[Room], doubts: Mapping[Room, str], chosen: Sequence[Room]) -> None:
        rings = ([shapely.get_coordinates(ring) for ring in shapely.get_rings(each.shape)] for each in rooms)
        self._rooms, self._doubts, self._chosen = list(zip(rooms, map(path_of, rings), strict=True)), doubts, chosen
        self.update()

    def fit(self) -> None:
        self._show(self._backdrop.bounds)
        self._is_fitted = True

    def look_at(self, room: Room) -> None:
        self._show(room.shape.buffer(_AROUND_ROOM).bounds)

    def _show(self, bounds: Bounds) -> None:
        self._move(Viewport.fitting(bounds, QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)))

    def _move(self, viewport: Viewport) -> None:
        self.viewport, self._is_fitted = viewport, False
        self.update()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_fitted:
            self.fit()

    @contained
    def wheelEvent(self, event: QWheelEvent) -> None:
        at = event.position()
        self._move(self.viewport.zoomed(_ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), at.x(), at.y()))

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        self._pressed = self._pointer if event.button() == Qt.MouseButton.LeftButton else None

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._pointer = event.position() - self._pointer, event.position()
        if event.buttons() & (Qt.MouseButton.RightButton | Qt.MouseButton.MiddleButton):
            self._move(self.viewport.panned(step.x(), step.y()))
        elif self._pressed is not None or self.anchor:
            self.update()

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is None:
            return
        start, end = (self.viewport.metres(each.x(), each.y()) for each in (pressed, event.position()))
        self.update()
        if QLineF(pressed, event.position()).length() > _LEAST_DRAG:
            self.dragged.emit(start, end)
        else:
            adding = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
            self.clicked.emit(end, bool(event.modifiers() & adding))

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper)
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            self._paint_backdrop(painter, theme)
            for room, path in self._rooms:
                self._paint_room(painter, theme, room, self.viewport.transform.map(path))
            if (start := QPointF(*self.viewport.pixel(self.anchor)) if self.anchor else self._pressed) is not None:
                painter.setPen(pen(theme.bad, 2, dashed=True))
                painter.drawLine(start, self._pointer)

    def _paint_backdrop(self, painter: QPainter, theme: Theme) -> None:
        backdrop, (left, bottom, right, top) = self._backdrop, self._backdrop.bounds
        if backdrop.lines is not None:
            painter.save()
            painter.setTransform(self.viewport.transform)
            painter.strokePath(backdrop.lines, pen(theme.wall, cosmetic=True))
            painter.restore()
        if backdrop.png:
            box = QRectF(QPointF(*self.viewport.pixel((left, top))), QPointF(*self.viewport.pixel((right, bottom))))
            excess = int(backdrop.pixels_across / (box.width() * self.devicePixelRatioF()))
            halvings = min(max(excess.bit_length() - 1, 0), _MOST_HALVINGS)
            painter.drawImage(box, underlay_image(backdrop.png, halvings, theme.dark))

    def _paint_room(self, painter: QPainter, theme: Theme, room: Room, path: QPainterPath) -> None:
        is_chosen, is_doubtful = room in self._chosen, room in self._doubts
        unchosen = theme.caution if is_doubtful else theme.good
        colour = theme.accent if is_chosen else unchosen
        fill = QColor(colour)
        fill.setAlpha(_CHOSEN_OPACITY if is_chosen or is_doubtful else _OPACITY)
        painter.fillPath(path, fill)
        painter.strokePath(path, pen(colour, 2.5 if is_chosen else 1))
        # Where the original shows the number, a second one would only cover it.
        if (
            not self._backdrop.png or room.is_confirmed or not room.number
        ) and path.boundingRect().width() > _LEAST_LABEL:
            inside = room.shape.representative_point()
            x, y = self.viewport.pixel((inside.x, inside.y))
            text, centred = room.number or "?", Qt.AlignmentFlag.AlignCenter
            tag = painter.boundingRect(QRectF(x, y, 0, 0), centred, text).adjusted(-2, 0, 2, 0)
            painter.fillRect(tag, theme.paper)  # The drawing's lines would run through the number.
            painter.fillRect(tag, fill)
            painter.setPen(theme.text)
            painter.drawText(tag, centred, text)
