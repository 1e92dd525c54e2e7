"""What the user asks of sequencing, and the move windows that follow from it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from fmdesk.errors import Refused
from fmdesk.model.scheduling.calendars import (
    EARLIEST_DATE,
    LATEST_DATE,
    MINUTES_PER_DAY,
    OFFICE_HOURS,
    SEVEN_DAYS,
    WORKING_DAY,
    Calendar,
)
from fmdesk.model.scheduling.schedules import When
from fmdesk.planning.scheduling.worktime import WorkTime, day_of, to_datetime, to_instant, work_time

SEQUENCING_SECONDS, REPLANNING_SECONDS = 4.0, 3.0
_EVERY_DAY = work_time(Calendar(week=SEVEN_DAYS))
_LONGEST = 366 * MINUTES_PER_DAY


@dataclass(frozen=True)
class WaveRules:
    """What the user asks of sequencing: when waves can run, how large they are, and where people can stop.

    The turnaround is the time for which a seat must stand empty before the next person takes it.
    """

    start: When
    per_wave: int
    every: int = 7 * MINUTES_PER_DAY  # Elapsed minutes.
    turnaround: int = 0  # Minutes.
    turnaround_elapsed: bool = False
    swing_ids: tuple[str, ...] = ()
    blackouts: frozenset[date] = frozenset()
    limits: Mapping[date, int] = field(default_factory=dict)  # For days that take more or fewer than `per_wave`.
    seconds: float = SEQUENCING_SECONDS

    def check(self) -> None:
        if min([self.per_wave, *self.limits.values()]) < 1:
            raise Refused("A wave must take at least one person.")
        if not 60 <= self.every <= _LONGEST:
            raise Refused("Move windows must lie between an hour and a year apart.")
        if not 0 <= self.turnaround <= _LONGEST:
            raise Refused("The turnaround must lie between nothing and a year.")
        if not EARLIEST_DATE <= day_of(self.start) <= LATEST_DATE:
            raise Refused(f"The first window must lie between {EARLIEST_DATE.year} and {LATEST_DATE.year}.")


class Window(NamedTuple):
    """A period in which one wave can move."""

    when: When  # What its wave is pinned to.
    start: int
    finish: int
    duration: int


class WindowSeries(ABC):
    """An endless series of periods, in the order of their starts."""

    @abstractmethod
    def __getitem__(self, number: int) -> Window: ...

    def first_from(self, instant: int, number: int = 0) -> int:
        """Return the first window, from `number` on, that starts at or after the instant."""
        while self[number].start < instant:
            number += 1
        return number


class Windows(WindowSeries):
    """The move windows, worked out on demand. Each lasts a working day, or until the next."""

    def __init__(self, wave_rules: WaveRules, time: WorkTime) -> None:
        self._wave_rules, self._time = wave_rules, time
        self._found: list[Window] = []
        self._next = to_instant(wave_rules.start)
        self._by_day = not isinstance(wave_rules.start, datetime) and wave_rules.every % MINUTES_PER_DAY == 0
        if not self._by_day and not isinstance(wave_rules.start, datetime):
            self._next += (time.hours_on(wave_rules.start) or OFFICE_HOURS)[0][0]
        self._first = self._next

    def __getitem__(self, number: int) -> Window:
        while number >= len(self._found):
            self._consider(self._next)
            self._next += self._wave_rules.every
        return self._found[number]

    def _consider(self, at: int) -> None:
        moment = to_datetime(at)
        if moment.date() > LATEST_DATE:
            raise Refused(f"The waves would run past {LATEST_DATE.year}. Allow larger or more frequent waves.")
        if moment.date() in self._wave_rules.blackouts:
            return
        time = self._time if self._time.hours_on(moment.date()) else _EVERY_DAY
        end = min(at + self._wave_rules.every, (at // MINUTES_PER_DAY + 1) * MINUTES_PER_DAY)
        if duration := min(WORKING_DAY, time.work[end] - time.work[at]):
            begun = time.work[at]
            when = moment.date() if self._by_day else to_datetime(time.start[begun])
            self._found.append(Window(when, time.start[begun], time.finish[begun + duration], duration))
        elif not self._found and at - to_instant(self._wave_rules.start) > _LONGEST:
            raise Refused("The move windows lie after working hours. Give an earlier time of day, or a date alone.")

    def opening_of(self, instant: int) -> int | None:
        """Return when the window opens in which a task that starts at the instant lies, or None if it is in none."""
        opening = instant - (instant - self._first) % self._wave_rules.every
        day = to_datetime(opening).date()
        is_inside = opening >= self._first and day == to_datetime(instant).date()
        return opening if is_inside and day not in self._wave_rules.blackouts else None
