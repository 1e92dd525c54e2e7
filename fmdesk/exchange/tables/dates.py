"""Parsing dates as people write them. An ambiguous or incomplete date is refused, not guessed."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from fmdesk.errors import Refused
from fmdesk.model.naming import alphanumeric_key, folded
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE

_NO_DATE = {"", "tbd", "tbc", "tba", "na", "none", "null", "unknown", "asap"}
_MONTHS = (
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_CLOCK = re.compile(
    r"[t\s,]+([0-9]{1,2})(?::([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)?\s*([ap]\.?m\.?)?|\s*([ap]\.?m\.?))\s*(?:z|utc|[-+][0-9]{2}:?[0-9]{2})?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_NUMERIC = re.compile(r"([0-9]{1,2}) ?([-/.]) ?([0-9]{1,2}) ?\2 ?([0-9]{4}|[0-9]{2})\.?")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.]?)([0-9]{1,2})\2([0-9]{1,2})")
_EXCEL_EPOCH = datetime(1899, 12, 30)


def _split_clock(text: str) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", folded(text[:80]).strip())
    clock = _CLOCK.search(text)
    return (text[: clock.start()] if clock else text), clock


def date_order_shown(texts: Iterable[str]) -> str | None:
    """Return 'dmy' or 'mdy' if the values settle the order, and otherwise None."""
    orders: dict[str, str] = {}
    for text in texts:
        if match := _NUMERIC.fullmatch(_split_clock(text)[0]):
            first, second = int(match[1]), int(match[3])
            if first > 12 >= second or second > 12 >= first:
                orders.setdefault("dmy" if first > 12 else "mdy", text)
    if len(orders) > 1:
        raise Refused(
            f"The dates disagree: “{orders['dmy']}” puts the day first and “{orders['mdy']}” the month. "
            "Correct them, or choose the date order (--date-order dmy or mdy)."
        )
    return next(iter(orders), None)


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 70 else 1900)


def _day(text: str, original: str, order: str | None) -> date:
    if (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
        return date(int(match[1]), int(match[3]), int(match[4]))
    if match := _NUMERIC.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if order is None and first != second and max(first, second) <= 12 and match[2] != ".":
            raise Refused(
                f"“{original}” could be day first or month first. Choose the date order (--date-order dmy or mdy)"
            )
        month_first = order == "mdy" or (order is None and second > 12)
        return date(_year(match[4]), *((first, second) if month_first else (second, first)))
    names = [word for word in re.findall("[a-z]{3,}", text) if word != "the"]
    numbers = re.findall("[0-9]+", text)
    months = [
        number for number, spellings in enumerate(_MONTHS, 1) if len(names) == 1 and f" {names[0]}" in f" {spellings}"
    ]
    if len(months) != 1 or len(numbers) != 2:
        raise ValueError(text)
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(year) not in (2, 4):
        raise ValueError(text)
    return date(_year(year), months[0], int(day))


def _time(clock: re.Match[str]) -> time:
    hour = int(clock[1])
    if half := clock[3] or clock[4]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + (12 if half[0] == "p" else 0)
    return time(hour, int(clock[2] or 0))


def checked_date(when: date, *, keep_midnight: bool = False) -> date:
    """Check the range, and drop the seconds. Midnight becomes a plain date, since spreadsheets write dates so."""
    if not EARLIEST_DATE.year <= when.year <= LATEST_DATE.year:
        raise Refused(f"{when} is not between {EARLIEST_DATE.year} and {LATEST_DATE.year}")
    if not isinstance(when, datetime):
        return when
    when = (when + timedelta(seconds=1)).replace(second=0, microsecond=0, tzinfo=None)
    return when.date() if when.time() == time.min and not keep_midnight else when


def parse_date(text: str, order: str | None = None, *, keep_midnight: bool = False) -> date | None:
    """Return a date, a datetime if a time of day is given, or None for a blank or “TBD”."""
    if alphanumeric_key(text) in _NO_DATE:
        return None
    if re.fullmatch(r"[3-7][0-9]{4}([.,][0-9]+)?", text):  # A spreadsheet's day number that has lost its format.
        return checked_date(_EXCEL_EPOCH + timedelta(days=float(text.replace(",", "."))))
    rest, clock = _split_clock(text)
    try:
        day = _day(rest, text, order)
        return checked_date(datetime.combine(day, _time(clock)) if clock else day, keep_midnight=keep_midnight)
    except (ValueError, OverflowError):
        raise Refused(f"“{text}” is not a date. Write it like 2027-03-24") from None
