"""How the entities of an IFC model hang together, read from the relationships once."""

import math

import ifcopenshell.util.placement

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.plans.footprints import Shape
from fmdesk.exchange.ifc.property_reader import text
from fmdesk.model.base import derived_id

_CUT_HEIGHT = 1.2  # A plan is the building cut this far above the floor, in metres.


def members_of(group: Entity, depth: int = 0) -> list[Entity]:
    """Return a group's members, with each asset replaced by what it holds."""
    relations = group.IsGroupedBy
    relations = relations if isinstance(relations, tuple | list) else filter(None, [relations])
    found = [each for relation in relations for each in relation.RelatedObjects or () if each]
    return [part for each in found for part in (members_of(each, 1) if each.is_a("IfcAsset") and not depth else [each])]


def operated_on(task: Entity) -> list[Entity]:
    """Return the objects that are assigned to a task."""
    return [each for relation in task.OperatesOn for each in relation.RelatedObjects or () if each]


class Structure:
    """An index of each entity's container, type, classification and materials. It also gives entities their ids."""

    def __init__(self, model: Entity, metres: float) -> None:
        self._model = model
        self._holders: dict[int, Entity] = {}
        self._types: dict[int, Entity] = {}
        self._classifications: dict[int, Entity] = {}
        self._materials: dict[int, Entity] = {}
        for name, index, one, many in (
            ("IfcRelNests", self._holders, "RelatingObject", "RelatedObjects"),
            ("IfcRelAggregates", self._holders, "RelatingObject", "RelatedObjects"),
            ("IfcRelDefinesByType", self._types, "RelatingType", "RelatedObjects"),
            ("IfcRelAssociatesClassification", self._classifications, "RelatingClassification", "RelatedObjects"),
            ("IfcRelAssociatesMaterial", self._materials, "RelatingMaterial", "RelatedObjects"),
        ):
            for relation in model.by_type(name):
                related = (each.id() for each in getattr(relation, many) or () if each is not None)
                index.update(dict.fromkeys(related, getattr(relation, one)))
        for relation in model.by_type("IfcRelContainedInSpatialStructure"):
            container = relation.RelatingStructure
            # Some writers list a thing in both its storey and its room. The room says more.
            is_room = container is not None and container.is_a("IfcSpace")
            for number in (each.id() for each in relation.RelatedElements or () if each is not None):
                if is_room or number not in self._holders:
                    self._holders[number] = container
        self._ids: dict[int, str] = {}
        self._nearest: dict[tuple[int, str], Entity] = {}  # By a holder's number and a class.
        self.entities: dict[str, Entity] = {}  # By the id that each was given.
        self.repeated_ids = 0
        self.storeys = [(storey, _height(storey) * metres) for storey in model.by_type("IfcBuildingStorey")]

    def id_of(self, entity: Entity) -> str:
        """Return the entity's GlobalId, or a stable substitute if that is missing or already taken."""
        if (number := entity.id()) not in self._ids:
            found, attempt = text(entity.GlobalId), 0
            if not found or found in self.entities:
                self.repeated_ids += 1
            while not found or found in self.entities:
                found = derived_id(entity.GlobalId, entity.is_a(), entity.Name, attempt := attempt + 1)
            self._ids[number] = found
            self.entities[found] = entity
        return self._ids[number]

    def all(self, kind: str) -> list[Entity]:
        """Return all entities of a class, or none if the file's schema lacks the class."""
        try:
            return list(self._model.by_type(kind))
        except RuntimeError:
            return []

    def holder(self, entity: Entity) -> Entity:
        """Return the entity that directly contains, aggregates or nests this one, or None."""
        return self._holders.get(entity.id())

    def above(self, entity: Entity, kind: str) -> Entity:
        """Return the nearest entity of a class that holds this one, or None."""
        holder = self.holder(entity)
        if holder is None:
            return None
        if (key := (holder.id(), kind)) not in self._nearest:
            self._nearest[key] = self._at_or_above(holder, kind)
        return self._nearest[key]

    def _at_or_above(self, entity: Entity, kind: str) -> Entity:
        for _ in range(64):
            if entity is None or entity.is_a(kind):
                return entity
            entity = self.holder(entity)
        return None

    def id_above(self, entity: Entity, kind: str) -> str | None:
        found = self.above(entity, kind)
        return None if found is None else self.id_of(found)

    def type_of(self, entity: Entity) -> Entity:
        return self._types.get(entity.id())

    def classification(self, entity: Entity) -> str:
        reference = self._classifications.get(entity.id())
        if reference is None or not reference.is_a("IfcClassificationReference"):
            return ""
        return " ".join(filter(None, (text(reference[1]), text(reference.Name))))

    def materials(self, entity: Entity) -> tuple[str, ...]:
        found = self._materials.get(entity.id())
        parts = getattr(found, "Materials", None) or getattr(found, "MaterialConstituents", None) or [found]
        return tuple(filter(None, (text(getattr(getattr(part, "Material", part), "Name", None)) for part in parts)))

    def floor_id(self, entity: Entity, shape: Shape | None) -> str | None:
        """Return the id of the storey that holds the entity, or else of the one that it stands on."""
        found = self.id_above(entity, "IfcBuildingStorey")
        if found is None and shape and (below := [each for each in self.storeys if each[1] <= shape.heights[0] + 0.5]):
            return self.id_of(max(below, key=lambda each: each[1])[0])
        return found

    def height_of(self, floor_id: str | None) -> float:
        return next((height for storey, height in self.storeys if self.id_of(storey) == floor_id), -math.inf)

    def floors_cut(self, entity: Entity, shape: Shape) -> set[str | None]:
        """Return the ids of the storeys that a tall shape passes through from below."""
        low, high = shape.heights
        building = self.id_above(entity, "IfcBuilding")
        return {
            self.id_of(storey)
            for storey, height in self.storeys
            if low < height - 0.5 and height + _CUT_HEIGHT < high and self.id_above(storey, "IfcBuilding") == building
        }


def _height(storey: Entity) -> float:
    if storey.ObjectPlacement and storey.ObjectPlacement.is_a("IfcLocalPlacement"):
        return float(ifcopenshell.util.placement.get_local_placement(storey.ObjectPlacement)[2][3])
    return float(storey.Elevation or 0)
