"""Changing when tasks run: constraints, durations, links, baselines and progress."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.scheduling.tasks import calendar_for_day
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import (
    UNDATED_CONSTRAINTS,
    Constraint,
    Element,
    LagUnit,
    Link,
    LinkKind,
    Schedule,
    Task,
    When,
)
from fmdesk.model.scheduling.task_tree import Row, elements_in, walk
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import calendar_of, day_of, to_instant, work_time

_PINS = (Constraint.MUST_START_ON, Constraint.MUST_FINISH_ON)


def keep_move_on_its_day(draft: Draft, element: Element, day: date) -> None:
    """Give a move a seven-day calendar if the day is not a working day, so that it does not slip."""
    element = draft.get(Element, element.id)
    if is_move(draft, element) and not element.elapsed and (calendar_id := calendar_for_day(draft, element, day)):
        draft.update(element, calendar_id=calendar_id)
        draft.notes.append(
            f"{date_text(day)} is not a working day, so it now uses the calendar “{label(draft, calendar_id)}”."
        )


def constrain(draft: Draft, element: Element, constraint: Constraint, when: When | None) -> None:
    """Set a task's constraint, with a note if it pins the start after working hours."""
    when = None if constraint in UNDATED_CONSTRAINTS else when
    set_task_fields(draft, element, constraint=constraint, constraint_time=when, other_constraint="")
    if when and constraint in _PINS:
        keep_move_on_its_day(draft, element, day_of(when))
    if isinstance(when, datetime) and constraint is Constraint.MUST_START_ON:
        hours = work_time(calendar_of(draft, draft.get(Element, element.id))).hours_on(when.date())
        if hours and when.hour * 60 + when.minute >= hours[-1][1]:
            draft.notes.append(
                f"{date_text(when)} is after working hours, so “{label(draft, element.id)}” starts on the next working "
                "day. Give it a calendar with evening hours."
            )


def _shift_dates(draft: Draft, elements: Iterable[Element], step: timedelta) -> None:
    """Shift the tasks' constraint dates. Deadlines, and tasks that have started, are left alone."""
    for element, task in [(each, draft.get(Task, each.task_id)) for each in elements if not each.actual_start]:
        if step and task.constraint_time and task.constraint is not Constraint.MUST_MOVE_OUT_BY:
            constrain(draft, element, task.constraint, task.constraint_time + step)


def set_start(draft: Draft, element: Element, when: When) -> None:
    """Set a task's start, as when its bar is dragged or a date is typed.

    A task that is pinned, or an unlinked move, gets "must start on". Any other gets "not start before", so that its
    links still apply.
    """
    task = draft.get(Task, draft.get(Element, element.id).task_id)
    if element.actual_start:
        raise Refused(f"“{task.name}” has already started. Change its actual start instead.")
    if task.constraint is Constraint.MUST_MOVE_OUT_BY and task.deadline is None:
        set_task_fields(draft, element, deadline=task.constraint_time, deadline_empties=True)
        draft.notes.append("Its move-out date is kept as its deadline.")
    if inside := list(draft.descendants(element)):
        _shift_dates(draft, inside, day_of(when) - timetable(draft)[element.id].start.date())
    linked = [*draft.where(Link, "successor_id", element.id), *draft.where(Element, "parent_id", element.id)]
    pinned = task.constraint in _PINS or (is_move(draft, element) and not linked)
    constraint = Constraint.MUST_START_ON if pinned else Constraint.NOT_START_BEFORE
    draft.update(element, levelling_delay=None)
    draft.notes.insert(0, f"“{task.name}” now has the constraint “{constraint} {date_text(when)}”.")
    constrain(draft, element, constraint, when)
    keep_move_on_its_day(draft, element, day_of(when))
    if not linked and to_instant(when) < to_instant(draft.get(Schedule, element.schedule_id).start):
        # Only a pin takes a task before its schedule's start, and moving that start would shift the other tasks.
        constrain(draft, element, Constraint.MUST_START_ON, when)
        draft.notes[0] = f"“{task.name}” now has the constraint “{Constraint.MUST_START_ON} {date_text(when)}”."


def move_to(project: Project, element: Element, when: When) -> Change:
    return move_all_to(project, [(element, when)])


def move_all_to(project: Project, starts: Sequence[tuple[Element, When]]) -> Change:
    draft = Draft(project)
    for element, when in starts:
        set_start(draft, element, when)
    return draft.change(f"Reschedule {listed(label(project, each.id) for each, _ in starts)}")


def set_finish(draft: Draft, element: Element, finish: datetime) -> None:
    """Change a task's duration so that it finishes at the given time."""
    timing = timetable(draft)[element.id]
    if timing.is_summary:
        raise Refused("A summary lasts as long as the tasks in it.")
    duration = timing.time.work[to_instant(finish)] - timing.time.work[timing.start_at]
    if duration <= 0:
        raise Refused("A task needs some working time between its start and its finish.")
    draft.update(element, duration=duration)
    task = draft.get(Task, element.task_id)
    if task.constraint is Constraint.MUST_FINISH_ON:
        constrain(draft, element, task.constraint, finish)


def resize(project: Project, element: Element, *, start: When | None = None, finish: datetime | None = None) -> Change:
    """Move one end of a bar and keep the other."""
    draft = Draft(project)
    kept_finish = finish or timetable(project)[element.id].finish
    if start:
        set_start(draft, element, start)
    set_finish(draft, element, kept_finish)
    return draft.change(f"Resize {label(project, element.id)}")


def put_link(
    draft: Draft,
    before_id: str,
    after_id: str,
    kind: LinkKind = LinkKind.FINISH_START,
    lag: int = 0,
    unit: LagUnit = LagUnit.WORKING,
) -> None:
    """Link two rows, or update the link that they have."""
    known = [each for each in draft.where(Link, "successor_id", after_id) if each.predecessor_id == before_id]
    link = known[0] if known else draft.put(Link(predecessor_id=before_id, successor_id=after_id))
    if (link.kind, link.lag, link.lag_unit) != (kind, lag, unit):
        draft.update(link, kind=kind, lag=lag, lag_unit=unit, by_sequencing=False)


def link_rows(project: Project, row_ids: Sequence[str], kind: LinkKind = LinkKind.FINISH_START) -> Change:
    """Chain the rows in the order given."""
    draft = Draft(project)
    for before_id, after_id in pairwise(row_ids):
        put_link(draft, before_id, after_id, kind)
    return draft.change("Link tasks")


def set_predecessors(draft: Draft, row_id: str, wanted: Sequence[tuple[str, LinkKind, int, LagUnit]]) -> None:
    for link in draft.where(Link, "successor_id", row_id):
        if link.predecessor_id not in {each[0] for each in wanted}:
            draft.remove(link)
    for before_id, kind, lag, unit in wanted:
        put_link(draft, before_id, row_id, kind, lag, unit)


def unlink_rows(project: Project, row_ids: Sequence[str]) -> Change:
    """Remove the links among several rows, or all links of one."""
    draft = Draft(project)
    for row_id in row_ids:
        for link in (*project.where(Link, "successor_id", row_id), *project.where(Link, "predecessor_id", row_id)):
            if len(row_ids) == 1 or {link.predecessor_id, link.successor_id} <= set(row_ids):
                draft.remove(link)
    return draft.change("Unlink tasks")


def start_after(project: Project, element: Element, other_id: str) -> Change:
    """Make a task wait for another. A constraint that would hold it back gives way."""
    draft = Draft(project)
    put_link(draft, other_id, element.id)
    if timetable(draft)[element.id].overruled:
        task = project.get(Task, element.task_id)
        constrain(draft, element, Constraint.AS_SOON_AS_POSSIBLE, None)
        draft.notes.append(f"The constraint “{task.constraint}” of “{task.name}” was removed.")
    return draft.change(f"Start {label(project, element.id)} after {label(project, other_id)}")


def shift_schedule(project: Project, schedule: Schedule, days: int) -> Change:
    """Move a schedule's start and its tasks' constraint dates."""
    draft, step = Draft(project), timedelta(days=days)
    for row, _ in walk(project, schedule):
        if isinstance(row, Schedule):
            draft.update(row, start=row.start + step)
    _shift_dates(draft, elements_in(project, schedule), step)
    return draft.change(f"Shift {schedule.name}")


def set_baseline(project: Project, row: Row, *, keep: bool) -> Change:
    """Save the current dates as the baseline if `keep`, and otherwise clear the baseline."""
    draft, times = Draft(project), timetable(project)
    for element in elements_in(project, row):
        timing = times[element.id]
        draft.update(
            element, baseline_start=timing.start if keep else None, baseline_finish=timing.finish if keep else None
        )
    return draft.change("Save baseline" if keep else "Clear baseline")


def _require_moves_done(draft: Draft, element: Element) -> None:
    """Refuse to finish a task with pending moves, since nobody would be recorded in their new place."""
    if to_do := sum(line.status in PENDING for line in draft.where(Line, "task_id", element.task_id)):
        name = label(draft, element.id)
        raise Refused(f"“{name}” still has {counted(to_do, 'move')} to tick off. Use Schedule ▸ Mark as done.")


def set_completion(draft: Draft, element: Element, percent: int) -> None:
    """Set the percentage complete. Actual dates that the user has not given are taken from the plan."""
    if percent >= 100:
        _require_moves_done(draft, element)
    timing = timetable(draft)[element.id]
    start = (element.actual_start or timing.start) if percent else None
    finish = (element.actual_finish or timing.finish) if percent >= 100 else None
    draft.update(element, completion=percent, actual_start=start, actual_finish=finish)


def set_actual_finish(draft: Draft, element: Element, finish: datetime | None) -> None:
    if finish is None:
        draft.update(element, actual_finish=None, completion=min(element.completion, 99))
    else:
        _require_moves_done(draft, element)
        start = element.actual_start or min(timetable(draft)[element.id].start, finish)
        draft.update(element, actual_start=start, actual_finish=finish, completion=100)
