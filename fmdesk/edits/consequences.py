"""What follows from any change, whichever edit or import made it. It becomes part of the same undo step."""

from dataclasses import replace
from datetime import date, datetime

from fmdesk.edits.moves.requests import answering_requests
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
    change = _dating_new_spaces(project, change, now.date())
    if not change.imported:
        change = _releasing_move_types(project, _passing_on_built_in(project, change))
    return with_status_history(project, answering_requests(project, change), now, user)


def require_in_use_by(in_use_from: date | None, today: date) -> None:
    """Plans may then count on every space that there is."""
    if in_use_from and in_use_from > today:
        raise Refused(
            "“In use from” cannot be after today. To open a space later, add a task that closes it until then."
        )


def _dating_new_spaces(project: Project, change: Change, today: date) -> Change:
    """Once people are seated there is a history, which a new desk must not alter. Until then it is setting up."""
    undated = {space.id for space in change.added(Space) if space.in_use_from is None}
    if not (undated and recorded(project, Person).places):
        return change
    pairs = (
        (before, replace(after, in_use_from=today) if isinstance(after, Space) and after.id in undated else after)
        for before, after in change.pairs
    )
    return replace(change, pairs=tuple(pairs))


def _applied(project: Project, change: Change) -> Draft:
    draft = Draft(project)
    draft.take(change)
    return draft


def _passing_on_built_in(project: Project, change: Change) -> Change:
    """A type's items follow when it becomes built in or movable, and an item that gets a built-in type is built in."""
    switched: list[FurnitureType] = []
    retyped: list[Item] = []
    for before, after in change.pairs:
        if isinstance(after, FurnitureType) and isinstance(before, FurnitureType) and before.built_in != after.built_in:
            switched.append(after)
        elif isinstance(after, Item) and after.type_id != getattr(before, "type_id", None):
            kind = project.find(FurnitureType, after.type_id)
            retyped += [after] if kind and kind.built_in else []
    if not (switched or retyped):
        return change
    draft = _applied(project, change)
    for item in retyped:
        draft.update(item, built_in=True)
    for kind in switched:
        for item in draft.where(Item, "type_id", kind.id):
            draft.update(item, built_in=kind.built_in)
    return draft.change(change.name)


def _releasing_move_types(project: Project, change: Change) -> Change:
    """When a "move in and out" loses its last origin or destination with a line, its type follows its lines again."""
    task_ids = {before.task_id for before, _ in change.pairs if isinstance(before, Line)}
    stated = [each for each in task_ids if project.get(Task, each).move_type is MoveType.MOVE_IN_OUT]
    if not stated:
        return change
    draft = _applied(project, change)
    for task in filter(None, (draft.find(Task, each) for each in stated)):
        if task.move_type is MoveType.MOVE_IN_OUT and not has_both_ends(draft, task):
            draft.update(task, move_type=None)
    return draft.change(change.name)
