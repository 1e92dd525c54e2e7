"""Filling rooms with desks, and renumbering workstations."""

from fmdesk.edits.plans.numbered_desks import renumber
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label, label, listed
from fmdesk.model.plans.spaces import Floor, Space, SpaceUse
from fmdesk.planning.plans.hierarchy import desks_in, room_of, rooms_on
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


def _rooms_to_fill(workspace: Workspace) -> list[Space]:
    """The selected rooms, or else the floor's offices."""
    project = workspace.project
    if not (chosen := list(dict.fromkeys(room_of(project, each.id) for each in workspace.selected(Space)))):
        if rooms := [
            each for each in rooms_on(project, _floor_id(workspace)) if each.outline and each.use in _FOR_DESKS
        ]:
            return rooms
        raise Refused("No office is drawn on this floor. Draw one, or select the rooms to fill.")
    names = listed(label(project, each.id) for each in chosen)
    if not (rooms := [each for each in chosen if takes_occupants(project, each)]):
        raise Refused(f"{names} cannot hold workstations. Plan ▸ Set use and capacity changes a room's use.")
    if not (rooms := [each for each in rooms if each.outline]):
        raise Refused(f"Draw {names} first: desks are laid out within a room's outline.")
    if len({each.floor_id for each in rooms}) > 1:
        raise Refused("Select rooms on one floor.")
    return rooms


@command("F&ill with desks…", icon="view-grid-plus-outline", when=_has_spaces)
def fill(workspace: Workspace) -> None:
    fill_with_desks(workspace, _rooms_to_fill(workspace))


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
