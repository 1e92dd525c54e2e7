"""The tasks to level, and placing them one after another on their real calendars."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.load import Load, in_thousandths
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.precedence import Precedence, finish_from, precedences_by_task
from fmdesk.planning.scheduling.scheduler import earliest_dates, tightest, timetable

Starts = dict[Timing, int]


@dataclass(eq=False)
class Job:
    """A task to level. It starts between its unlevelled start and `latest`."""

    node: Timing
    latest: int
    own: bool  # In a schedule that is being levelled.
    waits: list[Precedence] = field(default_factory=list)
    needs: dict[int, int] = field(default_factory=dict)  # By the resource's number.

    @property
    def fixed(self) -> bool:
        return self.latest == self.node.start_at


def _latest(node: Timing, *, deadlines: bool) -> int:
    """Return the latest start that keeps a task's dates. A date already missed must not be missed by more."""
    assert node.parent
    bounds, time = tightest(node.bounds, node.parent.inherited_bounds), node.time
    finish_by = min(bounds.finish_by, bounds.deadline if deadlines else NEVER)
    limits = [(at, less) for at, less in ((bounds.start_by, 0), (finish_by, node.duration)) if at != NEVER]
    latest = min((time.start[time.work[at] - less] if node.duration else at for at, less in limits), default=NEVER)
    return max(latest, node.start_at)


class _Profile:
    """The free capacity of one resource over time."""

    def __init__(self, capacity: int) -> None:
        self._times, self._free = [-NEVER], [capacity]

    def blocked_until(self, start: int, finish: int, need: int) -> int:
        """Return the end of the last period within the span that lacks capacity, or else the span's start."""
        first = bisect_right(self._times, start) - 1
        short = (at for at in reversed(range(first, bisect_left(self._times, finish))) if self._free[at] < need)
        return next((self._times[at + 1] for at in short), start)

    def book(self, start: int, finish: int, need: int) -> None:
        for instant in (start, finish):
            at = bisect_right(self._times, instant)
            if self._times[at - 1] != instant:
                self._times.insert(at, instant)
                self._free.insert(at, self._free[at - 1])
        for at in range(bisect_left(self._times, start), bisect_left(self._times, finish)):
            self._free[at] -= need


class Workload:
    """The levelling problem: the jobs in dependency order, and the capacities of the resources."""

    def __init__(self, project: Project, own_ids: Collection[str], loads: Sequence[Load], *, deadlines: bool) -> None:
        self.capacities = [in_thousandths(load.resource.capacity) for load in loads]
        network, planned = earliest_dates(project, {}), timetable(project)
        self.jobs: dict[Timing, Job] = {}
        for node, waits in precedences_by_task(network).items():
            element = project.get(Element, node.id)
            movable = node.id in own_ids and not (element.locked or element.actual_start)
            if node.id not in own_ids:
                node.start_at, node.finish_at = planned[node.id].start_at, planned[node.id].finish_at
            latest = _latest(node, deadlines=deadlines) if movable else node.start_at
            job = self.jobs[node] = Job(node, latest, node.id in own_ids)
            for wait in () if element.actual_start else waits:
                if wait.earliest_start(wait.before.start_at, wait.before.finish_at) <= node.start_at:
                    job.waits.append(wait)
                else:  # A constraint overrules this link already. Delaying its predecessor would make that worse.
                    self.jobs[wait.before].latest = wait.before.start_at
        for number, load in enumerate(loads):
            for use in load.uses:
                if use.parts and use.start < use.finish:
                    self.jobs[network.nodes[use.element_id]].needs[number] = use.parts
        self._drop_unrelated_jobs()

    def _drop_unrelated_jobs(self) -> None:
        """Drop the tasks of other schedules, unless they share a resource or wait for a task that can move."""
        for job in self.jobs.values():
            job.waits = [wait for wait in job.waits if not self.jobs[wait.before].fixed]
        self.jobs = {node: job for node, job in self.jobs.items() if job.own or job.needs or job.waits}

    def finish(self, starts: Mapping[Timing, int]) -> int:
        return max((finish_from(node, starts[node]) for node, job in self.jobs.items() if job.own), default=0)

    def late_jobs(self, starts: Mapping[Timing, int]) -> list[Job]:
        return [job for node, job in self.jobs.items() if starts[node] > job.latest]

    def ordered(self, priorities: Mapping[Timing, int]) -> list[Job]:
        """Sort the jobs by priority, but never before a predecessor."""
        keys: dict[Timing, int] = {}
        for node, job in self.jobs.items():
            keys[node] = max([priorities[node], *(keys[wait.before] for wait in job.waits)])
        return sorted(self.jobs.values(), key=lambda job: keys[job.node])

    def by_urgency(self) -> list[Job]:
        """Sort the jobs with a date to keep first, then those that the most work waits for."""
        keys = {node: min(job.latest, NEVER - node.duration) for node, job in self.jobs.items()}
        for node, job in reversed(self.jobs.items()):
            for wait in job.waits:
                keys[wait.before] = min(keys[wait.before], keys[node] - wait.before.duration)
        return self.ordered(keys)

    def place(self, order: Iterable[Job]) -> Starts:
        """Start each job as early as its links and the jobs before it allow. Some may come out late."""
        profiles = [_Profile(capacity) for capacity in self.capacities]
        for node, job in self.jobs.items():
            for number, need in job.needs.items() if job.fixed else ():
                profiles[number].book(node.start_at, node.finish_at, need)
        starts: Starts = {}
        for job in order:
            node, time = job.node, job.node.time
            asked = (w.earliest_start(starts[w.before], finish_from(w.before, starts[w.before])) for w in job.waits)
            start = max([node.start_at, *asked])
            while job.needs and not job.fixed:
                finish = finish_from(node, start)
                free = max(profiles[number].blocked_until(start, finish, need) for number, need in job.needs.items())
                if free == start:
                    for number, need in job.needs.items():
                        profiles[number].book(start, finish, need)
                    break
                start = time.start[time.work[free]]
            starts[node] = start
        return starts
