"""Resource levelling, checked against an exhaustive search and a PSPLIB instance."""

from dataclasses import replace
from itertools import permutations
from random import Random

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.edits.scheduling.resources import clear_levelling, level
from fmdesk.errors import Refused
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.scheduling.calendars import OFFICE_HOURS, Calendar
from fmdesk.model.scheduling.schedules import Constraint, Link, LinkKind
from tests.support.corpus import corpus_file, expected, needs_corpus
from tests.support.office import march
from tests.support.psplib import Instance, checked_makespan, read_instance, write_xml


@pytest.fixture
def crew(office):
    """Adds a task that needs some of a crew of three."""
    resource = office.put(Resource(name="Movers", capacity=3))

    def task(name, days=1, units=2, **values):
        element = office.task(name, days, **values)
        office.put(Demand(task_id=element.task_id, resource_id=resource.id, units=units))

    return task


def levelled(office):
    change = office.apply(level(office.project, [office.schedule()], 20))
    assert "overload" not in [each.code for each in office.problems()]
    return change


def test_overload_is_a_problem_until_levelled_and_again_once_cleared(office, crew):
    crew("Short")
    crew("Long", 2)
    office.task("After", 3, after="Short")
    (problem,) = office.problems()
    assert "4 needed by “Long” and “Short”, and 3 available" in problem.message
    assert "No earlier finish is possible" in levelled(office).notes[0]
    office.reopen()
    assert (office.dates("Long")[0], office.dates("After")[1]) == (march(2, 8), march(4, 17))
    office.apply(clear_levelling(office.project, [office.schedule()]))
    assert office.problems() == [problem]


def test_pins_locks_and_deadlines_hold(office, crew):
    crew("Pinned", on=march(2))
    crew("Locked", element={"locked": True})
    crew("Long", 3)
    crew("Due", deadline=march(3))
    levelled(office)
    assert [office.dates(each)[0].day for each in ("Locked", "Pinned", "Due", "Long")] == [1, 2, 3, 4]
    assert office.problems() == []


def test_several_calendars_and_kinds_of_link(office, crew):
    week = office.put(Calendar(name="Seven days", week=(OFFICE_HOURS,) * 7))
    crew("Weekend", 2, element={"calendar_id": week.id})
    crew("Weekdays", 5)
    office.task("Done", 0, after="Weekend")
    office.task("Watch", 1)
    office.put(
        Link(predecessor_id=office["Weekdays"].id, successor_id=office["Watch"].id, kind=LinkKind.START_START, lag=480)
    )
    levelled(office)
    assert office.dates("Weekend") == (march(6, 8), march(7, 17))
    assert office.dates("Watch")[0] == march(2, 8)


def test_the_impossible_is_refused(office, crew):
    crew("One", on=march(2))
    crew("Two", on=march(2))
    with pytest.raises(Refused, match="“One” and “Two” together need 4 of “Movers”, which has 3"):
        levelled(office)
    office.put(replace(office["Movers"], capacity=1))
    crew("Three", constraint=Constraint.MUST_FINISH_BEFORE, constraint_time=march(3))
    with pytest.raises(Refused, match="Raise its capacity"):
        levelled(office)


def shortest(instance):
    """Return the least makespan. Some order of placing the jobs one by one is optimal, so all are tried."""
    jobs, best = range(len(instance.durations)), sum(instance.durations)
    for order in permutations(jobs):
        ends, used = {}, [0] * 100
        for job in order:
            before = [each for each in jobs if job in instance.successors[each]]
            if not set(before) <= ends.keys():
                break
            day = max((ends[each] for each in before), default=0)
            days, (need,) = instance.durations[job], instance.needs[job]
            while max(used[day : day + days]) + need > instance.capacities[0]:
                day += 1
            used[day : day + days] = [each + need for each in used[day : day + days]]
            ends[job] = day + days
        else:
            best = min(best, max(ends.values()))
    return best


def through_xml(instance, folder):
    project, xml = folder / "a.fmdesk", folder / "a.xml"
    write_xml(instance, xml)
    api.import_file(project, xml)
    assert main(["level", str(project), "--seconds", "60"]) == 0
    return checked_makespan(instance, api.list_records(project, "tasks"))


@pytest.mark.parametrize("seed", range(4))
def test_small_cases_equal_an_exhaustive_search(tmp_path, seed):
    random, jobs = Random(seed), range(6)
    successors = [[after for after in jobs[job + 1 :] if random.random() < 0.2] for job in jobs]
    instance = Instance([random.randint(1, 5) for _ in jobs], [[random.randint(1, 4)] for _ in jobs], successors, [5])
    assert through_xml(instance, tmp_path) == shortest(instance)


@needs_corpus
def test_a_psplib_instance_reaches_its_optimum_and_survives_an_export(tmp_path):
    name = "psplib/j301_1.sm"
    instance = read_instance(corpus_file(name))
    assert through_xml(instance, tmp_path) == expected()[name]["optimum"]
    again = tmp_path / "b.fmdesk"
    api.export(tmp_path / "a.fmdesk", tmp_path / "b.xml")
    api.import_file(again, tmp_path / "b.xml")
    assert checked_makespan(instance, api.list_records(again, "tasks")) == expected()[name]["optimum"]
    api.level(again, clear=True)
    assert {each["code"] for each in api.check(again)} == {"overload"}
