"""File ▸ Export, for IFC, COBie and drawings."""

import ifcopenshell
from python_calamine import CalamineWorkbook

from fmdesk.exchange.ifc.importing import import_ifc
from fmdesk.model.furniture.items import FurnitureType
from tests.support.generated import comparable
from tests.support.ifc import Model
from tests.support.office import march
from tests.support.user import click, fill, pick_file


def test_ifc_in_the_chosen_version_without_people(user, tmp_path):
    form = fill({"Version": "IFC2X3 (for older programs)", "Leave personal data out": True})
    user.menu("Everything, as a building", form, pick_file(tmp_path / "a.ifc"), click("OK", "Personal data was left"))
    model = ifcopenshell.open(str(tmp_path / "a.ifc"))
    assert (model.schema, len(model.by_type("IfcSpace"))) == ("IFC2X3", 12)
    assert {each.Name for each in model.by_type("IfcOccupant")} == {"Finance", "Sales"}


def test_an_export_fills_a_new_project_and_one_undo_empties_it(user, office, tmp_path):
    office.drop("Ann", "2.02", on=march(10))
    user.menu("Everything, as a building", fill(), pick_file(tmp_path / "a.ifc"), click("OK", "Wrote a.ifc"))
    user.menu("New project", pick_file(tmp_path / "new.fmdesk"))
    empty = comparable(user.workspace.project)
    user.menu("Import", pick_file(tmp_path / "a.ifc"))
    assert comparable(user.workspace.project) == comparable(office.project)
    user.menu("Undo")
    assert comparable(user.workspace.project) == empty


def test_adding_to_the_original(user, office, tmp_path):
    model = Model()
    room = model.room("R1", 0, 0, 4, 5)
    office.apply(import_ifc(office.project, original := model.save(tmp_path / "architect.ifc")))
    office.drop("Ann", "R1")
    answers = (fill(), pick_file(original), pick_file(tmp_path / "copy.ifc"), click("OK", "objects are unchanged"))
    user.menu("Add to the original model", *answers)
    copy = ifcopenshell.open(str(tmp_path / "copy.ifc"))
    assert copy.by_guid(room.GlobalId).HasAssignments[0].RelatingActor.Name == "Ann"


def test_catalogue_cobie_and_drawing(user, office, tmp_path):
    office.put(FurnitureType(name="Stool"))
    user.menu("Catalogue, as a library", fill(), pick_file(tmp_path / "library.ifc"))
    library = ifcopenshell.open(str(tmp_path / "library.ifc"))
    assert [each.Name for each in library.by_type("IfcFurnitureType")] == ["Stool"]
    form = fill({"Your email address": "fm@example.com"})
    user.menu("Spaces and assets", form, pick_file(tmp_path / "cobie.xlsx"), click("OK", "no place for outlines"))
    rows = CalamineWorkbook.from_path(str(tmp_path / "cobie.xlsx")).get_sheet_by_name("Floor").to_python()
    assert rows[1][:2] == ["Floor 1", "fm@example.com"]
    form = fill({"Floor": "Floor 2", "Format": "SVG, for documents and web pages"})
    user.menu("Floor plan, as a drawing", form, pick_file(tmp_path / "plan.svg"))
    assert ">Di<" in (tmp_path / "plan.svg").read_text(encoding="utf-8")
