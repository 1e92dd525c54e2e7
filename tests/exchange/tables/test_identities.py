"""Knowing a person, item or room again, and never taking one for another."""

import pytest

from fmdesk.errors import Refused
from tests.support.feed import NOTHING


def test_ids_that_only_number_the_rows_are_left_out(feed):
    feed("ID,Name,Title\n1,Ann Lee,Head\n2,Bob Ray,Clerk\n3,Cy Fox,Cook")
    result = feed("ID,Name\n1,Ann Lee\n2,Cy Fox\n3,Di Orr")
    assert "only numbers the rows: ID 2 was Bob Ray, and is now Cy Fox" in result.warnings[0]
    people = [("Ann Lee", "Head"), ("Bob Ray", "Clerk"), ("Cy Fox", "Cook"), ("Di Orr", None)]
    assert feed.listed("people", "name", "title") == people


@pytest.mark.parametrize(
    "row", ["E1,Bob Ray,", "E1,Bob Ray,bob@example.com", "E1,Di Orr,di@example.com", "E1,,bob@example.com"]
)
def test_an_id_with_someone_elses_name_or_email_is_refused(feed, row):
    feed("Employee ID,Name,Email\nE1,Ann Lee,ann@example.com\nE2,Bob Ray,bob@example.com")
    with pytest.raises(Refused, match="the ID E1 is that of Ann Lee"):
        feed(f"Employee ID,Name,Email\n{row}")


def test_a_new_surname_and_email_under_the_same_id_is_the_same_person(feed):
    feed("Employee ID,Name,Email\n1,Ann Lee,lee@example.com")
    feed("Employee ID,Name,Email\n1,Ann Ray,ray@example.com")
    assert feed.listed("people", "name", "email") == [("Ann Ray", "ray@example.com")]


@pytest.mark.parametrize("header", ["Employee ID,Name", "Tag,Name", "Room,Room Name"])
def test_two_rows_with_one_key_are_both_named_with_it(feed, header):
    with pytest.raises(Refused, match=r"Row 4: row 2 is also about .*K7"):
        feed(f"{header}\nK7,One\nK8,Two\nK7,Three")


@pytest.mark.parametrize(
    ("stored", "text", "name"),
    [
        ("Ida Berg", "Employee ID,First Name,Last Name\nE1,,Voss", "Ida Voss"),
        ("Ida Berg", "Employee ID,Surname\nE1,Voss", "Ida Voss"),
        ("Ida Berg", "Employee ID,First Name\nE1,Idun", "Idun Berg"),
        ("Ida Maria van der Berg", "Employee ID,Surname\nE1,Voss", "Ida Maria Voss"),
        ("Ida García López", "Employee ID,Surname\nE1,García López", "Ida García López"),
        ('"Berg, Ida"', "Employee ID,Surname\nE1,Voss", "Voss, Ida"),
    ],
)
def test_half_a_name_leaves_the_other_half(feed, stored, text, name):
    feed(f"Employee ID,Name\nE1,{stored}")
    feed(text)
    assert feed.listed("people", "name") == [name]


def test_a_new_mail_domain_is_the_same_person_and_another_mailbox_is_pointed_out(feed):
    feed("Name,Email\nAnn Lee,ann@old.example\nBob Ray,bob@old.example")
    result = feed("Name,Email\nAnn Lee,ann@new.example\nBob Ray,b.ray@new.example")
    assert sorted(feed.listed("people", "email")) == ["ann@new.example", "b.ray@new.example", "bob@old.example"]
    assert "Bob Ray (b.ray@new.example beside bob@old.example)" in result.warnings[0]


def test_accents_and_apostrophes_make_no_new_person_or_department(feed):
    feed("Name,Department\nChloé Bjørn,Sécurité\nTom O'Hare,Sécurité")
    result = feed("Name,Department\nChloe Bjorn,Securite\nTom O’Hare,Securite")
    assert feed.listed("people", "name", "department") == [("Chloé Bjørn", "Sécurité"), ("Tom O’Hare", "Sécurité")]
    assert "Taken for the same department: Securite (as Sécurité)." in result.warnings


def test_two_spellings_in_one_list_are_two_people(feed):
    text = "Name,Department\nRené Roy,Sales\nRene Roy,Sales"
    feed(text)
    assert len(feed.listed("people", "name")) == 2 and feed(text).summary == NOTHING


@pytest.mark.parametrize("lists", [["Ann Lee,{0}\nBob Lee,{0}"], ["Ann Lee,{0}", "Bob Lee,{0}"]])
def test_people_who_share_a_mailbox_stay_apart(feed, lists):
    texts = ["Name,Email\n" + rows.format("reception@example.com") for rows in lists]
    for text in texts:
        feed(text)
    assert [feed(text).summary for text in texts] == [NOTHING] * len(texts)
    assert feed.listed("people", "name") == ["Ann Lee", "Bob Lee"]


def test_a_serial_number_keeps_an_item_through_a_new_tag(staffed):
    staffed("Tag,Name,Serial Number,Room\nA,Desk,S1,1\nB,Desk,S2,2")
    result = staffed("Tag,Serial Number\nX,S1\nB,S2\nY,S2")
    assert sorted(staffed.listed("furniture", "tag", "space"), key=str) == [("B", "2"), ("X", "1"), ("Y", None)]
    assert "Changed details. Desk A: tag A → X." in result.warnings


def test_codes_that_have_lost_their_zeros_are_known_again_and_both_are_named(feed):
    feed("Room,Area\n007,9\n008,9")
    feed("Tag,Name,Room\n00045,Desk,008")
    assert "7 and 007" in feed("Room,Area\n7,10").warnings[0]
    assert "45 and 00045 and 7 and 007" in feed("Tag,Name,Room\n45,Desk,7").warnings[0]
    assert feed.listed("spaces", "code", "area_m2") == [("007", 10), ("008", 9)]
    assert feed.listed("furniture", "tag", "space") == [("00045", "007")]


def test_a_code_that_has_gained_zeros_is_pointed_out(feed):
    feed("Room,Area\n7,9")
    feed("Tag,Name\n45,Desk")
    assert "007 beside 7" in feed("Room,Area\n007,9").warnings[0]
    assert "0045 beside 45" in feed("Tag,Name\n0045,Desk").warnings[0]


def test_a_row_that_is_repeated_in_other_capitals_says_nothing_else(feed):
    feed("Employee ID,Name,Department\nE1,Ann Lee,Finance\nE1,Ann LEE,FINANCE")
    assert feed.listed("people", "name", "department") == [("Ann Lee", "Finance")]
    with pytest.raises(Refused, match="but its Department is “Finance” and not “Sales”"):
        feed("Employee ID,Name,Department\nE1,Ann Lee,Finance\nE1,Ann LEE,Sales")
