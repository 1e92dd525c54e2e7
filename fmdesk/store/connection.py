"""Connecting to a project file, and what SQLite's failures mean to the user.

Only pragmas and the backup call use the driver directly. All else goes through SQLAlchemy.
"""

import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote_from_bytes

import sqlalchemy as sa

from fmdesk.errors import Refused, Unreadable

DATABASE_ERRORS = (sa.exc.StatementError, sqlite3.Error)
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program is keeping it busy",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk is full or failing, or its network connection is lost",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "the file or its folder is read-only or out of reach",
}
_PRAGMAS = (
    "foreign_keys = ON",
    "synchronous = EXTRA",  # An edit counts once its journal is deleted, and only EXTRA waits for the disk after that.
    "fullfsync = ON",  # On macOS, past the drive's own cache.
    "cache_size = -32000",  # In KiB. Ids are random, so a change touches many pages.
    "secure_delete = ON",  # What is deleted leaves no trace in the file.
)


def address_of(path: os.PathLike[str]) -> str:
    """SQLite's URI for a file. All of the path is escaped, so that no share's server is taken for the URI's host.

    mode=rw never creates a file, and falls back to reading where the file is protected.
    """
    return f"file:{quote_from_bytes(os.fsencode(path), safe='')}?mode=rw"


def _open(address: str) -> sa.Connection:
    def open_driver() -> sqlite3.Connection:
        return sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)

    # Errors are logged, and must not quote people's records.
    engine = sa.create_engine("sqlite://", creator=open_driver, poolclass=sa.NullPool, hide_parameters=True)
    # The driver would begin no transaction for reading or for changing tables, so SQLAlchemy does it.
    sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    connection = engine.connect()
    try:
        for setting in _PRAGMAS:
            pragma(connection, setting)
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def connect(path: Path) -> sa.Connection:
    return _open(address_of(path.absolute()))


def connect_to_scratch_file() -> sa.Connection:
    """A temporary database, which not even a crash leaves behind."""
    return _open("")


def driver_of(connection: sa.Connection) -> sqlite3.Connection:
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def pragma(connection: sa.Connection, text: str) -> Any:
    """The first value of its answer, if it gives one."""
    rows = driver_of(connection).execute(f"PRAGMA {text}").fetchall()
    return rows[0][0] if rows else None


def copy_pages(
    source: sa.Connection,
    target: sa.Connection,
    pages_in_a_step: int = -1,
    report: Callable[[int, int, int], object] | None = None,
) -> None:
    """SQLite's backup call. After each step, `report` gets its status, the pages left and their total."""
    driver_of(source).backup(driver_of(target), pages=pages_in_a_step, progress=report)


def vacuum(connection: sa.Connection) -> None:
    """On the driver, like a pragma, since it cannot run within a transaction."""
    driver_of(connection).execute("VACUUM")


def discard_journal(path: Path) -> None:
    """SQLite would play what a crash left beside an earlier file of this name into the new one."""
    with suppress(FileNotFoundError):
        path.with_name(f"{path.name}-journal").unlink()


def _unwrapped(error: Exception) -> BaseException:
    return (error.orig or error) if isinstance(error, sa.exc.StatementError) else error


def _code(error: Exception) -> int:
    return getattr(_unwrapped(error), "sqlite_errorcode", 0) & 0xFF


def cause_of(error: Exception) -> str:
    return _CAUSES.get(_code(error), str(_unwrapped(error)))


def is_damage(error: Exception) -> bool:
    return _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def read_refusal(path: Path, error: Exception) -> Refused:
    """A file that is only busy or out of reach is not called damaged."""
    if _code(error) in _CAUSES:
        return Refused(f"{path.name} cannot be read: {cause_of(error)}.")
    return Unreadable(f"{path.name} is damaged: part of it cannot be read ({cause_of(error)[:100]}).")
