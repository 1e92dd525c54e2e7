"""Who waits for whom among the pending moves of some schedules, whatever their dates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.sequencing.chains import find_queues
from fmdesk.planning.moves.stays import FOREVER, Leg
from fmdesk.planning.seating.ledger import capacities


class Shape(StrEnum):
    STUCK = "stuck"
    CYCLE = "cycle"
    CHAIN = "chain"


class Mover(NamedTuple):
    """One person's first and last move in the schedules."""

    first: Leg
    last: Leg  # Differs from the first for someone who stops on the way.


@dataclass(frozen=True)
class Queue:
    """People who wait for each other's seats."""

    shape: Shape
    people: list[Mover]  # Each takes the seat of the one before.


def queues_of(project: Project, schedules: Sequence[Schedule]) -> list[Queue]:
    """Return the stuck queues, then the cycles, then the chains, each with the longest first."""
    if not schedules:
        return []
    own = {element.id for schedule in schedules for element in elements_in(project, schedule)}
    tracks, seats = occupancy(project, schedules[0].id).people, capacities(project)
    journeys = ([leg for leg in journey if leg.element_id in own] for journey in tracks.journeys.values())
    people = [Mover(legs[0], legs[-1]) for legs in journeys if legs]
    people.sort(key=lambda each: natural_key(label(project, each.first.subject_id)))
    moving = {each.first.subject_id for each in people}
    ids = list({place for each in people for place in (each.first.origin_id, each.last.target_id) if place})
    numbers: dict[str | None, int] = {space_id: number for number, space_id in enumerate(ids)}
    origins = [numbers.get(each.first.origin_id) for each in people]
    demand, leaving, coming = weekday_demand(project), defaultdict(list), defaultdict(list)
    for origin, mover in zip(origins, people, strict=True):
        leaving[origin].append(mover.first.subject_id)
        coming[mover.last.target_id].append(mover.first.subject_id)

    def free(space: int) -> int:
        stays, capacity = tracks.stays_in(ids[space]), seats[ids[space]]
        staying = [stay.subject_id for stay in stays if stay.end == FOREVER and stay.subject_id not in moving]
        here, arriving = [*staying, *leaving[space]], coming[ids[space]]
        if capacity is None or demand.is_uniform([*here, *arriving]):
            return (len(arriving) if capacity is None else capacity - len(staying)) - len(leaving[space])
        # At a shared desk, as many come at once as fit in by weekday, and all can if they only wait for those who go.
        at_once = sum(demand.peak([*here, *arriving[: n + 1]]) <= capacity for n in range(len(arriving)))
        all_fit = demand.peak([*staying, *arriving]) <= capacity
        return max(at_once, len(arriving) - len(leaving[space])) if all_fit else at_once

    found = find_queues(range(len(people)), origins, [numbers.get(each.last.target_id) for each in people], free)
    return [
        Queue(shape, [people[each] for each in queue])
        for shape, queues in zip(Shape, (found.stuck, found.cycles, found.chains), strict=True)
        for queue in sorted(queues, key=lambda each: (-len(each), each))
    ]
