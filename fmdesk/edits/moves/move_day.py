"""Recording what happened on move day: who moved, who stayed, and who went somewhere else."""

from collections.abc import Collection, Sequence
from datetime import datetime

from fmdesk.edits.fields import set_line_fields
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.moves.statuses import Moves
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Destination, Line
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.no_shows import held_up
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.scheduling.scheduler import timetable


def pending_moves(project: Project, element: Element) -> list[tuple[Element, Line]]:
    """Return the pending moves of a task, and of the tasks in it."""
    tasks = elements_in(project, element)
    return [
        (each, line)
        for each in tasks
        for line in project.where(Line, "task_id", each.task_id)
        if line.status in PENDING
    ]


def everyone_moved(
    project: Project,
    moves: Moves,
    stayed: Collection[str],
    at: datetime,
    *,
    at_that_time: bool,
    waiting: Collection[str] = (),
) -> Change:
    """Record the moves as done, except those of the subjects who stayed, and of those people's items.

    The `waiting` stay too, for want of their seats. All need a new date, unless their task's day is still to come.
    """
    if not moves:
        raise Refused("There is no pending move here to mark as done.")
    draft, times = Draft(project), timetable(project)
    people = {*stayed, *waiting}
    staying = {*people, *(item.id for each in people for item in project.where(Item, "assignee_ids", each))}
    if done := [(element, line) for element, line in moves if line.subject_id not in staying]:
        draft.take(complete_lines(project, done, at, at_that_time=at_that_time))
    for element, line in moves:
        if line.subject_id in staying and times[element.id].start.date() <= at.date():
            set_line_fields(draft, element, line, no_show=True, held_up=line.subject_id in waiting)
    return draft.change(f"Mark {counted(len(done), 'move')} as done")


def waiting_for(project: Project, moves: Moves, stayed: Collection[str]) -> dict[str, str]:
    """Map each of these movers who cannot have moved, as their seat was still taken, to the person who has it."""
    view = occupancy(project)
    legs = [leg for _, line in moves if project.find(Person, line.subject_id) and (leg := view.own_legs.get(line.id))]
    return held_up(project, view, legs, [leg for leg in legs if leg.subject_id in stayed])


def waiting_note(project: Project, waiting: Collection[str]) -> str:
    names = listed(sorted(label(project, each) for each in waiting), 8)
    return f"Not marked as done, since someone who stayed still has their seat: {names}."


def next_moves(project: Project, person_ids: Sequence[str], element_ids: Collection[str]) -> list[tuple[Element, Line]]:
    """Return each person's next pending move in the given tasks."""
    journeys, found = occupancy(project).people.journeys, []
    for person_id in dict.fromkeys(person_ids):
        leg = next((each for each in journeys.get(person_id, ()) if each.element_id in element_ids), None)
        if leg is None:
            raise Refused(f"{label(project, person_id)} has no pending move here.")
        found.append((project.get(Element, leg.element_id), leg.line))
    return found


def record_move(project: Project, element: Element, line: Line, at: datetime, to_id: str | None) -> Change:
    """Record that one planned move was made at another time than planned, or to another place."""
    draft = Draft(project)
    if to_id and to_id != line.to_id and line.status in PENDING:
        set_line_fields(draft, element, line, destination=Destination.SPACE, to_id=to_id)
        planned = f"Planned for {label(project, line.to_id)}." if line.to_id else ""
        line = draft.update(line, note="\n".join(filter(None, (line.note, planned))))
    draft.take(complete_lines(draft, [(element, line)], at, at_that_time=True))
    return draft.change(f"Record the move of {label(project, line.subject_id)}")
