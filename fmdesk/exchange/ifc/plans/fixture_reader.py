"""Reading walls, doors, windows, columns and stairs from IFC, as a plan draws them."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median_high
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.plans.footprints import Shape
from fmdesk.exchange.ifc.structure import Structure
from fmdesk.model.base import derived_id
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Strokes
from fmdesk.model.plans.spaces import Fixture, FixtureKind
from fmdesk.planning.plans.shapes import to_outline, to_strokes

_KINDS = {
    "IfcWall": FixtureKind.WALL,
    "IfcDoor": FixtureKind.DOOR,
    "IfcWindow": FixtureKind.WINDOW,
    "IfcColumn": FixtureKind.COLUMN,
    "IfcStair": FixtureKind.STAIR,
    "IfcStairFlight": FixtureKind.STAIR,
    "IfcTransportElement": FixtureKind.LIFT,
}


class _Part(NamedTuple):
    """A product as it shows on one floor."""

    id: str
    product: Entity
    kind: FixtureKind
    shape: Shape


_WALL_REACH = 0.45  # How far beside a door or window its wall may extend, in metres.
_ROOM_HEIGHT = 2.2  # A raised wall this tall stands on a split level.
_HEADROOM, _STEP = 1.7, 0.5  # A passage's least height and highest threshold, in metres.


def fixture_products(model: Entity, structure: Structure) -> list[tuple[Entity, FixtureKind]]:
    """Return the products that a plan draws as fixtures, each with its kind."""
    found = [(product, kind) for name, kind in _KINDS.items() for product in model.by_type(name)]
    for name, holder, kind in (
        ("IfcPlate", "IfcCurtainWall", FixtureKind.WINDOW),
        ("IfcBuildingElementPart", "IfcWall", FixtureKind.WALL),
    ):
        found += [(part, kind) for part in model.by_type(name) if structure.above(part, holder)]
    return found + [(wall, FixtureKind.WINDOW) for wall in model.by_type("IfcCurtainWall")]


def empty_openings(products: list[tuple[Entity, FixtureKind]]) -> list[Entity]:
    """Return the openings in walls that hold no door or window."""
    return [each for product, kind in products if kind is FixtureKind.WALL for each in _empty_openings_in(product)]


def _empty_openings_in(wall: Entity) -> list[Entity]:
    holes = (each.RelatedOpeningElement for each in wall.HasOpenings or ())
    return [each for each in holes if each and each.is_a("IfcOpeningElement") and not each.HasFillings]


def _passages(wall: Entity, floor_id: str | None, shapes: dict[int, Shape], structure: Structure) -> list[BaseGeometry]:
    """Return the footprints of the openings through which one can walk on this floor."""
    ground = max(shapes[wall.id()].heights[0], structure.height_of(floor_id))
    holes = (shapes[each.id()] for each in _empty_openings_in(wall) if each.id() in shapes)
    return [
        hole.footprint.buffer(0.002, join_style="mitre")
        for hole in holes
        if hole.heights[0] <= ground + _STEP and ground + _HEADROOM <= hole.heights[1]
    ]


def _swing(shape: Shape, gap: BaseGeometry, operation: str) -> Strokes:
    """Return a door's swing.

    IFC lays a door along its x axis and opens it towards its y axis; "left" hinges it at the lower x.
    """
    left, bottom, right, top = shape.mesh.footprint.bounds
    if right - left < top - bottom or not ("SWING" in operation or operation in ("", "NOTDEFINED", "USERDEFINED")):
        return ()
    world = tuple((x - shape.x, y - shape.y) for x, y in shapely.get_coordinates(gap).tolist())
    face = max(y for _, y in geometry.placed(world, 0, 0, -shape.rotation))
    low, middle, high = geometry.placed(
        ((left, face), ((left + right) / 2, face), (right, face)), shape.x, shape.y, shape.rotation
    )
    if operation.startswith("DOUBLE_DOOR") or right - left > 1.45:
        return geometry.door_swing(low, middle, to_left=True) + geometry.door_swing(high, middle, to_left=False)
    return (
        geometry.door_swing(high, low, to_left=False)
        if "RIGHT" in operation
        else geometry.door_swing(low, high, to_left=True)
    )


def _gap(shape: Shape, walls: list[BaseGeometry], tree: shapely.STRtree) -> BaseGeometry:
    """Return the piece of wall that a door or window takes up, or its own outline if it is in no wall."""
    left, bottom, right, top = shape.mesh.footprint.bounds
    wide, deep = (0, _WALL_REACH) if right - left >= top - bottom else (_WALL_REACH, 0)
    reach = shape.to_world(shapely.box(left - wide, bottom - deep, right + wide, top + deep))
    width = max(right - left, top - bottom)
    pieces = (walls[index].intersection(reach) for index in tree.query(shape.footprint.buffer(0.05)))
    # A wall that merely ends beside the opening leaves a short piece, and is not its host.
    hosts: list[BaseGeometry] = [
        piece for piece in pieces if piece.area > 0 and piece.length > 1.7 * width and piece.area > 0.04 * width
    ]
    if len(hosts) > 1:
        return max(hosts, key=lambda piece: piece.length / (1 + piece.distance(shape.footprint.centroid)))
    return hosts[0] if hosts else shape.footprint


def _without_bulkheads(parts: list[_Part]) -> list[_Part]:
    """Drop walls that hang above head height, as over a corridor. They neither show on a plan nor bar the way."""
    walls = {key: shape.heights for key, _, kind, shape in parts if kind is FixtureKind.WALL}
    ground = median_high([low for low, _ in walls.values()] or [0])  # A storey's stated height is not always true.
    hanging = {key for key, (low, high) in walls.items() if low >= ground + _HEADROOM and high - low < _ROOM_HEIGHT}
    return [part for part in parts if part.id not in hanging]


def read_fixtures(
    products: list[tuple[Entity, FixtureKind]], shapes: dict[int, Shape], structure: Structure
) -> Iterator[Fixture]:
    """Yield each floor's fixtures, with doors, windows and passages cut out of the walls."""
    by_floor: dict[str | None, list[_Part]] = defaultdict(list)
    for product, kind in products:
        shape = shapes.get(product.id())
        if shape is not None and not shape.footprint.is_empty:
            home = structure.floor_id(product, shape)
            by_floor[home].append(_Part(structure.id_of(product), product, kind, shape))
            if kind in (FixtureKind.WALL, FixtureKind.COLUMN):  # One that runs through several floors shows on each.
                for floor_id in structure.floors_cut(product, shape) - {home}:
                    by_floor[floor_id].append(
                        _Part(derived_id(structure.id_of(product), floor_id), product, kind, shape)
                    )
    for floor_id, found in by_floor.items():
        parts = _without_bulkheads(found)
        walls = [shape.footprint for _, _, kind, shape in parts if kind is FixtureKind.WALL]
        tree = shapely.STRtree(walls)
        gaps = {
            key: _gap(shape, walls, tree)
            for key, _, kind, shape in parts
            if kind in (FixtureKind.DOOR, FixtureKind.WINDOW)
        }
        cutters = [gap.buffer(0.002, join_style="mitre") for gap in gaps.values()]
        cutter_tree = shapely.STRtree(cutters)
        for key, product, kind, shape in parts:
            body, strokes = gaps.get(key, shape.footprint), Strokes()
            if kind is FixtureKind.WALL:
                filled = [cutters[index] for index in cutter_tree.query(body)]
                if holes := filled + _passages(product, floor_id, shapes, structure):
                    body = body.difference(shapely.union_all(holes))
            elif kind is FixtureKind.DOOR:
                operation = getattr(product, "OperationType", None) or getattr(
                    structure.type_of(product), "OperationType", None
                )
                strokes = _swing(shape, body, operation or "")
            elif kind is FixtureKind.STAIR:
                strokes = tuple(line for tread in shape.mesh.treads() for line in to_strokes(shape.to_world(tread)))
            if outline := to_outline(body):
                yield Fixture(id=key, kind=kind, floor_id=floor_id, outline=outline, strokes=strokes, source="ifc")
