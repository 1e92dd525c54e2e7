"""Showing matplotlib charts in the window."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.worker import Worker
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.drawing.charts import Chart

_SETTLE_MILLISECONDS = 80


class ChartView(QWidget):
    """Shows charts. They are slow to draw, so that is done on another thread once resizing or sliding has paused."""

    def __init__(self, workspace: Workspace, name: str, columns: int = 1) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(260, 150)
        self._workspace, self._columns = workspace, columns
        self._charts: Sequence[Chart] = ()
        self.image = QImage()
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._draw)
        self._workers = workers = list[Worker[QImage]]()  # It holds at most one, and outlives the widget.
        self.destroyed.connect(lambda: workers[0].thread.join() if workers else None)
        self._watch = QTimer(self, interval=20)
        self._watch.timeout.connect(self._take)

    def show_charts(self, charts: Sequence["Chart"]) -> None:
        self._charts = charts
        self._timer.start()

    def _draw(self) -> None:
        if self._workers:
            self._timer.start()
        elif self._charts and self.isVisible():
            charts, shape = self._charts, (self._columns, self.width(), self.height())
            theme, feet, ratio = self._workspace.theme, self._workspace.feet, self.devicePixelRatioF()

            def work() -> QImage:
                from fmdesk.drawing.charts import Look, render

                return render(charts, *shape, Look(theme, feet), ratio)

            self._workers.append(Worker(work))
            self._watch.start()

    def _take(self) -> None:
        if self._workers[0].outcome.done():
            self._watch.stop()
            self.image = self._workers.pop().outcome.result()
            self.update()

    @contained
    def showEvent(self, event: object) -> None:
        self._timer.start()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._timer.start()

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._workspace.theme.paper)
            if self.image.isNull():
                painter.setPen(self._workspace.theme.muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Drawing…")
            else:
                painter.drawImage(self.rect(), self.image)
