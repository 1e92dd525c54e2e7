"""Telling swipes and bookings from a staff list or a list of moves."""

from collections.abc import Mapping, Sequence

from fmdesk.exchange.tables.cells import Cell
from fmdesk.exchange.tables.headers import IGNORE, TableKind, map_columns
from fmdesk.fields.attendance import TELLING_DATES
from fmdesk.model.naming import alphanumeric_key

_TELLING = frozenset(map(alphanumeric_key, TELLING_DATES.split(", ")))
_PERSON = ("Employee ID", "Email", "Name", "Last Name")
_SAMPLE = 2000


def lists_attendance(headers: Sequence[str], chosen: Mapping[str, str], rows: Sequence[Sequence[Cell]]) -> bool:
    headers = [chosen.get(header, header) for header in headers]
    fields = map_columns(TableKind.ATTENDANCE, headers, {})
    if "Date" not in fields or {"To Space", "Task", "Tag"} & set(map_columns(TableKind.MOVES, headers, {})):
        return False
    if not (person := [fields.index(name) for name in _PERSON if name in fields]):
        return False
    of_staff = set(map_columns(TableKind.PEOPLE, headers, {})) - {IGNORE, *fields}
    if alphanumeric_key(headers[fields.index("Date")]) in _TELLING and not {"Start Date", "Title"} & of_staff:
        return True
    # A staff list has each person once.
    named = [row[person[0]] for row in rows[:_SAMPLE] if person[0] < len(row) and row[person[0]] != ""]
    return not of_staff or len(set(named)) < 0.8 * len(named)
