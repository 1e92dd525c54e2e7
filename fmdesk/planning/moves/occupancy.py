"""Who and what is where, at any time: the placements, then the pending lines in time order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from itertools import filterfalse

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Destination, Line, Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Only, Project, derived
from fmdesk.model.rules.moves import why_immovable
from fmdesk.model.scheduling.schedules import Element, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.employment import EMPLOYMENT_DATES, employment
from fmdesk.planning.moves.recorded import has_gone, recorded
from fmdesk.planning.moves.stays import FOREVER, LEG_ORDER, Leg, SubjectStays
from fmdesk.planning.plans.hierarchy import floors_by_space, rooms_by_space
from fmdesk.planning.scheduling.scheduler import TIMING_SOURCES, timetable

OCCUPANCY_SOURCES = (*TIMING_SOURCES, Line, Placement, Person, Item, Space)


@derived(Item)
def belongings(project: Project, person_id: str) -> list[Item]:
    """Return the items that travel with a person: those that are movable and assigned to nobody else."""
    assigned = project.where(Item, "assignee_ids", person_id)
    return [item for item in assigned if len(item.assignee_ids) == 1 and not why_immovable(item)]


def _heads(floors: Mapping[str, str | None], places: Iterable[str | None]) -> Counter[str | None]:
    return Counter(map(floors.__getitem__, filter(None, places)))


@derived(Placement, Only(Space, ("floor_id",)))
def _recorded_heads(project: Project) -> Counter[str | None]:
    return _heads(floors_by_space(project), recorded(project, Person).places.values())


@derived(Placement, Only(Person))
def _people_with_no_place(project: Project) -> list[str]:
    return list(filterfalse(recorded(project, Person).places.__contains__, project.table(Person)))


class Occupancy:
    """The replay of the pending moves of the live schedules.

    With a scenario, it replays the scenario and the live schedules that it does not replace.
    """

    def __init__(self, project: Project, scenario_id: str | None) -> None:
        self._project = project
        self._legs: dict[type[Record], list[Leg]] = {Person: [], Item: [], Organisation: []}
        self.elements = _elements_in_view(project, scenario_id)
        times, lookup, leaves = timetable(project), project.lookup, employment(project).leaves
        for element in self.elements:
            if lines := project.where(Line, "task_id", element.task_id):
                start, finish = times[element.id].start, times[element.id].finish
                for line in lines:
                    if line.status in PENDING and not (leaves and leaves.get(line.subject_id, FOREVER) <= start):
                        leg = Leg(line, element.id, line.subject_id, start, finish)
                        self._legs[type(lookup(line.subject_id))].append(leg)  # type: ignore[index]
        self.people = SubjectStays(project, Person, self._legs[Person])
        self._heads: tuple[object, Counter[str | None]] | None = None

    @cached_property
    def items(self) -> SubjectStays:
        return self._item_tracks(self.people.legs)

    @property
    def has_item_lines(self) -> bool:
        return bool(self._legs[Item])

    def _item_tracks(self, carriers: Iterable[Leg]) -> SubjectStays:
        """Replay the items that have lines of their own, and those that travel with the given people."""
        legs = list(self._legs[Item])
        sent_separately = {(leg.subject_id, leg.element_id) for leg in legs}
        for leg in carriers:
            if leg.target_id:
                legs += [
                    Leg(leg.line, leg.element_id, item.id, leg.start, leg.finish)
                    for item in belongings(self._project, leg.subject_id)
                    if item.id not in leg.line.left_out_ids and (item.id, leg.element_id) not in sent_separately
                ]
        return SubjectStays(self._project, Item, legs)

    def moved_items(self, space_ids: Iterable[str], at: datetime) -> dict[str, tuple[str | None, str | None]]:
        """Map each item that has by then left or entered one of the spaces to its recorded and its new space."""

        movers = {leg.subject_id for space_id in space_ids for leg in self.legs_touching(space_id) if leg.start <= at}
        # Replaying only their belongings keeps this quick in a project with thousands of moves.
        carriers = (leg for each in movers for leg in self.people.journeys.get(each, ()))
        tracks = self.items if self._legs[Item] else self._item_tracks(carriers)
        ends = {
            item_id: (journey[0].origin_id, tracks.space_of(item_id, at))
            for item_id, journey in tracks.journeys.items()
            if any(leg.line.subject_id in movers for leg in journey)
        }
        return {item_id: pair for item_id, pair in ends.items() if pair[0] != pair[1]}

    def legs_touching(self, space_id: str) -> list[Leg]:
        """Return the legs that leave or enter the space, except those of items that travel with a person."""
        return [*self.people.legs_touching(space_id), *self._others_by_space.get(space_id, ())]

    @cached_property
    def closures(self) -> list[tuple[str, Element, datetime, datetime]]:
        """List each space that a task closes, with that task and the closure's start and finish."""
        times, tasks = timetable(self._project), self._project.table(Task)
        return [
            (space_id, element, times[element.id].start, times[element.id].finish)
            for element in self.elements
            for space_id in tasks[element.task_id].closed_ids
        ]

    def closed_at(self, at: datetime | None) -> set[str]:
        return {space_id for space_id, _, start, finish in self.closures if at and start <= at < finish}

    @cached_property
    def _others_by_space(self) -> dict[str | None, list[Leg]]:
        touching = defaultdict(list)
        for leg in self._other_legs:
            touching[leg.origin_id].append(leg)
            touching[leg.target_id].append(leg)
        return touching

    def tracks_of(self, subject_id: str) -> SubjectStays:
        return self.items if self._project.find(Item, subject_id) else self.people

    @cached_property
    def allocations(self) -> list[Leg]:
        """List the legs of organisations. Each gives up the space that it names as its origin, and takes another."""
        for leg in self._legs[Organisation]:
            leg.origin_id = leg.line.expected_from_id
        return sorted(self._legs[Organisation], key=LEG_ORDER)

    @cached_property
    def own_legs(self) -> dict[str, Leg]:
        """Map each pending line's id to the leg of its own subject."""
        return {leg.line.id: leg for leg in (*self.people.legs, *self._other_legs)}

    @cached_property
    def _other_legs(self) -> list[Leg]:
        """List the legs of the lines that move organisations and items."""
        item_legs = self.items.legs if self._legs[Item] else []
        return [*self.allocations, *(leg for leg in item_legs if leg.subject_id == leg.line.subject_id)]

    def department_of(self, space_id: str, at: datetime | None) -> str | None:
        """Return the organisation that holds a space. A workstation follows its room unless it has its own."""
        holder = self.allocated_to(space_id, at)
        room_id = rooms_by_space(self._project)[space_id]
        return holder if holder or room_id == space_id else self.allocated_to(room_id, at)

    def allocated_to(self, space_id: str, at: datetime | None) -> str | None:
        """Return the organisation that just this space is allocated to."""
        holder = next(iter(self._recorded_allocations.present(space_id, at)), None)
        if at is not None:
            for leg in self.allocations:
                if leg.origin_id == space_id and leg.start <= at and holder == leg.subject_id:
                    holder = None
                if leg.target_id == space_id and leg.finish <= at:
                    holder = leg.subject_id
        return holder

    @cached_property
    def _recorded_allocations(self) -> SubjectStays:
        return SubjectStays(self._project, Organisation, [])

    def heads_by_floor(self, at: datetime | None) -> Counter[str | None]:
        """Count the people on each floor at that time."""
        places = self.people.places(at)
        if self._heads is None or self._heads[0] is not places:
            floors, known = floors_by_space(self._project), recorded(self._project, Person)
            if at is not None and at < known.last_change:
                heads = _heads(floors, places.values())
            else:
                movers = self.people.absent(at).union(self.people.journeys if at else ())
                heads = _recorded_heads(self._project) + _heads(floors, map(places.get, movers))
                heads -= _heads(floors, map(known.places.get, movers))
            self._heads = places, heads
        return self._heads[1]

    @cached_property
    def _never_seated(self) -> list[str]:
        return [each for each in _people_with_no_place(self._project) if not has_gone(self._project, each)]

    @cached_property
    def _left_unseated(self) -> list[str]:
        journeys, undecided = self.people.journeys, Destination.UNDECIDED
        return [
            *(each for each in self._never_seated if each not in journeys),
            *(
                each
                for each, journey in journeys.items()
                if journey[-1].line.destination is undecided and not has_gone(self._project, each)
            ),
        ]

    def to_be_seated(self, *, planned: bool) -> Sequence[str]:
        """Return the people with no place as recorded, or with `planned` once the plan has run.

        Leavers need none, and nor do those who are remote. A joiner whose first desk is planned has one.
        """
        waiting = self._left_unseated if planned else [e for e in self._never_seated if not self._has_first_desk(e)]
        remote = weekday_demand(self._project).remote_ids
        return [each for each in waiting if each not in remote] if remote else waiting

    def _has_first_desk(self, person_id: str) -> bool:
        """Return whether someone who has yet to start, or whose first day is not yet recorded, has a desk to go to."""
        leg = next(iter(self.people.journeys.get(person_id, ())), None)
        if (
            leg is None
            or leg.target_id is None
            or (first_day := self._project.get(Person, person_id).start_date) is None
        ):
            return False
        return first_day >= min(self._project.today, leg.start.date())


def _elements_in_view(project: Project, scenario_id: str | None) -> list[Element]:
    scenario = project.find(Schedule, scenario_id)
    times = timetable(project)
    by_task: dict[str, Element] = {}
    for schedule in sorted(project.all(Schedule), key=lambda each: times[each.id].root.id == scenario_id):
        root = project.get(Schedule, times[schedule.id].root.id)
        if root.id == scenario_id or not (root.scenario or (scenario and scenario.replaces_id == root.id)):
            # Where the scenario shares a task with a live schedule, its dates win.
            by_task.update((element.task_id, element) for element in project.where(Element, "schedule_id", schedule.id))
    return list(by_task.values())


def scenario_of(project: Project, row_id: str | None) -> str | None:
    """Return the scenario that a schedule or element belongs to, or None if it is live."""
    timing = timetable(project).get(row_id or "")
    return timing.root.id if timing and project.get(Schedule, timing.root.id).scenario else None


@derived(
    *TIMING_SOURCES,
    Line,
    Placement,
    EMPLOYMENT_DATES,
    Only(Space, ("floor_id",)),
    Only(Item, ("assignee_ids", "built_in", "kind")),
)
def _occupancy(project: Project, scenario_id: str | None) -> Occupancy:
    return Occupancy(project, scenario_id)


def occupancy(project: Project, viewed_id: str | None = None) -> Occupancy:
    """Return the replay of the scenario that the viewed schedule or element is in, or else of the live plan."""
    return _occupancy(project, scenario_of(project, viewed_id))
