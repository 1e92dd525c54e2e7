"""Reading xlsx, xls and ods files."""

import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import ParseError

import python_calamine

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.tables.cell_details import CellDetails, details_by_sheet
from fmdesk.exchange.tables.cells import Cell, faulty
from fmdesk.exchange.tables.sheets import Merge, Sheet, require_within_limits, tidy
from fmdesk.progress import Progress


def _sheet(sheet: python_calamine.CalamineSheet, details: CellDetails, file_name: str) -> Sheet:
    rows: list[list[Cell]] = [
        [tidy(cell, file_name) if isinstance(cell, str) else cell for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for (down, across), style in details.formats.items():
        if 0 <= down < len(rows) and across < len(rows[down]) and type(cell := rows[down][across]) in (float, int):
            assert isinstance(cell, float | int)
            rows[down][across] = style.applied_to(cell)
    for (down, across), fault in details.faults.items():  # The library may have ended the sheet before them.
        rows += [[] for _ in range(len(rows), down + 1)]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = faulty(fault)
    merged = tuple(Merge(*first, *last) for first, last in sheet.merged_cell_ranges or details.merged)
    return Sheet(sheet.name, rows, merged=merged, hidden_rows=frozenset(details.hidden_rows))


def read_workbook(path: Path, progress: Progress) -> list[Sheet]:
    """Read a workbook. It runs in the reader's process, as one stray cell can make the library ask for gigabytes."""
    data = limits.read_within(path, limits.TABLE_BYTES)
    try:
        details: dict[str, CellDetails] = {}
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            limits.require_unzipped_size(path.name, archive, limits.UNZIPPED_TABLE_BYTES)
            with suppress(ParseError, ValueError):  # Then the library says what is wrong, or the bare values stand.
                details = details_by_sheet(archive)
        try:
            book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        except python_calamine.CalamineError:  # Only when it goes by the file's ending does the library say why.
            book = python_calamine.CalamineWorkbook.from_path(path)
        sheets, cells = [], 0
        for number, about in enumerate(book.sheets_metadata):
            progress(number / len(book.sheet_names), f"Reading {about.name}")
            if about.typ == python_calamine.SheetTypeEnum.WorkSheet:
                sheet, own = book.get_sheet_by_index(number), details.get(about.name, CellDetails())
                height, width = (max(each) + 1 for each in zip(sheet.end or (-1, -1), *own.faults, strict=True))
                require_within_limits(path.name, height, width, cells := cells + height * width)
                is_hidden = about.visible != python_calamine.SheetVisibleEnum.Visible
                sheets.append((is_hidden, _sheet(sheet, own, path.name)))
    except (*limits.ZIP_FAILURES, python_calamine.CalamineError) as error:
        if asked := re.search(r"(\d+) cells requested", str(error)):
            require_within_limits(path.name, cells=int(asked[1]))
        raise Refused(f"{path.name} is not a workbook, or is damaged or has a password: {error}.") from error
    return [sheet for hidden, sheet in sheets if not hidden] or [sheet for _, sheet in sheets]
