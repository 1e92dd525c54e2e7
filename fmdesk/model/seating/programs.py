"""What people and departments need of the building, and what they are charged for it."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record


@record
class Forecast:
    """The headcount that a space program expects from a given day on."""

    on: date
    headcount: int


@record
class SpaceProgram(Root):
    """What a person or department needs in desks, area and location (IfcSpaceProgram)."""

    actor_id: Annotated[str, Ref("Person", "Organisation", on_delete=OnDelete.CASCADE)]
    headcount: int | None = None
    forecasts: tuple[Forecast, ...] = ()
    people_per_desk: float = 1.0
    standard_id: Annotated[str | None, Ref("SpaceType")] = None
    least_area: float | None = None
    greatest_area: float | None = None
    location_id: Annotated[str | None, Ref("Building", "Floor", "Space")] = None


@record
class Interaction(Root):
    """How much two people or departments work together, and so should sit close (IfcRelWorkInteraction)."""

    from_id: Annotated[str, Ref("Person", "Organisation", on_delete=OnDelete.CASCADE)]
    to_id: Annotated[str, Ref("Person", "Organisation", on_delete=OnDelete.CASCADE)]
    from_program_id: Annotated[str | None, Ref("SpaceProgram")] = None
    to_program_id: Annotated[str | None, Ref("SpaceProgram")] = None
    daily_frequency: float | None = None
    importance: int | None = None
    minutes: int | None = None
    location_id: Annotated[str | None, Ref("Space")] = None


@record
class StackShift(Record):
    """A step of the stack plan: some of a department go to another floor. With no `from_id`, they had no seat."""

    position: int
    department_id: Annotated[str | None, Ref("Organisation", on_delete=OnDelete.CASCADE)]
    from_id: Annotated[str | None, Ref("Floor", on_delete=OnDelete.CASCADE)]
    to_id: Annotated[str, Ref("Floor", on_delete=OnDelete.CASCADE)]
    people: int
    scenario_id: Annotated[str | None, Ref("Schedule")] = None  # Adopting it carries the step out.


class Proration(StrEnum):
    """Whether common area is shared out among the departments of its floor or of its building."""

    FLOOR = "floor"
    BUILDING = "building"


@record
class ChargeRule(Record):
    """How departments are charged for space. A project has at most one."""

    yearly_rate: Decimal = Decimal(0)  # For a square metre.
    proration: Proration = Proration.FLOOR
