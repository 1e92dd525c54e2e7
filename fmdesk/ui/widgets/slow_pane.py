"""The base of pages whose content takes a moment to work out."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fmdesk.ui.widgets.pane import Pane
from fmdesk.ui.workspace import Aspect, Update, Workspace

_RETRY_MILLISECONDS = 200


class SlowPane(Pane):
    """A pane that is worked out once changes have paused, so that no edit waits for it.

    Its progress dialog takes the keyboard, so the work never starts behind another tab, a dialog or an open menu.
    """

    follows = Aspect.RECORDS | Aspect.TIME | Aspect.LOOK

    def __init__(self, workspace: Workspace, pause_milliseconds: int) -> None:
        super().__init__(workspace)
        self._pause, self._is_working = pause_milliseconds, False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._work_when_free)

    def refresh(self, update: Update) -> None:
        if update.has(self.follows):
            self.work_out_soon()

    def work_out_soon(self) -> None:
        self._timer.start(self._pause)

    def _work_when_free(self) -> None:
        if not self.isVisible():
            self._missed |= Update(self.follows)
        elif self._is_working or QApplication.activeModalWidget() or QApplication.activePopupWidget():
            self._timer.start(_RETRY_MILLISECONDS)
        else:
            self._is_working = True
            try:
                with self.workspace.working():
                    self.work_out()
            finally:
                self._is_working = False

    def work_out(self) -> None:
        """Work out the content and show it."""
        raise NotImplementedError
