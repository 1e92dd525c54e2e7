"""How workstations, rooms, floors and buildings nest, and the order in which they are listed."""

from fmdesk.model.naming import label, natural_key, record_label
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceKind
from fmdesk.model.project import Only, Project, derived

_NESTING = Only(Space, ("kind", "parent_id", "floor_id"))
_ROOM = SpaceKind.ROOM  # Looking up an enum member is too slow for loops over all spaces.


@derived(_NESTING)
def rooms_by_space(project: Project) -> dict[str, str]:
    """Map each workstation or group to the room that it is in. A room maps to itself."""
    spaces = project.table(Space)
    rooms = {}
    for space in spaces.values():
        room, depth = space, 0
        while room.kind is not _ROOM and room.parent_id is not None and depth < 8:  # Imported nesting may loop.
            room, depth = spaces[room.parent_id], depth + 1
        rooms[space.id] = room.id
    return rooms


@derived(_NESTING)
def floors_by_space(project: Project) -> dict[str, str | None]:
    return {space.id: space.floor_id for space in project.all(Space)}


def room_of(project: Project, space_id: str) -> Space:
    return project.get(Space, rooms_by_space(project)[space_id])


@derived(Space)
def parts_of(project: Project, space_id: str) -> tuple[Space, ...]:
    """Return the space itself, then the groups and workstations in it. A room inside a room is not a part."""
    family = [project.get(Space, space_id)]
    for member in family:
        inside = project.where(Space, "parent_id", member.id)
        inside = [part for part in inside if part.kind is not SpaceKind.ROOM and part.id != space_id]
        family += sorted(inside, key=lambda part: (natural_key(part.code), part.id))
    return tuple(family)


def desks_in(project: Project, space_id: str) -> list[Space]:
    return [part for part in parts_of(project, space_id) if part.kind is SpaceKind.WORKSTATION]


@derived(Space)
def rooms_on(project: Project, floor_id: str | None) -> tuple[Space, ...]:
    rooms = rooms_by_space(project)
    found = [space for space in project.where(Space, "floor_id", floor_id) if rooms[space.id] == space.id]
    return tuple(sorted(found, key=lambda room: (natural_key(record_label(project, room)), room.id)))


@derived(Floor, Building)
def ordered_floors(project: Project) -> tuple[Floor, ...]:
    """Return the floors building by building, from the lowest up."""

    def order(floor: Floor) -> tuple[str, str, float, str, str]:
        building = project.find(Building, floor.building_id)
        name = natural_key(building.name) if building else ""
        return name, floor.building_id or "", floor.elevation, natural_key(floor.name), floor.id

    return tuple(sorted(project.all(Floor), key=order))


@derived(Space, Floor, Building)
def ordered_spaces(project: Project) -> tuple[Space, ...]:
    """Return the spaces floor by floor, each room followed by its workstations."""
    floor_ids = [*(floor.id for floor in ordered_floors(project)), None]
    return tuple(part for each in floor_ids for room in rooms_on(project, each) for part in parts_of(project, room.id))


def address(project: Project, space_id: str | None) -> tuple[str, str, str]:
    """Return the names of a space's building and floor, and its code. Each is empty where there is none."""
    space = project.find(Space, space_id)
    floor = project.find(Floor, space and space.floor_id)
    return label(project, floor and floor.building_id), floor.name if floor else "", label(project, space_id)
