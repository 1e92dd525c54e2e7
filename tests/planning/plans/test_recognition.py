"""Rooms from line work and text, on generated plans and on one small drawing for each oddity."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from shapely import affinity

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.rooms import recognise
from fmdesk.planning.plans.recognition.scale import parse_ratio
from fmdesk.planning.plans.recognition.sheet import Sheet, Word
from fmdesk.planning.plans.recognition.tags import find_tags, printed_area
from tests.support.plans import Plan, box_line, generated_plan, swing


def turned(sheet, degrees):
    turn = np.exp(1j * np.radians(degrees))
    lines = [np.column_stack([(z := line @ [1, 1j] * turn).real, z.imag]) for line in sheet.lines]
    words = [replace(each, x=(z := complex(*each.at) * turn).real, y=z.imag, degrees=degrees) for each in sheet.words]
    return Sheet(lines, words=words)


@settings(max_examples=12, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([0, 0, 17, 90, 135]))
def test_every_room_of_a_generated_plan_is_found_along_its_walls(seed, swings, areas, degrees):
    plan = generated_plan(seed, swings=swings, areas=areas)
    found = recognise(turned(plan.sheet(), degrees))
    assert sorted(each.number for each in found.rooms) == sorted(plan.rooms)
    for room in found.rooms:
        drawn = affinity.rotate(plan.rooms[room.number], degrees, (0, 0))
        assert room.shape.symmetric_difference(drawn).area < 0.02 * drawn.area, room.number
        assert len(room.shape.exterior.coords) <= (9 if swings else 25), room.number  # No staircase of pixels.
        assert room.printed_area == (pytest.approx(drawn.area, abs=0.01) if areas else None)
    gaps = [each for each in found.parts if each.kind is FixtureKind.DOOR]
    assert (len(found.doors), len(gaps)) == ((len(plan.rooms) - 1, 0) if swings else (0, len(plan.rooms) - 1))


def hall(*numbers, width=12.0):
    """One room of `width` by 6 metres, with numbers along it."""
    plan = Plan(walls=[box_line(width / 2, 3, width, 6), box_line(width / 2, 3, width + 0.6, 6.6)])
    for number, x in numbers:
        plan.write(number, x, 3)
    return plan


def areas_of(plan):
    return {each.number: round(each.shape.area) for each in recognise(plan.sheet()).rooms}


def test_an_open_area_is_split_midway_between_its_numbers():
    assert areas_of(hall(("101", 2), ("102", 6))) == {"101": 24, "102": 48}


def test_an_open_area_is_split_where_a_wall_points():
    plan = hall(("101", 2), ("102", 10))
    plan.walls.append(box_line(8, 1, 0.1, 2))
    assert areas_of(plan) == {"101": 48, "102": 24}


@pytest.mark.parametrize("areas", [(24, 48), (48, 24)])
def test_printed_areas_choose_between_two_possible_boundaries(areas):
    plan = hall(("101", 2), ("102", 10))
    plan.walls += [box_line(4, 1, 0.1, 2), box_line(8, 1, 0.1, 2)]
    for area, x in zip(areas, (2, 10), strict=True):
        plan.write(f"{area} m²", x, 2.55)
    assert areas_of(plan) == dict(zip(("101", "102"), areas, strict=True))


def test_a_single_line_parts_two_numbers_and_not_a_room_from_its_stair():
    plan = hall(("101", 2), ("102", 5))
    plan.walls += [[(4, 0), (4, 6)], *([(x, 0), (x, 6 / 2)] for x in np.arange(8, 12, 0.28)), [(8, 3), (12, 3)]]
    assert areas_of(plan) == {"101": 24, "102": 48}


def test_a_curved_wall_is_followed():
    rooms = [shapely.Point(0, 0).buffer(5, quad_segs=24), shapely.box(5.2, -2, 9.2, 2)]
    shell = shapely.union_all([each.buffer(0.25, join_style="mitre") for each in rooms])
    plan = Plan(walls=[list(each.exterior.coords) for each in (*rooms, shell)])
    plan.write("101", 0, 0)
    plan.write("102", 7, 0)
    round_room = next(each for each in recognise(plan.sheet()).rooms if each.number == "101")
    assert round_room.shape.hausdorff_distance(rooms[0]) < 0.08


def test_a_leader_takes_a_number_to_a_small_room():
    plan = hall(("101", 2), ("102", 8))
    plan.walls += [[(10, 0), (10, 2), (12, 2)], [(9.9, 0), (9.9, 2.1), (12, 2.1)], [(8.6, 3), (9.3, 3), (11, 1)]]
    assert areas_of(plan) == {"101": 68, "102": 4}


def test_a_leader_that_ends_in_a_dot_takes_a_number_to_a_narrow_duct():
    plan = hall(("101", 2), ("102", 8))
    plan.walls += [[(10, 0), (10, 2), (10.28, 2), (10.28, 0)], [(9.9, 0), (9.9, 2.1), (10.38, 2.1), (10.38, 0)]]
    plan.walls += [[(8.6, 3), (9.3, 3), (10.14, 1)], box_line(10.14, 1, 0.06, 0.06)]
    duct = next(each.shape for each in recognise(plan.sheet()).rooms if each.number == "102")
    assert duct.bounds == pytest.approx((10, 0, 10.28, 2), abs=0.02)


def test_a_room_with_a_door_needs_no_number_and_a_shaft_is_only_offered():
    plan = hall(("101", 2), ("102", 5))
    plan.walls += [[(4, 0), (4, 6)], box_line(9, 3, 0.1, 6), box_line(10.5, 3, 3, 0.1)]
    plan.walls += [
        box_line(8.3, 2, 1.4, 0.1),
        box_line(6.4, 2, 0.6, 0.1),
        box_line(6.05, 1, 0.1, 2),
        *swing(6.7, 1.95, -1),
    ]
    found = recognise(plan.sheet())
    assert [round(each.shape.area, 1) for each in found.rooms if not each.number] == [5.6]
    assert [round(each.shape.area) for each in found.spare] == [9, 9]


def test_a_swing_whose_points_were_rounded_is_still_a_door():
    plan = generated_plan(3, clutter=False)
    arcs = [shapely.LineString(line).segmentize(0.03) if len(line) == 9 else None for line in plan.walls]
    plan.walls = [
        (shapely.get_coordinates(arc) * 60).round() / 60 if arc else line
        for arc, line in zip(arcs, plan.walls, strict=True)
    ]
    assert len(recognise(plan.sheet()).doors) == len(plan.rooms) - 1


def test_seat_numbers_do_not_split_a_room():
    plan = generated_plan(1, clutter=False)
    for number, room in plan.rooms.items():
        for seat in (1, 2, 3) if number != max(plan.rooms) else ():
            plan.write(str(seat), room.bounds[0] + 0.8 * seat, room.centroid.y, 0.2)
    assert areas_of(plan).keys() == plan.rooms.keys()


@pytest.mark.parametrize(
    ("text", "area"),
    [("12.5 m²", 12.5), ("12,5 qm", 12.5), ("A = 20 m2", 20), ("1,200 SF", 111.5), ("2.14", None), ("10 m", None)],
)
def test_printed_areas(text, area):
    assert printed_area(text) == (area and pytest.approx(area, abs=0.1))


@pytest.mark.parametrize(
    ("lines", "tag"),
    [
        (["2.14", "Meeting", "18.20 m²"], ("2.14", "Meeting", 18.2)),
        (["Store", "B-101a"], ("B-101a", "Store", None)),
        (["Office 12"], ("12", "Office", None)),
        (["1.01", "18.20"], ("1.01", "", None)),
        (["02/15/2017"], None),
    ],
)
def test_the_lines_of_a_tag_are_told_apart(lines, tag):
    words = [Word(text, 0, -0.45 * row, 1, 0.3) for row, text in enumerate(lines)]
    assert [(each.number, each.name, each.area) for each in find_tags(words)] == ([tag] if tag else [])


@pytest.mark.parametrize(
    ("text", "ratio"), [("Scale 1 : 200 @ A1", 200), ('1/8" = 1\'-0"', 96), ("1\" = 20'", 240), ("11:30:05", None)]
)
def test_stated_ratios(text, ratio):
    assert parse_ratio(text) == ratio


def test_a_ring_corridor_leaves_out_the_walls_of_its_core():
    plan = hall(("100", 1), ("101", 4.5), ("102", 7.5))
    plan.walls += [box_line(6, 3, 6.6, 3), box_line(4.45, 3, 2.9, 2.4), box_line(7.55, 3, 2.9, 2.4)]
    assert areas_of(plan) == {"100": round(12 * 6 - 6.6 * 3), "101": 7, "102": 7}


def test_a_doorway_beside_a_corner_leaves_the_outline_square():
    rooms = [shapely.box(0, 0, 4, 5), shapely.box(4.15, 0.3, 8, 5)]
    floor = shapely.union_all([*rooms, shapely.box(3.9, 0.3, 4.3, 1.2)])
    plan = Plan(walls=[list(floor.exterior.coords), box_line(4, 2.5, 8.6, 5.6)])
    plan.write("101", 2, 3)
    plan.write("102", 6, 3)
    for room in recognise(plan.sheet()).rooms:
        assert abs(np.diff(room.shape.exterior.coords, axis=0)).min(axis=1).max() < 0.01


@pytest.mark.parametrize(("cubicles", "drawn_as"), [(0, ""), (3, "Toilets")])
def test_cubicles_mark_toilets(cubicles, drawn_as):
    plan = hall(("101", 4), ("102", 9))
    plan.walls.append(box_line(6, 3, 0.1, 6))
    for x in np.arange(cubicles) * 1.1:
        plan.walls += [
            [(x + 1.1, 0), (x + 1.1, 1.5), (x + 1, 1.5)],
            [(x, 1.5), (x + 0.1, 1.5)],
            *swing(x + 0.1, 1.5, 1),
        ]
    assert {each.number: each.drawn_as for each in recognise(plan.sheet()).rooms} == {"101": drawn_as, "102": ""}
