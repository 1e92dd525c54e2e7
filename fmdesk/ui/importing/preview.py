"""What an import will do, in groups that can be accepted or declined whole or row by row."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView, QWidget

from fmdesk.exchange.tables.differences import DISAGREEMENTS, Group, Key
from fmdesk.exchange.tables.importing import Outcome, Preview
from fmdesk.ui.importing.wording import without_flags
from fmdesk.ui.tables.model import CHECK, COLOUR, DISPLAY, READABLE, ROOT, TIP, Index
from fmdesk.ui.tables.view import ROW_HEIGHT
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace

_EVERYTHING, _BAD, _KEPT, _LEFT_ALONE = "Everything", "Bad rows", "Not in the list: kept", "Left alone"
_ROW_TITLES = {
    Group.JOINERS: "Joiner",
    Group.LEAVERS: "Leaver",
    Group.ADDED: "Added",
    Group.DEPARTMENTS: "Department",
    Group.DETAILS: "Details",
    Group.DATES: "Date",
    Group.USUAL_DAYS: "Usual days",
    Group.PLACES: "New place",
    Group.ROOM_DISAGREEMENTS: "Disagreement",
    Group.MOVE_DISAGREEMENTS: "Disagreement",
    Group.LEAVER_DISAGREEMENTS: "Disagreement",
}
_COUNTS = {
    Outcome.ADDED: "to add",
    Outcome.CHANGED: "to change",
    Outcome.DECLINED: "not accepted",
    Outcome.UNCHANGED: "left alone",
    Outcome.BAD: "bad",
}
_MOST_GROUPS_SHOWN = 8


class _Entry(NamedTuple):
    """A line of either table. Its tick stands for all of `keys`, and it has none if there are none."""

    texts: tuple[str, ...]
    keys: Sequence[Key] = ()
    accepted: int = 0
    colour: QColor | None = None

    @property
    def state(self) -> Qt.CheckState:
        if self.accepted == len(self.keys):
            return Qt.CheckState.Checked
        return Qt.CheckState.PartiallyChecked if self.accepted else Qt.CheckState.Unchecked


class _Entries(QAbstractTableModel):
    ticked = Signal(list)  # The numbers of the rows.

    def __init__(self, parent: QObject, titles: Sequence[str]) -> None:
        super().__init__(parent)
        self.titles = titles
        self.entries: Sequence[_Entry] = ()

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        return self.titles[section] if role == DISPLAY and orientation == Qt.Orientation.Horizontal else None

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        has_tick = index.column() == 0 and self.entries[index.row()].keys
        return READABLE | Qt.ItemFlag.ItemIsUserCheckable if has_tick else READABLE

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP, COLOUR, CHECK) or not index.isValid():
            return None
        entry = self.entries[index.row()]
        if role == CHECK:
            return entry.state if index.column() == 0 and entry.keys else None
        text = entry.texts[index.column()]
        return entry.colour if role == COLOUR else tooltip(text) if role == TIP else text

    @contained
    def setData(self, index: Index, value: Any, role: int = DISPLAY) -> bool:
        if role != CHECK or not index.isValid():
            return False
        self.ticked.emit([index.row()])
        return True


class TickTable(QTableView):
    """A table of texts whose rows have ticks. Space ticks or unticks all selected rows."""

    decided = Signal(object, bool)  # The keys, and whether they are now accepted.

    def __init__(self, name: str, *columns: tuple[str, int]) -> None:
        super().__init__()
        self._model = _Entries(self, [title for title, _ in columns])
        self._model.ticked.connect(self.toggle)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        for number, (_, width) in enumerate(columns):
            self.setColumnWidth(number, width)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [entry.texts for entry in self._model.entries]

    def fill(self, entries: Sequence[_Entry]) -> None:
        """Show the entries. If there are as many as before, the selection and the scroll position stay."""
        model = self._model
        if entries and len(entries) == len(model.entries):
            model.entries = entries
            model.dataChanged.emit(model.index(0, 0), model.index(len(entries) - 1, len(model.titles) - 1))
        else:
            model.beginResetModel()
            model.entries = entries
            model.endResetModel()

    def toggle(self, numbers: list[int]) -> None:
        """Accept the rows, or decline them if all are accepted."""
        entries = [self._model.entries[number] for number in numbers]
        if keys := [key for entry in entries for key in entry.keys]:
            self.decided.emit(keys, sum(entry.accepted for entry in entries) < len(keys))

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            selection = self.selectionModel().selection()  # Asking for the rows would call the model for each cell.
            spans = map(selection.at, range(selection.count()))
            self.toggle([number for span in spans for number in range(span.top(), span.bottom() + 1)])
        else:
            super().keyPressEvent(event)


class PreviewPane(QWidget):
    """The groups of an import above, and the rows of the chosen group below."""

    decided = Signal(object, bool)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._theme = workspace.theme
        self._entries: dict[str, list[_Entry]] = {}
        self._shown = _EVERYTHING
        self.groups = TickTable("Groups", ("Group", 230), ("Rows", 60), ("Accepted", 200))
        self.groups.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.rows = TickTable("Rows", ("Row", 75), ("What happens", 135), ("Details", 300))
        self._whole_text = plain_label(wrap=True)
        self.setLayout(column(self.groups, self.rows, self._whole_text, grow=self.rows, gap=6))
        self.groups.selectionModel().currentRowChanged.connect(lambda index: self._choose_group(index.row()))
        self.rows.selectionModel().currentRowChanged.connect(self._show_whole_text)
        for table in (self.groups, self.rows):  # Queued, so that the click is over before the rows are read again.
            table.decided.connect(self.decided, Qt.ConnectionType.QueuedConnection)

    def show_preview(self, preview: Preview | None) -> None:
        self._entries = self._entries_of(preview) if preview else {}
        groups = [self._group_entry(title, entries) for title, entries in self._entries.items()]
        everything = [entry for entries in self._entries.values() for entry in entries]
        self._entries = {_EVERYTHING: everything} | self._entries
        shown = self._shown if self._shown in self._entries else _EVERYTHING
        self.groups.fill([_Entry((_EVERYTHING, f"{len(everything):,}", "")), *groups])
        height = min(len(self._entries), _MOST_GROUPS_SHOWN) * self.groups.rowHeight(0)
        self.groups.setFixedHeight(height + self.groups.horizontalHeader().sizeHint().height() + 4)
        self.groups.selectRow(number := list(self._entries).index(shown))
        self._choose_group(number)

    def _choose_group(self, number: int) -> None:
        if number >= 0:
            self._shown = list(self._entries)[number]
            self.rows.fill(self._entries[self._shown])
            self._show_whole_text(self.rows.currentIndex())

    def _show_whole_text(self, index: Index) -> None:
        self._whole_text.setText(index.sibling(index.row(), 2).data() if index.isValid() else "")
        self._whole_text.setVisible(index.isValid())

    def _group_entry(self, title: str, entries: list[_Entry]) -> _Entry:
        keys, accepted = [key for each in entries for key in each.keys], sum(each.accepted for each in entries)
        decision = f"{accepted:,} of {len(keys):,}" if keys else ""
        if title in DISAGREEMENTS and not accepted:
            decision = "None: fmdesk keeps its own"
        colour = self._theme.caution if title in DISAGREEMENTS else None if keys else entries[0].colour
        return _Entry((title, f"{len(entries):,}", decision), keys, accepted, colour)

    def _entries_of(self, preview: Preview) -> dict[str, list[_Entry]]:
        theme, several_sheets = self._theme, len({row.sheet for row in preview.rows}) > 1

        def texts(sheet: str, number: int | None, title: str, text: str) -> tuple[str, str, str]:
            return str(number or ""), title, f"{sheet}: {text}" if several_sheets and sheet else text

        entries: dict[str, list[_Entry]] = {title: [] for title in (_BAD, *Group, _KEPT, _LEFT_ALONE)}
        for row in preview.rows:
            if row.outcome is Outcome.BAD:
                line = texts(row.sheet, row.number, "Bad row", without_flags(row.text))
                entries[_BAD].append(_Entry(line, colour=theme.bad))
            elif row.outcome is Outcome.UNCHANGED:
                line = texts(row.sheet, row.number, _LEFT_ALONE, row.text)
                entries[_LEFT_ALONE].append(_Entry(line, colour=theme.muted))
        for each in preview.differences:
            group = each.key.group
            colour = theme.caution if group in DISAGREEMENTS else None if each.accepted else theme.muted
            line = texts(each.key.sheet, each.key.row, _ROW_TITLES[group], each.text)
            entries[group].append(_Entry(line, (each.key,), int(each.accepted), colour))
        entries[_KEPT] = [_Entry(("", _KEPT, name), colour=theme.caution) for name in preview.missing]
        return {str(title): found for title, found in entries.items() if found}


def summary_of(preview: Preview | None) -> str:
    """Count the rows by what happens to them, and the leavers who have no row."""
    if preview is None:
        return "No rows"
    counts = Counter(row.outcome for row in preview.rows)
    parts = [f"{counts[outcome]:,} {text}" for outcome, text in _COUNTS.items() if counts[outcome]]
    if leavers := sum(each.accepted for each in preview.differences if each.key.row is None):
        parts.append(f"{leavers:,} no longer listed")
    return ", ".join(parts) or "No rows"
