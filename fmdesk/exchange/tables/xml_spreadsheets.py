"""Reading SpreadsheetML, which Excel calls "XML Spreadsheet 2003" and other systems save as .xls."""

import io
import re
from collections.abc import Mapping
from datetime import datetime, time
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.tables.cells import NO_RESULT, Cell, faulty
from fmdesk.exchange.tables.grid import Grid
from fmdesk.exchange.tables.number_formats import NumberFormat, parse_format
from fmdesk.exchange.tables.sheets import Sheet, tidy

_NAMED_FORMATS = {"Fixed": "0.00", "Euro Currency": '0"€"'}


def _attributes(element: Xml) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _value(cell: Xml, style: NumberFormat | None, file_name: str) -> Cell:
    data = cell.find("{*}Data")
    kind, text = (None, "") if data is None else (_attributes(data).get("Type"), "".join(data.itertext()))
    if not text.strip():
        return faulty(NO_RESULT) if "Formula" in _attributes(cell) and kind != "String" else ""
    match kind:
        case "Number":
            return style.applied_to(float(text)) if style else float(text)
        case "DateTime":
            when = datetime.fromisoformat(text.strip())
            if when.year < 1900:  # A time alone is written on the day before the first.
                return when.time()
            return when.date() if when.time() == time.min else when
        case "Boolean":
            return text.strip() in ("1", "true")
        case "Error":
            return faulty(text.strip())
    return tidy(text, file_name)


def _read_row(
    grid: Grid, row: Xml, styles: Mapping[str, NumberFormat | None], columns: Mapping[int, str], file_name: str
) -> None:
    about = _attributes(row)
    grid.add_row(int(about.get("Index", "1")) - 1, hidden=about.get("Hidden") == "1")
    for cell in row.iterfind("{*}Cell"):
        own = _attributes(cell)
        column = max(int(own.get("Index", "1")) - 1, len(grid.rows[-1]))
        style = styles.get(own.get("StyleID") or about.get("StyleID") or columns.get(column, ""))
        down, across = (int(own.get(name, "0")) + 1 for name in ("MergeDown", "MergeAcross"))
        grid.add_cell(_value(cell, style, file_name), column, down=down, across=across)
    if span := int(about.get("Span", "0")):
        grid.add_row(len(grid.rows) + span - 1)


def read_xml_spreadsheet(text: str, file_name: str) -> list[Sheet]:
    """Return the worksheets, without hidden ones if any is visible."""
    if text.count("<") > limits.XML_TAGS:
        raise Refused(f"{file_name} is too large: the limit is {limits.XML_TAGS:,} XML tags.")
    sheets: list[tuple[bool, Sheet]] = []
    styles: dict[str, NumberFormat | None] = {}
    column_styles: dict[int, str] = {}
    grid = Grid(file_name)
    try:
        for _, element in iterparse(io.StringIO(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))):
            match element.tag.rpartition("}")[2]:
                case "Style":
                    about = _attributes(element)
                    codes = [_attributes(each).get("Format", "") for each in element.iterfind("{*}NumberFormat")]
                    own = parse_format(_NAMED_FORMATS.get(codes[0], codes[0])) if codes else None
                    styles[about.get("ID", "")] = own if codes else styles.get(about.get("Parent", ""))
                case "Column":
                    about = _attributes(element)
                    first = int(about.get("Index", max(column_styles, default=-1) + 2)) - 1
                    span = min(int(about.get("Span", "0")), limits.TABLE_COLUMNS)
                    column_styles |= dict.fromkeys(range(first, first + span + 1), about.get("StyleID", ""))
                case "Row":
                    _read_row(grid, element, styles, column_styles, file_name)
                    element.clear()
                case "Worksheet":
                    is_hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
                    sheets.append((is_hidden, grid.sheet(_attributes(element).get("Name", file_name))))
                    grid, column_styles = Grid(file_name), {}
    except DefusedXmlException:
        raise Refused(
            f"{file_name} declares XML entities or external references, which fmdesk never follows."
        ) from None
    except ParseError as error:
        raise Refused(f"{file_name} is not well-formed XML, and may be truncated: {error}.") from None
    except ValueError as error:
        raise Refused(f"Row {len(grid.rows)} of {file_name} has a malformed value: {error}.") from None
    return [sheet for hidden, sheet in sheets if not hidden] or [sheet for _, sheet in sheets]
