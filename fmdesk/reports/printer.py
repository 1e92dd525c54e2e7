"""Sending a printout to a printer.

Qt cannot withdraw a job on Windows or Linux. So every page is drawn first, which can be cancelled, and only then sent.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPicture
from PySide6.QtPrintSupport import QPrinter

from fmdesk.errors import Refused
from fmdesk.progress import Progress, no_progress
from fmdesk.reports.output import PAGE_SIZES, page_layout
from fmdesk.reports.printout import Page, Printout


class Sheet(NamedTuple):
    """A page that has been drawn, and the paper that it goes on."""

    page: Page
    picture: QPicture
    paper: QPageSize


def propose_settings(printer: QPrinter, printout: Printout) -> None:
    """Set the name, paper and orientation that the print dialog starts with."""
    printer.setDocName(printout.title)
    printer.setFullPage(True)
    printer.setPageSize(QPageSize(PAGE_SIZES[printout.pages[0].paper]))
    printer.setPageOrientation(page_layout(printout.pages[0]).orientation())


def pages_in_order(printer: QPrinter, total: int) -> list[int]:
    """Return the pages to print, by the dialog's ranges, order, copies and collation.

    Qt applies none of these, except copies where the driver makes them.
    """
    ranges = printer.pageRanges()
    numbers = [number for number in range(total) if ranges.isEmpty() or ranges.contains(number + 1)]
    if not numbers:
        raise Refused("The report has none of those pages.")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return numbers * copies if printer.collateCopies() else [number for number in numbers for _ in range(copies)]


def _drawn(printout: Printout, number: int) -> QPicture:
    picture = QPicture()
    with QPainter(picture) as painter:
        printout.paint(painter, number)
    return picture


def draw_sheets(printout: Printout, printer: QPrinter, progress: Progress = no_progress) -> list[Sheet]:
    """Draw the pages without sending any. Labels keep their own paper, and other pages take the dialog's."""
    numbers, chosen = pages_in_order(printer, len(printout.pages)), printer.pageLayout().pageSize()
    sheets: dict[int, Sheet] = {}
    for count, number in enumerate(distinct := dict.fromkeys(numbers)):
        progress(count / len(distinct), f"Page {count + 1} of {len(distinct)}")
        page = printout.pages[number]
        paper = QPageSize(PAGE_SIZES[page.paper]) if page.is_label_sheet else chosen
        sheets[number] = Sheet(page, _drawn(printout, number), paper)
    return [sheets[number] for number in numbers]


def _place(painter: QPainter, sheet: Sheet, printer: QPrinter) -> None:
    """Scale from the page's 1/96 inch to the printer's dots, fitting other paper in the middle."""
    inches, (width, height) = printer.pageLayout().fullRect(QPageLayout.Unit.Inch), sheet.page.size
    paper = QRectF(0, 0, inches.width() * 96, inches.height() * 96)
    painter.scale(printer.logicalDpiX() / 96, printer.logicalDpiY() / 96)
    if not (sheet.page.is_label_sheet or sheet.paper.id() == PAGE_SIZES[sheet.page.paper]):
        fit = min(paper.width() / width, paper.height() / height)
        painter.translate((paper.width() - width * fit) / 2, (paper.height() - height * fit) / 2)
        painter.scale(fit, fit)
    # A picture scales itself from the screen's resolution as it plays, which is undone here.
    picture = sheet.picture
    painter.scale(picture.logicalDpiX() / printer.logicalDpiX(), picture.logicalDpiY() / printer.logicalDpiY())


def _jobs(sheets: Sequence[Sheet], printer: QPrinter) -> list[list[Sheet]]:
    """Split the sheets into print jobs, because a printer cannot change paper size during a job.

    A file can change size, and gets one job, since a second would overwrite it.
    """
    if printer.outputFormat() == QPrinter.OutputFormat.PdfFormat:
        return [list(sheets)]
    return [list(job) for _, job in groupby(sheets, key=lambda sheet: sheet.paper.key())]


def send_sheets(sheets: Sequence[Sheet], printer: QPrinter, progress: Progress = no_progress) -> None:
    printer.setFullPage(True)  # The dialog may have brought back the driver's margins.
    printer.setPageMargins(QMarginsF())
    sent = 0
    for job in _jobs(sheets, printer):
        painter = QPainter()
        try:
            for sheet in job:
                progress(sent / len(sheets), f"Page {sent + 1} of {len(sheets)}")
                if not printer.pageLayout().pageSize().isEquivalentTo(sheet.paper):
                    printer.setPageSize(sheet.paper)
                printer.setPageOrientation(page_layout(sheet.page).orientation())
                if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
                    raise Refused("The printer did not accept the page.")
                painter.save()
                _place(painter, sheet, printer)
                sheet.picture.play(painter)
                painter.restore()
                sent += 1
        finally:
            if painter.isActive():
                painter.end()
