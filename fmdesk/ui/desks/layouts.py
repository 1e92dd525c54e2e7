"""Choosing one of a test fit's layouts."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainterPath, QTransform
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem
from shapely import Point

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import translucent
from fmdesk.model.furniture.items import Standard, StandardPart
from fmdesk.model.naming import counted, floor_label, label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.desks.fitting import Fits, Layout
from fmdesk.planning.furniture.standards import part_outline
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.planning.plans.shapes import to_shape
from fmdesk.ui.desks.preview import Preview
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_THUMBNAIL = QSize(150, 90)
_LIST_WIDTH, _MOST_NAMED = 370, 12


def _summary(workspace: Workspace, project: Project, rooms: Sequence[Space], layout: Layout) -> str:
    desks = layout.count + sum(bool(desk.outline) for room in rooms for desk in desks_in(project, room.id))
    if not desks:
        return f"{layout.name}\nNo new desks"
    each = AREA.show(workspace, sum(room.area or 0 for room in rooms) / desks)
    return f"{layout.name}\n{counted(layout.count, 'new desk')}\n{each} {AREA.unit(workspace)} for each desk"


class LayoutChooser(QDialog):
    """`project` holds the standard, which the open one may not yet."""

    def __init__(
        self, workspace: Workspace, project: Project, rooms: Sequence[Space], standard: Standard, fits: Fits
    ) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Choose a layout")
        self.resize(1100, 640)
        self._workspace, self._project, self._layouts = workspace, project, fits.layouts
        self._left_empty: set[str] = set()
        self._cell = path_of(geometry.rectangle(0, 0, standard.width, standard.depth))
        self._furniture = QPainterPath()
        for part in project.where(StandardPart, "standard_id", standard.id):
            self._furniture.addPath(path_of(part_outline(project, part)))
        bounds = geometry.bounds(point for room in rooms for point in geometry.points(room.outline))
        self.preview = Preview(workspace, rooms[0].floor_id, bounds, lambda plan: self._paint(self.chosen, plan))
        self.list = named(QListWidget(), "Layouts")
        self.list.setIconSize(_THUMBNAIL)
        self.list.setFixedWidth(_LIST_WIDTH)
        self.list.setSpacing(2)
        self._used = [room for room in rooms if any(each.cells.get(room.id) for each in fits.layouts)]
        for layout in fits.layouts:
            picture, icon = self.preview.thumbnail(_THUMBNAIL, partial(self._paint, layout)), QIcon()
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):  # Or the chosen one would be tinted.
                icon.addPixmap(picture, mode)
            QListWidgetItem(icon, _summary(workspace, project, self._used, layout), self.list)
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(lambda: self.preview.update())
        self.list.itemDoubleClicked.connect(self.accept)
        self.notes = plain_label(" ".join(fits.notes), "muted", wrap=True)
        self.preview.clicked.connect(self._toggle_room_at)
        floor = floor_label(project, rooms[0].floor_id)
        self._hint = f"{floor}. Click a room to leave it empty, and click again to fill it.".removeprefix(". ")
        self.hint = plain_label(self._hint, wrap=True)
        body = row(self.list, self.preview, grow=self.preview)
        self._buttons = prompts.buttons(self, "Fill", "Back")
        self.setLayout(column(self.hint, body, self.notes, self._buttons, grow=body, margin=12, gap=8))

    def _kept(self, layout: Layout) -> Layout:
        return Layout(layout.name, {room: own for room, own in layout.cells.items() if room not in self._left_empty})

    def _toggle_room_at(self, x: float, y: float) -> None:
        hit = [room for room in self._used if to_shape(room.outline).contains(Point(x, y))]
        if not hit:
            return
        self._left_empty ^= {min(hit, key=lambda room: room.area or 0).id}
        filled = [room for room in self._used if room.id not in self._left_empty]
        for number, layout in enumerate(self._layouts):
            self.list.item(number).setText(_summary(self._workspace, self._project, filled, self._kept(layout)))
        empty = listed(sorted(label(self._project, each) for each in self._left_empty), _MOST_NAMED)
        self.hint.setText(f"{self._hint} Left empty: {empty}." if self._left_empty else self._hint)
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(filled))
        self.preview.update()

    @property
    def chosen(self) -> Layout:
        return self._kept(self._layouts[self.list.currentRow()])

    def _paint(self, layout: Layout, plan: PlanPainter) -> None:
        painter, accent = plan.painter, plan.theme.accent
        for x, y, degrees in (cell for cells in layout.cells.values() for cell in cells):
            place = QTransform().translate(x, y).rotate(degrees)
            painter.fillPath(place.map(self._cell), translucent(accent, 35))
            painter.setPen(plan.line(accent))
            painter.setBrush(translucent(accent, 90) if not self._furniture.isEmpty() else Qt.BrushStyle.NoBrush)
            painter.drawPath(place.map(self._cell if self._furniture.isEmpty() else self._furniture))
