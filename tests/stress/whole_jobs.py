"""Jobs that must happen whole or not at all: a migration, a replan and the import of a drawing.

Each has a project to start from, the work, and a way to tell from a file whether the work is in it.
"""

import lzma
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from fmdesk import api
from fmdesk.document import Document
from fmdesk.store.migrations import format_version
from tests.formats.make_sample import FOLDER
from tests.support.mishaps import run_sql
from tests.support.office import Office
from tests.support.plans import generated_plan, write_dxf, write_pdf
from tests.support.restacks import SATURDAY, Restack


class Job(NamedTuple):
    prepare: Callable  # Writes the project, and beside it whatever else the work needs.
    work: Callable
    is_done: Callable  # By SQLite alone.


def _released_project(path):
    path.write_bytes(lzma.decompress((FOLDER / "format-1-worked-on.fmdesk.xz").read_bytes()))


def _sequenced_project(path):
    Document.create(path, Restack([1] * 120, list(range(60)), list(range(60, 120))).records())
    api.sequence(path, schedule="Restack", start=SATURDAY, per_wave=20, seconds=0)


def _postpone(path):
    later = {"Wave 1": SATURDAY + timedelta(weeks=1)}
    api.replan(path, schedule="Restack", from_=SATURDAY - timedelta(days=5), postpone=later, seconds=0.2)


def _first_day_is_free(path):
    return not run_sql(path, f"SELECT 1 FROM task WHERE constraint_time LIKE '{SATURDAY}%'")


def _office_with_plans(path):
    Office(path).document.close()
    plan = generated_plan(clutter=False)
    write_dxf(path.with_name("plan.dxf"), plan)
    write_pdf(path.with_name("plan.pdf"), plan, notes=["1:100"])


def _drawing(name, **options):
    return Job(
        _office_with_plans,
        lambda path: api.import_file(path, path.with_name(name), floor="Annex", **options),
        lambda path: bool(run_sql(path, "SELECT 1 FROM floor WHERE name = 'Annex'")),
    )


JOBS = {
    "migrations": Job(
        _released_project,
        lambda path: Document(path).close(),
        lambda path: run_sql(path, "PRAGMA user_version") == [(format_version(),)],
    ),
    "replans": Job(_sequenced_project, _postpone, _first_day_is_free),
    "dxf": _drawing("plan.dxf", unit="mm"),
    "pdf": _drawing("plan.pdf"),
}


def contents(path):
    """Every row of every table, by SQLite alone, after checking that the file is sound."""
    assert run_sql(path, "PRAGMA integrity_check") == [("ok",)], path
    assert run_sql(path, "PRAGMA foreign_key_check") == [], path
    tables = run_sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    return {name: sorted(map(repr, run_sql(path, f'SELECT * FROM "{name}"'))) for (name,) in tables}


def outline_of(path):
    """What two runs of a job agree on, although each makes up its own ids."""
    return {name: len(rows) for name, rows in contents(path).items()}
