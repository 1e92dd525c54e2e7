"""A table's column headings and row numbers."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QHeaderView

from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.style import theme_in_use

if TYPE_CHECKING:
    from fmdesk.ui.tables.grid import GridView

BUTTON_WIDTH, CHIPS_HEIGHT = 16, 24
_Shape = tuple[tuple[float, float], ...]
_DROP_DOWN: _Shape = ((-3.5, -1.5), (3.5, -1.5), (0, 2.5))
_FUNNEL: _Shape = ((-5, -4), (5, -4), (1.2, 0.5), (1.2, 5), (-1.2, 3.5), (-1.2, 0.5))
_Align = Qt.AlignmentFlag


def paint_shape(painter: QPainter, middle: QPointF, corners: _Shape) -> None:
    """Fill a small shape in the colour of the pen."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(painter.pen().color())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.drawPolygon(QPolygonF([middle + QPointF(*each) for each in corners]))
    painter.restore()


def _paint_box(painter: QPainter, box: QRect) -> None:
    theme = theme_in_use()
    painter.fillRect(box, theme.window)
    painter.setPen(theme.rule)
    painter.drawLine(box.topRight(), box.bottomRight())
    painter.drawLine(box.bottomLeft(), box.bottomRight())


class Caption(NamedTuple):
    """What one heading shows."""

    text: str
    has_button: bool
    button_text: str = ""


class ColumnHeader(QHeaderView):
    """The headings, each with its sort arrow and the button of its filter. The chips lie in a band above them."""

    def __init__(self, view: "GridView") -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self._view, self._pressed_button, self._frozen_shift = view, -1, 0
        self.band = 0
        self.setSectionsClickable(True)
        self.setSectionsMovable(True)
        self.setFirstSectionMovable(True)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 8 + self.band)

    def section_box(self, column: int) -> QRect:
        return QRect(self._view.left_of(column), self.band, self.sectionSize(column), self.height() - self.band)

    def _sort_arrow(self, column: int) -> str:
        model, order = self._view.grid, self._view.grid.sort_order
        if column not in order or (self._view.is_list and not model.criteria.sort):
            return ""
        level = str(list(order).index(column) + 1) if len(order) > 1 else ""
        return f" {'↓' if order[column] else '↑'}{level}"

    def caption(self, column: int) -> Caption:
        """Return what a heading shows. Where its title leaves no room, the sort arrow stands on the filter's button."""
        view, metrics, arrow = self._view, self.fontMetrics(), self._sort_arrow(column)
        title, is_filtered = view.grid.heading(column), column in view.grid.filters
        has_button = is_filtered or (view.is_arrangeable and (view.shows_buttons or self.underMouse()))
        width = self.sectionSize(column) - 6 - (BUTTON_WIDTH if has_button else 6)
        if arrow and has_button and not is_filtered and metrics.horizontalAdvance(title + arrow) > width:
            return Caption(metrics.elidedText(title, Qt.TextElideMode.ElideRight, width), True, arrow.strip())
        width -= metrics.horizontalAdvance(arrow)
        return Caption(metrics.elidedText(title, Qt.TextElideMode.ElideRight, width) + arrow, has_button)

    def _paint_heading(self, painter: QPainter, column: int) -> None:
        view, theme, box = self._view, theme_in_use(), self.section_box(column)
        model, is_filtered = view.grid, column in view.grid.filters
        _paint_box(painter, box)
        is_current = view.hasFocus() and view.currentIndex().column() == column and not view.is_list
        text, has_button, button_text = self.caption(column)
        room = box.adjusted(6, 0, -BUTTON_WIDTH if has_button else -6, 0)
        if button_text:
            painter.setPen(theme.muted)
            painter.drawText(box.adjusted(box.width() - BUTTON_WIDTH, 0, 0, 0), _Align.AlignCenter, button_text)
        elif has_button:
            painter.setPen(theme.accent if is_filtered else theme.linework)
            middle = QPointF(box.right() - BUTTON_WIDTH / 2, box.center().y() + 1)
            paint_shape(painter, middle, _FUNNEL if is_filtered else _DROP_DOWN)
        painter.setPen(theme.accent if is_filtered or is_current else theme.muted)
        side = _Align.AlignRight if model.columns[column].numeric else _Align.AlignLeft
        painter.drawText(room, side | _Align.AlignVCenter, text)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            _paint_box(painter, self.rect().adjusted(0, 0, 1, 0))
            for column in self._view.columns_in_sight():
                self._paint_heading(painter, column)

    def _in_section_space(self, event: QMouseEvent) -> QMouseEvent:
        """Qt takes frozen headings to have scrolled away, so the pointer is moved to where it expects them."""
        is_held = event.type() != QEvent.Type.MouseButtonPress and (event.buttons() or event.button())
        if not is_held:
            self._frozen_shift = self.offset() if event.position().x() < self._view.frozen_width() else 0
        at = event.position() - QPointF(self._frozen_shift, 0)
        return QMouseEvent(event.type(), at, event.globalPosition(), event.button(), event.buttons(), event.modifiers())

    def _button_at(self, at: QPoint) -> int:
        column = self._view.column_at(at.x())
        from_right = self.section_box(column).right() - at.x() if column >= 0 else 0
        return column if self._view.is_arrangeable and 3 < from_right <= BUTTON_WIDTH + 2 else -1

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._pressed_button = self._button_at(event.position().toPoint()) if is_left else -1
        if self._pressed_button < 0:
            super().mousePressEvent(self._in_section_space(event))

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_button < 0:
            super().mouseMoveEvent(self._in_section_space(event))

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        column, self._pressed_button = self._pressed_button, -1
        if column >= 0:
            self._view.offer_filter(column)
        else:
            super().mouseReleaseEvent(self._in_section_space(event))

    @contained
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.cursor().shape() == Qt.CursorShape.SplitHCursor:
            super().mouseDoubleClickEvent(self._in_section_space(event))
        else:
            self.mousePressEvent(event)  # Two quick clicks sort twice.

    @contained
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        from fmdesk.ui.tables.menus import offer_column_menu

        offer_column_menu(self._view, self._view.column_at(event.pos().x()), event.globalPos())


class RowHeader(QHeaderView):
    """The rows' numbers. A click on one selects its whole row."""

    def __init__(self, view: "GridView") -> None:
        super().__init__(Qt.Orientation.Vertical, view)
        self._view = view
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * max(2, len(str(self._view.grid.total)))) + 12, 0)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        view, theme, height = self._view, theme_in_use(), self.defaultSectionSize()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), theme.window)
            for row, top in view.rows_in_sight():
                _paint_box(painter, box := QRect(0, top, self.width(), height))
                painter.setPen(theme.accent if row == view.currentIndex().row() and view.hasFocus() else theme.muted)
                painter.drawText(
                    box.adjusted(0, 0, -6, 0), _Align.AlignRight | _Align.AlignVCenter, view.grid.row_number(row)
                )

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._view.setFocus()
        if event.button() == Qt.MouseButton.LeftButton and not self._view.is_refusing():
            self._view.click_row(self.logicalIndexAt(event.position().toPoint()), event.modifiers())

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and not (event.modifiers() or self._view.is_refusing()):
            self._view.click_row(self.logicalIndexAt(event.position().toPoint()), Qt.KeyboardModifier.ShiftModifier)

    @contained
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        view, row = self._view, self.logicalIndexAt(event.pos())
        if not view.is_whole_row(row):
            view.click_row(row, Qt.KeyboardModifier.NoModifier)
        view.offer_menu(event.globalPos())
