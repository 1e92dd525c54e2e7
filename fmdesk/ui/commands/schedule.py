"""Schedules, tasks and links."""

from collections.abc import Callable, Sequence

from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.scheduling import tasks, timing
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import counted
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, LinkKind, Schedule
from fmdesk.model.scheduling.task_tree import Row, elements_in
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.scheduling.durations import parse_lag
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.commands.command import Command, any_selected, command, request
from fmdesk.ui.fields.kinds import Number, When
from fmdesk.ui.fields.lines import element_of
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.fields.tasks import LINK_KINDS, numbered_rows
from fmdesk.ui.moves.sending import join
from fmdesk.ui.page_ids import LowerTabId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.dragging import subjects_among
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.workspace import Workspace

has_rows = any_selected(Element, Schedule)


def has_schedule(workspace: Workspace) -> bool:
    return workspace.schedule is not None


def chosen_schedule(workspace: Workspace) -> Schedule:
    """Return the selected schedule, or else the current one."""
    found = next(iter(workspace.selected(Schedule)), workspace.schedule)
    assert found
    return found


@command("Add s&chedule…", icon="calendar-plus")
def add_schedule(workspace: Workspace) -> None:
    questions = [
        Question("Name"),
        Question("Starts on", When(required=True), workspace.cursor.date()),
        Question("Inside", Reference(Schedule)),
    ]
    workspace.select(
        ask_and_apply(
            workspace,
            "Add schedule",
            questions,
            lambda draft, name, start, parent_id: tasks.add_schedule(draft, name, start, parent_id),
        )
    )


def _adder(text: str, shortcut: str, icon: str, *, milestone: bool) -> Command:
    def run(workspace: Workspace) -> None:
        after = next(reversed(workspace.selected_rows), workspace.schedule)
        if change := workspace.run(
            lambda: tasks.add_task(workspace.project, after, workspace.clock().date(), milestone=milestone)
        ):
            workspace.asked.emit(LowerTabId.TIMELINE)
            workspace.select(each.id for each in change.added(Element))
            workspace.asked.emit("timeline:rename")

    return Command(text, run, shortcut, icon)


add_task = _adder("Add &task", "Ins|Ctrl+Shift+T", "plus", milestone=False)
add_milestone = _adder("Add &milestone", "", "rhombus-outline", milestone=True)


def _on_rows(
    text: str, shortcut: str, icon: str, edit: Callable[[Project, Sequence[Row]], Change], least: int = 1
) -> Command:
    def run(workspace: Workspace) -> None:
        rows = sorted(workspace.selected_rows, key=lambda row: numbered_rows(workspace.project)[row.id])
        workspace.run(lambda: edit(workspace.project, rows))

    return Command(
        text,
        run,
        shortcut,
        icon,
        lambda workspace: len(workspace.selected(Element)) + len(workspace.selected(Schedule)) >= least,
    )


indent = _on_rows("&Indent", "Alt+Shift+Right", "format-indent-increase", tasks.indent)
outdent = _on_rows("&Outdent", "Alt+Shift+Left", "format-indent-decrease", tasks.outdent)
move_up = _on_rows(
    "Move &up", "Alt+Shift+Up", "arrow-up", lambda project, rows: tasks.shift_in_order(project, rows, -1)
)
move_down = _on_rows(
    "Move &down", "Alt+Shift+Down", "arrow-down", lambda project, rows: tasks.shift_in_order(project, rows, 1)
)
link = _on_rows(
    "&Link in order",
    "Ctrl+L",
    "link-variant",
    lambda project, rows: timing.link_rows(project, [row.id for row in rows]),
    2,
)
unlink = _on_rows(
    "U&nlink",
    "Ctrl+Shift+L",
    "link-variant-off",
    lambda project, rows: timing.unlink_rows(project, [row.id for row in rows]),
)
fold = request("Fold or unfold", "timeline:fold", "Alt+Shift+F")


@command("&Wait for…", when=has_rows)
def wait_for(workspace: Workspace) -> None:
    def build(draft: Draft, other_id: str, kind: LinkKind, lag: str) -> None:
        for row in workspace.selected_rows:
            timing.put_link(draft, other_id, row.id, kind, *parse_lag(lag))

    questions = [
        Question("Task", Reference(Element, Schedule, required=True)),
        Question("This one", LINK_KINDS),
        Question("Lag"),
    ]
    ask_and_apply(
        workspace,
        "Link tasks",
        questions,
        build,
        intro="A lag is like 2d, -4h, 50%, or 3ed for days on the clock.",
    )


@command(
    "Add to a task…",
    when=lambda workspace: (
        any_selected(Person, Organisation, Item, Line)(workspace) and workspace.project.table(Element)
    ),
)
def join_task(workspace: Workspace) -> None:
    element_id = ask(
        workspace,
        "Add to a task",
        [Question("Task", Reference(Element, required=True), workspace.task_id)],
        lambda _, chosen: str(chosen),
    )
    join(workspace, subjects_among(workspace.project, workspace.selection), workspace.project.get(Element, element_id))


@command("&Shift the schedule…", when=has_schedule)
def shift(workspace: Workspace) -> None:
    schedule = chosen_schedule(workspace)
    intro = (
        f"Moves “{schedule.name}” and its constraint dates. "
        "Deadlines, and tasks that have started, stay. A negative number goes back."
    )
    days = Question("Days", Number(required=True, least=None, most=3660), 7)
    ask_and_apply(
        workspace,
        "Shift the schedule",
        [days],
        lambda draft, count: timing.shift_schedule(draft, schedule, count),
        intro=intro,
    )


def _baseline(text: str, done: str, *, keep: bool) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.run(lambda: timing.set_baseline(workspace.project, chosen_schedule(workspace), keep=keep), done=done)

    return Command(text, run, when=has_schedule)


save_baseline = _baseline(
    "Save &baseline", "The baseline is saved. It shows as a thin grey bar under each task.", keep=True
)
clear_baseline = _baseline("Clear baseline", "The baseline is cleared.", keep=False)


@command("C&alendars…", icon="calendar-clock")
def calendars(workspace: Workspace) -> None:
    from fmdesk.ui.scheduling.calendars import CalendarDialog

    with prompts.accepted(CalendarDialog(workspace)):
        workspace.say("The calendars are saved.")


def selected_moves(workspace: Workspace) -> list[tuple[Element, Line]]:
    """Return the selected moves, and those of the selected tasks."""
    project = workspace.project
    moves = {line.id: (element_of(workspace, line), line) for line in workspace.selected(Line)}
    for element in (each for row in workspace.selected(Element) for each in elements_in(project, row)):
        moves.update((line.id, (element, line)) for line in project.where(Line, "task_id", element.task_id))
    return list(moves.values())


def confirm_if_early(workspace: Workspace, moves: list[tuple[Element, Line]], question: str, answer: str) -> None:
    """Ask before completing moves that are planned for a later day, in case they were selected by mistake."""
    times, today = timetable(workspace.project), workspace.clock().date()
    if early := [day for element, _ in moves if (day := times[element.id].start.date()) > today]:
        prompts.choose(workspace.window, f"This is not planned until {show_date(min(early))}. {question}", [answer])


@command("Mar&k as done", "Ctrl+Shift+K", "check-bold", any_selected(Line, Element))
def mark_done(workspace: Workspace) -> None:
    if moves := selected_moves(workspace):
        confirm_if_early(workspace, moves, f"Record {counted(len(moves), 'move')} as done today?", "Mark as done")
        workspace.run_long(
            lambda: complete_lines(workspace.project, moves, workspace.clock()),
            done="Done. Today's seating and the history are updated.",
        )
    else:
        workspace.edit_each(
            "Mark as done", workspace.selected(Element), lambda draft, each: timing.set_completion(draft, each, 100)
        )
