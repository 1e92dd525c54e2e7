"""Putting a table's cells on the clipboard, and reading a block of cells from it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from fmdesk.errors import Refused
from fmdesk.model.base import new_id
from fmdesk.ui.tables.cell_text import Cells, from_calc_html, from_tabbed, to_html, to_tabbed
from fmdesk.ui.tables.column import Cell
from fmdesk.ui.tables.grid import Cut, GridView
from fmdesk.ui.tables.model import GridModel, RowKind
from fmdesk.ui.widgets.formatting import decimal_mark

_OWN_FORMAT = "application/x-fmdesk-cells"


class _OwnCells(msgspec.Struct):
    """For each cell its text, and what to type for it in a column of the same kind."""

    token: str
    columns: list[str]
    rows: list[list[tuple[str, str | None]]]


class Copied(NamedTuple):
    rows: list[list[Cell]]
    token: str = ""  # Only a block from one of fmdesk's tables has one.
    columns: Sequence[str] = ()  # The keys of its columns there.


def summary_cells(model: GridModel, row: int, columns: Sequence[int]) -> list[Cell]:
    """Return a group's heading or the totals. Its caption goes into the first column that has no sum."""

    def cell(column: int) -> Cell:
        totals = model.sums_at(row, column)
        return model.columns[column].sum_cell(totals[0]) if len(totals) == 1 else Cell(model.text(row, column))

    cells = list(map(cell, columns))
    if (free := next((at for at, n in enumerate(columns) if not model.columns[n].adds_up), None)) is not None:
        cells[free] = Cell(model.caption(row))
    return cells


def cells_of(model: GridModel, rows: Sequence[int], columns: Sequence[int]) -> list[list[Cell]]:
    """Return the cells of rows, which may be of any kind."""
    by_column = [map(cache(model.columns[each].cell), model.values(rows, each)) for each in columns]
    items = map(list, zip(*by_column, strict=True))
    return [
        next(items) if model.position(row) >= 0 else summary_cells(model, row, columns)
        for row in rows
        if model.row_kind(row) is not RowKind.NEW
    ]


def put_on_clipboard(rows: Cells, keys: Sequence[str], headings: Sequence[str] = ()) -> str:
    """Offer cells as text, as HTML and in fmdesk's own form. Returns the token by which the copy is known again."""
    data, token, mark = QMimeData(), new_id(), decimal_mark()
    headed = [list(map(Cell, headings)), *rows] if headings else rows
    data.setText(to_tabbed(headed, mark))
    data.setHtml(to_html(headed, mark))
    own = _OwnCells(token, list(keys), [[(each.text, each.typed) for each in row] for row in rows])
    data.setData(_OWN_FORMAT, msgspec.json.encode(own))
    QGuiApplication.clipboard().setMimeData(data)
    return token


def read_clipboard() -> Copied:
    data = QGuiApplication.clipboard().mimeData()
    if data and data.hasFormat(_OWN_FORMAT):
        with suppress(msgspec.DecodeError):  # Windows may pad the data with zeros.
            own = msgspec.json.decode(bytes(data.data(_OWN_FORMAT).data()).rstrip(b"\0"), type=_OwnCells)
            return Copied(
                [[Cell(text, typed=typed) for text, typed in row] for row in own.rows], own.token, own.columns
            )
    if data and data.hasHtml() and (rows := from_calc_html(data.html())):
        return Copied(rows)
    if not (data and data.text()):
        raise Refused("There is nothing to paste. Copy some cells first.")
    return Copied(from_tabbed(data.text()))


def selected_block(view: GridView) -> tuple[list[int], list[int]]:
    """Return the selected rows and columns. Groups' headings and totals count only if no item is selected."""
    cells = view.selected_cells()
    if not cells:
        raise Refused("Select some cells first.")
    rows, *others = cells.values()
    if any(each != rows for each in others):
        raise Refused("The selected cells must be in the same rows or the same columns.")
    return [row for row in rows if view.grid.id_at(row)] or rows, list(cells)


def copy(view: GridView, *, headings: bool = False) -> str:
    """Copy the selection, or with `headings` and no selection the whole table. Returns the copy's token."""
    model = view.grid
    is_all = headings and not view.selectionModel().hasSelection()
    rows, columns = (list(range(model.rowCount())), view.shown_columns()) if is_all else selected_block(view)
    view.cut = None
    view.viewport().update()
    view.find_workspace().busy.expect(len(rows))
    titles = [model.heading(each) for each in columns] if headings else ()
    return put_on_clipboard(cells_of(model, rows, columns), [model.columns[each].key for each in columns], titles)


def cut(view: GridView) -> None:
    token, (rows, columns) = copy(view), selected_block(view)
    view.cut = Cut(dict.fromkeys(filter(None, map(view.grid.id_at, rows))), columns, token)
    view.find_workspace().say("Cut. The cells are emptied when you paste them elsewhere in this table.")
