"""Where people and things are, and the lines that move them."""

from datetime import date, datetime
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record
from fmdesk.model.scheduling.schedules import Constraint


class Status(StrEnum):
    REQUESTED = "requested"
    APPROVED = "approved"
    ISSUED = "issued"
    COMPLETED = "completed"
    ON_HOLD = "on-hold"
    REJECTED = "rejected"
    CANCELLED = "cancelled"


PENDING = frozenset({Status.REQUESTED, Status.APPROVED, Status.ISSUED})
PENDING_OR_DONE = PENDING | {Status.COMPLETED}


class Destination(StrEnum):
    """Whether a line leads to a space, and if not, why not."""

    SPACE = "space"
    UNDECIDED = "undecided"
    LEAVING = "leaving"
    DISPOSAL = "disposal"


@record
class Placement(Record):
    """The stay of a person, organisation or item in a space. With no end, that is where it is recorded now.

    For people and organisations, this is IfcRelOccupiesSpaces.
    """

    subject_id: Annotated[str, Ref("Person", "Organisation", "Item", on_delete=OnDelete.CASCADE)]
    space_id: Annotated[str, Ref("Space", on_delete=OnDelete.CASCADE)]
    start: datetime | None = None
    end: datetime | None = None


@record
class KeptConstraint:
    """A timing constraint that a line keeps from the task that sequencing took it out of."""

    constraint: Constraint
    on: date
    minute: int | None = None  # Of the day. None where the user gave a date alone.
    plain_deadline: bool = False  # It binds as "must move out by" does, but asks for no room to be emptied.


@record
class Line(Root):
    """The move of one subject (a person, organisation or item) within a task (IfcMove)."""

    task_id: Annotated[str, Ref("Task", on_delete=OnDelete.CASCADE)]
    subject_id: Annotated[str, Ref("Person", "Organisation", "Item", on_delete=OnDelete.CASCADE)]
    destination: Destination = Destination.SPACE
    to_id: Annotated[str | None, Ref("Space", on_delete=OnDelete.BLOCK)] = None
    expected_from_id: Annotated[str | None, Ref("Space")] = None
    status: Status = Status.APPROVED
    crates: int = 1
    note: str = ""
    left_out_ids: Annotated[tuple[str, ...], Ref("Item")] = ()  # The person's items that stay behind.
    to_swing: bool = False  # A stop in swing space, which sequencing added and may take away again.
    kept: tuple[KeptConstraint, ...] = ()  # The constraints of the task that sequencing took it from.
    no_show: bool = False  # They stayed behind when their task ran, and need a new date.
    held_up: bool = False  # With `no_show`: only because someone else who stayed still had their seat.
    moved_at: datetime | None = None  # When it was done, if that was not on its task's days.
