"""Work on another thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

T = TypeVar("T")


class Worker(Generic[T]):
    """A thread, and what comes of its work."""

    def __init__(self, work: Callable[[], T]) -> None:
        self.outcome = Future[T]()

        self.thread = threading.Thread(target=self._perform, args=(work,), daemon=True)
        self.thread.start()

    def _perform(self, work: Callable[[], T]) -> None:
        try:
            self.outcome.set_result(work())
        except BaseException as error:
            self.outcome.set_exception(error)
