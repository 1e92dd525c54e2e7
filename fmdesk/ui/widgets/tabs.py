"""Tabs whose pages are built when they are first shown."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from fmdesk.ui.tables.pane import TablePane, TableSpec
from fmdesk.ui.widgets.pane import column
from fmdesk.ui.workspace import Workspace

Builder = Callable[[Workspace], QWidget]


class LazyTabs(QWidget):
    """The bar is above the pages, unless the owner asks to place it elsewhere."""

    def __init__(self, workspace: Workspace, builders: Mapping[str, Builder], *, own_bar: bool = True) -> None:
        super().__init__()
        self._workspace, self._builders = workspace, builders
        self.names = list(builders)
        self._pages: dict[str, QWidget] = {}
        self.bar, self._stack = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        self.bar.setAccessibleName("Sections" if own_bar else "Pages")
        for name in builders:
            self.bar.addTab(name)
        self.bar.currentChanged.connect(self._follow)
        self.setLayout(column(*([self.bar] if own_bar else []), self._stack, grow=self._stack))

    @property
    def current_name(self) -> str:
        return self.names[self.bar.currentIndex()]

    def page(self, name: str) -> QWidget:
        if name not in self._pages:
            self._pages[name] = self._builders[name](self._workspace)
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def show_page(self, name: str) -> None:
        """'Furniture/Types' names a tab within a tab."""
        outer, _, inner = name.partition("/")
        self.bar.setCurrentIndex(self.names.index(outer))
        if inner and isinstance(page := self.page(outer), LazyTabs):
            page.show_page(inner)

    def _follow(self) -> None:
        with self._workspace.working():
            self._stack.setCurrentWidget(self.page(self.current_name))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()


def tabs_of(*parts: TableSpec | tuple[str, Builder]) -> Builder:
    builders: dict[str, Builder] = dict(
        (part.name, table_of(part)) if isinstance(part, TableSpec) else part for part in parts
    )
    return partial(LazyTabs, builders=builders)


def table_of(spec: TableSpec) -> Builder:
    return partial(TablePane, spec=spec)
