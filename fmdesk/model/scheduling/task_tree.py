"""The tree of schedules and their elements, and the loops that links can form in it."""

from collections import deque
from collections.abc import Iterator

from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Link, Schedule

Row = Schedule | Element


def find_row(project: Project, row_id: str | None) -> Row | None:
    found = project.lookup(row_id)
    return found if isinstance(found, Schedule | Element) else None


def schedule_of(project: Project, row: Row) -> Schedule:
    return project.get(Schedule, row.schedule_id) if isinstance(row, Element) else row


def root_schedule(project: Project, row: Row) -> Schedule:
    schedule = schedule_of(project, row)
    return project.ancestors(schedule)[-1] if schedule.parent_id not in (None, schedule.id) else schedule


def holder_id(row: Row) -> str | None:
    """Return the id of the summary task or schedule that a row lies directly in."""
    return (row.parent_id or row.schedule_id) if isinstance(row, Element) else row.parent_id


def top_schedules(project: Project) -> list[Schedule]:
    return sorted(project.where(Schedule, "parent_id", None), key=_schedule_order)


def live_schedules(project: Project) -> list[Schedule]:
    """Return the top-level schedules that are not scenarios."""
    return [schedule for schedule in top_schedules(project) if not schedule.scenario]


def _schedule_order(schedule: Schedule) -> tuple[int, str, str]:
    return schedule.position, natural_key(schedule.name), schedule.id


def children(project: Project, row: Row) -> list[Row]:
    """Return the rows directly in a row, in order. A schedule's own tasks come before its nested schedules."""
    if isinstance(row, Element):
        elements, nested = project.where(Element, "parent_id", row.id), []
    else:
        elements = [each for each in project.where(Element, "schedule_id", row.id) if each.parent_id is None]
        nested = sorted(project.where(Schedule, "parent_id", row.id), key=_schedule_order)
    return [*sorted(elements, key=lambda each: (each.position, each.id)), *nested]


def walk(project: Project, row: Row) -> Iterator[tuple[Row, int]]:
    """Yield the row and all that it holds, in outline order, each with its depth."""
    stack = [(row, 0)]
    while stack:
        current, depth = stack.pop()
        yield current, depth
        stack.extend((child, depth + 1) for child in reversed(children(project, current)) if child.id != row.id)


def elements_in(project: Project, *rows: Row) -> list[Element]:
    return [each for row in rows for each, _ in walk(project, row) if isinstance(each, Element)]


def loop_through(project: Project, link: Link) -> list[str]:
    """Return the names along a loop that the link is part of, or an empty list.

    Each row is entered and left. A summary is entered before its children and left after them, so a link between a
    summary and its own child is a loop too.
    """
    Step = tuple[str, bool]  # A row, and whether it is being left.
    start: Step = (link.successor_id, False)
    goal: Step = (link.predecessor_id, True)
    came_from: dict[Step, Step | None] = {start: None}
    queue = deque([start])
    while queue and goal not in came_from:
        row_id, leaving = step = queue.popleft()
        row = find_row(project, row_id)
        assert row is not None
        if leaving:
            onward = [(each.successor_id, False) for each in project.where(Link, "predecessor_id", row_id)]
            if holder := holder_id(row):
                onward.append((holder, True))
        else:
            onward = [(row_id, True), *((child.id, False) for child in children(project, row))]
        for following in onward:
            if following not in came_from:
                came_from[following] = step
                queue.append(following)
    if goal not in came_from:
        return []
    path: list[str] = []
    back: Step | None = goal
    while back is not None:
        row_id, _ = back
        if not path or path[-1] != row_id:
            path.append(row_id)
        back = came_from[back]
    return [label(project, row_id) for row_id in [link.predecessor_id, *reversed(path)]]
