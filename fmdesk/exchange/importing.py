"""Importing any file without asking anything, as the command line must."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.cobie.reader import is_cobie, read_cobie
from fmdesk.exchange.findings import BAD_ROWS, WARNINGS, Outcome, Reply
from fmdesk.exchange.formats import Format, format_of
from fmdesk.exchange.ifc.importing import import_ifc
from fmdesk.exchange.revision import merge
from fmdesk.exchange.scheduling.msproject.reader import import_schedule
from fmdesk.exchange.scheduling.task_differences import ADDED, task_differences
from fmdesk.exchange.seat_choices.importing import preview_answer
from fmdesk.exchange.seat_choices.reader import answer_in, is_seat_workbook
from fmdesk.exchange.tables.differences import DISAGREEMENTS, Group
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.importing import preview_tables, tables_in
from fmdesk.exchange.tables.sheets import read_sheets
from fmdesk.exchange.tables.table import TableOptions
from fmdesk.exchange.web.crew_file import read_crew_file
from fmdesk.exchange.web.crew_import import preview_crew_file
from fmdesk.model.change import Change
from fmdesk.model.directory import name_key
from fmdesk.model.naming import counted, listed
from fmdesk.model.project import Project
from fmdesk.planning.scheduling.worktime import as_datetime, day_of

_DPI = (30, 2400)


@dataclass(frozen=True)
class ImportOptions:
    """The options of an import. Whatever is left out is worked out from the file."""

    tables: TableOptions = field(default_factory=TableOptions)
    encoding: str | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False
    room_layers: Sequence[str] = ()
    label_layers: Sequence[str] = ()
    unit: str | None = None
    page: int | None = None
    scale: str | None = None
    dpi: float | None = None
    accept_leavers: bool = False


def _accepted(reply: Reply, path: Path, options: ImportOptions) -> Change:
    """Take a crew's or a department's reply as any table is taken: with a bad row, it is refused whole."""
    bad = [str(each) for each in reply.findings if each.outcome in BAD_ROWS]
    if bad and not options.skip_bad_rows:
        advice = "Correct them, or leave them out with --skip-bad-rows."
        raise Refused("\n".join([f"{path.name} has {counted(len(bad), 'bad row')}. {advice}", *bad]))
    told = {*WARNINGS, Outcome.STAYED, Outcome.SNAG, Outcome.NEW_DESK}
    notes = [*(str(each) for each in reply.findings if each.outcome in told), *reply.change.notes]
    if reply.disagrees and not options.tables.trust_locations:
        notes.append("To let the file win where it disagrees with fmdesk, give --trust-locations.")
    return replace(reply.change, notes=tuple(notes), summary=reply.summary)


def _import_tables(project: Project, path: Path, options: ImportOptions, now: datetime) -> Change:
    sheets, name = read_sheets(path, encoding=options.encoding), f"Import {path.name}"
    if is_seat_workbook(sheets):
        day, trust = options.tables.start and day_of(options.tables.start), options.tables.trust_locations
        return _accepted(
            preview_answer(project, answer_in(sheets, path), path.name, now, day=day, trust=trust), path, options
        )
    if options.sheet:
        names = listed((each.name for each in sheets), 20)
        if not (sheets := [each for each in sheets if name_key(each.name) == name_key(options.sheet)]):
            raise Refused(f"{path.name} has no sheet “{options.sheet}”. It has {names}.")
    elif is_cobie(sheets):
        return merge(project, read_cobie(sheets, path.stem, options.tables.building), name)
    tables, left_out = tables_in(sheets, options.tables)
    preview = preview_tables(project, tables, name, now)
    bad = preview.bad_rows
    if bad and not options.skip_bad_rows:
        advice = "Correct them, or leave them out with --skip-bad-rows."
        if any("there is no space" in each for each in bad):
            advice += " To add the spaces that they name, give --create-spaces."
        raise Refused("\n".join([f"{path.name} has {counted(len(bad), 'bad row')}. {advice}", *bad]))
    if preview.doubt and not options.accept_leavers:
        raise Refused(f"{preview.doubt} If they have all left, add --accept-leavers. If not, leave out --full-list.")
    notes = [*preview.change.notes, *preview.consequences, *(f"Skipped. {each}" for each in bad)]
    if any(each.key.group in DISAGREEMENTS and not each.accepted for each in preview.differences):
        notes.append("To let the list win where it disagrees with fmdesk, give --trust-locations.")
    if offers := sum(each.key.group is Group.USUAL_DAYS and not each.accepted for each in preview.differences):
        notes.append(f"To keep the usual days of {counted(offers, 'person')} as office days, give --accept-usual-days.")
    if options.tables.full_list and all(each.kind is not TableKind.PEOPLE for each in tables):
        notes.append("This is no list of people, so --full-list has made nobody a leaver.")
    if options.accept_leavers and not options.tables.full_list:
        notes.append("Without --full-list, --accept-leavers does nothing.")
    if left_out:
        notes.append(f"Sheets that were not imported: {listed(left_out, 12)}.")
    return replace(preview.change, notes=tuple(notes))


def _import_drawing(project: Project, path: Path, options: ImportOptions) -> Change:
    from fmdesk.exchange.plans.dxf.importing import choose, import_drawing, read_drawing, rooms_from_walls
    from fmdesk.exchange.plans.recognised import doubt_notes

    drawing = read_drawing(path)
    choices, notes = choose(drawing, options.room_layers, options.label_layers, options.unit)
    found = None if choices.room_layers else rooms_from_walls(drawing, choices)
    if found and found.rooms:
        notes += [
            "The drawing has no room outlines, so the rooms were found from its walls.",
            *doubt_notes(found.rooms),
        ]
    change = import_drawing(project, drawing, choices, options.tables.building, options.tables.floor, found)
    return replace(change, notes=(*notes, *change.notes))


def _import_pages(project: Project, path: Path, options: ImportOptions) -> Change:
    from fmdesk.exchange.plans.pages.content import PageOptions
    from fmdesk.exchange.plans.pages.importing import import_pages, parse_scale, read_pages

    if options.dpi is not None and not _DPI[0] <= options.dpi <= _DPI[1]:
        raise Refused(f"--dpi takes a number from {_DPI[0]} to {_DPI[1]}.")
    ratio = None if options.scale is None else parse_scale(options.scale)
    pages = read_pages(path, PageOptions(options.page, ratio, options.dpi))
    return import_pages(project, path.name, pages, options.tables.building, options.tables.floor)


def _unused_flag_notes(options: ImportOptions, found: Format) -> list[str]:
    tables, table, drawing, schedule = options.tables, Format.TABLE, Format.DXF, Format.SCHEDULE
    flags: dict[str, tuple[object, ...]] = {
        "--kind": (tables.kind, table),
        "--map": (tables.mapping, table),
        "--full-list": (tables.full_list, table),
        "--accept-leavers": (options.accept_leavers, table),
        "--trust-locations": (tables.trust_locations, table, Format.CREW_FILE),
        "--floor": (tables.floor, table, drawing, Format.PICTURE),
        "--page": (options.page, Format.PICTURE),
        "--scale": (options.scale, Format.PICTURE),
        "--dpi": (options.dpi, Format.PICTURE),
        "--schedule": (tables.schedule, table, schedule),
        "--start": (tables.start, table, schedule),
        "--unit": (options.unit, drawing),
        "--room-layer": (options.room_layers, drawing),
        "--label-layer": (options.label_layers, drawing),
    }
    given = [flag for flag, (value, *formats) in flags.items() if value and found not in formats]
    return [f"Not used for this kind of file: {listed(given, 8)}."] if given else []


def import_any(project: Project, path: Path, options: ImportOptions, now: datetime) -> Change:
    """Import a file of any supported format."""
    found = format_of(path)
    change = _import_as(found, project, path, options, now)
    return replace(change, notes=(*change.notes, *_unused_flag_notes(options, found)))


def _import_as(found: Format, project: Project, path: Path, options: ImportOptions, now: datetime) -> Change:
    tables = options.tables
    match found:
        case Format.IFC:
            return import_ifc(project, path, building=tables.building)
        case Format.DXF:
            return _import_drawing(project, path, options)
        case Format.SCHEDULE:
            start = as_datetime(tables.start) if tables.start else None
            change = import_schedule(project, path, name=tables.schedule, start=start)
            replaced = [each for each in task_differences(project, change) if each.what != ADDED]
            notes = (f"{each.what}: {'. '.join(filter(None, (each.task, each.details)))}." for each in replaced)
            return replace(change, notes=(*change.notes, *notes))
        case Format.PICTURE:
            return _import_pages(project, path, options)
        case Format.CREW_FILE:
            reply = preview_crew_file(project, read_crew_file(path), path.name, now, trust=tables.trust_locations)
            return _accepted(reply, path, options)
        case Format.TABLE:
            return _import_tables(project, path, options, now)
