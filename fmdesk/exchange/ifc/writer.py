"""Puts the writers together: a whole project, a catalogue, or additions to the architect's model."""

from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import ifcopenshell

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.exchange.ifc.carried import what_is_lost
from fmdesk.exchange.ifc.carried_sets import is_export, write_carried
from fmdesk.exchange.ifc.furniture.furniture_writer import FurnitureWriter
from fmdesk.exchange.ifc.opening import Entity, open_model
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.plans.building_writer import BuildingWriter, write_space_types
from fmdesk.exchange.ifc.plans.footprints import Shape
from fmdesk.exchange.ifc.plans.shape_writer import ShapeWriter
from fmdesk.exchange.ifc.property_writer import PropertyWriter
from fmdesk.exchange.ifc.read_back import is_worth_two_processes, read_in_two_processes
from fmdesk.exchange.ifc.reader import read_entities
from fmdesk.exchange.ifc.scheduling.schedule_writer import write_schedules
from fmdesk.exchange.ifc.scheduling.stated_dates import as_text
from fmdesk.exchange.ifc.seating.actor_writer import ActorWriter
from fmdesk.exchange.ifc.seating.neighbourhood_writer import write_neighbourhoods
from fmdesk.exchange.revision import match
from fmdesk.model.base import Record, derived_id
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.spaces import Fixture, Floor, Space
from fmdesk.model.project import Project
from fmdesk.planning.hybrid.neighbourhoods import members_of
from fmdesk.progress import Progress
from fmdesk.system.memory import collector_paused

T = TypeVar("T")


def _progress_range(progress: Progress, start: float, end: float, doing: str) -> Progress:
    return lambda fraction, _: progress(start + (end - start) * fraction, doing)


def _write_each(records: Iterable[T], write: Callable[[T], None], progress: Progress) -> None:
    every = list(records)
    for number, record in enumerate(every):
        if number % 64 == 0:
            progress(number / len(every), "")
        write(record)


def _start(project: Project, schema: str) -> tuple[Output, ShapeWriter, PropertyWriter]:
    file = ifcopenshell.file(schema="IFC4X3_ADD2" if schema == "IFC4X3" else schema)
    file.header.file_description.description = ("ViewDefinition [NotAssigned]",)
    file.header.file_name.originating_system = f"fmdesk {__version__}"
    out, info = Output(file, project, datetime.now().replace(microsecond=0)), project.info
    shapes, properties = ShapeWriter(out), PropertyWriter(out)
    out.top = out.entity_for(
        info,
        "IfcProject",
        Name=info.name or "Project",
        RepresentationContexts=[shapes.context],
        UnitsInContext=properties.units(info.currency),
    )
    return out, shapes, properties


def _write_plan(out: Output, shapes: ShapeWriter, properties: PropertyWriter, progress: Progress) -> None:
    project, actors = out.project, ActorWriter(out, properties)
    building, furniture = BuildingWriter(out, shapes, properties), FurnitureWriter(out, shapes, properties)
    write_space_types(out, properties)
    furniture.write_types()
    building.write_floors()
    spaces = (each for each in project.all(Space) if not (each.is_neighbourhood and members_of(project, each.id)))
    _write_each(spaces, building.write_space, _progress_range(progress, 0, 0.3, ""))
    building.link_spaces()
    _write_each(project.all(Fixture), building.write_fixture, _progress_range(progress, 0.3, 0.4, ""))
    _write_each(project.all(Item), furniture.write_item, _progress_range(progress, 0.4, 0.9, ""))
    furniture.link_items(building.site)
    actors.write_actors()
    actors.write_occupancy()
    actors.write_programs()
    actors.write_inventories()
    progress(0.95, "")
    write_schedules(out)
    write_neighbourhoods(out, properties)


def _finish(out: Output, progress: Progress, *, partial: bool, shapes: dict[int, Shape] | None = None) -> str:
    """Read the text back, as an import will, and carry what did not come back."""
    out.write_relations()
    text, checking = out.file.to_string(), _progress_range(progress, 0.5, 0.95, "Checking the file")
    if not out.original and is_worth_two_processes(len(out.project.table(Fixture))):
        reading = read_in_two_processes(text, checking)
    else:
        reading = read_entities(ifcopenshell.file.from_string(text), "", checking, shapes)
    carried = what_is_lost(out.project, reading.incoming.records, out.ids)
    carried.dates, carried.partial = as_text(reading.dates), partial
    write_carried(out, carried)
    out.write_relations()
    progress(0.98, "Saving")
    return str(out.file.to_string())


def project_text(project: Project, schema: str, progress: Progress, *, partial: bool) -> str:
    """Return the whole project as the text of an IFC file."""
    with collector_paused():
        out, shapes, properties = _start(project, schema)
        _write_plan(out, shapes, properties, _progress_range(progress, 0, 0.5, "Writing the plan"))
        return _finish(out, progress, partial=partial)


def records_text(_: Path, progress: Progress, records: list[Record], schema: str, partial: bool) -> str:
    """Return `project_text` for a project's records. This runs in a process of its own."""
    return project_text(Project(records), schema, progress, partial=partial)


def catalogue_text(catalogue: Project, name: str, schema: str, progress: Progress) -> str:
    """Return a catalogue as the text of an IFC file that holds a project library."""
    out, shapes, properties = _start(catalogue, schema)
    project = out.top
    project.Name = name
    if not out.is_2x3:
        library = out.root("IfcProjectLibrary", GlobalId=derived_id("library", name), Name=name)
        out.declare(library)
        out.top = library
    write_space_types(out, properties)
    FurnitureWriter(out, shapes, properties).write_types()
    out.top = project
    ActorWriter(out, properties).write_actors()
    return _finish(out, progress, partial=False)


def _open_original(path: Path) -> Entity:
    model = open_model(path, as_it_is=True)
    if not model.by_type("IfcProject"):
        raise Refused(f"{path.name} has no IfcProject to add to.")
    if is_export(model):
        raise Refused(f"{path.name} holds fmdesk's data already. Choose the architect's own file.")
    return model


def added_text(path: Path, progress: Progress, records: list[Record], partial: bool) -> tuple[str, str]:
    """Return the text of the original with the project added, and its schema. This runs in the reader's process."""
    model, project = _open_original(path), Project(records)
    reading = read_entities(model, path.stem, _progress_range(progress, 0, 0.35, f"Reading {path.name}"))
    out = Output(model, project, datetime.now().replace(microsecond=0))
    out.top, out.metres = model.by_type("IfcProject")[0], reading.properties.metres
    known = match(project, Project(reading.incoming.records))
    for native_id, record_id in (known | {reading.structure.id_of(out.top): project.info.id}).items():
        if project.lookup(record_id) and (entity := reading.structure.entities.get(native_id)):
            out.entities[record_id] = entity
            out.original.add(record_id)
            out.read_as(native_id, record_id)
    if not any(isinstance(project.lookup(each), Space | Floor) for each in out.original):
        raise Refused(f"{path.name} has none of this project's floors or rooms. Choose the model that was imported.")
    shapes = ShapeWriter(out)
    for storey, height in reading.structure.storeys:
        shapes.heights[out.ids.get(reading.structure.id_of(storey), "")] = height
    _write_plan(out, shapes, PropertyWriter(out), _progress_range(progress, 0.35, 0.5, "Adding the plan"))
    return _finish(out, progress, partial=partial, shapes=reading.shapes), model.schema
