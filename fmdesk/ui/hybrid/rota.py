"""The preview of a rota."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog

from fmdesk.drawing.hybrid_charts import week_chart
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.seating.weekdays import WORKING_WEEK, days_text
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label, row
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.rota import Rota

_MOST_NOTES = 4


class RotaDialog(QDialog):
    """Shows the week before and after, and each department's day together."""

    def __init__(self, workspace: Workspace, rota: "Rota") -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Proposed team days")
        self.resize(940, 480)
        self.headline = plain_label(rota.summary, "title", wrap=True)
        about = f"{counted(len(rota.days), 'person')} get their days. Until then, open days count on every weekday."
        self.chart = ChartView(workspace, "The week before and after")
        weeks = {"Before": rota.before, "After": rota.after}
        series = {name: {day: float(week[day]) for day in WORKING_WEEK} for name, week in weeks.items()}
        self.chart.show_charts([week_chart("People in", series, {"Lower bound": rota.bound})])
        self.teams = TextTable(("Department", 170), ("All in on", 120))
        self.teams.setFixedWidth(330)
        teams = [
            (label(workspace.project, key), days_text(days) if days else "No day")
            for key, days in rota.team_days.items()
        ]
        self.teams.fill(sorted(teams, key=lambda each: natural_key(each[0])))
        more = [f"{len(rota.notes) - _MOST_NOTES} more are like these."] if len(rota.notes) > _MOST_NOTES else []
        notes = plain_label("\n".join([about, *rota.notes[:_MOST_NOTES], *more]), "muted", wrap=True)
        body = row(self.chart, self.teams, grow=self.chart)
        self.setLayout(column(self.headline, notes, body, prompts.buttons(self, "Accept"), grow=body, margin=16, gap=8))
