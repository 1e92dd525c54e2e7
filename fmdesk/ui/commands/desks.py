"""Filling rooms with desks, and renumbering workstations."""

from collections.abc import Sequence

from fmdesk.edits.plans.numbered_desks import renumber
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label, label, listed
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import desks_in, ordered_floors, room_of, rooms_on
from fmdesk.planning.seating.ledger import takes_occupants
from fmdesk.ui.commands.command import command
from fmdesk.ui.desks.filling import fill_with_desks
from fmdesk.ui.desks.pattern import PATTERN_HELP, pattern_question, remember_pattern
from fmdesk.ui.widgets.forms import ask_and_apply
from fmdesk.ui.workspace import Workspace

_FOR_DESKS = frozenset({SpaceUse.NOT_SET, SpaceUse.OFFICE, SpaceUse.OPEN_PLAN})


def _has_spaces(workspace: Workspace) -> bool:
    return bool(workspace.project.table(Space))


def _floor_id(workspace: Workspace) -> str | None:
    return next((each.id for each in workspace.selected(Floor)), workspace.floor_id)


def _offices_on(project: Project, floor_id: str | None) -> list[Space]:
    return [each for each in rooms_on(project, floor_id) if each.outline and each.use in _FOR_DESKS]


def _fill_floor(workspace: Workspace, floor_id: str | None) -> None:
    """Fill the floor's offices, and offer to go on with each other floor that has no desks."""
    project = workspace.project
    furnished = {each.floor_id for each in project.where(Space, "kind", SpaceKind.WORKSTATION)}
    bare = (each.id for each in ordered_floors(project) if each.id != floor_id and each.id not in furnished)
    rooms, *others = (_offices_on(project, each) for each in (floor_id, *bare))
    if not rooms:
        raise Refused("No office is drawn on this floor. Draw one, or select the rooms to fill.")
    fill_with_desks(workspace, rooms, list(filter(None, others)))


def _selected_rooms(workspace: Workspace) -> list[Space]:
    project = workspace.project
    chosen = list(dict.fromkeys(room_of(project, each.id) for each in workspace.selected(Space)))
    names = listed(label(project, each.id) for each in chosen)
    if not (rooms := [each for each in chosen if takes_occupants(project, each)]):
        raise Refused(f"{names} cannot hold workstations. Plan ▸ Set use and capacity changes a room's use.")
    if not (rooms := [each for each in rooms if each.outline]):
        raise Refused(f"Draw {names} first: desks are laid out within a room's outline.")
    if len({each.floor_id for each in rooms}) > 1:
        raise Refused("Select rooms on one floor.")
    return rooms


def _is_whole_floor(project: Project, selected: Sequence[Space]) -> bool:
    """Whether the selection is every room of one floor, which says nothing about any one of them."""
    drawn = {each.id for each in rooms_on(project, selected[0].floor_id) if each.outline}
    is_one_floor = len({each.floor_id for each in selected}) == 1
    return is_one_floor and len(drawn) > 1 and drawn <= {each.id for each in selected}


@command("F&ill with desks…", icon="view-grid-plus-outline", when=_has_spaces)
def fill(workspace: Workspace) -> None:
    if not (selected := workspace.selected(Space)):
        _fill_floor(workspace, _floor_id(workspace))
    elif _is_whole_floor(workspace.project, selected):
        _fill_floor(workspace, selected[0].floor_id)
    else:
        fill_with_desks(workspace, _selected_rooms(workspace), is_picked=True)


@command("Re&number workstations…", when=_has_spaces)
def renumber_desks(workspace: Workspace) -> None:
    project, chosen = workspace.project, workspace.selected(Space)
    holders = chosen or rooms_on(project, _floor_id(workspace))
    desks = list({desk.id: desk for each in holders for desk in desks_in(project, each.id)}.values())
    where = "the selection" if chosen else floor_label(project, _floor_id(workspace)) or "this floor"
    if not desks:
        raise Refused(f"There is no workstation in {where}.")

    def build(_: Draft, pattern: str) -> Change:
        remember_pattern(pattern)
        return renumber(project, desks, pattern)

    intro = f"For {counted(len(desks), 'workstation')} in {where}, room by room from the top left. {PATTERN_HELP}"
    ask_and_apply(workspace, "Renumber workstations", [pattern_question()], build, intro=intro, action="Renumber")
