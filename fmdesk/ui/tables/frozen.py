"""The geometry of a table: the order of its columns, those that are frozen, and the totals that stay in sight."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QModelIndex, QPoint, QRect
from PySide6.QtWidgets import QAbstractItemView

from fmdesk.ui.tables.editing import EditingView
from fmdesk.ui.tables.model import GridModel, Index, RowKind

_LEAST_SCROLLING_WIDTH = 80


class FreezingView(EditingView):
    """Qt lays all cells out as if they scrolled. This class tells it where the ones are that do not."""

    def __init__(self, model: GridModel) -> None:
        super().__init__()
        self.grid = model
        self.frozen = 0
        self._shown: list[int] | None = None

    def shown_columns(self) -> list[int]:
        """Return the columns that are not hidden, from left to right."""
        if self._shown is None:
            header = self.horizontalHeader()
            columns = map(header.logicalIndex, range(header.count()))
            self._shown = [each for each in columns if not header.isSectionHidden(each)]
        return self._shown

    def note_columns(self) -> None:
        """Follow a change in which columns show, or in their order."""
        self._shown = None
        self.viewport().update()

    def frozen_columns(self) -> Sequence[int]:
        """None are frozen while they would leave no room for the rest."""
        columns = self.shown_columns()[: self.frozen]
        fits = sum(map(self.columnWidth, columns)) <= self.viewport().width() - _LEAST_SCROLLING_WIDTH
        return columns if fits else ()

    def frozen_width(self) -> int:
        return sum(map(self.columnWidth, self.frozen_columns())) if self.frozen else 0

    def left_of(self, column: int) -> int:
        is_frozen = self.frozen and column in self.frozen_columns()
        return self.columnViewportPosition(column) + (self.horizontalOffset() if is_frozen else 0)

    def column_at(self, x: int) -> int:
        return self.columnAt(max(x, 0) - self.horizontalOffset() if self.frozen and x < self.frozen_width() else x)

    def columns_in_sight(self) -> list[int]:
        """Return the columns to paint. The frozen ones come last, since they cover the others."""
        frozen, width = self.frozen_columns(), self.viewport().width()
        others = self.shown_columns()[len(frozen) :]
        return [*(n for n in others if -self.columnWidth(n) < self.columnViewportPosition(n) < width), *frozen]

    def pinned_totals_top(self) -> int | None:
        """Return the y of the totals row while it is held at the foot, since its own place is further down."""
        last, height = self.grid.rowCount() - 1, self.verticalHeader().defaultSectionSize()
        top = self.viewport().height() - height
        has_totals = last >= 0 and self.grid.row_kind(last) is RowKind.TOTALS
        return top if has_totals and top >= height and self.rowViewportPosition(last) > top else None

    def rows_in_sight(self) -> Iterator[tuple[int, int]]:
        """Yield each row to paint, with its y."""
        count = self.grid.rowCount()
        for row in range(max(self.rowAt(0), 0), count):
            if (top := self.rowViewportPosition(row)) >= self.viewport().height():
                break
            yield row, top
        if (pinned := self.pinned_totals_top()) is not None:
            yield count - 1, pinned

    def visualRect(self, index: Index) -> QRect:
        box = super().visualRect(index)
        if self.frozen and index.column() in self.frozen_columns():
            box.translate(self.horizontalOffset(), 0)
        return box

    def indexAt(self, at: QPoint) -> QModelIndex:
        pinned = self.pinned_totals_top()
        is_totals = pinned is not None and pinned <= at.y() < self.viewport().height()
        return self.grid.index(self.grid.rowCount() - 1 if is_totals else self.rowAt(at.y()), self.column_at(at.x()))

    def scrollTo(
        self, index: Index, hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible
    ) -> None:
        """Bring a cell into sight, clear of the frozen columns and the totals."""
        across = self.horizontalScrollBar()
        before = across.value()
        if self.pinned_totals_top() is not None:
            super().scrollTo(self.grid.index(index.row() + 1, index.column()), hint)
        super().scrollTo(index, hint)
        if index.column() in self.frozen_columns():
            across.setValue(before)
        elif (covered := self.frozen_width() - self.columnViewportPosition(index.column())) > 0:
            across.setValue(across.value() - covered)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if (dx and self.frozen) or (dy and self.grid.criteria.totals):
            self.updateEditorGeometries()
            for part in (self, self.horizontalHeader(), self.verticalHeader()):
                part.viewport().update()
