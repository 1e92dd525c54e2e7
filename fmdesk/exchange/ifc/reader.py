"""Reads an IFC model's buildings, floors and spaces, and gathers what the other readers find."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.carried import restore
from fmdesk.exchange.ifc.carried_sets import is_export, read_carried
from fmdesk.exchange.ifc.furniture.furniture_reader import item_products, read_furniture
from fmdesk.exchange.ifc.opening import Entity, open_model
from fmdesk.exchange.ifc.plans.fixture_reader import empty_openings, fixture_products, read_fixtures
from fmdesk.exchange.ifc.plans.footprints import Shape, read_shapes
from fmdesk.exchange.ifc.plans.gross_areas import gross_areas
from fmdesk.exchange.ifc.property_reader import PropertyReader, text
from fmdesk.exchange.ifc.scheduling.schedule_reader import ScheduleReader
from fmdesk.exchange.ifc.scheduling.stated_dates import StatedDates, constrain_to_stated_dates
from fmdesk.exchange.ifc.seating.actor_reader import ActorReader
from fmdesk.exchange.ifc.structure import Structure, members_of
from fmdesk.exchange.range_checks import require_in_bounds
from fmdesk.exchange.revision import Incoming, use_note
from fmdesk.exchange.vocabulary import guess_use, names_gross_area
from fmdesk.fields.properties import with_fields_from_properties
from fmdesk.model.dangling_references import without_dangling_references
from fmdesk.model.furniture.items import Item
from fmdesk.model.info import ProjectInfo
from fmdesk.model.naming import alphanumeric_key, counted, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceKind, SpaceType, Zone
from fmdesk.model.project import Project
from fmdesk.model.properties import PropertySets, effective_properties
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.plans.shapes import to_outline
from fmdesk.progress import Progress

_AREA_NAMES = ("netfloorarea", "grossfloorarea", "gsabimarea", "area", "netarea", "grossarea", "horizontalarea")


_WORKSTATIONS = {
    alphanumeric_key(names.WORKSTATION): SpaceKind.WORKSTATION,
    alphanumeric_key(names.WORKSTATION_GROUP): SpaceKind.GROUP,
}


@dataclass
class Reading:
    """What the schema's own entities say, before anything that fmdesk carried is applied."""

    incoming: Incoming
    dates: StatedDates
    shapes: dict[int, Shape]
    structure: Structure
    properties: PropertyReader


def read(path: Path, progress: Progress) -> Incoming:
    """Read a file into records, with anything that fmdesk carried in it. This runs in the reader's process."""
    model = open_model(path)
    # An export must read as it did when it was checked, so its file name is not used.
    reading = read_entities(model, "" if is_export(model) else path.stem, progress)
    incoming, dates = reading.incoming, reading.dates
    exported: dict[str, list[str | None]] = {}
    if carried := read_carried(model, reading.structure, reading.properties, path.name):
        records, unreadable = restore(incoming.records, carried)
        incoming = Incoming("ifc", records, is_export=True, is_partial=carried.partial)
        dates = {carried.ids.get(key, key): value for key, value in dates.items()}
        exported = {carried.ids.get(key, key): value for key, value in carried.dates.items()}
        if unreadable:
            incoming.notes.append(f"Skipped {counted(unreadable, 'value')} that this fmdesk cannot read.")
    else:
        incoming.records = [each for each in incoming.records if not isinstance(each, ProjectInfo)]
    whole = Project(without_dangling_references(incoming.records))
    require_in_bounds(whole, whole.all(Calendar))  # The rest is checked later, but dates are worked out now.
    incoming.records, held = constrain_to_stated_dates(list(whole.records()), dates, exported)
    if held:
        incoming.notes.append(f"{counted(held, 'task')} got a constraint, to start on the date that the file states.")
    if not incoming.records:
        raise Refused(f"{path.name} is an IFC file, but it holds no building, room or furniture, and no schedule.")
    return incoming


def read_entities(
    model: Entity, stem: str, progress: Progress, known: dict[int, Shape] | None = None, *, with_fixtures: bool = True
) -> Reading:
    """Read a model's own entities. `known` holds shapes that were worked out before, by entity number."""
    properties = PropertyReader(model)
    structure = Structure(model, properties.metres)
    incoming = Incoming("ifc")
    incoming.records += _buildings(model, structure, properties, incoming, stem or "Building")
    spaces = model.by_type("IfcSpace")
    for space in spaces:
        structure.id_of(space)  # Where a GlobalId is repeated, a room has the first claim to it.
    fixtures = fixture_products(model, structure) if with_fixtures else []
    progress(0.1, "Reading shapes")
    items, shapes = item_products(model, structure, properties), dict(known or {})
    drawn = [*spaces, *(product for product, _ in fixtures), *empty_openings(fixtures), *items]
    shapes |= read_shapes(model, [each for each in drawn if each.id() not in shapes], properties.metres, progress)
    progress(0.7, "Reading rooms")
    types = {entity.id(): _space_type(entity, structure, properties) for entity in model.by_type("IfcSpaceType")}
    rooms = []
    for space in spaces:
        kind = structure.type_of(space)
        rooms.append(
            _room(space, shapes.get(space.id()), types.get(kind.id()) if kind else None, structure, properties)
        )
    if not is_export(model):
        typed = {structure.id_of(each) for each in spaces if _is_typed_gross(each, structure.type_of(each))}
        if gross := gross_areas(rooms, typed):
            called = listed((f"{each.code} {each.name}".strip() or "one with no name" for each in gross), 8)
            incoming.notes.append(f"Left out, as gross areas of floors and not rooms: {called}.")
            rooms = [each for each in rooms if each not in gross]
    incoming.records += [*types.values(), *rooms, *_zones(model, structure)]
    progress(0.8, "Reading furniture")
    actors = ActorReader(model, structure, properties)
    incoming.records += read_furniture(items, shapes, structure, properties, rooms, actors)
    actors.read_programs()
    actors.read_inventories()
    incoming.records += actors.records.values()
    subjects = {each.id for each in incoming.records if isinstance(each, Person | Organisation | Item)}
    schedules = ScheduleReader(model, structure, subjects)
    incoming.records += schedules.read()
    progress(0.9, "Drawing walls and doors")
    incoming.records += read_fixtures(fixtures, shapes, structure)
    incoming.records += [
        ProjectInfo(id=structure.id_of(top), name=text(top.Name), description=text(top.Description))
        for top in model.by_type("IfcProject")[:1]
    ]
    incoming.notes += [*_warnings(rooms, structure, properties), *use_note(rooms)]
    if schedules.maintenance_jobs:
        incoming.notes.append(f"Left out: {counted(schedules.maintenance_jobs, 'maintenance job')} for product types.")
    if schedules.unusable_times:
        times = counted(schedules.unusable_times, "time")
        incoming.notes.append(f"Left out: {times} of tasks, malformed, outside 1900 to 2199 or over 20 years long.")
    return Reading(incoming, schedules.dates, shapes, structure, properties)


def _buildings(
    model: Entity, structure: Structure, properties: PropertyReader, incoming: Incoming, stem: str
) -> Iterator[Building | Floor]:
    for number, entity in enumerate(model.by_type("IfcBuilding"), 1):
        name = text(entity.Name) or text(entity.LongName)
        if not name:
            incoming.stand_in_names.add(structure.id_of(entity))
        yield Building(
            id=structure.id_of(entity),
            name=name or stem + (f" {number}" if number > 1 else ""),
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


def _is_typed_gross(space: Entity, kind: Entity | None) -> bool:
    if any(getattr(each, "PredefinedType", None) == "GFA" for each in (space, kind)):
        return True
    return names_gross_area(text(space.ObjectType), text(kind.Name) if kind else "")


def _stated_area(sets: PropertySets, drawn: float, properties: PropertyReader) -> float | None:
    areas = {
        alphanumeric_key(item.name): item.value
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
    sets, parent_id = properties.sets_of(entity, filled_in=True), structure.id_above(entity, "IfcSpace")
    sort = _WORKSTATIONS.get(alphanumeric_key(text(entity.ObjectType)), SpaceKind.ROOM) if parent_id else SpaceKind.ROOM
    values = {key: item.value for key, (item, _) in effective_properties(kind.properties if kind else (), sets).items()}
    seats = values.get(("Pset_SpaceOccupancyRequirements", "OccupancyNumber"))
    outline = to_outline(shape.footprint) if shape else ()
    code, name = text(entity.Name), text(entity.LongName)
    room = Space(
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
        properties=properties.sets_of(entity),
        source="ifc",
        kind=sort,
        parent_id=None if sort is SpaceKind.ROOM else parent_id,
        module_ids=_referenced(entity, names.MODULES, structure),
        panel_ids=_referenced(entity, names.PANELS, structure),
    )
    # Capacity and accessibility may also come from its type, and were read above.
    return with_fields_from_properties(room, sets, without=("capacity", "accessible"))


def _referenced(space: Entity, name: str, structure: Structure) -> tuple[str, ...]:
    relations = (each for each in space.ReferencesElements if each.Name == name)
    return tuple(structure.id_of(each) for relation in relations for each in relation.RelatedElements or () if each)


def _zones(model: Entity, structure: Structure) -> Iterator[Zone]:
    for zone in model.by_type("IfcZone"):
        ids = dict.fromkeys(structure.id_of(each) for each in members_of(zone) if each.is_a("IfcSpace"))
        yield Zone(
            id=structure.id_of(zone), name=text(zone.Name), description=text(zone.Description), space_ids=tuple(ids)
        )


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
