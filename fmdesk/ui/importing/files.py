"""Importing a file of any kind from the window."""

from pathlib import Path

from fmdesk.edits.plans.workstations import desks_to_workstations, loose_desks
from fmdesk.errors import Cancelled
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.sheets import read_sheets
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.planning.seating.ledger import capacities
from fmdesk.ui.fields.kinds import FLAG
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.plans.room_setup import set_up_rooms
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_TABLE_ENDINGS = "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.htm *.html"
TABLES = f"Tables ({_TABLE_ENDINGS})"
_KINDS = (
    ("Building models", "*.ifc *.ifczip"),
    ("Drawings", "*.dxf *.dwg"),
    ("Plans as PDF or pictures", "*.pdf *.png *.jpg *.jpeg *.tif *.tiff"),
    ("Tables and COBie", _TABLE_ENDINGS),
    ("Microsoft Project", "*.xml"),
    ("A crew's ticks", "*.json"),
)
IMPORTABLE = (("Everything that fmdesk reads", " ".join(endings for _, endings in _KINDS)), *_KINDS)


def _offer_set_up(workspace: Workspace, change: Change) -> None:
    """After a building is imported, offer to make workstations of its desks and to set its rooms' capacity."""
    from fmdesk.exchange.revision import summarise_import
    from fmdesk.ui.importing.review import report_import

    project, new_items = workspace.project, {each.id for each in change.added(Item)}
    desks = [each for each in loose_desks(project) if each.id in new_items]
    unknown = sum(capacities(project)[each.id] is None for each in change.added(Space))
    if not (desks or unknown):
        report_import(workspace, change)
        return
    offers = {
        "desks": Question(f"Turn the {len(desks)} desks that were found into workstations", FLAG, True)
        if desks
        else None,
        "rooms": Question("Set use and capacity for the rooms now", FLAG, not desks) if unknown else None,
    }
    wanted = [name for name, question in offers.items() if question]
    intro = "\n\n".join(
        [
            summarise_import(change),
            *change.notes[:8],
            *([f"There are {len(change.notes) - 8} more notes."] if len(change.notes) > 8 else []),
        ]
    )
    try:
        answers = ask(
            workspace,
            "Imported",
            list(filter(None, offers.values())),
            lambda _, *values: dict(zip(wanted, values, strict=True)),
            intro=intro,
            action="Continue",
            decline="Not now",
        )
        if answers.get("desks"):
            workspace.run(lambda: desks_to_workstations(project, desks))
        if answers.get("rooms"):
            set_up_rooms(workspace, [project.get(Space, each.id) for each in change.added(Space)])
    except Cancelled:
        workspace.say("The import is kept. Plan ▸ Set use and capacity does this at any time.")


def _import_schedule(workspace: Workspace, project: Project, path: Path) -> None:
    from fmdesk.exchange.revision import summarise_import
    from fmdesk.exchange.scheduling.msproject.reader import import_schedule
    from fmdesk.exchange.scheduling.task_differences import task_differences
    from fmdesk.ui.importing.review import confirm_schedule

    window, title = workspace.window, f"Importing {path.name}"
    change = run_job(window, title, lambda progress: import_schedule(project, path, progress))
    confirm_schedule(workspace, change, run_job(window, title, lambda _: task_differences(project, change)))
    workspace.apply(change)
    workspace.page_wanted.emit(PageId.SCHEDULE)
    workspace.select(each.id for each in change.touched(Schedule))
    workspace.asked.emit("timeline:fit")
    workspace.say(summarise_import(change))


def import_path(workspace: Workspace, path: Path, table_kind: TableKind | None = None) -> None:
    from fmdesk.exchange.cobie.reader import is_cobie, read_cobie
    from fmdesk.exchange.formats import Format, format_of
    from fmdesk.exchange.ifc.importing import import_ifc
    from fmdesk.exchange.revision import merge
    from fmdesk.exchange.seat_choices.reader import answer_in, is_seat_workbook
    from fmdesk.ui.importing.replies import import_answer, import_crew_file
    from fmdesk.ui.importing.review import apply_building
    from fmdesk.ui.importing.tables import import_sheets
    from fmdesk.ui.importing.underlay import import_underlay

    assert workspace.document
    workspace.document.require_writable()
    project, window, title = workspace.project.snapshot(), workspace.window, f"Importing {path.name}"
    match format_of(path):
        case Format.PICTURE:
            from fmdesk.ui.importing.pages import ask_about_pages

            if (found := ask_about_pages(workspace, project, path)) is None:
                return import_underlay(workspace, path)
            change = found
        case Format.SCHEDULE:
            return _import_schedule(workspace, project, path)
        case Format.CREW_FILE:
            return import_crew_file(workspace, path)
        case Format.IFC:
            change = run_job(window, title, lambda progress: import_ifc(project, path, progress))
        case Format.DXF:
            from fmdesk.ui.importing.drawing import ask_about_drawing

            change = ask_about_drawing(workspace, project, path)
        case Format.TABLE:
            sheets = run_job(window, title, lambda progress: read_sheets(path, progress))
            if is_seat_workbook(sheets):
                return import_answer(workspace, path, answer_in(sheets, path))
            if not is_cobie(sheets):
                return import_sheets(workspace, sheets, path, table_kind)
            change = run_job(
                window, title, lambda _: merge(project, read_cobie(sheets, path.stem), f"Import {path.name}")
            )
    apply_building(workspace, change)
    return _offer_set_up(workspace, change)
