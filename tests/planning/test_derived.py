"""Results that are kept across edits of fields that do not matter to them."""

from dataclasses import fields, replace
from datetime import date

import pytest

from fmdesk.demo.sample import sample_project
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import FOREVER
from fmdesk.planning.plans.hierarchy import ordered_floors, rooms_by_space
from fmdesk.planning.seating.ledger import capacities, seat_ledger

RECORDS = sample_project(date(2027, 3, 1), 80)


def derived_results(project):
    view = occupancy(project)
    return (
        [dict(tracks.places(FOREVER)) for tracks in (view.people, view.items)],
        view.heads_by_floor(FOREVER),
        [seat_ledger(project, None, None).floor_capacity(floor.id) for floor in ordered_floors(project)],
        capacities(project),
        rooms_by_space(project),
    )


@pytest.mark.parametrize("kind", [Person, Item, Space])
def test_whichever_field_is_edited_the_results_are_those_of_a_fresh_project(kind):
    project, original = Project(RECORDS), derived_results(Project(RECORDS))
    records, mattered = list(project.all(kind)), []
    for name in (each.name for each in fields(kind) if each.name != "id"):
        values = list(dict.fromkeys(getattr(each, name) for each in records))
        values = [True, False] if isinstance(values[0], bool) else values
        following = dict(zip(values, [*values[1:], values[0]], strict=True))
        change = Change(
            "Edit", tuple((each, replace(each, **{name: following[getattr(each, name)]})) for each in records)
        )
        derived_results(project)
        project.apply(change)
        found = derived_results(project)
        assert found == derived_results(Project(project.records())), name
        if found != original:
            mattered.append(name)
        project.apply(change.inverse())
    assert bool(mattered) == (kind is not Person)
