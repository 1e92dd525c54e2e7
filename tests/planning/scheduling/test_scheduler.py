"""Dates and float under constraints, links and calendars."""

from dataclasses import replace

import pytest

from fmdesk.edits.scheduling.tasks import rearrange
from fmdesk.edits.scheduling.timing import link_rows
from fmdesk.errors import Refused
from fmdesk.model.scheduling.calendars import OFFICE_HOURS, Calendar, CalendarException
from fmdesk.model.scheduling.schedules import Constraint, LagUnit, Link, LinkKind, Schedule
from fmdesk.planning.scheduling.constraints import parse_constraint
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from tests.support.office import march


def timing_of(office, name):
    return timetable(office.project)[office[name].id]


@pytest.mark.parametrize(
    ("constraint", "day", "latest"),
    [
        ("as soon as possible", 1, 26),
        ("not start before", 10, 26),
        ("may start after", 11, 26),
        ("must start on", 10, 10),
        ("must finish on", 10, 10),
        ("must start before", 1, None),
        ("must finish before", 1, 9),
        ("must move out by", 1, 10),
        ("not finish before", 10, 26),
        ("as late as possible", 26, 26),
    ],
)
def test_a_one_day_task_constrained_to_wednesday_the_tenth(office, constraint, day, latest):
    office.task("Four weeks", 20)
    office.task(
        "Day", constraint=Constraint(constraint), constraint_time=None if "possible" in constraint else march(10)
    )
    assert office.dates("Day") == (march(day, 8), march(day, 17))
    if latest:
        assert timing_of(office, "Day").late_finish == march(latest, 17)
    else:
        assert timing_of(office, "Day").late_start.date() == march(9)
    assert office.problems() == []


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("SNET", "not start before"),
        ("Must-Start_On", "must start on"),
        ("Finish No Later Than", "must finish before"),
        ("whenever", None),
    ],
)
def test_constraint_names(text, meant):
    assert parse_constraint(text) == meant


@pytest.mark.parametrize(
    ("kind", "lag", "unit", "start"),
    [
        ("FS", 0, LagUnit.WORKING, march(15, 8)),
        ("FS", -480, LagUnit.WORKING, march(12, 8)),
        ("FS", 3 * 1440, LagUnit.ELAPSED, march(16, 8)),
        ("SS", 50, LagUnit.PERCENT, march(10, 13)),
        ("FF", 480, LagUnit.WORKING, march(15, 8)),
        ("SF", 0, LagUnit.WORKING, march(5, 8)),
    ],
)
def test_links_from_a_task_that_takes_the_second_week(office, kind, lag, unit, start):
    first, second = office.task("Week", 5, on=march(8)), office.task("Day")
    office.put(Link(predecessor_id=first.id, successor_id=second.id, kind=LinkKind(kind), lag=lag, lag_unit=unit))
    assert office.dates("Day")[0] == start


def test_a_holiday_inside_a_task_moves_its_successor_at_once_and_for_good(office):
    office.task("Pack", 3)
    office.task("Move", after="Pack")
    office.put(replace(office["Standard"], exceptions=(CalendarException(first=march(2), last=march(2)),)))
    assert office.dates("Move")[0] == march(5, 8)
    office.reopen()
    assert office.dates("Move")[0] == march(5, 8)


def test_only_the_move_uses_the_weekend_calendar(office):
    weekend = office.put(Calendar(name="Movers", week=(OFFICE_HOURS,) * 7))
    office.task("Pack", on=march(5))
    office.task("Move", after="Pack", element={"calendar_id": weekend.id})
    office.task("Unpack", after="Move")
    assert [office.dates(each)[0] for each in ("Pack", "Move", "Unpack")] == [march(5, 8), march(6, 8), march(8, 8)]


def test_a_loop_of_links_or_nesting_is_refused_and_named(office):
    a, _, c = office.task("A"), office.task("B", after="A"), office.task("C", after="B")
    with pytest.raises(Refused, match="C → A → B → C"):
        office.apply(link_rows(office.project, [c.id, a.id]))
    with pytest.raises(Refused, match="loop"):
        office.apply(rearrange(office.project, [c], a))
    inner = office.put(Schedule(name="Inner", start=march(1, 0), parent_id=a.schedule_id))
    with pytest.raises(Refused, match="Restack → Inner → Restack"):
        office.put(replace(office["Restack"], parent_id=inner.id))


def test_wall_clock_times_hold_across_a_daylight_saving_change(office):
    office.task("Night", on=march(27, 22), element={"duration": 600, "elapsed": True})
    assert office.dates("Night") == (march(27, 22), march(28, 8))


def test_a_milestone_adds_no_time(office):
    office.task("A")
    office.task("Gate", 0, after="A")
    office.task("B", after="Gate")
    assert (office.dates("Gate"), office.dates("B")[0]) == ((march(1, 17), march(1, 17)), march(2, 8))


def test_free_and_total_float(office):
    office.task("Long", 5)
    office.task("A")
    office.task("B", after="A")
    floats = [
        (free_float(each), each.total_float, each.critical)
        for each in (timing_of(office, name) for name in ("Long", "A", "B"))
    ]
    assert floats == [(0, 0, True), (0, 3 * 480, False), (3 * 480, 3 * 480, False)]


def test_a_pin_holds_against_a_link_and_the_chain_is_named(office):
    office.task("Order", 2)
    office.task("Build", 3, after="Order")
    office.task("Move", on=march(4), after="Build")
    assert (office.dates("Move")[0], timing_of(office, "Build").total_float) == (march(4, 8), -2 * 480)
    (problem,) = office.problems()
    assert "2d too late for that: Order → Build → Move" in problem.message


def test_a_nested_schedule_waits_for_a_link(office):
    first = office.task("First", 2)
    inner = office.put(Schedule(name="Inner", start=march(1, 0), parent_id=first.schedule_id))
    office.task("Inside", element={"schedule_id": inner.id})
    office.apply(link_rows(office.project, [first.id, inner.id]))
    assert office.dates("Restack") == (march(1, 8), march(3, 17))


def test_actual_dates_overrule_the_plan(office):
    office.task("A", element={"actual_start": march(3, 8), "actual_finish": march(4, 12), "completion": 100})
    office.task("B", after="A")
    assert office.dates("B") == (march(4, 13), march(5, 12))


def test_a_milestone_at_the_close_of_the_day_before_meets_must_start_before(office):
    office.task("Week", 5)
    office.task("Ready", 0, after="Week", constraint=Constraint.MUST_START_BEFORE, constraint_time=march(6))
    assert (office.dates("Ready"), office.problems()) == ((march(5, 17), march(5, 17)), [])


def test_a_task_that_must_start_before_a_day_is_held_to_the_morning_before(office):
    office.task("Early", constraint=Constraint.MUST_START_BEFORE, constraint_time=march(1))
    start, finish = office.dates("Early")
    assert (f"{start:%a %d %H:%M}", f"{finish:%a %d %H:%M}") == ("Fri 26 08:00", "Fri 26 17:00")
    office.task("Week", 5)
    office.task("Next", after="Week", constraint=Constraint.MUST_START_BEFORE, constraint_time=march(8))
    assert office.dates("Next") == (march(5, 8), march(5, 17))
    assert ["too late" in each.message for each in office.problems() if each.element_id == office["Next"].id] == [True]


def test_a_task_that_can_start_in_the_afternoon_before_stays_there(office):
    office.task("Most", 4.5)
    office.task("Next", after="Most", constraint=Constraint.MUST_START_BEFORE, constraint_time=march(8))
    assert (office.dates("Next")[0], office.problems()) == (march(5, 13), [])
