"""Schedules, their tasks and timing constraints, and the links between them."""

from datetime import date, datetime
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, WORKING_DAY

# A datetime, or a plain date where the user gave no time of day: the two mean different bounds.
When = date


class Constraint(StrEnum):
    AS_SOON_AS_POSSIBLE = "as soon as possible"
    NOT_START_BEFORE = "not start before"
    MAY_START_AFTER = "may start after"
    MUST_START_ON = "must start on"
    MUST_FINISH_ON = "must finish on"
    MUST_START_BEFORE = "must start before"
    MUST_FINISH_BEFORE = "must finish before"
    MUST_MOVE_OUT_BY = "must move out by"
    NOT_FINISH_BEFORE = "not finish before"
    AS_LATE_AS_POSSIBLE = "as late as possible"


UNDATED_CONSTRAINTS = frozenset({Constraint.AS_SOON_AS_POSSIBLE, Constraint.AS_LATE_AS_POSSIBLE})


class MoveType(StrEnum):
    NOT_DEFINED = "not-defined"
    USER_DEFINED = "user-defined"
    MOVE_IN = "move-in"
    MOVE_OUT = "move-out"
    MOVE_IN_OUT = "move-in-and-out"


class LinkKind(StrEnum):
    FINISH_START = "FS"
    START_START = "SS"
    FINISH_FINISH = "FF"
    START_FINISH = "SF"


class LagUnit(StrEnum):
    """How a link's lag is counted. A percentage is of the predecessor's duration."""

    WORKING = "working-minutes"
    ELAPSED = "elapsed-minutes"
    PERCENT = "percent"
    ELAPSED_PERCENT = "elapsed-percent"


@record
class DayLimit:
    """The most people who can move on one day that differs from the others."""

    on: date
    people: int


@record
class Schedule(Root):
    """A plan of tasks and nested schedules (IfcOccupancySchedule).

    `parent_id`, `position` and `nesting_note` stand for IfcRelNestsOccupancySchedules.
    `scenario` and `replaces_id` are read from the top-level schedule only.
    """

    parent_id: Annotated[str | None, Ref("Schedule", on_delete=OnDelete.CASCADE)] = None
    position: int = 0
    nesting_note: str = ""
    start: datetime
    calendar_id: Annotated[str | None, Ref("Calendar")] = None
    scenario: bool = False
    replaces_id: Annotated[str | None, Ref("Schedule")] = None
    program_ids: Annotated[tuple[str, ...], Ref("SpaceProgram")] = ()
    is_queue: bool = False  # A scenario that holds the requests which are not yet in the plan.
    # Its rules for moves. Sequencing sets them, replanning keeps them, and breaking one is a problem.
    first_window: When | None = None  # With none, people can move on any day.
    window_every: int = 7 * MINUTES_PER_DAY  # Elapsed minutes.
    blackouts: tuple[date, ...] = ()
    postponed_from: tuple[date, ...] = ()  # Days that a wave was put off from. Replanning sends nobody to them.
    per_wave: int | None = None
    day_limits: tuple[DayLimit, ...] = ()
    turnaround: int = 0  # Minutes for which a seat stands empty before the next person takes it.
    turnaround_elapsed: bool = False
    swing_ids: Annotated[tuple[str, ...], Ref("Space")] = ()
    emptied_ids: Annotated[tuple[str, ...], Ref("Building", "Floor", "Space")] = ()
    emptied_by: date | None = None  # The last day on which anyone may be in those places.


@record
class Task(Root):
    """What moves, and under which timing constraint (IfcOccupancyTask).

    The spaces and move type stated here add to those that follow from its lines.
    """

    constraint: Constraint = Constraint.AS_SOON_AS_POSSIBLE
    constraint_time: When | None = None
    other_constraint: str = ""  # Text that names no known constraint. It has no effect on dates.
    deadline: When | None = None
    deadline_empties: bool = False  # The deadline was a "must move out by" until the task got another constraint.
    move_type: MoveType | None = None
    from_ids: Annotated[tuple[str, ...], Ref("Space")] = ()
    to_ids: Annotated[tuple[str, ...], Ref("Space")] = ()
    closed_ids: Annotated[tuple[str, ...], Ref("Space")] = ()  # Spaces that are closed while it runs.
    is_wave: bool = False  # Made by sequencing, which may therefore drop its links to other waves.


@record
class Element(Root):
    """A task's place in one schedule, with its duration and progress (IfcOccupancyScheduleElement).

    `parent_id`, `position` and `nesting_note` stand for IfcRelNestsOccupancyScheduleElements.
    Users see the task's name. Planned dates are derived, never stored.
    """

    task_id: Annotated[str, Ref("Task", on_delete=OnDelete.CASCADE)]
    schedule_id: Annotated[str, Ref("Schedule", on_delete=OnDelete.CASCADE)]
    parent_id: Annotated[str | None, Ref("Element", on_delete=OnDelete.CASCADE)] = None
    position: int = 0
    nesting_note: str = ""
    duration: int = WORKING_DAY  # Minutes; 0 is a milestone.
    elapsed: bool = False  # The duration runs on the clock, and not only in working hours.
    calendar_id: Annotated[str | None, Ref("Calendar")] = None
    locked: bool = False
    levelling_delay: int | None = None  # Elapsed minutes after the start that its links and constraint ask for.
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    completion: int = 0  # Per cent.
    baseline_start: datetime | None = None
    baseline_finish: datetime | None = None
    source_id: str = ""  # Its id in the file that it was imported from.


@record
class Link(Record):
    """A dependency between two elements or schedules, with its lag (IfcRelSequence)."""

    predecessor_id: Annotated[str, Ref("Element", "Schedule", on_delete=OnDelete.CASCADE)]
    successor_id: Annotated[str, Ref("Element", "Schedule", on_delete=OnDelete.CASCADE)]
    kind: LinkKind = LinkKind.FINISH_START
    lag: int = 0
    lag_unit: LagUnit = LagUnit.WORKING
    # It only puts waves in order, or sequencing passed it on from a task whose moves are now spread over the waves.
    by_sequencing: bool = False
