"""What each issued move pack said, so that later changes can be printed by themselves."""

from datetime import datetime
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, record


@record
class IssuedMove:
    """One move as a pack printed it. Its ids are not references, because it must outlast the move."""

    line: str
    element: str
    subject: str
    number: int
    name: str
    department: str
    wave: str
    when: str
    origin: str
    destination: str
    items: str
    crates: int
    note: str
    sharing: str | None = None  # This and the days are None in the revisions of earlier releases.
    days: str | None = None


@record
class PackRevision(Record):
    """One numbered issue of a schedule's move pack."""

    schedule_id: Annotated[str, Ref("Schedule", on_delete=OnDelete.CASCADE)]
    number: int
    at: datetime
    by: str
    moves: tuple[IssuedMove, ...] = ()
