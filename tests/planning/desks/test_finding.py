import math
from dataclasses import replace

import pytest

from fmdesk.edits.plans.numbered_desks import make_found_desks
from fmdesk.errors import Refused
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Floor, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.finding import find_desks
from fmdesk.planning.problems.desks import misplaced_desks
from tests.support.drawn_desks import DESK, background, put, ring, scan, scattered

FLOOR = Floor(name="Floor 1")
ROOM = Space(code="1.01", floor_id=FLOOR.id, outline=geometry.rectangle(0, 0, 28, 13))
BOX = (1.05, 1.2, 2.9, 2.85)
both_ways = pytest.mark.parametrize("drawn", [background, scan])


def assert_found(finds, middles):
    sure = [each.outline for each in finds.desks if not each.is_doubtful]
    assert len(sure) == len(middles)
    assert max(min(math.dist(each, geometry.middle(outline)) for outline in sure) for each in middles) < 0.06
    assert geometry.area(sure[0]) == pytest.approx(1.6 * 1.4, rel=0.08)


def made(project, desks):
    project.apply(make_found_desks(project, {ROOM.id: [each.outline for each in desks]}, "{room}-#"))
    return project


@both_ways
@pytest.mark.parametrize("seed", range(2))
def test_all_desks_are_found_turned_or_mirrored_and_no_clutter(drawn, seed):
    lines, middles = scattered(seed)
    assert_found(find_desks(Project([FLOOR, ROOM, drawn(FLOOR.id, lines)]), FLOOR.id, BOX), middles)


@both_ways
def test_a_desk_in_a_bench_is_told_from_its_neighbours(drawn):
    places = [(3 + 1.6 * n, y, turn) for n in range(4) for y, turn in ((3, 0), (4.4, 180))]
    project = Project([FLOOR, ROOM, drawn(FLOOR.id, [line for each in places for line in put(DESK, *each)])])
    finds = find_desks(project, FLOOR.id, (3.68, 2.2, 5.52, 3.82))
    assert_found(finds, [each[:2] for each in places])
    assert misplaced_desks(made(project, finds.desks)) == []


@both_ways
def test_the_walls_beside_the_boxed_desk_are_no_part_of_it(drawn):
    lines = [ring(0, 0, 28, 13), ring(-0.1, -0.1, 28.2, 13.2), *put(DESK, 0.95, 12.2), *put(DESK, 9, 6, 90)]
    finds = find_desks(Project([FLOOR, ROOM, drawn(FLOOR.id, lines)]), FLOOR.id, (-0.2, 11.4, 1.9, 13.2))
    assert_found(finds, [(0.95, 12.2), (9, 6)])


@both_ways
def test_the_boxed_desk_may_stand_at_a_slant(drawn):
    lines = [*put(DESK, 3, 3, 33), *put(DESK, 9, 6), *put(DESK, 12, 6, 200, -1)]
    finds = find_desks(Project([FLOOR, ROOM, drawn(FLOOR.id, lines)]), FLOOR.id, (1.8, 1.8, 4.2, 4.2))
    assert_found(finds, [(3, 3), (9, 6), (12, 6)])


def test_a_coarse_picture_will_do():
    lines, middles = scattered(5, columns=4)
    assert_found(find_desks(Project([FLOOR, ROOM, scan(FLOOR.id, lines, 0.045)]), FLOOR.id, BOX), middles)


def test_the_second_time_finds_only_what_was_left_out():
    lines, middles = scattered(3, columns=2)
    project = Project([FLOOR, ROOM, background(FLOOR.id, lines)])
    left_out, *others = find_desks(project, FLOOR.id, BOX).desks
    again = find_desks(made(project, others), FLOOR.id, BOX)
    assert (again.desks, again.known) == ([left_out], len(middles) - 1)
    with pytest.raises(Refused, match="a workstation already"):
        find_desks(made(project, again.desks), FLOOR.id, BOX)


def test_desks_in_a_store_or_in_no_room_are_left_alone():
    store = Space(code="S", use=SpaceUse.STORE, floor_id=FLOOR.id, outline=geometry.rectangle(6, 0, 4, 4))
    lines = [*put(DESK, 2, 2), *put(DESK, 8, 2), *put(DESK, 2, 15)]
    assert_found(find_desks(Project([FLOOR, ROOM, store, background(FLOOR.id, lines)]), FLOOR.id, BOX), [(2, 2)])


@both_ways
@pytest.mark.parametrize(
    ("box", "saying"),
    [
        ((1, 1, 1.2, 3), "not the size of a desk"),
        ((1, 1, 11, 9), "not the size of a desk"),
        ((8, 8, 10, 10), "No desk is drawn in that box"),
        ((40, 1, 42, 3), "Draw the room first"),
    ],
)
def test_a_wrong_box_is_explained(drawn, box, saying):
    with pytest.raises(Refused, match=saying):
        find_desks(Project([FLOOR, ROOM, drawn(FLOOR.id, put(DESK, 2, 2))]), FLOOR.id, box)


def test_a_damaged_underlay_is_explained():
    with pytest.raises(Refused, match="cannot be read"):
        find_desks(Project([FLOOR, ROOM, replace(scan(FLOOR.id, [], 0.1), image=b"no picture")]), FLOOR.id, BOX)
