"""The view of a table of records: shared selection, dragging, copying and pasting."""

from collections.abc import Callable
from itertools import groupby

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import (
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QFrame, QMenu, QTableView, QWidget

from fmdesk.exchange.tables.sheets import cell_text, parse_text
from fmdesk.ui import settings
from fmdesk.ui.fields.field import Field
from fmdesk.ui.tables.delegate import CellDelegate
from fmdesk.ui.tables.model import RecordModel
from fmdesk.ui.tables.property_columns import PropertyColumns
from fmdesk.ui.widgets.clipboard import copy_rows
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, start_drag
from fmdesk.ui.widgets.formatting import literal

ROW_HEIGHT = 24
_SELECT_ROWS = QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows


class RecordView(QTableView):
    """A table of records whose selection is the workspace's."""

    def __init__(self, name: str, model: RecordModel) -> None:
        super().__init__()
        self.records, self.workspace, self._name = model, model.workspace, name
        self.empty_text = ""
        # Given the dragged ids and where they are, returns what a drop would do, or None.
        self.on_drop: Callable[[list[str], QPoint], Callable[[], object] | None] = lambda ids, at: None
        self.on_paste_table: Callable[[], object] | None = None
        self._following = False
        self._current: tuple[str, int] | None = None
        self._properties = PropertyColumns(model, name, self._add_column)
        for field in self._properties.remembered():
            model.add_field(field)
        self.setModel(model)
        self.setAccessibleName(name)
        self.setItemDelegate(CellDelegate(self, model))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setDragEnabled(True)
        self.setAcceptDrops(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(max(ROW_HEIGHT, self.fontMetrics().height() + 6))
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._offer_columns)
        widths = settings.recall(f"columns/{name}", {})
        for number, field in enumerate(model.fields):
            self.setColumnWidth(number, widths.get(field.setting_name) or self._first_width(number))
            self.setColumnHidden(number, not widths.get(field.setting_name, field.width))
        model.searched_columns = self.shown_columns()
        model.modelAboutToBeReset.connect(self._note_current)
        model.modelReset.connect(self._restore_current)

    def _add_column(self, field: Field) -> None:
        self.records.add_field(field)
        last = len(self.records.fields) - 1
        self.setColumnWidth(last, self._first_width(last))
        self.records.searched_columns = self.shown_columns()
        self.remember_columns()
        self.scrollTo(self.records.index(max(self.rowAt(0), 0), last))

    def _first_width(self, number: int) -> int:
        """Return a column's starting width, which fits its heading whatever the font."""
        field = self.records.fields[number]
        return max(field.width or 130, self.fontMetrics().horizontalAdvance(field.heading(self.workspace)) + 14)

    def shown_columns(self) -> list[int]:
        return [number for number in range(len(self.records.fields)) if not self.isColumnHidden(number)]

    def remember_columns(self) -> None:
        widths = {field.setting_name: self.columnWidth(number) for number, field in enumerate(self.records.fields)}
        settings.remember(f"columns/{self._name}", widths)
        self._properties.forget_all_but(self.records.fields[number] for number in self.shown_columns())

    def fill_column_menu(self, menu: QMenu) -> None:
        def toggle(number: int, shown: bool) -> None:
            self.setColumnHidden(number, not shown and len(self.shown_columns()) > 1)
            self.records.searched_columns = self.shown_columns()
            self.remember_columns()

        menu.clear()
        for number, field in enumerate(self.records.fields):
            action = menu.addAction(literal(field.heading(self.workspace)))
            action.setCheckable(True)
            action.setChecked(not self.isColumnHidden(number))
            action.toggled.connect(lambda shown, number=number: toggle(number, shown))
        self._properties.fill_menu(menu)

    def _offer_columns(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_column_menu(menu)
        menu.popup(self.horizontalHeader().mapToGlobal(at))

    def _note_current(self) -> None:
        index = self.currentIndex()
        self._current = (self.records.ids[index.row()], index.column()) if index.isValid() else None

    def _restore_current(self) -> None:
        if self._current and (row := self.records.row_of(self._current[0])) is not None:
            self.setAutoScroll(False)
            self.selectionModel().setCurrentIndex(
                self.records.index(row, self._current[1]), QItemSelectionModel.SelectionFlag.NoUpdate
            )
            self.setAutoScroll(True)
        self.follow_selection()

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        runs = map(selection.at, range(selection.count()))
        return list(dict.fromkeys(row for each in runs for row in range(each.top(), each.bottom() + 1)))

    def follow_selection(self, *, scroll: bool = False) -> None:
        """Select the rows of the workspace's selection."""
        listed = self.workspace.selection if self.records.may_list(self.workspace.selection) else ()
        rows = sorted(row for each in listed if (row := self.records.row_of(each)) is not None)
        if rows != sorted(self.selected_rows()):
            selection = QItemSelection()
            for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
                members = [row for _, row in run]
                selection.select(self.records.index(members[0], 0), self.records.index(members[-1], 0))
            self._following = True
            self.selectionModel().select(selection, _SELECT_ROWS)
            self._following = False
            if rows and scroll:
                self.selectionModel().setCurrentIndex(
                    self.records.index(rows[0], max(self.columnAt(0), 0)), QItemSelectionModel.SelectionFlag.NoUpdate
                )

    @contained
    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._following and not (selected.isEmpty() and deselected.isEmpty()):
            self.workspace.select(self.records.ids[row] for row in self.selected_rows())

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        index = self.currentIndex()
        below = index.siblingAtRow(index.row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def copy(self) -> None:
        listing = self.records.listing(
            self._name, sorted(self.selected_rows()) or range(len(self.records.ids)), self.shown_columns()
        )
        copy_rows([listing.headers, *listing.rows])

    def paste(self) -> None:
        """One value fills the current column of all selected rows. A table goes to the import wizard."""
        rows = parse_text(QGuiApplication.clipboard().text(), "The clipboard", separator="\t").rows
        index = self.currentIndex()
        if len(rows) == 1 and len(rows[0]) == 1 and index.isValid():
            self.records.put_texts([(row, index.column(), cell_text(rows[0][0])) for row in self.selected_rows()])
        elif self.on_paste_table:
            self.on_paste_table()

    @contained
    def event(self, event: QEvent) -> bool:
        own = (QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.Paste)
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and any(map(event.matches, own))
        ):
            event.accept()
            return True
        return super().event(event)

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() == Qt.Key.Key_Down and not self.selected_rows() and self.currentIndex().row() <= 0:
            self.enter()  # Qt would skip the first row, and never reach an only one.
        else:
            super().keyPressEvent(event)

    def enter(self) -> None:
        """Take the focus, with a row selected."""
        self.setFocus()
        if self.records.ids and not self.selected_rows():
            self.setCurrentIndex(self.records.index(0, self.shown_columns()[0]))

    def startDrag(self, actions: Qt.DropAction) -> None:
        if ids := [self.records.ids[row] for row in sorted(self.selected_rows())]:
            start_drag(self, self.workspace, ids)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dragged_ids(event.mimeData())))

    @contained
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.setAccepted(self.on_drop(dragged_ids(event.mimeData()), event.position().toPoint()) is not None)

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        if action := self.on_drop(dragged_ids(event.mimeData()), event.position().toPoint()):
            event.accept()
            after_drop(self, action)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.records.ids:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.workspace.theme.muted)
                text = "Nothing matches the filter." if self.records.total else self.empty_text
                painter.drawText(
                    self.viewport().rect().adjusted(14, 8, -14, -8),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    text,
                )
