"""Who is where as the planned moves run, and the problems that follow."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from fmdesk.edits.moves.drops import OccupantAction
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.edits.scheduling.timing import move_to, set_actual_finish, set_completion
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination, Line, Status
from fmdesk.model.naming import label
from fmdesk.model.scheduling.schedules import Constraint
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.moves.summary import summary
from tests.support.office import march

SEATS = {"1.01-1": 1, "1.01-2": 1, "1.01-3": 1, "1.02": 2, "2.01-1": 1}
TODAY = {"Ann": "1.01-1", "Bob": "1.01-2", "Cy": "1.02", "Di": "2.01-1"}


@pytest.mark.parametrize("seed", range(25))
def test_occupancy_and_problems_agree_with_an_hour_by_hour_replay(office, seed):
    random, moves = Random(seed), []
    for number in range(4):
        start, hours = random.randrange(0, 18), random.randint(1, 5)
        office.task(f"T{number}", on=march(10, start), element={"duration": 60 * hours, "elapsed": True})
        for who in random.sample(sorted(TODAY), random.randint(1, 2)):
            to, status = random.choice([*SEATS, None]), random.choice([Status.APPROVED] * 4 + [Status.ON_HOLD])
            line = office.line(f"T{number}", who, to or Destination.UNDECIDED, status=status)
            if status is Status.APPROVED:
                moves.append((start, start + hours, line.id, who, to))
    heading, under_way, crowded, doubled = dict(TODAY), Counter(), set(), set()
    for hour in range(24):
        under_way.subtract(who for _, finish, _, who, _ in moves if finish == hour)
        for _, _, _, who, to in sorted(move for move in moves if move[0] == hour):
            if under_way[who]:
                doubled.add(who)
            under_way[who] += 1
            heading[who] = to
        places = {who: None if under_way[who] else to for who, to in heading.items()}
        assert {who: office.where(who, march(10, hour)) for who in TODAY} == places
        crowded |= {code for code, heads in Counter(places.values()).items() if code and heads > SEATS[code]}
    problems, project = office.problems(), office.project
    assert {
        label(project, each.space_id) for each in problems if each.code in ("over-capacity", "not-vacated")
    } == crowded
    assert {label(project, each.record_ids[0]) for each in problems if each.code == "double-move"} == doubled
    assert {who for who, to in heading.items() if to is None} <= {
        label(project, each.record_ids[0]) for each in problems if each.code == "unseated"
    }


def codes(office, **when):
    return [each.code for each in office.problems(**when)]


def test_leaving_at_noon_and_arriving_at_noon_is_no_conflict(office):
    office.task("In", 0.5, on=march(10, 8))
    office.task("Out", on=march(10, 12), element={"duration": 60, "elapsed": True})
    office.line("In", "Ann", "2.01-1")
    office.line("Out", "Di", "2.02")
    assert codes(office) == []


def test_a_move_into_a_closed_room_or_a_corridor_is_a_problem(office):
    office.task("Refit", 10, closed_ids=(office["2.02"].id,))
    office.task("Move", on=march(3))
    office.line("Move", "Ann", "2.02")
    office.line("Move", "Bob", "2.00")
    assert sorted(codes(office)) == ["closed-space", "not-occupiable"]
    with pytest.raises(Refused, match="closed until Fri 12 Mar"):
        office.drop("Cy", "2.02", on=march(4))


@pytest.mark.parametrize("way", ["dragged", "sequenced"])
def test_a_move_out_date_still_names_those_left_behind_once_the_task_has_a_date(office, way):
    task = office.task("Vacate", constraint=Constraint.MUST_MOVE_OUT_BY, constraint_time=march(10))
    office.line("Vacate", "Ann", "2.02")
    if way == "dragged":
        office.apply(move_to(office.project, task, march(3)))
    else:
        office.apply(sequence(office.project, office.schedule(), WaveRules(march(6), 5, seconds=1)).change)
    (problem,) = office.problems()
    assert problem.message.startswith("1.01 must be empty by Wed 10 Mar 2027")
    assert problem.message.endswith("no move out is planned for Bob.")


def test_a_completed_move_cancels_the_earlier_one_that_it_overtakes(office):
    for name, day, code in (("First", 3, "2.02"), ("Second", 10, "2.01-2")):
        office.task(name, on=march(day))
        line = office.line(name, "Ann", code)
    change = office.apply(complete_lines(office.project, [(office["Second"], line)], march(10, 18)))
    assert office.where("Ann") == office.where("Ann", march(20, 0)) == office.where("C1") == "2.01-2"
    assert change.notes == ("Cancelled 1 earlier move of Ann, now overtaken.",)


@pytest.mark.parametrize(("setter", "value"), [(set_completion, 100), (set_actual_finish, march(3, 17))])
def test_a_task_is_not_finished_while_its_moves_are_pending(office, setter, value):
    task = office.task("Move", on=march(3))
    office.line("Move", "Ann", "2.02")
    with pytest.raises(Refused, match="still has 1 move to tick off"):
        setter(Draft(office.project), task, value)


def test_people_left_in_a_room_after_its_move_out_date_are_named(office):
    office.task("Vacate", constraint=Constraint.MUST_MOVE_OUT_BY, constraint_time=march(10))
    office.line("Vacate", "Ann", "2.02")
    assert [each.message for each in office.problems()] == [
        "1.01 must be empty by Wed 10 Mar 2027 (“Vacate”), but no move out is planned for Bob."
    ]


def test_missed_deadlines_overdue_moves_and_stale_origins(office):
    office.task("Late", on=march(10), deadline=march(9))
    office.line("Late", "Ann", "2.02")
    office.drop("Ann", "1.01-3")
    assert sorted(codes(office, now=march(12, 9))) == ["missed-deadline", "overdue", "stale-line"]


def test_dragging_again_retargets_unless_a_second_move_is_wanted(office):
    office.drop("Ann", "2.02", on=march(10))
    office.drop("Ann", "2.01-2", on=march(10))
    assert len(office.project.table(Line)) == 1
    office.drop("Ann", "2.01-3", on=march(12))
    office.drop("Ann", "1.02", on=march(12), second_move=True)
    assert [office.where("Ann", march(day, 20)) for day in (9, 10, 12)] == ["1.01-1", "2.01-3", "1.02"]


def test_nobody_is_unseated_silently(office):
    with pytest.raises(Refused, match="taken by Bob"):
        office.drop("Ann", "1.01-2")
    office.drop("Ann", "1.01-2", settlement=OccupantAction.UNSEAT)
    assert (office.where("Bob"), codes(office)) == (None, ["unseated"])


def test_assigned_items_travel_along_unless_left_out(office):
    office.drop("Ann", "2.02", on=march(10))
    assert office.where("C1", march(11, 9)) == "2.02"
    office.put(replace(next(iter(office.project.all(Line))), left_out_ids=(office["C1"].id,)))
    assert office.where("C1", march(11, 9)) == "1.01-1"


def test_completing_a_move_makes_it_history(office):
    office.drop("Ann", "2.02", on=march(10))
    office.apply(
        complete_lines(office.project, [(office["Move 1"], line) for line in office.project.all(Line)], march(11, 9))
    )
    assert [office.where("Ann", at) for at in (None, march(9, 9), march(11, 9))] == ["2.02", "1.01-1", "2.02"]
    assert (office.where("C1"), office["Move 1"].completion) == ("2.02", 100)


def test_the_summary_sorts_spaces_by_before_and_after(office):
    office.put(Person(name="Eve"))
    office.task("Move", on=march(10))
    for who, to in (("Ann", "2.02"), ("Eve", "1.01-1"), ("Cy", Destination.LEAVING)):
        office.line("Move", who, to)
    found = summary(office.project, office["Restack"].id)
    named = [
        {label(office.project, each) for each in ids}
        for ids in (found.occupant_ids, found.newly_occupied, found.newly_emptied, found.reoccupied)
    ]
    assert named == [{"Ann", "Eve", "Cy"}, {"2.02"}, {"1.02"}, {"1.01-1", "1.01"}]
