"""Needs, interactions, scenarios, the stack plan and automatic seating."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from fmdesk.drawing.categories import NO_DEPARTMENT
from fmdesk.drawing.plans.plan_content import Colouring
from fmdesk.edits.deletion import delete
from fmdesk.edits.fields import unused_name
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label, label, listed, natural_key
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Proration, SpaceProgram, StackShift
from fmdesk.planning.moves.occupancy import occupancy, scenario_of
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.progress import Progress
from fmdesk.ui.commands.command import Entries, any_selected, command, option
from fmdesk.ui.fields import needs
from fmdesk.ui.fields.kinds import AREA, COUNT, DECIMAL, FLAG, Choice, Money, Number, When
from fmdesk.ui.fields.references import SPACE, Reference
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.keys import key_name
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.planning.seating.allocation.proposal import Proposal, SeatingRequest
    from fmdesk.planning.seating.stack import BlockKey
_PARTY = Reference(
    Organisation, Person, SpaceProgram, suits=lambda each: not getattr(each, "external", False), required=True
)
_WHOLE, _SECONDS = Number(required=True), Number(1, required=True, least=0.1, most=3600)

show_interactions = replace(
    option("Interactions on the plan", "interactions", False, "vector-line"), brief="Show on the plan"
)
show_routes = option("Route between two selected desks or people", "routes", True)


def _selected_actors(workspace: Workspace) -> list[str | None]:
    """Return the selected departments and people, padded with None so that there are at least two."""
    return [*(each.id for kind in (Organisation, Person) for each in workspace.selected(kind)), None, None]


@command("Add space program…", icon="plus", brief="Add")
def add_program(workspace: Workspace) -> None:
    def build(draft: Draft, actor_id: str, *values: Any) -> None:
        name = unused_name(f"{label(draft, actor_id)} needs", (each.name for each in draft.all(SpaceProgram)))
        fields = (
            "headcount",
            "forecasts",
            "people_per_desk",
            "standard_id",
            "least_area",
            "greatest_area",
            "location_id",
        )
        draft.put(SpaceProgram(name=name, actor_id=actor_id, **dict(zip(fields, values, strict=True))))

    questions = [
        Question("For", needs.ACTOR, _selected_actors(workspace)[0]),
        Question("Headcount", COUNT),
        Question("Forecast", needs.FORECASTS),
        Question("People per desk", needs.SHARING, 1),
        Question("Standard", needs.STANDARD),
        Question("Least area", AREA),
        Question("Greatest area", AREA),
        Question("Requested location", needs.PLACE),
    ]
    intro = (
        "With no headcount, the people on record count. Write a forecast like 2027-07-01: 40; 2028-01-01: 55. "
        "Automatic seating keeps to the standard's space type and to the requested location."
    )
    workspace.select(ask_and_apply(workspace, "Add space program", questions, build, intro=intro))


@command("Add interaction…", icon="plus", brief="Add")
def add_interaction(workspace: Workspace) -> None:
    from fmdesk.edits.seating.interactions import new_interaction

    def build(draft: Draft, one: str, other: str, *values: Any) -> None:
        fields = ("daily_frequency", "importance", "minutes", "location_id", "description")
        draft.put(replace(new_interaction(draft, one, other), **dict(zip(fields, values, strict=True))))

    questions = [
        Question("From", _PARTY, _selected_actors(workspace)[0]),
        Question("To", _PARTY, _selected_actors(workspace)[1]),
        Question("Times a day", DECIMAL, 1),
        Question("Importance", COUNT, 1),
        Question("Minutes", COUNT),
        Question("Location", SPACE),
        Question("Description"),
    ]
    intro = (
        "Between people, departments or programs. Its weight is times a day × importance × (1 + hours). "
        "A location draws both sides to that room."
    )
    workspace.select(ask_and_apply(workspace, "Add interaction", questions, build, intro=intro))


def _all_pinned(workspace: Workspace) -> bool:
    return bool(people := workspace.selected(Person)) and all(each.pinned for each in people)


@command("Pin to their seat", when=any_selected(Person), checked=_all_pinned)
def pin(workspace: Workspace) -> None:
    pinned = not _all_pinned(workspace)
    name = "Pin" if pinned else "Unpin"
    workspace.edit_each(name, workspace.selected(Person), lambda draft, each: draft.update(each, pinned=pinned))


def _scenario(workspace: Workspace) -> Schedule | None:
    return workspace.project.find(Schedule, scenario_of(workspace.project, workspace.schedule_id))


def _is_in_scenario(workspace: Workspace) -> bool:
    return bool(workspace.schedule and workspace.schedule.scenario and not workspace.schedule.is_queue)


def _name_question(workspace: Workspace, stem: str) -> Question:
    return Question("Name", value=unused_name(stem, (each.name for each in workspace.project.all(Schedule))))


def show_new_scenario(workspace: Workspace, ids: list[str]) -> None:
    """Make the new scenario the current schedule, with the cursor where it has run."""
    project = workspace.project
    scenario = next(found for each in ids if (found := project.find(Schedule, each)) and not found.parent_id)
    workspace.set_schedule(scenario.id)
    ends = [leg.finish for leg in occupancy(project, scenario.id).people.legs]
    workspace.set_cursor(end_of_day(max([scenario.start, *ends])))


@command("New scenario…", icon="plus", brief="New")
def new_scenario(workspace: Workspace) -> None:
    from fmdesk.edits.seating import scenarios
    from fmdesk.planning.seating.headcount import first_free_day

    def build(_: Draft, name: str, start: date) -> Change:
        return scenarios.new_scenario(workspace.project, name, start)

    start = Question("Start", When("never", required=True), first_free_day(workspace.project, workspace.clock().date()))
    intro = "A scenario tries moves out on top of the live plan, and changes nothing until you adopt it."
    show_new_scenario(
        workspace,
        ask_and_apply(workspace, "New scenario", [_name_question(workspace, "Scenario"), start], build, intro=intro),
    )


@command("Copy as a scenario…", icon="content-copy", when=lambda workspace: workspace.schedule, brief="Copy")
def copy_scenario(workspace: Workspace) -> None:
    from fmdesk.edits.seating import scenarios

    source = workspace.schedule
    assert source
    intro = "" if source.scenario else f"If you adopt the copy, it takes the place of “{source.name}”."
    questions = [_name_question(workspace, f"Copy of {source.name}")]

    def build(_: Draft, name: str) -> Change:
        return scenarios.copy_as_scenario(workspace.project, source, name)

    show_new_scenario(workspace, ask_and_apply(workspace, "Copy as a scenario", questions, build, intro=intro))


@command("Show the scenario's differences", icon="compare", when=_is_in_scenario, brief="Differences on the plan")
def show_differences(workspace: Workspace) -> None:
    show_new_scenario(workspace, [workspace.schedule_id or ""])
    workspace.set_option("colouring", Colouring.SCENARIO.value)
    workspace.page_wanted.emit(PageId.PLAN)


@command("Adopt the scenario…", icon="check", when=_is_in_scenario, brief="Adopt")
def adopt_scenario(workspace: Workspace) -> None:
    from fmdesk.edits.seating import adoption
    from fmdesk.planning.seating.comparison import stale_lines

    project, scenario = workspace.project, _scenario(workspace)
    assert scenario
    replaced = label(project, scenario.replaces_id)
    details = [f"It takes the place of “{replaced}”. Completed moves are kept."] if replaced else []
    details += [f"Stale: {each}" for each in stale_lines(project, scenario.id).values()]
    found, answers = adoption.live_only(project, scenario), ["Adopt"]
    for text, ids in (
        ("“{name}” moves {what}, and this scenario does not.", [line.subject_id for _, line in found.moves]),
        ("“{name}” has held or called off the moves of {what}.", [line.subject_id for line, _ in found.withdrawals]),
        ("“{name}” has tasks that this scenario lacks: {what}.", [each.id for each in found.activities]),
    ):
        if ids:
            details.append(text.format(name=replaced, what=listed(sorted({label(project, each) for each in ids}), 8)))
            answers = ["Adopt, and keep these", "Adopt the scenario alone"]
    question = f"Make “{scenario.name}” part of the live plan?"
    keep = prompts.choose(workspace.window, question, answers, details) == 0
    workspace.run(
        lambda: adoption.adopt(project, scenario, keep_live_only=keep),
        done=f"“{scenario.name}” is now live.",
    )


@command("Discard the scenario", icon="delete-outline", when=_is_in_scenario, brief="Discard")
def delete_scenario(workspace: Workspace) -> None:
    ids = [workspace.schedule_id or ""]
    workspace.run(
        lambda: delete(workspace.project, ids),
        done=f"The scenario was discarded. {key_name('Ctrl+Z')} brings it back.",
    )


def _propose_seating(workspace: Workspace, name: str, brief: "SeatingRequest") -> list[str]:
    """Search for a seating, show it, and save it as a scenario.

    Raises Refused or Cancelled, which leave the form open.
    """
    from fmdesk.edits.seating import scenarios
    from fmdesk.ui.seating.proposal import ProposalDialog

    project = workspace.project.snapshot()
    scenarios.require_new_name(project, name)
    assert workspace.document
    workspace.document.require_writable()

    def seat(progress: Progress) -> "Proposal":
        from fmdesk.planning.seating.allocation.planner import propose_seating  # SciPy takes a while to load.

        return propose_seating(project, brief, progress)

    proposal = run_job(workspace.window, "Seating", seat, stoppable=True)
    with prompts.accepted(ProposalDialog(workspace, proposal)) as dialog:
        change = scenarios.seating_scenario(workspace.project, name, proposal, dialog.option, workspace.clock().date())
        workspace.apply(change)
        workspace.say(f"The scenario “{name}” has {counted(dialog.option.moves, 'move')}.")
    return [each.id for each in change.added(Schedule)]


@command("Seat automatically…", icon="auto-fix")
def seat_automatically(workspace: Workspace) -> None:
    from fmdesk.planning.seating.allocation.proposal import SeatingRequest

    def use(
        _: Draft, name: str, most: int | None, empty_ids: tuple[str, ...], share: bool, seconds: float, seed: int
    ) -> list[str]:
        return _propose_seating(workspace, name, SeatingRequest(seconds, seed, most, empty_ids, share=share))

    questions = [
        _name_question(workspace, "Automatic seating"),
        Question("Most people to move", COUNT),
        # Not a selected floor: clicking one is just the way to look at it.
        Question("Spaces to empty", needs.PLACES, tuple(each.id for each in workspace.selected(Space))),
        Question("Share desks where office days allow", FLAG, False),
        Question("Seconds to search", _SECONDS, SeatingRequest.seconds),
        Question("Variant number", _WHOLE, 0),
    ]
    intro = (
        "Seats people near those they work with and keeps departments together, starting from where the live plan "
        "ends. It honours capacity, space types, accessibility, pins and requested locations, and makes a scenario."
    )
    show_new_scenario(workspace, ask(workspace, "Seat automatically", questions, use, intro=intro, action="Seat"))
    workspace.page_wanted.emit(PageId.SCENARIOS)


def ask_to_move_block(workspace: Workspace, key: "BlockKey | None", to_id: str | None) -> None:
    """Ask which block of the stack plan to move or split, starting from the given block and floor."""
    from fmdesk.edits.seating.stack_plan import shift_block
    from fmdesk.planning.seating.stack import stack_of

    project, blocks = workspace.project, workspace.wait_for(lambda: stack_of(workspace.project)).blocks
    if not blocks:
        raise Refused("There is nobody to stack. Add or import people first.")
    names = {
        each: f"{label(project, each[1]) or NO_DEPARTMENT}, "
        f"{floor_label(project, each[0]) or 'On no floor'} ({len(members)})"
        for each, members in blocks.items()
    }

    def build(_: Draft, block: "BlockKey", floor_id: str, people: int | None) -> Change:
        everyone = sum(each.can_move for each in blocks[block]) or 1
        from_id, department_id = block
        return shift_block(project, department_id, from_id, floor_id, everyone if people is None else people)

    questions = [
        Question("Block", Choice(dict(sorted(names.items(), key=lambda each: natural_key(each[1])))), key),
        Question("To floor", Reference(Floor, required=True), to_id),
        Question("People", COUNT, key and to_id and (len(blocks[key]) + 1) // 2),
    ]
    intro = "Give a number of people to split the block, or none to move all of it."
    ask_and_apply(workspace, "Move or split a block", questions, build, intro=intro)


@command("Move or split a block…", icon="call-split", brief="Move or split…")
def shift(workspace: Workspace) -> None:
    ask_to_move_block(workspace, None, None)


def _is_stacked(workspace: Workspace) -> bool:
    return bool(workspace.project.table(StackShift))


@command("Reset the stack plan", icon="restore", when=_is_stacked, brief="Reset")
def reset(workspace: Workspace) -> None:
    from fmdesk.edits.seating.stack_plan import reset_stack

    workspace.run(lambda: reset_stack(workspace.project))


@command("Turn the stack plan into seats…", icon="seat-outline", when=_is_stacked, brief="Turn into seats…")
def seat_the_stack(workspace: Workspace) -> None:
    from fmdesk.planning.seating.allocation.proposal import SeatingRequest
    from fmdesk.planning.seating.stack import stack_of

    project, stack = workspace.project, workspace.wait_for(lambda: stack_of(workspace.project))
    if not (movers := stack.movers):
        raise Refused("Nobody changes floors in the stack plan. Drag a block to another floor first.")
    heads = stack.heads
    if over := sorted(floor_label(project, each) for each in set(movers.values()) if heads[each] > stack.seats[each]):
        question = f"There are more people than seats on {listed(over)}. Some would get no seat there."
        prompts.choose(workspace.window, question, ["Seat as many as fit"])

    def use(_: Draft, name: str, seconds: float) -> list[str]:
        return _propose_seating(workspace, name, SeatingRequest(seconds, floors=movers))

    questions = [_name_question(workspace, "Stack plan"), Question("Seconds to search", _SECONDS, 10)]
    intro = "Those who change floors get the seats with least walking. Everyone else stays put."
    show_new_scenario(workspace, ask(workspace, "Turn into seats", questions, use, intro=intro, action="Seat"))
    workspace.page_wanted.emit(PageId.SCENARIOS)


@command("Chargeback rate…", icon="cash")
def set_chargeback(workspace: Workspace) -> None:
    from fmdesk.planning.seating.usage import charge_rule

    rule, per_unit = charge_rule(workspace.project), Decimal(str(AREA.factor(workspace)))
    shown_rate = round(rule.yearly_rate * per_unit, 2)

    def build(draft: Draft, rate: Decimal | None, proration: Proration) -> None:
        yearly_rate = rule.yearly_rate if rate == shown_rate else (rate or Decimal(0)) / per_unit
        draft.put(replace(rule, yearly_rate=yearly_rate, proration=proration))

    unit = f"{workspace.project.info.currency}/{AREA.unit(workspace)}"
    questions = [
        Question("Yearly rate", Money(2, unit=unit), shown_rate),
        Question("Share common area by", Choice(Proration), rule.proration),
    ]
    ask_and_apply(workspace, "Chargeback rate", questions, build)


@command("Print the dashboard…", icon="printer-outline", brief="Print…")
def print_occupancy(workspace: Workspace) -> None:
    workspace.page_wanted.emit(PageId.REPORTS)
    workspace.asked.emit("report:occupancy")


MENU: Entries = (
    *(add_program, add_interaction, pin, None, show_interactions, show_routes, None, seat_automatically, None),
    *(new_scenario, copy_scenario, show_differences, adopt_scenario, delete_scenario, None),
    *(shift, reset, seat_the_stack, None, set_chargeback),
)
