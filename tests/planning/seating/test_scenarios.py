"""Copying, comparing and adopting scenarios."""

from dataclasses import replace
from decimal import Decimal

import pytest

from fmdesk.edits.moves.drops import Drop, perform_drop
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.moves.statuses import set_status
from fmdesk.edits.seating.adoption import adopt, live_only
from fmdesk.edits.seating.scenarios import copy_as_scenario, new_scenario
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.moves.logistics import Rate, RateBasis
from fmdesk.model.naming import label
from fmdesk.model.scheduling.schedules import Element, Link, Schedule
from fmdesk.planning.moves.manifest import waves_of
from fmdesk.planning.moves.revisions import differences
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.comparison import figures_of
from fmdesk.planning.seating.headcount import completed_moves, seats_at
from tests.support.office import NOW, march


def try_out(office, scenario, who, to, at):
    drop = Drop((office[who].id,), office[to].id, PlanningContext(at, office[scenario].id))
    office.apply(perform_drop(office.project, drop, NOW))


def ends_in(office, who, scenario=None):
    return label(office.project, seats_at(office.project, scenario and office[scenario].id, IN_THE_END)[office[who].id])


@pytest.fixture
def copied(office):
    """The live plan takes Ann and Bob to 2.02. Its copy, B, takes Ann to 2.01-3 instead."""
    office.task("Pack")
    office.task("Wave", on=march(10), after="Pack")
    office.line("Wave", "Ann", "2.02")
    office.line("Wave", "Bob", "2.02")
    office.live = set(office.project.records())
    office.wave = office["Wave"]
    office.apply(copy_as_scenario(office.project, office["Restack"], "B"))
    try_out(office, "B", "Ann", "2.01-3", march(10, 9))
    return office


@pytest.mark.parametrize(("keep", "place"), [(True, "2.01-2"), (False, "1.02")])
def test_a_live_move_planned_after_the_copy_is_named_and_can_be_kept(copied, keep, place):
    copied.task("Later", on=march(17))
    late = copied.line("Later", "Cy", "2.01-2")
    assert [line.id for _, line in live_only(copied.project, copied["B"]).moves] == [late.id]
    copied.apply(adopt(copied.project, copied["B"], keep_live_only=keep))
    assert [copied.where("Cy", march(day, 0)) for day in (17, 18)] == ["1.02", place]


def test_a_scenario_and_its_copy_alter_nothing_else(copied):
    copied.apply(copy_as_scenario(copied.project, copied["B"], "C"))
    try_out(copied, "C", "Ann", "2.01-2", march(10, 9))
    assert copied.live <= set(copied.project.records())
    assert [ends_in(copied, "Ann", each) for each in (None, "B", "C")] == ["2.02", "2.01-3", "2.01-2"]
    assert len(copied.project.table(Link)) == 3
    with pytest.raises(Refused, match="already a schedule"):
        copy_as_scenario(copied.project, copied["B"], " c ")


def test_adopting_replaces_the_live_schedule_and_can_be_undone(copied):
    before = set(copied.project.records())
    copied.apply(adopt(copied.project, copied["B"]))
    assert [(each.name, each.scenario) for each in copied.project.all(Schedule)] == [("B", False)]
    assert (ends_in(copied, "Ann"), len(copied.project.table(Line))) == ("2.01-3", 2)
    copied.document.undo()
    copied.reopen()
    assert set(copied.project.records()) == before


def test_adopting_keeps_moves_that_were_completed_meanwhile(copied):
    (line,) = [
        e for e in copied.project.where(Line, "task_id", copied.wave.task_id) if e.subject_id == copied["Bob"].id
    ]
    copied.apply(complete_lines(copied.project, [(copied.project.get(Element, copied.wave.id), line)], march(11, 9)))
    copied.apply(adopt(copied.project, copied["B"]))
    assert [each.status for each in copied.project.where(Line, "subject_id", copied["Bob"].id)] == [Status.COMPLETED]
    assert (len(completed_moves(copied.project)), ends_in(copied, "Ann")) == (1, "2.01-3")


def test_live_changes_make_lines_stale(office):
    office.apply(new_scenario(office.project, "B", march(8)))
    try_out(office, "B", "Ann", "2.01-3", march(10, 9))
    try_out(office, "B", "Bob", "2.01-2", march(10, 9))
    assert figures_of(office.project, office["B"].id, march(1)).stale == []
    office.drop("Ann", "1.01-3")
    office.drop("Cy", "2.01-2")
    assert figures_of(office.project, office["B"].id, march(1)).stale == [
        "Ann was to move from 1.01-1, but will now start from 1.01-3.",
        "Bob was to move to 2.01-2, where Cy will now sit.",
    ]


def test_the_figures_of_today_and_of_a_scenario(copied):
    rates = {RateBasis.PERSON: 100, RateBasis.CRATE: 5, RateBasis.WAVE: 400}
    copied.put(*(Rate(name=basis, basis=basis, amount=Decimal(amount)) for basis, amount in rates.items()))
    copied.put(replace(copied["Ann"], needs="Wheelchair"), replace(copied["1.01-1"], accessible=True))
    today, tried = (
        figures_of(copied.project, None, march(1), planned=False),
        figures_of(copied.project, copied["B"].id, march(1)),
    )
    assert (today.moves, today.vacant, today.unmet, today.split) == (0, 6, [], ["Sales"])
    assert (tried.moves, tried.cost) == (2, 200 + 10 + 400)
    assert tried.unmet == ["Ann sits in 2.01-3, which is not accessible."]


def test_a_cancellation_and_an_activity_made_live_after_the_copy_can_be_kept(copied):
    (bob,) = [
        each
        for each in copied.project.where(Line, "task_id", copied.wave.task_id)
        if each.subject_id == copied["Bob"].id
    ]
    copied.apply(set_status(copied.project, [(copied.wave, bob)], Status.CANCELLED, NOW))
    copied.task("Clean", on=march(12))
    copied.apply(adopt(copied.project, copied["B"], keep_live_only=True))
    assert (ends_in(copied, "Ann"), ends_in(copied, "Bob")) == ("2.01-3", "1.01-2")
    assert copied.dates("Clean") == (march(12, 8), march(12, 17))


def test_an_issued_pack_stays_the_measure_of_changes_after_adopting(copied):
    copied.apply(issue_pack(copied.project, [copied["Restack"]], NOW, "planner"))
    copied.apply(adopt(copied.project, copied["B"]))
    (change,) = differences(copied.project, [copied["B"]], waves_of(copied.project, [copied["B"]]))
    assert (change.before.name, change.before.number, change.after.number) == ("Ann", 1, 1)


def test_a_floor_that_a_scenario_empties_counts_neither_as_vacant_seats_nor_as_area(office):
    office.apply(new_scenario(office.project, "One floor", march(1)))
    try_out(office, "One floor", "Di", "1.01-3", march(10, 9))
    draft = Draft(office.project)
    draft.update(office["One floor"], emptied_ids=(office["Floor 2"].id,))
    office.apply(draft.change("Empty"))
    live, scenario = (figures_of(office.project, each, march(1)) for each in (None, office["One floor"].id))
    # Each floor has five seats on 60 m², and there are four people.
    assert (live.vacant, live.vacancy, live.area_each) == (6, 0.6, pytest.approx(30))
    assert (scenario.vacant, scenario.vacancy, scenario.area_each) == (1, 0.2, pytest.approx(15))
