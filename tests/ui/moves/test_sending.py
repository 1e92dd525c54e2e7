"""Commands that give the selection a move, or refuse to delete it."""

from fmdesk.model.moves.lines import Destination, Line
from tests.support.office import march
from tests.support.user import click, fill, press_ok


def test_adding_a_person_to_a_task_keeps_their_destination(user, office):
    office.task("Early", on=march(3))
    office.line("Early", "Ann", "2.02")
    late = office.task("Late", on=march(10))
    user.workspace.select([office["Ann"].id, office["Bob"].id])
    user.menu("Add to a task", fill({"Task": "Late"}))
    lines = {(each.subject_id, each.task_id, each.to_id) for each in office.project.all(Line)}
    assert lines == {(office["Ann"].id, late.task_id, office["2.02"].id), (office["Bob"].id, late.task_id, None)}


def test_planning_a_disposal(user, office):
    user.workspace.select([office["C1"].id])
    user.menu("Plan disposal", press_ok)
    (line,) = office.project.all(Line)
    assert (line.subject_id, line.destination) == (office["C1"].id, Destination.DISPOSAL)


def test_the_projects_details_cannot_be_deleted(user, office):
    user.menu("Project details")
    user.menu("Delete", click("OK", saying="not deleted"))
    assert office.project.info.name == "Test office"


def test_deleting_a_destination_offers_to_send_its_moves_elsewhere(user, office):
    office.drop("Ann", "2.01-2", on=march(3))
    user.workspace.select([office["2.01-2"].id])
    user.menu("Delete", click("Reassign", saying="Ann"), fill({"Reassign to": "2.01-3"}))
    assert office.where("Ann", march(4, 0)) == "2.01-3"
