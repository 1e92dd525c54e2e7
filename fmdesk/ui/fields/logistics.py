"""The fields of resources, snags, checklists and rates, and those that they add to tasks."""

import re
from collections.abc import Sequence
from typing import Any

from fmdesk.edits.scheduling.resources import set_demands
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Checklist, Demand, Rate, RateBasis, Resource, Snag, SnagKind
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.durations import format_duration, parse_duration
from fmdesk.planning.scheduling.load import Load, loads
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, computed, stored
from fmdesk.ui.fields.kinds import COUNT, FLAG, TEXT, Choice, Kind, Money, Number
from fmdesk.ui.fields.references import SPACE, Reference
from fmdesk.ui.workspace import Workspace


class _Units(Number):
    def show(self, workspace: Workspace, value: Any) -> str:
        return self.typed(workspace, value)


UNITS, PRICE = _Units(3, required=True, most=1e6), Money(2, required=True)
OPTIONAL_UNITS = _Units(3, most=1e6)
BASIS = Choice({each: f"Each {each}" for each in RateBasis})
SNAG_KIND, SNAG_ITEM = Choice(SnagKind), Reference(Item)


class _Demands(Kind):
    """The resources that a task needs, written like "Movers × 4; Goods lift"."""

    several = is_list = True

    def show(self, workspace: Workspace, value: Any) -> str:
        parts = (f"{label(workspace.project, each)} × {UNITS.show(workspace, units)}" for each, units in value or ())
        return "; ".join(sorted(parts, key=natural_key))

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return sorted((each.name for each in workspace.project.all(Resource)), key=natural_key)

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        known, units = {name_key(each.name): each.id for each in project.all(Resource)}, {}
        for part in filter(None, map(str.strip, text.split(";"))):
            match = (
                None if name_key(part) in known else re.fullmatch(r"(.+?)(?:\s*[×*]\s*|\s+x\s*|\s+)(-?[\d.,]+)", part)
            )
            name, amount = match.groups() if match else (part, "1")
            if name_key(name) not in known:
                raise Refused(f"There is no resource “{name}”. Add it under Schedule ▸ Resources.")
            units[known[name_key(name)]] = UNITS.parse(workspace, project, amount)
        return tuple(units.items())


def _demands(workspace: Workspace, element: Element) -> tuple[tuple[str, float], ...]:
    return tuple((each.resource_id, each.units) for each in workspace.project.where(Demand, "task_id", element.task_id))


def _delay(workspace: Workspace, element: Element) -> str:
    return "" if element.levelling_delay is None else format_duration(element.levelling_delay, elapsed=True)


def _set_delay(workspace: Workspace, draft: Draft, element: Element, text: str) -> None:
    minutes = parse_duration(text, elapsed=True)[0] if text else None
    if minutes and minutes > 20 * 366 * 24 * 60:
        raise Refused("That delay is unreasonably long.")
    draft.update(element, levelling_delay=minutes)


def _is_task(row: Record) -> bool:
    return isinstance(row, Element)


TASK_RESOURCES = (
    computed(
        "Resources",
        _Demands(),
        _demands,
        lambda _, draft, row, units: set_demands(draft, row, dict(units)),
        150,
        _is_task,
    ),
    computed("Levelling delay", TEXT, _delay, _set_delay, 0, _is_task),
)


def _load(workspace: Workspace, resource: Resource) -> Load:
    return next(each for each in loads(workspace.project, workspace.schedule_id) if each.resource.id == resource.id)


def _steps(title: str, *, after_move: bool) -> Field:
    def read(workspace: Workspace, checklist: Checklist) -> str:
        return " → ".join(step.name for step in checklist.steps if step.after_move == after_move)

    return computed(title, TEXT, read, width=340)


RESOURCE = (
    NAME,
    stored("Capacity", "capacity", UNITS, 90),
    computed("Most needed at once", UNITS, lambda workspace, each: _load(workspace, each).peak, width=150),
    computed("Overloads", COUNT, lambda workspace, each: len(_load(workspace, each).overloads), width=90),
    computed("Tasks", COUNT, lambda workspace, each: len(_load(workspace, each).uses), width=70),
    stored("Description", "description", width=200),
    *AUDIT_FIELDS,
)
SNAG = (
    stored("What is wrong", "name", width=260),
    stored("Kind", "kind", SNAG_KIND, 90),
    stored("Space", "space_id", SPACE, 90),
    stored("Item", "item_id", SNAG_ITEM, 120),
    stored("Move", "line_id", Reference(Line), 180),
    stored("Resolved", "resolved", FLAG, 80),
    stored("Responsible", "responsible", width=130),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
CHECKLIST = (
    NAME,
    _steps("Before the move", after_move=False),
    _steps("After the move", after_move=True),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
RATE = (
    stored("Name", "name", width=150),
    stored("For", "basis", BASIS, 100),
    stored("Amount", "amount", PRICE, 80),
    *AUDIT_FIELDS,
)

FIELDS: dict[type[Record], Sequence[Field]] = {Resource: RESOURCE, Snag: SNAG, Checklist: CHECKLIST, Rate: RATE}
