from dataclasses import replace

import pytest

from fmdesk import api
from fmdesk.edits.plans.fixtures import door
from fmdesk.model.plans.geometry import placed_outline, rectangle
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.planning.problems.desks import check_more_desks


def said(office):
    return [(each.code, each.message) for each in office.problems()]


def shift(office, code, x, y, degrees=0):
    office.put(replace(office[code], outline=placed_outline(rectangle(0, 0, 1.6, 1.6), x, y, degrees)))


def test_an_overlap_comes_and_goes_with_the_edit(office):
    assert said(office) == []
    shift(office, "1.01-2", 2, 4)
    assert said(office) == [("desk-overlap", "The workstations 1.01-1 and 1.01-2 overlap.")]
    assert office.problems()[0].record_ids == (office["1.01-1"].id, office["1.01-2"].id)
    office.document.undo()
    assert said(office) == []


@pytest.mark.parametrize("place", [(2.6, 4), (2.57, 4), (-0.03, 2), (3.8, 2.2, 45)])
def test_touching_or_a_few_centimetres_are_no_problem(office, place):
    shift(office, "1.01-2", *place)
    assert said(office) == []


@pytest.mark.parametrize(
    "outline", [rectangle(0, 2, 6, 5), ((((0, 2), (8, 2), (8, 4), (5, 4), (5, 7), (0, 7)),),)], ids=["smaller", "L"]
)
def test_reshaping_a_room_can_leave_a_desk_outside(office, outline):
    assert said(office) == []
    office.put(replace(office["1.01"], outline=outline))
    assert said(office) == [("desk-outside-room", "1.01-3 stands outside its room, 1.01.")]


def test_an_l_shaped_desk_may_hold_another_in_its_corner_in_a_room_with_no_outline(office):
    corner = ((((1, 2), (4.6, 2), (4.6, 4), (3, 4), (3, 5.6), (1, 5.6)),),)
    office.put(replace(office["1.01-1"], outline=corner), replace(office["1.01"], outline=()))
    assert said(office) == []


def test_a_desk_in_a_group_is_checked_against_the_room(office):
    room = office["1.01"]
    group = office.put(Space(code="G", kind=SpaceKind.GROUP, parent_id=room.id, floor_id=room.floor_id))
    office.put(replace(office["1.01-3"], parent_id=group.id))
    shift(office, "1.01-3", 7, 4)
    assert said(office) == [("desk-outside-room", "1.01-3 stands outside its room, 1.01.")]


@pytest.mark.parametrize("drawn", [{}, {"outline": ()}, {"strokes": ()}], ids=["whole", "swing", "opening"])
@pytest.mark.parametrize("inwards", [True, False])
def test_a_new_door_is_blocked_by_the_desk_in_front_of_it(office, drawn, inwards):
    shift(office, "1.01-1", 1, 2.2)
    assert said(office) == []
    office.put(replace(door(office["Floor 1"].id, (1.2, 2), (2.1, 2), to_left=inwards), **drawn))
    assert said(office) == [("desk-blocks-door", "1.01-1 blocks a door of 1.01.")]
    shift(office, "1.01-1", 2.2, 2.2)
    assert said(office) == []


def test_the_door_of_the_next_room_is_not_blocked_through_the_wall(office):
    shift(office, "1.01-3", 6.4, 2)
    office.put(door(office["Floor 1"].id, (8.05, 2), (8.95, 2), to_left=True))
    assert said(office) == []


def test_the_floors_can_be_checked_a_few_at_a_time(office):
    shift(office, "2.01-2", 2, 4)
    assert [check_more_desks(office.project, 6) for _ in range(3)] == [True, True, False]  # Each has six spaces.
    assert said(office) == [("desk-overlap", "The workstations 2.01-1 and 2.01-2 overlap.")]


def test_the_command_line_lists_them_as_warnings(office):
    shift(office, "2.01-2", 2, 4)
    assert [(each["code"], each["severity"]) for each in api.check(office.path)] == [("desk-overlap", "warning")]
