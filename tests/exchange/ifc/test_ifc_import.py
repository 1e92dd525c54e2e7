"""Each oddity of real IFC files, revisions of a model, and bad input."""

import zipfile

import pytest
import shapely

from fmdesk import api
from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.ifc.importing import import_ifc
from fmdesk.exchange.revision import room_differences
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, Zone
from fmdesk.model.project import Project
from fmdesk.planning.moves.recorded import recorded_space
from tests.support.ifc import Model, imported, named
from tests.support.ifc_checks import footprints
from tests.support.office import march


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.ifc"


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
@pytest.mark.parametrize(("unit", "side", "area"), [("METRE", 4, 16), ("MILLI", 4000, 16), ("FOOT", 10, 9.2903)])
def test_units_are_converted_and_holes_kept(path, schema, unit, side, area):
    model = Model(schema, unit)
    model.room("1", 0, 0, side, side, (side / 4, side / 4, side / 2, side / 2))
    (room,) = imported(model.save(path))[0].all(Space)
    assert room.area == pytest.approx(area * 0.75, rel=1e-4)
    assert len(room.outline[0]) == 2


@pytest.mark.parametrize("direction", [(0.0, 0.0, 1.0), (0.0, 0.0, -1.0), (0.0, 0.6, 0.8)])
def test_turned_and_slanted_extrusions_lie_where_the_geometry_kernel_puts_them(path, direction):
    model = Model(unit="MILLI")
    file, room = model.file, model.room("1", 7000, 2000, 4000, 5000)
    solid, above = room.Representation.Representations[0].Items[0], model.axes(-3000, 500)
    flat = file.createIfcAxis2Placement2D(
        file.createIfcCartesianPoint((300.0, 0.0)), file.createIfcDirection((1.0, 2.0))
    )
    solid.SweptArea = file.createIfcRectangleProfileDef("AREA", None, flat, 4000.0, 2000.0)
    solid.Position, solid.ExtrudedDirection = model.axes(100, 900), file.createIfcDirection(direction)
    room.ObjectPlacement.PlacementRelTo = file.createIfcLocalPlacement(None, above)
    for axes in (above, solid.Position):
        axes.Axis, axes.RefDirection = map(file.createIfcDirection, ((0.0, 0.0, 1.0), (3.0, 1.0, 0.0)))
    (space,) = imported(model.save(path))[0].all(Space)
    assert shapely.Polygon(space.outline[0][0]).hausdorff_distance(footprints(path)[space.id]) < 0.001


def test_no_name_no_building_no_units_and_no_quantities(path):
    model = Model(unit=None, building=False)
    model.room(None, 0, 0, 4, 5)
    project, change = imported(model.save(path))
    (room,) = project.all(Space)
    assert (room.area, room.stated_area) == (pytest.approx(20), None)
    assert project.get(Floor, room.floor_id).building_id is None
    for warning in ("no unit of length", "no number or name", "in no building"):
        assert warning in " ".join(change.notes)


def test_rooms_with_no_shape_no_floor_or_a_repeated_number_or_id_all_arrive(path):
    model = Model()
    first = model.room("1", 0, 0, 4, 5)
    model.room("1", 4, 0, 4, 5, GlobalId=first.GlobalId)
    model.room("2")
    model.room("3", inside=None)
    project, change = imported(model.save(path))
    assert sorted(room.code for room in project.all(Space)) == ["1", "1", "2", "3"]
    for warning in ("2 rooms with no outline", "1 room on no floor", "2 rooms with a number", "repeated GlobalId"):
        assert warning in " ".join(change.notes)


@pytest.mark.parametrize("stated", [20e6, 20.0])
def test_an_area_with_no_declared_unit_is_read_by_its_size(path, stated):
    model = Model(unit="MILLI")
    model.properties(model.room("1", 0, 0, 4000, 5000), "Dimensions", Area=("IfcAreaMeasure", stated))
    assert named(imported(model.save(path))[0], Space, "1", "code").stated_area == pytest.approx(20)


def test_furniture_finds_its_room_by_position_only_where_the_file_puts_none_in_a_room(path):
    model = Model()
    room = model.room("1", 0, 0, 4, 5)
    desk = model.add("IfcFurniture", "Desk", model.storey, **model.box(1, 1, 1.6, 0.8))
    assert recorded_space(imported(model.save(path))[0], desk.GlobalId) == room.GlobalId
    model.add("IfcFurniture", "Chair", room)
    project, _ = imported(model.save(path))
    assert recorded_space(project, desk.GlobalId) is None
    assert (project.get(Item, desk.GlobalId).x, project.get(Item, desk.GlobalId).y) == (1, 1)


@pytest.mark.parametrize(
    ("about", "is_room"),
    [
        ({"PredefinedType": "GFA"}, False),
        ({"LongName": "Bruttogrundfläche"}, False),
        ({"ObjectType": "Gross Building Area"}, False),
        ({"LongName": "Level 0"}, False),
        ({"LongName": "Open office"}, True),
    ],
)
def test_a_floors_gross_area_is_no_room(path, about, is_room):
    model = Model()
    for number in range(3):
        model.room(str(number), 4 * number, 0, 3.8, 5)
    whole = model.room("X", -0.3, -0.3, 12.4, 5.6, **about)
    model.add("IfcFurniture", "Desk", inside=model.storey if is_room else whole, **model.box(5, 1, 1, 1))
    project, change = imported(model.save(path))
    assert sorted(each.code for each in project.all(Space)) == ["0", "1", "2", "X"][: 3 + is_room]
    assert any("gross areas" in note for note in change.notes) != is_room
    assert recorded_space(project, named(project, Item, "Desk").id) == named(project, Space, "1", "code").id


def test_walls_doors_and_zones(path):
    model = Model()
    room = model.room("1", 0, 0, 4, 5)
    model.add("IfcWall", None, model.storey, **model.box(0, -0.2, 4, 0.2))
    model.add("IfcDoor", None, model.storey, **model.box(1, -0.15, 0.9, 0.1))
    model.add("IfcRelAssignsToGroup", RelatedObjects=[room], RelatingGroup=model.add("IfcZone", "East"))
    project, _ = imported(model.save(path))
    assert len(named(project, Fixture, FixtureKind.WALL, "kind").outline) == 2  # The door cuts it in two.
    assert named(project, Fixture, FixtureKind.DOOR, "kind").strokes
    assert named(project, Zone, "East").space_ids == (room.GlobalId,)


@pytest.mark.parametrize(("sill", "height", "area"), [(0.0, 2.1, 0.6), (1.0, 1.2, 0.8), (0.0, 0.4, 0.8)])
def test_an_archway_is_cut_from_its_wall_but_a_hatch_is_not(path, sill, height, area):
    model = Model()
    model.room("1", 0, 0, 4, 5)
    wall = model.add("IfcWall", None, model.storey, **model.box(0, -0.2, 4, 0.2))
    hole = model.add("IfcOpeningElement", **model.box(1, -0.3, 1, 0.4))
    solid = hole.Representation.Representations[0].Items[0]
    solid.Depth, solid.Position.Location.Coordinates = height, (0.0, 0.0, sill)
    model.add("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=hole)
    (drawn,) = imported(model.save(path))[0].all(Fixture)
    assert sum(shapely.Polygon(part[0]).area for part in drawn.outline) == pytest.approx(area, abs=0.005)


def test_a_bulkhead_is_not_drawn_but_a_wall_on_a_split_level_is(path):
    model = Model()
    model.room("1", 0, 0, 4, 5)
    walls = [model.add("IfcWall", None, model.storey, **model.box(0, y, 4, 0.2)) for y in (-0.2, 5, 6, 7, 2)]
    for raised in walls[3:]:
        raised.Representation.Representations[0].Items[0].Position.Location.Coordinates = (0.0, 0.0, 2.6)
    walls[4].Representation.Representations[0].Items[0].Depth = 0.8
    drawn = imported(model.save(path))[0].all(Fixture)
    assert {each.id for each in drawn} == {each.GlobalId for each in walls[:4]}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_zipped_ifc_2x_file_with_raw_accents(path, encoding):
    model = Model("IFC2X3")
    model.room("1", LongName="KITCHEN")
    text = model.file.to_string().replace("'IFC2X3'", "'IFC2X_FINAL'").replace("KITCHEN", "Küche für Gäste")
    with zipfile.ZipFile(path := path.with_suffix(".ifczip"), "w") as archive:
        archive.writestr("inner.ifc", text.encode(encoding))
    assert [room.name for room in imported(path)[0].all(Space)] == ["Küche für Gäste"]


def test_a_revision_keeps_occupants_moves_and_history(office, path):
    model = Model()
    rooms = [model.room(f"R{number}", 4 * number, 0, 4, 5) for number in range(6)]
    office.apply(import_ifc(office.project, model.save(path)))
    office.drop("Ann", "R0")
    office.drop("Bob", "R2")
    office.drop("Cy", "R1", on=march(10))
    stays = set(office.project.all(Placement))
    rooms[0].Name = "R0a"
    rooms[1].GlobalId = "1" * 22
    for room in rooms[2:4]:
        model.file.remove(room)
    change = import_ifc(office.project, model.save(path))
    assert room_differences(office.project, change) == [
        ("Changed", "R0: renumbered to R0a"),
        ("Missing, but in use: kept", "R2"),
        ("Removed", "R3"),
    ]
    office.apply(change)
    assert (office.where("Ann"), office.where("Bob"), office.where("Cy", march(20, 9))) == ("R0a", "R2", "R1")
    assert set(office.project.all(Placement)) == stays
    assert "vanished-room" in {problem.code for problem in office.problems()}


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: "Dear Ann, here is the plan.", "not an IFC file"),
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: text.replace("'IFC4'", "'IFC20_LONGFORM'"), r"IFC 2\.0"),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "not IFC"),
        (lambda text: text[: text.index("#1=")] + "ENDSEC;\nEND-ISO-10303-21;", "no building, room or furniture"),
        (lambda text: "PK\x03\x04 half a download", "zip archive"),
        (lambda text: "", "empty"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(office, path, spoil, cause):
    path.write_text(spoil(Model().file.to_string()))
    office.document.close()
    before = api.list_records(office.path, "spaces")
    with pytest.raises(Refused, match=cause):
        api.import_file(office.path, path)
    assert api.list_records(office.path, "spaces") == before


def test_cancel_stops_the_import(path):
    def cancel(fraction, doing):
        raise Cancelled

    with pytest.raises(Cancelled):
        import_ifc(Project(), Model().save(path), cancel)
