"""Charts of occupancy, and of demand against supply."""

from enum import StrEnum

from PySide6.QtWidgets import QComboBox

from fmdesk.planning.seating.dashboard import GROUPINGS, Dashboard, dashboard_of
from fmdesk.planning.seating.trends import balances
from fmdesk.ui.commands import space_planning as commands
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.fields.kinds import AREA, COUNT, MONEY
from fmdesk.ui.seating.analysis import AnalysisPane
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.formatting import show_date, show_number
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, named, plain_label, row, shrinkable, split
from fmdesk.ui.workspace import Workspace

_BAR_HEIGHT, _CHART_MARGINS = 15, 95


def percent(share: float | None) -> str:
    return "–" if share is None else f"{show_number(100 * share, 0)}%"


class DemandPane(AnalysisPane):
    """The page that compares the demand for desks with their supply over time."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chart = ChartView(workspace, "Demand against supply")
        self.table = TextTable(
            ("Day", 130, Holds.DATE),
            *((title, 90, Holds.NUMBER) for title in ("Desks wanted", "Desks open", "Spare or short")),
        )
        self.table.name = "Demand"
        about = "Demand is the desks of the space programs, and those that everyone else needs on the busiest weekday."
        parts = split("demand", (self.chart, 640), (self.table, 440))
        self.setLayout(column(row(shrinkable(plain_label(about, "muted")), margin=8), parts, grow=parts))

    def analyse(self) -> None:
        from fmdesk.drawing.charts import demand_chart

        workspace, viewed_id, today = self.workspace, self.workspace.schedule_id, self.workspace.clock().date()
        found = self.compute(lambda project, _: balances(project, viewed_id, today))
        self.chart.show_charts([demand_chart(found)])
        self.table.fill(
            [
                (show_date(e.day), *(COUNT.show(workspace, n) for n in (e.demand, e.supply, e.supply - e.demand)))
                for e in found
            ],
            [workspace.theme.bad if each.demand > each.supply else None for each in found],
        )


class DashboardView(StrEnum):
    """What the dashboard shows under its headline figures."""

    CHARTS = "charts"
    OCCUPANCY = "occupancy"
    CHARGEBACK = "chargeback"


class DashboardPage(AnalysisPane):
    """The page of occupancy figures, as charts or as tables."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.board: Dashboard | None = None
        self.charts = ChartView(workspace, "Occupancy charts", 3)
        self.table = TextTable()
        self.grouping, self.shown = named(QComboBox(), "Group by"), named(QComboBox(), "Show")
        for grouping in GROUPINGS:
            self.grouping.addItem(grouping, grouping)
        self.shown.addItem("Charts", DashboardView.CHARTS.value)
        self.shown.addItem("Occupancy table", DashboardView.OCCUPANCY.value)
        self.shown.addItem("Chargeback table", DashboardView.CHARGEBACK.value)
        for choice in (self.grouping, self.shown):
            choice.currentIndexChanged.connect(self._show)
        self.when = plain_label(look="muted")
        titles = ("Seats", "People", "Vacant", "Vacancy", "Area for each person", "Churn in a year")
        self.figures = {title: plain_label("–", "title") for title in titles}
        tiles = [column(value, plain_label(title, "muted")) for title, value in self.figures.items()]
        tools = tool_bar(workspace, (commands.set_chargeback, commands.print_occupancy), text=True)
        top = row(
            self.shown,
            plain_label("Group by", "muted"),
            self.grouping,
            shrinkable(self.when),
            tools,
            grow=self.when,
            margin=4,
        )
        figures = row(*tiles, None, gap=36)
        self.setLayout(layout := column(top, figures, self.charts, self.table))
        figures.setContentsMargins(12, 0, 12, 6)
        for widget in (self.charts, self.table):
            layout.setStretchFactor(widget, 1)
        self.table.hide()

    def analyse(self) -> None:
        workspace = self.workspace
        viewed_id, at, now = workspace.schedule_id, workspace.at, workspace.clock()
        board = self.board = self.compute(lambda project, progress: dashboard_of(project, viewed_id, at, now, progress))
        total = board.total
        area = f"{AREA.show(workspace, total.area_each)} {AREA.unit(workspace)}" if total.area_each else "–"
        counts = (COUNT.show(workspace, each) for each in (total.seats, total.people, total.vacant))
        for value, text in zip(
            self.figures.values(), (*counts, percent(total.vacancy), area, percent(board.churn.rate)), strict=True
        ):
            value.setText(text)
        when = f"As planned for {show_date(at.date())}" if at else "As recorded today"
        self.when.setText(when if total.seats else "No seats yet. Add workstations, or set the capacity of rooms.")
        self._show()

    def _show(self) -> None:
        from fmdesk.drawing.charts import dashboard_charts

        workspace, board, grouping = self.workspace, self.board, self.grouping.currentData()
        shown, unit = DashboardView(self.shown.currentData()), AREA.unit(workspace)
        self.charts.setVisible(shown is DashboardView.CHARTS)
        self.table.setVisible(shown is not DashboardView.CHARTS)
        self.grouping.setEnabled(shown is not DashboardView.CHARGEBACK)
        if board and shown is DashboardView.CHARTS:
            most = max(4, (self.charts.height() // 2 - _CHART_MARGINS) // _BAR_HEIGHT)
            self.charts.show_charts(list(dashboard_charts(board, grouping, most).values()))
        elif board and shown is DashboardView.OCCUPANCY:
            counts = ((title, 110, Holds.AMOUNT) for title in ("Seats", "People", "Vacant"))
            shares = ((title, 110, Holds.NUMBER) for title in ("Vacancy", f"{unit} for each person"))
            self.table.set_columns((grouping, 240), *counts, *shares)
            self.table.name = f"Occupancy by {grouping.lower()}"
            self.table.fill(
                [
                    (
                        name,
                        *(COUNT.show(workspace, n) for n in (e.seats, e.people, e.vacant)),
                        percent(e.vacancy),
                        AREA.show(workspace, e.area_each),
                    )
                    for name, e in board.groups[grouping].items()
                ]
            )
        elif board:
            headings = (f"Direct ({unit})", f"Common ({unit})", f"Total ({unit})", "Charge a year")
            self.table.set_columns(("Department", 240), *((each, 130, Holds.AMOUNT) for each in headings))
            self.table.name = "Chargeback"
            self.table.fill(
                [
                    (
                        name,
                        *(AREA.show(workspace, n) for n in (e.direct, e.common, e.direct + e.common)),
                        MONEY.show(workspace, e.amount(board.rule.yearly_rate)),
                    )
                    for name, e in board.charges
                ]
            )
