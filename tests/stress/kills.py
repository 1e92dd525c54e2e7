"""Kills fmdesk at random moments during edits, imports and backups, and checks that nothing confirmed is lost.

python -m tests.stress.kills [--kills 200] [--seed 0]
"""

import argparse
import os
import random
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


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        os.environ["FMDESK_HOME"] = name
        counts = kill_repeatedly(Path(name), options.kills, options.seed)
    print(f"{options.kills} kills, nothing lost:", ", ".join(f"{count:,} {what}" for what, count in counts.items()))
