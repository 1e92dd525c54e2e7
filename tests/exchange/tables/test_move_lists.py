"""Importing a list of moves again, after the plan has moved on."""

from datetime import date

import pytest

from fmdesk import api
from fmdesk.errors import Refused
from tests.support.feed import NOTHING


@pytest.mark.parametrize(
    "text", ["Name,Crates\nAnn,5", "Name,Task,Crates\nAnn,W1,5", "Name,To Space,Date,Crates\nAnn,,2027-03-03,5"]
)
def test_a_move_keeps_what_a_later_list_does_not_say(staffed, text):
    staffed("Name,To Space,Task,Date\nAnn,2,W1,2027-03-03")
    staffed(text, kind="moves")
    assert staffed.listed("moves", "to", "start", "crates") == [("2", "2027-03-03T08:00", 5)]
    assert staffed.listed("tasks", "name") == ["W1"]


def test_a_row_that_could_mean_either_of_two_moves_is_refused(staffed):
    staffed("Name,To Space,Date\nAnn,2,2027-03-03\nAnn,1,2027-03-10")
    with pytest.raises(Refused, match="Ann has 2 moves planned"):
        staffed("Name,Crates\nAnn,5", kind="moves")


def test_surprises_in_a_move_list_are_pointed_out(staffed):
    staffed("Tag,Name,Room\nT1,Chair,1")
    notes = " ".join(staffed("Name,Tag,To Space,Date\nAnn,t1,2,2027-03-03 18:00").warnings)
    assert "Wed 3 Mar 2027 18:00 is after working hours" in notes
    assert "moves that item, not its person: t1" in notes


@pytest.mark.parametrize(
    ("header", "cells"), [("", ""), (",Date", ",2027-03-03"), (",Task,Date", ",Phase 1,2027-03-03")]
)
def test_the_list_that_was_sequenced_leaves_the_waves_alone(feed, header, cells):
    feed("Room,Capacity\n1,1\n2,1\n3,1\n4,1")
    feed("Employee ID,Name,Room\nE1,Ann,1\nE2,Bob,2\nE3,Cy,3")
    cycle = f"Name,To Space{header}\nAnn,2{cells}\nBob,3{cells}\nCy,1{cells}"
    feed(cycle)
    api.sequence(feed.path, schedule="Moves", start=date(2027, 3, 6), per_wave=2, seconds=1)
    assert len(feed.listed("moves", "to")) == 4  # One goes through room 4.
    assert feed(cycle).summary == NOTHING


def test_a_row_that_says_completed_records_the_new_place(staffed):
    staffed("Name,To Space,Date,Move Status\nAnn,2,2026-03-03,Completed")
    assert staffed.listed("people", "name", "space") == [("Ann", "2"), ("Bob", "1")]
    assert staffed.listed("tasks", "status") == ["completed"]


def test_a_move_to_where_someone_once_sat_is_a_new_move(staffed):
    history = "Name,To Space,Date,Move Status\nAnn,2,2026-03-03,completed\nAnn,1,2026-04-07,completed"
    staffed(history)
    assert staffed(history).summary == NOTHING
    staffed("Name,To Space,Date\nAnn,2,2027-06-07")
    assert staffed.listed("moves", "to", "status") == [("2", "completed"), ("1", "completed"), ("2", "approved")]


def test_a_cancelled_move_may_be_asked_for_again(staffed):
    staffed("Name,To Space,Date,Move Status\nAnn,2,2027-03-03,cancelled")
    assert staffed("Name,To Space,Date\nAnn,2,2027-03-03").summary == NOTHING
    staffed("Name,To Space,Date\nAnn,2,2027-06-07")
    assert staffed.listed("moves", "status") == ["cancelled", "approved"]


def test_an_id_and_a_name_of_two_people_are_refused(staffed):
    with pytest.raises(Refused, match="“E1” is Ann, not Bob"):
        staffed("Employee ID,Name,To Space\nE1,Bob,2")


def test_the_requested_date_stands_in_for_one_not_yet_confirmed(staffed):
    staffed("em_id,to_rm_id,date_start_req,date_to_perform\nE1,2,2027-03-10,\nE2,2,2027-03-10,2027-03-11")
    assert staffed.listed("moves", "start") == ["2027-03-10T08:00", "2027-03-11T08:00"]


def test_no_move_joins_a_finished_task(staffed):
    staffed("Name,To Space,Task,Move Status\nAnn,2,,completed\nBob,2,W1,completed")
    with pytest.raises(Refused, match="“W1” is finished"):
        staffed("Name,To Space,Task\nAnn,1,W1")
    staffed("Name,To Space\nAnn,1")
    assert sorted(staffed.listed("tasks", "status")) == ["completed", "completed", "planned"]


@pytest.fixture
def planned(staffed):
    staffed("Room,Capacity\n3,5")
    staffed("Name,To Space,Task,Date\nAnn,2,Sales,2027-03-01")
    return staffed


def exported(feed, name):
    api.export(feed.path, feed.folder / name)
    return feed.folder / name


def sequenced(feed):
    api.sequence(feed.path, schedule="Moves", start=date(2027, 4, 5), per_wave=2, seconds=1)


def test_a_corrected_destination_changes_the_move_in_its_wave(planned):
    sequenced(planned)
    warnings = planned("Name,To Space,Task,Date\nAnn,3,Sales,2027-03-01").warnings
    assert planned.listed("moves", "to", "start") == [("3", "2027-04-05T08:00")]
    assert "Sequence the moves again, since these have a new destination: Ann." in warnings


def test_an_older_export_undoes_neither_the_waves_nor_a_completed_move(planned):
    old = exported(planned, "old.xlsx")
    sequenced(planned)
    assert api.import_file(planned.path, old).summary == NOTHING
    planned("Name,To Space,Move Status\nAnn,2,completed")
    assert api.import_file(planned.path, old).summary == NOTHING
    assert planned.listed("people", "space") == ["2", "1"]


def test_tbd_takes_the_date_off_a_named_task(planned):
    planned("Name,To Space,Task,Date\nAnn,2,Sales,TBD")
    assert planned.listed("tasks", "name", "constraint_time") == [("Sales", None)]


def test_project_xml_of_two_schedules_updates_both_and_keeps_progress(planned):
    planned("Name,To Space,Task,Date\nBob,3,Later,2027-09-01", schedule="Second")
    file = exported(planned, "two.xml")
    planned("Name,To Space,Move Status\nAnn,2,completed", schedule="Moves")
    file.write_text(file.read_text(encoding="utf-8").replace(">Later<", ">Autumn<"), encoding="utf-8")
    api.import_file(planned.path, file)
    tasks = planned.listed("tasks", "schedule", "name", "status")
    assert tasks == [("Moves", "Sales", "completed"), ("Second", "Autumn", "planned")]
