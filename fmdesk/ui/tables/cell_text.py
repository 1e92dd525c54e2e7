"""Blocks of cells in the forms that spreadsheets put on the clipboard and take from it: tabbed text and HTML."""

import csv
import html
import io
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from functools import cache
from html.parser import HTMLParser

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.ui.tables.column import Cell

Cells = Sequence[Sequence[Cell]]
_DAY_ZERO = datetime(1899, 12, 30)
_FORMULA = re.compile(r"'*[-=+@]")
_FIELD = re.compile(r'(?:"((?:[^"]|"")*+)"(?=[\t\n]|\Z)|([^\t\n]*))([\t\n]|\Z)')
_MOST_SPANNED = 1000
_MOST_DIGITS = 308  # Before or after the point, in a spreadsheet's numbers.


def value_text(cell: Cell, mark: str) -> str:
    """Write a number in full with the user's decimal mark, and a date in the order that every locale reads."""
    if isinstance(cell.value, Decimal):
        digits = max(cell.decimals, -int(cell.value.normalize().as_tuple().exponent))
        return f"{cell.value:.{digits}f}".replace(".", mark)
    if isinstance(cell.value, datetime):
        return cell.value.isoformat(" ", "minutes")
    return cell.value.isoformat() if cell.value else cell.text


def to_tabbed(rows: Cells, mark: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a text as a formula."""

    @cache
    def text(cell: Cell) -> str:
        return f"'{cell.text}" if cell.value is None and _FORMULA.match(cell.text) else value_text(cell, mark)

    written = io.StringIO()
    csv.writer(written, delimiter="\t", lineterminator="\n").writerows(map(text, row) for row in rows)
    return written.getvalue()


def _require_pastable(cells: int) -> None:
    if cells > limits.PASTED_CELLS:
        raise Refused(f"That is too much to paste: the limit is {limits.PASTED_CELLS:,} cells. Import it as a file.")


def from_tabbed(text: str) -> list[list[Cell]]:
    """Spreadsheets quote only a cell that has a tab, a line break or a quotation mark, so other quotes are text."""
    text = re.sub("\r\n?", "\n", text).rstrip("\0").removesuffix("\n")
    _require_pastable(text.count("\t") + text.count("\n") + 1)
    rows: list[list[Cell]] = [[]]
    for found in _FIELD.finditer(text):
        quoted, plain, end = found.groups()
        if quoted is not None:
            plain = quoted.replace('""', '"') if re.search('[\t\n"]|^$', quoted) else f'"{quoted}"'
        rows[-1].append(Cell(plain[1:] if plain.startswith("'") and _FORMULA.match(plain) else plain))
        if not end:
            break
        if end == "\n":
            rows.append([])
    return rows


def _html_cell(cell: Cell, mark: str) -> str:
    """Excel reads a cell's format from its style, and LibreOffice from `sdnum`. 1033 says that the code is English."""
    text, value = html.escape(value_text(cell, mark)), cell.value
    if value is None:
        text = re.sub("(?<![^ ]) | $", "&nbsp;", text).replace("\n", '<br style="mso-data-placement:same-cell">')
        return f'<td style="mso-number-format:\'\\@\'" sdnum="1033;0;@">{text}</td>'
    if isinstance(value, Decimal):
        decimals = len(text.partition(mark)[2])
        code, number = "0." + "0" * decimals if decimals else "0", f"{value:f}"
    else:
        is_moment = isinstance(value, datetime)
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        code, number = "YYYY-MM-DD HH:MM" if is_moment else "YYYY-MM-DD", str((moment - _DAY_ZERO) / timedelta(days=1))
    style = f"mso-number-format:'{code.lower()}'"
    return f'<td style="{style}" x:num="{number}" sdval="{number}" sdnum="1033;0;{code}">{text}</td>'


def to_html(rows: Cells, mark: str) -> str:
    """Write a table whose formats keep 007 and =1+1 as text, and numbers and dates as what they are."""
    written = cache(lambda cell: _html_cell(cell, mark))
    body = "\n".join(f"<tr>{''.join(map(written, row))}</tr>" for row in rows)
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head>'
        '<meta http-equiv="content-type" content="text/html; charset=utf-8"></head>'
        f"<body><!--StartFragment--><table>\n{body}\n</table><!--EndFragment--></body></html>"
    )


def _calc_value(attributes: dict[str, str | None]) -> Decimal | date | None:
    code = re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", ";".join((attributes.get("sdnum") or "").split(";")[2:])).upper()
    try:
        number = Decimal((attributes.get("sdval") or "").replace(",", "."))  # It has the decimal mark of its locale.
        if not number.is_finite() or abs(number.adjusted()) > _MOST_DIGITS or re.search("%|@|BOOLEAN", code):
            return None
        if not re.search("YY|JJ|AA|DD|TT|MMM|[DT][./-]|[./-][DT]", code):
            return None if ":" in code else number
        moment = _DAY_ZERO + timedelta(minutes=round(number * 24 * 60))
    except (InvalidOperation, OverflowError):
        return None
    return moment if number % 1 else moment.date()


class _CalcTable(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.cells: dict[tuple[int, int], Cell] = {}
        self._row = -1
        self._column = 0
        self._attributes: dict[str, str | None] | None = None
        self._parts: list[str] = []
        self._in_comment = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self._row, self._column = self._row + 1, 0
        elif tag in ("td", "th"):
            self._attributes, self._parts = dict(attrs), []
        elif tag == "br" and not self._in_comment:
            self._parts.append("\n")
        elif tag == "comment":
            self._in_comment = True

    def handle_data(self, data: str) -> None:
        if not self._in_comment:
            self._parts.append(re.sub(r"\s*[\r\n]\s*", "", data))

    def handle_endtag(self, tag: str) -> None:
        self._in_comment &= tag != "comment"
        if tag not in ("td", "th") or (attributes := self._attributes) is None:
            return
        while (self._row, self._column) in self.cells:
            self._column += 1
        down, across = (
            min(int(span), _MOST_SPANNED) if re.fullmatch("[0-9]{1,9}", span := attributes.get(name) or "") else 1
            for name in ("rowspan", "colspan")
        )
        _require_pastable(len(self.cells) + down * across)
        self.cells |= {(self._row + r, self._column + c): Cell("") for r in range(down) for c in range(across)}
        text = "".join(self._parts)
        self.cells[self._row, self._column] = Cell(text if text.strip() else "", _calc_value(attributes))
        self._attributes = None


def from_calc_html(markup: str) -> list[list[Cell]]:
    """Return the cells that LibreOffice copied, or nothing if the HTML is another program's.

    Unlike its plain text, this has each number and date exactly, whatever its format and language.
    """
    if not re.search(r'<meta name="generator" content="(LibreOffice|OpenOffice)', markup, re.IGNORECASE):
        return []
    table = _CalcTable()
    try:
        table.feed(markup)
    except AssertionError:  # How the parser reports a malformed declaration. The plain text is then used.
        return []
    height, width = (max((place[axis] for place in table.cells), default=-1) + 1 for axis in (0, 1))
    _require_pastable(height * width)
    return [[table.cells.get((row, column), Cell("")) for column in range(width)] for row in range(height)]
