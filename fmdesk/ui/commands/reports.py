"""Printing."""

from fmdesk.reports.catalogue import REPORTS, Report
from fmdesk.ui.commands.command import Command
from fmdesk.ui.workspace import Workspace


def _show(report: Report, shortcut: str) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.page_wanted.emit("Reports")
        workspace.asked.emit(f"report:{report.name}")

    return Command(f"{report.title}…", run, shortcut, "printer-outline" * bool(shortcut))


ALL = tuple(_show(report, "Ctrl+P" * (report.name == "move-schedule")) for report in REPORTS)
