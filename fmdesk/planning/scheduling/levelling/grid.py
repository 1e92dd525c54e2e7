"""A workload whose tasks all share one calendar, as whole numbers on that calendar's working time."""

from dataclasses import dataclass
from math import gcd

from fmdesk.model.scheduling.schedules import LagUnit
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.levelling.jobs import Starts, Workload


@dataclass(frozen=True)
class Grid:
    """A workload on equal time slots, counted from `origin`. Jobs are numbered in dependency order."""

    workload: Workload
    origin: int
    step: int  # Working minutes.
    durations: list[int]
    earliest: list[int]
    latest: list[int]
    gaps: list[list[tuple[int, int]]]  # For each job its predecessors, with the least time from start to start.

    def starts(self, slots: list[int]) -> Starts:
        return {
            node: node.start_at if job.fixed else node.time.start[self.origin + slot * self.step]
            for (node, job), slot in zip(self.workload.jobs.items(), slots, strict=True)
        }

    def slots(self, starts: Starts) -> list[int]:
        return [(node.time.work[starts[node]] - self.origin) // self.step for node in self.workload.jobs]


def grid_of(workload: Workload) -> Grid | None:
    """Put a workload on a grid. Returns None if its tasks differ in calendar, or a lag is in elapsed time."""
    nodes, jobs = list(workload.jobs), workload.jobs.values()
    time, numbers = nodes[0].time, {node: number for number, node in enumerate(nodes)}
    elapsed = (LagUnit.ELAPSED, LagUnit.ELAPSED_PERCENT)
    if any(node.time is not time for node in nodes) or any(
        wait.link.lag and wait.link.lag_unit in elapsed for job in jobs for wait in job.waits
    ):
        return None
    work = time.work
    origin = min(work[node.start_at] for node in nodes)
    earliest = [work[node.start_at] - origin for node in nodes]
    gaps = [
        [
            (numbers[w.before], work[w.earliest_start(w.before.start_at, w.before.finish_at)] - work[w.before.start_at])
            for w in job.waits
        ]
        for job in jobs
    ]
    durations = [node.duration for node in nodes]
    step = gcd(*earliest, *durations, *(gap for own in gaps for _, gap in own)) or 1
    return Grid(
        workload,
        origin,
        step,
        [each // step for each in durations],
        [each // step for each in earliest],
        [NEVER if job.latest == NEVER else (work[job.latest] - origin) // step for job in jobs],
        [[(before, gap // step) for before, gap in own] for own in gaps],
    )
