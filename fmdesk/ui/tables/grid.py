"""The one table component. It shows any GridModel, and has Excel's habits."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QItemSelection, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QGuiApplication, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QMenu, QWidget

from fmdesk.model.properties import PropertySets
from fmdesk.model.views import ShownColumn
from fmdesk.ui.commands.command import Entries, guarded
from fmdesk.ui.tables.headers import BUTTON_WIDTH, CHIPS_HEIGHT, ColumnHeader, RowHeader
from fmdesk.ui.tables.model import GridModel, Index, RowKind
from fmdesk.ui.tables.painting import FOLD_ARROW_WIDTH, TablePainter
from fmdesk.ui.tables.selecting import Modifier, SelectingView
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.ui.tables.chips import Chips

ROW_HEIGHT = 24
_MOST_ROWS_MEASURED, _WIDEST_FIT = 300, 520


class Cut(NamedTuple):
    """The cells that were cut. As in Excel, they are emptied when they are pasted."""

    ids: Collection[str]
    columns: list[int]
    token: str  # It is on the clipboard too, for as long as that holds this cut.


class _Place(NamedTuple):
    """Where the user was, by ids, so that it can be found again after the rows have been rearranged."""

    current_id: str
    row: int
    column: int


class GridView(SelectingView):
    def __init__(self, name: str, model: GridModel) -> None:
        super().__init__(model)
        self.name, self.empty_text = name, ""
        self.subject = ""  # What a printout says besides the name, such as the date that the rows are for.
        self.menu_entries: Entries = ()
        self.is_arrangeable = True  # Whether the user may sort, filter and group it.
        self.shows_buttons = True  # Without, the headings show their filter buttons only under the pointer.
        self.delegated_columns: Sequence[int] = ()  # Their delegates paint them.
        self.cut: Cut | None = None
        self.chips: Chips | None = None
        self._place: _Place | None = None
        self._kept_ids: list[str] = []
        self._kept_columns: list[int] | None = None
        self._is_following = True  # Whether the selection is being set by the program, and not by the user.
        self._header = ColumnHeader(self)
        self.setHorizontalHeader(self._header)
        self.setVerticalHeader(RowHeader(self))
        # A press on a heading would select its column, with every row's flags asked for.
        self._header.sectionPressed.disconnect()
        self._header.sectionEntered.disconnect()
        self._header.sectionHandleDoubleClicked.disconnect()
        self.setModel(model)
        self.setAccessibleName(name)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(max(ROW_HEIGHT, self.fontMetrics().height() + 6))
        self._summing = QTimer(self, singleShot=True, interval=30)
        self._summing.timeout.connect(self.show_sums)
        self._header.sectionClicked.connect(self._click_heading)
        self._header.sectionHandleDoubleClicked.connect(self.fit_column)
        self._header.sectionMoved.connect(self.note_columns)
        self._header.sectionResized.connect(self.note_columns)
        self._header.sectionCountChanged.connect(self.note_columns)
        model.modelAboutToBeReset.connect(self._note_place)
        model.modelReset.connect(self._restore_place)
        model.arranged.connect(self._follow_criteria)
        self._is_following = False

    def find_workspace(self) -> Workspace:
        """Return the workspace of the window that the table is in, or that its dialog belongs to."""
        top: QWidget = self
        while parent := top.parentWidget():
            top = parent
        workspace = top.findChild(Workspace)
        assert workspace
        return workspace

    def note_columns(self) -> None:
        super().note_columns()
        self._header.viewport().update()

    def columns_changed(self) -> None:
        """Follow the user's showing, hiding, moving or freezing of columns."""
        self.note_columns()
        earlier, self.grid.shown_columns = set(self.grid.shown_columns), self.shown_columns()
        if self.grid.criteria.words and earlier != set(self.shown_columns()):
            self.grid.arrange()

    def first_width(self, number: int) -> int:
        """Return a column's starting width, which fits its heading whatever the font."""
        column = self.grid.columns[number]
        extra = 14 + (BUTTON_WIDTH - 6 if self.shows_buttons else 0)
        return max(column.width or 130, self.fontMetrics().horizontalAdvance(column.heading) + extra)

    def usual_columns(self) -> list[ShownColumn]:
        columns = enumerate(self.grid.columns)
        return [ShownColumn(column=each.key, width=self.first_width(n)) for n, each in columns if each.width]

    def fit_column(self, column: int) -> None:
        model, first = self.grid, max(self.rowAt(0), 0)
        rows = [
            *range(first, min(first + _MOST_ROWS_MEASURED, model.rowCount())),
            *range(len(model.ids), model.rowCount()),
        ]
        advance = self.fontMetrics().horizontalAdvance
        # Sums are bold, and so wider.
        widths = [advance(model.text(row, column)) * (1 if model.id_at(row) else 1.2) + 16 for row in rows]
        heading = advance(model.heading(column)) + 24 + BUTTON_WIDTH
        self.setColumnWidth(column, round(min(max([heading, *widths]), _WIDEST_FIT)))

    def layout_columns(self) -> tuple[ShownColumn, ...]:
        columns = self.grid.columns
        return tuple(ShownColumn(column=columns[n].key, width=self.columnWidth(n)) for n in self.shown_columns())

    def set_layout_columns(self, wanted: Sequence[ShownColumn], frozen: int) -> None:
        """Show just these columns, in this order. If the table has none of them, it stays as it is."""
        header, number_of = self._header, self.grid.number_of
        widths = {number: each.width for each in wanted if (number := number_of(each.column)) is not None}
        for place, (number, width) in enumerate(widths.items()):
            header.moveSection(header.visualIndex(number), place)
            self.setColumnHidden(number, False)
            self.setColumnWidth(number, min(max(width, 20), 4000))
        for number in range(header.count() if widths else 0):
            self.setColumnHidden(number, number not in widths)
        self.frozen = max(frozen, 0)
        self.columns_changed()

    def property_samples(self) -> PropertySets:
        """Return a blank of each property that is a column."""
        return ()

    def add_property_columns(self, samples: PropertySets) -> None:
        """Add the columns for these properties, where they are not there yet."""

    def show_column(self, column: int, shown: bool) -> None:
        if shown or self.shown_columns() != [column]:
            self.setColumnHidden(column, not shown)
            self.columns_changed()

    def fill_column_menu(self, menu: QMenu) -> None:
        from fmdesk.ui.tables.menus import fill_column_choices

        fill_column_choices(self, menu)

    def _click_heading(self, column: int) -> None:
        """A click sorts up, then down, then not at all. Shift adds the column to the sort, and Ctrl selects it."""
        model, modifiers = self.grid, QGuiApplication.keyboardModifiers()
        if self.selectionBehavior() == QAbstractItemView.SelectionBehavior.SelectColumns:
            self.selectColumn(column)
        elif modifiers & Modifier.ControlModifier and not self.is_list:
            self.setFocus()
            self.set_current(max(self.rowAt(0), 0), column)
            self.select_whole_columns([column])
        elif not self.is_arrangeable:
            return
        elif modifiers & Modifier.ShiftModifier:
            model.then_sort(column, descending=model.sort_order.get(column) is False)
        elif model.sort_order == {column: True}:
            model.sort(-1)
        else:
            is_ascending = model.sort_order == {column: False}
            model.sort(column, Qt.SortOrder.DescendingOrder if is_ascending else Qt.SortOrder.AscendingOrder)

    def sortByColumn(self, column: int, order: Qt.SortOrder) -> None:
        self.grid.sort(column, order)

    def offer_filter(self, column: int) -> None:
        from fmdesk.ui.tables.filter_popup import FilterPopup

        FilterPopup(self, column).open_below(self._header, self._header.section_box(column))

    def _follow_criteria(self) -> None:
        criteria = self.grid.criteria
        has_chips = bool(criteria.filters or criteria.group_by or len(criteria.sort) > 1 or self.grid.refusals)
        if has_chips and self.chips is None:
            from fmdesk.ui.tables.chips import Chips

            self.chips = Chips(self)
        if self.chips:
            self.chips.refresh()
            self.chips.setVisible(has_chips)
            is_tight = self._header.maximumHeight() < 2 * CHIPS_HEIGHT
            self._header.band = (self._header.height() // 2 if is_tight else CHIPS_HEIGHT) if has_chips else 0
            self.updateGeometries()
        for header in (self._header, self.verticalHeader()):
            header.viewport().update()
        self._sum_soon()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if chips := getattr(self, "chips", None):  # Qt calls this while the view is still being built.
            chips.setGeometry(self._header.x(), self._header.y(), self._header.width(), self._header.band)
            chips.raise_()

    def _sum_soon(self) -> None:
        if self.hasFocus():
            self._summing.start()

    def show_sums(self) -> None:
        from fmdesk.ui.tables.status import show_status

        show_status(self)

    def _note_place(self) -> None:
        model, current = self.grid, self.currentIndex()
        self._place = _Place(model.id_at(current.row()), current.row(), current.column())
        self._kept_ids = list(map(model.ids.__getitem__, self.selected_rows()))

    def _restore_place(self) -> None:
        model, place = self.grid, self._place
        self.note_columns()
        self._is_following = True
        if place and place.row >= 0 and place.column < len(model.columns) and model.rowCount():
            row = model.row_of(place.current_id)
            self.setAutoScroll(False)
            self.set_current(min(place.row, model.rowCount() - 1) if row is None else row, place.column)
            self.setAutoScroll(True)
        self.restore_selection(self._kept_ids)
        self._is_following = False

    def restore_selection(self, ids: Sequence[str]) -> None:
        """Select the items' rows, in the columns that the user last selected."""
        rows = [row for each in ids if (row := self.grid.row_of(each)) is not None]
        if len(rows) == self.grid.shown_count > 1 and self.grid.group_column is not None:
            rows = list(range(len(self.grid.ids)))  # As one block, since there may be 100,000 groups.
        self.select_cells(rows, self._kept_columns)

    @contained
    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        if not self._is_following and self.selectionModel().hasSelection():
            self._kept_columns = None if self.has_whole_rows() else self.selected_columns()
        super().selectionChanged(selected, deselected)
        self.viewport().update()
        self._sum_soon()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._update_all()

    def _update_all(self) -> None:
        for part in (self, self._header, self.verticalHeader()):
            part.viewport().update()

    @contained
    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._update_all()
        self._sum_soon()

    @contained
    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._update_all()
        self._summing.start()

    def _fold_at(self, event: QMouseEvent) -> bool:
        row = self.indexAt(event.position().toPoint()).row()
        is_group = row >= 0 and event.button() == Qt.MouseButton.LeftButton and self.grid.row_kind(row) is RowKind.GROUP
        if is_group:
            self.grid.toggle_group(row)
        return is_group

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            return  # The context menu does the selecting.
        if not (event.position().x() < FOLD_ARROW_WIDTH and self._fold_at(event)):
            super().mousePressEvent(event)

    @contained
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._fold_at(event):
            super().mouseDoubleClickEvent(event)

    @contained
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Act on the cell under the pointer, unless that is part of the selection."""
        if self.is_refusing():
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            at = self.viewport().mapToGlobal(self.visualRect(self.currentIndex()).bottomLeft())
        else:
            at, index = event.globalPos(), self.indexAt(event.pos())
            if not index.isValid():
                self.clearSelection()
            elif self.selectionModel().isSelected(index):
                self.set_current(index.row(), index.column())
            elif self.selectionBehavior() == QAbstractItemView.SelectionBehavior.SelectColumns:
                self.selectColumn(index.column())
            else:
                self.go_to(index.row(), index.column())
        self.offer_menu(at)

    def offer_menu(self, at: QPoint) -> None:
        from fmdesk.ui.tables.menus import offer_cell_menu

        offer_cell_menu(self, at)

    @contained
    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress) and isinstance(event, QKeyEvent):
            from fmdesk.ui.tables.actions import action_for_key

            is_editing = self.state() == QAbstractItemView.State.EditingState
            if not is_editing and (action := action_for_key(self, event)):
                if kind == QEvent.Type.KeyPress:
                    self.select_cursor()
                    guarded(self.find_workspace(), lambda: action.run(self))
                event.accept()
                return True
            way = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}.get(Qt.Key(event.key()))
            if kind == QEvent.Type.KeyPress and way and not is_editing and self.step_across(way):
                return True
        return super().event(event)

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        is_toggle = event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if self.state() == QAbstractItemView.State.EditingState:
            event.accept()  # It is a key that the editor has passed on.
        elif is_toggle and row >= 0 and self.grid.row_kind(row) is RowKind.GROUP:
            self.grid.toggle_group(row)
            self.go_to(row, self.current_column())
        elif not self.move_by_key(event):
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Only a list jumps to what is typed. In a table that would take the user away from a read-only cell."""
        if self.is_list:
            super().keyboardSearch(search)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            TablePainter(self, painter).paint(event.rect())
