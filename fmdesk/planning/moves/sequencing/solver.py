"""Finds the best plan that it can: by construction at once, then with CP-SAT while there is time."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fmdesk.model.naming import counted
from fmdesk.planning.moves.sequencing.bounds import LowerBounds
from fmdesk.planning.moves.sequencing.construction import Construction
from fmdesk.planning.moves.sequencing.problem import MAX_MODEL_SIZE, Goal, Plan, SequencingProblem, Stop
from fmdesk.planning.moves.sequencing.shared_construction import SharedConstruction
from fmdesk.planning.time_limit import TimeLimit

_RESTARTS = 40
_TIME_SHARES = {Goal.WAVES: 0.5, Goal.DOUBLE_MOVES: 0.6, Goal.SPLITS: 1.0}  # Of the time that is left by then.


@dataclass(frozen=True)
class Solution:
    """The best plan found, with a lower bound on its waves."""

    plan: Plan | None
    least_waves: int
    # How many of waves, double moves and splits, in that order, are proven least. With no plan, 3 if none exists.
    proven: int


class _Search:
    def __init__(self, problem: SequencingProblem, budget: TimeLimit) -> None:
        self.problem, self.budget = problem, budget
        self._bounds = list(map(LowerBounds, problem.weekdays))
        self.least_waves = max(each.waves for each in self._bounds)
        self.best: Plan | None = None
        self._attempt_seconds = 0.0

    def _least_double_moves(self, waves: int) -> int:
        return max(each.double_moves(waves) for each in self._bounds)

    def offer(self, plan: Plan | None) -> None:
        if plan and (self.best is None or self.problem.score(plan) < self.problem.score(self.best)):
            self.best = plan
        if self.best:
            waves, doubles, _ = self.problem.score(self.best)
            self.budget.doing = (
                f"The best so far has {counted(waves, 'wave')} and {counted(doubles, 'double move')}. "
                f"No plan has fewer than {counted(self.least_waves, 'wave')}."
            )

    def _construct(self, aim: int, seed: int = 0) -> int | None:
        problem = self.problem
        before = self.budget.left
        plan = Construction(problem, aim, seed, skip_turnaround=True).build()
        if plan is None and not problem.can_skip_windows and problem.has_turnaround:
            plan = Construction(problem, aim, seed, skip_turnaround=False).build()
        self.offer(plan)
        self._attempt_seconds = before - self.budget.left
        return len(plan.heads) if plan else None

    def construct_by_weekday(self) -> None:
        """Run the heuristic for shared desks."""
        problem, budget = self.problem, self.budget
        for seed in range(_RESTARTS):
            before = budget.left
            plan = SharedConstruction(problem, seed, skip_turnaround=True).build()
            if plan is None and not problem.can_skip_windows and problem.has_turnaround:
                plan = SharedConstruction(problem, seed, skip_turnaround=False).build()
            self.offer(plan)
            if self.reached_bounds() > Goal.DOUBLE_MOVES or 2 * budget.left - before <= budget.seconds * 0.85:
                break

    def construct(self) -> None:
        """Run the heuristic. Aiming too low wastes moves on swing space, so the aim is found by bisection."""
        low, budget = self.least_waves, self.budget
        high = self._construct(low) or self._construct(2 * len(self.problem.movers)) or low
        while low < high and budget.left > 2 * self._attempt_seconds:
            aim = max(low + 1, (low + high) // 2)
            reached = self._construct(aim)
            low, high = (low, min(aim - 1, reached)) if reached and reached <= aim else (aim, high)
        for seed in range(1, _RESTARTS):
            if self.reached_bounds() > Goal.DOUBLE_MOVES or budget.left - self._attempt_seconds <= budget.seconds * 0.7:
                break
            waves = len(self.best.heads) if self.best else self.least_waves + seed
            self._construct(max(self.least_waves, waves - seed % 2), seed)

    def reached_bounds(self) -> int:
        """Count the goals, in order, in which the best plan equals its lower bound."""
        if self.best is None or len(self.best.heads) > self.least_waves:
            return 0
        return 2 if len(self.best.stops) <= self._least_double_moves(self.least_waves) else 1

    def _suits_cp_sat(self) -> bool:
        return len(self.problem.movers) * self.least_waves <= MAX_MODEL_SIZE

    def improve(self) -> int:
        """Run CP-SAT for each goal in turn, and return how many goals are proven, as in `Solution.proven`."""
        proven = 0
        for goal, share in _TIME_SHARES.items():
            if self.best and (self.reached_bounds() > goal or not self.problem.score(self.best)[goal]):
                if proven == goal:
                    proven += 1
            elif self.budget.left and (self.best or goal is Goal.WAVES) and self._suits_cp_sat():
                from fmdesk.planning.moves.sequencing.improvement import improve

                least = 0
                if goal is Goal.WAVES:
                    least = self.least_waves
                elif goal is Goal.DOUBLE_MOVES and self.best:
                    least = self._least_double_moves(len(self.best.heads))
                if goal is Goal.DOUBLE_MOVES and self.best and len(self.best.stops) <= least:
                    if proven == goal:
                        proven += 1
                    continue
                plan, complete = improve(self.problem, self.best, goal, least, self.budget, share if self.best else 0.8)
                if complete and not (plan or self.best):
                    return len(Goal)
                self.offer(plan)
                if self.best and complete and goal is Goal.WAVES:
                    self.least_waves = len(self.best.heads)
                if proven == goal and (complete or self.reached_bounds() > goal):
                    proven += 1
        return proven


def _brought_forward(problem: SequencingProblem, plan: Plan) -> Plan:
    """Move each wave to the first window that suits it."""
    earliest = 0
    for window in sorted(plan.heads):
        for earlier in range(earliest, window):
            moved = Plan(
                [earlier if each == window else each for each in plan.arrivals],
                {m: Stop(earlier, stop.space) if stop.window == window else stop for m, stop in plan.stops.items()},
            )
            if problem.is_valid(moved):
                plan, window = moved, earlier
                break
            if len(problem.movers) * len(plan.heads) > 20_000:  # Too slow to try, and so tightly packed that none fits.
                return plan
        earliest = window + 1
    return plan


def _vacant(problem: SequencingProblem, plan: Plan, window: int) -> list[int]:
    taken = Counter(
        mover.target if arrival <= window else mover.origin if plan.departure(number) > window else None
        for number, (mover, arrival) in enumerate(zip(problem.movers, plan.arrivals, strict=True))
    )
    return [space for space in problem.swing if taken[space] < problem.seats_in(space, window).to_enter]


def _nearest_stops(problem: SequencingProblem, plan: Plan, distance: Callable[[int, int], float]) -> Plan:
    """Move each stop to the vacant swing space that is nearest to the mover's origin."""
    stays, stops = problem.stays(plan), dict(plan.stops)
    # Most spaces are plainly taken all through a window, whoever stops where.
    vacant = {window: _vacant(problem, plan, window) for window in {stop.window for stop in stops.values()}}
    for mover, stop in plan.stops.items():
        stay, origin = (stop.window, plan.arrivals[mover]), problem.movers[mover].origin
        assert origin is not None
        stays[stop.space].remove(stay)
        likely = sorted((each for each in vacant[stop.window] if each != origin), key=partial(distance, origin))
        space = next((each for each in likely if problem.holds(each, [*stays[each], stay])), stop.space)
        stays[space].append(stay)
        stops[mover] = Stop(stop.window, space)
    nearer = Plan(plan.arrivals, stops)
    return nearer if not problem.by_day or problem.is_valid(nearer) else plan


def solve(problem: SequencingProblem, budget: TimeLimit, distance: Callable[[int, int], float]) -> Solution:
    """Find the best plan within the time limit. `distance` gives the metres between two numbered spaces."""
    search = _Search(problem, budget)
    if problem.by_day:
        search.construct_by_weekday()
    # The usual heuristic counts heads, which is safe, but gets nowhere if people end up sharing.
    ends_shared = any(space is not None and n > problem.most_seats(space) for space, n in problem.coming.items())
    if not (problem.by_day and ends_shared):
        search.construct()
    proven = search.improve()
    plan = search.best and _nearest_stops(problem, _brought_forward(problem, search.best), distance)
    return Solution(plan, search.least_waves, proven)
