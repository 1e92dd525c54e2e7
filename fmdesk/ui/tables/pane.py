"""A table of records with its filter box and its buttons."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QMenu, QToolButton

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import counted
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.model.views import SortKey
from fmdesk.ui.commands.command import Command, Entries, guarded, tool_bar
from fmdesk.ui.fields.field import Field
from fmdesk.ui.importing.clipboard import import_clipboard
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.new_rows import blank_of
from fmdesk.ui.tables.records import NewRecord, RecordModel
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.keys import passing_undo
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
    new_record: NewRecord | None = None  # Without it, a new row starts from a blank of `kind`, if that can.


def table_buttons(view: GridView) -> list[QToolButton]:
    """Return the buttons whose menus arrange, lay out and export a table."""

    def button(title: str) -> QToolButton:
        def fill() -> None:
            from fmdesk.ui.tables.menus import BUTTON_MENUS

            menu.clear()
            BUTTON_MENUS[title](view, menu)

        made = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setText(title)
        made.setMenu(menu := QMenu(made))
        menu.aboutToShow.connect(fill)
        return made

    return [button("View"), button("Columns"), button("Export")]


class TablePane(Pane):
    """The pane that shows the table of a TableSpec. A compact one is a list to pick from, with only its filter."""

    def __init__(self, workspace: Workspace, spec: TableSpec, *, compact: bool = False) -> None:
        super().__init__(workspace)
        self.spec = spec
        new_record = None if compact else spec.new_record or blank_of(spec.kind)
        model = self.model = RecordModel(self, workspace, spec.fields, lambda: spec.source(workspace), new_record)
        model.usual_sort = (SortKey(column=model.columns[spec.sort_column].key),) if spec.sort_column >= 0 else ()
        view = self.view = RecordView(f"{spec.name} list" if compact else spec.name, model, shows_buttons=not compact)
        view.empty_text, view.menu_entries = spec.empty_text, spec.menu
        if compact or spec.exchange:
            view.on_paste_table = lambda: guarded(workspace, lambda: import_clipboard(workspace))
        if spec.exchange:
            view.on_export_for_import = self.export
        view.horizontalHeader().setStretchLastSection(True)
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), f"Filter {spec.name}")
        self.filter.returnPressed.connect(view.enter)
        self.filter.textChanged.connect(model.set_filter)
        passing_undo(self.filter).installEventFilter(self)
        self._preparing = QTimer(self)
        self._preparing.timeout.connect(self._prepare_filter)
        self.count = plain_label(look="muted")
        model.arranged.connect(self._follow_model)
        if compact:
            top = row(self.filter)
            self.filter.setFrame(False)
            self.filter.setTextMargins(4, 3, 4, 3)
            view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
            view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            view.verticalHeader().hide()
        else:
            self.filter.setMaximumWidth(220)
            tools = tool_bar(workspace, spec.buttons, text=True)
            top = row(self.filter, self.count, None, tools, *table_buttons(view), margin=4)
        self.setLayout(column(top, view, grow=view))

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

    def _follow_model(self) -> None:
        shown, total, at = self.model.shown_count, self.model.total, self.workspace.at
        count = counted(total, "row") if shown == total else f"{shown:,} of {counted(total, 'row')}"
        when = f"as planned for {show_date(at.date())}" if at else "as recorded today"
        self.count.setText(f"{count}, {when}" if self.spec.kind in (Person, Item, Space) else count)
        self.view.subject = when if self.spec.kind in (Person, Item, Space) else ""
        if self.filter.text() != self.model.criteria.words:
            self.filter.setText(self.model.criteria.words)

    def refresh(self, update: Update) -> None:
        model, spec = self.model, self.spec
        if update.has(Aspect.RECORDS | Aspect.TIME | Aspect.LOOK):
            model.prepare_for(update)
            model.reload(same_records=bool(spec.kind) and spec.kind not in update.kinds and not update.has(Aspect.LOOK))
            self._follow_model()
        if update.has(Aspect.SELECTION | Aspect.RECORDS):
            self.view.follow_selection(scroll=update.has(Aspect.SELECTION))

    @contained
    def hideEvent(self, event: QHideEvent) -> None:
        self.view.remember_columns()

    def export(self) -> None:
        """Export the rows that pass the filters, with the columns that the import knows."""
        from fmdesk.ui.tables.output import export_for_import

        assert self.spec.exchange
        export_for_import(self.view, self.spec.exchange)
