"""What each main tab holds. All but the plan is imported when it is first opened, to keep the start short."""

from functools import partial

from PySide6.QtWidgets import QWidget

from fmdesk.ui.furniture.thumbnails import show_thumbnails
from fmdesk.ui.page_ids import MAIN_TAB_CAPTIONS, PageId
from fmdesk.ui.plans.page import PlanPage
from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.widgets.tabs import Builder, LazyTabs, Tab, table_tab
from fmdesk.ui.workspace import Workspace


def _catalogue(spec: TableSpec, workspace: Workspace) -> QWidget:
    pane = TablePane(workspace, spec)
    show_thumbnails(pane.view)
    return pane


def _schedule(workspace: Workspace) -> QWidget:
    from fmdesk.ui.moves.page import SchedulePage

    return SchedulePage(workspace)


def _spaces(workspace: Workspace) -> QWidget:
    from fmdesk.ui.tables import specs

    tabs = [
        table_tab(PageId.ROOMS, specs.ROOMS),
        table_tab(PageId.FLOORS, specs.FLOORS),
        table_tab(PageId.NEIGHBOURHOODS, specs.NEIGHBOURHOODS),
        table_tab(PageId.ZONES, specs.ZONES),
        table_tab(PageId.SPACE_TYPES, specs.SPACE_TYPES),
    ]
    return LazyTabs(workspace, tabs)


def _workstations(workspace: Workspace) -> QWidget:
    from fmdesk.ui.tables import specs

    tabs = [
        table_tab(PageId.WORKSTATION_LIST, specs.WORKSTATIONS),
        Tab(PageId.STANDARDS, specs.STANDARDS.name, partial(_catalogue, specs.STANDARDS)),
    ]
    return LazyTabs(workspace, tabs)


def _people(workspace: Workspace) -> QWidget:
    from fmdesk.ui.tables import specs

    tabs = [
        table_tab(PageId.STAFF_LIST, specs.PEOPLE),
        table_tab(PageId.DEPARTMENTS, specs.DEPARTMENTS),
        table_tab(PageId.LEAVERS, specs.LEAVERS),
    ]
    return LazyTabs(workspace, tabs)


def _furniture(workspace: Workspace) -> QWidget:
    from fmdesk.ui.furniture.counts import CountsPage
    from fmdesk.ui.furniture.stock_takes import StockTakesPage
    from fmdesk.ui.tables import specs

    tabs = [
        table_tab(PageId.REGISTER, specs.ITEMS),
        Tab(PageId.COUNTS, "Counts", CountsPage),
        Tab(PageId.FURNITURE_TYPES, specs.TYPES.name, partial(_catalogue, specs.TYPES)),
        table_tab(PageId.MODELS, specs.MODELS),
        table_tab(PageId.INVENTORIES, specs.INVENTORIES),
        Tab(PageId.STOCK_TAKES, "Stock-takes", StockTakesPage),
    ]
    return LazyTabs(workspace, tabs)


def _space_planning(workspace: Workspace) -> QWidget:
    from fmdesk.ui.seating.page import space_planning_page

    return space_planning_page(workspace)


def _reports(workspace: Workspace) -> QWidget:
    from fmdesk.ui.reports.page import ReportsPage

    return ReportsPage(workspace)


_BUILDERS: dict[PageId, Builder] = {
    PageId.PLAN: PlanPage,
    PageId.SCHEDULE: _schedule,
    PageId.SPACES: _spaces,
    PageId.WORKSTATIONS: _workstations,
    PageId.PEOPLE: _people,
    PageId.FURNITURE: _furniture,
    PageId.SPACE_PLANNING: _space_planning,
    PageId.REPORTS: _reports,
}
MAIN_TABS = [Tab(page_id, caption, _BUILDERS[page_id]) for page_id, caption in MAIN_TAB_CAPTIONS.items()]
