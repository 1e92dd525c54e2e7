"""Sequencing, levelling and the life of a move, through the window."""

from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint

from fmdesk.edits.moves.requests import queued_requests
from fmdesk.edits.moves.statuses import history_of
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.moves.logistics import Checklist, Rate, RateBasis, Snag, StatusChange
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.moves.costs import estimate
from fmdesk.ui.commands import move_day
from tests.support.office import march
from tests.support.user import fill, pick_file, press_ok


@pytest.fixture
def chain(office):
    """Bob must leave before Ann arrives, but is planned to go after her."""
    office.task("Early", on=march(2))
    office.task("Late", on=march(4))
    return office.line("Early", "Ann", "1.01-2", crates=3), office.line("Late", "Bob", "2.01-2")


def test_sequencing_previews_replays_and_undoes(user, office, chain):
    diagram = user.page("Schedule/Who waits for whom").diagram
    assert [(card.mover.last.line, card.is_blocked) for card in diagram.cards] == [
        (office.project.lookup(chain[1].id), False),
        (office.project.lookup(chain[0].id), True),
    ]
    before = set(office.project.records())

    def look(preview):
        assert [row[:3] for row in preview.waves.rows] == [
            ("Wave 1", "Sat 6 Mar 2027", "1"),
            ("Wave 2", "Sat 13 Mar 2027", "1"),
        ]
        assert preview.moves.rows == [("Bob", "Finance", "1.01-2", "2.01-2")]
        assert "must start on" in preview.notes.text()
        assert set(office.project.records()) == before
        press_ok(preview)

    user.menu("Sequence moves", fill({"Most people in a wave": "1"}), look)
    assert office.problems() == []
    assert not any(card.is_blocked for card in diagram.cards)
    user.menu("Replay the waves")
    seen = [office.where("Bob", user.workspace.at)]
    user.timeline.replay.forward.click()
    seen += [office.where("Bob", user.workspace.at), office.where("Ann", user.workspace.at)]
    user.timeline.replay.forward.click()
    assert [*seen, office.where("Ann", user.workspace.at)] == ["1.01-2", "2.01-2", "1.01-1", "1.01-2"]
    user.menu("Undo")
    assert set(office.project.records()) == before


def test_resources_are_assigned_charted_and_levelled(user, office):
    tasks = [office.task(name) for name in ("One", "Two")]
    user.menu("Add resource", fill({"Name": "Goods lift"}))
    assert not user.timeline.load.isVisible()
    user.type_in(user.timeline.table, tasks[0], "Resources", "goods lift x 0.5")
    user.workspace.select([tasks[1].id])
    user.menu("Assign resources", fill({"Goods lift": "1"}))
    assert user.timeline.load.isVisible()
    assert user.timeline.load.figures.text() == "Overloaded: 1.5 of 1"
    user.menu("Level", fill())
    assert sorted(office.dates(name)[0].day for name in ("One", "Two")) == [1, 2]
    user.menu("Clear levelling")
    assert [each.code for each in office.problems()] == ["overload"]


def test_a_request_changes_no_plan_until_it_is_dragged_in(user, office):
    task = office.task("Saturday", on=march(5))
    user.menu("Add request", fill({"Who": "Ann", "To": "2.01-2", "Wanted on": "2027-03-03", "Note": "Near the lift"}))
    (request,) = queued_requests(office.project)
    assert user.page("Schedule/Requests").model.ids == [request.id]
    assert office.where("Ann", march(31, 0)) == "1.01-1"
    canvas = user.timeline.canvas
    assert user.drop([request], canvas, QPoint(50, int(canvas.middle_of(task.id))))
    office.reopen()
    assert (office.where("Ann", march(31, 0)), queued_requests(office.project)) == ("2.01-2", [])
    history = history_of(office.project, request.id)
    assert [each.status for each in history] == [Status.REQUESTED, Status.APPROVED]
    assert all(each.by for each in history)


def test_imported_requests_are_planned_on_their_day_or_dropped_on_a_desk(user, office, tmp_path):
    path = tmp_path / "wave_rules.csv"
    path.write_text("Employee ID,To Space,Date,Note\nE1,2.01-2,2027-03-10,\nE2,2.01-3,2027-03-11,Window\n")
    user.menu("Import requests", pick_file(path), press_ok)
    ann, bob = sorted(queued_requests(office.project), key=lambda line: line.note)
    assert (ann.status, office.where("Ann", march(31, 0))) == (Status.REQUESTED, "1.01-1")
    user.workspace.select([ann.id])
    user.menu("Approve and plan", fill())
    assert [office.where("Ann", march(day, 20)) for day in (9, 10)] == ["1.01-1", "2.01-2"]
    user.page("Plan")
    assert user.drop_on([bob], office["1.01-3"])
    (line,) = office.project.where(Line, "subject_id", office["Bob"].id)
    assert (line.note, line.to_id, queued_requests(office.project)) == ("Window", office["1.01-3"].id, [])
    assert [each.status for each in history_of(office.project, line.id)] == [Status.REQUESTED, Status.APPROVED]


def test_the_day_ticks_off_holds_and_carries_forward(user, office):
    task = office.task("Today", on=march(1))
    ann, bob, cy = (office.line("Today", who, to) for who, to in (("Ann", "2.01-2"), ("Bob", "2.01-3"), ("Cy", "2.02")))
    user.workspace.select([task.id])
    user.menu("Mark as issued")
    user.workspace.select([cy.id])
    user.menu("Put on hold")
    user.workspace.select([ann.id])
    user.menu("Mark as done")
    user.menu("Add to the punch list", fill({"What is wrong": "Scratched desk"}))
    user.workspace.select([task.id])
    user.menu("Carry forward", fill({"To the day": "2027-03-06"}))
    office.reopen()
    assert [each.status for each in history_of(office.project, ann.id)] == [
        Status.APPROVED,
        Status.ISSUED,
        Status.COMPLETED,
    ]
    assert (office.where("Ann"), office["Today"].completion) == ("2.01-2", 100)
    assert office.dates("Today, left over")[0] == march(6, 8)
    assert office.project.get(Line, bob.id).task_id == office["Today, left over"].task_id
    (snag,) = office.project.all(Snag)
    assert (snag.line_id, snag.space_id) == (ann.id, office["2.01-2"].id)


def test_a_withdrawn_move_takes_its_history_along(office):
    office.drop("Ann", "2.01-2", march(3))
    assert len(office.project.table(StatusChange)) == 1
    office.drop("Ann", "1.01-1", march(3))
    assert not office.project.table(StatusChange)


def test_a_checklist_is_edited_and_follows_its_move(user, office):
    move = office.task("Move", on=march(17))

    def edit(dialog):
        dialog.steps.item(2, 2).setText("soon")
        dialog.accept()
        assert "not a duration" in dialog.error.text()
        dialog.steps.item(2, 2).setText("3h")
        press_ok(dialog)

    user.menu("Add checklist", edit)
    user.workspace.select([move.id])
    user.run(move_day.apply_checklist, fill())
    assert (len(office.project.table(Checklist)), len(office.project.table(Element))) == (1, 7)
    assert office.dates("Disconnect IT: Move") == (march(16, 14), march(16, 17))
    user.type_in(user.timeline.table, move, "Start", "2027-03-24")
    assert office.dates("Reconnect IT: Move") == (march(25, 8), march(25, 10))


def test_costs_by_wave_and_by_department(user, office, chain):
    office.line("Early", "Cy", "2.02")
    user.menu("Add rate", fill({"Name": "Desk move", "Amount": "100"}))
    for basis, amount in ((RateBasis.CRATE, "2.50"), (RateBasis.ITEM, "7"), (RateBasis.WAVE, "500.01")):
        office.put(Rate(name=basis, basis=basis, amount=Decimal(amount)))
    page = user.page("Schedule/Costs")
    assert page.table.rows == [["Early", "2", "4", "1", "717.01 EUR"], ["Late", "1", "1", "0", "602.51 EUR"]]
    page.grouping.setCurrentText("By department")
    assert [(row[0], row[-1]) for row in page.table.rows] == [("Finance", "967.01 EUR"), ("Sales", "352.51 EUR")]
    assert estimate(office.project, [office.schedule()]).total.amount == Decimal("1319.52")
