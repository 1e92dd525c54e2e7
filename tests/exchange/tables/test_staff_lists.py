"""The monthly staff list: joiners, leavers, those who return, and where they sit."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest
import xlsxwriter

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.exchange.tables.differences import Group
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Building, DeskUse
from fmdesk.model.seating.actors import Organisation, Person
from tests.support.feed import NOTHING
from tests.support.lists import deciding, load, preview
from tests.support.office import march

HEAD = "Employee ID,Name,Department,Room\n"
STAFF = HEAD + "E1,Ann,Finance,1.01\nE2,Bob,Finance,1.01\nE3,Cy,Sales,1.02\nE4,Di,Sales,2.01\n"
WITHOUT_BOB = STAFF.replace("E2,Bob,Finance,1.01\n", "")
APRIL = datetime(2027, 4, 1, 9)


def stays(office, name):
    found = office.project.where(Placement, "subject_id", office[name].id)
    found = sorted(found, key=lambda each: each.start or datetime.min)
    return [(label(office.project, each.space_id), each.end) for each in found]


def plan(office, who, to):
    office.task(f"Move {who}", on=march(10))
    return office.line(f"Move {who}", who, to)


def move(office, who, to):
    line = plan(office, who, to)
    office.apply(complete_lines(office.project, [(office[f"Move {who}"], line)], march(11, 9)))


def test_a_list_is_sorted_into_groups_and_is_one_undo_step(office):
    move(office, "Di", "2.02")
    before = set(office.project.records())
    text = HEAD + "E1,Ann Lee,Finance,1.01\nE3,Cy,Legal,1.02\nE4,Di,Sales,2.01\nE5,Eve,Sales,2.01\n"
    assert load(office, text, APRIL, full_list=True) == {
        Group.JOINERS: ["Eve, Sales, at 2.01-1"],
        Group.LEAVERS: ["Bob, Finance: not in the list, last day Wed 31 Mar 2027"],
        Group.DEPARTMENTS: ["Cy: Sales → Legal"],
        Group.DETAILS: ["Ann: name Ann → Ann Lee"],
        Group.ROOM_DISAGREEMENTS: ["Di: the list says 2.01, but that place has been left. fmdesk has 2.02"],
    }
    assert not preview(office, text, APRIL, full_list=True).change.pairs
    office.document.undo()
    assert set(office.project.records()) == before


def test_each_group_and_each_row_can_be_declined(office):
    text = HEAD + "E1,Ann Lee,Legal,2.02\nE3,Cy Ray,Sales,1.02\nE4,Di,Sales,2.01\nE5,Eve,Audit,2.01\n"
    everything = {each.key: False for each in preview(office, text, full_list=True).differences}
    assert len(everything) == 6
    assert not preview(office, text, decisions=everything, full_list=True).change.pairs
    load(office, text, decisions=deciding(office, text, Group.DETAILS, False, "Ann"))
    assert (office["Ann"].department_id, office.where("Ann")) == (office["Legal"].id, "2.02")
    assert office["Cy Ray"].employee_id == "E3"


@pytest.mark.parametrize("listed", ["1.01", "1.01-1"])
def test_a_place_that_was_left_is_reported_and_kept_unless_the_list_is_trusted(office, listed):
    move(office, "Ann", "2.01-2")
    text = f"Employee ID,Room\nE1,{listed}"
    assert list(load(office, text, APRIL)) == [Group.ROOM_DISAGREEMENTS]
    assert office.where("Ann") == "2.01-2"
    load(office, text, APRIL, trust_locations=True)
    assert stays(office, "Ann") == [("1.01-1", march(10, 8)), ("2.01-2", datetime(2027, 4, 1)), ("1.01-1", None)]


def test_trusting_a_list_on_the_day_of_a_move_keeps_that_stay_in_the_history(office):
    move(office, "Ann", "2.01-2")
    load(office, "Employee ID,Room\nE1,1.01-1", march(10, 18), trust_locations=True)
    assert [code for code, _ in stays(office, "Ann")] == ["1.01-1", "2.01-2", "1.01-1"]


def test_last_months_list_does_not_undo_this_months(office):
    load(office, "Employee ID,Room\nE3,2.02")
    assert list(load(office, STAFF, APRIL)) == [Group.ROOM_DISAGREEMENTS]
    assert office.where("Cy") == "2.02"


@pytest.mark.parametrize(
    ("row", "objection"),
    [
        ("E1,2.02", "Ann: the list says 2.02, but a move to 2.01-2 is planned for Wed 10 Mar 2027. fmdesk has 1.01-1"),
        ("E1,2.01", "Ann: the list says 2.01, but a move to 2.01-2 is planned for Wed 10 Mar 2027. fmdesk has 1.01-1"),
        ("E3,2.01-2", "Cy: the list says 2.01-2, but Ann moves there on Wed 10 Mar 2027. fmdesk has 1.02"),
        ("E3,1.01-2", "Cy: the list says 1.01-2, but it is taken by Bob. fmdesk has 1.02"),
    ],
)
def test_a_clash_with_a_pending_move_or_a_colleague_is_reported(office, row, objection):
    plan(office, "Ann", "2.01-2")
    found = preview(office, f"Employee ID,Room\n{row}")
    assert (found.consequences, found.change.pairs) == ([f"Left as it is. {objection}."], ())


def test_people_may_swap_desks_but_not_push_out_someone_who_has_to_stay(office):
    load(office, "Employee ID,Desk\nE1,1.01-2\nE2,1.01-1")
    assert (office.where("Ann"), office.where("Bob")) == ("1.01-2", "1.01-1")
    groups = load(office, "Employee ID,Desk\nE3,1.01-2\nE1,2.01-1")  # Di keeps out Ann, who keeps out Cy.
    assert (len(groups[Group.ROOM_DISAGREEMENTS]), office.where("Ann"), office.where("Cy")) == (2, "1.01-2", "1.02")


def test_a_room_with_desks_seats_people_at_those_that_are_free(office):
    text = STAFF + "E5,Eve,Sales,2.01\nE6,Fay,Sales,2.01-2\nE7,Gus,Sales,2.01\n"
    found = preview(office, text)
    office.apply(found.change)
    seats = [office.where(name) for name in ("Ann", "Bob", "Di", "Eve", "Fay", "Gus")]
    assert seats == ["1.01-1", "1.01-2", "2.01-1", "2.01-3", "2.01-2", "2.01"]
    assert "In their rooms, but at no desk, since none is free: Gus (2.01)." in found.change.notes
    assert not preview(office, text).change.pairs
    load(office, text.replace("Di,Sales,2.01", "Di,Sales,2.02"), APRIL)
    assert office.where("Gus") == "2.01-1"


def test_no_desk_is_given_away_that_is_reserved_or_that_a_move_is_heading_for(office):
    plan(office, "Cy", "2.01-2")
    groups = load(office, "Name,Room\nEve,2.01\nFay,2.01")
    assert (office.where("Eve"), office.where("Fay")) == ("2.01-3", None)
    assert "Cy moves there on Wed 10 Mar 2027" in groups[Group.ROOM_DISAGREEMENTS][0]
    office.put(replace(office["1.01-3"], desk_use=DeskUse.RESERVED))
    load(office, "Name,Room\nGus,1.01")
    assert office.where("Gus") == "1.01"


def test_an_accessible_desk_goes_to_whoever_needs_it(office):
    office.put(replace(office["2.01-2"], accessible=True))
    load(office, "Name,Needs,Room\nEve,,2.01\nFay,Accessible desk,2.01")
    assert (office.where("Eve"), office.where("Fay")) == ("2.01-3", "2.01-2")


def test_giving_a_desk_to_someone_in_the_room_does_not_make_their_move_stale(office):
    eve = Person(name="Eve")
    office.put(eve, Placement(subject_id=eve.id, space_id=office["1.01"].id))
    line = plan(office, "Eve", "2.02")
    load(office, "Name,Room\nEve,1.01")
    assert office.project.get(Line, line.id).expected_from_id == office["1.01-3"].id


def test_a_leavers_desk_goes_to_a_joiner_of_the_same_list_unless_the_leaver_is_declined(office):
    text = WITHOUT_BOB + "E5,Eve,Finance,1.01\n"
    staying = deciding(office, text, Group.LEAVERS, False, full_list=True)
    assert preview(office, text, decisions=staying, full_list=True).differences[0].text == "Eve, Finance, at 1.01-3"
    load(office, text, full_list=True)
    assert (office["Bob"].end_date, office.where("Eve")) == (date(2027, 2, 28), "1.01-2")
    assert [code for code, _ in stays(office, "Bob")] == ["1.01-2"]


def test_a_leaver_keeps_the_desk_until_the_last_day(office):
    groups = load(office, "Employee ID,Name,End Date,Room\nE2,Bob,2027-03-01,\nE5,Eve,,1.01\nE6,Fay,2020-01-31,9.99")
    assert groups[Group.LEAVERS] == ["Bob: last day Mon 1 Mar 2027", "Fay, last day Fri 31 Jan 2020"]
    assert (office.where("Eve"), stays(office, "Fay")) == ("1.01-3", [])


def test_only_staff_who_are_really_missing_become_leavers(office):
    office.put(Person(name="Eve", start_date=march(15)), Person(name="Fay", end_date=date(2026, 1, 31)))
    found = preview(office, STAFF.replace("Cy,Sales,1.02", "Cy,Sales,9.99"), full_list=True)
    assert (len(found.bad_rows), found.missing, found.differences) == (1, ["Eve"], [])


@pytest.mark.parametrize(
    ("room", "taken", "history"),
    [
        ("1.01-2", False, [("1.01-2", None)]),
        ("1.01", False, [("1.01-2", None)]),
        ("", False, [("1.01-2", march(1, 0))]),
        ("2.02", False, [("1.01-2", march(1, 0)), ("2.02", None)]),
        ("1.01", True, [("1.01-2", march(1, 0)), ("1.01-3", None)]),
        ("1.01-2", True, [("1.01-2", march(1, 0))]),
    ],
)
def test_a_returning_person_is_the_same_person(office, room, taken, history):
    bob_id = office["Bob"].id
    load(office, WITHOUT_BOB + ("E5,Eve,Finance,1.01-2" if taken else ""), full_list=True)
    groups = load(office, f"Employee ID,Name,Start Date,Room\nE2,Bob,2027-04-01,{room}", APRIL)
    assert "back after leaving on Sun 28 Feb 2027" in groups[Group.JOINERS][0]
    bob = office["Bob"]
    assert (bob.id, bob.start_date, bob.end_date, stays(office, "Bob")) == (bob_id, APRIL.date(), None, history)


def test_an_older_lists_dates_do_not_make_a_returned_person_leave_again(office):
    old = "Employee ID,Start Date,End Date\nE2,2020-01-06,2027-02-26"
    load(office, old)
    assert not preview(office, old).change.pairs
    load(office, "Employee ID,Start Date,End Date\nE2,2027-04-01,2027-02-26", APRIL)
    for text in (
        old,
        "Employee ID,End Date\nE2,2027-02-26",
        "Employee ID,Start Date,End Date\nE2,2027-04-01,2027-02-26",
    ):
        load(office, text, APRIL)
        assert (office["Bob"].start_date, office["Bob"].end_date) == (APRIL.date(), None)


def test_a_last_day_still_to_come_survives_a_list_without_it(office):
    office.put(replace(office["Bob"], end_date=march(19)))
    assert not preview(office, STAFF, full_list=True).change.pairs


def test_dates_in_the_wrong_order_are_refused_and_the_end_of_time_is_no_date(office):
    head = "Employee ID,Start Date,End Date\n"
    for who in ("E2", "E9"):
        assert "is before the Start Date" in preview(office, f"{head}{who},2027-05-03,2027-04-30").bad_rows[0]
    load(office, head + "E2,2020-01-06,31.12.9999")
    assert (office["Bob"].start_date, office["Bob"].end_date) == (date(2020, 1, 6), None)


def test_a_declined_department_is_not_created(office):
    text = "Employee ID,Department\nE1,Legal"
    load(office, text, decisions=deciding(office, text, Group.DEPARTMENTS, False))
    assert sorted(each.name for each in office.project.all(Organisation)) == ["Finance", "Sales"]


def staff_list(numbers):
    return "Employee ID,Name\n" + "".join(f"E{n},Person {n}\n" for n in numbers)


def test_over_a_fifth_missing_needs_an_explicit_yes(feed, capsys):
    feed(staff_list(range(10)))
    (feed.folder / "hr.csv").write_text(staff_list(range(7)), encoding="utf-8")
    command = ["import", str(feed.path), str(feed.folder / "hr.csv"), "--full-list"]
    assert main(command) == 2
    assert "lacks 3 of 10 people (30%)" in capsys.readouterr().err
    assert feed.listed("people", "end_date") == [None] * 10
    feed(staff_list(range(8)), full_list=True)
    (feed.folder / "hr.csv").write_text(staff_list(range(2)), encoding="utf-8")
    assert main([*command, "--accept-leavers"]) == 0
    assert "Person 7: not in the list" in capsys.readouterr().err
    assert feed.listed("people", "end_date") == [None] * 2 + [str(date.today() - timedelta(days=1))] * 8


def test_the_command_line_reports_disagreements_and_can_trust_the_file(staffed, capsys):
    staffed("Name,To Space,Date,Move Status\nAnn,2,2026-03-03,Completed")
    result = staffed("Employee ID,Room\nE1,1")
    assert result.summary == NOTHING
    assert "Left as it is. Ann: the list says 1, but that place has been left. fmdesk has 2." in result.warnings
    assert main(["import", str(staffed.path), str(staffed.folder / "in.csv"), "--trust-locations"]) == 0
    assert staffed.listed("people", "space") == ["1", "1"]


def test_an_older_export_does_not_bring_a_leaver_back(staffed):
    api.export(staffed.path, staffed.folder / "old.xlsx")
    staffed("Employee ID,End Date\nE2,2026-01-30")
    assert api.import_file(staffed.path, staffed.folder / "old.xlsx").summary == NOTHING


def test_a_sheet_for_each_department_is_one_list(feed):
    feed("Room,Desk\n1,A\n1,B")
    feed("Employee ID,Name,Desk\nE1,Ann,A\nE2,Bob,B")
    with xlsxwriter.Workbook(feed.folder / "hr.xlsx") as book:
        for name, cells in (("Sales", ["E1", "B"]), ("Legal", ["E2", "A"])):
            sheet = book.add_worksheet(name)
            sheet.write_row("A1", ["Employee ID", "Desk"])
            sheet.write_row("A2", cells)
    api.import_file(feed.path, feed.folder / "hr.xlsx", full_list=True)
    assert feed.listed("people", "space", "end_date") == [("B", None), ("A", None)]


def test_a_new_department_is_written_as_most_rows_write_it(office):
    load(
        office, HEAD + "E5,Eve,MARKETING ,\nE6,Flo,Marketing,\nE7,Gus,Marketing,\nE8,Hal,it,\nE9,Ivy,IT,\nE10,Jo,IT,\n"
    )
    assert {each.name for each in office.project.all(Organisation)} == {"Finance", "Sales", "Marketing", "IT"}


def test_an_older_list_with_no_last_days_brings_a_leaver_back_only_if_the_user_says_so(office):
    load(office, "Employee ID,End Date\nE2,2027-02-26")
    groups = load(office, STAFF, APRIL)
    assert list(groups) == [Group.LEAVER_DISAGREEMENTS]
    assert office["Bob"].end_date == date(2027, 2, 26)
    load(office, STAFF, APRIL, trust_locations=True)
    assert office["Bob"].end_date is None


def test_a_full_stop_makes_no_second_building(office):
    load(office, "Building,Floor,Room,Area\nHQ.,Floor 1,1.07,12\nH.Q.,Floor 1.,1.08,12\nHQ 1.1,1,A,9\nHQ 11,1,B,9")
    assert sorted(each.name for each in office.project.all(Building)) == ["HQ", "HQ 1.1", "HQ 11"]
    assert office["1.07"].floor_id == office["1.08"].floor_id == office["Floor 1"].id
    load(office, "Name,Building,Room\nEve,HQ.,2.02")
    assert office.where("Eve") == "2.02"


@pytest.mark.parametrize("full_list", [False, True])
def test_a_status_of_terminated_makes_a_leaver_and_adds_nobody(office, full_list):
    text = (
        "Employee ID,Name,Worker Status\nE1,Ann,Terminated\nE1,Ann,Active\nE2,Bob,Terminated\n"
        "E3,Cy,Inactive\nE4,Di,On Leave\nE9,Di,Retired\n"
    )
    assert load(office, text, APRIL, full_list=full_list) == {Group.LEAVERS: ["Bob: last day Wed 31 Mar 2027"]}
    last_days = sorted((each.name, each.end_date) for each in office.project.all(Person))
    assert last_days == [("Ann", None), ("Bob", date(2027, 3, 31)), ("Cy", None), ("Di", None)]
    again = preview(office, text, APRIL + timedelta(days=30), full_list=full_list)
    assert not (again.change.pairs or again.differences)


def test_an_end_date_counts_for_more_than_a_status(office):
    text = "Employee ID,Name,Status,End Date\nE2,Bob,Terminated,2027-04-15\n"
    assert load(office, text, APRIL) == {Group.LEAVERS: ["Bob: last day Thu 15 Apr 2027"]}
