"""The adjacency matrix: the weight between each two departments, people or programs."""

from collections import defaultdict
from enum import StrEnum
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QTableView

from fmdesk.edits.seating.interactions import actor_and_program, set_weight
from fmdesk.model.naming import folded, label, natural_key
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.seating.interactions import weight_of
from fmdesk.ui.commands import space_planning as commands
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.fields.kinds import DECIMAL, Kind
from fmdesk.ui.tables.delegate import FieldDelegate
from fmdesk.ui.tables.model import ALIGN, BACKGROUND, DISPLAY, EDIT, READABLE, ROOT, TIP, EditableModel, Index
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.keys import DELETE_KEYS, passing_undo
from fmdesk.ui.widgets.pane import Pane, column, named, plain_label, row, shrinkable
from fmdesk.ui.workspace import Aspect, Update, Workspace


class MatrixScope(StrEnum):
    """Who has a row and a column in the matrix."""

    DEPARTMENTS = "departments"
    INTERACTING = "interacting"
    EVERYONE = "everyone"
    PROGRAMS = "programs"


_SCOPE_CAPTIONS = {
    MatrixScope.DEPARTMENTS: "Departments",
    MatrixScope.INTERACTING: "Everyone with an interaction",
    MatrixScope.EVERYONE: "Departments and people",
    MatrixScope.PROGRAMS: "Programs",
}


class MatrixModel(EditableModel):
    """The summed weight of the interactions between each two actors or programs."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.ids: list[str] = []
        self._weights: dict[frozenset[str | None], float] = {}
        self._heaviest = 1.0

    def load(self, ids: list[str]) -> None:
        self._weights = defaultdict(float)
        for each in self.workspace.project.all(Interaction):
            self._weights[frozenset((each.from_id, each.to_id))] += weight_of(each)
            if each.from_program_id and each.to_program_id:
                self._weights[frozenset((each.from_program_id, each.to_program_id))] += weight_of(each)
        self._heaviest = max(self._weights.values(), default=1) or 1
        if ids != self.ids:
            self.beginResetModel()
            self.ids = ids
            self.endResetModel()
        elif ids:
            self.dataChanged.emit(self.index(0, 0), self.index(len(ids) - 1, len(ids) - 1))
            for orientation in Qt.Orientation:
                self.headerDataChanged.emit(orientation, 0, len(ids) - 1)

    def kind_at(self, index: Index) -> Kind:
        return DECIMAL

    @contained
    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    @contained
    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    @contained
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP) or section >= len(self.ids):
            return None
        name = label(self.workspace.project, self.ids[section])
        return name if role == DISPLAY else tooltip(name)

    def _pair(self, index: Index) -> tuple[str, str]:
        return self.ids[index.row()], self.ids[index.column()]

    def _is_self_pair(self, index: Index) -> bool:
        return len({actor_and_program(self.workspace.project, each)[0] for each in self._pair(index)}) == 1

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, EDIT, ALIGN, TIP, BACKGROUND) or not index.isValid():
            return None
        workspace, weight = self.workspace, self._weights.get(frozenset(self._pair(index)))
        if role == ALIGN:
            return int(Qt.AlignmentFlag.AlignCenter)
        if role == TIP:
            return tooltip(" ↔ ".join(label(workspace.project, each) for each in self._pair(index)))
        if role != BACKGROUND:
            return DECIMAL.typed(workspace, weight and round(weight, 2))
        if self._is_self_pair(index):
            return workspace.theme.rule
        return workspace.theme.tint("#77AADD", 0.2 + 0.8 * weight / self._heaviest) if weight else None

    @contained
    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return READABLE if self._is_self_pair(index) else READABLE | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        return role == EDIT and index.isValid() and self.put([index], str(value))

    def put(self, indexes: list[Any], text: str) -> bool:
        workspace, pairs = self.workspace, [self._pair(each) for each in indexes if not self._is_self_pair(each)]
        change = workspace.edit_each(
            "Set adjacency",
            pairs,
            lambda draft, pair: set_weight(draft, *pair, DECIMAL.parse(workspace, draft, text)),
        )
        return change is not None


class MatrixView(QTableView):
    """The matrix's table. In it, Delete clears the chosen cells and not the window's selection."""

    @contained
    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.key() in DELETE_KEYS
            and isinstance(model := self.model(), MatrixModel)
        ):
            if event.type() == QEvent.Type.KeyPress:
                model.put(self.selectedIndexes(), "")
            event.accept()
            return True
        return super().event(event)


class MatrixPage(Pane):
    """The page of the adjacency matrix, with its choice of rows and its filter."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model, self.view = MatrixModel(self, workspace), named(MatrixView(), "Adjacency matrix")
        self.view.setModel(self.model)
        self.view.setItemDelegate(FieldDelegate(self.view))
        self.view.setTabKeyNavigation(False)
        self.view.horizontalHeader().setDefaultSectionSize(104)
        self.view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.verticalHeader().setMaximumWidth(200)
        self.scope = named(QComboBox(), "Between")
        for scope, caption in _SCOPE_CAPTIONS.items():
            self.scope.addItem(caption, scope.value)
        self.filter = named(QLineEdit(placeholderText="Names, separated with ;", clearButtonEnabled=True), "Filter")
        passing_undo(self.filter).setFixedWidth(200)
        self.scope.currentIndexChanged.connect(self._load)
        self.filter.textChanged.connect(self._load)
        self.hint = plain_label(look="muted")
        tools = tool_bar(workspace, (commands.add_interaction,), text=True)
        top = row(self.scope, self.filter, shrinkable(self.hint), tools, grow=self.hint, margin=4)
        self.setLayout(column(top, self.view, grow=self.view))

    def _load(self) -> None:
        project = self.workspace.project
        departments = [each.id for each in project.all(Organisation) if not each.external]
        match MatrixScope(self.scope.currentData()):
            case MatrixScope.DEPARTMENTS:
                ids = departments
            case MatrixScope.INTERACTING:
                ids = list({end for each in project.all(Interaction) for end in (each.from_id, each.to_id)})
            case MatrixScope.EVERYONE:
                ids = [*departments, *project.table(Person)]
            case MatrixScope.PROGRAMS:
                ids = list(project.table(SpaceProgram))
        if wanted := [folded(each.strip()) for each in self.filter.text().split(";") if each.strip()]:
            ids = [each for each in ids if any(text in folded(label(project, each)) for text in wanted)]
        self.model.load(sorted(ids, key=lambda e: (bool(project.find(Person, e)), natural_key(label(project, e)), e)))
        self.hint.setText(
            "Type a weight: times a day × importance × (1 + hours)."
            if len(ids) > 1
            else "A matrix needs two. Add departments, people or programs first."
        )

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.LOOK) or update.kinds & {Interaction, Organisation, Person, SpaceProgram}:
            self._load()
