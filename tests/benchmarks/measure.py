"""What the benchmarks share: timing, and printing a figure beside its budget."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

missed = []


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def typical(action, times=9):
    return median(seconds(action) for _ in range(times))


def report(what, value, budget, unit):
    holds = value <= budget
    if not holds:
        missed.append(what)
    print(f"{what:<58}{value:>9.2f} {unit:<3} of {budget:g}  {'holds' if holds else 'MISSED'}", flush=True)


@contextmanager
def sample_file(people):
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Users' modules are compiled once, not at each start.
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["FMDESK_HOME"], path = folder, Path(folder) / "sample.fmdesk"
        demo = [sys.executable, "-m", "fmdesk", "demo", path, "--people", str(people)]
        subprocess.run(demo, check=True, stdout=subprocess.DEVNULL)
        yield path


def window_on(path):
    """The application and its window, with the checks done that the window makes while it is idle."""
    from PySide6.QtWidgets import QApplication

    from fmdesk.ui.shell.application import prepare
    from fmdesk.ui.shell.opening import open_path
    from fmdesk.ui.shell.window import loaded_window

    prepare(application := QApplication([]))
    window = loaded_window()
    window.resize(1366, 768)
    open_path(window.workbench.workspace, path)
    window.show()
    application.processEvents()
    while window.workbench.workspace.document.rules.check_more(500):
        pass
    return application, window
