"""Filling an imported building with generated people, and moving them."""

import random

from fmdesk import api
from fmdesk.document import Document
from fmdesk.model.change import Change
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Constraint, Element, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from tests.support.office import march


def plan_a_move(path, people, departments=12, waves=2, seed=0):
    """Move people between numbered spaces of any size. Returns the moves as `fmdesk list` gives them."""
    chance = random.Random(seed)
    with Document(path) as document:
        spaces = sorted((each for each in document.project.all(Space) if each.code), key=lambda e: (e.code, e.outline))
        schedule = Schedule(name="Restack", start=march(1, 0))
        teams = [Organisation(name=f"Department {number + 1}") for number in range(departments)]
        tasks = [
            Task(name=f"Wave {number + 1}", constraint=Constraint.MUST_START_ON, constraint_time=march(10 + 7 * number))
            for number in range(waves)
        ]
        records = [schedule, *teams, *tasks]
        records += [
            Element(task_id=e.id, schedule_id=schedule.id, position=n, duration=480) for n, e in enumerate(tasks)
        ]
        for number in range(people):
            origin, target = chance.sample(spaces, 2)
            person = Person(name=f"Alex Person{number}", department_id=chance.choice(teams).id)
            line = Line(
                task_id=tasks[number % waves].id, subject_id=person.id, to_id=target.id, expected_from_id=origin.id
            )
            records += [person, Placement(subject_id=person.id, space_id=origin.id), line]
        document.apply(Change("Plan a move", tuple((None, each) for each in records), imported=True))
    return api.list_records(path, "moves")
