"""Exporting IFC files. IfcOpenShell is loaded only once an export begins."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.ifc.names import SCHEMAS
from fmdesk.exchange.isolation import run_isolated
from fmdesk.exchange.personal_data import LEFT_OUT_NOTE, without_personal_data
from fmdesk.files import replacing
from fmdesk.model.dangling_references import without_dangling_references
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Standard, StandardPart
from fmdesk.model.moves.lines import Placement
from fmdesk.model.moves.logistics import Checklist, Rate, Resource, Snag, StatusChange
from fmdesk.model.naming import listed
from fmdesk.model.plans.spaces import Fixture, FixtureKind, SpaceType, Underlay
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Link, Schedule
from fmdesk.model.seating.actors import Organisation
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.progress import Progress, no_progress


def _schema(name: str | None) -> str:
    if (schema := (name or SCHEMAS[0]).upper()) not in SCHEMAS:
        raise Refused(f"“{name}” is not a schema that fmdesk writes. Choose {', '.join(SCHEMAS)}.")
    return schema


def _save(path: Path, text: str) -> None:
    with replacing(path) as partial:
        if path.suffix.lower() == ".ifczip":
            with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(f"{path.stem}.ifc", text)
        else:
            partial.write_bytes(text.encode())


def _compatibility_notes(project: Project, schema: str) -> Iterator[str]:
    ends = (end for link in project.all(Link) for end in (link.predecessor_id, link.successor_id))
    present = {
        "past stays": any(stay.end for stay in project.all(Placement)),
        "underlays": project.table(Underlay),
        "background drawings": project.where(Fixture, "kind", FixtureKind.BACKGROUND),
        "links to whole schedules": any(project.find(Schedule, end) for end in ends),
        "working calendars": schema == "IFC2X3" and project.table(Calendar),
        "the figures of programs and interactions": schema != "IFC2X3"
        and any(project.table(kind) for kind in (SpaceProgram, Interaction)),
        "crews": project.table(Resource),
        "approvals": project.table(StatusChange),
        "snags": project.table(Snag),
        "checklists": project.table(Checklist),
        "rates": project.table(Rate),
    }
    things = listed([*(name for name, found in present.items() if found), "details such as crate counts"], 20)
    yield f"These are in the file for fmdesk to read back, but other programs will not use them: {things}."
    yield "fmdesk holds plans, so the heights of the rooms, walls and furniture that it writes are nominal."


def export_ifc(
    project: Project,
    path: Path,
    schema: str | None = None,
    *,
    personal_data: bool = True,
    original: Path | None = None,
    progress: Progress = no_progress,
    isolated: bool = False,
) -> list[str]:
    """Write the project as IFC, or with `original` add it to a copy of that model.

    Returns notes on what other programs will not get. With `isolated` another process does the work, for the window.
    """
    project = project if personal_data else without_personal_data(project)
    notes = [] if personal_data else [LEFT_OUT_NOTE]
    if original is None and isolated:
        written = _schema(schema)
        job = (list(project.records()), written, not personal_data)
        text = run_isolated("fmdesk.exchange.ifc.writer:records_text", path, progress, *job, is_export=True)
    elif original is None:
        from fmdesk.exchange.ifc.writer import project_text

        written = _schema(schema)
        text = project_text(project, written, progress, partial=not personal_data)
    else:
        if path.exists() and original.exists() and path.samefile(original):
            raise Refused(f"{path.name} is the original model, which stays as it is. Give the copy another name.")
        arguments = (list(project.records()), not personal_data)
        text, written = run_isolated("fmdesk.exchange.ifc.writer:added_text", original, progress, *arguments)
        if schema and _schema(schema) != written:
            raise Refused(f"{original.name} is {written}, and a copy of it cannot be {_schema(schema)}.")
        notes.append(
            "The architect's own objects are unchanged, so other programs show them with the names, shapes, "
            "positions and dates that the architect gave them."
        )
        if not personal_data:
            notes.append(f"Any names that {original.name} itself holds, such as its author's, are still in the copy.")
    _save(path, text)
    return [*notes, *_compatibility_notes(project, written)]


def export_catalogue(
    project: Project, path: Path, schema: str | None = None, progress: Progress = no_progress
) -> list[str]:
    """Write the furniture types, space types and models as an IFC library, with no occurrences."""
    from fmdesk.exchange.ifc.writer import catalogue_text

    written, models = _schema(schema), list(project.all(FurnitureModel))
    makers = {project.get(Organisation, each.manufacturer_id) for each in models if each.manufacturer_id}
    standards = [*project.all(Standard), *project.all(StandardPart)]
    records = without_dangling_references(
        [*project.all(FurnitureType), *project.all(SpaceType), *models, *makers, *standards]
    )
    if not records:
        raise Refused("The catalogue is empty: the project has no furniture types, space types or models.")
    _save(path, catalogue_text(Project(records), f"{project.info.name} catalogue".strip(), written, progress))
    notes = ["IFC2X3 has no project library, so the types stand in an empty project."] if written == "IFC2X3" else []
    return notes + (
        ["Models are in the file for fmdesk to read back, but other programs will not use them."] if models else []
    )
