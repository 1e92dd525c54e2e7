"""Keeping a task's stated move type true when its origins or destinations go."""

from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.rules.scheduling import has_both_ends
from fmdesk.model.scheduling.schedules import MoveType, Task


def with_move_types_reset(project: Project, change: Change) -> Change:
    """Clear the type of a "move in and out" task that lost its last origin or destination, so that it is derived."""
    task_ids = {before.task_id for before, _ in change.pairs if isinstance(before, Line)}
    if any(isinstance(before, Space) and after is None for before, after in change.pairs):
        task_ids |= {before.id for before, _ in change.pairs if isinstance(before, Task)}
    stated = [each for each in task_ids if project.get(Task, each).move_type is MoveType.MOVE_IN_OUT]
    if not stated:
        return change
    draft = Draft(project)
    draft.take(change)
    for task in filter(None, (draft.find(Task, each) for each in stated)):
        if task.move_type is MoveType.MOVE_IN_OUT and not has_both_ends(draft, task):
            draft.update(task, move_type=None)
    return draft.change(change.name)
