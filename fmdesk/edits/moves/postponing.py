"""Putting whole waves on other move windows."""

from collections.abc import Collection, Mapping
from datetime import date

from fmdesk.edits.moves.redating import to_be_told_again
from fmdesk.edits.moves.waves import pin_to_window
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.moves.postponement import window_for
from fmdesk.planning.moves.schedule_rules import (
    ScheduleRules,
    has_begun,
    movers_of,
)
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of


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
        window = window_for(rules, when)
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


def remember_days_left(draft: Draft, before: Project, schedule: Schedule, element_ids: Collection[str]) -> Schedule:
    """Record the days that these tasks were put off from, since whatever stopped them would stop others too.

    A day on which people are still to move, or to which a wave has now been sent, is plainly usable.
    """
    old, new = timetable(before), timetable(draft)
    left = {old[each].start.date() for each in element_ids if new[each].start_at > old[each].start_at}
    used = {new[each.id].start.date() for each in ScheduleRules(draft, schedule).elements if movers_of(draft, each)}
    days = tuple(sorted({*schedule.postponed_from, *left} - used))
    if added := [date_text(each) for each in days if each not in schedule.postponed_from]:
        draft.notes.append(
            f"Replanning will send nobody to {listed(added)}. "
            "To allow that, clear “Postponed from” in Schedule ▸ Rules for moves."
        )
    return draft.update(schedule, postponed_from=days)
