"""What a second, older or partial file does to work done since: it keeps that work, or says what it replaces."""

from dataclasses import replace
from datetime import datetime

import pytest

from fmdesk.edits.moves.placements import complete_lines, place
from fmdesk.edits.moves.statuses import set_status
from fmdesk.exchange.tables.differences import Group
from fmdesk.exchange.tables.headers import TABLE_FIELDS, TableKind
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.plans.spaces import SpaceUse
from fmdesk.model.scheduling.schedules import Element
from tests.support.lists import deciding, load, preview
from tests.support.office import NOW, march

APRIL = datetime(2027, 4, 1, 9)
KEYS = {
    TableKind.PEOPLE: ("Employee ID", "E1"),
    TableKind.SPACES: ("Space", "1.01-3"),
    TableKind.FURNITURE: ("Tag", "C1"),
    TableKind.MOVES: ("Employee ID,Task", "E3,W1"),
}
# For each column: an older value, a newer one, and what is said when the older one replaces the newer.
VALUES = {
    TableKind.PEOPLE: {
        "Name": ("Ann Lee", "Ann Ray", "name Ann Ray → Ann Lee"),
        "Email": ("a@example.com", "b@example.com", "email b@example.com → a@example.com"),
        "Phone": ("11", "22", "phone 22 → 11"),
        "Title": ("Clerk", "Head", "title Head → Clerk"),
        "Needs": ("Quiet", "Ramp", "needs Ramp → Quiet"),
        "Department": ("Sales", "Legal", "Legal → Sales"),
        "Start Date": ("2027-01-04", "2027-01-05", "start date Tue 5 Jan 2027 → Mon 4 Jan 2027"),
        "End Date": ("2027-06-01", "2027-06-02", "last day Tue 1 Jun 2027 instead of Wed 2 Jun 2027"),
        "Office Days": ("Mon/Wed", "Tue-Thu", "office days Tue–Thu → Mon, Wed"),
        "Days per Week": ("2", "3", "days per week 3 → 2"),
        "Custom: Badge": ("Red", "Blue", "Badge Blue → Red"),
    },
    TableKind.SPACES: {
        "Name": ("Nook", "Booth", "name Booth → Nook"),
        "Type": ("Bench", "Cell", "type Cell → Bench"),
        "Area": ("4", "5.5", "stated area 5.5 → 4"),
        "Capacity": ("1", "2", "capacity 2 → 1"),
        "Data Jack": ("D1", "D2", "data jack D2 → D1"),
        "Voice Jack": ("V1", "V2", "voice jack V2 → V1"),
        "Accessible": ("no", "yes", "accessible yes → no"),
        "Use": ("office", "laboratory", "use laboratory → office"),
        "Neighbourhood": ("North", "South", "neighbourhood South → North"),
        "Fixed Desk": ("no", "yes", "fixed desk yes → no"),
        "Neighbourhood Teams": ("Sales", "Finance", "teams Finance → Sales"),
        "Target People per Seat": ("1.5", "2", "target 2 → 1.5"),
        "Desk Use": ("assigned", "reserved", "desk use reserved → assigned"),
        "In Use From": ("2027-01-04", "2027-01-05", "in use from Tue 5 Jan 2027 → Mon 4 Jan 2027"),
    },
    TableKind.FURNITURE: {
        "Name": ("Chair", "Stool", "name Stool → Chair"),
        "Kind": ("furniture", "equipment", "kind equipment → furniture"),
        "Type": ("Task chair", "Side chair", "type Side chair → Task chair"),
        "Model": ("A1", "B2", "model B2 → A1"),
        "Manufacturer": ("Acme", "Birch", "model Birch Unknown model → Acme Unknown model"),
        "Model Number": ("A1", "B2", "model B2 → A1"),
        "Assigned To": ("E1", "E2", "assigned to Bob → Ann"),
        "Cost": ("80", "90", "cost 90 → 80"),
        "Serial Number": ("S1", "S2", "serial number S2 → S1"),
        "Condition": ("Good", "Poor", "condition Poor → Good"),
        "Purchase Date": ("2027-01-04", "2027-01-05", "purchased Tue 5 Jan 2027 → Mon 4 Jan 2027"),
        "Warranty Until": ("2027-01-04", "2027-01-05", "warranty until Tue 5 Jan 2027 → Mon 4 Jan 2027"),
    },
    TableKind.MOVES: {
        "To Space": ("2.02", "2.01-2", "to 2.01-2 → 2.02"),
        "Date": ("2027-03-10", "2027-03-17", "date Wed 17 Mar 2027 → Wed 10 Mar 2027"),
        "Duration": ("1d", "2d", "duration 2d → 1d"),
        "Crates": ("2", "5", "crates 5 → 2"),
        "Note": ("Plant", "Safe", "note Safe → Plant"),
    },
}
COLUMNS = [(kind, column, *values) for kind, columns in VALUES.items() for column, values in columns.items()]
# These identify a row or name a place, and have tests of their own.
ELSEWHERE = {
    *("Global ID", "Employee ID", "Email", "Name", "Tag", "Building", "Floor", "Space", "Department", "Kind"),
    *(
        "Parent",
        "Currency",
        "To Building",
        "To Floor",
        "Task",
        "Schedule",
        "Constraint",
        "Constraint Date",
        "Move Status",
    ),
}


@pytest.mark.parametrize("kind", [TableKind.SPACES, TableKind.FURNITURE, TableKind.MOVES])
def test_every_column_is_tried_here(kind):
    headers = {spec.column.header for spec in TABLE_FIELDS[kind].columns if spec.exported}
    assert headers <= VALUES[kind].keys() | ELSEWHERE


@pytest.mark.parametrize(("kind", "column", "older", "newer", "said"), COLUMNS)
def test_a_value_stays_or_its_replacement_is_named_and_can_be_declined(office, kind, column, older, newer, said):
    def table(cell):
        return f"{KEYS[kind][0]},{column}\n{KEYS[kind][1]},{cell}"

    load(office, table(newer), kind=kind)
    for text in (table(newer), table(""), "\n".join(KEYS[kind])):
        assert not preview(office, text, kind=kind).change.pairs
    found = preview(office, table(older), kind=kind)
    assert len(found.consequences) == 1 and said in found.consequences[0]
    declined = {each.key: False for each in found.differences}
    assert not preview(office, table(older), decisions=declined, kind=kind).change.pairs


def test_clear_empties_a_field(office):
    load(office, "Employee ID,Phone,Custom: Badge\nE1,11,Red")
    load(office, "Employee ID,Phone,Department,Room,Custom: Badge\nE1,(clear),(Clear),(clear),(clear)")
    ann = office["Ann"]
    assert (ann.phone, ann.department_id, ann.properties, office.where("Ann")) == ("", None, (), None)
    assert load(office, "Tag,Assigned To\nC1,(clear)") == {Group.DETAILS: ["Chair C1: assigned to Ann → (empty)"]}
    load(office, "Room,Capacity\n1.02,(clear)")
    assert (office["C1"].assignee_ids, office["1.02"].capacity) == ((), None)


def test_a_room_is_not_given_back_to_a_department_that_has_left_it(office):
    old = "Room,Area,Department\n1.02,20,Sales"
    load(office, old)
    assert load(office, old.replace("Sales", "Finance")) == {Group.DEPARTMENTS: ["1.02: Sales → Finance"]}
    found = preview(office, old, APRIL)
    assert not found.change.pairs and "that department has left it. fmdesk has Finance" in found.consequences[0]


def test_a_use_that_was_taken_off_is_not_guessed_again(office):
    load(office, "Room,Name,Area\n9,Store,4")
    office.put(replace(office["9"], use=SpaceUse.NOT_SET))
    assert not preview(office, "Room,Name,Area\n9,Store,4").change.pairs


def test_a_list_of_makers_keeps_the_models(office):
    load(office, "Tag,Manufacturer,Model\nC1,Acme,A1")
    assert not preview(office, "Tag,Manufacturer\nC1,Acme").change.pairs


def test_an_older_furniture_list_undoes_no_move(office):
    office.task("W1", on=march(10))
    line = office.line("W1", "Ann", "2.02")
    office.apply(complete_lines(office.project, [(office["W1"], line)], march(11, 9)))
    assert list(load(office, "Tag,Room\nC1,1.01", APRIL)) == [Group.ROOM_DISAGREEMENTS]
    assert office.where("C1") == "2.02"
    assert load(office, "Tag,Room\nC1,1.02", APRIL) == {Group.PLACES: ["Chair C1: 2.02 → 1.02"]}


def test_an_items_new_place_that_clashes_with_its_move_is_reported(office):
    office.task("W1", on=march(10))
    office.line("W1", "C1", "2.02")
    assert "a move to 2.02 is planned" in load(office, "Tag,Room\nC1,1.02")[Group.ROOM_DISAGREEMENTS][0]


def test_an_untagged_item_that_has_moved_is_counted_once(office):
    load(office, "Name,Furniture Type,Room\nStool,Side chair,1.02")
    stool = next(each for each in office.project.all(Item) if each.name == "Stool")
    place(draft := Draft(office.project), stool.id, office["2.02"].id, NOW)
    office.apply(draft.change("Move the stool"))
    for room in ("1.02", "2.02"):
        assert not preview(office, f"Name,Furniture Type,Room\nStool,Side chair,{room}").change.pairs
    assert (
        len(
            preview(office, "Name,Furniture Type,Room\nStool,Side chair,2.02\nStool,Side chair,1.02").change.added(Item)
        )
        == 1
    )


MOVES = "Name,To Space,Date,Move Status\nCy,2.02,2027-03-10,approved"


def the_move(office):
    (line,) = office.project.all(Line)
    return office.project.where(Element, "task_id", line.task_id)[0], line


@pytest.mark.parametrize("status", [Status.ISSUED, Status.ON_HOLD, Status.CANCELLED, Status.REJECTED])
def test_an_older_move_list_takes_no_status_back(office, status):
    load(office, MOVES)
    office.apply(set_status(office.project, [the_move(office)], status, NOW))
    assert list(load(office, MOVES)) == [Group.MOVE_DISAGREEMENTS]
    assert the_move(office)[1].status is status
    load(office, MOVES, decisions=deciding(office, MOVES, Group.MOVE_DISAGREEMENTS, True))
    assert the_move(office)[1].status is Status.APPROVED


def test_a_move_that_was_made_to_another_desk_is_not_planned_again(office):
    load(office, MOVES)
    office.put(replace(the_move(office)[1], to_id=office["2.01-2"].id))
    office.apply(complete_lines(office.project, [the_move(office)], march(11, 9)))
    found = preview(office, MOVES, APRIL)
    assert not found.change.pairs
    assert found.consequences == ["Left as it is. Cy: the list says 2.02, but the move was made to 2.01-2."]


@pytest.mark.parametrize("row", ["Cy,2.01-2,W1,2027-03-10", "Cy,2.02,W1,2027-03-17", "Cy,2.02,W2,2027-03-17"])
def test_a_change_to_a_move_that_people_were_told_of_says_so(office, row):
    head = "Name,To Space,Task,Date\n"
    load(office, head + "Cy,2.02,W1,2027-03-10")
    office.apply(set_status(office.project, [the_move(office)], Status.ISSUED, NOW))
    found = preview(office, head + row)
    assert found.consequences[0].endswith("Notices have already been issued.")
    assert not preview(office, head + row, decisions={each.key: False for each in found.differences}).change.pairs
