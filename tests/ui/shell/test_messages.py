"""What the window tells the user, and where."""

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from fmdesk.model.furniture.items import FurnitureType
from fmdesk.model.moves.lines import Line
from fmdesk.ui.plans.view import TOOLS
from fmdesk.ui.widgets.pane import plain_label, shrinkable
from tests.support.office import march
from tests.support.user import click


def box_of(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


@pytest.mark.parametrize("page", ["Plan", "Schedule", "People"])
def test_a_message_covers_nothing_and_moves_nothing(user, page):
    user.page(page)
    view, toast = user.window.workbench.project_view, user.window.workbench.toast
    before = box_of(view)
    user.workspace.say("Planned: Ann → 2.01-2 on Wed 10 Mar 2027, swapping with Di.")
    QApplication.processEvents()
    assert toast.isVisible() and not box_of(view).intersects(box_of(toast))
    assert box_of(view) == before


def test_a_long_message_stays_inside_the_window(user):
    for page in ("Plan", "Reports"):
        user.page(page)
        user.workspace.say("A note about the import. " * 40)
        QApplication.processEvents()
        assert user.window.rect().contains(box_of(user.window.workbench.toast))


def test_a_selected_activity_takes_no_drop_from_the_plan(user, office):
    refit = office.task("Refit", days=5, on=march(8))
    user.workspace.select([refit.id])
    assert user.workspace.cursor.date() == march(12)
    assert "To add to “Refit”, drop on its bar." in user.window.workbench.project_view.plan.hint.text()
    assert user.drop_on([office["Ann"]], office["2.01-2"])
    assert [each.task_id for each in office.project.all(Line)] == [office["Move 1"].task_id]


def test_an_activity_becomes_a_move_once_someone_is_dropped_on_it(user, office):
    task = office.task("Friday", on=march(12))
    table = user.timeline.table
    row = table.visualRect(table.model().index(table.model().row_of(task.id), 0))
    assert user.drop([office["Ann"]], table.viewport(), row.center())
    assert user.drop_on([office["Bob"]], office["2.01-2"])
    assert [each.task_id for each in office.project.all(Line)] == [task.task_id] * 2


def test_marking_a_future_move_as_done_asks_first_and_it_then_takes_no_drops(user, office):
    office.drop("Ann", "2.01-2", on=march(10))
    user.workspace.select([office["Move 1"].id])
    user.menu("Mark as done", click("Cancel", saying="not planned until Wed 10 Mar 2027"))
    assert office.where("Ann") == "1.01-1"
    user.menu("Mark as done", click("Mark as done"))
    assert office.where("Ann") == "2.01-2"
    assert user.drop_on([office["Bob"]], office["2.01-3"])
    assert office.project.where(Line, "task_id", office["Move 2"].task_id)


@pytest.mark.parametrize(
    ("answer", "said"),
    [("Swap", "swapping with Di"), ("To be seated", "Di → “To be seated”"), ("anyway", "over capacity")],
)
def test_a_drop_on_a_taken_desk_says_what_it_did(user, office, answer, said):
    user.workspace.set_cursor(march(10, 23, 59))
    user.drop_on([office["Ann"]], office["2.01-1"], click(answer))
    assert user.message.startswith("Planned: Ann → 2.01-1") and said in user.message


def test_a_label_that_does_not_fit_gives_its_whole_text_as_a_tooltip(window):
    label = shrinkable(plain_label("A <b>long</b> name of a floor"))
    label.setParent(window)
    label.setGeometry(0, 0, 60, 20)
    label.show()
    assert not label.grab().isNull()
    QApplication.sendEvent(label, QHelpEvent(QEvent.Type.ToolTip, QPoint(5, 5), label.mapToGlobal(QPoint(5, 5))))
    assert "A &lt;b&gt;long&lt;/b&gt; name of a floor" in QToolTip.text()
    QToolTip.hideText()


@pytest.mark.parametrize(
    "name", ["Spaces/Rooms", "People/People", "Furniture/FF&E register", "Space planning/Programs"]
)
def test_headings_fit_their_columns_and_stand_over_their_values(user, name):
    view = user.page(name).view
    view.resize(sum(map(view.columnWidth, view.shown_columns())) + 100, 300)
    header = view.horizontalHeader()
    picture = header.viewport().grab().toImage()
    for number in view.shown_columns():
        width, box = view.fontMetrics().horizontalAdvance(view.grid.heading(number)), header.section_box(number)
        assert width + 13 <= box.width()
        if box.width() - width > 50:  # Where there is room to spare, only a number's heading leaves the left blank.
            left = {picture.pixel(box.left() + x, box.center().y()) for x in range(3, 20)}
            assert (len(left) == 1) == view.grid.columns[number].numeric


def test_sorting_cuts_no_heading_short(user):
    view = user.page("People/People").view
    for number in view.shown_columns():
        view.grid.sort(number, Qt.SortOrder.DescendingOrder)
        text, _, on_button = view.horizontalHeader().caption(number)
        assert f"{text} {on_button}".strip() == f"{view.grid.heading(number)} ↓"


def test_every_tools_hint_is_whole_on_a_small_screen(user):
    hint, height = user.window.workbench.project_view.plan.hint, user.plan.height()
    for tool in filter(None, TOOLS):
        user.workspace.set_tool(tool)
        QApplication.processEvents()
        assert hint.sizeHint().width() <= hint.width(), tool
        assert user.plan.height() == height


def test_equal_desks_show_their_one_area(user, office):
    user.workspace.select([office[f"1.01-{number}"].id for number in (1, 2, 3)])
    model = user.window.workbench.project_view.inspector.model
    shown = {model.index(row, 0).data(): model.index(row, 1).data() for row in range(model.rowCount())}
    assert (shown["Area (m²)"], shown["Space"]) == ("2.6", "(various)")


def test_outlines_stand_out_in_the_dark_theme(user):
    def look(form):
        picture, box = form.grab().toImage(), form.editors["Department"].geometry()
        edge = max(picture.pixelColor(box.center().x(), box.top() + down).lightness() for down in (0, 1))
        assert edge - user.workspace.theme.window.lightness() > 30
        form.reject()

    user.menu("Dark")
    user.menu("Add person", look)


def test_parts_are_dragged_from_the_designers_catalogue(user, office):
    def design(designer):
        canvas = designer.canvas
        assert designer.types.dragEnabled()
        for name, at in (("Task chair", (0.5, 0.5)), ("Panel 2000", (1.9, 1))):
            kind = office.project.where(FurnitureType, "name", name)
            assert user.drop(kind, canvas, QPointF(*canvas.viewport.pixel(at)).toPoint())
        assert not user.drop([office["Ann"]], canvas, QPoint(50, 50))
        assert [(each.x, each.y, each.rotation) for each in canvas.parts] == [(0.5, 0.5, 0), (2, 1, 90)]
        with user.answering(click("Discard it")):
            designer.reject()

    user.menu("Design a workstation", design)


def test_a_large_dialog_shrinks_to_the_screen(user):
    def check(dialog):
        assert dialog.width() <= dialog.screen().availableSize().width()
        dialog.reject()

    QApplication.clipboard().setText("Name\tDepartment\nEve\tSales\n")
    user.menu("Paste a table", check)
