"""The fields of buildings, floors, rooms and workstations."""

from collections import defaultdict
from dataclasses import replace
from operator import attrgetter

from fmdesk.edits.moves.placements import allocate
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item, ItemKind, Standard
from fmdesk.model.naming import label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Building, DeskUse, Floor, Space, SpaceKind, SpaceType, SpaceUse, Zone
from fmdesk.model.seating.actors import Person
from fmdesk.planning.furniture.standards import ZONES, zones_of
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.seating.capacity import capacities, floor_capacity, takes_occupants
from fmdesk.ui.fields.field import DESCRIPTION, NAME, TRAIL, Field, Read, computed, stored
from fmdesk.ui.fields.items import MODEL
from fmdesk.ui.fields.kinds import AREA, COUNT, FLAG, LENGTH, TEXT, Choice, Shown
from fmdesk.ui.fields.references import DEPARTMENT, SPACES, Reference, References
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
    """As typed, or else as the layout gives it."""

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


CODE = stored("Space", "code", width=85)
USE = Choice(SpaceUse)
_FLOOR = Field("Floor", Reference(Floor), lambda _: attrgetter("floor_id"), _set_floor, 110)
_BUILDING = computed("Building", Shown(label), _building_id, width=0)
_TYPE = stored("Type", "type_id", Reference(SpaceType, create=lambda name: SpaceType(name=name)))
_AREA = Field("Area", AREA, lambda _: attrgetter("area"), _set_area, 85, own=True)
_CAPACITY = computed(
    "Capacity", COUNT, lambda workspace, space: capacities(workspace.project)[space.id], set_capacity, 75
)
_DEPARTMENT = computed(
    "Department",
    DEPARTMENT,
    lambda workspace, space: workspace.view.department_of(space.id, workspace.at),
    lambda workspace, draft, space, value: allocate(draft, space.id, value, start_of_day(workspace.clock())),
    120,
)
_ACCESSIBLE = stored("Accessible", "accessible", FLAG, 85)

ROOM = (
    CODE,
    replace(NAME, width=150),
    _BUILDING,
    _FLOOR,
    stored("Use", "use", USE),
    _TYPE,
    _AREA,
    _CAPACITY,
    computed(
        "People",
        COUNT,
        lambda workspace, room: len(workspace.view.people.present_within(room.id, workspace.at)),
        width=65,
    ),
    _DEPARTMENT,
    _ACCESSIBLE,
    stored("Stated area", "stated_area", AREA, 0),
    computed(
        "Zones",
        References(Zone),
        lambda workspace, room: tuple(each.id for each in workspace.project.where(Zone, "space_ids", room.id)),
        width=0,
    ),
    DESCRIPTION,
    *TRAIL,
)
WORKSTATION = (
    CODE,
    Field(
        "Room",
        Reference(Space, suits=lambda each: each.kind is not SpaceKind.WORKSTATION, required=True),
        lambda _: attrgetter("parent_id"),
        _set_room,
        75,
    ),
    _BUILDING,
    replace(_FLOOR, write=None),
    Field("Occupant", TEXT, _occupants, width=160),
    _DEPARTMENT,
    stored("Desk use", "desk_use", Choice(DeskUse), 90),
    _CAPACITY,
    _ACCESSIBLE,
    stored("Data jack", "data_jack", width=90),
    stored("Voice jack", "voice_jack", width=90),
    _AREA,
    stored("Standard", "standard_id", Reference(Standard)),
    stored("Model", "model_id", MODEL, 0),
    Field(
        "Kind",
        Choice({SpaceKind.WORKSTATION: "Workstation", SpaceKind.GROUP: "Group"}),
        lambda _: attrgetter("kind"),
        lambda _, draft, desk, kind: draft.update(desk, kind=kind),
        0,
    ),
    stored("Own kind", "user_type", width=0),
    computed(
        "Total of cubes",
        COUNT,
        lambda workspace, desk: len(desks_in(workspace.project, desk.id)) * (desk.kind is SpaceKind.GROUP),
        width=0,
    ),
    stored("Modules", "module_ids", References(Item, suits=lambda each: each.kind is ItemKind.SYSTEM_ELEMENT), 0),
    stored("Panels", "panel_ids", References(Item, suits=lambda each: each.kind is ItemKind.SYSTEM_ELEMENT), 0),
    *(_zone(title, name) for name, title in ZONES.items()),
    replace(_TYPE, width=0),
    replace(NAME, width=0),
    DESCRIPTION,
    *TRAIL,
)
BUILDING = (NAME, DESCRIPTION, *TRAIL)
FLOOR = (
    NAME,
    stored("Building", "building_id", Reference(Building, create=lambda name: Building(name=name)), 160),
    Field(
        "Elevation",
        LENGTH,
        lambda _: attrgetter("elevation"),
        lambda _, draft, floor, value: draft.update(floor, elevation=value or 0.0),
    ),
    computed("Seats", COUNT, lambda workspace, floor: floor_capacity(workspace.project, floor.id)),
    computed("People", COUNT, lambda workspace, floor: workspace.view.heads_by_floor(workspace.at)[floor.id]),
    DESCRIPTION,
    *TRAIL,
)
ZONE = (NAME, stored("Spaces", "space_ids", SPACES, 500), DESCRIPTION, *TRAIL)
