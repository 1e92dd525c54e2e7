"""The people for whom each department chooses seats, and the desks that it may choose from."""

from collections import defaultdict
from collections.abc import Collection

from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import label, listed, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.weekdays import WEEK, WORKING_WEEK, Days, Weekday, in_order
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces, room_of, rooms_by_space
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.needs import spaces_within


class Allotments:
    """Who holds which desk once the plan has run: the live plan, or the scenario that is viewed."""

    def __init__(self, project: Project, viewed_id: str | None) -> None:
        self._project, self.view = project, occupancy(project, viewed_id)
        self._ledger = seat_ledger(project, viewed_id, IN_THE_END)
        times = timetable(project)
        roots = {viewed_id, *(times[each.id].root.id for each in self.view.elements)}
        schedules = (each for each in project.all(Schedule) if not each.scenario or each.id in roots)
        self._emptied = spaces_within(project, (place_id for each in schedules for place_id in each.emptied_ids))
        workplaces = [each for each in ordered_spaces(project) if each.id in self._ledger.workplaces]
        self._holders = {each.id: self.view.department_of(each.id, IN_THE_END) for each in workplaces}
        self._with_space = {*self._holders.values(), *(key for each in workplaces for key in each.team_ids)}
        people = sorted(filter(self._stays, project.all(Person)), key=lambda each: (natural_key(each.name), each.id))
        self.seats = {each.id: self.view.people.space_of(each.id, IN_THE_END) for each in people}
        self._choosers = {each.id: self._chooser(each) for each in people}
        self._people: dict[str | None, list[Person]] = defaultdict(list)
        self.sitters: dict[str | None, list[str]] = defaultdict(list)
        for person in people:
            self._people[self._choosers[person.id]].append(person)
            if not self._must_make_way(person.id):
                self.sitters[self.seats[person.id]].append(person.id)
        self._days: dict[str, Days] = {}
        self._desks: dict[str, list[Space]] = defaultdict(list)
        left_behind = self._rooms_left_behind()
        for desk in workplaces:
            for owner in self._claimants(desk):
                if (owner, room_of(project, desk.id).id) not in left_behind and not self.why_not(
                    owner, desk, [desk.id]
                ):
                    self._desks[owner].append(desk)

    def _stays(self, person: Person) -> bool:
        journey = self.view.people.journeys.get(person.id)
        if journey and journey[-1].line.destination is Destination.LEAVING:
            return False
        return not (has_gone(self._project, person.id) or person.id in self.view.people.absent(IN_THE_END))

    def _chooser(self, person: Person) -> str | None:
        """A department with no space of its own chooses together with the nearest one above it that has some."""
        department = self._project.find(Organisation, person.department_id)
        chain = [department, *self._project.ancestors(department)] if department else []
        return next((each.id for each in chain if each.id in self._with_space), person.department_id)

    def _moves(self, person_id: str) -> bool:
        return person_id in self.view.people.journeys

    def _must_make_way(self, person_id: str) -> bool:
        """Return whether the plan hands someone's desk to another department, and has no move for them yet."""
        seat_id = self.seats[person_id]
        if seat_id is None or self._moves(person_id):
            return False
        return self._holders.get(seat_id) not in (
            None,
            self._choosers[person_id],
            self.view.department_of(seat_id, None),
        )

    def _rooms_left_behind(self) -> set[tuple[str | None, str]]:
        """Return each department with each room that all its people there leave for desks elsewhere."""
        rooms, left, kept = rooms_by_space(self._project), set(), set()
        for person_id, seat_id in self.seats.items():
            now_id, chooser = self.view.people.space_of(person_id, None), self._choosers[person_id]
            if now_id:
                left.add((chooser, rooms[now_id]))
            if last_id := seat_id or now_id:
                kept.add((chooser, rooms[last_id]))
        return left - kept

    def _claimants(self, desk: Space) -> set[str]:
        """Return the holder of a desk, and the departments of those who move to it or have nowhere else."""
        holder, sitters = self._holders[desk.id], self.sitters[desk.id]
        if desk.is_neighbourhood and desk.team_ids:
            return {
                key
                for key, people in self._people.items()
                if key and any(is_open_to(self._project, desk, each) for each in people)
            }
        arriving = {self._choosers[each] for each in sitters if self._moves(each) or desk.is_neighbourhood}
        homeless = set() if holder else {self._choosers[each] for each in sitters} - self._with_space
        return {each for each in (holder, *arriving, *homeless) if each}

    def departments(self) -> list[Organisation]:
        """Return the departments that have people to choose for, by name."""
        found = (self._project.get(Organisation, key) for key in set(filter(None, self._choosers.values())))
        return sorted(found, key=lambda each: (natural_key(each.name), each.id))

    def people(self, department_id: str) -> list[Person]:
        return self._people[department_id]

    def chooser_of(self, person_id: str) -> str | None:
        return self._choosers.get(person_id)

    def desks(self, department_id: str) -> list[Space]:
        return self._desks[department_id]

    def capacity(self, space_id: str) -> int:
        return self._ledger.capacities[space_id] or 0

    def own_sitters(self, department_id: str, desk_id: str) -> list[str]:
        return [each for each in self.sitters[desk_id] if self._choosers[each] == department_id]

    def days_of(self, department_id: str) -> Days:
        """Return the weekdays on which any of a department's people are in."""
        if department_id not in self._days:
            heads = weekday_demand(self._project).by_day(each.id for each in self.people(department_id))
            self._days[department_id] = in_order(heads) or WORKING_WEEK
        return self._days[department_id]

    def seats_by_day(self, department_id: str, desk_id: str) -> dict[Weekday, int]:
        """Return how many seats of a desk or room are open to a department on each weekday.

        In another's place, it has only the seats that it was given. Where its people take turns with another
        department's, the holder has every day that the guests leave free, and the guests have their own days.
        """
        demand, own = weekday_demand(self._project), self.own_sitters(department_id, desk_id)
        others = demand.by_day(each for each in self.sitters[desk_id] if self._choosers[each] != department_id)
        left = {day: max(0, self.capacity(desk_id) - others[day]) for day in WEEK}
        if self._project.get(Space, desk_id).is_neighbourhood:
            return left
        all_week = min(left.values())
        if self._holders[desk_id] in (None, department_id):
            return left if own else dict.fromkeys(WEEK, all_week)
        given = demand.by_day(own)
        return {day: max(min(all_week, len(own)), min(left[day], given[day])) for day in WEEK}

    def seats_for(self, department_id: str, desk_id: str) -> int:
        """Return how many seats of a desk or room are open to a department on the best of its days."""
        seats = self.seats_by_day(department_id, desk_id)
        return max(seats[day] for day in self.days_of(department_id))

    def why_not(self, department_id: str, desk: Space, offered_ids: Collection[str]) -> str:
        """Say why a department cannot have a desk, if it cannot. One that was offered is open while it is nobody's."""
        if desk.id in self._ledger.pooled:
            return f"is a shared desk of {label(self._project, desk.neighbourhood_id)}, and cannot be one person's"
        if desk.id not in self._holders:
            return "is no place to work at"
        holder, sitters = self._holders[desk.id], self.sitters[desk.id]
        is_claimed = department_id in self._claimants(desk)
        if holder and not is_claimed:
            return f"belongs to {label(self._project, holder)}"
        if desk.team_ids and not is_claimed:
            return f"is the neighbourhood of {listed(label(self._project, each) for each in desk.team_ids)}"
        if not self.seats_for(department_id, desk.id):
            other = next(each for each in sitters if self._choosers[each] != department_id)
            return f"is planned for {label(self._project, other)}, of another department"
        if not (is_claimed or desk.id in offered_ids):
            return "is not allotted to this department"
        if desk.id in self._emptied:
            return "is in a place that is to be emptied"
        if not (sitters or self._ledger.is_assignable(desk)):
            return "is reserved, or a hot desk"
        return ""
