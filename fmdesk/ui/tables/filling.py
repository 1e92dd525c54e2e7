"""Filling, clearing and deleting what is selected in a table of records."""

from collections import defaultdict
from collections.abc import Iterable

from fmdesk.ui.commands.edit import delete_selection
from fmdesk.ui.fields.field import Field
from fmdesk.ui.tables.model import RowKind
from fmdesk.ui.tables.pasting import text_for
from fmdesk.ui.tables.refusals import report
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.tables.writing import Origin, RowEdit


def write_texts(view: RecordView, name: str, cells: Iterable[tuple[int, int, str]], *, quietly: bool = False) -> None:
    """Write texts, each given with its row and column, as one undo step."""
    model, texts = view.records, defaultdict[int, dict[Field, str]](dict)
    for row, column, text in cells:
        if model.row_kind(row) in (RowKind.ITEM, RowKind.NEW):
            texts[row][model.fields[column]] = text
    outcome = model.write(name, [RowEdit(model.id_at(row), own) for row, own in sorted(texts.items())], Origin.TABLE)
    if outcome.refusals or outcome.notes or not quietly:
        report(view, outcome)


def _selected(view: RecordView) -> dict[int, list[int]]:
    """Return the selected items' rows in each column. Of whole rows only the current column is filled."""
    cells = view.selected_cells()
    columns = [view.current_column()] if view.has_whole_rows() else list(cells)
    return {column: [row for row in cells[column] if view.records.id_at(row)] for column in columns}


def _copy_of(view: RecordView, row: int, column: int, into: int) -> str:
    model = view.records
    return text_for(model.fields[into], model.columns[column].cell(model.value(row, column)))


def fill_down(view: RecordView) -> None:
    """Copy the top cell of each selected column into those below it. A single cell takes the one above it."""
    cells = []
    for column, rows in _selected(view).items():
        if len(rows) == 1:
            above = next((row for row in range(rows[0] - 1, -1, -1) if view.records.id_at(row)), None)
            rows = [] if above is None else [above, *rows]
        text = _copy_of(view, rows[0], column, column) if rows else ""
        cells += [(row, column, text) for row in rows[1:]]
    write_texts(view, "Fill down", cells)


def fill_right(view: RecordView) -> None:
    """Copy the leftmost cell of each selected row into those beside it. A single column takes the one to its left."""
    selected, shown = _selected(view), view.shown_columns()
    if not selected:
        return
    first, *others = selected
    if not others:
        first, others = shown[max(shown.index(first) - 1, 0)], [first]
    cells = ((row, column, _copy_of(view, row, first, column)) for column in others for row in selected[column])
    write_texts(view, "Fill right", cells)


def fill_selection(view: RecordView, text: str) -> None:
    cells = [(row, column, text) for column, rows in _selected(view).items() for row in rows]
    write_texts(view, "Fill cells", cells or [(view.currentIndex().row(), view.current_column(), text)])


def enter_today(view: RecordView) -> None:
    fill_selection(view, view.workspace.clock().date().isoformat())


def clear_cells(view: RecordView) -> None:
    """Empty the selected cells. In a block, those that are worked out are passed over."""
    cells = view.selected_cells()
    columns = [each for each in cells if view.records.fields[each].write] or list(cells)
    blanks = ((row, column, "") for column in columns for row in cells[column])
    write_texts(view, "Clear cells", blanks, quietly=True)


def delete_rows(view: RecordView) -> None:
    """Delete the records of the selected rows, and none that the filter hides."""
    if ids := view.selected_ids():
        view.workspace.select(ids)
        delete_selection.run(view.workspace)
