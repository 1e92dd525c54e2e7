"""What drawing offices put on a plan beside its walls. None of it may change a room."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from fmdesk.planning.plans.recognition.dimensions import find_dimensions
from fmdesk.planning.plans.recognition.rooms import recognise
from tests.support.plans import box_line, generated_plan


def offices(plan):
    return list(plan.rooms.items())[:-1]


def hatch(shape, step, degrees):
    lines = shapely.MultiLineString([[(-40, y), (40, y)] for y in np.arange(-40.013, 40, step)])
    return [list(each.coords) for each in shapely.get_parts(affinity.rotate(lines, degrees, (0, 0)) & shape)]


def by_the_door(room, inside_by):
    left, bottom, _, top = room.bounds
    return left + 0.75, bottom + inside_by if bottom > 0 else top - inside_by


def tiles(plan):
    for _, room in offices(plan)[::2]:
        plan.clutter += hatch(room, 0.6, 0) + hatch(room, 0.6, 90)


def hatched_rooms(plan):
    for _, room in offices(plan)[::2]:
        plan.clutter += hatch(room, 0.2, 45)


def dashed_grid(plan):
    plan.clutter += [[(x, y), (x, y + 0.9)] for x in (5.1, 11.3) for y in np.arange(-9, 11, 1.05)]


def chain_of_dimensions(plan, y=-2.4):
    rooms = [room for _, room in offices(plan) if room.centroid.y < 0]
    plan.clutter.append([(-1, y), (rooms[-1].bounds[2] + 1, y)])
    for left, _, right, _ in shapely.bounds(rooms):
        plan.write(f"{(right - left) * 1000:.0f}", (left + right) / 2, y + 0.2, 0.2)
        plan.clutter += [[(x - 0.1, y - 0.1), (x + 0.1, y + 0.1)] for x in (left, right)]


def framed_numbers(plan):
    plan.clutter += [box_line(*word.at, 1.1, 0.55) for word in plan.words if word.text in plan.rooms]


def door_numbers(plan):
    for number, room in offices(plan):
        plan.write(f"D{number}", *by_the_door(room, 0.4), 0.17)


def framed_door_numbers(plan):
    for number, room in offices(plan):
        plan.write(f"{number}A", *by_the_door(room, -0.5), 0.22)
        plan.clutter.append(box_line(*by_the_door(room, -0.5), 0.85, 0.36))


def desk_numbers(plan):
    for number, at in plan.desks:
        plan.write(f"{number}-1", *at, 0.18)


def ceiling_heights(plan):
    for word in [each for each in plan.words if each.text in plan.rooms]:
        plan.write("CH 2700", word.x, word.y + 0.9, 0.2)


def key_plan(plan):
    plan.clutter += [[(x * 0.15 + 30, y * 0.15 - 5) for x, y in wall] for wall in plan.walls]


STYLES = [tiles, hatched_rooms, dashed_grid, chain_of_dimensions, framed_numbers, key_plan]
STYLES += [door_numbers, framed_door_numbers, desk_numbers, ceiling_heights]


@pytest.mark.parametrize("style", STYLES)
def test_the_rooms_stay_as_they_are(style):
    style(plan := generated_plan(1))
    rooms = recognise(plan.sheet()).rooms
    assert sorted(each.number for each in rooms) == sorted(plan.rooms)
    for room in rooms:
        assert room.shape.symmetric_difference(plan.rooms[room.number]).area < 0.04 * room.shape.area, room.number


def test_a_chain_of_dimensions_on_one_line_gives_the_scale():
    chain_of_dimensions(plan := generated_plan(1))
    assert find_dimensions(plan.sheet().scaled(50)).scale.metres == pytest.approx(1 / 50, rel=0.002)


def test_with_no_numbers_a_name_marks_a_room_that_has_no_door():
    plan = generated_plan(1, clutter=False)
    plan.words = [replace(each, text="Office") for each in plan.words]
    plan.walls += [box_line(-2.3, 1, 4, 3), box_line(-2.3, 1, 4.4, 3.4)]
    plan.write("Plant", -2.3, 1)
    rooms = recognise(plan.sheet()).rooms
    assert [round(each.shape.area) for each in rooms if "Plant" in each.words] == [12]
