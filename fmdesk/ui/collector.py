"""Python's collector, run by the window and not when Python chooses.

Left alone, it could destroy a widget from a worker's thread, and would stop a large project for seconds at a time.
"""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_MILLISECONDS, _FEW, _MANY = 100, 5_000, 300_000


def _hand_back() -> None:
    gc.unfreeze()
    gc.enable()


class Collector(QObject):
    _aged = 0  # How many objects have outlived a quick collection since the last full one.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self.destroyed.connect(lambda: _hand_back())
        timer = QTimer(self, interval=_MILLISECONDS)
        timer.timeout.connect(self._tick)
        timer.start()

    def _tick(self) -> None:
        if (young := gc.get_count()[0]) > _FEW:
            Collector._aged += young - gc.collect(1)
        if QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive:
            Collector.tidy()

    @staticmethod
    def tidy() -> None:
        """For a moment when a pause is not felt."""
        if Collector._aged > _MANY:
            gc.collect()
            Collector._aged = 0

    @staticmethod
    def follow_opening() -> None:
        """Records hold no cycles, so those of a project just opened need never be walked."""
        if gc.get_freeze_count():  # What the last project left.
            gc.unfreeze()
            gc.collect()
        gc.freeze()
