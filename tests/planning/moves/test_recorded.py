"""The cache of recorded places stays right through edits."""

from dataclasses import replace
from datetime import datetime

from hypothesis import given
from hypothesis import strategies as st

from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded

SUBJECTS = [Person(id="ann"), Person(id="bob"), Item(id="chair")]


@given(
    st.lists(st.tuples(st.sampled_from(SUBJECTS), st.sampled_from(["101", "102", "ended", None]), st.booleans())),
    st.booleans(),
)
def test_recorded_places_keep_up_with_edits(steps, in_a_draft):
    project = Project([*SUBJECTS, Placement(id="of ann", subject_id="ann", space_id="100")])
    project, expected = Draft(project) if in_a_draft else project, {"ann": "100"}
    assert recorded(project, Person).places == expected
    for subject, space, look in steps:
        before = project.lookup(f"of {subject.id}")
        after = space and Placement(id=f"of {subject.id}", subject_id=subject.id, space_id=space)
        after = replace(after, end=datetime(2027, 3, 1)) if space == "ended" else after
        apply = project.take if in_a_draft else project.apply
        apply(Change("Step", ((before, after),)))
        expected.pop(subject.id, None)
        if isinstance(subject, Person) and space in ("101", "102"):
            expected[subject.id] = space
        if look:
            assert recorded(project, Person).places == expected
    assert recorded(project, Person).places == expected
