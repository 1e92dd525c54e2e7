"""The chips above a table's headings, which say how it is filtered, sorted and grouped."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from fmdesk.model.naming import counted
from fmdesk.model.views import ColumnFilter
from fmdesk.ui.tables.describing import describe_filter, describe_group, describe_sort
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.widgets.formatting import literal, tooltip
from fmdesk.ui.widgets.pane import named, row

_WIDEST, _FRAME_WIDTH = 320, 44


class Chip(QFrame):
    """A caption that can be clicked, with a cross that takes away what it stands for."""

    def __init__(self, text: str, remove: Callable[[], object], edit: Callable[[], object] | None) -> None:
        super().__init__()
        self.setObjectName("chip")
        self.text, self.caption, self.cross = text, named(QToolButton(), text), named(QToolButton(), f"Remove {text}")
        self.caption.setToolTip(tooltip(text))
        self.cross.setText("✕")
        self.cross.clicked.connect(lambda: remove())
        if edit:
            self.caption.clicked.connect(lambda: edit())
        for button in (self.caption, self.cross):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The table's menu does the same from the keyboard.
        self.setLayout(row(self.caption, self.cross, gap=0))

    def fit(self, width: int) -> None:
        short = self.fontMetrics().elidedText(" ".join(self.text.split()), Qt.TextElideMode.ElideRight, width)
        self.caption.setText(literal(short))


class Chips(QWidget):
    def __init__(self, view: GridView) -> None:
        super().__init__(view)
        self._view = view
        self.all: list[Chip] = []
        self._row = row(None, gap=4)
        self._row.setContentsMargins(4, 2, 4, 1)
        self.setLayout(self._row)

    def _list_refusals(self) -> None:
        from fmdesk.ui.tables.refusals import list_marked_cells

        list_marked_cells(self._view)

    def _wanted(self) -> list[tuple[str, Callable[[], object], Callable[[], object] | None]]:
        view, model = self._view, self._view.grid
        wanted: list[tuple[str, Callable[[], object], Callable[[], object] | None]] = []
        if model.refusals:
            text = f"{counted(len(model.refusals), 'cell')} refused"
            wanted.append((text, partial(model.mark_refused, {}), self._list_refusals))
        for number, each in model.filters.items():
            clear = partial(model.set_column_filter, ColumnFilter(column=each.column))
            wanted.append((describe_filter(model, number), clear, partial(view.offer_filter, number)))
        if model.group_column is not None:
            wanted.append((describe_group(model), partial(model.change, group_by=""), None))
        if len(model.criteria.sort) > 1:
            wanted.append((describe_sort(model), partial(model.change, sort=()), None))
        return wanted

    def refresh(self) -> None:
        wanted = self._wanted()
        if [text for text, _, _ in wanted] != [each.text for each in self.all]:
            for chip in self.all:
                chip.hide()
                self._row.removeWidget(chip)
                chip.deleteLater()
            self.all = [Chip(*each) for each in wanted]
            for number, chip in enumerate(self.all):
                chip.setProperty("refusal", number == 0 and bool(self._view.grid.refusals))
                self._row.insertWidget(number, chip)
        for chip in self.all:
            chip.fit(min(_WIDEST, max(40, self._view.viewport().width() // len(self.all) - _FRAME_WIDTH)))
