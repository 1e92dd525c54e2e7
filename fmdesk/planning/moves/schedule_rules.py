"""The rules that a schedule keeps for its moves, and the move windows that follow from them."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

from fmdesk.model.moves.lines import PENDING, Line, Placement, Status
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, SEVEN_DAYS, Calendar
from fmdesk.model.scheduling.schedules import DayLimit, Element, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, schedule_of
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.sequencing.windows import WaveRules, Windows
from fmdesk.planning.moves.stays import ALWAYS, FOREVER, Stay
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import ELAPSED, calendar_of, to_datetime, to_instant, work_time


def is_locked(project: Project, element: Element) -> bool:
    return any(each.locked for each in (element, *project.ancestors(element)))


def has_begun(element: Element) -> bool:
    return bool(element.actual_start or element.actual_finish or element.completion)


def percent_complete(project: Project, element: Element) -> int:
    """Return a task's progress. Moves that were made early count, although they do not make the task begin."""
    if has_begun(element):
        return element.completion
    statuses = [each.status for each in project.where(Line, "task_id", element.task_id)]
    done = statuses.count(Status.COMPLETED)
    return 100 * done // (done + sum(each in PENDING for each in statuses)) if done else 0


def is_wave(project: Project, element: Element) -> bool:
    return project.get(Task, element.task_id).is_wave


def is_first_day(project: Project, line: Line) -> bool:
    """Return whether a line only gives a joiner their first seat. That needs no movers, and so no move window."""
    person = project.find(Person, line.subject_id)
    return bool(person and person.start_date and line.expected_from_id is None)


def movers_of(project: Project, element: Element) -> list[Line]:
    """Return a task's pending moves of people, apart from joiners' first days."""
    lines = (each for each in project.where(Line, "task_id", element.task_id) if each.status in PENDING)
    return [each for each in lines if project.find(Person, each.subject_id) and not is_first_day(project, each)]


def has_rules(schedule: Schedule) -> bool:
    limits = (schedule.per_wave, schedule.day_limits, schedule.blackouts, schedule.turnaround, schedule.emptied_ids)
    return schedule.first_window is not None or any(limits)


def ruling_schedule(project: Project, row: Element | Schedule) -> Schedule:
    """Return the nearest schedule around a row that has rules, or else the row's own."""
    own = schedule_of(project, row)
    return next(filter(has_rules, (own, *project.ancestors(own))), own)


def with_wave_rules(schedule: Schedule, wave_rules: WaveRules) -> Schedule:
    return replace(
        schedule,
        first_window=wave_rules.start,
        window_every=wave_rules.every,
        blackouts=tuple(sorted(wave_rules.blackouts)),
        postponed_from=(),
        per_wave=wave_rules.per_wave,
        day_limits=tuple(DayLimit(on=day, people=most) for day, most in sorted(wave_rules.limits.items())),
        turnaround=wave_rules.turnaround,
        turnaround_elapsed=wave_rules.turnaround_elapsed,
        swing_ids=wave_rules.swing_ids,
    )


def movers_calendar(project: Project, moves: list[Element]) -> Calendar | None:
    """Return the calendar that all these move tasks share, such as one for evenings.

    A seven-day calendar is ignored, since it serves only to keep a move on its date.
    """
    calendars = (project.find(Calendar, calendar_id) for calendar_id in {each.calendar_id for each in moves})
    chosen = [each for each in calendars if each is None or each.week != SEVEN_DAYS]
    return chosen[0] if len(chosen) == 1 else None


class ScheduleRules:
    """A schedule's rules, ready to be asked.

    One with no move windows allows any day. Its further moves then go on the weekday of its first.
    """

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self.schedule = project, schedule
        self.elements = [each for each in elements_in(project, schedule) if is_move(project, each)]
        waves, times = [each for each in self.elements if is_wave(project, each)], timetable(project)
        first_day = min((times[each.id].start for each in waves or self.elements), default=schedule.start).date()
        self.wave_rules = WaveRules(
            schedule.first_window or first_day,
            NEVER if schedule.per_wave is None else schedule.per_wave,
            schedule.window_every,
            schedule.turnaround,
            schedule.turnaround_elapsed,
            schedule.swing_ids,
            frozenset(schedule.blackouts),
            {each.on: each.people for each in schedule.day_limits},
        )
        self.calendar = movers_calendar(project, waves or self.elements)
        time = work_time(calendar_of(project, schedule))
        self._time = work_time(self.calendar) if self.calendar else time
        self.windows = Windows(self.wave_rules, self._time)
        self._turnaround_time = ELAPSED if schedule.turnaround_elapsed else time

    def wave_at(self, start: int) -> int:
        """Return an instant that stands for all tasks that share a limit with one that starts then."""
        opening = self.windows.opening_of(start)
        return start - start % MINUTES_PER_DAY if opening is None else opening

    def limit_at(self, start: int) -> int:
        return self.wave_rules.limits.get(to_datetime(start).date(), self.wave_rules.per_wave)

    def heads(self) -> Counter[int]:
        """Count the people who move, or have moved, in each wave."""
        project, times, heads = self._project, timetable(self._project), Counter[int]()
        for element in self.elements:
            done = (e for e in project.where(Line, "task_id", element.task_id) if e.status is Status.COMPLETED)
            moved = sum(1 for each in done if not each.moved_at and project.find(Person, each.subject_id))
            to_move = sum(not each.no_show for each in movers_of(project, element))
            heads[self.wave_at(times[element.id].start_at)] += moved + to_move
        return heads

    def is_blackout(self, start: int) -> bool:
        return to_datetime(start).date() in self.wave_rules.blackouts

    def misses_windows(self, element: Element) -> bool:
        """Return whether a task lies between the move windows. An ordinary task may come before the first."""
        start, first = timetable(self._project)[element.id].start_at, self.schedule.first_window
        if first is None or self.windows.opening_of(start) is not None:
            return False
        return start >= to_instant(first) or is_wave(self._project, element)

    def ready_after(self, instant: int) -> int:
        """Return when a seat that is left at the instant has had its turnaround."""
        time, turnaround = self._turnaround_time, self.schedule.turnaround
        return time.finish[time.work[instant] + turnaround] if turnaround and instant != NEVER else instant

    def seat_time(self, stay: Stay) -> tuple[int, int]:
        """Return the time for which a stay keeps its seat from others. A turnaround runs from one move to the next."""
        start, end = stay.start, stay.end
        if self.schedule.turnaround:
            if stay.arrival and stay.arrival.finish >= start:
                start = stay.arrival.start
            if stay.departure:
                end = stay.departure.finish
            elif end != FOREVER:  # A completed move finished when they took their next seat.
                arrivals = (each.start for each in self._project.where(Placement, "subject_id", stay.subject_id))
                end = max([end, *(each for each in arrivals if each and each.date() == end.date())])
        since = -NEVER if start == ALWAYS else to_instant(start)
        return since, NEVER if end == FOREVER else self.ready_after(to_instant(end))

    def daily_windows(self, first_day: date) -> Windows:
        """Return a window for every day that is no blackout."""
        return Windows(replace(self.wave_rules, start=first_day, every=MINUTES_PER_DAY), self._time)


def emptied_from(schedule: Schedule) -> datetime | None:
    """Return the time from which the schedule's places to be emptied must be empty, if it gives a date."""
    if schedule.emptied_by is None:
        return None
    return datetime.combine(schedule.emptied_by + timedelta(days=1), datetime.min.time())
