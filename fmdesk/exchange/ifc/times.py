"""Dates and durations, which IFC2X3 holds as entities and seconds and later schemas as ISO 8601 text."""

import re
from contextlib import suppress
from datetime import date, datetime

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE, LONGEST_DURATION, MINUTES_PER_DAY
from fmdesk.planning.scheduling.worktime import day_of, start_of_day

_DURATION = re.compile(r"(-?)P{0}Y)?{0}M)?{0}W)?{0}D)?(?:T{0}H)?{0}M)?{0}S)?)?".format(r"(?:(-?\d+(?:[.,]\d+)?)"))


def _parsed(value: Entity) -> date:
    if isinstance(value, str):
        # A time zone is dropped, not converted: times are the building's wall-clock time.
        return datetime.fromisoformat(value[:16]) if "T" in value else date.fromisoformat(value[:10])
    if value.is_a("IfcDateAndTime"):
        clock = value.TimeComponent
        return start_of_day(_parsed(value.DateComponent)).replace(hour=clock[0], minute=clock[1] or 0)
    return date(value.YearComponent, value.MonthComponent, value.DayComponent)


def read_when(value: Entity) -> date | None:
    """Read a date or a date and time. Returns None if it is absent, malformed or out of range."""
    with suppress(AttributeError, TypeError, ValueError):
        when = _parsed(getattr(value, "wrappedValue", value))
        return when if EARLIEST_DATE <= day_of(when) <= LATEST_DATE else None
    return None


def read_time(value: Entity) -> datetime | None:
    """Read a date and time. A date alone means the start of that day."""
    when = read_when(value)
    return when if isinstance(when, datetime | None) else start_of_day(when)


def read_minutes(value: object, day: int, week: int) -> int | None:
    """Read a duration as minutes. `day` and `week` are the lengths of those units in minutes."""
    if isinstance(value, int | float):
        minutes = value / 60
    elif isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        month = 30 * day if day == MINUTES_PER_DAY else 4 * week
        sizes = (52 * week, month, week, day, 60, 1, 1 / 60)
        amounts = (float((part or "0").replace(",", ".")) for part in match.groups()[1:])
        minutes = sum(amount * size for amount, size in zip(amounts, sizes, strict=True)) * (-1 if match[1] else 1)
    else:
        return None
    return round(minutes) if abs(minutes) <= LONGEST_DURATION else None


def iso_duration(minutes: int) -> str:
    """Format a duration in hours and minutes, because programs disagree on the length of a working day."""
    hours, rest = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else ''}PT{hours}H" + (f"{rest}M" if rest else "")
