"""Creating, opening, reading and writing one project file."""

import errno
import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from fmdesk.errors import Refused, Unreadable
from fmdesk.files import read_bytes, replacing, require_unused
from fmdesk.model.base import Record
from fmdesk.model.change import Pair
from fmdesk.progress import pulsing
from fmdesk.store.connection import cause_of, connect, discard_journal, is_damage, read_refusal
from fmdesk.store.lock import Held, Lock
from fmdesk.store.tables import APPLICATION_ID, FORMAT_VERSION, OBJECTS, TABLES, Column, Table, read_columns

_FAILURES = (sqlite3.Error, OverflowError, UnicodeError)
_LOCK_FAILURES: dict[int | None, str] = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "its disk is full"),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), "its folder is read-only"),
}


@contextmanager
def _transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN")
    with connection:  # Commits, or rolls back if the block or the commit fails.
        yield


class _Identity(NamedTuple):
    """What changes when a file is replaced or written to."""

    inode: int
    size: int
    modified: int


def _identity(path: Path) -> _Identity | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _Identity(status.st_ino, status.st_size, status.st_mtime_ns)


def _require_project(path: Path) -> None:
    """Reads the header directly, so that a foreign or newer file is never touched by SQLite."""
    if not path.exists():
        raise Unreadable(f"There is no file {path}.")
    header = read_bytes(path, 100)
    is_ours = header.startswith(b"SQLite format 3\0") and int.from_bytes(header[68:72]) == APPLICATION_ID
    if not (is_ours and any(header[60:64])):
        raise Unreadable(f"{path.name} is not an fmdesk project file, or is damaged.")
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
    # Unlike a replaced row, an updated one keeps its place, so records have the same order after reopening.
    key, rest = table.columns[: table.key_length], table.columns[table.key_length :]
    updates = ", ".join(f"[{each.name}] = excluded.[{each.name}]" for each in rest)
    on_conflict = f"ON CONFLICT ({_names(key)}) DO {f'UPDATE SET {updates}' if rest else 'NOTHING'}"
    return f"INSERT INTO [{table.name}] ({_names(table.columns)}) VALUES ({slots}) {on_conflict}"


def _delete_sql(table: Table) -> str:
    return f"DELETE FROM [{table.name}] WHERE {_names(table.columns[:1])} = ?"


def _write(connection: sqlite3.Connection, pairs: Iterable[Pair]) -> None:
    deletions: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
    insertions: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
    for before, after in pulsing(pairs):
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
                connection.executemany(statement(table), pulsing(rows))


class ProjectFile:
    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        _require_project(path)
        self.path = path
        self._lock: Lock | None = None
        self.why_read_only = "it was opened for reading only" if read_only else self._take_lock()
        try:
            self._connection = self._connected()
        except BaseException:
            self._release_lock()
            raise
        self._known = _identity(path)
        self._rejected: _Identity | None = None
        self._has_steady_times = True

    def _connected(self) -> sqlite3.Connection:
        try:
            connection = connect(self.path)
            if connection.execute("PRAGMA user_version").fetchone()[0] == FORMAT_VERSION:
                return connection
            connection.close()
        except _FAILURES as error:
            raise read_refusal(self.path, error) from error
        from fmdesk.store.migrations import migrated

        return migrated(self.path, FORMAT_VERSION, in_place=not self.why_read_only)

    def _take_lock(self) -> str | None:
        if not os.access(self.path, os.W_OK):
            return "the file is read-only"
        try:
            self._lock = Lock(self.path.resolve())
        except Held as holder:
            return f"{holder} has it open"
        except OSError as error:
            return _LOCK_FAILURES.get(error.errno, f"it cannot be locked on its drive ({error.strerror})")
        return None

    @staticmethod
    def create(path: Path, records: Iterable[Record]) -> None:
        from fmdesk.store.definition import create_tables

        require_unused(path)
        try:
            with replacing(path) as partial, closing(connect(partial)) as connection, _transaction(connection):
                discard_journal(path)
                connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                create_tables(connection)
                _write(connection, ((None, record) for record in records))
        except _FAILURES as error:
            raise Refused(f"{path.name} cannot be written: {cause_of(error)}.") from error

    def load(self) -> list[Record]:
        try:
            with _transaction(self._connection):
                columns = read_columns(self._connection)
            return [record for mapped in TABLES.values() for record in mapped.records(columns)]
        except (*_FAILURES, ValueError, TypeError, ArithmeticError, msgspec.MsgspecError) as error:
            raise read_refusal(self.path, error) from error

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
            if is_damage(error):
                raise read_refusal(self.path, error) from error
            raise Refused(f"The change could not be saved to {self.path.name}: {cause_of(error)}.") from error
        finally:
            self._note_own_write()

    def compact(self) -> None:
        """Write the file anew, which leaves nothing in it but the records."""
        try:
            self._connection.execute("VACUUM")
        except _FAILURES as error:
            raise Refused(f"{self.path.name} could not be written anew: {cause_of(error)}.") from error
        finally:
            self._note_own_write()

    def _note_own_write(self) -> None:
        found = _identity(self.path)
        if found and self._known and found.inode == self._known.inode:
            self._known = found

    @property
    def is_disturbed(self) -> bool:
        """Whether something else may have removed, replaced or written to the file. It costs one `stat`."""
        found = _identity(self.path)
        if found is None or self._known is None:
            return True
        return found != self._known if self._has_steady_times else found[:2] != self._known[:2]

    def resume(self, records: Iterable[Record]) -> bool:
        """Carry on with whatever file has the name now, if it holds just these records."""
        found = _identity(self.path)
        if found is None or found == self._rejected:
            return False
        with suppress(Refused), closing(ProjectFile(self.path, read_only=True)) as other:
            if set(pulsing(other.load())) == set(pulsing(records)):
                self._connection, other._connection = other._connection, self._connection
                # Some network shares revise a file's time a while after each write.
                self._has_steady_times &= not (self._known and found[:2] == self._known[:2])
                self._known = found
                return True
        self._rejected = found
        return False

    def close(self) -> None:
        self._connection.close()
        self._release_lock()

    def _release_lock(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None
