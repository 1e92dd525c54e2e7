"""Passing a type's values on to its items or spaces. One that was given a value of its own keeps it."""

from collections.abc import Iterator
from typing import Any

from fmdesk.fields.properties import with_fields_from_properties
from fmdesk.model.base import Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.project import Project


def _passed_on(kind: Record | None, to: Item | Space) -> dict[str, Any]:
    if isinstance(to, Item):
        return {"built_in": isinstance(kind, FurnitureType) and kind.built_in}
    required = with_fields_from_properties(Space(), kind.properties if isinstance(kind, SpaceType) else ())
    return {"capacity": required.capacity or None, "accessible": required.accessible}


def _affected(project: Project, change: Change) -> Iterator[tuple[Item | Space | None, str]]:
    """Yield each record whose type changes or is replaced: as it was, if it existed, and its id."""
    for before, after in change.pairs:
        if isinstance(after, FurnitureType) and isinstance(before, FurnitureType):
            if before.built_in != after.built_in:
                yield from ((each, each.id) for each in project.where(Item, "type_id", after.id))
        elif isinstance(after, SpaceType) and isinstance(before, SpaceType):
            if before.properties != after.properties:
                yield from ((each, each.id) for each in project.where(Space, "type_id", after.id))
        elif isinstance(after, Item | Space) and isinstance(before, Item | Space):
            if after.type_id and after.type_id != before.type_id:
                yield before, after.id
        # A new item is left as it was made, since a copy may differ from its type on purpose.
        elif isinstance(after, Space) and after.type_id and not change.imported:
            yield None, after.id


def with_type_values(project: Project, change: Change) -> Change:
    affected = list(_affected(project, change))
    if not affected:
        return change
    draft = Draft(project)
    draft.take(change)
    for before, record_id in affected:
        record = draft.lookup(record_id)
        if isinstance(record, Item | Space):
            earlier = _passed_on(project.lookup(before and before.type_id), record)
            unset = _passed_on(None, record)
            for name, value in _passed_on(draft.lookup(record.type_id), record).items():
                is_edited = before is not None and getattr(before, name) != getattr(record, name)
                if value != earlier[name] and not is_edited and getattr(record, name) in (earlier[name], unset[name]):
                    record = draft.update(record, **{name: value})
    return draft.change(change.name, imported=change.imported)
