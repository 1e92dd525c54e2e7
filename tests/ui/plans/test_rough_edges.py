"""Arranging, the designer's undo, thumbnails, and what is said about seats."""

from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import LIGHT
from fmdesk.edits.moves.drop_check import DragCheck
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.model.furniture.items import FurnitureType
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import DeskUse, Space
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.seating.actors import Organisation
from fmdesk.ui.fields.editors import text_of
from fmdesk.ui.page_ids import SidebarListId
from tests.support.office import march
from tests.support.user import click, fill, press_ok


def test_arranging_selects_with_a_box_and_drags_what_it_caught(user, office):
    user.workspace.set_tool("arrange")
    user.drag(user.plan, user.pixel((0.3, 6.6)), user.pixel((4.8, 3)))
    assert set(user.workspace.selection) == {office["1.01-1"].id, office["1.01-2"].id}
    user.drag(user.plan, user.pixel((1.5, 4.5)), user.pixel((1.5, 3.5)))
    lowest = [min(y for _, y in office[f"1.01-{n}"].outline[0][0]) for n in (1, 2, 3)]
    assert lowest == pytest.approx([3, 3, 4], abs=0.11)


def test_escape_clears_the_selection_and_then_goes_back_to_planning(user, office):
    workspace = user.workspace
    workspace.set_cursor(march(10, 23, 59))
    workspace.set_tool("arrange")
    workspace.select([office["1.01-1"].id])
    QTest.keyClick(user.plan, Qt.Key.Key_Escape)
    assert (workspace.selection, workspace.tool, workspace.at) == ((), "arrange", None)
    QTest.keyClick(user.plan, Qt.Key.Key_Escape)
    assert (workspace.tool, workspace.at) == ("", march(10, 23, 59))


def test_furniture_lines_stay_out_of_names(user, office):
    def name():
        picture = user.plan.grab().toImage()
        middle = user.pixel(office["1.01-1"])
        return picture.copy(middle.x() - 6, middle.y() - 10, 12, 8)

    before = name()
    office.put(replace(office["C1"], floor_id=office["Floor 1"].id, x=1.8, y=4.1, shape=rectangle(0, 0, 0.02, 1.4)))
    assert name() == before


def test_a_highlight_is_as_thick_at_200_per_cent(user, office):
    def share_inked(ratio):
        picture = QImage(user.plan.size() * ratio, QImage.Format.Format_Grayscale8)
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.white)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            plan = PlanPainter(painter, user.plan.content, user.plan.viewport, QRectF(user.plan.rect()), LIGHT)
            plan.outline([office["1.02"].id], QColor("black"))
        return 255 - Image.fromqimage(picture).convert("F").resize((1, 1), Image.Resampling.BOX).getpixel((0, 0))

    assert share_inked(2) == pytest.approx(share_inked(1), rel=0.1)


def test_pointing_at_the_legend_lists_every_colour(user, office):
    office.put(replace(office["Sales"], name="<b>Sales</b>"))
    at = QPoint(30, user.plan.height() - 10)
    QApplication.sendEvent(user.plan, QHelpEvent(QEvent.Type.ToolTip, at, user.plan.mapToGlobal(at)))
    assert "Finance" in QToolTip.text() and "&lt;b&gt;Sales" in QToolTip.text()
    QToolTip.hideText()


def test_the_link_at_the_end_of_a_long_legend_and_the_menu_list_all_of_it(user, office):
    def listed():
        rows = QApplication.activePopupWidget().list
        assert user.window.screen().availableGeometry().contains(rows.window().geometry())
        names = [rows.item(number).text() for number in range(rows.count())]
        QTest.keyClick(rows, Qt.Key.Key_Escape)
        assert QApplication.activePopupWidget() is None
        return names

    user.plan.repaint()
    assert user.plan.legend_link.isEmpty()
    teams = [Organisation(name=f"Team {number}") for number in range(1, 41)]
    rooms = [
        Space(code=f"R{n}", outline=rectangle(n, 8, 1, 2), floor_id=office["Floor 1"].id) for n in range(len(teams))
    ]
    office.put(*teams, *rooms, *(Placement(subject_id=t.id, space_id=r.id) for t, r in zip(teams, rooms, strict=True)))
    user.plan.repaint()
    user.click(user.plan, user.plan.legend_link.center().toPoint())
    assert listed() == ["Finance", "Sales", *(each.name for each in teams)]
    user.page("People")
    user.menu("Show the whole legend")
    assert len(listed()) == 42


def test_a_joiner_is_added_with_their_first_day(user, office):
    user.menu("Add person", fill({"Name": "Jo", "First day": "2027-03-15"}))
    assert office["Jo"].start_date == march(15)


def test_the_designer_undoes_and_redoes_step_by_step(user, office):
    def design(designer):
        canvas, width = designer.canvas, designer.editors["width"].text()
        assert not designer.undo.isEnabled()
        designer.add_part()
        (added,) = canvas.parts
        start = QPointF(*canvas.viewport.pixel((added.x, added.y))).toPoint()
        user.drag(canvas, start, start + QPoint(60, 60))
        (dragged,) = canvas.parts
        designer.editors["width"].setText("3")
        designer.undo.click()
        assert (designer.editors["width"].text(), canvas.parts) == (width, [dragged])
        designer.activateWindow()
        user.qtbot.waitUntil(designer.isActiveWindow)
        QTest.keyClick(canvas, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
        assert canvas.parts == [added] != [dragged]
        designer.redo.click()
        canvas.chosen = 0
        canvas.remove()
        assert not designer.redo.isEnabled()
        designer.undo.click()
        assert canvas.parts == [dragged]
        with user.answering(click("Discard it")):
            designer.reject()

    user.menu("Design a workstation", design)


def test_the_catalogue_shows_each_types_own_picture(user, office):
    office.put(
        FurnitureType(name="A", symbol=rectangle(0, 0, 2, 0.4)), FurnitureType(name="B", symbol=rectangle(0, 0, 1, 1))
    )
    sidebar = user.window.workbench.project_view.plan.sidebar
    sidebar.show_list(SidebarListId.CATALOGUE)
    view = sidebar.lists[SidebarListId.CATALOGUE].view
    picture = view.viewport().grab().toImage()
    heights = []
    for number in (0, 1):
        top = view.rowViewportPosition(number)
        inked = [y for y in range(top, top + 30) if picture.pixelColor(22, y).lightness() < 190]
        heights.append(max(inked) - min(inked))
    assert heights == pytest.approx([0.4 * 19, 26], abs=2)


def test_no_free_seats_says_why_the_empty_ones_are_not_free(office):
    office.put(*(replace(office[code], desk_use=DeskUse.RESERVED) for code in ("2.01-2", "2.01-3")))
    office.drop("Bob Cy", "2.02", on=march(17))
    check = DragCheck(office.project, (office["Ann"].id,), PlanningContext(march(10, 23, 59)))
    assert check.assess(office["Floor 2"].id).message == (
        "Floor 2 has 0 free seats, too few for 1. 2 empty seats are reserved or for hoteling. To use one, drop a "
        "person right on it. 2 empty seats are kept for someone who moves in later."
    )


def test_the_task_of_a_drop_goes_with_its_last_move_unless_the_user_has_made_it_their_own(office):
    office.drop("Ann Bob", "2.02", on=march(10))
    office.drop("Ann", "1.01-1", on=march(10))
    assert office["Move 1"]
    office.drop("Bob", "1.01-2", on=march(10))
    assert not office.project.table(Element) and not office.project.table(Task)
    office.document.undo()
    office.put(replace(office.project.get(Task, office["Move 1"].task_id), name="Finance goes up"))
    office.drop("Bob", "1.01-2", on=march(10))
    assert office["Finance goes up"]


def test_sequencing_a_floor_that_is_emptied_leaves_no_empty_task(user, office):
    user.workspace.set_cursor(march(2, 23, 59))

    def propose(form):
        with user.answering(press_ok):
            fill({"Seconds to search": "1", "Spaces to empty": "Floor 1"})(form)

    user.menu("Seat automatically", propose)
    assert office["Move"]
    user.menu("Sequence moves", fill({"Time limit": "1"}), press_ok)
    assert {each.name for each in office.project.all(Task)} == {"Wave 1"}


def test_clicking_a_floor_to_look_at_it_does_not_propose_to_empty_it(user, office):
    user.workspace.select([office["Floor 1"].id])
    proposed = []
    user.menu(
        "Seat automatically", lambda form: (proposed.append(text_of(form.editors["Spaces to empty"])), form.reject())
    )
    assert proposed == [""]
