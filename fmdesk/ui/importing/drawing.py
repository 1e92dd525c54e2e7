"""Confirming a drawing's layers and unit over a preview."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from fmdesk.drawing.plans.plan_content import Colouring, PlanContent, plan_content
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import pen
from fmdesk.errors import Cancelled
from fmdesk.exchange.plans.dxf import guessing
from fmdesk.exchange.plans.dxf.content import UNITS, Choices, Drawing, own_name
from fmdesk.exchange.plans.dxf.importing import import_drawing, read_drawing, rooms_from_walls
from fmdesk.exchange.plans.dxf.line_work import as_sheet
from fmdesk.exchange.plans.dxf.rooms import Fault, find_rooms
from fmdesk.exchange.plans.floor_plans import likely_floor
from fmdesk.exchange.plans.titles import building_for, printed_building
from fmdesk.model.change import Change
from fmdesk.model.naming import counted, natural_key
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.recognition.found import Recognised
from fmdesk.planning.plans.recognition.sheet import Word
from fmdesk.ui.fields.editors import make_editor, set_text, text_of
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.importing.room_canvas import Backdrop, path_of
from fmdesk.ui.importing.room_review import RoomReview
from fmdesk.ui.importing.underlay import floor_questions
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_TITLE_SIZE = 1.5  # To the usual text.
_UNIT_NAMES = {"mm": "Millimetres", "cm": "Centimetres", "m": "Metres", "in": "Inches", "ft": "Feet"}


def _printed_building(drawing: Drawing) -> str:
    """The rooms are not known yet, so only a text much larger than their labels is taken for the title."""
    texts = [text for layer in drawing.layers.values() for text in layer.texts]
    least = _TITLE_SIZE * median(each.height for each in texts) if texts else 0
    titles = [each for each in texts if each.height > least]
    return printed_building([Word(line, each.x, each.y, 0, each.height) for each in titles for line in each.lines], [])


class _Preview(QWidget):
    """Shows the rooms that were found, and rings the faults."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.content: PlanContent | None = None
        self.faults: list[Fault] = []
        self.chosen = -1

    def point_at(self, fault: int) -> None:
        self.chosen = fault
        self.update()

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme, box = self._workspace.theme, QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(box, theme.paper)
            if self.content:
                viewport = Viewport.fitting(self.content.layout.bounds, box.adjusted(12, 12, -12, -30), 1e9)
                plan = PlanPainter(painter, self.content, viewport, box, theme)
                plan.paint()
                plan.outline([room.space.id for room in self.content.layout.rooms], theme.accent, 1, 40)
                plan.legend(QRectF(12, box.bottom() - 26, box.width() - 24, 26), feet=self._workspace.feet)
                painter.setBrush(Qt.BrushStyle.NoBrush)
                for number, fault in enumerate(self.faults):
                    painter.setPen(pen(theme.bad, 4 if number == self.chosen else 2))
                    painter.drawEllipse(QPointF(*viewport.pixel(fault.at)), 9, 9)


class DrawingDialog(QDialog):
    """Asks which layers of a drawing hold rooms and labels, and which unit it is drawn in."""

    help_page = "floor-plan.md"

    def __init__(self, workspace: Workspace, drawing: Drawing) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(f"Import {drawing.name}")
        self.resize(1080, 640)
        self._workspace, self._drawing = workspace, drawing

        def guess(_: object) -> tuple[Choices, guessing.UnitGuess]:
            rooms = guessing.guess_room_layers(drawing)
            unit = guessing.guess_unit(drawing, rooms)
            return Choices(rooms, guessing.guess_label_layers(drawing, rooms), unit.unit), unit

        choices, unit = run_job(workspace.window, "Looking for rooms", guess)
        self.layers, self.unit = named(QTreeWidget(), "Layers"), QComboBox()
        self.layers.setHeaderLabels(["Layer", "Rooms", "Labels"])
        self.layers.setRootIsDecorated(False)
        self.layers.header().setStretchLastSection(False)
        self.layers.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for name in sorted(
            drawing.layers, key=lambda each: (each not in choices.room_layers | choices.label_layers, natural_key(each))
        ):
            layer, item = drawing.layers[name], QTreeWidgetItem(self.layers, [own_name(name)])
            item.setData(0, Qt.ItemDataRole.UserRole, name)
            for place, count, chosen in (
                (1, len(layer.loops or layer.hatches), choices.room_layers),
                (2, len(layer.texts), choices.label_layers),
            ):
                self.layers.setColumnWidth(place, 68)
                if count or (place == 1 and layer.lines):
                    item.setText(place, str(count or ""))
                    item.setCheckState(place, Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
        for code, name in _UNIT_NAMES.items():
            self.unit.addItem(name, code)
        self.unit.setCurrentIndex(self.unit.findData(unit.unit))
        likely = likely_floor(workspace.project, find_rooms(drawing, choices)[0])
        self.building, self.floor = (
            make_editor(workspace, each.kind, each.value)
            for each in floor_questions(workspace, likely, Path(drawing.name).stem)
        )
        if not likely and (printed := _printed_building(drawing)):
            set_text(self.building, building_for(workspace.project, printed))
        why = f"Guessed from {unit.why}." + (
            f" It could also be {_UNIT_NAMES[unit.rival].lower()}: check the area below." if unit.rival else ""
        )
        self.summary, self.faults, self.preview = (
            plain_label(look="title", wrap=True),
            TextTable(("Left out or doubtful, ringed in red", 300)),
            _Preview(workspace),
        )
        self.faults.setMaximumHeight(120)
        form = QFormLayout()
        for title, widget in (("Building", self.building), ("Floor", self.floor), ("Drawn in", self.unit)):
            form.addRow(title, widget)
        side = as_widget(
            column(
                form,
                plain_label(why, "error" if unit.rival else "muted", wrap=True),
                self.layers,
                plain_label("The other layers become the background.", "muted"),
                gap=8,
            )
        )
        side.setFixedWidth(350)
        self.buttons = prompts.buttons(self, "Import")
        right = column(self.summary, self.preview, self.faults, grow=self.preview, gap=8)
        self.setLayout(column(body := row(side, right, grow=right, gap=14), self.buttons, grow=body, margin=14, gap=10))
        self.layers.itemChanged.connect(self._show)
        self.unit.currentIndexChanged.connect(self._show)
        self.faults.clicked.connect(lambda index: self.preview.point_at(self.faults.source_row(index.row())))
        self._show()

    def choices(self) -> Choices:
        items = [
            item for number in range(self.layers.topLevelItemCount()) if (item := self.layers.topLevelItem(number))
        ]
        rooms, labels = (
            frozenset(
                item.data(0, Qt.ItemDataRole.UserRole)
                for item in items
                if item.checkState(place) == Qt.CheckState.Checked
            )
            for place in (1, 2)
        )
        return Choices(rooms, labels, self.unit.currentData())

    def _show(self) -> None:
        workspace, drawing, choices, scratch = self._workspace, self._drawing, self.choices(), Project()

        def work(_: object) -> list[Fault]:
            scratch.apply(import_drawing(scratch, drawing, choices))
            return find_rooms(drawing, choices)[1]

        with suppress(Cancelled):
            self.preview.faults = faults = run_job(self, "Finding the rooms", work)
            self.preview.content = plan_content(
                scratch, next(iter(scratch.table(Floor))), None, None, Colouring.NOTHING, workspace.theme
            )
            self.preview.update()
            self.faults.fill([[each.text[0].upper() + each.text[1:]] for each in faults])
            self.faults.setVisible(bool(faults))
            areas = [each.area or 0 for each in scratch.where(Space, "kind", SpaceKind.ROOM)]
            typical = f"{AREA.show(workspace, median(areas))} {AREA.unit(workspace)}" if areas else ""
            found = f"{counted(len(areas), 'room')}. A typical one is {typical}."
            accept = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
            accept.setText("Import" if choices.room_layers else "Find the rooms")
            self.summary.setText(
                found
                if areas
                else "No room outlines, so the rooms are found from the walls next. Check the size by the scale bar."
            )


class WallsDialog(QDialog):
    """For checking the rooms that were found from a drawing's walls."""

    help_page = "floor-plan.md#check-the-rooms"

    def __init__(self, workspace: Workspace, drawing: Drawing, unit: str, found: Recognised) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(f"Rooms in {drawing.name}")
        self.resize(workspace.window.size() * 0.9)
        self.review = RoomReview(workspace)
        self.review.side.setFixedWidth(350)
        body = row(self.review.side, self.review, grow=self.review, gap=14)
        buttons = prompts.buttons(self, "Import")
        self.setLayout(column(body, buttons, grow=body, margin=14, gap=10))
        buttons.setFocus()  # The list would pick its first room, and zoom in on it before the whole floor is seen.
        bounds = shapely.MultiPolygon([each.shape for each in found.rooms]).envelope.buffer(1).bounds
        self.review.show_floor(found, Backdrop(bounds, lines=path_of(as_sheet(drawing).scaled(UNITS[unit]).lines)))


def _reviewed_rooms(workspace: Workspace, drawing: Drawing, choices: Choices) -> Recognised:
    found = run_job(workspace.window, "Finding the rooms", partial(rooms_from_walls, drawing, choices))
    if found.rooms:
        with prompts.accepted(WallsDialog(workspace, drawing, choices.unit, found)):
            pass
    return found


def ask_about_drawing(workspace: Workspace, project: Project, path: Path) -> Change:
    title = f"Importing {path.name}"
    drawing = run_job(workspace.window, title, lambda progress: read_drawing(path, progress))
    with prompts.accepted(DrawingDialog(workspace, drawing)) as dialog:
        choices, building, floor = dialog.choices(), text_of(dialog.building).strip(), text_of(dialog.floor).strip()
    found = None if choices.room_layers else _reviewed_rooms(workspace, drawing, choices)
    return run_job(workspace.window, title, lambda _: import_drawing(project, drawing, choices, building, floor, found))
