"""How long jobs report back."""

from collections.abc import Callable

# Called with the fraction done and what is happening. It raises Cancelled to stop the job.
Progress = Callable[[float, str], None]


def no_progress(fraction: float, doing: str) -> None:
    """For callers that show no progress."""
