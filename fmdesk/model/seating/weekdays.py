"""The days of the week on which people come to the office."""

from collections.abc import Iterable
from enum import StrEnum


class Weekday(StrEnum):
    MON = "Mon"
    TUE = "Tue"
    WED = "Wed"
    THU = "Thu"
    FRI = "Fri"
    SAT = "Sat"
    SUN = "Sun"

    @property
    def number(self) -> int:
        """Return its place in the week, from 0 for Monday, as `date.weekday` does."""
        return WEEK.index(self)

    @property
    def full_name(self) -> str:
        return _FULL_NAMES[self.number]


Days = tuple[Weekday, ...]  # In the order of the week.

WEEK: Days = tuple(Weekday)
WORKING_WEEK = WEEK[:5]
_FULL_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def in_order(days: Iterable[Weekday]) -> Days:
    chosen = set(days)
    return tuple(day for day in WEEK if day in chosen)


def days_text(days: Days) -> str:
    """Return “Mon, Thu”, “Tue–Thu” for three or more days in a row, or “Remote” for none."""
    if len(days) > 2 and days[-1].number - days[0].number == len(days) - 1:
        return f"{days[0]}–{days[-1]}"
    return ", ".join(days) or "Remote"
