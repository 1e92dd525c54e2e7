"""Files that the desktop hands to the running program."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from fmdesk.ui.widgets.containment import contained

_RETRY_MILLISECONDS = 200


class DesktopApplication(QApplication):
    """macOS names a double-clicked file in an event, not on the command line.

    This is a subclass because an event filter on the application would pass every widget's events through Python.
    """

    def __init__(self, arguments: list[str]) -> None:
        super().__init__(arguments)
        self._open_file: Callable[[Path], object] | None = None

    def hand_files_to(self, open_file: Callable[[Path], object]) -> None:
        """Set the function that opens files. Files that arrive while the program is loading wait for it."""
        self._open_file = open_file

    @contained
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._hand_over(Path(event.file()))
            return True
        return super().event(event)

    def _hand_over(self, path: Path) -> None:
        if self._open_file is None or self.activeModalWidget():  # The project must not change under an open dialog.
            QTimer.singleShot(_RETRY_MILLISECONDS, self, lambda: self._hand_over(path))
        else:
            self._open_file(path)
