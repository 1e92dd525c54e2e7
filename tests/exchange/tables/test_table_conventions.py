"""Tables as people really fill them in."""

import pytest
import xlsxwriter

from fmdesk import api
from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.model.seating.programs import Interaction
from tests.support.feed import NOTHING, Feed

DESKS = "Floor,Room,Desk,Area\n1,101,1,\n1,101,2,\n1,102,1,\n1,102,,20\n1,103,,9\n"


@pytest.mark.parametrize(
    "text",
    [
        "Name,Surname\nJohn,Smith\nJohn,Brown",
        "Name;Vorname\nSmith;John\nBrown;John",
        "Name,Surname\nJohn Smith,Smith\nJohn Brown,Brown",
        "Full Name,First Name\nJohn Smith,Jack\nJohn Brown,Johnny",
    ],
)
def test_the_column_name_may_hold_half_a_name(feed, text):
    feed(text)
    assert sorted(feed.listed("people", "name")) == ["John Brown", "John Smith"]


@pytest.mark.parametrize("filler", ["N/A", "-", "TBD", "#N/A", "NULL", "none"])
def test_a_filler_is_nobodys_id_email_or_tag(feed, filler):
    feed(f"Employee ID,Name,Email\n{filler},Ann,{filler}\n{filler},Bob,{filler}")
    feed(f"Tag,Name\n{filler},Chair\n{filler},Chair\nNA,Desk")
    assert set(feed.listed("people", "name", "employee_id", "email")) == {("Ann", None, None), ("Bob", None, None)}
    assert sorted(feed.listed("furniture", "name", "tag")) == [("Chair", None), ("Chair", None), ("Desk", "NA")]


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("Employee ID,Title\n7,Head", [("007", "Ann Lee")]),
        ("Employee ID,Name\n7,Ann Lee-Smith", [("007", "Ann Lee-Smith")]),
        ("Employee ID,Name\n7,Bob Ray", [("007", "Ann Lee"), ("7", "Bob Ray")]),
        ("Employee ID,Name\n007,Ann Lee\n7,Ann Ray", [("007", "Ann Lee"), ("7", "Ann Ray")]),
    ],
)
def test_ids_whose_zeros_excel_dropped_are_known_again(feed, text, people):
    feed("Employee ID,Name\n007,Ann Lee")
    feed(text)
    assert sorted(feed.listed("people", "employee_id", "name")) == people


def test_one_email_under_two_ids_is_pointed_out(feed):
    feed("Employee ID,Name,Email\n1,Ann,ann@example.org")
    assert any("two employee ids" in note for note in feed("Employee ID,Name,Email\n9,Ann,ANN@example.org").warnings)


def seats(feed):
    spaces = api.list_records(feed.path, "spaces")
    return sorted((each["parent"] or "", each["code"]) for each in spaces if each["occupants"] and not each["area_m2"])


def test_a_room_column_beside_a_desk_column(feed):
    feed(DESKS)
    assert sorted(feed.listed("spaces", "code", "kind", "stated_area_m2"), key=str) == [
        *[("1", "workstation", None)] * 2,
        *(("101", "room", None), ("102", "room", 20), ("103", "room", 9), ("2", "workstation", None)),
    ]
    assert feed(DESKS).summary == NOTHING
    feed("Name,Room,Desk\nAnn,102,1\nBob,103,")
    assert seats(feed) == [("102", "1")]
    assert sorted(feed.listed("people", "name", "space")) == [("Ann", "1"), ("Bob", "103")]
    feed("Name,To Room,To Desk\nAnn,101,2\nBob,102,")
    assert sorted(feed.listed("moves", "name", "to")) == [("Ann", "2"), ("Bob", "102")]
    with pytest.raises(Refused, match="no desk “2” in 102"):
        feed("Name,Room,Desk\nCy,102,2")


def test_desks_with_one_code_are_told_apart_by_room_and_survive_an_export(feed, tmp_path_factory):
    feed(DESKS)
    with pytest.raises(Refused, match=r"could be /1/101/1 and /1/102/1\. Give its room"):
        feed("Name,Desk\nAnn,1", kind="people")
    feed("Name,Desk\nAnn,102/1", kind="people")
    api.export(feed.path, feed.folder / "all.xlsx")
    other = Feed(tmp_path_factory.mktemp("other"))
    api.import_file(other.path, feed.folder / "all.xlsx")
    assert seats(feed) == seats(other) == [("102", "1")]


def test_a_merged_cell_counts_for_all_its_rows(feed):
    with xlsxwriter.Workbook(feed.folder / "rooms.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Floor", "Room", "Area"])
        sheet.merge_range("A2:A3", "Ground")
        sheet.write_column("B2", ["G1", "G2", "X"])
        sheet.merge_range("C2:C3", 30)
    notes = api.import_file(feed.path, feed.folder / "rooms.xlsx").warnings
    rooms = sorted(feed.listed("spaces", "code", "floor", "area_m2"))
    assert rooms == [("G1", "Ground", 30), ("G2", "Ground", None), ("X", None, None)]
    assert "On no floor, since their rows name none: X." in notes


def test_codes_keep_the_zeros_that_their_cells_show(feed):
    with xlsxwriter.Workbook(feed.folder / "rooms.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("AA2", ["Room", "Area"])
        for row, (code, pattern) in enumerate(((1.1, "0.00"), (7, "000"), (2.5, "General"), (3, 2)), 2):
            sheet.write_row(row, 26, [code, 12.125], book.add_format({"num_format": pattern}))
    api.import_file(feed.path, feed.folder / "rooms.xlsx")
    assert set(feed.listed("spaces", "code", "area_m2")) == {(code, 12.125) for code in ("1.10", "007", "2.5", "3.00")}


@pytest.mark.parametrize(("names", "codes"), [(("Ground", "Level 1"), "AA"), (("Floor 1", "Floor 2"), "AB")])
def test_a_sheet_for_each_floor(feed, names, codes):
    with xlsxwriter.Workbook(feed.folder / "rooms.xlsx") as book:
        for name, code in zip(names, codes, strict=True):
            sheet = book.add_worksheet(name)
            sheet.write_row("A1", ["Room", "Area"])
            sheet.write_row("A2", [code, 10])
    api.import_file(feed.path, feed.folder / "rooms.xlsx")
    assert sorted(feed.listed("spaces", "floor", "code")) == list(zip(names, codes, strict=True))


def test_sheets_for_kinds_of_room_are_no_floors(feed):
    with xlsxwriter.Workbook(feed.folder / "rooms.xlsx") as book:
        for name in ("Offices", "Meeting rooms"):
            book.add_worksheet(name).write_column("A1", ["Room", "101"])
    warnings = api.import_file(feed.path, feed.folder / "rooms.xlsx").warnings
    assert feed.listed("spaces", "floor", "code") == [(None, "101")]
    assert any("taken as one room each: 101" in each for each in warnings)


def test_one_column_of_names_with_commas(feed):
    feed("Name\nSmith, Ann\nBrown, Jo\n")
    assert sorted(feed.listed("people", "name")) == ["Brown, Jo", "Smith, Ann"]


def test_the_result_counts_new_seats_and_names_flags_that_had_no_use(staffed):
    result = staffed("Employee ID,Room\nE1,2", unit="mm")
    assert result.summary == "Recorded 1 new place."
    assert "Not used for this kind of file: --unit." in result.warnings


def test_a_name_that_sounds_like_a_plant_room_does_not_take_its_seats_away(feed):
    feed("Room,Name,Capacity\n1,Mechanical engineering,8\n2,Mechanical room,")
    assert feed.listed("spaces", "capacity") == [8, 0]


@pytest.mark.parametrize("text", ["Name,Room\nChair,1\nChair,1\nDesk,1", "Room,Name\n1,Chair\n1,Chair\n1,Desk"])
def test_chairs_are_not_taken_for_people_or_rooms(staffed, text):
    staffed(text)
    assert sorted(staffed.listed("furniture", "name")) == ["Chair", "Chair", "Desk"]


@pytest.mark.parametrize("cost", ["$1.2k", "2 Mio €", "£3m", "50%"])
def test_a_scaled_number_is_not_taken_at_face_value(feed, cost):
    with pytest.raises(Refused, match="Write it out in full"):
        feed(f"Tag,Cost\nT1,{cost}")


@pytest.mark.parametrize(
    ("header", "cell", "daily"),
    [("", "2/week", 0.4), ("", "3 times a day", 3), ("", "4x", 4), (" (per week)", "10", 2), ("", "21 per month", 1)],
)
def test_a_frequency_is_converted_to_a_daily_one(staffed, header, cell, daily):
    staffed(f"From,To,Frequency{header}\nAnn,Bob,{cell}")
    with Document(staffed.path) as document:
        assert [each.daily_frequency for each in document.project.all(Interaction)] == [pytest.approx(daily)]


def test_a_fenced_list_typed_with_full_width_digits(staffed):
    staffed("```csv\r\nEmployee ID,Room\r\nE1,２\r\n```\r\n")
    assert staffed.listed("people", "name", "space") == [("Ann", "2"), ("Bob", "1")]
