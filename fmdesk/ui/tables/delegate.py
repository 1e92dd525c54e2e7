"""Editing a cell in place."""

from PySide6.QtCore import QAbstractItemModel, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.fields.kinds import FLAG
from fmdesk.ui.tables.model import EDIT, EditableModel, Index, RecordModel
from fmdesk.ui.widgets.containment import contained

_LEFT, _RIGHT = (
    int(side | Qt.AlignmentFlag.AlignVCenter) for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus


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
        return editor

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Do nothing, so that the editor keeps what has been typed while the table refreshes."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit | QComboBox)
        if (text := text_of(editor)) != editor.property("given"):
            editor.setProperty("given", text)
            model.setData(index, text, EDIT)


class CellDelegate(FieldDelegate):
    """Paints plain cells itself. Qt's own painting asks the model eight times a cell, which is slow from Python."""

    def __init__(self, parent: QWidget, model: RecordModel) -> None:
        super().__init__(parent)
        self._model, self._metrics = model, parent.fontMetrics()

    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, column, state = self._model, index.column(), option.state
        kind = model.fields[column].kind
        if kind is FLAG or state & _FOCUSED:
            super().paint(painter, option, index)
            return
        box = option.rect
        if state & _SELECTED:
            painter.fillRect(box, option.palette.highlight())
        if text := model.text(index.row(), column):
            box = box.adjusted(6, 0, -6, 0)
            painter.setPen(model.workspace.theme.text)
            text = self._metrics.elidedText(text.replace("\n", " "), Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, _RIGHT if kind.numeric else _LEFT, text)
