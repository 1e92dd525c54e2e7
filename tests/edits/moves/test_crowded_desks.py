"""Parting two people whose office days have come to clash at a shared desk."""

from dataclasses import replace

import pytest

from fmdesk.edits.scheduling.fixes import apply_fix
from fmdesk.edits.seating.offers import seat_people
from fmdesk.edits.seating.scenarios import moves_as_scenario
from fmdesk.errors import Refused
from fmdesk.model.moves.lines import Line
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.problems.finder import plan_problems
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from tests.support.office import NOW, march


def part(office, viewed_id=None):
    (problem,) = (each for each in plan_problems(office.project, viewed_id) if each.code == "over-capacity")
    office.apply(apply_fix(office.project, problem.fix, NOW))
    assert [each for each in plan_problems(office.project, viewed_id) if each.code == "over-capacity"] == []


def test_whoever_is_to_arrive_goes_elsewhere_with_the_same_move(office):
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Di", "1.01-1")
    part(office)
    assert office.where("Ann", march(11, 9)) == "1.01-1"
    assert office.where("Di", march(11, 9)) not in (None, "1.01-1")
    assert len(office.project.table(Line)) <= 1


def test_if_only_the_one_who_sits_there_can_share_elsewhere_they_leave_with_that_move(office):
    office.put(*(replace(office[code], capacity=0) for code in ("2.02", "1.01-3", "2.01-2", "2.01-3")))
    office.put(replace(office["1.02"], capacity=1))
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)), replace(office["Di"], office_days=(Weekday.FRI,)))
    office.put(Person(name="Jo"))
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Jo", "1.01-1")
    part(office)
    assert [office.where("Ann", march(day, 9)) for day in (9, 11)] == ["1.01-1", "2.01-1"]
    assert office.where("Jo", march(11, 9)) == "1.01-1"


def test_if_both_sit_there_already_the_one_who_is_not_pinned_is_recorded_elsewhere(office):
    jo = office.put(Person(name="Jo", pinned=True))
    office.apply(seat_people(office.project, {jo.id: office["1.01-1"].id}, None))
    part(office)
    assert office.where("Jo", march(2, 9)) == "1.01-1"
    assert office.where("Ann", march(2, 9)) not in (None, "1.01-1")
    assert not office.project.table(Line)


def test_a_scenarios_clash_is_settled_without_touching_the_live_plan(office):
    di = office.put(replace(office["Di"], pinned=True))
    moves, before = {di.id: office["1.01-1"].id}, {di.id: office["2.01-1"].id}
    office.apply(moves_as_scenario(office.project, "Idea", SeatingRequest(), moves, before, march(1)))
    part(office, office["Idea"].id)
    assert office.where("Ann", march(31, 9)) == "1.01-1"


def test_with_no_other_desk_it_says_what_would_help(office):
    office.task("Wave 1", on=march(10))
    office.line("Wave 1", "Bob", "1.01-1")
    office.put(*(replace(office[name], needs="Wheelchair") for name in ("Ann", "Bob")))
    with pytest.raises(Refused, match=r"No other desk can be found for .* Add desks"):
        part(office)
