"""Finding any command or tab by typing a few words."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from fmdesk.ui.commands.command import Command, Entries, actions_of
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.page_ids import MAIN_TAB_CAPTIONS, PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import column, named, plain_label
from fmdesk.ui.workspace import Workspace

# An entry that has the first word is also found by the others, which is what people in the trade might type.
_OTHER_WORDS = {
    "furniture": "ff&e ffe assets equipment",
    "occupancy": "churn vacancy utilisation utilization chargeback",
    "dashboard": "churn vacancy chargeback",
    "move schedule": "move order work order from-to list",
    "move orders": "moves mac from-to list",
    "sequence": "waves phases swing space",
    "rules": "swing space blackouts windows reopen",
    "neighbourhood": "neighborhood hoteling hotelling hot desk",
    "share": "hoteling hotelling hot desk",
    "workstations": "desks hoteling hotelling hot desk",
    "reports": "print pdf",
    "import": "excel csv dwg pdf ifc load",
    "theme": "colours colors night",
    "punch list": "snags damage",
}


@dataclass(frozen=True)
class Choice:
    """Something that can be found."""

    text: str
    place: str  # Where it is in the menus or tabs.
    keys: str
    is_enabled: bool
    run: Callable[[], object]

    def rank(self, typed: str) -> int | None:
        """Return how well the typed words fit, the lowest best, or None if one of them begins none of its words."""
        own, whole = self.text.casefold(), f"{self.text} {self.place}".casefold()
        related = " ".join([whole, *(others for word, others in _OTHER_WORDS.items() if word in whole)])
        if own.startswith(typed):
            return 0
        starts = [re.compile(rf"(?<!\w){re.escape(word)}") for word in typed.split()]
        fits = (rank for rank, text in enumerate((own, whole, related), 1) if all(each.search(text) for each in starts))
        return next(fits, None)


def _caption(text: str) -> str:
    return re.sub("&(.)", r"\1", text)


def _menu_choices(workspace: Workspace, place: str, entries: Entries) -> Iterator[Choice]:
    for entry in entries:
        if isinstance(entry, tuple):
            yield from _menu_choices(workspace, f"{place} ▸ {_caption(entry[0])}", entry[1])
        elif isinstance(entry, Command):
            action = actions_of(workspace)[entry]
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            yield Choice(_caption(action.text()), place, keys, action.isEnabled(), action.trigger)


def _show_page(workspace: Workspace, page_id: PageId) -> None:
    workspace.page_wanted.emit(page_id)
    workspace.asked.emit("focus:page")


def _choices(workspace: Workspace) -> list[Choice]:
    choices = [each for title, entries in MENUS.items() for each in _menu_choices(workspace, _caption(title), entries)]
    for page_id in (each for each in PageId if each is not each.main_tab):
        place, show = f"{MAIN_TAB_CAPTIONS[page_id.main_tab]} tab", partial(_show_page, workspace, page_id)
        choices.append(Choice(page_id.caption, place, "", workspace.document is not None, show))
    return choices


class CommandSearch(QDialog):
    """Lists what fits the typed words. The arrow keys choose, and Enter runs the chosen one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Find a command")
        self.resize(640, 420)
        self._all, self._theme = _choices(workspace), workspace.theme
        self.found: list[Choice] = []
        self.text = named(QLineEdit(placeholderText="What do you want to do?"), "Command")
        self.list, self.note = named(QTreeWidget(), "Commands"), plain_label(look="muted")
        self.list.setColumnCount(3)
        self.list.setHeaderHidden(True)
        self.list.setObjectName("commands")
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setLayout(column(self.text, self.list, self.note, grow=self.list, margin=12, gap=8))
        self.text.textChanged.connect(self._search)
        self.text.returnPressed.connect(self.accept)
        self.text.installEventFilter(self)
        self.list.itemClicked.connect(self.accept)
        self.list.itemActivated.connect(self.accept)
        self.list.currentItemChanged.connect(self._explain)
        self._search("")

    @property
    def chosen(self) -> Choice | None:
        row = self.list.currentIndex().row()
        return self.found[row] if 0 <= row < len(self.found) else None

    def _search(self, text: str) -> None:
        ranks = {each: rank for each in self._all if (rank := each.rank(" ".join(text.casefold().split()))) is not None}
        self.list.clear()
        self.found = sorted(ranks, key=lambda each: (not each.is_enabled, ranks[each]))
        for choice in self.found:
            item = QTreeWidgetItem(self.list, [choice.text, choice.place, choice.keys])
            for number in range(1 if choice.is_enabled else 0, 3):
                item.setForeground(number, self._theme.muted if choice.is_enabled else self._theme.linework)
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._explain()

    def _explain(self) -> None:
        if self.chosen is None:
            self.note.setText("No command has those words.")
        elif self.chosen.is_enabled:
            self.note.setText("Press Enter to run it.")
        else:
            self.note.setText("This is not available now. Many commands need something to be selected first.")

    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        moves = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in moves:
            return QApplication.sendEvent(self.list, event)
        return False

    def accept(self) -> None:
        if self.chosen and self.chosen.is_enabled:
            super().accept()


def search_commands(workspace: Workspace) -> None:
    with prompts.accepted(CommandSearch(workspace)) as dialog:
        chosen = dialog.chosen
    if chosen:
        workspace.window.activateWindow()  # Commands such as Copy act on what has the focus.
        chosen.run()
