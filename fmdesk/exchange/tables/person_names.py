"""People's names as lists give them: in parts, several to a cell, or a word that stands for nobody."""

import re

from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.directory import person_key, spelling_key
from fmdesk.model.naming import alphanumeric_key

_NOBODY = re.compile(
    r"[\W_]*(vacant|vacancy|empty|free|spare|open|available|unassigned|unoccupied|unallocated|not assigned|not in use"
    r"|nobody|no one|none|n/?a|tb[acdh]|reserved|shared|hot[ -]?(desk|seat)(s|ing)?|hotell?(ing)?|flex(ible|i)?"
    r"|touch[ -]?down|visitors?|guests?|new (hire|starter|joiner)|frei|leer|unbesetzt|libre|vacante)"
    r"([ -](desk|seat|office|room|space|position)s?)?(\s*[\d(].*|\s+[-–].*)?[\W_]*|[\W_]+",
    re.IGNORECASE,
)
_BETWEEN_NAMES = re.compile(r"\s*[/;&+|\n]\s*|\s+(?:and|und|et)\s+")
_OCCUPANT_HEADER = re.compile("occup|assigned|user|nutzer|people|persons|names")
_PARTICLES = {"van", "von", "de", "del", "della", "der", "den", "di", "da", "dos", "du", "la", "le", "ter", "ten"}


def name_words(name: str) -> list[str]:
    """Return a name's words, first name first, without case, accents or punctuation."""
    return re.findall(r"\w+", spelling_key(person_key(name)).replace("'", ""))


def whole_name(row: Row) -> str:
    """Return the row's name, or "" if it gives only half of one."""
    first, last = row.text("First Name"), row.text("Last Name")
    return row.text("Name") or (f"{first} {last}" if first and last else "")


def _first_and_last(name: str) -> tuple[str, str]:
    words = name.split()
    if len(words) < 2:
        return name, ""
    split = next((number for number, word in enumerate(words) if number and word.lower() in _PARTICLES), len(words) - 1)
    return " ".join(words[:split]), " ".join(words[split:])


def with_name_part(stored: str, first: str, last: str) -> str:
    """Return the stored name with a new first name or a new last name. The other half stays."""
    old, given = name_words(stored), name_words(first or last)
    if not given or given == (old[: len(given)] if first else old[-len(given) :]):
        return stored
    if "," in stored:
        old_last, _, old_first = (part.strip() for part in stored.partition(","))
        return f"{last or old_last}, {first or old_first}"
    old_first, old_last = _first_and_last(stored)
    return f"{first or old_first} {last or old_last}".strip()


def is_nobody(text: str) -> bool:
    """Whether the text says that a desk is empty or shared."""
    return len(text) < 80 and _NOBODY.fullmatch(text) is not None


def names_in(text: str, *, at_commas: bool = False) -> list[str]:
    """Return the people that one cell names. A comma parts only whole names, so that "Lee, Ann" is one person."""
    if is_nobody(text):
        return []
    names = [name for name in _BETWEEN_NAMES.split(text) if name]
    if at_commas:
        pieces = [[piece.strip() for piece in name.split(",")] for name in names]
        names = [
            part
            for name, parts in zip(names, pieces, strict=True)
            for part in (parts if len(parts) > 2 or all(" " in each for each in parts) else [name])
        ]
    return [name for name in names if name and not is_nobody(name)]


def rows_of_one_person(table: Table) -> tuple[list[Row], list[str]]:
    """Return a row for each person that the table names, and the words that were taken to mean nobody."""
    if "Name" not in table.columns:
        return table.rows, []
    lists_occupants = bool(_OCCUPANT_HEADER.search(alphanumeric_key(table.header_of("Name"))))
    # Where one name is plainly "Lee, Ann", so may "De Vries, Anna Maria" be.
    at_commas = lists_occupants and not any(re.fullmatch(r"\S+, ?\S+", row.text("Name")) for row in table.rows)
    rows, nobodies = [], []
    for row in table.rows:
        text = row.text("Name")
        is_identified = any(row.text(name) for name in ("Employee ID", "Email", "Global ID", "First Name", "Last Name"))
        if is_identified or not (text or (lists_occupants and not row.fault("Name"))):
            rows.append(row)
        elif not (names := names_in(text, at_commas=at_commas)):
            nobodies.append(text)
        elif names == [text]:
            rows.append(row)
        else:
            rows += [row.with_cells({"Name": name}, part=name) for name in names]
    return rows, list(dict.fromkeys(filter(None, nobodies)))
