"""The sample's departments and people."""

import math
from itertools import product

from fmdesk.demo.catalogue import Catalogue
from fmdesk.demo.floors import Desk
from fmdesk.demo.world import World
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import squashed
from fmdesk.model.seating.actors import Organisation, Person

_FIRST = (
    "Ada Amir Anna Ben Carla Chen Dara Diego Elin Emma Farah Felix Grace Hana Hugo Ines Ivan Jade Jonas Kai Lara Leo "
    "Maya Milo Nadia Noah Olga Omar Paula Priya Rafael Rosa Sam Sofia Tariq Tess Uma Victor Yara Zoë"
)
_LAST = (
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
    def __init__(self, world: World, catalogue: Catalogue) -> None:
        self._world, self._catalogue = world, catalogue
        self._names = list(product(_FIRST.split(), _LAST.split()))
        world.random.shuffle(self._names)
        self._count = 0
        self.seated: list[tuple[Person, Desk]] = []

    def hire(self, department: Organisation) -> Person:
        lap, place = divmod(self._count, len(self._names))
        first, last = self._names[place]
        self._count += 1
        return self._world.add(
            Person,
            name=f"{first} {chr(ord('A') + (lap - 1) % 26)}. {last}" if lap else f"{first} {last}",
            employee_id=f"E{self._count:05}",
            email=f"{squashed(first)}.{squashed(last)}{lap or ''}@example.com",
            phone=f"x{1000 + self._count}",
            title=self._world.random.choice(_TITLES),
            department_id=department.id,
        )

    def seat(self, desks: list[Desk], headcount: int) -> list[Organisation]:
        """Departments take runs of whole rooms, with some desks left vacant."""
        world = self._world
        taken = set(world.random.sample(range(len(desks)), headcount))
        rooms = list(dict.fromkeys(desk.space.parent_id for desk in desks))
        departments: list[Organisation] = []
        holders: dict[str | None, Organisation] = {}
        for number, room_id in enumerate(rooms):
            # Of a floor's seven rooms with desks, the north side is one department and the south side another.
            if number % 7 in (0, 2):
                lap, place = divmod(len(departments), len(_DEPARTMENTS))
                name = f"{_DEPARTMENTS[place]} {lap + 1}" if lap else _DEPARTMENTS[place]
                departments.append(world.add(Organisation, name=name))
            holders[room_id] = departments[-1]
            world.add(Placement, subject_id=departments[-1].id, space_id=room_id)
        for number, desk in enumerate(desks):
            person = self.hire(holders[desk.space.parent_id]) if number in taken else None
            self._catalogue.put("Task chair", desk.space, desk.spot(0, -0.3))
            if person:
                world.add(Placement, subject_id=person.id, space_id=desk.space.id)
                self._catalogue.put("Laptop", desk.space, owner_id=person.id)
                if math.floor(number * 0.4) > math.floor((number - 1) * 0.4):
                    self._catalogue.put("Pedestal", desk.space, desk.spot(0.57, -0.25), person.id)
                self.seated.append((person, desk))
        return departments
