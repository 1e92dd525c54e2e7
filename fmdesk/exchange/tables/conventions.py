"""What people mean by the way they fill in a table, where the headers alone do not say."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fmdesk.exchange.tables.cells import Cell, Clearing, with_error_marked
from fmdesk.exchange.tables.headers import DISTINCTIVE_FIELDS, TableKind
from fmdesk.exchange.tables.sheets import Sheet
from fmdesk.exchange.vocabulary import guess_category, guess_equipment
from fmdesk.model.furniture.items import Category
from fmdesk.model.naming import alphanumeric_key

Rows = Sequence[list[Cell]]

_IDENTITIES = ("Employee ID", "Email", "Tag", "Serial Number")
_REFERENCES = ("Department", "Division", "Assigned To", "Parent", "Needs")
_PLACEHOLDERS = {"-", "--", "–", "—", "?", "??", "???", "n/a", "n.a.", "tbd", "tbc"}
_PLACEHOLDERS_IF_REPEATED = {"na", "null", "none", "nan", "unknown", "no tag", "missing"}  # One may be a real code.
_SHARED_BY_ROWS = (
    *("Building", "Floor", "Space", "Desk's Room", "Parent", "Department", "Division", "Type", "Assigned To"),
    *("To Building", "To Floor", "To Space", "To Desk's Room", "Task", "Date", "Duration", "From"),
)
_SAMPLE = 200


def _texts(rows: Rows, column: int) -> list[str]:
    """Return a column's text in lower case, one for each row."""
    cells = (row[column] if column < len(row) else "" for row in rows)
    return [cell.casefold() if isinstance(cell, str) else "" for cell in cells]


def _set(rows: list[list[Cell]], number: int, column: int, cell: Cell) -> None:
    """Set a cell in a copy of its row. The sheet's own row is kept, as the wizard reads it again with other choices."""
    row = rows[number]
    rows[number] = [*row[:column], *[""] * (column - len(row)), cell, *row[column + 1 :]]


def rows_as_meant(sheet: Sheet, first: int, columns: Mapping[str, int]) -> list[list[Cell]]:
    """Return the rows from `first` on, with merged cells filled down and placeholders such as "n/a" blanked."""
    rows = sheet.rows[first:]
    shared = {columns[name] for name in _SHARED_BY_ROWS if name in columns}
    for top, column, bottom, right in sheet.merged:
        if column == right and column in shared and first <= top < len(sheet.rows) and column < len(sheet.rows[top]):
            for number in range(top + 1, min(bottom + 1, len(sheet.rows))):
                _set(rows, number - first, column, sheet.rows[top][column])
    headers = [alphanumeric_key(cell) if isinstance(cell, str) else "" for cell in sheet.rows[first - 1]]
    # Archibus leaves the date to perform blank until the requested one is confirmed.
    if "Date" in columns and "datestartreq" in headers:
        date, requested = columns["Date"], headers.index("datestartreq")
        for number, row in enumerate(rows):
            if max(date, requested) < len(row) and row[date] == "":
                _set(rows, number, date, row[requested])
    # Workday adds a worker's id or status, and a department's manager, in brackets.
    for column in (
        each for each in columns.values() if headers[each : each + 1] in (["worker"], ["supervisoryorganization"])
    ):
        for number, row in enumerate(rows):
            if column < len(row) and isinstance(cell := row[column], str) and (cut := cell.find(" (")) > 0:
                _set(rows, number, column, cell[:cut])
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and cell.startswith(("(", "#", "Err:")):
                _set(rows, number, column, Clearing() if cell.lower() == Clearing.WORD else with_error_marked(cell))
    for name in columns.keys() & {*_IDENTITIES, *_REFERENCES}:
        texts = _texts(rows, columns[name])
        blanks, counts = set(_PLACEHOLDERS), Counter(texts)
        if name not in _IDENTITIES:
            blanks.add("null")
        else:
            blanks |= {each for each in _PLACEHOLDERS_IF_REPEATED if counts[each] > 1 or name == "Email"}
        for number, text in enumerate(texts if blanks & counts.keys() else ()):
            if text in blanks:
                _set(rows, number, columns[name], "")
    return rows


def with_name_parts(fields: list[str], headers: Sequence[str], chosen: Mapping[str, str], rows: Rows) -> list[str]:
    """Remap a Name column that holds half a name: the first beside Surname, or the last beside Vorname."""
    parts = {"First Name", "Last Name"}
    if "Name" not in fields or len(present := parts & set(fields)) != 1:
        return fields
    column, sample = fields.index("Name"), rows[:_SAMPLE]
    if alphanumeric_key(headers[column]) not in ("name", "nom", "nombre") or "Name" in chosen.values():
        return fields
    pairs = zip(_texts(sample, column), _texts(sample, fields.index(min(present))), strict=True)
    is_whole = [part in name and part != name for name, part in pairs if name and part]
    if 2 * sum(is_whole) >= len(is_whole):
        return fields
    return [min(parts - present) if each == "Name" else each for each in fields]


def with_wednesday(fields: Sequence[str], headers: Sequence[str]) -> list[str]:
    """“Mi” is a middle initial, unless it follows the column for Tuesday."""
    found = list(fields)
    if "Tuesday" in found[:-1] and "Wednesday" not in found:
        following = found.index("Tuesday") + 1
        if alphanumeric_key(headers[following]) == "mi":
            found[following] = "Wednesday"
    return found


def with_location(fields: list[str], headers: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    """Take a staff list's Location column for the space, if no other column is that."""
    keys = [alphanumeric_key(header) for header in headers]
    if "Space" in fields or "location" not in keys or "location" in map(alphanumeric_key, chosen):
        return fields
    return ["Space" if column == keys.index("location") else each for column, each in enumerate(fields)]


def lists_furniture(kind: TableKind, fields: list[str], rows: Rows) -> bool:
    """Whether a table with only such headers as Name and Room holds chairs, and not people or rooms."""
    if (
        kind not in (TableKind.PEOPLE, TableKind.SPACES)
        or "Name" not in fields
        or DISTINCTIVE_FIELDS[kind] & set(fields)
    ):
        return False
    sample = rows[:_SAMPLE]
    if kind is TableKind.SPACES:  # "Desk 1" may well be a space, but no space is listed twice.
        places = [fields.index(name) for name in ("Building", "Floor", "Space") if name in fields]
        addresses = [[cell for column, cell in enumerate(row) if column in places] for row in sample if any(row)]
        if "Space" not in fields or len(set(map(tuple, addresses))) == len(addresses):
            return False
    names = [name for name in _texts(sample, fields.index("Name")) if name]
    things = sum(guess_category(name) is not Category.NOT_DEFINED or bool(guess_equipment(name)) for name in names)
    return 2 * things > len(names)
