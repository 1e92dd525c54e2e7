"""Finding toilet bowls among the cells that a drawing's ink encloses. In metres."""

import math

import shapely
from shapely import affinity

from fmdesk.planning.plans.recognition.ink import Cells

_WIDTHS, _LENGTHS = (0.3, 0.48), (0.46, 0.85)
_OBLONG = (1.3, 2.3)  # Length to width. Stools, seats and columns are round or square.
_OVAL_OR_PEAR = (0.55, 0.85)  # The share of the rectangle around it that it fills.
_CONVEX, _SYMMETRIC, _FEWEST_CORNERS = 0.78, 0.8, 7


def _is_symmetric(shape: shapely.Polygon, long_side: complex) -> bool:
    level = affinity.rotate(shape, -math.atan2(long_side.imag, long_side.real), use_radians=True)
    return bool(level.intersection(affinity.scale(level, 1, -1)).area > _SYMMETRIC * shape.area)


def _is_bowl(cell: shapely.Polygon, skin: float) -> bool:
    if len(cell.exterior.coords) <= _FEWEST_CORNERS:
        return False
    shape = shapely.Polygon(cell.exterior)  # Without the drain.
    box = shape.oriented_envelope
    first, second, third = (complex(*each) for each in shapely.get_coordinates(box)[:3])
    short, long = sorted((second - first, third - second), key=abs)
    width, length = abs(short) + 2 * skin, abs(long) + 2 * skin
    return bool(
        _WIDTHS[0] < width < _WIDTHS[1]
        and _LENGTHS[0] < length < _LENGTHS[1]
        and _OBLONG[0] < length / width < _OBLONG[1]
        and _OVAL_OR_PEAR[0] < shape.area / box.area < _OVAL_OR_PEAR[1]
        and shape.area > _CONVEX * shape.convex_hull.area
        and _is_symmetric(shape, long)
    )


def find_bowls(cells: Cells) -> list[shapely.Point]:
    small = (each for each in cells.shapes[1:] if each.area < _WIDTHS[1] * _LENGTHS[1])
    return [each.centroid for each in small if _is_bowl(each, cells.skin)]
