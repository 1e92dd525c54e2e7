"""The main window: menus, the welcome screen or the project, and messages."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from fmdesk.document import SUFFIX
from fmdesk.drawing.theme import Theme
from fmdesk.system.paths import reachable
from fmdesk.ui import settings
from fmdesk.ui.commands import file
from fmdesk.ui.commands.command import fill_menu, guarded
from fmdesk.ui.commands.menus import MENUS, RECENT
from fmdesk.ui.shell.collector import Collector
from fmdesk.ui.shell.project_view import ProjectView
from fmdesk.ui.shell.toast import Toast
from fmdesk.ui.shell.welcome import Welcome
from fmdesk.ui.widgets import style
from fmdesk.ui.widgets.dragging import after_drop
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.workspace import Aspect, Update, Workspace

if TYPE_CHECKING:
    from fmdesk.ui.shell.safekeeping import Safekeeper


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        Collector(self)
        self.workspace = workspace = Workspace(self)
        self._theme: Theme | None = None
        self._dress()
        for title, entries in MENUS.items():
            fill_menu(workspace, self.menuBar().addMenu(title), entries)
        self._recent = next(menu for menu in self.findChildren(QMenu) if menu.title() == RECENT)
        self._recent.aboutToShow.connect(self._list_recent)
        self.welcome, self.project_view, self._stack = Welcome(workspace), ProjectView(workspace), QStackedWidget()
        self._stack.addWidget(self.welcome)
        self._stack.addWidget(self.project_view)
        self.setCentralWidget(self._stack)
        self.toast = Toast(self, self.project_view.inspector)
        workspace.said.connect(self.toast.say)
        workspace.updated.connect(self._follow)
        self.setAcceptDrops(True)
        self.setWindowTitle("fmdesk")
        if not self.restoreGeometry(QByteArray.fromHex(settings.recall("geometry", "").encode())):
            room = self.screen().availableSize() - QSize(16, 48)  # The frame takes some.
            self.resize(room.boundedTo(QSize(1500, 900)))

    def _dress(self) -> None:
        if self._theme is not self.workspace.theme:
            self._theme = self.workspace.theme
            style.apply_palette(self._theme)
            self.setStyleSheet(style.style_sheet(self._theme))

    def _follow(self, update: Update) -> None:
        if update.has(Aspect.RECORDS) and self.toast.property("refusal"):
            self.toast.hide()
        if update.has(Aspect.LOOK):
            self._dress()
        if update.has(Aspect.OPENED):
            document = self.workspace.document
            self.toast.hide()
            self._stack.setCurrentWidget(self.project_view if document else self.welcome)
            self.setWindowTitle(
                f"{document.path.stem}{' (read-only)' if document.why_read_only else ''} – fmdesk"
                if document
                else "fmdesk"
            )
            if document:
                Collector.follow_opening()
            QTimer.singleShot(1000, self, lambda: self.safekeeper.take_over())

    @cached_property
    def safekeeper(self) -> "Safekeeper":
        from fmdesk.ui.shell.safekeeping import Safekeeper

        return Safekeeper(self.workspace)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in settings.recent_projects():
            self._recent.addAction(literal(str(path))).triggered.connect(partial(self.open_file, path))

    def open_file(self, path: Path, *_: object) -> None:
        """A project is opened, and anything else imported."""
        action = file.open_path if path.suffix.lower() == SUFFIX else file.import_or_start
        guarded(self.workspace, lambda: action(self.workspace, reachable(path)))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            after_drop(self, partial(self.open_file, paths[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        if focused := self.focusWidget():
            focused.clearFocus()  # Commits a cell that is still being edited.
        guarded(self.workspace, lambda: file.secure(self.workspace))
        if self.workspace.document and self.workspace.document.why_unsafe():
            event.ignore()
            return
        settings.remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        self.safekeeper.finish()
        self.workspace.open(None)
