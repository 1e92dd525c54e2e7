"""Rules for all objects, and the checks that other rules share."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from fmdesk.model.base import GLOBAL_ID, Root
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.project import Project
from fmdesk.model.properties import DATE_MEASURES, date_in
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Organisation, Person

# What a rule yields for each fault: the rule's code, and a clause to follow the record's name.
RuleFaults = Iterator[tuple[str, str]]


def identity(project: Project, record: Root) -> RuleFaults:
    if not GLOBAL_ID.fullmatch(record.id):
        yield "global-id", "its id from the imported file is not 22 characters of the IFC alphabet"


def named(project: Project, record: Root) -> RuleFaults:
    if not record.name.strip():
        yield "name-missing", "it needs a name"


def property_sets(project: Project, record: Item | FurnitureType | Space | SpaceType | Person) -> RuleFaults:
    for group in record.properties:
        if not group.name.strip() or not group.properties:
            yield "property-set", "a property set needs a name and at least one property"
        for item in group.properties:
            if item.measure in DATE_MEASURES and item.value not in (None, "") and date_in(item) is None:
                yield "property-date", f"its {item.name} must be a date, and is “{item.value}”"
        for name, count in Counter(item.name for item in group.properties).items():
            if count > 1:
                yield "property-twice", f"the property {name} stands twice in {group.name}"


def no_nesting_loop(project: Project, record: Organisation | Space | Schedule | Element) -> RuleFaults:
    if record.parent_id is not None:
        chain = [record, *project.ancestors(record)]
        if chain[-1].parent_id == record.id:
            names = " → ".join(label(project, member.id) for member in [*chain, record])
            yield "nesting-loop", f"it would lie inside itself ({names})"


def user_label(is_user_defined: bool, text: str) -> RuleFaults:
    """Check that a label is given exactly when the kind is user-defined."""
    if is_user_defined and not text.strip():
        yield "user-type", "a user-defined kind needs a label that says what it is"
    if text and not is_user_defined:
        yield "user-type", "only a user-defined kind has a label of its own"


def not_negative(**values: float | None) -> RuleFaults:
    """Check each value. Its keyword gives the rule's code and the words of the message."""
    for name, value in values.items():
        if value is not None and value < 0:
            yield f"negative-{name.replace('_', '-')}", f"its {name.replace('_', ' ')} cannot be negative"


def in_date_range(*dates: date | None) -> RuleFaults:
    for when in dates:
        day = when.date() if isinstance(when, datetime) else when
        if day is not None and not EARLIEST_DATE <= day <= LATEST_DATE:
            yield "date-range", f"dates must lie between {EARLIEST_DATE.year} and {LATEST_DATE.year}"
