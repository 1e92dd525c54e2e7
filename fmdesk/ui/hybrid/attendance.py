"""The Attendance page."""

from statistics import mean

from PySide6.QtWidgets import QAbstractItemView

from fmdesk.model.naming import counted
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid.attendance import AttendanceLine, attendance_board
from fmdesk.ui.commands import hybrid
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.fields.kinds import COUNT
from fmdesk.ui.seating.analysis import AnalysisPane
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label, row, shrinkable, split
from fmdesk.ui.workspace import Aspect, Workspace

_EMPTY = "No attendance yet. Import badge swipes, desk bookings or daily head counts."


class AttendancePage(AnalysisPane):
    """Shows how many came in against the seats, for everyone or for the chosen building or department."""

    follows = Aspect.RECORDS | Aspect.LOOK

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._lines: list[AttendanceLine] = []
        self.charts = ChartView(workspace, "Attendance charts", 2)
        self.table = TextTable(
            ("Building or department", 230),
            *((title, 68, Holds.NUMBER) for title in ("People", "Seats", "Peak")),
            *((title, 115, Holds.NUMBER) for title in ("95th percentile", "90th percentile")),
            *((str(day), 56, Holds.NUMBER) for day in WORKING_WEEK),
            ("Days counted", 90, Holds.NUMBER),
        )
        self.table.name = "Attendance"
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._show_charts)
        self.about = plain_label(look="muted")
        tools = tool_bar(workspace, hybrid.ON_ATTENDANCE, text=True)
        parts = split("attendance", (self.charts, 250), (self.table, 150), vertical=True)
        self.setLayout(column(row(shrinkable(self.about), tools, grow=self.about, margin=4), parts, grow=parts))

    def _cells(self, line: AttendanceLine) -> tuple[str, ...]:
        measured, weekdays = line.measured, line.measured.by_weekday
        averages = (round(mean(weekdays[day])) if day in weekdays else None for day in WORKING_WEEK)
        numbers = (line.people, line.seats, measured.peak, measured.percentile(95), measured.percentile(90), *averages)
        return line.name, *(COUNT.show(self.workspace, each) for each in (*numbers, len(measured.by_day)))

    def analyse(self) -> None:
        board = self.compute(lambda project, _: attendance_board(project))
        days = list(board.everyone.measured.by_day)
        self._lines = [board.everyone, *board.buildings, *board.departments] if days else []
        colours = [self.workspace.theme.bad if e.seats and e.measured.peak > e.seats else None for e in self._lines]
        self.table.fill(list(map(self._cells, self._lines)), colours)
        self.charts.setVisible(bool(days))
        self.about.setText(
            f"{counted(len(days), 'working day')} with data, from {show_date(days[0])} to {show_date(days[-1])}. "
            "The weekdays show averages."
            if days
            else _EMPTY
        )
        self._show_charts()

    def _show_charts(self) -> None:
        from fmdesk.drawing.hybrid_charts import days_chart, profile_chart

        if self._lines:
            current = self.table.currentIndex()
            line = self._lines[max(0, self.table.source_row(current.row())) if current.isValid() else 0]
            charts = (
                profile_chart(line.name, line.measured, line.seats),
                days_chart("Day by day", line.measured, line.seats),
            )
            self.charts.show_charts(charts)
