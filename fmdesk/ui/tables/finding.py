"""Find and replace in a table."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import compress

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QPushButton

from fmdesk.model.naming import counted
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.pane import column, named, plain_label, row


class FindDialog(QDialog):
    """Looks through the rows and columns that show. "Replace all" keeps to the selection, if it is several cells."""

    help_page = "tables.md#change-cells"

    def __init__(self, view: GridView) -> None:
        super().__init__(view)
        self._view = view
        self.text, self.replacement = named(QLineEdit(), "Find"), named(QLineEdit(), "Replace with")
        self.case, self.whole_cell = QCheckBox("Match &case"), QCheckBox("Match the &whole cell")
        self.result_text = plain_label(look="muted", wrap=True)
        actions = {
            "Replace &all": self.replace_all,
            "&Replace": self.replace_one,
            "&Previous": lambda: self.find_next(-1),
            "&Find next": lambda: self.find_next(1),
            "Close": self.reject,
        }
        self.buttons = {text.replace("&", ""): QPushButton(text, autoDefault=False) for text in actions}
        for button, action in zip(self.buttons.values(), actions.values(), strict=True):
            button.clicked.connect(lambda _=False, action=action: guarded(view.find_workspace(), action))
        self.buttons["Find next"].setDefault(True)
        self._form = QFormLayout()
        self._form.addRow("Find", self.text)
        self._form.addRow("Replace with", self.replacement)
        options, buttons = row(self.case, self.whole_cell, None), row(None, *self.buttons.values())
        self.setLayout(column(self._form, options, self.result_text, buttons, margin=12, gap=8))

    def offer(self, *, replacing: bool) -> None:
        self.setWindowTitle(f"{'Replace' if replacing else 'Find'} in {self._view.name}")
        self._form.setRowVisible(self.replacement, replacing)
        for name in ("Replace", "Replace all"):
            self.buttons[name].setVisible(replacing)
        self.result_text.clear()
        self.show()
        self.adjustSize()
        self.activateWindow()
        self.text.setFocus()
        self.text.selectAll()

    def _pattern(self) -> re.Pattern[str]:
        text = re.escape(self.text.text())
        flags = re.NOFLAG if self.case.isChecked() else re.IGNORECASE
        return re.compile(rf"\A{text}\Z" if self.whole_cell.isChecked() else text or "(?!)", flags)

    def _matches(self) -> Iterator[tuple[int, int]]:
        """Yield the row and the column of each cell that matches."""
        model, pattern = self._view.grid, self._pattern()
        rows = list(compress(range(len(model.ids)), model.ids))
        positions = list(map(model.position, rows))
        for number in self._view.shown_columns():
            whole = model.whole(number)
            if hits := set(compress(whole.distinct, map(pattern.search, whole.texts))):
                yield from ((each, number) for each in compress(rows, map(whole.mask(hits).__getitem__, positions)))

    def find_next(self, way: int) -> None:
        view, shown = self._view, self._view.shown_columns()
        found = sorted((row, shown.index(number)) for row, number in self._matches())
        if not found:
            self.result_text.setText("No cell that shows has that text.")
            return
        here = view.currentIndex().row(), shown.index(view.current_column())
        if way > 0:
            number = bisect_right(found, here) if view.selectionModel().hasSelection() else 0
        else:
            number = bisect_left(found, here) - 1
        number %= len(found)
        view.go_to(found[number][0], shown[found[number][1]])
        self.result_text.setText(f"{number + 1:,} of {counted(len(found), 'cell')}")

    def _replace(self, cells: list[tuple[int, int]]) -> None:
        from fmdesk.ui.tables.filling import write_texts

        view, pattern, new = self._view, self._pattern(), self.replacement.text()
        assert isinstance(view, RecordView)
        model, texts = view.records, []
        for at, number in cells:
            cell = model.columns[number].cell(model.value(at, number))
            # A number shows rounded, and the digits that do not show must not be lost.
            old = cell.typed if model.columns[number].numeric and pattern.search(cell.typed or "") else cell.text
            texts.append((at, number, pattern.sub(lambda _: new, old or "")))
        write_texts(view, "Replace", texts)
        refused = f", {len(model.refusals):,} of them refused" if model.refusals else ""
        self.result_text.setText(f"{counted(len(cells), 'cell')} matched{refused}.")

    def replace_one(self) -> None:
        view = self._view
        here = view.currentIndex().row(), view.current_column()
        if view.selectionModel().hasSelection() and here in set(self._matches()):
            self._replace([here])
        self.find_next(1)

    def replace_all(self) -> None:
        view = self._view
        assert isinstance(view, RecordView)
        selected = {number: set(rows) for number, rows in view.selected_cells().items()}
        is_one = len(view.selected_rows()) < 2 and (view.has_whole_rows() or len(selected) < 2)
        cells = [(at, n) for at, n in self._matches() if is_one or at in selected.get(n, ())]
        self._replace([(at, number) for at, number in cells if view.records.fields[number].write])


def offer_find(view: GridView, *, replacing: bool = False) -> None:
    (view.findChild(FindDialog) or FindDialog(view)).offer(replacing=replacing)
