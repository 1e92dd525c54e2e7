"""A table whose editor stays open when what was typed is refused."""

from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from fmdesk.ui.widgets.containment import contained

Hint = QAbstractItemDelegate.EndEditHint
_REFUSED = "refused"


def mark_editor(editor: QWidget, *, refused: bool) -> None:
    if bool(editor.property(_REFUSED)) != refused:
        editor.setProperty(_REFUSED, refused)
        editor.style().polish(editor)


class EditingView(QTableView):
    """Escape abandons a refused text, and so does going to another pane."""

    def is_refusing(self) -> bool:
        editor = self.indexWidget(self.currentIndex())
        return editor is not None and bool(editor.property(_REFUSED))

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        focused = QApplication.focusWidget()
        has_left = hint == Hint.NoHint and not (focused and self.isAncestorOf(focused))
        if editor.property(_REFUSED) and hint != Hint.RevertModelCache and not has_left:
            editor.setFocus()
        else:
            super().closeEditor(editor, Hint.NoHint)
            if hint != Hint.NoHint:
                self.setFocus()  # An editor that went with its row has passed the focus on.
            self.go_on(hint)

    def go_on(self, hint: Hint) -> None:
        """Move on from a cell whose editor has closed."""

    def take_editor_key(self, editor: QWidget, event: QKeyEvent) -> bool:
        """Handle a key before an open editor does, and return whether it was handled."""
        return False

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.is_refusing():
            self.indexWidget(self.currentIndex()).setFocus()
        else:
            super().mousePressEvent(event)
