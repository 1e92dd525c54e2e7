"""How spaces nest, and how many people they take."""

from collections import Counter

from fmdesk.model.naming import label, natural_key, record_label
from fmdesk.model.project import Only, Project, derived
from fmdesk.model.spaces import NO_OCCUPANTS, Building, Floor, Space, SpaceKind

_ROOM, _WORKSTATION = SpaceKind.ROOM, SpaceKind.WORKSTATION  # Looking a member up is slow, in loops over all spaces.


_SEATING = Only(Space, ("kind", "parent_id", "floor_id", "use", "capacity"))


@derived(_SEATING)
def rooms_by_space(project: Project) -> dict[str, str]:
    """For each workstation or group, the room that it is in. A room maps to itself."""
    spaces = project.table(Space)
    rooms = {}
    for space in spaces.values():
        room, depth = space, 0
        while room.kind is not _ROOM and room.parent_id is not None and depth < 8:  # Imported nesting may loop.
            room, depth = spaces[room.parent_id], depth + 1
        rooms[space.id] = room.id
    return rooms


@derived(_SEATING)
def floors_by_space(project: Project) -> dict[str, str | None]:
    return {space.id: space.floor_id for space in project.all(Space)}


def room_of(project: Project, space_id: str) -> Space:
    return project.get(Space, rooms_by_space(project)[space_id])


@derived(Space)
def parts_of(project: Project, space_id: str) -> tuple[Space, ...]:
    """The space itself, then the groups and workstations in it. A room inside a room stands alone."""
    family = [project.get(Space, space_id)]
    for member in family:
        inside = project.where(Space, "parent_id", member.id)
        inside = [part for part in inside if part.kind is not SpaceKind.ROOM and part.id != space_id]
        family += sorted(inside, key=lambda part: (natural_key(part.code), part.id))
    return tuple(family)


def desks_in(project: Project, space_id: str) -> list[Space]:
    return [part for part in parts_of(project, space_id) if part.kind is SpaceKind.WORKSTATION]


def takes_occupants(project: Project, space: Space) -> bool:
    return space.use not in NO_OCCUPANTS and room_of(project, space.id).use not in NO_OCCUPANTS


@derived(_SEATING)
def capacities(project: Project) -> dict[str, int | None]:
    """Seats for each space. None is unknown: a capacity is never guessed."""
    seats: dict[str, int | None] = {}
    in_desks: dict[str, int] = {}
    spaces, rooms = project.table(Space), rooms_by_space(project)
    for space in spaces.values():
        room = spaces[rooms[space.id]]
        if space.use in NO_OCCUPANTS or room.use in NO_OCCUPANTS:
            seats[space.id] = 0
        elif space.kind is _WORKSTATION:
            seats[space.id] = own = 1 if space.capacity is None else space.capacity
            for holder in (room,) if space.parent_id == room.id else project.ancestors(space):
                in_desks[holder.id] = in_desks.get(holder.id, 0) + own
                if holder.kind is _ROOM:
                    break
        else:
            seats[space.id] = space.capacity if space.kind is _ROOM else 0
    return seats | in_desks


@derived(Space)
def rooms_on(project: Project, floor_id: str | None) -> tuple[Space, ...]:
    rooms = rooms_by_space(project)
    found = [space for space in project.where(Space, "floor_id", floor_id) if rooms[space.id] == space.id]
    return tuple(sorted(found, key=lambda room: (natural_key(record_label(project, room)), room.id)))


@derived(_SEATING)
def _floor_capacities(project: Project) -> Counter[str | None]:
    seats, floors, totals = capacities(project), floors_by_space(project), Counter[str | None]()
    for room_id in {room_id for space_id, room_id in rooms_by_space(project).items() if space_id == room_id}:
        totals[floors[room_id]] += seats[room_id] or 0
    return totals


def floor_capacity(project: Project, floor_id: str | None) -> int:
    return _floor_capacities(project)[floor_id]


@derived(Floor, Building)
def ordered_floors(project: Project) -> tuple[Floor, ...]:
    """Building by building, from the lowest floor up."""

    def order(floor: Floor) -> tuple[str, str, float, str, str]:
        building = project.find(Building, floor.building_id)
        name = natural_key(building.name) if building else ""
        return name, floor.building_id or "", floor.elevation, natural_key(floor.name), floor.id

    return tuple(sorted(project.all(Floor), key=order))


@derived(Space, Floor, Building)
def ordered_spaces(project: Project) -> tuple[Space, ...]:
    """Floor by floor, each room followed by its workstations."""
    floor_ids = [*(floor.id for floor in ordered_floors(project)), None]
    return tuple(part for each in floor_ids for room in rooms_on(project, each) for part in parts_of(project, room.id))


def address(project: Project, space_id: str | None) -> tuple[str, str, str]:
    """The names of a space's building and floor, and its code. Each is empty where there is none."""
    space = project.find(Space, space_id)
    floor = project.find(Floor, space and space.floor_id)
    return label(project, floor and floor.building_id), floor.name if floor else "", label(project, space_id)
