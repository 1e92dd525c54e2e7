"""Putting moves into waves, checked against an independent replay and an exhaustive search."""

from dataclasses import replace
from datetime import date

import pytest

from fmdesk.edits.moves.sequencing import sequence
from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange import listings
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Link, Schedule, Task
from fmdesk.planning.moves.sequencing.dependencies import Shape, queues_of
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.progress import Stopped, no_progress
from tests.support.office import march
from tests.support.restacks import SATURDAY, Restack, exhaustive, random_restack, replay


def sequenced(restack, per_wave, turnaround=0, seconds=0, progress=no_progress, **wave_rules):
    project = Project(restack.records())
    (schedule,) = project.all(Schedule)
    proposal = sequence(
        project,
        schedule,
        WaveRules(SATURDAY, per_wave, turnaround=turnaround * 480, seconds=seconds, **wave_rules),
        progress,
    )
    project.apply(proposal.change)
    return proposal, replay(restack, list(listings.moves(project, [schedule])), per_wave, turnaround)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("turnaround", [0, 2, 7])
def test_random_restacks_replay_without_a_clash(shared, turnaround):
    for seed in range(10):
        restack = random_restack(seed, 15 + 5 * seed, 1 + seed % 5, shared)
        every = 1440 * (1 if seed % 4 == 3 else 7)
        proposal, (waves, doubles) = sequenced(restack, 3 + seed, turnaround, every=every)
        assert proposal.score[:2] == (waves, doubles)
        assert proposal.least_waves <= waves


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("turnaround", [0, 2])
def test_small_cases_equal_an_exhaustive_search(shared, turnaround):
    for seed in range(18):
        restack, per_wave = random_restack(seed, 4 + seed % 2, seed % 3 % (3 - seed % 2), shared), 2 + seed // 6
        best = exhaustive(restack, per_wave, turnaround)
        if best in (None, (0, 0)):
            with pytest.raises(Refused):
                sequenced(restack, per_wave, turnaround, 20)
        else:
            proposal, found = sequenced(restack, per_wave, turnaround, 20)
            assert (found, proposal.proven) == (best, 3), seed


def test_a_cycle_is_broken_only_to_save_a_wave():
    three_pairs = Restack([1] * 7, [0, 1, 2, 3, 4, 5], [1, 0, 3, 2, 5, 4])
    assert sequenced(three_pairs, 3, seconds=20)[1] == (3, 0)
    three_triples = Restack([1] * 10, list(range(9)), [1, 2, 0, 4, 5, 3, 7, 8, 6])
    assert sequenced(three_triples, 5, seconds=20)[1] == (2, 1)


def test_departments_stay_together():
    # Desks 0 to 3 belong to one team, and the others to the second.
    restack = Restack([1] * 8, [0, 4, 1, 5], [2, 3, 6, 7])
    assert sequenced(restack, 2, seconds=20)[0].score == (2, 0, 0)


def test_a_full_building_says_what_would_help():
    ring = Restack([1] * 14, list(range(14)), [*range(1, 14), 0])
    with pytest.raises(Refused, match=r"These 14 people form a cycle.*Allow 14 in a wave, or free one desk"):
        sequenced(ring, 10)
    with pytest.raises(Refused, match="Drop the turnaround, or free one desk"):
        sequenced(ring, 14, turnaround=1)
    with pytest.raises(Refused, match=r"2 people would end up in S2 .* 1 seat for them"):
        sequenced(Restack([1] * 3, [0, 1], [2, 2]), 5)


def test_stopping_keeps_a_valid_plan_and_cancelling_gives_none():
    def raising(kind):
        def progress(fraction, doing):
            raise kind

        return progress

    restack = random_restack(3, 60, 3)
    assert sequenced(restack, 9, 2, 600, raising(Stopped))[1][0] >= 20
    with pytest.raises(Cancelled):
        sequenced(restack, 9, 2, 600, raising(Cancelled))


def run(office, per_wave=5, **wave_rules):
    proposal = sequence(office.project, office.schedule(), WaveRules(SATURDAY, per_wave, **wave_rules))
    office.apply(proposal.change)
    assert [each.message for each in office.problems()] == []
    return proposal


def moves(office):
    rows = listings.moves(office.project, [office.schedule()])
    return sorted((int(row["start"][8:10]), row["name"], row["to"]) for row in rows)


@pytest.fixture
def swap(office):
    office.task("Swap", on=march(2))
    office.line("Swap", "Ann", "1.01-2")
    office.line("Swap", "Bob", "1.01-1")
    return office


def test_a_swap_stays_in_one_wave_and_is_one_undo_step(swap):
    before = set(swap.project.records())
    proposal = run(swap, blackouts=frozenset({SATURDAY}))
    assert moves(swap) == [(13, "Ann", "1.01-2"), (13, "Bob", "1.01-1")]
    assert "in spite of “must start on”" in proposal.change.notes[0]
    swap.document.undo()
    assert set(swap.project.records()) == before


def test_swing_space_is_the_nearest_or_the_named_and_sequencing_again_drops_it(swap):
    run(swap, turnaround=960)
    assert "1.01-3" in {to for day, _, to in moves(swap) if day == 6}
    run(swap, turnaround=960, swing_ids=(swap["2.02"].id,))
    assert [(day, to == "2.02") for day, _, to in moves(swap)] == [(6, True), (6, True), (13, False), (13, False)]
    assert {label(swap.project, each.id) for each in swap.project.all(Link)} == {"Wave 1 → Wave 2"}
    swap.reopen()
    run(swap)
    assert len(moves(swap)) == 2


def test_locked_tasks_and_held_moves_are_left_alone(office):
    office.task("Locked", on=march(17), element={"locked": True})
    office.line("Locked", "Bob", "2.01-2")
    office.task("Rest")
    office.line("Rest", "Ann", "1.01-2")
    held = office.line("Rest", "Cy", "2.02", status=Status.ON_HOLD)
    run(office)
    assert moves(office) == [(1, "Cy", "2.02"), (17, "Bob", "2.01-2"), (20, "Ann", "1.01-2")]
    assert office.project.get(Line, held.id).task_id == held.task_id


def test_constraints_and_closures_hold_through_a_second_sequencing(office):
    office.task("Refit", 10, on=march(8), closed_ids=(office["2.02"].id,))
    office.task("Late", constraint=Constraint.NOT_START_BEFORE, constraint_time=march(25))
    office.task("Urgent", constraint=Constraint.MUST_MOVE_OUT_BY, constraint_time=march(8))
    office.task("Any")
    office.line("Late", "Ann", "2.01-2")
    office.line("Urgent", "Di", "1.01-3")
    office.line("Any", "Cy", "2.02")
    for _ in range(2):
        run(office)
        assert moves(office) == [(6, "Di", "1.01-3"), (27, "Ann", "2.01-2"), (27, "Cy", "2.02")]
    assert office.project.get(Task, office["Wave 1"].task_id).deadline == march(8)


def test_links_are_honoured_and_handed_on(office):
    office.task("Notice", 8)
    office.task("First", after="Notice")
    office.task("Paint", 6, after="First")
    office.task("Second", after="Paint")
    office.line("First", "Ann", "2.01-2")
    office.line("Second", "Bob", "2.01-3")
    for _ in range(2):
        run(office)
        assert moves(office) == [(13, "Ann", "2.01-2"), (27, "Bob", "2.01-3")]
        assert office.dates("Paint")[0] == march(15, 8)


def test_a_room_counts_as_a_whole_for_people_without_a_desk(office):
    office.task("Move")
    office.line("Move", "Cy", "1.01")
    office.line("Move", "Di", "1.01")
    office.line("Move", "Ann", "2.01-1")
    run(office, 1)
    order = [name for _, name, _ in moves(office)]
    assert order.index("Ann") < len(order) - 1  # The room has one free desk, so Ann leaves before the second comes.


@pytest.mark.parametrize(
    ("wave_rules", "cause"),
    [
        ({"per_wave": 0}, "at least one person"),
        ({"every": 0}, "between an hour and a year"),
        ({"seconds": -1}, "time limit"),
        ({"limits": {march(7): 3}}, "is no move window"),
        ({"start": date(2027, 4, 3)}, "No move window suits"),
        ({"per_wave": 1, "start": march(27)}, "Allow 2 in a wave"),
    ],
)
def test_refusals_name_their_cause(swap, wave_rules, cause):
    swap.put(replace(swap.project.get(Task, swap["Swap"].task_id), deadline=march(30)))
    with pytest.raises(Refused, match=cause):
        sequence(swap.project, swap.schedule(), replace(WaveRules(SATURDAY, 5), **wave_rules))


def test_who_waits_for_whom(swap):
    swap.line("Swap", "Di", "2.02")
    swap.line("Swap", "Cy", "2.01-1")
    found = [
        (queue.shape, [label(swap.project, each.first.subject_id) for each in queue.people])
        for queue in queues_of(swap.project, [swap.schedule()])
    ]
    assert found == [(Shape.CYCLE, ["Ann", "Bob"]), (Shape.CHAIN, ["Di", "Cy"])]


def test_links_that_put_an_arrival_before_the_departure_are_named_as_the_cause(office):
    office.task("First")
    office.task("Second", after="First")
    office.task("Third", after="Second", constraint=Constraint.MUST_MOVE_OUT_BY, constraint_time=march(31))
    office.line("First", "Ann", "2.01-1")
    office.line("Second", "Bob", "2.01-2")
    office.line("Third", "Di", "2.02")
    with pytest.raises(Refused, match=r"Ann \(“First”\) needs the seat of Di \(“Third”\) in 2.01-1, but links"):
        run(office)
