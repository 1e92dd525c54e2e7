"""The steps of docs/tutorial.md, in the real window."""

from datetime import timedelta

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QDialog

from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.scheduling.scheduler import timetable
from tests.support.plans import generated_plan, write_pdf
from tests.support.user import User, click, fill, pick_file, press_ok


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

    def seat(form):
        with user.answering(press_ok):
            fill({"Most people to move": "30", "Seconds to search": "1"})(form)

    user.menu("Seat automatically", seat)
    user.menu("Adopt the scenario", click("Adopt"))
    user.menu("Sequence moves", fill({"Most people in a wave": "10"}), press_ok)
    problems.catch_up()
    assert problems.model.problems == []

    user.menu("Record a revision")
    (wave,) = user.workspace.selected(Element)
    planned = timetable(project)[wave.id].start
    moves = project.where(Line, "task_id", wave.task_id)
    user.menu("Postpone", fill(), press_ok)
    # The wave joins another if one is on its new day, so its moves are followed.
    waves = (project.where(Element, "task_id", project.get(Line, each.id).task_id)[0] for each in moves)
    assert {timetable(project)[each.id].start for each in waves} == {planned + timedelta(days=7)}
    problems.catch_up()
    assert problems.model.problems == []


def test_a_pdf_and_a_staff_list_become_a_seated_floor(window, qtbot, tmp_path):
    user = User(window, qtbot)
    pdf = write_pdf(tmp_path / "plan.pdf", generated_plan(), notes=["Level 1, 1:100"])
    user.menu("Import", pick_file(pdf), pick_file(tmp_path / "own.fmdesk"), press_ok, QDialog.reject)

    def show_layouts(form):
        with user.answering(press_ok):
            press_ok(form)

    user.menu("Fill with desks", show_layouts)
    QApplication.clipboard().setText("Name\tDepartment\tRoom\nAnn Lee\tFinance\t101\n")
    user.menu("Paste a table", press_ok)
    project = user.workspace.project
    (ann,) = project.all(Person)
    assert label(project, recorded_space(project, ann.id)) == "101-1"
