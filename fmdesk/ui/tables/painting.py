"""Painting a table. Qt's own way asks the model eight times for each cell, which is slow from Python."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem

from fmdesk.ui.tables.headers import paint_shape
from fmdesk.ui.tables.model import RowKind
from fmdesk.ui.widgets.style import refusal_colour, selection_colour, theme_in_use

if TYPE_CHECKING:
    from fmdesk.ui.tables.grid import GridView

FOLD_ARROW_WIDTH = 20
FOLDED, UNFOLDED = ((-2, -4), (3, 0), (-2, 4)), ((-4, -2), (4, -2), (0, 3))
_LEFT, _RIGHT = (
    int(side | Qt.AlignmentFlag.AlignVCenter) for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_LEAST_CAPTION_WIDTH = 60


class TablePainter:
    """Paints one frame of a table."""

    def __init__(self, view: "GridView", painter: QPainter) -> None:
        self._view, self._model, self._painter, self._theme = view, view.grid, painter, theme_in_use()
        self._height, self._selected = view.verticalHeader().defaultSectionSize(), selection_colour(self._theme)
        self._columns = [(each, view.left_of(each), view.columnWidth(each)) for each in view.columns_in_sight()]
        self._rows = list(view.rows_in_sight())
        first, last = (self._rows[0][0], self._rows[-1][0]) if self._rows else (0, 0)
        self._blocks = [each for each in view.blocks() if each.rows.stop > first and each.rows.start <= last]
        self._bold = QFont(view.font())
        self._bold.setBold(True)

    def _text(self, box: QRect, text: str, *, numeric: bool) -> None:
        room, metrics = box.adjusted(6, 0, -6, 0), self._painter.fontMetrics()
        short = metrics.elidedText(text.replace("\n", " ↵ "), Qt.TextElideMode.ElideRight, room.width())
        # A number that is cut short could be read as another.
        self._painter.drawText(room, _RIGHT if numeric else _LEFT, "###" if numeric and short != text else short)

    def _delegate(self, row: int, column: int, box: QRect) -> None:
        option, index = QStyleOptionViewItem(), self._model.index(row, column)
        self._view.initViewItemOption(option)
        option.rect = box
        option.state |= QStyle.StateFlag.State_Enabled
        self._painter.save()
        self._view.itemDelegateForIndex(index).paint(self._painter, option, index)
        self._painter.restore()

    def _row(self, row: int, top: int) -> None:
        view, model, painter, theme = self._view, self._model, self._painter, self._theme
        kind, item_id = model.row_kind(row), model.id_at(row)
        is_summary = kind in (RowKind.GROUP, RowKind.TOTALS)
        chosen = [each.columns for each in self._blocks if row in each.rows]
        painter.setFont(self._bold if is_summary else view.font())
        for column, left, width in self._columns:
            box, shown = QRect(left, top, width, self._height), model.columns[column]
            is_refused, is_selected = (item_id, column) in model.refusals, any(column in each for each in chosen)
            plain = theme.window if is_summary else theme.paper
            painter.fillRect(box, refusal_colour(theme) if is_refused else self._selected if is_selected else plain)
            if kind is RowKind.ITEM and (shown.is_flag or column in view.delegated_columns):
                self._delegate(row, column, box)
            elif text := model.text(row, column):
                painter.setPen(model.colour(row) or theme.text)
                self._text(box, text, numeric=shown.numeric)
            painter.setPen(theme.rule if is_summary else theme.stripe)
            painter.drawLine(box.bottomLeft(), box.bottomRight())
            if not is_summary:
                painter.drawLine(box.topRight(), box.bottomRight())
            if is_refused:
                painter.setPen(theme.bad)
                paint_shape(painter, QPointF(box.right() + 1, top), ((0, 0), (-8, 0), (0, 8)))
        if is_summary:
            self._caption(row, top, kind)

    def _caption(self, row: int, top: int, kind: RowKind) -> None:
        """Write a group's name or "Total" in the first stretch of the row that has no sum in it."""
        model, painter, start, end = self._model, self._painter, 0, self._view.viewport().width()
        for left, width in sorted((left, width) for n, left, width in self._columns if model.columns[n].adds_up):
            if left - start >= _LEAST_CAPTION_WIDTH:
                end = left
                break
            start = max(start, left + width)
        box = QRect(start, top, end - start, self._height)
        if kind is RowKind.GROUP:
            painter.setPen(self._theme.muted)
            paint_shape(
                painter, QPointF(start + 11, box.center().y() + 1), FOLDED if model.is_folded(row) else UNFOLDED
            )
            box.setLeft(start + FOLD_ARROW_WIDTH - 6)
        else:
            painter.setPen(self._theme.linework)
            painter.drawLine(0, top, self._view.viewport().width(), top)
        painter.setPen(self._theme.text)
        self._text(box, model.caption(row), numeric=False)

    def _frame(self, row: int, top: int, columns: list[int], pen: QPen) -> None:
        frozen, edge = self._view.frozen_columns(), self._view.frozen_width()
        self._painter.setPen(pen)
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        for column, left, width in self._columns:
            box = QRect(left, top, width - 1, self._height - 1)
            if column in columns and (column in frozen or box.right() > edge):
                box.setLeft(left if column in frozen else max(left, edge))
                self._painter.drawRect(box)

    def paint(self, area: QRect) -> None:
        view, model, theme, current = self._view, self._model, self._theme, self._view.currentIndex()
        for row, top in self._rows:
            if top <= area.bottom() and top + self._height > area.top():
                self._row(row, top)
                if view.cut and model.id_at(row) in view.cut.ids:
                    self._frame(row, top, view.cut.columns, QPen(theme.text, 1, Qt.PenStyle.DashLine))
                if row == current.row() and view.hasFocus() and not view.is_list:
                    self._frame(row, top, [current.column()], QPen(theme.accent, 1))
                elif row == current.row() and view.hasFocus() and not view.selectionModel().hasSelection():
                    self._frame(row, top, [current.column()], QPen(theme.linework, 1, Qt.PenStyle.DotLine))
        if self._rows and (edge := view.frozen_width()):
            self._painter.setPen(theme.linework)
            self._painter.drawLine(edge - 1, 0, edge - 1, max(top for _, top in self._rows) + self._height)
        if not model.ids:
            self._painter.setFont(view.font())
            self._painter.setPen(theme.muted)
            self._painter.drawText(
                view.viewport().rect().adjusted(14, 8 + len(self._rows) * self._height, -14, -8),
                Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                "Nothing matches the filter." if model.total else view.empty_text,
            )
