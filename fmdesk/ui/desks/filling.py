"""“Fill with desks”: asking for the standard and the clearances, and then for the layout."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from fmdesk.edits.furniture.filling import fill_rooms, rooms_that_become_offices
from fmdesk.edits.furniture.starter_catalogue import add_starter_catalogue
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Standard
from fmdesk.model.naming import counted, floor_label, label, listed, natural_key
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.planning.desks.clearances import Clearances
from fmdesk.ui import settings
from fmdesk.ui.desks.pattern import pattern_question, remember_pattern
from fmdesk.ui.fields.kinds import FLAG, Area, Choice, Length, Number
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_TITLE = "Fill with desks"
_LONGEST_FLOOR_NAMES = 60  # Characters. A tick box does not wrap its text.
_NARROWEST_AISLE, _WIDEST_CLEARANCE, _SMALLEST_STANDARD = 0.5, 10.0, 0.5  # Metres.
_LENGTH, _AREA = Length(2, required=True, most=_WIDEST_CLEARANCE), Area(1, required=True)
# For each of the clearances: its title, its kind, and what an empty field means.
_CLEARANCES = {
    "chair": ("Behind the desk's edge", _LENGTH, ""),
    "aisle": ("Aisles", Length(2, least=_NARROWEST_AISLE, most=_WIDEST_CLEARANCE), "By the number of people"),
    "door": ("In front of doors", _LENGTH, ""),
    "wall": ("To walls and columns", _LENGTH, ""),
    "between": ("Between single desks", _LENGTH, ""),
    "longest_row": ("Most desks in a row", Number(required=True, least=1, most=100), ""),
    "first_area": ("Room area for the first desk", _AREA, ""),
    "further_area": ("For each further desk", _AREA, ""),
}


def _clearance_questions() -> list[Question]:
    last = settings.recall("clearances", {})
    questions = []
    for name, usual in asdict(Clearances()).items():
        title, kind, hint = _CLEARANCES[name]
        value = last.get(name, usual)
        questions.append(Question(title, kind, value if isinstance(value, int | float) else usual, hint))
    return questions


def fill_with_desks(
    workspace: Workspace,
    rooms: Sequence[Space],
    other_floors: Sequence[Sequence[Space]] = (),
    *,
    is_picked: bool = False,
) -> None:
    """Ask for the brief, and then for the layout of `rooms`, and of the rooms of `other_floors` if the user wishes.

    Unless the user picked the rooms, those that do not look like offices start empty. A project with no standard is
    offered the starter catalogue's, which then comes with the desks.
    """
    project = Draft(workspace.project)
    if not workspace.project.table(Standard):
        project.take(add_starter_catalogue(workspace.project))
    standards = sorted(project.all(Standard), key=lambda each: natural_key(each.name))
    sizes = {
        each.id: " × ".join(_LENGTH.typed(workspace, side) for side in (each.width, each.depth)) for each in standards
    }
    names = {key: f"{label(project, key)} ({size} {_LENGTH.unit(workspace)})" for key, size in sizes.items()}

    def propose(_: Draft, standard_id: str, target: int | None, *values: Any) -> None:
        from fmdesk.planning.desks.fitting import Brief
        from fmdesk.planning.desks.offices import unlike_offices
        from fmdesk.ui.desks.floor_fit import FloorFit
        from fmdesk.ui.desks.layouts import LayoutChooser

        *clearances, pattern, furnished = values[:-1] if other_floors else values
        floors = [rooms, *other_floors] if other_floors and values[-1] else [rooms]
        standard, snapshot = project.get(Standard, standard_id), workspace.wait_for(project.snapshot)
        if min(standard.width, standard.depth) < _SMALLEST_STANDARD:
            raise Refused(f"{names[standard_id]} is too small for anyone to work at.")
        brief = Brief(standard, Clearances(*clearances), target)
        fits = []
        for own in floors:
            doubts = {} if is_picked else unlike_offices(snapshot, own[0].floor_id)
            fits.append(fit := FloorFit(snapshot, own, doubts, brief))
            fit.take(fit.left_empty, run_job(workspace.window, _TITLE, partial(fit.fit_missing, fit.left_empty)))
        if not any(each.fits.layouts or each.doubts for each in fits):
            raise Refused(" ".join(fits[0].fits.notes) or "The rooms are too small for a desk.")
        with prompts.accepted(LayoutChooser(workspace, project, fits, standard)) as chooser:
            layouts = chooser.chosen
        count, now = sum(each.count for each in layouts), workspace.clock()
        new_offices = [room for each in layouts for room in rooms_that_become_offices(snapshot, each.cells)]

        def fill() -> Change:
            whole = Draft(workspace.project)
            whole.take(project.change(""))
            for layout in (each for each in layouts if each.count):
                whole.take(fill_rooms(whole.snapshot(), standard, layout.cells, pattern, now, furnished=furnished))
            return whole.change(f"Fill with {counted(count, 'desk')}")

        workspace.apply(workspace.wait_for(fill))
        settings.remember("clearances", asdict(brief.clearances))
        settings.remember("fit-standard", standard_id)
        remember_pattern(pattern)
        workspace.show_floor(rooms[0].floor_id)
        said = [f"Laid out {counted(count, 'workstation')}."]
        if new_offices:
            said.append(f"The use of {listed(label(project, each.id) for each in new_offices)} is now Office.")
        if bare := [floor_label(project, each.floor_id) for each in fits if not each.fits.layouts]:
            said.append(f"{listed(bare)} got none.")
        if empty := sum(len(each.left_empty & set(each.doubts)) for each in fits):
            said.append(f"{counted(empty, 'room')} of unknown use stayed empty.")
        workspace.say(" ".join(said))

    last_id = settings.recall("fit-standard", "")
    questions = [
        Question("Standard", Choice(names), last_id if last_id in names else standards[0].id),
        Question("How many", Number(least=1, most=100_000), None, "As many as fit"),
        *_clearance_questions(),
        pattern_question(),
        Question("Add the standard's furniture to the register", FLAG, True),
    ]
    if other_floors:
        floor_names = listed(floor_label(project, each[0].floor_id) for each in other_floors)
        if len(floor_names) > _LONGEST_FLOOR_NAMES:
            floor_names = counted(len(other_floors), "other floor")
        questions.append(Question(f"Then do the same for {floor_names}", FLAG, False))
    intro = (
        f"For {listed(label(project, room.id) for room in rooms)}. What stands there stays. "
        "The usual figures for chairs, aisles and room area follow ASR A1.2 and A1.8."
    )
    if not is_picked and any(room.use is SpaceUse.NOT_SET for room in rooms):
        intro += "\nRooms that do not look like offices stay empty. The next step lists them, for you to fill any."
    ask(workspace, _TITLE, questions, propose, intro=intro, action="Show layouts")
