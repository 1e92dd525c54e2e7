"""How well each free desk would suit one person, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.seating.interactions import (
    TOGETHERNESS,
    interactions_of,
    people_of,
    person_and_departments,
    weight_of,
)
from fmdesk.planning.seating.needs import requirement_of, shortcomings
from fmdesk.planning.seating.walking.effort import evenly_sampled
from fmdesk.planning.seating.walking.site import WalkingDistances

_SAMPLE, _MOST_PULLS, _MOST_REASONS = 40, 12, 3


@dataclass(frozen=True)
class Suitability:
    """How well one desk suits one person, and why."""

    score: float | None  # 1 for the best of the desks and 0 for the worst. None if nothing draws the person anywhere.
    lacks: list[str]
    near: list[tuple[str, float]]  # What draws the person most, with the metres to it.


def _pulls(project: Project, person: Person) -> list[tuple[str, Sequence[str], float]]:
    """List the person's strongest ties, each with its name, who or what is at its other end, and its weight."""
    pulls: list[tuple[str, Sequence[str], float]] = []
    for actor_id in person_and_departments(project, person):
        for each in interactions_of(project, actor_id):
            other_id = each.to_id if each.from_id == actor_id else each.from_id
            ends = (each.location_id,) if each.location_id else people_of(project, other_id)
            share = weight_of(each) / len(people_of(project, actor_id))
            pulls.append((label(project, each.location_id or other_id), ends, share))
    if person.department_id:
        team = [each.id for each in project.where(Person, "department_id", person.department_id)]
        # Twice, since they walk to their colleagues and their colleagues to them.
        pulls.append((label(project, person.department_id), team, 2 * TOGETHERNESS))
    return sorted((each for each in pulls if each[2]), key=lambda each: -each[2])[:_MOST_PULLS]


def rate_seats(
    project: Project,
    ways: WalkingDistances,
    person: Person,
    space_ids: Sequence[str],
    viewed_id: str | None,
    at: datetime | None,
    promised: Mapping[str, str] | None = None,
) -> dict[str, Suitability]:
    """Rate each of the spaces as a seat for the person, by walking distance and by their requirements.

    Colleagues who have been `promised` a seat count as sitting there.
    """
    if not space_ids:
        return {}
    seats, need = occupancy(project, viewed_id).people.places(at), requirement_of(project, person)
    promised = promised or {}
    desks, totals, rows = np.array([ways.index[each] for each in space_ids]), np.zeros(len(space_ids)), {}
    for name, ends, weight in _pulls(project, person):
        end_ids = (promised.get(each) or seats.get(each) or each for each in ends if each != person.id)
        places = np.array([ways.index.get(each, -1) for each in end_ids], int)
        if len(places := evenly_sampled(places[places >= 0], _SAMPLE)):
            rows[name] = ways.table(places, desks).mean(axis=0)
            totals += weight * rows[name]
    spread = float(np.ptp(totals))
    return {
        space_id: Suitability(
            (float(totals.max() - totals[number]) / spread if spread > 1e-6 else 1.0) if rows else None,
            shortcomings(project, need, space_id),
            [(name, float(row[number])) for name, row in list(rows.items())[:_MOST_REASONS]],
        )
        for number, space_id in enumerate(space_ids)
    }
