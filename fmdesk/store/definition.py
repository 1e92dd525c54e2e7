"""The tables with their keys and indexes, for creating a new file."""

from typing import Any

import sqlalchemy as sa

from fmdesk.store.tables import OBJECTS, TABLES, ColumnSpec, TableSpec


def _column(column: ColumnSpec, place: int, table: TableSpec) -> sa.Column[Any]:
    # Deferred, so that a change may write its records in any order.
    keys = [sa.ForeignKey(f"{column.refers_to}.id", deferrable=True, initially="DEFERRED")] if column.refers_to else []
    return sa.Column(
        column.name,
        column.type,
        *keys,
        primary_key=place < table.key_length,
        nullable=column.nullable,
        index=bool(keys and place),
    )


def create_tables(connection: sa.Connection) -> None:
    metadata = sa.MetaData()
    for table in (OBJECTS, *(each for mapped in TABLES.values() for each in mapped.tables)):
        columns = (_column(column, place, table) for place, column in enumerate(table.columns))
        sa.Table(table.name, metadata, *columns, sqlite_with_rowid=table is not OBJECTS and table.key_length == 1)
    metadata.create_all(connection, checkfirst=False)
