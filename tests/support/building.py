"""A generated IFC building."""

import ifcopenshell.api as api
import numpy as np


def write_building(path, storeys=2, rooms=3):
    """Each storey has a row of 4 × 5 m offices, numbered 101, 102 and so on, with two desks in each."""
    model = api.run("project.create_file", version="IFC4")

    def run(name, /, **values):
        return api.run(name, model, **values)

    def create(kind, name, holder=None):
        entity = run("root.create_entity", ifc_class=kind, name=name)
        if holder:
            run("aggregate.assign_object", products=[entity], relating_object=holder)
        return entity

    project = create("IfcProject", "Generated")
    run("unit.assign_unit")
    context = run("context.add_context", context_type="Model")
    body = run(
        "context.add_context", context_type="Model", context_identifier="Body", target_view="MODEL_VIEW", parent=context
    )

    def box(entity, at, size):
        matrix = np.eye(4)
        matrix[:3, 3] = at
        run("geometry.edit_object_placement", product=entity, matrix=matrix)
        shape = run("geometry.add_wall_representation", context=body, length=size[0], thickness=size[1], height=size[2])
        run("geometry.assign_representation", product=entity, representation=shape)

    building = create("IfcBuilding", "Generated house", project)
    for level in range(1, storeys + 1):
        storey = create("IfcBuildingStorey", f"Level {level}", building)
        for number in range(rooms):
            room = create("IfcSpace", f"{level}{number + 1:02}", storey)
            room.LongName = "Office"
            box(room, (4.2 * number, 0, 3 * level), (4, 5, 2.8))
            for y in (3.5, 1.0):
                desk = create("IfcFurniture", "Desk")
                run("spatial.assign_container", products=[desk], relating_structure=room)
                box(desk, (4.2 * number + 1, y, 3 * level), (1.6, 0.8, 0.75))
    model.write(str(path))
    return path
