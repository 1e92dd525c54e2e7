"""Rules for moves and placements."""

from fmdesk.model.furniture.items import Item, ItemKind
from fmdesk.model.moves.lines import PENDING, Destination, Line, Placement
from fmdesk.model.naming import label, words
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, not_negative
from fmdesk.model.seating.actors import Person


def why_immovable(item: Item) -> str | None:
    """Return the reason why an item cannot be moved by itself, or None if it can."""
    if item.built_in:
        return "it is built in"
    if item.kind is ItemKind.SYSTEM_ELEMENT:
        return "a system furniture element moves only as part of the furniture that it is assembled into"
    return None


def line(project: Project, record: Line) -> RuleFaults:
    yield from not_negative(crate_count=record.crates)
    if (record.destination is Destination.SPACE) != (record.to_id is not None):
        yield "line-destination", "a move has a space as its destination, or else none"
    subject = project.lookup(record.subject_id)
    if isinstance(subject, Item):
        if record.status in PENDING and (reason := why_immovable(subject)):
            yield "immovable", reason
    elif record.destination is Destination.DISPOSAL:
        yield "line-disposal", f"only items go to {words(record.destination).lower()}"


def placement(project: Project, record: Placement) -> RuleFaults:
    if record.start and record.end and record.end < record.start:
        yield "placement-dates", "a stay cannot end before it starts"
    if record.end is None and isinstance(project.lookup(record.subject_id), Person | Item):
        stays = project.where(Placement, "subject_id", record.subject_id)
        if sum(stay.end is None for stay in stays) > 1:
            yield "placed-twice", f"{label(project, record.subject_id)} cannot be in two places"
