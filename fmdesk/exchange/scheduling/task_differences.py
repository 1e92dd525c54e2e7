"""What an imported schedule does to the project's tasks, for the preview."""

from typing import NamedTuple

from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.naming import date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Link, Task
from fmdesk.planning.scheduling.durations import format_duration
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import timetable

ADDED, CHANGED, REMOVED = "Added", "Changed", "Removed"


class TaskDifference(NamedTuple):
    what: str
    task: str
    details: str


def _dates(timing: Timing) -> str:
    return f"{date_text(timing.start)} to {date_text(timing.finish)}"


def _values(project: Project, element: Element) -> dict[str, str]:
    """Return what the user sees of a task, by title."""
    task = project.get(Task, element.task_id)
    demands = project.where(Demand, "task_id", task.id)
    links = project.where(Link, "successor_id", element.id)
    return {
        "name": task.name,
        "dates": _dates(timetable(project)[element.id]),
        "duration": format_duration(element.duration, elapsed=element.elapsed),
        "constraint": f"{task.constraint} {date_text(task.constraint_time) if task.constraint_time else ''}".strip(),
        "deadline": date_text(task.deadline) if task.deadline else "",
        "levelling delay": format_duration(element.levelling_delay, elapsed=True) if element.levelling_delay else "",
        "calendar": label(project, element.calendar_id),
        "part of": label(project, element.parent_id),
        "waits for": ", ".join(sorted(f"{label(project, each.predecessor_id)} ({each.kind})" for each in links)),
        "resources": ", ".join(sorted(f"{label(project, each.resource_id)} × {each.units:g}" for each in demands)),
        "done": f"{element.completion}%",
        "notes": task.description,
    }


def task_differences(project: Project, change: Change) -> list[TaskDifference]:
    """List the tasks that a change removes, alters or re-dates, and then those that it adds."""
    after = Draft(project)
    after.take(change)
    old, new = project.table(Element), after.table(Element)
    found = [TaskDifference(REMOVED, label(project, each), "") for each in old if each not in new]
    added = []
    for element in sorted(new.values(), key=lambda each: (each.schedule_id, each.position)):
        if element.id not in old:
            added.append(TaskDifference(ADDED, label(after, element.id), _dates(timetable(after)[element.id])))
            continue
        was, now = _values(project, old[element.id]), _values(after, element)
        if changes := [f"{key} {was[key] or 'none'} → {now[key] or 'none'}" for key in was if was[key] != now[key]]:
            found.append(TaskDifference(CHANGED, was["name"], "; ".join(changes)))
    return found + added
