"""F1 in dialogs, where the menus' shortcuts do not reach."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from fmdesk.ui.workspace import Workspace


class _HelpKey(QShortcut):
    def __init__(self, workspace: Workspace, dialog: QDialog) -> None:
        super().__init__(QKeySequence("F1"), dialog)
        self._workspace, self._dialog = workspace, dialog
        self.activated.connect(self._show_help)

    def _show_help(self) -> None:
        from fmdesk.ui.help.topics import dialog_topic
        from fmdesk.ui.help.window import show_manual

        show_manual(self._workspace, dialog_topic(self._workspace, self._dialog))


class DialogHelp(QObject):
    """Gives each dialog the key as soon as it gets the focus, so that no dialog has to ask for it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, application = workspace, QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._equip)

    def _equip(self, _: QWidget | None, focused: QWidget | None) -> None:
        dialog = focused.window() if focused else None
        if not isinstance(dialog, QDialog) or dialog.windowType() == Qt.WindowType.Popup:
            return
        if not dialog.findChild(_HelpKey, options=Qt.FindChildOption.FindDirectChildrenOnly):
            _HelpKey(self._workspace, dialog)
