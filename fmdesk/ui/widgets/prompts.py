"""Messages, questions and file choosers. All text is plain."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSize, QStandardPaths, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QWidget

from fmdesk.errors import Cancelled
from fmdesk.system.paths import reachable, suggested_name
from fmdesk.ui import settings
from fmdesk.ui.widgets.formatting import literal

D = TypeVar("D", bound=QDialog)
_MOST_LINES = 12


@contextmanager
def accepted(dialog: D) -> Iterator[D]:
    """Run a dialog and yield it if the user accepts it, or else raise Cancelled."""
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):  # A laptop at 200% has less room than some ask for.
        dialog.resize(dialog.size().boundedTo(dialog.screen().availableSize() - QSize(16, 48)))
    try:
        if not dialog.exec():
            raise Cancelled
        yield dialog
    finally:
        dialog.deleteLater()


def buttons(dialog: QDialog, accept_text: str, decline_text: str = "") -> QDialogButtonBox:
    """Return OK and Cancel buttons with the given captions, connected to the dialog."""
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    box.button(QDialogButtonBox.StandardButton.Ok).setText(accept_text)
    box.button(QDialogButtonBox.StandardButton.Cancel).setText(decline_text or "Cancel")
    for button in box.buttons():
        button.setIcon(QIcon())  # The buttons got icons before the window's style sheet could forbid them.
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box


def close_button(dialog: QDialog) -> QDialogButtonBox:
    """Return the one button of a dialog that has nothing to accept."""
    box = QDialogButtonBox()
    box.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
    box.rejected.connect(dialog.reject)
    return box


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str, details: Sequence[str]) -> QMessageBox:
    box = QMessageBox(icon, "fmdesk", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join([text, *details[:_MOST_LINES]]))
    if len(details) > _MOST_LINES:
        box.setDetailedText("\n".join(details))
    return box


def tell(parent: QWidget, text: str, details: Sequence[str] = (), *, warning: bool = False) -> None:
    """Show a message, and wait until it is closed."""
    box = _box(parent, QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information, text, details)
    box.exec()
    box.deleteLater()


def choose(
    parent: QWidget,
    text: str,
    answers: Sequence[str],
    details: Sequence[str] = (),
    *,
    decline: str = "",
    default: bool = True,
) -> int:
    """Ask a question and return the index of the answer, or raise Cancelled. Without `default`, Enter declines."""
    box = _box(parent, QMessageBox.Icon.Question, text, details)
    offered = [box.addButton(literal(answer), QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(declining := box.addButton(decline or "Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(offered[0] if default else declining)
    for button in box.buttons():  # The box is as narrow as its text allows, and would squeeze long answers.
        button.ensurePolished()
        button.setMinimumWidth(button.sizeHint().width())
    box.exec()
    box.deleteLater()
    if box.clickedButton() not in offered:
        raise Cancelled
    return next(number for number, button in enumerate(offered) if button is box.clickedButton())


def _chooser(parent: QWidget, title: str, kinds: Sequence[str]) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    first_folder = documents if Path(documents).is_dir() else str(Path.home())
    dialog = QFileDialog(parent, title, settings.recall("folder", first_folder))
    dialog.setNameFilters(kinds)
    return dialog


def _all_chosen(dialog: QFileDialog) -> list[Path]:
    with accepted(dialog):
        paths = list(map(Path, dialog.selectedFiles()))
    is_folder = dialog.fileMode() is QFileDialog.FileMode.Directory
    settings.remember("folder", str(paths[0] if is_folder else paths[0].parent))
    return list(map(reachable, paths))


def _chosen(dialog: QFileDialog) -> Path:
    return _all_chosen(dialog)[0]


def file_to_open(parent: QWidget, title: str, *kinds: str) -> Path:
    dialog = _chooser(parent, title, [*kinds, "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def files_to_open(parent: QWidget, title: str, *kinds: str) -> list[Path]:
    dialog = _chooser(parent, title, [*kinds, "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return _all_chosen(dialog)


def folder_to_use(parent: QWidget, title: str) -> Path:
    dialog = _chooser(parent, title, [])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, name: str, *kinds: str, replace: bool = True) -> Path:
    """Ask where to save a file. Each kind is like "PDF (*.pdf)", and supplies the name's ending."""
    dialog = _chooser(parent, title, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replace)

    def follow(kind: str) -> None:
        dialog.setDefaultSuffix(kind.rpartition("*.")[2].rstrip(")"))

    follow(kinds[0])
    dialog.filterSelected.connect(follow)
    dialog.selectFile(suggested_name(name))
    return _chosen(dialog)
