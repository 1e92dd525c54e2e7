"""Full restacks at 95% occupancy, from opening the file to having saved the waves."""

import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from fmdesk import api
from fmdesk.document import Document
from tests.benchmarks.measure import missed, report
from tests.support.restacks import SATURDAY, random_restack, replay


def run(people, per_wave, shared, turnaround):
    restack = random_restack(1, people, round(people / 0.95) - people, shared)
    with TemporaryDirectory() as folder:
        path = Path(folder, "a.fmdesk")
        Document.create(path, restack.records())
        flags = f"--schedule Restack --start {SATURDAY} --per-wave {per_wave} --turnaround {turnaround}d"
        begun = time.perf_counter()
        command = [sys.executable, "-m", "fmdesk", "sequence", path, *flags.split()]
        said = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        took = time.perf_counter() - begun
        waves, doubles = replay(restack, api.list_records(path, "moves"), per_wave, turnaround)
    bound = int(re.search(r"(?:lower bound:|fewer than) (\d+)", said)[1])
    name = f"{people} people, {per_wave} a wave, {'rooms' if shared else 'desks'}, {turnaround}d"
    report(f"{name}: {waves} waves, {doubles} twice", took, 10, "s")
    if people <= 500:
        report(f"{name}: above the bound of {bound}", waves - bound, 1, "")


if __name__ == "__main__":
    for size in ((500, 50), (5000, 250)):
        for rooms in (False, True):
            for days in (0, 2):
                run(*size, rooms, days)
    sys.exit(bool(missed))
