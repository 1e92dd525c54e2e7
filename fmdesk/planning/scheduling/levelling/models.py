"""Levelling as a CP-SAT model: a plain one for a single calendar, and one with tables for several."""

from collections.abc import Callable, Sequence
from math import gcd

from ortools.sat.python.cp_model import CpModel, CpSolver, IntervalVar, IntVar

from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.planning.scheduling.levelling.grid import Grid
from fmdesk.planning.scheduling.levelling.jobs import Job, Starts, Workload
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.precedence import finish_from

_MOST_CANDIDATES = 30_000  # Starts to choose from, over all tasks.


def _limit_resources(model: CpModel, workload: Workload, intervals: dict[Timing, IntervalVar]) -> None:
    for number, capacity in enumerate(workload.capacities):
        needs = {node: job.needs[number] for node, job in workload.jobs.items() if number in job.needs}
        unit = gcd(capacity, *needs.values()) or 1
        model.add_cumulative([intervals[node] for node in needs], [n // unit for n in needs.values()], capacity // unit)


class GridModel:
    """The model for jobs that share one calendar: an interval for each, with cumulative resource limits."""

    exact = True

    def __init__(self, grid: Grid, known: Starts) -> None:
        self._grid, self.model = grid, CpModel()
        model, hints = self.model, grid.slots(known)
        horizon = max(slot + length for slot, length in zip(hints, grid.durations, strict=True))
        if grid.workload.late_jobs(known):
            horizon += sum(grid.durations)
        finish = model.new_int_var(0, horizon, "")
        self._slots: list[IntVar] = []
        intervals = {}
        for number, (node, job) in enumerate(grid.workload.jobs.items()):
            slot = model.new_int_var(grid.earliest[number], min(grid.latest[number], horizon), "")
            self._slots.append(slot)
            model.add_hint(slot, min(hints[number], grid.latest[number]))
            intervals[node] = model.new_fixed_size_interval_var(slot, grid.durations[number], "")
            for before, gap in grid.gaps[number]:
                model.add(slot >= self._slots[before] + gap)
            if job.own:
                model.add(finish >= slot + grid.durations[number])
        _limit_resources(model, grid.workload, intervals)
        model.minimize(finish)

    def starts(self, solver: CpSolver) -> Starts:
        return self._grid.starts([solver.value(slot) for slot in self._slots])


def _natural_step(workload: Workload) -> int:
    """Return the minutes of which every duration, lag and change of shift is a multiple."""
    marks = [MINUTES_PER_DAY]
    for node, job in workload.jobs.items():
        marks += [
            node.duration,
            node.start_at,
            *(w.required_instant(w.before.start_at, w.before.finish_at) for w in job.waits),
        ]
    horizon = range(min(n.start_at for n in workload.jobs), max(n.finish_at for n in workload.jobs), MINUTES_PER_DAY)
    for time in {node.time for node in workload.jobs}:
        marks += [time.work[midday] - time.work[horizon.start] for midday in horizon]
    return gcd(*marks)


class CalendarModel:
    """The model for several calendars. Each task chooses among listed starts, and tables give what follows."""

    def __init__(self, workload: Workload, known: Starts) -> None:
        self.model = model = CpModel()
        self._origin = min(node.start_at for node in workload.jobs)
        horizon = workload.finish(known)
        if late := workload.late_jobs(known):
            horizon += horizon - self._origin
        natural = _natural_step(workload)
        movable = [job.node for job in workload.jobs.values() if job.node.duration and not job.fixed]
        count = sum(node.time.work[horizon] - node.time.work[node.start_at] for node in movable) // natural
        step = natural * (count // _MOST_CANDIDATES + 1)
        self.exact = step == natural
        self._options: dict[Timing, list[int]] = {}
        self._choices: dict[Timing, IntVar] = {}
        finish, intervals = model.new_int_var(0, horizon - self._origin, ""), {}
        for node, job in workload.jobs.items():
            found = {node.start_at, known[node], *self._candidates(job, horizon, step)}
            options = self._options[node] = sorted(each for each in found if node.start_at <= each <= job.latest)
            self._choices[node] = model.new_int_var(0, len(options) - 1, "")
            if not late:
                model.add_hint(self._choices[node], options.index(known[node]))
            begins, ends = self._table(node, lambda start, _: start), self._table(node, lambda _, end: end)
            for wait in job.waits:
                model.add(begins >= self._table(wait.before, wait.earliest_start))
            if job.needs:
                spans = [finish_from(node, each) - each for each in options]
                intervals[node] = model.new_interval_var(begins, self._looked_up(node, spans), ends, "")
            if job.own:
                model.add(finish >= ends)
        _limit_resources(model, workload, intervals)
        model.minimize(finish)

    def _candidates(self, job: Job, horizon: int, step: int) -> list[int]:
        node, time = job.node, job.node.time
        if not node.duration:  # A milestone happens at whichever instant it waits for.
            return [
                w.required_instant(each, finish_from(w.before, each))
                for w in job.waits
                for each in self._options[w.before]
            ]
        last = time.work[min(horizon, job.latest)]
        return [time.start[work] for work in range(time.work[node.start_at], last + 1, step)]

    def _looked_up(self, node: Timing, values: Sequence[int]) -> IntVar:
        variable = self.model.new_int_var(min(values), max(values), "")
        self.model.add_element(self._choices[node], values, variable)
        return variable

    def _table(self, node: Timing, instant: Callable[[int, int], int]) -> IntVar:
        options = self._options[node]
        return self._looked_up(node, [instant(each, finish_from(node, each)) - self._origin for each in options])

    def starts(self, solver: CpSolver) -> Starts:
        return {node: options[solver.value(self._choices[node])] for node, options in self._options.items()}
