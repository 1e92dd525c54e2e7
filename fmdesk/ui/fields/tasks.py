"""The fields of schedules and tasks."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.scheduling import timing
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import (
    UNDATED_CONSTRAINTS,
    Constraint,
    Element,
    LagUnit,
    Link,
    LinkKind,
    MoveType,
    Schedule,
    Task,
    When,
)
from fmdesk.model.scheduling.task_tree import Row, top_schedules, walk
from fmdesk.planning.moves.schedule_rules import percent_complete
from fmdesk.planning.moves.summary import move_count, move_type, task_status
from fmdesk.planning.scheduling.durations import format_lag, parse_lag
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from fmdesk.planning.scheduling.worktime import start_of_day, to_datetime, to_instant
from fmdesk.ui.fields import kinds
from fmdesk.ui.fields.field import AUDIT_FIELDS, Field, Write, computed
from fmdesk.ui.fields.kinds import COUNT, DURATION, FLAG, MOMENT, TEXT, WHEN, Choice, Kind, Number
from fmdesk.ui.fields.logistics import TASK_RESOURCES
from fmdesk.ui.fields.needs import SCHEDULE_FIELDS
from fmdesk.ui.fields.references import SPACES, Reference
from fmdesk.ui.workspace import Workspace

_LINK = re.compile(r"\s*([0-9]{1,7})\s*(FS|SS|FF|SF)?\s*([-+−].*)?", re.IGNORECASE)
_FINISH_CONSTRAINTS = (
    Constraint.MUST_FINISH_ON,
    Constraint.NOT_FINISH_BEFORE,
    Constraint.MUST_MOVE_OUT_BY,
    Constraint.MUST_FINISH_BEFORE,
)


class OutlinePosition(NamedTuple):
    """A row's number, counted from 1 through all schedules, and how deeply it is nested."""

    number: int
    depth: int


@derived(Schedule, Element)
def numbered_rows(project: Project) -> dict[str, OutlinePosition]:
    """Return each row's number, which the Predecessors column uses, and its depth. They come in outline order."""
    rows = (each for schedule in top_schedules(project) for each in walk(project, schedule))
    return {row.id: OutlinePosition(number, depth) for number, (row, depth) in enumerate(rows, 1)}


def _is_task(row: Row) -> bool:
    return isinstance(row, Element)


def _timing_field(
    title: str, kind: Kind, read: Callable[[Timing], Any], write: Write | None = None, width: int = 0
) -> Field:
    return computed(title, kind, lambda workspace, row: read(timetable(workspace.project)[row.id]), write, width)


def _task_field(title: str, name: str, kind: Kind, width: int = 0, write: Write | None = None) -> Field:
    def put(workspace: Workspace, draft: Draft, element: Element, value: object) -> None:
        set_task_fields(draft, element, **{name: value})

    return computed(
        title,
        kind,
        lambda workspace, row: getattr(workspace.project.get(Task, row.task_id), name),
        write or put,
        width,
        _is_task,
    )


def _row_field(
    title: str,
    name: str,
    kind: Kind,
    width: int = 0,
    write: Write | None = None,
    applies: Callable[[Row], bool] = _is_task,
) -> Field:
    def put(workspace: Workspace, draft: Draft, row: Row, value: object) -> None:
        draft.update(row, **{name: value})

    return computed(title, kind, lambda _, row: getattr(row, name), write or put, width, applies)


def _text_field(title: str, name: str, width: int) -> Field:
    """Return a text field that a schedule holds itself, and that an element holds in its task."""

    def read(workspace: Workspace, row: Row) -> object:
        return getattr(workspace.project.get(Task, row.task_id) if isinstance(row, Element) else row, name)

    def write(workspace: Workspace, draft: Draft, row: Row, text: str) -> None:
        if isinstance(row, Element):
            set_task_fields(draft, row, **{name: text})
        else:
            draft.update(row, **{name: text})

    return computed(title, TEXT, read, write, width)


def _leaf(draft: Draft, row: Row) -> Element:
    """Return a row that is an ordinary task. Raises Refused for a summary or a schedule."""
    if not isinstance(row, Element) or draft.where(Element, "parent_id", row.id):
        raise Refused(f"That follows from the tasks inside “{label(draft, row.id)}”.")
    return row


def _duration(workspace: Workspace, row: Row) -> tuple[int, bool]:
    timing = timetable(workspace.project)[row.id]
    if timing.is_summary and not timing.duration and timing.finish_at > timing.start_at:
        return timing.finish_at - timing.start_at, True  # All of it lies on days off, and "0d" would mislead.
    return timing.duration, getattr(row, "elapsed", False)


def _set_duration(workspace: Workspace, draft: Draft, row: Row, value: tuple[int, bool]) -> None:
    draft.update(_leaf(draft, row), duration=value[0], elapsed=value[1])


def _set_start(workspace: Workspace, draft: Draft, row: Row, when: When) -> None:
    if isinstance(row, Element):
        timing.set_start(draft, row, when)
    else:
        draft.update(row, start=when if isinstance(when, datetime) else start_of_day(when))


def _set_finish(workspace: Workspace, draft: Draft, row: Row, when: When) -> None:
    timing.set_finish(
        draft,
        _leaf(draft, row),
        when if isinstance(when, datetime) else to_datetime(to_instant(when + timedelta(days=1))),
    )


def _set_constraint(workspace: Workspace, draft: Draft, element: Element, constraint: Constraint) -> None:
    """Set a task's constraint. If it has no date yet, it gets the one that leaves the task where it is."""
    now = timetable(workspace.project).get(element.id) or timetable(draft)[element.id]
    day = (now.last_minute if constraint in _FINISH_CONSTRAINTS else now.start).date()
    day += timedelta(
        days={Constraint.MAY_START_AFTER: -1, Constraint.MUST_START_BEFORE: 1, Constraint.MUST_FINISH_BEFORE: 1}.get(
            constraint, 0
        )
    )
    timing.constrain(draft, element, constraint, draft.get(Task, element.task_id).constraint_time or day)


def _set_constraint_time(workspace: Workspace, draft: Draft, element: Element, when: When | None) -> None:
    constraint = draft.get(Task, element.task_id).constraint
    constraint = Constraint.NOT_START_BEFORE if constraint in UNDATED_CONSTRAINTS else constraint
    timing.constrain(draft, element, constraint if when else Constraint.AS_SOON_AS_POSSIBLE, when)


def _constraint(workspace: Workspace, element: Element) -> str:
    task = workspace.project.get(Task, element.task_id)
    return f"{task.other_constraint} (no effect on dates)" if task.other_constraint else task.constraint


def _predecessors(workspace: Workspace, row: Row) -> str:
    numbers = numbered_rows(workspace.project)
    links = sorted(workspace.project.where(Link, "successor_id", row.id), key=lambda link: numbers[link.predecessor_id])
    endings = (link.kind + format_lag(link.lag, link.lag_unit) for link in links)
    return "; ".join(
        f"{numbers[link.predecessor_id].number}{ending.removesuffix('FS')}"
        for link, ending in zip(links, endings, strict=True)
    )


def _set_predecessors(workspace: Workspace, draft: Draft, row: Row, text: str) -> None:
    ids = list(numbered_rows(draft))
    wanted: list[tuple[str, LinkKind, int, LagUnit]] = []
    # A comma separates links, unless it is the decimal mark of a lag.
    for part in filter(
        str.strip, re.sub(r"([-+]\s*[0-9]+),([0-9]+\s*e?[dhmw])", r"\1.\2", text).replace(",", ";").split(";")
    ):
        match = _LINK.fullmatch(part)
        if not match or not 1 <= int(match[1]) <= len(ids):
            raise Refused(f"“{part.strip()}” is not a link. Write a row number, like 3, 3SS or 3FS+2d.")
        wanted.append((ids[int(match[1]) - 1], LinkKind((match[2] or "FS").upper()), *parse_lag(match[3] or "")))
    timing.set_predecessors(draft, row.id, wanted)


def _set_actual_start(workspace: Workspace, draft: Draft, element: Element, start: datetime | None) -> None:
    draft.update(
        _leaf(draft, element), actual_start=start, **({} if start else {"actual_finish": None, "completion": 0})
    )


LINK_KINDS = Choice(
    {
        LinkKind.FINISH_START: "Starts after it finishes",
        LinkKind.START_START: "Starts after it starts",
        LinkKind.FINISH_FINISH: "Finishes after it finishes",
        LinkKind.START_FINISH: "Finishes after it starts",
    }
)
NAME = _text_field("Task", "name", 210)
TASK = (
    NAME,
    computed(
        "Duration",
        DURATION,
        _duration,
        _set_duration,
        70,
    ),
    _timing_field("Start", kinds.When(required=True), lambda each: each.start, _set_start, 150),
    _timing_field("Finish", kinds.When(required=True), lambda each: each.finish, _set_finish, 150),
    computed("Predecessors", TEXT, _predecessors, _set_predecessors, 100),
    computed("Constraint", Choice(Constraint), _constraint, _set_constraint, 140, _is_task),
    _task_field("Constraint date", "constraint_time", WHEN, 130, _set_constraint_time),
    _task_field("Deadline", "deadline", WHEN, 130),
    _row_field("Calendar", "calendar_id", Reference(Calendar, blank="Inherited"), 100, applies=bool),
    computed(
        "Complete",
        Number(required=True, unit="%", most=100),
        lambda workspace, row: percent_complete(workspace.project, row),
        lambda workspace, draft, row, value: timing.set_completion(draft, _leaf(draft, row), value),
        95,
        _is_task,
    ),
    _timing_field("Total float", DURATION, lambda each: (each.total_float, False), width=85),
    _timing_field("Free float", DURATION, lambda each: (free_float(each), False)),
    _timing_field("Critical", FLAG, lambda each: each.critical),
    _timing_field("Early start", MOMENT, lambda each: to_datetime(each.early_start)),
    _timing_field("Early finish", MOMENT, lambda each: to_datetime(each.early_finish)),
    _timing_field("Late start", MOMENT, lambda each: each.late_start),
    _timing_field("Late finish", MOMENT, lambda each: each.late_finish),
    _row_field("Actual start", "actual_start", MOMENT, write=_set_actual_start),
    _row_field(
        "Actual finish",
        "actual_finish",
        MOMENT,
        write=lambda workspace, draft, row, value: timing.set_actual_finish(draft, _leaf(draft, row), value),
    ),
    replace(_row_field("Baseline start", "baseline_start", MOMENT), write=None),
    replace(_row_field("Baseline finish", "baseline_finish", MOMENT), write=None),
    computed(
        "Status", Choice({}), lambda workspace, row: task_status(workspace.project, row), width=0, applies=_is_task
    ),
    _row_field("Locked", "locked", FLAG),
    *TASK_RESOURCES,
    computed(
        "Moves",
        COUNT,
        lambda workspace, row: move_count(workspace.project, row),
        width=0,
        applies=_is_task,
    ),
    computed(
        "Move type",
        Choice({None: "Not a move"} | {each: each.replace("-", " ").capitalize() for each in MoveType}),
        lambda workspace, row: move_type(workspace.project, row),
        lambda _, draft, row, value: set_task_fields(draft, row, move_type=value),
        0,
        _is_task,
    ),
    _task_field("Also from", "from_ids", SPACES),
    _task_field("Also to", "to_ids", SPACES),
    _task_field("Closes", "closed_ids", SPACES),
    _row_field(
        "Planned from", "start", kinds.When("always", required=True), applies=lambda row: isinstance(row, Schedule)
    ),
    *SCHEDULE_FIELDS,
    _text_field("Description", "description", 0),
    _row_field("Why nested", "nesting_note", TEXT, applies=lambda row: row.parent_id is not None),
    *AUDIT_FIELDS,
)
