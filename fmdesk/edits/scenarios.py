"""Creating, copying and adopting scenarios, and making one from a proposed seating."""

from dataclasses import replace
from datetime import date, timedelta

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.sharing import copy_task
from fmdesk.edits.tasks import append_task, new_schedule
from fmdesk.errors import Refused
from fmdesk.model.actors import Person, StackShift
from fmdesk.model.base import new_id
from fmdesk.model.change import Change
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.moves import PENDING, Constraint, Destination, Element, Line, Link, MoveType, Schedule, Status, Task
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.outline import elements_in, walk
from fmdesk.model.project import Project
from fmdesk.model.schema import remapped
from fmdesk.model.spaces import Space, SpaceKind
from fmdesk.planning.comparison import stale_lines
from fmdesk.planning.interactions import actors_around
from fmdesk.planning.needs import programs_of, spaces_within
from fmdesk.planning.outlook import first_free_day
from fmdesk.planning.scheduler import timetable
from fmdesk.planning.seating.brief import Option, Proposal
from fmdesk.planning.worktime import calendar_of, work_time


def require_new_name(project: Project, name: str) -> str:
    if not name.strip():
        raise Refused("A scenario needs a name.")
    if any(name_key(each.name) == name_key(name) for each in project.all(Schedule)):
        raise Refused(f"There is already a schedule or scenario called “{name.strip()}”. Choose another name.")
    return name.strip()


def new_scenario(project: Project, name: str, start: date) -> Change:
    """An empty one, whose moves come on top of the live plan."""
    draft = Draft(project)
    new_schedule(draft, require_new_name(project, name), start, scenario=True)
    return draft.change("New scenario")


def copy_as_scenario(project: Project, source: Schedule, name: str) -> Change:
    """A copy of a live schedule would replace it, and shares its tasks until it edits them."""
    draft, rows = Draft(project), [row for row, _ in walk(project, source)]
    ids = {row.id: new_id() for row in rows}
    top = new_schedule(draft, require_new_name(project, name), source.start)
    ids[source.id] = top.id
    for row in rows:
        copy = draft.put(remapped(row, ids))
        if isinstance(copy, Element) and source.scenario and len(project.where(Element, "task_id", copy.task_id)) == 1:
            copy_task(draft, copy)
        for link in project.where(Link, "successor_id", row.id):
            if link.predecessor_id in ids:
                draft.put(replace(remapped(link, ids), id=new_id()))
            else:
                draft.notes[:] = ["Links to other schedules are not copied."]
    replaces_id = source.replaces_id if source.scenario else source.id
    draft.update(top, name=top.name, position=top.position, scenario=True, replaces_id=replaces_id)
    return draft.change("Copy as a scenario")


def _retire(draft: Draft, replaced: Schedule, scenario: Schedule) -> None:
    """Completed moves are history, so they pass to the scenario before the rest of the old schedule goes."""
    heirs = {each.task_id: each for each in elements_in(draft, scenario)}
    for element in elements_in(draft, replaced):
        lines = draft.where(Line, "task_id", element.task_id)
        progress = {name: getattr(element, name) for name in ("actual_start", "actual_finish", "completion")}
        if heir := heirs.get(element.task_id):
            if element.actual_start:
                draft.update(heir, **progress)
        elif done := [each for each in lines if each.status is Status.COMPLETED]:
            copies = [each for task_id in heirs for each in draft.where(Line, "task_id", task_id)]
            moves = {(each.subject_id, each.expected_from_id, each.to_id) for each in done}
            twins = [each for each in copies if (each.subject_id, each.expected_from_id, each.to_id) in moves]
            remove_with_dependants(draft, twins)
            task = Task(name=f"{label(draft, element.id)} (done)", move_type=MoveType.NOT_DEFINED)
            progress |= {"actual_finish": element.actual_finish or element.actual_start, "completion": 100}
            append_task(draft, scenario.id, task, **progress)
            for line in done:
                draft.update(line, task_id=task.id)
    for other in draft.where(Schedule, "replaces_id", replaced.id):
        draft.update(other, replaces_id=None if other.id == scenario.id else scenario.id)
    remove_with_dependants(draft, [draft.get(Schedule, replaced.id)])


def moves_left_out(project: Project, scenario: Schedule) -> list[tuple[Element, Line]]:
    """Pending moves of the replaced schedule whose subjects the scenario does not move, as if planned since."""

    def moves(schedule: Schedule | None) -> list[tuple[Element, Line]]:
        elements = elements_in(project, schedule) if schedule else []
        return [(each, line) for each in elements for line in project.where(Line, "task_id", each.task_id)]

    moved = {line.subject_id for _, line in moves(scenario) if line.status is not Status.COMPLETED}
    live = moves(project.find(Schedule, scenario.replaces_id))
    return [(element, line) for element, line in live if line.status in PENDING and line.subject_id not in moved]


def _take_over(draft: Draft, project: Project, scenario: Schedule, moves: list[tuple[Element, Line]]) -> None:
    """They keep their dates, in tasks of their own."""
    task_ids = {}
    for element, line in moves:
        if element.id not in task_ids:
            task = Task(
                name=label(project, element.id),
                move_type=MoveType.NOT_DEFINED,
                constraint=Constraint.MUST_START_ON,
                constraint_time=timetable(project)[element.id].start,
            )
            own = {name: getattr(element, name) for name in ("duration", "elapsed", "calendar_id")}
            task_ids[element.id] = append_task(draft, scenario.id, task, **own).task_id
        draft.update(line, task_id=task_ids[element.id])


def adopt(project: Project, scenario: Schedule, *, keep_left_out: bool = False) -> Change:
    """Make it live, in place of the schedule that it replaces."""
    if not scenario.scenario or scenario.parent_id:
        raise Refused(f"“{scenario.name}” is not a scenario.")
    draft = Draft(project)
    if replaced := project.find(Schedule, scenario.replaces_id):
        if keep_left_out:
            _take_over(draft, project, scenario, moves_left_out(project, scenario))
        _retire(draft, replaced, scenario)
        draft.notes.append(f"It takes the place of “{replaced.name}”.")
    draft.update(scenario, scenario=False, replaces_id=None)
    for shift in project.where(StackShift, "scenario_id", scenario.id):
        draft.remove(shift)
    if stale := stale_lines(project, scenario.id):
        draft.notes.append(f"Check {counted(len(stale), 'move')} that the live plan had overtaken: see Problems.")
    return draft.change(f"Adopt {scenario.name}")


def seating_scenario(project: Project, name: str, proposal: Proposal, option: Option, today: date) -> Change:
    """All moves stand in one task after the live plan has ended, ready to be sequenced into waves."""
    draft, day, moves = Draft(project), first_free_day(project, today), proposal.moves(option)
    time = work_time(calendar_of(project, None))
    day = next((each for n in range(366) if time.hours_on(each := day + timedelta(days=n))), day)
    actors = {actor for each in moves for actor in actors_around(project, project.get(Person, each))}
    programs = tuple(sorted(each.id for actor in actors for each in programs_of(project, actor)))
    scenario = new_schedule(draft, require_new_name(project, name), day, scenario=True, program_ids=programs)
    emptied = (project.get(Space, each) for each in spaces_within(project, proposal.brief.empty_ids))
    task = Task(
        name="Move",
        constraint=Constraint.NOT_START_BEFORE,
        constraint_time=day,
        move_type=MoveType.NOT_DEFINED,
        from_ids=tuple(sorted(e.id for e in emptied if e.kind is SpaceKind.ROOM or e.id in proposal.brief.empty_ids)),
    )
    append_task(draft, scenario.id, task)
    for shift in project.all(StackShift) if proposal.brief.floors is not None else ():
        draft.update(shift, scenario_id=scenario.id)
    for person_id, seat in moves.items():
        draft.put(
            Line(
                task_id=task.id,
                subject_id=person_id,
                destination=Destination.SPACE if seat else Destination.UNDECIDED,
                to_id=seat,
                expected_from_id=proposal.before[person_id],
            )
        )
    return draft.change("Seat automatically")


def unseated_notes(project: Project, proposal: Proposal) -> list[str]:
    notes = []
    for person_id, reason in proposal.unseated.items():
        seat = None if person_id in proposal.evicted else proposal.before[person_id]
        outcome = f"stays in {label(project, seat)}, which does not suit" if seat else "could not be seated"
        notes.append(f"{label(project, person_id)} {outcome}: {reason}.")
    return sorted(notes, key=natural_key)


def seating_summary(name: str, proposal: Proposal) -> str:
    option = proposal.chosen
    walking = f"Weighted walking is {option.walking:,.0f} m a day, against {proposal.walking_before:,.0f} m before."
    return f"The scenario “{name}” has {counted(option.moves, 'move')}. {walking} {proposal.benefit()}".strip()
