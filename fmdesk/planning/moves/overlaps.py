"""Desks that are shared for a while, because someone arrives before a colleague with other office days has left."""

from collections import defaultdict
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import Occupancy, occupancy
from fmdesk.planning.moves.stays import FOREVER, Leg

SHARE_FOR_KEEPING_APART = 0.75  # Of a solver's time. The rest is for a plan with overlaps, if it finds none without.


class Overlap(NamedTuple):
    """The time from a planned arrival at a desk until either the newcomer or its holder leaves it."""

    desk_id: str
    arrival: Leg
    holder_id: str
    until: datetime


def overlaps(project: Project, view: Occupancy) -> list[Overlap]:
    """Find the overlaps that office days allow. Those on the same days are problems, and lasting ones are meant."""
    demand, found = weekday_demand(project), []
    for desk in (project.get(Space, each) for each in view.people.arrival_spaces()):
        if desk.kind is not SpaceKind.WORKSTATION:
            continue
        for held, new in combinations(sorted(view.people.stays_in(desk.id), key=lambda each: each.start), 2):
            until = min(held.end, new.end)
            if new.arrival and new.start < until < FOREVER:
                present = view.people.present(desk.id, new.start)
                if demand.peak(present) <= (desk.capacity or 1) < len(present):
                    found.append(Overlap(desk.id, new.arrival, held.subject_id, until))
    return sorted(found, key=lambda each: (each.arrival.start, label(project, each.desk_id)))


def is_single_desk(project: Project, space_id: str) -> bool:
    space = project.get(Space, space_id)
    return space.kind is SpaceKind.WORKSTATION and (space.capacity or 1) == 1


def people_kept_apart(project: Project, schedule_id: str) -> dict[str, list[tuple[str, str]]]:
    """Return, by desk, the pairs whose office days would let them share it, but who have it one after the other."""
    demand, people, found = weekday_demand(project), occupancy(project, schedule_id).people, defaultdict(list)
    for desk_id in () if demand.is_uniform() else people.arrival_spaces():
        stays = people.stays_in(desk_id) if is_single_desk(project, desk_id) else []
        together = {
            frozenset((one.subject_id, other.subject_id))
            for one, other in combinations(stays, 2)
            if max(one.start, other.start) < min(one.end, other.end) or not (one.arrival or other.arrival)
        }
        for pair in combinations(sorted({each.subject_id for each in stays}), 2):
            if frozenset(pair) not in together and demand.peak(pair) <= 1:
                found[desk_id].append(pair)
    return dict(found)


def overlap_notes(project: Project, schedule_id: str) -> list[str]:
    """Return a note for a preview on the desks that the plan has people share for a while, if there are any."""
    found = overlaps(project, occupancy(project, schedule_id))
    desks = list(dict.fromkeys(label(project, each.desk_id) for each in found))
    if not desks:
        return []
    return [
        f"At {counted(len({each.desk_id for each in found}), 'desk')} someone arrives before a colleague with other "
        f"office days has left, first on {date_text(found[0].arrival.start.date())}: {listed(desks, 6)}. "
        "Their notices say that they share for a while."
    ]
