"""Importing and exporting tables."""

from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.exchange.tables.exporting import template
from fmdesk.exchange.tables.headers import TableKind, guess_kind
from tests.support.corpus import corpus_file, expected, needs_corpus
from tests.support.feed import NOTHING


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("Room;Area\n101;12,5", 12.5),
        ('Room,Area\n101,"1,250"', 1250),
        ("Room;Area\n101;1.250,5", 1250.5),
        ("Room\tArea (sq ft)\n101\t100", 9.290304),
        ("sep=|\nRoom|Area\n101|12.5 m²\nTotal|12.5", 12.5),
        ("rm_id,bl_id,fl_id,area\n101,HQ,01,12.5", 12.5),
    ],
)
def test_areas(feed, text, area):
    feed(text)
    assert feed.listed("spaces", "code", "area_m2") == [("101", pytest.approx(area, abs=1e-4))]


def test_a_number_that_reads_two_ways_is_not_guessed(feed):
    with pytest.raises(Refused, match=r"Row 2: Area: “1\.250” could mean 1250"):
        feed("Room;Area\n101;1.250")
    feed("Room;Area\n101;1.250", decimal_mark=",")
    assert feed.listed("spaces", "area_m2") == [1250]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"])
@pytest.mark.parametrize("above", ["", "Staff list, March\r\n\r\n,,\r\n"])
def test_one_list_however_it_was_saved(feed, encoding, above):
    feed(above + 'Staff Number,Name,Dept\r\n1,Zoë Müller,Café\r\n2,"Peña, José",Café\r\n', encoding)
    assert feed.listed("people", "name", "department") == [("Peña, José", "Café"), ("Zoë Müller", "Café")]


@pytest.mark.parametrize(
    "text",
    [
        "Building,Floor,Space,Parent,Department\nA,1,3-1,3,\nA,1,3,,Sales",
        "Name,Department,Space\nCy,Sales,2\nCy,Legal,2",
        "Name,Type,Space,Assigned To,Cost\nChair,Task chair,1,E1,€80\nChair,Task chair,1,,80",
        "Employee ID,To Space,Date,Crates\nE1,2,2027-03-06,3\nE2,,TBD,",
        "From,To,Daily Frequency\nAnn,E2,2.5",
    ],
)
def test_importing_twice_changes_nothing(staffed, text):
    assert staffed(text).summary.startswith("Added")
    assert staffed(text).summary == NOTHING


def test_a_code_in_two_buildings_is_two_rooms_and_ambiguous_alone(feed):
    feed("Building,Floor,Room\nA,1,101\nB,1,101")
    with pytest.raises(Refused, match="ambiguous: it could be A/1/101 and B/1/101"):
        feed("Email,Room\na@example.com,101")
    feed("Email,Room\na@example.com,B/1/101")
    assert feed.listed("people", "building", "space") == [("B", "101")]


def test_codes_are_kept_as_typed(feed):
    feed("Room,Area\n007,1\n1.10,1\n3E5,1\nNA,1\n1.1,1\n7,1")
    assert sorted(feed.listed("spaces", "code")) == ["007", "1.1", "1.10", "3E5", "7", "NA"]


def test_the_column_settles_day_and_month_and_no_date_is_invented(staffed):
    with pytest.raises(Refused, match="day first or month first"):
        staffed("Employee ID,To Space,Date\nE1,2,03/04/2027")
    staffed("Name,Room\nCy,1\nDi,1", kind="people")
    staffed("Name,To Space,Date\nAnn,2,24/10/2027\nBob,2,03/04/2027\nCy,2,TBD\nDi,2,")
    assert staffed.listed("tasks", "constraint_time") == ["2027-10-24T00:00", "2027-04-03T00:00", None]
    assert staffed.listed("moves", "start")[:2] == ["2027-10-24T08:00", "2027-04-03T08:00"]


def test_a_corrected_move_list_updates_its_moves(staffed):
    staffed("Employee ID,To Space,Date\nE1,2,2027-03-10")
    staffed("Employee ID,To Space,Date\nE1,2,2027-03-11")
    assert staffed.listed("moves", "from", "to", "start") == [("1", "2", "2027-03-11T08:00")]
    assert len(staffed.listed("tasks", "name")) == 1


def test_five_chairs_with_no_tag_are_five_chairs(staffed):
    staffed("Tag,Name,Space\n" + ",Chair,1\n" * 5)
    assert staffed.listed("furniture", "name", "space") == [("Chair", "1")] * 5


def test_a_feed_that_lacks_a_column_or_a_person_keeps_them(staffed):
    result = staffed("Employee ID,Email\nE1,ann@example.com")
    assert staffed.listed("people", "name", "email", "space") == [("Ann", "ann@example.com", "1"), ("Bob", None, "1")]
    assert "Not in this list, and kept: 1 person (Bob)." in result.warnings


def test_bad_rows_refuse_the_table_or_are_skipped_whole(staffed):
    text = "Employee ID,Name,Department,Room\nE3,Cy,Sales,2\nE4,Di,Legal,9\nE3,Eve,Audit,2"
    with pytest.raises(Refused, match=r"(?s)Row 3: there is no space “9”.*Row 4: row 2 is also about"):
        staffed(text)
    assert len(staffed.listed("people", "name")) == 2
    assert staffed(text, skip_bad_rows=True).summary == "Added 1 department and 1 person."


def test_a_workbook_with_numbers_for_codes_and_real_dates(staffed, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Please read")
        sheet = book.add_worksheet("Plan")
        sheet.write_row(2, 1, ["em_id", "to_rm_id", "date_to_perform"])
        sheet.write_row(3, 1, ["E1", 2])
        sheet.write_datetime(3, 3, date(2027, 4, 3), book.add_format({"num_format": "dd/mm/yy"}))
    api.import_file(staffed.path, tmp_path / "in.xlsx")
    assert staffed.listed("moves", "to", "start") == [("2", "2027-04-03T08:00")]


def test_an_export_comes_back_the_same_and_formulas_stay_text(feed, tmp_path):
    api.demo(feed.path, people=30)
    feed("Employee ID,Name,Custom: Badge\n007,=1+1,Blue")
    api.export(feed.path, tmp_path / "out.xlsx")
    assert ["007", "=1+1"] in [
        row[:2] for row in CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("People").to_python()
    ]
    assert api.import_file(feed.path, tmp_path / "out.xlsx").summary == NOTHING
    api.import_file(tmp_path / "copy.fmdesk", tmp_path / "out.xlsx")
    for what in ("people", "furniture"):
        assert api.list_records(tmp_path / "copy.fmdesk", what) == api.list_records(feed.path, what)


@pytest.mark.parametrize(
    ("headers", "kind"),
    [
        *((", ".join(template(kind).headers), kind) for kind in TableKind),
        ("Building Code, Floor Code, Room Code, Room Name, Room Category, Employee Capacity", "spaces"),
        ("Employee name, Employee email, Urgency, From space, To building, To space", "moves"),
        ("Email, First Name, Last Name, Team, Workstation Number, Location", "people"),
        ("Item Name, Category, Model Name, Serial Number, Asset Tag, Location", "furniture"),
        ("Name, Room", "people"),
        ("Room, Name", "spaces"),
    ],
)
def test_the_kind_is_told_from_the_headers(headers, kind):
    assert guess_kind("list.csv", headers.split(", "), {}) == kind


@needs_corpus
def test_a_university_room_list(feed):
    name, mapping = (
        "tables/tum_rooms.csv",
        {"r_number": "Space", "b_name": "Building", "r_level": "Floor", "r_alias": "Name"},
    )
    api.import_file(feed.path, corpus_file(name), mapping=mapping)
    assert len(feed.listed("spaces", "code")) == expected()[name]["rows"]
    assert api.import_file(feed.path, corpus_file(name), mapping=mapping).summary == NOTHING
