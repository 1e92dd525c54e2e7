"""Problems of timing."""

from collections.abc import Iterator
from datetime import datetime

from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import counted, date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Task
from fmdesk.model.scheduling.task_tree import loop_through
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.problems.problem import Fix, Problem, Remedy, Severity
from fmdesk.planning.scheduling.constraints import UNBOUNDED, deadline_instant
from fmdesk.planning.scheduling.durations import format_duration
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import scheduled, timetable

_PINS_AND_UPPER_BOUNDS = frozenset(
    {Constraint.MUST_START_ON, Constraint.MUST_FINISH_ON, Constraint.MUST_START_BEFORE, Constraint.MUST_FINISH_BEFORE}
)


def _overruled(timing: Timing) -> Timing | None:
    """Find the task, or one inside a summary, that a constraint holds earlier than its links allow."""
    family = [timing]
    for member in family:
        if member.overruled:
            return member
        family += [child for child in member.children if child.bounds is UNBOUNDED]
    return None


def constraint_missed(task: Task, timing: Timing) -> bool:
    when = task.constraint_time
    if when is None:
        return False
    if task.constraint is Constraint.MUST_MOVE_OUT_BY:
        return timing.finish_at > deadline_instant(when)
    if task.constraint in _PINS_AND_UPPER_BOUNDS and _overruled(timing):
        return True
    if not isinstance(when, datetime) and not timing.is_summary:
        if task.constraint is Constraint.MUST_START_ON:
            return timing.start.date() != when
        if task.constraint is Constraint.MUST_FINISH_ON:
            return timing.last_minute.date() != when
    work, bounds = timing.time.work, timing.bounds
    return not (
        _no_later(work, bounds.start_from, timing.start_at)
        and _no_later(work, timing.start_at, bounds.start_by)
        and _no_later(work, bounds.finish_from, timing.finish_at)
        and _no_later(work, timing.finish_at, bounds.finish_by)
    )


def _no_later(work: dict[int, int], first: int, second: int) -> bool:
    """Return whether the first instant is no later than the second, counting working time only."""
    return first <= second or work[first] == work[second]


def deadline_missed(task: Task, timing: Timing) -> bool:
    return task.deadline is not None and timing.finish_at > deadline_instant(task.deadline)


def _chain(project: Project, timing: Timing) -> str:
    """Name the chain of tasks that drives this one's start, earliest first."""
    names: list[str] = []
    current: Timing | None = timing
    while current is not None:
        names.append(label(project, current.id))
        while current.children:
            current = max(current.children, key=lambda child: (child.finish_at, child.id))
        current = current.driver
    names.reverse()
    if len(names) > 8:
        names[2:-5] = [f"{len(names) - 7} more"]
    return " → ".join(names) if len(names) > 1 else ""


def missed_dates(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report unfinished tasks that miss their constraint or deadline."""
    times, tasks = timetable(project), project.table(Task)
    for element in view.elements:
        task, timing = tasks[element.task_id], times[element.id]
        if element.actual_finish or not (task.constraint_time or task.deadline):
            continue
        ids = (element.id,)
        due = [task.deadline] if deadline_missed(task, timing) else []
        if task.constraint_time and constraint_missed(task, timing):
            if task.constraint is Constraint.MUST_MOVE_OUT_BY:
                due.append(task.constraint_time)
            else:
                if held := _overruled(timing):
                    late = format_duration(held.overruled, elapsed=element.elapsed)
                    cause = f"the tasks before it end {late} too late for that: {_chain(project, held)}"
                else:
                    cause = f"it runs from {date_text(timing.start)} to {date_text(timing.finish)}"
                    cause += "" if element.actual_start or timing.is_summary else ", by its calendar"
                message = f"“{task.name}” is set to “{task.constraint} {date_text(task.constraint_time)}”, but {cause}."
                fix = Fix("Remove the constraint", Remedy.DROP_CONSTRAINT, ids)
                yield Problem("missed-constraint", Severity.ERROR, message, ids, None, element.id, timing.start, fix)
        for when in filter(None, due):
            chain = _chain(project, timing)
            message = f"“{task.name}” is due by {date_text(when)} but finishes on {date_text(timing.finish)}"
            message += f", because of {chain}." if chain else "."
            yield Problem("missed-deadline", Severity.ERROR, message, ids, None, element.id, timing.finish)


def overdue(project: Project, view: Occupancy, now: datetime) -> Iterator[Problem]:
    """Report tasks whose day has passed while some of their moves are still pending."""
    times = timetable(project)
    for element in view.elements:
        finish = times[element.id].finish
        # A move has until the end of its day, so that it is not reported while the movers are at work.
        if finish.date() < now.date() and (
            count := sum(e.status in PENDING and not e.no_show for e in project.where(Line, "task_id", element.task_id))
        ):
            message = (
                f"“{label(project, element.id)}” was due on {date_text(finish)}, "
                f"and has {counted(count, 'move')} not yet marked as done."
            )
            fix = Fix("Mark them as done", Remedy.COMPLETE, (element.id,))
            yield Problem("overdue", Severity.WARNING, message, (element.id,), None, element.id, finish, fix)


def loops(project: Project) -> Iterator[Problem]:
    """Report the links that the scheduler ignores because they close a loop."""
    for link in scheduled(project).ignored_links:
        message = (
            f"These tasks wait for each other in a loop: {' → '.join(loop_through(project, link))}. "
            f"The link {label(project, link.id)} is ignored."
        )
        fix = Fix("Remove that link", Remedy.DELETE, (link.id,))
        yield Problem("link-loop", Severity.ERROR, message, (link.successor_id,), None, link.successor_id, None, fix)
