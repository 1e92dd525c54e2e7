"""Finding the rooms on real sheets: the time, the memory, and how many of their room numbers come out.

Run `python -m tests.benchmarks.plans [--scans]`, with FMDESK_CORPUS set. `--scans` makes a scan of each PDF page.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil
import pypdfium2

from fmdesk import api
from tests.benchmarks.measure import missed, report
from tests.support.corpus import corpus_file
from tests.support.plans import POINT, write_scan

VECTOR_SECONDS, SCAN_SECONDS_PER_A3, MEGABYTES = 15, 60, 1500
A3 = 842 * 1191  # Square points.
UNSTATED_RATIO = 300  # Is given for the sheets that show no scale.


def memory_of(process):
    """The bytes that a command and its reader hold together."""
    total = 0
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    return total


def run_import(*arguments):
    """The seconds on the clock and of processor time, and the peak memory in MB."""
    before, start, peak = os.times(), time.perf_counter(), 0
    command = [sys.executable, "-m", "fmdesk", "import", *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, memory_of(process))
            time.sleep(0.05)
    if process.returncode:
        sys.exit(f"{' '.join(command)} exited with {process.returncode}.")
    after = os.times()
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, busy, peak / 1e6


def measure_sheet(path, sheet, folder, as_scan):
    project, page, title = folder / "plan.fmdesk", sheet["page"], f"{path.name}, page {sheet['page'] or 1}"
    ratio = round(sheet["metres_per_unit"] / POINT) if sheet["metres_per_unit"] else UNSTATED_RATIO
    options = ["--scale", f"1:{ratio}"] if as_scan or not sheet["metres_per_unit"] else []
    budget = VECTOR_SECONDS
    if as_scan:
        budget = round(SCAN_SECONDS_PER_A3 * math.prod(pypdfium2.PdfDocument(path)[page - 1].get_size()) / A3)
        path = write_scan(folder / "scan.pdf", path, page, resolution=300, quality=80)
    elif page:
        options += ["--page", page]
    clock, busy, megabytes = run_import(project, path, *options)
    rooms = api.list_records(project, "spaces")
    times = Counter(each["code"] for each in rooms)
    areas = {each["code"]: each["area_m2"] for each in rooms if times[each["code"]] == 1}
    print(f"{title}: {len(areas.keys() & sheet['rooms'])} of {len(sheet['rooms'])} numbers; {busy:.1f} s of processor")
    report("  the whole command", clock, budget, "s")
    report("  peak memory", megabytes, MEGABYTES, "MB")
    printed = {code: room["area_m2"] for code, room in sheet["rooms"].items() if "area_m2" in room and code in areas}
    if printed:
        error = median(abs(areas[code] / area - 1) for code, area in printed.items())
        report("  median difference from the printed areas", 100 * error, 2, "%")


def main():
    if not os.environ.get("FMDESK_CORPUS"):
        return "FMDESK_CORPUS must name the corpus folder."
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Users' modules are compiled once, not at each start.
    as_scans = "--scans" in sys.argv
    for name, sheets in json.loads(corpus_file("plans/expected.json").read_text(encoding="utf-8")).items():
        for sheet in (each for each in sheets if each["page"] or not as_scans):
            with tempfile.TemporaryDirectory() as folder:
                os.environ["FMDESK_HOME"] = folder
                measure_sheet(corpus_file(f"plans/{name}"), sheet, Path(folder), as_scans)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
