"""Opening a project in the window, or else its backup."""

from collections.abc import Callable
from pathlib import Path

from fmdesk.document import Document
from fmdesk.errors import Unreadable
from fmdesk.ui import settings
from fmdesk.ui.shell.collector import Collector
from fmdesk.ui.shell.recovery import offer_backup, offer_rescue
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace


def save_or_discard(workspace: Workspace) -> None:
    """Before letting go of a project that is only in memory, have the user save or discard it. Raises Cancelled."""
    if workspace.document and workspace.document.why_unsafe():
        offer_rescue(workspace, leaving=True)


def _show(workspace: Workspace, document: Document) -> None:
    try:
        workspace.open(document)
    except Exception:
        workspace.open(None)
        run_job(workspace.window, f"Checking {document.path.name}", document.check)
        raise


def open_path(workspace: Workspace, path: Path, load: Callable[[Path], Document] = Document) -> None:
    """Open a project in the window, and offer its backup if it cannot be read."""
    save_or_discard(workspace)
    if (
        workspace.document
        and path.exists()
        and workspace.document.path.exists()
        and path.samefile(workspace.document.path)
    ):
        return
    opened: list[Document] = []
    try:
        with Collector.paused():
            run_job(workspace.window, f"Opening {path.name}", lambda _: opened.append(load(path)))
        _show(workspace, opened[0])
    except Unreadable as error:
        if not error.backup:
            raise
        open_path(workspace, offer_backup(workspace, path, error))
        return
    except BaseException:
        for document in opened:
            document.close()
        raise
    settings.note_opened(path)
    if reason := opened[0].why_read_only:
        workspace.said.emit(f"You can look and print, but not change anything: {reason}.", True)
