"""The fields of one planned move."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from fmdesk.edits.fields import set_line_fields
from fmdesk.edits.moves.statuses import history_of, set_status
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.errors import Refused
from fmdesk.fields.moves import MOVE
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Destination, Line, Status
from fmdesk.model.naming import label, words
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import belongings, scenario_of
from fmdesk.planning.moves.summary import NO_SPACE_LABELS
from fmdesk.planning.scheduling.constraints import kept_time
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import Read, Write, computed
from fmdesk.ui.fields.kinds import MOMENT, TEXT, ReadOnly
from fmdesk.ui.fields.references import Reference, References
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.workspace import Workspace


def element_of(workspace: Workspace, line: Line) -> Element:
    """Return the element of a move's task. If a scenario shares the task, the one in view is returned."""
    project = workspace.project
    elements = project.where(Element, "task_id", line.task_id)
    if len(elements) == 1:
        return elements[0]
    viewed = scenario_of(project, workspace.schedule_id)
    return max(elements, key=lambda each: scenario_of(project, each.id) == viewed)


class _Destination(Reference):
    def show(self, workspace: Workspace, value: Any) -> str:
        return NO_SPACE_LABELS[value] if value in NO_SPACE_LABELS else super().show(workspace, value)

    def typed(self, workspace: Workspace, value: Any) -> str:
        return self.show(workspace, value) if value in NO_SPACE_LABELS else super().typed(workspace, value)

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return [*NO_SPACE_LABELS.values(), *super().choices(workspace)]

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        named = {name.casefold(): kind for kind, name in NO_SPACE_LABELS.items()}
        return named.get(text.strip().casefold()) or super().parse(workspace, project, text) or Destination.UNDECIDED


def _write(workspace: Workspace, draft: Draft, line: Line, **values: Any) -> None:
    if line.status is Status.COMPLETED and values.keys() - {"note", "crates"}:
        raise Refused("That move is done, and is now history. Undo it, or plan a move back.")
    set_line_fields(draft, element_of(workspace, line), line, **values)


def _plain_write(name: str) -> Write:
    return lambda workspace, draft, line, value: _write(workspace, draft, line, **{name: value})


def _set_destination(workspace: Workspace, draft: Draft, line: Line, value: str) -> None:
    kind = value if isinstance(value, Destination) else Destination.SPACE
    _write(workspace, draft, line, destination=kind, to_id=value if kind is Destination.SPACE else None)


def _set_status(workspace: Workspace, draft: Draft, line: Line, status: Status) -> None:
    if line.status is not status:
        draft.take(set_status(draft, [(element_of(workspace, line), line)], status, workspace.clock()))


def _latest_change(name: str) -> Callable[[Workspace, Line], object]:
    return lambda workspace, line: next(
        (getattr(each, name) for each in reversed(history_of(workspace.project, line.id))), None
    )


def _history(workspace: Workspace, line: Line) -> str:
    return "; ".join(
        f"{words(each.status)} by {each.by}, {show_date(each.at)}" for each in history_of(workspace.project, line.id)
    )


def _kept(workspace: Workspace, line: Line) -> str:
    return "; ".join(f"{each.constraint.capitalize()} {show_date(kept_time(each))}" for each in line.kept)


def _clear_kept(workspace: Workspace, draft: Draft, line: Line, text: str) -> None:
    if not text:
        _write(workspace, draft, line, kept=())
    elif text != _kept(workspace, line):
        raise Refused("These came with the move from its earlier task. They can only be cleared.")


def _set_task(workspace: Workspace, draft: Draft, line: Line, element_id: str) -> None:
    if scenario_of(workspace.project, element_id) != scenario_of(workspace.project, element_of(workspace, line).id):
        raise Refused("A move cannot pass between a scenario and the live plan.")
    _write(workspace, draft, line, task_id=own_task(draft, draft.get(Element, element_id)).id)


def _origin(workspace: Workspace) -> Read:
    legs = workspace.view.own_legs
    return lambda line: legs[line.id].origin_id if line.id in legs else line.expected_from_id


def _dated(end: str) -> Callable[[Workspace, Line], object]:
    def read(workspace: Workspace, line: Line) -> object:
        return line.moved_at or getattr(timetable(workspace.project)[element_of(workspace, line).id], end)

    return read


def _department(workspace: Workspace, line: Line) -> str | None:
    person = workspace.project.find(Person, line.subject_id)
    return person and person.department_id


def _items(workspace: Workspace, line: Line) -> tuple[str, ...]:
    taken = (
        belongings(workspace.project, line.subject_id)
        if line.to_id and workspace.project.find(Person, line.subject_id)
        else []
    )
    return tuple(sorted(each.id for each in taken if each.id not in line.left_out_ids))


def _set_items(workspace: Workspace, draft: Draft, line: Line, item_ids: tuple[str, ...]) -> None:
    own = {each.id for each in belongings(draft, line.subject_id)}
    if others := set(item_ids) - own:
        raise Refused(
            f"{label(draft, min(others))} is not assigned to them alone. Assign it first, or move it by itself."
        )
    _write(workspace, draft, line, left_out_ids=tuple(sorted(own - set(item_ids))))


_move = WindowFields(MOVE, _plain_write)
LINE = _move.completed(
    _move.derived("subject", lambda _: attrgetter("subject_id"), 160, kind=ReadOnly(label)),
    replace(computed("Department", ReadOnly(label), _department, width=120), name="department"),
    _move.derived("origin", _origin, 85, kind=ReadOnly(label)),
    _move.derived(
        "to_id",
        lambda _: lambda line: line.to_id or line.destination,
        100,
        kind=_Destination(Space),
        write=_set_destination,
    ),
    _move.computed(
        "task",
        lambda workspace, line: element_of(workspace, line).id,
        120,
        kind=Reference(Element, required=True),
        write=_set_task,
    ),
    _move.computed("start", _dated("start"), 150),
    _move.computed("finish", _dated("finish"), 0),
    _move.stored("status", 90, write=_set_status),
    _move.stored("crates", 60),
    computed("Takes along", References(Item, suits=lambda each: len(each.assignee_ids) == 1), _items, _set_items, 170),
    _move.stored("note", 160),
    replace(computed("Status since", MOMENT, _latest_change("at"), width=0), name="status_since"),
    replace(computed("Status set by", TEXT, _latest_change("by"), width=0), name="status_set_by"),
    computed("Status history", TEXT, _history, width=0),
    _move.stored("to_swing", 0),
    computed("Kept constraints", TEXT, _kept, _clear_kept, 0),
)
