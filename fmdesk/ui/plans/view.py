"""One floor on screen: it paints, pans and zooms, takes drops, and passes the mouse to the current tool."""

import html

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QDragEnterEvent,
    QDragLeaveEvent,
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
from PySide6.QtWidgets import QToolTip

from fmdesk.drawing.plans.floor_layout import furniture_on, meets
from fmdesk.drawing.plans.plan_content import Colouring, PlanContent, legs_to_show, plan_content
from fmdesk.drawing.plans.plan_labels import NameBox
from fmdesk.drawing.plans.plan_painter import PlanPainter, legend_entries
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.model.plans.spaces import Fixture, Space, SpaceKind, Underlay
from fmdesk.planning.hybrid.neighbourhoods import place_for_people
from fmdesk.ui.desks.box_tool import FindDesks
from fmdesk.ui.hybrid.lasso import Lasso
from fmdesk.ui.plans import arranging, drawing_tools, marking, wall_tools
from fmdesk.ui.plans.crosshair import Crosshair
from fmdesk.ui.plans.dropping import Hover, hover_for
from fmdesk.ui.plans.furnishing import catalogue_hover
from fmdesk.ui.plans.legend import LegendPopup
from fmdesk.ui.plans.selecting import Select
from fmdesk.ui.plans.tool import Pointer, Tool
from fmdesk.ui.shell.focus import mark_work_area, paint_focus
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, start_drag
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import Pane
from fmdesk.ui.workspace import Aspect, Update, Workspace

TOOLS: dict[str, type[Tool]] = {
    "": Select,
    "arrange": arranging.Arrange,
    "room": drawing_tools.DrawRoom,
    "find-room": drawing_tools.FindRoom,
    "reshape": drawing_tools.Reshape,
    "split": drawing_tools.Split,
    "desks": drawing_tools.PlaceDesks,
    "find-desks": FindDesks,
    "neighbourhood": Lasso,
    "wall": wall_tools.DrawWall,
    "erase": wall_tools.Erase,
    "door": drawing_tools.PlaceDoor,
    "stair": drawing_tools.PlaceStair,
    "lift": drawing_tools.PlaceLift,
    "scale-underlay": drawing_tools.ScaleUnderlay,
    "shift-underlay": drawing_tools.ShiftUnderlay,
}
_LEGEND_HEIGHT, _MARGIN, _ITEMS_FROM = 26, 12, 9
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class PlanView(Pane):
    """Shows one floor, and is the Surface that the plan's tools work on."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setAcceptDrops(True)
        self.setMouseTracking(True)
        mark_work_area(self)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Floor plan")
        self.setMinimumSize(200, 120)
        self.viewport = self._fitted = Viewport()
        self.tool: Tool = Select(self)
        self.crosshair = Crosshair()
        self.hover: Hover | None = None
        self.legend_link = QRectF()
        self._floor_id: str | None = None
        self._content: PlanContent | None = None
        self._marks: marking.Marks | None = None
        self._names: list[NameBox] = []
        self._painted: tuple[object, QPixmap] | None = None
        self._grab: tuple[QPointF, Viewport] | None = None

    @property
    def floor_id(self) -> str | None:
        return self._floor_id

    def show_floor(self, floor_id: str | None, *, fit: bool = False) -> None:
        if fit or floor_id != self._floor_id:
            self._floor_id, self._content, self._marks = floor_id, None, None
            self.tool.cancel()
            self.fit()

    @property
    def content(self) -> PlanContent:
        if self._content is None:
            workspace = self.workspace
            colouring = next(
                (each for each in Colouring if each == workspace.options.get("colouring")), Colouring.DEPARTMENT
            )
            self._content = plan_content(
                workspace.project,
                self._floor_id,
                workspace.at,
                workspace.schedule_id,
                colouring,
                workspace.theme,
                workspace.weekday,
            )
        return self._content

    @property
    def _box(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height() - _LEGEND_HEIGHT)

    def fit(self) -> None:
        self.viewport = self._fitted = Viewport.fitting(
            self.content.layout.bounds, self._box.adjusted(_MARGIN, _MARGIN, -_MARGIN, -4)
        )
        self.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = about or self._box.center()
        self.viewport = self.viewport.zoomed(factor, about.x(), about.y())
        self.update()

    def bring_into_view(self, space_id: str) -> None:
        if region := self.content.layout.regions.get(space_id):
            if self.viewport.scale < 12:
                self.zoom(20 / self.viewport.scale, QPointF(*self.viewport.pixel(region.middle)))
            x, y = self.viewport.pixel(region.middle)
            if not self._box.adjusted(15, 15, -15, -15).contains(x, y):
                self.viewport = self.viewport.panned(self._box.center().x() - x, self._box.center().y() - y)
            self.update()

    def refresh(self, update: Update) -> None:
        self._marks = None
        if update.aspects != Aspect.SELECTION:
            self._content = None
        if type(self.tool) is not TOOLS[self.workspace.tool]:
            self.tool = TOOLS[self.workspace.tool](self)
            self.setCursor(self.tool.cursor)
        if update.kinds & {Space, Fixture, Underlay} and self.viewport == self._fitted and not self.workspace.tool:
            self.fit()
        self.update()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.viewport == self._fitted:
            self.fit()

    def _picture(self, content: PlanContent) -> QPixmap:
        """Return the painted floor.

        It is cached, since drags, selections and most changes of date leave it the same.
        """
        ratio, theme, ends = (
            self.devicePixelRatioF(),
            self.workspace.theme,
            [(leg.origin_id, leg.target_id) for leg in content.legs],
        )
        shapes = content.layout, furniture_on(content.project, self._floor_id)
        key = (
            self.viewport,
            self.size(),
            ratio,
            theme,
            *shapes,
            content.occupants,
            content.fills,
            content.crowded,
            content.weekday,
            content.moved_items,
            ends,
        )
        if self._painted is None or self._painted[0] != key:
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(theme.paper)
            with QPainter(picture) as painter:
                painter.setClipRect(self._box)
                self._names = PlanPainter(painter, content, self.viewport, self._box, theme).paint()
            self._painted = key, picture
        return self._painted[1]

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        workspace, theme, content, box = self.workspace, self.workspace.theme, self.content, self._box
        marks = self._marks = self._marks or marking.marks_for(workspace, content)
        content.legs = legs_to_show(workspace.project, workspace.schedule_id, workspace.at, marks.element_ids)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture(content))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(box)
            plan = PlanPainter(painter, content, self.viewport, box, theme)
            marking.paint_marks(plan, marks, self._names)
            if self.hover:
                self.hover.paint(plan)
            self.tool.paint(plan)
            if self.tool.draws:
                self.crosshair.paint(painter, self.tool, theme)
            if content.layout.bounds is None and not workspace.tool:
                painter.setPen(theme.muted)
                painter.setFont(self.font())
                advice = (
                    "Nothing is on this floor yet.\nImport a floor plan, an IFC model or a room list "
                    "with File ▸ Import, or draw rooms with Plan ▸ Draw."
                )
                painter.drawText(
                    box.adjusted(30, 0, -30, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, advice
                )
            painter.setClipping(False)
            line = QRectF(_MARGIN, box.bottom(), self.width() - 2 * _MARGIN, _LEGEND_HEIGHT)
            self.legend_link = plan.legend(line, feet=workspace.feet)
            paint_focus(painter, self, theme)

    def show_legend(self) -> None:
        if entries := legend_entries(self.content, self.workspace.theme):
            corner = QPointF(max(self.legend_link.left(), _MARGIN), self._box.bottom())
            LegendPopup(self, entries, self.workspace.theme).open_above(self.mapToGlobal(corner.toPoint()))
        else:
            self.workspace.say("Nothing on this floor is coloured.")

    def pointer_at(self, pixel: QPointF, keys: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier) -> Pointer:
        return Pointer(pixel, self.viewport.metres(pixel.x(), pixel.y()), keys)

    def things_at(self, pointer: Pointer) -> list[str]:
        """Return the ids under the pointer from the top down: a person, their desk, furniture and the room."""
        content, spot = self.content, (*pointer.at, *pointer.at)
        people = [person_id for box, person_id in self._names if box.contains(pointer.pixel)]
        furniture = furniture_on(content.project, self._floor_id) if self.viewport.scale >= _ITEMS_FROM else {}
        items = [
            key
            for key, (_, bounds) in reversed(furniture.items())
            if meets(bounds, spot) and key not in content.moved_items
        ]
        region = content.layout.at(pointer.at)
        if region is None:
            return people + items
        space = region.space
        if (neighbourhood := place_for_people(content.project, space)) is not space:
            people = [neighbourhood.id]
        if space.kind is SpaceKind.ROOM:
            return [*people, *items, space.id]
        people = people or [each.id for each in content.occupants.get(space.id, ())]
        return [*people, space.id, *items, *(each.id for each in content.project.ancestors(space))]

    def drag_out(self, ids: list[str]) -> None:
        start_drag(self, self.workspace, ids)

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer = self.pointer_at(event.position(), event.modifiers())
        if event.button() == Qt.MouseButton.LeftButton and self.legend_link.contains(event.position()):
            self.show_legend()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.tool.start = self.tool.pointer = pointer
            self.tool.press(pointer)
        elif event.button() == Qt.MouseButton.MiddleButton:
            self._grab = event.position(), self.viewport
        elif not set(under := self.things_at(pointer)) & set(self.workspace.selection):
            self.workspace.select(under[:1])

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grab:
            way = event.position() - self._grab[0]
            self.viewport = self._grab[1].panned(way.x(), way.y())
        else:
            is_on_link = self.legend_link.contains(event.position())
            self.setCursor(Qt.CursorShape.PointingHandCursor if is_on_link else self.tool.cursor)
            self.crosshair.is_shown = False
            self.tool.pointer = self.pointer_at(event.position(), event.modifiers())
            self.tool.move(self.tool.pointer)
        if self._grab or self.tool.start or self.workspace.tool:
            self.update()

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grab = None
        if event.button() == Qt.MouseButton.LeftButton and (start := self.tool.start):
            self.tool.start = None
            self.tool.release(start, self.pointer_at(event.position(), event.modifiers()))
            self.update()

    @contained
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.workspace.tool in ("", "arrange"):
            self.mousePressEvent(event)
        else:
            self.tool.finish()

    @contained
    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def _step_back(self) -> None:
        """Cancel the gesture under way, or else put the tool away or clear the selection.

        While arranging, the selection is what is being worked on, so it goes first.
        """
        if self.tool.cancel():
            return
        if self.workspace.tool and not (self.workspace.tool == "arrange" and self.workspace.selection):
            self.workspace.set_tool("")
        else:
            self.workspace.select([])

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._step_back()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish()
        elif event.key() == Qt.Key.Key_Space and self.tool.draws:
            self.crosshair.press(self.tool, self._box)
        elif step := _ARROWS.get(event.key()):
            pans = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            if self.tool.draws and not pans:
                fine = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
                self.crosshair.step(self.tool, self._box, *step, fine=fine)
            elif pans or not self.tool.nudge(*step):
                self.viewport = self.viewport.panned(-60 * step[0], 60 * step[1])
        else:
            super().keyPressEvent(event)
        self.update()

    @contained
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            if event.pos().y() > self._box.bottom():  # The legend's one line may not hold all its entries.
                text = "<br>".join(
                    f"<span style='background: {colour.name()}'>&emsp;</span>&nbsp;{html.escape(name)}"
                    for name, colour in self.content.legend
                )
            else:
                text = tooltip(marking.describe(self.workspace, self.things_at(self.pointer_at(QPointF(event.pos())))))
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        ids = dragged_ids(event.mimeData())
        self.hover = catalogue_hover(self, ids) or hover_for(self, ids)
        event.setAccepted(self.hover is not None)

    @contained
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if self.hover:
            event.setAccepted(self.hover.move(self.pointer_at(event.position(), event.modifiers())))
            self.update()

    @contained
    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.hover = None
        self.update()

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        hover, self.hover = self.hover, None
        if hover and hover.move(self.pointer_at(event.position(), event.modifiers())):
            event.accept()
            after_drop(self, hover.drop)
        self.update()
