"""The life of a move: its status, who set it and when, and carrying forward what was not done."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from fmdesk.edits.fields import set_line_fields, unused_name
from fmdesk.edits.moves.lines import day_length
from fmdesk.edits.moves.placements import complete_lines, update_progress
from fmdesk.edits.scheduling.tasks import append_task, calendar_for_day
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.errors import Refused
from fmdesk.model.change import Change, Pair
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line, Status
from fmdesk.model.moves.logistics import Snag, StatusChange
from fmdesk.model.naming import counted, label, words
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, MoveType, Schedule, Task
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of

Moves = Sequence[tuple[Element, Line]]


def history_of(project: Project, line_id: str) -> list[StatusChange]:
    """Return a line's status changes, oldest first."""
    return sorted(project.where(StatusChange, "line_id", line_id), key=lambda each: each.number)


def with_status_history(project: Project, change: Change, now: datetime, user: str) -> Change:
    """Add a history entry to the change for each status that it sets, whichever edit or import it came from."""
    entries: list[Pair] = []
    touched = {each.id for kind in (StatusChange, Snag) if kind in change.kinds for each in change.touched(kind)}
    for before, after in change.pairs:
        if isinstance(before, Line) and after is None:  # A withdrawn move takes its history along, but not its snags.
            entries += [(each, None) for each in history_of(project, before.id) if each.id not in touched]
            snags = project.where(Snag, "line_id", before.id)
            entries += [(each, replace(each, line_id=None)) for each in snags if each.id not in touched]
        if isinstance(after, Line) and after.status is not (before.status if isinstance(before, Line) else None):
            if before is None and change.imported and after.status is not Status.REQUESTED:
                continue  # Who decided that, and when, is not in the file.
            number = len(project.where(StatusChange, "line_id", after.id))
            entries.append((None, StatusChange(line_id=after.id, number=number, status=after.status, at=now, by=user)))
    return replace(change, pairs=(*change.pairs, *entries)) if entries else change


def _update_tasks(draft: Draft, project: Project, moves: Moves, now: datetime) -> None:
    for element in {element.id: element for element, _ in moves if element.actual_start}.values():
        update_progress(draft, element, timetable(project)[element.id], now)


def set_status(project: Project, moves: Moves, status: Status, now: datetime) -> Change:
    """Set the status of moves, skipping those that are already done."""
    if status is Status.COMPLETED:
        return complete_lines(project, moves, now)
    if not (chosen := [(element, line) for element, line in moves if line.status is not Status.COMPLETED]):
        raise Refused(
            "That move is done, and is now history. Undo it, or plan a move back."
            if moves
            else "There is no move here."
        )
    if status is Status.ISSUED:
        chosen = [(element, line) for element, line in chosen if line.status in (Status.APPROVED, Status.ISSUED)]
        if not chosen:
            raise Refused("Only an approved move can be issued. Approve it first.")
    draft = Draft(project)
    for element, line in chosen:
        set_line_fields(draft, element, line, status=status, no_show=line.no_show and status in PENDING)
    if len(chosen) < len(moves):
        draft.notes.append(f"Passed over {counted(len(moves) - len(chosen), 'move')} that cannot take that status.")
    _update_tasks(draft, project, chosen, now)
    return draft.change(f"Mark {counted(len(chosen), 'move')} as {words(status).lower()}")


def dated_move_task(draft: Draft, schedule: Schedule, name: str, when: date) -> Element:
    """Add a one-day move task that is pinned to a date."""
    task = Task(name=name, constraint=Constraint.MUST_START_ON, constraint_time=when, move_type=MoveType.NOT_DEFINED)
    calendar_id = calendar_for_day(draft, schedule, day_of(when))
    return append_task(
        draft, schedule.id, task, calendar_id=calendar_id, duration=day_length(draft, schedule, day_of(when))
    )


def carry_forward(project: Project, moves: Moves, to: Element | date, now: datetime) -> Change:
    """Put pending moves into another task, or a new one on the given day, so that their old task can finish."""
    if not (left := [(element, line) for element, line in moves if line.status in PENDING]):
        raise Refused("Nothing is left over: none of these moves is pending.")
    draft, times, source = Draft(project), timetable(project), left[0][0]
    if isinstance(to, Element):
        if to.actual_finish or times[to.id].is_summary or any(element.id == to.id for element, _ in left):
            raise Refused(
                f"Choose another task than “{label(project, to.id)}”: one that is no summary, and is still to come."
            )
        if scenario_of(project, to.id) != scenario_of(project, source.id):
            raise Refused("A move cannot pass between a scenario and the live plan.")
        target = to
    elif day_of(to) < min(times[source.id].start, now).date():
        raise Refused("Moves can be carried only forward. Choose a later day.")
    else:
        name = unused_name(f"{label(project, source.id)}, left over", (each.name for each in project.all(Task)))
        target = dated_move_task(draft, project.get(Schedule, source.schedule_id), name, to)
    task_id = own_task(draft, target).id
    for element, line in left:
        set_line_fields(draft, element, line, task_id=task_id, no_show=False, held_up=False)
    _update_tasks(draft, project, left, now)
    draft.notes.append(f"Carried {counted(len(left), 'move')} forward to “{label(draft, target.id)}”.")
    return draft.change("Carry forward")
