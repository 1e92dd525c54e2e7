"""Sorting a million swipes or bookings by date and person. Times and doors are dropped as each row is read."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from fmdesk.exchange.tables import totals
from fmdesk.exchange.tables.cells import Cell
from fmdesk.exchange.tables.sheets import cell_text, tidy, unguarded
from fmdesk.exchange.tables.table import Table
from fmdesk.progress import Progress

_CLOCK = re.compile(
    r"[T\s,]+([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?\s*([AaPp]\.?[Mm]\.?)?\s*(Z|UTC|[-+]\d\d:?\d\d)?\s*$"
)
_DID_NOT_COME = re.compile(
    r"cancel|denied|declined|reject|refused|no.?show|absent|storniert|abgelehnt|verweigert", re.I
)
_PERSON = ("Employee ID", "Email", "Name", "First Name", "Last Name")
_PROGRESS_EVERY = 20_000


class Visitor(NamedTuple):
    """Someone as a row names them."""

    employee_id: str
    email: str
    name: str


@dataclass
class DatedRows:
    """The rows that have the same date, as it is written."""

    numbers: "array[int]" = field(default_factory=lambda: array("L"))
    visitors: "array[int]" = field(default_factory=lambda: array("L"))  # Of each row.
    buildings: dict[int, str] = field(default_factory=dict)  # Where each visitor was first seen.


class Swipes:
    """A table of swipes or bookings, reduced to who was seen on which date."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self.dated: dict[tuple[Cell, Cell], DatedRows] = {}  # By the cells for Date and Until, without their times.
        self.visitors: list[Visitor] = []
        self.first_rows: list[int] = []  # Of each visitor.
        self.misaligned: list[int] = []
        self.cancelled = Counter[Cell]()  # By date, since these too can show whether the day comes first.
        self._table = table
        self._read(progress)

    def _text(self, cell: Cell) -> str:
        return unguarded(tidy(cell_text(cell), self._table.sheet.name))

    def _rows(self, progress: Progress) -> Iterator[tuple[int, Sequence[Cell]]]:
        table, sheet = self._table, self._table.sheet
        if sheet.all_rows is None:
            yield from ((row.number, row.cells) for row in table.rows)
            return
        headers = sheet.rows[table.header_row]
        for number, cells in enumerate(sheet.all_rows(), 1):
            if number % _PROGRESS_EVERY == 0:
                progress(number / sheet.line_count, f"Reading {sheet.name}")
            if number > table.first_row and any(cells) and cells != headers:
                yield number, cells

    def _read(self, progress: Progress) -> None:
        table, width = self._table, len(self._table.headers)
        # A column that the table lacks reads the empty cell that is added to the end of each row.
        person, others = (
            itemgetter(*(table.columns.get(name, -1) for name in names))
            for names in (_PERSON, ("Date", "Until", "Building", "Status", "Present"))
        )
        padding, text = [""] * (width + 1), cache(self._text)
        stayed_away = cache(lambda status, ticked: _DID_NOT_COME.search(text(status)) or _is_no(text(ticked)))
        known: dict[tuple[Cell, ...], int] = {}
        for number, cells in self._rows(progress):
            if len(cells) > width and table.sheet.separator and any(cells[width:]):
                self.misaligned.append(number)
                continue
            padded = [*cells, *padding]
            day, until, building, status, ticked = others(padded)
            if stayed_away(status, ticked):
                self.cancelled[_without_time(day)] += 1
                continue
            if day == "" and (totals.is_footer(cells) or totals.total_label(cells, (), ())):
                continue
            if (visitor := known.get(named := person(padded))) is None:
                employee_id, email, name, first, last = map(self._text, named)
                self.visitors.append(Visitor(employee_id, email, name or f"{first} {last}".strip()))
                self.first_rows.append(number)
                visitor = known[named] = len(known)
            if (rows := self.dated.get(key := (_without_time(day), _without_time(until)))) is None:
                rows = self.dated[key] = DatedRows()
            rows.numbers.append(number)
            rows.buildings.setdefault(visitor, text(building))
            rows.visitors.append(visitor)


def _is_no(text: str) -> bool:
    return text.lower() in ("0", "no", "n", "false", "nein")


def _without_time(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _CLOCK.sub("", cell) if ":" in cell else cell
    return cell.date() if isinstance(cell, datetime) else cell
