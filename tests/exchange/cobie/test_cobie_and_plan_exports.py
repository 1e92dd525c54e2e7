"""COBie workbooks, and floors as DXF and SVG."""

import re
from dataclasses import replace
from datetime import date
from xml.etree import ElementTree

import ezdxf
import pytest
import shapely
from python_calamine import CalamineWorkbook

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.model.furniture.items import FurnitureModel, Item
from fmdesk.model.plans.spaces import Building, Floor, Space, Zone
from fmdesk.model.seating.actors import Organisation
from tests.support.office import march

SVG = "{http://www.w3.org/2000/svg}"


def sheet(path, name):
    headers, *rows = CalamineWorkbook.from_path(str(path)).get_sheet_by_name(name).to_python()
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_cobie_rows_have_unique_names_and_refer_to_each_other(office, tmp_path):
    office.put(Zone(name="East", space_ids=(office["1.02"].id, office["2.02"].id)))
    office.put(replace(office["2.02"], code="1.02", name="=1+1"))
    result = api.export(office.path, path := tmp_path / "cobie.xlsx", cobie=True)
    spaces = {row["Name"]: row for row in sheet(path, "Space")}
    assert len(spaces) == 12 and "1 repeated name" in result.warnings[1]
    assert [spaces["1.02 (2)"][key] for key in ("FloorName", "Description", "NetArea")] == ["Floor 2", "=1+1", 20]
    assert [row["SpaceNames"] for row in sheet(path, "Zone")] == ["1.02", "1.02 (2)"]
    (chair,), (kind,) = sheet(path, "Component"), sheet(path, "Type")
    assert (chair["Space"], chair["TagNumber"], chair["TypeName"]) == ("1.01-1", "C1", kind["Name"])
    assert (kind["AssetType"], kind["Manufacturer"]) == ("Moveable", "n/a")


def test_the_samples_cobie_imports_again(tmp_path):
    sample, copy, path = tmp_path / "sample.fmdesk", tmp_path / "copy.fmdesk", tmp_path / "cobie.xlsx"
    api.demo(sample, people=5)
    assert main(["export", str(sample), str(path), "--cobie"]) == 0
    api.import_file(copy, path)
    for what, keys in (("spaces", "code name floor area_m2"), ("furniture", "tag kind type space")):
        before, after = (
            {row["global_id"]: [row[key] for key in keys.split()] for row in api.list_records(each, what)}
            for each in (sample, copy)
        )
        assert before == after


@pytest.mark.parametrize("flags", [[], ["--contact", "fm@example.org"]])
def test_cobie_names_only_contacts_and_spaces_that_it_lists(office, tmp_path, flags):
    maker = office.put(Organisation(name="Bürø & Co", external=True))
    model = office.put(FurnitureModel(name="A1", model_number="A1", manufacturer_id=maker.id))
    office.put(Item(tag="L1", floor_id=office["Floor 2"].id, model_id=model.id), Item(tag="L2"))
    path = tmp_path / "c.xlsx"
    assert main(["export", str(office.path), str(path), "--cobie", *flags]) == 0
    emails = [row["Email"] for row in sheet(path, "Contact")]
    assert all(re.fullmatch(r"[^@]+@[^.]+\..+", each) for each in emails) and emails[: len(flags) // 2] == flags[1:]
    for name in ("Contact", "Facility", "Floor", "Space", "Type", "Component"):
        assert {row["CreatedBy"] for row in sheet(path, name)} == {emails[0]}
    assert {row["Manufacturer"] for row in sheet(path, "Type")} == {emails[1], "n/a"}
    floors = {row["Name"]: row["FloorName"] for row in sheet(path, "Space")}
    assert {row["TagNumber"]: floors[row["Space"]] for row in sheet(path, "Component")}["L1"] == "Floor 2"
    api.import_file(copy := tmp_path / "copy.fmdesk", path)
    with Document(copy) as document:
        project = document.project
        assert len(project.table(Space)) == 12 and project.where(Organisation, "name", "Bürø & Co")
        assert [project.where(Item, "tag", tag)[0].floor_id for tag in ("L1", "L2")] == [office["Floor 2"].id, None]


def test_cobie_is_not_signed_with_what_is_no_address(office, tmp_path):
    with pytest.raises(Refused, match="“Ann” is not an email address"):
        api.export(office.path, tmp_path / "c.xlsx", cobie=True, contact="Ann")


def test_cobie_takes_one_building(office, tmp_path):
    annexe = office.put(Building(name="Annexe"))
    floor = office.put(Floor(name="Ground", building_id=annexe.id))
    office.put(Space(code="A1", floor_id=floor.id))
    with pytest.raises(Refused, match="Annexe and HQ"):
        api.export(office.path, tmp_path / "c.xlsx", cobie=True)
    api.export(office.path, tmp_path / "c.xlsx", cobie=True, building="annexe")
    assert [row["Name"] for row in sheet(tmp_path / "c.xlsx", "Space")] == ["A1"]


def test_dxf_has_rooms_to_scale_and_imports_again(office, tmp_path):
    api.export(office.path, path := tmp_path / "plan.dxf", floor="floor 1")
    document = ezdxf.readfile(path)
    assert document.units == 6 and not document.audit().has_errors
    rooms = document.modelspace().query('LWPOLYLINE[layer=="A-AREA"]')
    assert sorted(shapely.Polygon(each.get_points("xy")).area for each in rooms) == [20, 24, 40]
    assert {each.dxf.text for each in document.modelspace().query('TEXT[layer=="I-OCCP"]')} == {"Ann", "Bob", "Cy"}
    api.import_file(copy := tmp_path / "copy.fmdesk", path)
    assert {row["code"]: row["area_m2"] for row in api.list_records(copy, "spaces")} == {
        "1.00": 24,
        "1.01": 40,
        "1.02": 20,
    }


def test_svg_keeps_text_as_text_and_follows_the_date(office, tmp_path):
    office.drop("Ann", "2.02", on=date(2027, 3, 10))
    office.put(replace(office["Ann"], name="<b>王</b> & Co"))

    def texts(**options):
        api.export(office.path, tmp_path / "plan.svg", floor="Floor 2", **options)
        root = ElementTree.parse(tmp_path / "plan.svg").getroot()
        assert root.get("width") == "140.0mm"  # 12 m and the margins, at 1:100.
        return {each.text for each in root.iter(f"{SVG}text")}

    assert {"2.02", "Office", "Di"} <= texts()
    assert texts(at=march(11, 9)) - texts() == {"<b>王</b> & Co"}
    assert texts() - texts(no_personal_data=True) == {"Di"}


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("plan.svg", {}, "one floor.*“Floor 1” and “Floor 2”"),
        ("plan.dxf", {"building": "Nowhere"}, "does not name one building"),
        ("tables.xlsx", {"no_personal_data": True}, "--no-personal-data does not apply"),
        ("model.ifc", {"schema": "IFC5"}, "not a schema"),
        ("model.ifc", {"catalogue": True}, "catalogue is empty"),
        ("missing/plan.svg", {"floor": "Floor 1"}, "does not exist"),
        ("model.rvt", {}, "must end in"),
    ],
)
def test_refusals(office, tmp_path, name, options, cause):
    with pytest.raises(Refused, match=cause):
        api.export(office.path, tmp_path / name, **options)
    assert not (tmp_path / name).exists()
