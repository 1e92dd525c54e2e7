"""The commands' output, exit statuses and refusals, and their agreement with the API."""

import inspect
import json
import sqlite3
from contextlib import closing

import pytest

from fmdesk import api
from fmdesk.cli.arguments import parser
from fmdesk.cli.commands import FUNCTIONS
from fmdesk.cli.main import main
from fmdesk.edits.seating.scenarios import copy_as_scenario
from tests.support.office import march
from tests.support.pdf import page_texts


@pytest.fixture
def fmdesk(capsys):
    """Run a command, and return its exit status with its output, parsed if it is JSON."""

    def run(*words):
        status = main([str(each) for each in words])
        captured = capsys.readouterr()
        return status, json.loads(captured.out) if "--json" in words and status < 2 else captured.out + captured.err

    return run


# Outside scripts rely on these. Keys may be added, never renamed or dropped.
KEYS = {
    "spaces": "global_id building floor code name kind area_m2 stated_area_m2 capacity",
    "people": "global_id employee_id name email department building floor space",
    "furniture": "global_id tag name kind type building floor space",
    "tasks": "global_id source_id name schedule summary constraint constraint_time start finish late_start late_finish "
    "total_float_minutes critical status",
    "moves": "task employee_id name tag from to start finish",
}


@pytest.mark.parametrize("people", [1, 9, 54, 150, 700])
def test_a_sample_of_any_size_is_free_of_problems_and_has_the_promised_keys(fmdesk, tmp_path, people):
    assert fmdesk("demo", tmp_path / "d.fmdesk", "--people", people)[0] == 0
    assert fmdesk("check", tmp_path / "d.fmdesk", "--json") == (0, [])
    listed = {what: fmdesk("list", tmp_path / "d.fmdesk", what, "--json")[1] for what in KEYS}
    assert len(listed["people"]) == people
    assert all(set(KEYS[what].split()) <= listed[what][0].keys() for what in KEYS)


def test_demo_never_overwrites(fmdesk, office):
    before = office.path.read_bytes()
    status, output = fmdesk("demo", office.path)
    assert (status, "already exists" in output, office.path.read_bytes()) == (2, True, before)


def test_list_shows_what_is_recorded_unless_asked_for_a_time(fmdesk, office):
    office.drop("Ann", "2.02", on=march(10))
    assert [
        fmdesk("list", office.path, "people", "--json", *at)[1][0]["space"] for at in ((), ("--at", "2027-03-10T17:00"))
    ] == ["1.01-1", "2.02"]


def test_check_exits_with_1_for_an_error(fmdesk, office):
    office.task("Move", on=march(10))
    office.line("Move", "Ann", "1.01-2")
    status, problems = fmdesk("check", office.path, "--json")
    assert (status, problems[0]["code"], problems[0]["severity"]) == (1, "over-capacity", "error")


def test_a_dry_run_or_a_refusal_creates_no_project(fmdesk, tmp_path):
    (tmp_path / "rooms.csv").write_text("Zimmer,qm\n101,12")
    assert fmdesk("import", tmp_path / "p.fmdesk", tmp_path / "rooms.csv")[0] == 2
    status, output = fmdesk(
        "import",
        tmp_path / "p.fmdesk",
        tmp_path / "rooms.csv",
        "--map",
        "Zimmer=Space",
        "--map",
        "qm=Area",
        "--dry-run",
    )
    assert (status, "Added 1 room" in output, (tmp_path / "p.fmdesk").exists()) == (0, True, False)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("report", "nonsense", "-o", "x.pdf"), "There is no report “nonsense”"),
        (("list", "tasks", "--schedule", "Autumn"), "No schedule is called “Autumn”"),
        (("list", "people", "--at", "soon"), "“soon” is not a date"),
        (("export", "x.doc"), "must end in"),
        (("import", "nowhere.csv"), "has it open"),
    ],
)
def test_refusals_name_the_cause(fmdesk, qapp, office, words, cause):
    status, output = fmdesk(words[0], office.path, *words[1:])
    assert status == 2
    assert cause in output


@pytest.mark.parametrize("command", FUNCTIONS)
def test_the_flags_of_a_command_are_the_keywords_of_its_function(command):
    commands = next(each.choices for each in parser()._actions if each.dest == "command")
    flags = {each.dest for each in commands[command]._actions} - {"help", "json"}
    assert flags == inspect.signature(FUNCTIONS[command]).parameters.keys()


@pytest.mark.parametrize(
    "choice", [{"date_order": "ymd"}, {"decimal_mark": "comma"}, {"area_unit": "acre"}, {"unit": "km"}]
)
def test_the_api_refuses_a_choice_that_the_command_line_does_not_offer(tmp_path, choice):
    (tmp_path / "rooms.csv").write_text("Space,Area\n101,12")
    with pytest.raises(api.Refused, match="Choose"):
        api.import_file(tmp_path / "p.fmdesk", tmp_path / "rooms.csv", **choice)


@pytest.mark.parametrize("flags", [(), ("--schedule", "Trial")])
def test_a_wave_is_looked_for_in_the_chosen_schedules(fmdesk, qapp, office, tmp_path, flags):
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "2.02")
    office.apply(copy_as_scenario(office.project, office.schedule(), "Trial"))
    output = tmp_path / "wave.pdf"
    assert fmdesk("report", office.path, "move-schedule", "-o", output, "--wave", "Wave 1", *flags)[0] == 0
    assert "Ann" in " ".join(page_texts(output))


def test_issuing_a_pack_makes_the_backup_that_is_due(fmdesk, qapp, office, tmp_path):
    office.drop("Ann", "2.02", on=march(10))
    office.document.close()
    assert fmdesk("report", office.path, "move-schedule", "-o", tmp_path / "moves.pdf", "--issue")[0] == 0
    assert len(list(office.document.backup_folder.iterdir())) == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("pack", "-o", "other.fmdesk"), "cannot be a .fmdesk file"),
        (("pack", "-o", "list.csv"), "A report is a PDF"),
        (("occupancy", "-o", "o.pdf", "--issue"), "prints no moves"),
        (("seating", "-o", "o.pdf", "--at", "03/04/2027"), "Write it like 2027-03-24"),
    ],
)
def test_a_report_that_would_mislead_or_destroy_is_refused(fmdesk, office, monkeypatch, words, cause):
    monkeypatch.chdir(office.path.parent)
    status, message = fmdesk("report", office.path, *words)
    assert (status, cause in message) == (2, True)
    assert not (office.path.parent / words[2]).exists()


def test_placards_show_todays_seating_when_no_move_is_planned(office, tmp_path):
    api.report(office.path, "placards", tmp_path / "p.pdf")
    assert all(name in " ".join(page_texts(tmp_path / "p.pdf")) for name in ("Ann", "Bob", "Cy", "Di"))


@pytest.mark.parametrize("at", [march(4), "2027-03-04", "2027-03-04T09:00+02:00"])
def test_the_api_takes_a_time_as_programs_pass_it(office, at):
    office.drop("Ann", "2.02", on=march(3))
    assert [each["space"] for each in api.list_records(office.path, "people", at=at) if each["name"] == "Ann"] == [
        "2.02"
    ]


def test_no_report_is_left_that_names_a_revision_which_could_not_be_saved(fmdesk, qapp, office, tmp_path):
    office.drop("Ann", "2.02", on=march(10))
    office.document.close()
    with closing(sqlite3.connect(office.path)) as database:  # Stands in for a disk with no room for the revision.
        database.execute("CREATE TRIGGER no_room BEFORE INSERT ON pack_revision BEGIN SELECT RAISE(ABORT, 'full'); END")
    status, said = fmdesk("report", office.path, "move-schedule", "-o", tmp_path / "moves.pdf", "--issue")
    assert (status, (tmp_path / "moves.pdf").exists()) == (2, False)
    assert "No revision was recorded" in said
