"""What follows from a field's one declaration."""

import json
from dataclasses import fields

import pytest

from fmdesk import api
from fmdesk.exchange.tables.exporting import listing_of, template
from fmdesk.exchange.tables.headers import TableKind, map_columns
from fmdesk.fields.catalogue import DECLARED
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.ui.fields.catalogue import fields_of
from tests.support.folders import ROOT

RELEASED_HEADERS = json.loads((ROOT / "tests/exchange/tables/released_headers.json").read_text(encoding="utf-8"))
RELEASED_TEMPLATES = {
    "spaces": "Building, Floor, Space, Name, Type, Area (m²), Capacity, Department, Data Jack, Voice Jack, "
    "Accessible, Parent",
    "people": "Employee ID, Name, Email, Phone, Title, Needs, Department, Building, Floor, Space",
    "furniture": "Tag, Name, Kind, Type, Manufacturer, Model, Building, Floor, Space, Assigned To, Cost",
    "moves": "Employee ID, Email, Name, Tag, To Building, To Floor, To Space, Task, Date, Duration, Constraint, "
    "Constraint Date, Crates, Note",
    "interactions": "From, To, Daily Frequency, Importance, Duration (minutes)",
}
RELEASED_KEYS = {
    "spaces": "global_id building floor code name kind area_m2 stated_area_m2 capacity occupants type use parent "
    "department",
    "people": "global_id employee_id name email department building floor space phone title needs",
    "furniture": "global_id tag name kind type building floor space assigned_to cost currency",
    "moves": "task task_name employee_id name tag from to start finish destination status crates",
}


@pytest.mark.parametrize("kind", list(map(TableKind, RELEASED_TEMPLATES)))
def test_every_released_header_still_means_the_same(kind):
    for field, own in RELEASED_HEADERS[kind].items():
        for spelling in (field, *RELEASED_HEADERS["shared"].get(field, ()), *own):
            assert map_columns(kind, [spelling], {}) == [field]


@pytest.mark.parametrize("kind", list(map(TableKind, RELEASED_TEMPLATES)))
def test_templates_and_exports_start_with_the_released_columns(kind, office):
    released = RELEASED_TEMPLATES[kind].split(", ")
    assert template(kind).headers[: len(released)] == released
    assert listing_of(office.project, kind).headers[: len(released)] == released


@pytest.mark.parametrize("what", RELEASED_KEYS)
def test_list_starts_with_the_released_keys(what, office):
    office.task("Move")
    office.line("Move", "Ann", "2.02")
    released = RELEASED_KEYS[what].split()
    assert list(api.list_records(office.path, what)[0])[: len(released)] == released


@pytest.mark.parametrize("kind", DECLARED)
def test_each_stored_field_is_an_attribute_of_its_record(kind):
    assert {spec.name for spec in DECLARED[kind] if not spec.derived} <= {each.name for each in fields(kind)}


@pytest.mark.parametrize("names", [["Ann"], ["C1"], ["1.01", "1.01-1"]])
def test_each_plain_field_can_be_edited_in_the_window(office, names):
    records = [office[name] for name in names]
    records += [Space(use=SpaceUse.NEIGHBOURHOOD)] if isinstance(records[0], Space) else []
    editable = {field.name for record in records for field in fields_of(record) if field.write}
    assert {spec.name for spec in DECLARED[type(records[0])] if spec.is_plain} <= editable
