"""Creating, opening, reading and writing one project file."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import msgspec

from fmdesk.errors import Refused
from fmdesk.files import read_bytes, replacing
from fmdesk.model.base import Record
from fmdesk.model.change import Pair
from fmdesk.store.lock import Held, Lock
from fmdesk.store.tables import APPLICATION_ID, FORMAT_VERSION, OBJECTS, TABLES, Column, Table, read_columns

_FAILURES = (sqlite3.Error, OverflowError, UnicodeError)


def _connect(path: Path) -> sqlite3.Connection:
    # mode=rw never creates a file, and falls back to reading where the file is protected.
    address = path.absolute().as_uri().replace("file://", "file:////", int(path.absolute().drive.startswith("\\")))
    connection = sqlite3.connect(f"{address}?mode=rw", uri=True, isolation_level=None, check_same_thread=False)
    try:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


@contextmanager
def _transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN")
    with connection:  # Commits, or rolls back if the block or the commit fails.
        yield


def _require_project(path: Path) -> None:
    """Reads the header directly, so that a foreign or newer file is never touched by SQLite."""
    header = read_bytes(path, 100)
    if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise Refused(f"{path.name} is not an fmdesk project file.")
    if (version := int.from_bytes(header[60:64])) > FORMAT_VERSION:
        raise Refused(
            f"{path.name} was saved by a newer fmdesk (file format {version}; this one reads up to {FORMAT_VERSION}). "
            "Update fmdesk to open it."
        )


def _names(columns: Iterable[Column]) -> str:
    # In brackets, because SQLite takes a missing column in double quotes for a string.
    return ", ".join(f"[{column.name}]" for column in columns)


def _insert_sql(table: Table) -> str:
    slots = ", ".join("?" * len(table.columns))
    return f"INSERT OR REPLACE INTO [{table.name}] ({_names(table.columns)}) VALUES ({slots})"


def _delete_sql(table: Table) -> str:
    return f"DELETE FROM [{table.name}] WHERE {_names(table.columns[:1])} = ?"


def _write(connection: sqlite3.Connection, pairs: Iterable[Pair]) -> None:
    deletions: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
    insertions: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
    for before, after in pairs:
        record = after or before
        assert record is not None
        mapped = TABLES[type(record)]
        if after is None:
            deletions[mapped.table].append((record.id,))
            if mapped.in_objects:
                deletions[OBJECTS].append((record.id,))
        else:
            insertions[mapped.table].append(mapped.row(after))
            if mapped.in_objects and before is None:
                insertions[OBJECTS].append((record.id, mapped.table.name))
        for field, table in mapped.lists.items():
            old, new = getattr(before, field, ()), getattr(after, field, ())
            if old != new:
                deletions[table].append((record.id,))
                insertions[table].extend((record.id, position, target) for position, target in enumerate(new))
    for statement, batches in ((_delete_sql, deletions), (_insert_sql, insertions)):
        for table, rows in batches.items():
            if rows:
                connection.executemany(statement(table), rows)


class ProjectFile:
    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        _require_project(path)
        self.path = path
        self._lock: Lock | None = None
        self.why_read_only = "it was opened for reading only" if read_only else self._take_lock()
        try:
            self._connection = _connect(path)
        except _FAILURES as error:
            self._release_lock()
            raise Refused(f"{path.name} is damaged or cannot be read: {error}.") from error

    def _take_lock(self) -> str | None:
        if not os.access(self.path, os.W_OK):
            return "the file is read-only"
        try:
            self._lock = Lock(self.path.resolve())
        except Held as holder:
            return f"{holder} has it open"
        except OSError:
            return "its folder is read-only"
        return None

    @staticmethod
    def create(path: Path, records: Iterable[Record]) -> None:
        from fmdesk.store.definition import create_tables

        if path.exists():
            raise Refused(f"{path} already exists. Choose another name.")
        try:
            with replacing(path) as partial, closing(_connect(partial)) as connection, _transaction(connection):
                connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                create_tables(connection)
                _write(connection, ((None, record) for record in records))
        except _FAILURES as error:
            raise Refused(f"{path.name} cannot be written: {error}.") from error

    def load(self) -> list[Record]:
        try:
            with _transaction(self._connection):
                columns = read_columns(self._connection)
            return [record for mapped in TABLES.values() for record in mapped.records(columns)]
        except (*_FAILURES, ValueError, TypeError, ArithmeticError, msgspec.MsgspecError) as error:
            raise Refused(f"{self.path.name} is damaged: {error}.") from error

    def require_writable(self) -> None:
        if self.why_read_only:
            raise Refused(f"{self.path.name} cannot be changed: {self.why_read_only}.")

    def write(self, pairs: Iterable[Pair]) -> None:
        """All of it or none."""
        self.require_writable()
        try:
            with _transaction(self._connection):
                _write(self._connection, pairs)
        except _FAILURES as error:
            raise Refused(f"The change could not be saved to {self.path.name}: {error}.") from error

    def copy_to(self, target: Path) -> None:
        if target.exists() and target.samefile(self.path):
            raise Refused("A copy needs another name than the project itself.")
        try:
            with replacing(target) as partial, closing(sqlite3.connect(partial)) as copy:
                self._connection.backup(copy)
        except sqlite3.Error as error:
            raise Refused(f"{target.name} cannot be written: {error}.") from error

    def close(self) -> None:
        self._connection.close()
        self._release_lock()

    def _release_lock(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None
