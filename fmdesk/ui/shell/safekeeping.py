"""Looking after the open project's file: backups, checks, and noticing that it is gone or the cause of errors."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from fmdesk.errors import Cancelled, Refused
from fmdesk.progress import Progress
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.shell.opening import open_path
from fmdesk.ui.shell.recovery import offer_rescue
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.worker import Worker
from fmdesk.ui.workspace import Workspace

_WATCH_MILLISECONDS, _BACKUP_MILLISECONDS = 500, 5 * 60 * 1000


class Safekeeper(QObject):
    """Backs up and checks the open project's file in the background, and reports unexpected errors."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._worker: Worker[None] | None = None
        self._stopping = self._has_offered = self._is_reporting = False
        self._is_backup_wanted = self._is_check_wanted = False
        for interval, slot in ((_WATCH_MILLISECONDS, self._watch), (_BACKUP_MILLISECONDS, self._request_backup)):
            timer = QTimer(self, interval=interval)
            timer.timeout.connect(slot)
            timer.start()
        workspace.said.connect(self._on_message)

    def take_over(self) -> None:
        """Start looking after a project that has just been opened. Loading checks little, so a full check is due."""
        self._is_backup_wanted = self._is_check_wanted = True
        self._watch()

    def _request_backup(self) -> None:
        self._is_backup_wanted = True

    def _on_message(self, message: str, is_refusal: bool) -> None:
        if is_refusal:  # A user who tries to edit again is offered the rescue again.
            self._has_offered = False

    def _raise_if_stopping(self, fraction: float, doing: str) -> None:
        if self._stopping:
            raise Cancelled

    def _watch(self) -> None:
        if self._stopping or self._is_reporting or QApplication.activeModalWidget() or QApplication.activePopupWidget():
            return
        if self._worker and self._worker.outcome.done():
            self._collect(self._worker)
        if not (document := self._workspace.document):
            return
        with self._workspace.working():
            is_safe = not document.why_unsafe()
        if is_safe:
            self._has_offered = False
            if self._is_backup_wanted and not self._worker:
                must_check, now = self._is_check_wanted, self._workspace.clock()
                self._is_backup_wanted = self._is_check_wanted = False

                def work() -> None:
                    if not document.back_up_if_due(now, self._raise_if_stopping) and must_check:
                        document.check(self._raise_if_stopping)

                self._worker = Worker(work)
        elif not self._has_offered and QApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self._has_offered = True
            guarded(self._workspace, self._offer_rescue)

    def _offer_rescue(self) -> None:
        if restored := offer_rescue(self._workspace):
            self._workspace.open(None)
            open_path(self._workspace, restored)

    def _collect(self, worker: Worker[None]) -> None:
        self._worker = None
        worker.thread.join()
        try:
            worker.outcome.result()
        except Cancelled:
            pass
        except Refused as refusal:
            if (document := self._workspace.document) and not document.why_unsafe():
                self._workspace.said.emit(f"No backup was made. {refusal}", True)

    def report(self, error: BaseException, log: Path | None) -> None:
        """Tell the user of an unexpected error. Further errors go only to the log until the message is closed."""
        if not self._is_reporting:
            self._is_reporting = True
            QTimer.singleShot(0, self, lambda: self._explain(f"{type(error).__name__}: {error}", log))

    def _explain(self, error: str, log: Path | None) -> None:
        """Show an error, unless a damaged file is the cause. In that case `_watch` offers the rescue instead."""
        document, window = self._workspace.document, self._workspace.window
        try:
            if document and not document.why_unsafe():
                with suppress(Refused, Cancelled):
                    run_job(window, f"Checking {document.path.name}", document.check)
            if not (document and document.is_damaged):
                where = f"The details are in {log}." if log else "The log could not be written."
                text = "Something went wrong that should not have. Every edit before it is saved, and you can carry on."
                prompts.tell(window, text, [error[:500], where], warning=True)
        finally:
            self._is_reporting = False

    def finish(self) -> None:
        """Stop the background thread and make a backup if one is due, before the window closes."""
        document, worker, now = self._workspace.document, self._worker, self._workspace.clock()

        def work(progress: Progress) -> None:
            if worker:
                worker.thread.join()
            if document:
                document.back_up_if_due(now, progress)

        self._stopping = True
        try:
            with suppress(Cancelled, Refused):
                run_job(self._workspace.window, "Making a backup", work)
            if worker:
                self._collect(worker)
        finally:
            self._stopping = False
