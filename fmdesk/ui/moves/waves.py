"""The waves that sequencing proposes, before the user accepts them."""

from PySide6.QtWidgets import QAbstractItemView, QDialog, QPushButton

from fmdesk.edits.moves.replanning import redatings
from fmdesk.edits.moves.sequencing import Proposal
from fmdesk.model.naming import counted, listed
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label, row
from fmdesk.ui.workspace import Workspace


class WavePreview(QDialog):
    """Lists the proposed waves, and the moves of the chosen one."""

    def __init__(self, workspace: Workspace, schedule: Schedule, proposal: Proposal) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Proposed waves")
        self.resize(1080, 600)
        self._theme, result = workspace.theme, proposal.result
        self._waves = waves_of(result, [result.get(Element, each) for each in proposal.wave_ids])
        self.waves = TextTable(
            ("Wave", 75),
            ("Date", 130, Holds.DATE),
            ("Moves", 60, Holds.AMOUNT),
            ("To swing", 75, Holds.AMOUNT),
            ("Departments", 100),
        )
        self.waves.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.waves.fill(
            [
                (
                    wave.name,
                    show_date(wave.start.date()),
                    str(len(wave.entries)),
                    str(sum(each.line.to_swing for each in wave.entries) or ""),
                    listed(sorted({each.department for each in wave.entries if each.department}), 4),
                )
                for wave in self._waves
            ]
        )
        self.moves = TextTable(("Who or what", 150), ("Department", 115), ("From", 75), ("To", 90))
        self.waves.selectionModel().currentRowChanged.connect(
            lambda index: self._show(self.waves.source_row(index.row()))
        )
        self.waves.selectRow(0)
        self.summary = plain_label(proposal.summary, "title")
        self.notes = plain_label("\n".join(proposal.change.notes), "muted", wrap=True)
        tables = row(self.waves, self.moves, gap=10)
        box = prompts.buttons(self, "Accept the waves")
        verdict = plain_label(proposal.verdict, wrap=True)
        self.warning, self.replan = plain_label(look="error", wrap=True), QPushButton("Replan instead…")
        self.wants_replan = False
        self.replan.clicked.connect(self._ask_for_replan)
        warning = row(self.warning, self.replan, grow=self.warning)
        self.setLayout(column(self.summary, verdict, warning, tables, self.notes, box, grow=tables, margin=16, gap=10))
        told = [each.name for each in redatings(workspace.project, result, schedule.id, {}) if each.was_told]
        self.warning.setText(
            f"These waves change the moves of {counted(len(told), 'person')} who had been told: {listed(told)}. "
            "Replanning keeps the same rules, and changes as few as it can."
        )
        self.warning.setVisible(bool(told))
        self.replan.setVisible(bool(told))
        self.replan.setDefault(bool(told))

    def _ask_for_replan(self) -> None:
        self.wants_replan = True
        self.accept()

    def _show(self, number: int) -> None:
        entries = self._waves[number].entries if number >= 0 else []
        self.moves.fill(
            [
                (
                    each.name,
                    each.department,
                    each.origin.code,
                    each.target.code + (" (swing space)" if each.line.to_swing else ""),
                )
                for each in entries
            ],
            [self._theme.caution if each.line.to_swing else None for each in entries],
        )
