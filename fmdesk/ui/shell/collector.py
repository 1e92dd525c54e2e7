"""Runs Python's garbage collector from the window's thread, at times of the window's choosing.

Left alone, it could destroy a widget from a worker's thread, and would stop a large project for seconds at a time.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_TICK_MILLISECONDS, _QUICK_THRESHOLD, _FULL_THRESHOLD = 100, 5_000, 300_000


def destroy_window(window: QObject) -> None:
    """Destroy the main window, and only then let Python collect by itself again.

    Qt holds a lock while it disconnects a dying widget. A collection that destroyed another then could wait for ever.
    """
    shiboken6.delete(window)
    gc.unfreeze()
    gc.enable()


class Collector(QObject):
    """Collects young objects on a timer, and all objects only when the user will not notice."""

    _survivors = 0  # How many objects have outlived a quick collection since the last full one.
    _is_paused = False

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=_TICK_MILLISECONDS)
        timer.timeout.connect(self._tick)
        timer.start()

    def _tick(self) -> None:
        if Collector._is_paused:
            return
        if (young := gc.get_count()[0]) > _QUICK_THRESHOLD:
            Collector._survivors += young - gc.collect(1)
        if QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive:
            Collector.collect_if_due()

    @staticmethod
    def collect_if_due() -> None:
        """Run a full collection if one is due. Call it only when the user would not notice a pause."""
        if Collector._survivors > _FULL_THRESHOLD and not Collector._is_paused:
            gc.collect()
            Collector._survivors = 0

    @staticmethod
    @contextmanager
    def paused() -> Iterator[None]:
        """Suspend collection while a project loads, which makes a great many objects and no garbage."""
        Collector._is_paused = True
        try:
            yield
        finally:
            Collector._is_paused = False

    @staticmethod
    def freeze_loaded_objects() -> None:
        """Exempt everything now in memory from collection. A project's records hold no cycles, so none is lost."""
        if gc.get_freeze_count():  # The previous project's objects are still frozen.
            gc.unfreeze()
            gc.collect()
        gc.freeze()
        Collector._survivors = 0
