"""One workstation seen from above, whose parts can be dragged."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QWidget

from fmdesk.drawing.plans.floor_layout import item_path, meets, path_of
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import pen
from fmdesk.model.furniture.items import Category, FurnitureType, Item, Standard, StandardPart
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.planning.furniture.standards import part_outline, standard_zones
from fmdesk.planning.plans.snapping import GRID, on_grid
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import dragged_ids
from fmdesk.ui.widgets.keys import DELETE_KEYS
from fmdesk.ui.workspace import Workspace

ZONE_COLOURS = {"work_zone_area": "#77AADD", "chair_clearance_area": "#EEDD88", "circulation_area": "#44BB99"}
_EDGE_REACH = 0.2  # Metres.
_STEPS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class DesignerCanvas(QWidget):
    """Shows a standard's parts and zones, and lets the user place the parts."""

    changed = Signal()

    def __init__(self, workspace: Workspace, standard: Standard) -> None:
        super().__init__()
        self._workspace, self.standard = workspace, standard
        self.parts = sorted(workspace.project.where(StandardPart, "standard_id", standard.id), key=lambda each: each.id)
        self.chosen: int | None = None
        self._grip: tuple[Point, StandardPart] | None = None
        self._arriving: StandardPart | None = None
        self.setAcceptDrops(True)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Layout")
        self.setMinimumSize(380, 380)
        self._history, self._step = [self._state()], 0
        self.changed.connect(self._record)
        self.changed.connect(self.update)

    def _state(self) -> tuple[Standard, tuple[StandardPart, ...]]:
        return self.standard, tuple(self.parts)

    def _record(self) -> None:
        """Add a step to the history. A drag is one step, which is added when it ends."""
        if not self._grip and self._state() != self._history[self._step]:
            self._step += 1
            self._history[self._step :] = [self._state()]

    def can_step(self, way: int) -> bool:
        return not self._grip and 0 <= self._step + way < len(self._history)

    def step(self, way: int) -> None:
        """Undo with -1, and redo with 1."""
        if self.can_step(way):
            self._step += way
            self.standard, parts = self._history[self._step]
            self.chosen = self.chosen if len(parts) == len(self.parts) else None
            self.parts = list(parts)
            self.changed.emit()

    @property
    def viewport(self) -> Viewport:
        return Viewport.fitting(
            (-0.3, -0.3, self.standard.width + 0.3, self.standard.depth + 0.3), QRectF(self.rect()), 1e3
        )

    def zones(self) -> dict[str, Outline]:
        return standard_zones(self._workspace.project, self.standard, self.parts)

    def _dragged_type(self, event: QDropEvent) -> FurnitureType | None:
        return self._workspace.project.find(FurnitureType, next(iter(dragged_ids(event.mimeData())), None))

    def _part_at(self, kind: FurnitureType, pixel: QPointF) -> StandardPart:
        """Return a new part at a pixel. A panel that is near an edge is laid along it."""
        width, depth = self.standard.width, self.standard.depth
        x, y = self.viewport.metres(pixel.x(), pixel.y())
        x, y, turn = on_grid(min(max(x, 0), width)), on_grid(min(max(y, 0), depth)), 0.0
        if kind.category is Category.PANEL:
            ends = [(0.0, y, 90.0), (width, y, 90.0), (x, 0.0, 0.0), (x, depth, 0.0)]
            nearest = min(ends, key=lambda each: math.dist(each[:2], (x, y)))
            x, y, turn = nearest if math.dist(nearest[:2], (x, y)) < _EDGE_REACH else (x, y, turn)
        return StandardPart(standard_id=self.standard.id, type_id=kind.id, x=x, y=y, rotation=turn)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self._dragged_type(event) is not None)

    @contained
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if kind := self._dragged_type(event):
            self._arriving = self._part_at(kind, event.position())
            event.accept()
            self.update()

    @contained
    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._arriving = None
        self.update()

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        self._arriving = None
        if kind := self._dragged_type(event):
            event.accept()
            self._take(self._part_at(kind, event.position()))

    def add(self, kind: FurnitureType) -> None:
        """Add a part. A panel starts on the first edge that has none, and anything else in the middle."""
        width, depth = self.standard.width, self.standard.depth
        edges = (
            ((width / 2, depth, 0.0), (0.0, depth / 2, 90.0), (width, depth / 2, 90.0))
            if kind.category is Category.PANEL
            else ()
        )
        taken = {(each.x, each.y) for each in self.parts}
        x, y, turn = next(
            (each for each in edges if each[:2] not in taken), (on_grid(width / 2), on_grid(depth / 2), 0.0)
        )
        self._take(StandardPart(standard_id=self.standard.id, type_id=kind.id, x=x, y=y, rotation=turn))

    def _take(self, part: StandardPart) -> None:
        self.parts.append(part)
        self.chosen = len(self.parts) - 1
        self.setFocus()
        self.changed.emit()

    def _alter(self, dx: float = 0, dy: float = 0, turn: float = 0) -> None:
        if self.chosen is not None:
            part = self._grip[1] if self._grip else self.parts[self.chosen]
            self.parts[self.chosen] = replace(
                part, x=on_grid(part.x + dx), y=on_grid(part.y + dy), rotation=(part.rotation + turn) % 360
            )
            self.changed.emit()

    def turn(self) -> None:
        self._alter(turn=-90)

    def remove(self) -> None:
        if self.chosen is not None:
            del self.parts[self.chosen]
            self.chosen = None
            self.changed.emit()

    def _under(self, x: float, y: float) -> int | None:
        """Return the index of the smallest part at a point, so that a chair under a worksurface can be reached."""
        reach = 6 / self.viewport.scale
        shapes = {
            number: shape
            for number, part in enumerate(self.parts)
            if (shape := part_outline(self._workspace.project, part))
        }
        under = [
            number
            for number, shape in shapes.items()
            if meets(geometry.bounds(geometry.points(shape)), (x - reach, y - reach, x + reach, y + reach))
        ]
        return min(under, key=lambda number: (geometry.area(shapes[number]), number != self.chosen), default=None)

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        x, y = self.viewport.metres(event.position().x(), event.position().y())
        self.chosen = self._under(x, y)
        self._grip = None if self.chosen is None else ((x, y), self.parts[self.chosen])
        self.update()

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = self.viewport.metres(event.position().x(), event.position().y())
        if self._grip:
            self._alter(x - self._grip[0][0], y - self._grip[0][1])
        else:
            self.setCursor(Qt.CursorShape.ArrowCursor if self._under(x, y) is None else Qt.CursorShape.OpenHandCursor)

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        self.changed.emit()

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(event.key()):
            self._alter(step[0] * GRID, step[1] * GRID)
        elif event.key() == Qt.Key.Key_Escape and self._grip:
            self._alter()
            self._grip = None
        elif event.key() == Qt.Key.Key_Space and self.parts:
            self.chosen = 0 if self.chosen is None else (self.chosen + 1) % len(self.parts)
            self.update()
        elif event.key() == Qt.Key.Key_R:
            self.turn()
        elif event.key() in DELETE_KEYS:
            self.remove()
        else:
            super().keyPressEvent(event)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme, project, to_screen = self._workspace.theme, self._workspace.project, self.viewport.transform
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), theme.paper)
            for name, outline in self.zones().items():
                painter.fillPath(to_screen.map(path_of(outline)), theme.tint(ZONE_COLOURS[name], 0.55))
            painter.strokePath(
                to_screen.map(path_of(geometry.rectangle(0, 0, self.standard.width, self.standard.depth))),
                pen(theme.muted, dashed=True),
            )
            for number, part in enumerate(filter(None, (*self.parts, self._arriving))):
                path = to_screen.map(item_path(project, Item(type_id=part.type_id), part.x, part.y, part.rotation))
                if project.get(FurnitureType, part.type_id).category is Category.PANEL:
                    painter.fillPath(path, theme.wall)
                active = part is self._arriving if self._arriving else number == self.chosen
                painter.strokePath(path, pen(theme.accent, 3) if active else pen(theme.wall, 1.3))
