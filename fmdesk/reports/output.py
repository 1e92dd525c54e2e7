"""Writing a printout as a PDF file."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QFont, QGuiApplication, QPageLayout, QPageSize, QPainter, QPdfWriter

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.files import replacing
from fmdesk.progress import Progress, no_progress
from fmdesk.reports.printout import Page, Printout

PAGE_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter, "a3": QPageSize.PageSizeId.A3}


def ensure_application() -> None:
    """Start a Qt application if there is none, because fonts need one even without a display."""
    if QGuiApplication.instance() is None:
        from PySide6.QtWidgets import QApplication

        headless = sys.platform not in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM") == "offscreen"
        QApplication(["fmdesk", "-platform", "offscreen"] if headless else ["fmdesk"])
        find_fonts_offscreen()


def find_fonts_offscreen() -> None:
    """Tell Qt where the fonts of Windows are. Without a screen it finds none, or takes whichever comes first."""
    if sys.platform == "win32" and QGuiApplication.platformName() == "offscreen":
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))
        QGuiApplication.setFont(QFont(["Segoe UI", "Arial", "DejaVu Sans"], 9))


def page_layout(page: Page) -> QPageLayout:
    turn = QPageLayout.Orientation.Landscape if page.landscape else QPageLayout.Orientation.Portrait
    layout = QPageLayout(QPageSize(PAGE_SIZES[page.paper]), turn, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


def _paint_pages(printout: Printout, writer: QPdfWriter, progress: Progress) -> None:
    painter, total = QPainter(), len(printout.pages)
    try:
        for number, page in enumerate(printout.pages):
            progress(number / total, f"Page {number + 1} of {total}")
            writer.setPageLayout(page_layout(page))
            if not (writer.newPage() if number else painter.begin(writer)):
                raise Refused("The PDF did not accept the page.")
            painter.save()
            painter.scale(writer.resolution() / 96, writer.resolution() / 96)
            printout.paint(painter, number)
            painter.restore()
    finally:
        if painter.isActive():
            painter.end()


def write_pdf(printout: Printout, path: Path, progress: Progress = no_progress, dpi: int = 600) -> None:
    # The PDF is made in memory, because Qt does not report a write that fails halfway.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(dpi)
    writer.setTitle(f"{printout.title}: {printout.request.project.info.name}")
    writer.setCreator(f"fmdesk {__version__}")
    _paint_pages(printout, writer, progress)
    with replacing(path) as partial:
        partial.write_bytes(buffer.data().data())
