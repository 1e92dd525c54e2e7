"""A table of records with its filter, its buttons and its export."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QToolButton

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.ui.commands.command import Command, Entries, guarded, offer_context_menu, tool_bar
from fmdesk.ui.fields.field import Field
from fmdesk.ui.importing.clipboard import import_clipboard
from fmdesk.ui.tables.model import RecordModel
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row
from fmdesk.ui.workspace import Aspect, Update, Workspace


@dataclass(frozen=True)
class TableSpec:
    """What a table of records lists, and which commands it offers."""

    name: str
    fields: Sequence[Field]
    source: Callable[[Workspace], Iterable[Record]]
    empty_text: str
    buttons: Sequence[Command] = ()
    menu: Entries = ()
    # This record type alone decides which rows there are. It is None if other records or the date can too.
    kind: type[Record] | None = None
    exchange: TableKind | None = None
    sort_column: int = 0


class TablePane(Pane):
    """The pane that shows the table of a TableSpec. A compact one has only its filter."""

    def __init__(self, workspace: Workspace, spec: TableSpec, *, compact: bool = False) -> None:
        super().__init__(workspace)
        self.spec = spec
        self.model = RecordModel(self, workspace, spec.fields, lambda: spec.source(workspace))
        self.view = RecordView(f"{spec.name} list" if compact else spec.name, self.model)
        self.view.empty_text = spec.empty_text
        self.view.on_paste_table = lambda: guarded(workspace, lambda: import_clipboard(workspace))
        self.view.horizontalHeader().setSortIndicator(spec.sort_column, Qt.SortOrder.AscendingOrder)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.setSortingEnabled(True)
        offer_context_menu(workspace, self.view, spec.menu)
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), f"Filter {spec.name}")
        self.filter.returnPressed.connect(self.view.enter)
        self.filter.textChanged.connect(self._narrow)
        self.filter.installEventFilter(self)
        self._preparing = QTimer(self)
        self._preparing.timeout.connect(self._prepare_filter)
        self.count = plain_label(look="muted")
        if compact:
            top = row(self.filter)
            self.filter.setFrame(False)
            self.filter.setTextMargins(4, 3, 4, 3)
            self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        else:
            self.filter.setMaximumWidth(220)
            top = row(
                self.filter,
                self.count,
                None,
                tool_bar(workspace, spec.buttons, text=True),
                *self._own_buttons(),
                margin=4,
            )
        self.setLayout(column(top, self.view, grow=self.view))

    def _own_buttons(self) -> list[QToolButton]:
        columns, export = QToolButton(), QToolButton()
        columns.setText("Columns")
        columns.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        columns.setMenu(menu := QMenu(columns))
        menu.aboutToShow.connect(lambda: self.view.fill_column_menu(menu))
        export.setText("Export…")
        export.clicked.connect(lambda: guarded(self.workspace, self.export))
        return [columns, export]

    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Prepare filtering in small steps once the filter has the focus, and let Down go from there to the table."""
        if event.type() == QEvent.Type.FocusIn:
            self._preparing.start()
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Down:
            self.view.enter()
            return True
        return False

    def _prepare_filter(self) -> None:
        if not (self.isVisible() and self.model.prepare_filter()):
            self._preparing.stop()

    def _narrow(self, text: str) -> None:
        self.model.set_filter(text)
        self._show_count()

    def _show_count(self) -> None:
        shown, total = len(self.model.ids), self.model.total
        count, at = (
            f"{total:,}" if shown == total else f"{shown:,} of {total:,}",
            self.workspace.at,
        )
        when = f"as planned for {show_date(at.date())}" if at else "as recorded today"
        self.count.setText(f"{count}, {when}" if self.spec.kind in (Person, Item, Space) else count)

    def refresh(self, update: Update) -> None:
        model, spec = self.model, self.spec
        if update.has(Aspect.OPENED):
            self.filter.clear()
        if update.has(Aspect.RECORDS | Aspect.TIME | Aspect.LOOK):
            if update.has(Aspect.LOOK):
                model.forget()
            model.reload(same_records=bool(spec.kind) and spec.kind not in update.kinds and not update.has(Aspect.LOOK))
            self._show_count()
        if update.has(Aspect.LOOK):
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(model.fields) - 1)
        if update.has(Aspect.SELECTION | Aspect.RECORDS):
            self.view.follow_selection(scroll=update.has(Aspect.SELECTION))

    @contained
    def hideEvent(self, event: QHideEvent) -> None:
        self.view.remember_columns()

    def export(self) -> None:
        """Export the rows in view. A table that can be imported again gets the columns that the import knows."""
        from fmdesk.exchange.tables.exporting import listing_of

        workspace, spec, ids = self.workspace, self.spec, list(self.model.ids)
        path = prompts.file_to_save(self, "Export the table", spec.name, "Excel workbook (*.xlsx)", "CSV (*.csv)")
        if kind := spec.exchange:
            project, schedules = workspace.project.snapshot(), workspace.shown_schedules
            run_job(self, "Exporting", lambda _: write_listings(path, [listing_of(project, kind, schedules, ids)]))
        else:
            write_listings(path, [self.model.listing(spec.name, range(len(ids)), self.view.shown_columns())])
        workspace.say(f"Wrote {path.name}.")
