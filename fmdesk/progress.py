"""How long jobs report back."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Called with the fraction done and what is happening. It raises Cancelled to stop the job.
Progress = Callable[[float, str], None]


class Stopped(Exception):
    """Raised by a Progress to ask a solver for the best that it has found so far."""


def no_progress(fraction: float, doing: str) -> None:
    """For callers that show no progress."""


# The window sets this while it works on its own thread, to show that it is busy once that takes long.
listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


def pulse() -> None:
    """A sign of life from a loop that is usually too short to be a job, and sometimes is not."""
    if heard := listener.get():
        heard()


def pulsing(things: Iterable[T]) -> Iterable[T]:
    """The same things, with a pulse before each. It costs nothing while nobody listens."""
    return things if listener.get() is None else _with_pulses(things)


def _with_pulses(things: Iterable[T]) -> Iterator[T]:
    for each in things:
        pulse()
        yield each
