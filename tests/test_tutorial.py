"""The steps of docs/tutorial.md, in the real window."""

from PySide6.QtCore import QPoint

from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded_space
from tests.support.user import User, click, fill, press_ok


def test_the_tutorial_can_be_followed(window, qtbot):
    user = User(window, qtbot)
    user.menu("Open the sample")
    project = user.workspace.project

    def named(kind, name):
        (found,) = (each for each in project.all(kind) if label(project, each.id) == name)
        return found

    user.workspace.select([named(Element, "Move 1").id])
    assert user.drop_on([named(Person, "Chen Müller")], named(Space, "3.10-17"))
    assert len(project.where(Line, "task_id", named(Element, "Move 1").task_id)) == 15

    assert user.drop_on([named(Person, "Zoë Abara")], named(Space, "3.08-1"), click("Plan it anyway", "Dara Marino"))
    user.menu("Problems")
    problems = window.workbench.project_view.problems
    user.click(problems.view.viewport(), QPoint(200, 10))
    problems.fix.click()
    assert problems.model.problems == []

    user.menu("Sequence moves", fill({"Most people in a wave": "15"}), press_ok)
    assert problems.model.problems == []

    user.workspace.select([named(Element, "Move 1").id])
    user.menu("Mark as done", click("Mark as done", saying="not planned until"))
    assert recorded_space(project, named(Person, "Chen Müller").id) == named(Space, "3.10-17").id
