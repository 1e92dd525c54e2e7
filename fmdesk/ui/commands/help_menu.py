"""The Help menu. Its windows are imported on first use, to keep them out of the time to start."""

from PySide6.QtGui import QAction

from fmdesk.ui.commands.command import Command, Entries
from fmdesk.ui.workspace import Workspace


def _page(text: str, address: str | None, shortcut: str, icon: str) -> Command:
    def run(workspace: Workspace) -> None:
        from fmdesk.ui.help.window import show_manual

        show_manual(workspace, address)

    return Command(text, run, shortcut, icon, needs_project=False)


def _show_pane_help(workspace: Workspace) -> None:
    from fmdesk.ui.help.topics import current_topic
    from fmdesk.ui.help.window import show_manual

    show_manual(workspace, current_topic(workspace))


pane_help = Command("&Help with this pane", _show_pane_help, "F1", "help-circle-outline", needs_project=False)
manual = _page("&Manual", None, "", "book-open-outline")
tutorial = _page("&Tutorial", "docs/tutorial.md", "", "school-outline")
shortcuts = _page("&Keyboard shortcuts", "shortcuts", "Ctrl+/", "keyboard-outline")


def _show_about(workspace: Workspace) -> None:
    from fmdesk.ui.help.about import show_about

    show_about(workspace)


about = Command("&About fmdesk", _show_about, needs_project=False, role=QAction.MenuRole.AboutRole)
MENU: Entries = (pane_help, manual, tutorial, shortcuts, None, about)
