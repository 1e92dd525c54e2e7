"""How long jobs report back."""

from collections.abc import Callable

# Called with the fraction done and what is happening. It raises Cancelled to stop the job.
Progress = Callable[[float, str], None]


class Stopped(Exception):
    """Raised by a Progress to ask a solver for the best that it has found so far."""


def no_progress(fraction: float, doing: str) -> None:
    """For callers that show no progress."""
