"""The IFC model being written. It makes entities in any schema, and remembers which record each stands for."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache
from typing import Any

import ifcopenshell

from fmdesk import __version__
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.times import iso_duration
from fmdesk.model.base import GLOBAL_ID, Record, Root, derived_id, new_id
from fmdesk.model.project import Project

LONGEST_LABEL = 255
_NEXT_NUMBER = -1  # Has IfcOpenShell number a new entity.
_EARLIEST_STAMP = datetime(1970, 1, 3)  # Windows has no timestamps before this.
_RELATION_ATTRIBUTES = {
    "IfcRelAggregates": ("RelatingObject", "RelatedObjects"),
    "IfcRelNests": ("RelatingObject", "RelatedObjects"),
    "IfcRelContainedInSpatialStructure": ("RelatingStructure", "RelatedElements"),
    "IfcRelReferencedInSpatialStructure": ("RelatingStructure", "RelatedElements"),
    "IfcRelDefinesByType": ("RelatingType", "RelatedObjects"),
    "IfcRelDeclares": ("RelatingContext", "RelatedDefinitions"),
    "IfcRelAssignsToActor": ("RelatingActor", "RelatedObjects"),
    "IfcRelOccupiesSpaces": ("RelatingActor", "RelatedObjects"),
    "IfcRelAssignsToControl": ("RelatingControl", "RelatedObjects"),
    "IfcRelAssignsToGroup": ("RelatingGroup", "RelatedObjects"),
    "IfcRelAssignsToProcess": ("RelatingProcess", "RelatedObjects"),
    "IfcRelAssignsToProduct": ("RelatingProduct", "RelatedObjects"),
    "IfcRelAssociatesClassification": ("RelatingClassification", "RelatedObjects"),
    "IfcRelAssociatesMaterial": ("RelatingMaterial", "RelatedObjects"),
}


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() or char == "\n" else " " for char in text)


@cache
def declaration(schema: str, name: str) -> Any:
    return ifcopenshell.ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(name)


@cache
def _attributes(schema: str, kind: str) -> dict[str, tuple[int, bool, tuple[str, ...]]]:
    """Return each attribute's position, whether it is optional, and its values if it is an enumeration."""
    found = {}
    for position, attribute in enumerate(declaration(schema, kind).all_attributes()):
        named = attribute.type_of_attribute().as_named_type()
        enumeration = named.declared_type().as_enumeration_type() if named else None
        values = tuple(enumeration.enumeration_items()) if enumeration else ()
        found[attribute.name()] = position, attribute.optional(), values
    return found


@cache
def _required_choices(schema: str, kind: str) -> dict[str, None]:
    """Return the enumerations that must have a value, each with none yet."""
    attributes = _attributes(schema, kind).items()
    return {name: None for name, (_, optional, choices) in attributes if choices and not optional}


class Output:
    """An IFC file under construction, shared by all the writers."""

    def __init__(self, file: Entity, project: Project, now: datetime) -> None:
        self.file, self.project, self.now = file, project, now
        self.schema: str = file.schema_identifier
        self.is_2x3 = self.schema == "IFC2X3"
        self.top: Entity = None  # The IfcProject.
        self.metres = 1.0  # In the file's unit of length.
        self.entities: dict[str, Entity] = {}  # By record id.
        self.ids: dict[str, str] = {}  # The record id for each id that a reader will find.
        self.original: set[str] = set()  # Records whose entity is the architect's, and must stay as it is.
        self._native_ids: dict[str, str] = {}
        self._relations: dict[tuple[str, int, str, str], dict[int, Entity]] = defaultdict(dict)
        self._defined: dict[int, tuple[Entity, list[Entity]]] = {}  # Each property set, with its objects.
        self._parents: dict[int, int] = {}
        self._histories: dict[tuple[str, datetime | None], Entity] = {}
        self._application = self.make(
            "IfcApplication",
            ApplicationDeveloper=self.make("IfcOrganization", Name="fmdesk"),
            Version=__version__,
            ApplicationFullName="fmdesk",
            ApplicationIdentifier="fmdesk",
        )
        self.owner = self.make("IfcOrganization", Name=project.info.organisation or "Unknown")

    def make(self, kind: str, **values: Any) -> Entity:
        """Make an entity.

        Attributes that this schema lacks are skipped, and enumeration values that it lacks become NOTDEFINED.
        """
        attributes, entity = _attributes(self.schema, kind), self.file.create(kind, _NEXT_NUMBER)
        for name, value in (_required_choices(self.schema, kind) | values).items():
            if name not in attributes:
                continue
            position, optional, choices = attributes[name]
            if choices:
                value = value if value in choices or (optional and value is None) else "NOTDEFINED"
            elif isinstance(value, str):
                value = printable(value if name == "Description" else value[:LONGEST_LABEL])
            if value is not None and not (optional and isinstance(value, (str, list)) and not value):
                entity.set_attribute_value_py(position, value)
        return entity

    def new(self, kind: str, *row: Any) -> Entity:
        """Make an entity from its attributes in order. It takes a third of the time of `create_entity`."""
        entity = self.file.create(kind, _NEXT_NUMBER)
        for position, value in enumerate(row):
            if value is not None:
                entity.set_attribute_value_py(position, value)
        return entity

    def allows(self, kind: str, attribute: str, value: str) -> bool:
        """Whether this schema's enumeration for the attribute has the value."""
        found = _attributes(self.schema, kind).get(attribute)
        return found is not None and value in found[2]

    def value(self, measure: str, value: object) -> Entity:
        return self.new(measure, value)

    def _history(self, by: str, at: datetime | None) -> Entity:
        if (by, at) not in self._histories:
            person = self.make("IfcPerson", FamilyName=by or "Unknown")
            user = self.make("IfcPersonAndOrganization", ThePerson=person, TheOrganization=self.owner)
            stamp = int(max(at or self.now, _EARLIEST_STAMP).timestamp())
            self._histories[by, at] = self.make(
                "IfcOwnerHistory",
                OwningUser=user,
                OwningApplication=self._application,
                ChangeAction="ADDED",
                LastModifiedDate=stamp,
                LastModifyingUser=user,
                LastModifyingApplication=self._application,
                CreationDate=stamp,
            )
        return self._histories[by, at]

    def root(self, kind: str, **values: Any) -> Entity:
        """Make an object or relationship with a new GlobalId and an owner history."""
        if "GlobalId" not in values:
            values["GlobalId"] = new_id()
        if "OwnerHistory" not in values:
            values["OwnerHistory"] = self._history("", None)
        return self.make(kind, **values)

    def entity_for(self, record: Record, kind: str, **values: Any) -> Entity:
        """Make the entity that stands for a record."""
        is_valid = GLOBAL_ID.fullmatch(record.id) and record.id[0] in "0123"
        own: dict[str, Any] = {"GlobalId": record.id if is_valid else derived_id("ifc", record.id)}
        if isinstance(record, Root):
            history = self._history(record.changed_by, record.changed_at)
            own |= {"Name": record.name, "Description": record.description, "OwnerHistory": history}
        values = own | values
        entity = self.entities[record.id] = self.root(kind, **values)
        self.read_as(values["GlobalId"], record.id)
        return entity

    def read_as(self, native_id: str, record_id: str) -> None:
        """Note that what a reader finds under `native_id` is this record."""
        self.ids.setdefault(native_id, record_id)
        self._native_ids.setdefault(record_id, native_id)

    def native_id(self, record_id: str) -> str:
        """Return the id under which a reader will find the record."""
        return self._native_ids.get(record_id, record_id)

    def of(self, record_id: str | None) -> Entity:
        """Return the record's entity, or None if it has not been written."""
        return self.entities.get(record_id or "")

    def all_of(self, record_ids: Iterable[str]) -> list[Entity]:
        return [self.entities[each] for each in record_ids if each in self.entities]

    def relate(self, kind: str, one: Entity, many: Iterable[Entity], name: str = "", description: str = "") -> None:
        """Add members to a relationship. `write_relations` writes it later, since an object may have only one of it."""
        for each in many if one else ():
            self._relations[kind, one.id(), name, description][each.id()] = each

    def nest(self, kind: str, whole: Entity, part: Entity, description: str = "") -> bool:
        """Make `part` a part of `whole`.

        Returns False if there is no whole, it has one already, or a loop would result.
        """
        above = whole.id() if whole else None
        while above is not None and above != part.id():
            above = self._parents.get(above)
        if not whole or above is not None or part.id() in self._parents:
            return False
        self._parents[part.id()] = whole.id()
        self.relate(kind, whole, [part], description=description)
        return True

    def declare(self, entity: Entity) -> None:
        """Declare an entity in the project or library. IFC2X3 has no such relationship."""
        if not self.is_2x3:
            self.relate("IfcRelDeclares", self.top, [entity])

    def write_relations(self) -> None:
        for (kind, number, name, description), members in self._relations.items():
            one, many = _RELATION_ATTRIBUTES[kind]
            ends = {one: self.file.by_id(number), many: list(members.values())}
            self.root(kind, Name=name, Description=description, **ends)
        self._relations.clear()
        for definition, objects in self._defined.values():
            self.root("IfcRelDefinesByProperties", RelatedObjects=objects, RelatingPropertyDefinition=definition)
        self._defined.clear()

    def attach(self, entities: list[Entity], definition: Entity) -> None:
        """Attach a property set to types, or to objects once `write_relations` is called."""
        if entities[0].is_a("IfcTypeObject"):
            for entity in entities:
                entity.HasPropertySets = (*(entity.HasPropertySets or ()), definition)
        else:
            self._defined.setdefault(definition.id(), (definition, []))[1].extend(entities)

    def when(self, when: date | None) -> Any:
        """Return a date or time in this schema's form."""
        if when is None:
            return None
        if not self.is_2x3:
            return when.isoformat(timespec="seconds") if isinstance(when, datetime) else when.isoformat()
        day = self.file.create_entity("IfcCalendarDate", when.day, when.month, when.year)
        if not isinstance(when, datetime):
            return day
        clock = self.file.create_entity("IfcLocalTime", when.hour, when.minute, 0.0)
        return self.file.create_entity("IfcDateAndTime", day, clock)

    def duration(self, minutes: int) -> str | float:
        return minutes * 60.0 if self.is_2x3 else iso_duration(minutes)
