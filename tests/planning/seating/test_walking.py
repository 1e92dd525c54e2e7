"""Walking distances through doors, corridors, stairs and lifts."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fmdesk.edits.plans.fixtures import door, shaft
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Building, Fixture, FixtureKind, Floor, Space, SpaceUse
from fmdesk.model.seating.programs import Interaction
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.interactions import interaction_ties, weight_of
from fmdesk.planning.seating.walking.effort import weighted_walking
from fmdesk.planning.seating.walking.site import walking

# The middles of desks n.01-1 and n.01-2, of office n.02, of the two doors and of the stair.
DESK_1, DESK_2, OFFICE, WEST_DOOR, EAST_DOOR, STAIR = (1.8, 4.8), (3.8, 4.8), (10, 4.5), (1, 1.9), (11, 1.9), (6, 1)


def length(*points):
    return sum(map(math.dist, points, points[1:]))


def add_doors(office, *levels):
    for floor_id in (office[f"Floor {level}"].id for level in levels):
        office.put(*(door(floor_id, (x - 0.5, 2), (x + 0.5, 2), to_left=True) for x in (1, 11)))


def route(office, one, other):
    return walking(office.project).route(office[one].id, office[other].id)


def test_without_doors_it_is_a_straight_line_plus_floors_and_says_so(office):
    assert route(office, "1.01-1", "1.02").metres == pytest.approx(length(DESK_1, OFFICE))
    upstairs = route(office, "1.01-1", "2.01-2")
    assert (upstairs.metres, upstairs.estimated) == (pytest.approx(2 + 30), True)
    assert "no doors are drawn for Floor 1 and Floor 2" in walking(office.project).caveat


def test_a_walk_goes_through_doors_and_the_corridor(office):
    add_doors(office, 1, 2)
    found = route(office, "1.01-1", "1.02")
    assert (found.metres, found.estimated) == (pytest.approx(length(DESK_1, WEST_DOOR, EAST_DOOR, OFFICE)), False)
    assert np.array(found.lines[0][1]) == pytest.approx(np.array([DESK_1, WEST_DOOR, EAST_DOOR, OFFICE]))
    assert route(office, "1.01-1", "1.01-2").metres == pytest.approx(2)
    assert "no stair or lift" in walking(office.project).caveat


@pytest.mark.parametrize(("kind", "climb"), [(FixtureKind.STAIR, 15), (FixtureKind.LIFT, 25 + 3)])
@pytest.mark.parametrize("drawn_on", [(1,), (1, 2)])
def test_floors_are_joined_by_stairs_and_lifts(office, kind, climb, drawn_on):
    add_doors(office, 1, 2)
    office.put(*(shaft(office[f"Floor {level}"].id, kind, (5, 0.5), (7, 1.5)) for level in drawn_on))
    found = route(office, "1.01-1", "2.02")
    assert found.metres == pytest.approx(length(DESK_1, WEST_DOOR, STAIR, EAST_DOOR, OFFICE) + climb)
    assert [floor_id for floor_id, _ in found.lines] == [office["Floor 1"].id, office["Floor 2"].id]
    ways = walking(office.project)
    places = np.arange(len(ways.index))
    assert ways.table(places, places) == pytest.approx(ways.between(places[:, None], places))
    assert ways.caveat == ""


def test_a_walk_bends_around_the_corner_of_a_corridor(office):
    floor_id = office["Floor 1"].id
    bent = ((((0, 0), (14, 0), (14, 12), (12, 12), (12, 2), (0, 2)),),)
    far = Space(code="Far", floor_id=floor_id, outline=rectangle(12, 12, 2, 4))
    office.put(replace(office["1.00"], outline=bent), far, door(floor_id, (12.5, 12), (13.5, 12), to_left=True))
    add_doors(office, 1)
    assert route(office, "1.01-1", "Far").metres == pytest.approx(
        length(DESK_1, WEST_DOOR, (12, 2), (13, 11.9), (13, 14))
    )


def test_corridors_run_into_each_other_unless_a_wall_parts_them(office):
    floor_id = office["Floor 1"].id
    add_doors(office, 1)
    office.put(Space(code="Wing", use=SpaceUse.CORRIDOR, floor_id=floor_id, outline=rectangle(12, 0, 8, 2)))
    assert route(office, "1.00", "Wing").metres == pytest.approx(10, abs=0.05)
    assert not route(office, "1.00", "Wing").estimated
    office.put(Fixture(kind=FixtureKind.WALL, floor_id=floor_id, outline=rectangle(11.9, 0, 0.2, 7)))
    assert route(office, "1.00", "Wing").estimated
    assert "no way in on Floor 1" in walking(office.project).caveat


def test_another_building_is_reached_by_the_ground_floors(office):
    annex = office.put(Building(name="Annex"))
    floor = office.put(Floor(name="Ground", building_id=annex.id))
    office.put(Space(code="A", floor_id=floor.id, outline=rectangle(0, 0, 4, 4)))
    assert route(office, "2.02", "A").metres == 30 + 15 + 150 + 15
    add_doors(office, 1, 2)
    office.put(
        door(floor.id, (0, 0), (1, 0), to_left=True),
        shaft(floor.id, FixtureKind.STAIR, (0.5, 1.5), (1.5, 2.5)),
        shaft(office["Floor 1"].id, FixtureKind.STAIR, (5, 0.5), (7, 1.5)),
    )
    found = route(office, "2.02", "A")
    assert found.metres == pytest.approx(length(OFFICE, EAST_DOOR, STAIR) + 15 + 150 + 1)
    assert [each for each, _ in found.lines] == [office["Floor 2"].id, floor.id]


def test_weighted_walking_of_people_departments_and_meeting_places(office):
    def total():
        seats = seats_at(office.project, None, None)
        return weighted_walking(walking(office.project), interaction_ties(office.project, seats), seats)

    talk = Interaction(from_id=office["Cy"].id, to_id=office["Finance"].id, daily_frequency=4, importance=2, minutes=30)
    office.put(talk)
    assert weight_of(talk) == 12
    to_finance = (length(OFFICE, DESK_1) + length(OFFICE, DESK_2)) / 2
    assert total() == pytest.approx(12 * to_finance)
    office.put(replace(office.project.get(Interaction, talk.id), location_id=office["1.01-2"].id))
    assert total() == pytest.approx(12 * length(OFFICE, DESK_2) + 12 * (2 + 0) / 2)


@pytest.mark.parametrize("use", [SpaceUse.STORE, SpaceUse.TOILET, SpaceUse.MEETING])
def test_directions_keep_to_the_corridor_and_cross_a_room_only_where_nothing_else_leads(office, use):
    floor_id = office["Floor 1"].id
    bent = ((((0, 0), (14, 0), (14, 12), (12, 12), (12, 2), (0, 2)),),)
    short_cut = [door(floor_id, (8, 2), (9, 2), to_left=True), door(floor_id, (12, 6), (12, 7), to_left=True)]
    far = Space(code="Far", floor_id=floor_id, outline=rectangle(12, 12, 2, 4))
    office.put(replace(office["1.00"], outline=bent), replace(office["1.02"], use=use), far, *short_cut)
    office.put(door(floor_id, (12.5, 12), (13.5, 12), to_left=True))
    office.put(stair := shaft(floor_id, FixtureKind.STAIR, (5, 0.5), (7, 1.5)))
    way = walking(office.project).way_in(far.id)
    assert way.metres == pytest.approx(length(STAIR, (12, 2), (13, 11.9), (13, 14)))
    apart = (rectangle(0, 0, 10, 2)[0], rectangle(12, 5, 2, 7)[0])
    office.put(replace(office["1.00"], outline=apart), stair)
    assert any(point == pytest.approx((8.5, 2), abs=0.15) for point in walking(office.project).way_in(far.id).line)
