"""The one record that describes the project itself."""

from typing import Annotated

from fmdesk.model.base import Ref, Root, record

_USUAL_INSTRUCTIONS = (
    "Pack your things into the crates before you leave on the last working day before your move.\n"
    "Put a label on the end of each crate, and on each item that goes with you.\n"
    "Take valuables home. Shut your computer down, and leave it on the desk.\n"
    "Unpack on your first day, and report anything damaged or missing."
)


@record
class ProjectInfo(Root):
    """The project's name and settings (IfcProject)."""

    organisation: str = ""
    logo: bytes = b""  # PNG.
    contacts: str = ""  # The contacts and the instructions are printed in the move pack.
    instructions: str = _USUAL_INSTRUCTIONS
    currency: str = "EUR"  # For costs that are given without one.
    page_address: str = ""  # Where the find-a-colleague page is published. Placards link to it.
    calendar_id: Annotated[str | None, Ref("Calendar")] = None
