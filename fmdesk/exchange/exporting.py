"""Exporting the project in the format that a file's ending names."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.cobie.writer import export_cobie
from fmdesk.exchange.ifc.exporting import export_catalogue, export_ifc
from fmdesk.exchange.plans.plan_sheet import plan_sheet
from fmdesk.exchange.plans.svg import write_svg
from fmdesk.exchange.scheduling.msproject.writer import export_schedules
from fmdesk.exchange.tables.exporting import listing_of
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.exchange.web.publishing import USUAL_FIELDS, PageField
from fmdesk.model.directory import floor_key, name_key
from fmdesk.model.naming import floor_label, listed
from fmdesk.model.plans.spaces import Building, Floor
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import live_schedules
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.plans.hierarchy import ordered_floors


@dataclass(frozen=True)
class ExportOptions:
    """The options of an export, named as the command line's flags are."""

    schema: str | None = None
    no_personal_data: bool = False
    add_to: Path | None = None
    catalogue: bool = False
    cobie: bool = False
    building: str | None = None
    floor: str | None = None
    at: datetime | None = None
    contact: str | None = None
    time_zone: str | None = None
    fields: Sequence[PageField] | None = None
    wave: Element | None = None


def _require_only(options: ExportOptions, what: str, *allowed: str) -> None:
    """Refuse options that do not apply. Ignoring one, such as --no-personal-data, could disclose data."""
    for each in fields(options):
        if getattr(options, each.name) and each.name not in allowed:
            raise Refused(f"--{each.name.replace('_', '-')} does not apply to {what}.")


def _building(project: Project, name: str | None) -> Building | None:
    found = [each for each in project.all(Building) if name and name_key(each.name) == name_key(name)]
    if name and len(found) != 1:
        known = listed(sorted(each.name for each in project.all(Building)), 10) or "none"
        raise Refused(f"“{name}” does not name one building. The project has {known}.")
    return found[0] if found else None


def _floor(project: Project, options: ExportOptions) -> Floor:
    building, floors = _building(project, options.building), ordered_floors(project)
    found = [
        each
        for each in floors
        if (not building or each.building_id == building.id)
        and (not options.floor or floor_key(each.name) == floor_key(options.floor))
    ]
    if len(found) != 1:
        known = listed((f"“{floor_label(project, each.id)}”" for each in floors), 10) or "none"
        raise Refused(f"A drawing shows one floor: name it with --floor and --building. The project has {known}.")
    return found[0]


def export_floor(
    project: Project,
    floor_id: str | None,
    path: Path,
    *,
    names: bool,
    at: datetime | None = None,
    viewed_id: str | None = None,
) -> list[str]:
    """Write a floor as DXF or SVG, and return notes on what was left out. `names` adds the occupants' names."""
    sheet = plan_sheet(project, floor_id, names=names, at=at, viewed_id=viewed_id)
    match path.suffix.lower():
        case ".svg":
            write_svg(sheet, path)
        case ".dxf":
            from fmdesk.exchange.plans.dxf.writer import write_dxf

            write_dxf(sheet, path)
        case _:
            raise Refused(f"{path.name} must end in .dxf or .svg.")
    return sheet.notes


def _export_page(project: Project, schedules: Sequence[Schedule], path: Path, options: ExportOptions) -> None:
    from fmdesk.exchange.web.colleagues import export_colleague_page
    from fmdesk.exchange.web.crew_page import export_crew_page

    if options.wave:
        _require_only(options, "a crew's page", "wave")
        export_crew_page(project, options.wave, path, datetime.now())
    elif list(schedules) != live_schedules(project):
        raise Refused("The page shows the whole live plan, and never a scenario. Leave out --schedule.")
    elif options.no_personal_data:
        _require_only(options, "a page without personal data", "no_personal_data")
        export_colleague_page(project, path, ())
    else:
        _require_only(options, "the find-a-colleague page", "fields")
        export_colleague_page(project, path, options.fields or USUAL_FIELDS)


def export_project(
    project: Project,
    schedules: Sequence[Schedule],
    path: Path,
    options: ExportOptions | None = None,
    *,
    source: Path | None = None,
) -> list[str]:
    """Write the file, and return notes on what it cannot hold. `source` is the project's own file."""
    options = options or ExportOptions()
    match path.suffix.lower():
        case ".ifc" | ".ifczip" if options.catalogue:
            _require_only(options, "a catalogue", "catalogue", "schema")
            return export_catalogue(project, path, options.schema)
        case ".ifc" | ".ifczip":
            _require_only(options, "IFC", "schema", "no_personal_data", "add_to")
            personal = not options.no_personal_data
            return export_ifc(project, path, options.schema, personal_data=personal, original=options.add_to)
        case ".dxf" | ".svg":
            _require_only(options, "a drawing", "building", "floor", "at", "no_personal_data")
            floor, viewed_id = _floor(project, options), schedules[0].id if schedules else None
            names = not options.no_personal_data
            return export_floor(project, floor.id, path, names=names, at=options.at, viewed_id=viewed_id)
        case ".xlsx" if options.cobie:
            _require_only(options, "COBie", "cobie", "building", "contact")
            return export_cobie(project, path, _building(project, options.building), options.contact or "")
        case ".xlsx":
            _require_only(options, "the tables")
            kinds = (each for each in TableKind if each is not TableKind.ATTENDANCE or project.table(Attendance))
            write_listings(path, [listing_of(project, kind, schedules) for kind in kinds])
        case ".xml":
            _require_only(options, "Microsoft Project XML")
            return export_schedules(project, schedules, path)
        case ".ics":
            from fmdesk.exchange.scheduling.ical import export_events

            _require_only(options, "calendar events", "time_zone")
            saved_at = source.stat().st_mtime if source and source.exists() else time.time()
            return export_events(project, schedules, path, saved_at, options.time_zone)
        case ".html" | ".htm":
            _export_page(project, schedules, path, options)
        case _:
            raise Refused(
                f"{path.name} must end in .ifc, .ifczip, .xlsx, .xml (Microsoft Project), .ics, .dxf, .svg or .html."
            )
    return []
