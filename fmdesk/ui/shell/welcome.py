"""The first screen."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton

from fmdesk.ui import settings
from fmdesk.ui.commands import file, help_menu
from fmdesk.ui.commands.command import Command, actions_of, guarded
from fmdesk.ui.shell.logo import logo_label
from fmdesk.ui.shell.opening import open_path
from fmdesk.ui.widgets.pane import Pane, as_widget, column, named, plain_label, row
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Update, Workspace

_CARDS = {
    file.open_sample: "Open the sample\nA generated office with a restack to try things on",
    file.import_file: "Import a building\nFrom a PDF, DWG, DXF, scan, IFC or room list",
    file.new: "New project\nStart empty, and draw or import later",
    file.open_project: "Open a project\nOne .fmdesk file holds everything",
    help_menu.tutorial: "Read the tutorial\nFrom a plan and a staff list to a printed pack",
}


class Welcome(Pane):
    """The screen that shows while no project is open."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.cards: dict[Command, QPushButton] = {}
        for command, text in _CARDS.items():
            card = self.cards[command] = QPushButton("   " + text.replace("\n", "\n   "))
            card.setObjectName("card")
            card.setIconSize(QSize(30, 30))
            card.clicked.connect(actions_of(workspace)[command].trigger)
        self.recent = named(QListWidget(), "Recent projects")
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setSpacing(3)
        self.recent.itemClicked.connect(self._open)
        self.recent.itemActivated.connect(self._open)
        self._recent_side = as_widget(column(plain_label("Recent projects", "muted"), self.recent, gap=6))
        self._recent_side.setFixedWidth(340)
        choices = row(column(*self.cards.values(), gap=10), self._recent_side, gap=24)
        title = column(
            plain_label("fmdesk", "hero"),
            plain_label("Plan office moves on the floor plan and the timeline at once.", "muted"),
        )
        heading = row(logo_label(64), title, None, gap=14)
        self.setLayout(column(None, row(None, column(heading, choices, gap=26), None), None))

    def _open(self, item: QListWidgetItem) -> None:
        path = Path(item.data(Qt.ItemDataRole.UserRole))
        guarded(self.workspace, lambda: open_path(self.workspace, path))

    def refresh(self, update: Update) -> None:
        for command, card in self.cards.items():
            card.setIcon(icon(command.icon, self.workspace.theme, "accent"))
        self.recent.clear()
        for path in filter(Path.exists, settings.recent_projects()):
            QListWidgetItem(f"{path.stem}\u2028{path.parent}", self.recent).setData(Qt.ItemDataRole.UserRole, str(path))
        self._recent_side.setVisible(self.recent.count() > 0)
