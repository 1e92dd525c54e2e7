"""A table of the window on paper, with the rows and columns that it shows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fmdesk.drawing.text import width_of
from fmdesk.progress import Progress, no_progress
from fmdesk.reports.flow import BoldRow, Column, Flow
from fmdesk.reports.printout import GREY, Page, Printout, Request

_SIZE, _PADDING, _WIDEST, _MOST_MEASURED = 11, 12, 210, 400


class PrintedColumn(NamedTuple):
    heading: str
    numeric: bool


class PrintedTable(NamedTuple):
    title: str
    about: str
    columns: Sequence[PrintedColumn]
    rows: Sequence[Sequence[str]]
    bold_rows: frozenset[int]


def _width(table: PrintedTable, number: int) -> float:
    """Return the width that a column's longest text needs. Longer texts wrap, but a number never does."""
    heading, numeric = table.columns[number]
    own = {row[number] for at, row in enumerate(table.rows) if numeric or at not in table.bold_rows}
    longest = sorted(own, key=len)[-_MOST_MEASURED:]
    lines = (line for text in longest for line in text.splitlines())
    widest = max((width_of(line, _SIZE, numeric) for line in lines), default=0)
    widest_word = max((width_of(word, _SIZE, True) for word in heading.split()), default=0)
    return max(widest if numeric else min(widest, _WIDEST), widest_word) + _PADDING


def _parts(widths: Sequence[float], room: float) -> Iterator[list[int]]:
    """Split columns that are too wide for one page. Each part begins with the first column, which names the row."""
    part = [0]
    for number in range(1, len(widths)):
        if len(part) > 1 and sum(widths[each] for each in part) + widths[number] > room:
            yield part
            part = [0]
        part.append(number)
    yield part


def table_printout(request: Request, table: PrintedTable, progress: Progress = no_progress) -> Printout:
    printout, widths = Printout(request, table.title), [_width(table, each) for each in range(len(table.columns))]
    landscape = sum(widths) > Page("", request.paper).body.width()
    parts = list(_parts(widths, Page("", request.paper, landscape).body.width()))

    def rows(part: list[int]) -> Iterator[Sequence[str]]:
        for at, row in enumerate(table.rows):
            if at % 200 == 0:
                progress(at / len(table.rows), f"Row {at + 1:,} of {len(table.rows):,}")
            texts = [row[each] for each in part]
            yield BoldRow(texts) if at in table.bold_rows else texts

    for number, part in enumerate(parts, 1):
        title = f"{table.title} ({number} of {len(parts)})" if parts[1:] else table.title
        flow = Flow(printout, title, landscape=landscape)
        flow.paragraph(table.about, colour=GREY)
        columns = [Column(table.columns[n].heading, widths[n], 1 if table.columns[n].numeric else 0) for n in part]
        flow.table(columns, rows(part))
    return printout
