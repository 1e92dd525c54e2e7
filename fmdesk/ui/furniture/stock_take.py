"""Counting an inventory room by room. Each scan is saved, so a count can take days."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit

from fmdesk.edits.furniture.inventories import record_sighting
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Inventory, Item
from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.furniture.inventories import stock_take
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace

_ROOM = Reference(Space, required=True)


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
        self.table = TextTable(("State", 140), ("Item", 240), ("Recorded in", 120), ("Found in", 120))
        form = QFormLayout()
        form.addRow("I am in", self.room)
        form.addRow("Tag", self.tag)
        buttons = prompts.buttons(self, "Finish, and correct the places")
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Continue later")
        self.setLayout(column(form, self.error, self.summary, self.table, buttons, margin=14, gap=8))
        self.tag.returnPressed.connect(self._count)
        self._show()

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # A scanner ends each tag with Enter.
            super().keyPressEvent(event)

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
        self.tag.selectAll()
        self._show()

    def _show(self) -> None:
        project = self._workspace.project
        result = stock_take(project, project.get(Inventory, self._inventory_id))
        states: dict[str, list[tuple[Item, str]]] = {
            "Misplaced": result.misplaced,
            "Not a member": result.unlisted,
            "Missing": [(each, "") for each in result.missing],
        }
        rows = []
        for state, entries in states.items():
            own = (
                (
                    state,
                    label(project, item.id),
                    label(project, recorded_space(project, item.assembly_id or item.id)),
                    label(project, found),
                )
                for item, found in entries
            )
            rows += sorted(own, key=lambda row: natural_key(row[2]))
        self.table.fill(rows)
        self.summary.setText(
            f"{len(result.found):,} found, {len(result.misplaced):,} misplaced, {len(result.missing):,} missing"
        )
