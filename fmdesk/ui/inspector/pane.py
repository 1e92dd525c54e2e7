"""The inspector: a two-column table that edits one record, or many at once."""

import math
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFont, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame

from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, record_label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.ui.commands import context
from fmdesk.ui.commands.command import offer_context_menu
from fmdesk.ui.fields.catalogue import fields_of
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.kinds import TEXT, Kind
from fmdesk.ui.fields.properties import PropertyField
from fmdesk.ui.inspector.rows import Entry, Fact, Heading, inspector_rows
from fmdesk.ui.tables.delegate import FieldDelegate
from fmdesk.ui.tables.editing import EditingView
from fmdesk.ui.tables.grid import ROW_HEIGHT
from fmdesk.ui.tables.model import BACKGROUND, COLOUR, DISPLAY, EDIT, FONT, READABLE, ROOT, TIP, EditableModel, Index
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.keys import DELETE_KEYS
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, shrinkable
from fmdesk.ui.workspace import Aspect, Update, Workspace

_VARIOUS = object()  # It stands for a value that differs among the selected records.
_ROLES = frozenset({DISPLAY, EDIT, TIP, COLOUR, FONT, BACKGROUND})


def _shape(line: Entry) -> object:
    """Return what must stay the same in a row for the table to be updated without a reset."""
    return line.title if isinstance(line, Field) else type(line)


def _is_same(one: object, other: object) -> bool:
    """Equal shapes in different places have areas that differ in the last digits."""
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


class InspectorModel(EditableModel):
    """The inspector's rows, each a title and a value."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.records: list[Record] = []
        self.lines: list[Entry] = []
        self._values: dict[int, object] = {}
        self._bold, self._italic = QFont(), QFont()
        self._bold.setBold(True)
        self._italic.setItalic(True)

    def show(self, records: list[Record]) -> None:
        lines = list(inspector_rows(self.workspace, records)) if records else []
        same_records = [each.id for each in records] == [each.id for each in self.records]
        same = same_records and list(map(_shape, lines)) == list(map(_shape, self.lines))
        if not same:
            self.beginResetModel()
        self.records, self.lines, self._values = records, lines, {}
        if not same:
            self.endResetModel()
        elif lines:
            self.dataChanged.emit(self.index(0, 0), self.index(len(lines) - 1, 1))

    def _value(self, row: int, field: Field) -> object:
        if row not in self._values:
            values = map(
                field.reader(self.workspace),
                (each for each in self.records if self.workspace.project.lookup(each.id) and field.applies(each)),
            )
            first = next(values, None)
            shown = field.kind.show(self.workspace, first)
            alike = (
                _is_same(each, first) or (not field.write and field.kind.show(self.workspace, each) == shown)
                for each in values
            )
            self._values[row] = first if all(alike) else _VARIOUS
        return self._values[row]

    def _shared_members(self, field: Field) -> tuple[object, ...]:
        """Return the members of a list that all of the records have. They are what an edit starts with."""
        first, *others = (tuple(each or ()) for each in map(field.reader(self.workspace), self._applying(field)))
        return tuple(member for member in first if all(member in each for each in others))

    def _applying(self, field: Field) -> list[Record]:
        return [each for each in self.records if field.applies(each)]

    def _change_members(self, draft: Draft, field: Field, text: str) -> None:
        """Add and remove what the user did, and leave each record the members that only it has."""
        assert field.write
        workspace, shared, read = self.workspace, self._shared_members(field), field.reader(self.workspace)
        typed = field.kind.parse(workspace, draft, text)
        for record in self._applying(field):
            own = tuple(read(record) or ())
            kept = tuple(each for each in own if each in typed or each not in shared)
            if (members := (*kept, *(each for each in typed if each not in kept))) != own:
                field.write(workspace, draft, draft.get(type(record), record.id), members)

    def _is_inherited(self, line: Entry) -> bool:
        return isinstance(line, PropertyField) and all(
            line.is_inherited(self.workspace.project, each) for each in self.records[:50]
        )

    def text(self, row: int, column: int) -> str:
        line = self.lines[row]
        if isinstance(line, Heading):
            return "" if column else line.text
        if isinstance(line, Fact):
            return line.text if column else line.title
        if column == 0:
            return line.heading(self.workspace)
        value = self._value(row, line)
        shown = "(various)" if value is _VARIOUS else line.kind.show(self.workspace, value)
        return f"{shown} (from its type)" if self._is_inherited(line) else shown

    def kind_at(self, index: Index) -> Kind:
        line = self.lines[index.row()]
        return line.kind if isinstance(line, Field) else TEXT

    def title_at(self, index: Index) -> str:
        return self.text(index.row(), 0)

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 2

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        line, theme = self.lines[index.row()], self.workspace.theme
        if role in (DISPLAY, TIP):
            text = self.text(index.row(), index.column())
            return text if role == DISPLAY else tooltip(text)
        if role == EDIT:
            value = self._value(index.row(), line) if isinstance(line, Field) else _VARIOUS
            if value is _VARIOUS and isinstance(line, Field) and line.kind.is_list:
                value = self._shared_members(line)
            return "" if value is _VARIOUS else self.kind_at(index).typed(self.workspace, value)
        if isinstance(line, Heading):
            return {FONT: self._bold, BACKGROUND: theme.window}.get(role)
        if role == COLOUR:
            fixed = index.column() == 0 or (isinstance(line, Field) and not line.write)
            return theme.muted if fixed else theme.accent if isinstance(line, Fact) and line.record_id else None
        return self._italic if role == FONT and index.column() and self._is_inherited(line) else None

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        line = self.lines[index.row()]
        if index.column() == 0:
            return Qt.ItemFlag.ItemIsEnabled
        return READABLE | Qt.ItemFlag.ItemIsEditable if isinstance(line, Field) and line.write else READABLE

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        field, workspace = self.lines[index.row()] if index.isValid() else None, self.workspace
        if role != EDIT or not isinstance(field, Field):
            return False
        name, text = f"Set {field.title.lower()}", str(value)
        if field.kind.is_list and self._value(index.row(), field) is _VARIOUS:
            return workspace.edit(name, lambda draft: self._change_members(draft, field, text)) is not None
        return workspace.edit(name, lambda draft: field.put_text(workspace, draft, self.records, text)) is not None

    def clear(self, row: int) -> None:
        """Empty a field of all the records."""
        field, workspace = self.lines[row], self.workspace
        if isinstance(field, Field) and field.write:
            name = f"Clear {field.title.lower()}"
            workspace.edit(name, lambda draft: field.put_text(workspace, draft, self.records, ""))


class InspectorView(EditingView):
    """In the inspector, Delete empties the chosen field and leaves the record alone."""

    @contained
    def event(self, event: QEvent) -> bool:
        model, row = self.model(), self.currentIndex().row()
        is_key = event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
        if is_key and isinstance(event, QKeyEvent) and event.key() in DELETE_KEYS and isinstance(model, InspectorModel):
            if event.type() == QEvent.Type.KeyPress and row >= 0 and self.hasFocus():
                model.clear(row)
            event.accept()
            return True
        return super().event(event)


class Inspector(Pane):
    """The pane that shows and edits the selection, or else the project's details."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model, self.view = InspectorModel(self, workspace), named(InspectorView(), "Inspector")
        self.title, self.subtitle = plain_label(look="title"), plain_label(look="muted", wrap=True)
        view = self.view
        view.setModel(self.model)
        view.setItemDelegate(FieldDelegate(view))
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        view.horizontalHeader().hide()
        view.horizontalHeader().setStretchLastSection(True)
        view.setColumnWidth(0, 118)
        view.clicked.connect(self._edit)
        view.activated.connect(self._follow)
        self.model.modelReset.connect(self._span_headings)
        offer_context_menu(workspace, view, context.PLAN)
        self.setLayout(column(column(shrinkable(self.title), self.subtitle, margin=8), view, grow=view))
        self.setMinimumWidth(220)

    def _edit(self, index: Index) -> None:
        if index.flags() & Qt.ItemFlag.ItemIsEditable and not self.view.isPersistentEditorOpen(index):
            self.view.edit(index)

    def _span_headings(self) -> None:
        self.view.clearSpans()
        for number, line in enumerate(self.model.lines):
            if isinstance(line, Heading):
                self.view.setSpan(number, 0, 1, 2)

    def _follow(self, index: Index) -> None:
        if isinstance(line := self.model.lines[index.row()], Fact) and line.record_id:
            self.workspace.reveal([line.record_id])

    def refresh(self, update: Update) -> None:
        workspace, project = self.workspace, self.workspace.project
        if update.aspects == Aspect.VIEW or (update.aspects == Aspect.TIME and not workspace.selection):
            return
        chosen = [record for each in workspace.selection if (record := project.lookup(each))]
        fields = fields_of(chosen[0]) if chosen else ()
        records = [each for each in chosen if fields_of(each) is fields] or (
            [project.info] if workspace.document else []
        )
        self.model.show(records)
        if records:
            first = records[0]
            word = RECORD_TYPES[type(first)]
            if isinstance(first, Space):
                word = str(first.use if first.is_neighbourhood else first.kind)
            self.title.setText(record_label(project, first) if len(records) == 1 else counted(len(records), word))
            self.subtitle.setText(
                "The project. Select something to see its details."
                if not chosen
                else word.capitalize()
                if len(records) == 1
                else "A change here applies to all of them."
            )
