"""The best free desks for someone who needs one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from datetime import datetime
from functools import partial
from typing import NamedTuple

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.plans.spaces import DeskUse, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.model.units import length_text
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces, rooms_by_space
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.ledger import SeatLedger, capacities, is_for_desk_work, occupants_from, set_apart_text
from fmdesk.planning.seating.needs import (
    Requirement,
    locations_and_types,
    needs_accessible,
    requirement_of,
    spaces_within,
)
from fmdesk.planning.seating.walking.desk_ratings import rate_seats
from fmdesk.planning.seating.walking.site import walking
from fmdesk.progress import Progress, no_progress


class Offer(NamedTuple):
    space_id: str
    reason: str  # What it is near.


def _may_share(person: Person) -> bool:
    return not (person.pinned or needs_accessible(person))


def spaces_to_be_emptied(project: Project, viewed_id: str | None) -> Set[str]:
    """Return the spaces that the live plan empties, and those that the scenario in view does."""
    times = timetable(project)
    roots = {viewed_id, *(times[each.id].root.id for each in occupancy(project, viewed_id).elements)}
    schedules = (each for each in project.all(Schedule) if not each.scenario or times[each.id].root.id in roots)
    return spaces_within(project, (place_id for each in schedules for place_id in each.emptied_ids))


class DeskFinder:
    """Offers the seats that stay free for as long as someone needs them, nearest to their team first."""

    def __init__(self, project: Project, viewed_id: str | None = None, *, feet: bool = False) -> None:
        self._feet = feet
        self._project, self._viewed_id, self._view = project, viewed_id, occupancy(project, viewed_id)
        self._emptied = spaces_to_be_emptied(project, viewed_id)
        self._free: dict[tuple[datetime, datetime], Counter[str]] = {}

    def _occupants(self, space_id: str, since: datetime, until: datetime) -> list[str]:
        stays = self._view.people.stays_in(space_id)
        return [each.subject_id for each in stays if each.start < until and since < each.end]

    def _closed(self, since: datetime, until: datetime) -> list[str]:
        return [each for each, _, start, finish in self._view.closures if start < until and since < finish]

    def _free_seats(self, since: datetime, until: datetime) -> Counter[str]:
        if (since, until) not in self._free:
            occupants = partial(self._occupants, since=since, until=until)
            ledger = SeatLedger(self._project, None, occupants, self._closed(since, until))
            rooms = rooms_by_space(self._project)
            seats = (s for e in ordered_spaces(self._project) if rooms[e.id] == e.id for s in ledger.free_seats(e.id))
            self._free[since, until] = Counter(each.id for each in seats if each.id not in self._emptied)
        return self._free[since, until]

    def _desks_to_share(
        self, person: Person, since: datetime, until: datetime, promised: Mapping[str, str]
    ) -> dict[str, list[str]]:
        """Return the taken desks that are free on all of someone's days, each with those who use it."""
        project, demand = self._project, weekday_demand(self._project)
        if not self._could_share(person.id):
            return {}
        barred = {*self._emptied, *spaces_within(project, self._closed(since, until))}
        seats, rooms, newcomers = capacities(project), rooms_by_space(project), occupants_from(promised)
        found = {}
        for desk in ordered_spaces(project):
            if desk.kind is not SpaceKind.WORKSTATION or desk.desk_use is not DeskUse.ASSIGNED or desk.id in barred:
                continue
            users = [*self._occupants(desk.id, since, until), *newcomers(desk.id)]
            if (
                users
                and demand.peak([*users, person.id]) <= (seats[desk.id] or 0)
                and all(_may_share(project.get(Person, each)) for each in users)
                and not self._occupants(rooms[desk.id], since, until)  # They count on whichever desk is free.
            ):
                found[desk.id] = users
        return found

    def offers(
        self,
        person: Person,
        since: datetime,
        most: int,
        promised: Mapping[str, str] | None = None,
        until: datetime | None = None,
    ) -> list[Offer]:
        """Return the best free seats that meet a person's needs, or failing that the best desks to share.

        `promised` has the seats that others are to get.
        """
        project, promised = self._project, promised or {}
        until = until or employment(project).span(person.id)[1]
        free = self._free_seats(since, until) - Counter(promised.values())
        if found := self._best_of(free, person, most, promised):
            return found
        users, shared = self._desks_to_share(person, since, until, promised), []
        for desk_id, near in self._best_of(users, person, most, promised):
            names = listed(dict.fromkeys(label(project, each) for each in users[desk_id]))
            shared.append(Offer(desk_id, ", ".join(filter(None, (f"shared with {names}", near)))))
        return shared

    def _best_of(self, space_ids: Iterable[str], person: Person, most: int, promised: Mapping[str, str]) -> list[Offer]:
        project, need = self._project, requirement_of(self._project, person)
        usable = [
            each
            for each in space_ids
            if self._is_usable(each, need.type_id) and is_open_to(project, project.get(Space, each), person)
        ]
        ratings = rate_seats(project, walking(project), person, usable, self._viewed_id, IN_THE_END, promised)
        suited = sorted((each for each in usable if not ratings[each].lacks), key=lambda e: -(ratings[e].score or 0))
        return [
            Offer(
                each, ", ".join(f"{length_text(m, feet=self._feet)} from {name}" for name, m in ratings[each].near[:2])
            )
            for each in suited[:most]
        ]

    def why_none(self, person: Person, since: datetime) -> str:
        """Say why someone has no offer."""
        free = self._free_seats(since, employment(self._project).span(person.id)[1])
        if seats := sum(count for each, count in free.items() if self._is_usable(each, None)):
            return f"Free: {counted(seats, 'seat')}. None meets their needs and is open to their team."
        if set_apart := set_apart_text(self._project, free.elements()):
            return f"The only free seats are in meeting rooms, laboratories or amenities. {set_apart}."
        return (
            f"From {date_text(since.date())} on, every desk is at some time taken, planned for someone else, "
            "reserved, closed or to be emptied. You can still drag them to a desk on the plan."
        )

    def _is_usable(self, space_id: str, type_id: str | None) -> bool:
        project = self._project
        return type_id in locations_and_types(project, space_id) or is_for_desk_work(
            project, project.get(Space, space_id)
        )

    def best_for_all(self, since: Mapping[str, datetime], progress: Progress = no_progress) -> dict[str, str]:
        """Give each person, from their date on, their best seat that is left.

        Those with needs choose first. The others go team by team, so that each team fills a part of its own. If
        that leaves people out, they get to choose earlier, since others may be able to share.
        """
        seats = self._in_turn(since, frozenset(), progress)
        if 0 < len(seats) < len(since) and any(self._could_share(each) for each in seats):
            return max(seats, self._in_turn(since, since.keys() - seats.keys(), progress), key=len)
        return seats

    def _could_share(self, person_id: str) -> bool:
        days = weekday_demand(self._project).days_of(person_id)
        return days != WORKING_WEEK and _may_share(self._project.get(Person, person_id))

    def _in_turn(self, since: Mapping[str, datetime], early_ids: Set[str], progress: Progress) -> dict[str, str]:
        project, seats = self._project, dict[str, str]()
        people = [project.get(Person, each) for each in since]
        people.sort(
            key=lambda each: (
                requirement_of(project, each) == Requirement(),
                each.id not in early_ids,
                since[each.id],
                label(project, each.department_id),
            )
        )
        for number, person in enumerate(people):
            progress(number / len(people), f"Finding a desk for {person.name}")
            if found := self.offers(person, since[person.id], 1, seats):
                seats[person.id] = found[0].space_id
        return seats
