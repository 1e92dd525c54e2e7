"""Straight-sided upright extrusions, which most rooms and walls are. Their footprint is their profile, and reading
that is many times faster than having the geometry kernel build the solid."""

import math
from functools import cache
from typing import NamedTuple

import ifcopenshell.util.placement
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.ifc.opening import Entity

Matrix = NDArray[np.float64]
_UNMOVED: Matrix = np.eye(4)


class Prism(NamedTuple):
    """An upright extrusion, in metres. The footprint and heights are in the product's own coordinates."""

    footprint: BaseGeometry
    low: float
    high: float
    matrix: Matrix


class _NotAPrism(Exception):
    """The shape needs the geometry kernel."""


_UNREADABLE = (_NotAPrism, AttributeError, RecursionError, TypeError, ValueError, shapely.errors.ShapelyError)


def _matrix(placement: Entity) -> Matrix:
    """Return a placement's matrix. Most are turned only about the vertical, and need no vector arithmetic."""
    if placement.is_a() == "IfcAxis2Placement3D" and (location := placement[0]).is_a() == "IfcCartesianPoint":
        (x, y, z), axis, along = location[0], placement[1], placement[2]
        east, north, up = along[0] if along else (1, 0, 0)
        if up == 0 and (length := math.hypot(east, north)) and (axis is None or axis[0] == (0, 0, 1)):
            cos, sin = east / length, north / length
            if cos == 1 and not (sin or x or y or z):
                return _UNMOVED
            return np.array([[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, 1, z], [0, 0, 0, 1]], dtype=float)
    matrix: Matrix = ifcopenshell.util.placement.get_axis2placement(placement)
    return matrix


def _upright(placement: Entity) -> Matrix:
    if (matrix := _matrix(placement) if placement else _UNMOVED) is _UNMOVED:
        return matrix
    if not (np.isfinite(matrix).all() and abs(matrix[2, 2] - 1) < 1e-12 and abs(matrix[2, 0]) < 1e-9):
        raise _NotAPrism
    return matrix


def _moved(ring: Matrix, matrix: Matrix) -> Matrix:
    return ring if matrix is _UNMOVED else ring @ matrix[:2, :2].T + matrix[:2, 3]


def _ring(curve: Entity) -> Matrix:
    if curve.is_a() != "IfcPolyline":
        raise _NotAPrism
    return np.array([point.get_argument(0)[:2] for point in curve[0]], dtype=float)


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
    """Reads products as prisms, caching the placements and shapes that they share."""

    def __init__(self, model: Entity, metres: float) -> None:
        self._metres = metres
        self._placed = cache(lambda number: self._placement(model.by_id(number)))
        self._position = cache(lambda number: _upright(model.by_id(number) if number else None))
        self._body = cache(lambda number: self._read_body(model.by_id(number)))

    def _placement(self, placement: Entity) -> Matrix:
        own, above = self._position(placement.RelativePlacement.id()), placement.PlacementRelTo
        matrix: Matrix = self._placed(above.id()) @ own if above else own
        return matrix

    def _read_body(self, shape: Entity) -> tuple[BaseGeometry, float, float] | None:
        """Return the footprint, and the lowest and highest point."""
        (body,) = (each for each in shape.Representations if each[1] == "Body")
        parts, heights = [], []
        for solid in body.Items:
            if solid.is_a() != "IfcExtrudedAreaSolid":
                return None
            profile, placement, direction, depth = map(solid.get_argument, range(4))
            position, (east, north, up) = self._position(placement.id() if placement else 0), direction[0]
            outer, *holes = (_moved(ring, position) * self._metres for ring in _rings(profile))
            parts.append(shapely.Polygon(outer, holes))
            if abs(east) + abs(north) > 1e-9 or not up or not depth > 0 or not parts[-1].is_valid:
                return None
            heights += [position[2, 3], position[2, 3] + math.copysign(depth, up)]
        footprint = parts[0] if len(parts) == 1 else shapely.union_all(parts, grid_size=1e-5)
        return footprint, float(min(heights)) * self._metres, float(max(heights)) * self._metres

    def read(self, product: Entity) -> Prism | None:
        """Return the product's prism, or None for any other or malformed shape, which is left to the kernel."""
        try:
            if (body := self._body(product.Representation.id())) is None:
                return None
            return Prism(*body, self._in_metres(product))
        except _UNREADABLE:
            return None

    def placement_of(self, product: Entity) -> Matrix | None:
        """Return where the product stands, in metres, or None if it is tilted or malformed."""
        try:
            return self._in_metres(product)
        except _UNREADABLE:
            return None

    def _in_metres(self, product: Entity) -> Matrix:
        matrix = self._placed(product.ObjectPlacement.id()).copy()
        matrix[:3, 3] *= self._metres
        return matrix
