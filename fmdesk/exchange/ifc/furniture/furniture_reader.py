"""Reading furniture and its types from IFC."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import shapely

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.plans.footprints import Shape, type_footprint
from fmdesk.exchange.ifc.property_reader import PropertyReader, text
from fmdesk.exchange.ifc.seating.actor_reader import ActorReader
from fmdesk.exchange.ifc.structure import Structure, members_of, operated_on
from fmdesk.exchange.vocabulary import guess_category
from fmdesk.fields.properties import with_fields_from_properties
from fmdesk.model.base import Record, derived_id
from fmdesk.model.furniture.items import (
    SYSTEM_CATEGORIES,
    AssemblyPlace,
    Category,
    FurnitureModel,
    FurnitureType,
    Item,
    ItemKind,
    TypeLevel,
)
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import alphanumeric_key
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Space
from fmdesk.model.properties import PropertySets, effective_properties
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.plans.shapes import to_outline, to_shape

_CATEGORIES = {alphanumeric_key(category): category for category in Category}
_UUID = re.compile(r"^[0-9A-Fa-f]{8}(-?[0-9A-Fa-f]{2,12}){3,}$")  # A CAD program's own id is no asset tag.
_PLACES = {"SITE": AssemblyPlace.SITE, "FACTORY": AssemblyPlace.FACTORY}


def item_products(model: Entity, structure: Structure, properties: PropertyReader) -> list[Entity]:
    """Return all furniture, and the equipment that is managed like it: in an inventory, moved or assigned."""
    moves = [each for each in model.by_type("IfcTask") if each.is_a("IfcMove") or each[len(each) - 1] == "MOVE"]
    managed = [each for group in model.by_type("IfcInventory") for each in members_of(group)]
    managed += [each for task in moves for each in operated_on(task)]
    for occupant in model.by_type("IfcOccupant"):
        managed += [each for relation in occupant.IsActingUpon for each in relation.RelatedObjects or () if each]
    numbers = {each.id() for each in managed}
    kinds = ("IfcEquipmentElement", "IfcElectricalElement", "IfcDistributionElement", "IfcBuildingElementProxy")
    equipment = [
        each
        for kind in kinds
        for each in structure.all(kind)
        if each.id() in numbers or properties.marked(each, names.EQUIPMENT_SET)
    ]
    return [*model.by_type("IfcFurnishingElement"), *equipment]


def _kind(entity: Entity) -> ItemKind:
    name = entity.is_a()
    if "Furni" in name or name in ("IfcTypeObject", "IfcTypeProduct"):
        return ItemKind.SYSTEM_ELEMENT if "System" in name else ItemKind.FURNITURE
    return ItemKind.APPLIANCE if "Electric" in name else ItemKind.EQUIPMENT


def _read_model(
    inherited: PropertySets, own: PropertySets, makers: dict[str, str]
) -> tuple[FurnitureModel, Organisation | None] | None:
    """Return the product's model and its manufacturer. The manufacturer is None if the file has it as an actor."""
    values = _values(inherited, own)
    maker, name = (text(_first_value(values, each)) for each in ("Manufacturer", "ModelLabel"))
    number = text(_first_value(values, "ModelReference", "ArticleNumber")) or name
    if not (maker and number):
        return None
    company = Organisation(id=makers.get(maker) or derived_id("manufacturer", maker), name=maker, external=True)
    made = FurnitureModel(
        id=derived_id("model", maker, number), name=name or number, model_number=number, manufacturer_id=company.id
    )
    return made, None if maker in makers else company


def _stated_category(entity: Entity, kind: ItemKind) -> Category:
    category = _CATEGORIES.get(alphanumeric_key(text(getattr(entity, "PredefinedType", None))), Category.NOT_DEFINED)
    suits = category is Category.USER_DEFINED or (category in SYSTEM_CATEGORIES) == (kind is ItemKind.SYSTEM_ELEMENT)
    return category if suits else Category.NOT_DEFINED


def _values(inherited: PropertySets, own: PropertySets) -> dict[str, object]:
    """Return the properties' values by name, whatever their sets."""
    return {name: item.value for (_, name), (item, _) in effective_properties(inherited, own).items()}


def _first_value(found: dict[str, object], *names: str) -> object:
    # COBie and Revit fill an unknown value with n/a or with the property's own name.
    return next((found[name] for name in names if found.get(name) not in (None, "", "n/a", name)), None)


def _read_type(entity: Entity, structure: Structure, properties: PropertyReader) -> FurnitureType:
    kind, name = _kind(entity), text(entity.Name)
    category = _stated_category(entity, kind)
    wholes = (*entity.IsDecomposedBy, *getattr(entity, "IsNestedBy", ()))
    parts = tuple(structure.id_of(each) for relation in wholes for each in relation.RelatedObjects or () if each)
    level = TypeLevel.COMPONENT if kind is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE
    made = FurnitureType(
        id=structure.id_of(entity),
        name=name or text(getattr(entity, "ElementType", None)) or "Furniture type",
        description=text(entity.Description),
        kind=kind,
        level=TypeLevel.ASSEMBLED if parts else level,
        component_ids=parts,
        category=guess_category(name) if category is Category.NOT_DEFINED and kind is ItemKind.FURNITURE else category,
        element_type=text(getattr(entity, "ElementType", None)),
        assembly_place=_PLACES.get(getattr(entity, "AssemblyPlace", None) or "", AssemblyPlace.NOT_DEFINED),
        tag=text(getattr(entity, "Tag", None)),
        applicable_occurrence=text(entity.ApplicableOccurrence),
        classification=structure.classification(entity),
        materials=structure.materials(entity),
        properties=properties.sets_of(entity),
    )
    return with_fields_from_properties(made, properties.sets_of(entity, filled_in=True))


def read_furniture(
    products: list[Entity],
    shapes: dict[int, Shape],
    structure: Structure,
    properties: PropertyReader,
    rooms: list[Space],
    actors: ActorReader,
) -> Iterator[Record]:
    """Yield the furniture types, the items with their placements, and their models and manufacturers."""
    type_entities = [*structure.all("IfcFurnishingElementType"), *filter(None, map(structure.type_of, products))]
    type_entities += [each for each in structure.all("IfcElementType") if properties.marked(each, names.EQUIPMENT_SET)]
    types = {
        entity.id(): _read_type(entity, structure, properties)
        for entity in {each.id(): each for each in type_entities}.values()
    }
    outline_of = cache(lambda mesh: to_outline(mesh.footprint))
    # A type's symbol is the shape that most of its occurrences have.
    votes: dict[int, Counter[Outline]] = defaultdict(Counter)
    for product in products:
        if (shape := shapes.get(product.id())) and (entity := structure.type_of(product)):
            votes[entity.id()][outline_of(shape.mesh)] += 1
    for number, tally in votes.items():
        types[number] = replace(types[number], symbol=tally.most_common(1)[0][0])
    for entity in type_entities:
        if entity.id() not in votes and entity.is_a("IfcTypeProduct") and not types[entity.id()].symbol:
            types[entity.id()] = replace(types[entity.id()], symbol=to_outline(type_footprint(entity)))
    yield from types.values()
    makers = {each.name: each.id for each in actors.records.values() if isinstance(each, Organisation)}
    catalogue: dict[str, Record] = {}
    model_of = cache(lambda inherited, own: _read_model(inherited, own, makers))

    # Furniture is put in rooms by its position only if the file itself puts none in a room.
    room_ids = {room.id for room in rooms}  # A floor's gross area is not among them.
    names_rooms = any(structure.id_above(product, "IfcSpace") in room_ids for product in products)
    drawn = [room for room in rooms if room.outline and not names_rooms]
    tree = shapely.STRtree([to_shape(room.outline) for room in drawn])
    for product in products:
        shape, entity = shapes.get(product.id()), structure.type_of(product)
        inherited = types[entity.id()].properties if entity else ()
        model = model_of(inherited, properties.sets_of(product, filled_in=True))
        for record in filter(None, model or ()):
            catalogue.setdefault(record.id, record)
        floor_id = structure.floor_id(product, shape)
        more: dict[str, Any] = {
            "floor_id": floor_id,
            "model_id": model[0].id if model else None,
            "assignee_ids": tuple(dict.fromkeys(actors.assignees.get(product.id(), ()))),
        }
        space_id = found if (found := structure.id_above(product, "IfcSpace")) in room_ids else None
        if shape and (outline := outline_of(shape.mesh)):
            own = () if entity and outline == types[entity.id()].symbol else outline
            more |= {"x": round(shape.x, 4), "y": round(shape.y, 4), "rotation": round(shape.rotation, 4), "shape": own}
            if space_id is None:
                around = (drawn[index] for index in tree.query(shape.footprint.centroid, predicate="within"))
                inside = [room for room in around if room.floor_id == floor_id]
                space_id = min(inside, key=lambda room: room.area or 0).id if inside else None
        item = _read_item(product, types[entity.id()] if entity else None, structure, properties, more)
        yield item
        if space_id:
            yield Placement(id=derived_id("placement", item.id), subject_id=item.id, space_id=space_id)
    yield from catalogue.values()


def _read_item(
    product: Entity,
    kind_of: FurnitureType | None,
    structure: Structure,
    properties: PropertyReader,
    more: dict[str, Any],
) -> Item:
    """`more` holds the fields that do not come from the product's own attributes and properties."""
    is_general = product.is_a() in ("IfcFurnishingElement", "IfcEquipmentElement", "IfcFlowTerminal")
    is_furniture = kind_of is not None and kind_of.kind in (ItemKind.FURNITURE, ItemKind.SYSTEM_ELEMENT)
    agrees = is_general and is_furniture == product.is_a("IfcFurnishingElement")
    kind = kind_of.kind if kind_of and agrees else _kind(product)
    name, category = text(product.Name), _stated_category(product, kind)
    if category is Category.NOT_DEFINED:
        category = _stated_category(structure.type_of(product), kind)
    user_type = text(product.ObjectType) or (kind_of.element_type if kind_of else "")
    if kind is ItemKind.FURNITURE and category in (Category.NOT_DEFINED, Category.TABLE):
        # The occurrence's name counts first: writers share one type between a desk and its chair.
        guess = guess_category(name, user_type, kind_of.name if kind_of and not name else "")
        category = guess if category is Category.NOT_DEFINED or guess is Category.DESK else category
        if category is Category.NOT_DEFINED and kind_of and kind_of.category is not Category.USER_DEFINED:
            category = kind_of.category
    own, inherited = properties.sets_of(product, filled_in=True), kind_of.properties if kind_of else ()
    values = _values((), own)
    item = Item(
        id=structure.id_of(product),
        name=name,
        description=text(product.Description),
        kind=kind,
        category=category,
        user_type=user_type if category is Category.USER_DEFINED else "",
        tag=text(_first_value(values, "AssetIdentifier", "TagNumber", "BarCode")) or _UUID.sub("", text(product.Tag)),
        serial_number=text(_first_value(values, "SerialNumber")),
        type_id=kind_of.id if kind_of else None,
        assembly_id=structure.id_above(product, "IfcFurnishingElement"),
        built_in=bool(kind_of and kind_of.built_in) or _first_value(_values(inherited, own), "IsBuiltIn") is True,
        properties=properties.sets_of(product),
        **more,
    )
    return with_fields_from_properties(item, own, without=("serial_number",))
