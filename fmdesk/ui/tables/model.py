"""A table of records. It sorts and filters by itself: Qt's proxy model is far too slow over Python."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, filterfalse
from operator import attrgetter, is_not
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from fmdesk.exchange.tables.writing import Listing
from fmdesk.model.base import Record
from fmdesk.model.naming import folded
from fmdesk.ui.fields.field import Field, Read
from fmdesk.ui.fields.kinds import FLAG, Kind
from fmdesk.ui.tables.column import WholeColumn
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.workspace import Workspace

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
# Roles as plain numbers, which are quicker to compare than Qt's enumeration.
DISPLAY = int(Role.DisplayRole)
EDIT = int(Role.EditRole)
CHECK = int(Role.CheckStateRole)
ALIGN = int(Role.TextAlignmentRole)
TIP = int(Role.ToolTipRole)
COLOUR = int(Role.ForegroundRole)
BACKGROUND = int(Role.BackgroundRole)
FONT = int(Role.FontRole)
_ROLES = frozenset({DISPLAY, EDIT, CHECK, ALIGN, TIP})
_MOST_CELLS_COMPARED = 200
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_DRAGGABLE = READABLE | Qt.ItemFlag.ItemIsDragEnabled
_EDITABLE, _CHECKABLE = _DRAGGABLE | Qt.ItemFlag.ItemIsEditable, _DRAGGABLE | Qt.ItemFlag.ItemIsUserCheckable


class EditableModel(QAbstractTableModel):
    """A model that tells FieldDelegate which kind of value each cell holds."""

    workspace: Workspace

    def kind_at(self, index: Index) -> Kind:
        raise NotImplementedError

    def title_at(self, index: Index) -> str:
        return str(self.headerData(index.column(), Qt.Orientation.Horizontal))


class RecordModel(EditableModel):
    """A table with a row for each record from `source`, and a column for each field."""

    def __init__(
        self, parent: QObject, workspace: Workspace, fields: Sequence[Field], source: Callable[[], Iterable[Record]]
    ) -> None:
        super().__init__(parent)
        self.workspace, self.fields, self._source = workspace, fields, source
        self.ids: list[str] = []
        self.total = 0
        self.sort_column, self._descending = -1, False
        self.searched_columns: Sequence[int] = range(len(fields))
        self.words: list[str] = []
        self._readers: dict[int, Read] = {}
        self._texts: dict[tuple[int, int], str] = {}
        self._rows: dict[str, int] | None = None
        self._columns: dict[int, WholeColumn] = {}
        self._filled: set[int] = set()  # The columns whose values are up to date.
        self._records: list[Record] = []
        self._order: list[int] = []
        self._all_ids: list[str] = []
        self._titles: dict[int, str] = {}

    def _whole(self, column: int) -> WholeColumn:
        if column not in self._columns:
            self._columns[column] = WholeColumn(self.workspace, self.fields[column].kind)
        if column not in self._filled:
            self.workspace.busy.show_if_due()
            self._columns[column].fill(list(map(self._reader(column), self._records)))
            self._filled.add(column)
        return self._columns[column]

    def _reader(self, column: int) -> Read:
        if column not in self._readers:
            self._readers[column] = self.fields[column].reader(self.workspace)
        return self._readers[column]

    @property
    def listed_records(self) -> Sequence[Record]:
        """All of the table's records, including those that the filter hides."""
        return self._records

    def add_field(self, field: Field) -> None:
        self.beginInsertColumns(ROOT, len(self.fields), len(self.fields))
        self.fields = (*self.fields, field)
        self.endInsertColumns()

    def forget(self) -> None:
        """Drop the cached sort keys and texts, as is needed when the units change."""
        self._columns, self._filled = {}, set()

    def _take_records(self) -> bool:
        """Fetch the records again. Returns whether the rows differ, beyond edits to the same records."""
        records, earlier, self._filled = list(self._source()), self._records, set()
        self._records, self.total = records, len(records)
        if len(records) == len(earlier):
            edited = compress(zip(records, earlier, strict=True), map(is_not, records, earlier))
            if all(record.id == other.id for record, other in edited):
                return False
        self._all_ids = list(map(attrgetter("id"), records))
        return True

    def reload(self, *, same_records: bool = False) -> None:
        """Bring the table up to date. `same_records` promises that none of its records was added, edited or removed."""
        earlier, self._readers, self._texts = self._texts, {}, {}
        self._columns = {key: each for key, each in self._columns.items() if self.fields[key].own}
        self._filled &= self._columns.keys()
        sorted_by = self._columns[self.sort_column].values if self.sort_column in self._filled else None
        reorder = (not same_records and self._take_records()) or bool(self.words)
        if reorder := reorder or (self.sort_column >= 0 and self._whole(self.sort_column).values != sorted_by):
            self._sort()
        # Sliding the date seldom changes the few cells that have been shown, and then nothing need be repainted.
        has_flags = any(field.kind is FLAG for field in self.fields)
        if (
            same_records
            and not (reorder or has_flags)
            and len(earlier) < _MOST_CELLS_COMPARED
            and all(self.text(*cell) == text for cell, text in earlier.items())
        ):
            return
        if self.ids:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.ids) - 1, len(self.fields) - 1))

    def _sort(self) -> None:
        self._order = list(range(len(self._records)))
        if self.sort_column >= 0:
            self._order.sort(key=self._whole(self.sort_column).sort_keys().__getitem__, reverse=self._descending)
        self._narrow()

    def _searched(self) -> list[int]:
        return [each for each in self.searched_columns if self.fields[each].kind is not FLAG]

    def prepare_filter(self) -> bool:
        """Get one more column ready for filtering. Returns whether there was one."""
        for column in self._searched():
            if not self._whole(column).is_searchable:
                self._whole(column).make_searchable()
                return True
        return False

    def _narrow(self) -> None:
        order = self._order
        for word in self.words:
            missed = order
            for column in self._searched():
                missed = self._whole(column).lacking(word, missed) if missed else missed
            order = list(filterfalse(set(missed).__contains__, order)) if len(missed) < len(order) else []
        ids = list(map(self._all_ids.__getitem__, order))
        if ids != self.ids:
            self.beginResetModel()
            self.ids, self._rows, self._texts = ids, None, {}
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        wanted = column, order == Qt.SortOrder.DescendingOrder
        if wanted != (self.sort_column, self._descending):  # Qt asks twice.
            self.sort_column, self._descending = wanted
            self._sort()

    def set_filter(self, text: str) -> None:
        self.words = folded(text).split()
        self._narrow()

    def may_list(self, ids: Sequence[str]) -> bool:
        """Return False if the ids are certainly not in this table, which is quicker than indexing the rows."""
        return len(ids) > 1 or self._rows is not None or any(each in self._all_ids for each in ids)

    def row_of(self, record_id: str) -> int | None:
        if self._rows is None:
            self._rows = dict(zip(self.ids, range(len(self.ids)), strict=True))
        return self._rows.get(record_id)

    def record(self, row: int) -> Record | None:
        """Return a row's record, or None if it was deleted and this table has not caught up yet."""
        return self.workspace.project.lookup(self.ids[row]) if 0 <= row < len(self.ids) else None

    def value(self, row: int, column: int) -> Any:
        record = self.record(row)
        return record and self._reader(column)(record)

    def text(self, row: int, column: int) -> str:
        if (row, column) not in self._texts:
            self._texts[row, column] = self.fields[column].kind.show(self.workspace, self.value(row, column))
        return self._texts[row, column]

    def listing(self, name: str, rows: Iterable[int], columns: Sequence[int]) -> Listing:
        """Return cells as a Listing, for export or the clipboard."""
        cells = [
            [self.fields[column].kind.exported(self.workspace, self.value(row, column)) for column in columns]
            for row in rows
        ]
        return Listing(name, [self.fields[column].heading(self.workspace) for column in columns], cells)

    def retitle(self, column: int, title: str) -> None:
        if self._titles.get(column) != title:
            self._titles[column] = title
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, column, column)

    def kind_at(self, index: Index) -> Kind:
        return self.fields[index.column()].kind

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, ALIGN) or orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        if role == ALIGN:
            return _RIGHT if self.fields[section].kind.numeric else None
        return self._titles.get(section) or self.fields[section].heading(self.workspace)

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        row, column = index.row(), index.column()
        kind = self.fields[column].kind
        if role == DISPLAY:
            return "" if kind is FLAG else self.text(row, column)
        if role == ALIGN:
            return _RIGHT if kind.numeric else None
        if role == CHECK:
            value = self.value(row, column) if kind is FLAG else None
            return None if value is None else (Qt.CheckState.Checked if value else Qt.CheckState.Unchecked).value
        if role == EDIT:
            return kind.typed(self.workspace, self.value(row, column))
        return tooltip(self.text(row, column)) if len(self.text(row, column)) > 14 else None

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        record = self.record(index.row())
        if record is None:
            return Qt.ItemFlag.NoItemFlags
        field = self.fields[index.column()]
        return (_CHECKABLE if field.kind is FLAG else _EDITABLE) if field.can_write(record) else _DRAGGABLE

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role not in (EDIT, CHECK) or not index.isValid():
            return False
        text = str(value) if role == EDIT else "Yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "No"
        return self.put_texts([(index.row(), index.column(), text)])

    def put_texts(self, cells: Sequence[tuple[int, int, str]]) -> bool:
        """Write texts to cells, each given as a row, a column and a text, in one undo step."""
        writes = [
            (self.fields[column], record, text)
            for row, column, text in cells
            if (record := self.record(row)) and self.fields[column].can_write(record)
        ]
        if not writes:
            return False
        name = f"Set {writes[0][0].title.lower()}" if len({each[0] for each in writes}) == 1 else "Paste"
        return (
            self.workspace.edit_each(
                name, writes, lambda draft, each: each[0].put_text(self.workspace, draft, [each[1]], each[2])
            )
            is not None
        )
