"""The declared fields of each type of record."""

from fmdesk.fields.furniture import FURNITURE_TYPE, ITEM
from fmdesk.fields.moves import MOVE
from fmdesk.fields.plans import SPACE_FIELDS
from fmdesk.fields.seating import INTERACTION, PERSON
from fmdesk.fields.spec import FieldSpec, RecordFields
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction

DECLARED: dict[type[Record], RecordFields] = {
    Space: SPACE_FIELDS,
    Person: PERSON,
    Item: ITEM,
    FurnitureType: FURNITURE_TYPE,
    Line: MOVE,
    Interaction: INTERACTION,
}


_BEHIND_PROPERTIES = {
    kind: {
        (name, spec.ifc.name): spec for spec in fields if spec.ifc for name in (spec.ifc.set_name, *spec.ifc.other_sets)
    }
    for kind, fields in DECLARED.items()
}


def fields_behind_properties(kind: type[Record]) -> dict[tuple[str, str], FieldSpec]:
    """By set and name, the standard properties that are only another name for one of the record's fields."""
    return _BEHIND_PROPERTIES.get(kind, {})
