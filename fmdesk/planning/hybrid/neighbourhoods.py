"""Neighbourhoods: their desks, their people, and how full they are on each weekday.

A neighbourhood is a space with no outline, which has the seats of the desks that belong to it. So it is a destination
like any other.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.seating.interactions import person_and_departments
from fmdesk.planning.seating.ledger import capacities, pooled_seats


def neighbourhoods(project: Project) -> list[Space]:
    found = project.where(Space, "use", SpaceUse.NEIGHBOURHOOD)
    return sorted(found, key=lambda each: (natural_key(label(project, each.id)), each.id))


def members_of(project: Project, neighbourhood_id: str) -> list[Space]:
    """Return its desks and rooms, the fixed ones too."""
    found = project.where(Space, "neighbourhood_id", neighbourhood_id)
    return sorted(found, key=lambda each: (natural_key(each.code), each.id))


def place_for_people(project: Project, space: Space) -> Space:
    """Return where someone belongs who is sent to a space: a shared desk stands for its neighbourhood."""
    is_pooled = space.neighbourhood_id is not None and space.id in pooled_seats(project)
    return project.get(Space, space.neighbourhood_id or "") if is_pooled else space


def is_open_to(project: Project, neighbourhood: Space, person: Person) -> bool:
    """Return whether a person is in one of its teams. One that names no team is for everyone."""
    return not neighbourhood.team_ids or not set(neighbourhood.team_ids).isdisjoint(
        person_and_departments(project, person)
    )


@dataclass(frozen=True)
class NeighbourhoodLoad:
    """A neighbourhood's shared seats, and the people who use them."""

    seats: int
    person_ids: list[str]
    by_day: Counter[Weekday]

    @property
    def ratio(self) -> float | None:
        return len(self.person_ids) / self.seats if self.seats else None


def load_of(project: Project, neighbourhood_id: str, viewed_id: str | None, at: datetime | None) -> NeighbourhoodLoad:
    people = occupancy(project, viewed_id).people.present(neighbourhood_id, at)
    seats = capacities(project, at)[neighbourhood_id] or 0
    return NeighbourhoodLoad(seats, people, weekday_demand(project).by_day(people))
