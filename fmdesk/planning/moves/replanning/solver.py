"""Finds the plan that disturbs least: by the fast repair at once, then with CP-SAT while there is time."""

import heapq
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import TYPE_CHECKING

from fmdesk.model.naming import counted
from fmdesk.planning.moves.replanning.gathering import gather_last_waves
from fmdesk.planning.moves.replanning.problem import ReplanningProblem
from fmdesk.planning.moves.replanning.repair import Repair
from fmdesk.planning.moves.replanning.wave import Step
from fmdesk.planning.moves.sequencing.problem import Plan, Stop
from fmdesk.planning.time_limit import TimeLimit

if TYPE_CHECKING:
    from fmdesk.planning.moves.replanning.improvement import Neighbourhood

_MODEL_SIZE = 1_500  # Movers times slots. CP-SAT solves a model of that size in a fraction of a second.
_FEWEST_MOVERS, _STOP_CHOICES = 14, 3_000  # The latter is moves times slots times swing spaces.
_NEAREST_SWING, _FRUITLESS_ROUNDS = 2, 4


@dataclass(frozen=True)
class Solution:
    """The best plan found. If it has faults, no valid one was."""

    plan: Plan
    faults: set[int]
    proven: bool  # No plan changes fewer people, or with faults, no valid plan exists.
    blocked: list[Step]  # Those whom the fast repair could not move.


def tidy_stops(problem: ReplanningProblem, plan: Plan) -> Plan:
    """Take away each new stop that nobody needs, and put the others in the nearest swing space that is free."""
    visits, stops = problem.visits(plan), dict(plan.stops)
    trial = Plan(plan.arrivals, stops)

    def exchange(number: int, stop: Stop | None) -> bool:
        """Give the move another stop, or none. Returns whether all seats that it uses then suffice."""
        mover = problem.movers[problem.moves[number].mover]
        for place, visit in problem.visits_of(trial, mover):
            for space in problem.spaces_of(place) if visit.start < visit.end else ():
                visits[space].remove(visit)
        stops.pop(number, None)
        stops.update({number: stop} if stop else {})
        used = [
            (s, v) for place, v in problem.visits_of(trial, mover) if v.start < v.end for s in problem.spaces_of(place)
        ]
        for space, visit in used:
            visits[space].append(visit)
        return all(problem.overflow(space, visits[space]) is None for space, _ in used)

    for number in problem.changed_moves(plan):
        move, stop = problem.moves[number], plan.stops.get(number)
        if stop is None or exchange(number, None):
            continue
        nearest = [] if stop == move.stop else _nearest_swing(problem, problem.swing, move.origin, 12)
        if not any(exchange(number, Stop(stop.window, each)) for each in nearest):
            exchange(number, stop)
    return Plan(plan.arrivals, stops)


def _nearest_swing(problem: ReplanningProblem, spaces: list[int], origin: int | None, most: int) -> list[int]:
    others = (each for each in spaces if each != origin)
    return [] if origin is None else heapq.nsmallest(most, others, key=partial(problem.distance, origin))


class _Search:
    def __init__(self, problem: ReplanningProblem, plan: Plan, budget: TimeLimit) -> None:
        self._problem, self._budget, self._random = problem, budget, Random(0)
        self.plan, self.faults = plan, problem.faults(plan)
        self.proven = False
        self._least = problem.least_changed()
        self._visitors: dict[int, list[int]] = defaultdict(list)
        for move in problem.moves:
            for place in (move.origin, move.target, move.stop and move.stop.space):
                for space in problem.spaces_of(place):
                    self._visitors[space].append(move.mover)

    def _changes_the_least(self) -> bool:
        return not self.faults and self._problem.score(self.plan)[:2] == self._least

    def _movers_around(self, seeds: list[int], size: int) -> set[int]:
        """Choose some of the seeds with those who share their seats, and fill up with movers at random."""
        problem, random = self._problem, self._random
        chosen: dict[int, None] = {}
        for seed in random.sample(seeds, len(seeds)):
            family, share = [seed], max(6, size // len(seeds))
            for mover in family:
                for number in problem.movers[mover].moves if len(family) < share else ():
                    move, stop = problem.moves[number], self.plan.stops.get(number)
                    places = (move.origin, move.target, stop and stop.space)
                    others = [each for place in places for s in problem.spaces_of(place) for each in self._visitors[s]]
                    family += (e for e in random.sample(others, min(len(others), 6)) if e not in family)
            chosen |= dict.fromkeys(family)
            if len(chosen) > size * 0.8:
                break
        chosen |= dict.fromkeys(random.sample(range(len(problem.movers)), min(len(problem.movers), size // 5)))
        return set(chosen)

    def _swing_choices(self, movers: Collection[int], slots: int) -> tuple[dict[int, set[int]], bool]:
        """Return where each move may stop, and whether that is everywhere."""
        problem, visits = self._problem, self._problem.visits(self.plan)
        moves = [n for each in sorted(movers) for n in problem.movers[each].moves if problem.moves[n].stop_slots]
        moves = [each for each in moves if problem.moves[each].origin is not None]
        is_whole = len(moves) * slots * len(problem.swing) <= _STOP_CHOICES
        at = problem.slots[max(self.plan.arrivals)].enters
        vacant = [
            place
            for place in problem.swing
            if all(sum(e.end > at for e in visits[s]) < problem.seats_at(s, at) for s in problem.spaces_of(place))
        ]
        troubled = {*self.faults, *problem.changed_moves(self.plan)}
        choices = {}
        for number in moves:
            move = problem.moves[number]
            spaces = {stop.space for stop in (move.stop, self.plan.stops.get(number)) if stop}
            if is_whole:
                spaces.update(each for each in problem.swing if each not in (move.origin, move.target))
            elif number in troubled or len(moves) * slots * _NEAREST_SWING <= _STOP_CHOICES // 2:
                some = self._random.sample(vacant, min(len(vacant), 4 * _NEAREST_SWING))
                spaces.update(_nearest_swing(problem, some, move.origin, _NEAREST_SWING))
            choices[number] = spaces
        return choices, is_whole

    def _neighbourhood(self, growth: int) -> tuple["Neighbourhood", bool]:
        """Choose what the next search may change, and say whether that is everything that could matter."""
        from fmdesk.planning.moves.replanning.improvement import Neighbourhood

        problem, end = self._problem, len(self._problem.slots) - 1
        troubled = sorted(self.faults) or problem.changed_moves(self.plan)
        used = max(*problem.current.arrivals, *(() if self.faults else self.plan.arrivals), 0)
        # With room for each changed move and its stop to have slots of their own, no later slot could help.
        enough = end if self.faults else min(end, max(used, *self.plan.arrivals) + 2 * len(troubled))
        is_small = len(problem.movers) <= _FEWEST_MOVERS
        last = enough if is_small else min(end, used + 2 + (6 * growth if self.faults else 0))
        size = max(_FEWEST_MOVERS, _MODEL_SIZE * growth // (last + 1))
        seeds = sorted({problem.moves[each].mover for each in troubled})
        if len(problem.movers) <= size:
            movers = set(range(len(problem.movers)))
        else:
            movers = self._movers_around(seeds, size).union(seeds if self.faults else ())
        swing, is_all_swing = self._swing_choices(movers, last + 1)
        is_whole = len(movers) == len(problem.movers) and is_all_swing and last >= enough
        return Neighbourhood(sorted(movers), last, swing), is_whole

    def _report(self) -> None:
        told, others, *_ = self._problem.score(self.plan)
        best = f"The best so far changes the moves of {counted(told + others, 'person')}."
        self._budget.doing = "Looking for a plan that works" if self.faults else best

    def run(self) -> None:
        problem, fruitless = self._problem, 0
        before, score = problem.score(problem.current), problem.score(self.plan)
        if self._changes_the_least() and score.double_moves <= before.double_moves and score.finish <= before.finish:
            self.proven = True
            return
        self._report()
        while self._budget.left and (self.faults or fruitless < _FRUITLESS_ROUNDS):
            from fmdesk.planning.moves.replanning.improvement import improve

            part, is_whole = self._neighbourhood(2 ** min(fruitless, 6) if self.faults else 1)
            has_all_movers = len(part.movers) == len(problem.movers)
            plan, complete = improve(problem, self.plan, part, self._budget, 1 if is_whole else 0.5)
            fruitless += 1
            if plan and not problem.faults(plan) and (self.faults or problem.score(plan) < problem.score(self.plan)):
                self.plan, self.faults, fruitless = plan, set(), 0
                self._report()
            self.proven = complete and is_whole
            if self.proven or (complete and has_all_movers and fruitless > (3 if self.faults else 1)):
                break
        self.proven |= self._changes_the_least()


def solve(problem: ReplanningProblem, budget: TimeLimit) -> Solution:
    if not problem.faults(problem.current):
        return Solution(problem.current, set(), True, [])
    repair = Repair(problem)
    plan = repair.build()
    search = _Search(problem, plan if problem.faults(plan) else tidy_stops(problem, plan), budget)
    search.run()
    best = search.plan if search.faults else tidy_stops(problem, gather_last_waves(problem, search.plan))
    return Solution(best, search.faults, search.proven, repair.blocked)
