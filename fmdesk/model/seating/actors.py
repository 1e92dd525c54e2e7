"""People and organisations."""

from datetime import date
from typing import Annotated

from fmdesk.model.base import Ref, Root, record
from fmdesk.model.properties import PropertySets
from fmdesk.model.seating.weekdays import Days


@record
class Organisation(Root):
    """A department, or with `external` a manufacturer or contractor (IfcOrganization)."""

    parent_id: Annotated[str | None, Ref("Organisation")] = None
    external: bool = False
    # The working pattern of those of its people who have none of their own.
    office_days: Days | None = None
    days_per_week: int | None = None


@record
class Person(Root):
    """Someone who needs a seat (IfcPerson, as an IfcActor or IfcOccupant)."""

    employee_id: str = ""
    email: str = ""
    phone: str = ""
    title: str = ""
    needs: str = ""  # Accessibility needs, as free text.
    pinned: bool = False  # Automatic seating leaves them where they are.
    department_id: Annotated[str | None, Ref("Organisation")] = None
    properties: PropertySets = ()
    start_date: date | None = None  # A joiner's first day.
    end_date: date | None = None  # A leaver's last day.
    # As stated for this person. `planning.hybrid.patterns` says which days count.
    office_days: Days | None = None  # Empty for someone who is remote.
    days_per_week: int | None = None
    rota_days: Days = ()  # The days that the rota chose, where the pattern leaves some open.
