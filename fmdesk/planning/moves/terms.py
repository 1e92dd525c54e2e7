"""What a notice tells someone beyond their move: whether they share the new place, and on which days they have it."""

from enum import StrEnum
from typing import NamedTuple

from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.patterns import pattern_of, stated_pattern
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import desks_in


class Sharing(StrEnum):
    """The values are stored in revisions, and printed in the list of changes."""

    NONE = ""
    ANY_DESK = "any free desk"
    DESK = "a shared desk"
    SEATS = "shared seats"
    CLASH = "shared, with a clash"


class Terms(NamedTuple):
    """Days are told only to those who share, and to those whose days were chosen for them."""

    sharing: Sharing = Sharing.NONE
    days: str = ""


def has_team_days(project: Project, person: Person) -> bool:
    return pattern_of(project, person) != stated_pattern(project, person)


def terms_of(project: Project, person: Person, space: Space, viewed_id: str) -> Terms:
    days, is_desk = pattern_of(project, person).text, space.kind is SpaceKind.WORKSTATION
    if space.is_neighbourhood or (days and space.kind is SpaceKind.ROOM and desks_in(project, space.id)):
        return Terms(Sharing.ANY_DESK, days)
    if days and (is_desk or space.capacity):
        users = list(occupancy(project, viewed_id).people.present_within(space.id, IN_THE_END))
        if person.id in users and len(users) > (space.capacity or 1):
            demand = weekday_demand(project)
            if not set(demand.days_over(users, space.capacity or 1)).isdisjoint(demand.days_of(person.id)):
                return Terms(Sharing.CLASH, days)
            return Terms(Sharing.DESK if is_desk else Sharing.SEATS, days)
    return Terms(days=days if has_team_days(project, person) else "")
