"""PSPLIB through Microsoft Project XML and `fmdesk level`. Arguments narrow it to the names that hold them."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from fmdesk import api
from tests.benchmarks.measure import missed, report, seconds
from tests.support.corpus import corpus_file, corpus_names, expected
from tests.support.psplib import checked_makespan, read_instance, write_xml

START_UP = 4  # Seconds of each budget that are left for starting the program and saving.


def level(name, budget):
    """How far above the reference it ends, in per cent, and the seconds that the command took."""
    instance, reference = read_instance(corpus_file(name)), next(iter(expected()[name].values()))
    with TemporaryDirectory() as folder:
        project, xml = Path(folder, "a.fmdesk"), Path(folder, "a.xml")
        write_xml(instance, xml)
        api.import_file(project, xml)
        command = [sys.executable, "-m", "fmdesk", "level", project, "--seconds", str(budget - START_UP)]
        took = seconds(partial(subprocess.run, command, check=True, capture_output=True))
        days = checked_makespan(instance, api.list_records(project, "tasks"))
    print(f"{name:<24}{days:>4} days against {reference:>3} in {took:4.1f} s", flush=True)
    return 100 * (days / reference - 1), took


def main():
    names = [name for name in corpus_names("psplib") if any(part in name for part in sys.argv[1:] or [""])]
    for family, budget, total, allowed in (("j120", 30, mean, 4), ("j30", 15, max, 0)):
        if results := [level(name, budget) for name in names if f"/{family}" in name]:
            gaps, times = zip(*results, strict=True)
            report(f"{family}: {total.__name__} above the reference, of {len(gaps)}", total(gaps), allowed, "%")
            report(f"{family}: slowest", max(times), budget, "s")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
