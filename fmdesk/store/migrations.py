"""Bringing a file of an earlier format up to date."""

import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.store import backups
from fmdesk.store.connection import cause_of, connect
from fmdesk.store.copying import copy_project

# The statements that take each format to the next.
STEPS: dict[int, tuple[str, ...]] = {}


def migrated(path: Path, wanted: int, *, in_place: bool) -> sqlite3.Connection:
    """In place, after a backup and by all steps or none. Otherwise the connection is to a temporary copy."""
    try:
        with ExitStack() as on_failure:
            connection = original = on_failure.enter_context(closing(connect(path)))
            (version,) = original.execute("PRAGMA user_version").fetchone()
            if in_place:
                copy_project(path, backups.prepared(path, f"format {version}"))
            else:
                connection = sqlite3.connect("", isolation_level=None, check_same_thread=False)
                original.backup(on_failure.enter_context(closing(connection)))
                original.close()
            connection.execute("PRAGMA foreign_keys = OFF")  # A step may rebuild a table that others refer to.
            connection.execute("BEGIN")
            for step in range(version, wanted):
                for statement in STEPS[step]:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {wanted}")
            connection.execute("COMMIT")
            connection.execute("PRAGMA foreign_keys = ON")
            on_failure.pop_all()
    except sqlite3.Error as error:
        raise Refused(f"{path.name} cannot be brought up to date, and is unchanged: {cause_of(error)}.") from error
    return connection
