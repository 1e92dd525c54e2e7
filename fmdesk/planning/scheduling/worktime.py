"""Converts between wall-clock time and a calendar's working time.

An instant is a whole number of minutes from 1 January of year 1, a Monday. It has no time zone, so daylight saving
never shifts it. Work is the number of working minutes before an instant.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import accumulate

from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import (
    ALL_HOURS,
    MINUTES_PER_DAY,
    OFFICE_WEEK,
    Calendar,
    CalendarException,
    Hours,
)
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import Row, schedule_of

_LAST_INSTANT = (date(9999, 1, 1).toordinal() - 1) * MINUTES_PER_DAY


def to_instant(when: date) -> int:
    """Convert a time to an instant. A plain date gives the midnight that starts it."""
    minutes = when.hour * 60 + when.minute if isinstance(when, datetime) else 0
    return (when.toordinal() - 1) * MINUTES_PER_DAY + minutes


@lru_cache(maxsize=1 << 14)
def to_datetime(instant: int) -> datetime:
    return datetime.min + timedelta(minutes=min(max(instant, 0), _LAST_INSTANT))


def day_of(when: date) -> date:
    return when.date() if isinstance(when, datetime) else when


def start_of_day(when: date) -> datetime:
    return datetime.combine(day_of(when), time.min)


def as_datetime(when: date) -> datetime:
    """Return a time unchanged, and a plain date as the midnight that starts it."""
    return when if isinstance(when, datetime) else start_of_day(when)


def end_of_day(when: date) -> datetime:
    """Return the day's last minute."""
    return datetime.combine(day_of(when), time(23, 59))


class _Memo(dict[int, int]):
    """A function's results, cached. Tasks share few distinct instants, and a lookup costs far less than a call."""

    def __init__(self, compute: Callable[[int], int]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> int:
        value = self[key] = self._compute(key)
        return value


def _length(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


class WorkTime:
    """A calendar as three lookup tables.

    `work[instant]` is the work before an instant. `start[work]` and `finish[work]` are the last and the first instant
    with that much work before them: Monday 08:00 and Friday 17:00 for the same amount.
    """

    def __init__(self, week: tuple[Hours, ...], exceptions: tuple[CalendarException, ...] = ()) -> None:
        self._week = week if any(week) else OFFICE_WEEK
        self._before_weekday = [0, *accumulate(map(_length, self._week))]
        self._special = {
            ordinal - 1: exception.hours
            for exception in exceptions
            for ordinal in range(exception.first.toordinal(), exception.last.toordinal() + 1)
        }
        self._special_days = sorted(self._special)
        gains = (_length(self._special[day]) - _length(self._week[day % 7]) for day in self._special_days)
        self._gained = [0, *accumulate(gains)]
        self._work_before_special = [self._work_before_day(day) for day in self._special_days]
        self.work = _Memo(self._work_before)
        self.start = _Memo(self._start_of)
        self.finish = _Memo(lambda work: self._start_of(work - 1) + 1)

    def hours_on(self, day: date) -> Hours:
        return self._hours(day.toordinal() - 1)

    def _hours(self, day: int) -> Hours:
        return self._special.get(day, self._week[day % 7])

    def _work_before_day(self, day: int) -> int:
        weeks, weekday = divmod(day, 7)
        gained = self._gained[bisect_left(self._special_days, day)]
        return weeks * self._before_weekday[7] + self._before_weekday[weekday] + gained

    def _work_before(self, instant: int) -> int:
        day, minute = divmod(instant, MINUTES_PER_DAY)
        today = sum(min(end, minute) - start for start, end in self._hours(day) if start < minute)
        return self._work_before_day(day) + today

    def _start_of(self, work: int) -> int:
        passed = bisect_right(self._work_before_special, work)
        day = self._special_days[passed - 1] if passed else 0
        left = work - self._work_before_special[passed - 1] if passed else 0
        if not passed or left >= _length(self._special[day]):
            weeks, left = divmod(work - self._gained[passed], self._before_weekday[7])
            weekday = bisect_right(self._before_weekday, left) - 1
            day, left = weeks * 7 + weekday, left - self._before_weekday[weekday]
        for start, end in self._hours(day):
            if left < end - start:
                return day * MINUTES_PER_DAY + start + left
            left -= end - start
        raise AssertionError("the day was chosen to hold this minute")


@lru_cache(maxsize=64)
def _work_time(week: tuple[Hours, ...], exceptions: tuple[CalendarException, ...]) -> WorkTime:
    return WorkTime(week, exceptions)


def work_time(calendar: Calendar | None) -> WorkTime:
    if calendar is None:
        return _work_time(OFFICE_WEEK, ())
    return _work_time(calendar.week, calendar.holidays + calendar.exceptions)


ELAPSED = WorkTime((ALL_HOURS,) * 7)


def calendar_of(project: Project, row: Row | None) -> Calendar | None:
    """Return a task's own calendar, else that of the nearest schedule that has one, else the project's."""
    holders: list[Element | Schedule] = []
    if row is not None:
        schedule = schedule_of(project, row)
        holders = [row, schedule, *project.ancestors(schedule)]
    chosen = next((holder.calendar_id for holder in holders if holder.calendar_id), project.info.calendar_id)
    return project.find(Calendar, chosen)
