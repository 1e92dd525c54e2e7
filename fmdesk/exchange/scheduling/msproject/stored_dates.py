"""The dates that Microsoft Project stored: keeping them where fmdesk's own rules differ, and naming the rest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from fmdesk.exchange.scheduling.msproject.nodes import Node
from fmdesk.model.draft import Draft
from fmdesk.model.naming import date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import calendar_of, to_instant, work_time

_WORK_TYPES = (1, 2)  # Of TimephasedData: an assignment's remaining and actual work.


def stored_dates(task: Node) -> tuple[datetime, datetime] | None:
    start, finish = task.time("Start"), task.time("Finish")
    if task.flag("Manual"):
        start, finish = task.time("ManualStart") or start, task.time("ManualFinish") or finish
    return (start, finish) if start and finish and start <= finish else None


def _has_own_hours(calendar: Node | None, project_uid: str) -> bool:
    if calendar is None or calendar.text("UID") == project_uid:
        return False
    return calendar.text("BaseCalendarUID") != project_uid or any(
        calendar.each(f"{part}/*") for part in ("WeekDays", "Exceptions", "WorkWeeks")
    )


def _reasons_to_stretch(root: Node) -> dict[str, str]:
    """Return, by task UID, why a task may take longer from start to finish than its duration says."""
    calendars = {node.text("UID"): node for node in root.each("Calendars/Calendar")}
    part_timers = {
        node.text("UID")
        for node in root.each("Resources/Resource")
        if _has_own_hours(calendars.get(node.text("CalendarUID")), root.text("CalendarUID"))
    }
    reasons: dict[str, str] = defaultdict(str)
    for node in root.each("Assignments/Assignment"):
        periods = (each for each in node.each("TimephasedData") if each.number("Type") in _WORK_TYPES)
        if node.text("ResourceUID") in part_timers:
            reasons[node.text("TaskUID")] = "a resource has its own calendar"
        elif any(not each.minutes("Value") for each in periods):
            reasons[node.text("TaskUID")] = "it is split"
    return reasons


def keep_stored_lengths(draft: Draft, root: Node, rows: Sequence[Node], ids: Mapping[str, str]) -> None:
    """Give manual and split tasks, and those of resources with their own calendars, the length that the file shows."""
    reasons = _reasons_to_stretch(root)
    for node in rows:
        element, dates = draft.find(Element, ids[node.text("UID")]), stored_dates(node)
        if element is None or dates is None or element.elapsed or node.flag("Summary"):
            continue
        time, (start, finish) = work_time(calendar_of(draft, element)), map(to_instant, dates)
        length, name = time.work[finish] - time.work[start], node.text("Name")
        stop, resume = node.time("Stop"), node.time("Resume")
        is_paused = stop and resume and time.work[to_instant(resume)] > time.work[to_instant(stop)]
        if node.flag("Manual") and start < finish:
            if (time.start[time.work[start]], time.finish[time.work[finish]]) != (start, finish):
                draft.update(element, duration=finish - start, elapsed=True)
                draft.notes.append(f"“{name}” is scheduled by hand outside working time, so it now runs on the clock.")
            else:
                draft.update(element, duration=length)
        elif length > element.duration and (reason := "it is split" if is_paused else reasons[node.text("UID")]):
            draft.update(element, duration=length)
            draft.notes.append(f"“{name}” lasts longer than its work, since {reason}. Its duration now has the gaps.")


def differing_dates(project: Project, rows: Sequence[Node], ids: Mapping[str, str]) -> Iterator[str]:
    """Yield a note for each task that fmdesk puts at other working times than the file does."""
    times = timetable(project)
    for node in rows:
        timing, dates = times[ids[node.text("UID")]], stored_dates(node)
        if dates is None or timing.is_summary:
            continue
        ours = [timing.time.work[each] for each in (timing.start_at, timing.finish_at)]
        if ours != [timing.time.work[to_instant(each)] for each in dates]:
            yield (
                f"“{label(project, ids[node.text('UID')])}” runs from {date_text(timing.start)} to "
                f"{date_text(timing.finish)} here, but from {date_text(dates[0])} to {date_text(dates[1])} in the file."
            )
