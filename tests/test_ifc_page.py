"""Every name on the page about IFC's entities exists: in the window, the code, the tests and the exported files."""

import ast
import re
from datetime import date
from functools import cache
from inspect import getdoc

import ifcopenshell
import pytest

from fmdesk.demo.sample import sample_project
from fmdesk.exchange.ifc.exporting import export_ifc
from fmdesk.exchange.ifc.names import SCHEMAS
from fmdesk.model.base import Root
from fmdesk.model.furniture.items import Category, CostElement, Item, ItemKind
from fmdesk.model.project import Project
from fmdesk.model.properties import PropertySet
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.planning.moves.summary import ScheduleSummary
from fmdesk.planning.scheduling.network import Timing
from fmdesk.ui.fields.spaces import WORKSTATION
from tests.model.test_rules import cases
from tests.support.folders import ROOT
from tests.support.generated import generated_project

PAGE = (ROOT / "docs/developers/ifc.md").read_text(encoding="utf-8")
CLASSES = {each.__name__: each for each in (*RECORD_TYPES, Root, PropertySet, CostElement, Timing, ScheduleSummary)}
# The entities of IfcFacilitiesMgmtDomain in IFC 2.0, with their own attributes and rules.
DOMAIN = {
    "IfcFurniture": "PredefinedType AssignedTo FurnitureModel WR61",
    "IfcFurnitureModel": "ModelID ModelName Manufacturer CatalogName BasicDescription BasicFeatures AdjustableFeatures "
    "Options MaintenanceManual WarrantyDetails",
    "IfcInventory": "PredefinedType Jurisdiction Responsible LastUpdateDate CurrentValue OriginalValue WR41",
    "IfcOccupancySchedule": "SpaceProgramsToMove NewlyOccupiedSpaces NewlyEmptiedSpaces ReoccupiedSpaces "
    "OccupantsToMove ScheduleElements WR41 WR42",
    "IfcOccupancyScheduleElement": "OccupancyTask TimeForSchedule WR41 WR42",
    "IfcOccupancyTask": "OccupantsToMove FFEtoMove MoveType MoveFrom MoveTo ConstraintType ConstraintTime "
    "ScheduleElements WR41",
    "IfcRelNestsOccupancyScheduleElements": "Description WR41 WR42",
    "IfcRelNestsOccupancySchedules": "Description WR41 WR42",
    "IfcRelWorkInteraction": "RelatingActor RelatedActor RelatingSpaceProgram RelatedSpaceProgram Description "
    "DailyFrequency ImportanceRating AverageDuration Location",
    "IfcSystemFurnitureElement": "PredefinedType ElementOf WR61",
    "IfcWorkstation": "WorkstationType FurntureModel ModuleElements TotalWorkTaskZone TotalChairClearence "
    "TotalCirculation TotalCubes",
}


def table_rows(text):
    """Yield each row of each table, as a dictionary by the table's headings."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text):
        headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield from (dict(zip(headings, row, strict=True)) for row in rows)


def found_in(heading, pattern):
    found = {name for row in table_rows(PAGE) for name in re.findall(pattern, row.get(heading, ""))}
    assert found, f"the page has nothing under “{heading}”"
    return found


@cache
def sources(*folders):
    return "\n".join(each.read_text("utf-8") for folder in folders for each in (ROOT / folder).rglob("*.py"))


@pytest.mark.parametrize("entity", DOMAIN)
def test_each_attribute_and_rule_of_the_domain_has_a_row(entity):
    section = PAGE.split(f"\n## {entity}\n")[1].split("\n## ")[0]
    named = {word for row in table_rows(section) for word in re.findall(r"\w+", row["Attribute or rule"])}
    assert set(DOMAIN[entity].split()) - named == set()


def test_each_entity_is_named_in_the_docstring_of_its_class():
    classes = {
        re.search(r"\w+", row["Entity"])[0]: row["Class"].strip("`") for row in table_rows(PAGE) if "Entity" in row
    }
    assert set(DOMAIN) <= set(classes)
    assert [each for each, name in classes.items() if not re.search(rf"\b{each}\b", getdoc(CLASSES[name]))] == []


def test_the_fields_and_functions_exist():
    fields = found_in("In the code", r"`(\w+)\.(\w+)`")
    assert [
        (kind, name) for kind, name in fields if name not in {*dir(CLASSES[kind]), *CLASSES[kind].__annotations__}
    ] == []
    assert [name for name in found_in("In the code", r"`(\w+)`") if f"\ndef {name}(" not in sources("fmdesk")] == []


def test_the_tests_and_their_cases_exist(office):
    assert [name for name in re.findall(r"`(test_\w+)`", PAGE) if f"\ndef {name}(" not in sources("tests")] == []
    assert found_in("Test", r"`([a-z -]+)`") - set(cases(office)) == set()


def test_the_window_uses_those_words():
    files = (each for folder in ("ui", "fields") for each in (ROOT / "fmdesk" / folder).rglob("*.py"))
    nodes = (node for each in files for node in ast.walk(ast.parse(each.read_text("utf-8"))))
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)} | {each.title for each in WORKSTATION}
    assert found_in("In the window", r"\*([^*▸]+)\*(?!\w)") - texts == set()


@pytest.mark.parametrize("schema", SCHEMAS)
def test_an_export_holds_each_entity_and_fills_each_attribute(schema, tmp_path):
    files, screen = [], Item(kind=ItemKind.SYSTEM_ELEMENT, category=Category.USER_DEFINED, user_type="Screen")
    for project in (
        Project([*sample_project(date(2027, 3, 1), people=12), screen]),
        *map(generated_project, (0, 1, 2)),
    ):
        export_ifc(project, tmp_path / "out.ifc", schema)
        files.append(ifcopenshell.open(tmp_path / "out.ifc"))
    cells = [(row["IFC2X3"], row["IFC4 and IFC4X3"]) for row in table_rows(PAGE) if "IFC2X3" in row]
    text = " ".join(old if schema == "IFC2X3" else new.replace("the same", old) for old, new in cells)

    def is_written(entity, attribute):
        return any(not attribute or getattr(each, attribute) for file in files for each in file.by_type(entity))

    assert {each for each in re.findall(r"\b(Ifc\w+)(?:\.(\w+))?", text) if not is_written(*each)} == set()
    sets = {each.Name for file in files for each in file.by_type("IfcPropertySet")}
    assert set(re.findall(r"Pset_\w+", text)) - sets == set()
