"""A scenario shares live tasks until it edits one, and then gets its own copy."""

from dataclasses import replace

from fmdesk.model.base import derived_id
from fmdesk.model.draft import Draft
from fmdesk.model.logistics import Demand
from fmdesk.model.moves import Element, Line, Task
from fmdesk.model.outline import root_schedule


def own_task(draft: Draft, element: Element) -> Task:
    """The element's task, safe to edit."""
    element = draft.get(Element, element.id)
    task = draft.get(Task, element.task_id)
    if len(draft.where(Element, "task_id", task.id)) == 1 or not root_schedule(draft, element).scenario:
        return task
    copy = draft.put(replace(task, id=derived_id(element.id, task.id)))
    for line in draft.where(Line, "task_id", task.id):
        draft.put(replace(line, id=derived_id(copy.id, line.id), task_id=copy.id))
    for demand in draft.where(Demand, "task_id", task.id):
        draft.put(replace(demand, id=derived_id(copy.id, demand.id), task_id=copy.id))
    draft.update(element, task_id=copy.id)
    return copy


def own_line(draft: Draft, element: Element, line: Line) -> Line:
    task = own_task(draft, element)
    return draft.get(Line, line.id if line.task_id == task.id else derived_id(task.id, line.id))
