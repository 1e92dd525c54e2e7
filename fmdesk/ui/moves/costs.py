"""The rates, and the estimate that follows from them."""

from enum import StrEnum

from PySide6.QtWidgets import QComboBox, QFrame, QToolButton

from fmdesk.model.moves.logistics import Rate, RateBasis
from fmdesk.planning.moves.costs import Cost, estimate
from fmdesk.ui.commands import edit, move_day
from fmdesk.ui.fields.logistics import PRICE, RATE
from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import Pane, as_widget, column, named, plain_label, row, split
from fmdesk.ui.workspace import Aspect, Update, Workspace

_RATES = TableSpec(
    "Rates",
    RATE,
    lambda workspace: workspace.project.all(Rate),
    "No rates yet. Add what your movers charge for each person, crate, item or wave.",
    (move_day.add_rate,),
    (edit.delete_selection,),
    Rate,
)
_COUNTED = {"People": RateBasis.PERSON, "Crates": RateBasis.CRATE, "Items": RateBasis.ITEM}


class CostGrouping(StrEnum):
    """What the rows of the estimate are."""

    WAVE = "wave"
    DEPARTMENT = "department"


class CostsPage(Pane):
    """The rates, beside the estimate for the schedules in view."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.rates, self.total = TablePane(workspace, _RATES), plain_label(look="title")
        self.table = TextTable(
            ("Name", 220), *((title, 75, Holds.AMOUNT) for title in _COUNTED), ("Cost", 100, Holds.AMOUNT)
        )
        self.table.name = "Cost estimate"
        self.table.setFrameShape(QFrame.Shape.NoFrame)
        self.grouping, self.copy = named(QComboBox(), "Group by"), QToolButton()
        self.grouping.addItem("By wave", CostGrouping.WAVE.value)
        self.grouping.addItem("By department", CostGrouping.DEPARTMENT.value)
        self.grouping.currentIndexChanged.connect(self._fill)
        self.copy.setText("Copy")
        self.copy.clicked.connect(self._copy)
        self._viewed: str | None = None
        right = as_widget(
            column(row(self.total, None, self.grouping, self.copy, margin=6), self.table, grow=self.table)
        )
        self.setLayout(column(split("costs", (self.rates, 460), (right, 620), grow=1)))

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.RECORDS) or self._viewed != self.workspace.schedule_id:
            self._viewed = self.workspace.schedule_id
            self._fill()

    def _cells(self, cost: Cost) -> list[str]:
        counts = (str(cost.counts[basis]) for basis in _COUNTED.values())
        return [cost.name or "No department", *counts, PRICE.show(self.workspace, cost.amount)]

    def _fill(self) -> None:
        workspace = self.workspace
        found = workspace.wait_for(lambda: estimate(workspace.project, workspace.shown_schedules))
        costs = found.by_wave if self.grouping.currentData() == CostGrouping.WAVE else found.by_department
        self.table.fill(list(map(self._cells, costs)))
        self.total.setText(f"Estimate: {PRICE.show(workspace, found.total.amount)}")

    def _copy(self) -> None:
        from fmdesk.ui.tables.copying import copy

        self.table.clearSelection()
        copy(self.table, headings=True)
        self.workspace.say("Copied. Paste it into a spreadsheet.")
