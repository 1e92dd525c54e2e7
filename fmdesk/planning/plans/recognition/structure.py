"""Finding the columns, stairs and lifts among the cells that a drawing's ink encloses. In metres."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.floor_space import line_reach
from fmdesk.planning.plans.recognition.found import Part, Room
from fmdesk.planning.plans.recognition.ink import Cells
from fmdesk.planning.plans.recognition.sheet import Sheet, Word, as_points, cross, lengths_of, segments_of
from fmdesk.planning.plans.shapes import polygons_of

# Metres: the least and the most.
_COLUMN_SIDES, _LIFT_SIDES = (0.15, 1.1), (1.1, 3.2)
_TREAD_DEPTHS, _TREAD_LENGTHS = (0.2, 0.37), (0.45, 3.5)
# Metres.
_CHAIR_REACH, _SHORTEST_BAY, _SAME_SIZE = 0.6, 2.4, 0.05
_THICKEST_SCREEN, _SHORTEST_SCREEN = 0.28, 1.2
_NARROWEST_FLIGHT, _STAIRWELL = 0.85, 0.8
_FEWEST_TREADS, _LARGEST_FLIGHT = 5, 40.0  # A count, and m². More than that is a tiled floor.
_SAME_MIDDLE, _LEAST_CROSSING = 0.1, 0.7  # Metres, and the sine of the angle between two diagonals.
_SQUARISH = 1.15  # The long side to the short one.
# The share of the rectangle around it that a shape fills.
_ROUND, _RECTANGULAR, _TRIANGULAR = 0.72, 0.85, (0.4, 0.62)


def _grown(shape: BaseGeometry, by: float) -> BaseGeometry:
    return shapely.buffer(shape, by, join_style="mitre", mitre_limit=2)


def _sides(shape: BaseGeometry) -> tuple[float, float]:
    """Return the short and the long side of the smallest rectangle around a shape."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    short, long = sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist())
    return short, long


def _fullness(shape: BaseGeometry) -> float:
    return float(shapely.area(shape) / shapely.area(shapely.oriented_envelope(shape)))


def _has_sides(shape: BaseGeometry, sides: tuple[float, float]) -> bool:
    short, long = _sides(shape)
    return sides[0] <= short and long <= sides[1]


def _islands(cells: Cells, words: list[Word]) -> list[shapely.Polygon]:
    """Return what stands free on the floor, other than letters that were left in a scan."""
    holes = [shapely.Polygon(hole) for cell in cells.shapes for hole in cell.interiors]
    islands = [part for each in holes for part in polygons_of(_grown(each, -cells.skin))]
    writing = shapely.STRtree([each.box(each.height / 2) for each in words])
    return [each for each in islands if not len(writing.query(each, "within"))]


def _columns(cells: Cells, words: list[Word]) -> list[shapely.Polygon]:
    """Return the columns, and the thin walls that stand free.

    A chair has the size of a column, but stands by a table. A column is solid, or is square or round
    and has its like a bay away.
    """
    islands = _islands(cells, words)
    around, hollows = shapely.STRtree([each.exterior for each in islands]), shapely.STRtree(cells.shapes)
    posts = [each for each in islands if _has_sides(each, _COLUMN_SIDES) and _fullness(each) > _ROUND]
    lone = [each for each in posts if len(around.query(each, "dwithin", _CHAIR_REACH)) == 1]
    lone = [each for each in lone if _sides(each)[1] < _SQUARISH * _sides(each)[0]]
    sizes = np.array([_sides(each) for each in lone]).reshape(-1, 2)

    def is_column(post: shapely.Polygon) -> bool:
        alike = np.flatnonzero(abs(sizes - _sides(post)).max(axis=1) < _SAME_SIZE)
        is_repeated = post in lone and any(post.distance(lone[each]) > _SHORTEST_BAY for each in alike)
        return is_repeated or not len(hollows.query(post, "contains"))

    def is_screen(island: shapely.Polygon) -> bool:
        return 2 * island.area / island.length < _THICKEST_SCREEN and island.buffer(-_THICKEST_SCREEN / 2).is_empty

    screens = [each for each in islands if _sides(each)[1] > _SHORTEST_SCREEN and is_screen(each)]
    return [*filter(is_column, posts), *screens]


def _groups(shapes: list[shapely.Polygon], reach: float) -> list[tuple[shapely.Polygon, int]]:
    """Return each patch of shapes that lie within reach of one another, with how many it has."""
    patches = polygons_of(shapely.union_all([_grown(each, reach / 2) for each in shapes]))
    tree = shapely.STRtree(shapes)
    return [(each, len(tree.query(each, "intersects"))) for each in patches]


def _stairs(cells: Cells) -> list[shapely.Polygon]:
    def is_tread(cell: shapely.Polygon) -> bool:
        depth, length = (each + 2 * cells.skin for each in _sides(cell))
        is_sized = _TREAD_DEPTHS[0] < depth < _TREAD_DEPTHS[1] and _TREAD_LENGTHS[0] < length < _TREAD_LENGTHS[1]
        return is_sized and _fullness(cell) > _ROUND

    flights = [
        patch
        for patch, treads in _groups(list(filter(is_tread, cells.shapes[1:])), line_reach(cells))
        if treads >= _FEWEST_TREADS and patch.area < _LARGEST_FLIGHT and patch.buffer(-_NARROWEST_FLIGHT / 2).area
    ]
    stairs = (
        _grown(each.convex_hull, -_STAIRWELL / 2).simplify(cells.skin) for each, _ in _groups(flights, _STAIRWELL)
    )
    return [part for each in stairs for part in polygons_of(each)]


def _crossed_boxes(cells: Cells) -> list[shapely.Polygon]:
    small = (each for each in cells.shapes[1:] if each.area < _LIFT_SIDES[1] ** 2 / 4)
    quarters = [each for each in small if _TRIANGULAR[0] < _fullness(each) < _TRIANGULAR[1]]
    quarters = [each for each in quarters if each.area > _RECTANGULAR * each.convex_hull.area]
    boxes = [patch for patch, count in _groups(quarters, 2 * line_reach(cells)) if count == 4]
    return [
        part
        for each in boxes
        if _fullness(each) > _RECTANGULAR
        for part in polygons_of(_grown(shapely.oriented_envelope(each), cells.skin - line_reach(cells)))
        if _has_sides(part, _LIFT_SIDES)
    ]


def find_crosses(sheet: Sheet) -> list[BaseGeometry]:
    """Return what each cross of a lift's size spans. A number or a car drawn over it spoils its four triangles."""
    segments = segments_of(sheet.lines)
    lengths = lengths_of(segments)
    is_sized = (lengths > 2**0.5 * _LIFT_SIDES[0]) & (lengths < 2**0.5 * _LIFT_SIDES[1])
    segments, lengths = segments[is_sized], lengths[is_sized]
    ways, middles = (segments[:, 1] - segments[:, 0]) / lengths[:, None], as_points(segments.mean(axis=1))
    one, other = shapely.STRtree(middles).query(middles, "dwithin", _SAME_MIDDLE)
    is_cross = (cross(ways[one], ways[other]) > _LEAST_CROSSING) & (abs(lengths[one] - lengths[other]) < _SAME_MIDDLE)
    pairs = zip(segments[one[is_cross]], segments[other[is_cross]], strict=True)
    return [shapely.MultiPoint(np.concatenate(pair)).convex_hull for pair in pairs]


def find_structure(cells: Cells, words: list[Word], rooms: list[Room]) -> list[Part]:
    """Return the columns, stairs and lifts in the rooms. A crossed box that is in no room is a duct."""
    found = {
        FixtureKind.COLUMN: _columns(cells, words),
        FixtureKind.STAIR: _stairs(cells),
        FixtureKind.LIFT: _crossed_boxes(cells),
    }
    floor = shapely.STRtree([each.shape for each in rooms])

    def is_indoors(shape: shapely.Polygon) -> bool:
        inside = shapely.area(shapely.intersection(floor.geometries[floor.query(shape)], shape)).sum()
        return bool(inside > shape.area / 3)

    return [Part(kind, shape) for kind, shapes in found.items() for shape in shapes if is_indoors(shape)]
