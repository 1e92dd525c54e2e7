"""The plan's whole legend, for when its one line does not hold every entry."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QFrame, QListWidget, QListWidgetItem, QWidget

from fmdesk.drawing.plans.plan_painter import LegendEntry
from fmdesk.drawing.theme import Theme
from fmdesk.ui.widgets.pane import column, named

_SWATCH, _LEAST_WIDTH, _MOST_WIDTH = 14, 180, 420


def _swatch(entry: LegendEntry, theme: Theme, ratio: float) -> QIcon:
    picture = QPixmap(QSize(_SWATCH, _SWATCH) * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        entry.paint(painter, _SWATCH / 2, _SWATCH / 2, theme)
    return QIcon(picture)


class LegendPopup(QFrame):
    """Lists the entries. Esc, or a click elsewhere, closes it."""

    def __init__(self, parent: QWidget, entries: Sequence[LegendEntry], theme: Theme) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = named(QListWidget(), "Legend")
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSpacing(2)
        for entry in entries:
            QListWidgetItem(_swatch(entry, theme, parent.devicePixelRatioF()), entry.name, self.list)
        self.setLayout(column(self.list))

    def open_above(self, corner: QPoint) -> None:
        """Show it with its lower left corner at a point of the screen, or as near to that as there is room."""
        room, rows = self.screen().availableGeometry(), self.list
        width = min(max(rows.sizeHintForColumn(0) + 32, _LEAST_WIDTH), _MOST_WIDTH)
        height = min(rows.count() * (rows.sizeHintForRow(0) + 2 * rows.spacing()) + 8, corner.y() - room.top())
        self.setGeometry(min(corner.x(), room.right() - width), corner.y() - height, width, height)
        self.show()
        rows.setFocus()
