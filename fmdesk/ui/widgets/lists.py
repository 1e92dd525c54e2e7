"""Tables of texts that a pane or a dialog has worked out itself."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QDialog, QTableWidget

from fmdesk.model.views import Criteria
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.model import GridModel
from fmdesk.ui.tables.text_column import Holds, TextColumn

TextColumnSpec = tuple[str, int] | tuple[str, int, Holds]


def entry_table(name: str, titles: Sequence[str]) -> QTableWidget:
    """Return a table for typing rows of values. Tab leaves it, where Qt's default would circle the cells for ever."""
    table = QTableWidget(0, len(titles))
    table.setAccessibleName(name)
    table.setHorizontalHeaderLabels(titles)
    table.setTabKeyNavigation(False)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    return table


class _Rows(GridModel):
    colours: Sequence[QColor | None] = ()

    def set_columns(self, columns: Sequence[TextColumn]) -> None:
        self.beginResetModel()
        self.columns, self.items, self.criteria = list(columns), (), Criteria()
        self.ids, self._last_rows, self.shown_columns = [], (), range(len(columns))
        self.endResetModel()
        self.fill((), ())

    def fill(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor | None]) -> None:
        self.items, self.colours, self._all_ids = rows, colours, list(map(str, range(len(rows))))
        self.forget()
        self.arrange()

    def colour(self, row: int) -> QColor | None:
        position = self.position(row)
        return self.colours[position] if 0 <= position < len(self.colours) else None


class TextTable(GridView):
    """A read-only table of texts, whose rows can be coloured.

    The user can sort, filter and group it, so find what a row stands for through `source_row`.
    """

    def __init__(self, *columns: TextColumnSpec) -> None:
        """Each column is a title, a width and, unless it is text, what it holds. The last takes what is left."""
        self._rows = _Rows(None, ())
        super().__init__("Table", self._rows)
        self._rows.setParent(self)
        self._specs: Sequence[TextColumnSpec] = ()
        self.verticalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.set_columns(*columns)

    def set_columns(self, *columns: TextColumnSpec) -> None:
        """Replace the columns. If they are the same, the user's arrangement of them stays."""
        if columns == self._specs:
            return
        self._specs = columns
        self._rows.set_columns([TextColumn(number, *each) for number, each in enumerate(columns)])
        self.setAccessibleName(", ".join(filter(None, (each[0] for each in columns))) or self.accessibleName())
        self.name = self.accessibleName()
        self.set_layout_columns(self.usual_columns(), 0)

    def setSelectionMode(self, mode: QAbstractItemView.SelectionMode) -> None:
        """A table from which one thing is picked is a list of rows."""
        super().setSelectionMode(mode)
        if mode == QAbstractItemView.SelectionMode.SingleSelection and not self.is_list:
            self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)

    def move_by_key(self, event: QKeyEvent) -> bool:
        """In a dialog, Enter is left to the default button, since there is no cell to finish."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(self.window(), QDialog):
            return False
        return super().move_by_key(event)

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        """All rows, as they were given."""
        return self._rows.items

    def source_row(self, row: int) -> int:
        """Return where a row of the view stands in `rows`. It is negative for a group's heading or the totals."""
        return self._rows.position(row)

    def fill(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor | None] = ()) -> None:
        if rows != self.rows:
            self.selectionModel().clear()  # Rows are known only by their places, which now hold other things.
        self._rows.fill(rows, colours)
