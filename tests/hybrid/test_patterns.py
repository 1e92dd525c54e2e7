from dataclasses import replace

import pytest

from fmdesk import api
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.hybrid.patterns import pattern_of
from tests.support.hybrid import add_people, load, people_of


def days_of(project):
    return {key: (each["office_days"], each["days_per_week"]) for key, each in people_of(project).items()}


def test_a_staff_list_gives_days_or_a_number_or_nothing(project):
    rows = [("A", "Mon/Wed", ""), ("B", "", "3"), ("C", "Remote", ""), ("D", "", ""), ("E", "Tue", "2")]
    load(project, "Employee ID,Office Days,Days per Week", rows)
    expected = {"A": (["Mon", "Wed"], None), "B": (None, 3), "C": ([], None), "D": (None, None), "E": (["Tue"], 2)}
    assert days_of(project) == expected


@pytest.mark.parametrize("header", ["Mon,Tue,Wed,Thu,Fri", "Mo,Di,Mi,Do,Fr"])
def test_a_column_for_each_weekday(project, header):
    rows = [
        ("A", "x", "", "Yes", "no", ""),
        ("B", 0, 0, 0, 0, 0),
        ("C", "", "", "", "", ""),
        ("D", "Home", "Office", "", "", 1),
    ]
    load(project, f"Employee ID,{header}", rows)
    assert [days for days, _ in days_of(project).values()] == [["Mon", "Wed"], [], None, ["Tue", "Fri"]]


def test_unreadable_days_are_refused_by_row_and_nothing_changes(project):
    add_people(project, [("Sales", "Mon", "")])
    with pytest.raises(api.Refused, match=r"(?s)Row 3: Office Days: “T” is ambiguous.*Row 4: Office Days: “often”"):
        add_people(project, [("Sales", "Fri", ""), ("Sales", "T", ""), ("Sales", "often", "")])
    assert days_of(project) == {"P0": (["Mon"], None)}


def test_the_rotas_days_outlast_the_same_list_and_an_export_but_not_another_number(project, tmp_path):
    add_people(project, [("Sales", "3 days", "")])
    api.rota(project)
    chosen = days_of(project)
    assert len(chosen["P0"][0]) == 3
    assert "Nothing changed" in add_people(project, [("Sales", "3 days", "")]).summary
    api.export(project, tmp_path / "all.xlsx")
    assert "Nothing changed" in api.import_file(project, tmp_path / "all.xlsx").summary
    assert days_of(project) == chosen
    add_people(project, [("Sales", "2 days", "")])
    assert days_of(project) == {"P0": (None, 2)}


def test_a_department_gives_its_default_to_those_with_no_pattern_and_to_those_under_it(office):
    office.put(replace(office["Finance"], days_per_week=2), replace(office["Sales"], parent_id=office["Finance"].id))
    office.put(replace(office["Ann"], office_days=(Weekday.FRI,)))
    office.reopen()
    texts = [pattern_of(office.project, office[name]).text for name in ("Ann", "Bob", "Cy")]
    assert texts == ["Fri", "2 days a week", "2 days a week"]
