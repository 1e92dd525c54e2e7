"""Which stored move a row of a move list is about, so that importing again neither doubles nor undoes anything."""

from collections.abc import Container, Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

from fmdesk.errors import Refused
from fmdesk.exchange.tables.move_dates import TaskFields
from fmdesk.model.directory import name_key
from fmdesk.model.moves.lines import PENDING, Destination, Line, Status
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.scheduling.worktime import day_of

OPEN = PENDING | {Status.ON_HOLD}


class StoredMove(NamedTuple):
    """A move that the project already has, with its task."""

    line: Line
    element: Element
    task: Task


@dataclass(frozen=True)
class RequestedMove:
    """The move that a row asks for."""

    subject_id: str
    place: tuple[Destination, str | None] | None  # None where it does not say.
    task_name: str
    timing: TaskFields
    undated: bool  # Its date is "TBD", as opposed to blank.

    def same_place(self, line: Line) -> bool:
        return self.place in (None, (line.destination, line.to_id))

    def same_task(self, task: Task) -> bool:
        if self.task_name:
            return name_key(self.task_name) == name_key(task.name)
        return not task.constraint_time if self.undated else replace(task, **self.timing) == task


def stored_moves(project: Project, subject_id: str, schedule_id: str, taken: Container[Hashable]) -> list[StoredMove]:
    """Return the subject's moves in a schedule, except those that earlier rows have taken."""
    return [
        StoredMove(line, element, project.get(Task, line.task_id))
        for line in sorted(project.where(Line, "subject_id", subject_id), key=lambda each: each.id)
        if line.id not in taken
        for element in project.where(Element, "task_id", line.task_id)
        if element.schedule_id == schedule_id
    ]


def _is_past(project: Project, requested: RequestedMove, stored: StoredMove) -> bool:
    """Whether the row asks for a move that has since been done, cancelled or rejected."""
    line, element, task = stored
    if line.status in OPEN or not requested.same_place(line):
        return False
    if requested.same_task(task):
        return True
    if line.status is not Status.COMPLETED:
        return task.is_wave
    when, done = requested.timing.get("constraint_time"), element.actual_finish or element.actual_start
    return not (when and done and day_of(when) > done.date()) or recorded_space(project, line.subject_id) == line.to_id


def done_otherwise(requested: RequestedMove, moves: list[StoredMove]) -> StoredMove | None:
    """Return the move that the row asks for, if it has since been carried out to another place."""
    when = requested.timing.get("constraint_time")
    for stored in (each for each in moves if each.line.status is Status.COMPLETED):
        done = stored.element.actual_finish or stored.element.actual_start
        if when and done:
            if day_of(when) <= done.date() or requested.same_task(stored.task):
                return stored
        elif requested.task_name and requested.same_task(stored.task):
            return stored
    return None


def _corrects_wave(requested: RequestedMove, task: Task) -> bool:
    """A new place for someone in a wave corrects that move, unless it is wanted for after the wave."""
    wanted, planned = requested.timing.get("constraint_time"), task.constraint_time
    return task.is_wave and not (wanted and planned and day_of(wanted) > day_of(planned))


def match_in_same_task(
    project: Project, requested: RequestedMove, moves: list[StoredMove], *, list_names_tasks: bool, names_wave: bool
) -> StoredMove | None:
    """Return the move that the row is about, if the row leaves it in its task."""
    # A stop in swing space is the sequencer's own, unless the row names it.
    moves = [each for each in moves if not each.line.to_swing or (requested.place and requested.same_place(each.line))]
    planned = [each for each in moves if each.line.status in OPEN]
    in_task = [each for each in planned if requested.same_task(each.task)]
    found = [each for each in in_task if requested.same_place(each.line)]
    if not found and (requested.task_name or requested.timing):
        found = in_task
    if not found and not names_wave:  # The list is older than the waves.
        found = [each for each in planned if each.task.is_wave and requested.same_place(each.line)]
    if not found and not any(requested.same_place(each.line) for each in planned):
        if past := [each for each in moves if _is_past(project, requested, each)]:
            return past[0]
        # Among named tasks, a row with none and a new place is one more move.
        found = [] if list_names_tasks else in_task
        if not (found or names_wave) and len(planned) == 1 and _corrects_wave(requested, planned[0].task):
            found = planned
    if len(found) > 1:
        raise Refused(
            f"{label(project, requested.subject_id)} has {len(found)} moves planned. Give the task or the date"
        )
    return found[0] if found else None


def match_in_other_task(
    requested: RequestedMove, moves: list[StoredMove], *, list_names_tasks: bool
) -> StoredMove | None:
    """Return the move that the row takes to another task: one to that place or, in a list with no tasks, any."""
    planned = [each for each in moves if each.line.status in OPEN and not each.line.to_swing]
    same_place = [each for each in planned if requested.same_place(each.line)]
    return next(iter(same_place or ([] if list_names_tasks else planned)), None)
