"""Exports for other professions' programs: IFC, COBie and drawings."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.naming import floor_label, natural_key
from fmdesk.model.plans.spaces import Building, Floor
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.progress import Progress
from fmdesk.ui.commands.command import command
from fmdesk.ui.fields.kinds import FLAG, Choice
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_VERSIONS = {
    "IFC4": "IFC4 (the usual choice)",
    "IFC2X3": "IFC2X3 (for older programs)",
    "IFC4X3": "IFC4X3 (the newest)",
}
_VERSION = Question("Version", Choice(_VERSIONS), "IFC4")
_ANONYMOUS = Question("Leave personal data out", FLAG, False)
_PERSONAL = "Personal data is people, their desks and moves, history, and all notes and descriptions."
_DRAWINGS = {"dxf": "DXF, for CAD programs", "svg": "SVG, for documents and web pages"}


def _ask_options(workspace: Workspace, title: str, intro: str, questions: Sequence[Question]) -> tuple[Any, ...]:
    return ask(workspace, title, questions, lambda _, *values: values, intro=intro, action="Continue")


def _ifc_path(workspace: Workspace, name: str) -> Path:
    kinds = ("IFC model (*.ifc)", "Zipped IFC model (*.ifczip)")
    return prompts.file_to_save(workspace.window, "Export", name, *kinds)


def _write(workspace: Workspace, path: Path, export: Callable[[Project, Progress], list[str]]) -> None:
    if workspace.document and path.exists() and path.samefile(workspace.document.path):
        raise Refused("The export cannot take the place of the project itself.")
    project = workspace.project.snapshot()
    notes = run_job(workspace.window, "Exporting", lambda progress: export(project, progress))
    workspace.report(f"Wrote {path.name}.", notes)


@command("Everything, as a building model (IFC)…")
def whole_model(workspace: Workspace) -> None:
    from fmdesk.exchange.ifc.exporting import export_ifc

    intro = (
        "One file with the rooms, furniture, people and schedules, which architects' and facilities programs can "
        "open and fmdesk can import again."
    )
    schema, anonymous = _ask_options(workspace, "Export as IFC", f"{intro}\n\n{_PERSONAL}", [_VERSION, _ANONYMOUS])
    path = _ifc_path(workspace, workspace.project.info.name)
    _write(
        workspace,
        path,
        lambda project, progress: export_ifc(
            project, path, schema, personal_data=not anonymous, progress=progress, isolated=True
        ),
    )


@command("Add to the original model (IFC)…")
def add_to_original(workspace: Workspace) -> None:
    from fmdesk.exchange.ifc.exporting import export_ifc

    intro = (
        "Writes your workstations, furniture, people and schedules into a copy of the architect's IFC file. Next you "
        "choose that file, then a name for the copy. The original is not changed."
    )
    (anonymous,) = _ask_options(workspace, "Add to the original model", f"{intro}\n\n{_PERSONAL}", [_ANONYMOUS])
    kinds = "Building models (*.ifc *.ifczip)"
    original = prompts.file_to_open(workspace.window, "Choose the architect's model", kinds)
    path = _ifc_path(workspace, f"{original.stem} with facilities")
    _write(
        workspace,
        path,
        lambda project, progress: export_ifc(
            project, path, personal_data=not anonymous, original=original, progress=progress
        ),
    )


@command("Catalogue, as a library (IFC)…")
def catalogue(workspace: Workspace) -> None:
    from fmdesk.exchange.ifc.exporting import export_catalogue

    intro = "The furniture types, space types and models alone, to import into another project."
    (schema,) = _ask_options(workspace, "Export the catalogue", intro, [_VERSION])
    path = _ifc_path(workspace, f"{workspace.project.info.name} catalogue")
    _write(workspace, path, lambda project, progress: export_catalogue(project, path, schema, progress))


def _distinct(names: dict[str, str]) -> Choice:
    """Return a choice in which repeated names are numbered, because the user's answer is matched by its text."""
    texts = list(names.values())
    return Choice(
        {key: f"{text} ({n})" if texts.count(text) > 1 else text for n, (key, text) in enumerate(names.items(), 1)}
    )


@command("Spaces and assets, as COBie…")
def cobie(workspace: Workspace) -> None:
    from fmdesk.exchange.cobie.writer import export_cobie

    buildings = sorted(workspace.project.all(Building), key=lambda each: natural_key(each.name))
    questions = [Question("Your email address")]
    if len(buildings) > 1:
        questions.append(Question("Building", _distinct({each.id: each.name for each in buildings}), buildings[0].id))
    intro = (
        "COBie is the Excel workbook that maintenance systems read: one building's floors, rooms, furniture and "
        "equipment. Each row must be signed with an email address. If you give none, it gets a stand-in."
    )
    contact, *chosen = _ask_options(workspace, "Export as COBie", intro, questions)
    building = workspace.project.find(Building, chosen[0] if chosen else None)
    name = f"{(building or workspace.project.info).name} COBie"
    path = prompts.file_to_save(workspace.window, "Export", name, "Excel workbook (*.xlsx)")
    _write(workspace, path, lambda project, _: export_cobie(project, path, building, contact))


@command("Floor plan, as a drawing (DXF or SVG)…", when=lambda workspace: workspace.project.table(Floor))
def drawing(workspace: Workspace) -> None:
    from fmdesk.exchange.exporting import export_floor

    at, viewed_id = workspace.at, workspace.schedule_id
    floors = {each.id: floor_label(workspace.project, each.id) for each in ordered_floors(workspace.project)}
    intro = f"The floor as planned for {show_date(at.date())}." if at else "The floor as it is today."
    questions = [
        Question("Floor", _distinct(floors), workspace.floor_id),
        Question("Format", Choice(_DRAWINGS), "dxf"),
        Question("Show who sits where", FLAG, True),
    ]
    floor_id, ending, names = _ask_options(workspace, "Export a floor plan", intro, questions)
    path = prompts.file_to_save(workspace.window, "Export", floors[floor_id], f"{ending.upper()} (*.{ending})")
    _write(
        workspace,
        path,
        lambda project, _: export_floor(project, floor_id, path, names=names, at=at, viewed_id=viewed_id),
    )


EXPORTS = (drawing, cobie, None, whole_model, add_to_original, catalogue)
