from dataclasses import replace
from datetime import timedelta
from itertools import combinations
from random import Random

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.edits.moves.drop_check import Fit
from fmdesk.edits.moves.drops import Drop, OccupantAction, assess
from fmdesk.edits.moves.replanning import ReplanRequest, replan
from fmdesk.errors import Refused
from fmdesk.exchange.tables.office_days import parse_pattern
from fmdesk.model.moves.lines import Placement
from fmdesk.model.seating.programs import Proration
from fmdesk.planning.seating.allocation.planner import propose_seating
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.usage import chargeback
from tests.support.hybrid import SATURDAY, add_desks, add_people, errors, load, people_of, replay
from tests.support.office import march

COMPLEMENTARY = [("Mon/Wed/Fri", "Tue/Thu"), ("Mon-Wed", "Thu/Fri"), ("Mon", "Tue-Fri")]
MOVES = "Employee ID,To Space,Date"


def give_days(office, **days):
    patterns = {name: parse_pattern(text) for name, text in days.items()}
    office.put(*(replace(office[name], office_days=e.days, days_per_week=e.per_week) for name, e in patterns.items()))


@pytest.mark.parametrize("turnaround", ["0d", "2d"])
def test_sixty_people_move_to_thirty_desks_and_none_is_ever_double_booked(project, turnaround):
    kept, given_up = add_desks(project, 1, 3, 10), add_desks(project, 2, 3, 10)
    desks = Random(1).sample(kept + given_up, 60)
    add_people(project, [(f"Team {n // 12}", COMPLEMENTARY[n // 2 % 3][n % 2], desks[n]) for n in range(60)])
    assert main(["seat", str(project), "--scenario", "Share", "--share", "--empty", "Floor 2", "--seconds", "0.5"]) == 0
    api.sequence(project, schedule="Share", start=SATURDAY, per_wave=12, turnaround=turnaround, seconds=1)
    seats, people = replay(project, "Share"), people_of(project)
    assert sorted(seats.values()) == sorted(kept * 2)
    assert len({(seat, people[key]["department"]) for key, seat in seats.items()}) == 30
    assert errors(project, "Share") == []


def test_sharing_crosses_teams_only_where_desks_are_short_and_honours_needs(project):
    add_desks(project, 1, 1, 3)
    add_people(project, [("A", "Mon", ""), ("B", "Tue", ""), ("C", "", ""), ("C", "Remote", ""), ("D", "2 days", "")])
    load(project, "Employee ID,Needs", [("P1", "Wheelchair")], kind="people")
    assert api.seat(project, scenario="Share", share=True, seconds=0.2).summary.endswith("2 people share 1 desk.")
    seats = replay(project, "Share")
    assert (seats["P0"], seats["P1"], seats["P3"], {seats["P2"], seats["P4"]}) == (
        "1.1-0",
        "1.1-0",
        None,
        {"1.1-1", "1.1-2"},
    )
    assert api.check(project, schedule="Share") == []


def test_nobody_is_put_at_a_pinned_desk_and_plain_seating_keeps_a_shared_one(office):
    give_days(office, Ann="Mon", Bob="Tue", Cy="Wed", Di="Thu")
    office.put(replace(office["Ann"], pinned=True))
    office.drop("Cy", "2.01-1", settlement=OccupantAction.SHARE)
    for share in (True, False):
        proposal = propose_seating(office.project, SeatingRequest(0.2, share=share))
        ann, bob, cy, di = (
            (proposal.before | proposal.moves(proposal.chosen))[office[e].id] for e in ("Ann", "Bob", "Cy", "Di")
        )
        assert ann == office["1.01-1"].id != bob != cy == di


def test_a_desk_is_over_capacity_only_on_the_days_that_clash(project):
    add_desks(project, 1, 1, 3)
    staff = [("Mon/Tue", 0), ("Wed-Fri", 0), ("Mon-Wed", 1), ("Wed/Thu", 1), ("Fri", 2), ("1 day", 2)]
    add_people(project, [("Sales", days, f"1.1-{desk}") for days, desk in staff])
    assert errors(project) == [
        "1.1-1 has 1 seat but holds 2 people on Wednesday: Person 2 and Person 3.",
        "1.1-2 has 1 seat but holds 2 people on Friday: Person 4 and Person 5.",
    ]


def test_a_new_list_may_put_a_joiner_at_a_desk_that_is_free_on_their_days(project):
    add_desks(project, 1, 1, 1)
    add_people(project, [("Sales", "Mon", "1.1-0")])
    load(project, "Employee ID,Office Days,Space", [("N1", "Tue", "1.1-0")], kind="people")
    load(project, "Employee ID,Office Days,Space", [("N2", "Tue", "1.1-0")], kind="people")
    assert {key: each["space"] for key, each in people_of(project).items()} == {
        "P0": "1.1-0",
        "N1": "1.1-0",
        "N2": None,
    }


@pytest.mark.parametrize("on", [None, march(10)])
def test_a_drop_on_a_taken_desk_can_share_it_where_the_days_allow(office, on):
    give_days(office, Ann="Mon/Tue", Bob="Tue/Wed", Cy="Wed-Fri")
    verdicts = [assess(office.project, Drop((office[name].id,), office["1.01-1"].id, None)) for name in ("Bob", "Cy")]
    assert [(each.fit, bool(each.shared)) for each in verdicts] == [(Fit.TAKEN, False), (Fit.TAKEN, True)]
    assert "on Tuesday" in verdicts[0].message
    with pytest.raises(Refused):
        office.drop("Bob", "1.01-1", on, OccupantAction.SHARE)
    office.drop("Cy", "1.01-1", on, OccupantAction.SHARE)
    assert [office.where(name, march(11, 9)) for name in ("Ann", "Cy")] == ["1.01-1", "1.01-1"]
    assert office.problems() == []


def test_those_who_share_a_desk_share_its_area(office):
    give_days(office, Ann="Mon/Tue", Cy="Wed-Fri")
    office.drop("Cy", "1.01-1", settlement=OccupantAction.SHARE)
    charges = chargeback(office.project, None, None, Proration.FLOOR)
    # Rooms of 40 m² have three desks. Finance has Bob's and half of Ann's, and Sales the other half and Di's.
    assert [charges[office[name].id].direct for name in ("Finance", "Sales")] == pytest.approx([20, 20])


def shuffled_office(project, seed):
    """Pairs who share desks are split up, and paired afresh at other desks."""
    random, desks = Random(seed), add_desks(project, 1, 2, 5)
    pairs = [random.choice(COMPLEMENTARY[:2]) for _ in desks[:8]]
    add_people(project, [("Team", days, desk) for pair, desk in zip(pairs, desks, strict=False) for days in pair])
    targets, moves = random.sample(desks, len(pairs)), []
    for kind in COMPLEMENTARY[:2]:
        own = [number for number, pair in enumerate(pairs) if pair == kind]
        for half in (0, 1):
            places = random.sample([targets[each] for each in own], len(own))
            moves += [(f"P{2 * n + half}", to, SATURDAY) for n, to in zip(own, places, strict=True) if to != desks[n]]
    load(project, MOVES, moves, schedule="Shuffle")
    return {key: to for key, to, _ in moves}


@pytest.mark.parametrize("seed", range(4))
def test_sequencing_and_replanning_never_double_book_a_shared_desk(project, seed):
    targets = shuffled_office(project, seed)
    api.sequence(project, schedule="Shuffle", start=SATURDAY, per_wave=3, turnaround=f"{seed % 2}d", seconds=0.5)
    assert replay(project).items() >= targets.items()
    api.replan(project, schedule="Shuffle", blackouts=[SATURDAY + timedelta(days=7)], seconds=0.5)
    assert replay(project).items() >= targets.items()
    assert api.check(project) == []


def passing_shares(project):
    """Return the pairs who are at one desk after some wave, but neither at the start nor at the end."""
    seats = {key: each["space"] for key, each in people_of(project).items()}
    moves, together = api.list_records(project, "moves"), []
    for moment in ["", *sorted({each["finish"] for each in moves})]:
        seats |= {each["employee_id"]: each["to"] for each in moves if each["finish"] == moment}
        together.append({(a, b, seats[a]) for a, b in combinations(sorted(seats), 2) if seats[a] == seats[b]})
    return set().union(*together) - together[0] - together[-1]


@pytest.mark.parametrize("seed", range(3))
def test_nobody_shares_a_desk_only_between_waves(project, seed):
    shuffled_office(project, seed)
    api.sequence(project, schedule="Shuffle", start=SATURDAY, per_wave=6, seconds=1)
    assert passing_shares(project) == set()
    api.replan(project, schedule="Shuffle", postpone={"Wave 1": SATURDAY + timedelta(weeks=2)}, seconds=1)
    assert passing_shares(project) == set()
    assert errors(project) == []


def test_a_newcomer_waits_for_a_postponed_holder_with_other_days(project):
    add_desks(project, 1, 1, 3)
    add_people(project, [("A", "Mon", "1.1-0"), ("A", "Tue", "1.1-1")])
    load(project, MOVES, [("P0", "1.1-1", SATURDAY), ("P1", "1.1-2", SATURDAY)], schedule="Chain")
    api.sequence(project, schedule="Chain", start=SATURDAY, per_wave=1)
    assert [each["employee_id"] for each in api.list_records(project, "moves")] == ["P1", "P0"]
    result = api.replan(project, schedule="Chain", postpone={"Wave 1": SATURDAY + timedelta(weeks=2)})
    assert ("Waits for Person 1 to leave 1.1-1" in result.summary, passing_shares(project)) == (True, set())


def test_a_desk_that_must_be_shared_in_passing_does_not_excuse_the_others(office):
    give_days(office, Ann="Mon", Bob="Tue", Cy="Wed", Di="Thu")
    for task, day, moves in (
        ("Leave", 8, {"Bob": "2.01-2", "Di": "2.01-3"}),
        ("Locked", 10, {"Ann": "1.01-2"}),
        ("Free", 10, {"Cy": "2.01-1"}),
    ):
        office.task(task, on=march(day))
        for who, to in moves.items():
            office.line(task, who, to)
    office.put(replace(office["Locked"], locked=True))
    plan = replan(office.project, office.schedule(), ReplanRequest(march(9)))
    assert [each.name for each in plan.redatings] == ["Bob", "Cy", "Di"]
    assert "first on Wed 10 Mar 2027: 1.01-2." in " ".join(plan.change.notes)


def test_a_swap_of_people_with_different_days_needs_no_spare_desk(project):
    add_desks(project, 1, 1, 2)
    add_people(project, [("A", "Mon", "1.1-0"), ("A", "Tue", "1.1-1")])
    load(project, MOVES, [("P0", "1.1-1", SATURDAY), ("P1", "1.1-0", SATURDAY)], schedule="Swap")
    assert api.sequence(project, schedule="Swap", start=SATURDAY, per_wave=1).summary.startswith("2 waves, 0 double")


def test_a_no_show_holds_up_only_those_who_come_on_the_same_days(project):
    add_desks(project, 1, 1, 4)
    add_people(project, [("A", "Mon/Tue", "1.1-0"), ("A", "Tue", "1.1-1"), ("A", "Wed", "1.1-2")])
    moves = [("P0", "1.1-3", SATURDAY), ("P1", "1.1-0", SATURDAY), ("P2", "1.1-0", SATURDAY)]
    load(project, MOVES, moves, schedule="Day")
    task = api.list_records(project, "tasks")[0]["name"]
    api.done(project, task=task, except_=["P0"], at=f"{SATURDAY}T17:00")
    assert [each["space"] for each in people_of(project).values()] == ["1.1-0", "1.1-1", "1.1-0"]


def test_a_clash_that_new_office_days_cause_is_not_dated_from_when_the_sharing_began(office):
    give_days(office, Ann="Mon", Bob="Tue")
    (stay,) = office.project.where(Placement, "subject_id", office["Bob"].id)
    office.put(replace(stay, space_id=office["1.01-1"].id, start=march(1, 8) - timedelta(days=20)))
    give_days(office, Bob="Mon")
    assert [each.message for each in office.problems()] == [
        "1.01-1 has 1 seat but holds 2 people on Monday: Ann and Bob."
    ]


def test_a_clash_no_longer_names_someone_who_is_recorded_as_gone(office):
    give_days(office, Ann="Tue/Wed", Bob="Wed/Thu", Cy="Tue-Thu")
    for name in ("Bob", "Cy"):
        (stay,) = office.project.where(Placement, "subject_id", office[name].id)
        stay = office.put(replace(stay, space_id=office["1.01-1"].id, start=march(1, 8) - timedelta(days=20)))
    (clash,) = office.problems()
    assert "holds up to 3 people on Tuesday, Wednesday and Thursday" in clash.message
    left = march(1, 8) - timedelta(days=2)
    office.put(replace(stay, end=left), Placement(subject_id=stay.subject_id, space_id=office["1.02"].id, start=left))
    assert [each.message for each in office.problems()] == [
        "1.01-1 has 1 seat but holds 2 people on Wednesday: Ann and Bob."
    ]
