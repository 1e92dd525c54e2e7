"""What reaches a printer."""

import numpy as np
import pypdfium2
import pytest
from PySide6.QtGui import QPageRanges, QPageSize
from PySide6.QtPrintSupport import QPrinter

from fmdesk.errors import Cancelled
from fmdesk.reports.catalogue import find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printer import draw_sheets, pages_in_order, propose_settings, send_sheets
from fmdesk.reports.printout import Request
from tests.support.office import NOW, march
from tests.support.pdf import page_sizes_mm, page_texts


class WindowsLikePrinter(QPrinter):
    """Keeps the rules of Qt's Windows engine: only the orientation can change during a job. Each job is a PDF."""

    def __init__(self, folder):
        super().__init__(QPrinter.PrinterMode.HighResolution)
        self._folder, self.jobs = folder, []
        self.setOutputFileName(str(folder / "spool.pdf"))

    def outputFormat(self):
        return QPrinter.OutputFormat.NativeFormat

    def _require_idle(self):
        assert self.printerState() != QPrinter.PrinterState.Active

    def setPageLayout(self, layout):
        self._require_idle()
        return super().setPageLayout(layout)

    def setPageSize(self, size):
        self._require_idle()
        self.jobs.append(self._folder / f"job {len(self.jobs)}.pdf")
        self.setOutputFileName(str(self.jobs[-1]))
        return super().setPageSize(size)


@pytest.fixture
def pack(qapp, office):
    def lay_out(**options):
        office.task("Wave", on=march(10))
        office.line("Wave", "Bob", "2.02")
        return find_report("pack").lay_out(Request(office.project, [office.schedule()], NOW, **options))

    return lay_out


def ink_box(path, page):
    """Return the left, top, right and bottom of what is printed, in millimetres."""
    with pypdfium2.PdfDocument(path) as document:
        rows, columns = np.nonzero(document[page].render(scale=144 / 72, grayscale=True).to_numpy().squeeze() < 200)
    return np.array([columns.min(), rows.min(), columns.max(), rows.max()]) * 25.4 / 144


@pytest.mark.parametrize("dpi", [203, 1200])
def test_each_page_is_turned_and_placed_as_in_the_pdf(pack, tmp_path, dpi):
    write_pdf(printout := pack(), pdf := tmp_path / "pack.pdf")
    propose_settings(printer := WindowsLikePrinter(tmp_path), printout)
    printer.setResolution(dpi)
    send_sheets(draw_sheets(printout, printer), printer)
    (job,) = printer.jobs
    assert set(page_sizes_mm(job)) == {(210, 297), (297, 210)}
    assert page_sizes_mm(job) == page_sizes_mm(pdf)
    for page in range(len(printout.pages)):
        assert ink_box(job, page) == pytest.approx(ink_box(pdf, page), abs=0.6)


def test_pages_are_fitted_to_the_dialogs_paper_and_labels_keep_their_own(pack, tmp_path):
    write_pdf(printout := pack(paper="a3", sheet="L7163"), pdf := tmp_path / "pack.pdf")
    (printer := WindowsLikePrinter(tmp_path)).setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    send_sheets(draw_sheets(printout, printer), printer)
    pages, labels = printer.jobs
    assert (set(page_sizes_mm(pages)), page_sizes_mm(labels)) == ({(216, 279), (279, 216)}, [(210, 297)])
    assert f"Page 1 of {len(printout.pages)}" in page_texts(pages)[0]
    assert ink_box(pages, 0)[2:] == pytest.approx(np.array(page_sizes_mm(pages)[0]) - 14, abs=7)
    assert ink_box(labels, 0) == pytest.approx(ink_box(pdf, len(printout.pages) - 1), abs=0.6)


@pytest.mark.parametrize(
    ("order", "collate", "expected"),
    [
        (QPrinter.PageOrder.FirstPageFirst, True, [1, 2, 4, 1, 2, 4]),
        (QPrinter.PageOrder.FirstPageFirst, False, [1, 1, 2, 2, 4, 4]),
        (QPrinter.PageOrder.LastPageFirst, True, [4, 2, 1, 4, 2, 1]),
    ],
)
def test_ranges_order_copies_and_collation(qapp, tmp_path, order, collate, expected):
    printer = WindowsLikePrinter(tmp_path)
    printer.setPageRanges(QPageRanges.fromString("2-3,5"))
    printer.setPageOrder(order)
    printer.setCopyCount(2)
    printer.setCollateCopies(collate)
    assert pages_in_order(printer, 9) == expected


def test_cancelling_on_the_last_page_prints_nothing(pack, tmp_path):
    def cancel(fraction, doing):
        if doing.startswith(f"Page {len(printout.pages)} "):
            raise Cancelled

    propose_settings(printer := WindowsLikePrinter(tmp_path), printout := pack())
    with pytest.raises(Cancelled):
        send_sheets(draw_sheets(printout, printer, cancel), printer)
    assert list(tmp_path.glob("*.pdf")) == []
