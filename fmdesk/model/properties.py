"""Property sets: named, typed values on types and on occurrences."""

from contextlib import suppress
from datetime import date, datetime, time

from fmdesk.model.base import record

Value = str | bool | int | float | tuple[str, ...] | None

# Users' own fields on people and spaces. IFC reserves the Pset_ prefix.
CUSTOM_SET = "Fmdesk_Custom"
DATE_MEASURES = ("IfcDate", "IfcDateTime")  # Their values are ISO 8601 text, as all dates are in the project file.
DOCUMENT_MEASURE = "IfcDocumentReference"  # Its value is the document's name or address.


@record
class Property:
    name: str
    value: Value = None
    measure: str = "IfcLabel"
    unit: str = ""


@record
class PropertySet:
    name: str
    properties: tuple[Property, ...] = ()


PropertySets = tuple[PropertySet, ...]


def date_in(item: Property) -> date | None:
    """The date or time that a property holds. None if it is not of that kind, or its text is no date."""
    if item.measure in DATE_MEASURES and isinstance(item.value, str):
        with suppress(ValueError):
            moment = datetime.fromisoformat(item.value).replace(tzinfo=None)
            return moment.date() if item.measure == "IfcDate" else moment
    return None


def date_value(when: date, measure: str) -> str:
    """As IFC spells a value of that measure."""
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return moment.isoformat(timespec="seconds") if measure == "IfcDateTime" else moment.date().isoformat()


def effective_properties(inherited: PropertySets, own: PropertySets) -> dict[tuple[str, str], tuple[Property, bool]]:
    """Each (set name, property name) with its property and whether it is inherited. The occurrence's value wins."""
    return {
        (group.name, item.name): (item, is_inherited)
        for groups, is_inherited in ((inherited, True), (own, False))
        for group in groups
        for item in group.properties
    }


def with_property(sets: PropertySets, set_name: str, new: Property) -> PropertySets:
    members = {group.name: {item.name: item for item in group.properties} for group in sets}
    members.setdefault(set_name, {})[new.name] = new
    return tuple(PropertySet(name=name, properties=tuple(items.values())) for name, items in members.items())


def without_property(sets: PropertySets, set_name: str, name: str) -> PropertySets:
    """A set that is left empty goes too."""
    kept = {
        group.name: tuple(each for each in group.properties if (group.name, each.name) != (set_name, name))
        for group in sets
    }
    return tuple(PropertySet(name=title, properties=members) for title, members in kept.items() if members)
