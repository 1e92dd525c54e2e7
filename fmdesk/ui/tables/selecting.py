"""Selecting cells, rows and columns as in Excel."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, pairwise
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, QPoint, QRect, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView

from fmdesk.ui.tables.frozen import FreezingView
from fmdesk.ui.tables.model import GridModel, RowKind
from fmdesk.ui.widgets.containment import contained

Flag = QItemSelectionModel.SelectionFlag
Key = Qt.Key
Modifier = Qt.KeyboardModifier
_STEPS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}


class Block(NamedTuple):
    """A rectangle of selected cells. Qt counts a column by its place in the model, wherever it has been moved."""

    rows: range
    columns: range


def _runs(numbers: Iterable[int]) -> Iterator[range]:
    ordered = sorted(numbers)
    breaks = [at for at, (one, other) in enumerate(pairwise(ordered), 1) if other != one + 1]
    for first, end in zip([0, *breaks], [*breaks, len(ordered)], strict=True) if ordered else ():
        yield range(ordered[first], ordered[end - 1] + 1)


def _edge(is_filled: Iterator[bool]) -> int:
    """Return how far Ctrl with an arrow goes, given the cells from the present one onwards.

    It goes to the last filled cell of a run, or else to the next filled cell, or else to the end.
    """
    in_run, distance = next(is_filled), 0
    for distance, filled in enumerate(is_filled, 1):
        in_run = in_run and (filled or distance > 1)
        if filled != in_run:
            return distance - 1 if in_run else distance
    return distance


class SelectingView(FreezingView):
    def __init__(self, model: GridModel) -> None:
        super().__init__(model)
        self._anchor = (0, 0)  # The corner of the selection that stays while it is extended.
        self._pointer = QPoint()
        self._tabbed_from: int | None = None

    @property
    def is_list(self) -> bool:
        """Whether the user picks whole rows or columns, and never single cells."""
        return self.selectionBehavior() != QAbstractItemView.SelectionBehavior.SelectItems

    def blocks(self) -> list[Block]:
        selection = self.selectionModel().selection()
        runs = map(selection.at, range(selection.count()))
        return [Block(range(each.top(), each.bottom() + 1), range(each.left(), each.right() + 1)) for each in runs]

    def touched_rows(self) -> list[int]:
        """Return the rows that have a selected cell, in the order of their selection."""
        return list(dict.fromkeys(chain.from_iterable(dict.fromkeys(each.rows for each in self.blocks()))))

    def selected_rows(self) -> list[int]:
        """Return the touched rows that hold an item."""
        ids = self.grid.ids
        rows = list(filter(len(ids).__gt__, self.touched_rows()))
        return list(compress(rows, map(ids.__getitem__, rows)))

    def selected_columns(self) -> list[int]:
        chosen = set(chain.from_iterable({each.columns for each in self.blocks()}))
        return [each for each in self.shown_columns() if each in chosen]

    def selected_cells(self) -> dict[int, list[int]]:
        """Return the selected rows of each shown column that has any, from top to bottom."""
        blocks = self.blocks()
        return {
            column: sorted(set(chain.from_iterable(each.rows for each in blocks if column in each.columns)))
            for column in self.selected_columns()
        }

    def has_whole_rows(self) -> bool:
        blocks = self.blocks()
        return bool(blocks) and all(len(each.columns) == len(self.grid.columns) for each in blocks)

    def is_whole_row(self, row: int) -> bool:
        return any(row in each.rows and len(each.columns) == len(self.grid.columns) for each in self.blocks())

    def select_cells(
        self, rows: Iterable[int], columns: Iterable[int] | None = None, how: Flag = Flag.ClearAndSelect
    ) -> None:
        """Select cells, or whole rows if no columns are given."""
        selection, index = QItemSelection(), self.grid.createIndex
        across = list(_runs(range(len(self.grid.columns)) if columns is None else columns))
        for down in [rows] if isinstance(rows, range) and rows else _runs(rows):
            for each in across:
                selection.append(QItemSelectionRange(index(down[0], each[0]), index(down[-1], each[-1])))
        self.selectionModel().select(selection, how)

    def set_current(self, row: int, column: int) -> None:
        """Move the cursor and the anchor, and leave the selection as it is."""
        self._anchor = row, column
        self.selectionModel().setCurrentIndex(self.grid.index(row, column), Flag.NoUpdate)

    def _span_to(self, row: int, column: int) -> tuple[range, Sequence[int]]:
        shown, first_row = self.shown_columns(), min(self._anchor[0], self.grid.rowCount() - 1)
        left, right = sorted(shown.index(each if each in shown else column) for each in (self._anchor[1], column))
        return range(min(first_row, row), max(first_row, row) + 1), shown[left : right + 1]

    def go_to(self, row: int, column: int, *, extend: bool = False) -> None:
        """Select a cell, or with `extend` everything from the anchor to it."""
        whole_rows = self.is_list or (extend and self.has_whole_rows() and column == self.currentIndex().column())
        if not extend:
            self._anchor = row, column
        self.selectionModel().setCurrentIndex(self.grid.index(row, column), Flag.NoUpdate)
        rows, columns = self._span_to(row, column)
        self.select_cells(rows, None if whole_rows else columns)

    def current_column(self) -> int:
        shown, column = self.shown_columns(), self.currentIndex().column()
        return column if column in shown else shown[0]

    def click_row(self, row: int, modifiers: Modifier) -> None:
        if row < 0:
            return
        if modifiers & Modifier.ShiftModifier and self.selectionModel().hasSelection():
            self.selectionModel().setCurrentIndex(self.grid.index(row, self.current_column()), Flag.NoUpdate)
            self.select_cells(self._span_to(row, self.current_column())[0])
        else:
            self.set_current(row, self.frozen_columns()[0] if self.frozen_columns() else max(self.columnAt(0), 0))
            self.select_cells([row], how=Flag.Toggle if modifiers & Modifier.ControlModifier else Flag.ClearAndSelect)

    def select_whole_rows(self) -> None:
        self.select_cells(self.touched_rows() or [row for row in [self.currentIndex().row()] if row >= 0])

    def select_whole_columns(self, columns: Sequence[int] = ()) -> None:
        self.select_cells(range(len(self.grid.ids)), columns or self.selected_columns() or [self.current_column()])

    def setSelection(self, rect: QRect, command: Flag) -> None:
        """Extend from the anchor. Qt remembers it as a pixel, which goes wrong beside frozen columns."""
        if self.is_list:
            super().setSelection(rect, command)
        elif (index := self.indexAt(self._pointer)).isValid():
            self.select_cells(*self._span_to(index.row(), index.column()), command)

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer, self._tabbed_from = event.position().toPoint(), None
        index = self.indexAt(self._pointer)
        if index.isValid() and not event.modifiers() & Modifier.ShiftModifier:
            self._anchor = index.row(), index.column()
        super().mousePressEvent(event)

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position().toPoint()
        if not self.is_refusing():
            super().mouseMoveEvent(event)

    def step(self, down: int, across: int, *, extend: bool = False, to_edge: bool = False) -> None:
        model, shown, column = self.grid, self.shown_columns(), self.current_column()
        row, place = max(self.currentIndex().row(), 0), shown.index(column)
        if to_edge and down:
            rows = range(row, max(len(model.ids), row + 1)) if down > 0 else range(row, -1, -1)
            blanks, values = model.whole(column).blanks, model.whole(column).values
            down *= _edge(at >= 0 and values[at] not in blanks for at in map(model.position, rows))
        elif to_edge:
            across *= _edge(bool(model.text(row, each)) for each in shown[place::across])
        row, place = min(max(row + down, 0), model.rowCount() - 1), min(max(place + across, 0), len(shown) - 1)
        self.go_to(row, shown[place], extend=extend)

    def step_across(self, way: int) -> bool:
        """Go to the next cell as Tab does. Returns False at the end of the row."""
        shown = self.shown_columns()
        if self.is_list or not self.selectionModel().hasSelection():
            return False
        place = shown.index(self.current_column())
        if not 0 <= place + way < len(shown):
            return False
        start = shown[place] if self._tabbed_from is None else self._tabbed_from
        self.step(0, way)
        self._tabbed_from = start
        return True

    def step_down(self, way: int) -> None:
        """Go to the next row as Enter does: back in the column where a run of Tabs began."""
        row, start, self._tabbed_from = self.currentIndex().row() + way, self._tabbed_from, None
        while 0 <= row < self.grid.rowCount() and self.grid.row_kind(row) in (RowKind.GROUP, RowKind.TOTALS):
            row += way
        if 0 <= row < self.grid.rowCount():
            self.go_to(row, start if start is not None and start in self.shown_columns() else self.current_column())

    def select_cursor(self) -> None:
        """With nothing selected, the cell that has the cursor's frame is the one that the user means."""
        if not (self.is_list or self.selectionModel().hasSelection()) and self.currentIndex().isValid():
            self.go_to(self.currentIndex().row(), self.current_column())

    def enter(self) -> None:
        """Take the focus, with something selected."""
        self.setFocus()
        if self.grid.rowCount() and not self.selectionModel().hasSelection():
            self.go_to(0, self.shown_columns()[0])

    def move_by_key(self, event: QKeyEvent) -> bool:
        """Move or extend the selection, and return whether the key was one that does."""
        key, modifiers, shown = Key(event.key()), event.modifiers(), self.shown_columns()
        extend, far = bool(modifiers & Modifier.ShiftModifier), bool(modifiers & Modifier.ControlModifier)
        if modifiers & Modifier.AltModifier or not self.grid.rowCount():
            return False
        if key == Key.Key_Down and not self.selectionModel().hasSelection() and self.currentIndex().row() <= 0:
            self.enter()  # Otherwise the first row would be skipped, and an only one never reached.
        elif self.is_list:
            return False
        elif key in _STEPS:
            self.step(*_STEPS[key], extend=extend, to_edge=far)
        elif key in (Key.Key_PageUp, Key.Key_PageDown):
            page = max(1, self.viewport().height() // self.verticalHeader().defaultSectionSize() - 1)
            self.step(page if key == Key.Key_PageDown else -page, 0, extend=extend)
        elif key in (Key.Key_Home, Key.Key_End):
            end_row = 0 if key == Key.Key_Home else max(len(self.grid.ids) - 1, 0)
            row = end_row if far else max(self.currentIndex().row(), 0)
            self.go_to(row, shown[0 if key == Key.Key_Home else -1], extend=extend)
        elif key in (Key.Key_Return, Key.Key_Enter) and not far:
            self.step_down(-1 if extend else 1)
        else:
            return False
        self._tabbed_from = None
        return True
