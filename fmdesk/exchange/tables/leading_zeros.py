"""The zeros that an xlsx cell shows but does not store, as in room 1.10 or employee 007."""

import re
import zipfile
from collections.abc import Iterator
from posixpath import basename

_PADDING = re.compile(r"(0+)(?:\.(0+))?")
_BUILT_IN = {"2": "0.00"}
_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*")
_STYLE, _PLACE = re.compile(rb'\ss="(\d+)"'), re.compile(rb'\sr="([A-Z]{1,3})(\d{1,7})"')


class Padded(float):
    """A number that knows how its cell shows it."""

    shown: str


def padded(number: float, pattern: re.Match[str]) -> float:
    """Return the number with the text that its format shows, unless the format rounds it."""
    whole, places = len(pattern[1]), len(pattern[2] or "")
    width = whole + 1 + places if places else whole
    text = f"{number:0{width}.{places}f}"
    if number < 0 or float(text) != number:  # Rounded for show, so it is an amount and no code.
        return number
    found = Padded(number)
    found.shown = text
    return found


class Paddings:
    """Finds a workbook's zero-padded cells. The workbook library gives only values, so the formats are read here."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        from defusedxml.ElementTree import fromstring

        self._archive = archive
        self._styles: dict[bytes, re.Match[str]] = {}
        self._parts: dict[str | None, str] = {}
        if not {"xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return
        styles = fromstring(archive.read("xl/styles.xml"))
        codes = _BUILT_IN | {
            each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("*/{*}numFmt")
        }
        for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            if (pattern := _PADDING.fullmatch(codes.get(style.get("numFmtId", ""), ""))) and pattern[0] != "0":
                self._styles[b"%d" % number] = pattern
        targets = {
            each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            self._parts[sheet.get("name")] = f"xl/worksheets/{basename(targets.get(link, ''))}"

    def in_sheet(self, name: str) -> Iterator[tuple[int, int, re.Match[str]]]:
        """Yield each padded cell's row and column, from 0, and its format."""
        if not self._styles or self._parts.get(name) not in self._archive.namelist():
            return
        for cell in _CELL.finditer(self._archive.read(self._parts[name])):
            style = _STYLE.search(cell[0])
            if style and style[1] in self._styles and (place := _PLACE.search(cell[0])):
                column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(place[1])))
                yield int(place[2]) - 1, column - 1, self._styles[style[1]]
