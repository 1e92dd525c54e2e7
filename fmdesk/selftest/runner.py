"""Running the checks, apart from the user's own files. It changes the environment, so it needs a process of its own."""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.selftest import calculation, exchange, pages, paper, plans, window
from fmdesk.selftest.trial import Trial

Check = Callable[[Trial], str]  # Returns what it found. It imports its own libraries, so a lost one fails it alone.
CHECKS: dict[str, Check] = {
    check.__name__.replace("_", "-"): check
    for module in (window, exchange, plans, calculation, paper, pages)
    for check in module.CHECKS
}


def _keep_within(folder: Path) -> None:
    # The last two are where matplotlib and ezdxf keep their lists of fonts.
    for name in ("FMDESK_HOME", "MPLCONFIGDIR", "XDG_CACHE_HOME"):
        os.environ[name] = str(folder / "home")


def _passes(name: str, trial: Trial) -> bool:
    began, swallowed = time.perf_counter(), list[BaseException]()
    sys.excepthook = lambda kind, error, trace: swallowed.append(error)  # Qt carries on after an error in a slot.
    try:
        found = CHECKS[name](trial)
    except Exception as error:
        swallowed.append(error)
    finally:
        sys.excepthook = sys.__excepthook__
    if swallowed:
        traceback.print_exception(swallowed[0])
        found = " ".join(f"{type(swallowed[0]).__name__}: {swallowed[0]}".split())
    print(f"{'FAILED' if swallowed else 'ok':6} {name:18} {time.perf_counter() - began:4.1f} s  {found}", flush=True)
    return not swallowed


def run_checks(only: Sequence[str] = ()) -> int:
    if unknown := [name for name in only if name not in CHECKS]:
        raise Refused(f"There is no check “{unknown[0]}”. The checks are {', '.join(CHECKS)}.")
    names = [name for name in CHECKS if name in only or not only]
    with tempfile.TemporaryDirectory(prefix="fmdesk-self-test-", ignore_cleanup_errors=True) as folder:
        _keep_within(Path(folder))
        trial = Trial(Path(folder))
        passed = sum(_passes(name, trial) for name in names)
        window.end_application()
    print(f"fmdesk {__version__}: {passed} passed, {len(names) - passed} failed")
    return int(passed < len(names))
