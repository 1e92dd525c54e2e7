"""Importing a crew's ticks and snags, the first time and after the plan has changed."""

from dataclasses import replace

import pytest

from fmdesk import api, limits
from fmdesk.cli.main import main
from fmdesk.edits.deletion import delete
from fmdesk.edits.erasure import erase_people
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.moves.statuses import carry_forward, set_status
from fmdesk.edits.seating.adoption import adopt
from fmdesk.edits.seating.scenarios import copy_as_scenario
from fmdesk.errors import Refused
from fmdesk.exchange.web.crew_file import parse_crew_file
from fmdesk.exchange.web.crew_import import preview_crew_file
from fmdesk.exchange.web.crew_page import export_crew_page
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.moves.logistics import Snag
from fmdesk.model.naming import label
from fmdesk.model.scheduling.schedules import Schedule
from tests.support.crews import crew_file
from tests.support.office import NOW, march

MONDAY = march(8, 9)


def imported(office, data, **options):
    reply = preview_crew_file(office.project, parse_crew_file(data, "ticks.json"), "ticks.json", MONDAY, **options)
    office.apply(reply.change)
    return reply


def told(reply):
    return [str(each) for each in reply.findings]


def line_of(office, name):
    return office.project.where(Line, "subject_id", office[name].id)[0]


def places(office):
    return [office.where(each) for each in ("Ann", "Bob", "Cy")]


def no_shows(office):
    return sorted(label(office.project, each.subject_id) for each in office.project.where(Line, "no_show", True))


def test_a_second_import_changes_nothing_even_after_the_snag_is_resolved_and_the_rest_replanned(restack):
    data = crew_file(restack, "Wave 1", ["Ann", "Cy"], {"Ann": "Lamp broken\n\n Lamp  broken"})
    imported(restack, data)
    assert (places(restack), no_shows(restack)) == (["2.01-2", "1.01-2", None], ["Bob"])
    assert imported(restack, data).summary == "Wave 1: this file changes nothing."
    (snag,) = restack.project.all(Snag)
    restack.put(replace(snag, name="Lamp replaced", resolved=True))
    restack.apply(carry_forward(restack.project, [(restack["Wave 1"], line_of(restack, "Bob"))], march(12), MONDAY))
    restack.reopen()
    assert imported(restack, data).change.pairs == ()


def test_one_undo_takes_it_all_back(restack):
    before = set(restack.project.records())
    imported(restack, crew_file(restack, "Wave 1", ["Ann"], {"Bob": "Locked"}))
    restack.document.undo()
    assert set(restack.project.records()) == before


def test_a_later_file_adds_its_new_ticks_and_snags_and_an_earlier_one_takes_nothing_back(restack):
    noon = crew_file(restack, "Wave 1", ["Ann"], {"Ann": "Lamp"}, finished=False)
    evening = crew_file(restack, "Wave 1", ["Ann", "Bob", "Cy"], {"Ann": "Lamp\nKey"})
    imported(restack, noon)
    assert (places(restack), no_shows(restack)) == (["2.01-2", "1.01-2", "1.02"], [])
    assert imported(restack, evening).summary == "Wave 1: 2 moves done, 1 new snag."
    assert imported(restack, noon).change.pairs == ()
    assert restack["Wave 1"].actual_finish


def test_a_tick_for_a_seat_that_is_still_taken_counts_only_if_the_file_is_trusted(restack):
    data = crew_file(restack, "Wave 1", ["Bob", "Cy"])
    reply = imported(restack, data)
    assert (
        told(reply)[0] == "Seat still taken: No. 2 Bob. It is ticked, but Ann has not left. It is not recorded as done."
    )
    assert (places(restack), no_shows(restack), reply.disagrees) == (["1.01-1", "1.01-2", None], ["Ann", "Bob"], True)
    assert imported(restack, data).change.pairs == ()
    imported(restack, data, trust=True)
    assert (places(restack), no_shows(restack)) == (["1.01-1", "1.01-1", None], ["Ann"])


def test_a_file_for_an_older_revision_says_so_and_keeps_what_was_planned_since(restack):
    restack.apply(issue_pack(restack.project, [restack.schedule()], NOW, "me"))
    data = crew_file(restack, "Wave 1", ["Ann", "Bob", "Cy"], revision=1)
    restack.drop("Bob", "2.01-3", on=march(5))
    restack.apply(set_status(restack.project, [(restack["Wave 1"], line_of(restack, "Cy"))], Status.ON_HOLD, NOW))
    restack.line("Wave 1", "Di", "2.02")
    restack.apply(issue_pack(restack.project, [restack.schedule()], NOW, "me"))
    assert told(imported(restack, data)) == [
        "Changed in fmdesk since: No. 2 Bob. The move now leads to 2.01-3. It is ticked, but is not recorded as done.",
        "Changed in fmdesk since: No. 3 Cy. The move is now on hold. It is ticked, but is not recorded as done.",
        "Changed in fmdesk since: Di. The move was not on the crew's page, and stays pending.",
        "Take care: This file is from an older page, made for revision 1. The pack is now at revision 2.",
        "Done: No. 1 Ann. To 2.01-2.",
    ]
    assert (places(restack), no_shows(restack)) == (["2.01-2", "1.01-2", "1.02"], [])
    imported(restack, data, trust=True)
    assert (places(restack), restack.where("Di")) == (["2.01-2", "1.01-1", None], "2.01-1")
    assert imported(restack, data, trust=True).change.pairs == ()


def test_ticks_find_their_moves_after_a_scenario_has_replaced_the_schedule(restack):
    data = crew_file(restack, "Wave 1", ["Ann", "Bob", "Cy"])
    (scenario,) = restack.apply(copy_as_scenario(restack.project, restack.schedule(), "Other")).added(Schedule)
    restack.apply(adopt(restack.project, scenario))
    imported(restack, data)
    assert places(restack) == ["2.01-2", "1.01-1", None]
    assert imported(restack, data).change.pairs == ()


def test_the_snag_of_a_move_that_was_deleted_is_kept(restack):
    data = crew_file(restack, "Wave 1", ["Ann", "Bob"], {"Bob": "Door dented"})
    restack.apply(delete(restack.project, [line_of(restack, "Bob").id]))
    assert "no longer in the plan" in told(imported(restack, data))[0]
    assert [(each.name, each.line_id) for each in restack.project.all(Snag)] == [("Door dented", None)]


@pytest.mark.parametrize("at", ["1970-01-01T00:00:00", "2099-01-01T00:00:00"])
def test_a_phone_with_a_wrong_clock_gives_the_time_of_the_import(restack, at):
    imported(restack, crew_file(restack, "Wave 1", ["Ann"], at=at))
    assert line_of(restack, "Ann").moved_at == MONDAY


def test_an_erased_person_does_not_come_back_with_the_file(restack):
    restack.put(replace(restack["Ann"], name="Ann Quillon"))
    data = crew_file(
        restack, "Wave 1", ["Ann Quillon"], {"Ann Quillon": "Quillon's lamp", "Bob": "Has Ann Quillon's key"}
    )
    imported(restack, data)
    restack.document.apply_for_good(erase_people(restack.project, [restack["Ann Quillon"]], anonymise=False))
    imported(restack, data)
    assert sorted(each.name for each in restack.project.all(Snag)) == ["Has [erased]'s key", "[erased]'s lamp"]


def test_a_wave_with_nothing_to_tick_has_no_page(restack, tmp_path):
    with pytest.raises(Refused, match="“Cleaning” has no pending move"):
        export_crew_page(restack.project, restack.task("Cleaning"), tmp_path / "crew.html", NOW)


def test_the_command_line_and_its_refusals(restack, tmp_path, capsys):
    good, file = crew_file(restack, "Wave 1", ["Ann", "Bob", "Cy"]), tmp_path / "ticks.txt"
    many = "\n".join(map(str, range(400)))
    moves = [
        {"line": str(n), "subject": "", "number": n, "to": None, "done": True, "snags": {"text": many}}
        for n in range(60)
    ]
    bad = {
        good[:-40]: "is damaged",
        good.replace(b'"version": 1', b'"version": 2'): "another version of fmdesk",
        good + b" " * limits.CREW_FILE_BYTES + b" " * limits.MEGABYTE: "the limit is 5 MB",
        crew_file(restack, "Wave 1", [], moves=moves): "the limit is 20,000 moves, and as many snags",
        crew_file(restack, "Wave 1", [], {"Ann": "x" * 2001}): "length <= 2000",
        crew_file(restack, "Wave 1", [], task="other", moves=moves[:1]): "lists no move of this project",
    }
    restack.document.close()
    for data, cause in bad.items():
        file.write_bytes(data)
        assert main(["import", str(restack.path), str(file)]) == 2
        assert cause in capsys.readouterr().err
    file.write_bytes(good.decode().encode("utf-16"))  # As Notepad can save it.
    assert api.import_file(restack.path, file, dry_run=True).summary.endswith("Wave 1: 3 moves done, 0 new snags.")
    assert main(["import", str(restack.path), str(file)]) == 0
    assert api.import_file(restack.path, file).summary == "Wave 1: this file changes nothing."
    restack.reopen()
    assert places(restack) == ["2.01-2", "1.01-1", None]
