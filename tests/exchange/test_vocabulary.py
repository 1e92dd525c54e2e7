import pytest

from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model.plans.spaces import SpaceUse


@pytest.mark.parametrize("name", ["MEN", "WOMEN", "Men’s Room", "Ladies 2", "Gents", "Damen"])
def test_a_room_named_for_who_may_use_it_is_a_toilet(name):
    assert guess_use(name) is SpaceUse.TOILET


@pytest.mark.parametrize("name", ["Women's Studies", "Men's Basketball", "Mentoring", "", "201"])
def test_a_team_with_such_a_word_in_its_name_is_no_toilet(name):
    assert guess_use(name) is SpaceUse.NOT_SET


def test_lobbies_and_ducts_are_no_offices():
    uses = [guess_use(each) for each in ("LOBBY", "Lift lobby", "VENDING", "DUCT", "Product")]
    assert uses == [SpaceUse.AMENITY, SpaceUse.CORRIDOR, SpaceUse.AMENITY, SpaceUse.PLANT, SpaceUse.NOT_SET]
