"""Exports are valid, mean something to other programs, and come back equal."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import ifcopenshell
import ifcopenshell.util.element
import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.demo.sample import sample_project
from fmdesk.document import Document
from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.ifc import read_back
from fmdesk.exchange.ifc.exporting import export_catalogue, export_ifc
from fmdesk.exchange.ifc.importing import import_ifc
from fmdesk.model.furniture.items import (
    CostElement,
    FurnitureModel,
    FurnitureType,
    Inventory,
    InventoryKind,
    Item,
    ItemKind,
)
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Destination, Line, Placement, Status
from fmdesk.model.moves.logistics import Snag, StatusChange
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import (
    Building,
    Caption,
    Fixture,
    FixtureKind,
    Space,
    SpaceKind,
    SpaceType,
    SpaceUse,
    Underlay,
)
from fmdesk.model.project import Project
from fmdesk.model.properties import CUSTOM_SET, Property, PropertySet
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.moves.recorded import recorded_space
from tests.support.generated import comparable, generated_project
from tests.support.ifc import Model, imported, named
from tests.support.ifc_checks import footprints, schema_errors
from tests.support.office import NOW, march

every_schema = pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.ifc"


@pytest.fixture
def planned(office):
    """Ann moves on Wednesday 10 March, Cy leaves with her wave, and unpacking follows."""
    office.task("Wave 1", on=march(10))
    office.task("Unpack", days=2, after="Wave 1", deadline=march(19))
    office.line("Wave 1", "Ann", "2.01-2", crates=3)
    office.line("Wave 1", "Cy", Destination.LEAVING)
    return office


def edited(path, edit):
    model = ifcopenshell.open(str(path))
    edit(model, lambda kind, name: next(each for each in model.by_type(kind) if each.Name == name))
    model.write(str(path))
    return path


@every_schema
@pytest.mark.parametrize("seed", range(4))
def test_generated_projects_come_back_equal(path, schema, seed):
    project = generated_project(seed)
    export_ifc(project, path, schema)
    assert schema_errors(path, rules=(seed, schema) == (0, "IFC2X3")) == []  # The benchmark runs the slower rules.
    assert comparable(imported(path)[0]) == comparable(project)
    assert imported(path, project)[1].pairs == ()


@every_schema
def test_the_sample_comes_back_equal_and_its_spaces_have_their_areas(path, schema):
    project = Project(sample_project(date(2027, 3, 1), people=12))
    export_ifc(project, path, schema)
    assert comparable(imported(path)[0]) == comparable(project)
    areas = {key: shape.area for key, shape in footprints(path).items()}
    assert areas == pytest.approx({space.id: space.area for space in project.all(Space)}, rel=0.01)


def test_the_command_line_lists_the_same_after_a_round_trip(planned, tmp_path, capsys):
    path, copy = tmp_path / "out.ifczip", tmp_path / "copy.fmdesk"
    planned.document.close()
    assert main(["export", str(planned.path), str(path), "--schema", "ifc2x3"]) == 0
    assert "working calendars" in capsys.readouterr().err
    assert main(["import", str(copy), str(path)]) == 0
    for what in ("spaces", "people", "furniture", "tasks", "moves"):
        assert api.list_records(copy, what) == api.list_records(planned.path, what) != []
    assert api.check(copy) == api.check(planned.path)
    assert api.import_file(planned.path, path).summary.startswith("Nothing changed")


def _time(value):
    if isinstance(value, str):
        return datetime.fromisoformat(value)
    day, clock = value.DateComponent, value.TimeComponent
    return datetime(day.YearComponent, day.MonthComponent, day.DayComponent, clock.HourComponent, clock.MinuteComponent)


@every_schema
def test_another_program_reads_occupants_moves_and_dates(planned, path, schema):
    export_ifc(planned.project, path, schema)
    model = ifcopenshell.open(str(path))
    seats = {
        (actor.TheActor.ThePerson.FamilyName, actor.TheActor.TheOrganization.Name, space.Name)
        for actor in model.by_type("IfcOccupant")
        for relation in actor.IsActingUpon
        for space in relation.RelatedObjects
        if space.is_a("IfcSpace")
    }
    assert seats == {
        *(("Ann", "Finance", "1.01-1"), ("Bob", "Finance", "1.01-2")),
        *(("Cy", "Sales", "1.02"), ("Di", "Sales", "2.01-1")),
    }
    (link,) = model.by_type("IfcRelSequence")
    wave, unpack = link.RelatingProcess, link.RelatedProcess
    if schema == "IFC2X3":
        (move,) = model.by_type("IfcMove")
        assert wave.OperatesOn[0].RelatedObjects == (move,)
        found = [move.OperatesOn[0].RelatedObjects[0], move.MoveFrom, move.MoveTo]
        times = [task.HasAssignments[0].TimeForTask for task in (wave, unpack)]
    else:
        move = wave.IsNestedBy[0].RelatedObjects[0]
        assert move.PredefinedType == "MOVE"
        found = [each for relation in move.OperatesOn for each in relation.RelatedObjects]
        found.append(move.HasAssignments[0].RelatingProduct)
        times = [wave.TaskTime, unpack.TaskTime]
    assert [each.Name for each in found] == ["Ann", "1.01-1", "2.01-2"]
    assert [(_time(each.ScheduleStart), _time(each.ScheduleFinish)) for each in times] == [
        (march(10, 8), march(10, 17)),
        (march(11, 8), march(12, 17)),
    ]
    assert [each.Name for each in model.by_type("IfcWorkSchedule")] == ["Restack"]
    assert ifcopenshell.util.element.get_aggregate(found[1]).Name == "1.01"


@every_schema
def test_the_plan_survives_a_program_that_drops_fmdesks_own_sets(planned, path, schema):
    finance, sales, chair = planned["Finance"], planned["Sales"], planned["C1"]
    laptop = Item(name="Laptop", kind=ItemKind.EQUIPMENT)
    value = tuple(CostElement(context=n, amount=Decimal(a), currency="GBP") for n, a in (("Buy", "9.5"), ("Fit", "2")))
    register = Inventory(
        name="Register",
        kind=InventoryKind.ASSETS,
        member_ids=(chair.id, laptop.id),
        jurisdiction_id=finance.id,
        responsible_ids=(planned["Bob"].id,),
        last_update=march(1),
        original_value=value,
    )
    planned.put(laptop, register, SpaceProgram(name="Needs", actor_id=finance.id))
    planned.put(Interaction(from_id=finance.id, to_id=sales.id))
    export_ifc(planned.project, path, schema)
    path.write_text(path.read_text().replace("Fmdesk_", "Other_"))
    project, _ = imported(path)
    assert project.get(Inventory, register.id) == register
    assert recorded_space(project, planned["Ann"].id) == planned["1.01-1"].id
    assert project.get(Space, planned["1.01-1"].id).kind is SpaceKind.WORKSTATION
    assert project.get(Item, chair.id).assignee_ids == (planned["Ann"].id,)
    assert named(project, Line, planned["Ann"].id, "subject_id").to_id == planned["2.01-2"].id
    assert named(project, Task, "Wave 1").constraint_time == march(10)
    assert named(project, Task, "Unpack").deadline == march(19)
    assert named(project, SpaceProgram, "Needs").actor_id == finance.id
    assert named(project, Interaction, finance.id, "from_id").to_id == sales.id
    assert len(project.table(Link)) == 1 and len(project.table(Element)) == 2


def test_edits_made_in_another_program_win(planned, path):
    planned.put(replace(planned["1.02"], name="x" * 300, use=SpaceUse.LAB))  # Too long for IFC, so it is carried.
    export_ifc(planned.project, path)
    bob = planned["Bob"]

    def edit(model, find):
        find("IfcSpace", "1.02").LongName = "Store"
        find("IfcOccupant", "Ann").Name = "Ann Lee"
        find("IfcOccupant", "Cy").TheActor.ThePerson.FamilyName = "Cyril"
        find("IfcOccupant", "Bob").IsActingUpon[0].RelatedObjects = [find("IfcSpace", "2.02")]
        find("IfcFurniture", "Chair").Tag = None
        time = find("IfcTask", "Unpack").TaskTime
        time.ScheduleStart, time.ScheduleFinish = "2027-03-15T08:00:00", "2027-03-17T17:00:00"
        ifcopenshell.util.element.remove_deep2(model, model.by_type("IfcRelSequence")[0])

    planned.apply(import_ifc(planned.project, edited(path, edit)))
    assert (planned["1.02"].name, planned["1.02"].use) == ("Store", SpaceUse.LAB)
    assert {each.name for each in planned.project.all(Person)} == {"Ann Lee", "Bob", "Cyril", "Di"}
    assert planned.where("Bob") == "2.02" and len(planned.project.where(Placement, "subject_id", bob.id)) == 1
    assert planned["Chair"].tag == ""
    assert planned.dates("Unpack") == (march(15, 8), march(17, 17))
    assert named(planned.project, Line, planned["Ann Lee"].id, "subject_id").crates == 3


def test_what_was_deleted_elsewhere_takes_its_dependants_along(planned, path):
    planned.put(Placement(subject_id=planned["Ann"].id, space_id=planned["2.02"].id, end=march(1, 0)))
    export_ifc(planned.project, path)
    project, _ = imported(edited(path, lambda model, find: model.remove(find("IfcOccupant", "Ann"))))
    assert {each.name for each in project.all(Person)} == {"Bob", "Cy", "Di"}
    assert len(project.table(Line)) == 1 and named(project, Item, "Chair").assignee_ids == ()


def test_an_old_export_does_not_undo_a_move_that_has_happened(planned, path):
    export_ifc(planned.project, path)
    line = named(planned.project, Line, planned["Ann"].id, "subject_id")
    stay = named(planned.project, Placement, planned["Ann"].id, "subject_id")
    arrival = Placement(subject_id=stay.subject_id, space_id=line.to_id, start=NOW)
    planned.put(replace(line, status=Status.COMPLETED), replace(stay, end=NOW), arrival)
    assert imported(path, planned.project.snapshot())[1].pairs == ()


def test_an_export_joins_another_project_without_taking_it_over(office, path):
    other = generated_project(0)
    export_ifc(other, path)
    project, _ = imported(path, office.project.snapshot())
    assert [each.name for each in project.all(ProjectInfo)] == ["Test office"]
    assert other.table(Schedule).keys() <= project.table(Schedule).keys()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("'format',$,IFCINTEGER(1)", "'format',$,IFCINTEGER(2)", "newer"), ("'{", "'{{", "damaged")],
)
def test_carried_data_that_cannot_be_read_is_refused(office, path, old, new, cause):
    export_ifc(office.project, path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(Refused, match=cause):
        imported(path)


@every_schema
def test_personal_data_is_left_out_wherever_it_stands(planned, path, schema):
    custom = (PropertySet(name=CUSTOM_SET, properties=(Property(name="Salary", value=987654),)),)
    person = Person(name="Quentin Zabrowski", employee_id="QZ-4471", email="qz@example.org", needs="Wheelchair")
    other = Person(name="王芳", phone="+44 20 7946 0000")
    planned.put(person, other, Placement(subject_id=person.id, space_id=planned["2.02"].id, end=NOW))
    line = planned.line("Wave 1", "Quentin Zabrowski", "2.02", note="Pregnant")
    planned.task("Call +44 20 7946 0000 about QZ-4471", description="Divorce")
    planned.put(
        replace(planned["1.02"], name="Zabrowski's office", description="Allergy", properties=custom),
        Item(name="王芳的椅子 qz@example.org", condition="Broken in anger", assignee_ids=(person.id,)),
        StatusChange(line_id=line.id, status=Status.APPROVED, at=NOW, by="Approver"),
        Snag(name="Complaint", responsible="Someone"),
        Underlay(floor_id=planned["Floor 1"].id, image=b"picture", width=1, height=1, metres_per_pixel=1),
        Fixture(kind=FixtureKind.BACKGROUND, captions=(Caption(text="Seat of the boss", x=0, y=0, height=1),)),
    )
    project = Project(
        replace(r, changed_by="jdoe") if hasattr(r, "changed_by") else r for r in planned.project.records()
    )
    notes = export_ifc(project, path, schema, personal_data=False)
    text = path.read_text()
    secrets = "Quentin Zabrowski QZ-4471 example. Wheelchair Pregnant Divorce Allergy anger Approver Complaint boss"
    more = ["987654", "7946 0000", "jdoe", "738B82B3", "u738b", "'Ann", "cGljdHVyZQ", person.id, line.id]
    assert [each for each in (*secrets.split(), *more) if each in text] == []
    assert "Personal data was left out" in notes[0]
    copy, _ = imported(path)
    assert not copy.table(Person) and len(copy.table(Space)) == 12 and len(copy.table(Element)) == 3
    assert named(copy, Space, "1.02", "code").name == "…'s office"
    assert imported(path, project)[1].pairs == ()


@pytest.mark.parametrize(("schema", "unit", "size"), [("IFC2X3", "MILLI", 1000), ("IFC4", "FOOT", 1 / 0.3048)])
def test_adding_to_the_original_leaves_its_entities_as_they_were(office, tmp_path, path, schema, unit, size):
    model = Model(schema, unit)
    room = model.room("R1", 10 * size, 0, 4 * size, 5 * size)
    model.room("R2", 14 * size, 0, 4 * size, 5 * size)
    model.add("IfcFurnishingElement", "Table", room, **model.box(11 * size, size, size, size))
    original = model.save(tmp_path / "architect.ifc")
    before = original.read_bytes()
    office.put(Building(name="Annexe"))
    office.put(replace(office["HQ"], name="Main"))
    office.apply(import_ifc(office.project, original))
    inside = {"kind": SpaceKind.WORKSTATION, "parent_id": room.GlobalId, "floor_id": office["R1"].floor_id}
    desk = office.put(Space(code="R1-1", outline=rectangle(11, 1, 2, 1.5), **inside), replace(office["R1"], name="New"))
    office.drop("Ann", "R1-1")
    office.drop("Table", "R2")
    office.drop("Bob", "R2", on=march(10))
    export_ifc(office.project, path, original=original)
    copy = ifcopenshell.open(str(path))
    assert original.read_bytes() == before
    assert [str(copy.by_id(each.id())) for each in model.file] == [str(each) for each in model.file]
    assert len(copy.by_type("IfcSpace")) == 15
    assert footprints(path)[desk.id].bounds == pytest.approx((11, 1, 13, 2.5))
    assert ifcopenshell.util.element.get_aggregate(copy.by_guid(desk.id)).GlobalId == room.GlobalId
    assert set(schema_errors(path, rules=False)) == set(schema_errors(original, rules=False))
    assert comparable(imported(path)[0]) == comparable(office.project)
    with pytest.raises(Refused, match="holds fmdesk's data already"):
        export_ifc(office.project, tmp_path / "again.ifc", original=path)


def test_only_another_copy_of_the_right_model_can_be_added_to(office, tmp_path, path):
    model = Model()
    model.file.by_type("IfcBuilding")[0].Name = "Elsewhere"
    original = model.save(tmp_path / "other.ifc")
    with pytest.raises(Refused, match="none of this project's floors or rooms"):
        export_ifc(office.project, path, original=original)
    with pytest.raises(Refused, match="is the original model"):
        export_ifc(office.project, original, original=original)
    assert not path.exists()


@every_schema
def test_a_catalogue_is_a_library_of_types(path, schema):
    project = Project(sample_project(date(2027, 3, 1), people=1))
    export_catalogue(project, path, schema)
    model = ifcopenshell.open(str(path))
    assert not model.by_type("IfcProduct") and schema_errors(path, rules=False) == []
    if schema != "IFC2X3":
        (library,) = model.by_type("IfcProjectLibrary")
        assert {"Desk", "Laptop", "Office"} <= {each.Name for each in library.Declares[0].RelatedDefinitions}
    copy, _ = imported(path)
    for kind in (FurnitureType, SpaceType, FurnitureModel):
        assert copy.table(kind) == project.table(kind)
    assert [each.name for each in copy.all(Organisation)] == ["Sample Supplies"] and copy.info.name == "Empty"


def test_a_cancelled_export_leaves_the_existing_file(office, path):
    def cancel(fraction, doing):
        if fraction > 0.9:
            raise Cancelled

    path.write_text("earlier")
    with pytest.raises(Cancelled):
        export_ifc(office.project, path, progress=cancel)
    assert path.read_text() == "earlier"


def test_a_date_alone_and_a_time_stay_apart_in_every_constraint(office, path):
    for number, constraint in enumerate(Constraint):
        office.task(f"T{number}", constraint=constraint, constraint_time=march(10, 0) if number % 2 else march(10))
    for schema in ("IFC2X3", "IFC4"):
        export_ifc(office.project, path, schema)
        assert comparable(imported(path)[0]) == comparable(office.project)


def test_the_validator_does_catch_a_broken_rule(office, path):
    office.task("Wave")
    export_ifc(office.project, path, "IFC2X3")
    edited(path, lambda model, find: setattr(find("IfcTask", "Wave"), "Name", None))
    assert any("IfcTask.WR3" in error for error in schema_errors(path))


def test_every_imported_record_fits_in_a_project_file(path, tmp_path):
    export_ifc(project := generated_project(1), path)
    Document.create(tmp_path / "copy.fmdesk", imported(path)[0].records())
    with Document(tmp_path / "copy.fmdesk") as document:
        assert comparable(document.project) == comparable(project)


@pytest.mark.parametrize("second_process", ["works", "fails"])
def test_an_export_that_is_checked_in_two_processes_comes_back_equal(path, monkeypatch, second_process):
    project, started = generated_project(0), []
    run_isolated = read_back.run_isolated

    def start(function, *arguments):
        started.append(function)
        return run_isolated(function if second_process == "works" else "fmdesk:missing", *arguments)

    monkeypatch.setattr(read_back, "MANY_FIXTURES", 1)
    monkeypatch.setattr(read_back, "run_isolated", start)
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    export_ifc(project, path)
    assert started
    assert comparable(imported(path)[0]) == comparable(project)
    export_ifc(project, other := path.with_stem("other"), isolated=True)  # That process checks it by itself.
    assert len(path.read_bytes()) == pytest.approx(len(other.read_bytes()), abs=20)
