"""`replan` and `done` on the command line."""

from datetime import datetime, timedelta

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.document import Document
from tests.support.hybrid import add_people, load
from tests.support.restacks import SATURDAY, Restack, journeys_of


@pytest.fixture
def path(tmp_path):
    """Person 1 takes the desk of person 0. Four more move independently. All are in one wave."""
    made = tmp_path / "a.fmdesk"
    Document.create(made, Restack([1] * 11, [1, 2, 3, 4, 5, 6], [0, 1, 7, 8, 9, 10]).records())
    api.sequence(made, schedule="Restack", start=SATURDAY, per_wave=6, seconds=0)
    return made


def run(path, words):
    command, *flags = words.split("|")
    return main([command, str(path), *flags])


def weeks(path):
    return [steps[-1][0] for _, steps in sorted(journeys_of(api.list_records(path, "moves")).items())]


def test_a_no_show_and_whoever_waits_get_the_next_window(path, capsys):
    assert run(path, "done|--task|Wave 1|--except|0|--at|2027-03-06T17:00") == 0
    assert "still has their seat: P1" in capsys.readouterr().err
    assert [each["code"] for each in api.check(path)] == ["no-show"]
    assert run(path, "replan|--schedule|Restack|--from|2027-03-07|--dry-run") == 0
    assert "P1: Sat 6 Mar 2027 → Sat 13 Mar 2027" in capsys.readouterr().out
    assert weeks(path) == [0] * 6
    assert run(path, "replan|--schedule|Restack|--from|2027-03-07|--blackout|2027-03-13") == 0
    assert (weeks(path), api.check(path)) == ([2, 2, 0, 0, 0, 0], [])


def test_a_flag_changes_the_stored_rule(path):
    assert run(path, "replan|--schedule|Restack|--from|2027-03-01|--per-wave|4") == 0
    assert sorted(weeks(path)) == [0, 0, 0, 0, 1, 1]
    assert run(path, "replan|--schedule|Restack|--from|2027-03-01|--postpone|Wave 1=2027-03-13") == 0
    assert sorted(weeks(path)) == [1, 1, 1, 1, 2, 2]


def test_one_person_moving_early_changes_no_other_date(path):
    assert run(path, "done|--person|2|--at|2027-03-03T10:00") == 0
    moves = {each["employee_id"]: each for each in api.list_records(path, "moves")}
    assert {each["start"] for key, each in moves.items() if key != "2"} == {"2027-03-06T08:00"}
    seats = {e["employee_id"]: e["space"] for e in api.list_records(path, "people", at=datetime(2027, 3, 4))}
    assert (seats["2"], seats["3"]) == ("S7", "S4")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("done|--task|Wave 1|--except|99", "“99”"),
        ("done|--task|Wave 9", "Wave 9"),
        ("done|--person|Nobody", "“Nobody”"),
        ("replan|--schedule|Restack|--from|2027-02-30", "2027-02-30"),
        ("replan|--schedule|Restack|--postpone|Wave 1=soon", "soon"),
        ("replan|--schedule|Restack|--from|2027-03-01|--per-wave|0", "at least one"),
    ],
)
def test_bad_input_is_refused_by_name_and_changes_nothing(path, capsys, words, cause):
    before = api.list_records(path, "moves")
    try:
        status = run(path, words)
    except SystemExit as stop:
        status = stop.code
    assert (status, api.list_records(path, "moves")) == (2, before)
    assert cause in capsys.readouterr().err


def test_postponing_a_summary_takes_its_moves_and_the_work_that_is_linked_after_them(tmp_path):
    api.demo(path := tmp_path / "sample.fmdesk")
    before = {each["name"]: datetime.fromisoformat(each["start"]) for each in api.list_records(path, "tasks")}
    api.replan(path, schedule="Restack", postpone={"Wave 2": (before["Move 2"] + timedelta(weeks=1)).date()})
    after = {each["name"]: datetime.fromisoformat(each["start"]) for each in api.list_records(path, "tasks")}
    assert [(after[f"Move {n}"] - before[f"Move {n}"]).days for n in (1, 2, 3)] == [0, 7, 7]
    assert [each for each in api.check(path) if each["severity"] == "error"] == []


def test_a_no_show_in_a_linked_task_does_not_hold_up_the_tasks_after_it(tmp_path):
    api.demo(path := tmp_path / "sample.fmdesk")
    moves = [each for each in api.list_records(path, "moves") if each["employee_id"]]
    awaited = {each["to"] for each in moves}
    late = next(each for each in moves if each["task_name"] == "Move 1" and each["from"] not in awaited)
    day = datetime.fromisoformat(late["finish"])
    api.done(path, task="Move 1", except_=[late["employee_id"]], at=day)
    result = api.replan(path, schedule="Restack", from_=day.date() + timedelta(days=1))
    assert result.summary.startswith("1 person changes")
    assert [each for each in api.check(path) if each["severity"] == "error"] == []


def test_a_day_that_a_wave_was_postponed_from_is_used_only_once_it_is_reopened(path, capsys):
    assert run(path, "replan|--schedule|Restack|--from|2027-03-01|--postpone|Wave 1=2027-03-13") == 0
    earlier = "replan|--schedule|Restack|--from|2027-03-01|--allow-earlier|--blackout|2027-03-13"
    assert run(path, f"{earlier}|--dry-run") == 0
    assert "P0: Sat 13 Mar 2027 → Sat 20 Mar 2027" in capsys.readouterr().out
    assert run(path, f"{earlier}|--reopen|2027-03-20") != 0
    assert "was postponed from Sat 20 Mar 2027" in capsys.readouterr().err
    assert run(path, f"{earlier}|--reopen|2027-03-06") == 0
    assert weeks(path) == [0] * 6


def test_listed_moves_name_the_building_and_floor_of_both_ends(tmp_path):
    Document.create(path := tmp_path / "two.fmdesk", [])
    load(path, "Building,Floor,Space,Capacity", [("North", "First", "N1", 1), ("South", "Top", "S1", 1)], kind="spaces")
    add_people(path, [("Sales", "", "N1")])
    load(path, "Employee ID,To Space,Date", [("P0", "S1", SATURDAY)], schedule="Across")
    (move,) = api.list_records(path, "moves")
    ends = [[move[f"{end}_building"], move[f"{end}_floor"], move[end]] for end in ("from", "to")]
    assert ends == [["North", "First", "N1"], ["South", "Top", "S1"]]
