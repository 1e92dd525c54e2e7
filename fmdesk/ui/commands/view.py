"""How things are shown."""

from datetime import date, datetime, timedelta

from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui import settings
from fmdesk.ui.commands.command import Command, command, option, request
from fmdesk.ui.fields.kinds import When
from fmdesk.ui.page_ids import MAIN_TAB_CAPTIONS, LowerTabId, PageId
from fmdesk.ui.widgets import style
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.workspace import Aspect, Workspace


def _page(number: int, page_id: PageId) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.page_wanted.emit(page_id)
        workspace.asked.emit("focus:page")

    return Command(MAIN_TAB_CAPTIONS[page_id], run, f"Ctrl+{number}")


def _theme(text: str, name: str) -> Command:
    def run(workspace: Workspace) -> None:
        settings.remember("theme", name)
        workspace.theme_name, workspace.theme = name, style.theme_for_setting(name)
        workspace.announce(Aspect.LOOK)

    return Command(text, run, checked=lambda workspace: workspace.theme_name == name, needs_project=False)


def _unit(text: str, feet: bool) -> Command:
    def run(workspace: Workspace) -> None:
        settings.remember("feet", feet)
        workspace.feet = feet
        workspace.announce(Aspect.LOOK)

    return Command(text, run, checked=lambda workspace: workspace.feet == feet)


PAGES = tuple(_page(number, page_id) for number, page_id in enumerate(MAIN_TAB_CAPTIONS, 1))
THEMES = (_theme("As the system", "system"), _theme("Light", "light"), _theme("Dark", "dark"))
UNITS = (_unit("Metres and m²", False), _unit("Feet and ft²", True))

zoom_in = request("Zoom in", "plan:zoom-in", "Ctrl+=|Ctrl++", "magnify-plus-outline")
zoom_out = request("Zoom out", "plan:zoom-out", "Ctrl+-", "magnify-minus-outline")
fit_plan = request("Fit the floor", "plan:fit", "Ctrl+0", "fit-to-screen-outline")
show_legend = request("Show the whole legend", "plan:legend", icon="format-list-bulleted-square")
side_by_side = option("Two floors side by side", "side-by-side", False, "view-split-vertical")
timeline_in = request("Zoom the timeline in", "timeline:zoom-in", "Ctrl+]", "magnify-plus-outline")
timeline_out = request("Zoom the timeline out", "timeline:zoom-out", "Ctrl+[", "magnify-minus-outline")
fit_timeline = request("Fit the timeline", "timeline:fit", icon="arrow-expand-horizontal")
fold_timeline = request("Hide or show the timeline", "timeline:fold-away", "Shift+F7")
fill_timeline = request("Let the timeline fill the window", "timeline:fill", "Ctrl+F7")
critical_path = option("Critical path", "critical-path", True)
show_float = option("Float", "float", True)
show_baseline = option("Baseline", "baseline", True)
show_problems = request("Problems", LowerTabId.PROBLEMS, "F8")
show_this_week = request("This week", LowerTabId.THIS_WEEK, "Ctrl+F8")
show_timeline = request("Tasks", LowerTabId.TIMELINE, "F7")
next_pane = request("Next pane", "focus:next", "F6")
previous_pane = request("Previous pane", "focus:previous", "Shift+F6")


@command("Find a command…", "Ctrl+Shift+P", "magnify", needs_project=False)
def find_command(workspace: Workspace) -> None:
    from fmdesk.ui.shell.command_search import search_commands

    search_commands(workspace)


def _step(text: str, shortcut: str, icon: str, days: int) -> Command:
    return Command(
        text,
        lambda workspace: workspace.set_cursor(end_of_day(workspace.cursor + timedelta(days=days))),
        shortcut,
        icon,
    )


day_before, day_after = (
    _step("Day before", "Alt+,", "chevron-left", -1),
    _step("Day after", "Alt+.", "chevron-right", 1),
)
today = Command(
    "Today", lambda workspace: workspace.set_cursor(end_of_day(workspace.clock())), "Ctrl+T", "calendar-today"
)


@command("Go to date…", "Ctrl+G", "calendar-search")
def go_to_date(workspace: Workspace) -> None:
    def go(_: object, when: date) -> None:
        workspace.set_cursor(when if isinstance(when, datetime) else end_of_day(when))

    intro = "A day shows the plan as that day ends. Add a time to see a moment within it."
    ask(workspace, "Go to date", [Question("Date", When(required=True), workspace.cursor.date())], go, intro=intro)
