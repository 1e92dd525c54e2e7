"""Placements, and solids made by extruding plan outlines."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.model.plans.geometry import Outline, Point, Ring, Strokes


class ShapeWriter:
    """Makes placements and shape representations from plan coordinates in metres."""

    def __init__(self, out: Output) -> None:
        self._out, self._new = out, out.new
        self._point, self._along, self._axes = cache(self._new_point), cache(self._new_along), cache(self._new_axes)
        self._shapes_of_types: dict[int, Entity] = {}
        self._up = self._new("IfcDirection", (0.0, 0.0, 1.0))
        self._origin = self._axes(0, 0, 0, 0)
        self._unmoved = out.make("IfcCartesianTransformationOperator3D", LocalOrigin=self._point(0, 0, 0))
        self.heights: dict[str | None, float] = {}  # Of the architect's storeys, by floor id, in metres.
        contexts = out.file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        self.context = next((each for each in contexts if each.CoordinateSpaceDimension == 3), None) or self._new(
            "IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self._origin
        )
        self._body, self._plan = self._subcontext("Body", "MODEL_VIEW"), self._subcontext("FootPrint", "PLAN_VIEW")

    def _subcontext(self, name: str, view: str) -> Entity:
        known = (each for each in self.context.HasSubContexts if each.ContextIdentifier == name)
        return next(known, None) or self._out.file.create_entity(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier=name,
            ContextType="Model",
            ParentContext=self.context,
            TargetView=view,
        )

    def _new_point(self, *coordinates: float) -> Entity:
        return self._new("IfcCartesianPoint", [each / self._out.metres for each in coordinates])

    def _new_along(self, degrees: float) -> Entity:
        return self._new("IfcDirection", (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0.0))

    def _new_axes(self, x: float, y: float, z: float, degrees: float) -> Entity:
        if not degrees:
            return self._new("IfcAxis2Placement3D", self._point(x, y, z))
        return self._new("IfcAxis2Placement3D", self._point(x, y, z), self._up, self._along(degrees))

    def placement(self, floor_id: str | None, x: float = 0, y: float = 0, z: float = 0, degrees: float = 0) -> Entity:
        """Make a placement on a floor.

        It is never relative to the architect's storeys, which may be turned or moved, because plans are in world
        coordinates.
        """
        storey = None if floor_id in self._out.original else self._out.of(floor_id)
        axes = self._axes(x, y, z + self.heights.get(floor_id, 0), degrees)
        return self._new("IfcLocalPlacement", storey.ObjectPlacement if storey else None, axes)

    def _line(self, points: Sequence[Point], *, closed: bool) -> Entity:
        corners = [self._point(*point) for point in points]
        return self._new("IfcPolyline", corners + corners[:1] if closed else corners)

    def solid(self, outline: Outline, height: float) -> Entity:
        """Extrude an outline into a body. Returns None if the outline encloses nothing."""
        solids = []
        for polygon in outline:
            if len(set(polygon[0])) < 3:
                continue
            outer, *holes = (self._line(_distinct(ring), closed=True) for ring in polygon if len(set(ring)) > 2)
            if holes:
                profile = self._new("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, holes)
            else:
                profile = self._new("IfcArbitraryClosedProfileDef", "AREA", None, outer)
            solids.append(self._new("IfcExtrudedAreaSolid", profile, self._origin, self._up, height / self._out.metres))
        return self._new("IfcShapeRepresentation", self._body, "Body", "SweptSolid", solids) if solids else None

    def maps(self, outline: Outline, strokes: Strokes, height: float) -> list[Entity]:
        """Make a type's representation maps: its body and its plan symbol."""
        lines = [self._line(ring, closed=True) for polygon in outline for ring in polygon if len(ring) > 2]
        lines += [self._line(line, closed=False) for line in strokes if len(line) > 1]
        symbol = self._new("IfcShapeRepresentation", self._plan, "FootPrint", "Curve2D", lines) if lines else None
        views = (self.solid(outline, height), symbol)
        return [self._new("IfcRepresentationMap", self._origin, view) for view in views if view]

    def occurrence(self, placement: Entity, kind: Entity) -> dict[str, Any]:
        """Return the attributes of a product that looks like its type. From IFC4 on, all such share one shape."""
        if self._out.is_2x3 or kind.id() not in self._shapes_of_types:
            self._shapes_of_types[kind.id()] = self._shape(self._mapped(kind.RepresentationMaps or ()))
        return {"ObjectPlacement": placement, "Representation": self._shapes_of_types[kind.id()]}

    def _mapped(self, maps: Sequence[Entity]) -> list[Entity]:
        return [
            self._new(
                "IfcShapeRepresentation",
                each.MappedRepresentation.ContextOfItems,
                each.MappedRepresentation.RepresentationIdentifier,
                "MappedRepresentation",
                [self._new("IfcMappedItem", each, self._unmoved)],
            )
            for each in maps
        ]

    def product(self, placement: Entity, views: Sequence[Entity]) -> dict[str, Any]:
        """Return the attributes that place a product and give it its shape."""
        return {"ObjectPlacement": placement, "Representation": self._shape(views)}

    def _shape(self, views: Sequence[Entity]) -> Entity:
        shown = [view for view in views if view]
        return self._new("IfcProductDefinitionShape", None, None, shown) if shown else None


def _distinct(ring: Ring) -> list[Point]:
    return [point for number, point in enumerate(ring) if point != ring[number - 1]]
