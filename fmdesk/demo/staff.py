"""The sample's departments and people."""

import math
from itertools import product

from fmdesk.demo.builder import SampleBuilder
from fmdesk.demo.catalogue import Catalogue
from fmdesk.demo.floors import Desk
from fmdesk.model.moves.lines import Placement
from fmdesk.model.seating.actors import Organisation, Person

_FIRST_NAMES = (
    "Ada Amir Anna Ben Carla Chen Dara Diego Elin Emma Farah Felix Grace Hana Hugo Ines Ivan Jade Jonas Kai Lara Leo "
    "Maya Milo Nadia Noah Olga Omar Paula Priya Rafael Rosa Sam Sofia Tariq Tess Uma Victor Yara Zoë"
)
_LAST_NAMES = (
    "Abara Berg Brandt Castro Chandra Dahl Diallo Dubois Evans Farouk Fischer García Haddad Hughes Ito Jansen Kaya Kim "
    "Kowal Larsen Lind Marino Meyer Moreau Müller Nair Novak Okafor Olsen Park Patel Quinn Reyes Rossi Sato Silva Tan "
    "Varga Weber Young"
)
_DEPARTMENTS = (
    "Sales",
    "Customer Care",
    "Finance",
    "Marketing",
    "Engineering",
    "Design",
    "People",
    "Legal",
    "Research",
)
_TITLES = ("Analyst", "Specialist", "Coordinator", "Senior specialist", "Associate", "Adviser")


class Staff:
    """Adds the sample's people and departments, and remembers who sits where."""

    def __init__(self, builder: SampleBuilder, catalogue: Catalogue) -> None:
        self._builder, self._catalogue = builder, catalogue
        self._names = list(product(_FIRST_NAMES.split(), _LAST_NAMES.split()))
        builder.random.shuffle(self._names)
        self._count = 0
        self.seated: list[tuple[Person, Desk]] = []

    def hire(self, department: Organisation) -> Person:
        repeat, place = divmod(self._count, len(self._names))
        first, last = self._names[place]
        self._count += 1
        return self._builder.add(
            Person,
            name=f"{first} {chr(ord('A') + (repeat - 1) % 26)}. {last}" if repeat else f"{first} {last}",
            employee_id=f"E{self._count:05}",
            email=f"{alphanumeric_key(first)}.{alphanumeric_key(last)}{repeat or ''}@example.com",
            phone=f"x{1000 + self._count}",
            title=self._builder.random.choice(_TITLES),
            department_id=department.id,
        )

    def seat(self, desks: list[Desk], headcount: int) -> list[Organisation]:
        """Give each department a run of whole rooms and hire people for them, leaving some desks vacant."""
        builder = self._builder
        taken = set(builder.random.sample(range(len(desks)), headcount))
        rooms = list(dict.fromkeys(desk.space.parent_id for desk in desks))
        departments: list[Organisation] = []
        holders: dict[str | None, Organisation] = {}
        for number, room_id in enumerate(rooms):
            # Of a floor's seven rooms with desks, the north side is one department and the south side another.
            if number % 7 in (0, 2):
                repeat, place = divmod(len(departments), len(_DEPARTMENTS))
                name = f"{_DEPARTMENTS[place]} {repeat + 1}" if repeat else _DEPARTMENTS[place]
                departments.append(builder.add(Organisation, name=name))
            holders[room_id] = departments[-1]
            builder.add(Placement, subject_id=departments[-1].id, space_id=room_id)
        for number, desk in enumerate(desks):
            person = self.hire(holders[desk.space.parent_id]) if number in taken else None
            self._catalogue.put("Task chair", desk.space, desk.spot(0, -0.3))
            if person:
                builder.add(Placement, subject_id=person.id, space_id=desk.space.id)
                self._catalogue.put("Laptop", desk.space, owner_id=person.id)
                if math.floor(number * 0.4) > math.floor((number - 1) * 0.4):  # Two desks in five.
                    self._catalogue.put("Pedestal", desk.space, desk.spot(0.57, -0.25), person.id)
                self.seated.append((person, desk))
        return departments
