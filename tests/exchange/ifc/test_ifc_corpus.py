"""Other programs' IFC files, against figures that were measured without fmdesk."""

import pytest

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded_space
from tests.support.corpus import corpus_file, corpus_names, expected, needs_corpus
from tests.support.ifc import imported, named

pytestmark = needs_corpus
TOO_OLD = "ifc/columns_visio_ifc20.ifc"


@pytest.mark.parametrize("name", [name for name in corpus_names("ifc") if name != TOO_OLD])
def test_counts_names_and_areas(name):
    project, _ = imported(corpus_file(name))
    facts = expected()[name]
    items = list(project.all(Item))
    assert len(project.table(Floor)) == facts["storeys"]
    assert len(project.table(Space)) == len(facts["spaces"])
    assert len(items) == facts["furnishings"]
    assert sum(recorded_space(project, item.id) is not None for item in items) == facts["furnishings_in_a_space"]
    assert len(project.table(FurnitureType)) >= facts["furniture_types"]
    for room in facts["spaces"]:
        space = project.get(Space, room["global_id"])
        assert (space.code, space.name) == ((room["code"] or "").strip(), (room["name"] or "").strip())
        assert label(project, space.floor_id) == (room["floor"] or "")
        if room["footprint_m2"] is None:
            assert not space.outline
        else:
            assert space.area == pytest.approx(room["footprint_m2"], rel=0.01)
        if room["stated_m2"]:
            scale = 1e-6 if "renga" in name else 1  # It declares no unit of area, and means square millimetres.
            assert space.stated_area == pytest.approx(room["stated_m2"] * scale, rel=0.001)


def test_ifc_2_0_is_refused_with_the_versions_that_work():
    with pytest.raises(Refused, match=r"IFC 2\.0.*2X3, 4 and 4X3"):
        imported(corpus_file(TOO_OLD))


def test_a_handover_model_without_shapes_keeps_outlines_and_occupants():
    project, _ = imported(corpus_file("ifc/duplex_revit2011.ifc"))
    outlines = {space.id: space.outline for space in project.all(Space)}
    ann, room = Person(name="Ann"), named(project, Space, "A102", "code")
    project.apply(Change("Seat", ((None, ann), (None, Placement(subject_id=ann.id, space_id=room.id)))))
    imported(corpus_file("ifc/duplex_cobie_handover.ifc"), project)
    assert len(outlines) == 21 and all(outlines.values())
    assert {key: project.get(Space, key).outline for key in outlines} == outlines
    assert len(project.table(Space)) == 22 and len(project.table(Item)) == 61
    assert recorded_space(project, ann.id) == room.id


@pytest.mark.parametrize("name", ["simple_bonsai.ifc", "no_storeys_manual.ifc", "duplex_cobie_handover.ifc"])
def test_a_second_import_changes_nothing(name):
    project, _ = imported(corpus_file(f"ifc/{name}"))
    assert imported(corpus_file(f"ifc/{name}"), project)[1].pairs == ()
