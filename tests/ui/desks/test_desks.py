from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from fmdesk.edits.plans.fixtures import door
from fmdesk.model.furniture.items import Item, Standard
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind, SpaceUse
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.ui.fields.editors import set_text
from tests.support.drawn_desks import DESK, background, circle, put, scan
from tests.support.user import click, fill, press_ok


def codes_in(office, room):
    return [each.code for each in desks_in(office.project, office[room].id)]


def show_layouts(user, values, choose=press_ok, error=""):
    """An answer to the form. It stays open after an error or Back."""

    def answer(form):
        for title, text in values.items():
            set_text(form.editors[title], text)
        with user.answering(*([] if error else [choose])):
            form.accept()
        assert error in form.error.text()
        if form.isVisible():
            form.reject()

    return answer


def test_filling_a_room_is_one_step_and_survives_reopening(user, office):
    office.put(door(office["Floor 1"].id, (8.1, 2), (9, 2), to_left=True))
    before = set(office.project.records())
    user.workspace.select([office["1.02"].id])

    def choose(dialog):
        assert "3 new desks" in dialog.list.item(0).text()  # 20 m² allow 8 + 6 + 6.
        assert not dialog.list.item(0).icon().isNull()
        press_ok(dialog)

    user.menu("Fill with desks", show_layouts(user, {"Numbers": "W##"}, choose))
    assert user.message == "Laid out 3 workstations."
    assert len(office.project.table(Item)) == 1 + 3 * 2
    assert (office.where("Cy"), office.problems()) == ("W01", [])
    user.menu("Fill with desks", show_layouts(user, {}, error="allows no more in 1.02"))
    user.menu("Undo")
    assert set(office.project.records()) == before
    user.menu("Redo")
    user.workspace.open(None)
    office.reopen()
    assert codes_in(office, "1.02") == ["W01", "W02", "W03"]
    assert office.project.get(Standard, office["W01"].standard_id).name == "Bench desk"


@pytest.mark.parametrize(
    ("use", "afterwards", "note"),
    [(SpaceUse.MEETING, SpaceUse.OFFICE, " The use of 2.02 is now Office."), (SpaceUse.LAB, SpaceUse.LAB, "")],
)
def test_a_meeting_room_that_is_filled_becomes_an_office_and_a_laboratory_stays(user, office, use, afterwards, note):
    office.put(door(office["Floor 2"].id, (8.1, 2), (9, 2), to_left=True), replace(office["2.02"], use=use))
    user.workspace.select([office["2.02"].id])
    user.menu("Fill with desks", show_layouts(user, {}))
    assert (office["2.02"].use, user.message) == (afterwards, f"Laid out 3 workstations.{note}")
    user.menu("Undo")
    assert office["2.02"].use is use


def test_a_floor_is_filled_to_a_number_and_the_figures_are_remembered(user, office):
    user.menu("Fill with desks", show_layouts(user, {"How many": "1", "Aisles": "1.1"}))
    assert codes_in(office, "1.02") == ["1.02-1"]
    assert len(office.project.where(Space, "kind", SpaceKind.WORKSTATION)) == 7

    def look(form):
        assert (form.editors["Aisles"].text(), form.editors["How many"].text()) == ("1.1", "")
        form.reject()

    user.menu("Fill with desks", look)


@pytest.mark.parametrize(
    ("values", "error"),
    [
        ({"Aisles": "0.1"}, "between 0.5 and 10"),
        ({"In front of doors": "120"}, "between 0 and 10"),
        ({"Behind the desk's edge": ""}, "A number is needed"),
        ({"Numbers": "desk"}, "one #"),
        ({"Aisles": "6"}, "No further desk fits"),
        ({}, ""),
    ],
)
def test_bad_figures_and_going_back_change_nothing(user, office, values, error):
    before = set(office.project.records())
    user.menu("Fill with desks", show_layouts(user, values, lambda dialog: dialog.reject(), error))
    assert set(office.project.records()) == before


def test_rooms_that_cannot_be_filled_are_explained(user, office):
    office.put(replace(office["1.02"], outline=()))
    for codes, saying in (("1.00", "cannot hold"), ("1.02", "Draw 1.02 first"), ("1.01 2.01", "on one floor")):
        user.workspace.select(office[each].id for each in codes.split())
        user.menu("Fill with desks", click("OK", saying))


def test_renumbering_the_floor_or_the_selection(user, office):
    user.menu("Renumber workstations", fill({"Numbers": "A#"}))
    assert (codes_in(office, "1.01"), office.where("Di")) == (["A1", "A2", "A3"], "2.01-1")
    user.workspace.select([office["2.01"].id])
    user.menu("Renumber workstations", fill())
    assert codes_in(office, "2.01") == ["A4", "A5", "A6"]
    user.menu("Undo")
    assert office.where("Di") == "2.01-1"
    user.workspace.select([office["1.02"].id])
    user.menu("Renumber workstations", click("OK", "no workstation"))


def box_a_desk(user, *answers):
    if not user.workspace.tool:
        user.menu("Find desks like one")
    user.drag(user.plan, user.pixel((8.05, 5.2)), user.pixel((9.95, 6.85)), *answers)


@pytest.mark.parametrize("drawn", [background, scan])
def test_boxing_a_desk_leaving_one_out_and_doing_it_again(user, office, drawn):
    office.put(drawn(office["Floor 1"].id, [*put(DESK, 9, 6), *put(DESK, 11, 6, 0, -1), *put(DESK, 10, 3.5, 120)]))

    def leave_out_the_second(dialog):
        at = QPointF(*dialog.preview.viewport.pixel((11, 6))).toPoint()
        QTest.mouseClick(dialog.preview, Qt.MouseButton.LeftButton, pos=at)
        assert dialog.summary.text().startswith("2 of 3 desks ticked.")
        dialog.pattern.setText("no counter")
        dialog.accept()
        assert "one #" in dialog.error.text()
        dialog.pattern.setText("{room}.#")
        press_ok(dialog)

    box_a_desk(user, leave_out_the_second)
    assert (codes_in(office, "1.02"), user.workspace.tool) == (["1.02.1", "1.02.2"], "")
    box_a_desk(user, press_ok)
    box_a_desk(user, click("OK", "a workstation already"))
    assert (codes_in(office, "1.02"), office.problems()) == (["1.02.1", "1.02.2", "1.02.3"], [])
    user.menu("Undo")
    assert codes_in(office, "1.02") == ["1.02.1", "1.02.2"]


def test_finding_desks_by_keyboard_with_one_that_is_less_alike(user, office):
    pushed_aside = [*DESK[:-1], circle(0.3, -0.44, 0.26)]
    office.put(background(office["Floor 1"].id, [*put(DESK, 9, 6), *put(pushed_aside, 10, 3.5)]))
    user.menu("Find desks like one")

    def crosshair_to(place):
        QTest.keyClick(user.plan, Qt.Key.Key_Left)
        while (way := user.pixel(place) - user.plan.tool.pointer.pixel.toPoint()).manhattanLength() > 3:
            across = Qt.Key.Key_Right if way.x() > 0 else Qt.Key.Key_Left
            down = Qt.Key.Key_Down if way.y() > 0 else Qt.Key.Key_Up
            QTest.keyClick(user.plan, across if abs(way.x()) > abs(way.y()) else down, Qt.KeyboardModifier.AltModifier)
        QTest.keyClick(user.plan, Qt.Key.Key_Space)

    def take_both(dialog):
        assert "less alike" in dialog.list.item(0).text() and dialog.summary.text().startswith("1 of 2")
        QTest.keyClick(dialog.less_alike, Qt.Key.Key_Space)
        QTest.keyClick(dialog.list, Qt.Key.Key_Return)

    crosshair_to((8.05, 5.15))
    with user.answering(take_both):
        crosshair_to((9.95, 6.85))
    assert len(codes_in(office, "1.02")) == 2


def bare_floor(office, level):
    """A floor with two offices of 20 m² and a strip of 20 × 2.9 m, none of which has a use."""
    floor = Floor(name=f"Floor {level}", building_id=office["HQ"].id, elevation=3.0 * level)
    outlines = {"A": rectangle(0, 3, 4, 5), "B": rectangle(4, 3, 4, 5), "C": rectangle(0, 0, 20, 2.9)}
    office.put(floor, *(Space(code=f"{level}{key}", floor_id=floor.id, outline=own) for key, own in outlines.items()))
    return floor


def test_a_room_shaped_like_a_corridor_is_filled_only_when_it_is_selected(user, office):
    user.workspace.show_floor(bare_floor(office, 3).id)
    user.menu("Fill with desks", show_layouts(user, {}))
    assert [len(codes_in(office, each)) for each in ("3A", "3B", "3C")] == [3, 3, 0]
    user.workspace.select([office["3C"].id])
    user.menu("Fill with desks", show_layouts(user, {}))
    assert codes_in(office, "3C")


def test_all_bare_floors_are_filled_in_one_step_but_for_the_rooms_that_are_clicked(user, office):
    user.workspace.show_floor(bare_floor(office, 3).id)
    bare_floor(office, 4)
    before = set(office.project.records())

    def leave_out_the_first_room(dialog):
        dialog.tabs.setCurrentIndex(1)
        QApplication.processEvents()
        for x in (2, 6, 6):  # The second room is taken in again.
            QTest.mouseClick(
                dialog.preview, Qt.MouseButton.LeftButton, pos=QPointF(*dialog.preview.viewport.pixel((x, 5))).toPoint()
            )
        assert "3 new desks" in dialog.list.item(0).text()
        assert dialog.hint.text().endswith("Left empty: 4A and 4C.")
        assert [dialog.tabs.tabText(each) for each in (0, 1)] == ["Floor 3: 6 desks", "Floor 4: 3 desks"]
        press_ok(dialog)

    def answer(form):
        form.editors["Then do the same for Floor 4"].setChecked(True)
        with user.answering(leave_out_the_first_room):
            form.accept()

    user.menu("Fill with desks", answer)
    assert [len(codes_in(office, each)) for each in ("3A", "3B", "4A", "4B")] == [3, 3, 0, 3]
    assert user.message == "Laid out 9 workstations. 2 rooms of unknown use stayed empty."
    tags = [each.tag for each in office.project.all(Item) if each.tag]
    assert len(tags) == len(set(tags))
    user.menu("Undo")
    assert set(office.project.records()) == before


def test_selecting_every_room_does_not_fill_the_doubtful_ones(user, office):
    bare_floor(office, 3)
    user.workspace.select([office[each].id for each in ("3A", "3B", "3C")])
    user.menu("Fill with desks", show_layouts(user, {}))
    assert [len(codes_in(office, each)) for each in ("3A", "3B", "3C")] == [3, 3, 0]


def test_one_tick_fills_all_large_rooms_and_the_desks_asked_for_go_to_those(user, office):
    floor = Floor(name="Floor 3", building_id=office["HQ"].id, elevation=9.0)
    halls = [Space(code=f"3{key}", floor_id=floor.id, outline=rectangle(x, 0, 8, 8)) for key, x in (("A", 0), ("B", 9))]
    office.put(floor, *halls)
    user.workspace.show_floor(floor.id)

    def tick(dialog):
        fill_button = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        group = dialog.doubtful.topLevelItem(0)
        assert (group.text(0), fill_button.isEnabled()) == ("As large as a classroom (2)", False)
        group.setCheckState(0, Qt.CheckState.Checked)
        user.qtbot.waitUntil(fill_button.isEnabled)
        assert "8 new desks" in dialog.list.item(0).text()
        dialog.doubtful.items[halls[1].id].setCheckState(0, Qt.CheckState.Unchecked)
        user.qtbot.waitUntil(lambda: dialog.hint.text().endswith("Left empty: 3B."))
        press_ok(dialog)

    user.menu("Fill with desks", show_layouts(user, {"How many": "8"}, tick))
    assert [len(codes_in(office, each)) for each in ("3A", "3B")] == [8, 0]


def test_rooms_with_no_name_are_told_by_their_numbers_when_their_use_is_set(user, office):
    bare_floor(office, 3)

    def look(dialog):
        called = {dialog.table.item(row, 0).text() for row in range(dialog.table.rowCount())}
        assert {"(no name): 3A, 3B", "(no name): 3C", "Corridor"} <= called
        dialog.reject()

    user.menu("Set use and capacity", look)
