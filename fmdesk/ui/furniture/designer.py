"""The workstation designer."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPixmap, QShortcut
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QPushButton

from fmdesk.edits.furniture.standards import save_standard
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.furniture.items import FurnitureType, ItemKind, Standard
from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans import geometry
from fmdesk.planning.furniture.layout import symbol_of
from fmdesk.planning.furniture.standards import ZONES, unused_stock
from fmdesk.ui.fields.items import SIZE
from fmdesk.ui.fields.kinds import AREA, TEXT, Kind
from fmdesk.ui.furniture.designer_canvas import ZONE_COLOURS, DesignerCanvas
from fmdesk.ui.furniture.thumbnails import THUMBNAIL, thumbnail_icon
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import start_drag
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_FIELDS: dict[str, tuple[str, Kind]] = {"name": ("Name", TEXT), "width": ("Width", SIZE), "depth": ("Depth", SIZE)} | {
    name: (title, AREA) for name, title in ZONES.items()
}


class _Catalogue(QListWidget):
    def __init__(self, workspace: Workspace, types: list[FurnitureType]) -> None:
        super().__init__()
        self._workspace, self._types = workspace, types
        self.setIconSize(THUMBNAIL)
        for kind in types:
            QListWidgetItem(thumbnail_icon(workspace, kind.id), kind.name, self)
        self.setDragEnabled(True)

    def startDrag(self, actions: Qt.DropAction) -> None:
        start_drag(self, self._workspace, [self._types[self.currentRow()].id])


class Designer(QDialog):
    """The dialog for laying out a workstation standard from catalogue parts."""

    def __init__(self, workspace: Workspace, standard: Standard | None) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Workstation designer")
        self.resize(1080, 600)
        self._workspace, self.canvas = workspace, DesignerCanvas(workspace, standard or Standard())
        drawn = (each for each in workspace.project.all(FurnitureType) if symbol_of(each)[0])
        self._types = sorted(drawn, key=lambda each: (each.kind is not ItemKind.SYSTEM_ELEMENT, natural_key(each.name)))
        self.types = named(_Catalogue(workspace, self._types), "Catalogue")
        self.types.setCurrentRow(0)
        self.types.itemDoubleClicked.connect(self.add_part)
        buttons = {text: QPushButton(text, autoDefault=False) for text in ("Add", "Turn", "Remove")}
        for button, action in zip(buttons.values(), (self.add_part, self.canvas.turn, self.canvas.remove), strict=True):
            button.clicked.connect(action)
        self.undo, self.redo = (QPushButton(text, autoDefault=False) for text in ("Undo", "Redo"))
        for button, keys, way in ((self.undo, ["Ctrl+Z"], -1), (self.redo, ["Ctrl+Y", "Ctrl+Shift+Z"], 1)):
            button.clicked.connect(partial(self._step, way))
            for key in keys:
                QShortcut(QKeySequence(key), self).activated.connect(partial(self._step, way))
        self.editors, form = (
            {
                name: QLineEdit(kind.typed(workspace, getattr(self.canvas.standard, name)))
                for name, (_, kind) in _FIELDS.items()
            },
            QFormLayout(),
        )
        for name, (title, kind) in _FIELDS.items():
            form.addRow(title + (f" ({kind.unit(workspace)})" if kind.unit(workspace) else ""), self.editors[name])
            self.editors[name].editingFinished.connect(self._read_form)
            if name in ZONE_COLOURS:
                (swatch := QPixmap(14, 14)).fill(QColor(ZONE_COLOURS[name]))
                self.editors[name].addAction(QIcon(swatch), QLineEdit.ActionPosition.LeadingPosition)
        self.bill, self.error = (
            TextTable(("Component", 135), ("Needed", 65, Holds.AMOUNT), ("In stock", 60, Holds.AMOUNT)),
            plain_label(look="error", wrap=True),
        )
        advice = plain_label(
            "Drag parts in from the list. Space, the arrows and R also work. Panels on the dashed edge are shared.",
            "muted",
            wrap=True,
        )
        left = as_widget(column(self.types, buttons["Add"], gap=6))
        right = as_widget(
            column(
                form,
                plain_label("The areas follow from the layout unless you type one.", "muted", wrap=True),
                self.bill,
                gap=8,
            )
        )
        left.setFixedWidth(230)
        right.setFixedWidth(320)
        middle = column(
            self.canvas,
            row(buttons["Turn"], buttons["Remove"], None, self.undo, self.redo),
            advice,
            grow=self.canvas,
            gap=6,
        )
        self.setLayout(
            column(
                row(left, middle, right, grow=middle, gap=14),
                self.error,
                prompts.buttons(self, "Save as a standard"),
                margin=14,
                gap=8,
            )
        )
        self.canvas.changed.connect(self._show)
        self._as_opened = self._design()
        self._show()

    def add_part(self) -> None:
        if self._types:
            self.canvas.add(self._types[self.types.currentRow()])

    def _step(self, way: int, *_: object) -> None:
        self._read_form()  # What has just been typed is the last step.
        self.canvas.step(way)
        self.error.clear()
        for name, (_title, kind) in _FIELDS.items():
            self.editors[name].setText(kind.typed(self._workspace, getattr(self.canvas.standard, name)))

    def _read_form(self) -> bool:
        workspace = self._workspace
        try:
            values = {
                name: kind.parse(workspace, workspace.project, text)
                for name, (_, kind) in _FIELDS.items()
                if (text := self.editors[name].text()) != kind.typed(workspace, getattr(self.canvas.standard, name))
            }
        except Refused as refusal:
            self.error.setText(str(refusal))
            return False
        self.error.clear()
        self.canvas.standard = replace(self.canvas.standard, **values)
        self.canvas.changed.emit()
        return True

    def _show(self) -> None:
        workspace, project = self._workspace, self._workspace.project
        for name, outline in self.canvas.zones().items():
            self.editors[name].setPlaceholderText(AREA.show(workspace, geometry.area(outline)))
        self.undo.setEnabled(self.canvas.can_step(-1))
        self.redo.setEnabled(self.canvas.can_step(1))
        needed, stock = Counter(each.type_id for each in self.canvas.parts), unused_stock(project)
        self.bill.fill(
            sorted((label(project, each), str(count), str(len(stock.get(each, ())))) for each, count in needed.items())
        )

    def _design(self) -> tuple[object, ...]:
        """Return the present state of the design, to tell whether it has been changed."""
        return (*self.canvas.parts, *(each.text() for each in self.editors.values()))

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # Enter ends a field, not the design.
            super().keyPressEvent(event)

    def reject(self) -> None:
        with suppress(Cancelled):
            if self._design() != self._as_opened:
                question = "This design has not been saved."
                prompts.choose(self, question, ["Discard it"], decline="Carry on", default=False)
            super().reject()

    def accept(self) -> None:
        try:
            if self._read_form():
                self._workspace.apply(save_standard(self._workspace.project, self.canvas.standard, self.canvas.parts))
                super().accept()
        except Refused as refusal:
            self.error.setText(str(refusal))
