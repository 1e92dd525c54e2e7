"""Other systems' headers, totals, occupant columns and places written in one cell."""

import pytest

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.exchange.tables.headers import TableKind
from tests.support.feed import NOTHING
from tests.support.lists import load, preview


@pytest.mark.parametrize(
    "text",
    [
        "id,userPrincipalName,displayName,jobTitle,department,officeLocation,employeeId\n"
        "5f1c,eve@example.com,Eve Orr,Clerk,Legal,2.02,77",
        "#TYPE Selected.ADUser\nSamAccountName,GivenName,sn,UserPrincipalName,mail,title,department,"
        "physicalDeliveryOfficeName,employeeNumber\neorr,Eve,Orr,eorr@corp.local,eve@example.com,Clerk,Legal,2.02,77",
        "Employee ID,Worker,Position,Business Title,Supervisory Organization,Email - Work,Location\n"
        "77,Eve Orr (On Leave),P-01,Clerk,Legal (Ida Boss),eve@example.com,2.02",
        "Employee #,Employee,Email,Title,Dept,Room #\n77,Eve Orr,eve@example.com,Clerk,Legal,2.02",
        "Emp#,Name,,Manager,,Job,,\n,First,Last,Name,Email,Title,Department,Room\n77,Eve,Orr,Ida,i@x.org,Clerk,Legal,2.02",
    ],
    ids=["Entra ID", "Active Directory", "Workday", "number signs", "two rows"],
)
def test_the_headers_of_staff_lists(office, text):
    load(office, text)
    eve = office["Eve Orr"]
    assert (eve.employee_id, eve.title, eve.department_id, office.where("Eve Orr")) == (
        "77",
        "Clerk",
        office["Legal"].id,
        "2.02",
    )
    assert eve.email == ("" if "Manager" in text else "eve@example.com")


def test_an_office_that_is_a_town_refuses_nobody(office):
    found = preview(office, "displayName,mail,officeLocation\nEve,eve@example.com,Leeds")
    assert not found.bad_rows and "nobody was seated there: Leeds." in found.change.notes[0]


@pytest.mark.parametrize(
    "head",
    [
        "Room,Name,Area\n,,(sq ft)",
        "Room,Name,Area\nUnit,-,in ft²",
        "Room,,Area\nNo.,Name,sq ft",
        ",,Area\nRoom,Name,SF",
    ],
)
def test_a_unit_in_a_row_of_its_own(feed, head):
    feed(f"{head}\n1,Office,100")
    assert feed.listed("spaces", "code", "name", "area_m2") == [("1", "Office", pytest.approx(9.2903, abs=1e-4))]


@pytest.mark.parametrize("rule", ["----,----,----", ",-,-"])
def test_a_row_of_dashes_is_no_record(feed, rule):
    feed(f"Room,Name,Area\n{rule}\n1,Office,9")
    assert feed.listed("spaces", "code") == ["1"]


def test_a_list_with_no_rows_says_so(feed):
    assert "has headers, but no rows" in feed("Employee ID,Name").warnings[0]


def test_a_first_row_of_words_is_no_second_header(feed):
    feed("Tag,Name,Type,\n,Desk,Seat,\n,Chair,Seat,", kind="furniture")
    assert sorted(feed.listed("furniture", "name")) == ["Chair", "Desk"]


@pytest.mark.parametrize(
    "total",
    [
        "North,Total Floor 1,,26",
        "North Total,,,26",
        ",,Grand Total,26",
        ",Subtotal,2 rooms,26",
        "North,,Summe Etage 1,26",
    ],
)
def test_a_total_is_no_room_and_the_import_says_so(feed, total):
    result = feed(f"Floor,Room,Name,Area\nNorth,1,Total Fitness,12\nNorth,2,Office,14\n{total}")
    assert feed.listed("spaces", "code") == ["1", "2"]
    assert any("as totals" in note and "in row 4" in note for note in result.warnings)


def test_a_total_is_no_person_or_item_but_a_name_with_the_word_is(staffed):
    staffed("Name,Department\nEve,Total Rewards\nTotal Rewards Count,\nGrand Total,2", kind="people")
    staffed("Name,Room,Qty\nTotal station,1,1\nTotal,1,1\nTotal chairs,,9", kind="furniture")
    assert (staffed.listed("people", "name"), staffed.listed("furniture", "name")) == (
        ["Ann", "Bob", "Eve"],
        ["Total station"],
    )


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        *((nobody, []) for nobody in ("VACANT", "(vacant)", "Hot-desk", "Vacant - was Ida", "Free desk", "-", "")),
        *((f'"Eve Orr{mark}Fay Dunn"', ["Eve Orr", "Fay Dunn"]) for mark in ("/", "; ", " & ", " and ", ", ", "\n")),
        ("Eve Orr / VACANT", ["Eve Orr"]),
        ('"Orr, Eve; Dunn, Fay"', ["Dunn, Fay", "Orr, Eve"]),
        ("Eve Free", ["Eve Free"]),
    ],
)
def test_an_occupant_column(office, cell, names):
    found = preview(office, f"Room,Occupant\n2.02,{cell}", kind=TableKind.PEOPLE)
    assert not found.bad_rows
    assert sorted(each.text for each in found.differences) == [f"{name}, at 2.02" for name in names]


def test_assigned_to_may_name_nobody_or_two(office):
    load(office, "Tag,Assigned To\nT1,Unassigned\nT2,Ann / Bob")
    assert (office["T1"].assignee_ids, office["T2"].assignee_ids) == ((), (office["Ann"].id, office["Bob"].id))


@pytest.mark.parametrize(
    "error", ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NV", "#BEZUG!", "########", "Err:502"]
)
def test_an_error_is_never_a_value(office, error):
    found = preview(office, f"Employee ID,Name,Department,Room,Start Date\nE1,{error},{error},{error},{error}")
    assert not (found.change.pairs or found.bad_rows) and f"Department in row 2 holds {error}" in found.change.notes[0]
    assert preview(office, f"Room,Name,Area\n{error},Office,9").bad_rows == [f"Row 2: its space code is {error}."]


@pytest.mark.parametrize(
    "text",
    ["Employee ID,Name\n{},Eve", "Tag,Name\n{},Desk", "Serial No,Name\n{},Desk", "Employee ID,To Space\n{},2.02"],
)
@pytest.mark.parametrize("rounded", ["1.23457E+11", '"1,23457E+11"', "4E+12"])
def test_an_id_that_excel_has_rounded_is_refused(office, text, rounded):
    (bad,) = preview(office, text.format(rounded)).bad_rows
    assert "last digits are lost" in bad


@pytest.mark.parametrize(
    ("path", "code"),
    [
        *((path, "2.02") for path in ("HQ > Floor 2 > 2.02", "hq-02-2.02", "HQ\\L2\\Room 2.02", "Level 2: 2.02")),
        *(("HQ 2.02", "2.02"), ('"2.02, 2nd floor, HQ"', "2.02"), ("HQ > 2 > 2.01 > 2.01-3", "2.01-3")),
    ],
)
def test_a_place_as_one_path(office, path, code):
    load(office, f"Name,Room\nEve,{path}")
    load(office, f"Tag,Location\nT1,{path}")
    assert office.where("Eve") == office.where("T1") == code


@pytest.mark.parametrize("path", ["Annex > Floor 2 > 2.02", "HQ-01-2.02"])
def test_a_path_that_fits_no_space_is_refused(office, path):
    assert "there is no space" in preview(office, f"Name,Room\nEve,{path}").bad_rows[0]


def test_a_path_that_fits_two_spaces_is_refused_and_one_in_a_room_list_is_that_room(feed):
    feed("Building,Floor,Room\nA,1,101\nB,1,101")
    with pytest.raises(Refused, match="ambiguous: it could be A/1/101 and B/1/101"):
        feed("Name,Room\nEve,Floor 1 > 101")
    assert feed("Room,Capacity\nB-01-101,").summary == NOTHING


@pytest.mark.parametrize(
    "footer", ["Total headcount:,2", "Total employees,2", "Headcount,2", "Number of staff:,2", "Total in post:,2"]
)
def test_a_count_under_a_staff_list_is_nobody(feed, footer):
    result = feed(f"Employee ID,Name,Department\n1,Eve,Headcount\n2,Flo,Total Staff\n\n{footer}")
    assert feed.listed("people", "name") == ["Eve", "Flo"]
    assert any("as totals" in note for note in result.warnings)


@pytest.mark.parametrize(
    "headers", ["Pers. No.,Hire Dt,Term Dt", "Empl Nbr,START_DT,Term. Date", "EE Num,Start Dt,End Dt"]
)
def test_abbreviated_headers(feed, headers):
    feed(f"No.,Name,Term,{headers}\n1,Eve,Fixed,0077,2020-01-06,2099-05-29")
    (eve,) = api.list_records(feed.path, "people")
    assert (eve["employee_id"], eve["start_date"], eve["end_date"]) == ("0077", "2020-01-06", "2099-05-29")


def test_punctuation_makes_no_new_department_and_the_commonest_spelling_is_kept(feed):
    spelled = {
        "IT": ["I.T.", "IT", "IT"],
        "R&D": ["R & D", "R and D", "R&D", "R&D"],
        "Customer Service": ["Customer-Service", "Customer Service", "Customer Service"],
        **{each: [each] for each in ("Team 1.1", "Team 11", "C", "C++", "Rand D")},
    }
    rows = [(kept, text) for kept, texts in spelled.items() for text in texts]
    result = feed("Name,Department\n" + "\n".join(f"P{n:02},{text}" for n, (_, text) in enumerate(rows)), kind="people")
    assert [each["department"] for each in api.list_records(feed.path, "people")] == [kept for kept, _ in rows]
    assert any("Taken for the same department" in note and "I.T. (as IT)" in note for note in result.warnings)
