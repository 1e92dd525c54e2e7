"""IfcWorkCalendar as a week of hours with exceptions."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.property_reader import text
from fmdesk.exchange.ifc.times import read_when
from fmdesk.limits import CalendarDays
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, OFFICE_WEEK, Calendar, CalendarException, Hours
from fmdesk.planning.scheduling.worktime import day_of

_UNSTATED_HOURS: Hours = ((9 * 60, 17 * 60),)  # What IfcOpenShell's scheduler, and so Bonsai, takes a day to be.


def _minute(clock: str) -> int:
    return MINUTES_PER_DAY if clock.startswith("23:59:59") else int(clock[:2]) * 60 + int(clock[3:5])


def _merge_spans(spans: list[tuple[int, int]]) -> Hours:
    hours: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if hours and start < hours[-1][1]:
            previous_start, previous_end = hours.pop()
            start, end = previous_start, max(end, previous_end)
        hours.append((start, end))
    return tuple(hours)


def _hours(pattern: Entity) -> Hours:
    spans: list[tuple[int, int]] = []
    for period in getattr(pattern, "TimePeriods", None) or ():
        start, end = _minute(period.StartTime), _minute(period.EndTime)
        spans += [(start, end)] if start < end else [(start, MINUTES_PER_DAY), (0, end)]
    return _merge_spans([span for span in spans if span[0] < span[1]])


def _range(time: Entity) -> tuple[date | None, date | None]:
    first, last = read_when(time[4]), read_when(time[5])  # Start and Finish, by position since IFC4X3 renamed them.
    return first and day_of(first), last and day_of(last)


def _recurs(pattern: Entity, day: date, first: date) -> bool:
    kind, step = pattern.RecurrenceType, pattern.Interval or 1
    if kind == "DAILY":
        return (day - first).days % step == 0
    on_weekday = day.isoweekday() in (pattern.WeekdayComponent or ())
    if kind == "WEEKLY":
        return on_weekday and ((day - first).days + first.weekday()) // 7 % step == 0
    if kind.startswith("YEARLY") and day.month not in (pattern.MonthComponent or ()):
        return False
    if kind.endswith("BY_POSITION"):
        is_last = (day + timedelta(weeks=1)).month != day.month
        return on_weekday and (pattern.Position == (day.day + 6) // 7 or (pattern.Position == -1 and is_last))
    return day.day in (pattern.DayComponent or ())


def _span(time: Entity, years: range) -> tuple[date, date]:
    first, last = _range(time)
    return first or date(years[0], 1, 1), last or date(years[-1], 12, 31)


def require_few_days(calendars: Iterable[Entity], years: range) -> None:
    """Refuse calendars whose recurring times cover too many days, before any of them is expanded."""
    days = CalendarDays()
    for calendar in calendars:
        for time in (*(calendar.WorkingTimes or ()), *(calendar.ExceptionTimes or ())):
            if time.RecurrencePattern:
                days.add(*_span(time, years))


def _exceptions(time: Entity, hours: Hours, years: range) -> Iterator[CalendarException]:
    pattern, (first, last), name = time.RecurrencePattern, _range(time), text(time.Name)
    if pattern is None or (pattern.RecurrenceType == "DAILY" and (pattern.Interval or 1) == 1 and last):
        if first or last:
            yield CalendarException(
                first=first or last or date.min, last=last or first or date.min, name=name, hours=hours
            )
        return
    first, last = _span(time, years)
    days = (first + timedelta(number) for number in range((last - first).days + 1))
    for day in [each for each in days if _recurs(pattern, each, first)][: pattern.Occurrences]:
        yield CalendarException(first=day, last=day, name=name, hours=hours)


def read_calendar(entity: Entity, calendar_id: str, years: range) -> Calendar:
    """Read a work calendar. An exception that recurs without end is expanded for the given years."""
    week: list[list[tuple[int, int]]] = [[] for _ in range(7)]
    working: list[CalendarException] = []
    time_off: list[CalendarException] = []
    for time in entity.WorkingTimes or ():
        pattern = time.RecurrencePattern
        kind, hours = pattern.RecurrenceType if pattern else None, _hours(pattern) or _UNSTATED_HOURS
        if kind == "WEEKLY" or (kind in ("DAILY", None) and not all(_range(time))):
            for number in (pattern.WeekdayComponent or ()) if kind == "WEEKLY" else range(1, 8):
                week[(number - 1) % 7] += hours
        else:
            working += _exceptions(time, hours, years)
    for time in entity.ExceptionTimes or ():
        time_off += _exceptions(time, (), years)
    return Calendar(
        id=calendar_id,
        name=text(entity.Name) or "Calendar",
        description=text(entity.Description),
        week=tuple(map(_merge_spans, week)) if any(week) else OFFICE_WEEK,
        exceptions=(*working, *time_off),
    )
