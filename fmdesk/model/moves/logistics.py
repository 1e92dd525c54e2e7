"""What it takes to carry moves out: crews, approvals, snags, checklists and rates."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record
from fmdesk.model.moves.lines import Status


@record
class Resource(Root):
    """A crew, or anything else that only so many tasks can use at once."""

    capacity: float = 1.0


@record
class Demand(Record):
    """How many units of a resource a task needs while it runs."""

    task_id: Annotated[str, Ref("Task", on_delete=OnDelete.CASCADE)]
    resource_id: Annotated[str, Ref("Resource", on_delete=OnDelete.CASCADE)]
    units: float = 1.0


@record
class StatusChange(Record):
    """One entry in the history of a line's status."""

    line_id: Annotated[str, Ref("Line", on_delete=OnDelete.CASCADE)]
    number: int = 0  # Orders the changes of one line, which can share a minute.
    status: Status
    at: datetime
    by: str


class SnagKind(StrEnum):
    DAMAGE = "damage"
    MISSING = "missing"
    OTHER = "other"


@record
class Snag(Root):
    """An entry of the punch list. Its name says what is wrong."""

    kind: SnagKind = SnagKind.OTHER
    line_id: Annotated[str | None, Ref("Line")] = None
    space_id: Annotated[str | None, Ref("Space")] = None
    item_id: Annotated[str | None, Ref("Item")] = None
    responsible: str = ""
    resolved: bool = False


@record
class ChecklistStep:
    """An activity that a checklist adds before or after a move."""

    name: str
    duration: int  # Working minutes.
    after_move: bool = False
    gap: int = 0  # Working minutes between it and its neighbour on the side of the move.


@record
class Checklist(Root):
    """A template of the activities that go with a move."""

    steps: tuple[ChecklistStep, ...] = ()


class RateBasis(StrEnum):
    PERSON = "person"
    CRATE = "crate"
    ITEM = "item"
    WAVE = "wave"


@record
class Rate(Root):
    """The price of moving one person, crate or item, or of one wave."""

    basis: RateBasis = RateBasis.PERSON
    amount: Decimal = Decimal(0)
