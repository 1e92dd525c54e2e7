"""A message that shows in the status bar for a while, where it covers nothing and never takes the keyboard."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QStatusBar, QToolButton

from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import plain_label, row

_MOST_LINES, _MARGIN = 6, 2


class Toast(QFrame):
    """A passing message. The bar is as tall without it as with one line, so that the panes above stay still."""

    def __init__(self, bar: QStatusBar) -> None:
        super().__init__(bar)
        self.setObjectName("toast")
        self._bar = bar
        self.label, close = plain_label(wrap=True), QToolButton()
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        close.setText("✕")
        close.setAccessibleName("Dismiss the message")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.dismiss)
        self.setLayout(layout := row(self.label, close, grow=self.label))
        layout.setContentsMargins(10, _MARGIN, 4, _MARGIN)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.dismiss)
        bar.insertPermanentWidget(0, self, 3)
        self.dismiss()

    def say(self, text: str, refusal: bool) -> None:
        if self.property("refusal") != refusal:
            self.setProperty("refusal", refusal)
            self.style().polish(self)
        self.label.setText(text)
        self.setToolTip(tooltip(text))
        self.show()
        self._fit()
        self._timer.start((8000 if refusal else 4000) + 55 * len(text))
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def dismiss(self) -> None:
        self.hide()
        self._fit()

    def _fit(self) -> None:
        line = self.label.fontMetrics().lineSpacing()
        wanted = line if self.isHidden() else self.label.heightForWidth(self.width() - 50)
        self.setFixedHeight(min(max(wanted, line), _MOST_LINES * line) + 2 * _MARGIN + 1)
        self._bar.setFixedHeight(self.maximumHeight() + 6)

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
