"""Previewing and importing what a crew or a department has sent back."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QLineEdit

from fmdesk.errors import Refused
from fmdesk.exchange.findings import WARNINGS, Reply
from fmdesk.exchange.seat_choices.importing import preview_answer
from fmdesk.exchange.seat_choices.reader import Answer
from fmdesk.exchange.web.crew_file import read_crew_file
from fmdesk.exchange.web.crew_import import preview_crew_file
from fmdesk.ui.fields.kinds import DAY
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

Preview = Callable[[bool, date | None], Reply]  # From whether the file is trusted, and the day of any new moves.


class ReplyDialog(QDialog):
    """Lists what a returned file would do, and lets it win where it disagrees with the plan."""

    def __init__(
        self, workspace: Workspace, path: Path, preview: Preview, trust_text: str, *, asks_day: bool = False
    ) -> None:
        reply = run_job(workspace.window, f"Importing {path.name}", lambda _: preview(False, None))
        super().__init__(workspace.window)
        self.setWindowTitle(f"Import {path.name}")
        self.resize(940, 560)
        self._workspace, self._preview, self.reply = workspace, preview, reply
        self._options: tuple[bool, date | None] = False, None
        self.summary, self.whole_text = plain_label(wrap=True), plain_label(wrap=True)
        self.error = plain_label(look="error", wrap=True)
        self.table = TextTable(("What happens", 185), ("Who", 190), ("Details", 520))
        self.table.selectionModel().currentRowChanged.connect(lambda index: self._show_whole(index.row()))
        self.trust, self.day = QCheckBox(trust_text), named(QLineEdit(), "Day of new moves")
        self.day.setPlaceholderText("With most of their department, or else on a Monday at least a week ahead")
        day_row = as_widget(row(plain_label("People with no planned move go on"), self.day, grow=self.day))
        self._buttons = prompts.buttons(self, "Import")
        parts = (self.summary, self.table, self.whole_text, self.trust, day_row, self.error, self._buttons)
        self.setLayout(column(*parts, grow=self.table, margin=14, gap=10))
        self.trust.setVisible(reply.disagrees)
        day_row.setVisible(asks_day)
        self.trust.toggled.connect(self._follow_options)
        self.day.editingFinished.connect(self._follow_options)
        self._show()

    def _show_whole(self, shown_row: int) -> None:
        position = self.table.source_row(shown_row) if shown_row >= 0 else -1
        self.whole_text.setText(self.table.rows[position][-1] if position >= 0 else "")

    def _show(self) -> None:
        findings, caution = self.reply.findings, self._workspace.theme.caution
        self.summary.setText(self.reply.summary)
        rows = [(each.outcome.value, each.who, each.details) for each in findings]
        self.table.fill(rows, [caution if each.outcome in WARNINGS else None for each in findings])
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self.reply.change.pairs))
        self.error.hide()

    def _follow_options(self) -> bool:
        """Bring the preview up to date. Returns whether the options can be used."""
        try:
            options = self.trust.isChecked(), DAY.parse(self._workspace, self._workspace.project, self.day.text())
            if options != self._options:
                self.reply, self._options = self._preview(*options), options
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.error.show()
            return False
        self._show()
        return True

    def accept(self) -> None:
        if self._follow_options():
            super().accept()


def _confirm_and_apply(workspace: Workspace, dialog: ReplyDialog) -> None:
    with prompts.accepted(dialog):
        applied = workspace.apply(dialog.reply.change)
        workspace.say(" ".join((dialog.reply.summary, *applied.notes)))


def import_crew_file(workspace: Workspace, path: Path) -> None:
    file, project, now = read_crew_file(path), workspace.project.snapshot(), workspace.clock()

    def preview(trust: bool, _: date | None) -> Reply:
        return preview_crew_file(project, file, path.name, now, trust=trust)

    trust_text = "Record every tick as done, also where the plan disagrees"
    _confirm_and_apply(workspace, ReplyDialog(workspace, path, preview, trust_text))


def import_answer(workspace: Workspace, path: Path, answer: Answer) -> None:
    project, now = workspace.project.snapshot(), workspace.clock()

    def preview(trust: bool, day: date | None) -> Reply:
        return preview_answer(project, answer, path.name, now, day=day, trust=trust)

    trust_text = "Let the department's choices replace what was changed in fmdesk since"
    _confirm_and_apply(workspace, ReplyDialog(workspace, path, preview, trust_text, asks_day=True))
