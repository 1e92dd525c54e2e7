"""Shows that the window is busy, during work that needs the live project and so cannot be a job."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QRect, Qt, QThread, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from fmdesk.ui.widgets.containment import contained

DELAY_SECONDS, _FRAME_SECONDS = 0.11, 0.06
MANY_RECORDS = 1000  # A change of more records than this shows the sign at once.


class BusySign(QWidget):
    """The "Working…" box with its moving bar."""

    def __init__(self, host: QWidget) -> None:
        super().__init__(host)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setGeometry((host.width() - 220) // 2, (host.height() - 56) // 2, 220, 56)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        palette, track = self.palette(), QRect(16, 38, self.width() - 32, 4)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.text())
            painter.setPen(palette.base().color())
            painter.drawText(QRect(0, 6, self.width(), 28), Qt.AlignmentFlag.AlignCenter, "Working…")
            painter.fillRect(track, palette.placeholderText())
            ahead = round(time.monotonic() * 150) % (track.width() + 50) - 50
            painter.fillRect(track.intersected(QRect(track.left() + ahead, 38, 50, 4)), palette.base())


class Busy(QObject):
    """Shows a sign during long work. It handles no events meanwhile, so nothing sees the project half changed."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._level: int | None = None  # This is the depth of the event loop that the work was started from.
        self._due = 0.0
        self._sign: BusySign | None = None
        self._frozen: list[QWidget] = []
        # It fires only if the work runs an event loop, as a dialog does. The window responds then, and needs no sign.
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._hide_sign)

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

    def expect(self, records: int) -> None:
        """Show the sign at once if the next step handles many records."""
        if records > MANY_RECORDS:
            self._due = 0
        self.show_if_due()

    def show_if_due(self) -> None:
        """Show or repaint the sign if the work has run for long enough. Call it between steps of the work."""
        if time.perf_counter() < self._due or QThread.currentThread().loopLevel() != self._level:
            return
        self._due = time.perf_counter() + _FRAME_SECONDS
        if self._sign is None or not isValid(self._sign):
            host = QApplication.activeModalWidget() or self._window
            children = host.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
            self._frozen = [each for each in children if each.updatesEnabled() and not each.isWindow()]
            for each in self._frozen:
                each.setUpdatesEnabled(False)
            self._sign = BusySign(host)
            self._sign.show()
        self._sign.repaint()

    def _hide_sign(self) -> None:
        self._due = time.perf_counter() + DELAY_SECONDS
        if self._sign and isValid(self._sign):  # It goes with the dialog that it was shown on.
            self._sign.hide()
            self._sign.deleteLater()
        for each in filter(isValid, self._frozen):
            each.setUpdatesEnabled(True)
        self._sign, self._frozen = None, []
