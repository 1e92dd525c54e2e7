"""Steps that would lose work or mislead ask first, or do the whole job."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from fmdesk.edits.deletion import delete
from fmdesk.edits.furniture.inventories import finish_stock_take, record_sighting
from fmdesk.edits.moves import requests
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.scheduling.timing import move_to
from fmdesk.edits.seating.scenarios import new_scenario
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Inventory
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.plans.spaces import SpaceUse
from fmdesk.model.scheduling.calendars import SEVEN_DAYS, Calendar
from fmdesk.planning.furniture.inventories import members_of
from fmdesk.ui.commands import move_day
from fmdesk.ui.furniture.designer import Designer
from fmdesk.ui.scheduling.calendars import CalendarDialog
from fmdesk.ui.widgets import prompts
from tests.support.office import NOW, march
from tests.support.user import click, press_ok


def test_a_stock_take_leaves_an_unlisted_item_at_its_desk(office):
    inventory, draft = (
        office.put(Inventory(name="Tables", jurisdiction_id=office["Sales"].id, last_update=march(1))),
        Draft(office.project),
    )
    record_sighting(draft, inventory, office["1.01"].id, "C1")
    finish_stock_take(draft, inventory, NOW)
    office.apply(draft.change("Count"))
    assert office.where("C1") == "1.01-1"


def test_an_item_that_was_disposed_of_leaves_its_inventory(office):
    inventory = office.put(
        Inventory(
            name="Chairs", jurisdiction_id=office["Sales"].id, last_update=march(1), member_ids=(office["C1"].id,)
        )
    )
    task = office.task("Skip", on=march(1))
    office.apply(complete_lines(office.project, [(task, office.line("Skip", "C1", Destination.DISPOSAL))], NOW))
    assert members_of(office.project, inventory) == ([], [])


def test_the_furniture_of_a_deleted_desk_leaves_the_plan(office):
    office.put(replace(office["C1"], x=1.5, y=4.5, floor_id=office["Floor 1"].id))
    office.apply(delete(office.project, [office["1.01-1"].id]))
    assert (office["C1"].x, office["C1"].floor_id) == (None, None)


def test_dragging_a_summary_takes_its_pinned_move_along(office):
    wave = office.task("Wave")
    office.task("Pack", element={"parent_id": wave.id})
    office.task("Move", on=march(3), element={"parent_id": wave.id})
    office.apply(move_to(office.project, wave, march(8)))
    assert [office.dates(each)[0] for each in ("Pack", "Move")] == [march(8, 8), march(10, 8)]


def test_a_request_is_approved_only_into_the_live_plan(user, office):
    office.apply(requests.add_request(office.project, office["Ann"].id, office["2.02"].id, march(3), "", march(1)))
    office.apply(new_scenario(office.project, "Idea", march(1)))
    (request,) = requests.queued_requests(office.project)
    with pytest.raises(Refused, match="live schedule"):
        requests.plan_requests(office.project, [request], office["Idea"], march(1))
    user.workspace.select([request.id])
    user.run(move_day.STATUSES[0], press_ok)
    assert (requests.queued_requests(office.project), office.where("Ann", march(4, 0))) == ([], "2.02")


def test_storing_furniture_that_is_still_in_use_asks_first(user, office):
    office.put(replace(office["2.02"], use=SpaceUse.STORE, capacity=None))
    user.workspace.select([office["C1"].id])
    user.menu("Plan a move to storage", press_ok, click("Cancel", saying="still at the desk of Ann"))
    assert not office.project.table(Line)


def test_removing_a_calendar_in_use_asks_first(user, office):
    weekends = office.put(Calendar(name="Weekends", week=SEVEN_DAYS))
    office.task("Move", on=march(6), element={"calendar_id": weekends.id})
    dialog = CalendarDialog(user.workspace)
    dialog.list.setCurrentRow(dialog.list.count() - 1)
    with user.answering(click("Cancel", saying="Move would get other working hours")):
        dialog._remove()
    assert "Weekends" in [each.name for each in dialog.calendars]


def test_the_designer_asks_before_it_discards_a_design(user, qtbot):
    designer = Designer(user.workspace, None)
    designer.show()
    qtbot.keyClicks(designer.editors["name"], "Bench")
    qtbot.keyClick(designer.editors["name"], Qt.Key.Key_Return)
    with user.answering(click("Carry on")):
        designer.reject()
    assert designer.isVisible()
    with user.answering(click("Discard it")):
        designer.reject()
    assert not designer.isVisible()


def test_a_short_question_does_not_squeeze_long_answers(user):
    answers = ["Adopt, and keep these", "Adopt the scenario alone"]

    def check(box):
        assert all(each.width() >= each.sizeHint().width() for each in box.buttons())
        box.defaultButton().click()

    with user.answering(check):
        assert prompts.choose(user.window, "Adopt?", answers) == 0
