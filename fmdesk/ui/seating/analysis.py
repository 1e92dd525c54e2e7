"""The base of pages whose figures take a moment to work out."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fmdesk.errors import Cancelled
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.progress import Progress, no_progress
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import Pane
from fmdesk.ui.workspace import Aspect, Update, Workspace

T = TypeVar("T")
_PAUSE_MILLISECONDS, _QUICK_HEADCOUNT = 120, 1000


class AnalysisPane(Pane):
    """A pane that works out its figures once edits have paused, so that no edit waits for them."""

    follows = Aspect.RECORDS | Aspect.TIME | Aspect.LOOK

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._is_working = False
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._timer.timeout.connect(self._work)

    def refresh(self, update: Update) -> None:
        if update.has(self.follows):
            self._timer.start()

    def _work(self) -> None:
        if not self.isVisible():
            self._missed |= Update(self.follows)
        elif self._is_working or QApplication.activeModalWidget():
            self._timer.start()
        else:
            self._is_working = True
            try:
                with self.workspace.working():
                    self.analyse()
            except Cancelled:
                self.workspace.say("The figures on this page were not brought up to date.")
            finally:
                self._is_working = False

    def compute(self, work: Callable[[Project, Progress], T]) -> T:
        """Run a calculation, at once for a small project and as a job on a snapshot for a large one."""
        project = self.workspace.project
        if len(project.table(Person)) <= _QUICK_HEADCOUNT:
            return work(project, no_progress)
        snapshot = project.snapshot()
        return run_job(self, "Working out the figures", lambda progress: work(snapshot, progress))

    def analyse(self) -> None:
        """Work out the figures and show them."""
        raise NotImplementedError
