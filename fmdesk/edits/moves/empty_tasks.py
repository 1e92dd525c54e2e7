"""Clearing away the task that a drop made, once its last move is gone."""

import re
from dataclasses import replace

from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, MoveType, Task

_GIVEN_NAME = re.compile(r"Move( \d+)?")


def _is_as_made(project: Project, task: Task) -> bool:
    """Return whether a task is as fmdesk made it, with no name, note, deadline, place or link of the user's."""
    has_more = task.description or task.deadline or task.from_ids or task.to_ids or task.closed_ids
    is_dated = task.constraint in (Constraint.MUST_START_ON, Constraint.NOT_START_BEFORE)
    if has_more or not (is_dated and _GIVEN_NAME.fullmatch(task.name) and task.move_type is MoveType.NOT_DEFINED):
        return False
    return all(
        isinstance(each, Element)
        and not (each.parent_id or each.locked or each.actual_start or any(project.referrers(each)))
        for _, each in project.referrers(task)
    )


def with_emptied_tasks_removed(project: Project, change: Change) -> Change:
    """Extend a change that takes the last move out of such a task, so that no empty bar stays on the timeline."""
    left = {
        before.task_id
        for before, after in change.pairs
        if isinstance(before, Line) and not (isinstance(after, Line) and after.task_id == before.task_id)
    }
    if not left:
        return change
    draft = Draft(project)
    draft.take(change)
    for task in filter(None, (draft.find(Task, each) for each in sorted(left))):
        if _is_as_made(draft, task):
            for element in draft.where(Element, "task_id", task.id):
                draft.remove(element)
            draft.remove(task)
    return replace(change, pairs=draft.change("").pairs)
