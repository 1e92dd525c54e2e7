"""What fills the main window: the menus' entries, the welcome screen or the project, and messages."""

from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget

from fmdesk.document import SUFFIX
from fmdesk.drawing.theme import Theme
from fmdesk.system.paths import reachable
from fmdesk.ui.commands import file
from fmdesk.ui.commands.command import fill_menu, guarded
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.shell.collector import Collector
from fmdesk.ui.shell.dialog_help import DialogHelp
from fmdesk.ui.shell.logo import logo
from fmdesk.ui.shell.opening import open_path, save_or_discard
from fmdesk.ui.shell.project_view import ProjectView
from fmdesk.ui.shell.toast import Toast
from fmdesk.ui.shell.welcome import Welcome
from fmdesk.ui.widgets import style
from fmdesk.ui.widgets.dragging import after_drop
from fmdesk.ui.widgets.pane import plain_label, shrinkable
from fmdesk.ui.workspace import Aspect, Update, Workspace

if TYPE_CHECKING:
    from fmdesk.ui.shell.safekeeping import Safekeeper


class Workbench(QObject):
    def __init__(self, window: QMainWindow, menus: Mapping[str, QMenu]) -> None:
        super().__init__(window)
        Collector(self)
        self._window = window
        self.workspace = workspace = Workspace(window)
        self._theme: Theme | None = None
        self._dress()
        QApplication.setWindowIcon(logo())
        for title, entries in MENUS.items():
            fill_menu(workspace, menus[title], entries)
        DialogHelp(workspace)
        self.welcome, self.project_view, self.stack = Welcome(workspace), ProjectView(workspace), QStackedWidget()
        self.stack.addWidget(self.welcome)
        self.stack.addWidget(self.project_view)
        self.status = plain_label(look="muted")  # The sum of a table's selection.
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        window.statusBar().addPermanentWidget(shrinkable(self.status), 1)
        window.statusBar().setSizeGripEnabled(False)
        self.toast = Toast(window.statusBar())
        workspace.said.connect(self.toast.say)
        workspace.updated.connect(self._follow)

    def _dress(self) -> None:
        if self._theme is not self.workspace.theme:
            self._theme = self.workspace.theme
            style.apply_theme(self._window, self._theme)

    def _follow(self, update: Update) -> None:
        if update.has(Aspect.RECORDS) and self.toast.property("refusal"):
            self.toast.dismiss()
        if update.has(Aspect.LOOK):
            self._dress()
        if update.has(Aspect.OPENED):
            document = self.workspace.document
            self.toast.dismiss()
            self.stack.setCurrentWidget(self.project_view if document else self.welcome)
            self._window.setWindowTitle(
                f"{document.path.stem}{' (read-only)' if document.why_read_only else ''} – fmdesk"
                if document
                else "fmdesk"
            )
            if document:
                Collector.freeze_loaded_objects()
            QTimer.singleShot(1000, self, lambda: self.safekeeper.take_over())

    @cached_property
    def safekeeper(self) -> "Safekeeper":
        from fmdesk.ui.shell.safekeeping import Safekeeper

        return Safekeeper(self.workspace)

    def open_file(self, path: Path) -> None:
        """A project is opened, and anything else imported."""
        action = open_path if path.suffix.lower() == SUFFIX else file.import_or_start
        guarded(self.workspace, lambda: action(self.workspace, reachable(path)))

    def open_dropped_file(self, path: Path) -> None:
        after_drop(self._window, partial(self.open_file, path))

    def finish(self) -> bool:
        """Before the window closes. Returns False if the user keeps it open, for a project that is only in memory."""
        guarded(self.workspace, lambda: save_or_discard(self.workspace))
        if self.workspace.document and self.workspace.document.why_unsafe():
            return False
        self.safekeeper.finish()
        self.workspace.open(None)
        return True
