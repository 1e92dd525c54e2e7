"""The filter that drops down from a column's heading."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from PySide6.QtCore import QAbstractListModel, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLayout, QLineEdit, QPushButton, QTableView, QWidget

from fmdesk.errors import Refused
from fmdesk.model.views import ColumnFilter, TextMatch
from fmdesk.ui.tables.column import WholeColumn
from fmdesk.ui.tables.filtering import limit_of, limit_text, meeting_conditions, tick_keys
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.grouping import sorted_rows
from fmdesk.ui.tables.model import BLANKS, CHECK, DISPLAY, READABLE, ROOT, Index
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import column, named, plain_label, row

_State = Qt.CheckState


class Ticks(QAbstractListModel):
    """A column's values to tick, under "Select all". A row stands for all values that show the same text."""

    def __init__(self, parent: QObject, whole: WholeColumn, wanted: ColumnFilter) -> None:
        super().__init__(parent)
        self._whole, self._keys = whole, tick_keys(whole)
        order = sorted_rows(range(len(whole.values)), [(whole, False)])
        filled = len(order) - len(whole.blanks)
        self._order = order[filled:] + order[:filled]  # The blanks come first, where they are easy to find.
        self.only_those, self.exceptions = wanted.only_those, set(wanted.values)
        self.texts: list[str] = []
        self._first_of: dict[str, int] = {}

    def narrow(self, wanted: ColumnFilter) -> None:
        """List the values that pass a filter's text and range."""
        passing = meeting_conditions(self._whole, wanted)
        listed = list(compress(self._order, map(passing.__getitem__, self._order)))
        texts = list(map(self._whole.texts.__getitem__, listed))
        self.beginResetModel()
        self._first_of = dict(zip(texts, listed, strict=True))
        self.texts = list(self._first_of)
        self.endResetModel()

    def _is_ticked(self, text: str) -> bool:
        return (self._keys[self._first_of[text]] in self.exceptions) == self.only_those

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.texts) + 1

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        return READABLE if index.isValid() else Qt.ItemFlag.NoItemFlags

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, CHECK) or not index.isValid():
            return None
        if index.row() == 0:
            state = (
                _State.PartiallyChecked if self.exceptions else _State.Unchecked if self.only_those else _State.Checked
            )
            return "(Select all)" if role == DISPLAY else state.value
        text = self.texts[index.row() - 1]
        if role == DISPLAY:
            return text.replace("\n", " ↵ ") or BLANKS
        return (_State.Checked if self._is_ticked(text) else _State.Unchecked).value

    def toggle(self, number: int) -> None:
        if number == 0:
            self.only_those, self.exceptions = not (self.only_those or self.exceptions), set()
        else:
            text = self.texts[number - 1]
            keys = set(compress(self._keys, map(text.__eq__, self._whole.texts)))
            is_exception = self._keys[self._first_of[text]] in self.exceptions
            self.exceptions = self.exceptions - keys if is_exception else self.exceptions | keys
        self.dataChanged.emit(self.index(0), self.index(len(self.texts)))


class _TickList(QTableView):
    """A table of one column, since Qt's list lays out every one of 100,000 rows."""

    def __init__(self, ticks: Ticks) -> None:
        super().__init__()
        self._ticks = ticks
        self.setModel(ticks)
        self.setAccessibleName("Values")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.clicked.connect(lambda index: ticks.toggle(index.row()))

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._ticks.toggle(self.currentIndex().row())
        else:
            super().keyPressEvent(event)


class FilterPopup(QDialog):
    """Sorts, groups and filters by one column. It lists the values that the other filters leave, as Excel does."""

    def __init__(self, view: GridView, number: int) -> None:
        super().__init__(view, Qt.WindowType.Popup)
        self.setObjectName("popup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._model = model = view.grid
        self._column = shown = model.columns[number]
        self.setAccessibleName(f"Filter {shown.title}")
        wanted = model.filters.get(number) or ColumnFilter(column=shown.key)
        whole, passing = model.whole(number), model.passing(but_for=number)
        values = whole.distinct if passing is None else list(dict.fromkeys(compress(whole.values, passing)))
        self.ticks = Ticks(self, WholeColumn(shown, values), wanted)
        self.list, self.error = _TickList(self.ticks), plain_label(look="error", wrap=True)
        self.match, self.text = named(QComboBox(), "Condition"), named(QLineEdit(wanted.text), "Text")
        self.least, self.most = (named(QLineEdit(placeholderText=name), name) for name in ("From", "To"))
        for each in TextMatch:
            self.match.addItem(each.capitalize(), each.value)
        self.match.setCurrentIndex(list(TextMatch).index(wanted.match))
        for line, text in ((self.least, wanted.least), (self.most, wanted.most)):
            line.setText("" if (limit := limit_of(shown, text)) is None else shown.show_limit(limit))
        self._is_range = shown.numeric or shown.dated
        to = plain_label("to", "muted")
        range_row = row(self.least, to, self.most, plain_label(shown.unit, "muted"))
        buttons = prompts.buttons(self, "OK")
        buttons.addButton("Clear", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(self._clear)
        conditions = range_row if self._is_range else row(self.match, self.text, grow=self.text)
        parts = (self._arranging(number), conditions, self.error, self.list, buttons)
        self.setLayout(column(*parts, grow=self.list, margin=8, gap=6))
        self.error.hide()
        self.match.currentIndexChanged.connect(self._narrow)
        for line in (self.text, self.least, self.most):
            line.textChanged.connect(self._narrow)
        self._narrow()

    def _arranging(self, number: int) -> QLayout:
        model, key = self._model, self._column.key
        is_grouped = model.group_column == number
        actions = {
            "Sort ↑": partial(model.sort, number, Qt.SortOrder.AscendingOrder),
            "Sort ↓": partial(model.sort, number, Qt.SortOrder.DescendingOrder),
            "Ungroup" if is_grouped else "Group": partial(model.change, group_by="" if is_grouped else key),
        }
        buttons = [QPushButton(text, autoDefault=False) for text in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.clicked.connect(lambda _=False, action=action: (self.close(), action()))
        return row(*buttons)

    def _conditions(self) -> ColumnFilter:
        least, most = (
            limit_text(self._column.parse_limit(line.text())) if line.text().strip() else ""
            for line in (self.least, self.most)
        )
        match, text = TextMatch(self.match.currentData()), self.text.text().strip()
        return ColumnFilter(column=self._column.key, match=match, text=text, least=least, most=most)

    def _narrow(self) -> None:
        self.error.hide()
        with suppress(Refused):  # A limit may be half typed.
            self.ticks.narrow(self._conditions())

    def _clear(self) -> None:
        self.close()
        self._model.set_column_filter(ColumnFilter(column=self._column.key))

    def accept(self) -> None:
        try:
            wanted = self._conditions()
            if self.ticks.only_those and not self.ticks.exceptions:
                raise Refused("Tick at least one value.")
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.error.show()
            return
        wanted = replace(wanted, values=tuple(sorted(self.ticks.exceptions)), only_those=self.ticks.only_those)
        super().accept()
        self._model.set_column_filter(wanted)

    def open_below(self, header: QWidget, heading: QRect) -> None:
        """Show it under a heading, or as near to that as the screen allows."""
        self.resize(max(300, self.sizeHint().width()), 370)
        room = header.screen().availableGeometry()
        at = header.mapToGlobal(QPoint(max(heading.left(), 0), heading.bottom() + 1))
        self.move(min(at.x(), room.right() - self.width()), min(at.y(), room.bottom() - self.height()))
        self.show()
        first = self.least if self._is_range else self.text
        first.setFocus()
        first.selectAll()
