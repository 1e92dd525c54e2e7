"""Schedules, elements and links as a graph in dependency order, ready for the scheduler's passes."""

from datetime import datetime, timedelta

from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, Schedule, Task
from fmdesk.planning.scheduling.constraints import NEVER, UNBOUNDED, Bounds, bounds_of
from fmdesk.planning.scheduling.worktime import ELAPSED, WorkTime, calendar_of, to_datetime, to_instant, work_time

Edge = tuple["Timing", Link]


class Timing:
    """The dates of one element or schedule (IfcScheduleTimeControl).

    Attributes are instants and working minutes; properties give datetimes.
    Class attributes are the defaults, because setting them on thousands of instances would cost more than a pass.
    """

    parent: "Timing | None" = None
    root: "Timing"
    is_summary = False
    duration = 0
    bounds: Bounds = UNBOUNDED
    as_late_as_possible = False
    delay = 0  # The levelling delay, in elapsed minutes.
    delayed_work = 0  # The same delay in working minutes.
    actual_start: int | None = None
    actual_finish: int | None = None
    schedule_start = -NEVER
    # What a summary hands down to the tasks in it.
    inherited: tuple[Edge, ...] = ()
    inherited_bounds: Bounds = UNBOUNDED
    latest_start = NEVER
    latest_finish = NEVER

    early_start = NEVER
    early_finish = -NEVER
    start_at = NEVER
    finish_at = -NEVER
    late_start_at = NEVER
    late_finish_at = -NEVER
    total_float = 0
    free_by = NEVER  # The finish that delays no successor of a summary.
    critical = False
    driver: "Timing | None" = None  # The predecessor that sets the start.
    overruled = 0  # Working minutes by which a constraint holds the task earlier than its links ask.

    def __init__(self, row_id: str, time: WorkTime) -> None:
        self.id = row_id
        self.time = time
        self.predecessors: list[Edge] = []
        self.successors: list[Edge] = []
        self.children: list[Timing] = []
        self.waiting = 0  # While the network is sorted: how many of its predecessors and parent are still to come.

    @property
    def start(self) -> datetime:
        return to_datetime(self.start_at)

    @property
    def finish(self) -> datetime:
        return to_datetime(self.finish_at)

    @property
    def last_minute(self) -> datetime:
        """The last minute that it runs in: a task that ends at midnight does not touch the next day."""
        return max(self.start, self.finish - timedelta(minutes=1))

    @property
    def late_start(self) -> datetime:
        return to_datetime(self.late_start_at)

    @property
    def late_finish(self) -> datetime:
        return to_datetime(self.late_finish_at)

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0 and not self.is_summary


Step = tuple[Timing, bool]  # A summary is entered (False) and left (True); any other row is only left.


class Network:
    """All schedules and elements as nodes. `steps` visits each after everything that it waits for."""

    def __init__(self, project: Project) -> None:
        self.nodes: dict[str, Timing] = {}
        self.ignored_links: list[Link] = []  # Links that would close a loop.
        self._add_rows(project)
        self.steps = self._ordered(project)

    def _add_rows(self, project: Project) -> None:
        nodes, tasks = self.nodes, project.table(Task)
        times = {calendar.id: work_time(calendar) for calendar in project.all(Calendar)}
        for schedule in project.all(Schedule):
            node = nodes[schedule.id] = Timing(schedule.id, work_time(calendar_of(project, schedule)))
            node.is_summary = True
            node.schedule_start = to_instant(schedule.start)
        for schedule in project.all(Schedule):
            above = project.ancestors(schedule)
            nodes[schedule.id].root = nodes[above[-1].id if above else schedule.id]
            if above:
                self._nest(nodes[schedule.id], nodes[above[0].id])
        nested, as_late_as_possible = [], Constraint.AS_LATE_AS_POSSIBLE
        for element in project.all(Element):
            holder = nodes[element.schedule_id]
            time = ELAPSED if element.elapsed else times[element.calendar_id] if element.calendar_id else holder.time
            node = nodes[element.id] = Timing(element.id, time)
            node.root = holder.root
            node.schedule_start = holder.schedule_start
            node.duration = element.duration
            task = tasks[element.task_id]
            if task.constraint_time or task.deadline:
                node.bounds = bounds_of(task, time)
            if element.levelling_delay is not None:
                node.delay = element.levelling_delay
            elif task.constraint is as_late_as_possible:
                node.as_late_as_possible = True
            if element.actual_start:
                node.actual_start = to_instant(element.actual_start)
                node.actual_finish = to_instant(element.actual_finish) if element.actual_finish else None
            nested.append((node, element.parent_id or element.schedule_id))
        for node, holder_id in nested:
            self._nest(node, nodes[holder_id])

    @staticmethod
    def _nest(node: Timing, parent: Timing) -> None:
        node.parent = parent
        node.waiting += 1
        parent.is_summary = True
        parent.children.append(node)

    def _ordered(self, project: Project) -> list[Step]:
        nodes = self.nodes
        for link in project.all(Link):
            before, after = nodes[link.predecessor_id], nodes[link.successor_id]
            before.successors.append((after, link))
            after.predecessors.append((before, link))
            after.waiting += 1
        steps: list[Step] = []
        open_children: dict[Timing, int] = {}
        ready = [node for node in nodes.values() if not node.waiting]
        done: set[Timing] = set()
        while ready or (len(done) < len(nodes) and self._break_loop(done, open_children, ready)):
            node = ready.pop()
            if node.is_summary:
                steps.append((node, False))
                open_children[node] = len(node.children)
                for child in node.children:
                    child.waiting -= 1
                    if not child.waiting:
                        ready.append(child)
                if node.children:
                    continue
            while True:
                steps.append((node, True))
                done.add(node)
                for after, _ in node.successors:
                    after.waiting -= 1
                    if not after.waiting:
                        ready.append(after)
                parent = node.parent
                if parent is None:
                    break
                open_children[parent] -= 1
                if open_children[parent]:
                    break
                node = parent
        return steps

    def _break_loop(self, done: set[Timing], entered: dict[Timing, int], ready: list[Timing]) -> bool:
        """Drop links that close loops until something is ready. Only imported data can hold a loop."""
        while not ready:
            node = min((each for each in self.nodes.values() if each not in done), key=lambda each: each.id)
            leaving = True
            trail: dict[Step, Edge | None] = {}
            # Walk back along whatever each step waits for, until a step comes round again.
            while (node, leaving) not in trail:
                step, edge = (node, leaving), None
                if leaving and node in entered:
                    node = min((child for child in node.children if child not in done), key=lambda each: each.id)
                elif leaving:
                    leaving = False
                elif node.parent and node.parent not in entered:
                    node = node.parent
                else:
                    unfinished = {link.id: (before, link) for before, link in node.predecessors if before not in done}
                    edge = unfinished[min(unfinished)]
                    node, _ = edge
                    leaving = True
                trail[step] = edge
            loop = list(trail.values())[list(trail).index((node, leaving)) :]
            closing = max(filter(None, loop), key=lambda edge: edge[1].id, default=None)
            if closing is None:
                return False
            before, link = closing
            after = self.nodes[link.successor_id]
            after.predecessors.remove(closing)
            before.successors.remove((after, link))
            self.ignored_links.append(link)
            after.waiting -= 1
            if not after.waiting:
                ready.append(after)
        return True
