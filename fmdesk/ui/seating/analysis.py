"""The base of pages whose figures take a moment to work out."""

from collections.abc import Callable
from importlib import import_module
from typing import TypeVar

from fmdesk.errors import Cancelled
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.progress import Progress, no_progress
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.slow_pane import SlowPane
from fmdesk.ui.workspace import Workspace

T = TypeVar("T")
_PAUSE_MILLISECONDS, _QUICK_HEADCOUNT = 120, 1000


class AnalysisPane(SlowPane):
    """A page of figures."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, _PAUSE_MILLISECONDS)

    def work_out(self) -> None:
        self.workspace.wait_for(lambda: import_module("fmdesk.drawing.charts"))  # It is slow to load.
        try:
            self.analyse()
        except Cancelled:
            self.workspace.say("The figures on this page were not brought up to date.")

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
