"""Creating and copying scenarios, and making one from a proposed seating."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

from fmdesk.edits.scheduling.tasks import append_task, new_schedule
from fmdesk.edits.seating.shared_tasks import copy_task
from fmdesk.errors import Refused
from fmdesk.model.base import new_id
from fmdesk.model.change import Change
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import walk
from fmdesk.model.schema import remapped
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import StackShift
from fmdesk.planning.scheduling.worktime import calendar_of, work_time
from fmdesk.planning.seating.allocation.proposal import Option, Proposal, SeatingRequest
from fmdesk.planning.seating.headcount import first_free_day
from fmdesk.planning.seating.interactions import person_and_departments
from fmdesk.planning.seating.needs import programs_of, spaces_within


def require_new_name(project: Project, name: str) -> str:
    """Return the name trimmed, or refuse if it is empty or taken."""
    if not name.strip():
        raise Refused("A scenario needs a name.")
    if any(name_key(each.name) == name_key(name) for each in project.all(Schedule)):
        raise Refused(f"There is already a schedule or scenario called “{name.strip()}”. Choose another name.")
    return name.strip()


def new_scenario(project: Project, name: str, start: date) -> Change:
    """Add an empty scenario, whose moves come on top of the live plan."""
    draft = Draft(project)
    new_schedule(draft, require_new_name(project, name), start, scenario=True)
    return draft.change("New scenario")


def copy_as_scenario(project: Project, source: Schedule, name: str) -> Change:
    """Copy a schedule as a scenario.

    A copy of a live schedule would replace it, and shares its tasks until it edits them.
    """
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


def seating_scenario(project: Project, name: str, proposal: Proposal, option: Option, today: date) -> Change:
    """Make a scenario from a proposed seating."""
    return moves_as_scenario(project, name, proposal.brief, proposal.moves(option), proposal.before, today)


def moves_as_scenario(
    project: Project,
    name: str,
    brief: SeatingRequest,
    moves: Mapping[str, str | None],
    before: Mapping[str, str | None],
    today: date,
) -> Change:
    """All moves stand in one task after the live plan has ended, ready to be sequenced into waves."""
    draft, day = Draft(project), first_free_day(project, today)
    time = work_time(calendar_of(project, None))
    day = next((each for n in range(366) if time.hours_on(each := day + timedelta(days=n))), day)
    actors = {actor for each in moves for actor in person_and_departments(project, project.get(Person, each))}
    programs = tuple(sorted(each.id for actor in actors for each in programs_of(project, actor)))
    scenario = new_schedule(
        draft,
        require_new_name(project, name),
        day,
        scenario=True,
        program_ids=programs,
        emptied_ids=brief.empty_ids,
    )
    emptied = (project.get(Space, each) for each in spaces_within(project, brief.empty_ids))
    task = Task(
        name="Move",
        constraint=Constraint.NOT_START_BEFORE,
        # Waves need not wait for the last joiner, who may be months away.
        constraint_time=first_free_day(project, today, after_joiners=False),
        move_type=MoveType.NOT_DEFINED,
        from_ids=tuple(sorted(e.id for e in emptied if e.kind is SpaceKind.ROOM or e.id in brief.empty_ids)),
    )
    append_task(draft, scenario.id, task)
    if brief.floors is not None:
        for shift in project.all(StackShift):
            draft.update(shift, scenario_id=scenario.id)
    for person_id, seat in moves.items():
        draft.put(
            Line(
                task_id=task.id,
                subject_id=person_id,
                destination=Destination.SPACE if seat else Destination.UNDECIDED,
                to_id=seat,
                expected_from_id=before[person_id],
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
    return (
        f"The scenario “{name}” has {counted(option.moves, 'move')}. {walking} {proposal.benefit()}".strip()
        + proposal.sharing_text
    )
