"""Replanning, checked against an independent replay and an exhaustive search."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import pytest

from fmdesk.edits.moves.checklists import STANDARD_STEPS, apply_checklist, steps_of
from fmdesk.edits.moves.move_day import everyone_moved, pending_moves, waiting_for
from fmdesk.edits.moves.replanning import ReplanRequest, replan
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.edits.moves.statuses import dated_move_task
from fmdesk.edits.scheduling.tasks import append_task
from fmdesk.errors import Refused
from fmdesk.exchange import listings
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.moves.logistics import Checklist, Demand, Resource
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.moves.postponement import with_later_waves
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.problems.finder import plan_problems
from tests.support.restacks import SATURDAY, Restack, fewest_changed, journeys_of, random_restack, replay

MONDAY = SATURDAY - timedelta(days=5)


def week(number):
    return SATURDAY + timedelta(weeks=number)


class Sequenced:
    """A restack in waves, whose people have been told unless `told` names only some."""

    def __init__(self, restack, per_wave, turnaround=0, told=None):
        self.restack, self.turnaround = restack, turnaround
        self.project = project = Project(restack.records())
        wave_rules = WaveRules(SATURDAY, per_wave, turnaround=turnaround * 480, seconds=0)
        project.apply(sequence(project, self.schedule, wave_rules).change)
        draft = Draft(project)
        for line in project.all(Line):
            if told is None or int(line.subject_id[1:]) in told:
                draft.update(line, status=Status.ISSUED)
        project.apply(draft.change("Tell"))

    @property
    def schedule(self):
        (schedule,) = self.project.all(Schedule)
        return schedule

    @property
    def moves(self):
        return list(listings.moves(self.project, [self.schedule]))

    @property
    def journeys(self):
        return journeys_of(self.moves)

    def wave(self, number):
        return next(each for each in self.project.all(Element) if label(self.project, each.id) == f"Wave {number}")

    def miss(self, number, *people):
        moves, stayed = pending_moves(self.project, self.wave(number)), {f"P{each:021}" for each in people}
        waiting = waiting_for(self.project, moves, stayed)
        evening = datetime.combine(week(number - 1), time(18))
        self.project.apply(everyone_moved(self.project, moves, stayed, evening, at_that_time=False, waiting=waiting))

    def replan(self, first_day=MONDAY, postponed=None, allow_earlier=False, **rules):
        """Returns those whose moves changed, having checked the plan and that the preview named just them."""
        before, request = self.journeys, ReplanRequest(first_day, postponed or {}, allow_earlier, 20)
        self.proposal = replan(self.project, replace(self.schedule, **rules), request)
        self.project.apply(self.proposal.change)
        replay(self.restack, self.moves, self.schedule.per_wave, self.turnaround)
        assert plan_problems(self.project, None) == []
        changed = {person for person, steps in self.journeys.items() if steps != before[person]}
        assert {int(each.subject_id[1:]) for each in self.proposal.redatings} == changed
        return changed


def independent(people):
    return Restack([1] * 2 * people, list(range(people)), list(range(people, 2 * people)))


def test_the_preview_names_a_past_wave_until_it_is_recorded():
    plan = Sequenced(independent(4), 2)
    request = ReplanRequest(SATURDAY + timedelta(days=1), {plan.wave(2).id: week(2)}, False, 20)

    def reminders():
        return [each for each in replan(plan.project, plan.schedule, request).change.notes if "not recorded" in each]

    assert reminders() == ["Moves of “Wave 1” are not recorded as done. If those people have moved, record that first."]
    plan.miss(1, *range(4))
    assert reminders() == []


def test_a_limit_lowered_by_one_changes_one_person_in_each_wave():
    plan = Sequenced(independent(40), 10)
    assert len(plan.replan(per_wave=9)) == 4
    assert plan.proposal.summary == "4 people change, of whom 4 had been told."
    assert plan.proposal.proven
    assert plan.replan() == set()


def test_those_who_were_not_told_give_way():
    plan = Sequenced(independent(40), 10, told=set(range(40)) - set(untold := range(0, 40, 2)))
    assert plan.replan(per_wave=9) < set(untold)


def test_a_no_show_changes_only_those_who_wait_on_them():
    # Person n takes the desk of person n - 1, for n up to 5. Six more move independently.
    chain = Restack([1] * 19, [*range(1, 7), *range(7, 13)], [*range(6), *range(13, 19)])
    plan = Sequenced(chain, 12)
    plan.miss(1, 3)
    assert [each.code for each in plan_problems(plan.project, None)] == ["no-show"]
    assert plan.replan(week(0) + timedelta(days=1)) == {3, 4, 5}
    assert {steps[0][0] for person, steps in plan.journeys.items() if person in (3, 4, 5)} == {1}
    names = [each.name for each in plan.proposal.redatings]
    first, second, third = (each.why for each in plan.proposal.redatings)
    assert first == "Did not move"
    assert second.startswith(f"Held back: {names[0]} still had ")
    assert third.startswith(f"Held back: {names[1]} still had ")


@pytest.mark.parametrize(
    ("stayed", "reasons"),
    [
        ([0], ["Did not move", "Held back: P0 still had"]),
        ([1], ["Held back: P1 still had", "Did not move"]),
        ([0, 1], ["Did not move", "Did not move"]),
    ],
)
def test_in_a_swap_the_one_who_stayed_did_not_move_and_the_other_was_held_back(stayed, reasons):
    plan = Sequenced(Restack([1] * 4, [0, 1, 2], [1, 0, 3]), 3)
    plan.miss(1, *stayed)
    plan.replan(week(0) + timedelta(days=1))
    assert [each.why[: len(why)] for each, why in zip(plan.proposal.redatings, reasons, strict=True)] == reasons


def rows_of(plan):
    return [label(plan.project, each.id) for each in elements_in(plan.project, plan.schedule)]


def test_a_wave_that_is_postponed_past_others_is_renamed_with_its_checklist_and_they_are_not():
    plan = Sequenced(independent(8), 2)
    checklist = Checklist(name="Steps", steps=STANDARD_STEPS[:1])
    draft = Draft(plan.project)
    draft.put(checklist)
    plan.project.apply(draft.change("Add"))
    plan.project.apply(apply_checklist(plan.project, checklist, [plan.wave(2)]))
    plan.replan(postponed={plan.wave(2).id: week(6)})
    assert rows_of(plan) == ["Wave 1", "Wave 3", "Wave 4", "Send notices: Wave 5", "Wave 5"]
    assert "“Wave 2” becomes “Wave 5”, so that the names follow the dates." in plan.proposal.change.notes
    assert plan.proposal.ending == f"The last move is on Sat {week(6).day} {week(6):%b %Y}."


def test_a_new_wave_between_two_others_is_named_and_listed_between_them():
    plan = Sequenced(independent(4), 2)
    plan.replan(postponed={plan.wave(2).id: week(3)})
    plan.miss(1, next(person for person, steps in plan.journeys.items() if steps[0][0] == 0))
    plan.replan(week(0) + timedelta(days=1))
    assert rows_of(plan) == ["Wave 1", "Wave 1a", "Wave 2"]


@pytest.mark.parametrize(("rules", "new_week"), [({}, 2), ({"postponed_from": ()}, 1)])
def test_a_no_show_is_not_sent_to_the_day_that_a_wave_was_postponed_from_unless_it_is_reopened(rules, new_week):
    plan = Sequenced(independent(4), 2)
    plan.replan(postponed={plan.wave(2).id: week(3)})
    assert plan.schedule.postponed_from == (week(1),)
    plan.miss(1, late := next(person for person, steps in plan.journeys.items() if steps[0][0] == 0))
    plan.replan(week(0) + timedelta(days=1), **rules)
    assert plan.journeys[late][0][0] == new_week


def test_a_wave_can_be_sent_to_the_day_that_another_left_which_reopens_it():
    plan = Sequenced(independent(4), 2)
    plan.replan(postponed={plan.wave(2).id: week(3)})
    plan.replan(postponed={plan.wave(1).id: week(1)})
    assert ({steps[0][0] for steps in plan.journeys.values()}, plan.schedule.postponed_from) == ({1, 3}, (week(0),))


def test_a_wave_that_joins_another_hands_over_its_people_crews_checklist_and_links():
    plan = Sequenced(independent(3), 2)
    plan.replan(per_wave=3)
    first, second, draft = plan.wave(1), plan.wave(2), Draft(plan.project)
    checklist, crew = Checklist(name="Steps", steps=STANDARD_STEPS[:1]), Resource(name="Crew", capacity=9)
    draft.put(checklist)
    draft.put(Demand(task_id=first.task_id, resource_id=draft.put(crew).id, units=4))
    cleaning = append_task(draft, plan.schedule.id, Task(name="Clean"))
    draft.put(Link(predecessor_id=first.id, successor_id=cleaning.id))
    plan.project.apply(draft.change("Add"))
    plan.project.apply(apply_checklist(plan.project, checklist, [first]))
    request = ReplanRequest(MONDAY, {first.id: week(1)}, merges_waves=True)
    plan.project.apply(replan(plan.project, plan.schedule, request).change)
    assert sorted(rows_of(plan)) == ["Clean", "Send notices: Wave 2", "Wave 2"]
    assert [(each["task_name"], each["start"][:10]) for each in plan.moves] == [("Wave 2", str(week(1)))] * 3
    assert [(each.task_id, each.units) for each in plan.project.all(Demand)] == [(second.task_id, 4)]
    assert [each.predecessor_id for each in plan.project.where(Link, "successor_id", cleaning.id)] == [second.id]


def test_a_no_show_takes_spare_room_in_a_later_wave():
    plan = Sequenced(independent(25), 10)
    first = [person for person, steps in plan.journeys.items() if steps[0][0] == 0]
    plan.miss(1, first[0])
    assert plan.replan(week(0) + timedelta(days=1)) == {first[0]}
    assert max(steps[0][0] for steps in plan.journeys.values()) == 2
    assert plan.proposal.redatings[0].why == "Did not move"


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("turnaround", [0, 2])
def test_small_cases_equal_an_exhaustive_search(shared, turnaround):
    compared = 0
    for seed in range(24):
        random = Random(seed)
        restack, told = random_restack(seed, 4, 1 + seed % 2, shared), set(random.sample(range(4), seed % 5))
        per_wave, blackouts = random.choice([(1, ()), (2, ()), (2, (0,)), (3, (1,)), (1, (0, 2))])
        if restack.origins == restack.targets:
            continue
        plan = Sequenced(restack, 3, turnaround, told)
        best = fewest_changed(restack, plan.journeys, told, per_wave, turnaround, blackouts)
        changed = plan.replan(per_wave=per_wave, blackouts=tuple(map(week, blackouts)))
        assert (len(changed & told), len(changed - told)) == best, seed
        compared += bool(changed)
    assert compared > 10


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("turnaround", [0, 2])
def test_random_mishaps_replay_without_a_clash(shared, turnaround):
    for seed in range(4):
        random, per_wave = Random(seed), 6 + seed
        plan = Sequenced(random_restack(seed, 20 + 4 * seed, 2 + seed, shared), per_wave, turnaround)
        before = plan.journeys
        plan.miss(1, random.choice([person for person, steps in before.items() if steps[0][0] == 0]))
        plan.replan(week(0) + timedelta(days=1), blackouts=(week(2),))
        assert all(steps[-1][0] >= before[person][-1][0] for person, steps in plan.journeys.items())
        assert not any(when == 2 for steps in plan.journeys.values() for when, _ in steps)


def test_a_postponed_wave_lands_on_a_window_and_displaces_only_what_it_must():
    plan = Sequenced(independent(25), 10)
    before, first = plan.journeys, plan.wave(1)
    changed = plan.replan(postponed={first.id: week(2) + timedelta(days=1)})
    assert changed == {person for person, steps in before.items() if steps[0][0] == 0}
    assert {plan.journeys[each][0][0] for each in changed} == {3}
    assert "not a move window" in plan.proposal.change.notes[0]


@pytest.mark.parametrize("to_week", [1, 3])
def test_a_stop_in_swing_space_that_is_postponed_still_comes_before_the_move_that_it_serves(to_week):
    plan = Sequenced(Restack([1] * 4, [0, 1, 2], [1, 2, 0]), 2)
    places = {person: [place for _, place in steps] for person, steps in plan.journeys.items()}
    assert sorted(map(len, places.values())) == [1, 1, 2]
    plan.replan(postponed={plan.wave(1).id: week(to_week)})
    assert {person: [place for _, place in steps] for person, steps in plan.journeys.items()} == places


def test_all_later_waves_can_follow_a_postponed_one():
    plan = Sequenced(independent(25), 10)
    before = plan.journeys
    plan.replan(postponed=with_later_waves(plan.project, plan.schedule, {plan.wave(2).id: week(2)}))
    assert all(plan.journeys[each][0][0] == {0: 0, 1: 2, 2: 3}[steps[0][0]] for each, steps in before.items())


def test_nobody_moves_earlier_unless_that_is_allowed():
    plan = Sequenced(independent(12), 10)
    plan.project.apply(replan(plan.project, replace(plan.schedule, per_wave=12), ReplanRequest(MONDAY)).change)
    late = {person for person, steps in plan.journeys.items() if steps[0][0] == 1}
    assert plan.replan(allow_earlier=True, blackouts=(week(1),)) == late
    assert {steps[0][0] for steps in plan.journeys.values()} == {0}


def test_those_who_are_stuck_are_named_with_what_would_help():
    plan = Sequenced(Restack([1] * 3, [0, 1, 2], [1, 2, 0]), 3)
    with pytest.raises(Refused, match=r"P0, P1 and P2 each wait .* Allow 3 in a wave"):
        plan.replan(per_wave=2)


def test_waves_keep_their_names_crews_checklists_and_links_and_an_empty_one_goes():
    plan = Sequenced(independent(12), 5)
    project, crew = plan.project, Resource(name="Movers", capacity=4)
    draft, waves = Draft(project), [plan.wave(number) for number in (1, 2, 3)]
    draft.put(crew)
    for wave in waves:
        draft.put(Demand(task_id=wave.task_id, resource_id=crew.id, units=3))
    project.apply(draft.change("Crews"))
    project.apply(apply_checklist(project, Checklist(name="Usual", steps=STANDARD_STEPS), waves))
    plan.replan(MONDAY - timedelta(days=30), per_wave=3)
    new = plan.wave(4)
    assert [plan.wave(number).id for number in (1, 2, 3)] == [each.id for each in waves]
    assert [each.units for each in project.where(Demand, "task_id", new.task_id)] == [3]
    assert len(steps_of(project, new)) == len(steps_of(project, plan.wave(1))) == len(STANDARD_STEPS)
    plan.replan(MONDAY - timedelta(days=30), per_wave=12, blackouts=(week(1),))
    assert "Wave 2" not in {label(project, each.id) for each in project.all(Element)}
    assert len(project.table(Element)) == 3 * (1 + len(STANDARD_STEPS))


def test_several_moves_of_one_person_keep_their_order():
    plan = Sequenced(Restack([1] * 3, [0], [1]), 5)
    draft, (line,) = Draft(plan.project), plan.project.all(Line)
    later = dated_move_task(draft, plan.schedule, "Again", week(1))
    draft.put(Line(task_id=later.task_id, subject_id=line.subject_id, expected_from_id=line.to_id, to_id=f"S{2:021}"))
    plan.project.apply(draft.change("A second move"))
    plan.restack.targets = [2]
    plan.replan(blackouts=(week(0),))
    assert plan.journeys == {0: [(1, 1), (2, 2)]}
