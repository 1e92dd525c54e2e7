"""Rows that sum a table up or close it, and are none of its records."""

import re
from collections.abc import Collection, Sequence

from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.cells import Cell

_WORDS = (
    r"(?:(?:grand|sub|sous|overall)[ -]?)?tota(?:ls?|le|al|ux)|sum"
    r"|(?:zwischen|gesamt)?summe|gesamt(?:ergebnis)?|ergebnis"
)
_COUNTED = r"head ?count|employees|staff|people|persons|workers|ftes?|rooms|desks|seats|items|assets|rows|records"
_BARE_TOTAL = re.compile(
    rf"(?:{_WORDS})\b[\s:\d.,]*(?:rows|records)?|\(?\d+ (?:rows?|records?)(?: \w+)?\)?"
    rf"|(?:{_WORDS})\s[\w .]*:|head ?count[\s:\d.,]*"
    rf"|(?:(?:{_WORDS}) (?:(?:number|no\.?) of )?|(?:number|no\.?|count) of )(?:{_COUNTED})[\s:\d.,]*",
    re.I,
)
# Excel's own subtotals end in the word, as in "Floor 1 Total", or in "Count" or "Average".
_TOTAL_OF = re.compile(rf"(?:{_WORDS})\b.*|.*\s(?:{_WORDS}|count|average):?|gross (?:\w+ )?area\b.*", re.I)
_FOOTER = re.compile(r"#|(printed|exported|generated|created) (on|at|by)\b|page \d+|end of", re.I)


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or not re.search(r"[^\W\d]{4}", cell) or cell[0].isdigit() or numbers.is_unit(cell)


def total_label(cells: Sequence[Cell], identifying: Collection[int], grouping: Collection[int]) -> str:
    """Return the words that make a row a total, or "" if it is a record.

    A record has something in an `identifying` column. A total may repeat the `grouping` columns, such as the floor.
    """
    for column, cell in enumerate(cells):
        if isinstance(cell, str) and len(cell) < 100 and (_TOTAL_OF.fullmatch(cell) or _BARE_TOTAL.fullmatch(cell)):
            others = [(number, each) for number, each in enumerate(cells) if number != column and each != ""]
            if _BARE_TOTAL.fullmatch(cell) and all(number > column and _is_figure(each) for number, each in others):
                return cell
            # "Total Fitness" in room 12, or someone in "Total Rewards", is known by another cell.
            is_named = any(number in identifying and not _is_count(each) for number, each in others)
            if not is_named and all(number in grouping or _is_figure(each) for number, each in others):
                return cell
    return ""


def _is_count(cell: Cell) -> bool:
    return isinstance(cell, str) and re.fullmatch(r"\d+ [a-z]{4,}", cell) is not None


def is_footer(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and isinstance(filled[0], str) and _FOOTER.match(filled[0]) is not None
