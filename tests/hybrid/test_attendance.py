import csv
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from fmdesk import api, limits
from fmdesk.model.scheduling.calendars import Calendar, CalendarException
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.hybrid.attendance import attendance_board
from tests.support.corpus import corpus_file, needs_corpus
from tests.support.hybrid import add_desks, add_people, load, people_of
from tests.support.office import march

SWIPES = "Employee ID,Swipe Time,Door,Building"


@pytest.fixture
def staffed(project):
    add_desks(project, 1, 1, 3)
    add_people(project, [("Sales", "", ""), ("Sales", "", ""), ("Legal", "", "")])
    return project


def totals(project):
    return [tuple(each.values()) for each in api.list_records(project, "attendance")]


@needs_corpus
def test_the_weekday_totals_of_a_real_booking_export(project):
    path = corpus_file("attendance/bookings.csv")
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, skipinitialspace=True))
    visits = {(each["userId"], each["blockedFrom"]) for each in rows if each["blockedFrom"] == each["blockedUntil"]}
    result, found = api.import_file(project, path), Counter()
    for day, _, _, present in totals(project):
        found[date.fromisoformat(day).weekday()] += present
    assert found == Counter(date.fromisoformat(day).weekday() for _, day in visits)
    assert "32 standing bookings" in result.warnings[0]


@pytest.mark.parametrize("most_rows", [limits.TABLE_ROWS, 3])
def test_a_person_counts_once_a_day_and_no_time_door_or_stranger_is_kept(staffed, monkeypatch, most_rows):
    rows = [
        ("P0", "2027-03-01 08:17:41", "Turnstile Q", "HQ"),
        ("P0", "2027-03-01 13:02:00", "Turnstile Q", "Annex"),
        ("p1", "2027-03-01T09:00:00Z", "Turnstile Q", "hq"),
        ("P2", "2027-03-02 7:30 PM", "Turnstile Q", "Annex"),
        ("Visitor77", "2027-03-01 10:00", "Turnstile Q", "HQ"),
        ("Visitor77", "2027-03-01 11:00", "Turnstile Q", "HQ"),
    ]
    if most_rows == 3:  # So long that it is read row by row.
        monkeypatch.setattr("fmdesk.exchange.tables.sheets._START_OF_LONG_TEXT", 150)
        monkeypatch.setattr(limits, "TABLE_ROWS", most_rows)
    result = load(staffed, SWIPES, rows)
    assert totals(staffed) == [
        ("2027-03-01", "HQ", None, 1),
        ("2027-03-01", "HQ", "Sales", 2),
        ("2027-03-02", "Annex", "Legal", 1),
    ]
    assert any("2 of 6 rows matched nobody" in each for each in result.warnings)
    assert [word for word in (b"Turnstile", b"Visitor77", b"08:17:41") if word in staffed.read_bytes()] == []


def test_a_second_import_replaces_the_days_that_it_covers(staffed):
    first = [("P0", "2027-03-01", "", "HQ"), ("P2", "2027-03-02", "", "HQ")]
    load(staffed, SWIPES, first)
    assert "Nothing changed" in load(staffed, SWIPES, first).summary
    load(staffed, SWIPES, [("P0", "2027-03-02", "", "HQ"), ("P1", "2027-03-02", "", "HQ")])
    assert totals(staffed) == [("2027-03-01", "HQ", "Sales", 1), ("2027-03-02", "HQ", "Sales", 2)]


def test_unreadable_dates_are_refused_by_row(staffed):
    rows = [
        ("P0", "2027-03-01", "", ""),
        ("P0", "2027-02-30 09:00", "", ""),
        ("P1", "", "", ""),
        ("P1", "2027-03-01 25:00", "", ""),
    ]
    with pytest.raises(
        api.Refused, match=r"(?s)3 bad rows.*Row 3: “2027-02-30” is not a date.*Row 4: it has no date.*Row 5"
    ):
        load(staffed, SWIPES, rows)
    with pytest.raises(api.Refused, match="day first or month first"):
        load(staffed, SWIPES, [("P0", "03/04/2027 09:00", "", "")])
    assert totals(staffed) == []


def test_cancelled_bookings_do_not_count(staffed):
    load(
        staffed,
        "Name,Booking Date,Desk,Status",
        [("Person 0", "13/03/2027", 1, "Cancelled"), ("Person 2", "12/03/2027", 1, "OK")],
    )
    assert totals(staffed) == [("2027-03-12", "HQ", "Legal", 1)]


def test_head_counts_come_back_from_an_export(staffed, tmp_path):
    rows = [("2027-03-01", "HQ", "Sales", 12), ("2027-03-01", "HQ", "Legal", 3), ("2027-03-02", "HQ", "Sales", "")]
    load(staffed, "Date,Building,Department,Present", rows)
    api.export(staffed, tmp_path / "all.xlsx")
    api.import_file(tmp_path / "copy.fmdesk", tmp_path / "all.xlsx")
    assert totals(tmp_path / "copy.fmdesk") == [("2027-03-01", "HQ", "Legal", 3), ("2027-03-01", "HQ", "Sales", 12)]


def test_usual_days_are_stored_only_when_accepted_and_go_with_erasure(staffed):
    days = [march(1) + timedelta(days=n) for n in range(28) if n % 7 < 5]
    rows = [("P0", day, "", "") for day in days if day.weekday() in (1, 3) or day == march(1)]
    rows += [("Guard", day, "", "") for day in days]
    assert any("usual days of 1 person" in each for each in load(staffed, SWIPES, rows).warnings)
    assert people_of(staffed)["P0"]["office_days"] is None
    load(staffed, SWIPES, rows, accept_usual_days=True)
    assert people_of(staffed)["P0"]["office_days"] == ["Tue", "Thu"]
    before = totals(staffed)
    api.erase(staffed, "P0")
    assert b'["Tue","Thu"]' not in staffed.read_bytes()
    assert totals(staffed) == before


def test_holidays_weekends_and_days_with_no_data_are_left_out(office):
    days = [march(1) + timedelta(days=n) for n in range(30) if n % 7 < 5]
    holiday, gap, *working = days
    hq, sales, finance = (office[name].id for name in ("HQ", "Sales", "Finance"))
    (calendar,) = office.project.all(Calendar)
    office.put(
        replace(calendar, holidays=(CalendarException(first=holiday, last=holiday),)),
        *(Attendance(day=day, present=1, building_id=hq, department_id=sales) for day in (holiday, march(6))),
        *(Attendance(day=day, present=n, building_id=hq, department_id=sales) for n, day in enumerate(working, 1)),
        Attendance(day=working[-1], present=5, building_id=hq, department_id=finance),
    )
    board = attendance_board(office.project)
    measured = board.everyone.measured
    assert list(measured.by_day) == working and gap not in measured.by_day
    assert (measured.peak, measured.percentile(95), measured.percentile(90), board.everyone.seats) == (25, 19, 18, 10)
    assert [(each.name, each.measured.percentile(90)) for each in board.departments] == [("Finance", 0), ("Sales", 18)]
