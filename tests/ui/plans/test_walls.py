"""Walls and doors follow the rooms, and can be drawn and removed. Rooms 1.01 and 1.02 meet along x = 8."""

import pytest
import shapely

from fmdesk.edits.plans.fixtures import door
from fmdesk.model.plans.geometry import door_swing, rectangle
from fmdesk.model.plans.spaces import Fixture, FixtureKind
from fmdesk.planning.plans.shapes import to_shape

WALL, DOOR = FixtureKind.WALL, FixtureKind.DOOR


def ring(*box):
    corners = rectangle(*box)[0][0]
    return (*corners, corners[0])


def as_a_model(floor_id):
    boxes = ((0, 1.9, 12, 0.2), (0, 6.9, 12, 0.2), (7.9, 2.1, 0.2, 4.8), (11.9, 2.1, 0.2, 4.8))
    yield from (Fixture(kind=WALL, floor_id=floor_id, outline=rectangle(*box)) for box in boxes)
    yield door(floor_id, (8.1, 4), (8.1, 4.9), to_left=False)
    yield door(floor_id, (8.12, 2.1), (9.02, 2.1), to_left=True)


def as_a_drawing(floor_id):
    yield Fixture(kind=WALL, floor_id=floor_id, strokes=(ring(0, 2, 8, 5), ring(8, 2, 4, 5)))
    swings = door_swing((8.1, 4), (8.1, 4.9), to_left=False) + door_swing((8.12, 2.1), (9.02, 2.1), to_left=True)
    yield Fixture(kind=DOOR, floor_id=floor_id, strokes=swings)


@pytest.fixture(params=[as_a_model, as_a_drawing])
def builder(request, user, office):
    office.put(*request.param(office["Floor 1"].id))
    return user


def has(office, kind, *point):
    """Return whether a fixture of a kind lies at a point."""
    parts = office.project.where(Fixture, "kind", kind)
    shapes = [to_shape(each.outline) for each in parts if each.outline]
    shapes += [shapely.LineString(line) for each in parts for line in each.strokes]
    return any(each.dwithin(shapely.Point(point), 0.03) for each in shapes)


def test_merging_rooms_takes_down_the_wall_between_them_and_no_other(builder, office):
    before = set(office.project.all(Fixture))
    builder.workspace.select([office["1.01"].id, office["1.02"].id])
    builder.menu("Merge rooms")
    assert not any(has(office, WALL, 8, y) for y in (2.2, 3, 6.8))
    assert all(has(office, WALL, *at) for at in ((8, 2), (8.1, 7), (4, 7), (12, 4)))
    assert (has(office, DOOR, 8.1, 4), has(office, DOOR, 8.12, 2.1)) == (False, True)
    builder.menu("Undo")
    assert set(office.project.all(Fixture)) == before


def test_splitting_a_room_puts_up_a_wall_that_merging_takes_down(builder, office):
    builder.menu("Split a room")
    builder.drag(builder.plan, builder.pixel((11, 3)), builder.pixel((11, 6)))
    x = min(x for x, _ in office["1.02A"].outline[0][0])
    assert has(office, WALL, x, 2.3) and has(office, WALL, x, 6.7) and not has(office, WALL, x, 1)
    builder.workspace.select([office["1.02"].id, office["1.02A"].id])
    builder.menu("Merge rooms")
    assert not has(office, WALL, x, 4)


def test_a_floor_that_shows_no_walls_gains_none_from_a_split(user, office):
    user.menu("Split a room")
    user.drag(user.plan, user.pixel((11, 3)), user.pixel((11, 6)))
    assert office["1.02A"] and not office.project.table(Fixture)


def test_a_click_removes_one_door_or_one_wall(builder, office):
    builder.menu("Remove walls and doors")
    builder.click(builder.plan, builder.pixel((8.5, 4)))
    assert (has(office, DOOR, 8.1, 4), has(office, DOOR, 8.12, 2.1), has(office, WALL, 8, 6)) == (False, True, True)
    builder.click(builder.plan, builder.pixel((8, 6)))
    assert not has(office, WALL, 8, 6)
    assert all(has(office, WALL, *at) for at in ((4, 2), (4, 7), (10, 2), (10, 7), (12, 4)))
    builder.click(builder.plan, builder.pixel((4, 3.3)))
    assert "Click on a wall" in builder.message


def test_a_box_cuts_an_opening(builder, office):
    builder.menu("Remove walls and doors")
    builder.drag(builder.plan, builder.pixel((3, 1.5)), builder.pixel((5, 2.5)))
    assert [has(office, WALL, x, 2) for x in (2.8, 4, 5.2)] == [True, False, True]


def test_what_was_drawn_by_mistake_can_be_removed(builder, office):
    before = set(office.project.all(Fixture))
    builder.menu("Draw a wall")
    builder.drag(builder.plan, builder.pixel((2, 1)), builder.pixel((6, 1)))
    builder.menu("Place a door")
    builder.click(builder.plan, builder.pixel((4, 2.3)))
    assert len(office.project.table(Fixture)) == len(before) + 2
    builder.menu("Remove walls and doors")
    for at in ((4, 1), (4, 2)):
        builder.click(builder.plan, builder.pixel(at))
    assert set(office.project.all(Fixture)) == before


def test_reshaping_a_room_moves_its_wall_with_the_door_in_it_and_the_room_behind(builder, office):
    before = set(office.project.records())
    builder.workspace.select([office["1.02"].id])
    builder.menu("Reshape")
    for y in (7, 2):
        builder.drag(builder.plan, builder.pixel((8, y)), builder.pixel((10, y)))
    # A corner may snap to the face of the wall that it slides along.
    assert (office["1.01"].area, office["1.02"].area) == pytest.approx((50, 10), abs=0.6)
    assert [has(office, WALL, x, y) for x in (8, 10) for y in (3, 6)] == [False, False, True, True]
    assert all(has(office, WALL, *at) for at in ((9, 2), (9, 7), (4, 7), (12, 4)))
    assert (has(office, DOOR, 8.1, 4), has(office, DOOR, 10.1, 4)) == (False, True)
    builder.menu("Undo")
    builder.menu("Undo")
    assert set(office.project.records()) == before


def test_a_new_corner_bends_the_wall(builder, office):
    builder.workspace.select([office["1.02"].id])
    builder.menu("Reshape")
    builder.drag(builder.plan, builder.pixel((12, 4.5)), builder.pixel((11, 4.5)))
    assert not has(office, WALL, 12, 4.5)
    assert all(has(office, WALL, 11.5, y) for y in (3.25, 5.75))
