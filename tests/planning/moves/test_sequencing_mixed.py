"""Restacks in which constraints, closures, locked tasks, leavers and shared rooms all meet."""

from dataclasses import replace
from datetime import datetime
from random import Random

import pytest

from fmdesk.edits.moves.sequencing import sequence
from fmdesk.errors import Refused
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element, Schedule, Task
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.problems.finder import find_problems
from tests.support.office import NOW, march
from tests.support.restacks import SATURDAY, random_restack

SEEDS = 20


def mixed(seed):
    """Return a project, its schedule, some people's first and last day to move, and the room that closes."""
    random, restack = Random(seed), random_restack(seed, 9, 3, shared=seed % 2)
    records = restack.records()
    schedule = next(each for each in records if isinstance(each, Schedule))
    spare, spans = len(restack.seats) - 1, {}

    def task(element=None, **values):
        records.append(made := Task(name=f"T{len(records)}", **values))
        records.append(Element(task_id=made.id, schedule_id=schedule.id, **element or {}))
        return made.id

    task(constraint=Constraint.MUST_START_ON, constraint_time=march(22), closed_ids=(f"S{spare:021}",))
    early, late = task(deadline=march(28)), task(constraint=Constraint.NOT_START_BEFORE, constraint_time=march(12))
    locked = task({"locked": True}, constraint=Constraint.MUST_START_ON, constraint_time=march(10))
    leaving = {"destination": Destination.LEAVING, "to_id": None}
    choices = (
        ({"task_id": early}, (SATURDAY, march(28))),
        ({"task_id": late}, (march(12), datetime.max.date())),
        ({"task_id": locked, **leaving}, (march(10), march(10))),
    )
    for number, line in enumerate(records):
        if isinstance(line, Line) and (pick := random.randrange(7)) < len(choices):
            values, spans[line.subject_id] = choices[pick]
            records[number] = replace(line, **values)
    return Project(records), schedule, spans, f"S{spare:021}"


def test_every_answer_is_free_of_new_problems_and_keeps_its_dates():
    answered = 0
    for seed in range(SEEDS):
        project, schedule, spans, closed_id = mixed(seed)
        wave_rules = WaveRules(
            SATURDAY, 3 + seed % 4, every=1440 * (2 if seed % 3 == 0 else 7), turnaround=480 if seed % 5 > 2 else 0
        )
        try:
            project.apply(sequence(project, schedule, replace(wave_rules, seconds=0.2)).change)
        except Refused:
            continue
        answered += 1
        # Someone who has no move at all may be in the room that closes, and no order of moves mends that.
        problems = [
            each
            for each in find_problems(project, [], NOW)
            if each.space_id != closed_id or any(map(occupancy(project).people.journeys.get, each.record_ids))
        ]
        assert [each.message for each in problems] == [], seed
        for person_id, (first, last) in spans.items():
            assert all(first <= leg.start.date() <= last for leg in occupancy(project).people.journeys[person_id]), seed
    assert answered > SEEDS * 0.6


@pytest.mark.parametrize("start", [march(5), march(5, 18)])
def test_waves_keep_the_evening_calendar_of_their_moves(office, start):
    evenings = office.put(Calendar(name="Evenings", week=(((18 * 60, 22 * 60),),) * 7))
    office.task("Move", 0.5, element={"calendar_id": evenings.id})
    office.line("Move", "Ann", "2.02")
    office.apply(sequence(office.project, office.schedule(), WaveRules(start, 5, seconds=1)).change)
    assert office.dates("Wave 1") == (march(5, 18), march(5, 22))
