"""The manual's window: contents, search, and a page with its links."""

from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QLineEdit, QToolButton, QTreeWidget, QTreeWidgetItem

from fmdesk.ui.help.page_view import PageView, resolved
from fmdesk.ui.help.pages import FRONT, Page, manual_pages, pages_listed, search, search_words
from fmdesk.ui.help.shortcuts import shortcuts_page
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.widgets.pane import Pane, as_widget, column, named, plain_label, row, split
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Aspect, Update, Workspace

_ADDRESS = Qt.ItemDataRole.UserRole


@dataclass
class _Visit:
    """One step of the history that Back and Forward go through."""

    address: str
    scrolled: int | None = None  # How far down the reader was on leaving.


class ManualWindow(Pane):
    """The window that shows and searches the manual."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setWindowFlag(Qt.WindowType.Window)
        self._shortcuts = shortcuts_page(workspace)
        self.pages = {page.name: page for page in (*workspace.wait_for(manual_pages), self._shortcuts)}
        self._group_font = self.font()
        self._group_font.setBold(True)
        self._visits, self._at = [_Visit(FRONT)], 0
        self.back = self._button("Back", "Alt+Left", -1)
        self.forward = self._button("Forward", "Alt+Right", 1)
        self.query = named(QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True), "Search")
        self.query.textChanged.connect(self._list)
        self.query.returnPressed.connect(self._next_result)
        self.note = plain_label(look="muted", wrap=True)
        self.note.setMargin(8)
        self.contents = named(QTreeWidget(), "Contents")
        self.contents.setHeaderHidden(True)
        self.contents.setIndentation(14)
        self.contents.setWordWrap(True)
        self.contents.setFrameShape(QFrame.Shape.NoFrame)
        self.contents.setStyleSheet("QTreeView::item { padding: 3px 0; }")
        self.contents.currentItemChanged.connect(self._choose)
        self.contents.itemClicked.connect(self._choose)
        self.view = named(PageView(), "Manual")
        self.view.anchorClicked.connect(self._follow_link)
        tools = row(self.back, self.forward, self.query, margin=6, gap=3)
        side = as_widget(column(tools, self.note, self.contents, grow=self.contents))
        self.setLayout(column(split("manual", (side, 310), (self.view, 770), grow=1)))
        QShortcut(QKeySequence("Ctrl+F"), self).activated.connect(self._start_search)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        self.resize((self.screen().availableSize() - QSize(60, 80)).boundedTo(QSize(1080, 820)))
        self._list()

    def _button(self, name: str, keys: str, step: int) -> QToolButton:
        button = named(QToolButton(), name)
        button.setShortcut(QKeySequence(keys))
        button.setToolTip(tooltip(name))
        button.clicked.connect(lambda: self._travel(self._at + step))
        return button

    @property
    def page(self) -> Page:
        return self.pages[self._visits[self._at].address.partition("#")[0]]

    def refresh(self, update: Update) -> None:
        if update.has(Aspect.LOOK):
            self.back.setIcon(icon("arrow-left", self.workspace.theme))
            self.forward.setIcon(icon("arrow-right", self.workspace.theme))
            self._travel(self._at)

    def go(self, address: str) -> None:
        if address.partition("#")[0] not in self.pages:
            self._say(f"This copy of the manual has no page {address}.")
        elif address == self._visits[self._at].address:
            self._show(_Visit(address))
        else:
            self._visits[self._at + 1 :] = [_Visit(address)]
            self._travel(self._at + 1)

    def _travel(self, to: int) -> None:
        self._visits[self._at].scrolled = self.view.verticalScrollBar().value()
        self._at = to
        self.back.setEnabled(to > 0)
        self.forward.setEnabled(to < len(self._visits) - 1)
        self._show(self._visits[to])

    def _show(self, visit: _Visit) -> None:
        self.setWindowTitle(self.page.title if self.page.name == FRONT else f"{self.page.title} – fmdesk")
        self.view.show_page(self.page, self.workspace.theme)
        self.view.mark(self._words, self.workspace.theme)
        if visit.scrolled is not None:
            self.view.document().size()  # Finishes the layout, which gives the scroll bar its range.
            self.view.verticalScrollBar().setValue(visit.scrolled)
        else:
            if "#" in visit.address and visit.address != self.page.sections[0].address:
                self.view.scrollToAnchor(visit.address.partition("#")[2])
            self.view.scroll_to_mark()
        self._point_at(visit.address)

    def _follow_link(self, link: QUrl) -> None:
        if link.isRelative():
            self.go(resolved(self.page, link.toString()))
        else:
            QDesktopServices.openUrl(link)

    @property
    def _words(self) -> list[str]:
        return search_words(self.query.text())

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _list(self) -> None:
        """Fill the side list with the contents, or with the results of the search."""
        self._entries: dict[str, QTreeWidgetItem] = {}
        self.contents.clear()
        self.contents.setRootIsDecorated(not self._words)
        top = self.contents.invisibleRootItem()
        if self._words:
            for page, section in search(self.pages.values(), self._words):
                within = f" ▸ {section.title}" if section is not page.sections[0] else ""
                self._add_entry(top, page.title + within, section.address)
            self._say("" if self._entries else "No section has all of these words.")
        else:
            self._say("")
            self._list_contents(top)
            self._point_at(self._visits[self._at].address)
        self.view.mark(self._words, self.workspace.theme)

    def _list_contents(self, top: QTreeWidgetItem) -> None:
        """List the pages in the front page's groups, and then the one that fmdesk writes itself."""
        groups = self.pages[FRONT].sections
        for group in groups:
            heading = self._add_entry(top, group.title, FRONT if group is groups[0] else group.address)
            heading.setFont(0, self._group_font)
            for name in pages_listed(group):
                self._add_page(heading, self.pages[name])
            heading.setExpanded(True)
        self._add_page(top, self._shortcuts)

    def _add_page(self, parent: QTreeWidgetItem, page: Page) -> None:
        entry = self._add_entry(parent, page.title, page.name)
        for section in page.sections[1:]:
            self._add_entry(entry, section.title, section.address)

    def _add_entry(self, parent: QTreeWidgetItem, title: str, address: str) -> QTreeWidgetItem:
        entry = self._entries[address] = QTreeWidgetItem(parent, [title])
        entry.setData(0, _ADDRESS, address)
        entry.setToolTip(0, tooltip(title))
        return entry

    def _point_at(self, address: str) -> None:
        if entry := self._entries.get(address) or self._entries.get(self.page.name):
            with QSignalBlocker(self.contents):
                self.contents.setCurrentItem(entry)

    def _choose(self, entry: QTreeWidgetItem | None) -> None:
        if entry and self._entries:  # Clearing the list passes through its entries.
            self.go(entry.data(0, _ADDRESS))

    def _start_search(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _next_result(self) -> None:
        if self._words and (count := self.contents.topLevelItemCount()):
            self._choose(self.contents.topLevelItem((self.contents.currentIndex().row() + 1) % count))


def show_manual(workspace: Workspace, address: str | None = None) -> ManualWindow:
    """Show the manual at an address, or else where the reader left it."""
    window = workspace.window.findChild(ManualWindow) or ManualWindow(workspace)
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()
    if address:
        window.query.clear()
        window.go(address)
    window.view.setFocus()
    return window
