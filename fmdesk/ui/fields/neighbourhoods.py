"""The fields of neighbourhoods, and those that tie a desk to one."""

from dataclasses import replace

from fmdesk.edits.hybrid.neighbourhoods import add_lockers, lockers_in, set_members
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import floor_label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Organisation
from fmdesk.model.seating.weekdays import WORKING_WEEK, Weekday
from fmdesk.planning.hybrid.neighbourhoods import NeighbourhoodLoad, load_of, members_of
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, Field, computed, stored
from fmdesk.ui.fields.kinds import COUNT, DECIMAL, FLAG, TEXT, Number
from fmdesk.ui.fields.references import SPACES, Reference, References
from fmdesk.ui.workspace import Workspace

TEAMS = References(Organisation, suits=lambda each: not each.external)
RATIO = Number(2, least=0.1, most=100)
_LOCKERS = Number(most=2000)


def _load(workspace: Workspace, neighbourhood: Space) -> NeighbourhoodLoad:
    return load_of(workspace.project, neighbourhood.id, workspace.schedule_id, workspace.at)


def _weekday(day: Weekday) -> Field:
    return computed(f"In on {day}", COUNT, lambda workspace, each: _load(workspace, each).by_day[day], width=85)


def _set_lockers(workspace: Workspace, draft: Draft, neighbourhood: Space, count: int | None) -> None:
    if (more := (count or 0) - len(lockers_in(draft, neighbourhood.id))) < 0:
        raise Refused("Lockers are items. Delete or move the spare ones in the Furniture tab.")
    add_lockers(draft, neighbourhood, more)


def _set_neighbourhood(workspace: Workspace, draft: Draft, space: Space, neighbourhood_id: str | None) -> None:
    if neighbourhood_id != space.neighbourhood_id:
        draft.update(space, neighbourhood_id=None, fixed=False)
        if neighbourhood_id:
            members = [each.id for each in members_of(draft, neighbourhood_id)]
            set_members(draft, draft.get(Space, neighbourhood_id), [*members, space.id])


NEIGHBOURHOOD = (
    stored("Name", "code", width=150),
    computed("Floor", TEXT, lambda workspace, each: floor_label(workspace.project, each.floor_id), width=80),
    stored("Teams", "team_ids", TEAMS, 150),
    computed("Shared seats", COUNT, lambda workspace, each: _load(workspace, each).seats, width=100),
    computed("People", COUNT, lambda workspace, each: len(_load(workspace, each).person_ids), width=65),
    computed("People per seat", DECIMAL, lambda workspace, each: _load(workspace, each).ratio, width=115),
    stored("Target", "target_ratio", RATIO, 65),
    *map(_weekday, WORKING_WEEK),
    computed(
        "Fixed desks",
        COUNT,
        lambda workspace, each: sum(desk.fixed for desk in members_of(workspace.project, each.id)),
        width=90,
    ),
    computed(
        "Lockers", _LOCKERS, lambda workspace, each: len(lockers_in(workspace.project, each.id)), _set_lockers, 70
    ),
    computed(
        "Desks",
        SPACES,
        lambda workspace, each: tuple(desk.id for desk in members_of(workspace.project, each.id)),
        lambda _, draft, each, ids: set_members(draft, each, ids),
        0,
    ),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
OF_A_MEMBER = (
    replace(
        stored("Neighbourhood", "neighbourhood_id", Reference(Space, suits=lambda each: each.is_neighbourhood), 0),
        write=_set_neighbourhood,
    ),
    stored("Fixed desk", "fixed", FLAG, 0, lambda each: each.neighbourhood_id is not None),
)
