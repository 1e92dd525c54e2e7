"""The fields of buildings, floors, rooms and workstations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from operator import attrgetter

from fmdesk.edits.consequences import require_in_use_by
from fmdesk.edits.moves.placements import allocate
from fmdesk.errors import Refused
from fmdesk.fields.plans import SPACE_FIELDS
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item, ItemKind, Standard
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label, words
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceKind, SpaceType, SpaceUse, Zone
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.furniture.standards import ZONES, zones_of
from fmdesk.planning.plans.hierarchy import desks_in, rooms_by_space
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.seating.ledger import takes_occupants
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, Read, computed, stored
from fmdesk.ui.fields.items import MODEL
from fmdesk.ui.fields.kinds import AREA, COUNT, DAY, LENGTH, MONEY, TEXT, Choice, ReadOnly
from fmdesk.ui.fields.neighbourhoods import OF_A_MEMBER
from fmdesk.ui.fields.references import DEPARTMENT, SPACES, Reference, References
from fmdesk.ui.fields.time_zone import TIME_ZONE
from fmdesk.ui.workspace import Workspace


def is_desk(space: Space) -> bool:
    return space.kind is not SpaceKind.ROOM


def _set_floor(workspace: Workspace, draft: Draft, space: Space, floor_id: str | None) -> None:
    for part in (space, *draft.descendants(space)):
        draft.update(part, floor_id=floor_id)


def _set_room(workspace: Workspace, draft: Draft, desk: Space, room_id: str) -> None:
    if room_id != desk.parent_id:
        room = draft.get(Space, room_id)
        stays_put = room.floor_id == desk.floor_id and SpaceKind.GROUP in (
            room.kind,
            draft.get(Space, desk.parent_id or room_id).kind,
        )
        _set_floor(
            workspace,
            draft,
            draft.update(desk, parent_id=room_id, outline=desk.outline if stays_put else ()),
            room.floor_id,
        )


def set_capacity(workspace: Workspace, draft: Draft, space: Space, seats: int | None) -> None:
    name = label(draft, space.id)
    if space.kind is not SpaceKind.WORKSTATION and desks_in(workspace.project, space.id):
        raise Refused(f"The capacity of {name} is that of its workstations. Add or delete workstations instead.")
    if seats and not takes_occupants(draft, space):
        raise Refused(f"{name} takes no occupants. Change its use first.")
    draft.update(space, capacity=seats)


def _set_area(workspace: Workspace, draft: Draft, space: Space, area: float | None) -> None:
    if space.outline:
        raise Refused(f"The area of {label(draft, space.id)} comes from its outline. Reshape it on the plan.")
    draft.update(space, stated_area=area)


def _occupants(workspace: Workspace) -> Read:
    places, names = workspace.view.people.places(workspace.at), defaultdict(list)
    for person in workspace.project.all(Person):
        names[places.get(person.id)].append(person.name)
    return lambda space: ", ".join(sorted(names.get(space.id, ())))


def _building_id(workspace: Workspace, space: Space) -> str | None:
    floor = workspace.project.find(Floor, space.floor_id)
    return floor.building_id if floor else None


def _zone(title: str, name: str) -> Field:
    """Return the field for the area of a workstation's zone, which is as typed or else follows from the layout."""

    def read(workspace: Workspace, desk: Space) -> float | None:
        stated: float | None = getattr(desk, name)
        return (
            stated
            if stated is not None or not desk.outline
            else geometry.area(zones_of(workspace.project, desk.id)[name])
        )

    return computed(
        title,
        AREA,
        read,
        lambda _, draft, desk, value: draft.update(desk, **{name: value}),
        0,
        lambda desk: desk.kind is SpaceKind.WORKSTATION,
    )


def _set_in_use_from(workspace: Workspace, draft: Draft, space: Space, day: date | None) -> None:
    require_in_use_by(day, workspace.clock().date())
    draft.update(space, in_use_from=day)


def _set_department(workspace: Workspace, draft: Draft, space: Space, department_id: str | None) -> None:
    allocate(draft, space.id, department_id, start_of_day(workspace.clock()))


def _all_departments(workspace: Workspace, spaces: Sequence[Space]) -> list[str | None]:
    """Few desks were ever allocated by themselves. For all others, it is enough to ask once for each room."""
    project, view, rooms = workspace.project, workspace.view, rooms_by_space(workspace.project)
    held = (each for holder in project.all(Organisation) for each in project.where(Placement, "subject_id", holder.id))
    allocated = {each.space_id for each in held} | {leg.target_id for leg in view.allocations}
    department = cache(lambda space_id: view.department_of(space_id, workspace.at))
    return [department(each.id if each.id in allocated else rooms[each.id]) for each in spaces]


def _seats(name: str, part: str, width: int = 0) -> Field:
    """Return the field for one of the ledger's seat counts."""
    return _space.computed(name, lambda workspace, space: getattr(workspace.ledger.count(space.id), part), width)


_space = WindowFields(SPACE_FIELDS)
USE = Choice({use: words(use) for use in SpaceUse if use is not SpaceUse.NEIGHBOURHOOD})
_CODE = _space.stored("code", 85)
_FLOOR = _space.derived("floor", lambda _: attrgetter("floor_id"), kind=Reference(Floor), write=_set_floor)
_BUILDING = _space.computed("building", _building_id, 0, kind=ReadOnly(label))
_TYPE = _space.stored("type_id", kind=Reference(SpaceType, create=lambda name: SpaceType(name=name)))
_AREA = _space.stored("area", 85, write=_set_area)
_CAPACITY = _space.computed(
    "capacity", lambda workspace, space: workspace.ledger.capacities[space.id], 75, write=set_capacity
)
_DEPARTMENT = _space.computed(
    "department",
    lambda workspace, space: workspace.view.department_of(space.id, workspace.at),
    120,
    kind=DEPARTMENT,
    write=_set_department,
)
_DEPARTMENT = replace(_DEPARTMENT, read_all=_all_departments)
_ACCESSIBLE = _space.stored("accessible", 85)
_SEATS = (
    _seats("free_seats", "free"),
    _seats("reserved_seats", "reserved"),
    _seats("closed_seats", "closed"),
    _space.stored("in_use_from", 0, write=_set_in_use_from),
    *OF_A_MEMBER,
)

ROOM = _space.completed(
    _CODE,
    _space.stored("name", 150),
    _BUILDING,
    _FLOOR,
    _space.stored("use", kind=USE),
    _TYPE,
    _AREA,
    _CAPACITY,
    _seats("occupants", "people", 65),
    _DEPARTMENT,
    _ACCESSIBLE,
    *_SEATS,
    _space.stored("stated_area", 0),
    computed(
        "Zones",
        References(Zone),
        lambda workspace, room: tuple(each.id for each in workspace.project.where(Zone, "space_ids", room.id)),
        width=0,
    ),
    left_out=("kind", "desk_use", "data_jack", "voice_jack", "user_type", "target_ratio"),
)
WORKSTATION = _space.completed(
    _CODE,
    _space.stored(
        "parent_id",
        75,
        kind=Reference(Space, suits=lambda each: each.kind is not SpaceKind.WORKSTATION, required=True),
        write=_set_room,
    ),
    _BUILDING,
    replace(_FLOOR, write=None),
    Field("Occupant", TEXT, _occupants, width=160),
    _DEPARTMENT,
    _space.stored("desk_use", 90),
    _CAPACITY,
    _ACCESSIBLE,
    _space.stored("data_jack", 90),
    _space.stored("voice_jack", 90),
    _AREA,
    stored("Standard", "standard_id", Reference(Standard)),
    *_SEATS,
    stored("Model", "model_id", MODEL, 0),
    _space.stored("kind", 0, kind=Choice({SpaceKind.WORKSTATION: "Workstation", SpaceKind.GROUP: "Group"})),
    _space.stored("user_type", 0),
    computed(
        "Desks in the group",
        COUNT,
        lambda workspace, desk: len(desks_in(workspace.project, desk.id)) if desk.kind is SpaceKind.GROUP else 0,
        width=0,
    ),
    stored("Modules", "module_ids", References(Item, suits=lambda each: each.kind is ItemKind.SYSTEM_ELEMENT), 0),
    stored("Panels", "panel_ids", References(Item, suits=lambda each: each.kind is ItemKind.SYSTEM_ELEMENT), 0),
    *(_zone(title, name) for name, title in ZONES.items()),
    replace(_TYPE, width=0),
    _space.stored("name", 0),
    left_out=("use", "stated_area", "target_ratio"),
)
BUILDING = (NAME, TIME_ZONE, DESCRIPTION, *AUDIT_FIELDS)
FLOOR = (
    NAME,
    stored("Building", "building_id", Reference(Building, create=lambda name: Building(name=name)), 160),
    Field(
        "Elevation",
        LENGTH,
        lambda _: attrgetter("elevation"),
        lambda _, draft, floor, value: draft.update(floor, elevation=value or 0.0),
    ),
    computed("Seats", COUNT, lambda workspace, floor: workspace.ledger.floor_capacity(floor.id)),
    computed("People", COUNT, lambda workspace, floor: workspace.view.heads_by_floor(workspace.at)[floor.id]),
    stored("Yearly cost", "yearly_cost", MONEY),
    stored("Lease ends", "lease_end", DAY),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
ZONE = (NAME, stored("Spaces", "space_ids", SPACES, 500), DESCRIPTION, *AUDIT_FIELDS)
