"""Editing a checklist's steps."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialog, QHeaderView, QLineEdit, QPushButton, QTableWidgetItem

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.logistics import Checklist, ChecklistStep
from fmdesk.planning.scheduling.durations import format_duration, parse_duration
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import entry_table
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_NAME_COLUMN, _WHEN_COLUMN, _DURATION_COLUMN, _GAP_COLUMN = range(4)


class ChecklistDialog(QDialog):
    """The dialog for editing a checklist's name and steps."""

    def __init__(self, workspace: Workspace, checklist: Checklist) -> None:
        super().__init__(workspace.window)
        self._workspace, self._checklist = workspace, checklist
        self.setWindowTitle("Checklist")
        self.resize(680, 440)
        self.name = named(QLineEdit(checklist.name), "Name")
        self.steps = entry_table("Steps", ["Step", "When", "Duration", "Gap"])
        self.steps.horizontalHeader().setSectionResizeMode(_NAME_COLUMN, QHeaderView.ResizeMode.Stretch)
        self.steps.setColumnWidth(_WHEN_COLUMN, 150)
        for number, step in enumerate(checklist.steps):
            self._insert(number, step)
        self.add, self.remove = (QPushButton(text, autoDefault=False) for text in ("Add a step", "Remove the step"))
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(lambda: self.steps.removeRow(self.steps.currentRow()))
        self.error = plain_label(look="error", wrap=True)
        hint = "Steps run in this order. A gap is the working time between a step and its neighbour nearer the move."
        self.setLayout(
            column(
                row(plain_label("Name"), self.name),
                self.steps,
                plain_label(hint, "muted", wrap=True),
                self.error,
                row(self.add, self.remove, None, prompts.buttons(self, "Save")),
                grow=self.steps,
                margin=16,
                gap=10,
            )
        )
        self.error.hide()

    def _insert(self, number: int, step: ChecklistStep) -> None:
        self.steps.insertRow(number)
        side = named(QComboBox(), "When")
        side.addItem("Before the move", False)
        side.addItem("After the move", True)
        side.setCurrentIndex(side.findData(step.after_move))
        self.steps.setCellWidget(number, _WHEN_COLUMN, side)
        texts = {
            _NAME_COLUMN: step.name,
            _DURATION_COLUMN: format_duration(step.duration),
            _GAP_COLUMN: format_duration(step.gap),
        }
        for place, text in texts.items():
            self.steps.setItem(number, place, QTableWidgetItem(text))

    def _add(self) -> None:
        number = self.steps.currentRow() + 1 or self.steps.rowCount()
        self._insert(number, ChecklistStep(name="New step", duration=60, after_move=self._is_after(number - 1)))
        self.steps.setCurrentCell(number, _NAME_COLUMN)
        self.steps.setFocus()

    def _is_after(self, number: int) -> bool:
        side = self.steps.cellWidget(number, _WHEN_COLUMN)
        return isinstance(side, QComboBox) and bool(side.currentData())

    def _step(self, number: int) -> ChecklistStep:
        name, duration, gap = (
            str(self.steps.model().index(number, each).data() or "")
            for each in (_NAME_COLUMN, _DURATION_COLUMN, _GAP_COLUMN)
        )
        return ChecklistStep(
            name=name.strip(),
            duration=parse_duration(duration)[0],
            after_move=self._is_after(number),
            gap=parse_duration(gap.strip() or "0")[0],
        )

    def accept(self) -> None:
        try:
            steps = sorted(map(self._step, range(self.steps.rowCount())), key=lambda step: step.after_move)
            draft = Draft(self._workspace.project)
            draft.put(replace(self._checklist, name=self.name.text().strip(), steps=tuple(steps)))
            self._workspace.apply(draft.change("Save checklist"))
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.error.show()
        else:
            super().accept()
