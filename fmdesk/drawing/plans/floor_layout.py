"""The shapes of a floor, worked out once and kept until its records change. In metres, with y pointing up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainterPath, QPolygonF

from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Bounds, Outline, Point
from fmdesk.model.plans.spaces import Caption, Fixture, FixtureKind, Space, SpaceKind, Underlay
from fmdesk.model.project import Project, derived
from fmdesk.planning.furniture.layout import local_shape
from fmdesk.planning.plans.hierarchy import desks_in, parts_of, room_of, rooms_on

_TILE_WIDTH, _TILE_DEPTH, _TILE_GAP, _SEAT, _TILE_HEAD = 5.4, 3.6, 0.4, 1.7, 1.5
_LINES_PER_CHUNK = 200
_BRIDGED, _CLEAR = 0.9, 0.12  # Metres: half the widest aisle within a neighbourhood, and its line's gap from desks.
# Doors come last, so that one that is placed in a solid wall opens it.
_PAINTING_ORDER = (*(kind for kind in reversed(FixtureKind) if kind is not FixtureKind.DOOR), FixtureKind.DOOR)


def path_of(outline: Outline = (), strokes: Iterable[tuple[Point, ...]] = ()) -> QPainterPath:
    path = QPainterPath()
    for ring in (ring for polygon in outline for ring in polygon):
        path.addPolygon(QPolygonF([QPointF(*point) for point in ring]))
        path.closeSubpath()
    for line in strokes:
        path.addPolygon(QPolygonF([QPointF(*point) for point in line]))
    return path


def _bounds(rect: QRectF) -> Bounds:
    return rect.left(), rect.top(), rect.right(), rect.bottom()


def meets(one: Bounds, other: Bounds) -> bool:
    """Return whether two bounding boxes touch or overlap."""
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


@dataclass(eq=False)
class Region:
    """A space as drawn. One with no outline of its own gets a tile."""

    space: Space
    outline: Outline
    desks: list["Region"] = field(default_factory=list)
    obstacles: list[Bounds] = field(default_factory=list)  # The label keeps clear of these boxes.

    def __post_init__(self) -> None:
        self.bounds = geometry.bounds(geometry.points(self.outline))
        self.middle = geometry.inner_point(self.outline)

    @cached_property
    def path(self) -> QPainterPath:
        return path_of(self.outline)

    @cached_property
    def area(self) -> float:
        return geometry.area(self.outline)

    @cached_property
    def label_box(self) -> tuple[float, float, float, float]:
        """The middle, width and height of the best place for a label: inside the outline, and clear of desks."""
        _, bottom, _, top = self.bounds
        best, depth = (0.0, (*self.middle, 0.0, 0.0)), top - bottom
        for share in (0.5, *(step / 16 for step in range(1, 16))) if self.obstacles else (0.5, 0.3, 0.7, 0.1, 0.9):
            y = bottom + depth * share
            if not (span := geometry.span_at(self.outline, y)):
                continue
            height = 2 * min(y - bottom, top - y)
            spans = [span]
            for left, low, right, high in self.obstacles:
                if low - 0.1 < y < high + 0.1:
                    spans = [
                        part for a, b in spans for part in ((a, min(b, left)), (max(a, right), b)) if part[0] < part[1]
                    ]
                else:
                    height = min(height, 2 * min(abs(y - low), abs(y - high)))
            left, right = max(spans, key=lambda each: each[1] - each[0], default=(0, 0))
            if (score := min(right - left, 5) * min(height, 2.5)) > best[0] * 1.05:
                best = score, ((left + right) / 2, y, right - left, height)
        return best[1]


def _seat_grid(desks: list[Space], box: Bounds) -> list[Region]:
    """Lay out in rows the desks that have no position, below a strip that is left for the room's label."""
    left, bottom, right, top = box
    top -= min(_TILE_HEAD, (top - bottom) * 0.35)

    def size(columns: int) -> float:
        return min((right - left) / columns, (top - bottom) / math.ceil(len(desks) / columns), _SEAT)

    columns = max(range(len(desks), 0, -1), key=size)
    side = size(columns)
    left += (right - left - columns * side) / 2
    return [
        Region(
            desk,
            geometry.rectangle(
                left + (number % columns + 0.05) * side, top - (number // columns + 0.95) * side, 0.9 * side, 0.9 * side
            ),
        )
        for number, desk in enumerate(desks)
    ]


def _tiles(project: Project, rooms: list[Space], drawn: Bounds | None) -> list[Region]:
    """Lay out rooms that have no outline as rectangles, below whatever is drawn to scale."""
    sizes = []
    for room in rooms:
        seats = len(desks_in(project, room.id))
        columns = max(3, math.ceil(math.sqrt(seats * 1.5)))
        sizes.append(
            (
                max(_TILE_WIDTH, columns * _SEAT + 0.3),
                max(_TILE_DEPTH, math.ceil(seats / columns) * _SEAT + _TILE_HEAD + 0.2),
            )
        )
    left, top = (drawn[0], drawn[1] - 2.5) if drawn else (0.0, 0.0)
    reach = max(
        math.sqrt(2.2 * sum((w + _TILE_GAP) * (d + _TILE_GAP) for w, d in sizes)), drawn[2] - drawn[0] if drawn else 24
    )
    x, row_depth, tiles = left, 0.0, []
    for room, (width, depth) in zip(rooms, sizes, strict=True):
        if x > left and x + width > left + reach:
            x, top, row_depth = left, top - row_depth - _TILE_GAP, 0.0
        tiles.append(Region(room, geometry.rectangle(x, top - depth, width, depth)))
        x, row_depth = x + width + _TILE_GAP, max(row_depth, depth)
    return tiles


def underlay_bounds(underlay: Underlay) -> Bounds:
    size = underlay.metres_per_pixel
    return underlay.x, underlay.y - underlay.height * size, underlay.x + underlay.width * size, underlay.y


def _union(boxes: list[Bounds]) -> Bounds | None:
    return geometry.bounds(corner for box in boxes for corner in (box[:2], box[2:])) if boxes else None


def _around(regions: list[Region]) -> Outline:
    """Return a line around some desks, which bridges the aisles between them."""
    from shapely import box, union_all

    from fmdesk.planning.plans.shapes import to_outline

    grown = union_all([box(*each.bounds).buffer(_BRIDGED, join_style="mitre") for each in regions])
    return to_outline(grown.buffer(_CLEAR - _BRIDGED, join_style="mitre"))


class FloorLayout:
    """The rooms, desks and desk groups of one floor, each as a region to paint."""

    def __init__(self, project: Project, floor_id: str | None) -> None:
        members = {
            e: project.where(Space, "neighbourhood_id", e.id) for e in rooms_on(project, floor_id) if e.is_neighbourhood
        }
        rooms = [each for each in rooms_on(project, floor_id) if not (each.is_neighbourhood and members[each])]
        # The largest first, so that a room inside another is painted over it.
        self.rooms = [
            Region(room, room.outline) for room in sorted(rooms, key=lambda each: -(each.area or 0)) if room.outline
        ]
        parts = [part for room in rooms for part in parts_of(project, room.id)[1:] if part.outline]
        placed = {part.id: Region(part, part.outline) for part in parts}
        boxes = [each.bounds for each in (*self.rooms, *placed.values())]
        boxes += [each.bounds for each in linework(project, floor_id).chunks]
        boxes += map(underlay_bounds, project.where(Underlay, "floor_id", floor_id))
        tiles = _tiles(project, [room for room in rooms if not room.outline], _union(boxes))
        self.rooms += tiles
        self.bounds = _union(boxes + [tile.bounds for tile in tiles])
        self.is_to_scale = bool(boxes)
        shafts = [
            each.bounds
            for each in linework(project, floor_id).chunks
            if each.filled and each.kind in (FixtureKind.STAIR, FixtureKind.LIFT)
        ]
        for room in self.rooms:
            desks = desks_in(project, room.space.id)
            if loose := [desk for desk in desks if not desk.outline]:
                left, bottom, right, top = room.bounds
                span = geometry.span_at(room.outline, room.middle[1]) or (left, right)
                placed |= {each.space.id: each for each in _seat_grid(loose, (span[0], bottom, span[1], top))}
            room.desks = [placed[desk.id] for desk in desks]
            room.obstacles = [desk.bounds for desk in room.desks] + [
                each for each in shafts if meets(each, room.bounds)
            ]
        self.desks = [desk for room in self.rooms for desk in room.desks]
        self.groups = [each for each in placed.values() if each.space.kind is SpaceKind.GROUP]
        self.regions = {each.space.id: each for each in (*self.rooms, *placed.values())}
        self.neighbourhoods = [
            Region(space, _around(regions))
            for space, own in members.items()
            if (regions := [self.regions[each.id] for each in own if each.id in self.regions])
        ]
        self.regions |= {each.space.id: each for each in self.neighbourhoods}
        self.desk_ids = {desk.space.id for desk in self.desks}
        self._within: dict[Region, list[Region]] = {}

    @cached_property
    def room_edges(self) -> QPainterPath:
        return path_of(tuple(polygon for room in self.rooms for polygon in room.outline))

    def region_for(self, project: Project, space_id: str) -> Region:
        """Return a space's region. A group with no outline gets the box around its desks, or else its room's."""
        if space_id in self.regions:
            return self.regions[space_id]
        around = _union([self.regions[each.id].bounds for each in desks_in(project, space_id)])
        if around is None:
            return Region(project.get(Space, space_id), self.regions[room_of(project, space_id).id].outline)
        left, bottom, right, top = around
        return Region(project.get(Space, space_id), geometry.rectangle(left, bottom, right - left, top - bottom))

    def rooms_within(self, region: Region) -> list[Region]:
        """Return the smaller rooms that are drawn over a room."""
        if region.space.kind is not SpaceKind.ROOM or region in self.neighbourhoods:
            return []
        if region not in self._within:
            smaller = self.rooms[self.rooms.index(region) + 1 :]
            self._within[region] = [
                each
                for each in smaller
                if meets(each.bounds, region.bounds)
                and each.bounds != region.bounds
                and geometry.contains(region.outline, each.middle)
            ]
        return self._within[region]

    def at(self, point: Point) -> Region | None:
        """Return the desk at a point, or else the smallest room there."""
        spot = (*point, *point)
        near = (each for each in (*self.desks, *reversed(self.rooms)) if meets(each.bounds, spot))
        return next((each for each in near if geometry.contains(each.outline, point)), None)


@derived(Space, Fixture, Underlay)
def floor_layout(project: Project, floor_id: str | None) -> FloorLayout:
    return FloorLayout(project, floor_id)


@dataclass(frozen=True)
class Chunk:
    """A part of the linework that is painted with one call, or skipped when it is out of view."""

    kind: FixtureKind
    filled: bool
    path: QPainterPath
    bounds: Bounds


@dataclass(frozen=True)
class Linework:
    """A floor's walls, doors and other fixtures, ready to paint."""

    chunks: list[Chunk]
    captions: list[Caption]


@derived(Fixture)
def linework(project: Project, floor_id: str | None) -> Linework:
    """Lines come in chunks of neighbours, so that a close view of a large drawing skips most of them."""
    fixtures, chunks = project.where(Fixture, "floor_id", floor_id), []
    for kind in _PAINTING_ORDER:
        own = [each for each in fixtures if each.kind is kind]
        paths = [(True, path_of(each.outline)) for each in own if each.outline]
        lines = sorted(
            (line for each in own for line in each.strokes if line), key=lambda line: (line[0][0] // 10, line[0][1])
        )
        paths += [
            (False, path_of((), lines[first : first + _LINES_PER_CHUNK]))
            for first in range(0, len(lines), _LINES_PER_CHUNK)
        ]
        chunks += [Chunk(kind, filled, path, _bounds(path.boundingRect())) for filled, path in paths]
    return Linework(chunks, [caption for each in fixtures for caption in each.captions])


def item_path(project: Project, item: Item, x: float, y: float, rotation: float) -> QPainterPath:
    outline, strokes = local_shape(project, item)
    return path_of(
        geometry.placed_outline(outline, x, y, rotation), (geometry.placed(line, x, y, rotation) for line in strokes)
    )


@derived(Item, FurnitureType)
def furniture_on(project: Project, floor_id: str | None) -> dict[str, tuple[QPainterPath, Bounds]]:
    """Return the path and bounds of each item that has a position and a shape, by id and largest first."""
    paths = [
        (item.id, path)
        for item in project.where(Item, "floor_id", floor_id)
        if item.x is not None
        and item.y is not None
        and not (path := item_path(project, item, item.x, item.y, item.rotation)).isEmpty()
    ]
    paths.sort(key=lambda each: (-each[1].boundingRect().width() * each[1].boundingRect().height(), each[0]))
    return {item_id: (path, _bounds(path.boundingRect())) for item_id, path in paths}


@lru_cache(maxsize=8)
def underlay_image(png: bytes, halvings: int, inverted: bool) -> QImage:
    """Return an underlay, halved in size so many times. Scaling it down while painting would drop thin lines."""

    if halvings:
        larger = underlay_image(png, halvings - 1, inverted)
        return larger.scaledToWidth(max(1, larger.width() // 2), Qt.TransformationMode.SmoothTransformation)
    image = QImage.fromData(png).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    if inverted:
        image.invertPixels()
    return image
