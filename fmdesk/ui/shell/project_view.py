"""The window while a project is open: tabs above, the inspector beside them, the timeline and problems below."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QComboBox, QTabWidget, QWidget

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FinishedStockTake, FurnitureModel, FurnitureType, Inventory, Item, Standard
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import SpaceType
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import top_schedules
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.commands import edit, schedule, view
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.inspector.pane import Inspector
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.plans.page import PlanPage
from fmdesk.ui.problems import ProblemsPane, severity_icon
from fmdesk.ui.scheduling.timeline import Timeline
from fmdesk.ui.shell.focus import step_focus, work_areas
from fmdesk.ui.shell.pages import MAIN_TABS
from fmdesk.ui.shell.search import SearchBox
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row, split
from fmdesk.ui.widgets.tabs import LazyTabs
from fmdesk.ui.workspace import Aspect, Update, Workspace

# A record that has no place on the plan is shown in its table instead.
_TABLE_PAGES: dict[type[Record], PageId] = {
    Person: PageId.STAFF_LIST,
    Organisation: PageId.DEPARTMENTS,
    Item: PageId.REGISTER,
    Line: PageId.MOVES,
    FurnitureType: PageId.FURNITURE_TYPES,
    FurnitureModel: PageId.MODELS,
    Inventory: PageId.INVENTORIES,
    FinishedStockTake: PageId.STOCK_TAKES,
    Standard: PageId.STANDARDS,
    SpaceType: PageId.SPACE_TYPES,
}
_TIMELINE_TOOLS = (
    *(schedule.add_task, schedule.outdent, schedule.indent, schedule.link, schedule.unlink, None),
    *(
        view.day_before,
        view.today,
        view.day_after,
        view.go_to_date,
        None,
        view.timeline_out,
        view.timeline_in,
        view.fit_timeline,
    ),
)


class ProjectView(Pane):
    """Holds all panes of an open project, and brings up the one that a command asks for."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pages, self.inspector = LazyTabs(workspace, MAIN_TABS, own_bar=False), Inspector(workspace)
        self.timeline, self.problems, self.search = Timeline(workspace), ProblemsPane(workspace), SearchBox(workspace)
        self.schedules = named(QComboBox(placeholderText="None yet"), "Current schedule")
        self.schedules.setFixedWidth(160)
        self.schedules.activated.connect(lambda: workspace.set_schedule(self.schedules.currentData()))
        self.below = QTabWidget(documentMode=True)
        named(self.below.tabBar(), "Timeline or problems").setDrawBase(False)
        self._lower_tabs: dict[LowerTabId, QWidget] = {
            LowerTabId.TIMELINE: self.timeline,
            LowerTabId.PROBLEMS: self.problems,
        }
        self.below.addTab(self.timeline, "Timeline")
        self.below.addTab(self.problems, "Problems")
        self.below.setCornerWidget(tool_bar(workspace, _TIMELINE_TOOLS), Qt.Corner.TopRightCorner)
        self.problems.counted.connect(self._show_count)
        upper = split("inspector", (self.pages, 1080), (self.inspector, 280))
        self._heights = split("timeline-height", (upper, 480), (self.below, 225), vertical=True)
        self._heights.setStretchFactor(1, 1)
        self._usual_heights: list[int] | None = None
        bar = row(
            self.pages.bar,
            tool_bar(workspace, (edit.undo, edit.redo)),
            plain_label("Schedule", "muted"),
            self.schedules,
            self.search,
            grow=self.pages.bar,
        )
        bar.setContentsMargins(0, 0, 6, 0)
        rule = QWidget()
        rule.setObjectName("rule")
        rule.setFixedHeight(1)
        self.setLayout(column(bar, rule, self._heights, grow=self._heights))
        self.pages.bar.currentChanged.connect(self._arrange_for_page)
        workspace.page_wanted.connect(self.pages.show_page)
        workspace.revealed.connect(self._reveal)
        workspace.asked.connect(self._serve)

    @property
    def plan(self) -> PlanPage:
        page = self.pages.page(PageId.PLAN)
        assert isinstance(page, PlanPage)
        return page

    def _arrange_for_page(self) -> None:
        """Give the timeline more room on the Schedule tab, and hide the panes that other tabs do not need."""
        page_id = self.pages.current_id
        self.below.setVisible(page_id not in (PageId.SPACE_PLANNING, PageId.REPORTS))
        self.inspector.setVisible(page_id != PageId.REPORTS)
        if self._usual_heights:
            self._heights.setSizes(self._usual_heights)
        self._usual_heights = None
        if page_id == PageId.SCHEDULE:
            self._heights.refresh()
            self._usual_heights = self._heights.sizes()
            self._heights.setSizes([int(self._heights.height() * share) for share in (0.45, 0.55)])

    def show_lower_tab(self, tab_id: LowerTabId) -> None:
        """Bring up the timeline or the problems, and give it the focus."""
        if self.below.isHidden():
            self.pages.show_page(PageId.PLAN)
        self.below.setCurrentWidget(self._lower_tabs[tab_id])
        table = self.problems.view if tab_id is LowerTabId.PROBLEMS else self.timeline.table
        table.setFocus()

    def _serve(self, request: str) -> None:
        if request in self._lower_tabs:
            self.show_lower_tab(LowerTabId(request))
        elif request == "plan:focus" or (request == "focus:page" and self.pages.current_id == PageId.PLAN):
            self.plan.view.setFocus()
        elif request == "focus:page":
            next(work_areas(self.pages), self.pages.bar).setFocus()
        elif step := {"focus:next": 1, "focus:previous": -1}.get(request):
            step_focus(self, step)

    def _reveal(self, record_id: str) -> None:
        record = self.workspace.project.lookup(record_id)
        if isinstance(record, Element | Schedule):
            if not self.problems.view.hasFocus():
                self.show_lower_tab(LowerTabId.TIMELINE)
        elif not self.plan.reveal(record_id) and (home := _TABLE_PAGES.get(type(record)) if record else None):
            self.pages.show_page(home)

    def _show_count(self, count: int, has_errors: bool) -> None:
        tab = self.below.indexOf(self.problems)
        self.below.setTabText(tab, f"Problems ({count:,})" if count else "Problems")
        self.below.setTabIcon(tab, severity_icon(self.workspace.theme, is_error=has_errors) if count else QIcon())

    def refresh(self, update: Update) -> None:
        workspace = self.workspace
        if update.has(Aspect.OPENED):
            self.pages.show_page(PageId.PLAN)
            self.plan.view.setFocus()
        if update.has(Aspect.OPENED) or Schedule in update.kinds:
            self.schedules.clear()
            for each in top_schedules(workspace.project):
                self.schedules.addItem(f"{each.name} (scenario)" if each.scenario else each.name, each.id)
        self.schedules.setCurrentIndex(self.schedules.findData(workspace.schedule_id))
