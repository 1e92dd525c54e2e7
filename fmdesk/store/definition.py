"""The tables as SQLAlchemy defines and creates them."""

import sqlite3

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite

from fmdesk.store.tables import OBJECTS, TABLES, Column, Table

_TYPES = {"text": sa.Text, "integer": sa.Integer, "real": sa.Float, "blob": sa.LargeBinary, "boolean": sa.Boolean}


def _column(column: Column, place: int, table: Table) -> "sa.Column[object]":
    # Deferred, so that a change may write its records in any order.
    keys = [sa.ForeignKey(f"{column.refers_to}.id", deferrable=True, initially="DEFERRED")] if column.refers_to else []
    return sa.Column(
        column.name,
        _TYPES[column.type],
        *keys,
        primary_key=place < table.key_length,
        nullable=column.nullable,
        index=bool(keys and place),
    )


def metadata() -> sa.MetaData:
    found = sa.MetaData()
    for table in (OBJECTS, *(each for mapped in TABLES.values() for each in (mapped.table, *mapped.lists.values()))):
        columns = (_column(column, place, table) for place, column in enumerate(table.columns))
        sa.Table(table.name, found, *columns, sqlite_with_rowid=table is not OBJECTS and table.key_length == 1)
    return found


def create_tables(connection: sqlite3.Connection) -> None:
    """Within the connection's own transaction."""
    engine = sa.create_mock_engine(
        "sqlite://", lambda statement, *_: connection.execute(str(statement.compile(dialect=sqlite.dialect())))
    )
    metadata().create_all(engine, checkfirst=False)
