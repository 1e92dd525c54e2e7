"""Joiners, leavers and open problems on paper."""

from dataclasses import replace
from datetime import date

import pytest

from fmdesk import api
from fmdesk.drawing.text import width_of, wrapped
from fmdesk.edits.moves.leavers import collect_items
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.moves.replanning import ReplanRequest, replan
from fmdesk.edits.seating.offers import seat_people
from fmdesk.model.change import Change
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.planning.moves.revisions import revisions_named
from fmdesk.reports.output import write_pdf
from tests.support.office import NOW, march
from tests.support.pdf import page_texts


@pytest.fixture
def joiner(office):
    person = office.put(Person(name="Jo", start_date=march(15)))
    office.put(replace(office.project.info, instructions="Pack your crates.", contacts="Ring 4400."))
    office.apply(seat_people(office.project, {person.id: office["2.01-2"].id}, office.schedule().id))


@pytest.mark.usefixtures("joiner")
@pytest.mark.parametrize("name", ["labels", "it-list", "move-schedule"])
def test_a_joiner_is_welcomed_with_no_origin(printed, name):
    page = printed(name)[-1]
    assert "Welcome! First day Mon 15 Mar 2027" in page
    assert not any(each in page for each in ("Moving in", "No seat", "From 2", "· From"))


@pytest.mark.usefixtures("joiner")
def test_a_joiners_notice_speaks_of_packing_only_if_they_move_later(printed, office):
    (page,) = printed("notices")
    assert all(each in page for each in ("Welcome, Jo", "2.01-2 Your place", "Mon 15 Mar 2027 Your first day", "4400"))
    assert not any(each in page for each in ("From", "crate", "Your move", "Move day"))
    office.task("Wave 2", on=march(24))
    office.line("Wave 2", "Jo", "2.02", expected_from_id=office["2.01-2"].id)
    (page,) = printed("notices")
    assert all(each in page for each in ("2.01-2 Your place", "Later you move", "2.02, Floor 2", "Pack your crates."))


def test_someone_hired_long_ago_who_has_no_seat_is_not_welcomed(printed, office):
    office.put(Person(name="Old hand", start_date=date(2015, 1, 5)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Old hand", "2.02")
    assert "Welcome" not in " ".join(printed("pack"))
    assert "From" not in printed("labels")[0]


@pytest.mark.usefixtures("joiner")
def test_a_pack_issued_with_the_earlier_wording_has_not_changed(printed, office):
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "me"))
    (revision,) = office.project.all(PackRevision)
    office.put(replace(revision, moves=tuple(replace(each, origin="Moving in") for each in revision.moves)))
    assert "Nothing has changed" in printed("changes")[0]


@pytest.mark.parametrize("name", ["notices", "labels", "placards"])
@pytest.mark.parametrize(
    ("last_day", "printed_on", "gets_papers"), [(5, 1, False), (20, 1, True), (20, 20, True), (20, 21, False)]
)
def test_a_leaver_gets_no_papers_after_their_last_day(printed, office, name, last_day, printed_on, gets_papers):
    office.drop("Ann Bob", "2.02", on=march(10))
    office.put(replace(office["Ann"], end_date=march(last_day)))
    text = " ".join(printed(name, now=march(printed_on, 9)))
    assert ("Ann" in text, "Bob" in text) == (gets_papers, True)


def test_a_leaver_who_only_moves_out_gets_no_notice(printed, office):
    office.drop("Ann", Destination.LEAVING, on=march(10))
    office.put(replace(office["Ann"], end_date=march(10)))
    assert "Ann" not in printed("notices")[0]


def test_leavers_items_are_listed_where_they_will_be_until_collected(printed, office, tmp_path):
    office.drop("Ann Bob", "2.02", on=march(10))
    office.put(replace(office["Ann"], end_date=march(19)), replace(office["Bob"], end_date=march(19)))
    (page,) = (each for each in printed("pack") if "Leavers' items" in each)
    assert "Fri 19 Mar 2027 Ann Finance Chair C1 2.02, Floor 2" in page
    assert "Bob" not in page
    office.put(replace(office["Ann"], end_date=march(5)))
    api.report(office.path, "leavers", tmp_path / "leavers.pdf")
    assert "Ann Finance Chair C1 1.01-1, Floor 1" in page_texts(tmp_path / "leavers.pdf")[0]
    office.apply(collect_items(office.project, [office["Ann"].id]))
    assert not any("Leavers' items" in each for each in printed("pack"))


def test_the_pack_lists_what_the_problems_pane_lists(user, printed, office):
    office.drop("Bob", "2.02", on=march(10))
    office.task("Second", on=march(17))
    office.line("Second", "Cy", "2.01-1")  # Di sits there.
    office.put(replace(office["Ann"], end_date=date(2027, 2, 1)))  # Her chair is a problem of no task.
    twin = Space(code="2.02", floor_id=office["Floor 2"].id)  # Only an import can break a rule like this.
    office.apply(Change("Import", ((None, twin),), imported=True))
    pane = user.window.workbench.project_view.problems
    pane.model.reload()
    assert {"to-collect"} < {each.code for each in pane.model.problems}
    assert any(twin.id in each.record_ids for each in pane.model.problems)
    lines = " ".join(f"{each.severity.capitalize()}: {each.message}" for each in pane.model.problems)
    assert lines in printed("pack")[0]
    assert lines in printed("move-schedule", rows=[office["Second"]])[0]
    page = user.page("Reports")
    write_pdf(page.printout, printed.path)
    assert lines in page_texts(printed.path)[0]


@pytest.mark.parametrize("name", ["move-schedule", "it-list", "labels"])
def test_each_wave_starts_on_a_new_sheet(printed, office, name):
    office.drop("Ann", "2.02", on=march(10))
    office.drop("Bob", "2.02", on=march(17))
    assert [("Ann" in page, "Bob" in page) for page in printed(name)[-2:]] == [(True, False), (False, True)]


def test_someone_who_stays_is_told_that_their_desk_becomes_shared(printed, office):
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Di"], office_days=(Weekday.THU,)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "2.01-1")
    office.task("Wave 2", on=march(17))
    office.line("Wave 2", "Bob", "2.01-2")
    ann, _, di = printed("notices")
    assert "You share this desk" in ann
    assert all(each in di for each in ("Di", "2.01-1 Your place", "Thu Your office days", "You do not move"))
    assert "From Wed 10 Mar 2027 you share this desk" in di
    assert len(printed("notices", rows=[office["Wave 2"]])) == 1


@pytest.fixture
def overlapping(office):
    """Ann, who is in on Mondays, takes the desk of Di, who is in on Thursdays, a week before Di leaves it."""
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Di"], office_days=(Weekday.THU,)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "2.01-1")
    office.task("Wave 2", on=march(17))
    office.line("Wave 2", "Di", "2.01-2")


@pytest.mark.parametrize("wave", [None, "Wave 1"])
def test_both_are_told_when_one_arrives_before_the_other_has_left(printed, office, overlapping, wave):
    ann, di = (" ".join(each.split()) for each in printed("notices", rows=wave and [office[wave]]))
    assert "From Wed 10 Mar 2027 until Wed 17 Mar 2027 you share desk 2.01-1 with Di" in ann
    assert "From Wed 10 Mar 2027 until Wed 17 Mar 2027 you share desk 2.01-1 with Ann" in di


def test_an_arrival_on_the_holders_own_days_is_a_clash_and_is_not_told_as_sharing(printed, office, overlapping):
    office.put(replace(office["Di"], office_days=(Weekday.MON,)))
    assert ["share" in each for each in printed("notices")] == [False, False]


def test_a_new_plan_names_the_desks_that_are_shared_for_a_while(office, overlapping):
    request = ReplanRequest(march(2), {office["Wave 2"].id: march(24)})
    notes = " ".join(replan(office.project, office.schedule(), request).change.notes)
    assert "At 1 desk someone arrives before a colleague with other office days has left" in notes
    assert "first on Wed 10 Mar 2027: 2.01-1." in notes


def test_placards_give_the_wave_that_brings_each_person(printed, office, overlapping):
    *_, desks = (" ".join(each.split()) for each in printed("placards"))
    assert ("Wave 1 · Wed 10 Mar 2027" in desks, "Wave 2 · Wed 17 Mar 2027" in desks) == (True, True)


@pytest.mark.parametrize("floor", ["Floor 2", "Level -1", "Block B"])
def test_no_line_ends_between_a_floor_and_its_number(qapp, floor):
    text = f"2.01-1, North, {floor}"
    for room in range(int(width_of(floor, 11)) + 3, int(width_of(text, 11))):
        lines = wrapped(text, room, 11)
        assert (" ".join(lines), floor in lines[-1]) == (text, True)


def test_a_label_gives_the_floor_of_an_origin_whose_number_is_used_twice(printed, office):
    office.drop("Cy", "2.01-2", on=march(10))
    office.drop("Bob", "2.01-3", on=march(10))
    office.put(replace(office["2.02"], code="1.02"))
    (page,) = printed("labels")
    assert "From 1.02, " in page and "From 1.01-2, " not in page


def test_the_revisions_of_several_schedules_are_told_apart(office):
    first, second = office.put(Schedule(name="Spring", start=NOW)), office.put(Schedule(name="Autumn", start=NOW))
    ones = [PackRevision(schedule_id=each.id, number=1, at=NOW, by="Kim") for each in (first, second)]
    assert revisions_named(office.project, ones) == "Revision 1"
    mixed = [replace(ones[0], number=3), ones[1]]
    assert revisions_named(office.project, mixed) == "Revision 3 of “Spring”, 1 of “Autumn”"


def test_team_days_are_told_by_themselves_or_with_giving_up_space_but_not_with_every_move(printed, office):
    office.put(*(replace(office[e], days_per_week=2, rota_days=(Weekday.TUE, Weekday.FRI)) for e in ("Ann", "Bob")))
    assert ["Tue, Fri Your office days" in page for page in printed("notices")] == [True, True]
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "2.01-2")
    (ann,) = printed("notices")
    assert "Your office days: Tue, Fri." in ann
    office.put(replace(office.schedule(), emptied_ids=(office["1.01-1"].id,)))
    _, bob = printed("notices")
    assert "Bob" in bob and "Tue, Fri Your office days" in bob and "share" not in bob


def test_someone_remote_who_gives_up_a_desk_is_not_told_to_wait_for_another(office):
    office.put(replace(office["Ann"], office_days=()))
    office.task("Move", on=march(10))
    for name in ("Ann", "Bob"):
        office.put(Line(task_id=office["Move"].task_id, subject_id=office[name].id, destination=Destination.UNDECIDED))
    (wave,) = waves_of(office.project, [office["Move"]])
    assert [each.target.code for each in wave.entries] == ["Remote, no desk", "To be seated"]


@pytest.mark.parametrize(("issued", "now", "shares"), [("2.01-2", "2.01-3", False), ("2.01-3", "2.01-2", True)])
def test_changes_tell_a_mover_whose_new_desk_gains_or_loses_a_colleague(printed, office, issued, now, shares):
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Bob"], office_days=(Weekday.THU,)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "2.01-2")
    office.line("Wave 1", "Bob", issued)
    office.line("Wave 1", "Cy", "2.02")
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "Kim"))
    (line,) = office.project.where(Line, "subject_id", office["Bob"].id)
    office.put(replace(line, to_id=office[now].id))
    *pages, labels = printed("changes")
    ann, bob = (each for each in pages if "Your move" in each)
    assert "Ann" in ann and "Bob" in bob
    assert ("You share this desk" in ann) is shares
    assert "Bob" in labels and "Ann" not in labels


@pytest.mark.parametrize(
    ("who", "edit", "listed", "notice"),
    [
        ("Ann", {"office_days": (Weekday.TUE,)}, "Days: was Mon; now Tue", "Your office days: Tue."),
        ("Bob", {"end_date": march(5)}, "Days: was Mon; now as stated", "Where to find it"),
        ("Ann", {"office_days": (Weekday.THU,)}, "now shared, with a clash", "A clash of days is still to be settled."),
    ],
)
def test_changes_renew_a_notice_whose_days_or_sharing_no_longer_hold(printed, office, who, edit, listed, notice):
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Bob"], office_days=(Weekday.THU,)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "1.01-2")
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "Kim"))
    office.put(replace(office[who], **edit))
    summary, page, *others = printed("changes")
    assert listed in summary and notice in page
    assert all("You do not move" in each for each in others)  # There are no new labels.
    assert ("You share" in page) is (who == "Ann")
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "Kim"))
    assert "Nothing has changed" in printed("changes")[0]


def test_a_revision_of_an_earlier_release_says_nothing_of_sharing_so_that_is_no_change(printed, office):
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Bob"], office_days=(Weekday.THU,)))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Ann", "1.01-2")
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "Kim"))
    (revision,) = office.project.all(PackRevision)
    office.put(replace(revision, moves=tuple(replace(each, sharing=None, days=None) for each in revision.moves)))
    assert "Nothing has changed" in printed("changes")[0]


@pytest.mark.usefixtures("joiner")
def test_a_joiner_is_told_that_the_desk_of_a_later_move_is_shared(printed, office):
    office.put(replace(office["Jo"], office_days=(Weekday.MON,)), replace(office["Bob"], office_days=(Weekday.THU,)))
    office.task("Wave 2", on=march(24))
    office.line("Wave 2", "Jo", "1.01-2", expected_from_id=office["2.01-2"].id)
    assert "About 1.01-2: You share this desk" in printed("notices")[0]
