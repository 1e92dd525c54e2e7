"""Numbers, areas, money, and yes or no, as people write them."""

import re
from collections.abc import Iterable
from decimal import Decimal

from fmdesk.errors import Refused
from fmdesk.model.naming import alphanumeric_key

SQUARE_FOOT = 0.09290304
LENGTH_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, '"': 0.0254, "ft": 0.3048}  # In metres.
AREA_UNITS = {"m2": 1.0, "ft2": SQUARE_FOOT}
_AREA_SPELLINGS = {
    **dict.fromkeys(("m2", "sqm", "qm", "squaremeter", "squaremetre", "squaremeters", "squaremetres"), 1.0),
    **dict.fromkeys(("ft2", "sqft", "sf", "squarefeet", "squarefoot", "nsf", "gsf", "usf", "rsf"), SQUARE_FOOT),
    **dict.fromkeys(("mm2", "squaremillimeters", "squaremillimetres"), 1e-6),
    **dict.fromkeys(("in2", "sqin", "squareinches"), SQUARE_FOOT / 144),
}
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "¥": "JPY", "₹": "INR"}
_COMMON_CURRENCIES = {
    *_CURRENCY_SIGNS.values(),
    *("CHF", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "CZK", "SGD", "HKD", "CNY", "ZAR", "AED"),
}
_TIME_UNITS = {"min", "mins", "minutes", "h", "hrs", "hours", "d", "days", "weeks"}
_AMOUNT = re.compile(
    r"([-−(]?)\s*([^\d\s.,(+−-]{0,4})\s*([-+−]?)([0-9.,'’ ]*[0-9][.,]?(?:[eE][-+]?[0-9]{1,2})?)\s*(.{0,20}?)\)?"
)
_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux"}
_SCALED = re.compile(r"(k|mn|mio|bn|tsd|thousand|million|%)(\W.*)?", re.I)
_PLAIN = {
    ".": re.compile(
        r"(?:[0-9]*|[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*,[0-9]{3}|(?:[,'’ ][0-9]{3})+))(?:\.[0-9]*)?(?:[eE].+)?"
    ),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.'’ ][0-9]{3})+)(?:,[0-9]*)?(?:[eE].+)?"),
}


def area_unit(text: str) -> float | None:
    """Return the square metres in one of the named unit, or None if it is not known."""
    return _AREA_SPELLINGS.get(alphanumeric_key(text))


def currency_code(text: str) -> str:
    return _CURRENCY_SIGNS.get(text) or (text.upper() if re.fullmatch("[A-Za-z]{3}", text) else "")


def is_unit(text: str) -> bool:
    """Whether the text is a unit of area, money or time, and nothing else."""
    is_money = text in _CURRENCY_SIGNS or text in _COMMON_CURRENCIES
    return is_money or area_unit(text) is not None or text.lower() in _TIME_UNITS


def _possible_marks(text: str) -> set[str]:
    """Return the decimal marks under which the text is a number."""
    match = _AMOUNT.fullmatch(text) if len(text) < 60 else None
    return {mark for mark, pattern in _PLAIN.items() if pattern.fullmatch(match[4])} if match else set()


def decimal_mark_shown(texts: Iterable[str]) -> str | None:
    """Return the decimal mark that most of a column's unambiguous values use, or None if there are none."""
    votes = [marks.pop() for text in set(texts) if len(marks := _possible_marks(text)) == 1]
    return max(".,", key=votes.count) if votes else None


def parse_amount(text: str, mark: str | None) -> tuple[Decimal, str]:
    """Return the number, and the unit or currency beside it. Without a decimal mark, the text must be unambiguous."""
    match, marks = _AMOUNT.fullmatch(text[:60]), _possible_marks(text)
    if not match or not marks:
        raise Refused(f"“{text}” is not a number")
    if _SCALED.fullmatch(match[5]) or (match[2] and match[5].lower() == "m"):
        raise Refused(f"“{text}” is not a plain number. Write it out in full")
    digits = match[4]
    if mark is None and len(marks) > 1 and re.search("[.,][0-9]", digits):
        whole = re.sub("[.,]", "", digits)
        raise Refused(f"“{text}” could mean {whole} or a fraction. Choose the decimal mark (--decimal point or comma)")
    # A value that can be read only one way is read that way, whatever the rest of its column does.
    mark = mark if mark in marks else min(marks)
    number = Decimal(re.sub(rf"[^-+0-9eE{mark}]", "", digits).replace(",", "."))
    if abs(number) > 10**12:
        raise Refused(f"“{text}” is too large")
    return -number if match[1] or match[3] in ("-", "−") else number, match[2] or match[5]


def parse_flag(text: str) -> bool:
    if alphanumeric_key(text) not in _YES | _NO:
        raise Refused(f"“{text}” is neither yes nor no.")
    return alphanumeric_key(text) in _YES
