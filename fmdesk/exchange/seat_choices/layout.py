"""What a department's workbook calls things. The reader finds them by these words, wherever they have been moved."""

from collections import Counter
from collections.abc import Iterable

from fmdesk.model.naming import floor_label, label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project

NAME, CHOICE = "Name", "Chosen desk"
SIGNED_BY, SIGNED_ON, REMARKS = "Signed off by", "Date", "Remarks"
DESK = "Desk"

# Hidden columns. The heading of the first goes on with the ids of the workbook, its department and its scenario.
PERSON_ID = "fmdesk seat choice 1:"
SENT_NAME, SENT_SEAT_ID, SENT_CHOICE, DESK_ID = "fmdesk name", "fmdesk seat", "fmdesk choice", "fmdesk desk"
ID_SEPARATOR = "|"


def address(project: Project, space: Space | None) -> str:
    """Return a desk's number with its floor, so that no spreadsheet takes 1.10 for a number or 3-4 for a date."""
    return (
        " ".join(", ".join(filter(None, (label(project, space.id), floor_label(project, space.floor_id)))).split())
        if space
        else ""
    )


def desk_names(project: Project, desks: Iterable[Space]) -> dict[str, str]:
    """Return a distinct entry of the drop-down for each desk, by id."""
    names, seen = {}, Counter[str]()
    for desk in desks:
        name = address(project, desk)
        seen[name.casefold()] += 1
        names[desk.id] = name if seen[name.casefold()] == 1 else f"{name} ({seen[name.casefold()]})"
    return names
