"""The main window's frame, which shows at once while the rest of the program loads.

So it imports little, and uses nothing from the `Qt` namespace, whose enumerations PySide takes 25 ms to build.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QMainWindow, QProgressBar, QWidget

from fmdesk.ui import settings
from fmdesk.ui.widgets.containment import contained

if TYPE_CHECKING:
    from fmdesk.ui.shell.workbench import Workbench

MENU_TITLES = ("&File", "&Edit", "&View", "&Plan", "&Schedule", "F&urniture", "Sp&ace planning", "&Reports", "&Help")


class ProgressLine(QWidget):
    """All that the window shows until its panes are loaded."""

    def __init__(self, text: str) -> None:
        super().__init__()
        # Escaped and marked as rich text, so that a file's name shows as it is.
        label = QLabel(f"<p align='center'>{text.replace('&', '&amp;').replace('<', '&lt;')}</p>")
        bar = QProgressBar(maximum=0, textVisible=False)
        bar.setFixedHeight(6)
        layout = QGridLayout(self)
        layout.addWidget(label, 1, 1)
        layout.addWidget(bar, 2, 1)
        for around in (0, 3):
            layout.setRowStretch(around, 1)
        for column in range(3):
            layout.setColumnStretch(column, 1)


class MainWindow(QMainWindow):
    """It has only its menus' titles and a progress line until `load_workbench` is called."""

    workbench: "Workbench"

    def __init__(self, progress_text: str = "Starting…") -> None:
        super().__init__()
        self._is_loaded = False
        self._menus = {title: self.menuBar().addMenu(title) for title in MENU_TITLES}
        self.setCentralWidget(ProgressLine(progress_text))
        self.setWindowTitle("fmdesk")
        if not self.restoreGeometry(QByteArray.fromHex(settings.recall("geometry", "").encode())):
            room = self.screen().availableSize() - QSize(16, 48)  # The frame takes some.
            self.resize(room.boundedTo(QSize(1500, 900)))

    def load_workbench(self) -> "Workbench":
        """Fills the menus and builds the panes. The progress line stays until `show_workbench`."""
        from fmdesk.ui.shell.workbench import Workbench

        self.workbench, self._is_loaded = Workbench(self, self._menus), True
        return self.workbench

    def show_workbench(self) -> None:
        self.setCentralWidget(self.workbench.stack)
        self.setAcceptDrops(True)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            self.workbench.open_dropped_file(paths[0])

    @contained
    def closeEvent(self, event: QCloseEvent) -> None:
        if focused := self.focusWidget():
            focused.clearFocus()  # Commits a cell that is still being edited.
        if self._is_loaded and not self.workbench.finish():
            event.ignore()
        else:
            settings.remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())


def loaded_window() -> MainWindow:
    """A window with its panes, for callers that need not show it early."""
    window = MainWindow()
    window.load_workbench()
    window.show_workbench()
    return window
