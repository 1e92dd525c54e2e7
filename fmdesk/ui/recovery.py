"""The ways out when a project's file is damaged or gone."""

from pathlib import Path

from fmdesk.document import SUFFIX, Document
from fmdesk.errors import Unreadable
from fmdesk.model.naming import counted
from fmdesk.ui import prompts, settings
from fmdesk.ui.commands import file
from fmdesk.ui.jobs import run_job
from fmdesk.ui.words import show_date, tr
from fmdesk.ui.workspace import EVERYTHING, Workspace


def _new_path(workspace: Workspace, title: str, name: str) -> Path:
    while True:
        path = prompts.file_to_save(workspace.window, title, name, f"{tr('fmdesk project')} (*{SUFFIX})", replace=False)
        if not path.exists():
            return path
        prompts.tell(workspace.window, tr("{name} already exists. Choose another name.", name=path.name), warning=True)


def _about(backup: Path) -> str:
    return tr(
        "The latest backup is of {when}, and lacks what was changed after that. It is restored as a new file.",
        when=show_date(Document.backup_time(backup)),
    )


def _restored(workspace: Workspace, original: Path, backup: Path) -> Path:
    path = _new_path(workspace, tr("Restore the backup as"), tr("{name} restored", name=original.stem))
    run_job(workspace.window, tr("Restoring the backup"), lambda progress: Document.restore(backup, path, progress))
    return path


def offer_backup(workspace: Workspace, path: Path, error: Unreadable) -> None:
    """For a file that did not open."""
    assert error.backup
    prompts.choose(workspace.window, error.cause, [tr("Restore the backup…")], [_about(error.backup)])
    file.open_path(workspace, _restored(workspace, path, error.backup))


def rescue(workspace: Workspace) -> None:
    """Write the project from memory to a new file, and carry on there."""
    document = workspace.document
    assert document
    path = _new_path(workspace, tr("Save to a new file"), tr("{name} rescued", name=document.path.stem))
    mending = run_job(workspace.window, tr("Writing {name}", name=path.name), lambda _: document.write_rescue(path))
    document.move_to(path, mending)
    settings.note_opened(path)
    workspace.announce(EVERYTHING)
    done = tr("You are now working in {name}.", name=path.name)
    mended = tr(
        "Mended or left out {records} that referred to missing ones.", records=counted(len(mending.pairs), "record")
    )
    workspace.say(f"{done} {mended}" if mending.pairs else done)


def offer_rescue(workspace: Workspace, *, leaving: bool = False) -> None:
    """For the open project, whose file no longer holds it. Raises Cancelled."""
    document = workspace.document
    assert document
    why, path = document.why_unsafe() or "", document.path
    answers = {tr("Save to a new file…"): lambda: rescue(workspace)}
    details = [tr("What you see is still in memory. Save it to a new file to keep it, and carry on there.")]
    if leaving:
        answers[tr("Discard it")] = lambda: workspace.open(None)
    elif document.is_damaged and (
        backup := run_job(workspace.window, tr("Looking for a backup"), lambda _: Document.latest_backup(path))
    ):

        def restore() -> None:
            restored = _restored(workspace, path, backup)
            workspace.open(None)
            file.open_path(workspace, restored)

        answers[tr("Restore the backup…")] = restore
        details.append(_about(backup))
    chosen = prompts.choose(workspace.window, why, list(answers), details, decline="" if leaving else tr("Not now"))
    list(answers.values())[chosen]()
