"""What can happen to a project file."""

import os
import shutil
import sqlite3
from contextlib import closing


def _overwrite(path, at, data):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(data)


def run_sql(path, statement):
    """As another program would, with foreign keys off."""
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def _garble(path, name):
    ((page, size),) = run_sql(
        path, f"SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = '{name}'"
    )
    _overwrite(path, (page - 1) * size, b"\xa5" * size)


STOPS_LOADING = {
    "truncated": lambda path: os.truncate(path, 9000),
    "emptied": lambda path: os.truncate(path, 0),
    "zeroed header": lambda path: _overwrite(path, 0, bytes(100)),
    "garbled page": lambda path: _garble(path, "person"),
    "missing table": lambda path: run_sql(path, "DROP TABLE zone"),
    "garbled value": lambda path: run_sql(path, "UPDATE space SET outline = '[[[['"),
}
HIDES_FROM_LOADING = {
    "garbled index": lambda path: _garble(path, "ix_person_department_id"),
    "missing room": lambda path: run_sql(path, "DELETE FROM space WHERE code = '1.02'"),
    "missing person": lambda path: run_sql(path, "DELETE FROM person WHERE name = 'Cy'"),
}


def _edited_copy(path):
    copy = shutil.copyfile(path, path.with_name("elsewhere"))
    run_sql(copy, "UPDATE person SET name = 'Ina' WHERE name = 'Ann'")
    return copy


def _overwritten(path):
    path.write_bytes(_edited_copy(path).read_bytes())
    os.utime(path, (2**31 - 1, 2**31 - 1))  # The clock may not have ticked since the project's own last write.


WHILE_OPEN = {
    "deleted": lambda path: path.unlink(),
    "moved": lambda path: path.rename(path.with_name("moved")),
    "replaced": lambda path: _edited_copy(path).replace(path),
    "overwritten": _overwritten,
}


# What the user is told after `take_away`.
TAKEN_AWAY = "replaced or changed" if os.name == "nt" else "moved or deleted"


def take_away(path):
    """Windows deletes no open file, so there another program overwrites it."""
    _overwritten(path) if os.name == "nt" else path.unlink()
