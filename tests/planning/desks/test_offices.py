"""Which rooms of unknown use a floor's test fit leaves empty."""

from dataclasses import replace

import pytest

from fmdesk.edits.plans.fixtures import door
from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model.draft import Draft
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.offices import Doubt, unlike_offices

FLOOR = Floor(name="Floor 1")
ROOM = Space(code="120", floor_id=FLOOR.id, outline=rectangle(0, -5, 4, 5), source="dxf")  # Across the corridor.


def gap(x, y, width=0.9):
    return Fixture(kind=FixtureKind.DOOR, floor_id=FLOOR.id, outline=rectangle(x, y - 0.1, width, 0.2))


def doubts(*records, office_name=""):
    """Beside six offices of 20 m² with their doors on a corridor."""
    project = Project()
    draft = Draft(project)
    corridor = Space(code="100", use=SpaceUse.CORRIDOR, floor_id=FLOOR.id, outline=rectangle(0, 0, 24, 2))
    office = Space(name=office_name, use=guess_use(office_name), floor_id=FLOOR.id)
    for record in (FLOOR, corridor, *records):
        draft.put(record)
    for place in range(6):
        draft.put(replace(office, id=Space().id, code=f"10{place + 1}", outline=rectangle(4 * place, 2, 4, 5)))
        draft.put(door(FLOOR.id, (4 * place + 1, 2), (4 * place + 1.9, 2), to_left=True))
    project.apply(draft.change("Draw"))
    return {project.get(Space, room_id).code: doubt for room_id, doubt in unlike_offices(project, FLOOR.id).items()}


STAIR = Fixture(kind=FixtureKind.STAIR, floor_id=FLOOR.id, outline=rectangle(0, -5, 1, 2.5))
BEHIND = [Space(code=f"12{n}", floor_id=FLOOR.id, outline=rectangle(1.3 * n - 1.3, -7, 1.3, 2)) for n in (1, 2, 3)]
TOILETS = Space(code="119", use=SpaceUse.TOILET, floor_id=FLOOR.id, outline=rectangle(4.5, -5, 4, 5))
WITH_SCREEN = ((((0, -5), (4, -5), (4, 0), (0, 0), (0, -1.5), (2, -1.5), (2, -1.6), (0, -1.6)),),)


@pytest.mark.parametrize(
    ("changes", "others", "expected"),
    [
        ({}, [], None),
        ({}, [TOILETS], None),
        ({"name": "Finance"}, [], None),
        ({}, [STAIR], Doubt.STAIR),
        ({}, [replace(STAIR, outline=rectangle(4, -5, 3, 2))], Doubt.STAIR),
        ({}, [replace(STAIR, outline=rectangle(4.1, -5, 3, 2))], None),
        ({"outline": rectangle(0, -14, 2.5, 14)}, [], Doubt.CORRIDOR),
        ({}, [*BEHIND, *(gap(0.2 + 1.3 * n, -5) for n in range(3))], Doubt.LOBBY),
        ({"outline": WITH_SCREEN}, [TOILETS], Doubt.TOILETS),
        ({"code": "R001"}, [], Doubt.NO_NUMBER),
        ({"outline": rectangle(0, -8, 8, 8)}, [], Doubt.LARGE),
        ({"outline": rectangle(0, -8, 8, 8), "use": SpaceUse.OPEN_PLAN}, [], None),
        ({"outline": rectangle(10, -5, 4, 5)}, [], Doubt.NO_DOOR),
    ],
)
def test_only_a_room_unlike_an_office_is_doubted(changes, others, expected):
    assert doubts(replace(ROOM, **changes), gap(1, 0), *others) == (
        {changes.get("code", "120"): expected} if expected else {}
    )


def test_where_the_offices_are_named_so_any_other_room_is_doubted():
    assert doubts(replace(ROOM, name="Copy"), gap(1, 0), office_name="Office") == {"120": Doubt.OTHER_NAME}
    assert doubts(ROOM, gap(1, 0), office_name="Office") == {"120": Doubt.OTHER_NAME}


def test_among_classrooms_a_somewhat_smaller_room_is_doubted_too():
    room = replace(ROOM, outline=rectangle(0, -6, 6, 6))
    halls = [Space(code=f"13{n}", floor_id=FLOOR.id, outline=rectangle(8 * n, -8, 8, 8)) for n in range(1, 9)]
    assert "120" not in doubts(room, gap(1, 0))
    assert doubts(room, gap(1, 0), *halls)["120"] is Doubt.LARGE


def test_teaching_rooms_are_told_by_their_names():
    assert {guess_use(each) for each in ("CLASSROOM", "Lecture theatre 2", "Hörsaal")} == {SpaceUse.MEETING}
    assert {guess_use(each) for each in ("Lecturers' office", "Teaching office")} == {SpaceUse.OFFICE}
