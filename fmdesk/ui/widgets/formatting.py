"""Dates and numbers in the user's locale, and keeping users' text as text."""

import html
from datetime import date, datetime
from functools import lru_cache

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


@lru_cache(maxsize=1 << 12)
def show_date(when: date, *, weekday: bool = True) -> str:
    locale = QLocale()
    pattern = ("ddd " if weekday else "") + ("MMM d, yyyy" if date_order() == "mdy" else "d MMM yyyy")
    day = locale.toString(QDate(when.year, when.month, when.day), pattern)
    if not isinstance(when, datetime):
        return day
    twelve_hours = "a" in locale.timeFormat(QLocale.FormatType.ShortFormat).lower()
    return f"{day} {locale.toString(QTime(when.hour, when.minute), 'h:mm AP' if twelve_hours else 'HH:mm')}"


def show_number(value: float, decimals: int) -> str:
    return QLocale().toString(float(value), "f", decimals)
