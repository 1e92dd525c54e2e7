"""Dates and numbers in the user's locale, and keeping users' text as text."""

import html
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, lru_cache

from PySide6.QtCore import QDate, QLocale, QTime


def tooltip(text: str) -> str:
    """Return a text as rich text that shows just as it was given, since tooltips would otherwise guess at markup."""
    wraps = any(len(line) > 70 for line in text.splitlines())  # Qt would fold even a short line into a square.
    return f"<p style='white-space:{'pre-wrap' if wraps else 'pre'}'>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """Escape a text for a button or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def date_order() -> str:
    """Return "mdy" or "dmy", as the user's locale writes dates."""
    pattern = QLocale().dateFormat(QLocale.FormatType.ShortFormat).lower()
    return "mdy" if pattern.lstrip().startswith("m") else "dmy"


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def _day_pattern(*, weekday: bool) -> str:
    return ("ddd " if weekday else "") + ("MMM d, yyyy" if date_order() == "mdy" else "d MMM yyyy")


def _time_pattern() -> str:
    return "h:mm AP" if "a" in QLocale().timeFormat(QLocale.FormatType.ShortFormat).lower() else "HH:mm"


@lru_cache(maxsize=1 << 12)
def show_date(when: date, *, weekday: bool = True) -> str:
    locale = QLocale()
    day = locale.toString(QDate(when.year, when.month, when.day), _day_pattern(weekday=weekday))
    if not isinstance(when, datetime):
        return day
    return f"{day} {locale.toString(QTime(when.hour, when.minute), _time_pattern())}"


def shown_date(text: str) -> date | None:
    """Return the date that `show_date` wrote as this text, or None."""
    for pattern in (_day_pattern(weekday=True), _day_pattern(weekday=False)):
        if (day := QLocale().toDate(text, pattern)).isValid():
            return date(day.year(), day.month(), day.day())
        if (moment := QLocale().toDateTime(text, f"{pattern} {_time_pattern()}")).isValid():
            day, time = moment.date(), moment.time()
            return datetime(day.year(), day.month(), day.day(), time.hour(), time.minute())
    return None


def show_number(value: float, decimals: int) -> str:
    return QLocale().toString(float(value), "f", decimals)


def show_money(amount: Decimal | float, currency: str) -> str:
    """Write money as the whole window does. Half a cent rounds up, as in a spreadsheet."""
    cents = Decimal(str(amount)).quantize(Decimal("0.01"), ROUND_HALF_UP)
    return f"{show_number(float(cents), 2)} {currency}".rstrip()


@cache
def _currencies() -> frozenset[str]:
    locales = QLocale.matchingLocales(
        QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry
    )
    return frozenset(each.currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode) for each in locales) - {""}


def is_currency(code: str) -> bool:
    """Return whether a text is the ISO code of a currency in use, and not just three letters."""
    return code in _currencies()
