"""Shows that the window is busy, during work in which it handles no events."""

import math
import operator
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QPoint, QRect, Qt, QThread, QTimer
from PySide6.QtGui import QBackingStore, QPainter, QRegion, QWindow
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import delete

from fmdesk.ui.widgets.worker import Worker

T = TypeVar("T")
DELAY_SECONDS, _FRAME_SECONDS, _POLL_SECONDS = 0.08, 0.04, 0.01
MANY_RECORDS = 1000  # A change of more records than this shows the sign at once.
_FEW_RECORDS = 20
_WIDTH, _HEIGHT, _RUNNER = 220, 56, 50


class BusySign(QWindow):
    """The "Working…" box with its moving bar.

    It is no widget, since painting one also paints the others that are due, and they read the project.
    """

    def __init__(self, host: QWidget) -> None:
        super().__init__(host.screen())
        self.setFlags(Qt.WindowType.ToolTip | Qt.WindowType.WindowTransparentForInput)  # It must not take the focus.
        self.setTransientParent(host.windowHandle())
        corner = host.mapToGlobal(host.rect().center()) - QPoint(_WIDTH // 2, _HEIGHT // 2)
        self.setGeometry(corner.x(), corner.y(), _WIDTH, _HEIGHT)
        self._palette, self._font = host.palette(), host.font()
        self.setVisible(True)
        self._store = QBackingStore(self)
        self._store.resize(self.size())

    def draw(self) -> None:
        palette, box, track = self._palette, QRect(0, 0, _WIDTH, _HEIGHT), QRect(16, 38, _WIDTH - 32, 4)
        self._store.beginPaint(QRegion(box))
        with QPainter(self._store.paintDevice()) as painter:
            painter.fillRect(box, palette.text())
            painter.setFont(self._font)
            painter.setPen(palette.base().color())
            painter.drawText(QRect(0, 6, _WIDTH, 28), Qt.AlignmentFlag.AlignCenter, "Working…")
            painter.fillRect(track, palette.placeholderText())
            ahead = round(time.monotonic() * 150) % (track.width() + _RUNNER) - _RUNNER
            painter.fillRect(track.intersected(QRect(track.left() + ahead, 38, _RUNNER, 4)), palette.base())
        self._store.endPaint()
        self._store.flush(QRegion(box))

    def remove(self) -> None:
        del self._store  # It must not outlive its window.
        delete(self)


class Busy(QObject):
    """Shows a sign during long work. It handles no events meanwhile, so nothing sees the project half changed."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._level: int | None = None  # This is the depth of the event loop that the work was started from.
        self._due = 0.0
        self.sign: BusySign | None = None
        # It fires only if the work runs an event loop, as a dialog does. The window responds then, and needs no sign.
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._hide_sign)

    @staticmethod
    def of(widget: QWidget) -> "Busy":
        """Return the one for the main window that the widget belongs to."""
        while parent := widget.parentWidget():
            widget = parent
        return widget.findChild(Busy, options=Qt.FindChildOption.FindDirectChildrenOnly) or Busy(widget)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Mark a stretch of work during which the sign may be shown."""
        outer, self._level = self._level, QThread.currentThread().loopLevel()
        if outer == self._level:
            yield
            return
        self._hide_sign()
        self._timer.start()
        try:
            yield
        finally:
            self._level = outer
            self._hide_sign()
            if outer is None:
                self._timer.stop()

    def watch(self, outcome: Future[Any], seconds: float = math.inf) -> None:
        """Keep the sign moving until another thread's work is over, or the time is up."""
        deadline = time.monotonic() + seconds
        with self.working():
            while not wait([outcome], _POLL_SECONDS).done and time.monotonic() < deadline:
                self.show_if_due()

    def wait_for(self, work: Callable[[], T]) -> T:
        """Return the result of work that may be long, and keep the sign moving meanwhile.

        The work runs on another thread. It may use the live project, since this thread does nothing but paint the
        sign until it is over. It must touch no widget and emit no signal.
        """
        if not QThread.isMainThread():
            return work()
        self.show_if_due()
        worker = Worker(work)
        try:
            self.watch(worker.outcome)
        finally:
            worker.thread.join()
        return worker.outcome.result()

    def runner_for(self, rows: int) -> Callable[[Callable[[], T]], T]:
        """Return how to save a change of so many rows. For a drop, another thread would only cost time."""
        self.expect(rows)
        return self.wait_for if rows > _FEW_RECORDS else operator.call

    def expect(self, records: int) -> None:
        """Show the sign at once if the next step handles many records."""
        if records > MANY_RECORDS:
            self._due = 0
        self.show_if_due()

    def show_if_due(self) -> None:
        """Show or repaint the sign if the work has run for long enough. Call it between steps of the work."""
        if time.perf_counter() < self._due or not QThread.isMainThread():
            return
        host = QApplication.activeModalWidget() or self._window
        if QThread.currentThread().loopLevel() != self._level or not host.isVisible() or host.isMinimized():
            return
        self._due = time.perf_counter() + _FRAME_SECONDS
        if self.sign is None:
            self.sign = BusySign(host)
        self.sign.draw()

    def _hide_sign(self) -> None:
        self._due = time.perf_counter() + DELAY_SECONDS
        if self.sign:
            self.sign.remove()
        self.sign = None
