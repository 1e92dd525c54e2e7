"""Microsoft Project's calendars, with base calendars, work weeks and recurring exceptions written out."""

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from enum import IntEnum
from itertools import islice, pairwise

from fmdesk.exchange.scheduling.msproject.nodes import Node
from fmdesk.limits import CalendarDays
from fmdesk.model.scheduling.calendars import (
    MINUTES_PER_DAY,
    OFFICE_HOURS,
    OFFICE_WEEK,
    Calendar,
    CalendarException,
    Hours,
)


class _Recurrence(IntEnum):
    """The values of an exception's Type that make it recur."""

    YEARLY_BY_DAY = 2
    YEARLY_BY_POSITION = 3
    MONTHLY_BY_DAY = 4
    MONTHLY_BY_POSITION = 5
    WEEKLY = 6
    EVERY_FEW_DAYS = 7


def _hours(node: Node) -> Hours:
    if not node.flag("DayWorking"):
        return ()
    spans = sorted(
        (each.minute_of_day("FromTime"), each.minute_of_day("ToTime") or MINUTES_PER_DAY)
        for each in node.each("WorkingTimes/WorkingTime")
        if each.text("FromTime")
    )
    hours: list[tuple[int, int]] = []
    for start, end in spans:
        start, end = (
            max(start, hours[-1][1] if hours else 0),
            min(end if end > start else MINUTES_PER_DAY, MINUTES_PER_DAY),
        )
        if start < end:
            hours.append((start, end))
    return tuple(hours) or OFFICE_HOURS


def _weekday(day_type: int) -> int:
    return (day_type - 2) % 7  # The format counts from Sunday as 1.


def _period(node: Node) -> tuple[date, date] | None:
    for period in node.each("TimePeriod"):
        first, last = period.time("FromDate"), period.time("ToDate")
        if first and last:
            return first.date(), last.date()
    return None


def _days(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


def _at_position(day: date, item: int, position: int) -> bool:
    """Whether it is, say, the third Monday or the last weekday of its month."""
    month = _days(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))
    # MonthItem 0 is any day, 1 a weekday, 2 a weekend day, and 3 to 9 are Sunday to Saturday.
    weekdays = {0: range(7), 1: range(5), 2: (5, 6)}.get(item, (_weekday(item - 2),))
    matching = [each for each in month if each.weekday() in weekdays]
    return day == matching[min(position, len(matching) - 1) if position < 4 else -1]


def _recurs_on(node: Node, first: date, day: date) -> bool:
    kind, every = node.number("Type", 1), max(1, node.number("Period", 1))
    if kind == _Recurrence.EVERY_FEW_DAYS:
        return (day - first).days % every == 0
    if kind == _Recurrence.WEEKLY:
        week = ((day - first).days + first.isoweekday() % 7) // 7
        return week % every == 0 and bool(node.number("DaysOfWeek") >> day.isoweekday() % 7 & 1)
    months = (day.year - first.year) * 12 + day.month - first.month
    is_yearly = kind in (_Recurrence.YEARLY_BY_DAY, _Recurrence.YEARLY_BY_POSITION)
    if not (day.month == node.number("Month") + 1 if is_yearly else months % every == 0):
        return False
    if kind in (_Recurrence.YEARLY_BY_DAY, _Recurrence.MONTHLY_BY_DAY):
        return day.day == min(node.number("MonthDay", 1), monthrange(day.year, day.month)[1])
    return _at_position(day, node.number("MonthItem"), node.number("MonthPosition"))


def _exceptions(node: Node) -> Iterator[CalendarException]:
    for week in node.each("WorkWeeks/WorkWeek"):
        special = {_weekday(each.number("DayType")): _hours(each) for each in week.each(".//WeekDay")}
        if period := _period(week):
            for day in _days(*period):
                if day.weekday() in special:
                    yield CalendarException(first=day, last=day, name=week.text("Name"), hours=special[day.weekday()])
    # Newer files repeat each exception in the older form, as a day of type 0.
    older = [each for each in node.each("WeekDays/WeekDay") if each.number("DayType") == 0]
    recurring, ranges = [], []
    for each in node.each("Exceptions/Exception") or older:
        if period := _period(each):
            first, last = period
            rule = CalendarException(first=first, last=last, name=each.text("Name"), hours=_hours(each))
            if each.number("Type", 1) not in tuple(_Recurrence):
                ranges.append(rule)
            else:
                days = (day for day in _days(first, last) if _recurs_on(each, first, day))
                limit = max(1, each.number("Occurrences")) if each.flag("EnteredByOccurrences") else None
                series = [replace(rule, first=day, last=day) for day in islice(days, limit)]
                if len(series) == 1:
                    ranges += series
                else:
                    recurring.append(series)
    # Whatever comes later overrules. So, in whichever order the file has them, the more particular comes later.
    for series in sorted(recurring, key=len, reverse=True):
        yield from series
    if any(first.last >= second.first for first, second in pairwise(sorted(ranges, key=lambda each: each.first))):
        ranges.sort(key=lambda each: each.first - each.last)
    yield from ranges


def read_calendar(nodes: dict[str, Node], uid: str, days: CalendarDays) -> Calendar:
    """Read a calendar together with its base calendars. `days` enforces the limit on days of exceptions."""
    chain: list[Node] = []
    while uid in nodes and nodes[uid] not in chain:
        chain.append(nodes[uid])
        uid = chain[-1].text("BaseCalendarUID")
    for node in chain:
        rules = node.each("Exceptions/Exception") or node.each("WeekDays/WeekDay")
        for period in filter(None, map(_period, [*node.each("WorkWeeks/WorkWeek"), *rules])):
            days.add(*period)
    week, exceptions = list(OFFICE_WEEK), list[CalendarException]()
    for node in reversed(chain):
        for day in node.each("WeekDays/WeekDay"):
            if day.number("DayType"):
                week[_weekday(day.number("DayType"))] = _hours(day)
        exceptions += _exceptions(node)
    return Calendar(name=chain[0].text("Name") or "Calendar", week=tuple(week), exceptions=tuple(exceptions))
