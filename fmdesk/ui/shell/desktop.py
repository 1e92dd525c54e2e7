"""Files that the desktop hands to the running program."""

from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

_RETRY_MILLISECONDS = 200


class DesktopApplication(QApplication):
    """macOS names a double-clicked file in an event, not on the command line.

    This is a subclass because an event filter on the application would pass every widget's events through Python.
    """

    file_handed_over = Signal(object)  # A Path.

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._hand_over(Path(event.file()))
            return True
        return super().event(event)

    def _hand_over(self, path: Path) -> None:
        if self.activeModalWidget():  # The project must not change under an open dialog.
            QTimer.singleShot(_RETRY_MILLISECONDS, self, lambda: self._hand_over(path))
        else:
            self.file_handed_over.emit(path)
