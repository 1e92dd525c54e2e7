"""Putting whole waves on other move windows."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from fmdesk.edits.moves.redating import to_be_told_again
from fmdesk.edits.moves.waves import pin_to_window
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.moves.schedule_rules import (
    ScheduleRules,
    has_begun,
    is_locked,
    is_wave,
    movers_of,
    ruling_schedule,
)
from fmdesk.planning.moves.sequencing.windows import Window
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of, to_instant


def _window_for(rules: ScheduleRules, when: date) -> Window:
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
    return _window_for(ScheduleRules(project, ruling_schedule(project, element)), since).when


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


def postpone(
    draft: Draft, schedule: Schedule, postponed: Mapping[str, date], first_day: date, *, allow_earlier: bool
) -> None:
    """Put each task, whole, on the first move window from its date on."""
    rules, times = ScheduleRules(draft, schedule), timetable(draft)
    for element_id, when in postponed.items():
        element, name = draft.get(Element, element_id), label(draft, element_id)
        if element not in rules.elements or times[element_id].is_summary:
            raise Refused(f"“{name}” is not a wave or another move task of “{schedule.name}”.")
        if has_begun(element):
            raise Refused(f"“{name}” has begun, so it keeps its date. Replan finds new dates for those who are left.")
        if day_of(when) < first_day:
            raise Refused(f"“{name}” cannot go to {date_text(when)}, which is before {date_text(first_day)}.")
        window = _window_for(rules, when)
        if window.start < times[element_id].start_at and not allow_earlier:
            raise Refused(
                f"{date_text(when)} is earlier than “{name}” is now, on {date_text(times[element_id].start.date())}. "
                "Give a later date, or allow earlier moves."
            )
        if day_of(window.when) != day_of(when):
            draft.notes.append(f"{date_text(when)} is not a move window, so “{name}” goes to {date_text(window.when)}.")
        if window.start != times[element_id].start_at:
            element = pin_to_window(draft, element, window, rules.calendar)
            for line in draft.where(Line, "task_id", element.task_id):
                if line.status in PENDING:
                    draft.put(to_be_told_again(line))
