"""Every record type, and the references between them as their annotations declare."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, get_args, get_origin

from fmdesk.model.base import OnDelete, R, Record, Ref
from fmdesk.model.furniture.items import (
    FinishedStockTake,
    FurnitureModel,
    FurnitureType,
    Inventory,
    Item,
    Sighting,
    Standard,
    StandardPart,
)
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.moves.logistics import Checklist, Demand, Rate, Resource, Snag, StatusChange
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.plans.spaces import Building, Fixture, Floor, Space, SpaceType, Underlay, Zone
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.choices import SeatChoice, SeatWorkbook
from fmdesk.model.seating.programs import ChargeRule, Interaction, SpaceProgram, StackShift
from fmdesk.model.views import NamedView

# Each type with the word that users know it by.
RECORD_TYPES: dict[type[Record], str] = {
    ProjectInfo: "project",
    Calendar: "calendar",
    Organisation: "department",
    Person: "person",
    Building: "building",
    Floor: "floor",
    Fixture: "building part",
    Underlay: "underlay",
    SpaceType: "space type",
    FurnitureModel: "model",
    FurnitureType: "furniture type",
    Item: "item",
    Space: "space",
    Zone: "zone",
    Inventory: "inventory",
    Sighting: "stock-take entry",
    Standard: "workstation standard",
    StandardPart: "part of a standard",
    SpaceProgram: "space program",
    Interaction: "interaction",
    StackShift: "stack plan step",
    ChargeRule: "chargeback rate",
    Placement: "placement",
    Schedule: "schedule",
    Task: "task",
    Element: "task",
    Link: "link",
    Line: "move",
    Resource: "resource",
    Demand: "demand",
    StatusChange: "status change",
    Snag: "snag",
    Checklist: "checklist",
    Rate: "rate",
    PackRevision: "revision",
    FinishedStockTake: "stock-take",
    NamedView: "view",
    Attendance: "daily total",
    SeatWorkbook: "workbook",
    SeatChoice: "seat choice",
}


@dataclass(frozen=True)
class Reference:
    """A field of the `owner` type that holds the id of another record, or with `many` a tuple of ids."""

    owner: type[Record]
    field: str
    targets: tuple[type[Record], ...]
    on_delete: OnDelete
    many: bool

    def ids(self, record: Record) -> tuple[str, ...]:
        value = getattr(record, self.field)
        if self.many:
            ids: tuple[str, ...] = value
            return ids
        return () if value is None else (value,)


def remapped(record: R, ids: Mapping[str, str]) -> R:
    """Return the record with its own id, and those that it points at, replaced as the mapping says."""
    values: dict[str, Any] = {"id": ids[record.id]} if record.id in ids else {}
    for reference in REFERENCES[type(record)]:
        held = reference.ids(record)
        if held and not ids.keys().isdisjoint(held):
            new = tuple(ids.get(each, each) for each in held)
            values[reference.field] = new if reference.many else new[0]
    return replace(record, **values) if values else record


def _annotations(kind: type[Record]) -> dict[str, Any]:
    return {each.name: each.type for each in fields(kind)}


def field_types(kind: type[Record]) -> dict[str, Any]:
    """Return the type of each field, without its `Ref`."""
    return {
        name: get_args(hint)[0] if get_origin(hint) is Annotated else hint for name, hint in _annotations(kind).items()
    }


def _references(owner: type[Record]) -> Iterator[Reference]:
    by_name = {kind.__name__: kind for kind in RECORD_TYPES}
    for field, hint in _annotations(owner).items():
        if get_origin(hint) is Annotated:
            held, ref = get_args(hint)
            assert isinstance(ref, Ref)
            targets = tuple(by_name[name] for name in ref.targets)
            yield Reference(owner, field, targets, ref.on_delete, get_origin(held) is tuple)


REFERENCES = {kind: tuple(_references(kind)) for kind in RECORD_TYPES}
REFERENCES_TO = {
    kind: tuple(ref for refs in REFERENCES.values() for ref in refs if kind in ref.targets) for kind in RECORD_TYPES
}
