"""Counting an inventory room by room. Each scan is saved, so a count can take days."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit

from fmdesk.drawing.theme import Theme
from fmdesk.edits.furniture.inventories import record_sighting
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import CountedItem, CountState, Inventory
from fmdesk.model.naming import label, words
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.furniture.inventories import counted_items, tally
from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace

_ROOM = Reference(Space, required=True)


def count_table() -> TextTable:
    table = TextTable(("State", 110), ("Tag", 85), ("Item", 140), ("Recorded in", 105), ("Found in", 90))
    table.name = "Stock-take"
    return table


def show_count(table: TextTable, counted: Sequence[CountedItem], theme: Theme) -> None:
    colours = {CountState.MISSING: theme.bad, CountState.MISPLACED: theme.caution}
    table.fill(
        [(words(each.state), each.tag, each.name, each.recorded_in, each.found_in) for each in counted],
        [colours.get(each.state) for each in counted],
    )


class StockTakeDialog(QDialog):
    """Records scanned tags, and lists what is misplaced or missing."""

    def __init__(self, workspace: Workspace, inventory_id: str) -> None:
        super().__init__(workspace.window)
        self._workspace, self._inventory_id = workspace, inventory_id
        self.setWindowTitle(f"Stock-take: {label(workspace.project, inventory_id)}")
        self.resize(720, 540)
        self.room, self.tag = (
            make_editor(workspace, _ROOM, ""),
            QLineEdit(placeholderText="Scan, or type and press Enter"),
        )
        self.summary, self.error = plain_label(look="title"), plain_label(look="error", wrap=True)
        self.table = count_table()
        form = QFormLayout()
        form.addRow("I am in", self.room)
        form.addRow("Tag", self.tag)
        buttons = prompts.buttons(self, "Finish, and correct the places")
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Continue later")
        self.setLayout(column(form, self.error, self.summary, self.table, buttons, margin=14, gap=8))
        self.tag.returnPressed.connect(self._count)
        if isinstance(self.room, QComboBox):
            self.room.activated.connect(lambda: self.tag.setFocus())
        for each in (self.table, *buttons.buttons()):
            each.installEventFilter(self)
        self._show()

    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A scan goes to the scan box wherever the focus is, since the user is looking at the furniture."""
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.text().strip():
            is_shortcut = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
            if event.text().isprintable() and not is_shortcut:
                self.tag.setFocus()
                self.tag.setText(event.text())  # In place of the last scan.
                return True
        return False

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # A scanner ends each tag with Enter.
            super().keyPressEvent(event)
        elif self.room.hasFocus():
            self.tag.setFocus()

    def _count(self) -> None:
        workspace, draft = self._workspace, Draft(self._workspace.project)
        try:
            record_sighting(
                draft,
                draft.get(Inventory, self._inventory_id),
                _ROOM.parse(workspace, draft, text_of(self.room)),
                self.tag.text(),
            )
            workspace.apply(draft.change(f"Count {self.tag.text()}"))
            self.error.clear()
        except Refused as refusal:
            self.error.setText(str(refusal))
        self.tag.setFocus()
        self.tag.selectAll()
        self._show()

    def _show(self) -> None:
        project = self._workspace.project
        counted = counted_items(project, project.get(Inventory, self._inventory_id))
        show_count(self.table, counted, self._workspace.theme)
        self.summary.setText(tally(counted))
