"""Who cannot move because someone else has stayed in their seat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product

from fmdesk.model.project import Project
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.plans.hierarchy import rooms_by_space
from fmdesk.planning.seating.ledger import capacities


def held_up(project: Project, view: Occupancy, legs: Sequence[Leg], missed: Sequence[Leg]) -> dict[str, str]:
    """Suppose that the missed legs are not made. Map each person who then finds no seat to someone who has it.

    Only the given legs are looked at. Those who are held up hold up others in their turn.
    """
    seats, rooms = capacities(project), rooms_by_space(project)

    def spaces(space_id: str | None) -> tuple[str, ...]:
        return tuple(dict.fromkeys((space_id, rooms[space_id]))) if space_id else ()

    def hold(leg: Leg) -> None:
        days = demand.days_of(leg.subject_id)
        extra.update(product(spaces(leg.origin_id), days))
        extra.subtract(product(spaces(leg.target_id), days))

    def is_too_full(space_id: str, leg: Leg) -> bool:
        heads, limit = demand.by_day(view.people.present_within(space_id, leg.finish)), seats[space_id]
        days = demand.days_of(leg.subject_id)
        return limit is not None and any(heads[day] + extra[space_id, day] > limit for day in days)

    demand, arrivals, extra = weekday_demand(project), defaultdict(list), Counter[tuple[str, Weekday]]()
    for leg in sorted(legs, key=lambda each: (each.start, each.subject_id), reverse=True):
        for space_id in spaces(leg.target_id):
            arrivals[space_id].append(leg)
    staying, found = list(missed), dict[str, str]()
    held_ids = {each.line.id for each in missed}
    for leg in missed:
        hold(leg)
    for stayer in staying:
        for space_id in spaces(stayer.origin_id):
            for leg in (
                each for each in arrivals[space_id] if each.line.id not in held_ids and each.start >= stayer.start
            ):
                if is_too_full(space_id, leg):
                    found.setdefault(leg.subject_id, stayer.subject_id)
                    staying.append(leg)
                    held_ids.add(leg.line.id)
                    hold(leg)
    return found
