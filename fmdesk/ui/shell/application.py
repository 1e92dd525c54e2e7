"""Starting and ending the program. The window shows first; the project and the panes then load side by side."""

import sys
import time
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from fmdesk import __version__
from fmdesk.errors import Cancelled, Refused
from fmdesk.ui.shell.desktop import DesktopApplication
from fmdesk.ui.shell.window import MainWindow

if TYPE_CHECKING:
    from fmdesk.document import Document

_EXPOSURE_SECONDS = 0.25  # A window that starts minimised is never exposed.


def prepare(application: QApplication) -> None:
    application.setApplicationName("fmdesk")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("fmdesk")
    application.setStyle("Fusion")
    if sys.platform == "win32":  # Where the system's own font is missing, Qt would take any, even one with serifs.
        font = application.font()
        font.setFamilies([*font.families(), "Segoe UI", "Arial", "Liberation Sans"])
        application.setFont(font)


def catch_errors(window: MainWindow) -> None:
    """An unexpected error is logged and shown, and the program carries on."""
    shown: set[str] = set()

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, Refused):
            window.workbench.toast.say(str(error), True)
        elif isinstance(error, KeyboardInterrupt):
            window.close()
        elif not isinstance(error, Cancelled) and repr(error) not in shown:
            shown.add(repr(error))  # An error in painting would otherwise come back with its own message box.
            from fmdesk.log import log_error

            window.workbench.safekeeper.report(error, log_error(error))

    sys.excepthook = hook


def _show_now(window: MainWindow) -> None:
    """The event loop does not run yet. Clicks and keys wait until it does, when the menus are filled."""
    window.show()
    deadline = time.monotonic() + _EXPOSURE_SECONDS
    while True:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        if window.windowHandle().isExposed() or time.monotonic() > deadline:
            return
        time.sleep(0.005)


def _read_project(path: Path) -> "Document":
    from fmdesk.document import Document

    return Document(path)


def _load(window: MainWindow, project: Path | None) -> None:
    from fmdesk.ui.widgets.worker import Worker

    reader = Worker(lambda: _read_project(project)) if project else None
    from fmdesk.ui.commands.command import guarded
    from fmdesk.ui.shell.opening import open_path

    workspace = window.load_workbench().workspace
    catch_errors(window)
    if project and reader:
        guarded(workspace, lambda: open_path(workspace, project, lambda _: reader.outcome.result()))
    window.show_workbench()


def run(project: Path | None) -> int:
    application = DesktopApplication(["fmdesk"])
    prepare(application)
    window = MainWindow(f"Opening {project.name}…") if project else MainWindow()
    _show_now(window)
    _load(window, project)
    application.hand_files_to(window.workbench.open_file)

    from fmdesk.ui.shell.collector import destroy_window

    # It may have been closed while it was loading.
    status = application.exec() if window.isVisible() else int(not window.workbench.finish())
    # In this order, and before Python's own shutdown gets to them in any order.
    sys.excepthook = sys.__excepthook__
    destroy_window(window)
    application.shutdown()
    return status
