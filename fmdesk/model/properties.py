"""Property sets: named, typed values on types and on occurrences."""

from fmdesk.model.base import record

Value = str | bool | int | float | tuple[str, ...] | None

# Users' own fields on people and spaces. IFC reserves the Pset_ prefix.
CUSTOM_SET = "Fmdesk_Custom"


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
