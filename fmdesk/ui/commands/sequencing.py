"""Sequencing moves, replaying them, and levelling resources."""

from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from fmdesk.edits.fields import add
from fmdesk.edits.scheduling import resources
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.moves.schedule_rules import ScheduleRules
from fmdesk.planning.scheduling.load import loads
from fmdesk.planning.scheduling.worktime import day_of, to_instant
from fmdesk.ui.commands.command import Command, Entries, any_selected, command, option
from fmdesk.ui.commands.schedule import chosen_schedule, has_schedule
from fmdesk.ui.fields.kinds import Number
from fmdesk.ui.fields.logistics import OPTIONAL_UNITS, UNITS
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.edits.moves.sequencing import Proposal

_SATURDAY, _USUAL_WAVE = 5, 40
_SECONDS = Number(required=True, unit="s", most=3600)


def has_moves(workspace: Workspace) -> bool:
    return has_schedule(workspace) and bool(workspace.project.table(Line))


def _first_window(workspace: Workspace, schedule: Schedule) -> date:
    """Return the schedule's next move window, or the next Saturday if it has none."""
    tomorrow = workspace.clock().date() + timedelta(days=1)
    if schedule.first_window is None:
        begun = max(tomorrow, schedule.start.date())
        return begun + timedelta(days=(_SATURDAY - begun.weekday()) % 7)
    if day_of(schedule.first_window) >= tomorrow:
        return schedule.first_window
    windows = ScheduleRules(workspace.project, schedule).windows
    return windows[windows.first_from(to_instant(tomorrow))].when


@command("Se&quence moves…", "F9", "sort-clock-ascending-outline", has_moves, brief="Sequence…")
def sequence_moves(workspace: Workspace) -> None:
    from fmdesk.edits.moves.sequencing import sequence
    from fmdesk.planning.moves.sequencing.windows import SEQUENCING_SECONDS
    from fmdesk.ui.moves.replanning import replan_now
    from fmdesk.ui.moves.rules import RULE_WORDS, wave_questions, with_wave_answers
    from fmdesk.ui.moves.waves import WavePreview

    project, schedule = workspace.project, chosen_schedule(workspace)
    usual = replace(schedule, blackouts=tuple(sorted({*schedule.blackouts, *schedule.postponed_from})))
    usual = replace(usual, first_window=_first_window(workspace, usual), per_wave=schedule.per_wave or _USUAL_WAVE)
    questions = [*wave_questions(usual, required=True), Question("Time limit", _SECONDS, SEQUENCING_SECONDS)]

    def propose(_: Draft, *answers: Any) -> tuple[Schedule, "Proposal"]:
        ruled = with_wave_answers(schedule, *answers[:-1])
        wave_rules = replace(ScheduleRules(project, ruled).wave_rules, seconds=answers[-1])
        work = partial(sequence, project.snapshot(), schedule, wave_rules)
        return ruled, run_job(workspace.window, "Sequencing moves", work, stoppable=True)

    intro = (
        f"Puts the moves of “{schedule.name}” into waves, so that nobody arrives at a seat that is still taken "
        "on their office days. "
        f"You see the waves before anything changes.\n\n{RULE_WORDS}"
    )
    ruled, proposal = ask(workspace, "Sequence moves", questions, propose, intro=intro, action="Find the waves")
    with prompts.accepted(WavePreview(workspace, schedule, proposal)) as preview:
        wants_replan = preview.wants_replan
    if wants_replan:
        replan_now(workspace, ruled)
    else:
        workspace.apply(proposal.change)
        workspace.select(proposal.wave_ids[:1])
        workspace.say(proposal.summary)


show_dependencies = Command("Who waits for whom", lambda workspace: workspace.page_wanted.emit(PageId.DEPENDENCIES))


@command("&Replay the waves", icon="play-outline", when=has_moves, brief="Replay")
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
    *(show_dependencies, replay),
    ("Resources", (add_resource, assign_resources, None, level, clear_levelling, None, show_load)),
)
