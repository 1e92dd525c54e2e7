"""Copying a project file while it is in use, and checking it for damage on the way.

The copy is made in short steps on a connection of its own, so any thread may do it and no edit waits for long. It is
the copy that is checked, because checking the file itself would hold edits up until it was done.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from fmdesk.errors import Refused, Unreadable
from fmdesk.files import replacing
from fmdesk.progress import Progress, no_progress
from fmdesk.store.connection import cause_of, connect, discard_journal, is_damage, read_refusal
from fmdesk.store.tables import OBJECTS

_PAGES_IN_A_STEP = 256
_BUSY_STEPS = 3  # Each waits for SQLite's five seconds.


def _find_damage(connection: sqlite3.Connection) -> str | None:
    if connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        return "part of it is garbled"
    # A reference to one of several types has its foreign key on the table of objects, which can outlive the record.
    # The tables' names come from the file, since a backup may be of an earlier format.
    kinds = connection.execute(f"SELECT name FROM sqlite_master WHERE name IN (SELECT kind FROM [{OBJECTS.name}])")
    orphans = [
        f"SELECT 1 FROM [{OBJECTS.name}] WHERE kind = '{name}' AND id NOT IN (SELECT id FROM [{name}])"
        for (name,) in kinds
        if name.isidentifier()
    ]
    if any(connection.execute(query).fetchone() for query in ("PRAGMA foreign_key_check", *orphans)):
        return "some of its records refer to others that are missing"
    return None


def _copy_sound(source: Path, copy: sqlite3.Connection, progress: Progress) -> None:
    waits = 0

    def report(status: int, left: int, total: int) -> None:
        nonlocal waits
        waits = waits + 1 if status == sqlite3.SQLITE_BUSY else 0
        if waits == _BUSY_STEPS:
            raise Refused(f"{source.name} cannot be read: another program is keeping it busy.")
        progress(0.4 * (1 - left / max(total, 1)), f"Copying {source.name}")

    try:
        original = connect(source)
    except sqlite3.Error as error:
        raise read_refusal(source, error) from error
    with closing(original):
        try:
            copy.execute("PRAGMA journal_mode = OFF")  # An unfinished copy is thrown away whole.
            original.backup(copy, pages=_PAGES_IN_A_STEP, progress=report)
        except sqlite3.Error as error:
            if is_damage(error):
                raise read_refusal(source, error) from error
            raise Refused(f"{source.name} cannot be copied: {cause_of(error)}.") from error
    progress(0.4, f"Checking {source.name}")
    try:
        if damage := _find_damage(copy):
            raise Unreadable(f"{source.name} is damaged: {damage}.")
    except (sqlite3.Error, UnicodeError) as error:
        raise read_refusal(source, error) from error


def require_sound(path: Path, progress: Progress = no_progress) -> None:
    """Raises Unreadable."""
    with closing(sqlite3.connect("")) as scratch:  # A temporary file that not even a crash leaves behind.
        _copy_sound(path, scratch, progress)


def copy_project(source: Path, target: Path, progress: Progress = no_progress) -> None:
    """A damaged file is not copied, so a copy that exists can be relied on."""
    if target.exists() and source.exists() and target.samefile(source):
        raise Refused("A copy needs another name than the project itself.")
    with replacing(target) as partial:
        with closing(sqlite3.connect(partial)) as copy:
            _copy_sound(source, copy, progress)
        discard_journal(target)
