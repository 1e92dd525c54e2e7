"""Writing the spatial tree to IFC: buildings, floors, rooms, workstations, their types and zones, walls and doors."""

from collections.abc import Iterator

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.plans.shape_writer import ShapeWriter
from fmdesk.exchange.ifc.property_writer import PropertyWriter
from fmdesk.model.base import R, derived_id
from fmdesk.model.plans.spaces import Building, Fixture, FixtureKind, Floor, Space, SpaceKind, SpaceType, Zone
from fmdesk.model.properties import Property

# fmdesk holds plans, so heights are nominal. In metres.
ROOM_HEIGHT, _WORKSTATION_HEIGHT = 2.7, 2.0
_FIXTURES = {  # The entity, and its bottom and height.
    FixtureKind.WALL: ("IfcWall", 0, ROOM_HEIGHT),
    FixtureKind.COLUMN: ("IfcColumn", 0, ROOM_HEIGHT),
    FixtureKind.DOOR: ("IfcDoor", 0, 2.1),
    FixtureKind.WINDOW: ("IfcWindow", 0.9, 1.3),
    FixtureKind.STAIR: ("IfcStair", 0, ROOM_HEIGHT),
    FixtureKind.LIFT: ("IfcTransportElement", 0, ROOM_HEIGHT),
}
_LABELS = {SpaceKind.WORKSTATION: names.WORKSTATION, SpaceKind.GROUP: names.WORKSTATION_GROUP}


def unwritten(out: Output, kind: type[R]) -> Iterator[R]:
    """Yield the records of a type that have no entity yet."""
    return (record for record in out.project.all(kind) if record.id not in out.entities)


def set_type(out: Output, entity: Entity, type_id: str | None) -> None:
    """Relate an entity to its type, unless the architect's model already lists that type's occurrences."""
    kind = out.of(type_id)
    if kind and not (kind.ObjectTypeOf if out.is_2x3 else kind.Types):
        out.relate("IfcRelDefinesByType", kind, [entity])


def write_space_types(out: Output, properties: PropertyWriter) -> None:
    for kind in unwritten(out, SpaceType):
        lacks_label = kind.predefined_type == "USERDEFINED" and not kind.element_type
        entity = out.entity_for(
            kind,
            "IfcSpaceType",
            Name=kind.name or "Space type",
            PredefinedType=None if lacks_label else kind.predefined_type,
            ElementType=kind.element_type,
            LongName=kind.long_name,
            Tag=kind.tag,
            ApplicableOccurrence=kind.applicable_occurrence,
        )
        properties.write(kind.id, kind.properties)
        properties.classify(entity, kind.classification)
        out.declare(entity)


class BuildingWriter:
    """Writes the site, buildings, floors, spaces and fixtures."""

    def __init__(self, out: Output, shapes: ShapeWriter, properties: PropertyWriter) -> None:
        self._out, self._shapes, self._properties = out, shapes, properties
        self.site = next(iter(out.file.by_type("IfcSite")), None)
        if self.site is None:
            self.site = out.root(
                "IfcSite",
                GlobalId=derived_id("site", out.top.GlobalId),
                Name="Site",
                CompositionType="ELEMENT",
                ObjectPlacement=shapes.placement(None),
            )
            out.nest("IfcRelAggregates", out.top, self.site)

    def write_floors(self) -> None:
        out, place = self._out, self._shapes.placement
        for building in unwritten(out, Building):
            entity = out.entity_for(building, "IfcBuilding", CompositionType="ELEMENT", ObjectPlacement=place(None))
            out.nest("IfcRelAggregates", self.site, entity)
        for floor in unwritten(out, Floor):
            entity = out.entity_for(
                floor,
                "IfcBuildingStorey",
                CompositionType="ELEMENT",
                Elevation=floor.elevation / out.metres,
                ObjectPlacement=place(None, z=floor.elevation),
            )
            out.nest("IfcRelAggregates", out.of(floor.building_id) or self.site, entity)

    def write_space(self, space: Space) -> None:
        out, shapes, is_room = self._out, self._shapes, space.kind is SpaceKind.ROOM
        if space.id not in out.original:
            body = shapes.solid(space.outline, ROOM_HEIGHT if is_room else _WORKSTATION_HEIGHT)
            entity = out.entity_for(
                space,
                "IfcSpace",
                Name=space.code,
                LongName=space.name,
                ObjectType=_LABELS.get(space.kind),
                PredefinedType="SPACE" if is_room else "USERDEFINED",
                CompositionType="ELEMENT" if is_room else "PARTIAL",
                InteriorOrExteriorSpace="INTERNAL",
                **shapes.product(shapes.placement(space.floor_id), [body]),
            )
            set_type(out, entity, space.type_id)
        area = space.area if space.stated_area is None else space.stated_area
        standard = {}
        if not any(item.name == "NetFloorArea" for group in space.properties for item in group.properties):
            quantities = "BaseQuantities" if out.is_2x3 else "Qto_SpaceBaseQuantities"
            standard[quantities] = [Property(name="NetFloorArea", value=area, measure="IfcAreaMeasure")]
        self._properties.write(space.id, space.properties, standard)

    def link_spaces(self) -> None:
        """Put each space into its parent or floor, and write the zones."""
        out = self._out
        for space in (each for each in out.project.all(Space) if each.id in out.entities):
            if space.id not in out.original and not out.nest(
                "IfcRelAggregates", out.of(space.parent_id), out.of(space.id)
            ):
                out.nest("IfcRelAggregates", out.of(space.floor_id) or self.site, out.of(space.id))
        for zone in unwritten(out, Zone):
            if zone.space_ids or not out.is_2x3:  # An IFC2X3 group cannot be empty.
                out.relate("IfcRelAssignsToGroup", out.entity_for(zone, "IfcZone"), out.all_of(zone.space_ids))

    def write_fixture(self, fixture: Fixture) -> None:
        out, shapes = self._out, self._shapes
        if fixture.kind not in _FIXTURES or not fixture.outline or fixture.id in out.entities:
            return
        if fixture.source == "ifc" and fixture.floor_id in out.original:  # The part of a wall on a further floor.
            return
        kind, bottom, height = _FIXTURES[fixture.kind]
        shape = shapes.product(shapes.placement(fixture.floor_id, z=bottom), [shapes.solid(fixture.outline, height)])
        entity = out.entity_for(fixture, kind, Name=fixture.kind.capitalize(), **shape)
        out.relate("IfcRelContainedInSpatialStructure", out.of(fixture.floor_id) or self.site, [entity])
