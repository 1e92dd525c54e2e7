"""Creating schedules and tasks, and arranging them in the outline."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from fmdesk.edits.fields import unused_name
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import SEVEN_DAYS, Calendar
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import Row, children, elements_in, find_row, holder_id, top_schedules
from fmdesk.planning.scheduling.worktime import as_datetime, calendar_of, work_time


def new_schedule(draft: Draft, name: str, start: date, **values: Any) -> Schedule:
    position = max((each.position + 1 for each in draft.all(Schedule)), default=0)
    name = unused_name(name, (each.name for each in draft.all(Schedule)))
    return draft.put(Schedule(name=name, start=as_datetime(start), position=position, **values))


def add_schedule(project: Project, name: str, start: date, parent_id: str | None = None) -> Change:
    draft = Draft(project)
    new_schedule(draft, name, start, parent_id=parent_id)
    return draft.change("Add schedule")


def calendar_for_day(draft: Draft, row: Row, day: date) -> str | None:
    """Return the id of a seven-day calendar if the row's own does not work on that day, and otherwise None."""
    if work_time(calendar_of(draft, row)).hours_on(day):
        return None
    calendars = sorted(draft.all(Calendar), key=lambda each: each.id)
    for calendar in calendars:
        if calendar.week == SEVEN_DAYS and work_time(calendar).hours_on(day):
            return calendar.id
    return draft.put(Calendar(name=unused_name("Seven days", (each.name for each in calendars)), week=SEVEN_DAYS)).id


def append_task(draft: Draft, schedule_id: str, task: Task, **values: Any) -> Element:
    """Add a task at the end of a schedule. `values` are fields of its element."""
    siblings = draft.where(Element, "schedule_id", schedule_id)
    position = max((each.position + 1 for each in siblings), default=0)
    draft.put(task)
    return draft.put(Element(task_id=task.id, schedule_id=schedule_id, position=position, **values))


def _siblings(project: Project, row: Row) -> list[Row]:
    holder = find_row(project, holder_id(row))
    rows: Sequence[Row] = children(project, holder) if holder else top_schedules(project)
    return [each for each in rows if type(each) is type(row)]


def _renumber(draft: Draft, rows: Sequence[Row]) -> None:
    """Make the positions ascend. Only rows that are out of order change, so an insertion rewrites few of them."""
    position = -1
    for row in rows:
        own = draft.get(type(row), row.id).position
        if own > position:
            position = own
        else:
            position += 1
            draft.update(row, position=position)


def add_task(project: Project, after: Row | None, today: date, *, milestone: bool = False) -> Change:
    """Add a task below the given one, or at the end of the given schedule."""
    draft = Draft(project)
    after = after or new_schedule(draft, "Moves", today)
    task = Task(
        name=unused_name("Milestone" if milestone else "Task", (each.name for each in project.all(Task)), numbered=True)
    )
    values = {"duration": 0} if milestone else {}
    if isinstance(after, Schedule):
        append_task(draft, after.id, task, **values)
    else:
        rows = _siblings(project, after)
        element = append_task(draft, after.schedule_id, task, parent_id=after.parent_id, **values)
        rows.insert(rows.index(after) + 1, draft.update(element, position=after.position + 1))
        _renumber(draft, rows)
    return draft.change("Add milestone" if milestone else "Add task")


def _outermost(project: Project, rows: Sequence[Row]) -> list[Row]:
    """Return the rows that are not nested in another of them, in sibling order."""
    ids = {row.id for row in rows}

    def inside_another(row: Row) -> bool:
        holder = find_row(project, holder_id(row))
        return holder is not None and (holder.id in ids or inside_another(holder))

    return sorted((row for row in rows if not inside_another(row)), key=lambda row: (row.position, row.id))


def put_under(draft: Draft, row: Row, holder: Row | None, before: Row | None = None) -> None:
    """Nest a row in a summary task or schedule, at the end or before one of its children."""
    if isinstance(row, Schedule):
        if isinstance(holder, Element):
            raise Refused("A schedule can lie only in another schedule.")
        row = draft.update(row, parent_id=holder and holder.id)
    elif holder is None:
        raise Refused("A task must lie in a schedule.")
    else:
        schedule_id = holder.schedule_id if isinstance(holder, Element) else holder.id
        for member in elements_in(draft, row):
            draft.update(member, schedule_id=schedule_id)
        row = draft.update(row, parent_id=holder.id if isinstance(holder, Element) else None)
    rows = [each for each in _siblings(draft, row) if each.id != row.id]
    ids = [each.id for each in rows]
    index = ids.index(before.id) if before and before.id in ids else len(rows)
    rows.insert(index, draft.update(row, position=rows[index - 1].position + 1 if index else 0))
    _renumber(draft, rows)


def rearrange(project: Project, rows: Sequence[Row], holder: Row | None, before: Row | None = None) -> Change:
    draft = Draft(project)
    for row in _outermost(project, rows):
        put_under(draft, row, holder, before)
    return draft.change("Reorder tasks")


def indent(project: Project, rows: Sequence[Row]) -> Change:
    draft = Draft(project)
    for row in _outermost(project, rows):
        siblings = _siblings(draft, row)
        index = [each.id for each in siblings].index(row.id)
        if index == 0:
            raise Refused("There is nothing above it at its level to indent it under.")
        holder = siblings[index - 1]
        # A summary cannot wait for its own content, and linking first and indenting later is the usual way of working.
        for link in draft.where(Link, "predecessor_id", holder.id):
            if link.successor_id == row.id:
                draft.remove(link)
                draft.notes.append("The link to the task that now holds it was removed.")
        put_under(draft, row, holder)
    return draft.change("Indent")


def outdent(project: Project, rows: Sequence[Row]) -> Change:
    draft = Draft(project)
    for row in reversed(_outermost(project, rows)):
        parent = find_row(draft, row.parent_id)
        if parent is None:
            raise Refused("It is already at the top level.")
        siblings = _siblings(draft, parent)
        following = siblings[[each.id for each in siblings].index(parent.id) + 1 :]
        put_under(draft, row, find_row(draft, holder_id(parent)), next(iter(following), None))
    return draft.change("Outdent")


def shift_in_order(project: Project, rows: Sequence[Row], step: int) -> Change:
    """Move rows one place up (-1) or down (1) among their siblings."""
    draft = Draft(project)
    ordered = _outermost(project, rows)
    for row in ordered if step < 0 else reversed(ordered):
        siblings = _siblings(draft, row)
        index = [each.id for each in siblings].index(row.id) + step
        if not 0 <= index < len(siblings):
            break
        others = [each for each in siblings if each.id != row.id]
        put_under(draft, row, find_row(draft, holder_id(row)), others[index] if index < len(others) else None)
    return draft.change("Move up" if step < 0 else "Move down")
