"""Taking a structural grid out of the line work, in metres. Its lines run through the building and end in the open."""

from dataclasses import replace

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.sheet import Sheet, as_lines

_SHORTEST, _CLEAR, _LARGEST_BUBBLE = 6.0, 0.25, 2.0
_FEWEST_CROSSED, _CORNERS_OF_CIRCLE = 4, 8


def without_grid(sheet: Sheet) -> Sheet:
    """Return the sheet without long lines that cross several others and end free or at a bubble."""
    shapes = as_lines(sheet.lines)
    corners, tree = shapely.get_num_points(shapes), shapely.STRtree(shapes)
    is_bubble = (corners > _CORNERS_OF_CIRCLE) & (shapely.length(shapes) < np.pi * _LARGEST_BUBBLE)
    is_bubble &= shapely.is_closed(shapes)

    def is_grid(number: int) -> bool:
        ends = (tree.query(shapely.Point(end), "dwithin", _CLEAR) for end in sheet.lines[number])
        if not any((is_bubble[near] | (near == number)).all() for near in ends):
            return False
        crossed = shapes[tree.query(shapes[number], "crosses")]
        return bool(shapely.get_num_geometries(shapely.intersection(crossed, shapes[number])).sum() >= _FEWEST_CROSSED)

    grid = set(filter(is_grid, np.flatnonzero((corners == 2) & (shapely.length(shapes) > _SHORTEST)).tolist()))
    return (
        replace(sheet, lines=[line for number, line in enumerate(sheet.lines) if number not in grid]) if grid else sheet
    )
