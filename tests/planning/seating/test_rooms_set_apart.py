"""Whoever gets no seat while desks stand free in a meeting room or a laboratory is told so."""

from dataclasses import replace

import pytest

from fmdesk.edits.seating.scenarios import unseated_notes
from fmdesk.model.plans.spaces import SpaceUse
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.release import assess_release
from fmdesk.planning.seating.allocation.planner import propose_seating
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.offers import DeskFinder
from tests.support.office import NOW

REMEDY = "Set the use of 2.01 to Office to hand out 2 more seats."


@pytest.fixture(params=[SpaceUse.MEETING, SpaceUse.LAB])
def full(office, request):
    """Only the two desks beside Di's are free."""
    office.put(
        replace(office["2.01"], use=request.param),
        replace(office["1.02"], capacity=1),
        *(replace(office[each], capacity=0) for each in ("2.02", "1.01-3")),
    )
    return office


def test_finding_a_desk(full):
    newcomer = full.put(Person(name="Jo"))
    assert DeskFinder(full.project).why_none(newcomer, NOW).endswith(REMEDY)
    full.put(replace(full["2.01"], use=SpaceUse.OFFICE))
    assert len(DeskFinder(full.project).offers(newcomer, NOW, 3)) == 2


def test_seating_automatically(full):
    full.put(Person(name="Jo"))
    (note,) = unseated_notes(full.project, propose_seating(full.project, SeatingRequest(seconds=0.2)))
    assert note.endswith(f"every seat is taken outside meeting rooms, laboratories and amenities. {REMEDY}")


def test_giving_up_a_floor(full):
    assert REMEDY in assess_release(full.project, [full["Floor 1"].id]).advice
