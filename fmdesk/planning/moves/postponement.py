"""The move windows on which postponed waves land."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta

from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.moves.schedule_rules import (
    ScheduleRules,
    has_begun,
    is_locked,
    is_wave,
    movers_of,
    ruling_schedule,
)
from fmdesk.planning.moves.sequencing.windows import Window
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of, to_instant


def window_for(rules: ScheduleRules, when: date) -> Window:
    """Return the first move window from then on. Where any day is allowed, it is on that very day."""
    windows = rules.windows if rules.schedule.first_window else rules.daily_windows(day_of(when))
    return windows[windows.first_from(to_instant(when))]


def lands_on_windows(project: Project, element: Element) -> bool:
    """Return whether giving a task another date is a postponement, which keeps to its schedule's rules."""
    has_windows = is_wave(project, element) or ruling_schedule(project, element).first_window is not None
    is_free = not (has_begun(element) or is_locked(project, element))
    return has_windows and is_free and bool(movers_of(project, element))


def next_window(project: Project, element: Element, since: date) -> date:
    """Return the first move window of a task's schedule from then on."""
    return window_for(ScheduleRules(project, ruling_schedule(project, element)), since).when


def dates_after_shift(project: Project, elements: Iterable[Element], shift: timedelta) -> dict[str, date]:
    """Shift each task, and return the nearest move window that lies in that direction."""
    times, found = timetable(project), dict[str, date]()
    for element in elements:
        rules, start = ScheduleRules(project, ruling_schedule(project, element)), times[element.id].start
        if rules.schedule.first_window is None:
            found[element.id] = start.date() + shift
            continue
        wanted, own = to_instant(start + shift), to_instant(start)
        following = rules.windows.first_from(wanted)
        around = (rules.windows[each] for each in range(max(following - 1, 0), following + 1))
        onward = [each for each in around if (each.start - own) * (wanted - own) > 0]
        found[element.id] = min(onward, key=lambda each: abs(each.start - wanted)).when if onward else start
    return found


def waves_in(project: Project, element: Element) -> list[Element]:
    """Return the task if it moves anything, or else those in it that do and have not begun."""
    return [each for each in elements_in(project, element) if is_move(project, each) and not has_begun(each)]


def without_summaries(project: Project, postponed: Mapping[str, date]) -> dict[str, date]:
    """Put the moves of each summary task in its place. The first gets its date, and the others keep their distance."""
    times, found = timetable(project), dict[str, date]()
    for element_id, when in postponed.items():
        waves = waves_in(project, project.get(Element, element_id)) if times[element_id].is_summary else []
        first = min((times[each.id].start for each in waves), default=datetime.min).date()
        found |= {each.id: when + (times[each.id].start.date() - first) for each in waves} or {element_id: when}
    return found


def with_later_waves(project: Project, schedule: Schedule, postponed: Mapping[str, date]) -> dict[str, date]:
    """Add all later waves to a postponement, each put back by as many move windows as the one before it."""
    rules, times, found = ScheduleRules(project, schedule), timetable(project), dict(postponed)
    windows, leader_id = rules.windows, None
    for element in sorted(rules.elements, key=lambda each: (times[each.id].start_at, each.id not in postponed)):
        if element.id in postponed:
            leader_id = element.id
        elif leader_id and movers_of(project, element) and not (has_begun(element) or is_locked(project, element)):
            start, (was, will_be) = times[element.id].start, (times[leader_id].start, postponed[leader_id])
            if day_of(will_be) < was.date():
                continue  # A wave that is brought forward takes no others along.
            if schedule.first_window is None:
                found[element.id] = start.date() + (day_of(will_be) - was.date())
            elif start > was:
                # A wave on a day that has become a blackout counts as lying in the window before it.
                old, new, own = (windows.first_from(to_instant(e)) for e in (was, will_be, start))
                old -= windows[old].start != to_instant(was)
                own -= windows[own].start != to_instant(start)
                found[element.id] = windows[max(own + new - old, new + 1)].when
    return found
