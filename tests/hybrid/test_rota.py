from collections import Counter
from itertools import combinations, product
from random import Random

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction
from fmdesk.model.seating.weekdays import WORKING_WEEK, in_order
from fmdesk.planning.hybrid.rota import solve_rota
from tests.support.hybrid import add_people, people_of


def test_five_departments_of_twenty_on_three_days_have_a_peak_of_sixty(project, capsys):
    add_people(project, [(f"Team {number // 20}", "3", "") for number in range(100)])
    assert main(["rota", str(project)]) == 0
    people = list(people_of(project).values())
    assert {len(each["office_days"]) for each in people} == {3}
    assert max(Counter(day for each in people for day in each["office_days"]).values()) == 60
    for team in range(5):
        assert set.intersection(*(set(e["office_days"]) for e in people if e["department"] == f"Team {team}"))
    assert "60 in, against 100 before. No rota has fewer (lower bound: 60)" in capsys.readouterr().out


def peak_if_valid(people, choice, partners):
    common = {}
    for person, days in zip(people, choice, strict=True):
        common[person.department_id] = common.get(person.department_id, set(days)) & set(days)
    if all(common.values()) and all(common[each.from_id] & common[each.to_id] for each in partners):
        return max(Counter(day for days in choice for day in days).values())
    return None


def ways(person):
    if person.days_per_week is None:
        return [person.office_days]
    return [
        each for each in combinations(WORKING_WEEK, person.days_per_week) if set(person.office_days or ()) <= set(each)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_peak_equals_an_exhaustive_searchs(seed):
    random, least = Random(seed), None
    while least is None:
        teams, people = [Organisation(name=name) for name in "ABC"], []
        for number in range(7):
            fixed = in_order(random.sample(WORKING_WEEK, random.randint(2, 4)))
            days, count = (
                (fixed, None) if number > 3 else random.choice([(None, 1), (None, 2), (None, 3), (fixed[:1], 2)])
            )
            team = teams[number] if number < 3 else random.choice(teams)
            people.append(Person(name=f"P{number}", department_id=team.id, office_days=days, days_per_week=count))
        partners = [Interaction(from_id=teams[0].id, to_id=teams[1].id)] if seed % 2 else []
        peaks = (peak_if_valid(people, choice, partners) for choice in product(*map(ways, people)))
        least = min(filter(None, peaks), default=None)
    rota = solve_rota(Project([*teams, *people, *partners]), 5)
    choice = [rota.days.get(each.id, each.office_days) for each in people]
    assert all(days in ways(person) for person, days in zip(people, choice, strict=True))
    assert (peak_if_valid(people, choice, partners), rota.peak, rota.bound, rota.notes) == (least, least, least, ())


def test_fixed_days_that_rule_out_a_team_day_are_named(project):
    add_people(project, [("Legal", "Mon", ""), ("Legal", "Tue", ""), ("Legal", "Tue/Wed", ""), ("Legal", "1", "")])
    assert api.rota(project).warnings == ("Legal has no day with everyone in, because of its people's fixed days.",)
    assert [each["office_days"] for each in people_of(project).values()] == [["Mon"], ["Tue"], ["Tue", "Wed"], ["Tue"]]


def test_with_no_time_to_search_there_is_still_a_rota(project):
    add_people(project, [(f"Team {number % 2}", "2", "") for number in range(6)])
    api.rota(project, seconds=0)
    assert {len(each["office_days"]) for each in people_of(project).values()} == {2}


def test_a_second_rota_keeps_the_days_that_people_have_been_given(project):
    staff = [(f"Team {number % 3}", "2", "") for number in range(9)]
    add_people(project, staff)
    api.rota(project)
    before = people_of(project)
    add_people(project, [*staff, ("Team 0", "2", "")])
    assert "Chose the days of 1 person" in api.rota(project).summary
    assert {key: each for key, each in people_of(project).items() if key != "P9"} == before
    assert "Chose the days of 10 people" in api.rota(project, again=True).summary
