import subprocess
import sys
from dataclasses import replace
from datetime import date

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk.document import Document
from fmdesk.drawing.plans.overlays import interaction_lines
from fmdesk.edits.fields import blank_project
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.seating.programs import Forecast, Interaction, SpaceProgram, StackShift
from fmdesk.ui.plans.dropping import hover_for
from fmdesk.ui.plans.marking import marks_for
from tests.support.office import march
from tests.support.user import click, fill, press_ok


def seat(user, entry, values, answer=press_ok):
    """Answer a seating form and then its proposal, which opens while the form is still being answered."""

    def both(form):
        with user.answering(answer):
            fill(values)(form)

    user.menu(entry, both)


def reopen(user, office):
    office.reopen()
    user.workspace.open(office.document)


def moves(office):
    return {
        label(office.project, each.subject_id): label(office.project, each.to_id) for each in office.project.all(Line)
    }


def test_a_program_is_added_edited_attached_and_found_again(user, office, qtbot):
    office.schedule()
    table = user.page("Space planning/Programs").view
    user.menu("Add space program", fill({"For": "Finance", "Forecast": "2027-06-01: 30", "People per desk": "2"}))
    program = office["Finance needs"]
    user.type_in(table, program, "Requested location", "Floor 2")
    user.type_in(table, program, "Moved by", "Restack")
    user.type_in(table, program, "Forecast", "soon")
    assert "not a day and a headcount" in user.message
    demand = user.page("Space planning/Demand")
    qtbot.waitUntil(lambda: not demand.chart.image.isNull(), timeout=20_000)
    assert [row[1:] for row in demand.table.rows[2:4]] == [("3", "10", "7"), ("17", "10", "-7")]
    reopen(user, office)
    (program,) = office.project.all(SpaceProgram)
    assert program.forecasts == (Forecast(on=date(2027, 6, 1), headcount=30),)
    assert (program.location_id, office["Restack"].program_ids) == (office["Floor 2"].id, (program.id,))


def test_the_list_the_matrix_and_the_plan_show_the_same_interactions(user, office, qtmodeltester):
    user.menu("Add interaction", fill({"From": "Sales", "To": "Finance", "Times a day": "3", "Importance": "2"}))
    user.menu("Add interaction", fill({"From": "Ann", "To": "Di", "Times a day": "3"}))
    page = user.page("Space planning/Adjacency")
    qtmodeltester.check(model := page.model)
    assert [model.index(0, 1).data(), model.index(1, 0).data()] == ["6", "6"]
    user._edit(page.view, model.index(1, 0), "12")
    (edited,) = office.project.where(Interaction, "from_id", office["Sales"].id)
    assert (edited.daily_frequency, edited.importance) == (6, 2)
    user.page("Plan")
    user.menu("Interactions on the plan")
    user.plan.repaint()
    assert [(each.strength, each.end is None) for each in interaction_lines(user.plan.content)] == [
        (1, False),
        (0.25, True),
    ]
    user.page("Space planning/Adjacency")
    page.view.setCurrentIndex(model.index(0, 1))
    QTest.keyClick(page.view, Qt.Key.Key_Delete)
    assert len(office.project.table(Interaction)) == 1
    user._edit(page.view, model.index(0, 1), "5")
    assert model.index(1, 0).data() == "5"


def test_two_selected_people_show_their_route(user, office, qtbot):
    user.workspace.select([office["Ann"].id, office["Di"].id])
    qtbot.waitUntil(lambda: marks_for(user.workspace, user.plan.content).route is not None, timeout=20_000)
    user.plan.repaint()
    caption = marks_for(user.workspace, user.plan.content).route[1]
    assert caption.replace("\xa0", " ").startswith("1.01-1 to 2.01-1: about 30 m as a straight line")


def test_dragging_someone_shades_the_free_desks_and_says_why(user, office, qtbot):
    office.put(replace(office["Cy"], needs="Wheelchair"), replace(office["2.01-2"], accessible=True))
    user.workspace.show_floor(office["Floor 2"].id)
    hover = user.plan.hover = hover_for(user.plan, [office["Cy"].id])
    qtbot.waitUntil(lambda: bool(hover.ratings()), timeout=20_000)
    assert [hover.ratings()[office[code].id].score for code in ("2.01-2", "2.02")] == [1, 0]
    reasons = []
    for code in ("2.01-2", "2.01-3"):
        hover.move(user.plan.pointer_at(QPointF(user.pixel(office[code]))))
        user.plan.repaint()
        reasons.append(hover.why().replace("\xa0", " "))
    assert reasons == [
        "Among the best free seats on this floor: 2 m to Sales.",
        "It does not suit: it is not accessible.",
    ]


def test_seat_compare_see_the_differences_and_adopt(user, office, qtbot):
    def look(dialog):
        assert dialog.headline.text() == "1 move gives 100% of the gain."
        qtbot.waitUntil(lambda: not dialog.chart.image.isNull(), timeout=20_000)
        press_ok(dialog)

    office.put(replace(office["Ann"], pinned=True))
    seat(user, "Seat automatically", {"Name": "Together"}, look)
    page = user.page("Space planning/Scenarios")
    qtbot.waitUntil(lambda: bool(page.table.rows))
    rows = {row[0]: row[1:] for row in page.table.rows}
    assert (rows["Moves of people"], rows["Departments split across floors"]) == (("0", "0", "1"), ("1", "1", "0"))
    assert office.where("Di", march(20, 9)) == "2.01-1"
    user.menu("Show the scenario's differences")
    assert list(user.plan.content.fills) == [office["1.02"].id]
    user.menu("Adopt the scenario", click("Adopt"))
    assert office.where("Di", march(20, 9)) == "1.02"
    user.menu("Undo")
    assert office["Together"].scenario


def test_scenarios_are_created_copied_chosen_and_discarded(user, office, qtbot):
    user.menu("New scenario", fill({"Name": "A"}))
    assert user.drop_on([office["Ann"]], office["2.02"])
    user.menu("Copy as a scenario", fill({"Name": "B"}))
    page = user.page("Space planning/Scenarios")
    qtbot.waitUntil(lambda: bool(page.table.rows))
    page.table.selectColumn(3)
    user.menu("Discard the scenario")
    assert (user.workspace.schedule.name, moves(office)) == ("B", {"Ann": "2.02"})


def test_blocks_are_dragged_and_split_and_become_seats(user, office):
    user.workspace.select([office["Bob"].id])
    user.menu("Pin to their seat")
    view = user.page("Space planning/Stack plan").view
    lower, upper = office["Floor 1"].id, office["Floor 2"].id
    start = view.boxes[lower, office["Finance"].id].center().toPoint()
    user.drag(view, start, view.bar_of(upper).center().toPoint())
    assert view.stack.movers == {office["Ann"].id: upper}
    user.menu("Undo")
    user.menu("Undo")
    user.drag(view, start, view.bar_of(upper).center().toPoint(), fill(), keys=Qt.KeyboardModifier.ShiftModifier)
    user.menu("Move or split a block", fill({"Block": "Sales, Floor 2 (1)", "To floor": "Floor 1"}))
    assert view.stack.heads == {lower: 3, upper: 1}
    seat(user, "Turn the stack plan into seats", {})
    assert (moves(office)["Di"], moves(office)["Ann"][0], len(moves(office))) == ("1.02", "2", 2)
    reopen(user, office)
    assert len(office.project.table(StackShift)) == 2
    user.menu("Adopt the scenario", click("Adopt"))
    user.page("Space planning/Stack plan")
    assert (view.stack.heads, view.stack.movers) == ({lower: 3, upper: 1}, {})


def test_deleting_shared_moves_in_a_scenario_leaves_the_live_ones(user, office):
    office.task("Wave", on=march(10))
    lines = [office.line("Wave", who, to).id for who, to in (("Ann", "2.02"), ("Bob", "2.02"), ("Cy", "2.01-2"))]
    user.menu("Copy as a scenario", fill())
    user.workspace.select(lines[:2])
    user.menu("Delete", click("Delete"))
    assert [label(office.project, leg.subject_id) for leg in user.workspace.view.people.legs] == ["Cy"]
    assert office.where("Ann", march(11, 9)) == office.where("Bob", march(11, 9)) == "2.02"


def test_the_dashboard(user, office, qtbot):
    page = user.page("Space planning/Dashboard")
    user.menu("Chargeback rate", fill({"Yearly rate": "30", "Share common area by": "Building"}))
    qtbot.waitUntil(lambda: not page.charts.image.isNull(), timeout=20_000)
    assert [each.text() for each in page.figures.values()] == ["10", "4", "6", "60%", "30.0 m²", "0%"]
    page.shown.setCurrentText("Occupancy table")
    assert page.table.rows[1] == ("Floor 2", "5", "1", "4", "80%", "60.0")
    page.shown.setCurrentText("Chargeback table")
    assert page.table.rows[0] == ("Finance", "26.7", "10.7", "37.3", "1,120.00 EUR")


def test_every_page_opens_in_an_empty_project(user, tmp_path, qtbot):

    Document.create(tmp_path / "empty.fmdesk", blank_project("Empty"))
    user.workspace.open(Document(tmp_path / "empty.fmdesk"))
    for name in ("Programs", "Demand", "Interactions", "Adjacency", "Stack plan", "Scenarios", "Dashboard"):
        page = user.page(f"Space planning/{name}")
        getattr(page, "analyse", QApplication.processEvents)()
        page.repaint()
    qtbot.waitUntil(lambda: not page.charts.image.isNull(), timeout=20_000)
    assert page.when.text().startswith("No seats yet")


def test_starting_loads_neither_scipy_nor_matplotlib():
    code = "import sys, fmdesk.api, fmdesk.ui.shell.workbench; print(*{'scipy', 'matplotlib'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
