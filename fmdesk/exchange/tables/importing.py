"""Turning tables into one change, with a preview of what each row does."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from fmdesk.errors import Refused
from fmdesk.exchange.range_checks import require_draft_in_bounds
from fmdesk.exchange.tables.furniture import ItemImporter
from fmdesk.exchange.tables.headers import IGNORE, TableKind
from fmdesk.exchange.tables.importer import Importer, Repeated
from fmdesk.exchange.tables.interactions import InteractionImporter
from fmdesk.exchange.tables.moves import MoveImporter
from fmdesk.exchange.tables.people import PersonImporter
from fmdesk.exchange.tables.sheets import Sheet
from fmdesk.exchange.tables.spaces import SpaceImporter
from fmdesk.exchange.tables.table import Row, Table, TableOptions
from fmdesk.model.change import Change, Pair
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import counted, label, listed, record_label
from fmdesk.model.project import Project
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.progress import Progress, no_progress

_IMPORTERS: dict[TableKind, type[Importer]] = {
    TableKind.SPACES: SpaceImporter,
    TableKind.PEOPLE: PersonImporter,
    TableKind.FURNITURE: ItemImporter,
    TableKind.MOVES: MoveImporter,
    TableKind.INTERACTIONS: InteractionImporter,
}
_FLOOR_NAME = re.compile(r"floor|level|storey|ground|basement|etage|geschoss|\b[eou]g\b|^[lf]?\d{1,2}$", re.I)


class Outcome(StrEnum):
    """What importing a row does."""

    BAD = "bad"
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "left-alone"


@dataclass(frozen=True, slots=True)
class RowResult:
    """One line of the preview: a row, its outcome, and a description or the reason for refusing it."""

    sheet: str
    number: int
    outcome: Outcome
    text: str


@dataclass
class Preview:
    """An import before it is applied. The change holds the good rows only."""

    change: Change
    rows: list[RowResult] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def bad_rows(self) -> list[str]:
        several = len({row.sheet for row in self.rows}) > 1
        return [
            f"{f'{row.sheet}, row' if several else 'Row'} {row.number}: {row.text}."
            for row in self.rows
            if row.outcome is Outcome.BAD
        ]


def tables_in(sheets: Sequence[Sheet], options: TableOptions) -> tuple[list[Table], list[str]]:
    """Return the sheets that can be imported, in the order that they depend on each other, and the other names."""
    tables, left_out, refusals = [], [], []
    for sheet in (each for each in sheets if len(sheets) == 1 or any(map(any, each.rows))):
        try:
            table = Table(sheet, options)
            table.require_identity()
            tables.append(table)
        except Refused as refusal:
            left_out.append(sheet.name)
            refusals.append(refusal)
    if not tables:
        raise refusals[0] if refusals else Refused("The workbook is empty.")
    if options.kind and len(tables) > 1:  # The kind picks its sheets out of a workbook that has several kinds.
        fitting = [each for each in tables if _own_kind(each) is options.kind] or tables[:1]
        left_out += [each.sheet.name for each in tables if each not in fitting]
        tables = fitting
    return sorted(_with_floors(tables), key=lambda table: list(TableKind).index(table.kind)), left_out


def _room_lists_without_floors(tables: Sequence[Table]) -> list[Table]:
    lists = [each for each in tables if each.kind is TableKind.SPACES and "Floor" not in each.columns]
    return lists if len(lists) > 1 and all(each.headers == lists[0].headers for each in lists) else []


def _with_floors(tables: list[Table]) -> list[Table]:
    """Use the sheets' names as floors, for room lists whose sheets are named like floors."""
    lists = _room_lists_without_floors(tables)
    if any(each.options.floor or not _FLOOR_NAME.search(each.sheet.name) for each in lists):
        return tables
    return [
        Table(each.sheet, replace(each.options, floor=each.sheet.name)) if each in lists else each for each in tables
    ]


def _sheet_notes(tables: Sequence[Table]) -> list[str]:
    lists = _room_lists_without_floors(tables)
    if lists and all(each.options.floor == each.sheet.name for each in lists):
        return ["The names of the sheets were taken as floors."]
    rooms = Counter(room for each in lists for room in {(row.text("Building"), row.text("Space")) for row in each.rows})
    if twice := sorted(code for (_, code), sheets in rooms.items() if sheets > 1):
        return [
            f"On several sheets, and taken as one room each: {listed(twice, 5)}. If they differ, add a Floor column."
        ]
    return []


def _own_kind(table: Table) -> TableKind | None:
    try:
        return Table(table.sheet, replace(table.options, kind=None)).kind
    except Refused:
        return None


def _differences(draft: Draft, pairs: list[Pair], record_id: str) -> list[str]:
    found = []
    for before, after in pairs:
        if before and after and after.id == record_id:
            names = [name for name in after.__dataclass_fields__ if getattr(before, name) != getattr(after, name)]
            found += [name.removesuffix("_ids").removesuffix("_id").replace("_", " ") for name in names]
        elif isinstance(after, Placement) and before is None:
            found.append(f"now in {label(draft, after.space_id)}" if after.subject_id == record_id else "department")
    return found


def _read_row(importer: Importer, row: Row) -> tuple[Outcome, str]:
    draft = importer.draft
    try:
        with draft.attempt() as pairs:
            row.require_aligned()
            record = importer.read(row)
    except Repeated:
        return Outcome.UNCHANGED, "The same as an earlier row"
    except Refused as refusal:
        importer.release(row)
        return Outcome.BAD, str(refusal).rstrip(".")
    name = record_label(draft, record)
    if importer.project.lookup(record.id) is None:
        return Outcome.ADDED, name
    if any(before != after for before, after in pairs):
        return (
            Outcome.CHANGED,
            f"{name}: {', '.join(dict.fromkeys(_differences(draft, pairs, record.id))) or 'its task'}",
        )
    return Outcome.UNCHANGED, name


def preview_tables(
    project: Project, tables: Sequence[Table], name: str, now: datetime, progress: Progress = no_progress
) -> Preview:
    """Read the tables into one change, with the outcome of each row."""
    draft, results = Draft(project), []
    missing: list[str] = []
    for table in tables:
        table.require_identity()
        _ = table.date_order  # Dates that disagree are a fault of the table, not of one row.
        importer = _IMPORTERS[table.kind](project, draft, table, start_of_day(now))
        own = []
        for count, row in enumerate(importer.rows()):
            if count % 500 == 0:
                progress(count / len(table.rows), f"Reading {table.sheet.name}")
            own.append(RowResult(table.sheet.name, row.number, *_read_row(importer, row)))
        importer.finish()
        results += sorted(own, key=lambda result: result.number)
        absent = set(importer.missing())
        earlier_sheets = [each for each in tables[: tables.index(table)] if each.kind is table.kind]
        if table.kind is TableKind.PEOPLE:
            missing = [each for each in missing if each in absent] if earlier_sheets else importer.missing()
        draft.notes += [f"{remark}: {listed(names, 5)}." for remark, names in importer.remarks.items()]
        draft.notes += _notes(table)
    draft.notes += _sheet_notes(tables)
    if missing:
        draft.notes.append(f"Not in this list, and kept: {counted(len(missing), 'person')} ({listed(missing, 5)}).")
    require_draft_in_bounds(draft)
    return Preview(draft.change(name, imported=True), results, missing)


def _notes(table: Table) -> list[str]:
    notes = []
    if table.sheet.guessed_encoding:
        notes.append(f"The file is not Unicode, and was read as {table.sheet.guessed_encoding}. Check the accents.")
    unused = [header for header, name in zip(table.headers, table.fields, strict=True) if header and name == IGNORE]
    if unused := [header for header in unused if not header.endswith("(not imported)")]:
        notes.append(f"Columns of {table.sheet.name} that were not used: {listed(unused, 8)}.")
    return notes
