from dataclasses import replace

import pytest

from fmdesk.edits.plans.numbered_desks import make_found_desks, renumber
from fmdesk.edits.plans.workstations import add_workstations
from fmdesk.errors import Refused
from fmdesk.model.plans.geometry import placed_outline, rectangle
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.desks.numbering import reading_order


@pytest.mark.parametrize("degrees", [0, 20, -35])
def test_desks_are_read_in_lines_from_the_top_left(degrees):
    corners = [(6, 0.1), (0, 3), (0, 0), (6, 2.9), (3, 3.2), (3, -0.1)]
    outlines = [placed_outline(rectangle(*each, 1.6, 1.6), 0, 0, degrees) for each in corners]
    assert reading_order(outlines) == [1, 4, 3, 2, 5, 0]


@pytest.mark.parametrize(
    ("pattern", "codes"),
    [
        ("{room}/##", "1.01/01 1.01/02 1.01/03 2.01/01 2.01/02 2.01/03"),
        ("{floor}.##", "1.03 1.04 1.05 2.03 2.04 2.05"),  # The rooms have 01 and 02.
        ("D#x", "D1x D2x D3x D4x D5x D6x"),
    ],
)
def test_patterns(office, pattern, codes):
    desks = [office[f"{floor}.01-{number}"] for floor in (1, 2) for number in (1, 2, 3)]
    office.apply(renumber(office.project, desks[::-1], pattern))
    assert [office.project.get(Space, each.id).code for each in desks] == codes.split()


def test_desks_swap_numbers_and_people_keep_their_desks(office):
    office.put(replace(office["1.01-1"], outline=rectangle(1, 2, 1.6, 1.6)))
    office.apply(renumber(office.project, [office[f"1.01-{number}"] for number in (1, 2, 3)], "{room}-#"))
    assert (office.where("Ann"), office.where("Bob")) == ("1.01-3", "1.01-1")


@pytest.mark.parametrize(("pattern", "saying"), [("", "one #"), ("#-#", "one #"), ("{desk}-#", "Only {room}")])
def test_a_wrong_pattern_is_explained(office, pattern, saying):
    with pytest.raises(Refused, match=saying):
        renumber(office.project, [office["1.01-1"]], pattern)


def test_listed_workstations_take_the_first_places(office):
    office.apply(add_workstations(office.project, office["1.02"], 1))
    low, high = rectangle(9, 2, 1.6, 1.6), rectangle(9, 5, 1.6, 1.6)
    office.apply(make_found_desks(office.project, {office["1.02"].id: [low, high]}, "N#"))
    assert (office["1.02-1"].outline, office["N1"].outline) == (high, low)
