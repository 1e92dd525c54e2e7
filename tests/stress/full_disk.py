"""Does each job on a small file system, with less and less of it filled: python -m tests.stress.full_disk [--step KB]

It mounts a tmpfs, so it needs Linux and root. Until there is room, a job must be refused and leave all as it was.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from fmdesk import api
from fmdesk.document import Document
from fmdesk.errors import Refused
from tests.stress.whole_jobs import JOBS, Job, contents
from tests.support.mishaps import run_sql

_KB = 1024


class CannotMount(Exception):
    pass


@contextmanager
def small_disk(folder):
    folder.mkdir()
    if not shutil.which("mount"):
        raise CannotMount("there is no mount command")
    mounting = subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder], capture_output=True, text=True
    )
    if mounting.returncode:
        raise CannotMount(mounting.stderr.strip())
    try:
        yield folder
    finally:
        subprocess.run(["umount", folder], check=True)


def _sample(path):
    api.demo(path, people=24)
    path.with_name("staff.csv").write_text("Employee ID,Name\n" + "".join(f"N{n},New {n}\n" for n in range(300)))


def _writing(name, write):
    return Job(_sample, lambda path: write(path, path.with_name(name)), lambda path: path.with_name(name).exists())


def _save_copy(path, copy):
    with Document(path) as document:
        document.save_copy(copy)


ALL_JOBS = JOBS | {
    "table": Job(
        _sample,
        lambda path: api.import_file(path, path.with_name("staff.csv")),
        lambda path: bool(run_sql(path, "SELECT 1 FROM person WHERE employee_id = 'N299'")),
    ),
    "copy": _writing("copy.fmdesk", _save_copy),
    "page": _writing("plan.html", api.export),
    "ifc": _writing("plan.ifc", api.export),
    "excel": _writing("tables.xlsx", api.export),
    "paper": _writing("plans.pdf", lambda path, pdf: api.report(path, "plans", pdf)),
    "workbooks": Job(
        _sample,
        lambda path: api.ask_seats(path, path.parent),
        lambda path: bool(run_sql(path, "SELECT 1 FROM seat_workbook")),
    ),
}


def _files(disk):
    return {each.relative_to(disk) for each in disk.rglob("*") if each.is_file() and "home" not in each.parts}


def work_until_there_is_room(disk, name, step):
    """Return the refusals. The project and the user's folder, with its backups, are both on the disk."""
    job, path, filler, refusals = ALL_JOBS[name], disk / "office.fmdesk", disk / "filler", []
    job.prepare(path)
    shutil.rmtree(disk / "home", ignore_errors=True)
    filler.touch()
    before, files = contents(path), _files(disk)
    for room in range(0, 8000 * _KB, step):
        filler.write_bytes(b"")
        filler.write_bytes(bytes(max(0, shutil.disk_usage(disk).free - room)))
        try:
            job.work(path)
        except Refused as refusal:
            assert "disk is full" in str(refusal), refusal
            assert contents(path) == before, f"{name} changed the project, with room for {room} bytes"
            assert _files(disk) == files, f"{name} left {_files(disk) - files}, with room for {room} bytes"
            refusals.append(str(refusal))
        else:
            break
    assert job.is_done(path) and contents(path)
    assert all(contents(each) for each in (disk / "home").rglob("*.fmdesk"))
    return refusals


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="JOB", help=", ".join(ALL_JOBS))
    parser.add_argument("--step", type=int, default=32, metavar="KB")
    options = parser.parse_args()
    for each in options.names or ALL_JOBS:
        with tempfile.TemporaryDirectory() as scratch, small_disk(Path(scratch, "disk")) as mounted:
            os.environ["FMDESK_HOME"] = str(mounted / "home")
            refused = work_until_there_is_room(mounted, each, options.step * _KB)
        print(f"{each}: refused {len(refused)} times, then done", *dict.fromkeys(refused), sep="\n  ", flush=True)
