"""Python's collector, run by the window and not when Python chooses.

Left alone, it could destroy a widget from a worker's thread, and would stop a large project for seconds at a time.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_MILLISECONDS, _FEW, _MANY = 100, 5_000, 300_000


def _hand_back() -> None:
    gc.unfreeze()
    gc.enable()


class Collector(QObject):
    _aged = 0  # How many objects have outlived a quick collection since the last full one.
    _is_resting = False

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self.destroyed.connect(lambda: _hand_back())
        timer = QTimer(self, interval=_MILLISECONDS)
        timer.timeout.connect(self._tick)
        timer.start()

    def _tick(self) -> None:
        if Collector._is_resting:
            return
        if (young := gc.get_count()[0]) > _FEW:
            Collector._aged += young - gc.collect(1)
        if QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive:
            Collector.tidy()

    @staticmethod
    def tidy() -> None:
        """For a moment when a pause is not felt."""
        if Collector._aged > _MANY and not Collector._is_resting:
            gc.collect()
            Collector._aged = 0

    @staticmethod
    @contextmanager
    def resting() -> Iterator[None]:
        """For while a project loads, which makes a great many objects and no garbage."""
        Collector._is_resting = True
        try:
            yield
        finally:
            Collector._is_resting = False

    @staticmethod
    def follow_opening() -> None:
        """Records hold no cycles, so those of a project just opened need never be walked."""
        if gc.get_freeze_count():  # What the last project left.
            gc.unfreeze()
            gc.collect()
        gc.freeze()
        Collector._aged = 0
