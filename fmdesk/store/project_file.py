"""Creating, opening, reading and writing one project file."""

import errno
import os
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
import sqlalchemy as sa

from fmdesk.errors import Refused, Unreadable
from fmdesk.files import read_bytes, replacing, require_unused
from fmdesk.model.base import Record
from fmdesk.model.change import Pair
from fmdesk.store.connection import (
    DATABASE_ERRORS,
    cause_of,
    connect,
    discard_journal,
    is_damage,
    pragma,
    read_refusal,
    vacuum,
)
from fmdesk.store.definition import create_tables
from fmdesk.store.lock import Held, Lock
from fmdesk.store.migrations import format_version
from fmdesk.store.rows import read_records, write_records
from fmdesk.store.tables import APPLICATION_ID
from fmdesk.system.paths import real_path

_FAILURES = (*DATABASE_ERRORS, OverflowError, UnicodeError)
_LOCK_FAILURES: dict[int | None, str] = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "its disk is full"),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), "its folder is read-only"),
}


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
    if (version := int.from_bytes(header[60:64])) > format_version():
        raise Refused(
            f"{path.name} was saved by a newer fmdesk "
            f"(file format {version}; this one reads up to {format_version()}). Update fmdesk to open it."
        )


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

    def _connected(self) -> sa.Connection:
        try:
            connection = connect(self.path)
            if pragma(connection, "user_version") == format_version():
                return connection
            connection.close()
        except _FAILURES as error:
            raise read_refusal(self.path, error) from error
        from fmdesk.store.upgrading import upgraded

        return upgraded(self.path, in_place=not self.why_read_only)

    def _take_lock(self) -> str | None:
        if not os.access(self.path, os.W_OK):
            return "the file is read-only"
        try:
            self._lock = Lock(real_path(self.path))
        except Held as holder:
            return f"{holder} has it open"
        except OSError as error:
            return _LOCK_FAILURES.get(error.errno, f"it cannot be locked on its drive ({error.strerror})")
        return None

    @staticmethod
    def create(path: Path, records: Iterable[Record]) -> None:
        require_unused(path)
        try:
            with replacing(path) as partial, connect(partial) as connection, connection.begin():
                discard_journal(path)
                pragma(connection, f"application_id = {APPLICATION_ID}")
                pragma(connection, f"user_version = {format_version()}")
                create_tables(connection)
                write_records(connection, ((None, record) for record in records))
        except _FAILURES as error:
            raise Refused(f"{path.name} cannot be written: {cause_of(error)}.") from error

    def load(self) -> list[Record]:
        try:
            return read_records(self._connection)
        except (*_FAILURES, ValueError, TypeError, ArithmeticError, msgspec.MsgspecError) as error:
            raise read_refusal(self.path, error) from error

    def require_writable(self) -> None:
        if self.why_read_only:
            raise Refused(f"{self.path.name} cannot be changed: {self.why_read_only}.")

    def write(self, pairs: Iterable[Pair]) -> None:
        """All of it or none."""
        self.require_writable()
        try:
            with self._connection.begin():
                write_records(self._connection, pairs)
        except _FAILURES as error:
            if is_damage(error):
                raise read_refusal(self.path, error) from error
            raise Refused(f"The change could not be saved to {self.path.name}: {cause_of(error)}.") from error
        finally:
            self._note_own_write()

    def compact(self) -> None:
        """Write the file anew, which leaves nothing in it but the records."""
        try:
            vacuum(self._connection)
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
            if set(other.load()) == set(records):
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
