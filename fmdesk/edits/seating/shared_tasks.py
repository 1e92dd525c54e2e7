"""A scenario shares live tasks until it edits one, and then gets its own copy."""

from dataclasses import replace

from fmdesk.model.base import Record, derived_id
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.scheduling.schedules import Element, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, root_schedule


def own_task(draft: Draft, element: Element) -> Task:
    """Return the element's task for editing. A scenario that shares the task first gets its own copy."""
    element = draft.get(Element, element.id)
    task = draft.get(Task, element.task_id)
    if len(draft.where(Element, "task_id", task.id)) == 1 or not root_schedule(draft, element).scenario:
        return task
    return copy_task(draft, element)


def copy_task(draft: Draft, element: Element) -> Task:
    """Give the element a task of its own, with the lines and crews of the one that it has."""
    task = draft.get(Task, element.task_id)
    copy = draft.put(replace(task, id=derived_id(element.id, task.id)))
    for line in draft.where(Line, "task_id", task.id):
        draft.put(replace(line, id=derived_id(copy.id, line.id), task_id=copy.id))
    for demand in draft.where(Demand, "task_id", task.id):
        draft.put(replace(demand, id=derived_id(copy.id, demand.id), task_id=copy.id))
    draft.update(element, task_id=copy.id)
    return copy


def unshared(draft: Draft, record: Record, viewed_id: str | None) -> Record:
    """Return the viewed scenario's own copy of a line that it shares, and any other record as it is."""
    if not isinstance(record, Line):
        return record
    for element in draft.where(Element, "task_id", record.task_id):
        if root_schedule(draft, element).id == viewed_id:
            own_task(draft, element)
    scenario = draft.find(Schedule, viewed_id)
    if scenario and scenario.scenario:
        copies = (derived_id(each.task_id, record.id) for each in elements_in(draft, scenario))
        return next(filter(None, map(draft.lookup, copies)), record)
    return record


def own_line(draft: Draft, element: Element, line: Line) -> Line:
    """Return a line for editing: the line itself, or its counterpart in the scenario's own copy of the task."""
    task = own_task(draft, element)
    return draft.get(Line, line.id if line.task_id == task.id else derived_id(task.id, line.id))
