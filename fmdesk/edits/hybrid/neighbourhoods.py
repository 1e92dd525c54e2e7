"""Making a neighbourhood, and keeping people at it rather than at its shared desks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from fmdesk.edits.moves.placements import place
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Placement, Status
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.plans.spaces import DeskUse, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.neighbourhoods import is_open_to, members_of, place_for_people
from fmdesk.planning.moves.occupancy import belongings
from fmdesk.planning.moves.recorded import has_gone, recorded_space
from fmdesk.planning.plans.hierarchy import parts_of
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.seating.ledger import capacities, is_workplace, pooled_seats
from fmdesk.planning.seating.needs import needs_accessible

_LOCKER = "Locker"


def workplaces_in(project: Project, space_ids: Iterable[str]) -> list[Space]:
    """Return the desks of some spaces, and those of the rooms that have seats but no desks."""
    parts = {part.id: part for each in space_ids for part in parts_of(project, each)}
    seats, pooled = capacities(project), pooled_seats(project)
    return [
        each
        for each in parts.values()
        if each.id in pooled or (seats[each.id] and is_workplace(project, each) and not each.is_neighbourhood)
    ]


def occupants_of(project: Project, space_id: str) -> list[Person]:
    stays = (each for each in project.where(Placement, "space_id", space_id) if each.end is None)
    return [
        found for each in stays if (found := project.find(Person, each.subject_id)) and not has_gone(project, found.id)
    ]


def set_members(draft: Draft, neighbourhood: Space, space_ids: Iterable[str]) -> None:
    """Give a neighbourhood its desks. One stays fixed if its occupant is pinned, has needs or is in another team."""
    if not (desks := workplaces_in(draft, space_ids)):
        raise Refused("A neighbourhood needs workstations, or rooms whose capacity is set.")
    if len({each.floor_id for each in desks}) > 1:
        raise Refused("A neighbourhood lies on one floor.")
    if taken := {each.neighbourhood_id for each in desks} - {None, neighbourhood.id}:
        raise Refused(f"Some of these desks belong to {listed(sorted(label(draft, each) for each in taken))}.")
    kept, fixed = {each.id for each in desks}, []
    for desk in members_of(draft, neighbourhood.id):
        if desk.id not in kept:
            draft.update(desk, neighbourhood_id=None, fixed=False)
    for desk in (each for each in desks if each.neighbourhood_id is None):
        people = occupants_of(draft, desk.id)
        staying = [e for e in people if e.pinned or needs_accessible(e) or not is_open_to(draft, neighbourhood, e)]
        fixed += [each.name for each in staying]
        draft.update(desk, neighbourhood_id=neighbourhood.id, fixed=bool(staying) or desk.desk_use is DeskUse.RESERVED)
    shared = [each for each in members_of(draft, neighbourhood.id) if not each.fixed]
    draft.update(neighbourhood, floor_id=desks[0].floor_id, accessible=any(each.accessible for each in shared))
    if fixed:
        draft.notes.append(f"Pinned, with needs or in other teams, so their desks stay fixed: {listed(sorted(fixed))}.")


def lockers_in(project: Project, neighbourhood_id: str) -> list[Item]:
    stays = (each for each in project.where(Placement, "space_id", neighbourhood_id) if each.end is None)
    items = filter(None, (project.find(Item, each.subject_id) for each in stays))
    return [each for each in items if _LOCKER.lower() in label(project, each.id).lower()]


def add_lockers(draft: Draft, neighbourhood: Space, count: int) -> None:
    first = len(lockers_in(draft, neighbourhood.id)) + 1
    for number in range(first, first + count):
        locker = draft.put(Item(name=f"{_LOCKER} {number}", built_in=True))  # It stays when its user moves.
        draft.put(Placement(subject_id=locker.id, space_id=neighbourhood.id))


def new_neighbourhood(
    project: Project,
    name: str,
    space_ids: Sequence[str],
    team_ids: Sequence[str] = (),
    target_ratio: float | None = None,
    lockers: int = 0,
) -> Change:
    if not name.strip():
        raise Refused("A neighbourhood needs a name.")
    draft = Draft(project)
    neighbourhood = draft.put(
        Space(code=name.strip(), use=SpaceUse.NEIGHBOURHOOD, team_ids=tuple(team_ids), target_ratio=target_ratio)
    )
    set_members(draft, neighbourhood, space_ids)
    add_lockers(draft, neighbourhood, lockers)
    return draft.change(f"Add the neighbourhood {neighbourhood.code}")


def _concerned_desks(project: Project, change: Change) -> set[str]:
    """Return the spaces of neighbourhoods that the change edits, or sends somebody to."""
    ids = set()
    for _, after in change.pairs:
        if isinstance(after, Space) and after.neighbourhood_id:
            ids.add(after.id)
        elif isinstance(after, Placement | Line):
            space = project.find(Space, after.space_id if isinstance(after, Placement) else after.to_id)
            if space and space.neighbourhood_id:
                ids.add(space.id)
    return ids


def _join(draft: Draft, person: Person, desk: Space, neighbourhood_id: str, now: datetime) -> None:
    place(draft, person.id, neighbourhood_id, start_of_day(now))
    for item in belongings(draft, person.id):
        if item.x is None and recorded_space(draft, item.id) == desk.id:
            place(draft, item.id, neighbourhood_id, start_of_day(now))


def with_shared_desks_cleared(project: Project, change: Change, now: datetime) -> Change:
    """Whoever sits at a neighbourhood's shared desk, or is to move there, belongs to the neighbourhood instead."""
    if not (desk_ids := _concerned_desks(project, change)):
        return change
    draft, joined = Draft(project), 0
    draft.take(change)
    for desk in filter(None, (draft.find(Space, each) for each in sorted(desk_ids))):
        if (neighbourhood := place_for_people(draft, desk)) is desk:
            continue
        for person in occupants_of(draft, desk.id):
            _join(draft, person, desk, neighbourhood.id, now)
            joined += 1
        for field in ("to_id", "expected_from_id"):
            for line in draft.where(Line, field, desk.id):
                if line.status is not Status.COMPLETED and draft.find(Person, line.subject_id):
                    draft.update(line, **{field: neighbourhood.id})
    if joined:
        draft.notes.append(f"In the neighbourhood now, and at no desk of their own: {counted(joined, 'person')}.")
    return replace(change, pairs=draft.change(change.name).pairs, notes=tuple(draft.notes))
