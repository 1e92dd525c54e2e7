"""Problems of where workstations stand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain

from fmdesk.model.naming import label, listed, natural_key
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Bounds, Outline
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, SpaceKind
from fmdesk.model.project import Only, Project, derived, incremental
from fmdesk.planning.desks.clearances import DOOR_STEP
from fmdesk.planning.problems.problem import Problem, Severity

_HAIR = 0.01  # Metres.
# What is said of one workstation, and of several.
_WORDING = {
    "desk-overlap": ("{desks} overlaps another workstation.", "The workstations {desks} overlap."),
    "desk-outside-room": ("{desks} stands outside its room, {room}.", "{desks} stand outside their room, {room}."),
    "desk-blocks-door": ("{desks} blocks a door of {room}.", "{desks} block a door of {room}."),
}

Placed = tuple[Space, Space]  # A workstation and its room.


def _box(outline: Outline) -> Bounds:
    return geometry.bounds(outline[0][0] if len(outline) == 1 else geometry.points(outline))


def _door_box(door: Fixture) -> Bounds:
    left, bottom, right, top = geometry.bounds(chain(geometry.points(door.outline), *door.strokes))
    return left - DOOR_STEP, bottom - DOOR_STEP, right + DOOR_STEP, top + DOOR_STEP


def _is_plainly_sound(placed: Sequence[Placed], doors: Sequence[Fixture]) -> bool:
    """By bounding boxes alone, which settles most floors without loading Shapely."""
    rooms: dict[str, Bounds] = {}
    boxes = [(*_door_box(door), False) for door in doors if door.outline or any(door.strokes)]
    for desk, room in placed:
        left, bottom, right, top = _box(desk.outline)
        boxes.append((left + _HAIR, bottom + _HAIR, right - _HAIR, top - _HAIR, True))
        if not room.outline:
            continue
        if (around := rooms.get(room.id)) is None:
            around = rooms[room.id] = _box(room.outline)
            if (around[2] - around[0]) * (around[3] - around[1]) - geometry.area(room.outline) > _HAIR:
                return False
        if min(left - around[0], bottom - around[1], around[2] - right, around[3] - top) < -_HAIR:
            return False
    boxes.sort()
    for number, (_, bottom, right, top, is_desk) in enumerate(boxes, 1):
        while number < len(boxes) and (other := boxes[number])[0] < right:
            if other[1] < top and bottom < other[3] and (is_desk or other[4]):
                return False
            number += 1
    return True


def _placed(project: Project, floor_id: str | None) -> Iterator[Placed]:
    for desk in project.where(Space, "floor_id", floor_id):
        if desk.outline and desk.kind is SpaceKind.WORKSTATION and (room := project.find(Space, desk.parent_id)):
            if room.kind is not SpaceKind.ROOM:
                room = next((each for each in project.ancestors(room) if each.kind is SpaceKind.ROOM), room)
            yield desk, room


def _on_floor(project: Project, floor_id: str | None, doors: Sequence[Fixture]) -> Iterator[Problem]:
    """One problem of each kind for a room, however many of its workstations have it."""
    placed = list(_placed(project, floor_id))
    if not placed or _is_plainly_sound(placed, doors):
        return
    from fmdesk.planning.desks.faults import faults

    groups: dict[tuple[str, str], set[str]] = defaultdict(set)
    for code, numbers in faults(placed, doors).items():
        for desk, room in (placed[number] for number in numbers):
            groups[code, room.id].add(desk.id)
    for (code, room_id), desk_ids in groups.items():
        ids = sorted(desk_ids, key=lambda each: (natural_key(label(project, each)), each))
        names = listed(label(project, each) for each in ids)
        message = _WORDING[code][len(ids) > 1].format(desks=names, room=label(project, room_id))
        yield Problem(code, Severity.WARNING, message, tuple(ids))


class _Checked:
    """Each floor's problems, with the doors that they were found for, until one of its spaces changes."""

    def __init__(self, project: Project) -> None:
        self.floors: dict[str | None, tuple[list[Fixture], list[Problem]]] = {}

    def catch_up(self, changed: Iterable[Space]) -> None:
        for space in changed:
            self.floors.pop(space.floor_id, None)


_checked = incremental(Space, _Checked)


@derived(Fixture)
def _doors_by_floor(project: Project) -> dict[str | None, list[Fixture]]:
    doors = defaultdict(list)
    for door in project.where(Fixture, "kind", FixtureKind.DOOR):
        doors[door.floor_id].append(door)
    return dict(doors)


def _check_floors(project: Project) -> Iterator[int]:
    """Checks those that have changed, one at a time, and yields how many spaces each has."""
    checked = _checked(project).floors
    for floor_id in (*project.table(Floor), None):
        doors = _doors_by_floor(project).get(floor_id, [])
        if floor_id not in checked or checked[floor_id][0] != doors:
            checked[floor_id] = doors, list(_on_floor(project, floor_id, doors))
            yield len(project.where(Space, "floor_id", floor_id))


def check_more_desks(project: Project, spaces: int) -> bool:
    """Does a part of the work of `misplaced_desks` beforehand, about that many spaces. Returns whether to go on."""
    return any(done >= spaces for done in accumulate(_check_floors(project)))


@derived(Space, Fixture, Only(Floor))
def misplaced_desks(project: Project) -> list[Problem]:
    """Workstations that overlap, stand outside their room or block a door."""
    list(_check_floors(project))
    checked = _checked(project).floors
    return [problem for floor_id in (*project.table(Floor), None) for problem in checked[floor_id][1]]
