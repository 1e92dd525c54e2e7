"""Pasting a block of cells into a table of records."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from fmdesk.errors import Refused
from fmdesk.fields.catalogue import DECLARED
from fmdesk.model.naming import alphanumeric_key, counted
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.kinds import Number
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.tables.cell_text import value_text
from fmdesk.ui.tables.column import Cell
from fmdesk.ui.tables.copying import Copied, read_clipboard
from fmdesk.ui.tables.model import RowKind
from fmdesk.ui.tables.refusals import report
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.tables.writing import Origin, Outcome, RowEdit
from fmdesk.ui.widgets.formatting import decimal_mark

_UNIT = re.compile(r"[-−(\s]*([^\d\s(−-]*)[-−\s]*[\d.,'’\s]*\d(?:E[-+]\d+)?\s*(.*?)\)?")


def text_for(field: Field, cell: Cell) -> str:
    """Return what to type into a field for a pasted cell. A number or date in a text's place stays as it showed."""
    kind = field.kind
    if cell.typed is not None:
        is_exact = kind.numeric or kind.dated or kind.is_list or isinstance(kind, Reference)
        return cell.typed if is_exact and field.write else cell.text
    if isinstance(cell.value, Decimal) and isinstance(kind, Number):
        unit = "".join(found.groups()) if (found := _UNIT.fullmatch(cell.text)) else ""
        return f"{value_text(cell, decimal_mark())} {unit}".rstrip()
    return value_text(cell, "") if isinstance(cell.value, date) and kind.dated else cell.text


def _named_columns(view: RecordView, first_row: Sequence[Cell]) -> list[int | None]:
    """Return the column that each cell of a row is the heading of."""
    columns = list(enumerate(view.records.columns))
    named = {
        alphanumeric_key(name): number for number, each in reversed(columns) for name in (each.title, each.heading)
    }
    return [named.get(alphanumeric_key(each.text)) if each.text.strip() else None for each in first_row]


def _has_headings(view: RecordView, rows: Sequence[Sequence[Cell]]) -> bool:
    """Return whether most of the first row names columns, by this table's titles or by any that the import knows."""
    specs = (spec for fields in DECLARED.values() for spec in fields) if view.on_paste_table else ()
    known = {alphanumeric_key(name) for spec in specs if spec.column for name in spec.column.spellings}
    pairs = zip(rows[0], _named_columns(view, rows[0]), strict=True)
    count = sum(number is not None or alphanumeric_key(cell.text) in known for cell, number in pairs)
    return len(rows) > 1 and 2 * count >= len(rows[0]) and (count > 1 or _named_columns(view, rows[0])[0] is not None)


def _tiled(rows: list[list[Cell]], height: int, width: int) -> list[list[Cell]]:
    """Repeat a block to fill a selection whose sides are multiples of its own."""
    down = height // len(rows) if height and height % len(rows) == 0 else 1
    across = width // len(rows[0]) if width and width % len(rows[0]) == 0 else 1
    return [row * across for row in rows] * down


def _target_columns(view: RecordView, width: int) -> tuple[list[int], int]:
    """Return the columns from the one where a block begins, and how many of them are selected."""
    shown, selected = view.shown_columns(), view.selected_columns()
    if view.has_whole_rows() or not selected:  # One value should not fill every column of a row.
        start = shown.index(view.current_column())
        return shown[start if start + width <= len(shown) else 0 :], 0
    return (selected if len(selected) % width == 0 else shown[shown.index(selected[0]) :]), len(selected)


def _target_ids(view: RecordView, height: int) -> tuple[list[str], int]:
    """Return the records from the one where a block begins, and how many of them are selected."""
    model, selected = view.records, sorted(view.selected_rows())
    if selected and len(selected) % height == 0:
        return [model.ids[row] for row in selected], len(selected)
    start = selected[0] if selected else view.currentIndex().row()
    if model.ids and (start < 0 or model.row_kind(start) is RowKind.TOTALS):
        raise Refused("Select the cell where the pasted cells should begin.")
    return list(filter(None, model.ids[max(start, 0) :])), 0


def _emptying(view: RecordView, copied: Copied, edits: list[RowEdit]) -> list[RowEdit] | None:
    """Return the edits together with emptying the cells that were cut, or None if this is no cut from this table."""
    if view.cut is None or view.cut.token != copied.token:
        return None
    fields = [field for each in view.cut.columns if (field := view.records.fields[each]).write]
    texts = {each: dict.fromkeys(fields, "") for each in view.cut.ids if view.workspace.project.lookup(each)}
    own = [RowEdit(each.record_id, texts.pop(each.record_id, {}) | each.texts) for each in edits]
    return [*own, *(RowEdit(*each) for each in texts.items())]


def _select(view: RecordView, ids: Sequence[str], columns: Sequence[int]) -> None:
    if rows := sorted(row for each in ids if (row := view.records.row_of(each)) is not None):
        view.set_current(rows[0], columns[0])
        view.select_cells(rows, columns)


def _write(view: RecordView, copied: Copied, edits: list[RowEdit], remarks: list[str]) -> Outcome:
    origin = Origin.TABLE if copied.token else Origin.OUTSIDE
    moving, view.cut = _emptying(view, copied, edits), None
    if moving:
        if not (outcome := view.records.write("Move cells", moving, origin, whole=True)).refusals:
            return outcome
        remarks.append(f"The cut cells were copied, and not emptied: {outcome.refusals[0].reason}")
    return view.records.write("Paste", edits, origin)


def paste(view: RecordView, *, as_new_rows: bool = False) -> None:
    """Paste at the selection. Rows that go beyond the last one become new records."""
    model, copied, remarks = view.records, read_clipboard(), list[str]()
    rows = copied.rows
    if not any(rows):
        raise Refused("There is nothing to paste. Copy some cells first.")
    has_headings = not copied.token and _has_headings(view, rows)
    if view.on_paste_table and (view.is_list or (has_headings and len(rows[0]) > 1)):
        view.on_paste_table()
        return
    named: list[int | None] = []
    if has_headings:
        named, rows = _named_columns(view, rows[0]), rows[1:]
    elif as_new_rows and copied.columns:
        named = list(map(model.number_of, copied.columns))
    width = max(map(len, rows))
    if len(set(map(len, rows))) > 1:  # Cells that a short row lacks are left alone, so it cannot be repeated across.
        selected_width = 0
        columns = _target_columns(view, width)[0]
    else:
        columns, selected_width = _target_columns(view, width)
    ids, selected_height = ([], 0) if as_new_rows else _target_ids(view, len(rows))
    rows = _tiled(rows, selected_height, 0 if named or as_new_rows else selected_width)
    targets: Sequence[int | None] = named or (view.shown_columns() if as_new_rows else columns)
    if lost := sum(
        bool(c.text) for row in rows for at, c in enumerate(row) if at >= len(targets) or targets[at] is None
    ):
        remarks.append(f"Left out, for want of a column: {counted(lost, 'cell')}.")
    if len(rows) > len(ids) and not model.can_add:
        remarks.append(f"Left out, since rows cannot be added here: {counted(len(rows) - len(ids), 'row')}.")
        rows = rows[: len(ids)]
    fields = [None if each is None else model.fields[each] for each in targets]
    edits = [
        RowEdit(
            ids[number] if number < len(ids) else "",
            {field: text_for(field, cell) for field, cell in zip(fields, row, strict=False) if field},
        )
        for number, row in enumerate(rows)
    ]
    outcome = _write(view, copied, edits, remarks)
    written = [each for each in targets[: max(map(len, rows), default=0)] if each in view.shown_columns()]
    if written:
        _select(view, [*ids[: len(rows)], *outcome.added], [each for each in written if each is not None])
    report(view, outcome, remarks)
