"""What follows from any change, whichever edit or import made it. It becomes part of the same undo step."""

from dataclasses import replace
from datetime import date, datetime

from fmdesk.edits.moves.requests import with_requests_answered
from fmdesk.edits.moves.statuses import with_status_history
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.rules.scheduling import has_both_ends
from fmdesk.model.scheduling.schedules import MoveType, Task
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded


def with_consequences(project: Project, change: Change, now: datetime, user: str) -> Change:
    """Return the change together with everything that follows from it."""
    change = _date_new_spaces(project, change, now.date())
    if not change.imported:
        change = _reset_move_types(project, _propagate_built_in(project, change))
    return with_status_history(project, with_requests_answered(project, change), now, user)


def require_in_use_by(in_use_from: date | None, today: date) -> None:
    """Refuse an "in use from" date in the future, because planning assumes that every space is available."""
    if in_use_from and in_use_from > today:
        raise Refused(
            "“In use from” cannot be after today. To open a space later, add a task that closes it until then."
        )


def _date_new_spaces(project: Project, change: Change, today: date) -> Change:
    """Mark new spaces as in use from today, so that they do not alter past occupancy.

    While nobody is seated the project is still being set up, and spaces stay undated.
    """
    undated = {space.id for space in change.added(Space) if space.in_use_from is None}
    if not (undated and recorded(project, Person).places):
        return change
    pairs = (
        (before, replace(after, in_use_from=today) if isinstance(after, Space) and after.id in undated else after)
        for before, after in change.pairs
    )
    return replace(change, pairs=tuple(pairs))


def _draft_with(project: Project, change: Change) -> Draft:
    draft = Draft(project)
    draft.take(change)
    return draft


def _propagate_built_in(project: Project, change: Change) -> Change:
    """Copy `built_in` to a type's items when it changes, and to an item that gets a built-in type."""
    switched: list[FurnitureType] = []
    retyped: list[Item] = []
    for before, after in change.pairs:
        if isinstance(after, FurnitureType) and isinstance(before, FurnitureType) and before.built_in != after.built_in:
            switched.append(after)
        elif isinstance(after, Item) and after.type_id != getattr(before, "type_id", None):
            kind = project.find(FurnitureType, after.type_id)
            if kind and kind.built_in:
                retyped.append(after)
    if not (switched or retyped):
        return change
    draft = _draft_with(project, change)
    for item in retyped:
        draft.update(item, built_in=True)
    for kind in switched:
        for item in draft.where(Item, "type_id", kind.id):
            draft.update(item, built_in=kind.built_in)
    return draft.change(change.name)


def _reset_move_types(project: Project, change: Change) -> Change:
    """Clear the type of a "move in and out" task that lost its last origin or destination, so that it is derived."""
    task_ids = {before.task_id for before, _ in change.pairs if isinstance(before, Line)}
    stated = [each for each in task_ids if project.get(Task, each).move_type is MoveType.MOVE_IN_OUT]
    if not stated:
        return change
    draft = _draft_with(project, change)
    for task in filter(None, (draft.find(Task, each) for each in stated)):
        if task.move_type is MoveType.MOVE_IN_OUT and not has_both_ends(draft, task):
            draft.update(task, move_type=None)
    return draft.change(change.name)
