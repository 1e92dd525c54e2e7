"""The import wizard: which column is which, and what each row will do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
)

from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.tables.differences import Key
from fmdesk.exchange.tables.headers import CUSTOM, IGNORE, TableKind, fields_of
from fmdesk.exchange.tables.importing import Outcome, Preview, preview_tables, tables_in
from fmdesk.exchange.tables.sheets import Sheet, cell_text, read_sheets
from fmdesk.exchange.tables.table import Table, TableOptions
from fmdesk.model.base import derived_id
from fmdesk.model.naming import counted, words
from fmdesk.ui import settings
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.importing.preview import PreviewPane, summary_of
from fmdesk.ui.importing.wording import without_flags
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.lists import entry_table
from fmdesk.ui.widgets.pane import as_widget, column, plain_label, row
from fmdesk.ui.workspace import Workspace

_MOST_COLUMNS, _MOST_NOTES = 200, 6
_NAMING_SPACES = (TableKind.PEOPLE, TableKind.FURNITURE, TableKind.MOVES)
_WITH_CUSTOM_FIELDS = (TableKind.SPACES, TableKind.PEOPLE, TableKind.FURNITURE)
_HELP_PAGES = {
    TableKind.SPACES: "other-programs.md#bring-a-file-in",
    TableKind.PEOPLE: "hr-list.md",
    TableKind.FURNITURE: "assets.md#load-the-asset-list",
    TableKind.MOVES: "move-people.md#load-a-list-of-moves",
    TableKind.INTERACTIONS: "seating.md#say-what-people-need",
    TableKind.ATTENDANCE: "attendance.md",
}
_ENCODINGS = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "mac_roman": "Mac",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}


def _choices(names: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for value, name in names.items():
        box.addItem(name, value)
    return box


def _memory_key(headers: Sequence[str]) -> str:
    return "mappings/" + derived_id(*headers).replace("$", "-").encode().hex()


def _as_last_time(sheet: Sheet, options: TableOptions) -> Table:
    """Read a sheet with the kind and columns that the user last chose for its headers, or else as guessed."""
    try:
        table, refusal = Table(sheet, options), None
    except Refused as unknown:
        table, refusal = Table(sheet, replace(options, kind=TableKind.PEOPLE)), unknown
    kind, mapping = settings.recall(_memory_key(table.headers), ["", {}])
    if kind and options.kind in (None, TableKind(kind)):
        return Table(sheet, replace(options, kind=TableKind(kind), header_row=table.header_row, mapping=mapping))
    if refusal:
        raise refusal
    return table


class TableWizard(QDialog):
    """Asks how to read a table, and previews what each row will do."""

    def __init__(
        self, workspace: Workspace, sheets: Sequence[Sheet], path: Path | None, kind: TableKind | None = None
    ) -> None:
        """`kind` is what the user has said that the table lists, if they have."""
        super().__init__(workspace.window)
        self._wanted_kind = kind
        self._workspace, self._sheets, self._path = workspace, sheets, path
        self._project, self._name = (
            workspace.project.snapshot(),
            f"Import {path.name}" if path else "Paste a table",
        )
        self.setWindowTitle(self._name)
        self.resize(1180, 700)
        self.preview: Preview | None = None
        self._table: Table | None = None  # None where all sheets are read.
        self._read_tables: list[Table] = []
        self._mapping: dict[str, str] = {}
        self._decisions: dict[Key, bool] = {}
        names = {str(number): sheet.name for number, sheet in enumerate(sheets) if any(map(any, sheet.rows))}
        self.sheet = _choices(({"all": "All sheets that fmdesk knows"} if len(names) > 1 else {}) | names)
        self.kind, self.header_row = (
            _choices({kind.value: words(kind) for kind in TableKind}),
            QSpinBox(minimum=1),
        )
        self.date_order = _choices(
            {"": "As the dates show", "dmy": "Day first: 24/10/2027", "mdy": "Month first: 10/24/2027"}
        )
        self.decimal = _choices({"": "As the numbers show", ".": "Point: 12.5", ",": "Comma: 12,5"})
        self._usual_area_unit = "ft2" if workspace.feet else "m2"
        self.area_unit = _choices({"": f"As the header says, else {AREA.unit(workspace)}", "m2": "m²", "ft2": "ft²"})
        self.encoding = _choices({"": "As guessed"} | _ENCODINGS)
        self.schedule = QLineEdit(workspace.schedule.name if workspace.schedule else "Moves")
        self.create_spaces = QCheckBox("Add the rooms that the project lacks")
        self.skip_hidden = QCheckBox()
        self.full_list = QCheckBox("This is everyone: those who are missing have left")
        self.columns = entry_table("Columns", ["Column", "Example", "Import as"])
        self.columns.verticalHeader().hide()
        self.columns.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.header_row.setKeyboardTracking(False)
        self.columns.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._preview_pane = PreviewPane(workspace)
        self.groups, self.results = self._preview_pane.groups, self._preview_pane.rows
        self.summary, self.notes, self.error = (
            plain_label(look="title", wrap=True),
            plain_label(look="muted", wrap=True),
            plain_label(look="error", wrap=True),
        )
        self.skip_bad = QCheckBox("Leave the bad rows out, and import the rest")
        self._buttons = prompts.buttons(self, "Import")
        self._arrange(len(names) > 1)
        if len(names) > 1:
            self._choose_the_only_table()
        self._guess()
        if self._chosen_sheet() is None and self.preview is None:
            self.sheet.setCurrentIndex(1)
            self._guess()

    @property
    def help_page(self) -> str:
        return _HELP_PAGES[TableKind(self.kind.currentData())]

    def _choose_the_only_table(self) -> None:
        """Columns are shown for one sheet at a time, and a sheet of notes beside the list must not hide them."""
        with suppress(Refused):
            tables = tables_in(self._sheets, TableOptions(kind=self._wanted_kind), _as_last_time)[0]
            if len(tables) == 1:
                number = [each.name for each in self._sheets].index(tables[0].sheet.name)
                self.sheet.setCurrentIndex(self.sheet.findData(str(number)))

    def _arrange(self, several: bool) -> None:
        # What depends on the chosen columns stands below them, so that they stay put when it comes and goes.
        self._form, self._formats = QFormLayout(), QFormLayout()
        rows = {
            "Sheet": self.sheet,
            "It lists": self.kind,
            "Header row": self.header_row,
            "Characters": self.encoding,
            "": self.create_spaces,
        }
        for title, widget in rows.items():
            self._form.addRow(title, widget)
        self._formats.addRow("Dates", self.date_order)
        self._formats.addRow("Decimal mark", self.decimal)
        self._formats.addRow("Area unit", self.area_unit)
        self._formats.addRow("Schedule", self.schedule)
        self._form.addRow("", self.skip_hidden)
        self._form.addRow("", self.full_list)
        self._form.setRowVisible(self.sheet, several)
        self._form.setRowVisible(self.encoding, any(each.guessed_encoding for each in self._sheets))
        left = as_widget(column(self._form, self.columns, self._formats, gap=10, grow=self.columns))
        left.setFixedWidth(450)
        pane = self._preview_pane
        right = column(self.summary, self.error, pane, self.notes, self.skip_bad, grow=pane, gap=6)
        self.setLayout(
            column(body := row(left, right, grow=right, gap=16), self._buttons, grow=body, margin=14, gap=10)
        )
        self.sheet.activated.connect(self._guess)
        self.encoding.activated.connect(self._read_again)
        for signal in (self.kind.activated, self.header_row.valueChanged):
            signal.connect(lambda: self._mapping.clear())
            signal.connect(self.refresh)
        for signal in (
            self.date_order.activated,
            self.decimal.activated,
            self.area_unit.activated,
            self.create_spaces.toggled,
            self.skip_hidden.toggled,
            self.full_list.toggled,
            self.schedule.editingFinished,
        ):
            signal.connect(self.refresh)
        self.skip_bad.toggled.connect(self._enable)
        pane.decided.connect(self.decide)

    def _chosen_sheet(self) -> Sheet | None:
        return None if self.sheet.currentData() == "all" else self._sheets[int(self.sheet.currentData() or 0)]

    def _read_again(self) -> None:
        try:
            self._sheets = (
                read_sheets(self._path, encoding=self.encoding.currentData() or None) if self._path else self._sheets
            )
        except Refused as refusal:
            self.error.setText(str(refusal))
        else:
            self._guess()

    def _guess(self) -> None:
        """Set the kind, header row and mapping as they were last time for these headers, or else guess them."""
        self._mapping = {}
        if sheet := self._chosen_sheet():
            try:
                table = _as_last_time(sheet, TableOptions(kind=self._wanted_kind))
            except Refused:
                table = Table(sheet, TableOptions(kind=self._wanted_kind or TableKind.PEOPLE))
            self._mapping = dict(table.options.mapping)
            self.kind.setCurrentIndex(self.kind.findData(table.kind.value))
            self.header_row.blockSignals(True)
            self.header_row.setMaximum(len(sheet.rows))
            self.header_row.setValue(table.header_row + 1)
            self.header_row.blockSignals(False)
        self.refresh()

    def _tables(self) -> list[Table]:
        options = TableOptions(
            date_order=self.date_order.currentData() or None,
            decimal_mark=self.decimal.currentData() or None,
            area_unit=self.area_unit.currentData() or None,
            usual_area_unit=self._usual_area_unit,
            create_spaces=self.create_spaces.isChecked(),
            skip_hidden_rows=self.skip_hidden.isChecked(),
            full_list=self.full_list.isChecked(),
        )
        sheet, self._table = self._chosen_sheet(), None
        if sheet is None:
            return tables_in(self._sheets, replace(options, kind=self._wanted_kind), _as_last_time)[0]
        options = replace(
            options,
            kind=TableKind(self.kind.currentData()),
            header_row=self.header_row.value() - 1,
            mapping=self._mapping,
        )
        self._table = Table(sheet, options)
        if "Schedule" not in self._table.columns:
            self._table = Table(sheet, replace(options, schedule=self.schedule.text().strip() or None))
        return [self._table]

    def _show_columns(self, tables: Sequence[Table]) -> None:
        table, used = self._table, {name for each in tables for name in each.columns}
        hidden = sum(len(each.content.hidden) for each in tables if each.sheet.hidden_rows)
        self.skip_hidden.setText(f"Leave out the {counted(hidden, 'hidden row')}")
        for widget, wanted in (
            (self.skip_hidden, hidden),
            (self.kind, table),
            (self.header_row, table),
            (self.date_order, any("Date" in name or "Until" in name for name in used)),
            (self.decimal, used & {"Area", "Cost", "Daily Frequency", "Capacity"}),
            (self.area_unit, "Area" in used),
            (self.schedule, table and table.kind is TableKind.MOVES and "Schedule" not in used),
            (self.create_spaces, any(each.kind in _NAMING_SPACES for each in tables)),
            (self.full_list, any(each.kind is TableKind.PEOPLE for each in tables)),
        ):
            form = self._form if self._form.indexOf(widget) >= 0 else self._formats
            form.setRowVisible(widget, bool(wanted))
        self.columns.setVisible(table is not None)
        self.columns.setRowCount(min(len(table.headers), _MOST_COLUMNS) if table else 0)
        for number in range(self.columns.rowCount()):
            assert table
            header, below = table.headers[number], table.sheet.rows[table.first_row : table.first_row + 30]
            example = next(
                (cell_text(cells[number]) for cells in below if number < len(cells) and cells[number] != ""), ""
            )
            self.columns.setItem(number, 0, QTableWidgetItem(header))
            self.columns.setItem(number, 1, QTableWidgetItem(example[:80]))
            custom = {CUSTOM: "A custom field"} if table.kind in _WITH_CUSTOM_FIELDS else {}
            box = _choices({IGNORE: "Leave out"} | {name: name for name in fields_of(table.kind)} | custom)
            box.setAccessibleName(header)
            box.setCurrentIndex(box.findData(table.fields[number]))
            box.activated.connect(lambda _, header=header, box=box: self.map_column(header, box.currentData()))
            self.columns.setCellWidget(number, 2, box)

    def map_column(self, header: str, field: str) -> None:
        self._mapping = {
            key: value for key, value in self._mapping.items() if value != field or field in (IGNORE, CUSTOM)
        } | {header: field}
        self.refresh()

    def decide(self, keys: list[Key], accepted: bool) -> None:
        """Accept or decline differences. The rows are read again, since a declined leaver keeps a desk, say."""
        self._decisions |= dict.fromkeys(keys, accepted)
        self._show_preview()

    def refresh(self) -> None:
        self.error.clear()
        try:
            self._read_tables = self._tables()
        except Refused as refusal:
            self._read_tables = []
            self.error.setText(without_flags(str(refusal)))
        self._show_preview()
        self._show_columns(self._read_tables)

    def _show_preview(self) -> None:
        project, tables, now = self._project, self._read_tables, self._workspace.clock()
        decisions, self.preview = dict(self._decisions), None
        try:
            if tables:
                self.preview = run_job(
                    self,
                    "Checking the rows",
                    lambda progress: preview_tables(project, tables, self._name, now, progress, decisions),
                )
        except Refused as refusal:
            self.error.setText(without_flags(str(refusal)))
        except Cancelled:
            self.error.setText("The rows were not checked. Change a setting to check them again.")
        preview = self.preview
        self._preview_pane.show_preview(preview)
        self.summary.setText(summary_of(preview))
        notes = [without_flags(note) for note in preview.change.notes] if preview else []
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES - 1 :] = [f"{len(notes) - _MOST_NOTES + 1} more notes are shown after the import."]
        self.notes.setText("\n".join(notes))
        self.skip_bad.setVisible(bool(preview and preview.bad_rows))
        self.error.setVisible(bool(self.error.text()))
        self._enable()

    @contained
    def accept(self) -> None:
        if self.preview and self.preview.doubt:
            advice = "If the file holds only some of the staff, go back and untick “This is everyone”."
            try:
                prompts.choose(
                    self, self.preview.doubt, ["They have all left"], [advice], decline="Go back", default=False
                )
            except Cancelled:
                return
        super().accept()

    def _enable(self) -> None:
        ready = (
            self.preview
            and self.preview.rows
            and (self.skip_bad.isChecked() or all(each.outcome is not Outcome.BAD for each in self.preview.rows))
        )
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(ready))

    def remember(self) -> None:
        """Save the kind and mapping, for the next table that has the same headers."""
        if self._table:
            settings.remember(_memory_key(self._table.headers), [self._table.kind.value, self._mapping])


def import_sheets(
    workspace: Workspace, sheets: Sequence[Sheet], path: Path | None, kind: TableKind | None = None
) -> None:
    from fmdesk.exchange.revision import summarise_import

    with prompts.accepted(TableWizard(workspace, sheets, path, kind)) as wizard:
        assert wizard.preview
        change = wizard.preview.change
        wizard.remember()
    workspace.apply(change)
    if len(change.notes) > _MOST_NOTES:
        prompts.tell(workspace.window, summarise_import(change), [without_flags(note) for note in change.notes])
    else:
        workspace.say(summarise_import(change))
