"""Confirming what an import does, and saying what it did."""

from PySide6.QtWidgets import QDialog

from fmdesk.exchange.revision import room_differences, summarise_import
from fmdesk.model.change import Change
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace


class RevisionDialog(QDialog):
    """Lists what a revised file would change in the building, for the user to confirm."""

    def __init__(self, workspace: Workspace, change: Change) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Update the building")
        self.resize(680, 480)
        self.table = TextTable(("What happens", 190), ("Room", 300))
        self.table.fill(room_differences(workspace.project, change))
        intro = f"This file revises rooms that the project has. {summarise_import(change)} Occupants, moves and history are kept."
        self.setLayout(
            column(plain_label(intro, wrap=True), self.table, prompts.buttons(self, "Update"), margin=14, gap=10)
        )


def apply_building(workspace: Workspace, change: Change) -> None:
    """Apply an imported building and show it on the plan. A revision is previewed first."""
    if any(isinstance(before, Space) for before, _ in change.pairs):
        with prompts.accepted(RevisionDialog(workspace, change)):
            pass
    workspace.apply(change)
    touched = {each.floor_id for each in change.touched(Space)} or {each.id for each in change.touched(Floor)}
    floors = sorted(
        (floor for each in touched if (floor := workspace.project.find(Floor, each))),
        key=lambda each: (each.elevation < -0.5, each.elevation),
    )
    workspace.page_wanted.emit(PageId.PLAN)
    if floors:
        workspace.show_floor(floors[0].id)
    workspace.asked.emit("plan:fit")


def report_import(workspace: Workspace, change: Change) -> None:
    prompts.tell(workspace.window, summarise_import(change), change.notes) if change.notes else workspace.say(
        summarise_import(change)
    )
