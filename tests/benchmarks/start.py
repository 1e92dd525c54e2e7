"""How long fmdesk takes to start: python -m tests.benchmarks.start [usual|large] [CHECKOUT OF THE FIRST RELEASE]

Every program is started in turn, several times over, so that a drift in the computer's speed affects them alike.
"""

import os
import subprocess
import sys
import time
from statistics import median

from tests.benchmarks.measure import missed, report, sample_file
from tests.support.folders import ROOT

SIZES = {"usual": (2000, 2), "large": (20_000, 5)}  # People, and the budget until the window is usable.
_RUNS = 15
_EMPTY_WINDOW = """
import os, time{more}
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([]); window = QMainWindow(); window.resize(1366, 768); window.show()
application.processEvents()
print(time.time(), flush=True); os._exit(0)
"""
# The times at which the window is first painted, and at which the plan is.
_FMDESK = """
import os, sys, time

class Watcher:
    def find_spec(name, *_):
        if name == "fmdesk.ui.widgets.worker":  # The first thing that is loaded once the window shows.
            print(time.time(), flush=True)
        if name in ("fmdesk.ui.plan.page", "fmdesk.ui.plans.page"):
            view = __import__(name.replace("page", "view"), fromlist=["PlanView"]).PlanView
            paint = view.paintEvent
            view.paintEvent = lambda *given: (paint(*given), print(time.time(), flush=True), os._exit(0))

sys.meta_path.insert(0, Watcher)
from fmdesk.cli.main import main
main(sys.argv[1:])
"""


def _times(program, folder, project=""):
    started = time.time()
    printed = subprocess.check_output([sys.executable, "-c", program, project], cwd=folder, stderr=subprocess.DEVNULL)
    return [float(each) - started for each in printed.split()]


def main(size="usual", first_release=None):
    people, budget = SIZES[size]
    with sample_file(people) as path:
        programs = {
            "empty": (_EMPTY_WINDOW.format(more=""), ROOT),
            "with SQLAlchemy": (_EMPTY_WINDOW.format(more=", sqlalchemy"), ROOT),
            "fmdesk": (_FMDESK, ROOT, path),
        }
        if first_release:
            demo = [sys.executable, "-m", "fmdesk", "demo", earlier := path.with_stem("first"), "--people", str(people)]
            subprocess.run(demo, cwd=first_release, check=True, stdout=subprocess.DEVNULL)
            programs["first release"] = (_FMDESK, first_release, earlier)
        rounds = [{name: _times(*program) for name, program in programs.items()} for _ in range(_RUNS)]

    def compare(what, moment, peer, most):
        ours, theirs = (median(each[name][at] for each in rounds) for name, at in (("fmdesk", moment), (peer, -1)))
        report(f"{what} ({ours:.2f} s) against {peer} ({theirs:.2f} s)", ours / theirs, most, "×")

    compare("shows", 0, "empty", 1.3)
    compare("shows", 0, "with SQLAlchemy", 1.3)
    compare("usable", -1, "with SQLAlchemy", budget)
    if first_release:
        compare("usable", -1, "first release", 1.2)
    os._exit(bool(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])
