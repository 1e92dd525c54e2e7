"""Departments' workbooks: what they offer, and what comes back."""

import json
import shutil
import subprocess
from dataclasses import replace
from itertools import count

import pytest

from fmdesk import api, limits
from fmdesk.cli.main import main
from fmdesk.edits.deletion import delete
from fmdesk.edits.erasure import erase_people
from fmdesk.edits.hybrid.neighbourhoods import new_neighbourhood
from fmdesk.edits.seating.adoption import adopt
from fmdesk.edits.seating.scenarios import copy_as_scenario
from fmdesk.errors import Refused
from fmdesk.exchange.seat_choices.importing import preview_answer
from fmdesk.exchange.seat_choices.reader import answer_in, read_answer
from fmdesk.exchange.seat_choices.writer import write_workbooks
from fmdesk.exchange.tables.workbooks import read_workbook
from fmdesk.model.moves.lines import Destination, Line, Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import DeskUse
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.choices import SeatChoice, SeatWorkbook
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.seating.answers import unanswered_departments
from fmdesk.progress import no_progress
from tests.hybrid.test_sharing import give_days
from tests.support.folders import ROOT
from tests.support.office import NOW, march
from tests.support.seat_workbooks import filled_in, offered, people_in, sheets_of
from tests.ui.tables.test_calc import has_calc
from tests.ui.tables.with_calc import SYSTEM_PYTHON


@pytest.fixture
def ask(office, qapp, tmp_path):
    """Finance holds 1.01 and 2.02, and Sales 1.02 and 2.01. On 12 March, Ann is to go to 2.02."""
    office.project.set_today(march(1))
    rooms = {"1.01": "Finance", "2.02": "Finance", "1.02": "Sales", "2.01": "Sales"}
    office.put(*(Placement(subject_id=office[name].id, space_id=office[code].id) for code, name in rooms.items()))
    office.task("Wave 1", on=march(12))
    office.line("Wave 1", "Ann", "2.02")
    numbers = count()

    def write(name="Finance", viewed_id=None):
        folder = tmp_path / f"sent {next(numbers)}"
        office.apply(write_workbooks(office.project, folder, [office[name]], viewed_id, NOW).change)
        return folder / f"Seats for {name}.xlsx"

    return write


def imported(office, path, **options):
    answer = answer_in(read_workbook(path, no_progress), path)
    reply = preview_answer(office.project, answer, path.name, NOW, **options)
    office.apply(reply.change)
    return reply


def told(reply):
    return [str(each) for each in reply.findings]


def moves(office, viewed_id=None):
    project = office.project
    legs = occupancy(project, viewed_id).people.legs
    return sorted(
        (*(label(project, e) for e in (leg.subject_id, leg.origin_id, leg.target_id)), leg.start.day) for leg in legs
    )


def test_a_workbook_that_libreoffice_has_edited_and_saved_comes_back_as_the_right_moves(office, ask, tmp_path):
    if not has_calc():
        pytest.skip("needs Debian's libreoffice-calc and python3-uno, which Wine lacks")
    finance = office["Finance"].id
    office.put(replace(office["1.01-3"], code="1.10"), Person(name="=1+1", department_id=finance, start_date=march(22)))
    give_days(office, Ann="Mon/Tue", Bob="Wed")
    office.put(replace(office["Bob"], name="王芳 </b>"))
    copies = [tmp_path / f"back.{ending}" for ending in ("xlsx", "ods", "xls")]
    entries = {"F10": "1.10, Floor 1", "F11": "1.01-2, Floor 1", "F12": "2.02, Floor 2", "B5": "Pat Head", "B6": 46448}
    command = [SYSTEM_PYTHON, ROOT / "tests/support/calc_editing.py", ask(), *copies]
    shown = json.loads(subprocess.check_output(command, input=json.dumps(entries).encode(), timeout=120))
    assert shown["offered"]["F11"] == ["1.01-1, Floor 1", "1.01-2, Floor 1", "1.10, Floor 1", "2.02, Floor 2"]
    assert [row[0] for row in shown["Seats"][9:]] == ["=1+1", "Ann", "王芳 </b>"]
    assert [row[3][1] for row in shown["Desks"][1:]] == ["1", "0", "0", "1"]  # The seats that are still free.
    assert shown["pictures"] == 2
    for copy in copies:
        assert imported(office, copy).summary == "Finance: a new desk for 3 people. Signed off by Pat Head."
        assert moves(office) == [
            ("=1+1", "", "1.10", 22),
            ("Ann", "1.01-1", "1.01-2", 12),
            ("王芳 </b>", "1.01-2", "2.02", 12),
        ]
        assert [each.signed_on for each in office.project.all(SeatWorkbook)] == [march(2)]
        assert [each for each in office.problems() if each.severity == "error"] == []
        office.document.undo()


def test_a_workbook_has_the_departments_own_people_and_desks(office, ask):
    payroll = office.put(Organisation(name="Payroll", parent_id=office["Finance"].id))
    office.put(
        Person(name="Pia", department_id=payroll.id), Person(name="Gone", department_id=payroll.id, end_date=march(5))
    )
    office.put(replace(office["1.01-3"], desk_use=DeskUse.HOT_DESK))
    assert (people_in(finance := ask()), offered(finance)) == (["Ann", "Bob", "Pia"], ["1.01-1", "1.01-2", "2.02"])
    assert (people_in(sales := ask("Sales")), offered(sales)) == (["Cy", "Di"], ["1.02", "2.01-1", "2.01-2", "2.01-3"])


def test_a_desk_goes_to_the_department_that_moves_to_it_and_a_room_that_it_leaves_is_not_offered(office, ask):
    office.line("Wave 1", "Bob", "2.01-2")
    assert offered(ask()) == ["2.01-2", "2.02"]
    assert offered(ask("Sales")) == ["1.02", "2.01-1", "2.01-3"]


def test_two_departments_can_choose_in_each_others_old_rooms_once_these_are_handed_over(office, ask):
    office.line("Wave 1", "Finance", "2.01")
    office.line("Wave 1", "Sales", "1.01")
    finance, sales = ask(), ask("Sales")
    reply = imported(office, filled_in(finance, {"Bob": "2.01-1"}))
    assert told(reply)[0].endswith("still taken by Di on Fri 12 Mar 2027. No move away is planned for them yet.")
    imported(office, filled_in(sales, {"Di": "1.01-2"}), day=march(12))
    assert moves(office)[1:] == [("Bob", "1.01-2", "2.01-1", 12), ("Di", "2.01-1", "1.01-2", 12)]
    assert [each for each in office.problems() if each.severity == "error"] == []


def test_nobody_can_take_another_departments_desk_or_move_its_people(office, ask):
    def forge(sheets):
        sheets["Desks"].append(["Window seat", "", 1, 1, "", office["2.01-2"].id])
        sheets["Seats"].append(["Di", "", "", "", "", "1.01-3", "", office["Di"].id, "Di", office["2.01-1"].id, ""])
        sheets["Seats"].append(["Cy", "", "", "", "", "1.01-3"])

    reply = imported(office, filled_in(ask(), {"Ann": "2.01-3, Floor 2", "Bob": "Window seat"}, edit=forge))
    assert told(reply) == [
        "Not allowed: Cy. Row 13: The row was added, and does not name one person of this department.",
        "Not allowed: Ann. Row 10: “2.01-3, Floor 2” is not one of this department's desks.",
        "Not allowed: Bob. Row 11: 2.01-2, Floor 2 belongs to Sales.",
        "Changed in fmdesk since: Di. They are leaving, or are not in this department. The choice is not taken.",
    ]
    assert moves(office) == [("Ann", "1.01-1", "2.02", 12)]


def test_a_desk_that_went_to_another_department_since_is_not_given_even_if_the_file_is_trusted(office, ask):
    answer = filled_in(ask(), {"Bob": "1.01-3"})
    office.line("Wave 1", "Di", "1.01-3")
    assert "is planned for Di, of another department" in told(imported(office, answer, trust=True))[0]
    assert "Bob" not in [name for name, *_ in moves(office)]


def test_a_clash_leaves_out_those_who_chose_the_desk_and_whoever_counted_on_their_leaving(office, ask):
    office.put(Person(name="Eve", department_id=office["Finance"].id))
    reply = imported(office, filled_in(ask(), {"Ann": "1.01-3", "Bob": "1.01-3", "Eve": "1.01-2"}))
    assert told(reply) == [
        "Clash: Ann. 1.01-3, Floor 1 has 1 seat, too few for Ann and Bob.",
        "Clash: Bob. 1.01-3, Floor 1 has 1 seat, too few for Ann and Bob.",
        "Clash: Eve. 1.01-2, Floor 1 has 1 seat, too few for Bob and Eve.",
    ]
    assert moves(office) == [("Ann", "1.01-1", "2.02", 12)]


@pytest.mark.parametrize(
    ("days", "outcome"), [("Wed Thu", "New desk: Ann."), ("Tue Thu", "too few on Tue for Ann and Bob")]
)
def test_a_desk_can_be_shared_on_different_days(office, ask, days, outcome):
    office.put(replace(office["Bob"], office_days=(Weekday.MON, Weekday.TUE)))
    office.put(replace(office["Ann"], office_days=tuple(map(Weekday, days.split()))))
    (finding,) = told(imported(office, filled_in(ask(), {"Ann": "1.01-2"})))
    assert outcome in finding


@pytest.fixture
def taking_turns(office, ask):
    """Ann, of Finance, is to use Di's desk in Sales' room on the days that Di is away."""
    give_days(office, Ann="Mon/Tue", Bob="Tue/Wed", Cy="Thu/Fri", Di="Wed/Thu")
    office.put(replace(office.project.where(Line, "subject_id", office["Ann"].id)[0], to_id=office["2.01-1"].id))


def test_a_desk_that_two_departments_share_is_offered_to_each_for_its_own_days(office, ask, taking_turns):
    give_days(office, Cy="Mon/Fri")
    finance, sales = sheets_of(ask()), sheets_of(ask("Sales"))
    assert [row[5:7] for row in finance["Seats"][9:10]] == [["2.01-1, Floor 2 (Mon, Tue only)", ""]]
    assert "2.01-1, Floor 2 (Wed–Fri only)" in [row[0] for row in sales["Desks"]]


def test_a_shared_desk_can_be_handed_on_but_never_for_the_other_departments_days(office, ask, taking_turns):
    finance, sales = ask(), ask("Sales")
    reply = imported(office, filled_in(finance, {"Ann": "1.01-3", "Bob": "2.01-1, Floor 2 (Mon, Tue only)"}))
    assert told(reply)[0] == (
        "Clash: Bob. 2.01-1, Floor 2 is shared with another department. On Wed it has no room for Bob."
    )
    office.document.undo()
    give_days(office, Bob="Fri")  # Nobody sits there on a Friday, but the desk is Sales'.
    assert "On Fri it has no room" in told(imported(office, filled_in(finance, {"Bob": "2.01-1"})))[0]
    give_days(office, Bob="Tue")
    imported(office, filled_in(finance, {"Ann": "1.01-3", "Bob": "2.01-1"}))
    imported(office, filled_in(sales, {"Cy": "2.01-1", "Di": "2.01-2"}), day=march(12))
    assert [(name, to) for name, _, to, _ in moves(office)] == [
        ("Ann", "1.01-3"),
        ("Bob", "2.01-1"),
        ("Cy", "2.01-1"),
        ("Di", "2.01-2"),
    ]
    assert [each for each in office.problems() if each.severity == "error"] == []


def test_the_workbook_itself_warns_of_a_choice_on_the_other_departments_day(office, ask, taking_turns, tmp_path):
    if not has_calc():
        pytest.skip("needs Debian's libreoffice-calc and python3-uno, which Wine lacks")
    give_days(office, Bob="Wed")
    office.put(Person(name="Eve", department_id=office["Finance"].id, office_days=(Weekday.WED,)))
    entries = {"F11": "2.01-1, Floor 2 (Mon, Tue only)", "F12": "1.01-3, Floor 1"}
    command = [SYSTEM_PYTHON, ROOT / "tests/support/calc_editing.py", ask(), tmp_path / "back.xlsx"]
    shown = json.loads(subprocess.check_output(command, input=json.dumps(entries).encode(), timeout=120))
    assert [row[6][1] for row in shown["Seats"][10:]] == ["Too many people", ""]


def test_a_neighbourhood_is_one_choice_for_its_own_teams_and_is_counted_by_weekday(office, ask):
    give_days(office, Ann="Mon/Tue", Bob="Tue/Wed", Cy="Thu", Di="Thu/Fri")
    desks = [office["2.01-1"].id]
    office.apply(new_neighbourhood(office.project, "Hub", desks, [], None))
    assert "Hub" in offered(ask("Sales"))  # It names no team, and Di is in it.
    office.put(replace(office["Hub"], team_ids=(office["Sales"].id,)))
    assert "Hub" not in offered(ask())
    office.put(replace(office["Hub"], team_ids=(office["Sales"].id, office["Finance"].id)))
    assert offered(ask("Sales")) == ["1.02", "2.01-2", "2.01-3", "Hub"]
    reply = imported(office, filled_in(sent := ask(), {"Ann": "Hub", "Bob": "Hub"}))
    assert told(reply)[0] == "Clash: Ann. Hub, Floor 2 has 1 seat, too few on Tue for Ann, Bob and Di."
    imported(office, filled_in(sent, {"Ann": "Hub"}))
    assert moves(office) == [("Ann", "1.01-1", "Hub", 12)]
    assert [each for each in office.problems() if each.severity == "error"] == []


def test_work_done_since_is_kept_unless_the_file_is_trusted(office, ask):
    answer = filled_in(ask(), {"Ann": "1.01-3, Floor 1"})
    office.drop("Ann", Destination.UNDECIDED, on=march(12))
    office.drop("Bob", "2.02", on=march(12))
    office.put(Person(name="New", department_id=office["Finance"].id), replace(office["1.01-3"], code="1.01-9"))
    assert told(imported(office, answer)) == [
        "Changed in fmdesk since: Ann. They chose 1.01-9, Floor 1. The plan now has no desk, which stays.",
        "Changed in fmdesk since: Bob. The workbook has 1.01-2, Floor 1. The plan now has 2.02, Floor 2, which stays.",
        "Changed in fmdesk since: New. They are not in the workbook, and have no desk.",
    ]
    imported(office, answer, trust=True)
    assert moves(office) == [("Ann", "1.01-1", "1.01-9", 12), ("Bob", "1.01-2", "2.02", 12)]


def test_a_second_import_changes_nothing_and_a_second_version_changes_their_own_choice(office, ask):
    sent = ask()
    imported(office, first := filled_in(sent, {"Ann": "1.01-1", "Bob": "1.01-3"}))
    assert moves(office) == [("Bob", "1.01-2", "1.01-3", 12)]
    office.reopen()
    office.project.set_today(march(1))
    assert imported(office, first).change.pairs == ()
    imported(office, second := filled_in(sent, {"Bob": "2.02"}))
    assert moves(office) == [
        ("Ann", "1.01-1", "2.02", 12),
        ("Bob", "1.01-2", "2.02", 12),
    ]
    office.drop("Bob", "1.01-3", on=march(12))
    assert imported(office, second, trust=True).change.pairs == ()


def test_someone_who_would_arrive_before_the_desk_is_free_is_warned_of(office, ask):
    reply = imported(office, filled_in(ask(), {"Bob": "1.01-1"}), day=march(3))
    assert told(reply) == [
        "Take care: Bob. 1.01-1, Floor 1 is still taken by Ann on Wed 3 Mar 2027. Replan to put the moves in order.",
        "New desk: Bob. 1.01-1, Floor 1 instead of 1.01-2, Floor 1, on Wed 3 Mar 2027.",
    ]


def test_rows_may_be_sorted_and_columns_added_but_not_names_typed_over(office, ask):
    def rearrange(sheets):
        rows = sheets["Seats"]
        sheets["Seats"] = [["My notes"], [], *(["", *row] for row in (*rows[:9], *reversed(rows[9:])))]
        sheets["Seats"][-1][1] = "Someone new"

    reply = imported(office, filled_in(ask(), {"Ann": "1.01-1", "Bob": " 1.01-3,  floor 1"}, edit=rearrange))
    assert "This was Ann's row" in told(reply)[0]
    assert moves(office) == [("Ann", "1.01-1", "2.02", 12), ("Bob", "1.01-2", "1.01-3", 12)]
    assert (len(reply.findings), reply.summary[-23:]) == (2, "Signed off by Pat Head.")


def test_choices_for_a_scenario_go_into_it_and_never_into_the_live_plan_once_it_is_deleted(office, ask):
    (scenario,) = office.apply(copy_as_scenario(office.project, office.schedule(), "Idea")).added(Schedule)
    answer = filled_in(ask(viewed_id=scenario.id), {"Ann": "1.01-3"})
    imported(office, answer)
    assert (moves(office), moves(office, scenario.id)) == (
        [("Ann", "1.01-1", "2.02", 12)],
        [("Ann", "1.01-1", "1.01-3", 12)],
    )
    office.document.undo()
    office.apply(delete(office.project, [scenario.id]))
    with pytest.raises(Refused, match="scenario that has been deleted"):
        imported(office, answer)
    office.document.undo()
    office.apply(adopt(office.project, scenario))
    imported(office, answer)
    assert moves(office) == [("Ann", "1.01-1", "1.01-3", 12)]


def test_who_has_answered(office, ask):
    def waiting():
        return [each.name for each in unanswered_departments(office.project)]

    assert waiting() == []
    first, _ = filled_in(ask(), {}), ask("Sales")
    assert waiting() == ["Finance", "Sales"]
    imported(office, first)
    assert waiting() == ["Sales"]
    ask()
    assert "sent a newer workbook" in told(imported(office, first))[0]
    assert waiting() == ["Finance", "Sales"]


def test_an_answer_is_taken_even_if_writing_its_workbook_was_undone(office, ask):
    answer = filled_in(ask(), {"Bob": "1.01-3"})
    office.document.undo()
    imported(office, answer)
    assert ("Bob", "1.01-2", "1.01-3", 12) in moves(office)
    assert imported(office, answer).change.pairs == ()


@pytest.mark.parametrize("anonymise", [False, True])
def test_erasing_covers_choices_and_the_sign_off(office, ask, anonymise):
    def remark(sheets):
        sheets["Seats"][6][1] = "Quillon, Bob needs a window"

    bob = office.put(replace(office["Bob"], name="Bob Quillon"))
    imported(office, filled_in(ask(), {"Bob Quillon": "1.01-3"}, "Bob Quillon", remark))
    assert b"Quillon, Bob" in office.path.read_bytes()
    office.document.apply_for_good(erase_people(office.project, [office["Bob Quillon"]], anonymise=anonymise))
    office.document.remove_traces(NOW, backups_too=True)
    assert not any(each in office.path.read_bytes() for each in (b"Quillon", bob.id.encode()))
    assert len(office.project.table(SeatChoice)) == len(office.project.table(Line)) - 1 == anonymise


def test_a_workbook_past_the_limit_or_without_its_columns_is_refused(office, ask):
    def lose_a_column(sheets):
        sheets["Seats"][8][5] = "Desk"

    def add_rows(sheets):
        sheets["Seats"] += [["", "", "", "", "", "x"]] * limits.SEAT_WORKBOOK_PEOPLE

    sent = ask()
    for edit, cause in (
        (lose_a_column, "must have one column “Chosen desk”"),
        (add_rows, "the limit is 20,000 people"),
    ):
        with pytest.raises(Refused, match=cause):
            imported(office, filled_in(sent, {}, edit=edit))
    with sent.open("r+b") as file:
        file.truncate(limits.SEAT_WORKBOOK_BYTES + limits.MEGABYTE)
    with pytest.raises(Refused, match="the limit is 50 MB"):
        read_answer(sent)


def test_the_command_line(office, ask, tmp_path, capsys):
    office.document.close()
    project, folder = str(office.path), tmp_path / "out"
    assert main(["ask-seats", project, str(folder)]) == 0
    answer = filled_in(folder / "Seats for Sales.xlsx", {"Cy": "2.01-2", "Di": "1.01-3"})
    kept = shutil.copyfile(answer, folder / "Seats for Sales.xlsx").read_bytes()
    assert main(["ask-seats", project, str(folder), "--department", "sales"]) == 0
    assert sorted(each.stem for each in folder.iterdir()) == [
        "Seats for Finance",
        "Seats for Sales",
        "Seats for Sales 2",
    ]
    assert (folder / "Seats for Sales.xlsx").read_bytes() == kept
    answer = filled_in(folder / "Seats for Sales 2.xlsx", {"Cy": "2.01-2", "Di": "1.01-3"})
    assert main(["import", project, str(answer)]) == 2
    assert "1 bad row" in capsys.readouterr().err
    cut = filled_in(folder / "Seats for Sales 2.xlsx", {}, edit=lambda s: s.update(Seats=[e[:7] for e in s["Seats"]]))
    assert main(["import", project, str(cut)]) == 2
    assert "its hidden columns were deleted" in capsys.readouterr().err
    assert main(["import", project, str(answer), "--skip-bad-rows", "--start", "2099-03-04"]) == 0
    assert [(e["name"], e["to"], e["start"][:10]) for e in api.list_records(project, "moves")][1:] == [
        ("Cy", "2.01-2", "2099-03-04")
    ]
    statuses = [
        (each["department"], each["status"], each["new_desks"]) for each in api.list_records(project, "seat-choices")
    ]
    assert statuses == [("Finance", "waiting", 0), ("Sales", "signed-off", 1)]
    office.reopen()
