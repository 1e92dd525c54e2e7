"""How many people came to the office."""

from datetime import date
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, record


@record
class Attendance(Record):
    """The number of a department's people who were in a building on one day. It never says who, when or where."""

    day: date
    present: int
    building_id: Annotated[str | None, Ref("Building", on_delete=OnDelete.CASCADE)] = None
    other_building: str = ""  # The name of a building that the project does not have.
    department_id: Annotated[str | None, Ref("Organisation")] = None  # None for those who matched nobody.
