"""Importing COBie workbooks."""

import pytest
import xlsxwriter

from fmdesk import api
from fmdesk.document import Document
from fmdesk.model.plans.spaces import Floor
from tests.support.corpus import corpus_file, corpus_names, expected, needs_corpus


@needs_corpus
@pytest.mark.parametrize("name", corpus_names("cobie"))
def test_every_row_is_imported_or_said_to_be_left_out(name, tmp_path):
    import re

    rows, path = expected()[name]["rows"], tmp_path / "p.fmdesk"
    notes = " ".join(api.import_file(path, corpus_file(name)).warnings)
    storeys, fixed = (
        int(found[1]) if (found := re.search(pattern, notes)) else 0
        for pattern in (r"the site, left out: (\d+)", r"(\d+) component")
    )
    assert len(api.list_records(path, "spaces")) + storeys == rows["Space"]
    assert len(api.list_records(path, "furniture")) + fixed == rows["Component"]
    with Document(path) as document:
        assert len(document.project.table(Floor)) == rows["Floor"]
    assert api.import_file(path, corpus_file(name)).summary.startswith("Nothing changed")


def test_text_numbers_blanks_and_components_on_floors_or_in_several_spaces(tmp_path):
    sheets = {
        "Facility": ["Name|LinearUnits|AreaUnits", "HQ|feet|square feet"],
        "Floor": ["Name|Elevation", "L1|10"],
        "Space": [
            "Name|FloorName|Description|NetArea|ExtObject",
            "101|L1|n/a|100|IfcSpace",
            "102|L1|Office|n/a|IfcSpace",
            "L1|L1|||IfcBuildingStorey",
        ],
        "Type": ["Name|AssetType|ExtObject", "Chair|Moveable|IfcFurnitureType", "Door|Fixed|IfcDoorType"],
        "Component": ["Name|TypeName|Space|TagNumber", "A|Chair|102, 101|T1", "B|Chair|L1|TagNumber", "C|Door|101|n/a"],
    }
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row.split("|"))
    result = api.import_file(tmp_path / "p.fmdesk", tmp_path / "in.xlsx")
    assert [
        (each["code"], each["name"], each["area_m2"]) for each in api.list_records(tmp_path / "p.fmdesk", "spaces")
    ] == [("101", None, 9.2903), ("102", "Office", None)]
    assert [
        (each["name"], each["tag"], each["space"]) for each in api.list_records(tmp_path / "p.fmdesk", "furniture")
    ] == [("B", None, None), ("A", "T1", "102")]
    assert any("1 component" in note for note in result.warnings)


def test_errors_units_in_formats_and_gross_areas(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "c.xlsx") as book:
        for name, rows in {
            "Facility": [["Name", "AreaUnits"], ["HQ", "square meters"]],
            "Floor": [["Name"], ["L1"]],
            "Space": [
                ["Name", "FloorName", "Description", "NetArea"],
                ["1", "L1", "#REF!"],
                ["G", "L1", "Gross area", 90],
            ],
        }.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write("D2", 100, book.add_format({"num_format": '0 "sq ft"'}))
    notes = api.import_file(tmp_path / "p.fmdesk", tmp_path / "c.xlsx").warnings
    (room,) = api.list_records(tmp_path / "p.fmdesk", "spaces")
    assert (room["name"], round(room["area_m2"], 2)) == (None, 9.29) and "row 2 of Space holds #REF!" in notes[0]
