"""The rooms and neighbourhoods that are left when floors are given up, each with the seats that can be shared."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from fmdesk.model.plans.spaces import DeskUse, Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Days, Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.plans.hierarchy import ordered_spaces, parts_of, rooms_by_space
from fmdesk.planning.seating.headcount import Seats
from fmdesk.planning.seating.ledger import SeatLedger, is_for_desk_work, occupants_from
from fmdesk.planning.seating.needs import needs_accessible


@dataclass(eq=False)
class Bay:
    """A room or neighbourhood. Anyone in it can take any of its seats that is free that day."""

    room: Space
    desks: dict[
        str, int
    ]  # The seats of each of its workplaces, without reserved desks and those that one person keeps.
    is_for_desk_work: bool
    people: list[str] = field(default_factory=list)
    load: Counter[Weekday] = field(default_factory=Counter)

    @property
    def seats(self) -> int:
        return sum(self.desks.values())

    def has_room_on(self, days: Days) -> bool:
        seats = self.seats
        return all(self.load[day] < seats for day in days)

    def add(self, person_id: str, days: Days) -> None:
        self.people.append(person_id)
        self.load.update(days)

    def remove(self, person_id: str, days: Days) -> None:
        self.people.remove(person_id)
        self.load.subtract(days)


def keeps_desk(person: Person) -> bool:
    return person.pinned or needs_accessible(person)


def bays_left(project: Project, seats: Seats, emptied: Collection[str]) -> list[Bay]:
    occupants, demand, rooms = occupants_from(seats), weekday_demand(project), rooms_by_space(project)
    workplaces, bays = SeatLedger(project, None, occupants).workplaces, []

    def is_kept(desk: Space) -> bool:
        is_taken = any(keeps_desk(project.get(Person, each)) for each in occupants(desk.id))
        return desk.desk_use is DeskUse.RESERVED or (
            workplaces[desk.id] == 1 and (is_taken or (desk.fixed and bool(occupants(desk.id))))
        )

    for room in (each for each in ordered_spaces(project) if rooms[each.id] == each.id and each.id not in emptied):
        parts = parts_of(project, room.id)
        if desks := [each for each in parts if each.id in workplaces and each.id not in emptied and not is_kept(each)]:
            bay = Bay(room, {each.id: workplaces[each.id] for each in desks}, is_for_desk_work(project, desks[0]))
            for part in (each for each in parts if each.id in bay.desks or each.id not in workplaces):
                for person_id in occupants(part.id) if part.id not in emptied else ():
                    bay.add(person_id, demand.days_of(person_id))
            bays.append(bay)
    return bays
