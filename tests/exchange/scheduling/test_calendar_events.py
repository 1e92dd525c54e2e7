"""Tasks as iCalendar events."""

from dataclasses import replace
from datetime import UTC, date, datetime

import icalendar
import pytest

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.scheduling.schedules import Task
from tests.support.office import march


def exported(office, **options):
    notes = api.export(office.path, path := office.path.with_suffix(".ics"), **options).warnings
    return path.read_bytes(), notes


def events(office, **options):
    return icalendar.Calendar.from_ical(exported(office, **options)[0]).events


def test_text_is_escaped_and_has_no_control_characters(office):
    office.task("<b>x</b>; =1+1,\nnext\x07", on=march(10), description=r"\\server\Notes")
    data, notes = exported(office)
    assert rb"SUMMARY:<b>x</b>\; =1+1\,\nnext " + b"\r\n" in data
    assert rb"DESCRIPTION:\\\\server\\Notes" + b"\r\n" in data
    (event,) = icalendar.Calendar.from_ical(data).events
    assert event.start == march(10, 8).astimezone() and "this computer's time zone" in notes[0]


def test_a_changed_date_and_its_undo_each_raise_the_sequence(office):
    task = office.project.get(Task, office.task("Move", on=march(10)).task_id)
    (first,), (again,) = events(office), events(office)
    office.put(replace(task, constraint_time=march(17)))
    (second,) = events(office)
    office.document.undo()
    (third,) = events(office)
    assert first["uid"] == second["uid"] == third["uid"]
    assert first["sequence"] == again["sequence"] < second["sequence"] < third["sequence"]


def test_events_are_in_their_buildings_time_zone(office):
    office.put(replace(office["HQ"], time_zone="Europe/Berlin"))
    annexe = office.put(Building(name="Annexe", time_zone="america/new_york"))
    office.put(Space(code="A1", floor_id=office.put(Floor(name="Ground", building_id=annexe.id)).id))
    office.put(replace(office["2.02"], floor_id=office["Ground"].id))
    for name, who, day in (("Winter", "Ann", march(26)), ("Summer", "Bob", march(29))):
        office.task(name, on=day)
        office.line(name, who, "1.02")
    office.drop("Di", "A1")
    office.task("Abroad", on=date(2027, 7, 1))
    office.line("Abroad", "Di", "2.02")
    data, notes = exported(office)
    starts = [each.start.astimezone(UTC).replace(tzinfo=None) for each in icalendar.Calendar.from_ical(data).events]
    assert (starts, notes) == ([march(26, 7), march(29, 6), datetime(2027, 7, 1, 12)], ())
    assert b"DTSTART;TZID=Europe/Berlin:20270329T080000" in data
    assert data.count(b"BEGIN:VTIMEZONE") == 2 and data.index(b"VTIMEZONE") < data.index(b"VEVENT")
    assert events(office, time_zone="Asia/Tokyo")[0].start == datetime(2027, 3, 25, 23, tzinfo=UTC)
    with pytest.raises(Refused, match="“Berlin” is not a time zone"):
        exported(office, time_zone="Berlin")
