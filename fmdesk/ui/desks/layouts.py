"""Choosing one of a test fit's layouts."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainterPath, QTransform
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import translucent
from fmdesk.model.furniture.items import Standard, StandardPart
from fmdesk.model.naming import counted
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.desks.fitting import Fits, Layout
from fmdesk.planning.furniture.standards import part_outline
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.ui.desks.preview import Preview
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_THUMBNAIL = QSize(150, 90)
_LIST_WIDTH = 370


def _summary(workspace: Workspace, project: Project, rooms: Sequence[Space], layout: Layout) -> str:
    desks = layout.count + sum(bool(desk.outline) for room in rooms for desk in desks_in(project, room.id))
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
        self._layouts = fits.layouts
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
        used = [room for room in rooms if any(each.cells.get(room.id) for each in fits.layouts)]
        for layout in fits.layouts:
            picture, icon = self.preview.thumbnail(_THUMBNAIL, partial(self._paint, layout)), QIcon()
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):  # Or the chosen one would be tinted.
                icon.addPixmap(picture, mode)
            QListWidgetItem(icon, _summary(workspace, project, used, layout), self.list)
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(lambda: self.preview.update())
        self.list.itemDoubleClicked.connect(self.accept)
        self.notes = plain_label(" ".join(fits.notes), "muted", wrap=True)
        body, buttons = row(self.list, self.preview, grow=self.preview), prompts.buttons(self, "Fill", "Back")
        self.setLayout(column(body, self.notes, buttons, grow=body, margin=12, gap=8))

    @property
    def chosen(self) -> Layout:
        return self._layouts[self.list.currentRow()]

    def _paint(self, layout: Layout, plan: PlanPainter) -> None:
        painter, accent = plan.painter, plan.theme.accent
        for x, y, degrees in (cell for cells in layout.cells.values() for cell in cells):
            place = QTransform().translate(x, y).rotate(degrees)
            painter.fillPath(place.map(self._cell), translucent(accent, 35))
            painter.setPen(plan.line(accent))
            painter.setBrush(translucent(accent, 90) if not self._furniture.isEmpty() else Qt.BrushStyle.NoBrush)
            painter.drawPath(place.map(self._cell if self._furniture.isEmpty() else self._furniture))
