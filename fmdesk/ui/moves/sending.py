"""Carrying out a drop, and asking what becomes of whoever has the seat."""

from dataclasses import replace

from fmdesk.edits.moves.drop_check import DragCheck, Fit, Verdict
from fmdesk.edits.moves.drops import Drop, OccupantAction, assess, join_task, perform_drop
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.model.change import Change
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import label, listed
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.fields.lines import element_of
from fmdesk.ui.fields.references import References
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.workspace import Workspace

_OUTCOMES = {
    OccupantAction.SWAP: "{movers} → {place}, swapping with {others}.",
    OccupantAction.UNSEAT: "{movers} → {place}, and {others} → “To be seated”.",
    OccupantAction.LEAVE_FOR_NOW: "{movers} → {place}, which is over capacity until someone moves out.",
}


def _ask_to_make_room(workspace: Workspace, drop: Drop, verdict: Verdict) -> tuple[Change, str]:
    """Ask how to make room at a taken seat. Returns the change, and a sentence that describes it."""
    project, now = workspace.project, workspace.clock()
    answers = {"Share": OccupantAction.SHARE} if verdict.shared else {}
    if verdict.can_swap:
        answers["Swap places"] = OccupantAction.SWAP
    answers["Send to “To be seated”"] = OccupantAction.UNSEAT
    if drop.planning:
        answers["Plan it anyway"] = OccupantAction.LEAVE_FOR_NOW
    movers = listed(label(project, each) for each in verdict.waiting)
    question = f"{verdict.message} How should room be made for {movers}?"
    settlement = list(answers.values())[prompts.choose(workspace.window, question, list(answers))]
    if settlement is OccupantAction.SHARE:
        places = listed(label(project, each) for each in dict.fromkeys(verdict.shared.values()))
        return perform_drop(project, drop, now, settlement), f"{movers} → {places}, shared by weekday."

    def settle(displaced: tuple[str, ...]) -> tuple[Change, str]:
        others, place = listed(label(project, each) for each in displaced), label(project, drop.target_id)
        words = _OUTCOMES[settlement].format(movers=movers, others=others, place=place)
        return perform_drop(project, drop, now, settlement, displaced), words

    first = tuple(verdict.occupants)[: len(verdict.waiting)]
    if len(verdict.occupants) <= len(verdict.waiting) or settlement is OccupantAction.LEAVE_FOR_NOW:
        return settle(first)
    who = Question("Who makes room", References(Person, suits=lambda each: each.id in verdict.occupants), first)
    return ask(workspace, "Make room", [who], lambda _, chosen: settle(chosen))


def _with_second_move_settled(workspace: Workspace, drop: Drop) -> Drop:
    """Where the date in view lies after a pending move, ask whether that move changes or another follows it."""
    project, planning = workspace.project, drop.planning
    if planning is None:
        return drop
    second = replace(planning, second_move=True)
    changing, adding = (DragCheck(project, drop.subject_ids, each).joins for each in (planning, second))
    legs = [leg for each, (_, leg) in changing.items() if leg and adding[each][1] is None]
    if not legs:
        return drop
    names, then = listed(label(project, each.subject_id) for each in legs), adding[legs[0].subject_id][0].start
    question = f"A move of {names} is already planned for {show_date(legs[0].start.date())}."
    answers = ["Change where that move goes", f"Add a second move on {show_date(then.date())}"]
    return replace(drop, planning=second) if prompts.choose(workspace.window, question, answers) else drop


def send(
    workspace: Workspace,
    subject_ids: tuple[str, ...],
    target_id: str | None,
    destination: Destination = Destination.SPACE,
) -> None:
    """Move people or items to a place, as a plan or as today's record, and say what was done."""
    drop = Drop(subject_ids, target_id, workspace.planning, destination)
    what = ""

    def build() -> Change:
        nonlocal drop, what
        drop = _with_second_move_settled(workspace, drop)
        verdict = assess(workspace.project, drop)
        what = verdict.message
        if verdict.fit is not Fit.TAKEN:
            return perform_drop(workspace.project, drop, workspace.clock())
        settled, what = _ask_to_make_room(workspace, drop, verdict)
        return settled

    change = workspace.run(build)
    if not change or not change.pairs:
        return
    lines = [line for each in change.touched(Line) if (line := workspace.project.find(Line, each.id))]
    if lines:
        # The cursor follows, so that the plan shows the people where they were dropped.
        arrival = max(timetable(workspace.project)[element_of(workspace, line).id].last_minute for line in lines)
        workspace.set_cursor(max(workspace.cursor, end_of_day(arrival)))
    if drop.planning is None:
        workspace.say(f"Recorded: {what}")
    else:
        workspace.say(f"Planned: {what}" if lines else "The move was withdrawn.")


def join(workspace: Workspace, subject_ids: tuple[str, ...], element: Element) -> None:
    """Add people or items to a task, and select it."""
    planning = PlanningContext(workspace.cursor, workspace.schedule_id, element.id)
    if change := workspace.run(lambda: join_task(workspace.project, subject_ids, planning)):
        undecided = any(line.destination is Destination.UNDECIDED for line in change.added(Line))
        advice = " Now drag them from “To be seated” to their new desks." if undecided else ""
        workspace.select([element.id])
        workspace.say(f"Added to “{label(workspace.project, element.id)}”." + advice)
