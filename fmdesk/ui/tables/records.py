"""The model of a table of records."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, filterfalse
from operator import attrgetter, is_not
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt

from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.info import ProjectInfo
from fmdesk.model.views import Criteria
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.kinds import FLAG, Kind
from fmdesk.ui.tables.column import WholeColumn
from fmdesk.ui.tables.field_column import FieldColumn
from fmdesk.ui.tables.model import CHECK, DISPLAY, EDIT, READABLE, ROOT, GridModel, Index, RowKind
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.workspace import Aspect, Update, Workspace

if TYPE_CHECKING:
    from fmdesk.ui.tables.writing import Origin, Outcome, RowEdit

NewRecord = Callable[[Workspace, Draft], Record]  # Puts a blank record into the draft, for a new row to fill.
_MOST_CELLS_COMPARED = 200
_EDITABLE, _CHECKABLE = READABLE | Qt.ItemFlag.ItemIsEditable, READABLE | Qt.ItemFlag.ItemIsUserCheckable


class RecordModel(GridModel):
    """A table with a row for each record from `source`, and a column for each field."""

    def __init__(
        self,
        parent: QObject,
        workspace: Workspace,
        fields: Sequence[Field],
        source: Callable[[], Iterable[Record]],
        new_record: NewRecord | None = None,
    ) -> None:
        self._field_columns = [FieldColumn(workspace, field) for field in fields]
        super().__init__(parent, self._field_columns)
        self.workspace, self.fields, self._source, self._new_record = workspace, fields, source, new_record
        self.is_in_use: Callable[[], bool] = lambda: False  # Whether the user is working in the table.
        self._is_writing = False
        self._is_held = False  # Whether edited rows were left where they were, and may belong elsewhere.

    @property
    def can_add(self) -> bool:
        document = self.workspace.document
        return bool(self._new_record and document and not document.why_read_only)

    def add_field(self, field: Field) -> None:
        self.beginInsertColumns(ROOT, len(self.fields), len(self.fields))
        self.fields = (*self.fields, field)
        self._field_columns.append(FieldColumn(self.workspace, field))
        self.columns.append(self._field_columns[-1])
        self.endInsertColumns()

    def whole(self, column: int) -> WholeColumn:
        field = self.fields[column]
        if column not in self._wholes and field.read_all and field.read_from:
            source = next((n for n, each in enumerate(self.fields) if each.name == field.read_from), None)
            if source is not None:
                values = field.read_all(self.workspace, self.whole(source).values)
                self._wholes[column] = WholeColumn(self.columns[column], values)
        return super().whole(column)

    def _take_records(self) -> bool:
        """Fetch the records again. Returns whether the rows differ, beyond edits to the same records."""
        records, earlier = list(self._source()), self.items
        self.items = records
        if len(records) == len(earlier):
            edited = list(compress(count(), map(is_not, records, earlier)))
            if all(records[each].id == earlier[each].id for each in edited):
                for number, whole in list(self._wholes.items()):
                    if any(whole.column.read(records[each]) != whole.values[each] for each in edited):
                        del self._wholes[number]
                return False
        self._all_ids, self._wholes, self._sorted = list(map(attrgetter("id"), records)), {}, None
        return True

    def prepare_for(self, update: Update) -> None:
        """Drop what an update outdates besides the records. Another project starts with no filters."""
        if update.has(Aspect.OPENED):
            self.criteria, self.refusals = Criteria(), {}
        if update.has(Aspect.LOOK) or ProjectInfo in update.kinds:
            self.forget()
            self._is_held = True
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)

    def reload(self, *, same_records: bool = False) -> None:
        """Bring the table up to date. `same_records` promises that none of its records was added, edited or removed.

        As in Excel, rows stay where they are while the user edits them, even if they no longer suit the sort or filter.
        """
        earlier_texts, earlier_ids, self._texts = self._texts, self._all_ids, {}
        for column in self._field_columns:
            column.forget_reader()
        self._wholes = {number: whole for number, whole in self._wholes.items() if self.fields[number].own}
        has_other_rows = not same_records and self._take_records()
        deciding = {*self.sort_order, *self.filters, *(self.shown_columns if self.criteria.words else ())}
        is_settled = deciding <= self._wholes.keys() and not (has_other_rows or self._is_held)
        is_editing = self._is_writing or (not (same_records or has_other_rows) and self.is_in_use())
        if self.group_column is not None or self.can_add != (RowKind.NEW in self._last_rows):
            self.arrange()
        elif is_editing and not is_settled:
            self._hold(earlier_ids if has_other_rows else None)
        elif not is_settled:
            self.arrange()
        elif not (same_records and self._still_shows(earlier_texts)):
            self._redraw()
            self.arranged.emit()

    def _still_shows(self, texts: dict[tuple[int, int], str]) -> bool:
        """Sliding the date seldom changes the few cells that have been shown, and then nothing need be repainted."""
        if len(texts) >= _MOST_CELLS_COMPARED or any(field.kind is FLAG for field in self.fields):
            return False
        return all(self.text(*cell) == text for cell, text in texts.items())

    def _hold(self, earlier_ids: list[str] | None) -> None:
        """Keep the rows as they are. With `earlier_ids`, some records have come or gone, and the new ones are shown."""
        self._is_held, passing = True, self._passing
        if earlier_ids is not None:
            positions = dict(zip(self._all_ids, count(), strict=False))
            wanted = [*self.ids, *filterfalse(set(earlier_ids).__contains__, self._all_ids)]
            passing = [positions[each] for each in wanted if each in positions]
        self._show(passing if self.sort_order else sorted(passing))

    def arrange(self) -> None:
        self._is_held = False
        super().arrange()

    def may_list(self, ids: Sequence[str]) -> bool:
        """Return False if the ids are certainly not in this table, which is quicker than indexing the rows."""
        return len(ids) > 1 or self._rows is not None or any(each in self._all_ids for each in ids)

    def item(self, row: int) -> Record | None:
        """Return a row's record, or None if it was deleted and this table has not caught up yet."""
        return self.workspace.project.lookup(self.id_at(row))

    def kind_at(self, index: Index) -> Kind:
        return self.fields[index.column()].kind

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == EDIT and index.isValid():
            return self.kind_at(index).typed(self.workspace, self.value(index.row(), index.column()))
        return super().data(index, role)

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        record, field = self.item(index.row()), self.fields[index.column()]
        if record is None:
            is_open = self.row_kind(index.row()) is RowKind.NEW and field.write and field.kind is not FLAG
            return _EDITABLE if is_open else READABLE
        return (_CHECKABLE if field.kind is FLAG else _EDITABLE) if field.can_write(record) else READABLE

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        from fmdesk.ui.tables.writing import Origin, RowEdit

        if role not in (EDIT, CHECK) or not index.isValid():
            return False
        text = str(value) if role == EDIT else "Yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "No"
        field, record_id = self.fields[index.column()], self.id_at(index.row())
        name = f"Set {field.title.lower()}" if record_id else "Add a row"
        outcome = self.write(name, [RowEdit(record_id, {field: text})], Origin.TYPED)
        if outcome.refusals:
            self.workspace.said.emit(outcome.refusals[0].reason, True)
        elif outcome.notes:
            self.workspace.say(" ".join(outcome.notes))
        return not outcome.refusals

    def write(self, name: str, rows: Sequence["RowEdit"], origin: "Origin", *, whole: bool = False) -> "Outcome":
        """Write texts to cells in one undo step, as `writing.write_cells` does, and mark those that are refused."""
        from fmdesk.ui.tables.writing import Origin, write_cells

        self._is_writing = True
        try:
            with self.workspace.working():
                outcome = write_cells(self.workspace, name, rows, origin, self._new_record, whole=whole)
        finally:
            self._is_writing = False
        numbers = {field: number for number, field in enumerate(self.fields)}
        marks = {(each.record_id, numbers[each.field]): each.reason for each in outcome.refusals if each.record_id}
        if (
            origin is Origin.TYPED
        ):  # A typed cell shows its refusal in its editor, and a correction takes its mark away.
            mended = {(row.record_id, numbers[field]) for row in rows for field in row.texts} - marks.keys()
            marks = {cell: reason for cell, reason in self.refusals.items() if cell not in mended}
        self.mark_refused(marks)
        return outcome
