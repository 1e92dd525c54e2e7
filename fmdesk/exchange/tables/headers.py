"""Finding a table's header row, its kind, and which column holds which field."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import cache

from fmdesk.errors import Refused
from fmdesk.exchange.tables.sheets import Sheet, cell_text
from fmdesk.fields.attendance import ATTENDANCE
from fmdesk.fields.furniture import ITEM
from fmdesk.fields.moves import MOVE
from fmdesk.fields.plans import SPACE_FIELDS
from fmdesk.fields.seating import INTERACTION, PERSON
from fmdesk.model.naming import alphanumeric_key, listed


class TableKind(StrEnum):
    """What a table lists. A workbook's sheets must be imported in this order."""

    SPACES = "spaces"
    PEOPLE = "people"
    FURNITURE = "furniture"
    MOVES = "moves"
    INTERACTIONS = "interactions"
    ATTENDANCE = "attendance"


TABLE_FIELDS = {
    TableKind.SPACES: SPACE_FIELDS,
    TableKind.PEOPLE: PERSON,
    TableKind.FURNITURE: ITEM,
    TableKind.MOVES: MOVE,
    TableKind.INTERACTIONS: INTERACTION,
    TableKind.ATTENDANCE: ATTENDANCE,
}
CUSTOM = "Custom"  # Keeps a column, under its own header, as a custom field.
IGNORE = "Ignore"
# Any one of these fields identifies a row.
IDENTIFYING = {
    TableKind.SPACES: ("Space", "Name", "Global ID"),
    TableKind.PEOPLE: ("Name", "Last Name", "First Name", "Employee ID", "Email", "Global ID"),
    TableKind.FURNITURE: ("Tag", "Name", "Type", "Global ID"),
    TableKind.MOVES: ("Employee ID", "Email", "Name", "Last Name", "Tag"),
    TableKind.INTERACTIONS: ("From", "To"),
    TableKind.ATTENDANCE: ("Date",),
}
# These fields suggest that a table is of this kind.
DISTINCTIVE_FIELDS = {
    TableKind.SPACES: {"Area", "Capacity", "Data Jack", "Voice Jack", "Accessible", "Parent", "Use", "Desk Use"},
    TableKind.PEOPLE: {
        "Employee ID",
        "Email",
        "Phone",
        "Title",
        "Needs",
        "First Name",
        "Last Name",
        "Office Days",
        "Days per Week",
    },
    TableKind.FURNITURE: {"Tag", "Manufacturer", "Model", "Serial Number", "Assigned To", "Cost", "Quantity"},
    TableKind.INTERACTIONS: {"Daily Frequency", "Importance"},
}
_UNIT = re.compile(
    r"\s*[(\[]([^()\[\]]*)[)\]]\s*$|[\s_,]+(?:in )?(m2|m²|sqm|sq\.? ?m|ft2|ft²|sqft|sq\.? ?ft|sf)\.?$", re.I
)
_DESK, _ROOM = re.compile("desk|seat|workstation"), re.compile("room|rm|office|raum|salle")
_ABBREVIATIONS = {
    "dt": "date",
    "ee": "employee",
    "emp": "employee",
    "empl": "employee",
    "nbr": "number",
    "no": "number",
    "nr": "number",
    "num": "number",
    "pers": "personnel",
    "term": "termination",
}
_HEADER_SEARCH, _LONGEST_HEADER = 50, 200


@cache
def _spellings(kind: TableKind) -> dict[str, tuple[str, int]]:
    """Map each normalised spelling of a header to its field, and its rank among that field's spellings."""
    found: dict[str, tuple[str, int]] = {}
    for column in filter(None, (spec.column for spec in TABLE_FIELDS[kind].columns)):
        for rank, spelling in enumerate(column.spellings):
            if rank == 0 or alphanumeric_key(spelling) not in found:
                found[alphanumeric_key(spelling)] = column.header, rank
    return found


def fields_of(kind: TableKind) -> list[str]:
    return list(dict.fromkeys(field for field, _ in _spellings(kind).values()))


def split_unit(header: str) -> tuple[str, str]:
    """Split a header from its unit: 'Area (m²)' gives 'Area' and 'm²'."""
    match = _UNIT.search(header)
    return (header[: match.start()], match[1] or match[2] or "") if match else (header, "")


def _written_out(header: str) -> str:
    """Return "Termination Date" for "Term Dt". A lone "No." or "Term" could mean anything, and gives ""."""
    words = re.findall(r"[^\W_]+", header.lower())
    return " ".join(_ABBREVIATIONS.get(each, each) for each in words) if len(words) > 1 else ""


def _recognise(kind: TableKind, header: str) -> tuple[str, int] | None:
    spellings, header = _spellings(kind), header[:_LONGEST_HEADER]
    if re.search(r"\w\s*#", header):  # "Employee #" is a number. Only "Tag #" and its like are also the bare word.
        found = _recognise(kind, header.replace("#", " Number")) or _recognise(kind, header.replace("#", ""))
        return None if found is None or found[0] == "Name" else found
    bare = split_unit(header)[0]
    unqualified = bare.rpartition(".")[2] if re.fullmatch(r"#?\w+\.\w+", bare) else ""  # As in rm.bl_id.
    names = (header, bare, unqualified, _written_out(bare))
    return next(filter(None, (spellings.get(alphanumeric_key(name)) for name in names)), None)


def field_of(kind: TableKind, header: str) -> str | None:
    """Return the field that a header alone suggests."""
    found = _recognise(kind, header)
    return found[0] if found else None


def map_columns(kind: TableKind, headers: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    """Return the field of each column. Where several columns could hold a field, the likeliest spelling gets it."""
    known = {alphanumeric_key(field): field for field in (*fields_of(kind), CUSTOM, IGNORE)} | {"": IGNORE}
    fields = [""] * len(headers)
    for column, wanted in chosen.items():
        exact = [number for number, header in enumerate(headers) if header == column]
        found = exact or [
            number for number, header in enumerate(headers) if alphanumeric_key(header) == alphanumeric_key(column)
        ]
        if not found:
            raise Refused(f"There is no column “{column}”. The columns are {listed(filter(None, headers), 30)}.")
        field = known.get(alphanumeric_key(wanted)) or (_recognise(kind, wanted) or ("", 0))[0]
        if not field:
            raise Refused(f"“{wanted}” is not a field of {kind}. The fields are {listed(fields_of(kind), 30)}.")
        if field in fields and field not in (CUSTOM, IGNORE):
            raise Refused(f"Two columns are set to hold {field}: “{headers[fields.index(field)]}” and “{column}”.")
        fields[found[0]] = field
    guesses = [(guess[1], number, guess[0]) for number, each in enumerate(headers) if (guess := _recognise(kind, each))]
    for _, number, field in sorted(guesses):
        if not fields[number] and field not in fields:
            fields[number] = field
    for _, number, field in sorted(guesses):  # Of the columns Desk and Room, the desk is the space.
        holder = field.replace("Space", "Desk's Room")
        is_room = not fields[number] and field.endswith("Space") and _ROOM.search(alphanumeric_key(headers[number]))
        if is_room and holder not in fields and _DESK.search(alphanumeric_key(headers[fields.index(field)])):
            fields[number] = holder
    for number, header in enumerate(headers):
        if not fields[number] and header.lower().startswith("custom:"):
            fields[number] = CUSTOM
    return [field or IGNORE for field in fields]


def find_header_row(sheet: Sheet, kind: TableKind | None, named_columns: Sequence[str] = ()) -> int:
    """Return the index of the first row with the most known headers, or else of the first well-filled row."""
    named = set(map(alphanumeric_key, named_columns))

    def score(number: int) -> tuple[int, int]:
        cells = {cell for cell in sheet.rows[number] if isinstance(cell, str) and cell}
        kinds = [kind] if kind else list(TableKind)
        known = max(len({found[0] for cell in cells if (found := _recognise(each, cell))}) for each in kinds)
        return known + 2 * sum(alphanumeric_key(cell) in named for cell in cells), len(cells)

    candidates = [number for number, row in enumerate(sheet.rows[: 20 * _HEADER_SEARCH]) if any(row)][:_HEADER_SEARCH]
    if not candidates:
        raise Refused(f"{sheet.name} is empty.")
    scores = {number: score(number) for number in candidates}
    most = max(known for known, _ in scores.values())
    if most > 1:
        return next(number for number in candidates if scores[number][0] == most)
    fullest = max(len([cell for cell in sheet.rows[number] if cell != ""]) for number in candidates)
    # With one known header or none, a row of data could match by chance. The header comes before the data.
    return next((number for number in candidates if scores[number][1] * 2 > fullest), candidates[0])


def headers_at(sheet: Sheet, number: int) -> list[str]:
    return [" ".join(cell_text(cell).split())[:_LONGEST_HEADER] for cell in sheet.rows[number]]


def guess_kind(sheet_name: str, headers: Sequence[str], chosen: Mapping[str, str]) -> TableKind | None:
    """Guess what a table lists from its headers and the sheet's name. Returns None if they do not show it."""
    headers = [chosen.get(header, header) for header in headers] + list(chosen.values())
    found = {kind: set(map_columns(kind, headers, {})) - {IGNORE, CUSTOM} for kind in TableKind}
    possible = [kind for kind in TableKind if found[kind] & set(IDENTIFYING[kind])]
    if TableKind.MOVES in possible and "To Space" in found[TableKind.MOVES]:
        return TableKind.MOVES
    if {"From", "To"} <= found[TableKind.INTERACTIONS]:
        return TableKind.INTERACTIONS
    if {"Date", "Present"} <= found[TableKind.ATTENDANCE] and "Space" not in found[TableKind.SPACES]:
        return TableKind.ATTENDANCE
    spelled = set(map(alphanumeric_key, headers))

    def likelihood(kind: TableKind) -> tuple[int, bool, int]:
        telling = len(found[kind] & DISTINCTIVE_FIELDS[kind] - ({"Employee ID"} if "id" in spelled else set()))
        # Where the fields say nothing, the spelling may: "Room Name" against "Employee Name".
        own_words = sum(
            all(word not in _spellings(other) for other in DISTINCTIVE_FIELDS if other is not kind)
            for word in spelled & _spellings(kind).keys()
        )
        return telling + own_words, alphanumeric_key(sheet_name).startswith(kind), len(found[kind])

    ranked = sorted((kind for kind in possible if kind in DISTINCTIVE_FIELDS), key=likelihood, reverse=True)
    if len(ranked) > 1 and likelihood(ranked[0]) == likelihood(ranked[1]):
        tied = {kind for kind in ranked if likelihood(kind) == likelihood(ranked[0])}
        if "Name" not in found[TableKind.PEOPLE]:
            return TableKind.SPACES if TableKind.SPACES in tied else None
        # A name beside a department is a person's, unless a room number leads the row.
        leads = map_columns(TableKind.SPACES, headers, {})
        name_first = "Space" not in leads or leads.index("Name") < leads.index("Space")
        addressed = {"Building", "Floor"} & set(leads) and "Department" not in leads
        if TableKind.PEOPLE in tied and name_first and not (addressed and chosen):
            return TableKind.PEOPLE
        return TableKind.SPACES if TableKind.SPACES in tied and "Department" not in leads else None
    return ranked[0] if ranked else None
