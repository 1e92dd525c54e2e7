"""Straight-sided upright extrusions, which most rooms and walls are. Their footprint is their profile, and reading
that is many times faster than having the geometry kernel build the solid."""

from functools import cache
from typing import NamedTuple

import ifcopenshell.util.placement
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.ifc.opening import Entity

Matrix = NDArray[np.float64]


class Prism(NamedTuple):
    """An upright extrusion, in metres. The footprint and heights are in the product's own coordinates."""

    footprint: BaseGeometry
    low: float
    high: float
    matrix: Matrix


class _NotAPrism(Exception):
    """The shape needs the geometry kernel."""


def _upright(placement: Entity) -> Matrix:
    matrix: Matrix = ifcopenshell.util.placement.get_axis2placement(placement) if placement else np.eye(4)
    if not (np.isfinite(matrix).all() and abs(matrix[2, 2] - 1) < 1e-12 and abs(matrix[2, 0]) < 1e-9):
        raise _NotAPrism
    return matrix


def _ring(curve: Entity) -> Matrix:
    if curve.is_a() != "IfcPolyline":
        raise _NotAPrism
    return np.array([point[0][:2] for point in curve[0]], dtype=float)


def _moved(ring: Matrix, matrix: Matrix) -> Matrix:
    return ring @ matrix[:2, :2].T + matrix[:2, 3]


def _rings(profile: Entity) -> list[Matrix]:
    match profile.is_a():
        case "IfcArbitraryClosedProfileDef":
            return [_ring(profile.OuterCurve)]
        case "IfcArbitraryProfileDefWithVoids":
            return [_ring(each) for each in (profile.OuterCurve, *profile.InnerCurves)]
        case "IfcRectangleProfileDef":
            corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (profile.XDim / 2, profile.YDim / 2)
            return [_moved(corners, _upright(profile.Position))]
    raise _NotAPrism


class PrismReader:
    """Reads products as prisms, caching the placements that they share."""

    def __init__(self, model: Entity, metres: float) -> None:
        self._metres = metres
        self._placed = cache(lambda number: self._placement(model.by_id(number)))

    def _placement(self, placement: Entity) -> Matrix:
        own, above = _upright(placement.RelativePlacement), placement.PlacementRelTo
        matrix: Matrix = self._placed(above.id()) @ own if above else own
        return matrix

    def read(self, product: Entity) -> Prism | None:
        """Return the product's prism, or None for any other or malformed shape, which is left to the kernel."""
        try:
            (body,) = (each for each in product.Representation.Representations if each[1] == "Body")
            parts, heights = [], []
            for solid in body.Items:
                if solid.is_a() != "IfcExtrudedAreaSolid":
                    return None
                position, (east, north, up) = _upright(solid.Position), solid.ExtrudedDirection.DirectionRatios
                outer, *holes = (_moved(ring, position) * self._metres for ring in _rings(solid.SweptArea))
                parts.append(shapely.Polygon(outer, holes))
                if abs(east) + abs(north) > 1e-9 or not solid.Depth > 0 or not parts[-1].is_valid:
                    return None
                heights += [position[2, 3], position[2, 3] + solid.Depth * np.sign(up)]
            matrix = self._placed(product.ObjectPlacement.id()).copy()
            matrix[:3, 3] *= self._metres
            footprint = parts[0] if len(parts) == 1 else shapely.union_all(parts, grid_size=1e-5)
            return Prism(footprint, float(min(heights)) * self._metres, float(max(heights)) * self._metres, matrix)
        except (_NotAPrism, AttributeError, RecursionError, TypeError, ValueError, shapely.errors.ShapelyError):
            return None
