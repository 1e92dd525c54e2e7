"""A message that floats over the window for a while, and never takes the keyboard."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import plain_label, row

_NARROWEST, _GAP = 250, 10
_LAYOUT_EVENTS = frozenset({QEvent.Type.Resize, QEvent.Type.Move, QEvent.Type.Show, QEvent.Type.Hide})


class Toast(QFrame):
    """A passing message. It sits at the foot of the first visible anchor widget, where it hides no work."""

    def __init__(self, parent: QWidget, *anchors: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("toast")
        self._holder, self._anchors = parent, (*anchors, parent)
        self.label, close = plain_label(wrap=True), QToolButton()
        close.setText("✕")
        close.setAccessibleName("Dismiss the message")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.hide)
        self.setLayout(row(self.label, close, grow=self.label, margin=9))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        for each in self._anchors:
            each.installEventFilter(self)
        self.hide()

    def say(self, text: str, refusal: bool) -> None:
        if self.property("refusal") != refusal:
            self.setProperty("refusal", refusal)
            self.style().polish(self)
        self.label.setText(text)
        self._place()
        self.show()
        self.raise_()
        self._timer.start((8000 if refusal else 4000) + 55 * len(text))
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def _place(self) -> None:
        anchor = next((each for each in self._anchors if each.isVisible()), self._holder)
        room = QRect(anchor.mapTo(self._holder, QPoint()), anchor.size()).adjusted(_GAP, _GAP, -_GAP, -_GAP)
        width = max(_NARROWEST, min(room.width(), 360))
        while self.heightForWidth(width) > room.height() and width < room.right() - 100:
            width += 100
        self.resize(width, self.heightForWidth(width))
        self.move(room.right() - width, max(0, room.bottom() - self.height()))

    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _LAYOUT_EVENTS and self.isVisible():
            self._place()
        return False
