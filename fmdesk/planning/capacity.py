"""How spaces nest, and how many people they take."""

from fmdesk.model.naming import label, natural_key, record_label
from fmdesk.model.project import Project, derived
from fmdesk.model.spaces import NO_OCCUPANTS, Building, Floor, Space, SpaceKind


@derived(Space)
def rooms_by_space(project: Project) -> dict[str, str]:
    """For each workstation or group, the room that it is in. A room maps to itself."""
    spaces = project.table(Space)
    rooms = {}
    for space in spaces.values():
        room = space
        for _ in range(8):  # Bounded, because imported nesting may loop.
            if room.kind is SpaceKind.ROOM or room.parent_id is None:
                break
            room = spaces[room.parent_id]
        rooms[space.id] = room.id
    return rooms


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


@derived(Space)
def capacities(project: Project) -> dict[str, int | None]:
    """Seats for each space. None is unknown: a capacity is never guessed."""
    seats: dict[str, int | None] = {}
    in_desks: dict[str, int] = {}
    spaces, rooms = project.table(Space), rooms_by_space(project)
    for space in spaces.values():
        if space.use in NO_OCCUPANTS or spaces[rooms[space.id]].use in NO_OCCUPANTS:
            seats[space.id] = 0
        elif space.kind is SpaceKind.WORKSTATION:
            seats[space.id] = own = 1 if space.capacity is None else space.capacity
            in_room = space.parent_id == rooms[space.id]
            for holder in [spaces[rooms[space.id]]] if in_room else project.ancestors(space):
                in_desks[holder.id] = in_desks.get(holder.id, 0) + own
                if holder.kind is SpaceKind.ROOM:
                    break
        else:
            seats[space.id] = space.capacity if space.kind is SpaceKind.ROOM else 0
    return seats | in_desks


@derived(Space)
def rooms_on(project: Project, floor_id: str | None) -> tuple[Space, ...]:
    rooms = rooms_by_space(project)
    found = [space for space in project.where(Space, "floor_id", floor_id) if rooms[space.id] == space.id]
    return tuple(sorted(found, key=lambda room: (natural_key(record_label(project, room)), room.id)))


@derived(Space)
def floor_capacity(project: Project, floor_id: str | None) -> int:
    seats = capacities(project)
    return sum(seats[room.id] or 0 for room in rooms_on(project, floor_id))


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
