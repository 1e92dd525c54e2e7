"""The register grouped and counted."""

from PySide6.QtWidgets import QComboBox

from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import words
from fmdesk.planning.furniture.inventories import GROUPINGS, grouped, value_of
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.ui.tables.model import Index
from fmdesk.ui.tables.pane import table_buttons
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.formatting import show_money, show_number
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row
from fmdesk.ui.workspace import Aspect, Update, Workspace


def _cost(items: list[Item]) -> str:
    return "; ".join(show_money(each.amount, each.currency) for each in value_of(items, ""))


class CountsPage(Pane):
    """The page that counts and values items by group."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.by, self.table = (
            named(QComboBox(), "Group by"),
            TextTable(("Group", 280), ("Items", 80, Holds.AMOUNT), ("Cost", 200, Holds.AMOUNT)),
        )
        self._groups: list[list[Item]] = []
        for name in GROUPINGS:
            self.by.addItem(words(name), name)
        self.by.currentIndexChanged.connect(self._count)
        self.table.name = "Counts"
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.clicked.connect(self._select_group)
        advice = plain_label("Click a group to select its items.", "muted")
        self.setLayout(
            column(
                row(plain_label("Group by"), self.by, advice, None, *table_buttons(self.table), margin=4),
                self.table,
                grow=self.table,
            )
        )

    def _select_group(self, index: Index) -> None:
        if (number := self.table.source_row(index.row())) >= 0:
            self.workspace.select(each.id for each in self._groups[number])

    def _count(self) -> None:
        workspace = self.workspace
        project, grouping = workspace.project, self.by.currentData()

        def group() -> dict[str, list[Item]]:
            places = workspace.view.items.places(workspace.at)
            items = (each for each in project.all(Item) if places.get(each.id) or not has_gone(project, each.id))
            return grouped(project, items, grouping, places)

        groups = workspace.wait_for(group)
        self._groups = list(groups.values())
        self.table.fill(
            [(name or "(none)", show_number(len(items), 0), _cost(items)) for name, items in groups.items()]
        )

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.RECORDS | Aspect.TIME):
            self._count()
