"""The Schedule tab: moves, requests, resources, checklists and costs. The tasks are in the timeline below it."""

from collections.abc import Iterator

from fmdesk.drawing.plans.plan_content import Colouring
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.base import Record
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label, natural_key
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.ui.commands import changes, context, schedule, sequencing
from fmdesk.ui.commands.command import command, tool_bar
from fmdesk.ui.fields.lines import LINE
from fmdesk.ui.inspector.rows import summary_facts
from fmdesk.ui.moves import logistics
from fmdesk.ui.moves.costs import CostsPage
from fmdesk.ui.moves.dependencies import DependenciesPage
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.widgets.pane import Pane, column, plain_label, row, shrinkable
from fmdesk.ui.widgets.tabs import LazyTabs, Tab, table_tab
from fmdesk.ui.workspace import Aspect, Update, Workspace


def lines_in_view(workspace: Workspace) -> Iterator[Record]:
    project = workspace.project
    for element in (each for shown in workspace.shown_schedules for each in elements_in(project, shown)):
        yield from sorted(
            project.where(Line, "task_id", element.task_id),
            key=lambda line: natural_key(label(project, line.subject_id)),
        )


MOVES = TableSpec(
    "Moves",
    LINE,
    lines_in_view,
    "No moves yet. Drag people to other desks on the plan, or import a list of moves.",
    (sequencing.sequence_moves, changes.replan, changes.everyone_moved, schedule.mark_done),
    context.MOVES,
    exchange=TableKind.MOVES,
    sort_column=-1,
)


@command("Show on the plan", icon="palette-outline", when=schedule.has_schedule)
def colour_plan(workspace: Workspace) -> None:
    workspace.set_option("colouring", Colouring.CHANGES.value)
    workspace.page_wanted.emit(PageId.PLAN)


class MovesPage(Pane):
    """The table of moves, under a summary of the current schedule."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table = TablePane(workspace, MOVES)
        self.figures = [(plain_label(look="muted"), plain_label()) for _ in range(4)]
        strip = row(margin=8, gap=14)
        for (caption, value), share in zip(self.figures, (3, 4, 6, 6), strict=True):
            strip.addLayout(column(shrinkable(caption), shrinkable(value)), share)
        strip.addWidget(tool_bar(workspace, (colour_plan,), text=True))
        self.setLayout(column(strip, self.table, grow=self.table))

    def refresh(self, update: Update) -> None:
        workspace = self.workspace
        if update.has(Aspect.RECORDS | Aspect.TIME):
            facts = summary_facts(workspace, workspace.schedule_id) if workspace.schedule_id else []
            for number, (caption, value) in enumerate(self.figures):
                caption.setText(facts[number].title if facts else "")
                value.setText(facts[number].text if facts else "")


class SchedulePage(LazyTabs):
    """The Schedule tab and the tabs within it."""

    def __init__(self, workspace: Workspace) -> None:
        tabs = [
            Tab(PageId.MOVES, "Move orders", MovesPage),
            table_tab(PageId.REQUESTS, logistics.REQUESTS),
            Tab(PageId.DEPENDENCIES, "Who waits for whom", DependenciesPage),
            table_tab(PageId.RESOURCES, logistics.RESOURCES),
            table_tab(PageId.CHECKLISTS, logistics.CHECKLISTS),
            table_tab(PageId.PUNCH_LIST, logistics.SNAGS),
            Tab(PageId.COSTS, "Costs", CostsPage),
        ]
        super().__init__(workspace, tabs)

    @property
    def table(self) -> TablePane:
        page = self.page(PageId.MOVES)
        assert isinstance(page, MovesPage)
        return page.table
