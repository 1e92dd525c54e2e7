import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.plans.spaces import Fixture, FixtureKind
from fmdesk.ui.commands import plan
from tests.support.office import march
from tests.support.user import click, fill, press_ok


@pytest.fixture
def planner(user):
    user.workspace.set_cursor(march(10, 23, 59))
    return user


@pytest.mark.parametrize(("answer", "di"), [("Swap", "1.01-1"), ("To be seated", None), ("anyway", "2.01-1")])
def test_a_drop_on_a_taken_desk_asks_what_becomes_of_its_occupant(planner, office, answer, di):
    assert planner.drop_on([office["Ann"]], office["2.01-1"], click(answer, saying="taken by Di"))
    assert (office.where("Ann", march(11, 9)), office.where("Di", march(11, 9))) == ("2.01-1", di)
    planner.menu("Undo")
    assert not office.project.table(Line)


def test_cancelling_that_question_changes_nothing(planner, office):
    planner.drop_on([office["Ann"]], office["2.01-1"], click("Cancel"))
    assert office.document.undo_name is None


def test_a_corridor_takes_an_item_but_no_person(planner, office):
    assert not planner.drop_on([office["Ann"]], office["1.00"])
    assert planner.drop_on([office["C1"]], office["1.00"])
    assert office.where("C1", march(11, 9)) == "1.00"


def test_a_drop_on_the_second_floor_shown_beside_the_first(planner, office):
    planner.menu("Two floors side by side")
    second = planner.window.workbench.project_view.plan.second_view
    planner.qtbot.waitUntil(second.isVisible)
    assert planner.drop([office["Ann"], office["Bob"]], second, planner.pixel(office["2.02"], second))
    assert [office.where(each, march(11, 9)) for each in ("Ann", "Bob")] == ["2.02", "2.02"]


def test_every_drag_has_a_menu_equivalent(user, office):
    user.workspace.select([office["Ann"].id])
    user.menu("Move to", fill({"Desk, room or floor": "2.01-2", "On": "2027-03-10"}))
    user.workspace.select([office["Bob"].id])
    user.menu("Plan their departure", fill({"On": "2027-03-12"}))
    assert [(each.to_id, each.destination) for each in office.project.where(Line, "subject_id", office["Bob"].id)] == [
        (None, Destination.LEAVING)
    ]
    assert [office.where("Ann", march(day, 20)) for day in (9, 10)] == ["1.01-1", "2.01-2"]


def test_clicking_again_goes_from_the_person_to_the_desk_to_the_room(user, office):
    picked = []
    for _ in range(3):
        user.click(user.plan, user.pixel(office["1.01-1"]))
        picked += user.workspace.selection
    assert picked == [office[each].id for each in ("Ann", "1.01-1", "1.01")]
    QTest.keyClick(user.plan, Qt.Key.Key_Escape)
    assert user.workspace.selection == ()


def test_arrow_keys_step_from_desk_to_desk(user, office):
    user.workspace.select([office["Ann"].id])
    QTest.keyClick(user.plan, Qt.Key.Key_Right)
    assert user.workspace.selection == (office["Bob"].id,)


def test_the_plan_follows_the_date_cursor(user, office):
    office.drop("Ann", "1.01-3", on=march(10))

    def occupied(at):
        user.workspace.set_cursor(at)
        user.plan.repaint()
        return (
            office["1.01-1"].id in user.plan.content.occupants,
            office["1.01-3"].id in user.plan.content.occupants,
            len(user.plan.content.legs),
        )

    assert [occupied(each) for each in (march(9, 12), march(10, 12), march(11, 12))] == [
        (True, False, 0),
        (False, False, 1),
        (False, True, 0),
    ]


def test_search_finds_a_person_on_another_floor(user, office):
    search = user.window.workbench.project_view.search
    search.setText("DI")
    QTest.keyClick(search, Qt.Key.Key_Return)
    assert (user.workspace.selection, user.plan.floor_id) == ((office["Di"].id,), office["Floor 2"].id)


def test_a_room_with_no_outline_is_a_tile_that_takes_drops(user, office):
    user.menu("Add room", fill({"Number": "1.09", "Capacity": "1"}))
    user.menu("Record today")
    assert user.drop_on([office["Di"]], office["1.09"])
    assert office.where("Di") == "1.09"


def test_split_reshape_and_merge(user, office):
    user.menu("Split a room")
    user.drag(user.plan, user.pixel((8.5, 3.5)), user.pixel((11.5, 3.5)))
    assert (office["1.02"].area, office["1.02A"].area) == pytest.approx((14, 6), abs=0.3)
    assert office.where("Cy") == "1.02"
    user.workspace.select([office["1.02"].id, office["1.02A"].id])
    user.menu("Merge rooms")
    assert office["1.02"].area == pytest.approx(20)
    user.menu("Reshape a room")
    user.drag(user.plan, user.pixel((12, 7)), user.pixel((12, 5)))
    assert office["1.02"].area == pytest.approx(16, abs=0.3)


def test_doors_stairs_and_lifts_are_placed_and_deleted(user, office):
    user.menu("Place a door")
    user.click(user.plan, user.pixel((10, 2.3)))
    for name, x in (("stair", 0.5), ("lift", 5)):
        user.menu(f"Place a {name}")
        user.drag(user.plan, user.pixel((x, 0.4)), user.pixel((x + 2, 1.6)))
    assert sorted(each.kind for each in office.project.all(Fixture)) == ["door", "lift", "stair"]
    user.menu("Arrange desks")
    user.click(user.plan, user.pixel((6, 1)))
    user.menu("Delete")
    assert sorted(each.kind for each in office.project.all(Fixture)) == ["door", "stair"]


def test_escape_abandons_a_half_drawn_room(user, office):
    user.menu("Draw a room")
    for corner in ((1, 0.5), (3, 0.5), (3, 1.5)):
        user.click(user.plan, user.pixel(corner))
    QTest.keyClick(user.plan, Qt.Key.Key_Escape)
    QTest.keyClick(user.plan, Qt.Key.Key_Return)
    assert (office.document.undo_name, user.workspace.tool) == (None, "room")


def test_a_click_between_walls_finds_the_room_across_its_doorway(user, office):
    walls = (((14, 0), (20, 0), (20, 4), (14, 4), (14, 2.4)), ((14, 1.5), (14, 0)))
    office.put(Fixture(kind=FixtureKind.WALL, floor_id=office["Floor 1"].id, strokes=walls))
    user.menu("Find room by clicking")
    user.click(user.plan, user.pixel((17, 2)), fill({"Number": "1.07"}))
    assert office["1.07"].area == pytest.approx(24, rel=0.01)


def test_use_and_capacity_are_set_for_all_rooms_of_a_name(user, office):
    def answer(dialog):
        dialog.editors[[each.name for each in dialog.groups].index("Office")][2].setText("6")
        press_ok(dialog)

    user.run(plan.use_and_capacity, answer)
    assert [office[each].capacity for each in ("1.02", "2.02")] == [3, 3]
