"""Hybrid offices that are made through the public API, and a replay that shares no code with fmdesk's own."""

import csv
from collections import Counter
from datetime import date, timedelta

from fmdesk import api

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
SATURDAY = date.today() + timedelta(days=14 + (5 - date.today().weekday()) % 7)


def load(project, header, rows, **options):
    table = project.with_name("table.csv")
    with table.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return api.import_file(project, table, **options)


def add_desks(project, floor, rooms, each):
    """Room 2.1 of floor 2 has the desks 2.1-0, 2.1-1 and so on, of which the first is accessible."""
    codes = [f"{floor}.{number}" for number in range(1, rooms + 1)]
    rows = [("HQ", f"Floor {floor}", code, "", 8 * each, "") for code in codes]
    rows += [("HQ", f"Floor {floor}", f"{code}-{n}", code, "", n == 0) for code in codes for n in range(each)]
    load(project, "Building,Floor,Space,Parent,Area,Accessible", rows, kind="spaces")
    return [f"{code}-{n}" for code in codes for n in range(each)]


def add_people(project, people):
    """Each is a department, office days and a space. They are called P0, P1 and so on."""
    rows = [(f"P{number}", f"Person {number}", *each) for number, each in enumerate(people)]
    return load(project, "Employee ID,Name,Department,Office Days,Space", rows, kind="people")


def people_of(project, **options):
    return {each["employee_id"]: each for each in api.list_records(project, "people", **options)}


def errors(project, schedule=None):
    return [each["message"] for each in api.check(project, schedule=schedule) if each["severity"] == "error"]


def replay(project, schedule=None):
    """Make the listed moves in order, and check every desk and room on every weekday after each. Returns the seats."""
    spaces, people = {e["code"]: e for e in api.list_records(project, "spaces")}, people_of(project)
    moves = api.list_records(project, "moves")
    moves += api.list_records(project, "moves", schedule=schedule) if schedule else []
    moves = [each for each in moves if each["status"] not in ("completed", "cancelled")]
    seats = {key: each["space"] for key, each in people.items()}
    for moment in ["", *sorted({each[end] for each in moves for end in ("start", "finish")})]:
        seats |= {each["employee_id"]: None for each in moves if each["start"] == moment}
        seats |= {each["employee_id"]: each["to"] for each in moves if each["finish"] == moment}
        for day in WEEKDAYS:
            days = {
                key: WEEKDAYS if each["office_days"] is None else each["office_days"] for key, each in people.items()
            }
            here = [seat for key, seat in seats.items() if seat and day in days[key]]
            heads = Counter(here + [spaces[each]["parent"] for each in here if spaces[each]["parent"]])
            assert {code: n for code, n in heads.items() if n > spaces[code]["capacity"]} == {}, (moment, day)
    return seats
