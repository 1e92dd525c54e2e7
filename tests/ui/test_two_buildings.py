"""What the window proposes and says when floors of two buildings have the same name."""

import pytest

from fmdesk.model.plans.spaces import Building, Floor
from fmdesk.planning.hybrid.release import assess_release
from fmdesk.planning.hybrid.release_text import cautions
from fmdesk.ui.importing.underlay import floor_questions


@pytest.fixture
def annex_floor(office):
    return office.put(Floor(name="Floor 1", building_id=office.put(Building(name="Annex")).id))


def test_a_new_floor_is_proposed_for_the_building_that_is_shown(user, annex_floor):
    user.workspace.floor_id = annex_floor.id
    assert [each.value for each in floor_questions(user.workspace, None, "plan")] == ["Annex", "plan"]


def test_the_floor_without_a_cost_is_named_with_its_building(office, annex_floor):
    assert "No yearly cost is set for Annex, Floor 1." in cautions(assess_release(office.project, [annex_floor.id]))
