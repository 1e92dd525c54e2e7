"""The ids by which code names the window's tabs, so that a caption can change freely."""

from enum import StrEnum


class PageId(StrEnum):
    """A tab within a tab has its parent's id, a slash, and a name of its own."""

    PLAN = "plan"

    SCHEDULE = "schedule"
    MOVES = "schedule/moves"
    REQUESTS = "schedule/requests"
    DEPENDENCIES = "schedule/dependencies"
    RESOURCES = "schedule/resources"
    CHECKLISTS = "schedule/checklists"
    PUNCH_LIST = "schedule/punch-list"
    COSTS = "schedule/costs"

    SPACES = "spaces"
    ROOMS = "spaces/rooms"
    FLOORS = "spaces/floors"
    NEIGHBOURHOODS = "spaces/neighbourhoods"
    ZONES = "spaces/zones"
    SPACE_TYPES = "spaces/types"

    WORKSTATIONS = "workstations"
    WORKSTATION_LIST = "workstations/list"
    STANDARDS = "workstations/standards"

    PEOPLE = "people"
    STAFF_LIST = "people/list"
    DEPARTMENTS = "people/departments"
    LEAVERS = "people/leavers"

    FURNITURE = "furniture"
    REGISTER = "furniture/register"
    COUNTS = "furniture/counts"
    FURNITURE_TYPES = "furniture/types"
    MODELS = "furniture/models"
    INVENTORIES = "furniture/inventories"
    STOCK_TAKES = "furniture/stock-takes"

    SPACE_PLANNING = "space-planning"
    PROGRAMS = "space-planning/programs"
    DEMAND = "space-planning/demand"
    INTERACTIONS = "space-planning/interactions"
    ADJACENCY = "space-planning/adjacency"
    STACK_PLAN = "space-planning/stack-plan"
    SCENARIOS = "space-planning/scenarios"
    SEAT_CHOICES = "space-planning/seat-choices"
    ATTENDANCE = "space-planning/attendance"
    DASHBOARD = "space-planning/dashboard"

    REPORTS = "reports"

    @property
    def main_tab(self) -> "PageId":
        return PageId(self.partition("/")[0])

    @property
    def caption(self) -> str:
        """What the command search calls it."""
        return MAIN_TAB_CAPTIONS.get(self) or _CAPTIONS.get(self) or self.name.replace("_", " ").capitalize()


class LowerTabId(StrEnum):
    """The tabs below the main ones. Each value is also the request that brings its tab up."""

    TIMELINE = "timeline"
    PROBLEMS = "problems"
    THIS_WEEK = "this-week"


class SidebarListId(StrEnum):
    """The lists that the sidebar of the plan can show."""

    PEOPLE = "people"
    DEPARTMENTS = "departments"
    FURNITURE = "furniture"
    REQUESTS = "requests"
    CATALOGUE = "catalogue"


MAIN_TAB_CAPTIONS = {
    PageId.PLAN: "Plan",
    PageId.SCHEDULE: "Schedule",
    PageId.SPACES: "Spaces",
    PageId.WORKSTATIONS: "Workstations",
    PageId.PEOPLE: "People",
    PageId.FURNITURE: "Furniture",
    PageId.SPACE_PLANNING: "Space planning",
    PageId.REPORTS: "Reports",
}
_CAPTIONS = {
    PageId.MOVES: "Move orders",
    PageId.DEPENDENCIES: "Who waits for whom",
    PageId.WORKSTATION_LIST: "Workstations",
    PageId.STAFF_LIST: "People",
    PageId.REGISTER: "FF&E register",
    PageId.STOCK_TAKES: "Stock-takes",
}
