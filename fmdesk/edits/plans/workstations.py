"""Making workstations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, Item
from fmdesk.model.moves.lines import PENDING, Line, Placement
from fmdesk.model.naming import counted, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.moves.recorded import recorded_placement, recorded_space
from fmdesk.planning.plans.hierarchy import desks_in, rooms_on
from fmdesk.planning.seating.ledger import takes_occupants

DESK_WIDTH, DESK_DEPTH = 1.6, 1.6  # Metres, with room for the chair.
_CHAIR_REACH = 1.2  # Metres from the middle of a desk.


def loose_desks(project: Project) -> list[Item]:
    """Return the desks that stand in a room where people can sit, and are not yet part of a workstation."""
    return [
        item
        for item in project.where(Item, "category", Category.DESK)
        if (room := project.find(Space, recorded_space(project, item.id)))
        and room.kind is SpaceKind.ROOM
        and takes_occupants(project, room)
    ]


def desk_codes(project: Project, room: Space) -> Iterator[str]:
    """Yield unused codes for new workstations in a room: 2.14-1, 2.14-2 and so on."""
    stem, number = label(project, room.id), 0
    while True:
        number += 1
        if all(each.floor_id != room.floor_id for each in project.where(Space, "code", f"{stem}-{number}")):
            yield f"{stem}-{number}"


def around(outlines: Iterable[Outline], degrees: float) -> Outline:
    """Return the smallest rectangle at that angle which holds all the outlines."""
    corners = tuple(point for outline in outlines for point in geometry.points(outline))
    left, bottom, right, top = geometry.bounds(geometry.placed(corners, 0, 0, -degrees))
    return geometry.placed_outline(geometry.rectangle(left, bottom, right - left, top - bottom), 0, 0, degrees)


def desks_to_workstations(project: Project, desks: Iterable[Item]) -> Change:
    """Make a workstation for each desk, including the chair that stands at it."""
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
                (math.dist(geometry.middle(shapes[desk.id]), geometry.middle(shape)), key)
                for key, shape in nearby.items()
            )
            if reach <= _CHAIR_REACH:
                shapes[chair_id] = nearby.pop(chair_id)
        workstation = Space(
            kind=SpaceKind.WORKSTATION,
            code=next(desk_codes(draft, room)),
            floor_id=room.floor_id,
            parent_id=room.id,
            outline=around(shapes.values(), desk.rotation) if shapes[desk.id] else (),
        )
        seat_someone(draft, room, draft.put(workstation))
        for item_id in shapes:
            if placement := recorded_placement(project, item_id):
                draft.update(placement, space_id=workstation.id)
    return draft.change(f"Make {counted(len(ordered), 'workstation')}")


def add_workstations(project: Project, room: Space, count: int) -> Change:
    """Add workstations that have no position yet. The plan shows them in rows inside their room."""
    if room.kind is SpaceKind.WORKSTATION or not takes_occupants(project, room):
        raise Refused(f"{label(project, room.id)} cannot hold workstations.")
    draft = Draft(project)
    for code, _ in zip(desk_codes(draft, room), range(count), strict=False):
        desk = Space(kind=SpaceKind.WORKSTATION, code=code, floor_id=room.floor_id, parent_id=room.id)
        seat_someone(draft, room, draft.put(desk))
    return draft.change(f"Add {counted(count, 'workstation')}")


def desk_row(start: Point, end: Point) -> list[Outline]:
    """Return the outline of one desk centred on a click, or of as many as fit along a drag."""
    length = math.dist(start, end)
    count = min(int(length / DESK_WIDTH + 0.5), 200)
    if count == 0:
        return [geometry.rectangle(start[0] - DESK_WIDTH / 2, start[1] - DESK_DEPTH / 2, DESK_WIDTH, DESK_DEPTH)]
    heading = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    boxes = (geometry.rectangle(step * DESK_WIDTH, -DESK_DEPTH / 2, DESK_WIDTH, DESK_DEPTH) for step in range(count))
    return [geometry.placed_outline(box, *start, heading) for box in boxes]


def room_at(project: Project, floor_id: str | None, point: Point) -> Space | None:
    """Return the smallest room that contains the point."""
    around = [room for room in rooms_on(project, floor_id) if geometry.contains(room.outline, point)]
    return min(around, key=lambda room: room.area or 0, default=None)


def seat_room(project: Project, floor_id: str | None, outline: Outline) -> Space | None:
    """Return the room that an outline lies in, if that room takes occupants."""
    room = room_at(project, floor_id, geometry.inner_point(outline))
    return room if room and takes_occupants(project, room) else None


def place_desks(project: Project, floor_id: str, outlines: Sequence[Outline]) -> Change:
    """Put workstations at the outlines.

    A room's workstations that have no position are used first. Each new workstation is given to someone in the room who
    has none.
    """
    draft, placed = Draft(project), 0
    for outline in outlines:
        if room := seat_room(project, floor_id, outline):
            waiting = [desk for desk in desks_in(draft, room.id) if not desk.outline]
            blank = Space(
                kind=SpaceKind.WORKSTATION, code=next(desk_codes(draft, room)), floor_id=floor_id, parent_id=room.id
            )
            desk = draft.put(replace(waiting[0] if waiting else blank, outline=outline))
            if not waiting:
                seat_someone(draft, room, desk)
            placed += 1
    if not placed:
        raise Refused("Desks go inside a room that takes occupants. Draw the room first.")
    if placed < len(outlines):
        draft.notes.append(f"{counted(len(outlines) - placed, 'desk')} fell outside the rooms and were left out.")
    return draft.change(f"Place {counted(placed, 'desk')}")


def seat_someone(draft: Draft, room: Space, desk: Space) -> None:
    """Give the desk to someone in the room who has none. This corrects their placement, and is not a move."""
    standing = [
        each
        for each in draft.where(Placement, "space_id", room.id)
        if each.end is None and draft.find(Person, each.subject_id)
    ]
    if standing:
        placement = draft.update(min(standing, key=lambda each: label(draft, each.subject_id)), space_id=desk.id)
        for line in draft.where(Line, "subject_id", placement.subject_id):
            if line.expected_from_id == room.id and line.status in PENDING:
                draft.update(line, expected_from_id=desk.id)
