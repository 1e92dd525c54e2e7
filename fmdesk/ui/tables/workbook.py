"""Writing what a table shows as an Excel workbook, with its formats, groups, widths and frozen columns."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from fmdesk.errors import Refused
from fmdesk.files import replacing
from fmdesk.progress import Progress, no_progress
from fmdesk.ui.tables.column import Cell

_WIDEST = 500


class Sheet(NamedTuple):
    name: str
    headings: Sequence[str]
    widths: Sequence[int]  # In pixels.
    rows: Sequence[Sequence[Cell]]
    summaries: frozenset[int]  # The rows that are a group's heading or the totals.
    frozen: int


def _format_code(cell: Cell) -> str:
    if cell.value is None:
        return "@"
    if not isinstance(cell.value, Decimal):
        return "yyyy-mm-dd hh:mm" if isinstance(cell.value, datetime) else "yyyy-mm-dd"
    unit = cell.currency.replace('"', "")
    digits = f"#,##0.{'0' * cell.decimals}" if cell.decimals else "General" if cell.value % 1 else "#,##0"
    return f'{digits} "{unit}"' if cell.currency else digits


def _fill(book: Any, sheet: Sheet, progress: Progress) -> None:
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", sheet.name)[:31].strip("' ") or None)

    @cache
    def style(code: str, bold: bool) -> object:
        return book.add_format({"num_format": code} | ({"bold": True, "bg_color": "#E8EDF2"} if bold else {}))

    for column, (heading, width) in enumerate(zip(sheet.headings, sheet.widths, strict=True)):
        page.set_column_pixels(column, column, min(width, _WIDEST) + 10)
        page.write_string(0, column, heading, style("@", True))
    is_grouped = 0 in sheet.summaries
    for number, row in enumerate(sheet.rows):
        if number % 1000 == 0:
            progress(number / len(sheet.rows), "Writing the rows")
        is_summary = number in sheet.summaries
        if is_grouped and not is_summary:
            page.set_row(number + 1, None, None, {"level": 1})
        for column, cell in enumerate(row):
            write = page.write_string if cell.value is None else page.write
            value = cell.text if cell.value is None else cell.value
            if (value != "" or is_summary) and write(number + 1, column, value, style(_format_code(cell), is_summary)):
                raise Refused(f"Row {number + 2} of {sheet.name} is more than a spreadsheet can hold.")
    page.outline_settings(symbols_below=False)
    page.freeze_panes(1, sheet.frozen)


def write_workbook(path: Path, sheet: Sheet, progress: Progress = no_progress) -> None:
    import xlsxwriter

    made = io.BytesIO()
    with xlsxwriter.Workbook(made, {"in_memory": True}) as book:
        _fill(book, sheet, progress)
    with replacing(path) as partial:
        partial.write_bytes(made.getvalue())
