"""A table of records: the shared selection, editing, dragging, and the columns that it remembers."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QItemSelection, QPoint, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFrame, QLineEdit, QMenu, QWidget

from fmdesk.model.properties import PropertySets
from fmdesk.model.views import ShownColumn
from fmdesk.ui import settings
from fmdesk.ui.fields.editors import Editor, text_of
from fmdesk.ui.fields.field import Field
from fmdesk.ui.tables.delegate import FieldDelegate
from fmdesk.ui.tables.editing import Hint
from fmdesk.ui.tables.grid import ROW_HEIGHT, GridView
from fmdesk.ui.tables.property_columns import PropertyColumns
from fmdesk.ui.tables.records import RecordModel
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, start_drag
from fmdesk.ui.widgets.keys import is_pressed

__all__ = ["ROW_HEIGHT", "RecordView"]
_Trigger = QAbstractItemView.EditTrigger


class RecordView(GridView):
    """A table of records whose selection is the workspace's."""

    def __init__(self, name: str, model: RecordModel, *, shows_buttons: bool = True) -> None:
        super().__init__(name, model)
        self.records, self.workspace, self.shows_buttons = model, model.workspace, shows_buttons
        # Given the dragged ids and where they are, returns what a drop would do, or None.
        self.on_drop: Callable[[list[str], QPoint], Callable[[], object] | None] = lambda ids, at: None
        self.on_paste_table: Callable[[], object] | None = None  # It imports a pasted table that has headings.
        self.on_export_for_import: Callable[[], object] | None = None
        self._held_press: QMouseEvent | None = None
        self._drag_from: QPoint | None = None
        self._began_by_typing = False
        self._properties = PropertyColumns(model, name, self._add_column)
        model.is_in_use = self.is_in_use
        self.setItemDelegate(FieldDelegate(self))
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(True)
        for field in self._properties.remembered():
            model.add_field(field)
        self._recall_columns()

    def is_in_use(self) -> bool:
        return (focused := QApplication.focusWidget()) is not None and self.isAncestorOf(focused)

    def _recall_columns(self) -> None:
        """A column that has no remembered width is new, and shows if it usually does."""
        for number in range(len(self.records.columns)):
            self.setColumnWidth(number, self.first_width(number))
        widths = settings.recall(f"columns/{self.name}", {})
        known = [ShownColumn(column=key, width=width) for key, width in widths.items() if width]
        new = [each for each in self.usual_columns() if each.column not in widths]
        shown = [each for each in (*known, *new) if self.records.number_of(each.column) is not None]
        self.set_layout_columns(shown or self.usual_columns(), settings.recall(f"frozen/{self.name}", 0))

    def remember_columns(self) -> None:
        shown = {each.column: each.width for each in self.layout_columns()}
        hidden = {each.key: 0 for each in self.records.columns if each.key not in shown}
        settings.remember(f"columns/{self.name}", shown | hidden)
        if self.frozen != settings.recall(f"frozen/{self.name}", 0):
            settings.remember(f"frozen/{self.name}", self.frozen)
        self._properties.remember(self.records.fields[number] for number in self.shown_columns())

    def _add_column(self, field: Field) -> None:
        self.records.add_field(field)
        last = len(self.records.fields) - 1
        self.setColumnWidth(last, self.first_width(last))
        self.columns_changed()
        self.remember_columns()
        self.scrollTo(self.records.index(max(self.rowAt(0), 0), last))

    def property_samples(self) -> PropertySets:
        return self._properties.samples()

    def add_property_columns(self, samples: PropertySets) -> None:
        self._properties.add_missing(samples)

    def fill_column_menu(self, menu: QMenu) -> None:
        super().fill_column_menu(menu)
        self._properties.fill_menu(menu)

    def selected_ids(self) -> list[str]:
        return list(map(self.records.ids.__getitem__, self.selected_rows()))

    def restore_selection(self, ids: Sequence[str]) -> None:
        selection = self.workspace.selection
        super().restore_selection(selection if self.records.may_list(selection) else ())

    def follow_selection(self, *, scroll: bool = False) -> None:
        """Select the rows of the workspace's selection. Cells that are selected in just those rows stay so."""
        listed = self.workspace.selection if self.records.may_list(self.workspace.selection) else ()
        rows = sorted(row for each in listed if (row := self.records.row_of(each)) is not None)
        if rows != sorted(self.selected_rows()):
            self._is_following, self._kept_columns = True, None
            self.select_cells(rows)
            self._is_following = False
            if rows and scroll:
                self.set_current(rows[0], max(self.column_at(0), 0))

    @contained
    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._is_following and (ids := tuple(self.selected_ids())) != self.workspace.selection:
            self.workspace.select(ids)

    def go_on(self, hint: Hint) -> None:
        """Enter goes down a row and Tab to the next cell, as in a spreadsheet."""
        self._began_by_typing = False
        if hint == Hint.SubmitModelCache:
            self.step_down(1)
        elif way := {Hint.EditNextItem: 1, Hint.EditPreviousItem: -1}.get(hint):
            if not self.selectionModel().hasSelection():  # The row has just been added.
                self.go_to(self.currentIndex().row(), self.current_column())
            self.step_across(way)

    def take_editor_key(self, editor: QWidget, event: QKeyEvent) -> bool:
        assert isinstance(editor, Editor)
        is_line = isinstance(editor, QLineEdit)
        steps = {"Shift+Return|Shift+Enter": (-1, 0)}
        steps |= {"Up": (-1, 0), "Down": (1, 0)} if is_line else {}
        steps |= {"Left": (0, -1), "Right": (0, 1)} if is_line and self._began_by_typing else {}
        if step := next((step for keys, step in steps.items() if is_pressed(event, keys)), None):
            self.commitData(editor)
            if not self.is_refusing():
                self.closeEditor(editor, Hint.NoHint)
                self.step(*step)
        elif is_pressed(event, "Ctrl+Return|Ctrl+Enter"):
            from fmdesk.ui.tables.filling import fill_selection

            text = text_of(editor)
            self.closeEditor(editor, Hint.RevertModelCache)
            fill_selection(self, text)
        elif isinstance(editor, QLineEdit) and is_pressed(event, "Alt+Return|Alt+Enter"):
            editor.insert("\n")
        elif is_pressed(event, "F2"):
            self._began_by_typing = False
        else:
            return False
        return True

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        was_editing = self.state() == QAbstractItemView.State.EditingState
        super().keyPressEvent(event)
        if not was_editing:
            self._began_by_typing = bool(event.text()) and self.state() == QAbstractItemView.State.EditingState

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press on a whole selected row may begin a drag, so it counts as a click only once it is released."""
        at = event.position().toPoint()
        row = self.indexAt(at).row()
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() and not self.is_refusing()
        self._held_press = None
        if is_plain and self.records.id_at(row) and self.is_whole_row(row):
            self._held_press = event.clone()
        else:
            super().mousePressEvent(event)
        self._drag_from = at if is_plain and self.records.id_at(row) and (self.is_list or self._held_press) else None

    @contained
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag_from is None or not event.buttons():
            super().mouseMoveEvent(event)
        elif (event.position().toPoint() - self._drag_from).manhattanLength() >= QApplication.startDragDistance():
            self._held_press = self._drag_from = None
            if ids := [self.records.ids[row] for row in sorted(self.selected_rows())]:
                start_drag(self, self.workspace, ids)

    @contained
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held_press, self._drag_from = self._held_press, None, None
        if held:
            self._is_following = True
            self.clearSelection()
            self._is_following = False
            super().mousePressEvent(held)
        super().mouseReleaseEvent(event)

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
