"""Beside the plan: the floors, and the lists that people and things are dragged from."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QComboBox, QStackedWidget

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FurnitureType, Item, Standard
from fmdesk.model.moves.lines import Destination
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.commands import context, staff
from fmdesk.ui.commands.command import offer_context_menu, tool_bar
from fmdesk.ui.fields import items, people
from fmdesk.ui.fields.field import NAME, Field
from fmdesk.ui.fields.staff import DEPARTMENT_OR_FIRST_DAY
from fmdesk.ui.furniture.thumbnails import show_thumbnails
from fmdesk.ui.moves.logistics import REQUESTS
from fmdesk.ui.moves.sending import send
from fmdesk.ui.page_ids import SidebarListId
from fmdesk.ui.plans.floors import FloorTree
from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.widgets.dragging import subjects_among
from fmdesk.ui.widgets.pane import Pane, as_widget, column, named, split
from fmdesk.ui.workspace import Aspect, Update, Workspace


def _to_be_seated(workspace: Workspace) -> Iterable[Record]:
    return (
        workspace.project.get(Person, each)
        for each in sorted(workspace.view.to_be_seated(planned=not workspace.recording))
    )


def _listed(field: Field, width: int) -> Field:
    """Return a field as a read-only column, so that a slow click before a drag does not start editing."""
    return replace(field, width=width, write=None)


_NAME = _listed(NAME, 128)
_PEOPLE = TableSpec(
    "People",
    (_NAME, _listed(people.SPACE, 60)),
    lambda workspace: workspace.project.all(Person),
    "No people yet. Copy a staff list in Excel and choose File ▸ Paste a table, or use File ▸ Import.",
    menu=context.SUBJECTS,
    kind=Person,
)
_UNSEATED = TableSpec(
    "To be seated",
    (_NAME, DEPARTMENT_OR_FIRST_DAY),
    _to_be_seated,
    "Everyone has a seat.",
    menu=context.SUBJECTS,
)
_DEPARTMENTS = TableSpec(
    "Departments",
    (_NAME, _listed(people.HEADCOUNT, 50)),
    lambda workspace: workspace.project.where(Organisation, "external", False),
    "Departments come with the staff list.",
    menu=context.SUBJECTS,
    kind=Organisation,
)
_ITEMS = TableSpec(
    "Furniture",
    (_listed(items.TAG, 70), _listed(NAME, 80), _listed(items.SPACE, 50)),
    lambda workspace: workspace.project.all(Item),
    "No furniture yet.",
    menu=context.SUBJECTS,
    kind=Item,
)


_CATALOGUE = TableSpec(
    "Catalogue",
    (_listed(NAME, 150),),
    lambda workspace: [*workspace.project.all(Standard), *workspace.project.all(FurnitureType)],
    "Choose Furniture ▸ Add the starter catalogue, then drag from here on to the plan.",
    menu=context.CATALOGUE,
)


_REQUESTS = replace(
    REQUESTS,
    fields=tuple(
        _listed(field, width)
        for name, width in (("subject", 128), ("to_id", 60))
        for field in REQUESTS.fields
        if field.name == name
    ),
    empty_text="No requests are waiting.",
)


_LISTS = {
    SidebarListId.PEOPLE: _PEOPLE,
    SidebarListId.DEPARTMENTS: _DEPARTMENTS,
    SidebarListId.FURNITURE: _ITEMS,
    SidebarListId.REQUESTS: _REQUESTS,
    SidebarListId.CATALOGUE: _CATALOGUE,
}


class Sidebar(Pane):
    """The floors, one list of the user's choice, and the people who are still to be seated."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.floors = FloorTree(workspace)
        offer_context_menu(workspace, self.floors, context.FLOORS)
        self.lists: dict[SidebarListId, TablePane] = {}  # Each is built when it is first chosen.
        self.unseated = TablePane(workspace, _UNSEATED, compact=True)
        self.unseated.view.on_drop = self._unseat
        self.unseated.filter.hide()
        self.chooser, stack = named(QComboBox(), "List"), QStackedWidget()
        self._stack = stack
        self.chooser.currentIndexChanged.connect(self._show_chosen_list)
        for list_id, spec in _LISTS.items():
            self.chooser.addItem(spec.name, list_id.value)
        chooser = column(self.chooser, margin=4)
        chooser.setContentsMargins(4, 4, 4, 0)
        self.unseated.setMinimumHeight(50)
        self.floors.setMinimumHeight(50)
        self.find_desks = tool_bar(workspace, (staff.find_desks,), text=True)
        waiting = as_widget(column(self.unseated, self.find_desks, grow=self.unseated))
        parts = (self.floors, 88), (as_widget(column(chooser, stack, grow=stack)), 300), (waiting, 122)
        self.setLayout(column(split("sidebar", *parts, vertical=True, grow=1)))

    def show_list(self, list_id: SidebarListId) -> None:
        self.chooser.setCurrentIndex(self.chooser.findData(list_id.value))

    def _show_chosen_list(self) -> None:
        list_id = SidebarListId(self.chooser.currentData())
        if list_id not in self.lists:
            self.lists[list_id] = TablePane(self.workspace, _LISTS[list_id], compact=True)
            self._stack.addWidget(self.lists[list_id])
            if list_id is SidebarListId.CATALOGUE:
                show_thumbnails(self.lists[list_id].view)
        self._stack.setCurrentWidget(self.lists[list_id])

    def _unseat(self, ids: list[str], at: QPoint) -> Callable[[], object] | None:
        subjects = subjects_among(self.workspace.project, ids)
        waiting = set(self.unseated.model.ids)
        return partial(send, self.workspace, subjects, None, Destination.UNDECIDED) if set(subjects) - waiting else None

    def refresh(self, update: Update) -> None:
        self.floors.refresh(update)
        if update.has(Aspect.RECORDS | Aspect.TIME):
            count = len(self.workspace.view.to_be_seated(planned=not self.workspace.recording))
            self.find_desks.setVisible(bool(self.workspace.view.to_be_seated(planned=True)))
            self.unseated.model.retitle(0, f"To be seated ({count})")
            self.unseated.view.empty_text = _UNSEATED.empty_text if self.workspace.project.table(Person) else ""
