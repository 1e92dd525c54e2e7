"""Furniture and its types."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import shapely

from fmdesk.exchange.ifc.footprints import Shape
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.property_reader import PropertyReader, text
from fmdesk.exchange.ifc.structure import Structure
from fmdesk.exchange.vocabulary import guess_category
from fmdesk.model.base import Record, derived_id
from fmdesk.model.furniture import SYSTEM_CATEGORIES, AssemblyPlace, Category, FurnitureType, Item, ItemKind, TypeLevel
from fmdesk.model.geometry import Outline
from fmdesk.model.moves import Placement
from fmdesk.model.naming import squashed
from fmdesk.model.properties import PropertySets, effective_properties
from fmdesk.model.spaces import Space
from fmdesk.planning.shapes import to_outline, to_shape

_CATEGORIES = {squashed(category): category for category in Category}
_PLACES = {"SITE": AssemblyPlace.SITE, "FACTORY": AssemblyPlace.FACTORY}


def _kind(entity: Entity) -> ItemKind:
    return ItemKind.SYSTEM_ELEMENT if entity is not None and "SystemFurniture" in entity.is_a() else ItemKind.FURNITURE


def _stated_category(entity: Entity, kind: ItemKind) -> Category:
    category = _CATEGORIES.get(squashed(text(getattr(entity, "PredefinedType", None))), Category.NOT_DEFINED)
    suits = category is Category.USER_DEFINED or (category in SYSTEM_CATEGORIES) == (kind is ItemKind.SYSTEM_ELEMENT)
    return category if suits else Category.NOT_DEFINED


def _first_value(inherited: PropertySets, own: PropertySets, *names: str) -> object:
    found = {name: item.value for (_, name), (item, _) in effective_properties(inherited, own).items()}
    # COBie and Revit fill an unknown value with n/a or with the property's own name.
    return next((found[name] for name in names if found.get(name) not in (None, "", "n/a", name)), None)


def _read_type(entity: Entity, structure: Structure, properties: PropertyReader) -> FurnitureType:
    kind, name = _kind(entity), text(entity.Name)
    category = _stated_category(entity, kind)
    return FurnitureType(
        id=structure.id_of(entity),
        name=name or text(getattr(entity, "ElementType", None)) or "Furniture type",
        description=text(entity.Description),
        kind=kind,
        level=TypeLevel.COMPONENT if kind is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE,
        category=guess_category(name) if category is Category.NOT_DEFINED and kind is ItemKind.FURNITURE else category,
        element_type=text(getattr(entity, "ElementType", None)),
        assembly_place=_PLACES.get(getattr(entity, "AssemblyPlace", None) or "", AssemblyPlace.NOT_DEFINED),
        tag=text(getattr(entity, "Tag", None)),
        applicable_occurrence=text(entity.ApplicableOccurrence),
        classification=structure.classification(entity),
        materials=structure.materials(entity),
        properties=properties.sets_of(entity),
    )


def read_furniture(
    model: Entity, shapes: dict[int, Shape], structure: Structure, properties: PropertyReader, rooms: list[Space]
) -> Iterator[Record]:
    products = model.by_type("IfcFurnishingElement")
    type_entities = [*model.by_type("IfcFurnishingElementType"), *filter(None, map(structure.type_of, products))]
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
    yield from types.values()

    # A file that puts any furniture in rooms means it when it leaves a piece on the storey.
    names_rooms = any(structure.above(product, "IfcSpace") for product in products)
    drawn = [room for room in rooms if room.outline and not names_rooms]
    tree = shapely.STRtree([to_shape(room.outline) for room in drawn])
    for product in products:
        shape, entity = shapes.get(product.id()), structure.type_of(product)
        item = _read_item(product, types[entity.id()] if entity else None, structure, properties)
        item = replace(item, floor_id=structure.floor_id(product, shape))
        space_id = structure.id_above(product, "IfcSpace")
        if shape and (outline := outline_of(shape.mesh)):
            own = () if entity and outline == types[entity.id()].symbol else outline
            item = replace(item, x=round(shape.x, 4), y=round(shape.y, 4), rotation=round(shape.rotation, 4), shape=own)
            if space_id is None:
                around = (drawn[index] for index in tree.query(shape.footprint.centroid, predicate="within"))
                inside = [room for room in around if room.floor_id == item.floor_id]
                space_id = min(inside, key=lambda room: room.area or 0).id if inside else None
        yield item
        if space_id:
            yield Placement(id=derived_id("placement", item.id), subject_id=item.id, space_id=space_id)


def _read_item(
    product: Entity, kind_of: FurnitureType | None, structure: Structure, properties: PropertyReader
) -> Item:
    kind = kind_of.kind if kind_of and product.is_a() == "IfcFurnishingElement" else _kind(product)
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
    own, inherited = properties.sets_of(product), kind_of.properties if kind_of else ()
    return Item(
        id=structure.id_of(product),
        name=name,
        description=text(product.Description),
        kind=kind,
        category=category,
        user_type=user_type if category is Category.USER_DEFINED else "",
        tag=text(_first_value((), own, "AssetIdentifier", "TagNumber", "BarCode")) or text(product.Tag),
        serial_number=text(_first_value((), own, "SerialNumber")),
        type_id=kind_of.id if kind_of else None,
        assembly_id=structure.id_above(product, "IfcFurnishingElement"),
        built_in=_first_value(inherited, own, "IsBuiltIn") is True,
        properties=own,
    )
