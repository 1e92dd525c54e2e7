"""Sequencing moves, replaying them, and levelling resources."""

from datetime import date, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from fmdesk.edits.fields import add
from fmdesk.edits.scheduling import resources
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.durations import parse_duration
from fmdesk.planning.scheduling.load import loads
from fmdesk.ui.commands.command import Command, Entries, any_selected, command, option
from fmdesk.ui.commands.schedule import chosen_schedule, has_schedule
from fmdesk.ui.fields.kinds import DAY, Kind, Number, When
from fmdesk.ui.fields.logistics import OPTIONAL_UNITS, UNITS
from fmdesk.ui.fields.references import SPACES
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.edits.moves.sequencing import Proposal

_SATURDAY = 5
_PEOPLE, _SECONDS = Number(required=True, least=1, most=100_000), Number(required=True, unit="s", most=3600)


class _Days(Kind):
    """A set of days, separated by semicolons."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(DAY.typed(workspace, each) for each in sorted(value or ()))

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return frozenset(filter(None, (DAY.parse(workspace, project, each) for each in text.split(";"))))


class _Limits(Kind):
    """The most people who can move on single days, written like "2027-03-13 = 20"."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{DAY.typed(workspace, day)} = {most}" for day, most in sorted((value or {}).items()))

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        pairs = [each.partition("=") for each in text.split(";") if each.strip()]
        if not all(day.strip() and sign for day, sign, _ in pairs):
            raise Refused("Write each like 2027-03-13 = 20.")
        return {DAY.parse(workspace, project, day): _PEOPLE.parse(workspace, project, most) for day, _, most in pairs}


def _has_moves(workspace: Workspace) -> bool:
    return has_schedule(workspace) and bool(workspace.project.table(Line))


@command("Se&quence moves…", "F9", "sort-clock-ascending-outline", _has_moves, brief="Sequence…")
def sequence_moves(workspace: Workspace) -> None:
    from fmdesk.edits.moves.sequencing import sequence
    from fmdesk.planning.moves.sequencing.windows import SEQUENCING_SECONDS, WaveRules
    from fmdesk.ui.moves.waves import WavePreview

    schedule, today = chosen_schedule(workspace), workspace.clock().date()
    remembered = workspace.options.get("sequencing", {})
    begun = max(today + timedelta(days=1), schedule.start.date())
    questions = [
        Question("First window", When(required=True), begun + timedelta(days=(_SATURDAY - begun.weekday()) % 7)),
        Question("Then every", value=remembered.get("every", "7d")),
        Question("Except on", _Days(), hint="Days with no move, separated with ;"),
        Question("Most people in a wave", _PEOPLE, remembered.get("per_wave", 40)),
        Question("Other limits", _Limits(), hint="For single days, like 2027-03-13 = 20"),
        Question("Turnaround", value=remembered.get("turnaround", "0d")),
        Question("Swing space", SPACES, hint="The nearest vacant seats"),
        Question("Time limit", _SECONDS, SEQUENCING_SECONDS),
    ]

    def propose(_: Draft, start: date, every: str, off: frozenset[date], most: int, *more: Any) -> "Proposal":
        limits, turnaround, swing_ids, seconds = more
        minutes, elapsed = parse_duration(turnaround or "0")
        wave_rules = WaveRules(
            start, most, parse_duration(every, elapsed=True)[0], minutes, elapsed, swing_ids, off, limits, seconds
        )
        work = partial(sequence, workspace.project.snapshot(), schedule, wave_rules)
        proposal = run_job(workspace.window, "Sequencing moves", work, stoppable=True)
        workspace.set_option("sequencing", {"every": every, "per_wave": most, "turnaround": turnaround})
        return proposal

    intro = (
        f"Puts the moves of “{schedule.name}” into waves, so that nobody arrives at a seat that is still taken. "
        "You see the waves before anything changes.\n\n"
        "A window is a day on which people can move. The turnaround is the working time for which a seat must "
        "stand empty. Swing space is where someone sits until their seat is free."
    )
    proposal = ask(workspace, "Sequence moves", questions, propose, intro=intro, action="Find the waves")
    with prompts.accepted(WavePreview(workspace, proposal)):
        workspace.apply(proposal.change)
    workspace.select(proposal.wave_ids[:1])
    workspace.say(proposal.summary)


show_dependencies = Command("Who waits for whom", lambda workspace: workspace.page_wanted.emit(PageId.DEPENDENCIES))


@command("&Replay the waves", icon="play-outline", when=_has_moves, brief="Replay")
def replay(workspace: Workspace) -> None:
    workspace.page_wanted.emit(PageId.PLAN)
    workspace.asked.emit(LowerTabId.TIMELINE)
    workspace.asked.emit("timeline:replay")


@command("Add resource…", icon="plus", brief="Add")
def add_resource(workspace: Workspace) -> None:
    added = ask_and_apply(
        workspace,
        "Add resource",
        [Question("Name"), Question("Capacity", UNITS, 1)],
        lambda _, name, capacity: add(Resource(name=name, capacity=capacity)),
        intro="A crew, a lift, or anything else that only so many can use at once. The capacity is how many there are.",
    )
    workspace.page_wanted.emit(PageId.RESOURCES)
    workspace.select(added)


@command(
    "Assign resources…",
    icon="account-hard-hat-outline",
    when=lambda workspace: any_selected(Element)(workspace) and workspace.project.table(Resource),
    brief="Assign…",
)
def assign_resources(workspace: Workspace) -> None:
    project, elements = workspace.project, workspace.selected(Element)
    known = [each.resource for each in loads(project)]
    needs = [{each.resource_id: each.units for each in project.where(Demand, "task_id", e.task_id)} for e in elements]
    amounts = [{own.get(each.id, 0) for own in needs} for each in known]
    shared = [each.pop() if len(each) == 1 else None for each in amounts]

    def build(draft: Draft, *typed: float | None) -> None:
        """Each task keeps its own amount of whatever the user left alone."""
        changed = {each.id: new or 0 for each, old, new in zip(known, shared, typed, strict=True) if new != old}
        for element, own in zip(elements, needs, strict=True):
            resources.set_demands(draft, element, own | changed)

    questions = [
        Question(each.name, OPTIONAL_UNITS, units, "(various)" if units is None else "")
        for each, units in zip(known, shared, strict=True)
    ]
    intro = "How many of each does a selected task need while it runs?"
    ask_and_apply(workspace, "Assign resources", questions, build, intro=intro)


@command(
    "Le&vel…", icon="chart-gantt", when=lambda workspace: has_schedule(workspace) and workspace.project.table(Demand)
)
def level(workspace: Workspace) -> None:
    def build(_: Draft, seconds: float) -> object:
        work = partial(resources.level, workspace.project.snapshot(), workspace.shown_schedules, seconds)
        return run_job(workspace.window, "Levelling", work, stoppable=True)

    intro = (
        "Delays tasks until no resource is overloaded, for the earliest finish that links, calendars and constraints "
        "allow. Pinned, locked and started tasks stay where they are."
    )
    question = Question("Time limit", _SECONDS, resources.LEVELLING_SECONDS)
    ask_and_apply(workspace, "Level resources", [question], build, intro=intro, action="Level")


@command("Clear levelling", when=has_schedule)
def clear_levelling(workspace: Workspace) -> None:
    change = resources.clear_levelling(workspace.project, workspace.shown_schedules)
    workspace.apply(change)
    workspace.say("The levelling is cleared." if change.pairs else "No task has a levelling delay.")


show_load = option("Show the load chart", "load-chart", True)

MENU: Entries = (
    *(sequence_moves, show_dependencies, replay),
    ("Resources", (add_resource, assign_resources, None, level, clear_levelling, None, show_load)),
)
