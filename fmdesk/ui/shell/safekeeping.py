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
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._worker: Worker[None] | None = None
        self._stopping = self._has_offered = self._is_reporting = False
        self._waiting: bool | None = None  # Whether the next round of work must check, if there is one.
        for interval, slot in ((_WATCH_MILLISECONDS, self._watch), (_BACKUP_MILLISECONDS, self._back_up)):
            timer = QTimer(self, interval=interval)
            timer.timeout.connect(slot)
            timer.start()
        workspace.said.connect(self._hear)

    def take_over(self) -> None:
        """A project has been opened, with no more checking than it takes to load it."""
        self._waiting, self._has_offered = True, False
        self._watch()

    def _back_up(self) -> None:
        self._waiting = bool(self._waiting)

    def _hear(self, message: str, is_refusal: bool) -> None:
        self._has_offered &= not is_refusal  # Whoever tries to edit again is offered the way out again.

    def _heed_stop(self, fraction: float, doing: str) -> None:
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
            if self._waiting is not None and not self._worker:
                must_check, self._waiting, now = self._waiting, None, self._workspace.clock()

                def work() -> None:
                    if not document.back_up_if_due(now, self._heed_stop) and must_check:
                        document.check(self._heed_stop)

                self._worker = Worker(work)
        elif not self._has_offered and QApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self._has_offered = True
            guarded(self._workspace, self._offer_way_out)

    def _offer_way_out(self) -> None:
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
        """An unexpected error. Those that follow before it has been read are only in the log."""
        if not self._is_reporting:
            self._is_reporting = True
            QTimer.singleShot(0, self, lambda: self._explain(f"{type(error).__name__}: {error}", log))

    def _explain(self, error: str, log: Path | None) -> None:
        """Where a damaged file is the cause, the way out of that is offered instead."""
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
        """Before the window closes: no thread is left running, and a backup that is due is made."""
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
