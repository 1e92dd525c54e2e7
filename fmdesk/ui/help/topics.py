"""Which page of the manual F1 opens for each pane."""

from fmdesk.ui.help.pages import FRONT
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.shell.project_view import ProjectView
from fmdesk.ui.widgets.tabs import LazyTabs
from fmdesk.ui.workspace import Workspace

# A tab that is not listed has the page of its main tab.
_HOW_TO: dict[PageId | LowerTabId, str] = {
    PageId.PLAN: "move-people.md",
    PageId.SCHEDULE: "waves.md",
    PageId.MOVES: "record-moves.md",
    PageId.REQUESTS: "move-people.md#handle-a-move-request",
    PageId.RESOURCES: "timeline.md#fit-the-work-to-the-crews",
    PageId.CHECKLISTS: "timeline.md#add-the-same-steps-to-every-wave",
    PageId.PUNCH_LIST: "record-moves.md#note-a-snag",
    PageId.COSTS: "figures.md#what-will-the-moves-cost",
    PageId.SPACES: "rooms-and-desks.md",
    PageId.NEIGHBOURHOODS: "hybrid.md#make-a-neighbourhood",
    PageId.WORKSTATIONS: "rooms-and-desks.md#add-desks",
    PageId.STANDARDS: "assets.md#design-a-standard-workstation",
    PageId.PEOPLE: "hr-list.md",
    PageId.LEAVERS: "joiners-and-leavers.md#someone-is-leaving",
    PageId.FURNITURE: "assets.md",
    PageId.INVENTORIES: "assets.md#take-stock",
    PageId.STOCK_TAKES: "assets.md#take-stock",
    PageId.SPACE_PLANNING: "seating.md#say-what-people-need",
    PageId.DEMAND: "figures.md#will-we-run-out-of-desks",
    PageId.STACK_PLAN: "seating.md#move-departments-between-floors",
    PageId.SCENARIOS: "seating.md#compare-scenarios-and-adopt-one",
    PageId.SEAT_CHOICES: "seat-choices.md",
    PageId.ATTENDANCE: "attendance.md",
    PageId.DASHBOARD: "figures.md",
    PageId.REPORTS: "print-the-pack.md",
    LowerTabId.TIMELINE: "timeline.md",
    LowerTabId.PROBLEMS: "problems.md",
    LowerTabId.THIS_WEEK: "window.md#see-what-needs-attention-this-week",
}


def topic_of(pane_id: PageId | LowerTabId) -> str:
    if isinstance(pane_id, PageId) and pane_id not in _HOW_TO:
        pane_id = pane_id.main_tab
    return f"docs/how-to/{_HOW_TO[pane_id]}"


def _shown_page(tabs: LazyTabs) -> PageId:
    page = tabs.page(tabs.current_id)
    return _shown_page(page) if isinstance(page, LazyTabs) else tabs.current_id


def current_topic(workspace: Workspace) -> str:
    """Return the address of the page for the lower pane if that has the focus, and else for the tab that is shown."""
    view = workspace.window.findChild(ProjectView)
    if view is None or not view.isVisible():
        return FRONT
    if view.lower_room.is_filling or (view.is_focus_below and not view.lower_room.is_folded):
        return topic_of(view.lower_tab_id)
    page_id = _shown_page(view.pages)
    return topic_of(PageId.ROOMS if page_id == PageId.PLAN and workspace.tool else page_id)
