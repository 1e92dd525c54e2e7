"""The print preview and the print dialog."""

import sys
from bisect import bisect_right
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from fmdesk.errors import Refused
from fmdesk.reports.printer import draw_sheets, propose_settings, send_sheets
from fmdesk.reports.printout import Printout
from fmdesk.ui.shell.focus import mark_work_area
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.jobs import run_job

_GAP = 18


class PagePreview(QAbstractScrollArea):
    """A preview that paints only the pages in view, each on its own paper. Qt's draws all at once, on one size."""

    turned = Signal(int)  # It gives the page that has come into view, from 0.

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Print preview")
        mark_work_area(self)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._printout: Printout | None = None
        self._zoom = self._scale = 1.0
        self._tops = [float(_GAP)]
        self.current_page = 0
        self.verticalScrollBar().valueChanged.connect(self._scrolled)

    def go_to(self, number: int) -> None:
        self.verticalScrollBar().setValue(round(self._tops[number] - _GAP / 2))
        self._turn_to(number)  # The last pages cannot be scrolled to the top.

    def _scrolled(self, offset: int) -> None:
        bar, last = self.verticalScrollBar(), max(len(self._tops) - 2, 0)
        reading = offset + min(self.viewport().height() / 3, 60 * self._zoom)
        self._turn_to(last if 0 < offset == bar.maximum() else min(max(bisect_right(self._tops, reading) - 1, 0), last))

    def _turn_to(self, number: int) -> None:
        if number != self.current_page:
            self.current_page = number
            self.turned.emit(number)

    def show_printout(self, printout: Printout | None) -> None:
        if not (printout and self._printout and printout.title == self._printout.title):
            self.go_to(0)
        self._printout = printout
        self.current_page = min(self.current_page, len(printout.pages) - 1) if printout else 0
        self._measure()

    def _measure(self) -> None:
        sizes, view = [page.size for page in self._printout.pages] if self._printout else [], self.viewport()
        page = min(self.current_page, max(len(sizes) - 1, 0))
        into_page = (self.verticalScrollBar().value() - self._tops[min(page, len(self._tops) - 1)]) / self._scale
        widest = max((width for width, _ in sizes), default=1)
        self._scale = min(max(view.width() - 2 * _GAP, 50) / widest, 1.15) * self._zoom
        self._tops = list(accumulate((height * self._scale + _GAP for _, height in sizes), initial=float(_GAP)))
        for bar, extent, room in (
            (self.verticalScrollBar(), self._tops[-1], view.height()),
            (self.horizontalScrollBar(), widest * self._scale + 2 * _GAP - 1, view.width()),
        ):
            bar.setRange(0, max(0, int(extent) - room))
            bar.setPageStep(room)
            bar.setSingleStep(40)
        self.verticalScrollBar().setValue(round(self._tops[page] + into_page * self._scale))  # Zooming keeps the place.
        self._turn_to(page)
        view.update()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    @contained
    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom = min(max(self._zoom * 1.001 ** event.angleDelta().y(), 0.25), 4)
            self._measure()
        else:
            super().wheelEvent(event)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        view, offset = self.viewport(), self.verticalScrollBar().value()
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor("#7B8491"))
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            for number in range(max(0, bisect_right(self._tops, offset) - 1), len(self._tops) - 1):
                if self._printout is None or self._tops[number] > offset + view.height():
                    break
                width, height = self._printout.pages[number].size
                painter.save()
                painter.translate(
                    max(_GAP, (view.width() - width * self._scale) / 2) - self.horizontalScrollBar().value(),
                    self._tops[number] - offset,
                )
                painter.scale(self._scale, self._scale)
                painter.fillRect(QRectF(0, 0, width, height), QColor("white"))
                self._printout.paint(painter, number)
                painter.restore()


def print_pages(parent: QWidget, printout: Printout, printer_name: str = "") -> None:
    """Show the print dialog, and send the pages to the chosen printer."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    if printer_name:
        printer.setPrinterName(printer_name)
    # Only Qt's own dialog, on Linux, opens without a printer.
    if sys.platform != "linux" and printer.outputFormat() != QPrinter.OutputFormat.NativeFormat:
        raise Refused("No printer is installed on this computer. Add one in its settings, or choose Save as PDF.")
    propose_settings(printer, printout)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(printout.pages))
    dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange)
    with prompts.accepted(dialog):
        sheets = run_job(parent, "Preparing the pages", partial(draw_sheets, printout, printer))
    run_job(parent, "Sending to the printer", partial(send_sheets, sheets, printer), cancellable=False)
