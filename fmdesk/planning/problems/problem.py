"""A problem, and the fix that it may offer."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, StrEnum, auto


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Remedy(Enum):
    """The edit that a fix makes to its records."""

    START_AFTER = auto()  # The first record, an element, waits for the second.
    WAIT_FOR_SEAT = auto()  # The same, unless links forbid it: then the third, a line, joins the second.
    SEAT_MEANWHILE = auto()  # As above, but the line is a joiner's first day, which gets another desk until then.
    ANOTHER_DESK = auto()  # For one of these people. The first record is the task that crowds their desk, or the desk.
    DROP_CONSTRAINT = auto()
    DELETE = auto()
    ACCEPT_ORIGIN = auto()
    COMPLETE = auto()
    COLLECT = auto()  # The items of these people.
    RESEAT = (
        auto()
    )  # The first record is a schedule, and the others are people who must leave its places to be emptied.


@dataclass(frozen=True, slots=True)
class Fix:
    """A remedy that the user can apply, with its wording and the records that it acts on."""

    text: str
    remedy: Remedy
    record_ids: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """One entry in the list of problems."""

    code: str
    severity: Severity
    message: str
    record_ids: tuple[str, ...]  # What to select to show it.
    space_id: str | None = None
    element_id: str | None = None
    when: datetime | None = None
    fix: Fix | None = None
