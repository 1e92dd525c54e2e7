"""Replanning a restack that everyone has been told of, after ten no-shows, from opening the file to having saved it."""

import subprocess
import sys
import time
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from fmdesk import api
from fmdesk.document import Document
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line, Status
from tests.benchmarks.measure import missed, report
from tests.support.restacks import SATURDAY, journeys_of, random_restack, replay


def tell_everyone(path):
    with Document(path) as document:
        draft = Draft(document.project)
        for line in document.project.all(Line):
            draft.update(line, status=Status.ISSUED)
        document.apply(draft.change("Tell"))


def run(people, per_wave, budget, shared, turnaround):
    restack = random_restack(1, people, round(people / 0.95) - people, shared)
    with TemporaryDirectory() as folder:
        path = Path(folder, "a.fmdesk")
        Document.create(path, restack.records())
        api.sequence(path, schedule="Restack", start=SATURDAY, per_wave=per_wave, turnaround=f"{turnaround}d")
        tell_everyone(path)
        before = journeys_of(api.list_records(path, "moves"))
        stayed = Random(1).sample([str(each) for each, steps in before.items() if steps[0][0] == 0], 10)
        api.done(path, task="Wave 1", except_=stayed, at=datetime.fromisoformat(f"{SATURDAY}T17:00"))
        command = ["replan", path, "--schedule", "Restack", "--from", str(SATURDAY + timedelta(days=1))]
        begun = time.perf_counter()
        subprocess.run([sys.executable, "-m", "fmdesk", *command], check=True, capture_output=True)
        took = time.perf_counter() - begun
        replay(restack, moves := api.list_records(path, "moves"), per_wave, turnaround)
    changed = sum(steps != before[each] for each, steps in journeys_of(moves).items())
    name = f"{people} people, {per_wave} a wave, {'rooms' if shared else 'desks'}, {turnaround}d: {changed} change"
    report(name, took, budget, "s")


if __name__ == "__main__":
    for size in ((500, 50, 5), (5000, 250, 20)):
        for rooms in (False, True):
            for days in (0, 2):
                run(*size, rooms, days)
    sys.exit(bool(missed))
