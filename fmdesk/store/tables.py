"""The file's tables, which follow the records' fields, and the conversion between rows and records."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from itertools import repeat
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin

import msgspec
import sqlalchemy as sa

from fmdesk.model.base import Record, from_columns
from fmdesk.model.schema import RECORD_TYPES, REFERENCES, Reference, field_types
from fmdesk.store.columns import Columns

APPLICATION_ID = int.from_bytes(b"FMDK")


class ColumnSpec(NamedTuple):
    name: str
    type: type[sa.types.TypeEngine[Any]] = sa.Text
    nullable: bool = False
    refers_to: str | None = None  # A table, by its id.


class TableSpec:
    """Its first `key_length` columns are the primary key.

    `clause` is all that statements need. `definition` makes the full table, with its keys, only for a new file,
    because that would add a twentieth of a second to every start.
    """

    def __init__(self, name: str, columns: Sequence[ColumnSpec], key_length: int = 1) -> None:
        self.name, self.columns, self.key_length = name, columns, key_length
        self.clause = sa.table(name, *(sa.column(each.name, each.type) for each in columns))


# A foreign key names one table, so a field that may point at several types points here.
OBJECTS = TableSpec("object", (ColumnSpec("id"), ColumnSpec("kind")))
_IN_OBJECTS = {kind for refs in REFERENCES.values() for ref in refs if len(ref.targets) > 1 for kind in ref.targets}


class _Codec(NamedTuple):
    """A field's column type, and its conversions. None leaves the value as it is."""

    column_type: type[sa.types.TypeEngine[Any]]
    encode: Callable[[Any], Any] | None = None
    decode: Callable[[Any], Any] | None = None


def _write_time(value: date) -> str:
    return value.isoformat(timespec="minutes") if isinstance(value, datetime) else value.isoformat()


def _read_time(text: str) -> date:
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)


_CODECS: dict[Any, _Codec] = {
    str: _Codec(sa.Text),
    int: _Codec(sa.Integer),
    float: _Codec(sa.Float),
    bytes: _Codec(sa.LargeBinary),
    bool: _Codec(sa.Boolean, bool, bool),
    Decimal: _Codec(sa.Text, str, Decimal),
    date: _Codec(sa.Text, _write_time, _read_time),
    datetime: _Codec(sa.Text, _write_time, _read_time),
}


def _codec(hint: Any) -> _Codec:
    if hint in _CODECS:
        return _CODECS[hint]
    if isinstance(hint, type) and issubclass(hint, Enum):
        return _Codec(sa.Text, str, hint)
    return _Codec(sa.Text, lambda value: msgspec.json.encode(value).decode(), msgspec.json.Decoder(hint).decode)


def _table_name(kind: type[Record]) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()


def _target(targets: Sequence[type[Record]]) -> str:
    return _table_name(targets[0]) if len(targets) == 1 else OBJECTS.name


def _list_table(reference: Reference) -> TableSpec:
    columns = (
        ColumnSpec("owner_id", refers_to=_target([reference.owner])),
        ColumnSpec("position", sa.Integer),
        ColumnSpec("target_id", refers_to=_target(reference.targets)),
    )
    return TableSpec(f"{_table_name(reference.owner)}_{reference.field.removesuffix('_ids')}", columns, key_length=2)


class RecordTable:
    """One table for a record type, and one more for each of its lists of references."""

    def __init__(self, kind: type[Record]) -> None:
        references = {reference.field: reference for reference in REFERENCES[kind]}
        self.kind = kind
        self.in_objects = kind in _IN_OBJECTS
        self.lists = {field: _list_table(reference) for field, reference in references.items() if reference.many}
        self._codecs: dict[str, _Codec] = {}
        columns = []
        for field, hint in field_types(kind).items():
            if field in self.lists:
                continue
            optional = get_origin(hint) in (Union, UnionType) and NoneType in get_args(hint)
            codec = self._codecs[field] = _codec(get_args(hint)[0] if optional else hint)
            refers_to = _target(references[field].targets) if field in references else None
            columns.append(ColumnSpec(field, codec.column_type, optional, refers_to))
        self.table = TableSpec(_table_name(kind), columns)

    @property
    def tables(self) -> list[TableSpec]:
        return [self.table, *self.lists.values()]

    def row(self, record: Record) -> dict[str, Any]:
        return {
            field: value if (value := getattr(record, field)) is None or codec.encode is None else codec.encode(value)
            for field, codec in self._codecs.items()
        }

    def records(self, columns: Columns) -> list[Record]:
        """Takes its tables' columns out, so that their memory is free for the next."""
        cells = columns.pop(self.table.name)
        values = {field: cells[field].values(codec.decode) for field, codec in self._codecs.items()}
        ids = values["id"] = list(values["id"])
        for field, table in self.lists.items():
            members = columns.pop(table.name)
            lists: dict[str, list[str]] = defaultdict(list)
            for owner, _, target in sorted(zip(*(each.values() for each in members.values()), strict=True)):
                lists[owner].append(target)
            values[field] = map(
                {owner: tuple(targets) for owner, targets in lists.items()}.get, ids, repeat((), len(ids))
            )
        return from_columns(self.kind, len(ids), values)


TABLES = {kind: RecordTable(kind) for kind in RECORD_TYPES}
