"""The search box."""

from PySide6.QtCore import QModelIndex, QStringListModel
from PySide6.QtWidgets import QCompleter, QLineEdit

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import floor_label, label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Person
from fmdesk.planning.search import search
from fmdesk.ui.widgets.keys import key_name, passing_undo
from fmdesk.ui.workspace import Workspace


class SearchBox(QLineEdit):
    """Finds people, rooms and items as the user types or scans, and reveals the chosen one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(placeholderText=f"Search people, rooms, tags  ({key_name('Ctrl+K')})", clearButtonEnabled=True)
        self._workspace = workspace
        self.found: list[Record] = []
        self._choices = QStringListModel(self)
        self._completer = QCompleter(self._choices, self, maxVisibleItems=14)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated[QModelIndex].connect(lambda index: self._show(index.row()))  # type: ignore[index]
        self.setAccessibleName("Search")
        self.setFixedWidth(255)
        passing_undo(self)
        self.textEdited.connect(self._search)
        self.returnPressed.connect(self._enter)
        workspace.asked.connect(self._serve)

    def _serve(self, request: str) -> None:
        if request == "search":
            self.setFocus()
            self.selectAll()

    def _result_text(self, record: Record) -> str:
        workspace, project = self._workspace, self._workspace.project
        if isinstance(record, Person | Item):
            about = label(project, workspace.view.tracks_of(record.id).space_of(record.id, workspace.at)) or "no place"
        elif isinstance(record, Space):
            about = ", ".join(filter(None, (record.name, floor_label(project, record.floor_id))))
        else:
            about = RECORD_TYPES[type(record)]
        return " ".join(f"{label(project, record.id)} · {about}".split())

    def _search(self, text: str) -> None:
        self.found = search(self._workspace.project, text)
        self._choices.setStringList(
            [self._result_text(each) for each in self.found] or (["Nothing found"] if text.strip() else [])
        )
        self._completer.complete()

    def _enter(self) -> None:
        popup = self._completer.popup()
        if self.text() and not (popup and popup.isVisible() and popup.currentIndex().isValid()):
            self.found = search(self._workspace.project, self.text())
            self._show(0)

    def _show(self, number: int) -> None:
        if popup := self._completer.popup():
            popup.hide()
        if number < len(self.found):
            self._workspace.reveal([self.found[number].id])
        self.selectAll()  # The next scan or search then replaces the text.
