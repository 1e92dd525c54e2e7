"""Tabs whose pages are built when they are first shown."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from fmdesk.ui.page_ids import PageId
from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.pane import column
from fmdesk.ui.workspace import Workspace

Builder = Callable[[Workspace], QWidget]


class Tab(NamedTuple):
    """A tab, with the function that builds its page."""

    id: PageId
    caption: str
    build: Builder


def table_tab(page_id: PageId, spec: TableSpec) -> Tab:
    return Tab(page_id, spec.name, partial(TablePane, spec=spec))


class LazyTabs(QWidget):
    """Tabs that are found by PageId. Without `own_bar`, the owner places `bar` itself."""

    def __init__(self, workspace: Workspace, tabs: Sequence[Tab], *, own_bar: bool = True) -> None:
        super().__init__()
        self._workspace, self._builders = workspace, {tab.id: tab.build for tab in tabs}
        self.ids = list(self._builders)
        self._pages: dict[PageId, QWidget] = {}
        self.bar, self._stack = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        self.bar.setAccessibleName("Sections" if own_bar else "Pages")
        for tab in tabs:
            self.bar.addTab(literal(tab.caption))
        self.bar.currentChanged.connect(self._follow)
        self.setLayout(column(*([self.bar] if own_bar else []), self._stack, grow=self._stack))

    @property
    def current_id(self) -> PageId:
        return self.ids[self.bar.currentIndex()]

    def _inner_tabs(self, page_id: PageId) -> "LazyTabs":
        tabs = self.page(page_id.main_tab)
        assert isinstance(tabs, LazyTabs)
        return tabs

    def page(self, page_id: PageId) -> QWidget:
        """Return a page of these tabs or of the tabs within them, and build it if need be."""
        if page_id not in self._builders:
            return self._inner_tabs(page_id).page(page_id)
        if page_id not in self._pages:
            self._pages[page_id] = self._builders[page_id](self._workspace)
            self._stack.addWidget(self._pages[page_id])
        return self._pages[page_id]

    def show_page(self, page_id: PageId) -> None:
        if page_id in self._builders:
            self.bar.setCurrentIndex(self.ids.index(page_id))
        else:
            self.show_page(page_id.main_tab)
            self._inner_tabs(page_id).show_page(page_id)

    def _follow(self) -> None:
        with self._workspace.working():
            self._stack.setCurrentWidget(self.page(self.current_id))

    @contained
    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
