"""Reads an IFC model's buildings, floors and spaces, and gathers what the other readers find."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.ifc.fixture_reader import fixture_products, read_fixtures
from fmdesk.exchange.ifc.footprints import Shape, tessellate
from fmdesk.exchange.ifc.furniture_reader import read_furniture
from fmdesk.exchange.ifc.opening import Entity, open_model
from fmdesk.exchange.ifc.property_reader import PropertyReader, text
from fmdesk.exchange.ifc.structure import Structure
from fmdesk.exchange.revision import Incoming, use_note
from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model import geometry
from fmdesk.model.naming import counted, squashed
from fmdesk.model.properties import PropertySets, effective_properties
from fmdesk.model.spaces import Building, Floor, Space, SpaceType, Zone
from fmdesk.planning.shapes import to_outline
from fmdesk.progress import Progress

_AREA_NAMES = ("netfloorarea", "grossfloorarea", "gsabimarea", "area", "netarea", "grossarea", "horizontalarea")


def read(path: Path, progress: Progress) -> Incoming:
    model = open_model(path)
    properties = PropertyReader(model)
    structure = Structure(model, properties.metres)
    incoming = Incoming("ifc")
    incoming.records += _buildings(model, structure, properties, incoming, path.stem)
    spaces = model.by_type("IfcSpace")
    for space in spaces:
        structure.id_of(space)  # Where a GlobalId is repeated, a room has the first claim to it.
    fixtures = fixture_products(model, structure)
    progress(0.1, "Reading shapes")
    shapes = tessellate(
        model, [*spaces, *(product for product, _ in fixtures), *model.by_type("IfcFurnishingElement")], progress
    )
    progress(0.7, "Reading rooms")
    types = {entity.id(): _space_type(entity, structure, properties) for entity in model.by_type("IfcSpaceType")}
    rooms = []
    for space in spaces:
        kind = structure.type_of(space)
        rooms.append(
            _room(space, shapes.get(space.id()), types.get(kind.id()) if kind else None, structure, properties)
        )
    incoming.records += [*types.values(), *rooms, *_zones(model, structure)]
    progress(0.8, "Reading furniture")
    incoming.records += read_furniture(model, shapes, structure, properties, rooms)
    progress(0.9, "Drawing walls and doors")
    incoming.records += read_fixtures(fixtures, shapes, structure)
    if not incoming.records:
        raise Refused(f"{path.name} is an IFC file, but it holds no building, room or furniture.")
    incoming.notes += [*_warnings(rooms, structure, properties), *use_note(rooms)]
    return incoming


def _buildings(
    model: Entity, structure: Structure, properties: PropertyReader, incoming: Incoming, stem: str
) -> Iterator[Building | Floor]:
    for number, entity in enumerate(model.by_type("IfcBuilding"), 1):
        name = text(entity.Name) or text(entity.LongName)
        if not name:
            incoming.stand_in_names.add(structure.id_of(entity))
        yield Building(
            id=structure.id_of(entity),
            name=name or stem + f" {number}" * (number > 1),
            description=text(entity.Description),
        )
    for entity, height in structure.storeys:
        yield Floor(
            id=structure.id_of(entity),
            name=text(entity.Name) or text(entity.LongName),
            description=text(entity.Description),
            building_id=structure.id_above(entity, "IfcBuilding"),
            elevation=round(height if entity.Elevation is None else entity.Elevation * properties.metres, 4),
        )


def _space_type(entity: Entity, structure: Structure, properties: PropertyReader) -> SpaceType:
    return SpaceType(
        id=structure.id_of(entity),
        name=text(entity.Name),
        description=text(entity.Description),
        predefined_type=entity.PredefinedType or "NOTDEFINED",
        element_type=text(entity.ElementType),
        long_name=text(getattr(entity, "LongName", None)),
        tag=text(entity.Tag),
        applicable_occurrence=text(entity.ApplicableOccurrence),
        classification=structure.classification(entity),
        properties=properties.sets_of(entity),
    )


def _stated_area(sets: PropertySets, drawn: float, properties: PropertyReader) -> float | None:
    areas = {
        squashed(item.name): item.value
        for group in reversed(sets)
        for item in group.properties
        if item.unit == "m²" and isinstance(item.value, float) and item.value > 0
    }
    stated = next((areas[name] for name in _AREA_NAMES if name in areas), None)
    if stated is None or "AREAUNIT" in properties.units:
        return stated
    # With no area unit, writers mean either the length unit squared or square metres. The likelier size decides.
    return min(stated, stated / properties.metres**2, key=lambda area: abs(math.log(area / (drawn or 20))))


def _room(
    entity: Entity, shape: Shape | None, kind: SpaceType | None, structure: Structure, properties: PropertyReader
) -> Space:
    sets = properties.sets_of(entity)
    values = {key: item.value for key, (item, _) in effective_properties(kind.properties if kind else (), sets).items()}
    seats = values.get(("Pset_SpaceOccupancyRequirements", "OccupancyNumber"))
    outline = to_outline(shape.footprint) if shape else ()
    code, name = text(entity.Name), text(entity.LongName)
    return Space(
        id=structure.id_of(entity),
        code=code,
        name=name,
        description=text(entity.Description),
        use=guess_use(name or text(entity.Description) or code, kind.name if kind else ""),
        floor_id=structure.id_above(entity, "IfcBuildingStorey"),
        type_id=kind.id if kind else None,
        outline=outline,
        stated_area=_stated_area(sets, geometry.area(outline), properties),
        capacity=int(seats) if isinstance(seats, int | float) and 1 <= seats < 1e6 else None,
        accessible=values.get(("Pset_SpaceCommon", "HandicapAccessible")) is True,
        properties=sets,
        source="ifc",
    )


def _zones(model: Entity, structure: Structure) -> Iterator[Zone]:
    for zone in model.by_type("IfcZone"):
        members = [each for relation in _as_tuple(zone.IsGroupedBy) for each in relation.RelatedObjects or ()]
        ids = dict.fromkeys(structure.id_of(each) for each in members if each and each.is_a("IfcSpace"))
        yield Zone(
            id=structure.id_of(zone), name=text(zone.Name), description=text(zone.Description), space_ids=tuple(ids)
        )


def _as_tuple(inverse: Entity) -> tuple[Entity, ...]:
    return tuple(inverse) if isinstance(inverse, tuple | list) else (inverse,) if inverse else ()


def _warnings(rooms: list[Space], structure: Structure, properties: PropertyReader) -> Iterator[str]:
    if "LENGTHUNIT" not in properties.units:
        yield "The file declares no unit of length. Metres were assumed."
    if not rooms:
        yield "The file has no rooms. Draw them on the plan, or export the model again with its spaces."
    codes = Counter((room.floor_id, room.code) for room in rooms if room.code)
    for count, what, rest in (
        (sum(not room.outline for room in rooms), "room", "with no outline: shown as tiles"),
        (sum(room.floor_id is None for room in rooms), "room", "on no floor: listed under “No floor”"),
        (sum(not (room.code or room.name) for room in rooms), "room", "with no number or name"),
        (
            sum(count for count in codes.values() if count > 1),
            "room",
            "with a number that another on the floor has too",
        ),
        (
            sum(structure.above(storey, "IfcBuilding") is None for storey, _ in structure.storeys),
            "floor",
            "in no building",
        ),
        (structure.repeated_ids, "object", "with a missing or repeated GlobalId: given a new one"),
    ):
        if count:
            yield f"{counted(count, what)} {rest}."
