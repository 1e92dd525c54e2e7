"""Telling the user what became of a paste or a fill, and why cells were refused."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from fmdesk.model.naming import counted, label
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.model import Index
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.tables.writing import Outcome
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label


class RefusalList(QDialog):
    """Lists refused cells with their reasons. It stays open while the user puts them right."""

    help_page = "tables.md#paste-from-a-spreadsheet"

    def __init__(self, parent: QWidget, intro: str, table: TextTable) -> None:
        super().__init__(parent)
        self.setWindowTitle("Refused cells")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(820, 340)
        self.table = table
        buttons = prompts.close_button(self)
        self.setLayout(column(plain_label(intro, "muted", wrap=True), table, buttons, grow=table, margin=12, gap=8))


def list_marked_cells(view: GridView) -> None:
    model, project = view.grid, view.find_workspace().project
    cells = list(model.refusals)
    table = TextTable(("Row", 180), ("Column", 130), ("Why", 400))
    table.fill([(label(project, each), model.columns[n].title, model.refusals[each, n]) for each, n in cells])

    def go_to(index: Index) -> None:
        if (position := table.source_row(index.row())) >= 0:
            record_id, number = cells[position]
            if (row := model.row_of(record_id)) is not None and number in view.shown_columns():
                view.go_to(row, number)

    table.selectionModel().currentRowChanged.connect(go_to)
    RefusalList(view, "These cells kept their values. Click one to go to it.", table).show()


def report(view: RecordView, outcome: Outcome, remarks: Sequence[str] = ()) -> None:
    """Say what was written and what was not. New rows that were refused have no cell to mark, so they are listed."""
    refusals, rows = outcome.refusals, f"Added {counted(len(outcome.added), 'row')}." if outcome.added else ""
    changed = outcome.changed
    done = " ".join(filter(None, (f"Changed {counted(changed, 'cell')}." if changed else "", rows)))
    parts = [done or "Nothing has changed.", *outcome.notes, *remarks]
    if refusals:
        parts.append(
            f"Refused {counted(len(refusals), 'cell')}{', such as' if refusals[1:] else ''}: {refusals[0].reason}"
        )
    view.workspace.said.emit(" ".join(parts), bool(refusals or remarks))
    if unplaced := [each for each in refusals if not each.record_id]:
        table = TextTable(("Pasted row", 100, Holds.NUMBER), ("Column", 120), ("Text", 160), ("Why", 380))
        table.fill([(str(each.row + 1), each.field.title, each.text, each.reason) for each in unplaced])
        RefusalList(view, "These rows were not added.", table).show()
