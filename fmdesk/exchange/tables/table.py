"""A sheet with its header found and its columns mapped, read row by row."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeVar

from fmdesk.errors import Refused
from fmdesk.exchange.tables import conventions, numbers, totals
from fmdesk.exchange.tables import headers as header_names
from fmdesk.exchange.tables.attendance_headers import lists_attendance
from fmdesk.exchange.tables.cells import Cell, Clearing, Faulty, Formatted
from fmdesk.exchange.tables.dates import checked_date, date_order_shown, parse_date
from fmdesk.exchange.tables.header_rows import header_at
from fmdesk.exchange.tables.headers import CUSTOM, IDENTIFYING, IGNORE, TableKind
from fmdesk.exchange.tables.sheets import Sheet, cell_text, require_within_limits
from fmdesk.fields.catalogue import DECLARED
from fmdesk.fields.properties import holding, spec_of_property
from fmdesk.fields.spec import DATE_TYPES, NUMERIC_TYPES, FieldSpec, ValueType
from fmdesk.model.base import Record
from fmdesk.model.directory import department_key, number_key
from fmdesk.model.naming import alphanumeric_key, listed, words
from fmdesk.model.properties import (
    CUSTOM_SET,
    Property,
    PropertySets,
    effective_properties,
    with_property,
    without_property,
)
from fmdesk.planning.scheduling.durations import parse_duration
from fmdesk.planning.scheduling.worktime import as_datetime, day_of

E = TypeVar("E", bound=StrEnum)
T = TypeVar("T")

_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # As East Asian keyboards type digits.
_NO_VALUE = {"", "na", "null", "none", "nan", "tbd", "tbc", "unknown"}
_SPARE_ZERO = re.compile(r"0\d[\d.]*|\d+\.\d*[1-9]0+")
# Excel writes a long number with a sign and two digits after the E. A code such as 3E5 has neither.
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d{2,3}", re.IGNORECASE)
_NEVER = re.compile(r"\b(9999|4712|2999)(\b|1231)")  # The years that personnel systems give a contract with no end.
_NEVER_EMPTY = ("id", "code", "parent_id", "to_id", "status", "kind", "crates")
_GROUPING = ("Building", "Floor", "Department", "Division", "Type", "Task")


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. Whatever is left out is worked out from the table."""

    kind: TableKind | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    header_row: int | None = None  # Counted from 0.
    date_order: str | None = None
    decimal_mark: str | None = None
    area_unit: str | None = None
    usual_area_unit: str = "m2"  # Where neither `area_unit` nor the table gives one.
    building: str = ""  # For rows that name none.
    floor: str = ""
    schedule: str | None = None
    start: date | None = None
    create_spaces: bool = False
    skip_hidden_rows: bool = False
    full_list: bool = False  # A staff list is everyone, so those whom it lacks have left.
    accept_usual_days: bool = False  # Attendance gives people the days on which they usually came.
    trust_locations: bool = False  # The list wins each disagreement that the user has not decided.


@dataclass
class Content:
    rows: list["Row"] = field(default_factory=list)  # Those to import.
    hidden: list["Row"] = field(default_factory=list)  # Whether or not they are imported.
    totals: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def _is_rule(cells: list[Cell]) -> bool:
    """Whether a row has nothing but dashes, as under the headers of a report."""
    return all(isinstance(cell, str) and not cell.strip("-–—= ") for cell in cells)


class Table:
    """A sheet with its header row found, its kind known and its columns mapped to fields."""

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self.sheet, self.options = sheet, options
        row = options.header_row
        self.header_row = (
            header_names.find_header_row(sheet, options.kind, list(options.mapping)) if row is None else row
        )
        self.headers, self._header_rows = header_at(sheet, self.header_row, options.kind)
        self.first_row = self._header_rows.stop  # Of data.
        kind, below = options.kind, sheet.rows[self.first_row :]
        if kind is None and lists_attendance(self.headers, options.mapping, below):
            kind = TableKind.ATTENDANCE
        kind = kind or header_names.guess_kind(sheet.name, self.headers, options.mapping)
        if kind is None:
            raise Refused(
                f"The headers of {sheet.name} ({listed(filter(None, self.headers), 8)}) do not show what it lists. "
                "Choose its kind (--kind) and say which column is which (--map)."
            )
        fields = header_names.map_columns(kind, self.headers, options.mapping)
        if not (options.kind or options.mapping) and conventions.lists_furniture(kind, fields, below):
            kind, fields = TableKind.FURNITURE, header_names.map_columns(TableKind.FURNITURE, self.headers, {})
        if kind is TableKind.PEOPLE:
            fields = conventions.with_location(fields, self.headers, options.mapping)
            fields = conventions.with_wednesday(fields, self.headers)
        self.kind, self.fields = kind, conventions.with_name_parts(fields, self.headers, options.mapping, below)
        self.columns = {name: number for number, name in enumerate(self.fields) if name not in (IGNORE, CUSTOM)}
        self.custom = {
            re.sub(r"(?i)^custom:\s*", "", self.headers[number]): number
            for number, name in enumerate(self.fields)
            if name == CUSTOM
        }
        self.custom_columns = {f"{CUSTOM}: {name}": number for name, number in self.custom.items()}
        self._marks: dict[str, str | None] = {}
        self._has_zeros: dict[str, bool] = {}

    @cached_property
    def plain_fields(self) -> list[tuple[str, FieldSpec]]:
        """The fields of this table that can be read from their declaration alone, each with its header."""
        specs = (spec for spec in header_names.TABLE_FIELDS[self.kind].columns if spec.is_plain)
        return [(spec.column.header, spec) for spec in specs if spec.column and spec.column.header in self.columns]

    def require_identity(self) -> None:
        """Refuse a table that has no column by which to identify its rows."""
        wanted = IDENTIFYING[self.kind]
        if not any(name in self.columns for name in wanted):
            raise Refused(
                f"{self.sheet.name} needs a column for {' or '.join(wanted[:3])}, and none of its headers "
                f"({listed(filter(None, self.headers), 8)}) is known as one. Say which column is which (--map)."
            )

    @cached_property
    def content(self) -> "Content":
        """The rows under the header, sorted by what they are. Empty rows, repeated headers and footers are in none."""
        if self.sheet.all_rows:
            require_within_limits(self.sheet.name, rows=self.sheet.line_count)
        headers = [self.sheet.rows[number] for number in self._header_rows]
        used = [*self.columns.values(), *self.custom.values()]
        identifying = [self.columns[name] for name in (*IDENTIFYING[self.kind], "Space") if name in self.columns]
        grouping = [self.columns[name] for name in _GROUPING if name in self.columns]
        content, rows = Content(), conventions.rows_as_meant(self.sheet, self.first_row, self.columns)
        last = max((number for number, cells in enumerate(rows) if any(cells)), default=0) + self.first_row + 1
        for number, cells in enumerate(rows, self.first_row + 1):
            filled = [column for column in used if column < len(cells) and cells[column] != ""]
            if label := totals.total_label(cells, identifying, grouping):
                content.totals.append(f"“{label}” in row {number}")
            elif (
                _is_rule(cells)
                or cells in headers
                or (len(filled) < 2 and totals.is_footer(cells) and (len(self.headers) > 1 or number == last))
            ):
                continue
            elif filled and number - 1 in self.sheet.hidden_rows and self.options.skip_hidden_rows:
                content.hidden.append(Row(self, number, cells))
            else:
                for column in used:
                    if column < len(cells) and isinstance(cell := cells[column], Faulty):
                        content.faults.append(f"{self.headers[column]} in row {number} holds {cell.fault}")
                if filled:
                    content.rows.append(row := Row(self, number, cells))
                    if number - 1 in self.sheet.hidden_rows:
                        content.hidden.append(row)
        return content

    @property
    def rows(self) -> list["Row"]:
        return self.content.rows

    def header_of(self, name: str) -> str:
        """Return what the table itself calls the column of a field."""
        return self.headers[self.columns[name]]

    def unit(self, name: str) -> str:
        """Return the unit that a column's header gives, or ""."""
        return header_names.split_unit(self.headers[self.columns[name]])[1] if name in self.columns else ""

    def _headers_of(self, types: Collection[ValueType]) -> list[str]:
        specs = header_names.TABLE_FIELDS[self.kind]
        return [spec.column.header for spec in specs if spec.column and spec.type in types]

    def _texts(self, *names: str) -> Iterator[str]:
        cells = (row.cell(name) for name in names if name in self.columns | self.custom_columns for row in self.rows)
        return (cell for cell in cells if isinstance(cell, str))

    def decimal_mark(self, name: str) -> str | None:
        if name not in self._marks:
            self._marks[name] = (
                self.options.decimal_mark
                or numbers.decimal_mark_shown(self._texts(name))
                or (
                    "."
                    if self.sheet.separator == ","
                    else numbers.decimal_mark_shown(self._texts(*self._headers_of(NUMERIC_TYPES)))
                )
            )
        return self._marks[name]

    def has_kept_zeros(self, name: str) -> bool:
        """Whether a column has a code such as 007 or 1.10, which shows that no spreadsheet has made numbers of it."""
        if name not in self._has_zeros:
            self._has_zeros[name] = any(_SPARE_ZERO.fullmatch(text) for text in self._texts(name))
        return self._has_zeros[name]

    @cached_property
    def _department_spellings(self) -> dict[str, str]:
        names = Counter(part.strip() for text in self._texts("Division", "Department") for part in text.split(" > "))
        return {department_key(name): " ".join(name.split()) for name, _ in reversed(names.most_common())}

    def usual_spelling(self, department: str) -> str:
        """Return a department's name as most rows spell it."""
        return self._department_spellings.get(department_key(department), department)

    @cached_property
    def date_order(self) -> str | None:
        return self.options.date_order or date_order_shown(set(self._texts(*self._headers_of(DATE_TYPES))))


class Row:
    """One row of a table. Its typed readers return None for a blank or absent cell, and refuse a bad value."""

    def __init__(self, table: Table, number: int, cells: list[Cell], part: str = "") -> None:
        self.table, self.number, self.cells = table, number, cells
        self.part = part  # Tells apart the rows that were made from one that names several people.

    def with_cells(self, changed: Mapping[str, Cell], part: str = "") -> "Row":
        cells = dict(enumerate(self.cells)) | {self.table.columns[name]: cell for name, cell in changed.items()}
        return Row(self.table, self.number, [cells.get(column, "") for column in range(max(cells) + 1)], part)

    def require_aligned(self) -> None:
        """Refuse a row of delimited text that has more cells than the header."""
        width = len(self.table.headers)
        if self.table.sheet.separator and any(cell != "" for cell in self.cells[width:]):
            raise Refused(
                f"it has more cells than the header has columns. A value that holds “{self.table.sheet.separator}” "
                "needs quotation marks around it"
            )

    def cell(self, name: str) -> Cell:
        column = self.table.columns.get(name, self.table.custom_columns.get(name))
        return "" if column is None or column >= len(self.cells) else self.cells[column]

    def is_number(self, name: str) -> bool:
        """Whether the workbook stored the cell as something other than text, so that a code may have lost zeros."""
        return not isinstance(self.cell(name), str)

    def text(self, name: str) -> str:
        cell = self.cell(name)
        return cell if isinstance(cell, str) else cell_text(cell)

    def code(self, name: str) -> str:
        """Return a cell as text, refusing a date, which Excel may have made from a code."""
        if isinstance(self.cell(name), date):
            raise Refused(f"{name} holds the date {self.text(name)}. Excel may have turned a code into it")
        return self.text(name)

    def key(self, name: str) -> str:
        """Return a code that identifies a record, refusing one whose digits a spreadsheet has rounded away."""
        code, cell = self.code(name), self.cell(name)
        # A number keeps 15 digits, so a longer one has lost some even if none of them shows it.
        if _ROUNDED.fullmatch(code) or (isinstance(cell, float | int) and abs(cell) >= 10**15):
            raise Refused(
                f"{name} holds {code}: Excel has rounded a long number, and its last digits are lost. "
                "Export the list again, with that column as text"
            )
        return code

    def may_have_lost_zeros(self, name: str) -> bool:
        """Whether the cell's 7 may stand for 007, as after Excel has opened and saved a CSV file."""
        text = self.text(name)
        if self.is_number(name) or text.endswith(".0"):  # Scripts write 101 as 101.0.
            return True
        return text[:1].isdigit() and number_key(text) == text and not self.table.has_kept_zeros(name)

    def fault(self, name: str) -> str:
        """Return the error that the cell has in place of a value, or ""."""
        cell = self.cell(name)
        return cell.fault if isinstance(cell, Faulty) else ""

    def clears(self, name: str) -> bool:
        """Whether the cell asks for the stored value to be emptied."""
        return isinstance(self.cell(name), Clearing)

    def cleared(self, kind: type[Record], *, without: Collection[str] = ()) -> dict[str, Any]:
        """Return the empty value of each stored field that the row clears, by attribute."""
        if not any(isinstance(cell, Clearing) for cell in self.cells):
            return {}
        empty = {each.name: each.default for each in fields(kind) if each.name not in (*without, *_NEVER_EMPTY)}
        specs = (spec for spec in DECLARED[kind] if spec.column and self.clears(spec.column.header))
        return {spec.name: empty[spec.name] for spec in specs if spec.name in empty}

    def parsed(self, name: str, parse: Callable[[str], T]) -> T | None:
        if alphanumeric_key(text := self.text(name)) in _NO_VALUE:
            return None
        try:
            return parse(text if text.isascii() else text.translate(_HALF_WIDTH))
        except Refused as refusal:
            raise Refused(f"{name}: {str(refusal).rstrip('.')}") from None

    def amount(self, name: str, *, signed: bool = False) -> tuple[Decimal, str] | None:
        """Return the number, and the unit beside it or in the header."""
        found = self.parsed(
            name,
            lambda text: numbers.parse_amount(
                text, self.table.decimal_mark(name) if isinstance(self.cell(name), str) else "."
            ),
        )
        if found and found[0] < 0 and not signed:
            raise Refused(f"{name} cannot be negative")
        return found and (found[0], found[1] or self._unit(name))

    def _unit(self, name: str) -> str:
        """Return the unit that the cell's number format shows, or else the one in the header."""
        cell = self.cell(name)
        return cell.unit if isinstance(cell, Formatted) and cell.unit else self.table.unit(name)

    def whole(self, name: str) -> int | None:
        found = self.amount(name)
        if found and (found[0] % 1 or found[0] > 1_000_000 or re.search(r"[-+/\d]", found[1])):
            raise Refused(f"{name}: “{self.text(name)}” is not a whole number up to a million")
        return int(found[0]) if found else None

    def area(self, name: str) -> float | None:
        if (found := self.amount(name)) is None:
            return None
        amount, unit = found
        factor, from_header = numbers.area_unit(unit), unit == self.table.unit(name)
        if self.table.options.area_unit and from_header:
            factor = numbers.AREA_UNITS[self.table.options.area_unit]
        if factor is None and unit and not (from_header and alphanumeric_key(unit) in ("net", "gross", "usable")):
            raise Refused(f"{name}: “{unit}” is not a known unit of area. Use m² or ft² (--area-unit)")
        return round(float(amount) * (factor or numbers.AREA_UNITS[self.table.options.usual_area_unit]), 6)

    def when(self, name: str) -> date | None:
        cell = self.cell(name)
        if name == "End Date" and _NEVER.search(self.text(name)):
            return None
        if isinstance(cell, date):
            return checked_date(cell)
        return self.parsed(name, lambda text: parse_date(text, self.table.date_order))

    def duration(self, name: str, usual_unit: str) -> tuple[int, bool] | None:
        """Return the minutes, and whether they are elapsed. A bare number is in the header's unit, or the usual one."""
        return self.parsed(name, lambda text: parse_duration(text, bare_unit=self._unit(name).lower() or usual_unit))

    def flag(self, name: str) -> bool | None:
        return True if self.text(name) in ("✓", "✔") else self.parsed(name, numbers.parse_flag)

    def choice(self, name: str, kind: type[E]) -> E | None:
        return self.parsed(name, lambda text: parse_choice(text, kind))

    def _number(self, name: str, spec: FieldSpec) -> Decimal | float | int | None:
        if spec.type is ValueType.AREA:
            return self.area(name)
        if spec.type is ValueType.WHOLE_NUMBER and spec.least == 0:
            return self.whole(name)
        if (found := self.amount(name, signed=True)) is None:
            return None
        amount, unit = found
        if spec.type is ValueType.MONEY:
            return amount
        factors = numbers.LENGTH_UNITS if spec.type is ValueType.LENGTH else {spec.unit.lower(): 1.0}
        if unit and unit.lower() not in factors:
            raise Refused(f"{name}: “{unit}” is not a unit that it can have")
        if spec.type is ValueType.WHOLE_NUMBER and amount % 1:
            raise Refused(f"{name}: “{self.text(name)}” is not a whole number")
        return int(amount) if spec.type is ValueType.WHOLE_NUMBER else float(amount) * factors.get(unit.lower(), 1)

    def value(self, name: str, spec: FieldSpec) -> Any:
        """Return a cell as the field's type, checked against its limits."""
        if spec.type in NUMERIC_TYPES:
            number = self._number(name, spec)
            if number is not None and spec.least is not None and number < spec.least:
                raise Refused(f"{name} cannot be " + (f"below {spec.least:g}" if spec.least else "negative"))
            if number is not None and spec.most is not None and number > spec.most:
                raise Refused(f"{name} cannot be above {spec.most:,g}")
            return number
        if spec.type in DATE_TYPES:
            when = self.when(name)
            return when and (day_of(when) if spec.type is ValueType.DAY else as_datetime(when))
        if spec.type is ValueType.FLAG:
            return self.flag(name)
        if spec.type is ValueType.TEXTS:
            return tuple(filter(None, map(str.strip, self.text(name).split(";")))) or None
        return self.choice(name, spec.choices) if spec.choices else self.text(name) or None

    def values(self, *, without: Collection[str] = ()) -> dict[str, Any]:
        """Return the plain fields that the row gives, by attribute. Blank cells are left out, so stored values stay."""
        return {
            spec.name: value
            for header, spec in self.table.plain_fields
            if spec.name not in without and (value := self.value(header, spec)) is not None
        }

    def with_custom(self, sets: PropertySets) -> PropertySets:
        """Add the row's custom fields to the sets.

        A custom field that the record has keeps its type, unless the cell does not suit that. A new one is text, or a
        date where the workbook holds one.
        """
        known = effective_properties((), sets) if self.table.custom else {}
        for name in self.table.custom:
            if self.clears(header := f"{CUSTOM}: {name}"):
                sets = without_property(sets, CUSTOM_SET, name)
            elif text := self.text(header):
                cell, new = self.cell(header), Property(name=name, value=text)
                if (CUSTOM_SET, name) in known:
                    sample = known[CUSTOM_SET, name][0]
                    with suppress(Refused):
                        value = self.value(header, spec_of_property(sample))
                        new = new if value is None else holding(sample, value)
                elif isinstance(cell, date):
                    measure = "IfcDateTime" if isinstance(cell, datetime) else "IfcDate"
                    new = holding(Property(name=name, measure=measure), cell)
                sets = with_property(sets, CUSTOM_SET, new)
        return sets


def parse_choice(text: str, kind: type[E]) -> E:
    found = next((each for each in kind if alphanumeric_key(each) == alphanumeric_key(text)), None)
    if found is None:
        raise Refused(f"“{text}” is not one of {', '.join(words(each).lower() for each in kind)}.")
    return found
