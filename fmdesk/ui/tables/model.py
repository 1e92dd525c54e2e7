"""The model behind every table. It sorts, filters and groups by itself: Qt's proxy is far too slow over Python."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import chain
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from fmdesk.model.views import ColumnFilter, Criteria, SortKey
from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.tables.column import Column, WholeColumn
from fmdesk.ui.tables.filtering import narrowed, passing_rows, terms_of
from fmdesk.ui.tables.grouping import grouped_rows, sorted_rows, sums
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
_ROLES = frozenset({DISPLAY, CHECK, ALIGN, TIP, COLOUR})
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
BLANKS = "(Blanks)"


class EditableModel(QAbstractTableModel):
    """A model that tells FieldDelegate which kind of value each editable cell holds."""

    workspace: Workspace

    def kind_at(self, index: Index) -> Kind:
        raise NotImplementedError

    def title_at(self, index: Index) -> str:
        return str(self.headerData(index.column(), Qt.Orientation.Horizontal))


class RowKind(Enum):
    ITEM = auto()
    GROUP = auto()  # The heading of a group.
    NEW = auto()  # The empty row in which typing or pasting adds an item.
    TOTALS = auto()


class GridModel(EditableModel):
    """Items of any type as rows, arranged by the user's criteria.

    `ids` has an entry for each row down to the last item. It is empty for the heading of a group.
    """

    arranged = Signal()  # The rows, the criteria or the refusals have changed.

    def __init__(self, parent: QObject | None, columns: Sequence[Column]) -> None:
        super().__init__(parent)
        self.columns = list(columns)
        self.criteria = Criteria()
        self.usual_sort: tuple[SortKey, ...] = ()  # It applies while the user has chosen none.
        self.shown_columns: Sequence[int] = range(len(columns))
        self.items: Sequence[Any] = ()
        self.ids: list[str] = []
        self.shown_count = 0
        self.refusals: dict[tuple[str, int], str] = {}  # By id and column.
        self._all_ids: list[str] = []
        self._positions: list[int] = []  # For each row its item's position, or for a heading ~ its group's number.
        self._passing: list[int] = []
        self._groups: list[list[int]] = []
        self._toggled: set[str] = set()  # The groups that are folded, or with `_all_folded` those that are not.
        self._all_folded = False
        self._last_rows: tuple[RowKind, ...] = ()
        self._wholes: dict[int, WholeColumn] = {}
        self._sorted: tuple[list[tuple[WholeColumn, bool]], list[int]] | None = None
        self._rows: dict[str, int] | None = None
        self._texts: dict[tuple[int, int], str] = {}
        self._titles: dict[int, str] = {}

    @property
    def total(self) -> int:
        return len(self.items)

    @property
    def can_add(self) -> bool:
        return False

    def number_of(self, key: str) -> int | None:
        return next((number for number, column in enumerate(self.columns) if column.key == key), None)

    def whole(self, column: int) -> WholeColumn:
        if column not in self._wholes:
            self._wholes[column] = WholeColumn(self.columns[column], self.columns[column].read_all(self.items))
        return self._wholes[column]

    def forget(self) -> None:
        """Drop the cached values, sort keys and texts, as is needed when the units change."""
        self._wholes, self._sorted, self._texts = {}, None, {}

    @property
    def filters(self) -> dict[int, ColumnFilter]:
        return {n: each for each in self.criteria.filters if (n := self.number_of(each.column)) is not None}

    @property
    def sort_order(self) -> dict[int, bool]:
        """The columns to sort by, each with whether it descends."""
        keys = self.criteria.sort or self.usual_sort
        return {n: each.descending for each in keys if (n := self.number_of(each.column)) is not None}

    @property
    def group_column(self) -> int | None:
        return self.number_of(self.criteria.group_by) if self.criteria.group_by else None

    def change(self, **values: Any) -> None:
        """Change some of the criteria."""
        self.set_criteria(replace(self.criteria, **values))

    def set_criteria(self, criteria: Criteria) -> None:
        if criteria.group_by != self.criteria.group_by:
            self._toggled, self._all_folded = set(), False
        self.criteria = criteria
        self.arrange()

    def set_filter(self, text: str) -> None:
        if text != self.criteria.words:
            self.change(words=text)

    def set_column_filter(self, wanted: ColumnFilter) -> None:
        """Replace a column's filter. One that lets everything through is dropped."""
        others = tuple(each for each in self.criteria.filters if each.column != wanted.column)
        narrows = wanted.values or wanted.only_those or wanted.text or wanted.least or wanted.most
        self.change(filters=(*others, wanted) if narrows else others)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        descending = order == Qt.SortOrder.DescendingOrder
        self.change(sort=(SortKey(column=self.columns[column].key, descending=descending),) if column >= 0 else ())

    def then_sort(self, column: int, *, descending: bool) -> None:
        """Add a column to the sort, or turn it round if it is there already."""
        order = self.sort_order | {column: descending}
        self.change(sort=tuple(SortKey(column=self.columns[n].key, descending=down) for n, down in order.items()))

    def _searched(self) -> list[int]:
        return [each for each in self.shown_columns if not self.columns[each].is_flag]

    def prepare_filter(self) -> bool:
        """Get one more column ready for filtering. Returns whether there was one."""
        column = next((each for each in self._searched() if each not in self._wholes), None)
        if column is not None:
            self.whole(column).has("")
        return column is not None

    def passing(self, but_for: int | None = None) -> bytes | None:
        """Return which items pass the filters, leaving one column's filter aside if it is given."""
        filters = {number: each for number, each in self.filters.items() if number != but_for}
        terms = terms_of(self.criteria.words, [each.title for each in self.columns]) if self.criteria.words else []
        return passing_rows(len(self.items), self.whole, filters, terms, self._searched())

    def arrange(self) -> None:
        """Filter, sort and group the items."""
        keys = [(self.whole(column), descending) for column, descending in self.sort_order.items()]
        if self._sorted is None or self._sorted[0] != keys:
            self._sorted = keys, sorted_rows(range(len(self.items)), keys)
        self._show(narrowed(self._sorted[1], self.passing()))

    def _show(self, passing: list[int]) -> None:
        """Make rows of the items at these positions."""
        groups, positions, ids = [], passing, self._all_ids
        if (column := self.group_column) is not None:
            groups = grouped_rows(passing, self.whole(column), descending=self.sort_order.get(column, False))
            unfolded = groups
            if self._toggled or self._all_folded:
                texts = self.whole(column).row_texts
                unfolded = [each if (texts[each[0]] in self._toggled) == self._all_folded else [] for each in groups]
            headings = zip(range(-1, -len(groups) - 1, -1))
            positions = list(chain.from_iterable(chain.from_iterable(zip(headings, unfolded, strict=True))))
            ids = ids + [""] * len(groups)  # A heading's negative position finds one of these.
        ids = list(map(ids.__getitem__, positions))
        wanted = {RowKind.NEW: self.can_add, RowKind.TOTALS: self.criteria.totals and bool(passing)}
        last_rows = tuple(kind for kind, is_wanted in wanted.items() if is_wanted)
        differs = ids != self.ids or last_rows != self._last_rows
        if differs:
            self.beginResetModel()
            self.ids, self._last_rows, self._rows = ids, last_rows, None
        self._positions, self._passing, self._groups, self._texts = positions, passing, groups, {}
        self.shown_count = len(passing)
        if differs:
            self.endResetModel()
        else:
            self._redraw()
        self.arranged.emit()

    def _redraw(self) -> None:
        if self.rowCount() and self.columns:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, len(self.columns) - 1))

    def mark_refused(self, refusals: dict[tuple[str, int], str]) -> None:
        if refusals != self.refusals:
            self.refusals = refusals
            self._redraw()
            self.arranged.emit()

    def row_kind(self, row: int) -> RowKind:
        if row >= len(self.ids):
            return self._last_rows[row - len(self.ids)]
        return RowKind.ITEM if self.ids[row] else RowKind.GROUP

    def id_at(self, row: int) -> str:
        """Return the id of a row's item, or an empty text if the row has none."""
        return self.ids[row] if 0 <= row < len(self.ids) else ""

    def row_of(self, item_id: str) -> int | None:
        if self._rows is None:
            self._rows = dict(zip(self.ids, range(len(self.ids)), strict=True))
        return self._rows.get(item_id) if item_id else None

    def position(self, row: int) -> int:
        """Return where a row's item stands among all items. It is negative for any other row."""
        return self._positions[row] if 0 <= row < len(self._positions) else -1

    def members(self, row: int) -> list[int]:
        """Return the positions of the items that a group's heading or the totals stand for."""
        return self._passing if row >= len(self.ids) else self._groups[~self._positions[row]]

    def member_ids(self, row: int) -> list[str]:
        return list(map(self._all_ids.__getitem__, self.members(row)))

    def _group_text(self, row: int) -> str:
        column = self.group_column
        assert column is not None
        whole = self.whole(column)
        return whole.column.show_all([whole.values[self.members(row)[0]]])[0]

    def is_folded(self, row: int) -> bool:
        return (self._group_text(row) in self._toggled) != self._all_folded

    def toggle_group(self, row: int) -> None:
        self._toggled ^= {self._group_text(row)}
        self._show(self._passing)

    def fold_groups(self, *, folded: bool) -> None:
        self._toggled, self._all_folded = set(), folded
        self._show(self._passing)

    def caption(self, row: int) -> str:
        """Return what a group's heading or the totals row is called, with its count."""
        name = "Total" if row >= len(self.ids) else self._group_text(row) or BLANKS
        return f"{name} ({len(self.members(row)):,})"

    def sums_at(self, row: int, column: int) -> list[Amount]:
        """Return a group's or the totals' sums in a column, one for each currency."""
        if not self.columns[column].adds_up:
            return []
        return list(sums(self.columns[column], map(self.whole(column).values.__getitem__, self.members(row))))

    def values(self, rows: Iterable[int], column: int) -> list[Any]:
        """Return a column's values in those of the rows that hold an item."""
        positions = [each for each in map(self.position, rows) if each >= 0]
        if column in self._wholes or len(positions) > len(self.items) / 2:
            return list(map(self.whole(column).values.__getitem__, positions))
        return self.columns[column].read_all(list(map(self.items.__getitem__, positions)))

    def item(self, row: int) -> Any:
        position = self.position(row)
        return self.items[position] if position >= 0 else None

    def value(self, row: int, column: int) -> Any:
        item = self.item(row)
        return None if item is None else self.columns[column].read(item)

    def text(self, row: int, column: int) -> str:
        if (row, column) not in self._texts:
            shown, kind = self.columns[column], self.row_kind(row)
            if kind is RowKind.ITEM:
                text = "" if (item := self.item(row)) is None else shown.show(shown.read(item))
            else:
                text = "" if kind is RowKind.NEW else "; ".join(map(shown.show_sum, self.sums_at(row, column)))
            self._texts[row, column] = text
        return self._texts[row, column]

    def colour(self, row: int) -> QColor | None:
        """Return the colour of a row's text, if it is not the usual one."""
        return None

    def row_number(self, row: int) -> str:
        return {RowKind.ITEM: str(row + 1), RowKind.NEW: "+"}.get(self.row_kind(row), "")

    def retitle(self, column: int, title: str) -> None:
        if self._titles.get(column) != title:
            self._titles[column] = title
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, column, column)

    def heading(self, column: int) -> str:
        return self._titles.get(column) or self.columns[column].heading

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids) + len(self._last_rows)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY or section < 0:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.heading(section) if section < len(self.columns) else None
        return self.row_number(section) if section < self.rowCount() else None

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        row, number = index.row(), index.column()
        column = self.columns[number]
        if role == ALIGN:
            return _RIGHT if column.numeric else None
        if role == COLOUR:
            return self.colour(row)
        if role == CHECK:
            value = self.value(row, number) if column.is_flag else None
            return None if value is None else (Qt.CheckState.Checked if value else Qt.CheckState.Unchecked).value
        text = self.text(row, number)
        if not text and self.row_kind(row) in (RowKind.GROUP, RowKind.TOTALS):
            text = self.caption(row)  # For screen readers. The view paints these rows itself.
        if role == DISPLAY:
            return "" if column.is_flag else text
        return tooltip(self.refusals.get((self.id_at(row), number)) or (text if len(text) > 14 else "")) or None

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        return READABLE if index.isValid() else Qt.ItemFlag.NoItemFlags
