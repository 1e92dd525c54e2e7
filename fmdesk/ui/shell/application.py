"""Starting and ending the program."""

import sys
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

import shiboken6
from PySide6.QtWidgets import QApplication

from fmdesk import __version__
from fmdesk.document import Document
from fmdesk.errors import Cancelled, Refused
from fmdesk.ui.commands import file
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.shell.desktop import DesktopApplication
from fmdesk.ui.shell.logo import logo
from fmdesk.ui.shell.window import MainWindow


def prepare(application: QApplication) -> None:
    from fmdesk.ui.shell.containment import contain_errors

    application.setApplicationName("fmdesk")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("fmdesk")
    application.setWindowIcon(logo())
    application.setStyle("Fusion")
    contain_errors()


def catch_errors(window: MainWindow) -> None:
    """An unexpected error is logged and shown, and the program carries on."""
    shown: set[str] = set()

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, Refused):
            window.toast.say(str(error), True)
        elif isinstance(error, KeyboardInterrupt):
            window.close()
        elif not isinstance(error, Cancelled) and repr(error) not in shown:
            shown.add(repr(error))  # An error in painting would otherwise come back with its own message box.
            from fmdesk.log import log_error

            window.safekeeper.report(error, log_error(error))

    sys.excepthook = hook


def run(project: Path | None, load: Callable[[Path], Document] = Document) -> int:
    application = DesktopApplication(["fmdesk"])
    prepare(application)
    window = MainWindow()
    catch_errors(window)
    application.file_handed_over.connect(window.open_file)
    if project:
        guarded(window.workspace, lambda: file.open_path(window.workspace, project, load))
    window.show()

    status = application.exec()
    # In this order, and before Python's own shutdown gets to them in any order.
    sys.excepthook = sys.__excepthook__
    shiboken6.delete(window)
    application.shutdown()
    return status
