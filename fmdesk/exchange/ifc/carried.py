"""Carrying whatever IFC's own attributes lose, for every record type and field alike.

An export is read back as any other program's file would be. Each field that comes back different is carried, with a
checksum of what came back. On import a carried value applies only while that checksum holds, so an attribute that was
edited in another program wins.
"""

import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from operator import attrgetter
from typing import Any, get_type_hints

import msgspec

from fmdesk.model.base import Record, derived_id
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.schema import RECORD_TYPES, remapped

_AUDIT_FIELDS = ("changed_at", "changed_by")  # Not carried, because an import sets them anew.
_GUESSED_OF_SPACES = ("use",)  # Guessed from a name. Always carried, so that renaming keeps the user's choice.
_ALWAYS = "always"
_KINDS = {kind.__name__: kind for kind in RECORD_TYPES}
_HINTS = {kind: get_type_hints(kind) for kind in RECORD_TYPES}
_DEFAULTS = {
    kind: {each.name: each.default for each in fields(kind) if each.name not in ("id", *_AUDIT_FIELDS)}
    for kind in RECORD_TYPES
}
_VALUES = {kind: attrgetter(*names, "id") for kind, names in _DEFAULTS.items()}  # With the id, it is always a tuple.


@dataclass
class Patch:
    """The carried fields of one record, as JSON values. A field has no checksum if its attribute read back empty."""

    values: dict[str, Any] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)


@dataclass
class Carried:
    """Everything that an export holds in addition to IFC's own attributes."""

    ids: dict[str, str] = field(default_factory=dict)  # From the id in the file to the id in the project.
    stand_ins: list[str] = field(default_factory=list)  # Ids of entities that stand for no record.
    patches: dict[str, Patch] = field(default_factory=dict)
    records: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # Records with no entity, by type.
    dates: dict[str, list[str | None]] = field(default_factory=dict)  # Each task's start and finish as written.
    partial: bool = False  # Parts of records were left out on purpose.


def _as_json(value: object) -> Any:
    """NumPy's numbers pass for floats everywhere else, and a record holds them until the project is opened again."""
    return msgspec.to_builtins(value, enc_hook=lambda number: number.item())


def _checksum(kind: type[Record], name: str, value: object) -> str:
    if kind is Space and name in _GUESSED_OF_SPACES:
        return _ALWAYS
    if value == _DEFAULTS[kind][name]:
        return ""
    return f"{zlib.crc32(json.dumps(_as_json(value)).encode()):08x}"


def _decoded(kind: type[Record], name: str, value: Any) -> Any:
    hint = _HINTS[kind][name]
    if hint in (date, date | None) and isinstance(value, str) and "T" in value:
        return datetime.fromisoformat(value)
    return msgspec.convert(value, hint)


def _patch(record: Record, as_read: Record) -> Patch:
    kind, patch = type(record), Patch()
    for name, value, seen in zip(_DEFAULTS[kind], _VALUES[kind](record), _VALUES[kind](as_read), strict=False):
        if value != seen or (kind is Space and name in _GUESSED_OF_SPACES):
            patch.values[name] = _as_json(value)
            if checksum := _checksum(kind, name, seen):
                patch.checksums[name] = checksum
    return patch


def what_is_lost(project: Project, as_read: Iterable[Record], ids: dict[str, str]) -> Carried:
    """Compare the project with the records that were read back from its export, and return what must be carried."""
    carried, found = Carried({key: value for key, value in ids.items() if key != value}), set()
    for original in as_read:
        seen = remapped(original, carried.ids)
        record = project.find(type(seen), seen.id)
        if record is None:
            carried.stand_ins.append(original.id)
        elif record.id not in found:
            found.add(record.id)
            if (patch := _patch(record, seen)).values:
                carried.patches[original.id] = patch
    for record in project.records():
        if record.id not in found:
            values = {
                name: _as_json(getattr(record, name))
                for name, default in _DEFAULTS[type(record)].items()
                if getattr(record, name) != default
            }
            carried.records.setdefault(type(record).__name__, []).append({"id": record.id} | values)
    return carried


def restore(as_read: Iterable[Record], carried: Carried) -> tuple[list[Record], int]:
    """Apply the carried values. Returns the records, and how many values were damaged or come from a newer fmdesk."""
    records: dict[str, Record] = {}
    stand_ins, unreadable = set(carried.stand_ins), 0
    for original in as_read:
        record = remapped(original, carried.ids)
        if original.id in stand_ins or record.id in records:
            continue
        kind, values, patch = type(record), {}, carried.patches.get(original.id, Patch())
        for name, value in patch.values.items():
            try:
                if _checksum(kind, name, getattr(record, name)) == patch.checksums.get(name, ""):
                    values[name] = _decoded(kind, name, value)
            except (AttributeError, KeyError, ValueError, msgspec.ValidationError):
                unreadable += 1
        records[record.id] = replace(record, **values)
    for title, entries in carried.records.items():
        for entry in entries:
            try:
                kind = _KINDS[title]
                known = {name: _decoded(kind, name, value) for name, value in entry.items() if name in _HINTS[kind]}
                record = kind(**known)
            except (KeyError, TypeError, ValueError, msgspec.ValidationError):
                unreadable += 1
                continue
            unreadable += len(entry) - len(known)
            if record.id in records:  # A past stay, whose id was taken by a stay added in another program.
                record = replace(record, id=derived_id("carried", record.id))
            records[record.id] = record
    return list(records.values()), unreadable
