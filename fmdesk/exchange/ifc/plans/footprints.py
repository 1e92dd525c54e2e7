"""The outlines that IFC products cast on the ground."""

import math
import os
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import ifcopenshell.geom
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.plans.prisms import Matrix, Prism, PrismReader
from fmdesk.progress import Progress

_MOST_TRIANGLES = 4000  # Beyond this a piece of furniture is drawn by its hull: the union would take seconds.


class Mesh:
    """Triangles, shared by all occurrences of one shape."""

    def __init__(self, triangles: NDArray[np.float64], *, exact: bool) -> None:
        self.triangles = triangles
        self._exact = exact

    @cached_property
    def footprint(self) -> BaseGeometry:
        return _union(self.triangles, exact=self._exact)

    @cached_property
    def is_usable(self) -> bool:
        return bool(len(self.triangles) and np.isfinite(self.triangles).all())

    @cached_property
    def heights(self) -> tuple[float, float]:
        return float(self.triangles[:, :, 2].min()), float(self.triangles[:, :, 2].max())

    def treads(self) -> list[BaseGeometry]:
        """Return the horizontal faces, as one shape for each height."""
        heights = self.triangles[:, :, 2].round(2)
        level = (heights[:, 0] == heights[:, 1]) & (heights[:, 0] == heights[:, 2])
        return [
            _union(self.triangles[level & (heights[:, 0] == z)], exact=False) for z in np.unique(heights[level, 0])[:80]
        ]


def _union(triangles: NDArray[np.float64], *, exact: bool) -> BaseGeometry:
    flat = triangles[:, :, :2].round(5)
    one, other = flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]
    flat = flat[np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) > 1e-8]
    if not len(flat):
        return shapely.Polygon()
    if len(flat) > _MOST_TRIANGLES and not exact:
        return shapely.MultiPoint(flat.reshape(-1, 2)).convex_hull
    return shapely.union_all(shapely.polygons(flat), grid_size=1e-5).simplify(1e-4 if exact else 4e-3)


@dataclass(frozen=True)
class Shape:
    """A mesh, turned about the vertical and moved. In metres."""

    mesh: Mesh
    x: float
    y: float
    z: float
    rotation: float

    def to_world(self, local: BaseGeometry) -> BaseGeometry:
        exact = shapely.set_precision(local, 0) if shapely.get_precision(local) else local
        if not (self.x or self.y or self.rotation):
            return exact
        cos, sin = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        return affinity.affine_transform(exact, [cos, -sin, sin, cos, self.x, self.y])

    @cached_property
    def footprint(self) -> BaseGeometry:
        return self.to_world(self.mesh.footprint)

    @property
    def heights(self) -> tuple[float, float]:
        low, high = self.mesh.heights
        return self.z + low, self.z + high


def type_footprint(kind: Entity) -> BaseGeometry:
    """Return the footprint of a type's first representation map that has a body."""
    for each in kind.RepresentationMaps or ():
        with suppress(RuntimeError):
            if each.MappedRepresentation and each.MappedRepresentation.RepresentationIdentifier in ("Body", None):
                mesh = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), each.MappedRepresentation)
                faces = np.array(mesh.faces, dtype=int).reshape(-1, 3)
                return _union(np.array(mesh.verts, dtype=float).reshape(-1, 3)[faces], exact=False)
    return shapely.Polygon()


def _prism_shape(prism: Prism, *, exact: bool) -> Shape:
    mesh = Mesh(np.empty((0, 3, 3)), exact=exact)
    mesh.footprint = prism.footprint.normalize().simplify(1e-4 if exact else 4e-3)
    mesh.heights = prism.low, prism.high
    return _placed(mesh, prism.matrix)


def _placed(mesh: Mesh, matrix: Matrix) -> Shape:
    x, y, z = matrix[:3, 3].tolist()
    return Shape(mesh, x, y, z, math.degrees(math.atan2(matrix[1, 0], matrix[0, 0])))


def read_shapes(model: Entity, products: list[Entity], metres: float, progress: Progress) -> dict[int, Shape]:
    """Return the products' shapes by entity number. Prisms are read directly, and the rest are tessellated."""
    prisms, shapes = PrismReader(model, metres), {}
    alike: dict[tuple[int, str], list[Entity]] = defaultdict(list)
    for number, product in enumerate(products):
        # A stair is drawn by its treads, which only a mesh has.
        if "Stair" not in product.is_a() and (prism := prisms.read(product)):
            shapes[product.id()] = _prism_shape(prism, exact=product.is_a("IfcSpace"))
        elif representation := product.Representation:
            alike[representation.id(), product.is_a()].append(product)
        if number % 256 == 0:
            progress(0.1, "Reading shapes")
    shapes |= _tessellate(model, [first for first, *_ in alike.values()], progress)
    for first, *others in alike.values():
        # Where the kernel put the first just where its placement says, its mesh serves the others too.
        shape, matrix = shapes.get(first.id()), prisms.placement_of(first) if others else None
        if shape and matrix is not None and _is_same_place(shape, _placed(shape.mesh, matrix)):
            matrices = ((each.id(), prisms.placement_of(each)) for each in others)
            shapes |= {number: _placed(shape.mesh, found) for number, found in matrices if found is not None}
    rest = [each for _, *others in alike.values() for each in others if each.id() not in shapes]
    return shapes | _tessellate(model, rest, progress)


def _is_same_place(one: Shape, other: Shape) -> bool:
    return math.dist((one.x, one.y, one.z, one.rotation), (other.x, other.y, other.z, other.rotation)) < 1e-9


def _is_upright(cells: tuple[float, ...]) -> bool:
    """Whether a matrix, given row by row, only turns about the vertical."""
    turn = np.array(cells).reshape(3, 3)
    return bool(turn[2, 2] > 1 - 1e-9 and np.abs(turn @ turn.T - np.eye(3)).max() < 1e-5 and np.linalg.det(turn) > 0)


def _tessellate(model: Entity, products: list[Entity], progress: Progress) -> dict[int, Shape]:
    """Build shapes with the geometry kernel, by entity number.

    Local coordinates let occurrences share a mesh. Openings are cut later, in plan.
    """
    shapes: dict[int, Shape] = {}
    if not products:
        return shapes
    settings = ifcopenshell.geom.settings()
    settings.set("disable-opening-subtractions", True)
    settings.set("no-normals", True)
    iterator = ifcopenshell.geom.iterator(settings, model, min(os.cpu_count() or 1, 8), include=products)
    meshes: dict[str, Mesh] = {}
    is_upright = cache(_is_upright)
    more = iterator.initialize()
    while more:
        element = iterator.get()
        matrix = np.array(element.transformation.matrix).reshape(4, 4).T
        turn, geometry = matrix[:3, :3], element.geometry
        upright = is_upright(tuple(turn.flat))
        mesh = meshes.get(geometry.id) if upright else None
        if mesh is None:
            vertices = np.array(geometry.verts, dtype=float).reshape(-1, 3)
            faces = np.array(geometry.faces, dtype=int).reshape(-1, 3)
            mesh = Mesh((vertices if upright else vertices @ turn.T)[faces], exact=element.type == "IfcSpace")
            if upright:
                meshes[geometry.id] = mesh
        if mesh.is_usable and np.isfinite(matrix).all():
            rotation = math.degrees(math.atan2(turn[1, 0], turn[0, 0])) if upright else 0.0
            x, y, z = map(float, matrix[:3, 3])
            shapes[element.id] = Shape(mesh, x, y, z, rotation)
        if len(shapes) % 16 == 0:
            progress(0.1 + 0.6 * len(shapes) / len(products), "Reading shapes")
        more = iterator.next()
    return shapes
