"""The pages of the Space planning tab."""

from PySide6.QtWidgets import QWidget

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.ui.commands import edit, file
from fmdesk.ui.commands import space_planning as commands
from fmdesk.ui.fields import needs
from fmdesk.ui.hybrid.attendance import AttendancePage
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.seating.answers import AnswersPage
from fmdesk.ui.seating.dashboard import DashboardPage, DemandPane
from fmdesk.ui.seating.matrix import MatrixPage
from fmdesk.ui.seating.scenarios import ScenariosPage
from fmdesk.ui.seating.stack import StackPage
from fmdesk.ui.tables.pane import TableSpec
from fmdesk.ui.widgets.tabs import LazyTabs, Tab, table_tab
from fmdesk.ui.workspace import Workspace

PROGRAMS = TableSpec(
    "Programs",
    needs.PROGRAM,
    lambda workspace: workspace.project.all(SpaceProgram),
    "No space programs yet. Press Add to say what a department or a person needs.",
    (commands.add_program,),
    (commands.add_program, None, edit.delete_selection),
    SpaceProgram,
)
INTERACTIONS = TableSpec(
    "Interactions",
    needs.INTERACTION,
    lambda workspace: workspace.project.all(Interaction),
    "No interactions yet. Press Add to say who works with whom, fill in the Adjacency matrix, or paste a list.",
    (commands.add_interaction, file.paste_table, commands.show_interactions),
    (commands.add_interaction, None, edit.delete_selection),
    Interaction,
    TableKind.INTERACTIONS,
)


def space_planning_page(workspace: Workspace) -> QWidget:
    tabs = [
        table_tab(PageId.PROGRAMS, PROGRAMS),
        Tab(PageId.DEMAND, "Demand", DemandPane),
        table_tab(PageId.INTERACTIONS, INTERACTIONS),
        Tab(PageId.ADJACENCY, "Adjacency", MatrixPage),
        Tab(PageId.STACK_PLAN, "Stack plan", StackPage),
        Tab(PageId.SCENARIOS, "Scenarios", ScenariosPage),
        Tab(PageId.ATTENDANCE, "Attendance", AttendancePage),
        Tab(PageId.SEAT_CHOICES, "Seat choices", AnswersPage),
        Tab(PageId.DASHBOARD, "Dashboard", DashboardPage),
    ]
    return LazyTabs(workspace, tabs)
