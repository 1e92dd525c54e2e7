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
    """A named value, with its IFC measure type and unit (IfcProperty)."""

    name: str
    value: Value = None
    measure: str = "IfcLabel"
    unit: str = ""


@record
class PropertySet:
    """A named group of properties (IfcPropertySet)."""

    name: str
    properties: tuple[Property, ...] = ()


PropertySets = tuple[PropertySet, ...]


def date_in(item: Property) -> date | None:
    """Return the date or time that a property holds, or None if it is of another kind or its text is no date."""
    if item.measure in DATE_MEASURES and isinstance(item.value, str):
        with suppress(ValueError):
            moment = datetime.fromisoformat(item.value).replace(tzinfo=None)
            return moment.date() if item.measure == "IfcDate" else moment
    return None


def date_value(when: date, measure: str) -> str:
    """Spell a date as IFC does for that measure type."""
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return moment.isoformat(timespec="seconds") if measure == "IfcDateTime" else moment.date().isoformat()


def effective_properties(inherited: PropertySets, own: PropertySets) -> dict[tuple[str, str], tuple[Property, bool]]:
    """Map each (set name, property name) to its property and whether it is inherited. Own values win."""
    return {
        (group.name, item.name): (item, is_inherited)
        for groups, is_inherited in ((inherited, True), (own, False))
        for group in groups
        for item in group.properties
    }


def with_property(sets: PropertySets, set_name: str, new: Property) -> PropertySets:
    """Return the sets with the property added, or in place of one of the same name."""
    members = {group.name: {item.name: item for item in group.properties} for group in sets}
    members.setdefault(set_name, {})[new.name] = new
    return tuple(PropertySet(name=name, properties=tuple(items.values())) for name, items in members.items())


def without_property(sets: PropertySets, set_name: str, name: str) -> PropertySets:
    """Return the sets without the property. A set that is left empty is dropped."""
    kept = {
        group.name: tuple(each for each in group.properties if (group.name, each.name) != (set_name, name))
        for group in sets
    }
    return tuple(PropertySet(name=title, properties=members) for title, members in kept.items() if members)
