"""Editing a cell in place."""

from PySide6.QtCore import QAbstractItemModel, QTimer
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.tables.model import EDIT, EditableModel, Index


class FieldDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, EditableModel)
        text = index.data(EDIT) or ""
        editor = make_editor(model.workspace, model.kind_at(index), text, parent)
        editor.setProperty("given", text)
        if isinstance(editor, QComboBox):
            editor.activated.connect(lambda: self._finish(editor))
            if not editor.isEditable():
                QTimer.singleShot(0, editor, editor.showPopup)
            elif line := editor.lineEdit():
                line.selectAll()
        return editor

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor keeps what has been typed while the table refreshes around it."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit | QComboBox)
        if (text := text_of(editor)) != editor.property("given"):
            editor.setProperty("given", text)
            model.setData(index, text, EDIT)
