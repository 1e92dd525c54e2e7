"""Small IFC files as other programs write them, made with IfcOpenShell alone."""

import ifcopenshell
import ifcopenshell.guid

from fmdesk.edits.fields import blank_project
from fmdesk.exchange.ifc.importing import import_ifc
from fmdesk.exchange.ifc.reader import read
from fmdesk.exchange.revision import merge
from fmdesk.model.project import Project
from fmdesk.model.rules.book import require_no_dangling_references
from fmdesk.progress import no_progress


def imported(path, project=None, *, isolated=False):
    """The project after the import, and the change. Reading in this process saves starting another."""
    project = project or Project(blank_project("Empty"))
    change = import_ifc(project, path) if isolated else merge(project, read(path, no_progress), "Import")
    project.apply(change)
    require_no_dangling_references(project, change)
    return project, change


def named(project, kind, name, field="name"):
    (found,) = project.where(kind, field, name)
    return found


class Model:
    def __init__(self, schema="IFC4", unit="METRE", building=True):
        self.file = file = ifcopenshell.file(schema=schema)
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        length = file.createIfcSIUnit(None, "LENGTHUNIT", "MILLI" if unit == "MILLI" else None, "METRE")
        if unit == "FOOT":
            factor = file.createIfcMeasureWithUnit(file.createIfcLengthMeasure(0.3048), length)
            exponents = file.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = file.createIfcConversionBasedUnit(exponents, "LENGTHUNIT", "FOOT", factor)
        units = file.createIfcUnitAssignment([length]) if unit else None
        self.project = self.add("IfcProject", "Project", RepresentationContexts=[self.context], UnitsInContext=units)
        holder = self.add("IfcBuilding", "HQ", inside=self.project) if building else self.project
        self.storey = self.add("IfcBuildingStorey", "Ground", inside=holder, Elevation=0.0)

    def axes(self, x=0, y=0):
        return self.file.createIfcAxis2Placement3D(self.file.createIfcCartesianPoint((float(x), float(y), 0.0)))

    def add(self, kind, name=None, inside=None, **values):
        entity = self.file.create_entity(kind, **{"GlobalId": ifcopenshell.guid.new(), "Name": name} | values)
        if inside and entity.is_a("IfcElement"):
            self.add("IfcRelContainedInSpatialStructure", RelatedElements=[entity], RelatingStructure=inside)
        elif inside:
            self.add("IfcRelAggregates", RelatingObject=inside, RelatedObjects=[entity])
        return entity

    def _ring(self, x, y, width, depth):
        corners = ((x, y), (x + width, y), (x + width, y + depth), (x, y + depth))
        points = [self.file.createIfcCartesianPoint(tuple(map(float, corner))) for corner in corners]
        return self.file.createIfcPolyline([*points, points[0]])

    def box(self, x, y, width, depth, hole=None):
        """The attributes of a product with that footprint."""
        file, outer = self.file, self._ring(0, 0, width, depth)
        if hole:
            profile = file.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, [self._ring(*hole)])
        else:
            profile = file.createIfcArbitraryClosedProfileDef("AREA", None, outer)
        solid = file.createIfcExtrudedAreaSolid(profile, self.axes(), file.createIfcDirection((0.0, 0.0, 1.0)), width)
        body = file.createIfcShapeRepresentation(self.context, "Body", "SweptSolid", [solid])
        return {
            "ObjectPlacement": file.createIfcLocalPlacement(None, self.axes(x, y)),
            "Representation": file.createIfcProductDefinitionShape(None, None, [body]),
        }

    def room(self, code, *box, **values):
        return self.add("IfcSpace", code, **{"inside": self.storey} | (self.box(*box) if box else {}) | values)

    def properties(self, entity, name, **values):
        """Each value is (measure, value)."""
        members = [
            self.file.createIfcPropertySingleValue(key, None, self.file.create_entity(*value))
            for key, value in values.items()
        ]
        group = self.add("IfcPropertySet", name, HasProperties=members)
        self.add("IfcRelDefinesByProperties", RelatedObjects=[entity], RelatingPropertyDefinition=group)

    def save(self, path):
        self.file.write(str(path))
        return path
