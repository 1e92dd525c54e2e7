import pytest

from fmdesk.reports.catalogue import find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import Request
from tests.support.office import NOW
from tests.support.pdf import page_texts


@pytest.fixture
def printed(qapp, office, tmp_path):
    """Prints a report of the small office, and returns the text of each page."""

    def run(name, dpi=600, now=NOW, rows=None, **options):
        run.path = tmp_path / f"{name}.pdf"
        run.printout = find_report(name).lay_out(Request(office.project, rows or [office.schedule()], now, **options))
        write_pdf(run.printout, run.path, dpi=dpi)
        return page_texts(run.path)

    return run
