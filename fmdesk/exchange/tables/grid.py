"""Laying out cells that a file gives one by one, some of them spanning several rows or columns."""

from fmdesk.exchange.tables.cells import Cell
from fmdesk.exchange.tables.sheets import Merge, Sheet, require_within_limits


class Grid:
    """A sheet in the making. `file_name` is for the messages about limits."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self.rows: list[list[Cell]] = []
        self._merged: list[Merge] = []
        self._hidden: set[int] = set()
        self._covered_to: dict[int, int] = {}  # By column, the last row that a cell from above reaches.
        self._width = 0

    def add_row(self, number: int = 0, *, hidden: bool = False) -> None:
        """Start the next row, or the one with that number, counted from 0, if it lies further down."""
        number = max(number, len(self.rows))
        require_within_limits(self._file_name, number + 1, cells=(number + 1) * self._width)
        self.rows += [[] for _ in range(len(self.rows), number + 1)]
        if hidden:
            self._hidden.add(number)

    def add_cell(self, cell: Cell, column: int = 0, *, down: int = 1, across: int = 1) -> None:
        """Put a cell in the next free column of the last row, or in `column` if that lies further right."""
        row, number = self.rows[-1], len(self.rows) - 1
        column = max(column, len(row))
        while self._covered_to.get(column, -1) >= number:
            column += 1
        if column + across > self._width:
            self._width = column + across
            require_within_limits(self._file_name, columns=self._width, cells=len(self.rows) * self._width)
        row += [*[""] * (column - len(row)), cell, *[""] * (across - 1)]
        if down > 1 or across > 1:
            self._merged.append(Merge(number, column, number + down - 1, column + across - 1))
            self._covered_to |= dict.fromkeys(range(column, column + across), number + down - 1)

    def sheet(self, name: str, guessed_encoding: str | None = None) -> Sheet:
        rows = [[*row, *[""] * (self._width - len(row))] for row in self.rows]
        return Sheet(name, rows, "", guessed_encoding, tuple(self._merged), frozenset(self._hidden))
