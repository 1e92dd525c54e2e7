"""The file's tables, which follow the records' fields, and the conversion between rows and records."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from itertools import repeat
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

import msgspec

from fmdesk.model.base import Record, in_bulk
from fmdesk.model.schema import RECORD_TYPES, REFERENCES, Reference
from fmdesk.progress import pulse, pulsing
from fmdesk.store.columns import Cells, fetched, packed

APPLICATION_ID = int.from_bytes(b"FMDK")
FORMAT_VERSION = 1

Convert = Callable[[Any], Any]


class Column(NamedTuple):
    name: str
    type: str
    nullable: bool = False
    refers_to: str | None = None  # A table, by its id.


class Table(NamedTuple):
    """The first `key_length` columns are the primary key."""

    name: str
    columns: tuple[Column, ...]
    key_length: int = 1


# A foreign key names one table, so a field that may point at several types points here.
OBJECTS = Table("object", (Column("id", "text"), Column("kind", "text")))
_IN_OBJECTS = {kind for refs in REFERENCES.values() for ref in refs if len(ref.targets) > 1 for kind in ref.targets}


@dataclass(frozen=True)
class _Codec:
    sql_type: str
    encode: Convert | None = None
    decode: Convert | None = None


def _write_time(value: date) -> str:
    return value.isoformat(timespec="minutes") if isinstance(value, datetime) else value.isoformat()


def _read_time(text: str) -> date:
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)


_CODECS: dict[Any, _Codec] = {
    str: _Codec("text"),
    int: _Codec("integer"),
    float: _Codec("real"),
    bytes: _Codec("blob"),
    bool: _Codec("boolean", int, bool),
    Decimal: _Codec("text", str, Decimal),
    date: _Codec("text", _write_time, _read_time),
    datetime: _Codec("text", _write_time, _read_time),
}


def _codec(hint: Any) -> _Codec:
    if hint in _CODECS:
        return _CODECS[hint]
    if isinstance(hint, type) and issubclass(hint, Enum):
        return _Codec("text", str, hint)
    return _Codec("text", lambda value: msgspec.json.encode(value).decode(), msgspec.json.Decoder(hint).decode)


def _table_name(kind: type[Record]) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()


def _target(targets: Sequence[type[Record]]) -> str:
    return _table_name(targets[0]) if len(targets) == 1 else OBJECTS.name


def _list_table(reference: Reference) -> Table:
    owner, member = (
        Column(name, "text", refers_to=_target(kinds))
        for name, kinds in (("owner_id", [reference.owner]), ("target_id", reference.targets))
    )
    name = f"{_table_name(reference.owner)}_{reference.field.removesuffix('_ids')}"
    return Table(name, (owner, Column("position", "integer"), member), key_length=2)


class RecordTable:
    """One table for a record type, and one more for each of its lists of references."""

    def __init__(self, kind: type[Record]) -> None:
        references = {reference.field: reference for reference in REFERENCES[kind]}
        self.kind = kind
        self.in_objects = kind in _IN_OBJECTS
        self.lists = {field: _list_table(reference) for field, reference in references.items() if reference.many}
        self._codecs: dict[str, _Codec] = {}
        columns = []
        for field, hint in get_type_hints(kind).items():
            if field in self.lists:
                continue
            optional = get_origin(hint) in (Union, UnionType) and NoneType in get_args(hint)
            codec = self._codecs[field] = _codec(get_args(hint)[0] if optional else hint)
            columns.append(
                Column(
                    field, codec.sql_type, optional, _target(references[field].targets) if field in references else None
                )
            )
        self.table = Table(_table_name(kind), tuple(columns))

    def row(self, record: Record) -> tuple[Any, ...]:
        return tuple(
            [
                value if (value := getattr(record, field)) is None or codec.encode is None else codec.encode(value)
                for field, codec in self._codecs.items()
            ]
        )

    def records(self, columns: dict[Table, dict[str, Cells]]) -> list[Record]:
        """Takes its tables' columns out, so that their memory is free for the next."""
        pulse()
        cells = columns.pop(self.table)
        values = {field: cells[field].values(codec.decode) for field, codec in self._codecs.items()}
        ids = values["id"] = list(values["id"])
        for field, table in self.lists.items():
            lists: dict[str, list[str]] = defaultdict(list)
            for owner, _, target in sorted(zip(*(each.values() for each in columns.pop(table).values()), strict=True)):
                lists[owner].append(target)
            values[field] = map(dict(zip(lists, map(tuple, lists.values()), strict=True)).get, ids, repeat(()))
        return in_bulk(self.kind, values) if ids else []


TABLES = {kind: RecordTable(kind) for kind in RECORD_TYPES}


def read_columns(connection: sqlite3.Connection) -> dict[Table, dict[str, Cells]]:
    """Everything in the file. What needs Python's lock for each row comes last, when the window has less use for it."""
    tables = [table for mapped in TABLES.values() for table in (mapped.table, *mapped.lists.values())]
    columns: dict[Table, dict[str, Cells]] = {table: {} for table in tables}
    for read, exact in ((packed, False), (fetched, True)):
        for table in pulsing(tables):
            names = [column.name for column in table.columns if (column.type in ("real", "blob")) is exact]
            # Without an index, both readings meet the rows in the same order.
            columns[table] |= zip(names, read(connection, f"[{table.name}] NOT INDEXED", names), strict=True)
    return columns
