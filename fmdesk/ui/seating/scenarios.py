"""Today, the live plan and each scenario, side by side."""

from collections.abc import Callable

from PySide6.QtWidgets import QAbstractItemView

from fmdesk.model.project import Project
from fmdesk.model.scheduling.task_tree import top_schedules
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.seating.comparison import Figures, figures_of
from fmdesk.progress import Progress
from fmdesk.ui.commands import space_planning as commands
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.fields.kinds import AREA, LENGTH, MONEY
from fmdesk.ui.seating.analysis import AnalysisPane
from fmdesk.ui.seating.dashboard import percent
from fmdesk.ui.widgets.formatting import show_number
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, named, plain_label, row, split
from fmdesk.ui.workspace import Aspect, Update, Workspace

_TOOLS = (
    commands.seat_automatically,
    commands.new_scenario,
    commands.copy_scenario,
    commands.show_differences,
    commands.adopt_scenario,
    commands.delete_scenario,
)
_TODAY_COLUMN, _LIVE_PLAN_COLUMN, _FIRST_SCENARIO_COLUMN = 1, 2, 3  # The titles come before them.


class ScenariosPage(AnalysisPane):
    """The page that compares the figures of today, the live plan and each scenario."""

    follows = Aspect.RECORDS | Aspect.LOOK

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table, self.details = named(TextTable(), "Scenarios"), TextTable(("What needs attention", 100))
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectColumns)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.table.menu_entries, self.table.is_arrangeable = _TOOLS, False
        self.note = plain_label(look="muted", wrap=True)
        self.note.setMargin(6)
        self._ids: list[str] = []
        self._figures: list[Figures] = []
        self._is_following = False
        parts = split("scenarios", (self.table, 240), (self.details, 300), vertical=True, grow=1)
        self.setLayout(column(row(tool_bar(workspace, _TOOLS, text=True), None), parts, self.note, grow=parts))

    def refresh(self, update: Update) -> None:
        super().refresh(update)
        if update.has(Aspect.TIME):
            self._follow()

    def analyse(self) -> None:
        workspace, today = self.workspace, self.workspace.clock().date()
        scenarios = [each for each in top_schedules(workspace.project) if each.scenario and not each.is_queue]

        def work(project: Project, progress: Progress) -> tuple[list[Figures], str]:
            from fmdesk.planning.seating.walking.site import walking

            found = [figures_of(project, None, today, planned=False)]
            for number, scenario_id in enumerate([None, *(each.id for each in scenarios)]):
                progress((number + 1) / (len(scenarios) + 2), "Comparing scenarios")
                found.append(figures_of(project, scenario_id, today))
            return found, walking(project).caveat

        self._figures, caveat = self.compute(work)
        self._ids = [each.id for each in scenarios]
        self.table.set_columns(("", 230), ("Today", 120), ("Live plan", 120), *((each.name, 150) for each in scenarios))
        self.table.fill([(title, *map(show, self._figures)) for title, show in self._measures().items()])
        advice = (
            "Choose a column to work on it." if scenarios else "No scenarios yet. Press New, or Seat automatically."
        )
        self.note.setText(f"{advice} A scenario counts the live moves that it does not replace. {caveat}")
        self._follow()

    def _measures(self) -> dict[str, Callable[[Figures], str]]:
        workspace = self.workspace
        return {
            "Moves of people": lambda each: show_number(each.moves, 0),
            "Cost of moving": lambda each: MONEY.show(workspace, each.cost) or "–",
            "Vacant seats": lambda each: f"{show_number(each.vacant, 0)} ({percent(each.vacancy)})",
            f"Area for each person ({AREA.unit(workspace)})": lambda each: AREA.show(workspace, each.area_each) or "–",
            f"Weighted walking ({LENGTH.unit(workspace)} a day)": lambda each: show_number(
                each.walking / LENGTH.factor(workspace), 0
            ),
            "Unmet needs": lambda each: show_number(len(each.unmet), 0),
            "Departments split across floors": lambda each: show_number(len(each.split), 0),
            "Stale moves": lambda each: show_number(len(each.stale), 0),
        }

    def _follow(self) -> None:
        viewed = scenario_of(self.workspace.project, self.workspace.schedule_id)
        self._is_following = True
        number = _FIRST_SCENARIO_COLUMN + self._ids.index(viewed) if viewed in self._ids else _LIVE_PLAN_COLUMN
        self.table.selectColumn(number)
        self._is_following = False

    def _choose(self) -> None:
        """Show the chosen column's details, and make its scenario or the live plan the current schedule."""
        workspace, chosen = self.workspace, self.table.selectionModel().selectedColumns()
        number = chosen[0].column() if chosen else 0
        if number and self._figures:
            figures, theme = self._figures[number - _TODAY_COLUMN], workspace.theme
            splits = [f"{each} sits on more than one floor." for each in figures.split]
            lines = [*(f"Stale: {each}" for each in figures.stale), *figures.unmet, *splits]
            self.details.fill(
                [(each,) for each in lines],
                [theme.caution if n < len(figures.stale) else None for n in range(len(lines))],
            )
        wanted = self._ids[number - _FIRST_SCENARIO_COLUMN] if number >= _FIRST_SCENARIO_COLUMN else None
        if (
            number >= _LIVE_PLAN_COLUMN
            and not self._is_following
            and wanted != scenario_of(workspace.project, workspace.schedule_id)
        ):
            live = (each.id for each in top_schedules(workspace.project) if not each.scenario)
            if schedule_id := wanted or next(live, None):
                workspace.set_schedule(schedule_id)
