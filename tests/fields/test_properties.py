"""Properties as fields: typed, in columns, and never a second copy of a field."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import ifcopenshell
import ifcopenshell.util.element
import pytest
from PySide6.QtWidgets import QMenu
from python_calamine import CalamineWorkbook

from fmdesk import api
from fmdesk.document import Document
from fmdesk.exchange.standard_properties import offers_in
from fmdesk.model.furniture.items import Category, FurnitureType, Item, ItemKind
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.properties import CUSTOM_SET, Property, PropertySet
from fmdesk.planning.furniture.inventories import depreciated
from fmdesk.ui.tables.pane import TablePane
from fmdesk.ui.tables.specs import PEOPLE
from tests.support.ifc import Model, imported
from tests.support.user import fill


def sets(name, *members):
    return (PropertySet(name=name, properties=members),)


def exported(office, tmp_path, schema="IFC4"):
    api.export(office.path, path := tmp_path / "out.ifc", schema=schema)
    return path, ifcopenshell.open(path)


def test_a_date_property_takes_only_a_date_and_is_exported_as_one(user, office, tmp_path):
    user.workspace.select([office["C1"].id])
    user.menu("Standard properties", fill({"Set": "Warranty"}), fill({"Warranty start date": "5 Mar 2027"}))
    user.inspect("WarrantyStartDate", "banana")
    assert "banana" in user.message
    assert "IFCDATE('2027-03-05')" in exported(office, tmp_path)[0].read_text()
    (chair,) = api.list_records(office.path, "furniture", properties=True)
    assert chair["properties"] == {"Pset_Warranty": {"WarrantyStartDate": "2027-03-05"}}


@pytest.mark.parametrize("measure", ["IfcDate", "IfcDateTime", "IfcDuration", "IfcTime"])
def test_imported_text_in_a_dates_place_is_kept_and_exported_as_text(tmp_path, measure):
    item = Item(name="Chair", properties=sets("Checks", Property(name="Last", value="banana", measure=measure)))
    Document.create(tmp_path / "p.fmdesk", [item])
    api.export(tmp_path / "p.fmdesk", tmp_path / "out.ifc")
    text = (tmp_path / "out.ifc").read_text()
    assert ("IFCLABEL('banana')" in text, f"{measure.upper()}('banana')" in text) == (True, False)


def test_typed_custom_fields_go_to_excel_and_come_back_as_they_were(office, tmp_path):
    members = (
        Property(name="Checked", value="2027-03-05", measure="IfcDate"),
        Property(name="Lockers", value=2, measure="IfcInteger"),
        Property(name="Warden", value=True, measure="IfcBoolean"),
        Property(name="Badge", value="007"),
    )
    office.put(replace(office["Ann"], properties=sets(CUSTOM_SET, *members)))
    office.document.close()
    api.export(office.path, workbook := tmp_path / "all.xlsx")
    headers, ann, *_ = CalamineWorkbook.from_path(workbook).get_sheet_by_name("People").to_python()
    assert dict(zip(headers, ann, strict=True))["Custom: Checked"] == date(2027, 3, 5)
    assert api.import_file(office.path, workbook).summary.startswith("Nothing changed")


@pytest.mark.parametrize(
    ("set_name", "name"),
    [
        ("Pset_Condition", "AssessmentMethod"),
        ("Pset_ManufacturerTypeInformation", "OperationalDocument"),
        ("Pset_ManufacturerTypeInformation", "SafetyDocument"),
        ("Pset_ManufacturerTypeInformation", "PerformanceCertificate"),
    ],
)
def test_a_document_property_is_offered_and_exported_as_a_reference(office, tmp_path, set_name, name):
    (blank,) = [each.blank for each in offers_in(set_name) if each.blank.name == name]
    office.put(replace(office["C1"], properties=sets(set_name, replace(blank, value="manuals/chair.pdf"))))
    path, model = exported(office, tmp_path)
    (written,) = model.by_type("IfcPropertyReferenceValue")
    assert (written.Name, written.PropertyReference.Location) == (name, "manuals/chair.pdf")
    assert imported(path)[0].lookup(office["C1"].id).properties == office["C1"].properties


@pytest.fixture
def shelf(office):
    kind = office.put(FurnitureType(name="Shelf"))
    office.put(
        Item(name="Shelf", tag="S1", type_id=kind.id, cost=Decimal(100), currency="EUR", purchased=date(2020, 1, 1))
    )
    return kind


def test_standard_properties_that_mean_a_field_set_that_field(user, office, shelf, tmp_path):
    user.workspace.select([shelf.id])
    user.menu(
        "Standard properties",
        fill({"Set": "Furniture type common"}),
        fill({"Nominal height": "2100 mm", "Is built in": True}),
    )
    user.menu("Standard properties", fill({"Set": "Service life"}), fill({"Service life duration": "20"}))
    kind = office.project.lookup(shelf.id)
    assert (kind.height, kind.built_in, kind.service_life, kind.properties) == (2.1, True, 20, ())
    assert office["S1"].built_in
    assert depreciated(office.project, office["S1"], date(2030, 1, 1)) == pytest.approx(50, abs=0.05)
    user.workspace.select([office["S1"].id])
    user.inspect("Service life", "40")
    assert depreciated(office.project, office["S1"], date(2030, 1, 1)) == pytest.approx(75, abs=0.05)
    office.put(replace(office["S1"], built_in=False))
    _, model = exported(office, tmp_path)
    common = ifcopenshell.util.element.get_psets(model.by_guid(office["S1"].id))["Pset_FurnitureTypeCommon"]
    assert (common["NominalHeight"], common["IsBuiltIn"]) == (2.1, False)
    lives = {each.SetPointValue.wrappedValue for each in model.by_type("IfcPropertyBoundedValue")}
    assert lives == {"P20Y", "P40Y"}


def test_another_programs_standard_properties_fill_the_fields(tmp_path):
    model = Model()
    kind, make = model.add("IfcFurnitureType", "Shelf"), model.file.create_entity
    values = {
        "Pset_FurnitureTypeCommon": {"IsBuiltIn": ("IfcBoolean", True), "MainColour": ("IfcLabel", "oak")},
        "Pset_ServiceLife": {"ServiceLifeDuration": ("IfcDuration", "P7Y6M")},
    }
    kind.HasPropertySets = [
        model.add(
            "IfcPropertySet",
            name,
            HasProperties=[make("IfcPropertySingleValue", key, None, make(*value)) for key, value in members.items()],
        )
        for name, members in values.items()
    ]
    (read,) = imported(model.save(tmp_path / "library.ifc"))[0].all(FurnitureType)
    assert (read.built_in, read.service_life) == (True, 7.5)
    assert read.properties == sets("Pset_FurnitureTypeCommon", Property(name="MainColour", value="oak"))


def test_a_value_that_its_field_cannot_take_is_shown_and_exported(tmp_path):
    model = Model()
    chair = model.add("IfcFurniture", "Chair", inside=model.storey)
    model.properties(chair, "Pset_ServiceLife", ServiceLifeDuration=("IfcLabel", "until worn"))
    model.properties(chair, "Pset_ManufacturerOccurrence", SerialNumber=("IfcIdentifier", "SN-7"))
    api.import_file(path := tmp_path / "p.fmdesk", model.save(tmp_path / "in.ifc"))
    kept = {"ServiceLifeDuration (as entered)": "until worn"}
    assert api.list_records(path, "furniture", properties=True)[0]["properties"] == {"Pset_ServiceLife": kept}
    api.export(path, tmp_path / "out.ifc")
    out = ifcopenshell.open(tmp_path / "out.ifc")
    written = ifcopenshell.util.element.get_psets(out.by_guid(chair.GlobalId))
    assert kept.items() <= written["Pset_ServiceLife"].items()
    assert written["Pset_ManufacturerOccurrence"]["SerialNumber"] == "SN-7"


def test_a_panels_height_is_in_the_set_of_system_furniture(user, office, tmp_path):
    panel = office.put(FurnitureType(name="Screen", kind=ItemKind.SYSTEM_ELEMENT, category=Category.PANEL))
    user.workspace.select([panel.id])
    user.menu(
        "Standard properties", fill({"Set": "System furniture element type common"}), fill({"Nominal height": "1.6 m"})
    )
    assert (office["Screen"].height, office["Screen"].properties) == (1.6, ())
    _, model = exported(office, tmp_path)
    written = ifcopenshell.util.element.get_psets(model.by_guid(panel.id))
    assert written["Pset_SystemFurnitureElementTypeCommon"]["NominalHeight"] == 1.6
    assert "Pset_FurnitureTypeCommon" not in written


def test_a_space_takes_its_types_occupancy_unless_it_has_its_own(office):
    def seats(number):
        needed = Property(name="OccupancyNumber", value=number, measure="IfcCountMeasure")
        return sets("Pset_SpaceOccupancyRequirements", needed)

    cell = office.put(SpaceType(name="Cell", properties=seats(4)))
    office.put(Space(code="A", type_id=cell.id), Space(code="B", type_id=cell.id, capacity=2))
    assert (office["A"].capacity, office["B"].capacity) == (4, 2)
    office.put(replace(office["Cell"], properties=seats(6)))
    assert (office["A"].capacity, office["B"].capacity) == (6, 2)
    office.document.undo()
    assert office["A"].capacity == 4


def test_built_in_follows_the_type_through_lists_retyping_and_cobie(office, tmp_path):
    office.put(FurnitureType(name="Wall shelf", built_in=True, height=2.1, service_life=7.5))
    loose = office.put(FurnitureType(name="Trolley"))
    office.document.close()
    (tmp_path / "items.csv").write_text("Tag,Type,Space\nS1,Wall shelf,1.02\nS2,Wall shelf,1.02")
    api.import_file(office.path, tmp_path / "items.csv", kind="furniture")
    office.reopen()
    office.put(replace(office["S2"], type_id=loose.id))
    assert (office["S1"].built_in, office["S2"].built_in) == (True, False)
    api.export(office.path, tmp_path / "cobie.xlsx", cobie=True)
    api.import_file(tmp_path / "back.fmdesk", tmp_path / "cobie.xlsx")
    with Document(tmp_path / "back.fmdesk") as document:
        (kind,) = document.project.where(FurnitureType, "name", "Wall shelf")
    assert (kind.built_in, kind.height, kind.service_life) == (True, 2.1, 7.5)


def choose_column(view, *titles):
    view.fill_column_menu(top := QMenu())
    menu = top
    for title in titles:
        (action,) = [each for each in menu.actions() if each.text() == title]
        if submenu := action.menu():
            (menu := submenu).aboutToShow.emit()
    action.trigger()


def test_a_custom_field_becomes_a_column_that_sorts_edits_and_is_remembered(user, office):
    for name, lockers in (("Ann", 10), ("Bob", 2)):
        office.put(
            replace(
                office[name], properties=sets(CUSTOM_SET, Property(name="Lockers", value=lockers, measure="IfcInteger"))
            )
        )
    table = user.page("People/People")
    choose_column(table.view, "Properties", "Custom fields", "Lockers")
    user.type_in(table.view, office["Cy"], "Lockers", "5")
    table.model.sort(len(table.model.fields) - 1)
    assert [office.project.lookup(each).name for each in table.model.ids] == ["Bob", "Cy", "Ann", "Di"]
    again = TablePane(user.workspace, PEOPLE)
    assert again.model.fields[again.view.shown_columns()[-1]].title == "Lockers"


def test_a_standard_property_that_nothing_has_yet_can_be_a_column(user, office):
    table = user.page("Furniture/FF&E register")
    choose_column(table.view, "Properties", "Pset_FurnitureTypeChair", "SeatingHeight")
    user.type_in(table.view, office["C1"], "SeatingHeight", "45 cm")
    assert office["C1"].properties[0].properties[0].value == 0.45
