"""Finding the desks of a floor's drawing that look like the one in a box."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.errors import Refused
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Bounds, Outline
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind, Underlay
from fmdesk.model.project import Project
from fmdesk.model.units import length_in_both
from fmdesk.planning.desks.ink import Drawing, LineDrawing, PictureDrawing
from fmdesk.planning.desks.matching import Match, Matcher
from fmdesk.planning.desks.numbering import reading_order
from fmdesk.planning.desks.specimen import SMALLEST_DESK, Specimen, specimen_in
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.shapes import to_shape
from fmdesk.planning.seating.ledger import takes_occupants
from fmdesk.progress import Progress, no_progress

_LARGEST_BOX = 6.0  # Metres each way.
_LARGEST_FLOOR = 1000.0  # Metres each way.
_ALIKE, _SOMEWHAT_ALIKE = 0.9, 0.72
_SAME_DESK = 0.25  # The share of the smaller outline that two must have in common.
_MOSTLY = 0.8  # Of a desk must lie in its room.


@dataclass(frozen=True)
class FoundDesk:
    room_id: str
    outline: Outline
    is_doubtful: bool


@dataclass(frozen=True)
class Finds:
    desks: list[FoundDesk]  # Room by room, in reading order.
    known: int  # How many more are workstations already.


def _specimens(
    project: Project, floor_id: str, box: Bounds, room: BaseGeometry
) -> Iterator[tuple[Drawing, Specimen | None]]:
    """The ways to read what is in the box, the most exact first."""
    fixtures = project.where(Fixture, "floor_id", floor_id)
    strokes = tuple(line for each in fixtures if each.kind is FixtureKind.BACKGROUND for line in each.strokes)
    left, bottom, right, top = box
    whole = tuple(line for line in strokes if all(left <= x <= right and bottom <= y <= top for x, y in line))
    lines = LineDrawing(strokes)
    # Lines that leave the box belong to the neighbours, unless what stays in it is too little to be the desk.
    alone = specimen_in(LineDrawing(whole), box, room)
    if alone and alone.width * alone.depth >= _SAME_DESK * (right - left) * (top - bottom):
        yield lines, alone
    yield lines, specimen_in(lines, box, room.buffer(-2 * lines.grain))
    for underlay in project.where(Underlay, "floor_id", floor_id):
        picture = PictureDrawing(underlay)
        yield picture, specimen_in(picture, box, room.buffer(-2 * picture.grain))


def _are_one(one: BaseGeometry, other: BaseGeometry) -> bool:
    return one.intersection(other).area > _SAME_DESK * min(one.area, other.area)


def _distinct(matches: Sequence[Match], specimen: Specimen) -> Iterator[tuple[Match, Outline, BaseGeometry]]:
    """Of those that lie on each other, the closest."""
    design = geometry.rectangle(-specimen.width / 2, -specimen.depth / 2, specimen.width, specimen.depth)
    ranked = sorted(matches, key=lambda each: (each.likeness < _ALIKE, each.error))
    outlines = [geometry.placed_outline(design, each.x, each.y, each.degrees) for each in ranked]
    shapes = [to_shape(each) for each in outlines]
    tree, kept = shapely.STRtree(shapes), set[int]()
    for number, shape in enumerate(shapes):
        if not any(_are_one(shape, shapes[other]) for other in kept.intersection(tree.query(shape).tolist())):
            kept.add(number)
            yield ranked[number], outlines[number], shape


def _search(matcher: Matcher, area: BaseGeometry, progress: Progress) -> list[Match]:
    left, bottom, right, top = area.bounds
    if max(right - left, top - bottom) > _LARGEST_FLOOR:
        raise Refused(
            f"This floor's rooms lie more than {length_in_both(_LARGEST_FLOOR)} apart. Check the plan's scale."
        )
    tiles, matches = [each for each in matcher.tiles(area.bounds) if area.intersects(shapely.box(*each))], []
    for number, tile in enumerate(tiles):
        progress(number / len(tiles), "Looking for desks…")
        matches += matcher.search(tile, _SOMEWHAT_ALIKE)
    return matches


def find_desks(project: Project, floor_id: str, box: Bounds, progress: Progress = no_progress) -> Finds:
    """In the rooms that take occupants. Refused if there is none that is not a workstation yet."""
    sides = box[2] - box[0], box[3] - box[1]
    if min(sides) < SMALLEST_DESK or max(sides) > _LARGEST_BOX:
        raise Refused(
            f"That box is {length_in_both(sides[0], 1)} by {length_in_both(sides[1], 1)}, "
            "which is not the size of a desk. "
            "Drag it around one desk and its chair, or check the plan's scale."
        )
    rooms = {room: to_shape(room.outline) for room in rooms_on(project, floor_id) if room.outline}
    smallest_first = sorted(rooms.items(), key=lambda each: each[1].area)

    def room_around(shape: BaseGeometry) -> Space | None:
        middle = shape.centroid
        room = next((room for room, outline in smallest_first if outline.contains(middle)), None)
        return room if room and takes_occupants(project, room) else None

    if (home := room_around(shapely.box(*box))) is None:
        raise Refused("Box a desk that stands in a room that takes occupants. Draw the room first.")
    readings = _specimens(project, floor_id, box, rooms[home])
    if not (reading := next(((drawing, each) for drawing, each in readings if each), None)):
        raise Refused("No desk is drawn in that box. Drag it around a desk of the background drawing or the underlay.")
    area = shapely.union_all([shape for room, shape in rooms.items() if takes_occupants(project, room)])
    spaces = project.where(Space, "floor_id", floor_id)
    standing = [to_shape(each.outline) for each in spaces if each.kind is SpaceKind.WORKSTATION and each.outline]
    tree, known = shapely.STRtree(standing), 0
    by_room: dict[str, list[FoundDesk]] = {room.id: [] for room in rooms}
    for match, outline, shape in _distinct(_search(Matcher(*reading), area, progress), reading[1]):
        if any(_are_one(shape, standing[number]) for number in tree.query(shape)):
            known += 1
        elif (room := room_around(shape)) and shape.intersection(rooms[room]).area >= _MOSTLY * shape.area:
            by_room[room.id].append(FoundDesk(room.id, outline, match.likeness < _ALIKE))
    desks = [own[number] for own in by_room.values() for number in reading_order([each.outline for each in own])]
    if not desks:
        raise Refused(
            "Every desk like that one is a workstation already."
            if known
            else "Nothing like that was found. Drag the box closely around one desk and its chair."
        )
    return Finds(desks, known)
