"""The About box, and the licence notices behind it."""

import platform
from collections.abc import Callable

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QDesktopServices, QFontDatabase
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QPushButton

from fmdesk import __version__
from fmdesk.files import data_folder, notices_file, write_refusal
from fmdesk.ui.help.window import show_manual
from fmdesk.ui.shell.logo import logo_label
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_LICENCES = "docs/reference/installing.md#licences"


def _close_button(dialog: QDialog) -> QDialogButtonBox:
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, dialog)
    box.rejected.connect(dialog.reject)
    box.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
    return box


def _run(dialog: QDialog) -> None:
    dialog.exec()
    dialog.deleteLater()


def _show_notices(workspace: Workspace) -> None:
    """Show a bundle's licence notices. Other installations have none, and show the manual's section instead."""
    if not (notices := notices_file()).exists():
        show_manual(workspace, _LICENCES)
        return
    dialog, title = QDialog(workspace.window), "Third-party licences"
    dialog.setWindowTitle(title)
    text = named(QPlainTextEdit(notices.read_text(encoding="utf-8"), readOnly=True), title)
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    dialog.setLayout(column(text, _close_button(dialog), grow=text, margin=12, gap=10))
    dialog.resize(940, 600)
    _run(dialog)


def _show_log_folder(workspace: Workspace) -> None:
    try:
        data_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_refusal(data_folder(), error) from error
    QDesktopServices.openUrl(QUrl.fromLocalFile(data_folder()))


def show_about(workspace: Workspace) -> None:
    dialog = QDialog(workspace.window)
    dialog.setWindowTitle("About fmdesk")
    chosen: list[Callable[[Workspace], None]] = []

    def button(text: str, action: Callable[[Workspace], None]) -> QPushButton:
        made = QPushButton(text, autoDefault=False)
        made.clicked.connect(lambda: chosen.append(action))
        made.clicked.connect(dialog.accept)
        return made

    facts = (
        f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()} {platform.machine()}",
        "It uses Qt, PySide6, IfcOpenShell and GEOS under the GNU LGPL, and other open-source libraries.",
        f"The log, settings and backups are in {data_folder()}",
    )
    details = plain_label("\n\n".join(facts), "muted", wrap=True)
    details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    details.setMinimumWidth(400)
    purpose = plain_label("Plans office moves and space, offline in one file.")
    words = column(plain_label(f"fmdesk {__version__}", "title"), purpose, details, gap=10)
    buttons = row(
        button("Third-party &licences", _show_notices),
        button("Open the log's &folder", _show_log_folder),
        None,
        _close_button(dialog),
    )
    dialog.setLayout(column(row(column(logo_label(72), None), words, grow=words, gap=18), buttons, margin=18, gap=20))
    _run(dialog)
    for action in chosen:
        action(workspace)
