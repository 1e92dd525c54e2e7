"""Desks for people who have none, and joiners whose first day falls among the waves."""

from dataclasses import replace
from itertools import groupby

import pytest

from fmdesk.edits.moves.leavers import cancel_moves_after_leaving
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.edits.scheduling.fixes import apply_fix
from fmdesk.edits.seating.offers import seat_people
from fmdesk.edits.seating.scenarios import moves_as_scenario
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.problems.finder import plan_problems
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.offers import DeskFinder
from tests.support.office import NOW, march


def add_joiner(office, desk, day):
    person = office.put(Person(name="Jo", start_date=march(day)))
    office.apply(seat_people(office.project, {person.id: office[desk].id}, office.schedule().id))


def test_teams_that_have_no_seats_yet_are_not_mixed(office):
    office.put(*(replace(office[code], capacity=0) for code in ("1.02", "2.02", "1.01-3", "2.01-2", "2.01-3")))
    floor_id = office["2.01"].floor_id
    room = office.put(Space(code="2.03", floor_id=floor_id, outline=rectangle(12, 0, 26, 4)))
    in_room = {"kind": SpaceKind.WORKSTATION, "parent_id": room.id, "floor_id": floor_id}
    office.put(*(Space(code=f"D{n:02}", outline=rectangle(13 + 2 * n, 1, 1.6, 1.6), **in_room) for n in range(12)))
    teams = [office.put(Organisation(name=name)) for name in ("Red", "Green", "Blue")]
    people = [office.put(Person(name=f"P{n:02}", department_id=teams[n % 3].id)) for n in range(12)]
    seats = DeskFinder(office.project).best_for_all({each.id: NOW for each in people})
    along_the_row = sorted(people, key=lambda each: label(office.project, seats[each.id]))
    assert [len(list(run)) for _, run in groupby(along_the_row, lambda each: each.department_id)] == [4, 4, 4]


@pytest.fixture
def early_joiner(office):
    """Jo starts on 8 March at the desk that Bob leaves on the 17th."""
    office.task("Wave 1", on=march(17))
    office.line("Wave 1", "Bob", "2.01-2")
    add_joiner(office, "1.01-2", 8)


@pytest.mark.usefixtures("early_joiner")
def test_a_joiner_whose_desk_is_still_taken_starts_on_time_at_another(office):
    (problem,) = office.problems()
    assert problem.fix.text == "Find a desk until 1.01-2 is free"
    office.apply(apply_fix(office.project, problem.fix, NOW))
    assert office.problems() == []
    assert office.where("Jo", march(8, 18)) not in (None, "1.01-2")
    assert office.where("Jo", march(17, 18)) == "1.01-2"


@pytest.mark.usefixtures("early_joiner")
def test_a_joiner_who_moves_on_anyway_does_not_stop_at_the_taken_desk(office):
    office.task("Wave 2", on=march(24))
    office.line("Wave 2", "Jo", "2.01-3", expected_from_id=office["1.01-2"].id)
    (problem,) = office.problems()
    office.apply(apply_fix(office.project, problem.fix, NOW))
    assert office.problems() == []
    assert office.where("Jo", march(18, 9)) == office.where("Jo", march(8, 18)) != "1.01-2"
    assert office.where("Jo", march(24, 18)) == "2.01-3"


@pytest.mark.usefixtures("early_joiner")
def test_with_no_desk_free_meanwhile_the_remedy_says_so(office):
    office.put(replace(office["Jo"], needs="Wheelchair"))
    (fix,) = (each.fix for each in office.problems() if each.code == "not-vacated")
    with pytest.raises(Refused, match="No desk that suits Jo is free until Wed 17 Mar 2027"):
        apply_fix(office.project, fix, NOW)


def test_a_restack_need_not_wait_for_a_joiner_who_moves_in_it(office):
    add_joiner(office, "1.01-3", 22)
    ends = {"Jo": "1.01-1", "Ann": "2.01-2", "Bob": "2.01-3", "Di": "1.01-3"}
    moves = {office[who].id: office[desk].id for who, desk in ends.items()}
    before = {each: occupancy(office.project).people.space_of(each, IN_THE_END) for each in moves}
    office.apply(moves_as_scenario(office.project, "Spring", SeatingRequest(), moves, before, march(1)))
    office.apply(sequence(office.project, office["Spring"], WaveRules(march(6), 2)).change)
    journeys = occupancy(office.project, office["Spring"].id).people.journeys
    days = {who: [leg.start.day for leg in journeys[office[who].id]] for who in ends}
    assert days["Jo"] == [22, 27] and days["Di"] == [27] and max(days["Ann"] + days["Bob"]) < 22
    assert plan_problems(office.project, office["Spring"].id) == []


def test_with_no_desk_free_one_is_offered_that_is_free_on_their_days(office):
    office.put(*(replace(office[code], capacity=0) for code in ("1.02", "2.02", "1.01-3", "2.01-2", "2.01-3")))
    monday, friday = (Weekday.MON,), (Weekday.FRI,)
    office.put(replace(office["Ann"], office_days=monday), replace(office["Bob"], office_days=monday, pinned=True))
    jo, kim = (office.put(Person(name=name, office_days=friday)) for name in ("Jo", "Kim"))
    finder = DeskFinder(office.project)
    (offer,) = finder.offers(jo, NOW, 3)
    assert (offer.space_id, offer.reason) == (office["1.01-1"].id, "shared with Ann")
    assert finder.offers(replace(jo, needs="Wheelchair"), NOW, 3) == []
    assert finder.best_for_all({jo.id: NOW, kim.id: NOW}) == {jo.id: office["1.01-1"].id}


def test_a_last_day_counts_only_the_cancelled_moves_of_the_live_plan(office):
    ann, desk = office["Ann"], office["2.01-2"]
    office.drop("Ann", "2.02", on=march(10))
    office.apply(
        moves_as_scenario(
            office.project, "Idea", SeatingRequest(), {ann.id: desk.id}, {ann.id: office["2.02"].id}, march(1)
        )
    )
    draft = Draft(office.project)
    draft.update(ann, end_date=march(5))
    cancel_moves_after_leaving(draft)
    assert draft.notes == ["Cancelled 1 move that would come after leaving: Ann."]


def test_two_leavers_of_one_name_are_both_named(office):
    office.drop("Ann", "2.02", on=march(10))
    office.drop("Bob", "2.02", on=march(10))
    draft = Draft(office.project)
    for name in ("Ann", "Bob"):
        draft.update(office[name], name="Sam", end_date=march(5))
    cancel_moves_after_leaving(draft)
    assert draft.notes == ["Cancelled 2 moves that would come after leaving: Sam and Sam."]


def test_the_last_free_desk_goes_to_whoever_cannot_share(office):
    office.put(*(replace(office[code], capacity=0) for code in ("1.02", "2.02", "2.01-2", "2.01-3")))
    office.put(replace(office["Ann"], office_days=(Weekday.MON,)))
    jo, kim = office.put(Person(name="Jo", office_days=(Weekday.FRI,))), office.put(Person(name="Kim"))
    seats = DeskFinder(office.project).best_for_all({jo.id: NOW, kim.id: NOW})
    assert seats == {jo.id: office["1.01-1"].id, kim.id: office["1.01-3"].id}
