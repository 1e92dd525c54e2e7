"""Rules for calendars, schedules and tasks."""

from itertools import pairwise

from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, in_date_range, not_negative
from fmdesk.model.scheduling.calendars import LONGEST_DURATION, MINUTES_PER_DAY, Calendar, Hours
from fmdesk.model.scheduling.schedules import UNDATED_CONSTRAINTS, Element, Link, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import root_schedule


def _in_order(hours: Hours) -> bool:
    marks = [0, *(mark for span in hours for mark in span), MINUTES_PER_DAY]
    return all(a <= b for a, b in pairwise(marks)) and all(start < end for start, end in hours)


def calendar(project: Project, record: Calendar) -> RuleFaults:
    if not any(record.week):
        yield "calendar-empty", "a calendar needs some working time in the week"
    if not all(map(_in_order, [*record.week, *(exception.hours for exception in record.exceptions)])):
        yield "calendar-hours", "working hours must run forward within the day and not overlap"
    for exception in record.exceptions:
        yield from in_date_range(exception.first, exception.last)
        if exception.last < exception.first:
            yield "calendar-exception", "an exception cannot end before it starts"


def schedule(project: Project, record: Schedule) -> RuleFaults:
    yield from in_date_range(record.start)
    replaced = project.find(Schedule, record.replaces_id)
    if replaced and (not record.scenario or replaced.scenario):
        yield "scenario-replaces", "only a scenario can replace a schedule, and only a live one"


def has_both_ends(project: Project, task: Task) -> bool:
    """Return whether a task has an origin and a destination. One that is still undecided counts."""
    lines = project.where(Line, "task_id", task.id)
    has_origin = task.from_ids or any(line.expected_from_id for line in lines)
    arriving = (Destination.SPACE, Destination.UNDECIDED)
    return bool(has_origin and (task.to_ids or any(line.destination in arriving for line in lines)))


def task(project: Project, record: Task) -> RuleFaults:
    yield from in_date_range(record.constraint_time, record.deadline)
    if record.constraint not in UNDATED_CONSTRAINTS and record.constraint_time is None:
        yield "constraint-date", f"“{record.constraint}” needs a date"
    if record.other_constraint:
        yield "constraint-unknown", f"the constraint “{record.other_constraint}” is unknown and has no effect on dates"
    if record.move_type in (MoveType.MOVE_IN, MoveType.MOVE_OUT):
        lines = project.where(Line, "task_id", record.id)
        if record.move_type is MoveType.MOVE_IN and (record.from_ids or any(line.expected_from_id for line in lines)):
            yield "move-type", "a move in has no origin"
        if record.move_type is MoveType.MOVE_OUT and (record.to_ids or any(line.to_id for line in lines)):
            yield "move-type", "a move out has no destination"
    if record.move_type is MoveType.MOVE_IN_OUT and not has_both_ends(project, record):
        yield "move-type", "a move in and out needs both an origin and a destination"
    elements = project.where(Element, "task_id", record.id)
    if len(elements) > 1 and sum(not root_schedule(project, element).scenario for element in elements) > 1:
        yield "task-live-twice", "a task can stand only once in the live schedules"


def element(project: Project, record: Element) -> RuleFaults:
    yield from not_negative(duration=record.duration)
    yield from in_date_range(record.actual_start, record.actual_finish)
    if record.duration > LONGEST_DURATION:
        yield "duration-range", "its duration is unreasonably long"
    parent = project.find(Element, record.parent_id)
    if parent and parent.schedule_id != record.schedule_id:
        yield "nesting-schedule", "it must be in the same schedule as the task that holds it"
    if not 0 <= record.completion <= 100:
        yield "completion", "completion runs from 0 to 100%"
    if record.actual_finish and (record.actual_start is None or record.actual_finish < record.actual_start):
        yield "actual-dates", "it cannot finish before it has started"


def link(project: Project, record: Link) -> RuleFaults:
    if abs(record.lag) > LONGEST_DURATION:
        yield "duration-range", "its lag is unreasonably long"
    others = project.where(Link, "successor_id", record.successor_id)
    if sum(other.predecessor_id == record.predecessor_id for other in others) > 1:
        yield "link-twice", "these two are already linked"
    first, second = (
        root_schedule(project, project.find(Element, end) or project.get(Schedule, end))
        for end in (record.predecessor_id, record.successor_id)
    )
    if first.id != second.id and (first.scenario or second.scenario):
        yield "link-scenario", "a scenario's tasks can be linked only to each other"
