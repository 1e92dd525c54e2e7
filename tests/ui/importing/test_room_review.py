"""Importing a plan in the window: its scale, and checking the rooms that were found."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from fmdesk.model.plans.spaces import SpaceUse, Underlay
from fmdesk.ui.fields.editors import text_of
from tests.support.plans import POINT, generated_plan, write_dxf, write_pdf
from tests.support.user import click, fill, pick_file, press_ok

NOT_NOW = fill({"Set use and capacity for the rooms now": False})
LEFT, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
ON_PAPER = (250 * 100 * POINT, 400 * 100 * POINT)  # Where the generated plan's origin lies, at 1:100.


def pixel(review, x, y):
    return QPointF(*review.canvas.viewport.pixel((x + ON_PAPER[0], y + ON_PAPER[1]))).toPoint()


def click_in(review, room, keys=Qt.KeyboardModifier.NoModifier):
    QTest.mouseClick(review.canvas, LEFT, keys, pixel(review, room.centroid.x, room.centroid.y))


def type_number(review, number):
    QTest.keyClicks(review.number, number)
    QTest.keyClick(review.number, Qt.Key.Key_Return)


def test_the_rooms_are_corrected_and_come_in_as_one_step(user, office, tmp_path):
    plan = generated_plan(first=301)
    plan.words = [each for each in plan.words if each.text != "302"]
    rooms = plan.rooms

    def review_rooms(dialog):
        review = dialog.review
        assert "1:100, from the stated ratio" in dialog.scale.text()
        assert review.summary.text() == f"{len(rooms)} rooms, 1 to check."
        assert (review.table.rows[0][0], review.table.rows[0][2]) == ("", "no number")
        review.next_button.click()
        type_number(review, "302")
        assert dialog.isVisible()
        assert review.summary.text().endswith("none to check.")

        review.canvas.fit()
        left, bottom, right, _ = rooms["301"].bounds
        QTest.mousePress(review.canvas, LEFT, pos=pixel(review, left, bottom + 1.5))
        QTest.mouseRelease(review.canvas, LEFT, pos=pixel(review, right, bottom + 1.55))
        type_number(review, "302")
        assert review.hint.text() == "Another room already has the number 302."
        review.number.clear()
        type_number(review, "301A")

        click_in(review, rooms["303"])
        click_in(review, rooms["304"], SHIFT)
        review.merge_button.click()
        click_in(review, rooms["305"])
        review.remove_button.click()
        assert "305" not in [each[0] for each in review.table.rows]
        click_in(review, rooms["305"])
        review.remove_button.click()
        review.undo_button.click()
        assert not dialog.grab().isNull()
        press_ok(dialog)

    pdf = write_pdf(tmp_path / "plan.pdf", plan, notes=["Level 3, 1:100"])
    user.menu("Import", pick_file(pdf), review_rooms, NOT_NOW)
    assert user.plan.floor_id == office["Level 3"].id
    assert office["301"].area + office["301A"].area == pytest.approx(rooms["301"].area, rel=0.01)
    assert office["301A"].area == pytest.approx(1.5 * (rooms["301"].bounds[2] - rooms["301"].bounds[0]), rel=0.05)
    assert office["303"].area == pytest.approx(rooms["303"].union(rooms["304"]).envelope.area, rel=0.01)
    assert [office[each].area for each in ("302", "305")] == pytest.approx(
        [rooms["302"].area, rooms["305"].area], rel=0.01
    )
    assert len(user.workspace.project.table(Underlay)) == 1
    user.menu("Undo")
    assert office.document.undo_name is None


def test_two_clicks_and_a_length_give_a_sheet_its_scale(user, office, tmp_path):
    plan = generated_plan(first=301)

    def measure(dialog):
        assert dialog.scale.text().startswith("The sheet shows no scale.")
        assert not dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()
        canvas = dialog.review.canvas
        ends = [QPointF(*canvas.viewport.pixel((x, 30))).toPoint() for x in (0.5, 99.5)]  # The paper is 100 wide.
        user.click(canvas, ends[0])
        user.click(canvas, ends[1], fill({"Real distance": str(0.99 * 42)}))
        assert "1:100, from the length that you measured" in dialog.scale.text()
        press_ok(dialog)

    user.menu("Import", pick_file(write_pdf(tmp_path / "plan.pdf", plan)), measure, NOT_NOW)
    assert office["301"].area == pytest.approx(plan.rooms["301"].area, rel=0.02)


def test_only_the_ticked_pages_come_in(user, office, tmp_path):
    plans = [generated_plan(first=first, clutter=False) for first in (301, 401, 501)]

    def untick(dialog):
        dialog.pages.item(1).setCheckState(Qt.CheckState.Unchecked)
        dialog.pages.setCurrentRow(2)
        dialog.floor.setCurrentText("Top")
        press_ok(dialog)

    pdf = write_pdf(tmp_path / "set.pdf", *plans, notes=[f"Level {each}, 1:100" for each in (3, 4, 5)])
    user.menu("Import", pick_file(pdf), fill(), untick, NOT_NOW)
    assert (office["301"].floor_id, office["501"].floor_id) == (office["Level 3"].id, office["Top"].id)
    assert "Level 4" not in str(list(user.workspace.project.records()))


def test_a_drawing_with_only_walls_is_reviewed_too(user, office, tmp_path):
    def renumber(dialog):
        dialog.review.table.selectRow(0)
        dialog.review.number.clear()
        type_number(dialog.review, "399")
        assert not dialog.grab().isNull()
        press_ok(dialog)

    dxf = write_dxf(tmp_path / "Third.dxf", plan := generated_plan(first=301))
    user.menu("Import", pick_file(dxf), press_ok, renumber, click("OK", "workstations"))
    assert office["399"].area == pytest.approx(plan.rooms["301"].area, rel=0.02)
    assert office["399-1"].parent_id == office["399"].id


def test_the_list_of_pages_says_which_others_have_rooms_to_check(user, tmp_path):
    plans = [generated_plan(first=first, clutter=False) for first in (301, 401)]
    plans[1].words = [each for each in plans[1].words if each.text != "402"]

    def look(dialog):
        assert dialog.pages.item(1).text().endswith(f"({len(plans[1].rooms)} rooms, 1 to check)")
        dialog.reject()

    pdf = write_pdf(tmp_path / "set.pdf", *plans, notes=[f"Level {each}, 1:100" for each in (3, 4)])
    user.menu("Import", pick_file(pdf), fill(), look)


def test_a_plan_that_was_just_imported_is_the_floor_to_work_on_and_can_be_exported(user, office, tmp_path):
    user.workspace.select([office["Floor 1"].id])
    pdf = write_pdf(tmp_path / "plan.pdf", generated_plan(first=301), notes=["Level 3, 1:100"])
    user.menu("Import", pick_file(pdf), press_ok, NOT_NOW)
    assert (user.workspace.floor_id, user.workspace.selection) == (office["301"].floor_id, ())
    (underlay,) = office.project.all(Underlay)
    assert {type(each) for each in (underlay.x, underlay.y, underlay.metres_per_pixel)} == {float}
    office.put(replace(underlay, x=np.float64(1.5)))
    user.menu("Everything, as a building model", press_ok, pick_file(tmp_path / "all.ifc"), click("OK"))
    assert "IFCSPACE(" in (tmp_path / "all.ifc").read_text()


def test_a_floor_of_the_same_name_with_other_rooms_is_proposed_as_another_building(user, office, tmp_path):
    first_floor = office["Floor 1"]
    pdf = write_pdf(tmp_path / "Annexe.pdf", generated_plan(first=701), notes=["Floor 1, 1:100"])
    user.menu("Import", pick_file(pdf), press_ok, NOT_NOW)
    new_floor = office.project.lookup(office["701"].floor_id)
    assert (new_floor.name, office.project.lookup(new_floor.building_id).name) == ("Floor 1", "Annexe")
    assert office["1.01"].floor_id == first_floor.id


def test_a_numbered_room_that_is_taken_for_a_corridor_is_to_be_checked(user, office, tmp_path):
    plan = generated_plan(first=301, clutter=False)
    plan.words = [each for each in plan.words if each.text != "Corridor"]
    number = max(plan.rooms)

    def deny(dialog):
        review = dialog.review
        assert (review.table.rows[0][0], review.table.rows[0][2]) == (number, "taken for a corridor")
        review.next_button.click()
        assert review.guess_button.text() == "Not a corridor"
        review.guess_button.click()
        assert review.summary.text().endswith("none to check.")
        press_ok(dialog)

    user.menu("Import", pick_file(write_pdf(tmp_path / "plan.pdf", plan, notes=["Level 3, 1:100"])), deny, NOT_NOW)
    assert (office[number].name, office[number].use) == ("", SpaceUse.NOT_SET)


def test_shift_click_in_the_list_selects_several_rooms_and_typing_a_floor_opens_no_list(user, office, tmp_path):
    def remove_three(dialog):
        review, table = dialog.review, dialog.review.table
        dialog.floor.lineEdit().clear()
        QTest.keyClicks(dialog.floor, "Floor")
        assert QApplication.activePopupWidget() is None  # It would swallow the next click.
        for place, keys in ((0, Qt.KeyboardModifier.NoModifier), (2, SHIFT)):
            QTest.mouseClick(table.viewport(), LEFT, keys, table.visualRect(table.model().index(place, 1)).center())
        assert [each.number for each in review.chosen] == ["301", "302", "303"]
        review.remove_button.click()
        assert table.rows[0][0] == "304"
        dialog.reject()

    pdf = write_pdf(tmp_path / "plan.pdf", generated_plan(first=301, clutter=False), notes=["Level 3, 1:100"])
    user.menu("Import", pick_file(pdf), remove_three)


def test_the_scale_that_is_set_for_one_page_serves_the_others_that_have_none(user, office, tmp_path):
    plans = [generated_plan(first=first, clutter=False) for first in (301, 401)]

    def set_scale(dialog):
        for ratio in ("1:120", "1:100"):  # The other page follows a correction too.
            with user.answering(fill({"Scale": ratio})):
                dialog.ratio_button.click()
        dialog.pages.setCurrentRow(1)
        assert "1:100, from the scale that you set on page 1" in dialog.scale.text()
        press_ok(dialog)

    pdf = write_pdf(tmp_path / "set.pdf", *plans, notes=["Level 3", "Level 4"])
    user.menu("Import", pick_file(pdf), fill(), set_scale, NOT_NOW)
    assert office["401"].area == pytest.approx(plans[1].rooms["401"].area, rel=0.02)


def test_the_building_is_the_one_that_the_sheet_names(user, office, tmp_path):
    def proposes(building):
        def answer(dialog):
            assert text_of(dialog.building) == building
            press_ok(dialog)

        return answer

    for first, note, building in ((701, "ALDER HOUSE, Level 7", "Alder House"), (801, "HQ Building, Level 8", "HQ")):
        pdf = write_pdf(tmp_path / f"{first}.pdf", generated_plan(first=first, clutter=False), notes=[f"{note}, 1:100"])
        user.menu("Import", pick_file(pdf), proposes(building), NOT_NOW)
    assert office["Level 7"].building_id == office["Alder House"].id


def test_one_floor_with_the_same_numbers_does_not_overrule_the_building_that_the_sheets_name(user, tmp_path):
    plans = [generated_plan(first=first, clutter=False) for first in (701, 801)]
    alder = write_pdf(tmp_path / "a.pdf", plans[0], notes=["ALDER HOUSE, Level 7, 1:100"])
    birch = write_pdf(tmp_path / "b.pdf", *plans, notes=[f"BIRCH HOUSE, Level {each}, 1:100" for each in (7, 8)])
    proposed = []

    def note(dialog):
        proposed.append(text_of(dialog.building))
        dialog.reject()

    user.menu("Import", pick_file(alder), press_ok, NOT_NOW)
    user.menu("Import", pick_file(birch), press_ok, note)
    assert proposed == ["Birch House"]


def test_a_room_that_is_clicked_in_the_list_takes_the_typed_number_and_the_pages_count_follows(user, tmp_path):
    plans = [generated_plan(first=first, clutter=False) for first in (301, 401)]
    plans[0].words = [each for each in plans[0].words if each.text != "302"]

    def correct(dialog):
        table, count = dialog.review.table, len(plans[0].rooms)
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 2)).center())
        QTest.keyClicks(dialog.focusWidget(), "399")
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        assert "399" in [each[0] for each in table.rows]
        assert dialog.pages.item(0).text().endswith(f"({count} rooms)")
        dialog.review.remove_button.click()
        assert dialog.pages.item(0).text().endswith(f"({count - 1} rooms)")
        dialog.reject()

    pdf = write_pdf(tmp_path / "set.pdf", *plans, notes=[f"Level {each}, 1:100" for each in (3, 4)])
    user.menu("Import", pick_file(pdf), fill(), correct)


def test_the_list_of_rooms_stays_at_the_doubtful_ones(user, office, tmp_path):
    def review_rooms(dialog):
        review, bar = dialog.review, dialog.review.table.verticalScrollBar()
        review.table.setFixedHeight(100)
        QApplication.processEvents()
        review.table.selectRow(0)
        review.remove_button.click()
        assert bar.value() == 0 < bar.maximum()
        bar.setValue(bar.maximum())
        review.show_floor(review._found, review.canvas._backdrop)
        assert bar.value() == 0
        dialog.reject()

    user.menu("Import", pick_file(write_pdf(tmp_path / "plan.pdf", generated_plan(), notes=["1:100"])), review_rooms)
