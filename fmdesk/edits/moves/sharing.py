"""Where people can sit beside others who come on different days."""

from collections.abc import Callable, Iterable, Sequence

from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.seating.ledger import capacities


def shared_places(
    project: Project, person_ids: Iterable[str], desks: Sequence[Space], occupants: Callable[[str], list[str]]
) -> dict[str, str]:
    """Give each person the emptiest of the desks that is free on all of their days. Empty unless all get one."""
    demand, seats, places = weekday_demand(project), capacities(project), {}
    people = {each.id: list(occupants(each.id)) for each in desks}
    for person_id in sorted(person_ids, key=lambda each: -len(demand.days_of(each))):
        fitting = (key for key, others in people.items() if 0 < (seats[key] or 0) >= demand.peak([*others, person_id]))
        if (desk_id := min(fitting, key=lambda key: len(people[key]), default=None)) is None:
            return {}
        places[person_id] = desk_id
        people[desk_id].append(person_id)
    return places
