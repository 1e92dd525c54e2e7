"""The base of all panes, and small helpers for laying them out."""

from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSizePolicy,
    QSplitter,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from fmdesk.ui import settings
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.workspace import EVERYTHING, Aspect, Update, Workspace

W = TypeVar("W", bound=QWidget)


class Pane(QWidget):
    """A widget that is refreshed on each update while it is visible, and catches up when it is shown again."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.workspace = workspace
        self._missed = Update(EVERYTHING)
        workspace.updated.connect(self._note)

    def _note(self, update: Update) -> None:
        self._missed |= update
        if self.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        """Refresh with all updates that have been missed."""
        missed, self._missed = self._missed, Update(Aspect(0))
        if missed.aspects:
            self.workspace.busy.show_if_due()
            self.refresh(missed)

    @contained
    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()
        super().showEvent(event)

    def refresh(self, update: Update) -> None:
        """Bring what is shown up to date."""


def plain_label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    """Return a label that never reads its text as markup. `look` names a style, such as "muted" or "title"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setObjectName(look)
    label.setWordWrap(wrap)
    return label


def named(widget: W, name: str) -> W:
    """Give a widget its name for screen readers, and return it."""
    widget.setAccessibleName(name)
    return widget


class _Elider(QObject):
    """Ends a label's text in an ellipsis where it does not fit, and gives the whole of it as a tooltip."""

    @contained
    def eventFilter(self, label: QObject, event: QEvent) -> bool:
        if event.type() not in (QEvent.Type.Paint, QEvent.Type.ToolTip) or not isinstance(label, QLabel):
            return False
        margin = label.margin()
        box = label.contentsRect().adjusted(margin + max(label.indent(), 0), margin, -margin, -margin)
        if (
            short := label.fontMetrics().elidedText(label.text(), Qt.TextElideMode.ElideRight, box.width())
        ) == label.text():
            return False
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(label.text()), label)
        else:
            with QPainter(label) as painter:
                painter.drawText(box, label.alignment(), short)
        return True


def shrinkable(label: QLabel) -> QLabel:
    """Make a label take only the room that is left, so that it never widens the window, and return it."""
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    label.installEventFilter(_Elider(label))
    return label


def _fill(layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], grow: object, margin: int, gap: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))


def column(*parts: QWidget | QLayout | None, grow: object = None, margin: int = 0, gap: int = 0) -> QVBoxLayout:
    """Return a vertical layout of the parts. None adds stretch, and the part given as `grow` takes the spare room."""
    _fill(layout := QVBoxLayout(), parts, grow, margin, gap)
    return layout


def row(*parts: QWidget | QLayout | None, grow: object = None, margin: int = 0, gap: int = 6) -> QHBoxLayout:
    """Return a horizontal layout of the parts, which are given as for `column`."""
    _fill(layout := QHBoxLayout(), parts, grow, margin, gap)
    return layout


def as_widget(layout: QLayout) -> QWidget:
    """Wrap a layout in a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def split(name: str, *parts: tuple[QWidget, int], vertical: bool = False, grow: int = 0) -> QSplitter:
    """Return a splitter of widgets, each given with its starting size. The sizes are remembered under `name`."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setObjectName(name)
    splitter.setHandleWidth(1)
    splitter.setChildrenCollapsible(False)
    for number, (widget, _) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(number, int(number == grow))

    sizes = settings.recall(f"sizes/{name}", [])
    splitter.setSizes(sizes if len(sizes) == len(parts) and all(sizes) else [size for _, size in parts])
    splitter.splitterMoved.connect(lambda: settings.remember(f"sizes/{name}", splitter.sizes()))
    return splitter
