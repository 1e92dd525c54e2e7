"""How spaces nest, and how many people they take."""

from collections import Counter

from fmdesk.model.plans.spaces import NO_OCCUPANTS, Space, SpaceKind
from fmdesk.model.project import Only, Project, derived
from fmdesk.planning.plans.hierarchy import floors_by_space, room_of, rooms_by_space

_ROOM, _WORKSTATION = SpaceKind.ROOM, SpaceKind.WORKSTATION  # Looking a member up is slow, in loops over all spaces.


_SEATING = Only(Space, ("kind", "parent_id", "floor_id", "use", "capacity"))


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


@derived(_SEATING)
def _floor_capacities(project: Project) -> Counter[str | None]:
    seats, floors, totals = capacities(project), floors_by_space(project), Counter[str | None]()
    for room_id in {room_id for space_id, room_id in rooms_by_space(project).items() if space_id == room_id}:
        totals[floors[room_id]] += seats[room_id] or 0
    return totals


def floor_capacity(project: Project, floor_id: str | None) -> int:
    return _floor_capacities(project)[floor_id]
