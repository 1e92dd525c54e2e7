"""What tasks need of crews and other resources, and levelling them."""

from collections.abc import Mapping, Sequence

from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.naming import counted, date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.scheduling.load import loads
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.time_limit import TimeLimit
from fmdesk.progress import Progress, no_progress

LEVELLING_SECONDS = 10.0


def set_demands(draft: Draft, element: Element, units: Mapping[str, float]) -> None:
    """Replace the task's resource demands. `units` is keyed by resource id."""
    wanted = {resource_id: amount for resource_id, amount in units.items() if amount}
    task_id = draft.get(Element, element.id).task_id
    if wanted == {each.resource_id: each.units for each in draft.where(Demand, "task_id", task_id)}:
        return
    if wanted and draft.where(Element, "parent_id", element.id):
        raise Refused(f"“{label(draft, element.id)}” is a summary. Give resources to the tasks inside it.")
    task_id = own_task(draft, element).id
    for demand in draft.where(Demand, "task_id", task_id):
        if demand.resource_id in wanted:
            draft.update(demand, units=wanted.pop(demand.resource_id))
        else:
            draft.remove(demand)
    for resource_id, amount in wanted.items():
        draft.put(Demand(task_id=task_id, resource_id=resource_id, units=amount))


def clear_levelling(project: Project, schedules: Sequence[Schedule], *, keep_locked: bool = False) -> Change:
    draft = Draft(project)
    for element in elements_in(project, *schedules):
        if element.levelling_delay is not None and not (keep_locked and element.locked):
            draft.update(element, levelling_delay=None)
    return draft.change("Clear levelling")


def level(
    project: Project,
    schedules: Sequence[Schedule],
    seconds: float = LEVELLING_SECONDS,
    progress: Progress = no_progress,
) -> Change:
    """Delay tasks until no resource is overloaded. The first note sums the result up."""
    budget = TimeLimit(seconds, progress)
    if not schedules:
        raise Refused("The project has no schedule to level.")
    draft = Draft(project)
    draft.take(clear_levelling(project, schedules, keep_locked=True))
    unlevelled = draft.snapshot()
    overloaded = any(load.overloads for load in loads(unlevelled, schedules[0].id))
    if not overloaded:
        draft.notes.append("No resource is overloaded, so no task needs a delay.")
        return draft.change("Level resources")
    from fmdesk.planning.scheduling.levelling.leveller import find_delays

    own = elements_in(unlevelled, *schedules)
    found = find_delays(unlevelled, own, schedules[0].id, budget)
    for element_id, delay in found.delays.items():
        draft.update(draft.get(Element, element_id), levelling_delay=delay)
    times = timetable(draft.snapshot())
    finish = date_text(max(times[each.id].finish for each in schedules))
    verdict = "No earlier finish is possible." if found.proven else "That is the earliest found in the time allowed."
    delayed = counted(sum(map(bool, found.delays.values())), "task")
    draft.notes += [f"Delayed {delayed}. The work now finishes on {finish}. {verdict}", *found.notes]
    return draft.change("Level resources")
