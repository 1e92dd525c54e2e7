"""Turning tables into one change, with a preview of what each row does."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from itertools import groupby

from fmdesk.errors import Refused
from fmdesk.exchange.range_checks import require_draft_in_bounds
from fmdesk.exchange.tables.attendance import AttendanceImporter
from fmdesk.exchange.tables.differences import DISAGREEMENTS, Decisions, Difference, Group
from fmdesk.exchange.tables.furniture import ItemImporter
from fmdesk.exchange.tables.headers import IGNORE, TableKind, field_of
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.interactions import InteractionImporter
from fmdesk.exchange.tables.leavers import Missing, settle_missing
from fmdesk.exchange.tables.moves import MoveImporter
from fmdesk.exchange.tables.people import PersonImporter
from fmdesk.exchange.tables.row_reader import Declined, Repeated
from fmdesk.exchange.tables.seating import ListSeating
from fmdesk.exchange.tables.sheets import Sheet
from fmdesk.exchange.tables.spaces import SpaceImporter
from fmdesk.exchange.tables.table import Content, Row, Table, TableOptions
from fmdesk.exchange.tables.worker_status import status_column
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, listed, record_label
from fmdesk.model.project import Project
from fmdesk.progress import Progress, no_progress

_IMPORTERS: dict[TableKind, type[Importer]] = {
    TableKind.SPACES: SpaceImporter,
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
    DECLINED = "declined"
    UNCHANGED = "left-alone"


_Outcomes = list[tuple[Row, Outcome, str]]


@dataclass(frozen=True, slots=True)
class RowResult:
    """One line of the preview: a row, its outcome, and a description or the reason for refusing it."""

    sheet: str
    number: int
    outcome: Outcome
    text: str


@dataclass
class Preview:
    """An import before it is applied. The change holds what is accepted of the good rows."""

    change: Change
    rows: list[RowResult] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # People whom the list lacks, and who are kept.
    doubt: str = ""  # Why it needs an explicit yes, if it does.

    @property
    def consequences(self) -> list[str]:
        """A sentence for each disagreement, and for each value that the import replaces."""
        sentences = []
        for each in self.differences:
            if each.key.group in DISAGREEMENTS:
                sentences.append(f"{'Taken from the list' if each.accepted else 'Left as it is'}. {each.text}.")
            elif each.replaces and each.accepted:
                sentences.append(f"{each.key.group}. {each.text}.")
        return sentences

    @property
    def bad_rows(self) -> list[str]:
        several = len({row.sheet for row in self.rows}) > 1
        return [
            f"{f'{row.sheet}, row' if several else 'Row'} {row.number}: {row.text}."
            for row in self.rows
            if row.outcome is Outcome.BAD
        ]


def tables_in(
    sheets: Sequence[Sheet], options: TableOptions, read: Callable[[Sheet, TableOptions], Table] = Table
) -> tuple[list[Table], list[str]]:
    """Return the sheets that can be imported, in the order that they depend on each other, and the other names."""
    tables, left_out, refusals = [], [], []
    for sheet in (each for each in sheets if len(sheets) == 1 or any(map(any, each.rows))):
        try:
            table = read(sheet, options)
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


def _read_row(importer: Importer, row: Row) -> tuple[Outcome, str]:
    try:
        record = importer.attempt(row)
    except Repeated:
        return Outcome.UNCHANGED, "The same as an earlier row"
    except Declined:
        return Outcome.DECLINED, importer.differences[-1].text
    except Refused as refusal:
        return Outcome.BAD, str(refusal).rstrip(".")
    is_new = importer.project.lookup(record.id) is None
    return Outcome.ADDED if is_new else Outcome.UNCHANGED, record_label(importer.draft, record)


def _read_rows(importer: Importer, progress: Progress) -> _Outcomes:
    rows, outcomes = importer.rows(), []
    for count, row in enumerate(rows):
        if count % 500 == 0:
            progress(count / len(rows), f"Reading {importer.table.sheet.name}")
        outcomes.append((row, *_read_row(importer, row)))
    importer.finish()
    return outcomes


def _row_results(importer: Importer, outcomes: _Outcomes) -> list[RowResult]:
    offered = {(each.key.row, each.key.subject) for each in importer.differences}
    accepted = {(each.key.row, each.key.subject) for each in importer.differences if each.accepted}
    results = []
    for row, outcome, text in outcomes:
        if outcome is Outcome.UNCHANGED and (row.number, row.part) in offered:
            outcome = Outcome.CHANGED if (row.number, row.part) in accepted else Outcome.DECLINED
        results.append(RowResult(importer.table.sheet.name, row.number, outcome, text))
    return sorted(results, key=lambda result: result.number)


def _read_staff_lists(
    project: Project, draft: Draft, tables: Sequence[Table], now: datetime, progress: Progress, decisions: Decisions
) -> tuple[dict[Importer, _Outcomes], Missing]:
    """Read all sheets of people before anyone is seated, so that the desks of leavers and movers are free."""
    seating = ListSeating(project, draft, now)
    read: dict[Importer, _Outcomes] = {}
    listed_ids: set[str] = set()
    for table in tables:
        importer = PersonImporter(project, draft, table, now, decisions, seating)
        read[importer] = _read_rows(importer, progress)
        listed_ids |= importer.listed_ids
    missing = settle_missing(project, draft, listed_ids, now.date(), decisions, full_list=tables[0].options.full_list)
    seating.settle()
    return read, missing


def _read_attendance(importer: AttendanceImporter, progress: Progress) -> _Outcomes:
    importer.read_all(progress)
    outcomes = [(Row(importer.table, number, []), Outcome.BAD, reason) for number, reason in importer.bad_rows]
    declined = {(each.key.row, each.key.subject) for each in importer.differences if not each.accepted}
    for row, is_new, text in importer.days:
        outcome = Outcome.DECLINED if (row.number, row.part) in declined else Outcome.ADDED
        outcomes.append((row, outcome if is_new else Outcome.UNCHANGED, text))
    return outcomes


def preview_tables(
    project: Project,
    tables: Sequence[Table],
    name: str,
    now: datetime,
    progress: Progress = no_progress,
    decisions: Decisions | None = None,
) -> Preview:
    """Read the tables into one change. `decisions` accepts or declines differences of an earlier preview."""
    draft, decisions, missing = Draft(project), decisions or {}, Missing()
    read: dict[Importer, _Outcomes] = {}
    for table in tables:
        table.require_identity()
        if table.kind is not TableKind.ATTENDANCE:
            _ = table.date_order  # Dates that disagree are a fault of the table, not of one row.
    for kind, alike in groupby(tables, lambda table: table.kind):
        if kind is TableKind.PEOPLE:
            staff_lists, missing = _read_staff_lists(project, draft, list(alike), now, progress, decisions)
            read |= staff_lists
        elif kind is TableKind.ATTENDANCE:
            for table in alike:
                counter = AttendanceImporter(project, draft, table, now, decisions)
                read[counter] = _read_attendance(counter, progress)
        else:
            for table in alike:
                importer = _IMPORTERS[kind](project, draft, table, now, decisions)
                read[importer] = _read_rows(importer, progress)
    results, differences = [], []
    for importer, outcomes in read.items():
        results += _row_results(importer, outcomes)
        differences += sorted(importer.differences, key=lambda each: each.key.row or 0)
        remarks = {remark: dict.fromkeys(names) for remark, names in importer.remarks.items() if names}
        draft.notes += [f"{remark}: {listed(names, 5)}." for remark, names in remarks.items()]
        draft.notes += _notes(importer.table)
    draft.notes += _sheet_notes(tables)
    if kept := missing.kept:
        draft.notes.append(f"Not in this list, and kept: {counted(len(kept), 'person')} ({listed(kept, 5)}).")
    require_draft_in_bounds(draft)
    order = {group: number for number, group in enumerate(Group)}
    differences = sorted(differences + missing.leavers, key=lambda each: order[each.key.group])
    return Preview(draft.change(name, imported=True), results, differences, missing.kept, missing.doubt)


def _notes(table: Table) -> list[str]:
    notes, content, name = [], Content() if table.sheet.all_rows else table.content, table.sheet.name
    if not (content.rows or content.hidden or table.sheet.all_rows):
        notes.append(f"{name} has headers, but no rows.")
    if content.faults:
        cells = f"{counted(len(content.faults), 'cell')} of {name}"
        notes.append(f"No value could be read from {cells}, so what is stored stays: {listed(content.faults, 20)}.")
    if content.totals:
        notes.append(f"Left out of {name}, as totals: {listed(content.totals, 5)}.")
    if content.hidden:
        hidden = f"{name} has {counted(len(content.hidden), 'row')} hidden, by a filter or by hand"
        skipped = table.options.skip_hidden_rows
        choice = "were left out" if skipped else "are imported too, unless you leave them out (--skip-hidden-rows)"
        notes.append(f"{hidden}. Hidden rows {choice}.")
    if table.sheet.guessed_encoding:
        notes.append(f"The file is not Unicode, and was read as {table.sheet.guessed_encoding}. Check the accents.")
    unused = [header for header, name in zip(table.headers, table.fields, strict=True) if header and name == IGNORE]
    if table.kind is TableKind.PEOPLE and (status := status_column(table)) is not None:
        unused = [header for header in unused if header != table.headers[status]]
    if unused := [header for header in unused if not header.endswith("(not imported)")]:
        notes.append(f"Columns of {table.sheet.name} that were not used: {listed(unused, 8)}.")
    if table.kind is TableKind.SPACES and (
        names := [each for each in unused if field_of(TableKind.PEOPLE, each) == "Name"]
    ):
        notes.append(f"To seat the people in the column {names[0]}, import the file again as people (--kind people).")
    return notes
