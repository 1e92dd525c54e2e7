"""Making workstations."""

import math
from collections.abc import Iterable, Iterator

from fmdesk.errors import Refused
from fmdesk.model import geometry
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture import Category, Item
from fmdesk.model.geometry import Outline, Point
from fmdesk.model.naming import counted, label
from fmdesk.model.project import Project
from fmdesk.model.spaces import Space, SpaceKind
from fmdesk.planning.capacity import takes_occupants
from fmdesk.planning.layout import footprint
from fmdesk.planning.occupancy import recorded_placement, recorded_space

_CHAIR_REACH = 1.2  # Metres from the middle of a desk.


def loose_desks(project: Project) -> list[Item]:
    """Desks that stand in a room where people can sit, and are not yet part of a workstation."""
    return [
        item
        for item in project.where(Item, "category", Category.DESK)
        if (room := project.find(Space, recorded_space(project, item.id)))
        and room.kind is SpaceKind.ROOM
        and takes_occupants(project, room)
    ]


def desk_codes(project: Project, room: Space) -> Iterator[str]:
    """Unused codes for new workstations in a room: 2.14-1, 2.14-2 and so on."""
    stem, number = label(project, room.id), 0
    while True:
        number += 1
        if all(each.floor_id != room.floor_id for each in project.where(Space, "code", f"{stem}-{number}")):
            yield f"{stem}-{number}"


def _middle(outline: Outline) -> Point:
    left, bottom, right, top = geometry.bounds(geometry.points(outline))
    return (left + right) / 2, (bottom + top) / 2


def _around(outlines: Iterable[Outline], degrees: float) -> Outline:
    """The smallest rectangle at that angle which holds them all."""
    corners = tuple(point for outline in outlines for point in geometry.points(outline))
    left, bottom, right, top = geometry.bounds(geometry.placed(corners, 0, 0, -degrees))
    return geometry.placed_outline(geometry.rectangle(left, bottom, right - left, top - bottom), 0, 0, degrees)


def desks_to_workstations(project: Project, desks: Iterable[Item]) -> Change:
    """One workstation for each desk, taking in the chair that stands at it."""
    draft = Draft(project)
    chairs: dict[str | None, dict[str, Outline]] = {}
    for chair in project.where(Item, "category", Category.CHAIR):
        if shape := footprint(project, chair):
            chairs.setdefault(recorded_space(project, chair.id), {})[chair.id] = shape
    ordered = sorted(desks, key=lambda desk: (-round(desk.y or 0, 1), desk.x or 0, desk.id))
    for desk in ordered:
        room = project.get(Space, recorded_space(project, desk.id) or "")
        shapes = {desk.id: footprint(project, desk)}
        if shapes[desk.id] and (nearby := chairs.get(room.id)):
            reach, chair_id = min(
                (math.dist(_middle(shapes[desk.id]), _middle(shape)), key) for key, shape in nearby.items()
            )
            if reach <= _CHAIR_REACH:
                shapes[chair_id] = nearby.pop(chair_id)
        workstation = Space(
            kind=SpaceKind.WORKSTATION,
            code=next(desk_codes(draft, room)),
            floor_id=room.floor_id,
            parent_id=room.id,
            outline=_around(shapes.values(), desk.rotation) if shapes[desk.id] else (),
        )
        draft.put(workstation)
        for item_id in shapes:
            if placement := recorded_placement(project, item_id):
                draft.update(placement, space_id=workstation.id)
    return draft.change(f"Make {counted(len(ordered), 'workstation')}")


def add_workstations(project: Project, room: Space, count: int) -> Change:
    """Workstations with no position yet. The plan shows them in rows inside their room."""
    if room.kind is SpaceKind.WORKSTATION or not takes_occupants(project, room):
        raise Refused(f"{label(project, room.id)} cannot hold workstations.")
    draft = Draft(project)
    for code, _ in zip(desk_codes(draft, room), range(count), strict=False):
        draft.put(Space(kind=SpaceKind.WORKSTATION, code=code, floor_id=room.floor_id, parent_id=room.id))
    return draft.change(f"Add {counted(count, 'workstation')}")
