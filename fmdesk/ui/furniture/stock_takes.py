"""The finished stock-takes, and what the chosen one found."""

from PySide6.QtWidgets import QFrame

from fmdesk.model.furniture.items import FinishedStockTake
from fmdesk.planning.furniture.inventories import finishing_order, tally
from fmdesk.ui.commands import edit
from fmdesk.ui.fields.inventories import STOCK_TAKE
from fmdesk.ui.furniture.stock_take import count_table, show_count
from fmdesk.ui.tables.pane import TablePane, TableSpec, table_buttons
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.pane import Pane, as_widget, column, plain_label, row, shrinkable, split
from fmdesk.ui.workspace import Aspect, Update, Workspace

_STOCK_TAKES = TableSpec(
    "Stock-takes",
    STOCK_TAKE,
    lambda workspace: sorted(workspace.project.all(FinishedStockTake), key=finishing_order, reverse=True),
    "No stock-take has been finished yet. Under Inventories, select one and press Stock-take.",
    menu=(edit.delete_selection,),
    kind=FinishedStockTake,
    sort_column=-1,
)


class StockTakesPage(Pane):
    """Shows the items of the selected stock-take, or else of the latest."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.list, self.title = TablePane(workspace, _STOCK_TAKES), plain_label()
        self.table = count_table()
        self.table.setFrameShape(QFrame.Shape.NoFrame)
        self._shown: FinishedStockTake | None = None
        top = row(shrinkable(self.title), *table_buttons(self.table), grow=self.title, margin=4)
        result = as_widget(column(top, self.table, grow=self.table))
        self.setLayout(column(split("stock-takes", (self.list, 490), (result, 590), grow=1)))

    def refresh(self, update: Update) -> None:
        if not update.has(Aspect.RECORDS | Aspect.SELECTION | Aspect.LOOK):
            return
        workspace = self.workspace
        latest = max(workspace.project.all(FinishedStockTake), key=finishing_order, default=None)
        earlier = workspace.project.find(FinishedStockTake, self._shown and self._shown.id)
        chosen = next(iter(workspace.selected(FinishedStockTake)), earlier or latest)
        if chosen is self._shown and not update.has(Aspect.LOOK):
            return
        self._shown, counted = chosen, chosen.counted if chosen else ()
        when = f", finished {show_date(chosen.finished_at)}" if chosen and chosen.finished_at else ""
        about = f"{chosen.name}{when}: {tally(counted)}" if chosen else ""
        self.title.setText(about)
        self.table.subject = about
        show_count(self.table, counted, workspace.theme)
