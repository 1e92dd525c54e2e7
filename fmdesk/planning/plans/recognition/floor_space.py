"""Which cells are floor, which are the inside of a wall, and which are outside the building."""

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.ink import Cells
from fmdesk.planning.plans.recognition.sheet import Sheet
from fmdesk.planning.plans.recognition.tags import Tag
from fmdesk.planning.plans.shapes import polygons_of

# Metres, between the middles of lines.
_THICKEST_LAYER = 0.42  # Of a wall. Anything wider may be floor or furniture.
_NARROWEST_TREAD, _LONGEST_TREAD, _NARROWEST_FLIGHT, _NARROWEST_CUPBOARD = 0.17, 3.5, 0.85, 0.55
_NARROWEST_RISER = 0.3
_SLENDER = 7  # The least ratio of a wall's length to its thickness.
_THINNEST_WALL = 0.045  # Cells that lie closer have a single line between them.
_LARGEST_FITTING, _LARGEST_ISLAND = 1.5, 25.0  # m².
_FRAME_SPAN, _FRAME_MARGIN = 0.65, 0.1  # Shares of the sheet.


def width_of(shape: shapely.Polygon, skin: float) -> float:
    """Return a cell's greatest width, between the middles of its lines."""
    return 2 * (shapely.maximum_inscribed_circle(shape, skin / 2).length + skin)


def line_reach(cells: Cells) -> float:
    """Return how far apart two cells lie at most if there is only a line between them."""
    return 2 * cells.skin + _THINNEST_WALL


def _extent(shape: shapely.Geometry) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shape))


def _clumps(small: list[shapely.Polygon], cells: Cells) -> list[shapely.Polygon]:
    """Join treads, seats, tiles and hatching: small cells that are wider together than any wall."""
    reach = line_reach(cells) / 2
    joined = polygons_of(shapely.union_all(shapely.buffer(small, reach, join_style="mitre", mitre_limit=2)))
    filled = [
        shapely.Polygon(
            each.exterior, [hole for hole in each.interiors if shapely.Polygon(hole).area > _LARGEST_FITTING]
        )
        for each in joined
    ]
    cores = shapely.buffer(filled, -_NARROWEST_FLIGHT / 2, join_style="mitre", mitre_limit=2)
    grown = shapely.buffer(cores, _NARROWEST_FLIGHT / 2 - reach, join_style="mitre", mitre_limit=2)
    return [part for each in grown for part in polygons_of(each)]


def floor_cells(cells: Cells, tags: list[Tag]) -> list[shapely.Polygon]:
    """Return the cells that are wide enough to be floor. The first still surrounds the drawing."""
    places = shapely.MultiPoint([tag.at for tag in tags])
    tips = shapely.MultiPoint([tag.at for tag in tags if tag.has_leader])
    shapely.prepare([places, tips])
    floor, small = [cells.shapes[0]], []
    for shape in cells.shapes[1:]:
        width, is_tagged = width_of(shape, cells.skin), places.intersects(shape)
        is_small = (shape.area < _LARGEST_FITTING or width < _THICKEST_LAYER) and _extent(shape) < _LONGEST_TREAD
        if is_small and width > _NARROWEST_TREAD and not (is_tagged and width > _NARROWEST_CUPBOARD):
            small.append(shape)
        is_duct = width > _NARROWEST_TREAD and tips.intersects(shape) and _extent(shape) < 2 * _LONGEST_TREAD
        if is_duct or width > (_NARROWEST_RISER if is_tagged else _THICKEST_LAYER):
            floor.append(shape)
    clumps = _clumps(small, cells) if small else []
    covered = shapely.union_all(clumps)
    shapely.prepare(covered)
    return [floor[0], *(each for each in floor[1:] if not covered.contains(each.representative_point())), *clumps]


def _is_frame(shape: shapely.Polygon, sheet: Sheet, outside: list[shapely.Polygon], reach: float) -> bool:
    if sheet.paper:
        margin = _FRAME_MARGIN * max(sheet.paper[2:])
        if (abs(np.array(shape.bounds) - sheet.paper) < margin).sum() >= 3:
            return True
    beyond = shapely.union_all([each.buffer(reach, join_style="mitre") for each in outside])
    return shape.exterior.intersection(beyond).length > shape.exterior.length / 2


def _along_frame(floor: list[shapely.Polygon], sheet: Sheet, reach: float) -> list[int]:
    """Return the cells that the paper falls into where the building or a title block touches the frame."""
    if not sheet.paper:
        return []
    side = min(sheet.paper[2:])
    margin = floor[0].difference(shapely.box(*sheet.paper).buffer(-_FRAME_MARGIN * side))
    beside = margin.buffer(reach, join_style="mitre")
    long = (number for number, each in enumerate(floor) if number and each.exterior.length > side)
    return [number for number in long if floor[number].exterior.intersection(beside).length > side / 2]


def outside_cells(floor: list[shapely.Polygon], sheet: Sheet, cells: Cells) -> list[int]:
    """Return the cell around the drawing, and those between the sheet's frames and the building."""
    found, whole = [0], floor[0].envelope
    drawn = shapely.MultiLineString(list(floor[0].interiors)).envelope if not sheet.paper else whole
    for number, shape in sorted(enumerate(floor[1:], 1), key=lambda each: -each[1].envelope.area):
        if shape.envelope.area < _FRAME_SPAN**2 * drawn.area:
            break
        holds = sum(shapely.Polygon(hole).area for hole in shape.interiors)
        if holds > _LARGEST_ISLAND and _is_frame(shape, sheet, [floor[each] for each in found], line_reach(cells)):
            found.append(number)
    return found + [each for each in _along_frame(floor, sheet, line_reach(cells)) if each not in found]


def without_furniture(shape: shapely.Polygon, built: shapely.STRtree, skin: float) -> shapely.Polygon:
    """Fill a cell's holes, except for walls and for whatever has a door or a number."""

    def stays(island: shapely.Polygon) -> bool:
        body = 2 * island.area / island.length - 2 * skin  # How thick it is on average.
        is_wall = body < _THICKEST_LAYER and _extent(island) > max(_NARROWEST_CUPBOARD, _SLENDER * body)
        return is_wall or island.area > _LARGEST_ISLAND or bool(len(built.query(island, "intersects")))

    islands = [shapely.Polygon(hole) for hole in shape.interiors]
    return shapely.Polygon(shape.exterior, [each.exterior for each in islands if each.is_valid and stays(each)])
