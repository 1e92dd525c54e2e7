"""The queue of requests. They are lines of a scenario of their own, so they change no plan until they are taken in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.moves.statuses import dated_move_task
from fmdesk.edits.scheduling.tasks import append_task, new_schedule
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Destination, Line, Status
from fmdesk.model.moves.logistics import StatusChange
from fmdesk.model.naming import counted, date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import live_schedules, root_schedule
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.scheduling.scheduler import timetable

QUEUE_NAME = "Requests"


def find_queue(project: Project) -> Schedule | None:
    return next((each for each in project.all(Schedule) if each.is_queue and each.scenario), None)


def queued_requests(project: Project) -> list[Line]:
    """Return all lines in the queue of requests."""
    queue = find_queue(project)
    elements = project.where(Element, "schedule_id", queue.id) if queue else []
    return [line for element in elements for line in project.where(Line, "task_id", element.task_id)]


def requests_among(project: Project, ids: Iterable[str]) -> list[Line]:
    waiting = {line.id: line for line in queued_requests(project)}
    return [waiting[each] for each in ids if each in waiting]


def wanted_on(project: Project, line: Line) -> date | None:
    """Return the day that a request asks for, if any."""
    return project.get(Task, line.task_id).constraint_time


def _live_schedule(draft: Draft, today: date) -> Schedule:
    return next(iter(live_schedules(draft)), None) or new_schedule(draft, "Moves", today)


def open_queue(draft: Draft, today: date) -> Schedule:
    """Return the queue, creating it if need be."""
    _live_schedule(draft, today)  # Without a live schedule, the queue would become current and take every drop.
    return find_queue(draft) or new_schedule(draft, QUEUE_NAME, today, scenario=True, is_queue=True)


def _task_for(draft: Draft, schedule: Schedule, when: date | None, stem: str) -> Element:
    """Return the schedule's open move task for that day, creating it if need be."""
    for element in draft.where(Element, "schedule_id", schedule.id):
        task = draft.get(Task, element.task_id)
        if task.move_type and task.constraint_time == when and not (element.actual_start or element.locked):
            return element
    if when:
        return dated_move_task(draft, schedule, f"{stem} {date_text(when)}", when)
    return append_task(draft, schedule.id, Task(name=f"{stem} any day", move_type=MoveType.NOT_DEFINED))


def _remove_empty_queue_tasks(draft: Draft) -> None:
    queue = find_queue(draft)
    elements = draft.where(Element, "schedule_id", queue.id) if queue else []
    remove_with_dependants(draft, [each for each in elements if not draft.where(Line, "task_id", each.task_id)])


def set_wanted(draft: Draft, line: Line, when: date | None, today: date) -> None:
    """Change the day that a request asks for."""
    draft.update(line, task_id=_task_for(draft, open_queue(draft, today), when, "Wanted on").task_id)


def add_request(
    project: Project, subject_id: str, to_id: str | None, when: date | None, note: str, today: date
) -> Change:
    draft = Draft(project)
    if any(line.subject_id == subject_id and line.status in PENDING for line in queued_requests(project)):
        raise Refused(f"{label(project, subject_id)} already has a request in the queue. Change that one.")
    line = Line(
        task_id=_task_for(draft, open_queue(draft, today), when, "Wanted on").task_id,
        subject_id=subject_id,
        destination=Destination.SPACE if to_id else Destination.UNDECIDED,
        to_id=to_id,
        expected_from_id=recorded_space(project, subject_id),
        status=Status.REQUESTED,
        note=note,
    )
    draft.put(line)
    return draft.change("Add request")


def as_requests(project: Project, imported: Change, today: date) -> Change:
    """Turn an import of moves into requests. A schedule that it creates becomes the queue, if there is none."""
    draft = Draft(project)
    draft.take(imported)
    if imported.pairs and Line not in imported.kinds:
        raise Refused("That is no list of moves. It needs a column for the person, and one for where they want to go.")
    if not find_queue(project) and (schedules := imported.added(Schedule)):
        draft.update(schedules[0], scenario=True, is_queue=True)
    if not {line.id for line in imported.touched(Line)} <= {line.id for line in queued_requests(draft)}:
        raise Refused(
            "Some rows name moves or schedules in the plan. Set the Schedule and Global ID columns to Ignore."
        )
    for line in imported.added(Line):
        if line.status in PENDING:
            draft.update(line, status=Status.REQUESTED)
    open_queue(draft, today)
    return draft.change(imported.name, imported=True)


def plan_requests(project: Project, requests: Sequence[Line], into: Element | Schedule | None, today: date) -> Change:
    """Approve requests and move them into a task, or into a schedule on the days that were asked for."""
    draft = Draft(project)
    holder = into or _live_schedule(draft, today)
    if root_schedule(draft, holder).is_queue:
        raise Refused("Choose a schedule other than the queue first.")
    if root_schedule(draft, holder).scenario:  # Discarding it would lose the request.
        raise Refused("Choose a live schedule first. To try a request out in a scenario, drag the person there.")
    if isinstance(holder, Element) and (holder.actual_finish or timetable(project)[holder.id].is_summary):
        raise Refused(f"“{label(project, holder.id)}” is finished or a summary. Choose another task.")
    homes = {}
    for line in requests:
        when = wanted_on(project, line)
        if isinstance(holder, Schedule) and when is None:
            raise Refused(f"{label(project, line.subject_id)} asked for no particular day. Choose a task.")
        element = homes[line.id] = holder if isinstance(holder, Element) else _task_for(draft, holder, when, "Move")
        task_id = own_task(draft, element).id
        if any(
            each.task_id == task_id and each.status in PENDING
            for each in draft.where(Line, "subject_id", line.subject_id)
        ):
            raise Refused(f"{label(project, line.subject_id)} already moves in “{label(draft, element.id)}”.")
        draft.update(line, task_id=task_id, status=Status.APPROVED)
    _remove_empty_queue_tasks(draft)
    legs = occupancy(draft.snapshot(), holder.id).own_legs
    for line in requests:
        draft.update(line, expected_from_id=legs[line.id].origin_id)
    draft.notes.append(f"Approved and planned {counted(len(requests), 'request')}.")
    return draft.change("Plan requests")


def with_requests_answered(project: Project, change: Change) -> Change:
    """Extend a change so that a new live move replaces its subject's open request, and keeps its note and history."""
    waiting = {line.subject_id: line for line in queued_requests(project) if line.status in PENDING}
    planned = (
        [line for line in change.added(Line) if line.subject_id in waiting and not line.to_swing] if waiting else []
    )
    if not planned or change.imported:
        return change
    draft = Draft(project)
    draft.take(change)
    for line in planned:
        live = any(not root_schedule(draft, each).scenario for each in draft.where(Element, "task_id", line.task_id))
        if live and (request := waiting.pop(line.subject_id, None)):
            draft.update(line, note=line.note or request.note, crates=request.crates)
            for entry in draft.where(StatusChange, "line_id", request.id):
                # A negative number sorts it before the entries that the new line is about to get.
                draft.update(entry, line_id=line.id, number=entry.number - len(project.table(StatusChange)))
            remove_with_dependants(draft, [request])
    _remove_empty_queue_tasks(draft)
    return replace(change, pairs=draft.change(change.name).pairs)
