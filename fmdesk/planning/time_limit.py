"""A solver's time limit, with progress and stopping."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from fmdesk.errors import Refused
from fmdesk.progress import Progress, Stopped

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

_LONGEST_SECONDS, _POLL_SECONDS = 86_400, 0.02


class TimeLimit:
    """The time that a solver has left. It sets `doing` to the text to show with its progress."""

    def __init__(self, seconds: float, progress: Progress) -> None:
        if not 0 <= seconds <= _LONGEST_SECONDS:
            raise Refused(f"The time limit must lie between 0 and {_LONGEST_SECONDS:,} seconds.")
        self.seconds, self._progress, self._begun = seconds, progress, time.monotonic()
        self.doing = ""
        self._stopped = False

    def part(self, share: float) -> "TimeLimit":
        """Return a limit for one step, with a share of the time that is left."""
        return TimeLimit(self.left * share, self._progress)

    @property
    def left(self) -> float:
        """The seconds that are left. Asking also reports progress, and so raises Cancelled if the user cancelled."""
        spent = time.monotonic() - self._begun
        try:
            self._progress(min(1, spent / self.seconds) if self.seconds else 1, self.doing)
        except Stopped:
            self._stopped = True
        return 0 if self._stopped else max(0, self.seconds - spent)


def run_cp_sat(
    solver: "CpSolver",
    model: "CpModel",
    budget: TimeLimit,
    share: float = 1,
    meanwhile: Callable[[], bool] | None = None,
) -> tuple[bool, bool]:
    """Solve on another thread, and return whether a solution was found and whether the search was complete.

    `meanwhile` is called over and over while it runs, and returns False to end it early.
    """
    from ortools.sat.python import cp_model

    if not (seconds := budget.left * share):
        return False, False
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.catch_sigint_signal = False
    statuses: list[object] = []
    worker = threading.Thread(target=lambda: statuses.append(solver.solve(model)), daemon=True)
    worker.start()
    try:
        while worker.is_alive() and budget.left and (meanwhile is None or meanwhile()):
            worker.join(0 if meanwhile else _POLL_SECONDS)
    finally:
        while worker.is_alive():  # A stop that comes before the search has begun is lost, so repeat it.
            solver.stop_search()
            worker.join(_POLL_SECONDS)
    (status,) = statuses
    return status in (cp_model.OPTIMAL, cp_model.FEASIBLE), status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
