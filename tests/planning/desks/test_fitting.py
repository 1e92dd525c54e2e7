"""Test fits, judged by a checker that shares no geometry with fmdesk: it walks a fine grid."""

import math
import random
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from scipy import ndimage

from fmdesk.edits.furniture.filling import fill_rooms
from fmdesk.edits.furniture.starter_catalogue import starter_id, starter_records
from fmdesk.edits.plans.fixtures import door
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.furniture.items import Standard
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, SpaceKind, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.clearances import Clearances
from fmdesk.planning.desks.fitting import Brief, fit_rooms, offer
from fmdesk.planning.problems.desks import misplaced_desks
from tests.support.office import NOW

FLOOR = Floor(name="Floor 1")
PACKED = Clearances(first_area=0, further_area=0, aisle=1.0)
OWN_CHAIR_ROOM = {"Bench desk": 1.0, "Cubicle 2 × 2": 1.15}  # From resources/catalogue.json.
STEP = 0.04  # Metres between the checker's points.


@dataclass
class Scene:
    rings: list  # The room's walls, anticlockwise, and then its holes.
    doors: list = field(default_factory=list)  # Hinge and latch. They open into the room.
    columns: list = field(default_factory=list)
    as_lines: bool = False  # Doors as a drawing's layer gives them.

    def project(self, *others):
        room = Space(id="room", code="1.01", floor_id=FLOOR.id, outline=(tuple(map(tuple, self.rings)),))
        doors = [door(FLOOR.id, hinge, latch, to_left=True) for hinge, latch in self.doors]
        if self.as_lines:
            doors = [Fixture(kind=FixtureKind.DOOR, floor_id=FLOOR.id, strokes=sum((d.strokes for d in doors), ()))]
        columns = [Fixture(kind=FixtureKind.COLUMN, floor_id=FLOOR.id, outline=((tuple(c),),)) for c in self.columns]
        return Project([FLOOR, room, *doors, *columns, *starter_records(), *others])


def box(x, y, width, depth):
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth)]


def sides(ring):
    return zip(ring, [*ring[1:], ring[0]], strict=True)


def generated(seed):
    """A rectangle, an L, a U, a wedge or a ring, turned by any angle and far from the origin."""
    dice = random.Random(seed)
    w, d = dice.uniform(7, 17), dice.uniform(6, 13)
    x, y = w * dice.uniform(0.3, 0.4), d * dice.uniform(0.45, 0.6)
    rings = [
        [box(0, 0, w, d)],
        [[(0, 0), (w, 0), (w, y), (w - x, y), (w - x, d), (0, d)]],
        [[(0, 0), (w, 0), (w, d), (w - x, d), (w - x, y), (x, y), (x, d), (0, d)]],
        [[(0, 0), (w, 0), (w - x, d), (0, d * 0.8)]],
        [box(0, 0, w, d), box(x, d * 0.4, w * 0.25, d * 0.25)],
    ][seed % 5]
    doors = []
    for a, b in dice.sample([side for side in sides(rings[0]) if math.dist(*side) > 3], dice.randint(1, 3)):
        start = dice.uniform(0.1, math.dist(a, b) - 1.1)
        doors.append([tuple(np.add(a, np.subtract(b, a) * at / math.dist(a, b))) for at in (start, start + 0.9)])
    spots = [(dice.uniform(0, w), dice.uniform(0, d)) for _ in range(dice.randint(0, 5))]
    columns = [box(*spot, 0.4, 0.4) for spot in spots if all(math.dist(spot, each[0]) > 3 for each in doors)]
    turn, far = dice.choice([0, dice.uniform(0, math.tau)]), dice.choice([0, 400_000])

    def moved(lines):
        cos, sin = math.cos(turn), math.sin(turn)
        return [[(float(far + x * cos - y * sin), float(x * sin + y * cos)) for x, y in line] for line in lines]

    return Scene(moved(rings), moved(doors), moved(columns), as_lines=dice.random() < 0.3)


class Checker:
    def __init__(self, scene):
        self.scene = scene
        low, high = np.min(scene.rings[0], axis=0) - 0.2, np.max(scene.rings[0], axis=0) + 0.2
        self.x, self.y = np.meshgrid(np.arange(low[0], high[0], STEP), np.arange(low[1], high[1], STEP))
        self.floor = self.within(scene.rings[0])
        for ring in (*scene.rings[1:], *scene.columns):
            self.floor &= ~self.within(ring)

    def within(self, ring):
        inside = np.zeros(self.x.shape, dtype=bool)
        for (ax, ay), (bx, by) in sides(ring):
            if ay != by:
                inside ^= ((ay > self.y) != (by > self.y)) & (self.x < ax + (self.y - ay) * (bx - ax) / (by - ay))
        return inside

    def strip(self, a, b, start, end):
        """The points from `start` to `end` to the left of the line from a to b, less a hair all round."""
        length = math.dist(a, b)
        ux, uy = np.subtract(b, a) / length
        along, left = (self.x - a[0]) * ux + (self.y - a[1]) * uy, (self.y - a[1]) * ux - (self.x - a[0]) * uy
        return (along > 0.005) & (along < length - 0.005) & (left > start + 0.005) & (left < end - 0.005)

    def faults(self, outlines, chair_room, clearances):
        """Each outline begins with its open side, behind which `chair_room` more is the chair's."""
        rings, aisle = [outline[0][0] for outline in outlines], clearances.aisle
        uses = sum(self.strip(a, b, -chair_room, math.dist(b, c)).astype(int) for a, b, c, _ in rings)
        taken, faults = uses > 0, set()
        if uses.max() > 1:
            faults.add("overlap")
        if (taken & (ndimage.distance_transform_edt(self.floor) * STEP < max(clearances.wall, 0.001))).any():
            faults.add("outside")
        if any((taken & self.strip(*each, 0, max(clearances.door, 0.9))).any() for each in self.scene.doors):
            faults.add("door")
        ways, _ = ndimage.label(ndimage.distance_transform_edt(self.floor & ~taken) * STEP >= aisle / 2 - STEP)
        at_doors = [set(ways[self.strip(*each, 0, aisle)].tolist()) - {0} for each in self.scene.doors]
        at_chairs = (set(ways[self.strip(a, b, -chair_room - aisle * 0.6, 0)].tolist()) for a, b, *_ in rings)
        if not all(each & set.union(*at_doors) for each in at_chairs):
            faults.add("no aisle")
        return faults


def fit(project, clearances=PACKED, standard="Bench desk", target=None):
    rooms = [each for each in project.all(Space) if each.kind is SpaceKind.ROOM and each.use is SpaceUse.NOT_SET]
    brief = Brief(project.get(Standard, starter_id(standard)), clearances, target)
    return offer(project, fit_rooms(project, rooms, brief), target)


def filled(project, layout, standard="Bench desk"):
    copy = project.snapshot()
    copy.apply(fill_rooms(copy, copy.get(Standard, starter_id(standard)), layout.cells, "{room}-#", NOW))
    return copy


def outlines_in(project):
    return [each.outline for each in project.where(Space, "kind", SpaceKind.WORKSTATION)]


@pytest.mark.parametrize("seed", range(30, 50))
def test_the_checker_accepts_every_fit(seed):
    scene, dice = generated(seed), random.Random(-seed)
    standard = dice.choice(list(OWN_CHAIR_ROOM))
    clearances = replace(
        PACKED, aisle=dice.choice([0.9, 1.2]), chair=dice.choice([1.0, 1.3]), wall=dice.choice([0, 0.2])
    )
    project, checker = scene.project(), Checker(scene)
    chair_room = max(0, clearances.chair - OWN_CHAIR_ROOM[standard])
    for layout in fit(project, clearances, standard).layouts:
        after = filled(project, layout, standard)
        assert len(outlines_in(after)) == layout.count > 0
        assert checker.faults(outlines_in(after), chair_room, clearances) == set(), layout.name
        assert misplaced_desks(after) == []


@pytest.mark.parametrize("seed", range(5))
def test_filling_again_keeps_the_first_desks_and_their_aisles(seed):
    scene = generated(seed + 100)
    first = filled(scene.project(), fit(scene.project(), target=2).layouts[0])
    for layout in fit(first).layouts:
        both = outlines_in(filled(first, layout))
        assert len(both) == 2 + layout.count
        assert Checker(scene).faults(both, 0, PACKED) == set(), layout.name


DOOR = [(0.1, 0), (1.0, 0)]


@pytest.mark.parametrize(
    ("corners", "fault"),
    [
        ([(3, 3), (3.5, 3)], "overlap"),
        ([(5, 3)], "outside"),
        ([(0.2, 1.05)], "door"),
        ([(3, 0.3)], "no aisle"),
        ([(0.1, 1.5), (1.8, 1.5), (3.5, 1.5), (2, 5)], "no aisle"),
    ],
)
def test_the_checker_finds_what_is_wrong(corners, fault):
    checker = Checker(Scene([box(0, 0, 5.8, 7)], [DOOR]))
    assert checker.faults([rectangle(*each, 1.6, 1.8) for each in corners], 0, PACKED) == {fault}


def test_a_plain_room_holds_as_many_as_worked_out_by_hand():
    """Four rows and two aisles take 9.2 m. Five desks and the way from the door take 9.2 m too."""
    project = Scene([box(0, 0, 9.5, 9.3)], [[(0, 2.8), (0, 1.9)]]).project()
    assert fit(project).layouts[0].count == 20


def test_a_small_office_with_stepped_walls_gets_its_desk():
    """Neither end of its width has room for a desk and the way to it, but the middle does."""
    walls = [(0, 0), (2.55, 0), (2.55, 2), (3, 2), (3.2, 4.1), (0.7, 4.1), (0.45, 1.8), (0, 1.8)]
    project = Scene([walls], [[(1.9, 4.1), (1.0, 4.1)]]).project()
    assert fit(project, Clearances()).layouts[0].count == 1


def test_the_usual_figures_allow_8_square_metres_for_one_desk_and_6_for_each_further_one():
    fits = fit(Scene([box(0, 0, 7, 8)], [DOOR]).project(), Clearances())
    assert fits.layouts[0].count == 9
    assert fits.notes == ["The floor area for each desk allows no more in 1.01."]
    assert [Clearances().aisle_for(people) for people in (5, 6, 20, 21)] == [0.9, 1.0, 1.0, 1.2]


def test_a_number_is_spread_over_the_rooms_by_their_size():
    other = Space(id="other", code="1.02", floor_id=FLOOR.id, outline=rectangle(10.2, 0, 5, 10))
    project = Scene([box(0, 0, 10, 10)], [DOOR]).project(other)
    for layout in fit(project, target=6).layouts:
        assert {key: len(cells) for key, cells in layout.cells.items()} == {"room": 4, "other": 2}
    assert " of the 500 fit." in fit(project, target=500).notes[0]


def test_with_no_door_the_side_along_the_corridor_stays_free():
    corridor = Space(code="C", use=SpaceUse.CORRIDOR, floor_id=FLOOR.id, outline=rectangle(-2.2, -5, 2, 20))
    project = Scene([box(0, 0, 12, 7)]).project(corridor)
    fits = fit(project)
    assert "No door is drawn in 1.01" in fits.notes[0]
    for y in (1, 3.5, 6.9):
        checker = Checker(Scene([box(0, 0, 12, 7)], [[(0, y), (0, y - 0.9)]]))
        assert all(not checker.faults(outlines_in(filled(project, each)), 0, PACKED) for each in fits.layouts)


def test_a_gap_in_the_wall_is_kept_clear_like_a_door():
    corridor = Space(code="C", use=SpaceUse.CORRIDOR, floor_id=FLOOR.id, outline=rectangle(0, 7.2, 12, 2))
    pieces = [(-0.2, 0, 0.2, 7), (12, 0, 0.2, 7), (1, -0.2, 11, 0.2), (0, 7, 5, 0.2), (6.4, 7, 5.6, 0.2)]
    walls = [Fixture(kind=FixtureKind.WALL, floor_id=FLOOR.id, outline=rectangle(*each)) for each in pieces]
    project = Scene([box(0, 0, 12, 7)], [DOOR]).project(corridor, *walls)
    checker = Checker(Scene([box(0, 0, 12, 7)], [[(6.2, 7), (5.2, 7)]]))
    assert all(not checker.faults(outlines_in(filled(project, each)), 0, PACKED) for each in fit(project).layouts)


def test_a_room_inside_the_room_stays_free():
    booth = Space(code="B", use=SpaceUse.MEETING, floor_id=FLOOR.id, outline=rectangle(4, 4, 3, 3))
    project = Scene([box(0, 0, 12, 11)], [DOOR]).project(booth)
    checker = Checker(Scene([box(0, 0, 12, 11), box(4, 4, 3, 3)], [DOOR]))
    assert all(not checker.faults(outlines_in(filled(project, each)), 0, PACKED) for each in fit(project).layouts)


def test_a_room_that_cannot_be_filled_is_named():
    fits = fit(Scene([box(0, 0, 2, 2)], [DOOR]).project())
    assert not fits.layouts
    assert fits.notes[0].startswith("No further desk fits in 1.01")
    with pytest.raises(Refused, match="Check the plan's scale"):
        fit(Scene([box(0, 0, 4000, 4000)], [DOOR]).project())


def test_it_can_be_cancelled():
    def cancel(fraction, doing):
        raise Cancelled

    project = generated(0).project()
    with pytest.raises(Cancelled):
        fit_rooms(project, [project.get(Space, "room")], Brief(next(iter(project.all(Standard))), PACKED), cancel)
