"""Finding a page in the print preview: by its thumbnail, its number or its section."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QObject, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QComboBox, QFrame, QListView, QSpinBox, QWidget

from fmdesk.drawing.theme import LIGHT
from fmdesk.reports.printout import Printout
from fmdesk.ui.reports.printing import PagePreview
from fmdesk.ui.tables.model import DISPLAY, ROOT, TIP, Index
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import column, named, plain_label, row

_SIDE, _MOST_KEPT = 96, 120


class _Thumbnails(QAbstractListModel):
    """Each page as a small picture, which is painted when it first comes into view."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._printout: Printout | None = None
        self._icons: dict[int, QIcon] = {}
        self._ratio = 1.0

    def show_printout(self, printout: Printout | None, ratio: float) -> None:
        self.beginResetModel()
        self._printout, self._icons, self._ratio = printout, {}, ratio
        self.endResetModel()

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._printout.pages) if self._printout and not parent.isValid() else 0

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if self._printout is None or not index.isValid():
            return None
        number = index.row()
        if role == DISPLAY:
            return str(number + 1)
        if role == TIP:
            return tooltip(self._printout.pages[number].title)
        if role != Qt.ItemDataRole.DecorationRole:
            return None
        if number not in self._icons:
            if len(self._icons) >= _MOST_KEPT:
                del self._icons[next(iter(self._icons))]
            self._icons[number] = self._picture(self._printout, number)
        return self._icons[number]

    def _picture(self, printout: Printout, number: int) -> QIcon:
        width, height = printout.pages[number].size
        scale, picture = (_SIDE - 2) / max(width, height), QPixmap(QSize(_SIDE, _SIDE) * self._ratio)
        picture.setDevicePixelRatio(self._ratio)
        picture.fill(Qt.GlobalColor.transparent)
        paper = QRectF((_SIDE - width * scale) / 2, _SIDE - 1 - height * scale, width * scale, height * scale)
        with QPainter(picture) as painter:
            painter.fillRect(paper.adjusted(-1, -1, 1, 1), LIGHT.linework)
            painter.fillRect(paper, QColor("white"))
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            painter.translate(paper.topLeft())
            painter.scale(scale, scale)
            printout.paint(painter, number)
        return QIcon(picture)


class PreviewNavigator(QWidget):
    """The preview, with thumbnails beside it and the page number and sections above it. All follow each other."""

    def __init__(self, status: QWidget) -> None:
        super().__init__()
        self.preview, self._model = PagePreview(), _Thumbnails(self)
        self.sections, self.number = named(QComboBox(), "Go to section"), named(QSpinBox(minimum=1), "Page")
        self.sections.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.sections.setMinimumContentsLength(24)
        self.sections.setMaxVisibleItems(24)
        self.number.setKeyboardTracking(False)
        self.total = plain_label()
        self.thumbnails = view = named(QListView(), "Thumbnails of the pages")
        view.setModel(self._model)
        view.setViewMode(QListView.ViewMode.IconMode)
        view.setFlow(QListView.Flow.TopToBottom)
        view.setWrapping(False)
        view.setMovement(QListView.Movement.Static)
        view.setUniformItemSizes(True)
        view.setIconSize(QSize(_SIDE, _SIDE))
        view.setGridSize(QSize(_SIDE + 12, _SIDE + view.fontMetrics().height() + 12))
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.setFixedWidth(_SIDE + 14 + view.verticalScrollBar().sizeHint().width())
        bar = row(self.sections, plain_label("Page"), self.number, self.total, status, grow=status, margin=6, gap=8)
        pages = row(view, self.preview, grow=self.preview, gap=0)
        self.setLayout(column(bar, pages, grow=pages))
        self._is_following = False
        self.preview.turned.connect(self._follow)
        self.sections.activated.connect(lambda: self._go_to(self.sections.currentData()))
        self.number.valueChanged.connect(lambda value: self._go_to(value - 1))
        view.selectionModel().currentChanged.connect(lambda index: self._go_to(index.row()))

    def show_printout(self, printout: Printout | None) -> None:
        total, self._is_following = len(printout.pages) if printout else 0, True
        self._model.show_printout(printout, self.devicePixelRatioF())
        self.sections.clear()
        for title, first in printout.sections if printout else ():
            self.sections.addItem(title, first)
        self.number.setMaximum(max(total, 1))
        self.total.setText(f"of {total:,}")
        self._is_following = False
        self.preview.show_printout(printout)
        self._follow(self.preview.current_page)

    def _go_to(self, number: int) -> None:
        if not self._is_following and number >= 0:
            self.preview.go_to(number)

    def _follow(self, number: int) -> None:
        self._is_following = True
        self.number.setValue(number + 1)
        self.thumbnails.setCurrentIndex(self._model.index(number))
        begun = [each for each in range(self.sections.count()) if self.sections.itemData(each) <= number]
        self.sections.setCurrentIndex(max(begun, default=-1))
        self._is_following = False
