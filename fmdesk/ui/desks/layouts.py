"""Choosing one of a test fit's layouts."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QPainterPath, QTransform
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QStackedWidget, QTabBar
from shapely import Point

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import translucent
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.furniture.items import Standard, StandardPart
from fmdesk.model.naming import counted, floor_label, label, listed, natural_key
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.desks.fitting import Layout
from fmdesk.planning.furniture.standards import part_outline
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.planning.plans.shapes import to_shape
from fmdesk.ui.desks.doubtful_rooms import DoubtfulRooms
from fmdesk.ui.desks.floor_fit import FloorFit
from fmdesk.ui.desks.preview import Preview
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_THUMBNAIL = QSize(150, 90)
_LIST_WIDTH, _DOUBTS_WIDTH, _MOST_NAMED = 370, 260, 12
_HINT = "Click a room to leave it empty, or an orange one to fill it."


def _summary(workspace: Workspace, project: Project, rooms: Sequence[Space], layout: Layout) -> str:
    desks = layout.count + sum(bool(desk.outline) for room in rooms for desk in desks_in(project, room.id))
    if not desks:
        return f"{layout.name}\nNo new desks"
    each = AREA.show(workspace, sum(room.area or 0 for room in rooms) / desks)
    return f"{layout.name}\n{counted(layout.count, 'new desk')}\n{each} {AREA.unit(workspace)} for each desk"


class LayoutChooser(QDialog):
    """Has a tab for each floor. `project` holds the standard, which the open one may not yet."""

    help_page = "rooms-and-desks.md#add-desks"

    def __init__(self, workspace: Workspace, project: Project, floors: Sequence[FloorFit], standard: Standard) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Choose a layout")
        self.resize(1240, 700)
        self._workspace, self._project, self._floors = workspace, project, floors
        self._last_picked, self._pointed_at = "", ""  # A layout's name, and a room's id.
        self._cell = path_of(geometry.rectangle(0, 0, standard.width, standard.depth))
        self._furniture = QPainterPath()
        for part in project.where(StandardPart, "standard_id", standard.id):
            self._furniture.addPath(path_of(part_outline(project, part)))
        self.tabs, self._pictures = named(QTabBar(expanding=False), "Floors"), QStackedWidget()
        self._previews: dict[FloorFit, Preview] = {}
        for _ in floors:
            self.tabs.addTab("")
        self.list = named(QListWidget(), "Layouts")
        self.list.setIconSize(_THUMBNAIL)
        self.list.setFixedWidth(_LIST_WIDTH)
        self.list.setSpacing(2)
        self.doubtful = DoubtfulRooms(project, floors)
        self.doubtful.setFixedWidth(_DOUBTS_WIDTH)
        self.hint, self.notes = plain_label(wrap=True), plain_label(look="muted", wrap=True)
        body = row(self.list, self._pictures, self.doubtful, grow=self._pictures)
        self._buttons = prompts.buttons(self, "Fill", "Back")
        self.setLayout(column(self.tabs, self.hint, body, self.notes, self._buttons, grow=body, margin=12, gap=8))
        self.tabs.setVisible(len(floors) > 1)
        self.doubtful.setVisible(bool(self.doubtful.items))
        self._show()
        self.list.setFocus()
        self.tabs.currentChanged.connect(lambda: self._show())
        self.list.currentRowChanged.connect(self._pick)
        self.list.itemDoubleClicked.connect(self.accept)
        self.doubtful.ticked.connect(self._follow_ticks)
        self.doubtful.pointed_at.connect(self._point_at)

    @property
    def _floor(self) -> FloorFit:
        return self._floors[self.tabs.currentIndex()]

    @property
    def preview(self) -> Preview:
        """That of the floor which is shown. Each is made when it is first needed."""
        floor = self._floor
        if floor not in self._previews:
            bounds = geometry.bounds(point for room in floor.rooms for point in geometry.points(room.outline))
            self._previews[floor] = made = Preview(self._workspace, floor.floor_id, bounds, self._paint_floor)
            made.clicked.connect(self._toggle_room_at)
            self._pictures.addWidget(made)
        return self._previews[floor]

    @property
    def chosen(self) -> list[Layout]:
        """A layout for each floor."""
        return [each.layout(self._last_picked) for each in self._floors]

    def _show(self) -> None:
        floor, project = self._floor, self._project
        self._pictures.setCurrentWidget(self.preview)
        filled = [room for room in floor.rooms if room.id not in floor.left_empty and floor.has_space(room)]
        with QSignalBlocker(self.list):
            self.list.clear()
            for layout in floor.fits.layouts:
                picture, icon = self.preview.thumbnail(_THUMBNAIL, partial(self._paint, layout)), QIcon()
                for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):  # Or the chosen one would be tinted.
                    icon.addPixmap(picture, mode)
                item = QListWidgetItem(icon, _summary(self._workspace, project, filled, layout), self.list)
                if layout is floor.layout(self._last_picked):
                    self.list.setCurrentItem(item)
        hint = f"{floor_label(project, floor.floor_id)}. {_HINT}".removeprefix(". ")
        empty = listed(sorted((label(project, room.id) for room in self._empty_rooms()), key=natural_key), _MOST_NAMED)
        self.hint.setText(f"{hint} Left empty: {empty}." if empty else hint)
        self.notes.setText(" ".join(floor.fits.notes))
        self.doubtful.show_empty({room_id for each in self._floors for room_id in each.left_empty})
        self._show_counts()

    def _show_counts(self) -> None:
        for place, (floor, layout) in enumerate(zip(self._floors, self.chosen, strict=True)):
            name = floor_label(self._project, floor.floor_id).replace("&", "&&")
            self.tabs.setTabText(place, f"{name}: {counted(layout.count, 'desk')}")
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(any(each.count for each in self.chosen))
        self.preview.update()

    def _empty_rooms(self) -> list[Space]:
        return [room for room in self._floor.rooms if room.id in self._floor.left_empty and self._floor.has_space(room)]

    def _pick(self, place: int) -> None:
        if place >= 0:
            self._last_picked = self._floor.layout_name = self._floor.fits.layouts[place].name
            self._show_counts()

    def _point_at(self, room_id: str) -> None:
        self._pointed_at = room_id
        for place, floor in enumerate(self._floors):
            if room_id in floor.doubts:
                self.tabs.setCurrentIndex(place)
        self.preview.update()

    def _leave_empty(self, wanted: Mapping[FloorFit, set[str]]) -> None:
        try:
            for floor, room_ids in wanted.items():
                if room_ids != floor.left_empty:
                    floor.take(room_ids, run_job(self, "Laying out", partial(floor.fit_missing, room_ids)))
        except (Cancelled, Refused) as stopped:
            self._show()
            self.notes.setText(str(stopped))
        else:
            self._show()

    def _follow_ticks(self) -> None:
        unticked = self.doubtful.unticked()
        self._leave_empty(
            {each: (each.left_empty - set(each.doubts)) | (unticked & set(each.doubts)) for each in self._floors}
        )

    def _toggle_room_at(self, x: float, y: float) -> None:
        floor = self._floor
        if hit := [
            room for room in floor.rooms if floor.has_space(room) and to_shape(room.outline).contains(Point(x, y))
        ]:
            self._leave_empty({floor: floor.left_empty ^ {min(hit, key=lambda room: room.area or 0).id}})

    def _paint_floor(self, plan: PlanPainter) -> None:
        for room in self._floor.rooms:
            if room.id == self._pointed_at:
                plan.painter.fillPath(path_of(room.outline), translucent(plan.theme.caution, 110))
        for room in self._empty_rooms():
            plan.painter.fillPath(path_of(room.outline), translucent(plan.theme.caution, 60))
        self._paint(self._floor.layout(self._last_picked), plan)

    def _paint(self, layout: Layout, plan: PlanPainter) -> None:
        painter, accent = plan.painter, plan.theme.accent
        for x, y, degrees in (cell for cells in layout.cells.values() for cell in cells):
            place = QTransform().translate(x, y).rotate(degrees)
            painter.fillPath(place.map(self._cell), translucent(accent, 35))
            painter.setPen(plan.line(accent))
            painter.setBrush(translucent(accent, 90) if not self._furniture.isEmpty() else Qt.BrushStyle.NoBrush)
            painter.drawPath(place.map(self._cell if self._furniture.isEmpty() else self._furniture))
