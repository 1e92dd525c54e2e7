"""Which task a planned move joins, and writing its line."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from fmdesk.edits.fields import set_line_fields, unused_name
from fmdesk.edits.scheduling.tasks import append_task, calendar_for_day, new_schedule
from fmdesk.edits.seating.shared_tasks import own_line, own_task
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import OFFICE_HOURS, WORKING_DAY
from fmdesk.model.scheduling.schedules import Constraint, Element, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.occupancy import occupancy, scenario_of
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import calendar_of, start_of_day, to_datetime, to_instant, work_time


@dataclass(frozen=True)
class PlanningContext:
    """The user's planning context: the date cursor, the current schedule and the selected task."""

    cursor: datetime
    schedule_id: str | None = None
    element_id: str | None = None
    second_move: bool = False  # A drop adds a move after one that is over by the cursor, and does not change that.


@dataclass(frozen=True)
class Slot:
    """The task that a line would join, and its dates. If `element` is None, the task has yet to be created."""

    element: Element | None
    start: datetime
    finish: datetime
    name: str = ""  # For a task that has yet to be created, if it is no ordinary move.


def current_schedule(project: Project, planning: PlanningContext) -> Schedule | None:
    return project.find(Schedule, planning.schedule_id) or next(iter(live_schedules(project)), None)


def slot_of(project: Project, element: Element) -> Slot:
    timing = timetable(project)[element.id]
    return Slot(element, timing.start, timing.finish)


def default_slot(project: Project, planning: PlanningContext) -> Slot:
    """Return the selected task, or else the current schedule's move task on the cursor's date, new if need be."""
    if selected := project.find(Element, planning.element_id):
        return slot_of(project, selected)
    schedule, day, times = current_schedule(project, planning), planning.cursor.date(), timetable(project)
    candidates = [
        element
        for element in (elements_in(project, schedule) if schedule else ())
        if (timing := times[element.id]).start.date() <= day <= timing.last_minute.date()
        and not (timing.is_summary or element.actual_finish)
        and is_move(project, element)
    ]
    if candidates:
        begun = [element for element in candidates if times[element.id].start <= planning.cursor]
        return slot_of(project, max(begun, key=lambda each: times[each.id].start_at) if begun else candidates[0])
    return _new_slot(project, schedule, day)


def first_day_slot(project: Project, planning: PlanningContext, day: date) -> Slot:
    """Return the current schedule's task for the joiners of a day, new if need be."""
    schedule, name = current_schedule(project, planning), f"Joiners, {date_text(day)}"
    elements = elements_in(project, schedule) if schedule else ()
    known = next((each for each in elements if label(project, each.id) == name and not each.actual_finish), None)
    return slot_of(project, known) if known else replace(_new_slot(project, schedule, day), name=name)


def _new_slot(project: Project, schedule: Schedule | None, day: date) -> Slot:
    time = work_time(calendar_of(project, schedule))
    if not time.hours_on(day):
        midnight = start_of_day(day)
        return Slot(
            None, midnight + timedelta(minutes=OFFICE_HOURS[0][0]), midnight + timedelta(minutes=OFFICE_HOURS[-1][1])
        )
    begun_at = time.work[to_instant(day)]
    return Slot(
        None, to_datetime(time.start[begun_at]), to_datetime(time.finish[begun_at + day_length(project, schedule, day)])
    )


def day_length(project: Project, schedule: Schedule | None, day: date) -> int:
    """Return the minutes of a one-day task on that day: a working day, or the day's hours if they are fewer."""
    hours = work_time(calendar_of(project, schedule)).hours_on(day)
    return min(WORKING_DAY, sum(end - start for start, end in hours)) or WORKING_DAY


def editable_legs(project: Project, planning: PlanningContext, subject_id: str) -> list[Leg]:
    """Return the subject's own pending moves that can be edited. From a scenario, live moves cannot."""
    viewed = planning.element_id or planning.schedule_id
    return [
        leg
        for leg in occupancy(project, viewed).tracks_of(subject_id).journeys.get(subject_id, ())
        if leg.line.subject_id == subject_id and scenario_of(project, leg.element_id) == scenario_of(project, viewed)
    ]


def pending_leg(project: Project, planning: PlanningContext, subject_id: str, slot: Slot) -> Leg | None:
    """Return the move that a drop would change: the one in the slot's task, the next after the cursor, or the last."""
    own = editable_legs(project, planning, subject_id)
    joined = [leg for leg in own if slot.element and leg.element_id == slot.element.id]
    ahead = [leg for leg in own if planning.cursor < leg.finish]
    # Whoever is given a new desk is to end up there, so a stop in swing space on the way is left as it is.
    ahead = [leg for leg in ahead if not leg.line.to_swing] or ahead
    return next(iter(joined + ahead + ([] if planning.second_move else own[-1:])), None)


def element_for(draft: Draft, project: Project, planning: PlanningContext, slot: Slot) -> Element:
    """Return the slot's task, creating it and its schedule if need be."""
    if slot.element:
        return slot.element
    day = slot.start.date()
    schedule = current_schedule(draft, planning) or new_schedule(draft, "Moves", day)
    name = slot.name or unused_name("Move", (task.name for task in draft.all(Task)), numbered=True)
    task = Task(name=name, constraint=Constraint.MUST_START_ON, constraint_time=day, move_type=MoveType.NOT_DEFINED)
    calendar_id = calendar_for_day(draft, schedule, day)
    return append_task(
        draft,
        schedule.id,
        task,
        calendar_id=calendar_id,
        duration=day_length(project, project.find(Schedule, schedule.id), day),
    )


def usual_crates(project: Project, subject_id: str) -> int:
    """Return the default number of crates: one for a person, and none for anything else."""
    return 1 if project.find(Person, subject_id) else 0


def write_line(
    draft: Draft,
    element: Element,
    subject_id: str,
    destination: Destination,
    to_id: str | None,
    origin_id: str | None,
    replacing: Leg | None,
) -> None:
    """Add a line, or retarget one. Sending a subject back to where it starts withdraws the line."""
    goes_nowhere = to_id == origin_id and destination in (Destination.SPACE, Destination.UNDECIDED)
    if replacing:
        holder = draft.get(Element, replacing.element_id)
        if goes_nowhere:
            draft.remove(own_line(draft, holder, replacing.line))
        else:
            task_id = own_task(draft, element).id
            values = {"destination": destination, "to_id": to_id, "expected_from_id": origin_id, "task_id": task_id}
            no_show = replacing.line.no_show and element.id == holder.id
            set_line_fields(draft, holder, replacing.line, no_show=no_show, **values)
    elif not goes_nowhere:
        task_id = own_task(draft, element).id
        line = Line(
            task_id=task_id,
            subject_id=subject_id,
            destination=destination,
            to_id=to_id,
            expected_from_id=origin_id,
            crates=usual_crates(draft, subject_id),
        )
        draft.put(line)


def plan_allocation(
    project: Project, planning: PlanningContext, organisation_id: str, space_ids: list[str], *, release: bool
) -> Change:
    """Plan that a department takes, or gives up, some rooms. Nobody changes seat by it."""
    draft = Draft(project)
    element = element_for(draft, project, planning, default_slot(project, planning))
    name = label(project, project.get(Organisation, organisation_id).id)
    for space_id in space_ids:
        if release:
            write_line(draft, element, organisation_id, Destination.LEAVING, None, space_id, None)
        else:
            write_line(draft, element, organisation_id, Destination.SPACE, space_id, None, None)
    return draft.change(f"{'Release rooms of' if release else 'Allocate rooms to'} {name}")
