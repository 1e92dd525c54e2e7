"""Converts between the model's outlines and Shapely's geometry. Shapely is slow to load, so import this late."""

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.geometry import Outline, Point, Strokes

_SPECK = 1e-4  # Square metres. Smaller parts and holes are rounding noise.


def _rounded(line: BaseGeometry) -> tuple[Point, ...]:
    return tuple((x + 0.0, y + 0.0) for x, y in shapely.get_coordinates(line).round(4).tolist())


def polygons_of(shape: BaseGeometry) -> list[shapely.Polygon]:
    parts = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > _SPECK]


def _rings_of(polygon: shapely.Polygon) -> tuple[tuple[Point, ...], ...]:
    if not shapely.get_num_interior_rings(polygon):
        return (_rounded(polygon)[:-1],)
    holes = (ring for ring in polygon.interiors if shapely.Polygon(ring).area > _SPECK)
    return tuple(_rounded(ring)[:-1] for ring in (polygon.exterior, *holes))


def to_outline(shape: BaseGeometry) -> Outline:
    """Convert a shape to a normalised outline, so that the same shape always gives the same tuples."""
    return tuple(map(_rings_of, polygons_of(shapely.normalize(shape))))


def to_strokes(shape: BaseGeometry) -> Strokes:
    """Return the edges of a shape's polygons."""
    return tuple(_rounded(ring) for part in polygons_of(shape) for ring in (part.exterior, *part.interiors))


def to_shape(outline: Outline) -> BaseGeometry:
    parts = [shapely.make_valid(shapely.Polygon(polygon[0], polygon[1:])) for polygon in outline]
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)
