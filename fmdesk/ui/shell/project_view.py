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
from fmdesk.ui.commands.command import actions_of, tool_bar
from fmdesk.ui.inspector.pane import Inspector
from fmdesk.ui.overview import OverviewPane
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.plans.page import PlanPage
from fmdesk.ui.problems import ProblemsPane, severity_icon
from fmdesk.ui.scheduling.timeline import Timeline
from fmdesk.ui.shell.focus import step_focus, work_areas
from fmdesk.ui.shell.lower_room import LowerRoom
from fmdesk.ui.shell.pages import MAIN_TABS
from fmdesk.ui.shell.search import SearchBox
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row, split
from fmdesk.ui.widgets.style import icon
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
        None,
        view.fold_timeline,
        view.fill_timeline,
    ),
)


class ProjectView(Pane):
    """Holds all panes of an open project, and brings up the one that a command asks for."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pages, self.inspector = LazyTabs(workspace, MAIN_TABS, own_bar=False), Inspector(workspace)
        self.timeline, self.problems, self.search = Timeline(workspace), ProblemsPane(workspace), SearchBox(workspace)
        self.overview = OverviewPane(workspace)
        self.schedules = named(QComboBox(placeholderText="None yet"), "Current schedule")
        self.schedules.setFixedWidth(160)
        self.schedules.activated.connect(lambda: workspace.set_schedule(self.schedules.currentData()))
        self.below = QTabWidget(documentMode=True)
        named(self.below.tabBar(), "Timeline, problems or this week").setDrawBase(False)
        self._lower_tabs: dict[LowerTabId, QWidget] = {
            LowerTabId.TIMELINE: self.timeline,
            LowerTabId.PROBLEMS: self.problems,
            LowerTabId.THIS_WEEK: self.overview,
        }
        self.below.addTab(self.timeline, "Timeline")
        self.below.addTab(self.problems, "Problems")
        self.below.addTab(self.overview, "This week")
        self.overview.counted.connect(self._show_matters)
        self.below.setCornerWidget(tool_bar(workspace, _TIMELINE_TOOLS), Qt.Corner.TopRightCorner)
        self.problems.counted.connect(self._show_count)
        upper = split("inspector", (self.pages, 1080), (self.inspector, 280))
        self.lower_room = LowerRoom(upper, self.below)
        self.below.tabBarClicked.connect(self._enter_lower_tab)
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
        self.setLayout(column(bar, rule, self.lower_room.splitter, grow=self.lower_room.splitter))
        self.pages.bar.currentChanged.connect(self._arrange_for_page)
        workspace.page_wanted.connect(self._show_page)
        self.pages.bar.tabBarClicked.connect(self._leave_lower_tabs)
        workspace.revealed.connect(self._reveal)
        workspace.asked.connect(self._serve)

    @property
    def plan(self) -> PlanPage:
        page = self.pages.page(PageId.PLAN)
        assert isinstance(page, PlanPage)
        return page

    @property
    def lower_tab_id(self) -> LowerTabId:
        return next(tab_id for tab_id, pane in self._lower_tabs.items() if pane is self.below.currentWidget())

    @property
    def is_focus_below(self) -> bool:
        focused = self.window().focusWidget()
        return focused is not None and self.below.isVisible() and self.below.isAncestorOf(focused)

    def _arrange_for_page(self) -> None:
        """Give the timeline this tab's share of the height, and hide the panes that the tab does not need."""
        page_id = self.pages.current_id
        self.below.setVisible(page_id not in (PageId.SPACE_PLANNING, PageId.REPORTS))
        self.inspector.setVisible(page_id != PageId.REPORTS)
        self.lower_room.show_page(page_id)
        self._show_room_buttons()

    def _show_room_buttons(self) -> None:
        room, actions, theme = self.lower_room, actions_of(self.workspace), self.workspace.theme
        is_folded = room.is_folded and not room.is_filling
        actions[view.fold_timeline].setIcon(icon("chevron-up" if is_folded else "chevron-down", theme))
        actions[view.fill_timeline].setIcon(icon("arrow-collapse" if room.is_filling else "arrow-expand", theme))

    def _set_folded(self, folded: bool) -> None:
        if not self.lower_room.is_filling or folded:
            self.lower_room.set_folded(folded)
        self._show_room_buttons()

    def _set_filling(self, filling: bool) -> None:
        self.lower_room.set_filling(filling)
        self._show_room_buttons()

    def _show_page(self, page_id: PageId) -> None:
        if self.lower_room.is_filling:
            self._set_filling(False)
        self.pages.show_page(page_id)

    def show_lower_tab(self, tab_id: LowerTabId) -> None:
        """Bring up one of the lower tabs, and give it the focus."""
        if self.below.isHidden():
            self.pages.show_page(PageId.PLAN)
        self._set_folded(False)
        self.below.setCurrentWidget(self._lower_tabs[tab_id])
        tables = {LowerTabId.PROBLEMS: self.problems.view, LowerTabId.THIS_WEEK: self.overview.view}
        tables.get(tab_id, self.timeline.table).setFocus()

    def _enter_lower_tab(self, index: int) -> None:
        """A click on a tab does not move the focus by itself, and the keys and F1 go by the focus."""
        self.show_lower_tab(list(self._lower_tabs)[index] if index >= 0 else self.lower_tab_id)

    def _leave_lower_tabs(self) -> None:
        self._set_filling(False)
        if self.is_focus_below:
            self.pages.bar.setFocus()

    def _serve(self, request: str) -> None:
        if request in self._lower_tabs:
            self.show_lower_tab(LowerTabId(request))
        elif request in ("timeline:fold-away", "timeline:fill"):
            room, was_hidden = self.lower_room, self.below.isHidden()
            if was_hidden:
                self.pages.show_page(PageId.PLAN)
            if request == "timeline:fill":
                self._set_filling(not room.is_filling)
            else:
                self._set_folded(not was_hidden and (room.is_filling or not room.is_folded))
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
            self._show_page(home)

    def _show_matters(self, count: int) -> None:
        self.below.setTabText(self.below.indexOf(self.overview), f"This week ({count:,})" if count else "This week")

    def _show_count(self, count: int, has_errors: bool) -> None:
        tab = self.below.indexOf(self.problems)
        self.below.setTabText(tab, f"Problems ({count:,})" if count else "Problems")
        self.below.setTabIcon(tab, severity_icon(self.workspace.theme, is_error=has_errors) if count else QIcon())

    def refresh(self, update: Update) -> None:
        workspace = self.workspace
        if update.has(Aspect.OPENED):
            self._show_page(PageId.PLAN)
            self.plan.view.setFocus()
        if update.has(Aspect.LOOK):
            self._show_room_buttons()
        if update.has(Aspect.OPENED) or Schedule in update.kinds:
            self.schedules.clear()
            for each in top_schedules(workspace.project):
                self.schedules.addItem(f"{each.name} (scenario)" if each.scenario else each.name, each.id)
        self.schedules.setCurrentIndex(self.schedules.findData(workspace.schedule_id))
