"""Bringing a file of an earlier format up to date, by running its migrations."""

from contextlib import ExitStack
from pathlib import Path

import sqlalchemy as sa
from alembic.migration import MigrationContext
from alembic.operations import Operations

from fmdesk.errors import Refused
from fmdesk.store import backups, migrations
from fmdesk.store.connection import DATABASE_ERRORS, cause_of, connect, connect_to_scratch_file, copy_pages, pragma
from fmdesk.store.copying import copy_project


def _migrate(connection: sa.Connection, version: int) -> None:
    """In one transaction with the new version number, so that a crash leaves the earlier format whole."""
    pragma(connection, "foreign_keys = OFF")  # A migration may rebuild a table that others refer to.
    with connection.begin():
        operations = Operations(MigrationContext.configure(connection))
        for migration in migrations.MIGRATIONS[version - 1 :]:
            migration(operations)
        pragma(connection, f"user_version = {migrations.format_version()}")
    pragma(connection, "foreign_keys = ON")


def upgraded(path: Path, *, in_place: bool) -> sa.Connection:
    """A connection to the file, which is backed up first, or without `in_place` to a temporary copy."""
    try:
        with ExitStack() as on_failure:
            connection = original = on_failure.enter_context(connect(path))
            version = pragma(original, "user_version")
            if in_place:
                copy_project(path, backups.prepared(path, f"format {version}"))
            else:
                connection = on_failure.enter_context(connect_to_scratch_file())
                copy_pages(original, connection)
                original.close()
            _migrate(connection, version)
            on_failure.pop_all()
    except (*DATABASE_ERRORS, ValueError) as error:
        raise Refused(f"{path.name} cannot be brought up to date, and is unchanged: {cause_of(error)}.") from error
    return connection
