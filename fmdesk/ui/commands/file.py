"""Projects and files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QMenu

from fmdesk.document import SUFFIX, Document
from fmdesk.edits.fields import blank_project, unused_name
from fmdesk.errors import Refused
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.files import data_folder, write_refusal
from fmdesk.model.naming import words
from fmdesk.system.paths import reachable
from fmdesk.ui import settings
from fmdesk.ui.commands.command import ChangingMenu, Command, command, guarded
from fmdesk.ui.importing.clipboard import import_clipboard
from fmdesk.ui.importing.files import IMPORTABLE, import_path
from fmdesk.ui.shell.opening import open_path, save_or_discard
from fmdesk.ui.shell.recovery import rescue
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace


def _project_file_filter() -> str:
    return f"fmdesk project (*{SUFFIX})"


def _create(workspace: Workspace, name: str) -> Path:
    path = prompts.file_to_save(workspace.window, "Name the new project", name, _project_file_filter(), replace=False)
    currency = QLocale().currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
    Document.create(path, blank_project(path.stem, currency or "EUR"))
    open_path(workspace, path)
    return path


@command("&New project…", "Ctrl+N", "file-plus-outline", needs_project=False)
def new(workspace: Workspace) -> None:
    _create(workspace, "My office")


@command("&Open…", "Ctrl+O", "folder-open-outline", needs_project=False)
def open_project(workspace: Workspace) -> None:
    open_path(workspace, prompts.file_to_open(workspace.window, "Open a project", _project_file_filter()))


@command("Open the &sample", icon="office-building-outline", needs_project=False)
def open_sample(workspace: Workspace) -> None:
    """Create and open a new sample, dated from today. Earlier ones stay, since they may hold the user's edits."""
    from fmdesk.demo.sample import sample_project

    folder, today = data_folder() / "samples", workspace.clock().date()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_refusal(folder, error) from error
    path = folder / (unused_name("Sample office", (each.stem for each in folder.iterdir())) + SUFFIX)
    run_job(
        workspace.window,
        "Generating the sample",
        lambda progress: Document.create(path, sample_project(today, progress=progress)),
    )
    open_path(workspace, path)


def import_or_start(workspace: Workspace, path: Path) -> None:
    """Import a file. If no project is open, one is created for it first."""
    if workspace.document:
        import_path(workspace, path)
        return
    created = _create(workspace, path.stem)
    try:
        import_path(workspace, path)
    except Refused:
        workspace.open(None)
        created.unlink()
        raise


def _list_recent(workspace: Workspace, menu: QMenu) -> None:
    def reopen(path: Path, *_: object) -> None:
        guarded(workspace, lambda: open_path(workspace, reachable(path)))

    menu.clear()
    for path in settings.recent_projects():
        menu.addAction(literal(str(path))).triggered.connect(partial(reopen, path))
    if menu.isEmpty():
        menu.addAction("No projects yet").setEnabled(False)


open_recent = ChangingMenu("Open &recent", _list_recent)


@command("&Import…", "Ctrl+I", "import", needs_project=False)
def import_file(workspace: Workspace) -> None:
    import_or_start(
        workspace,
        prompts.file_to_open(workspace.window, "Import", *(f"{name} ({endings})" for name, endings in IMPORTABLE)),
    )


paste_table = Command("&Paste a table…", import_clipboard, "Ctrl+V", "content-paste", brief="Paste a list")


@command("Save a &copy…", "Ctrl+Shift+S")
def save_copy(workspace: Workspace) -> None:
    document = workspace.document
    assert document
    if document.why_unsafe():
        rescue(workspace)
        return
    path = prompts.file_to_save(workspace.window, "Save a copy", f"{document.path.stem} copy", _project_file_filter())
    run_job(workspace.window, "Saving a copy", lambda progress: document.save_copy(path, progress))
    workspace.say(f"Wrote {path.name}.")


@command("Save", "Ctrl+S")
def save(workspace: Workspace) -> None:
    if workspace.document and workspace.document.why_unsafe():
        save_copy.run(workspace)
    else:
        workspace.say("Every change is saved as you make it.")


@command("Show &backups")
def show_backups(workspace: Workspace) -> None:
    document, now = workspace.document, workspace.clock()
    assert document
    run_job(workspace.window, "Making a backup", lambda progress: document.back_up_if_due(now, progress))
    QDesktopServices.openUrl(QUrl.fromLocalFile(document.backup_folder))


@command("C&lose project", "Ctrl+W")
def close(workspace: Workspace) -> None:
    save_or_discard(workspace)
    workspace.open(None)


quit_program = Command(
    "&Quit", lambda workspace: workspace.window.close(), "Ctrl+Q", needs_project=False, role=QAction.MenuRole.QuitRole
)


def _exporter(text: str, kind: str) -> Command:
    def run(workspace: Workspace) -> None:
        from fmdesk.exchange.exporting import export_project

        path = prompts.file_to_save(workspace.window, "Export", workspace.project.info.name, kind)
        project, schedules = workspace.project.snapshot(), workspace.shown_schedules
        source = workspace.document.path if workspace.document else None
        notes = run_job(
            workspace.window, "Exporting", lambda _: export_project(project, schedules, path, source=source)
        )
        workspace.report(f"Wrote {path.name}.", notes)

    return Command(text, run)


def _template(kind: TableKind) -> Command:
    def run(workspace: Workspace) -> None:
        from fmdesk.exchange.tables.exporting import template

        path = prompts.file_to_save(
            workspace.window,
            "Save a blank template",
            words(kind),
            "Excel workbook (*.xlsx)",
            "CSV (*.csv)",
        )
        write_listings(path, [template(kind)])
        workspace.say(f"Wrote {path.name}. Fill it in, then choose File ▸ Import.")

    return Command(f"{words(kind)}…", run, needs_project=False)


EXPORTS = (
    _exporter("All tables, for Excel…", "Excel workbook (*.xlsx)"),
    _exporter("Schedule, for Microsoft Project…", "Microsoft Project XML (*.xml)"),
    _exporter("Schedule, as calendar events…", "iCalendar (*.ics)"),
)
TEMPLATES = tuple(map(_template, TableKind))
