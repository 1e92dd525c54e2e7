"""Reading a file or pasted text into a grid of cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.decoding import decode
from fmdesk.exchange.tables.cells import Cell, Formatted
from fmdesk.model.naming import alphanumeric_key
from fmdesk.progress import Progress, no_progress

_SEPARATORS = "\t;,|"
_START_OF_LONG_TEXT = 1 << 18
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WORKBOOK_READER = "fmdesk.exchange.tables.workbooks:read_workbook"
_MARKUP = re.compile(
    rb"MIME-Version:|<(!doctype|\?xml|html|head|meta|style|body|div|p|h\d|table|(\w+:)?workbook)(\s|>|$)|<!--", re.I
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad")) | {0xA0: " ", 0x202F: " "}
# What programs put before text to stop a spreadsheet from taking it for a number or a formula.
_GUARDED = re.compile(r"""^(?:="(.*)"|'('*[-=+@0-9].*))$""", re.DOTALL)


class Merge(NamedTuple):
    """The first and last row and column of a merged cell, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """A grid of cells, from a worksheet or a text file. `separator` is empty unless it is delimited text."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""
    guessed_encoding: str | None = None
    merged: tuple[Merge, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    # Of a text that is too long to hold as cells, `rows` has only the first, and this reads all, one by one.
    all_rows: Callable[[], Iterator[list[str]]] | None = None
    line_count: int = 0


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    if isinstance(cell, Formatted) and cell.shown:
        return cell.shown
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else cell.isoformat()


def tidy(text: str, name: str) -> str:
    if len(text) > limits.CELL_CHARACTERS:
        raise Refused(f"A cell of {name} is too long: the limit is {limits.CELL_CHARACTERS:,} characters.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip().replace("\r\n", "\n")


def unguarded(text: str) -> str:
    match = _GUARDED.match(text) if text[:1] in "='" else None
    return (match[1] or match[2] or "") if match else text


def _separator(text: str) -> str:
    """Guess the separator that gives the most rows of one width. Tabs and semicolons are preferred to commas."""

    def score(separator: str) -> tuple[bool, int, int]:
        try:
            rows = islice(csv.reader(io.StringIO(text[: 1 << 18], newline=""), delimiter=separator), 200)
            widths = [len(row) for row in rows if row]
        except csv.Error:
            return False, 0, 0
        width, count = max(Counter(widths).items(), key=lambda item: (item[0] > 1, item[1]), default=(1, 0))
        # The header is as wide as the rows. Commas that only the data holds are part of the values.
        first_wide = next((number for number, each in enumerate(widths) if each > 1), len(widths))
        return width > 1, sum(each > 1 for each in widths) + count - first_wide, -_SEPARATORS.index(separator)

    best = max(_SEPARATORS, key=score)
    header, *lines = text[: 1 << 18].strip().splitlines() or [""]
    if (
        best == ","
        and alphanumeric_key(header) in ("name", "fullname")
        and all(line.count(", ") == line.count(",") <= 1 for line in lines)
    ):
        return ""  # One column of names such as "Lee, Ann".
    return best if score(best)[0] else ""


def parse_text(text: str, name: str, guessed_encoding: str | None = None, separator: str | None = None) -> Sheet:
    """Parse delimited text, guessing the separator unless it is given."""
    if "\0" in text:
        raise Refused(f"{name} is not a table: it holds binary data.")
    csv.field_size_limit(limits.TABLE_BYTES)
    if text.lstrip().startswith("```"):  # As copied from a chat or a wiki.
        text = re.sub(r"(?m)^[ \t]*```\w*[ \t]*(?=\r?$)", "", text)
    if stated := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() :]
    separator = _separator(text) if separator is None else separator
    require_within_limits(name, cells=text.count(separator or "\0"))  # Before one endless row fills the memory.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator or "\0", skipinitialspace=True)
    rows: list[list[Cell]] = []
    width = last_line = 0
    for row in reader:
        width = max(width, len(row))
        require_within_limits(name, len(rows) + 1, width, (len(rows) + 1) * width)
        # A quote that is never closed would silently swallow the rest of the file.
        swallowed = row and reader.line_num > last_line + 1 and text.rstrip().endswith(row[-1].rstrip()[-200:])
        if swallowed and row[-1].count("\n") > 1 and not text.rstrip().endswith('"'):
            raise Refused(f"In {name}, row {len(rows) + 1} opens a quotation mark that is never closed.")
        last_line = reader.line_num
        rows.append([unguarded(tidy(cell, name)) for cell in row])
    return Sheet(name, rows, separator, guessed_encoding)


def require_within_limits(name: str, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > limits.TABLE_ROWS or columns > limits.TABLE_COLUMNS or cells > limits.TABLE_CELLS:
        raise Refused(
            f"{name} is too large: the limit is {limits.TABLE_ROWS:,} rows, {limits.TABLE_COLUMNS:,} columns "
            f"and {limits.TABLE_CELLS:,} cells, counting the empty ones up to the last that is filled."
        )


def _read_markup(data: bytes, name: str, encoding: str | None) -> list[Sheet]:
    """Read a web page or SpreadsheetML."""
    from fmdesk.exchange.tables.web_tables import declared_encoding, pages_of_archive, read_web_tables
    from fmdesk.exchange.tables.xml_spreadsheets import read_xml_spreadsheet

    if data.startswith(b"MIME-Version"):
        data = b"".join(pages_of_archive(data))
    text, guessed = decode(data, name, encoding or declared_encoding(data))
    if re.search(r"<(\w+:)?Workbook\b[^>]*office:spreadsheet", text[:8192]):
        return read_xml_spreadsheet(text, name)
    if text.lstrip().startswith("<?xml") and not re.search(r"(?i)<(html|table)\b", text[:8192]):
        raise Refused(f"{name} is XML, but not a table. Open it in Excel and save it as xlsx or CSV.")
    return read_web_tables(text, name, guessed)


def read_sheets(path: Path, progress: Progress = no_progress, encoding: str | None = None) -> list[Sheet]:
    """Read a workbook or a text file, going by its content and not by its ending."""
    from fmdesk.exchange.isolation import run_isolated

    data = limits.read_within(path, limits.TABLE_BYTES)
    if data.startswith(_WORKBOOK_MARKS):
        sheets: list[Sheet] = run_isolated(_WORKBOOK_READER, path, progress, memory=limits.READER_MEMORY)
        return sheets
    if _MARKUP.match(data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")):
        return _read_markup(data, path.name, encoding)
    text, guessed = decode(data, path.name, encoding)
    if text.startswith("BEGIN:VCALENDAR"):
        raise Refused(f"{path.name} is a calendar, which fmdesk writes but does not read.")
    if (lines := text.count("\n")) > limits.TABLE_ROWS:
        return [_long_sheet(text, lines, path.name, guessed)]
    return [parse_text(text, path.name, guessed)]


def _long_sheet(text: str, lines: int, name: str, guessed_encoding: str | None) -> Sheet:
    """Only attendance can be this long, since it is counted as it is read. Any other table is refused later."""
    if lines > limits.ATTENDANCE_ROWS:
        raise Refused(
            f"{name} is too large: the limit is {limits.TABLE_ROWS:,} rows, "
            f"or {limits.ATTENDANCE_ROWS:,} rows of attendance. Split it into several files."
        )
    start = text[:_START_OF_LONG_TEXT]
    sheet = parse_text(start[: start.rfind("\n") + 1], name, guessed_encoding)
    if not any(map(any, sheet.rows)):
        require_within_limits(name, rows=lines)

    def all_rows() -> Iterator[list[str]]:
        each_line = (match[0] for match in re.finditer(r".*\n|.+", text))
        reader = csv.reader(each_line, delimiter=sheet.separator or "\0", skipinitialspace=True, strict=True)
        try:
            yield from reader
        except csv.Error:
            raise Refused(f"In {name}, a quotation mark at or before line {reader.line_num:,} is misplaced.") from None

    return replace(sheet, all_rows=all_rows, line_count=lines)
