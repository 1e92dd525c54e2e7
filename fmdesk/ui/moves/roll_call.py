"""Move day's one question: who did not move?"""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem

from fmdesk.edits.moves.move_day import waiting_for, waiting_note
from fmdesk.edits.moves.statuses import Moves
from fmdesk.model.directory import name_key
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.planning.moves.summary import destination_label
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.pane import column, named, plain_label
from fmdesk.ui.workspace import Workspace

_SUBJECT = Qt.ItemDataRole.UserRole


class RollCall(QDialog):
    """Lists a task's pending moves, for the user to tick those who stayed."""

    def __init__(self, workspace: Workspace, heading: str, moves: Moves) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Everyone moved, except…")
        self.resize(560, 560)
        project = self._project = workspace.project
        self._moves, self.list = moves, named(QListWidget(), "Those who did not move")
        self._items: list[QListWidgetItem] = []
        legs = workspace.view.own_legs
        for _, line in sorted(moves, key=lambda each: natural_key(label(project, each[1].subject_id))):
            leg = legs.get(line.id)
            way = f"{label(project, leg.origin_id) or 'No seat'} → {destination_label(project, line)}" if leg else ""
            item = QListWidgetItem(label(project, line.subject_id) + (f"  ({way})" if way else ""), self.list)
            item.setData(_SUBJECT, line.subject_id)
            item.setCheckState(Qt.CheckState.Checked if line.no_show and not line.held_up else Qt.CheckState.Unchecked)
            self._items.append(item)
        self.filter = named(QLineEdit(placeholderText="Find a name or a desk", clearButtonEnabled=True), "Find")
        self.filter.textChanged.connect(self._narrow)
        self.outcome = plain_label(wrap=True)
        self.list.itemChanged.connect(self._explain)
        intro = plain_label(
            "Tick those who did not move. If their day has come, the next step finds new dates.", "muted", wrap=True
        )
        parts = (plain_label(heading, "title", wrap=True), intro, self.filter, self.list, self.outcome)
        self.setLayout(column(*parts, prompts.buttons(self, "Record"), grow=self.list, margin=16, gap=10))
        self._explain()

    def _narrow(self, text: str) -> None:
        for item in self._items:
            item.setHidden(name_key(text) not in name_key(item.text()))

    @property
    def stayed(self) -> set[str]:
        return {each.data(_SUBJECT) for each in self._items if each.checkState() is Qt.CheckState.Checked}

    @property
    def waiting(self) -> set[str]:
        """Those who are not ticked, but were to have the seat of someone who stayed."""
        return set(waiting_for(self._project, self._moves, self.stayed))

    def _explain(self) -> None:
        waiting = self.waiting
        stayed = self.stayed | waiting
        done = sum(line.subject_id not in stayed for _, line in self._moves)
        text = f"{done:,} of {counted(len(self._moves), 'move')} will be recorded as done."
        if waiting:
            text += f" {waiting_note(self._project, waiting)}"
        self.outcome.setText(text)
