"""The one record that describes the project itself."""

from typing import Annotated

from fmdesk.model.base import Ref, Root, record


@record
class ProjectInfo(Root):
    organisation: str = ""
    currency: str = "EUR"  # For costs that are given without one.
    calendar_id: Annotated[str | None, Ref("Calendar")] = None
