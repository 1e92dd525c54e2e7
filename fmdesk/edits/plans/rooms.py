"""Drawing, reshaping, splitting and merging rooms."""

import re
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import ops

from fmdesk.edits.deletion import redirect
from fmdesk.edits.plans.moving_walls import floor_as_drafted, move_walls
from fmdesk.edits.plans.walls import open_up, partition
from fmdesk.errors import Refused
from fmdesk.model.base import new_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label, listed, natural_key
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Fixture, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.shapes import polygons_of, to_outline, to_shape

_SMALLEST = 0.1  # m².
_THICKEST_WALL = 0.5  # Rooms this close count as neighbours, in metres.


def _checked(outline: Outline) -> Outline:
    if not outline or any(len(set(ring)) < 3 for polygon in outline for ring in polygon):
        raise Refused("An outline needs at least three corners.")
    if not all(shapely.Polygon(polygon[0], polygon[1:]).is_valid for polygon in outline):
        raise Refused("An outline may not cross itself.")
    if geometry.area(outline) < _SMALLEST:
        raise Refused("That outline is too small to be a room.")
    return to_outline(to_shape(outline))


def _overlap_notes(project: Project, room: Space) -> list[str]:
    shape = to_shape(room.outline)
    others = [each for each in rooms_on(project, room.floor_id) if each.outline and each.id != room.id]
    hit = [label(project, each.id) for each in others if to_shape(each.outline).intersection(shape).area > _SMALLEST]
    return [f"{room.code} overlaps {listed(hit)}."] if hit and room.kind is SpaceKind.ROOM else []


def next_code(project: Project, floor_id: str | None) -> str:
    """Return the room number that follows the floor's highest: 2.15 after 2.14."""
    rooms = rooms_on(project, floor_id)
    codes = sorted((each.code for each in rooms if re.search("[0-9]$", each.code)), key=natural_key)
    match = re.fullmatch(r"(.*?)([0-9]+)", codes[-1] if codes else "0", re.DOTALL)
    assert match
    return f"{match[1]}{int(match[2]) + 1:0{len(match[2])}}"


def suggested_label(project: Project, floor_id: str, outline: Outline) -> tuple[str, str]:
    """Suggest a number and a name for a new room, from the background's text where there is any."""
    captions = [each for fixture in project.where(Fixture, "floor_id", floor_id) for each in fixture.captions]
    texts = [
        each.text
        for each in sorted(captions, key=lambda each: -each.height)
        if geometry.contains(outline, (each.x, each.y))
    ]
    waiting = [each.code for each in rooms_on(project, floor_id) if not each.outline and each.code]
    written = [text for text in texts[:2] if re.fullmatch(r"\S{0,6}[0-9]\S{0,6}", text)]
    name = next((" ".join(text.split()) for text in texts if re.search(r"[^\W\d]{3}", text)), "")
    return next(
        iter([text for text in texts if text in waiting] + waiting + written), next_code(project, floor_id)
    ), name


def draw_room(project: Project, floor_id: str, outline: Outline, code: str, name: str = "") -> Change:
    """Add a room with this outline. If a room with the code exists but has no outline, it gets this one instead."""
    draft, code = Draft(project), code.strip()
    same = [each for each in project.where(Space, "code", code) if each.floor_id in (floor_id, None)] if code else []
    known = next((each for each in same if not each.outline), None)
    if same and known is None:
        raise Refused(f"This floor already has a room {code}.")
    room = known or Space(code=code)
    room = draft.put(replace(room, floor_id=floor_id, outline=_checked(outline), name=room.name or name))
    for part in project.descendants(room):
        draft.update(part, floor_id=floor_id)
    draft.notes += _overlap_notes(project, room)
    return draft.change(f"Draw {label(draft, room.id)}")


def reshape(project: Project, space: Space, outline: Outline) -> Change:
    """Give a space a new outline. A room's walls go along."""
    draft = Draft(project)
    reshaped = draft.update(space, outline=_checked(outline))
    if space.kind is SpaceKind.ROOM:
        move_walls(draft, space, outline)
    draft.notes += _overlap_notes(floor_as_drafted(draft, space.floor_id), reshaped)
    return draft.change(f"Reshape {label(project, space.id)}")


def split_room(project: Project, room: Space, start: Point, end: Point) -> Change:
    """Split a room along a line.

    The larger part keeps the number and the occupants. Desks and furniture go with the part that they stand in.
    """
    if room.kind is not SpaceKind.ROOM or not room.outline or start == end:
        raise Refused("Draw a line across a room that has an outline.")
    shape = to_shape(room.outline)
    (ax, ay), (bx, by) = start, end
    stretch = shape.length / shapely.LineString([start, end]).length
    knife = shapely.LineString(
        [(ax - (bx - ax) * stretch, ay - (by - ay) * stretch), (bx + (bx - ax) * stretch, by + (by - ay) * stretch)]
    )
    parts = sorted(
        (each for each in polygons_of(ops.split(shape, knife)) if each.area > _SMALLEST), key=lambda each: -each.area
    )
    if len(parts) <= len(room.outline):
        raise Refused(f"That line does not cut {label(project, room.id)} in two.")
    draft = Draft(project)
    draft.update(room, outline=to_outline(parts[0]), stated_area=None)
    codes = (
        code for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ" if not project.where(Space, "code", code := room.code + letter)
    )
    for part in parts[1:]:
        new = draft.put(
            replace(
                room,
                id=new_id(),
                code=next(codes, room.code),
                outline=to_outline(part),
                stated_area=None,
                capacity=None,
                source="",
            )
        )
        for desk in project.where(Space, "parent_id", room.id):
            if desk.outline and geometry.contains(new.outline, geometry.inner_point(desk.outline)):
                draft.update(desk, parent_id=new.id)
        for placement in (each for each in project.where(Placement, "space_id", room.id) if each.end is None):
            item = project.find(Item, placement.subject_id)
            if item and item.x is not None and item.y is not None and geometry.contains(new.outline, (item.x, item.y)):
                draft.update(placement, space_id=new.id)
            elif project.find(Organisation, placement.subject_id):
                draft.put(replace(placement, id=new_id(), space_id=new.id))
    if partition(draft, project, room.floor_id, knife.intersection(shape)):
        draft.notes.append("A wall now parts them. Draw ▸ Place a door opens it.")
    return draft.change(f"Split {label(project, room.id)}")


def merge_rooms(project: Project, rooms: Sequence[Space]) -> Change:
    """Merge rooms into one.

    The first keeps its number, and takes over the occupants, desks, moves and history of the others.
    """
    if len(rooms) < 2 or any(each.kind is not SpaceKind.ROOM or each.floor_id != rooms[0].floor_id for each in rooms):
        raise Refused("Select two or more rooms on one floor to merge them.")
    kept, draft = rooms[0], Draft(project)
    shapes = [to_shape(each.outline) for each in rooms if each.outline]
    joined = shapely.union_all(shapes)
    if len(polygons_of(joined)) > 1:  # The wall between them comes down.
        closed = joined.buffer(_THICKEST_WALL / 2, join_style="mitre").buffer(-_THICKEST_WALL / 2, join_style="mitre")
        joined = closed.union(joined)
        if len(polygons_of(joined)) > 1:
            raise Refused("Only rooms that lie side by side can be merged.")
    if len(shapes) > 1:
        open_up(draft, project, kept.floor_id, shapes, joined)
    for other in rooms[1:]:
        for placement in project.where(Placement, "space_id", other.id):
            if project.find(Organisation, placement.subject_id):
                draft.remove(placement)
        redirect(draft, other, kept)
        draft.remove(other)
    seats, areas = [each.capacity for each in rooms], [each.stated_area for each in rooms]
    draft.update(
        kept,
        outline=to_outline(joined.simplify(1e-3)) if shapes else (),
        capacity=None if None in seats else sum(filter(None, seats)),
        stated_area=None if None in areas else sum(filter(None, areas)),
        parent_id=None,
    )
    return draft.change(f"Merge {listed(label(project, each.id) for each in rooms)}")
