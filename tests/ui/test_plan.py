from fmdesk.model.moves import Line
from tests.support.office import march
from tests.support.user import click


def test_a_drop_on_a_taken_desk_offers_a_swap(user, office):
    user.workspace.set_cursor(march(10, 23, 59))
    assert user.drop_on([office["Ann"]], office["2.01-1"], click("Swap", saying="taken by Di"))
    assert (office.where("Ann", march(11, 9)), office.where("Di", march(11, 9))) == ("2.01-1", "1.01-1")
    user.menu("Undo")
    assert not office.project.table(Line)
