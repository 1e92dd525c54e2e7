"""Editing a cell in place."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.tables.editing import EditingView, Hint, mark_editor
from fmdesk.ui.tables.model import EDIT, EditableModel, Index
from fmdesk.ui.widgets.containment import contained


class FieldDelegate(QStyledItemDelegate):
    """Edits a cell with the editor that suits its kind of value."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, EditableModel)
        text = index.data(EDIT) or ""
        editor = make_editor(model.workspace, model.kind_at(index), text, parent)
        editor.setProperty("given", text)
        editor.setAccessibleName(model.title_at(index))
        if isinstance(editor, QComboBox):
            editor.activated.connect(lambda: self._finish(editor))
            if not editor.isEditable():
                QTimer.singleShot(0, editor, editor.showPopup)
            elif line := editor.lineEdit():
                line.selectAll()
                line.textEdited.connect(lambda: editor.setProperty("typed", True))
        return editor

    def _finish(self, editor: QWidget) -> None:
        """Keep a choice. One that was typed has ended with Enter, which moves on."""
        if editor.isVisible():
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, Hint.SubmitModelCache if editor.property("typed") else Hint.NoHint)

    @contained
    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        view = self.parent()
        is_key = event.type() == QEvent.Type.KeyPress
        if is_key and isinstance(view, EditingView) and isinstance(editor, QWidget) and isinstance(event, QKeyEvent):
            return view.take_editor_key(editor, event) or super().eventFilter(editor, event)
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Do nothing, so that the editor keeps what has been typed while the table refreshes."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit | QComboBox)
        text, given = text_of(editor), editor.property("given")
        editor.setProperty("given", text)  # Saving may move the focus, which would commit the text a second time.
        is_refused = text != given and not model.setData(index, text, EDIT)
        if is_refused:
            editor.setProperty("given", given)
        mark_editor(editor, refused=is_refused)
