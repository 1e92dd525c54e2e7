"""Sending a printout to a PDF file or a printer."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QGuiApplication, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.files import replacing
from fmdesk.progress import Progress, no_progress
from fmdesk.reports.printout import Page, Printout

_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter, "a3": QPageSize.PageSizeId.A3}


def ensure_application() -> None:
    """Fonts need a Qt application, also where there is no display."""
    if QGuiApplication.instance() is None:
        from PySide6.QtWidgets import QApplication

        headless = sys.platform not in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM") == "offscreen"
        QApplication(["fmdesk", "-platform", "offscreen"] if headless else ["fmdesk"])


def page_layout(page: Page) -> QPageLayout:
    turn = QPageLayout.Orientation.Landscape if page.landscape else QPageLayout.Orientation.Portrait
    layout = QPageLayout(QPageSize(_SIZES[page.paper]), turn, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


def paint_pages(
    printout: Printout,
    device: QPagedPaintDevice,
    numbers: Sequence[int] | None = None,
    progress: Progress = no_progress,
) -> None:
    numbers = range(len(printout.pages)) if numbers is None else numbers
    painter = QPainter()
    try:
        for count, number in enumerate(numbers):
            progress(count / len(numbers), f"Page {count + 1} of {len(numbers)}")
            device.setPageLayout(page_layout(printout.pages[number]))
            if not (device.newPage() if count else painter.begin(device)):
                raise Refused("The printer or file did not accept the page.")
            painter.save()
            painter.scale(device.logicalDpiX() / 96, device.logicalDpiY() / 96)
            printout.paint(painter, number)
            painter.restore()
    finally:
        if painter.isActive():
            painter.end()


def write_pdf(printout: Printout, path: Path, progress: Progress = no_progress, dpi: int = 600) -> None:
    # Through memory, because Qt does not report a write that fails halfway.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(dpi)
    writer.setTitle(f"{printout.title}: {printout.request.project.info.name}")
    writer.setCreator(f"fmdesk {__version__}")
    paint_pages(printout, writer, progress=progress)
    with replacing(path) as partial:
        partial.write_bytes(buffer.data().data())
