"""Plain tables for dialogs."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableView, QTableWidget

from fmdesk.ui.tables.model import COLOUR, DISPLAY, ROOT, TIP, Index
from fmdesk.ui.tables.view import ROW_HEIGHT
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip


def entry_table(name: str, titles: Sequence[str]) -> QTableWidget:
    """Return a table for typing rows of values. Tab leaves it, where Qt's default would circle the cells for ever."""
    table = QTableWidget(0, len(titles))
    table.setAccessibleName(name)
    table.setHorizontalHeaderLabels(titles)
    table.setTabKeyNavigation(False)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    return table


class _Rows(QAbstractTableModel):
    titles: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    colours: Sequence[QColor | None] = ()

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        return (
            self.titles[section]
            if role == DISPLAY and orientation == Qt.Orientation.Horizontal and section < len(self.titles)
            else None
        )

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role in (DISPLAY, TIP) and index.isValid():
            text = self.rows[index.row()][index.column()]
            return text if role == DISPLAY else tooltip(text)
        return self.colours[index.row()] if role == COLOUR and self.colours and index.isValid() else None


class TextTable(QTableView):
    """A read-only table of texts, whose rows can be coloured."""

    def __init__(self, *columns: tuple[str, int]) -> None:
        """Each column is a title and a width. The last takes what is left."""
        super().__init__()
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.set_columns(*columns)

    def set_columns(self, *columns: tuple[str, int]) -> None:
        self._rows.beginResetModel()
        self._rows.titles, self._rows.rows = [title for title, _ in columns], ()
        self._rows.endResetModel()
        self.setAccessibleName(", ".join(filter(None, self._rows.titles)) or self.accessibleName())
        for number, (_, width) in enumerate(columns):
            self.setColumnWidth(number, width)

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._rows.rows

    def fill(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor | None] = ()) -> None:
        self._rows.beginResetModel()
        self._rows.rows, self._rows.colours = rows, colours
        self._rows.endResetModel()
