"""Telling by its shape that a room with no stated use is for walking through."""

import shapely

from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.planning.plans.shapes import to_shape

_WIDEST, _SHORTEST, _NICHE = 3.1, 9.0, 0.6  # Metres.
_SLENDER = 3.5  # Length to width.


def looks_like_a_passage(room: Space) -> bool:
    if room.use is not SpaceUse.NOT_SET or not room.outline:
        return False
    # Columns and niches lengthen the outline, and would make any room seem narrow.
    shape = to_shape(room.outline).buffer(_NICHE, join_style="mitre").buffer(-_NICHE, join_style="mitre")
    half = sum(each.exterior.length for each in shapely.get_parts(shape)) / 2
    width = (half - max(half**2 - 4 * shape.area, 0) ** 0.5) / 2  # Of a strip with the same area and perimeter.
    extent = 2 * float(shapely.minimum_bounding_radius(shape))
    return bool(width < _WIDEST and extent > max(_SLENDER * width, _SHORTEST))
