"""The workbooks in which departments choose their own seats, and what they answered."""

from datetime import date, datetime
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, record


@record
class SeatWorkbook(Record):
    """One workbook that was written for a department."""

    department_id: Annotated[str, Ref("Organisation", on_delete=OnDelete.CASCADE)]
    number: int = 1  # Orders a department's workbooks. The last is the one that is awaited.
    sent_at: datetime | None = None
    desk_ids: Annotated[tuple[str, ...], Ref("Space")] = ()  # Those that it offers.
    answered_at: datetime | None = None
    signed_by: str = ""
    signed_on: date | None = None
    remarks: str = ""


@record
class SeatChoice(Record):
    """A choice that was imported. With it, a later version of the workbook is told apart from work done in fmdesk."""

    workbook_id: Annotated[str, Ref("SeatWorkbook", on_delete=OnDelete.CASCADE)]
    person_id: Annotated[str, Ref("Person", on_delete=OnDelete.CASCADE)]
    space_id: Annotated[str, Ref("Space", on_delete=OnDelete.CASCADE)]
