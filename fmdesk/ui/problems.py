"""The live list of problems."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QPushButton, QTableView

from fmdesk.drawing.theme import Theme
from fmdesk.edits.scheduling.fixes import apply_fix
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.planning.problems.desks import check_more_desks
from fmdesk.planning.problems.finder import calls_for_replan, find_problems
from fmdesk.planning.problems.problem import Problem, Severity
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.tables.model import DISPLAY, ROOT, TIP, Index
from fmdesk.ui.tables.view import ROW_HEIGHT
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import literal, tooltip
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Aspect, Update, Workspace

_DELAY_MILLISECONDS, _RECORDS_AT_A_TIME = 250, 500


def severity_icon(theme: Theme, *, is_error: bool) -> QIcon:
    return icon("alert-circle", theme, "bad") if is_error else icon("alert-outline", theme, "caution")


class ProblemModel(QAbstractTableModel):
    """The project's problems, each as its severity and its message."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.problems: list[Problem] = []

    def reload(self) -> None:
        workspace = self._workspace
        found = (
            find_problems(
                workspace.project, workspace.document.rules.violations(), workspace.clock(), workspace.schedule_id
            )
            if workspace.document
            else []
        )
        if found != self.problems:
            self.beginResetModel()
            self.problems = found
            self.endResetModel()

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.problems)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 2

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP, Qt.ItemDataRole.DecorationRole) or not index.isValid():
            return None
        problem = self.problems[index.row()]
        is_error = problem.severity is Severity.ERROR
        if role == DISPLAY:
            return problem.message if index.column() else "Error" if is_error else "Warning"
        if role == TIP:
            return tooltip(problem.message)
        return None if index.column() else severity_icon(self._workspace.theme, is_error=is_error)


class ProblemsPane(Pane):
    """Lists the problems, shows the chosen one on the plan, and offers its fix."""

    counted = Signal(int, bool)  # It gives the number of problems, and whether any is an error.

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model, self.view = ProblemModel(self, workspace), named(QTableView(), "Problems")
        view = self.view
        view.setModel(self.model)
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        view.horizontalHeader().hide()
        view.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        view.setColumnWidth(0, 95)
        view.selectionModel().selectionChanged.connect(self._jump)
        view.clicked.connect(self._jump)
        self.detail, self.fix = plain_label(wrap=True), QPushButton()
        self.detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.fix.clicked.connect(self._apply_fix)
        self.replan = QPushButton("Replan…")
        self.replan.clicked.connect(lambda: guarded(workspace, self._replan))
        self.setLayout(column(view, row(self.detail, self.fix, self.replan, grow=self.detail, margin=6), grow=view))
        # While the pane is hidden only its count shows, and that can wait until the edit has been drawn.
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._check_some_more)
        self._viewed: str | None = None
        workspace.updated.connect(self._schedule_check)

    def _schedule_check(self, update: Update) -> None:
        if update.has(Aspect.RECORDS) or self._viewed != self.workspace.schedule_id:
            self._timer.start(_DELAY_MILLISECONDS * (4 if update.has(Aspect.OPENED) else 1))

    def _check_some_more(self) -> None:
        document = self.workspace.document
        if document and (
            document.rules.check_more(_RECORDS_AT_A_TIME)
            or check_more_desks(document.project, _RECORDS_AT_A_TIME)
            or self.workspace.view.people.prepare_more(_RECORDS_AT_A_TIME)
        ):
            self._timer.start(0)
        else:
            self.catch_up()

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.RECORDS) or self._viewed != self.workspace.schedule_id:
            self._viewed = self.workspace.schedule_id
            self.model.reload()
            problems = self.model.problems
            self.counted.emit(len(problems), any(each.severity is Severity.ERROR for each in problems[:1]))
            self._explain()

    def _chosen(self) -> Problem | None:
        rows = self.view.selectionModel().selectedRows()
        return self.model.problems[rows[0].row()] if rows else None

    def _explain(self) -> None:
        problem = self._chosen()
        idle = (
            "Click a problem to see it on the plan."
            if self.model.problems
            else "No problems: everyone fits, and every date holds."
        )
        self.detail.setText(problem.message if problem else idle)
        self.fix.setVisible(bool(problem and problem.fix))
        self.fix.setText(literal(problem.fix.text) if problem and problem.fix else "")
        self.replan.setVisible(self._schedule_to_replan() is not None)

    def _schedule_to_replan(self) -> Schedule | None:
        """Return the schedule whose dates are behind the chosen problem, or with none chosen, behind the first such."""
        problems = [chosen] if (chosen := self._chosen()) else self.model.problems
        return next(filter(None, (calls_for_replan(self.workspace.project, each) for each in problems)), None)

    def _replan(self) -> None:
        from fmdesk.ui.moves.replanning import replan_now

        if schedule := self._schedule_to_replan():
            replan_now(self.workspace, schedule)

    def _jump(self) -> None:
        self._explain()
        if problem := self._chosen():
            workspace = self.workspace
            if problem.when:
                workspace.set_cursor(problem.when)
            spaces = [problem.space_id] if problem.space_id else []
            workspace.reveal([*spaces, *problem.record_ids, *([problem.element_id] if problem.element_id else [])])

    def _apply_fix(self) -> None:
        workspace, problem = self.workspace, self._chosen()
        if problem and (fix := problem.fix):
            now = workspace.clock()
            change = workspace.run(lambda: apply_fix(workspace.project, fix, now), done=f"Done: {fix.text}.")
            # A fix leaves the past as it was, so the moment at which the problem began would go on showing it.
            if change and not workspace.recording and workspace.cursor < now:
                workspace.set_cursor(end_of_day(now.date()))
