"""A genetic search over job orders. Each child is packed backwards and forwards again, which closes its gaps.

The free amounts of all resources in all slots form one long integer, with a guard bit above each. One subtraction
then tests a job against all its resources and slots, and the highest guard that it clears says where to try next.
"""

from math import gcd
from random import Random
from typing import NamedTuple

from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.levelling.grid import Grid

_POPULATION, _MUTATIONS, _PATIENCE = 90, 3, 2500
_MOST_BITS = 400_000

Gaps = list[list[tuple[int, int]]]  # As in `Grid.gaps`.


class Score(NamedTuple):
    """How good a schedule is, in slots. Lower is better."""

    lateness: int  # Summed over all jobs.
    finish: int


class Individual(NamedTuple):
    """One schedule of the population."""

    score: Score
    slots: list[int]  # Each job's start.


class GeneticSearch:
    """The genetic algorithm. Each `step` breeds one schedule. `usable` is False if the problem is too large."""

    def __init__(self, grid: Grid, seed_slots: list[int]) -> None:
        self._grid, self._random = grid, Random(0)
        jobs, durations = list(grid.workload.jobs.values()), grid.durations
        self._jobs = range(len(jobs))
        self._own = [number for number in self._jobs if jobs[number].own]
        self._bounded = [number for number in self._jobs if grid.latest[number] != NEVER]
        shifts, units, width, empty, guard = [], [], 0, 0, 0
        for resource, capacity in enumerate(grid.workload.capacities):
            units.append(gcd(capacity, *(job.needs.get(resource, 0) for job in jobs)) or 1)
            shifts.append(width)
            empty |= capacity // units[-1] << width
            width += (capacity // units[-1]).bit_length() + 1
            guard |= 1 << width - 1
        self._width = width
        self._reversed: Gaps = [[] for _ in jobs]
        for after, own in enumerate(grid.gaps):
            for before, gap in own:
                self._reversed[before].append((after, gap + durations[after] - durations[before]))
        self._overlapping = any(gap < durations[before] for own in grid.gaps for before, gap in own)
        widest = [max((abs(gap) for _, gap in own), default=0) for own in (*grid.gaps, *self._reversed)]
        horizon = max(grid.earliest) + sum(durations) + sum(widest) + 1
        self.usable = horizon * width <= _MOST_BITS
        if not self.usable:
            return

        def repeated(value: int, slots: int) -> int:
            return value * (((1 << slots * width) - 1) // ((1 << width) - 1))

        amounts = [sum(need // units[each] << shifts[each] for each, need in job.needs.items()) for job in jobs]
        self._blocks = [repeated(amount, slots) for amount, slots in zip(amounts, durations, strict=True)]
        self._guards = [repeated(guard, slots) for slots in durations]
        self._masks = [(1 << slots * width) - 1 for slots in durations]
        self._empty = self._booked = repeated(empty | guard, horizon)
        self._movable_blocks = [0 if job.fixed else block for job, block in zip(jobs, self._blocks, strict=True)]
        for number in self._jobs:
            if jobs[number].fixed:
                self._booked -= self._blocks[number] << grid.earliest[number] * width
        self._population: list[Individual] = []
        self._seed, self._idle = seed_slots, 0
        self.best = self._improved(seed_slots)

    def _order(self, keys: list[int], gaps: Gaps, numbers: range) -> list[int]:
        """Sort the jobs by key, but never before a predecessor."""
        keys = keys.copy()
        for number in numbers:
            for before, _ in gaps[number]:
                if keys[before] > keys[number]:
                    keys[number] = keys[before]
        return sorted(numbers, key=keys.__getitem__)

    def _pack(self, order: list[int], gaps: Gaps, earliest: list[int], free: int, blocks: list[int]) -> list[int]:
        """Give each job in turn the earliest slot that its predecessors and the free resources allow."""
        slots, width, guards, masks = earliest.copy(), self._width, self._guards, self._masks
        for job in order:
            at = slots[job]
            for before, gap in gaps[job]:
                if slots[before] + gap > at:
                    at = slots[before] + gap
            if block := blocks[job]:
                guard, mask = guards[job], masks[job]
                ahead = free >> at * width
                while short := ((ahead & mask) - block) & guard ^ guard:
                    skip = (short.bit_length() - 1) // width + 1
                    at += skip
                    ahead >>= skip * width
                free -= block << at * width
            slots[job] = at
        return slots

    def _forwards(self, keys: list[int], *, in_order: bool = False) -> list[int]:
        gaps = self._grid.gaps
        order = sorted(self._jobs, key=keys.__getitem__) if in_order else self._order(keys, gaps, self._jobs)
        return self._pack(order, gaps, self._grid.earliest, self._booked, self._movable_blocks)

    def _score(self, slots: list[int]) -> Score:
        latest, durations = self._grid.latest, self._grid.durations
        late = sum(max(0, slots[job] - latest[job]) for job in self._bounded)
        return Score(late, max([slots[job] + durations[job] for job in self._own]))

    def _improved(self, keys: list[int]) -> Individual:
        """Schedule by the keys, then pack backwards and forwards again, and return the better result."""
        durations, first = self._grid.durations, self._forwards(keys)
        ends = [-slot - length for slot, length in zip(first, durations, strict=True)]
        jobs = self._jobs[::-1]
        order = self._order(ends, self._reversed, jobs) if self._overlapping else sorted(jobs, key=ends.__getitem__)
        back = self._pack(order, self._reversed, [0] * len(keys), self._empty, self._blocks)
        keys = [-slot - length for slot, length in zip(back, durations, strict=True)]
        second = self._forwards(keys, in_order=not self._overlapping)
        before, after = Individual(self._score(first), first), Individual(self._score(second), second)
        return before if before.score < after.score else after

    def _child(self) -> list[int]:
        """Breed priorities by setting a stretch of one parent's schedule into the other's, and mutating them."""
        random, span = self._random, max(self.best.score.finish, 4)
        if len(self._population) < _POPULATION:
            return [slot + random.randrange(span // 2) for slot in self._seed]
        mother, father = (each.slots for each in random.sample(self._population, 2))
        begin = random.randrange(-span // 4, span * 3 // 4)
        end = begin + random.randrange(span // 4, span * 3 // 4)
        keys = [
            own if begin <= own < end else other + (2 * span if own >= end else -2 * span)
            for own, other in zip(mother, father, strict=True)
        ]
        for job in random.choices(self._jobs, k=_MUTATIONS):
            keys[job] += random.randint(-span // 5, span // 5)
        return keys

    def step(self) -> None:
        child, population = self._improved(self._child()), self._population
        self.best = min(self.best, child, key=lambda each: each.score)
        self._idle += 1
        if len(population) < _POPULATION:
            population.append(child)
            return
        worst = max(range(_POPULATION), key=lambda at: population[at].score)
        if child.score <= population[worst].score and child not in population:
            if child.score < population[worst].score:
                self._idle = 0
            del population[worst]
            population.append(child)
        if self._idle > _PATIENCE:  # The population has converged.
            self._population, self._idle = [self.best], 0
