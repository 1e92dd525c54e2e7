"""People and organisations."""

from datetime import date
from typing import Annotated

from fmdesk.model.base import Ref, Root, record
from fmdesk.model.properties import PropertySets


@record
class Organisation(Root):
    """A department, or with `external` a manufacturer or contractor (IfcOrganization)."""

    parent_id: Annotated[str | None, Ref("Organisation")] = None
    external: bool = False


@record
class Person(Root):
    """Someone who needs a seat (IfcPerson, as an IfcOccupant)."""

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
