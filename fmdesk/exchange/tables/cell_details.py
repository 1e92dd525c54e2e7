"""What the workbook library leaves out of a sheet: number formats, errors, formulas with no result and hidden rows."""

import html
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from posixpath import basename
from xml.etree.ElementTree import Element as Xml

from defusedxml.ElementTree import fromstring, iterparse

from fmdesk import limits
from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.cells import NO_RESULT
from fmdesk.exchange.tables.number_formats import NumberFormat, parse_format

Place = tuple[int, int]  # Row and column, from 0.

_BUILT_IN_FORMATS = {"2": "0.00"}
# Sheets run to hundreds of megabytes, and an XML parser would take ten times as long as the library does.
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL)
_WORTH_READING = re.compile(rb"""<(?:\w+:)?f[\s>/]|\st=["']e["']|\shidden=["'](?:1|true)""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_REFERENCE = re.compile(rb"([A-Z]{1,3})(\d{1,7})")
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f[\s>/]"), re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]*)")
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


@dataclass
class CellDetails:
    formats: dict[Place, NumberFormat] = field(default_factory=dict)
    faults: dict[Place, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # Only those that the library does not give.


def details_by_sheet(archive: zipfile.ZipFile) -> dict[str, CellDetails]:
    """Read the details of each sheet of an xlsx or ods file."""
    parts = set(archive.namelist())
    if "content.xml" in parts:
        return dict(_ods_sheets(archive))
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return {}
    styles = _xlsx_styles(fromstring(archive.read("xl/styles.xml"))) if "xl/styles.xml" in parts else {}
    targets = {
        each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    book, found = fromstring(archive.read("xl/workbook.xml")), {}
    awaits_calculation = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/*"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if (part := f"xl/worksheets/{basename(targets.get(link, ''))}") in parts:
            found[sheet.get("name", "")] = _xlsx_sheet(archive.read(part), styles, awaits_calculation)
    return found


def _xlsx_styles(styles: Xml) -> dict[bytes, NumberFormat]:
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    codes = [(_BUILT_IN_FORMATS | own).get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/*")]
    return {b"%d" % number: found for number, code in enumerate(codes) if (found := parse_format(code))}


def _xlsx_sheet(xml: bytes, styles: dict[bytes, NumberFormat], awaits_calculation: bool) -> CellDetails:
    details, row, column = CellDetails(), -1, -1
    zeros: list[Place] = []
    has_results = False
    if not (styles or _WORTH_READING.search(xml)):
        return details
    for match in _ROW_OR_CELL.finditer(xml):
        if match[1] is not None:
            attributes = dict(_ATTRIBUTE.findall(match[1]))
            row, column = int(attributes.get(b"r", row + 2)) - 1, -1
            if attributes.get(b"hidden") in (b"1", b"true"):
                details.hidden_rows.add(row)
            continue
        attributes, content, column = dict(_ATTRIBUTE.findall(match[2])), match[3] or b"", column + 1
        if reference := _REFERENCE.fullmatch(attributes.get(b"r", b"")):
            column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(reference[1]))) - 1
        kind = attributes.get(b"t")
        if kind == b"e" or _FORMULA.search(content):
            value = found[1] if (found := _VALUE.search(content)) else b""
            if kind == b"e":
                details.faults[row, column] = html.unescape(value.decode(errors="replace")) or "an error"
            elif not value and kind not in (b"str", b"inlineStr"):  # Only a text can be empty.
                details.faults[row, column] = NO_RESULT
            elif value == b"0" and kind != b"b":
                zeros.append((row, column))
            else:
                has_results = True
        if content and (style := styles.get(attributes.get(b"s", b"0"))):
            details.formats[row, column] = style
    # Programs that cannot calculate write 0 for every formula, and leave the work to whoever opens the file.
    if awaits_calculation and not has_results:
        details.faults |= dict.fromkeys(zeros, NO_RESULT)
    return details


def _ods_format(shown: str) -> NumberFormat | None:
    """Work out a format from the text that an ods cell keeps beside its number."""
    if padded := re.fullmatch(r"(\d+)(?:\.(\d+))?", shown):
        has_spare_zero = re.search(r"^0\d|\.\d*0$", shown)
        return NumberFormat(len(padded[1]), len(padded[2] or "")) if has_spare_zero else None
    unit = re.sub(r"-?\d(?:[\d.,'’\s]*\d)?", "", shown, count=1).strip()
    return NumberFormat(unit=unit) if numbers.is_unit(unit) else None


def _read_ods_row(details: CellDetails, row: Xml, rows: range) -> None:
    column = 0
    for cell in row:
        columns = range(column, column := column + int(cell.get(f"{_TABLE}number-columns-repeated", "1")))
        down, across = (int(cell.get(f"{_TABLE}number-{name}-spanned", "1")) for name in ("rows", "columns"))
        if down > 1 or across > 1:
            details.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))
        kind, shown = (
            cell.get(f"{_OFFICE}value-type"),
            "".join("".join(each.itertext()) for each in cell.iterfind("{*}p")),
        )
        if len(rows) * len(columns) > limits.TABLE_ROWS:  # The empty rest of the sheet, or refused later as too large.
            continue
        places = ((down, across) for down in rows for across in columns)
        if cell.get(_CALC_TYPE) == "error":
            details.faults |= dict.fromkeys(places, shown or "an error")
        elif cell.get(f"{_TABLE}formula") and kind is None and len(cell) == 0:
            details.faults |= dict.fromkeys(places, NO_RESULT)
        elif kind in ("float", "currency") and (style := _ods_format(shown)):
            details.formats |= dict.fromkeys(places, style)


def _ods_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, CellDetails]]:
    details, row = CellDetails(), 0
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + int(element.get(f"{_TABLE}number-rows-repeated", "1")))
                if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                    details.hidden_rows.update(rows[: limits.TABLE_ROWS])
                _read_ods_row(details, element, rows)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                yield element.get(f"{_TABLE}name", ""), details
                details, row = CellDetails(), 0
