"""Reading all records from a connection, and writing changed ones to it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite

from fmdesk.model.base import Record
from fmdesk.model.change import Pair
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.store.columns import read_columns
from fmdesk.store.tables import OBJECTS, TABLES, TableSpec

_NUMEROUS = (Person, Space, Item, Placement, Line)  # The types that grow with the headcount.
_Batches = dict[TableSpec, list[dict[str, Any]]]


def read_records(connection: sa.Connection) -> list[Record]:
    large, small = (
        [table.clause for mapped in TABLES.values() if (mapped.kind in _NUMEROUS) is wanted for table in mapped.tables]
        for wanted in (True, False)
    )
    with connection.begin():
        columns = read_columns(connection, large, small)
    return [record for mapped in TABLES.values() for record in mapped.records(columns)]


@cache
def _upsert(table: TableSpec) -> sa.Insert:
    """Unlike a replaced row, an updated one keeps its place, so records have the same order after reopening."""
    insert, names = sqlite.insert(table.clause), [each.name for each in table.columns]
    updates = {name: insert.excluded[name] for name in names[table.key_length :]}
    return insert.on_conflict_do_update(index_elements=names[: table.key_length], set_=updates)


@cache
def _delete(table: TableSpec) -> sa.Delete:
    """A record's row, or all rows of one of its lists."""
    return sa.delete(table.clause).where(table.clause.columns[0] == sa.bindparam("record_id"))


def write_records(connection: sa.Connection, pairs: Iterable[Pair]) -> None:
    """Within the caller's transaction."""
    deletions: _Batches = defaultdict(list)
    upserts: _Batches = defaultdict(list)
    for before, after in pairs:
        record = after or before
        assert record is not None
        mapped, key = TABLES[type(record)], {"record_id": record.id}
        if after is None:
            deletions[mapped.table].append(key)
            if mapped.in_objects:
                deletions[OBJECTS].append(key)
        else:
            upserts[mapped.table].append(mapped.row(after))
            if mapped.in_objects and before is None:
                upserts[OBJECTS].append({"id": record.id, "kind": mapped.table.name})
        for field, table in mapped.lists.items():
            old, new = getattr(before, field, ()), getattr(after, field, ())
            if old != new:
                deletions[table].append(key)
                upserts[table] += (
                    {"owner_id": record.id, "position": position, "target_id": target}
                    for position, target in enumerate(new)
                )
    for statement, batches in ((_delete, deletions), (_upsert, upserts)):
        for table, rows in batches.items():
            if rows:
                connection.execute(statement(table), rows)
