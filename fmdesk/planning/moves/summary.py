"""What follows from a task's or a schedule's lines."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING_OR_DONE, Destination, Line
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.schedules import Element, MoveType, Task
from fmdesk.model.scheduling.task_tree import elements_in, find_row
from fmdesk.planning.moves.occupancy import OCCUPANCY_SOURCES, occupancy
from fmdesk.planning.plans.hierarchy import rooms_by_space
from fmdesk.planning.scheduling.scheduler import timetable

NO_SPACE_LABELS = {
    Destination.UNDECIDED: "To be seated",
    Destination.LEAVING: "Leaving",
    Destination.DISPOSAL: "Disposal",
}


@dataclass(frozen=True, slots=True)
class Move:
    """A line as lists and reports show it, whatever its status."""

    line: Line
    element: Element
    origin_id: str | None
    start: datetime
    finish: datetime


def is_move(project: Project, element: Element) -> bool:
    """Return whether a task moves anything, and so is not an ordinary activity."""
    return bool(project.get(Task, element.task_id).move_type or project.where(Line, "task_id", element.task_id))


def move_of(project: Project, element: Element, line: Line) -> Move:
    timing = timetable(project)[element.id]
    leg = occupancy(project, element.id).own_legs.get(line.id)
    origin_id = leg.origin_id if leg else line.expected_from_id
    return Move(line, element, origin_id, line.moved_at or timing.start, line.moved_at or timing.finish)


def moves_of(project: Project, element: Element) -> list[Move]:
    lines = project.where(Line, "task_id", element.task_id)
    lines.sort(key=lambda line: (natural_key(label(project, line.subject_id)), line.id))
    return [move_of(project, element, line) for line in lines]


def move_count(project: Project, element: Element) -> int:
    """Count a task's moves that are planned or done, which leaves out those cancelled, rejected or on hold."""
    return sum(line.status in PENDING_OR_DONE for line in project.where(Line, "task_id", element.task_id))


def destination_label(project: Project, line: Line) -> str:
    return label(project, line.to_id) or NO_SPACE_LABELS.get(line.destination, "")


def task_spaces(project: Project, element: Element) -> tuple[set[str], set[str]]:
    """Return the spaces moved from and to: those of the task's lines, and any stated on the task."""
    task = project.get(Task, element.task_id)
    origins, targets = set(task.from_ids), set(task.to_ids)
    legs = occupancy(project, element.id).own_legs
    for line in project.where(Line, "task_id", task.id):
        if line.status in PENDING_OR_DONE:
            origin = legs[line.id].origin_id if line.id in legs else line.expected_from_id
            origins.update(filter(None, [origin]))
            targets.update(filter(None, [line.to_id]))
    return origins, targets


def move_type(project: Project, element: Element) -> MoveType | None:
    """Return the stated move type, or else the one that its spaces imply. An ordinary activity has None."""
    stated = project.get(Task, element.task_id).move_type
    if stated not in (None, MoveType.NOT_DEFINED):
        return stated
    origins, targets = task_spaces(project, element)
    lines = project.where(Line, "task_id", element.task_id)
    arrives = targets or any(
        each.destination is Destination.UNDECIDED and each.status in PENDING_OR_DONE for each in lines
    )
    if origins:
        return MoveType.MOVE_IN_OUT if arrives else MoveType.MOVE_OUT
    return MoveType.MOVE_IN if arrives else stated


def task_status(project: Project, element: Element) -> str:
    if element.actual_finish:
        return "completed"
    return "in-progress" if element.actual_start or element.completion else "planned"


@dataclass(frozen=True)
class ScheduleSummary:
    """The sets that IfcOccupancySchedule derives: who and what moves, and how the spaces' use changes."""

    occupant_ids: frozenset[str]
    item_ids: frozenset[str]
    newly_occupied: frozenset[str]
    newly_emptied: frozenset[str]
    reoccupied: frozenset[str]


@derived(*OCCUPANCY_SOURCES)
def summary(project: Project, row_id: str) -> ScheduleSummary:
    """Compare each space that a schedule or task touches just before its first move and after its last.

    A workstation's room is compared too, as a whole.
    """
    row = find_row(project, row_id)
    assert row is not None
    view, rooms = occupancy(project, row_id), rooms_by_space(project)
    moves = [
        move_of(project, element, line)
        for element in elements_in(project, row)
        for line in project.where(Line, "task_id", element.task_id)
        if line.status in PENDING_OR_DONE
    ]
    item_ids = {move.line.subject_id for move in moves if project.find(Item, move.line.subject_id)}
    spans: dict[str, tuple[datetime, datetime]] = {}
    for move in moves:
        if move.line.subject_id not in item_ids:
            ends = [end for end in (move.origin_id, move.line.to_id) if end]
            for space_id in {*ends, *(rooms[end] for end in ends)}:
                first, last = spans.get(space_id, (move.start, move.finish))
                spans[space_id] = min(first, move.start), max(last, move.finish)
    occupied, emptied, reoccupied = set(), set(), set()
    for space_id, (first, last) in spans.items():
        before = set(view.people.present_within(space_id, first - timedelta(minutes=1)))
        after = set(view.people.present_within(space_id, last))
        if after and not before:
            occupied.add(space_id)
        elif before and not after:
            emptied.add(space_id)
        elif after - before:
            reoccupied.add(space_id)
    occupants = {move.line.subject_id for move in moves} - item_ids
    return ScheduleSummary(*map(frozenset, (occupants, item_ids, occupied, emptied, reoccupied)))
