from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest

from fmdesk.drawing.scheduling.gantt import bar_span
from fmdesk.drawing.scheduling.timescale import HEADER_HEIGHT, TimeScale
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.scheduling.schedules import Link, Task
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.plans.marking import marks_for
from tests.support.office import march
from tests.support.user import LEFT, NO_KEYS, fill, press_ok


@pytest.fixture
def chart(user, office):
    office.task("Paint", 3)
    office.task("Carpet", 2)
    user.page("Schedule")
    return user.timeline.canvas


def on_bar(chart, office, name, share=0.5, days=0):
    left, right = bar_span(chart.scale, timetable(office.project)[office[name].id])
    return QPoint(
        round(left + (right - left) * share + days * chart.scale.day_width), round(chart.middle_of(office[name].id))
    )


def test_dragging_a_bar_sets_a_constraint_and_says_so(user, office, chart):
    user.drag(chart, on_bar(chart, office, "Paint"), on_bar(chart, office, "Paint", days=7))
    assert office.dates("Paint") == (march(8, 8), march(10, 17))
    assert "not start before Mon 8 Mar 2027" in user.message


def test_dragging_an_edge_resizes(user, office, chart):
    user.drag(chart, on_bar(chart, office, "Paint", 1), on_bar(chart, office, "Paint", 1, days=2))
    assert office.dates("Paint") == (march(1, 8), march(5, 17))


def test_dragging_between_bars_links_them_and_a_loop_is_named(user, office, chart):
    user.drag(chart, on_bar(chart, office, "Paint"), on_bar(chart, office, "Carpet"))
    assert office.dates("Carpet") == (march(4, 8), march(5, 17))
    user.drag(chart, on_bar(chart, office, "Carpet"), on_bar(chart, office, "Paint"))
    assert "Carpet → Paint → Carpet" in user.message
    assert len(office.project.table(Link)) == 1


def test_escape_cancels_a_drag(user, office, chart):
    QTest.mousePress(chart, LEFT, NO_KEYS, on_bar(chart, office, "Paint"))
    QTest.mouseMove(chart, end := on_bar(chart, office, "Paint", days=3))
    QTest.keyClick(chart, Qt.Key.Key_Escape)
    QTest.mouseRelease(chart, LEFT, NO_KEYS, end)
    assert office.dates("Paint")[0] == march(1, 8)


def test_the_header_slides_the_date(user, office, chart):
    user.drag(chart, QPoint(5, 10), QPoint(on_bar(chart, office, "Paint").x(), 10))
    assert user.workspace.at == march(2, 23, 59)


def test_tasks_are_edited_in_place(user, office, chart):
    table = user.timeline.table
    user.type_in(table, office["Carpet"], "Predecessors", "2SS+1d")
    user.type_in(table, office["Carpet"], "Duration", "4h")
    assert office.dates("Carpet") == (march(2, 8), march(2, 12))
    user.type_in(table, office["Paint"], "Constraint", "Must finish on")
    user.type_in(table, office["Paint"], "Constraint date", "10 March 2027")
    assert office.dates("Paint") == (march(8, 8), march(10, 17))
    user.type_in(table, office["Paint"], "Duration", "soon")
    assert "“soon” is not a duration" in user.message


def test_a_task_can_start_before_its_schedule(user, office, chart):
    user.type_in(user.timeline.table, office["Paint"], "Start", "2027-02-22")
    assert (office.dates("Paint")[0].day, office.dates("Carpet")[0]) == (22, march(1, 8))


def test_outline_baseline_and_shift(user, office, chart):
    user.workspace.select([office["Carpet"].id])
    user.menu("Move up")
    assert user.timeline.model.ids[1:] == [office["Carpet"].id, office["Paint"].id]
    user.workspace.select([office["Paint"].id])
    user.menu("Indent")
    assert office.dates("Carpet") == office.dates("Paint")
    user.menu("Outdent")
    user.menu("Save baseline")
    user.menu("Shift the schedule", fill({"Days": "7"}))
    assert (office["Paint"].baseline_start, office.dates("Paint")[0]) == (march(1, 8), march(8, 8))


def test_people_dropped_on_a_bar_join_that_task(user, office, chart):
    office.drop("Ann", "2.02", on=march(20))
    assert user.drop([office["Ann"]], chart, on_bar(chart, office, "Paint"))
    assert [(each.task_id, each.to_id) for each in office.project.all(Line)] == [
        (office["Paint"].task_id, office["2.02"].id)
    ]


def test_tasks_and_rooms_highlight_each_other(user, office):
    office.drop("Ann", "1.02", on=march(10))
    user.workspace.select([office["Move 1"].id])
    assert marks_for(user.workspace, user.plan.content).of_tasks == {office["1.01"].id, office["1.02"].id}
    user.workspace.select([office["1.01"].id])
    assert user.timeline.canvas.marked == {office["Move 1"].id}


def test_a_problem_jumps_to_its_place_and_its_fix_mends_it(user, office):
    office.task("In", on=march(9))
    office.task("Out", on=march(11))
    office.line("In", "Ann", "2.01-1")
    office.line("Out", "Di", "2.02")
    user.menu("Problems")
    pane = user.window.workbench.project_view.problems
    user.click(pane.view.viewport(), QPoint(200, 10))
    assert (user.plan.floor_id, user.workspace.cursor) == (office["Floor 2"].id, march(9, 17))
    assert pane.fix.text() == "Start after the move that empties 2.01-1"
    pane.fix.click()
    assert (office.dates("In")[0], pane.model.problems) == (march(12, 8), [])


def test_the_plan_shows_what_a_fix_has_recorded_today(user, office):
    (seat,) = (each for each in office.project.all(Placement) if each.subject_id == office["Bob"].id)
    office.put(replace(seat, space_id=office["1.01-1"].id))
    user.menu("Problems")
    pane = user.window.workbench.project_view.problems
    user.click(pane.view.viewport(), QPoint(200, 10))
    user.workspace.set_cursor(march(1, 8))  # An hour ago.
    assert pane.fix.text() == "Find one of them another desk"
    pane.fix.click()
    assert (user.workspace.at, pane.model.problems) == (march(1, 23, 59), [])


def test_the_calendar_editor_saves_exceptions_and_refuses_an_empty_week(user, office, chart):
    def empty_week(dialog):
        for day in dialog.days:
            day.clear()
        dialog.accept()
        assert "needs some working time" in dialog.error.text()
        dialog.reject()

    def holidays(dialog):
        dialog.add_exception()
        dialog.country.setCurrentIndex(dialog.country.findData("DE"))
        dialog.accept()
        assert dialog.error.text() == "The holidays of Germany differ by region. Choose one."
        dialog.region.setCurrentIndex(dialog.region.findData("BE"))
        press_ok(dialog)

    user.menu("Calendars", empty_week)
    user.menu("Calendars", holidays)
    assert office.dates("Paint") == (march(2, 8), march(4, 17))
    assert march(26) in [each.first for each in office["Standard"].holidays]  # Good Friday.


def test_a_baseline_that_was_just_saved_lies_exactly_under_its_bar(user, office):
    task = office.task("Paint", 2)
    canvas = user.timeline.canvas
    for day_width in (30, 200):
        canvas.set_scale(TimeScale(canvas.scale.origin, day_width))
        user.menu("Clear baseline")
        plain = canvas.grab().toImage()
        user.menu("Save baseline")
        saved, y = canvas.grab().toImage(), round(canvas.middle_of(task.id)) + 9
        under = [x for x in range(plain.width()) if plain.pixel(x, y) != saved.pixel(x, y)]
        assert (under[0], under[-1]) == pytest.approx(
            bar_span(canvas.scale, timetable(office.project)[task.id]), abs=1.5
        )


def double_click(user, chart, at, *answers):
    with user.answering(*answers):
        QTest.mouseDClick(chart, LEFT, NO_KEYS, at)


def test_a_double_click_opens_a_task_and_writes_only_what_was_changed(user, office, chart):
    before = office.project.get(Task, office["Paint"].task_id)
    double_click(user, chart, on_bar(chart, office, "Paint"), fill({"Name": "Repaint", "Duration": "4d"}))
    assert office.dates("Repaint") == (march(1, 8), march(4, 17))
    assert office.project.get(Task, before.id).constraint is before.constraint
    user.menu("Undo")
    assert office.dates("Paint") == (march(1, 8), march(3, 17))
    double_click(user, chart, on_bar(chart, office, "Restack"), fill({"Name": "Spring"}))
    assert office.schedule().name == "Spring"


def test_a_double_click_opens_a_link(user, office, chart):
    office.put(Link(predecessor_id=office["Paint"].id, successor_id=office["Carpet"].id))

    def on_link():
        return QPoint(on_bar(chart, office, "Carpet", 0).x() + 4, round(chart.middle_of(office["Paint"].id)) + 11)

    double_click(user, chart, on_link(), fill({"Lag": "1d"}))
    assert office.dates("Carpet")[0] == march(5, 8)
    double_click(user, chart, on_link() + QPoint(60, 0))
    double_click(user, chart, on_link(), fill({"Remove this link": True}))
    assert not office.project.table(Link)


def test_the_date_marker_hides_no_days_number(user, chart):
    def days():
        return chart.grab(QRect(0, HEADER_HEIGHT // 2 + 1, chart.width(), HEADER_HEIGHT // 2 - 2)).toImage()

    before = days()
    user.workspace.set_cursor(march(5, 23, 59))
    assert days() == before
