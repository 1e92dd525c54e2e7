"""The "This week" tab: what needs attention, each with the button that sees to it."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QAbstractItemView, QPushButton

from fmdesk.planning.attention import Matter, Topic, matters
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.commands import changes, staff
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import Pane, column, plain_label, row
from fmdesk.ui.workspace import Aspect, Update, Workspace

_DELAY_MILLISECONDS, _DATE_CHECK_MILLISECONDS = 1200, 60_000


def _record_move_day(workspace: Workspace, matter: Matter) -> None:
    workspace.select(matter.record_ids)
    changes.everyone_moved.run(workspace)


def _show_pack(workspace: Workspace, matter: Matter) -> None:
    workspace.select(matter.record_ids)  # This also leaves any scenario for the live plan.
    workspace.page_wanted.emit(PageId.REPORTS)
    workspace.asked.emit("report:pack")
    workspace.asked.emit(f"report-for:{matter.record_ids[0]}")


def _find_desks(workspace: Workspace, matter: Matter) -> None:
    workspace.select(matter.record_ids)
    staff.find_desks.run(workspace)


def _show_floor(workspace: Workspace, matter: Matter) -> None:
    """Show who is planned to be there when the lease ends."""
    if matter.due:
        workspace.set_cursor(end_of_day(max(matter.due, workspace.clock().date())))
    workspace.reveal(matter.record_ids)


_ACTIONS: dict[Topic, tuple[str, Callable[[Workspace, Matter], None]]] = {
    Topic.OVERDUE: ("Record who moved…", _record_move_day),
    Topic.NOT_ISSUED: ("Print its pack…", _show_pack),
    Topic.JOINERS: ("Find desks…", _find_desks),
    Topic.UNANSWERED: ("See who has answered", lambda workspace, _: workspace.page_wanted.emit(PageId.SEAT_CHOICES)),
    Topic.LEASES: ("Show the floor", _show_floor),
}


class OverviewPane(Pane):
    counted = Signal(int)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.matters: list[Matter] = []
        self._today: date | None = None
        self.view = TextTable(("What", 190), ("Details", 600))
        self.view.setAccessibleName("What needs attention this week")
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.empty_text = (
            "Nothing needs attention this week. Joiners with no desk, waves that are not yet issued, overdue moves, "
            "departments that have not answered and leases that end soon would show here."
        )
        self.detail, self.button = plain_label(wrap=True), QPushButton()
        self.button.clicked.connect(self._act)
        self.view.doubleClicked.connect(self._act)
        self.view.selectionModel().selectionChanged.connect(self._explain)
        self.setLayout(column(self.view, row(self.detail, self.button, grow=self.detail, margin=6), grow=self.view))
        # While the pane is hidden only its count shows, and that can wait for a pause in the work.
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.catch_up)
        workspace.updated.connect(self._count_later)
        calendar = QTimer(self, interval=_DATE_CHECK_MILLISECONDS)  # The window may stay open overnight.
        calendar.timeout.connect(lambda: self.refresh(Update(Aspect.TIME)))
        calendar.start()

    def _count_later(self, update: Update) -> None:
        if update.has(Aspect.RECORDS):
            self._timer.start()

    def refresh(self, update: Update) -> None:
        workspace, today = self.workspace, self.workspace.clock().date()
        if update.has(Aspect.RECORDS | Aspect.LOOK) or today != self._today:
            self._today, self.matters = today, matters(workspace.project, today)
            colours = [workspace.theme.bad if each.is_urgent else None for each in self.matters]
            self.view.fill([(each.topic.value, each.text) for each in self.matters], colours)
            self.counted.emit(len(self.matters))
            self._explain()

    def _chosen(self) -> Matter | None:
        """Return the selected matter, or else the most pressing."""
        rows = (self.view.source_row(each.row()) for each in self.view.selectionModel().selectedRows())
        return next((self.matters[each] for each in rows if each >= 0), self.matters[0] if self.matters else None)

    def _explain(self) -> None:
        matter = self._chosen()
        self.detail.setText(matter.text if matter else "")
        self.button.setVisible(matter is not None)
        self.button.setText(_ACTIONS[matter.topic][0] if matter else "")

    def _act(self) -> None:
        if matter := self._chosen():
            guarded(self.workspace, lambda: _ACTIONS[matter.topic][1](self.workspace, matter))
