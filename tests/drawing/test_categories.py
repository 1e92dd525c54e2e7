from dataclasses import replace

from fmdesk.drawing.categories import colours_for
from fmdesk.model.base import derived_id
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation


def departments(count, seed):
    """Return departments whose names sort in the reverse of the order in which they are made."""
    return [Organisation(id=derived_id(seed, number), name=f"Team {99 - number}") for number in range(count)]


def colours(records):
    return colours_for(Project(records), [each.name for each in records])


def test_adding_a_department_leaves_the_other_colours_alone():
    for seed in range(20):
        made = departments(14, seed)
        for count in range(1, len(made)):
            assert colours(made[:count]).items() <= colours(made[: count + 1]).items()


def test_ten_departments_get_ten_colours():
    assert all(len(set(colours(departments(10, seed)).values())) == 10 for seed in range(20))


def test_a_department_keeps_its_colour_when_renamed_and_on_every_floor():
    first, *others = departments(6, 0)
    before = colours([first, *others])
    assert colours([replace(first, name="Accounts"), *others])["Accounts"] == before[first.name]
    assert colours_for(Project([first, *others]), [others[-1].name]) == {others[-1].name: before[others[-1].name]}


def test_the_colours_outlast_closing_the_project(office):
    office.put(*departments(5, 0))
    names = [each.name for each in office.project.all(Organisation)]
    before = colours_for(office.project, names)
    office.reopen()
    assert colours_for(office.project, names) == before


def test_each_of_twenty_departments_has_its_own_colour_whoever_else_is_shown():
    made = departments(20, 0)
    together = colours(made)
    assert len(set(together.values())) == 20
    assert all(colours_for(Project(made), [name]) == {name: colour} for name, colour in together.items())
