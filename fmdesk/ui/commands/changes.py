"""When the plan changes: a schedule's rules, replanning, postponing, and what happened on move day."""

from datetime import date, datetime, timedelta
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import label, listed
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.postponement import dates_after_shift, next_window, waves_in
from fmdesk.planning.moves.schedule_rules import ScheduleRules, ruling_schedule
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of
from fmdesk.ui.commands.command import Entries, any_selected, command
from fmdesk.ui.commands.schedule import chosen_schedule, confirm_if_early, has_schedule, selected_moves
from fmdesk.ui.commands.sequencing import has_moves
from fmdesk.ui.fields.kinds import When
from fmdesk.ui.fields.references import SPACE
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.workspace import Workspace


@command("Rules for moves…", icon="calendar-check-outline", when=has_schedule)
def edit_rules(workspace: Workspace) -> None:
    from fmdesk.ui.moves.rules import RULE_WORDS, rule_questions, with_rule_answers

    schedule = chosen_schedule(workspace)

    def build(draft: Draft, *answers: Any) -> None:
        ruled = with_rule_answers(schedule, *answers)
        ScheduleRules(draft, ruled).wave_rules.check()
        draft.put(ruled)

    intro = f"Moves of “{schedule.name}” that break a rule are listed under Problems. No date changes.\n\n{RULE_WORDS}"
    ask_and_apply(workspace, "Rules for moves", rule_questions(schedule), build, intro=intro)


@command("Replan…", "Shift+F9", "calendar-refresh-outline", has_moves)
def replan(workspace: Workspace) -> None:
    from fmdesk.ui.moves.replanning import replan_by_form

    replan_by_form(workspace, chosen_schedule(workspace))


def _selected_waves(workspace: Workspace) -> list[Element]:
    return list(dict.fromkeys(wave for e in workspace.selected(Element) for wave in waves_in(workspace.project, e)))


@command("&Postpone…", icon="calendar-arrow-right", when=_selected_waves)
def postpone(workspace: Workspace) -> None:
    from fmdesk.ui.moves import replanning

    project, times = workspace.project, timetable(workspace.project)
    waves = sorted(_selected_waves(workspace), key=lambda each: times[each.id].start_at)
    name, start = label(project, waves[0].id), times[waves[0].id].start

    def shift(_: Draft, when: date) -> dict[str, date]:
        if day_of(when) <= start.date():
            raise Refused(f"Give a date after {show_date(start.date())}.")
        landing = next_window(project, waves[0], when)
        return dates_after_shift(project, waves, day_of(landing) - start.date()) | {waves[0].id: when}

    others = " The other selected waves go back by as much." if len(waves) > 1 else ""
    intro = f"“{name}” is on {show_date(start.date())}. It goes to the first move window from this date on.{others}"
    has_windows = ruling_schedule(project, waves[0]).first_window is not None
    soonest = times[waves[0].id].finish if has_windows else start + timedelta(weeks=1)
    after = max(soonest, workspace.clock())
    question = Question("To", When(required=True), next_window(project, waves[0], after))
    replanning.postpone(workspace, ask(workspace, "Postpone", [question], shift, intro=intro, action="Next"))


def _tasks_of_the_day(workspace: Workspace) -> list[Element]:
    """Return the selected tasks, or else the first one that still has moves to be made.

    Waves of the same schedule that start with them come too, or the replanning would take their people for no-shows.
    """
    project, times = workspace.project, timetable(workspace.project)
    slots = {
        each.id: (times[each.id].start_at, ruling_schedule(project, each).id)
        for each in elements_in(project, *workspace.shown_schedules)
        if any(line.status in PENDING for line in project.where(Line, "task_id", each.task_id))
    }
    selected_ids = [each.id for each in workspace.selected(Element)]
    chosen_ids = selected_ids or sorted(slots, key=lambda each: times[each].start_at)[:1]
    chosen_slots = {slots[each] for each in chosen_ids if each in slots}
    alongside_ids = [each for each, slot in slots.items() if slot in chosen_slots and each not in chosen_ids]
    return [project.get(Element, each) for each in (*chosen_ids, *alongside_ids)]


@command("Everyone moved, e&xcept…", "Ctrl+Shift+E", "account-check-outline", has_moves, brief="Move day…")
def everyone_moved(workspace: Workspace) -> None:
    from fmdesk.edits.moves import move_day
    from fmdesk.ui.moves.replanning import replan_now
    from fmdesk.ui.moves.roll_call import RollCall

    project, tasks = workspace.project, _tasks_of_the_day(workspace)
    moves = list(dict.fromkeys(move for each in tasks for move in move_day.pending_moves(project, each)))
    if not moves:
        raise Refused("There is no pending move here to mark as done. Select a wave on the timeline.")
    confirm_if_early(workspace, moves, "Record who has moved already?", "Choose who stayed")
    times = timetable(project)
    heading = listed(f"{label(project, each.id)} on {show_date(times[each.id].start.date())}" for each in tasks)
    with prompts.accepted(RollCall(workspace, heading, moves)) as dialog:
        stayed, waiting = dialog.stayed, dialog.waiting
    schedule = ruling_schedule(project, moves[0][0])
    change = workspace.apply(
        move_day.everyone_moved(project, moves, stayed, workspace.clock(), at_that_time=False, waiting=waiting)
    )
    workspace.say(" ".join(("Done. Today's seating and the history are updated.", *change.notes)))
    if any(line.no_show for each in tasks for _, line in move_day.pending_moves(project, each)):
        replan_now(workspace, schedule)
    elif stayed:
        workspace.say("Done. Those who stayed keep their date, since it is still to come.")


def _move_to_record(workspace: Workspace) -> tuple[Element, Line]:
    from fmdesk.edits.moves.move_day import next_moves

    project = workspace.project
    tasks = {each.id for each in elements_in(project, *workspace.shown_schedules)}
    moves = selected_moves(workspace) or next_moves(project, [each.id for each in workspace.selected(Person)], tasks)
    if len(moves) != 1 or moves[0][1].status not in PENDING:
        raise Refused("Select one person, or one move that is still to be made.")
    return moves[0]


@command("Moved at another time, or elsewhere…", when=any_selected(Line, Person))
def record_move(workspace: Workspace) -> None:
    from fmdesk.edits.moves import move_day

    project, (element, line) = workspace.project, _move_to_record(workspace)
    now = workspace.clock().replace(second=0, microsecond=0)

    def build(_: Draft, at: datetime, to_id: str | None) -> Change:
        if at > workspace.clock():
            raise Refused("That time is still to come. To plan another date, use Carry forward.")
        return workspace.wait_for(lambda: move_day.record_move(project, element, line, at, to_id))

    planned = show_date(timetable(project)[element.id].start.date())
    intro = f"The move of {label(project, line.subject_id)} was planned for {planned}. Nobody else's date changes."
    questions = [Question("Moved on", When("always", required=True), now), Question("To", SPACE, line.to_id)]
    ask_and_apply(workspace, "Record a move", questions, build, intro=intro, action="Record")


MENU: Entries = (replan, postpone, edit_rules)
