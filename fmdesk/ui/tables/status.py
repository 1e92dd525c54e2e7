"""The sum of a table's selection, in the window's status bar."""

from decimal import Decimal

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

from fmdesk.model.naming import counted
from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.tables.column import Column
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.grouping import sums
from fmdesk.ui.widgets.formatting import show_number
from fmdesk.ui.widgets.pane import plain_label

_GAP = "     "


def _with_unit(column: Column, totals: list[Amount]) -> str:
    return f"{'; '.join(map(column.show_sum, totals))} {column.unit}".rstrip()


def _sum_and_average(found: dict[Column, dict[Amount, int]]) -> list[str]:
    """Add up columns that have the same unit. The one with the most decimals shows the result."""
    merged: dict[str, tuple[Amount, int]] = {}
    for total, count in (pair for each in found.values() for pair in each.items()):
        earlier, counted_earlier = merged.get(total.currency, (Amount(Decimal(0)), 0))
        merged[total.currency] = Amount(earlier.number + total.number, total.currency), counted_earlier + count
    (total, count), *others = merged.values()
    column = max(found, key=lambda each: each.sum_cell(total).decimals)
    parts = [f"Sum: {_with_unit(column, [each for each, _ in merged.values()])}"]
    if not others:
        shown = column.sum_cell(total).value
        assert isinstance(shown, Decimal)
        parts.append(f"Average: {show_number(float(shown / count), 2)} {total.currency or column.unit}".rstrip())
    return parts


def status_text(view: GridView) -> str:
    """Return the count and sums of the selected cells, or why the current one was refused."""
    model, current = view.grid, view.currentIndex()
    if reason := model.refusals.get((model.id_at(current.row()), current.column())):
        return f"Refused: {reason}"
    rows, columns = view.selected_rows(), view.selected_columns()
    whole_rows = view.has_whole_rows()
    if len(rows) * (1 if whole_rows else len(columns)) < 2:
        return ""
    is_one_block = len({each.rows for each in view.blocks()}) == 1 or whole_rows
    cells = dict.fromkeys(columns, rows) if is_one_block else view.selected_cells()
    found = {
        column: totals
        for number, own in cells.items()
        if ((column := model.columns[number]).adds_up or (column.numeric and not whole_rows))
        and (totals := sums(column, model.values(own, number)))
    }
    count = len(rows) * len(columns) if is_one_block else sum(len(set(each) & set(rows)) for each in cells.values())
    parts = [counted(len(rows), "row") if whole_rows else counted(count, "cell")]
    units = {(column.unit, any(each.currency for each in totals)) for column, totals in found.items()}
    if whole_rows or len(units) > 1:
        parts += [f"{column.title}: {_with_unit(column, list(totals))}" for column, totals in found.items()]
    elif found:
        parts += _sum_and_average(found)
    return _GAP.join(parts)


def show_status(view: GridView) -> None:
    """A dialog has no status bar, so there the text floats in the table's corner."""
    window, focused = view.window(), QApplication.focusWidget()
    text = status_text(view) if view.hasFocus() else ""
    if isinstance(window, QMainWindow):
        label = window.statusBar().findChild(QLabel)
        if label and (view.hasFocus() or not isinstance(focused, GridView)):
            label.setText(text)
    elif text or view.findChild(QLabel, "note"):
        note = view.findChild(QLabel, "note") or plain_label(look="note")
        note.setParent(view)
        note.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        note.setText(text)
        note.adjustSize()
        note.move(view.viewport().geometry().bottomRight() - note.rect().bottomRight() - QPoint(4, 4))
        note.setVisible(bool(text))
