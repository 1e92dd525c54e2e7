"""Printing, and issuing the move pack."""

from collections.abc import Sequence

from fmdesk.files import user_name
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.reports.catalogue import REPORTS, Report
from fmdesk.ui.commands.command import Command, command
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.workspace import Workspace


def _show(report: Report, shortcut: str) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.page_wanted.emit(PageId.REPORTS)
        workspace.asked.emit(f"report:{report.name}")
        workspace.asked.emit("focus:page")

    return Command(f"{report.title}…", run, shortcut, ("printer-outline" if shortcut else ""))


ALL = tuple(_show(report, ("Ctrl+P" if report.name == "move-schedule" else "")) for report in REPORTS)


def record_issue(workspace: Workspace, rows: Sequence[Row], said: str = "") -> None:
    from fmdesk.edits.moves.packs import issue_pack
    from fmdesk.planning.moves.revisions import revisions_named

    if change := workspace.run_long(lambda: issue_pack(workspace.project, rows, workspace.clock(), user_name())):
        if revisions := list(change.added(PackRevision)):
            outcome = f"{revisions_named(workspace.project, revisions)} is recorded."
        else:
            outcome = "Nothing has changed since the last revision."
        workspace.say(f"{said} {outcome}".lstrip())


issue = Command(
    "Record a revision",
    lambda workspace: record_issue(workspace, workspace.shown_schedules),
    when=lambda workspace: workspace.schedule,
)


@command("Logo, contacts and instructions…")
def details(workspace: Workspace) -> None:
    from fmdesk.ui.reports.pack_details import PackDetails

    with prompts.accepted(PackDetails(workspace)) as dialog:
        workspace.edit("Set the pack's details", lambda draft: draft.update(draft.info, **dialog.values()))
