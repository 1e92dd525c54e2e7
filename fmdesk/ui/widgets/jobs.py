"""Long work off the GUI thread, with progress and Cancel."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QDialog, QLabel, QProgressBar, QPushButton, QWidget

from fmdesk.errors import Cancelled
from fmdesk.progress import Progress, Stopped
from fmdesk.ui.shell.busy import Busy
from fmdesk.ui.shell.collector import Collector
from fmdesk.ui.widgets.pane import column, plain_label, row
from fmdesk.ui.widgets.worker import Worker

T = TypeVar("T")
_DIALOG_DELAY_SECONDS, _POLL_MILLISECONDS = 0.3, 10


class JobDialog(QDialog):
    """Shows a job's progress, and lets the user cancel or stop it."""

    def __init__(self, parent: QWidget, title: str, *, stoppable: bool, cancellable: bool = True) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setMinimumWidth(440)
        self.interruption: type[Exception] | None = None
        self.state = (0.0, title)
        self._text, self._bar = plain_label(title, wrap=True), QProgressBar()
        cancel, stop = QPushButton("Cancel"), QPushButton("Stop and keep the best so far")
        cancel.clicked.connect(self.reject)
        stop.clicked.connect(self._stop)
        self.setLayout(column(self._text, self._bar, row(None, stop, cancel), margin=16, gap=10))
        stop.setVisible(stoppable)
        cancel.setVisible(cancellable)
        self._cancellable = cancellable

    def report(self, fraction: float, doing: str) -> None:
        """Record progress, or raise the user's interruption.

        It runs on the worker's thread, so it touches no widget.
        """
        if self.interruption:
            raise self.interruption
        self.state = fraction, doing

    def show_state(self) -> None:
        fraction, doing = self.state
        self._bar.setMaximum(100 if fraction else 0)  # A maximum of 0 makes the bar show only that work goes on.
        self._bar.setValue(round(fraction * 100))
        self._text.setText("Stopping…" if self.interruption else doing)

    def _stop(self) -> None:
        self.interruption = Stopped

    def reject(self) -> None:
        if self._cancellable:
            self.interruption = Cancelled


def run_job(
    parent: QWidget,
    title: str,
    work: Callable[[Progress], T],
    *,
    stoppable: bool = False,
    cancellable: bool = True,
    status: QLabel | None = None,
) -> T:
    """Run work on another thread, and return its result or raise its error.

    A progress dialog shows if it takes long. The work must touch no widget and no live project.

    With a `status` label, the progress shows there instead, and the parent dialog goes on taking input. Closing it
    cancels the work.
    """
    dialog = JobDialog(parent, title, stoppable=stoppable, cancellable=cancellable)
    if status and isinstance(parent, QDialog):
        parent.finished.connect(dialog.reject)
    worker = Worker(lambda: work(dialog.report))
    outcome = worker.outcome
    try:
        Busy.of(parent).watch(outcome, _DIALOG_DELAY_SECONDS)
        if not outcome.done():
            loop, timer = QEventLoop(dialog), QTimer(dialog, interval=_POLL_MILLISECONDS)

            def poll() -> None:
                if outcome.done():
                    loop.quit()
                elif status:
                    status.setText(f"{title}… {dialog.state[0]:.0%}")
                else:
                    dialog.show_state()

            timer.timeout.connect(poll)
            timer.start()
            if status is None:
                dialog.show()
            loop.exec()
            timer.stop()
            if not outcome.done():  # The program is quitting.
                dialog.reject()
            Collector.collect_if_due()
            dialog.hide()
    finally:
        worker.thread.join()
        dialog.deleteLater()
    if dialog.interruption is Cancelled:
        raise Cancelled
    return outcome.result()
