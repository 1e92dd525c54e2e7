"""The best free desks for someone who needs one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from fmdesk.model.naming import counted, date_text
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.neighbourhoods import is_open_to
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces, rooms_by_space
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.ledger import SeatLedger, is_for_desk_work
from fmdesk.planning.seating.needs import Requirement, locations_and_types, requirement_of, spaces_within
from fmdesk.planning.seating.walking.desk_ratings import rate_seats
from fmdesk.planning.seating.walking.site import walking
from fmdesk.progress import Progress, no_progress


class Offer(NamedTuple):
    space_id: str
    reason: str  # What it is near.


class DeskFinder:
    """Offers the seats that stay free for as long as someone needs them, nearest to their team first."""

    def __init__(self, project: Project, viewed_id: str | None = None) -> None:
        self._project, self._viewed_id, self._view = project, viewed_id, occupancy(project, viewed_id)
        times = timetable(project)
        roots = {viewed_id, *(times[each.id].root.id for each in self._view.elements)}
        schedules = (each for each in project.all(Schedule) if not each.scenario or times[each.id].root.id in roots)
        self._emptied = spaces_within(project, (place_id for each in schedules for place_id in each.emptied_ids))
        self._free: dict[tuple[datetime, datetime], Counter[str]] = {}

    def _free_seats(self, since: datetime, until: datetime) -> Counter[str]:
        if (since, until) not in self._free:

            def occupants(space_id: str) -> list[str]:
                stays = self._view.people.stays_in(space_id)
                return [each.subject_id for each in stays if each.start < until and since < each.end]

            closed = [each for each, _, start, finish in self._view.closures if start < until and since < finish]
            ledger, rooms = SeatLedger(self._project, None, occupants, closed), rooms_by_space(self._project)
            seats = (s for e in ordered_spaces(self._project) if rooms[e.id] == e.id for s in ledger.free_seats(e.id))
            self._free[since, until] = Counter(each.id for each in seats if each.id not in self._emptied)
        return self._free[since, until]

    def offers(self, person: Person, since: datetime, most: int, promised: Iterable[str] = ()) -> list[Offer]:
        """Return the best seats that meet a person's needs, other than those that have been promised to others."""
        project, need = self._project, requirement_of(self._project, person)
        free = self._free_seats(since, employment(project).span(person.id)[1]) - Counter(promised)
        usable = [
            each
            for each in free
            if self._is_usable(each, need.type_id) and is_open_to(project, project.get(Space, each), person)
        ]
        ratings = rate_seats(project, walking(project), person, usable, self._viewed_id, IN_THE_END)
        suited = sorted((each for each in usable if not ratings[each].lacks), key=lambda e: -(ratings[e].score or 0))
        return [
            Offer(each, ", ".join(f"{metres:,.0f} m from {name}" for name, metres in ratings[each].near[:2]))
            for each in suited[:most]
        ]

    def why_none(self, person: Person, since: datetime) -> str:
        """Say why someone has no offer."""
        free = self._free_seats(since, employment(self._project).span(person.id)[1])
        if seats := sum(count for each, count in free.items() if self._is_usable(each, None)):
            return f"Free: {counted(seats, 'seat')}. None meets their needs and is open to their team."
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
        """Give each person, from their date on, their best seat that is left. Those with needs choose first."""
        project, seats = self._project, dict[str, str]()
        people = [project.get(Person, each) for each in since]
        people.sort(key=lambda each: (requirement_of(project, each) == Requirement(), since[each.id]))
        for number, person in enumerate(people):
            progress(number / len(people), f"Finding a desk for {person.name}")
            if found := self.offers(person, since[person.id], 1, seats.values()):
                seats[person.id] = found[0].space_id
        return seats
