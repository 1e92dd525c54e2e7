"""A schedule's moves as all printouts list them: numbered, by wave, with the items that travel along."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import count

from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING_OR_DONE, Destination, Line, Status
from fmdesk.model.moves.packs import IssuedMove, PackRevision
from fmdesk.model.naming import date_text, floor_label, label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import Row, elements_in, root_schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.employment import has_left
from fmdesk.planning.moves.occupancy import belongings, occupancy
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.summary import Move, destination_label, moves_of
from fmdesk.planning.scheduling.scheduler import timetable

_NEW_FOR = timedelta(weeks=4)  # Someone who gets their first seat later than this is past being welcomed.


@dataclass(frozen=True)
class Place:
    """An origin or destination as it is printed."""

    space: Space | None
    code: str
    floor: str

    def __str__(self) -> str:
        return f"{self.code}, {self.floor}" if self.floor else self.code


@dataclass(frozen=True)
class Entry:
    """One numbered move as it is printed."""

    number: int
    line: Line
    name: str
    department: str
    origin: Place
    target: Place
    items: tuple[Item, ...]
    first_day: date | None = None  # It is set where the move gives a joiner their first seat, and so has no origin.


@dataclass(frozen=True)
class Wave:
    """A task with its dates and its printed moves."""

    element: Element
    name: str
    start: datetime
    finish: datetime
    entries: list[Entry]


SORT_ORDERS: dict[str, Callable[[Entry], tuple[str, ...]]] = {
    "name": lambda entry: (),
    "origin": lambda entry: (entry.origin.floor, entry.origin.code),
    "destination": lambda entry: (entry.target.floor, entry.target.code),
    "department": lambda entry: (entry.department,),
}


def place_of(project: Project, space_id: str | None, otherwise: str) -> Place:
    space = project.find(Space, space_id)
    return Place(space, label(project, space_id) or otherwise, floor_label(project, space and space.floor_id))


def _target_of(project: Project, line: Line) -> Place:
    """Someone who is remote only gives up a desk, and must not be told to wait for another."""
    if line.destination is Destination.UNDECIDED and line.subject_id in weekday_demand(project).remote_ids:
        return Place(None, "Remote, no desk", "")
    return place_of(project, line.to_id, destination_label(project, line))


def _first_day(project: Project, move: Move, person: Person | None) -> date | None:
    if person and person.start_date and move.origin_id is None and is_first_day(project, move.line):
        return person.start_date if move.start.date() - person.start_date <= _NEW_FOR else None
    return None


def latest_revision(project: Project, schedule_id: str) -> PackRevision | None:
    return max(project.where(PackRevision, "schedule_id", schedule_id), key=lambda each: each.number, default=None)


def issued_moves(project: Project, schedule_ids: Iterable[str]) -> dict[str, IssuedMove]:
    """Return the moves of the schedules' latest pack revisions, by line id."""
    revisions = filter(None, (latest_revision(project, each) for each in schedule_ids))
    return {move.line: move for revision in revisions for move in revision.moves}


def waves_of(project: Project, rows: Sequence[Row], sort_by: str = "name") -> list[Wave]:
    """List the moves in some schedules or tasks, wave by wave.

    Moves are numbered through the whole schedule by wave and name, so a number holds however they are printed.
    """
    wanted, times, waves = {each.id for each in elements_in(project, *rows)}, timetable(project), []
    roots = {root.id: root for root in (root_schedule(project, row) for row in rows)}
    elements = elements_in(project, *roots.values())
    carried: dict[str, list[Item]] = defaultdict(list)
    for view in dict.fromkeys(occupancy(project, root_id) for root_id in roots):
        for leg in view.items.legs:
            if leg.subject_id != leg.line.subject_id:
                carried[leg.line.id].append(project.get(Item, leg.subject_id))
    issued = issued_moves(project, roots)
    # A move keeps the number that it was issued with, so that labels already printed stay right.
    taken = {each.number for each in issued.values()}
    fresh = count(max(taken, default=0) + 1)
    for element in sorted(elements, key=lambda each: times[each.id].start_at):
        entries = []
        for move in moves_of(project, element):
            line, person = move.line, project.find(Person, move.line.subject_id)
            is_too_late = person and line.status is not Status.COMPLETED and has_left(person, move.start.date())
            if line.status in PENDING_OR_DONE and not is_too_late:
                number = issued[line.id].number if line.id in issued else next(fresh)
                items = carried[line.id]
                if line.status is Status.COMPLETED and person and line.to_id:
                    items = [each for each in belongings(project, person.id) if each.id not in line.left_out_ids]
                first_day = _first_day(project, move, person)
                origin = place_of(project, move.origin_id, "" if first_day else "No seat" if person else "New")
                target = _target_of(project, line)
                department = label(project, person and person.department_id)
                ordered = tuple(sorted(items, key=lambda item: natural_key(label(project, item.id))))
                entries.append(
                    Entry(number, line, label(project, line.subject_id), department, origin, target, ordered, first_day)
                )
        if entries and element.id in wanted:
            entries.sort(key=lambda entry: tuple(map(natural_key, SORT_ORDERS[sort_by](entry))))
            waves.append(
                Wave(element, label(project, element.id), times[element.id].start, times[element.id].finish, entries)
            )
    return waves


def gets_papers(project: Project, entry: Entry, today: date) -> bool:
    """Return whether a move needs a notice and labels, which someone who has left does not."""
    person = project.find(Person, entry.line.subject_id)
    return not (person and has_left(person, today))


def welcome_text(entry: Entry) -> str:
    """Return what a joiner's papers say in place of an origin. It is empty for anyone else."""
    return f"Welcome! First day {date_text(entry.first_day)}" if entry.first_day else ""


def span_text(start: datetime, finish: datetime) -> str:
    return f"{date_text(start)} to {f'{finish:%H:%M}' if start.date() == finish.date() else date_text(finish)}"
