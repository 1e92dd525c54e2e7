"""Writing tables as xlsx or CSV. Text stays text, whatever it looks like."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.sheets import cell_text
from fmdesk.files import replacing

Value = str | bool | int | float | Decimal | date | None

_MAX_COLUMN_WIDTH = 45


@dataclass(frozen=True)
class Listing:
    """A table to write: one sheet of a workbook, or a CSV file."""

    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]
    number_headers: Iterable[str] = ()  # In a template, every other column is formatted as text.


def plain_text(value: Value) -> str:
    """Format a value for CSV or the clipboard. A leading apostrophe stops a spreadsheet from running a formula."""
    if isinstance(value, str):
        return f"'{value}" if re.match(r"'*[-=+@]|'+[0-9]", value) and not re.fullmatch(r"-[0-9.]*", value) else value
    return "" if value is None else str(value) if isinstance(value, Decimal) else cell_text(value)


def _write_sheet(book: Any, listing: Listing) -> None:
    sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", listing.name)[:31].strip("' ") or None)
    text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True, "bg_color": "#E8EDF2"})
    days, times = (
        book.add_format({"num_format": each, "align": "left"}) for each in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm")
    )
    for column, header in enumerate(listing.headers):
        sample = [row[column] for row in listing.rows[:200]]
        width = max(len(plain_text(value)) for value in (header, *sample)) + 3
        numeric = header in listing.number_headers or any(not isinstance(value, str | None) for value in sample)
        sheet.set_column(column, column, min(width, _MAX_COLUMN_WIDTH), None if numeric else text)
        sheet.write_string(0, column, header, bold)
    for number, row in enumerate(listing.rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str | bool):
                if value != "" and sheet.write_string(number, column, cell_text(value), text):
                    raise Refused(f"Row {number + 1} of {listing.name} is more than a spreadsheet can hold.")
            elif isinstance(value, date):
                sheet.write_datetime(number, column, value, times if isinstance(value, datetime) else days)
            elif value is not None:
                sheet.write_number(number, column, value)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, max(len(listing.rows), 1), len(listing.headers) - 1)


def write_listings(path: Path, listings: Sequence[Listing]) -> None:
    """Write a workbook with a sheet for each listing, or a CSV or TSV file of the first listing only."""
    with replacing(path) as partial:
        if path.suffix.lower() in (".csv", ".tsv"):
            # The byte-order mark is what makes Excel read it as UTF-8.
            with partial.open("w", encoding="utf-8-sig", newline="") as file:
                writer = csv.writer(file, delimiter="," if path.suffix.lower() == ".csv" else "\t")
                writer.writerows(map(plain_text, row) for row in (listings[0].headers, *listings[0].rows))
            return
        import xlsxwriter

        # Zipped in memory, since XlsxWriter leaves its archive open if the disk fills up.
        book = xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True})
        for listing in listings:
            _write_sheet(book, listing)
        book.close()
        partial.write_bytes(data.getbuffer())
