"""Which departments have been asked to choose their seats, and which have answered."""

from PySide6.QtWidgets import QAbstractItemView

from fmdesk.model.naming import counted, listed, words
from fmdesk.model.seating.choices import SeatChoice, SeatWorkbook
from fmdesk.planning.seating.answers import answer_status, department_name, latest_workbooks
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.commands.seat_choices import TOOLS
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row
from fmdesk.ui.workspace import Aspect, Update, Workspace

_NONE_YET = (
    "No department has been asked yet. Allocate rooms to departments on the plan, then press Write the workbooks. "
    "Each department chooses from its own desks in Excel."
)


class AnswersPage(Pane):
    """Lists each department's last workbook."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        table = TextTable(
            ("Department", 180),
            ("Status", 90),
            ("Sent", 120, Holds.DATE),
            ("Imported", 120, Holds.DATE),
            ("New desks", 90, Holds.AMOUNT),
            ("Signed off by", 140),
            ("Signed on", 120, Holds.DATE),
            ("Remarks", 140),
        )
        self.table, self.summary = named(table, "Seat choices"), plain_label(wrap=True)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.menu_entries = TOOLS
        table.selectionModel().selectionChanged.connect(self._select_department)
        self.summary.setMargin(6)
        self._workbooks: list[SeatWorkbook] = []
        self.setLayout(column(row(tool_bar(workspace, TOOLS, text=True), None), self.summary, table, grow=table))

    def _select_department(self) -> None:
        rows = {self.table.source_row(each.row()) for each in self.table.selectionModel().selectedIndexes()}
        if ids := [self._workbooks[each].department_id for each in rows if each >= 0]:
            self.workspace.select(ids)

    def _row(self, workbook: SeatWorkbook) -> tuple[str, ...]:
        project = self.workspace.project
        sent, imported = (show_date(at.date()) if at else "" for at in (workbook.sent_at, workbook.answered_at))
        chosen = str(len(project.where(SeatChoice, "workbook_id", workbook.id))) if imported else ""
        signed = workbook.signed_by, show_date(workbook.signed_on) if workbook.signed_on else ""
        return (
            department_name(project, workbook),
            words(answer_status(workbook)),
            sent,
            imported,
            chosen,
            *signed,
            workbook.remarks,
        )

    def refresh(self, update: Update) -> None:
        if not update.has(Aspect.RECORDS | Aspect.LOOK):
            return
        project, caution = self.workspace.project, self.workspace.theme.caution
        self._workbooks = workbooks = latest_workbooks(project)
        self.table.fill(list(map(self._row, workbooks)), [None if each.answered_at else caution for each in workbooks])
        waiting = [department_name(project, each) for each in workbooks if not each.answered_at]
        answered = f"Answered: {len(workbooks) - len(waiting)} of {counted(len(workbooks), 'department')}."
        text = f"{answered} Waiting for {listed(waiting, 6)}." if waiting else answered
        self.summary.setText(text if workbooks else _NONE_YET)
