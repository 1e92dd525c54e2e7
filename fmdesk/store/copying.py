"""Copying a project file while it is in use, and checking it for damage on the way.

The copy is made in short steps on a connection of its own, so any thread may do it and no edit waits for long. It is
the copy that is checked, because checking the file itself would hold edits up until it was done.
"""

import sqlite3
from pathlib import Path

import sqlalchemy as sa

from fmdesk.errors import Refused, Unreadable
from fmdesk.files import replacing
from fmdesk.progress import Progress, no_progress
from fmdesk.store.connection import (
    DATABASE_ERRORS,
    cause_of,
    connect,
    connect_to_scratch_file,
    copy_pages,
    discard_journal,
    is_damage,
    pragma,
    read_refusal,
)
from fmdesk.store.tables import OBJECTS

_PAGES_IN_A_STEP = 256
_BUSY_STEPS = 3  # Each waits for SQLite's five seconds.


def _has_orphans(connection: sa.Connection) -> bool:
    """A reference to one of several types has its foreign key on the table of objects, which can outlive the record."""
    objects = OBJECTS.clause.columns
    with connection.begin():
        # The tables' names come from the file, since a backup may be of an earlier format.
        kinds = set(connection.scalars(sa.select(objects.kind).distinct()))
        for name in kinds.intersection(sa.inspect(connection).get_table_names()):
            ids = sa.select(sa.table(name, sa.column("id")))
            if connection.scalar(sa.select(sa.exists().where(objects.kind == name, objects.id.not_in(ids)))):
                return True
    return False


def _find_damage(connection: sa.Connection) -> str | None:
    if pragma(connection, "integrity_check(1)") != "ok":
        return "part of it is garbled"
    if pragma(connection, "foreign_key_check") or _has_orphans(connection):
        return "some of its records refer to others that are missing"
    return None


def _copy_sound(source: Path, copy: sa.Connection, progress: Progress) -> None:
    waits = 0

    def report(status: int, left: int, total: int) -> None:
        nonlocal waits
        waits = waits + 1 if status == sqlite3.SQLITE_BUSY else 0
        if waits == _BUSY_STEPS:
            raise Refused(f"{source.name} cannot be read: another program is keeping it busy.")
        progress(0.4 * (1 - left / max(total, 1)), f"Copying {source.name}")

    try:
        original = connect(source)
    except DATABASE_ERRORS as error:
        raise read_refusal(source, error) from error
    with original:
        try:
            pragma(copy, "journal_mode = OFF")  # An unfinished copy is thrown away whole.
            copy_pages(original, copy, _PAGES_IN_A_STEP, report)
        except DATABASE_ERRORS as error:
            if is_damage(error):
                raise read_refusal(source, error) from error
            raise Refused(f"{source.name} cannot be copied: {cause_of(error)}.") from error
    progress(0.4, f"Checking {source.name}")
    try:
        if damage := _find_damage(copy):
            raise Unreadable(f"{source.name} is damaged: {damage}.")
    except (*DATABASE_ERRORS, UnicodeError) as error:
        raise read_refusal(source, error) from error


def require_sound(path: Path, progress: Progress = no_progress) -> None:
    """Raises Unreadable."""
    with connect_to_scratch_file() as scratch:
        _copy_sound(path, scratch, progress)


def copy_project(source: Path, target: Path, progress: Progress = no_progress) -> None:
    """A damaged file is not copied, so a copy that exists can be relied on."""
    if target.exists() and source.exists() and target.samefile(source):
        raise Refused("A copy needs another name than the project itself.")
    with replacing(target) as partial:
        with connect(partial) as copy:
            _copy_sound(source, copy, progress)
        discard_journal(target)
