"""Kills fmdesk at random moments, and checks that nothing confirmed is lost and that nothing is left half done.

Half of the kills fall in edits, imports and backups, and half in migrations, replans and imports of drawings.

python -m tests.stress.kills [--kills 200] [--seed 0]
"""

import argparse
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from fmdesk.document import Document
from fmdesk.model.seating.actors import Person
from tests.stress.victim import PEOPLE_IN_A_STEP
from tests.stress.whole_jobs import JOBS, contents, outline_of
from tests.support.folders import ROOT
from tests.support.office import Office

_KILLS_FOR_A_PROJECT = 30  # Then a new one, before it grows so large that loading takes all the time.


def _kill(path, activity, round_number, delay):
    """The steps that were begun, and those that were confirmed."""
    command = [sys.executable, "-m", "tests.stress.victim", str(path), activity, str(round_number)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as victim:
        first_step = victim.stdout.readline() + victim.stdout.readline()
        time.sleep(delay)
        assert victim.poll() is None, "the victim ended by itself"
        victim.kill()
        said = [line.split() for line in (first_step + victim.stdout.read()).split("\n")[:-1]]
    return ({name for word, name in said if word == wanted} for wanted in ("begin", "done"))


def _steps_in(path):
    """By SQLite alone. Each step must be there whole."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)], path
        assert database.execute("PRAGMA foreign_key_check").fetchall() == [], path
        names = database.execute("SELECT name FROM person WHERE name LIKE '%/%'").fetchall()
    steps = Counter(name.split("/")[0] for (name,) in names)
    assert all(people == PEOPLE_IN_A_STEP[step.split("-")[0]] for step, people in steps.items()), steps
    return set(steps)


def kill_repeatedly(folder, kills, seed):
    """Returns counts that show where the kills fell."""
    chance, seen = random.Random(seed), Counter()
    for number in range(kills):
        if number % _KILLS_FOR_A_PROJECT == 0:
            path, held = folder / f"office {number}.fmdesk", set()
            Office(path).document.close()
        activity = list(PEOPLE_IN_A_STEP)[number % len(PEOPLE_IN_A_STEP)]
        begun, confirmed = _kill(path, activity, number, chance.uniform(0, 0.15))
        seen["kills inside a transaction"] += Path(f"{path}-journal").exists()
        with Document(path) as document:  # First, so that it is fmdesk that recovers the file.
            assert document.why_read_only is None
            loaded = {each.name.split("/")[0] for each in document.project.all(Person) if "/" in each.name}
            backups = document.backup_folder
        assert held | confirmed <= loaded <= held | begun, f"kill {number}, during {activity}"
        assert (held := _steps_in(path)) == loaded
        for each in backups.glob("*"):
            if each.name.startswith("."):
                seen["kills inside a backup"] += 1
                each.unlink()
            else:
                assert _steps_in(each) <= held
        seen["confirmed steps"] += len(confirmed)
    return seen


def _kill_during_job(name, path, chance, usual_seconds):
    """Return whether the job was confirmed. Most kills wait for its transaction, which is a small part of it."""
    command, journal = [sys.executable, "-m", "tests.stress.job_victim", name, str(path)], Path(f"{path}-journal")
    untouched, pipe = path.stat().st_mtime_ns, subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=ROOT) as victim:
        assert victim.stdout.readline() == "begin\n"
        if chance.random() < 0.3:
            time.sleep(chance.uniform(0, 1.2 * usual_seconds))
        else:
            # Once the file itself has changed, SQLite is in the middle of its commit.
            at_the_start = chance.random() < 0.5
            while (
                victim.poll() is None
                and path.stat().st_mtime_ns == untouched
                and not (at_the_start and journal.exists())
            ):
                time.sleep(0.0002)
            time.sleep(chance.choice((0, 0.001, 0.01)))
        assert victim.poll() is None, "the victim ended by itself"
        victim.kill()
        return "done" in victim.stdout.read()


def kill_during_job(folder, name, kills, seed):
    """Each kill is of a fresh copy, which must then be exactly as it was, or as a job that was left alone leaves it."""
    chance, seen, job = random.Random(seed), Counter(), JOBS[name]
    (folder := folder / name).mkdir()
    job.prepare(original := folder / "original.fmdesk")
    began = time.perf_counter()
    job.work(finished := shutil.copyfile(original, folder / "finished.fmdesk"))
    seconds, before, after = time.perf_counter() - began, contents(original), outline_of(finished)
    assert (job.is_done(original), job.is_done(finished)) == (False, True)
    for number in range(kills):
        path = shutil.copyfile(original, folder / f"{name} {number}.fmdesk")
        confirmed = _kill_during_job(name, path, chance, seconds)
        seen[f"kills inside the transaction of {name}"] += Path(f"{path}-journal").exists()
        with Document(path, read_only=True) as document:  # First, so that it is fmdesk that recovers the file.
            backups = document.backup_folder
        if not job.is_done(path):
            assert not confirmed and contents(path) == before, f"kill {number}, during {name}"
            job.work(path)  # The second try must work.
        assert outline_of(path) == after, f"kill {number}, during {name}"
        assert all(contents(each) == before for each in backups.glob("[!.]*"))
        with Document(path) as document:
            assert document.why_read_only is None
    return seen


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        os.environ["FMDESK_HOME"] = name
        for_a_job = options.kills // 2 // len(JOBS)
        counts = kill_repeatedly(Path(name), options.kills - for_a_job * len(JOBS), options.seed)
        for job_name in JOBS:
            counts.update(kill_during_job(Path(name), job_name, for_a_job, options.seed))
    print(f"{options.kills} kills, nothing lost:", ", ".join(f"{count:,} {what}" for what, count in counts.items()))
