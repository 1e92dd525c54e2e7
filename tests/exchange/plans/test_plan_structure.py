"""The doors, columns, stairs and lifts of a PDF plan, and what the rest of fmdesk makes of them."""

import numpy as np
import pytest
import shapely

from fmdesk import api
from fmdesk.model.furniture.items import Standard
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.clearances import Clearances
from fmdesk.planning.desks.fitting import Brief, fit_rooms, offer
from fmdesk.planning.plans.shapes import to_shape
from fmdesk.planning.seating.walking.site import STAIR_FLIGHT, walking
from tests.support.plans import POINT, Plan, box_line, swing, write_pdf

ON_PAPER = np.array([250, 400]) * 100 * POINT  # Where a plan's origin lies, at 1:100.
COLUMNS, LIFT = [(4, 4), (8, 4)], (15.1, 9)


def storey(level):
    """A hall with two columns and a chair at a table, a corridor with a lift at its end, a stair and a store."""
    hall, corridor = shapely.box(0, 0, 12, 8), shapely.box(0, 8.2, 14, 9.8)
    stair, lift = shapely.box(12.2, 2, 14, 8), shapely.box(14.2, 8.1, 16, 9.9)
    gaps = [shapely.box(1, 7.9, 1.9, 8.3), shapely.box(12.6, 7.9, 13.5, 8.3), shapely.box(13.9, 8.6, 14.3, 9.4)]
    floor = shapely.union_all([hall, corridor, stair, lift, *gaps, shapely.box(0, 10, 3, 13), shapely.box(1, 9, 2, 11)])
    shell = floor.buffer(0.3, join_style="mitre")
    plan = Plan(walls=[list(each.coords) for each in (*shapely.get_rings(floor), shell.exterior)] + swing(1, 8, -1))
    plan.clutter += [box_line(*at, 0.4, 0.4) for at in COLUMNS] + [box_line(6, 1, 1.6, 0.8), box_line(6, 1.8, 0.4, 0.4)]
    plan.clutter += [[(12.2, y), (14, y)] for y in np.arange(3, 6.2, 0.28)]
    plan.clutter += [box_line(*LIFT, 1.5, 1.5), [(14.35, 8.25), (15.85, 9.75)], [(14.35, 9.75), (15.85, 8.25)]]
    for number, at in enumerate([(6, 6), (6, 9), (13.1, 7), (1.5, 12)], 1):
        plan.write(f"{level}0{number}", *at)
    return plan


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "p.fmdesk"
    pdf = write_pdf(path.with_name("set.pdf"), storey(1), storey(2), notes=["Level 1, 1:100", "Level 2, 1:100"])
    api.import_file(path, pdf)
    with api._shared.opened(path) as document:
        return Project(document.project.records())


def room(project, code):
    return project.where(Space, "code", code)[0]


def middles(project, kind):
    own = [each for each in project.where(Fixture, "floor_id", room(project, "101").floor_id) if each.kind is kind]
    places = (to_shape(each.outline).centroid.coords[0] - ON_PAPER for each in own)
    return sorted((each.round(1).tolist() for each in places), key=sum)


def test_each_becomes_a_fixture_where_it_is_drawn_and_a_chair_does_not(project):
    assert np.allclose(middles(project, FixtureKind.COLUMN), COLUMNS)
    assert np.allclose(middles(project, FixtureKind.LIFT), [LIFT])
    assert np.allclose(middles(project, FixtureKind.STAIR), [(13.1, 4.54)], atol=0.2)
    assert np.allclose(middles(project, FixtureKind.DOOR), [(1.45, 8.1), (1.5, 9.9), (13.05, 8.1)], atol=0.15)


def test_a_corridor_and_a_stair_are_known_without_names(project):
    named = {code: (room(project, code).name, room(project, code).use) for code in ("101", "102", "103")}
    assert named["101"] == ("", SpaceUse.NOT_SET)
    assert named["103"] == ("Stair", SpaceUse.CORRIDOR)
    assert named["102"] == ("Corridor", SpaceUse.CORRIDOR)


def test_a_walk_goes_through_the_doors_and_up_the_stair(project):
    route = walking(project).route(room(project, "101").id, room(project, "201").id)
    to_the_stair = np.hypot(4.55, 4.1) + 11.6 + 3.56  # To the door, along the corridor, and down to the treads.
    assert not route.estimated
    assert route.metres == pytest.approx(2 * to_the_stair + STAIR_FLIGHT, rel=0.05)


def test_a_test_fit_keeps_clear_of_the_columns_and_the_door(project):
    hall, standard = room(project, "101"), Standard(name="Desk", width=1.6, depth=0.8)
    fits = offer(project, fit_rooms(project, [hall], Brief(standard, Clearances(first_area=1, further_area=1))), None)
    kept_free = [shapely.Polygon(box_line(*at, 0.38, 0.38)) for at in COLUMNS] + [shapely.box(1, 7.1, 1.9, 8)]
    for layout in fits.layouts:
        assert layout.count >= 8
        for x, y, degrees in layout.cells[hall.id]:
            desk = shapely.affinity.rotate(shapely.box(x, y, x + 1.6, y + 0.8), degrees, (x, y))
            assert not shapely.intersects(shapely.affinity.translate(desk, *-ON_PAPER), kept_free).any()


def test_a_revision_keeps_the_name_that_the_user_gave_a_corridor(feed):
    pdf = write_pdf(feed.folder / "plan.pdf", storey(1), notes=["Level 1, 1:100"])
    api.import_file(feed.path, pdf)
    feed("Space,Name\n102,Gallery", kind="spaces")
    api.import_file(feed.path, pdf)
    assert ("102", "Gallery") in feed.listed("spaces", "code", "name")
