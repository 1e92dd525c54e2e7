"""What a cell of a table can hold."""

import re
from datetime import date, time, timedelta

Cell = str | float | bool | date | time | timedelta  # An empty cell is "".

NO_RESULT = "a formula that was saved without its result"
# Excel's errors in English, German, French, Spanish, Italian and Dutch, LibreOffice's, and a column that is too narrow.
_ERROR = re.compile(
    r"#[¡¿]?(N/[AD]|N/B|NV|(REF|VALUE|NUM|NULL?|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|ERROR|DIV/0|BEZUG|WERT|ZAHL"
    r"|ÜBERLAUF|VALEUR|NOMBRE|VALORE?|NULO|RIF|VERW|WAARDE|GETAL|DEEL/0)!|(NAME|NOM|NOME|NOMBRE|NAAM)\?|GETTING_DATA)"
    r"|#{4,}|Err:\d{3}",
    re.IGNORECASE,
)


class Clearing(str):
    """The cell that asks for a stored value to be emptied. It reads as blank."""

    WORD = "(clear)"


class Faulty(str):
    """A cell that has an error in place of its value. It reads as blank, and `fault` says what it holds."""

    fault: str


class Formatted(float):
    """A number whose format says more than its value: the zeros of room 1.10 or employee 007, or a unit."""

    shown = ""
    unit = ""


def faulty(fault: str) -> Faulty:
    cell = Faulty()
    cell.fault = fault
    return cell


def with_error_marked(cell: Cell) -> Cell:
    """Return the cell, or a faulty one if its text is a spreadsheet's error."""
    return faulty(cell) if isinstance(cell, str) and cell[:1] in ("#", "E") and _ERROR.fullmatch(cell) else cell
