"""Reading the tables of a web page. Many systems' "Export to Excel" writes one, and calls it .xls."""

import email
import email.policy
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from fmdesk.errors import Refused
from fmdesk.exchange.tables.grid import Grid
from fmdesk.exchange.tables.sheets import Sheet, tidy, unguarded

_UNSEEN, _LINE_BREAKS = ("script", "style", "title"), ("br", "p", "div", "li")


@dataclass
class _OpenTable:
    grid: Grid
    caption: str = ""
    texts: list[str] | None = None  # Of the open cell or caption.
    attributes: dict[str, str | None] = field(default_factory=dict)
    in_row: bool = False


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and re.fullmatch(r"[0-9]{1,6}", text) else 1


class _TableParser(HTMLParser):
    """End tags of cells and rows may be missing, so each start tag also ends what is open."""

    def __init__(self, file_name: str) -> None:
        super().__init__()
        self._file_name, self._unseen = file_name, False
        self._open: list[_OpenTable] = []
        self.tables: list[_OpenTable] = []

    @property
    def is_cut_off(self) -> bool:
        return any(table.texts is not None or table.in_row for table in self._open)

    def _end_cell(self, table: _OpenTable) -> None:
        if table.texts is None:
            return
        lines = (" ".join(line.split()) for line in "".join(table.texts).split("\n"))
        text = unguarded(tidy("\n".join(filter(None, lines)), self._file_name))
        if table.in_row:
            down, across = (_span(table.attributes.get(name)) for name in ("rowspan", "colspan"))
            table.grid.add_cell(text, down=down, across=across)
        else:
            table.caption = text
        table.texts = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in _UNSEEN
        if tag == "table":
            self._open.append(_OpenTable(Grid(self._file_name)))
            self.tables.append(self._open[-1])
        if not self._open:
            return
        table = self._open[-1]
        if tag in ("tr", "td", "th", "caption"):
            self._end_cell(table)
            if tag == "tr" or (tag != "caption" and not table.in_row):
                style = (dict(attrs).get("style") or "").replace(" ", "").lower()
                table.grid.add_row(hidden=tag == "tr" and "display:none" in style)
                table.in_row = True
            if tag != "tr":
                table.texts, table.attributes = [], dict(attrs)
        elif tag in _LINE_BREAKS and table.texts is not None:
            table.texts.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._unseen = False
        if self._open and tag in ("td", "th", "caption", "tr", "table"):
            self._end_cell(self._open[-1])
            if tag == "tr":
                self._open[-1].in_row = False
            elif tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and not self._unseen and (texts := self._open[-1].texts) is not None:
            texts.append(data.replace("\n", " "))


def pages_of_archive(data: bytes) -> list[bytes]:
    """Return the pages of a "single file web page", which is laid out like an email."""
    parts = email.message_from_bytes(data, policy=email.policy.default).walk()
    pages = (part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html")
    return [page for page in pages if isinstance(page, bytes)]


def declared_encoding(data: bytes) -> str | None:
    """Return the code page that a page or an XML file names, unless its bytes are plainly Unicode."""
    found = re.search(rb"""(?:<meta[^>]*charset|<\?xml[^>]*encoding)\s*=\s*["']?([\w-]+)""", data[:4096], re.IGNORECASE)
    if not found or found[1].lower().startswith((b"utf", b"unicode", b"us-ascii")):
        return None
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # As in browsers: pages that say Latin-1 have Windows' quotation marks and euro sign.
        return "cp1252" if found[1].lower() == b"iso-8859-1" else found[1].decode()
    return None


def read_web_tables(text: str, file_name: str, guessed_encoding: str | None) -> list[Sheet]:
    """Return each table of the page as a sheet."""
    parser = _TableParser(file_name)
    parser.feed(text)
    parser.close()
    if parser.is_cut_off:
        raise Refused(f"{file_name} ends in the middle of a table, so it may be truncated. Export it again.")
    tables = [each for each in parser.tables if any(map(any, each.grid.rows))]
    if not tables:
        raise Refused(f"{file_name} is a web page with no table in it. Open it in Excel and save it as xlsx or CSV.")
    if len(tables) == 1:
        return [tables[0].grid.sheet(file_name, guessed_encoding)]
    captions = [each.caption for each in tables]
    return [
        each.grid.sheet(
            each.caption if captions.count(each.caption) == 1 and each.caption else f"Table {number}", guessed_encoding
        )
        for number, each in enumerate(tables, 1)
    ]
