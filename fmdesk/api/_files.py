"""Importing, exporting and printing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from fmdesk.api._hybrid import floor_called
from fmdesk.api._shared import (
    FilePath,
    Result,
    moment,
    named,
    opened,
    require_one_of,
    save,
    schedules_called,
    wall_clock,
)
from fmdesk.document import Document
from fmdesk.edits.fields import blank_project
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.errors import Refused
from fmdesk.exchange.exporting import ExportOptions, export_project
from fmdesk.exchange.importing import ImportOptions, import_any
from fmdesk.exchange.plans.dxf.content import UNITS
from fmdesk.exchange.revision import summarise_import
from fmdesk.exchange.tables.exporting import move_list
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.numbers import AREA_UNITS
from fmdesk.exchange.tables.table import TableOptions, parse_choice
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.exchange.web.publishing import page_fields
from fmdesk.files import user_name
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Inventory
from fmdesk.model.page_links import checked_address
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.moves.manifest import SORT_ORDERS
from fmdesk.planning.moves.revisions import revision_text
from fmdesk.system.paths import reachable

_WITHOUT_MOVES = ("occupancy", "inventory", "seating", "label-alignment", "floor-case", "leavers")


def import_file(
    project: FilePath,
    file: FilePath,
    *,
    kind: str | None = None,
    mapping: Mapping[str, str] | None = None,
    date_order: str | None = None,
    decimal_mark: str | None = None,
    area_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    create_spaces: bool = False,
    skip_bad_rows: bool = False,
    skip_hidden_rows: bool = False,
    full_list: bool = False,
    accept_leavers: bool = False,
    trust_locations: bool = False,
    accept_usual_days: bool = False,
    dry_run: bool = False,
    schedule: str | None = None,
    start: date | None = None,
    building: str | None = None,
    floor: str | None = None,
    room_layers: Sequence[str] = (),
    label_layers: Sequence[str] = (),
    unit: str | None = None,
    page: int | None = None,
    scale: str | None = None,
    dpi: float | None = None,
) -> Result:
    """Import IFC, a drawing or scan, COBie, Microsoft Project XML, a table or a crew's file.

    A missing project is created.
    """
    require_one_of(("dmy", "mdy"), date_order, "a date order")
    require_one_of((".", ","), decimal_mark, "a decimal mark")
    require_one_of(AREA_UNITS, area_unit, "a unit of area")
    require_one_of(UNITS, unit, "a unit of length")
    tables = TableOptions(
        kind=parse_choice(kind, TableKind) if kind else None,
        mapping=mapping or {},
        date_order=date_order,
        decimal_mark=decimal_mark,
        area_unit=area_unit,
        building=building or "",
        floor=floor or "",
        schedule=schedule,
        start=None if start is None else wall_clock(start),
        create_spaces=create_spaces,
        skip_hidden_rows=skip_hidden_rows,
        full_list=full_list,
        accept_usual_days=accept_usual_days,
        trust_locations=trust_locations,
    )
    options = ImportOptions(
        tables, encoding, sheet, skip_bad_rows, room_layers, label_layers, unit, page, scale, dpi, accept_leavers
    )
    path, now = reachable(project), datetime.now()
    if path.exists():
        with opened(path, to_change=not dry_run) as document:
            change = import_any(document.project, reachable(file), options, now)
            if not dry_run:
                save(document, change)
    else:
        fresh = Project(blank_project(path.stem))
        change = import_any(fresh, reachable(file), options, now)
        if not dry_run:
            fresh.apply(change)
            Document.create(path, fresh.records())
    result = Result(change.summary or summarise_import(change), change.notes)
    return replace(result, summary=f"Dry run, nothing saved. {result.summary}") if dry_run else result


def export(
    project: FilePath,
    file: FilePath,
    *,
    schedule: str | None = None,
    schema: str | None = None,
    no_personal_data: bool = False,
    add_to: FilePath | None = None,
    catalogue: bool = False,
    cobie: bool = False,
    building: str | None = None,
    floor: str | None = None,
    at: datetime | None = None,
    contact: str | None = None,
    time_zone: str | None = None,
    fields: Sequence[str] | None = None,
    wave: str | None = None,
) -> Result:
    """Write .ifc, .ifczip, .xlsx, .xml (Microsoft Project), .ics, .dxf, .svg or .html, by the file's ending.

    A .html file is the find-a-colleague page with the given `fields`, or with `wave` the page for that task's crew.
    """
    original = reachable(add_to) if add_to else None
    options = ExportOptions(
        schema, no_personal_data, original, catalogue, cobie, building, floor, moment(at), contact, time_zone
    )
    with opened(project, file) as document:
        schedules = schedules_called(document.project, schedule)
        task = named(document.project, Element, wave, elements_in(document.project, *schedules)) if wave else None
        options = replace(options, fields=None if fields is None else page_fields(fields), wave=task)
        notes = export_project(document.project, schedules, reachable(file), options, source=document.path)
    return Result(f"Wrote {file}.", tuple(notes))


def report(
    project: FilePath,
    name: str,
    output: FilePath,
    *,
    schedule: str | None = None,
    paper: str = "a4",
    sheet: str | None = None,
    wave: str | None = None,
    sort: str = "name",
    at: datetime | None = None,
    tiled: bool = False,
    first_label: int = 1,
    offset: tuple[float, float] = (0, 0),
    inventory: str | None = None,
    floors: Sequence[str] = (),
    issue: bool = False,
    page_address: str | None = None,
) -> Result:
    """Write a report as PDF, or the move schedule as .xlsx. With `issue`, it also records a revision."""
    from fmdesk.reports.catalogue import find_report
    from fmdesk.reports.output import ensure_application, write_pdf
    from fmdesk.reports.printout import Request

    chosen, now = find_report(name), datetime.now()
    require_one_of(SORT_ORDERS, sort, "a sort order")
    if issue and name in _WITHOUT_MOVES:
        raise Refused(f"The report {name} prints no moves, so it cannot be issued. Issue the pack.")
    if (ending := reachable(output).suffix.lower()) in (".csv", ".xls", ".ifc", ".xml", ".ics", ".dxf", ".svg", ".png"):
        raise Refused(f"A report is a PDF, not a {ending} file. For other formats, use fmdesk export.")
    with opened(project, output, to_change=issue) as document:
        ensure_application()
        records = document.project
        schedules = schedules_called(records, schedule)
        rows = [named(records, Element, wave, elements_in(records, *schedules))] if wave else schedules
        request = Request(
            records,
            rows,
            now,
            paper=paper,
            sort_by=sort,
            tiled=tiled,
            inventory_id=named(records, Inventory, inventory).id if inventory else None,
            at=moment(at),
            floor_ids=[floor_called(records, each) for each in floors],
            sheet=sheet or "",
            first_label=first_label,
            offset=offset,
            page_address=None if page_address is None else checked_address(page_address),
        )
        printout = chosen.lay_out(request)
        if issue:
            change = issue_pack(records, rows, now, user_name())
            draft = Draft(records)
            draft.take(change)
            printout.revision = revision_text(draft, rows, printout.waves)
        if ending != ".xlsx":
            write_pdf(printout, reachable(output))
        elif name == "move-schedule":
            write_listings(reachable(output), [move_list(records, printout.waves)])
        else:
            raise Refused("Only move-schedule can be written as .xlsx.")
        if issue:  # Saved last, so that no revision is recorded if the report could not be written.
            try:
                save(document, change)
            except Refused as refusal:
                reachable(output).unlink(missing_ok=True)  # Its pages name a revision that does not exist.
                raise Refused(f"{refusal} No revision was recorded, so {output} was not kept.") from refusal
    return Result(f"Wrote {output}.", tuple(printout.warnings))
