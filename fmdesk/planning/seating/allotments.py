"""The people for whom each department chooses seats, and the desks that it may choose from."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.weekdays import Days, in_order
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.needs import spaces_within


def days_over(project: Project, person_ids: Iterable[str], seats: int) -> Days:
    """Return the weekdays on which more of these people are in than there are seats."""
    heads = Counter(day for each in person_ids for day in pattern_of(project, project.get(Person, each)).needed_days)
    return in_order(day for day, count in heads.items() if count > seats)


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
        self._with_space = set(self._holders.values())
        self.seats = {each.id: self.view.people.space_of(each.id, IN_THE_END) for each in filter(self._stays, project.all(Person))}
        self._choosers: dict[str, str | None] = {}
        self._people: dict[str | None, list[Person]] = defaultdict(list)
        self.sitters: dict[str | None, list[str]] = defaultdict(list)
        for person_id in sorted(self.seats, key=lambda each: (natural_key(label(project, each)), each)):
            person = project.get(Person, person_id)
            self._choosers[person_id] = self._chooser(person)
            self._people[self._choosers[person_id]].append(person)
            self.sitters[self.seats[person_id]].append(person_id)
        self._desks: dict[str | None, list[Space]] = defaultdict(list)
        for desk in workplaces:
            owner = self._holders[desk.id] or next(map(self._choosers.get, self.sitters[desk.id]), None)
            if owner and not self.why_not(owner, desk, [desk.id]):
                self._desks[owner].append(desk)

    def _stays(self, person: Person) -> bool:
        journey = self.view.people.journeys.get(person.id)
        is_leaving = journey is not None and journey[-1].line.destination is Destination.LEAVING
        return not (is_leaving or has_gone(self._project, person.id) or person.id in self.view.people.absent(IN_THE_END))

    def _chooser(self, person: Person) -> str | None:
        """A department with no space of its own chooses together with the nearest one above it that has some."""
        department = self._project.find(Organisation, person.department_id)
        chain = [department, *self._project.ancestors(department)] if department else []
        return next((each.id for each in chain if each.id in self._with_space), person.department_id)

    def departments(self) -> list[Organisation]:
        """Return the departments that have people to choose for, by name."""
        found = (self._project.get(Organisation, key) for key in set(filter(None, self._choosers.values())))
        return sorted(found, key=lambda each: (natural_key(each.name), each.id))

    def people(self, department_id: str) -> list[Person]:
        return self._people[department_id]

    def chooser_of(self, person_id: str) -> str | None:
        return self._choosers.get(person_id)

    def desks(self, department_id: str) -> list[Space]:
        """Return the desks in its own spaces, and those in nobody's at which its people are to sit."""
        return self._desks[department_id]

    def capacity(self, space_id: str) -> int | None:
        return self._ledger.capacities[space_id]

    def why_not(self, department_id: str, desk: Space, offered_ids: Collection[str]) -> str:
        """Say why a department cannot have a desk, if it cannot. One that it was offered stays open while it is nobody's."""
        holder, sitters = self._holders.get(desk.id), self.sitters[desk.id]
        others = [each for each in sitters if self._choosers[each] != department_id]
        if desk.id not in self._holders:
            return "is no place to work at"
        if holder and holder != department_id:
            return f"belongs to {label(self._project, holder)}"
        if others and (not holder or len(others) >= self._ledger.workplaces[desk.id]):
            return f"is planned for {label(self._project, others[0])}, of another department"
        if not (holder or sitters or desk.id in offered_ids):
            return "is not allotted to this department"
        if desk.id in self._emptied:
            return "is in a place that is to be emptied"
        if not (sitters or self._ledger.is_assignable(desk)):
            return "is reserved, or a hot desk"
        return ""
