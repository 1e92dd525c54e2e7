"""Confirming what an import does, and saying what it did."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtWidgets import QDialog

from fmdesk.exchange.revision import room_differences, summarise_import
from fmdesk.exchange.scheduling.task_differences import TaskDifference
from fmdesk.model.change import Change
from fmdesk.model.naming import counted, listed
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace


class RevisionDialog(QDialog):
    """Lists what a file would change, for the user to confirm."""

    def __init__(self, workspace: Workspace, title: str, intro: str, table: TextTable, action: str) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(title)
        self.resize(max(680, table.horizontalHeader().length() + 50), 520)
        self.table, self.whole_text = table, plain_label(wrap=True)
        table.selectionModel().currentRowChanged.connect(
            lambda index: self.whole_text.setText(table.rows[index.row()][-1] if index.isValid() else "")
        )
        parts = (plain_label(intro, wrap=True), table, self.whole_text, prompts.buttons(self, action))
        self.setLayout(column(*parts, grow=table, margin=14, gap=10))


def confirm_schedule(workspace: Workspace, change: Change, tasks: Sequence[TaskDifference]) -> None:
    """Show what a schedule does to each task, after the warnings. Raises Cancelled unless the user goes on."""
    table = TextTable(("What happens", 110), ("Task", 230), ("Details", 640))
    notes = [("Note", "", note) for note in change.notes]
    table.fill([*notes, *tasks], [workspace.theme.caution] * len(notes) + [None] * len(tasks))
    counts = Counter(each.what for each in tasks)
    parts = [f"{counted(count, 'task')} {what.lower()}" for what, count in counts.items()]
    intro = f"With this file: {listed(parts)}." if parts else "This file changes no task."
    with prompts.accepted(RevisionDialog(workspace, change.name, intro, table, "Import")):
        pass


def apply_building(workspace: Workspace, change: Change) -> None:
    """Apply an imported building and show it on the plan. A revision is previewed first."""
    if any(isinstance(before, Space) for before, _ in change.pairs):
        table = TextTable(("What happens", 190), ("Room", 300))
        table.fill(room_differences(workspace.project, change))
        intro = (
            f"This file revises rooms that the project has. {summarise_import(change)} "
            "Occupants, moves and history are kept."
        )
        with prompts.accepted(RevisionDialog(workspace, "Update the building", intro, table, "Update")):
            pass
    workspace.apply(change)
    touched = {each.floor_id for each in change.touched(Space)} or {each.id for each in change.touched(Floor)}
    floors = sorted(
        (floor for each in touched if (floor := workspace.project.find(Floor, each))),
        key=lambda each: (each.elevation < -0.5, each.elevation),
    )
    workspace.page_wanted.emit(PageId.PLAN)
    if floors:
        workspace.select(())  # Or the next command would work on what was selected on another floor.
        workspace.show_floor(floors[0].id)
    workspace.asked.emit("plan:fit")


def report_import(workspace: Workspace, change: Change) -> None:
    if change.notes:
        prompts.tell(workspace.window, summarise_import(change), change.notes)
    else:
        workspace.say(summarise_import(change))
