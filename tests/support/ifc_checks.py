"""Judging an IFC file with IfcOpenShell alone."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import shapely


def schema_errors(path, *, rules=True):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=rules)
    return [f"{each.get('attribute')}: {each['message']} in {each.get('instance')}" for each in log.statements]


def footprints(path, kind="IfcSpace"):
    """Each product's shadow on the ground in metres, by GlobalId."""
    settings, found = ifcopenshell.geom.settings(), {}
    settings.set("use-world-coords", True)
    model = ifcopenshell.open(str(path))
    for product in model.by_type(kind):
        if product.Representation:
            shape = ifcopenshell.geom.create_shape(settings, product)
            corners = np.array(shape.geometry.verts).reshape(-1, 3)[np.array(shape.geometry.faces).reshape(-1, 3)]
            triangles = shapely.polygons(corners[:, :, :2])
            found[product.GlobalId] = shapely.union_all(triangles[shapely.area(triangles) > 1e-9])
    return found
