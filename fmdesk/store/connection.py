"""Connecting to a project file, and what SQLite's failures mean to the user."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote_from_bytes

from fmdesk.errors import Refused, Unreadable

_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program is keeping it busy",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk is full or failing, or its network connection is lost",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "the file or its folder is read-only or out of reach",
}


def address_of(path: os.PathLike[str]) -> str:
    """SQLite's URI for a file. All of the path is escaped, so that no share's server is taken for the URI's host.

    mode=rw never creates a file, and falls back to reading where the file is protected.
    """
    return f"file:{quote_from_bytes(os.fsencode(path), safe='')}?mode=rw"


def connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(address_of(path.absolute()), uri=True, isolation_level=None, check_same_thread=False)
    try:
        connection.execute("PRAGMA foreign_keys = ON")
        # An edit counts once its journal is deleted, and only EXTRA waits until that has reached the disk.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA fullfsync = ON")  # On macOS, past the drive's own cache.
        connection.execute("PRAGMA cache_size = -32000")  # In KiB. Ids are random, so a change touches many pages.
        connection.execute("PRAGMA secure_delete = ON")  # What is deleted leaves no trace in the file.
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def discard_journal(path: Path) -> None:
    """SQLite would play what a crash left beside an earlier file of this name into the new one."""
    with suppress(FileNotFoundError):
        path.with_name(f"{path.name}-journal").unlink()


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def cause_of(error: Exception) -> str:
    return _CAUSES.get(_code(error), str(error))


def is_damage(error: Exception) -> bool:
    return _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def read_refusal(path: Path, error: Exception) -> Refused:
    """A file that is only busy or out of reach is not called damaged."""
    if _code(error) in _CAUSES:
        return Refused(f"{path.name} cannot be read: {cause_of(error)}.")
    return Unreadable(f"{path.name} is damaged: part of it cannot be read ({str(error)[:100]}).")
