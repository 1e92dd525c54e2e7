"""A small office that tests can say things about by name."""

from datetime import date, datetime

from fmdesk.document import Document
from fmdesk.edits.fields import blank_project
from fmdesk.edits.moves.drops import Drop, perform_drop
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.model.base import Root
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, Item
from fmdesk.model.moves.lines import Destination, Line, Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceKind, SpaceUse
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.problems.finder import find_problems
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import end_of_day

NOW = datetime(2027, 3, 1, 9, 0)  # A Monday.


def march(day, hour=None, minute=0):
    return date(2027, 3, day) if hour is None else datetime(2027, 3, day, hour, minute)


def _records():
    """Two floors. Each has a corridor n.00, a room n.01 with desks n.01-1 to -3, and a room n.02 that seats two.

    Ann and Bob (Finance) sit at 1.01-1 and 1.01-2, Cy (Sales) in 1.02 and Di (Sales) at 2.01-1. Ann has a chair.
    """
    building, finance, sales = Building(name="HQ"), Organisation(name="Finance"), Organisation(name="Sales")
    records, spaces = [*blank_project("Test office"), building, finance, sales], {}
    for level in (1, 2):
        floor = Floor(name=f"Floor {level}", building_id=building.id, elevation=3.0 * level)
        on = {"floor_id": floor.id}
        room = Space(code=f"{level}.01", name="Open plan", outline=rectangle(0, 2, 8, 5), **on)
        made = [
            Space(code=f"{level}.00", name="Corridor", use=SpaceUse.CORRIDOR, outline=rectangle(0, 0, 12, 2), **on),
            room,
            Space(code=f"{level}.02", name="Office", capacity=2, outline=rectangle(8, 2, 4, 5), **on),
            *(
                Space(
                    code=f"{level}.01-{n}",
                    kind=SpaceKind.WORKSTATION,
                    parent_id=room.id,
                    outline=rectangle(2 * n - 1, 4, 1.6, 1.6),
                    **on,
                )
                for n in (1, 2, 3)
            ),
        ]
        spaces |= {each.code: each for each in made}
        records += [floor, *made]
    seats = (("Ann", finance, "1.01-1"), ("Bob", finance, "1.01-2"), ("Cy", sales, "1.02"), ("Di", sales, "2.01-1"))
    for number, (name, department, code) in enumerate(seats, 1):
        person = Person(
            name=name, employee_id=f"E{number}", email=f"{name.lower()}@example.com", department_id=department.id
        )
        records += [person, Placement(subject_id=person.id, space_id=spaces[code].id)]
        if name == "Ann":
            chair = Item(name="Chair", tag="C1", category=Category.CHAIR, assignee_ids=(person.id,))
            records += [chair, Placement(subject_id=chair.id, space_id=spaces[code].id)]
    return records


class Office:
    def __init__(self, path):
        self.path = path
        Document.create(path, _records())
        self._open()

    def _open(self):
        self.document = Document(self.path)
        self.document.clock = lambda: NOW

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.document.close()

    @property
    def project(self):
        return self.document.project

    def reopen(self):
        self.document.close()
        self._open()

    def __getitem__(self, name):
        """The one record with that name, code or tag. A task's name gives its element."""
        found = [
            each
            for each in self.project.records()
            if isinstance(each, Root)
            and not isinstance(each, Task | Line)
            and name in (label(self.project, each.id), getattr(each, "tag", None))
        ]
        assert len(found) == 1, f"{name} names {found}"
        return found[0]

    def apply(self, change):
        self.document.apply(change)
        return change

    def put(self, *records):
        draft = Draft(self.project)
        for record in records:
            draft.put(record)
        self.apply(draft.change("Set up"))
        return records[0]

    def schedule(self):
        return next(iter(self.project.all(Schedule)), None) or self.put(Schedule(name="Restack", start=march(1, 0)))

    def task(self, name, days=1, on=None, after=None, element=None, **values):
        """`on` pins its start, and `element` holds values for its element."""
        pin = {"constraint": Constraint.MUST_START_ON, "constraint_time": on} if on else {}
        task = Task(name=name, **pin | values)
        own = {
            "schedule_id": self.schedule().id,
            "position": len(self.project.table(Element)),
            "duration": round(days * 480),
        }
        made = Element(task_id=task.id, **own | (element or {}))
        self.put(task, made, *([Link(predecessor_id=self[after].id, successor_id=made.id)] if after else []))
        return self.project.get(Element, made.id)

    def line(self, task, who, to, **values):
        """`to` is a space's code or a Destination."""
        where = {"destination": to} if isinstance(to, Destination) else {"to_id": self[to].id}
        values.setdefault("expected_from_id", recorded_space(self.project, self[who].id))
        return self.put(Line(task_id=self[task].task_id, subject_id=self[who].id, **where, **values))

    def drop(self, who, to, on=None, settlement=None, second_move=False):
        """With no day, it records today's seating."""
        where = (None, to) if isinstance(to, Destination) else (self[to].id, Destination.SPACE)
        drop = Drop(
            tuple(self[each].id for each in who.split()),
            where[0],
            on and PlanningContext(end_of_day(on), second_move=second_move),
            where[1],
        )
        return self.apply(perform_drop(self.project, drop, NOW, settlement))

    def where(self, who, at=None):
        subject_id = self[who].id
        return label(self.project, occupancy(self.project).tracks_of(subject_id).space_of(subject_id, at)) or None

    def dates(self, name):
        timing = timetable(self.project)[self[name].id]
        return timing.start, timing.finish

    def problems(self, now=NOW):
        return find_problems(self.project, self.document.rules.violations(), now)
