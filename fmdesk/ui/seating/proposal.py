"""What automatic seating found: the curve of benefit against moves, and who could not be seated."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QSlider

from fmdesk.drawing.charts import benefit_chart
from fmdesk.edits.seating.scenarios import unseated_notes
from fmdesk.planning.seating.allocation.proposal import Option, Proposal
from fmdesk.ui.fields.kinds import LENGTH
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_number
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace


class ProposalDialog(QDialog):
    """Lets the user choose how many people to move, from the options that automatic seating found."""

    def __init__(self, workspace: Workspace, proposal: Proposal) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Proposed seating")
        self._workspace, self._proposal = workspace, proposal
        self.headline, self.detail = plain_label(look="title"), plain_label(wrap=True)
        self.chart = ChartView(workspace, "Benefit against moves")
        self.chart.setMinimumSize(620, 250)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "People moved")
        self.slider.setRange(0, len(proposal.options) - 1)
        self.slider.setValue([each.moves for each in proposal.options].index(proposal.chosen.moves))
        self.slider.valueChanged.connect(self._show)
        self.unseated = TextTable(("Without a seat that suits", 100))
        self.unseated.fill([(each,) for each in unseated_notes(workspace.project, proposal)])
        self.unseated.setMinimumWidth(620)
        self.unseated.setMaximumHeight(130)
        ends, caveat = (
            [plain_label(each, "muted") for each in ("Fewer moves", "Less walking")],
            plain_label(proposal.caveat, "muted", wrap=True),
        )
        parts = (
            self.headline,
            self.detail,
            self.chart,
            row(ends[0], self.slider, ends[1], grow=self.slider),
            self.unseated,
            caveat,
        )
        self.setLayout(column(*parts, prompts.buttons(self, "Create the scenario"), grow=self.chart, margin=16, gap=8))
        for widget in (self.chart, self.slider, *ends):
            widget.setVisible(len(proposal.options) > 1)
        self.unseated.setVisible(bool(proposal.unseated))
        caveat.setVisible(bool(proposal.caveat))
        self._show()

    @property
    def option(self) -> Option:
        return self._proposal.options[self.slider.value()]

    def _show(self) -> None:
        workspace, proposal, option = self._workspace, self._proposal, self.option
        only = f"People to move: {option.moves:,}." if option.moves else "No move would help."
        self.headline.setText(proposal.benefit(option) or only)
        after, before = (
            f"{show_number(each / LENGTH.factor(workspace), 0)} {LENGTH.unit(workspace)}"
            for each in (option.walking, proposal.walking_before)
        )
        walking = f"Weighted walking is {after} a day, against {before} before."
        overall = proposal.benefit() if proposal.benefit() != self.headline.text() else ""
        self.detail.setText(f"{walking}{proposal.sharing_text} {overall}")
        self.chart.show_charts([benefit_chart(proposal, option)])
