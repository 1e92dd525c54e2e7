"""A plan that changes, through the window: full waves, slipped dates, no-shows, joiners and leavers."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.revisions import differences
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.commands import plan, staff
from fmdesk.ui.fields.catalogue import fields_of
from fmdesk.ui.fields.editors import text_of
from tests.support.office import march
from tests.support.user import click, fill, press_ok
from tests.ui.scheduling.test_timeline import on_bar


@pytest.fixture
def told(user, office):
    """Wave 1, on 6 March, has Bob, and Ann who takes his desk. Wave 2, a week later, has Cy and Di."""
    office.task("First", on=march(2))
    office.task("Then", on=march(3), after="First")
    for task, who, to in (
        ("First", "Ann", "1.01-2"),
        ("First", "Bob", "2.01-2"),
        ("Then", "Cy", "2.02"),
        ("Then", "Di", "2.02"),
    ):
        office.line(task, who, to)
    user.menu("Sequence moves", fill({"Most people in a wave": "2"}), press_ok)
    user.menu("Record a revision")
    assert days(office) == {"Ann": 6, "Bob": 6, "Cy": 13, "Di": 13}


def days(office):
    """The day in March of each pending move."""
    legs = occupancy(office.project).people.legs
    return {office.project.get(Person, each.subject_id).name: each.start.day for each in legs}


def to_reprint(office):
    schedule = office.schedule()
    waves = waves_of(office.project, elements_in(office.project, schedule))
    return sorted(each.move.name for each in differences(office.project, [schedule], waves))


def set_clock(user, office, now):
    user.workspace.clock = office.document.clock = lambda: now


def previewing(*names):
    def answer(preview):
        assert sorted(row[0] for row in preview.people.rows) == list(names)
        press_ok(preview)

    return answer


def test_a_broken_rule_is_a_problem_that_one_button_mends(user, office, told):
    user.menu("Rules for moves", fill({"Except on": "2027-03-13"}))
    before, pane = set(office.project.records()), user.window.workbench.project_view.problems
    user.workspace.asked.emit("problems")
    pane.catch_up()
    assert [each.code for each in pane.model.problems] == ["blackout"]
    with user.answering(previewing("Cy", "Di")):
        pane.replan.click()
    assert (days(office), office.problems()) == ({"Ann": 6, "Bob": 6, "Cy": 20, "Di": 20}, [])
    assert to_reprint(office) == ["Cy", "Di"]
    assert "Print changes" in user.message
    user.menu("Undo")
    assert set(office.project.records()) == before


def test_the_rules_are_the_schedules_own_and_outlast_closing(user, office, told):
    user.menu("Add schedule", fill({"Name": "Another"}))

    def look(form):
        assert form.editors["Most people in a wave"].text() == "40"
        form.reject()

    user.menu("Sequence moves", look)
    user.workspace.open(None)
    office.reopen()
    assert (office["Restack"].per_wave, office["Restack"].first_window) == (2, march(6))


def test_sequencing_again_proposes_the_first_window_even_if_the_schedule_starts_later(user, office, told):
    office.put(replace(office["Restack"], start=march(24, 8)))

    def look(form):
        assert text_of(form.editors["First window"]) == "2027-03-06"
        form.reject()

    user.menu("Sequence moves", look)


def test_sequencing_again_warns_of_those_who_were_told_and_offers_to_replan(user, office, told):
    def decline(preview):
        assert "who had been told" in preview.warning.text()
        preview.replan.click()

    user.menu("Sequence moves", fill({"Most people in a wave": "1"}), decline, press_ok)
    assert len(to_reprint(office)) == 2
    assert days(office)["Bob"] == 6


def test_a_dragged_wave_lands_on_a_window_with_the_fewest_changes(user, office, told):
    user.page("Schedule")
    chart = user.timeline.canvas
    user.drag(
        chart, on_bar(chart, office, "Wave 1"), on_bar(chart, office, "Wave 1", days=13), previewing("Ann", "Bob")
    )
    assert (days(office), office.problems()) == ({"Ann": 20, "Bob": 20, "Cy": 13, "Di": 13}, [])


def test_postponing_can_shift_all_later_waves(user, office, told):
    def shift(preview):
        assert sorted(row[0] for row in preview.people.rows) == ["Ann", "Bob"]
        preview.choices[1].click()
        previewing("Ann", "Bob", "Cy", "Di")(preview)

    user.menu("Rules for moves", fill({"Most people in a wave": "4"}))  # So that both waves would fit into one.
    user.workspace.select([office["Wave 1"].id])
    user.menu("Postpone", fill(), shift)
    assert (days(office), office.problems()) == ({"Ann": 13, "Bob": 13, "Cy": 20, "Di": 20}, [])


def test_the_day_that_a_wave_left_shows_in_the_rules_and_can_be_undone_or_cleared(user, office, told):
    def shift(preview):
        preview.choices[1].click()
        assert "Replanning will send nobody to Sat 6 Mar 2027." in preview.notes.text()
        press_ok(preview)

    def clear(form):
        assert "2027" in form.editors["Postponed from"].text()
        fill({"Postponed from": ""})(form)

    def days_left():
        return office.schedule().postponed_from

    user.workspace.select([office["Wave 1"].id])
    user.menu("Postpone", fill({"To": "2027-03-20"}), shift)
    assert days_left() == (march(6),)  # Wave 2 only followed, so nothing is wrong with the 13th.
    user.menu("Undo")
    assert days_left() == ()
    user.menu("Redo")
    user.menu("Rules for moves", clear)
    assert days_left() == ()


def test_a_wave_that_is_postponed_to_the_day_of_another_joins_it(user, office, told):
    user.menu("Rules for moves", fill({"Most people in a wave": "4"}))
    user.workspace.select([office["Wave 1"].id])
    user.menu("Postpone", fill(), previewing("Ann", "Bob"))
    waves = waves_of(office.project, elements_in(office.project, office.schedule()))
    assert [(each.name, len(each.entries)) for each in waves] == [("Wave 2", 4)]


def test_postponing_offers_one_way_where_both_give_the_same_dates(user, office):
    def one_way(preview):
        assert len(preview.choices) == 1
        press_ok(preview)

    office.task("First", on=march(2))
    office.line("First", "Ann", "1.01-2")
    office.line("First", "Bob", "2.01-2")
    user.menu("Sequence moves", fill({"Most people in a wave": "1"}), press_ok)
    user.workspace.select([office["Wave 1"].id])
    user.menu("Postpone", fill(), one_way)
    assert days(office) == {"Bob": 13, "Ann": 20}


def test_a_replan_that_changes_only_a_rule_says_so(user, office, told):
    def says_so(preview):
        assert (preview.people.rows, "saves only the schedule's rules" in preview.notes.text()) == ([], True)
        press_ok(preview)

    user.menu("Replan", fill({"Most people in a wave": "3"}), says_so)
    assert days(office) == {"Ann": 6, "Bob": 6, "Cy": 13, "Di": 13}


def test_all_selected_waves_are_dragged(user, office, told):
    user.page("Schedule")
    chart = user.timeline.canvas
    user.workspace.select([office["Wave 1"].id, office["Wave 2"].id])
    user.drag(chart, on_bar(chart, office, "Wave 2"), on_bar(chart, office, "Wave 2", days=8), press_ok)
    assert days(office) == {"Ann": 13, "Bob": 13, "Cy": 20, "Di": 20}


def test_all_selected_tasks_are_dragged(user, office):
    tasks = office.task("Paint", 3), office.task("Carpet", 2)
    user.page("Schedule")
    chart = user.timeline.canvas
    user.workspace.select([each.id for each in tasks])
    user.drag(chart, on_bar(chart, office, "Paint"), on_bar(chart, office, "Paint", days=7))
    assert office.dates("Paint")[0] == office.dates("Carpet")[0] == march(8, 8)


def test_whoever_waited_for_a_no_show_is_replanned_too(user, office, told):
    set_clock(user, office, march(6, 18))
    user.workspace.select([])

    def bob_stayed(dialog):
        dialog.filter.setText("bob")
        (item,) = (each for n in range(dialog.list.count()) if not (each := dialog.list.item(n)).isHidden())
        item.setCheckState(Qt.CheckState.Checked)
        assert "still has their seat: Ann" in dialog.outcome.text()
        press_ok(dialog)

    user.menu("Everyone moved, except", bob_stayed, previewing("Ann", "Bob"))
    assert (days(office), office.problems(march(6, 18))) == ({"Ann": 20, "Bob": 20, "Cy": 13, "Di": 13}, [])


def test_a_day_without_no_shows_needs_no_replanning(user, office, told):
    set_clock(user, office, march(6, 18))
    user.menu("Everyone moved, except", press_ok)
    assert (office.where("Ann"), days(office), to_reprint(office)) == ("1.01-2", {"Cy": 13, "Di": 13}, [])


def test_moving_early_or_elsewhere_changes_nobody_else(user, office, told):
    user.workspace.select([office["Cy"].id])
    user.menu("Moved at another time", fill({"To": "2.01-3"}))
    user.workspace.select([office.project.where(Line, "subject_id", office["Bob"].id)[0].id])
    user.menu("Mark as done", click("Mark as done"))
    assert (office.where("Cy"), office.where("Bob")) == ("2.01-3", "2.01-2")
    assert (days(office), to_reprint(office), office.problems()) == ({"Ann": 6, "Di": 13}, [], [])


@pytest.mark.parametrize(("answer", "expected"), [("Change where", ["2.01-3"]), ("second move", ["2.01-3", "2.02"])])
def test_a_new_destination_changes_the_pending_move_unless_a_second_is_wanted(user, office, told, answer, expected):
    user.workspace.set_cursor(end_of_day(march(17)))
    user.drop_on([office["Cy"]], office["2.01-3"], click(answer, "already planned for Sat 13 Mar"))
    lines = office.project.where(Line, "subject_id", office["Cy"].id)
    assert sorted(office.project.get(Space, each.to_id).code for each in lines) == expected


def test_a_leavers_move_is_cancelled_and_their_items_are_collected(user, office, told):
    user.workspace.select([office["Ann"].id])
    user.menu("Set the last day", fill({"Last day": "2027-03-03"}))
    assert "Cancelled 1 move" in user.message
    assert office.project.where(Line, "subject_id", office["Ann"].id)[0].status is Status.CANCELLED
    assert (office.where("Ann", march(3, 12)), office.where("Ann", march(4, 0))) == ("1.01-1", None)
    model = user.page("People/Leavers").model
    assert [model.text(0, column) for column in (0, 3, 5)] == ["Ann", "1.01-1", "Wave 1: to 1.01-2"]
    assert "C1" in model.text(0, 4)
    user.run(staff.collect)
    assert office["C1"].assignee_ids == ()


def test_joiners_are_offered_desks_near_their_team(user, office):
    office.put(
        Person(name="Eve", department_id=office["Finance"].id, start_date=march(8)),
        Person(name="Flo", department_id=office["Sales"].id, start_date=march(15)),
        Person(name="Gus", department_id=office["Sales"].id, start_date=march(15)),
    )
    waiting = user.window.workbench.project_view.plan.sidebar.unseated.model
    assert [waiting.text(row, 1) for row in range(3)] == ["8 Mar", "15 Mar", "15 Mar"]

    def choose(dialog):
        assert dialog.offers[0].text().startswith("1.01-3")
        dialog.offers[0].click()
        assert dialog.heading.text() == "Best for Flo"
        dialog.seat_all.click()

    user.menu("Find free desks", choose)
    assert (office.where("Eve", march(7, 12)), office.where("Eve", end_of_day(march(8)))) == (None, "1.01-3")
    assert all(office.where(each, end_of_day(march(15))) for each in ("Flo", "Gus"))
    assert (office.problems(), list(waiting.ids)) == ([], [])
    assert occupancy(office.project).to_be_seated(planned=False) == []  # As when the plan shows today.


def test_offers_give_their_distances_in_the_unit_that_is_shown(user, office):
    def read(dialog):
        assert re.search(r": \d+ ft from ", dialog.offers[0].text())
        dialog.reject()

    office.put(Person(name="Eve", department_id=office["Finance"].id, start_date=march(8)))
    user.menu("Feet and")
    user.menu("Find free desks", read)


def test_a_cupboard_gets_no_seat_and_is_not_grouped_with_offices(user, office):
    office.put(replace(office["2.02"], outline=rectangle(8, 2, 1, 2), capacity=None))

    def answer(dialog):
        rows = [number for number, each in enumerate(dialog.groups) if each.name == "Office"]
        assert len(rows) == 2
        for number in rows:
            dialog.editors[number][2].setText("6")
        press_ok(dialog)

    user.run(plan.use_and_capacity, answer)
    assert (office["1.02"].capacity, office["2.02"].capacity) == (3, 0)


def test_building_work_that_follows_the_last_wave_slips_with_it(user, office, told):
    office.task("Refit", 5, after="Wave 2", closed_ids=(office["1.02"].id,))
    user.menu("Replan", fill({"Except on": "2027-03-13"}), previewing("Cy", "Di"))
    assert (office.dates("Refit")[0], office.problems()) == (march(22, 8), [])


def test_an_imported_last_day_shows_the_move_that_it_cancels(user, office, told):
    QGuiApplication.clipboard().setText("Employee ID\tEnd Date\nE3\t2027-03-10\n")

    def look(wizard):
        assert wizard.preview.differences[0].text.endswith("which cancels their move on Sat 13 Mar 2027")
        press_ok(wizard)

    user.menu("Paste a table", look)
    assert "Cancelled 1 move" in user.message


def test_building_work_waits_for_a_no_show_who_is_still_in_its_room(user, office, told):
    office.task("Refit", 5, after="Wave 1", closed_ids=(office["1.01-1"].id,))
    set_clock(user, office, march(6, 18))
    user.workspace.select([office["Wave 1"].id])

    def ann_stayed(dialog):
        dialog.list.item(0).setCheckState(Qt.CheckState.Checked)
        press_ok(dialog)

    user.menu("Everyone moved, except", ann_stayed, previewing("Ann"))
    assert (days(office)["Ann"], office.dates("Refit")[0], office.problems()) == (20, march(22, 8), [])


def test_a_day_for_emptying_that_has_slipped_does_not_block_replanning(user, office, told):
    office.put(replace(office.schedule(), emptied_ids=(office["1.02"].id,), emptied_by=march(10)))
    set_clock(user, office, march(6, 18))
    user.workspace.select([office["Wave 1"].id])

    def ann_stayed(dialog):
        dialog.list.item(0).setCheckState(Qt.CheckState.Checked)
        press_ok(dialog)

    user.menu("Everyone moved, except", ann_stayed, previewing("Ann"))
    assert [each.code for each in office.problems()] == ["emptied-late"]


def test_a_wave_that_is_partly_done_early_shows_it_and_can_still_slip(user, office, told):
    def di_stayed(dialog):
        dialog.list.item(1).setCheckState(Qt.CheckState.Checked)
        press_ok(dialog)

    user.workspace.select([office["Wave 2"].id])
    asked = click("Choose who stayed", "not planned until Sat 13 Mar 2027. Record who has moved already?")
    user.menu("Everyone moved, except", asked, di_stayed)
    assert user.message == "Done. Those who stayed keep their date, since it is still to come."
    assert (office.where("Cy"), days(office)) == ("2.02", {"Ann": 6, "Bob": 6, "Di": 13})
    (complete,) = (each for each in fields_of(office["Wave 2"]) if each.title == "Complete")
    assert complete.reader(user.workspace)(office["Wave 2"]) == 50
    user.menu("Replan", fill({"Except on": "2027-03-13"}), previewing("Di"))
    assert days(office)["Di"] == 20


@pytest.mark.parametrize("selected", [[], ["First"]])
def test_waves_that_start_together_have_one_roll_call(user, office, selected):
    for task, day, who, to in (("First", 2, "Bob", "2.01-2"), ("Beside", 2, "Cy", "2.02"), ("Later", 9, "Di", "2.02")):
        office.task(task, on=march(day))
        office.line(task, who, to)
    set_clock(user, office, march(2, 18))
    user.workspace.select([office[each].id for each in selected])
    user.menu("Everyone moved, except", press_ok)
    assert (office.where("Bob"), office.where("Cy"), days(office)) == ("2.01-2", "2.02", {"Di": 9})
