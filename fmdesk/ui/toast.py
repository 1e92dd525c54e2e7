"""A message that floats over the window for a while, and never takes the keyboard."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from fmdesk.ui.pane import plain_label, row
from fmdesk.ui.words import tr

_WIDEST = 640


class Toast(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("toast")
        self._holder = parent
        self.label, close = plain_label(wrap=True), QToolButton()
        close.setText("✕")
        close.setAccessibleName(tr("Dismiss the message"))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.hide)
        self.setLayout(row(self.label, close, grow=self.label, margin=9))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        parent.installEventFilter(self)
        self.hide()

    def say(self, text: str, refusal: bool) -> None:
        if self.property("refusal") != refusal:
            self.setProperty("refusal", refusal)
            self.style().polish(self)
        self.label.setText(text)
        self._place()
        self.show()
        self.raise_()
        self._timer.start(4000 + 55 * len(text) + 4000 * refusal)

    def _place(self) -> None:
        text_width = self.label.fontMetrics().horizontalAdvance(self.label.text())
        width = min(_WIDEST, text_width + 70, self._holder.width() - 40)
        self.resize(width, self.heightForWidth(width))
        self.move((self._holder.width() - width) // 2, self._holder.height() - self.height() - 34)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
