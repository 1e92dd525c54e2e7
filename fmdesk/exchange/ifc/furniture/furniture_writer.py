"""Writing furniture and equipment to IFC, with their types, models and components."""

from functools import cache
from typing import NamedTuple

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.plans.building_writer import set_type, unwritten
from fmdesk.exchange.ifc.plans.shape_writer import ShapeWriter
from fmdesk.exchange.ifc.property_writer import PropertyWriter
from fmdesk.model.base import derived_id
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind
from fmdesk.model.naming import alphanumeric_key, label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.properties import Property
from fmdesk.planning.furniture.layout import local_shape
from fmdesk.planning.moves.recorded import recorded_placement


class _Classes(NamedTuple):
    """The IFC classes for one kind of item."""

    occurrence_2x3: str
    occurrence: str
    type: str


ENTITIES = {
    ItemKind.FURNITURE: _Classes("IfcFurnishingElement", "IfcFurniture", "IfcFurnitureType"),
    ItemKind.SYSTEM_ELEMENT: _Classes(
        "IfcFurnishingElement", "IfcSystemFurnitureElement", "IfcSystemFurnitureElementType"
    ),
    ItemKind.APPLIANCE: _Classes("IfcEquipmentElement", "IfcElectricAppliance", "IfcElectricApplianceType"),
    ItemKind.EQUIPMENT: _Classes("IfcEquipmentElement", "IfcBuildingElementProxy", "IfcBuildingElementProxyType"),
}
_EQUIPMENT = (ItemKind.EQUIPMENT, ItemKind.APPLIANCE)
_USUAL_HEIGHT = 0.75
_HEIGHTS = {Category.CHAIR: 0.45, Category.SOFA: 0.45, Category.BED: 0.5, Category.SHELF: 1.8, Category.PANEL: 1.5}


def _predefined(category: Category, own_label: str) -> str:
    return "NOTDEFINED" if category is Category.USER_DEFINED and not own_label else alphanumeric_key(category).upper()


class FurnitureWriter:
    """Writes furniture types and items."""

    def __init__(self, out: Output, shapes: ShapeWriter, properties: PropertyWriter) -> None:
        self._out, self._shapes, self._properties = out, shapes, properties
        self._model = cache(self._model_properties)
        self._material = cache(lambda name: out.make("IfcMaterial", Name=name))
        # IFC2X3 nests only objects of one entity type.
        self._nesting = "IfcRelAggregates" if out.is_2x3 else "IfcRelNests"

    def write_types(self) -> None:
        out, kinds = self._out, list(unwritten(self._out, FurnitureType))
        for kind in kinds:
            height = kind.height or _HEIGHTS.get(kind.category, _USUAL_HEIGHT)
            entity = out.entity_for(
                kind,
                ENTITIES[kind.kind].type,
                Name=kind.name or "Furniture type",
                PredefinedType=_predefined(kind.category, kind.element_type),
                ElementType=kind.element_type,
                AssemblyPlace=kind.assembly_place.upper(),
                Tag=kind.tag,
                ApplicableOccurrence=kind.applicable_occurrence,
                RepresentationMaps=self._shapes.maps(kind.symbol, kind.symbol_strokes, height),
            )
            self._properties.write(kind.id, kind.properties)
            self._properties.classify(entity, kind.classification)
            if kind.kind in _EQUIPMENT:
                self._properties.mark(entity, names.EQUIPMENT_SET, "Kind", kind.kind.value)
            if materials := [self._material(name) for name in kind.materials]:
                made_of = out.make("IfcMaterialList", Materials=materials) if len(materials) > 1 else materials[0]
                out.relate("IfcRelAssociatesMaterial", made_of, [entity])
            out.declare(entity)
        for kind in kinds:
            for part in out.all_of(each for each in kind.component_ids if each not in out.original):
                out.nest(self._nesting, out.of(kind.id), part)

    def _shape(self, item: Item) -> dict[str, Entity]:
        if item.x is None or item.y is None:
            return {}
        out, shapes, kind = self._out, self._shapes, self._out.of(item.type_id)
        placement = shapes.placement(item.floor_id, item.x, item.y, 0, item.rotation)
        if kind and not (item.shape or item.height) and item.type_id not in out.original:
            return shapes.occurrence(placement, kind)
        own_type = out.project.find(FurnitureType, item.type_id)
        height = item.height or (own_type and own_type.height) or _HEIGHTS.get(item.category, _USUAL_HEIGHT)
        return shapes.product(placement, [shapes.solid(local_shape(out.project, item)[0], height)])

    def _model_properties(self, model_id: str | None) -> list[Property]:
        project = self._out.project
        model = project.find(FurnitureModel, model_id)
        if model is None:
            return []
        maker = label(project, model.manufacturer_id)
        self._out.read_as(derived_id("model", maker, model.model_number), model.id)
        values = {"Manufacturer": maker, "ModelReference": model.model_number, "ModelLabel": model.name}
        return [Property(name=name, value=value) for name, value in values.items()]

    def write_item(self, item: Item) -> None:
        out = self._out
        if item.id not in out.original:
            classes = ENTITIES[item.kind]
            entity = out.entity_for(
                item,
                classes.occurrence_2x3 if out.is_2x3 else classes.occurrence,
                Name=item.name or ("Equipment" if item.kind is ItemKind.EQUIPMENT else ""),
                ObjectType=item.user_type,
                PredefinedType=_predefined(item.category, item.user_type),
                Tag=item.tag,
                **self._shape(item),
            )
            kind = out.project.find(FurnitureType, item.type_id)
            if kind and out.of(kind.id).is_a(classes.type):
                set_type(out, entity, kind.id)
            if item.kind in _EQUIPMENT:
                self._properties.mark(entity, names.EQUIPMENT_SET, "Kind", item.kind.value)
        self._properties.write(
            item.id, item.properties, {"Pset_ManufacturerTypeInformation": self._model(item.model_id)}
        )

    def link_items(self, site: Entity) -> None:
        """Relate each item to its space or assembly, and each workstation to its modules and panels."""
        out = self._out
        for item in out.project.all(Item):
            entity, stay = out.of(item.id), recorded_placement(out.project, item.id)
            space = out.of(stay.space_id) if stay else None
            if stay:
                out.read_as(derived_id("placement", out.native_id(item.id)), stay.id)
            if item.id in out.original:
                holders = [each.RelatingStructure for each in entity.ContainedInStructure]
                if space not in holders:
                    out.relate("IfcRelReferencedInSpatialStructure", space, [entity])
            elif not out.nest(self._nesting, out.of(item.assembly_id), entity):
                out.relate("IfcRelContainedInSpatialStructure", space or out.of(item.floor_id) or site, [entity])
        for desk in out.project.all(Space):
            for name, members in ((names.MODULES, desk.module_ids), (names.PANELS, desk.panel_ids)):
                out.relate("IfcRelReferencedInSpatialStructure", out.of(desk.id), out.all_of(members), name)
