"""Restoring a backup, or saving from memory, when a project's file is damaged or gone."""

from collections.abc import Callable
from pathlib import Path

from fmdesk.document import SUFFIX, Document
from fmdesk.errors import Unreadable
from fmdesk.model.naming import counted
from fmdesk.ui import settings
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import EVERYTHING, Workspace


def _new_path(workspace: Workspace, title: str, name: str) -> Path:
    while True:
        path = prompts.file_to_save(workspace.window, title, name, f"fmdesk project (*{SUFFIX})", replace=False)
        if not path.exists():
            return path
        prompts.tell(workspace.window, f"{path.name} already exists. Choose another name.", warning=True)


def _describe_backup(backup: Path) -> str:
    when = show_date(Document.backup_time(backup))
    return f"The latest backup is of {when}, and lacks what was changed after that. It is restored as a new file."


def _restore(workspace: Workspace, original: Path, backup: Path) -> Path:
    path = _new_path(workspace, "Restore the backup as", f"{original.stem} restored")
    run_job(workspace.window, "Restoring the backup", lambda progress: Document.restore(backup, path, progress))
    return path


def offer_backup(workspace: Workspace, path: Path, error: Unreadable) -> Path:
    """Offer the backup of a file that did not open. Returns the restored file, or raises Cancelled."""
    assert error.backup
    prompts.choose(workspace.window, error.cause, ["Restore the backup…"], [_describe_backup(error.backup)])
    return _restore(workspace, path, error.backup)


def rescue(workspace: Workspace) -> None:
    """Write the project from memory to a new file, and carry on there."""
    document = workspace.document
    assert document
    path = _new_path(workspace, "Save to a new file", f"{document.path.stem} rescued")
    mending = run_job(workspace.window, f"Writing {path.name}", lambda _: document.write_rescue(path))
    document.move_to(path, mending)
    settings.note_opened(path)
    workspace.announce(EVERYTHING)
    done = f"You are now working in {path.name}."
    mended = f"Mended or left out {counted(len(mending.pairs), 'record')} that referred to missing ones."
    workspace.say(f"{done} {mended}" if mending.pairs else done)


def offer_rescue(workspace: Workspace, *, leaving: bool = False) -> Path | None:
    """Offer to save a project whose file no longer holds it. Returns the restored backup, if the user chose that."""
    document = workspace.document
    assert document
    why, path = document.why_unsafe() or "", document.path
    answers: dict[str, Callable[[], Path | None]] = {"Save to a new file…": lambda: rescue(workspace)}
    details = ["The project is still in memory. Save it to a new file to keep it, and carry on there."]
    if leaving:
        answers["Discard it"] = lambda: workspace.open(None)
    elif document.is_damaged and (
        backup := run_job(workspace.window, "Looking for a backup", lambda _: Document.latest_backup(path))
    ):
        answers["Restore the backup…"] = lambda: _restore(workspace, path, backup)
        details.append(_describe_backup(backup))
    chosen = prompts.choose(workspace.window, why, list(answers), details, decline="" if leaving else "Not now")
    return list(answers.values())[chosen]()
