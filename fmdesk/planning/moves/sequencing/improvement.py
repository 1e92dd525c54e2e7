"""The CP-SAT model that improves one part of a plan's score, and keeps the parts before it."""

from collections import defaultdict
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr, LinearExprT

from fmdesk.planning.moves.sequencing.problem import MAX_MODEL_SIZE, Goal, Plan, SequencingProblem, Stop
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat

_MOST_STOPS = 12_000  # People times windows times swing spaces.


class Improvement(NamedTuple):
    """The plan that CP-SAT found, if any."""

    plan: Plan | None
    proven: bool  # Nothing is better than this plan, or than the one that was given.


def _windows(problem: SequencingProblem, known: Plan | None, waves: int) -> list[int]:
    """List enough windows to hold any plan with this many waves."""
    windows, last = list(range(problem.settled + 1)), problem.settled
    for _ in range(waves if problem.settled else waves - 1):
        last = problem.following(last, skip_turnaround=True)
    if known and problem.leaders:
        last = max(last, *known.heads)
    elif problem.leaders:
        last += sum(max(problem.gates(group, 0).values(), default=0) for group in range(len(problem.due)))
    while windows[-1] < min(last, max(problem.due)):
        windows.append(problem.following(windows[-1], skip_turnaround=problem.can_skip_windows and not problem.leaders))
    return windows


def _stop_choices(problem: SequencingProblem, known: Plan | None, windows: int) -> tuple[dict[int, list[int]], bool]:
    """Return the swing spaces that each mover may use, and whether that choice loses no better plan."""
    movers = [number for number, each in enumerate(problem.movers) if each.origin is not None]
    steady = {
        each
        for each in problem.swing
        if not (problem.present[each] or problem.coming[each]) and len(problem.seats[each]) == 1
    }
    spaces = [each for each in problem.swing if each in steady][: len(movers)]
    if len(spaces) < len(movers):
        spaces += [each for each in problem.swing if each not in steady]
    if not problem.has_vacancy:  # Swing space is vacant space, not a seat that is swapped for a while.
        spaces = []
    most = _MOST_STOPS // max(1, len(movers) * windows)
    choices = {each: spaces[:most] for each in movers if spaces and most}
    for mover, stop in known.stops.items() if known else ():
        choices[mover] = list({*choices.get(mover, ()), stop.space})
    return choices, len(spaces) <= most


class _OutOfTime(Exception):
    """The time ran out while the model was being built."""


class _Model:
    """The CP-SAT model. `arrived[m][p]` and `left[m][p]` say whether mover m has done so by the end of `windows[p]`."""

    def __init__(
        self, problem: SequencingProblem, windows: list[int], choices: dict[int, list[int]], budget: TimeLimit
    ) -> None:
        self._budget = budget
        self.problem, self.windows, self.cp = problem, windows, CpModel()
        self.places = range(len(windows))
        self.arrived = [self._steps() for _ in problem.movers]
        self.left = [self._steps() if each in choices else own for each, own in enumerate(self.arrived)]
        self.used = [self.cp.new_bool_var("") for _ in windows]
        self.swing = {each: {space: self.cp.new_bool_var("") for space in own} for each, own in choices.items()}
        self._count_heads()
        for weekday in problem.weekdays:
            self._limit_seats(weekday)
        self._keep_gates()

    def _check_time_limit(self) -> None:
        if not self._budget.left:
            raise _OutOfTime

    def _steps(self) -> list[IntVar]:
        """Make a flag for each window, which stays true once it is true, and is true in the last."""
        self._check_time_limit()
        steps = [*(self.cp.new_bool_var("") for _ in self.windows[1:]), self.cp.new_constant(1)]
        for earlier, later in pairwise(steps):
            self.cp.add_implication(earlier, later)
        return steps

    @staticmethod
    def at(steps: list[IntVar], place: int) -> LinearExpr:
        """Return an expression that is 1 if the flags turn true at this place."""
        return steps[place] - steps[place - 1] if place else steps[0]

    def _count_heads(self) -> None:
        cp, problem = self.cp, self.problem
        heads: list[list[LinearExprT]] = [[] for _ in self.windows]
        for number, mover in enumerate(problem.movers):
            self._check_time_limit()
            arrived, left = self.arrived[number], self.left[number]
            twice = sum(self.swing[number].values()) if number in self.swing else None
            for place, window in enumerate(self.windows):
                moves = self.at(arrived, place)
                if twice is not None:
                    moves, arrives, leaves = cp.new_bool_var(""), moves, self.at(left, place)
                    cp.add_implication(arrived[place], left[place])
                    cp.add(left[place] - arrived[place] <= twice)
                    cp.add(arrives + leaves + twice <= 2)
                    cp.add(moves >= arrives)
                    cp.add(moves >= leaves)
                heads[place].append(moves)
                if not problem.allowed(mover.group, window):
                    cp.add(LinearExpr.sum([moves]) == 0)
        for place, window in enumerate(self.windows):
            cp.add(LinearExpr.sum(heads[place]) <= min(problem.limit(window), len(problem.movers)) * self.used[place])
        cp.add(LinearExpr.sum([each for own in heads for each in own]) == len(problem.movers) + self.double_moves())
        if not problem.leaders:  # Once windows are alike, a gap between waves gains nothing.
            tail = self.places[problem.settled + 1 :] if problem.settled else self.places
            if all(problem.ready(self.windows[a]) <= self.windows[b] for a, b in pairwise(tail)):
                for earlier, later in pairwise(tail):
                    cp.add_implication(self.used[later], self.used[earlier])

    def _limit_seats(self, problem: SequencingProblem) -> None:
        cp = self.cp
        # For each space, everyone who may be in it: the steps by which they enter and leave, and on what condition.
        visits: dict[int, list[tuple[list[IntVar] | None, list[IntVar] | None, IntVar | None]]] = defaultdict(list)
        for number, mover in enumerate(problem.movers):
            if mover.origin is not None:
                visits[mover.origin].append((None, self.left[number], None))
            if mover.target is not None:
                visits[mover.target].append((self.arrived[number], None, None))
            for space, stops in self.swing.get(number, {}).items() if number not in problem.absent else ():
                visits[space].append((self.left[number], self.arrived[number], stops))
        cooled = [sum(problem.ready(each) <= window for each in self.windows) - 1 for window in self.windows]

        def count(space: int, place: int, gone_by: int) -> LinearExpr:
            heads: list[LinearExprT] = []
            for entered, gone, chosen in visits[space]:
                inside = (entered[place] if entered else 1) - (gone[gone_by] if gone and gone_by >= 0 else 0)
                if chosen is not None:
                    cp.add((here := cp.new_bool_var("")) >= inside + chosen - 1)
                    inside = here
                heads.append(inside)
            return LinearExpr.sum(heads)

        for space, own in visits.items():
            self._check_time_limit()
            varies = len(problem.seats[space]) > 1
            if not varies and all(entered is None for entered, _, _ in own):
                continue
            for place, window in enumerate(self.windows):
                seats = problem.seats_in(space, window).to_enter
                limit = cp.add(count(space, place, cooled[place]) <= seats)
                if varies or problem.present[space] > seats:
                    limit.only_enforce_if(enters := cp.new_bool_var(""))
                    for entered, _, chosen in own:
                        if entered:
                            cp.add(enters >= self.at(entered, place) + (0 if chosen is None else chosen - 1))
                if varies:
                    cp.add(count(space, place, place) <= problem.may_stay(space, window))

    def _keep_gates(self) -> None:
        """Keep each group from starting before the groups that it waits for allow."""
        problem, cp = self.problem, self.cp
        if not problem.leaders:
            return
        done, begun = ([[cp.new_bool_var("") for _ in self.windows] for _ in problem.due] for _ in range(2))
        for number, mover in enumerate(problem.movers):
            for place in self.places:
                cp.add_implication(done[mover.group][place], self.arrived[number][place])
                cp.add_implication(self.left[number][place], begun[mover.group][place])
        for follower, leaders in problem.leaders.items():
            for leader in leaders:
                for place, window in enumerate(self.windows):
                    early = sum(problem.gates(leader, each)[follower] <= window for each in self.windows[:place])
                    cp.add(begun[follower][place] <= (done[leader][early - 1] if early else 0))

    def double_moves(self) -> LinearExpr:
        return LinearExpr.sum([each for own in self.swing.values() for each in own.values()])

    def visits_of_departments(self, known: Plan | None) -> LinearExpr:
        members = defaultdict(list)
        for number, mover in enumerate(self.problem.movers):
            if mover.department:
                members[mover.department].append(number)
        visits = []
        for own in members.values():
            present = [self.cp.new_bool_var("") for _ in self.windows]
            for place, window in enumerate(self.windows):
                self.cp.add_hint(present[place], bool(known and any(known.arrivals[each] == window for each in own)))
                for number in own:
                    self.cp.add(present[place] >= self.at(self.arrived[number], place))
            self.cp.add(LinearExpr.sum(present) >= ceil(len(own) / self.problem.largest_wave))
            visits += present
        return LinearExpr.sum(visits)

    def hint(self, plan: Plan) -> None:
        for number, arrival in enumerate(plan.arrivals):
            for place, window in enumerate(self.windows[:-1]):
                self.cp.add_hint(self.arrived[number][place], arrival <= window)
                if number in self.swing:
                    self.cp.add_hint(self.left[number][place], plan.departure(number) <= window)
            for space, chosen in self.swing.get(number, {}).items():
                self.cp.add_hint(chosen, number in plan.stops and plan.stops[number].space == space)
        for used, window in zip(self.used, self.windows, strict=True):
            self.cp.add_hint(used, window in plan.heads)

    def plan(self, solver: CpSolver) -> Plan:
        def window(steps: list[IntVar]) -> int:
            return next(each for each, step in zip(self.windows, steps, strict=True) if solver.value(step))

        stops = {
            number: Stop(window(self.left[number]), space)
            for number, own in self.swing.items()
            for space, chosen in own.items()
            if solver.value(chosen)
        }
        return Plan(list(map(window, self.arrived)), stops)


def improve(
    problem: SequencingProblem, known: Plan | None, goal: Goal, least: int, budget: TimeLimit, share: float
) -> Improvement:
    """Search for a plan that is better in the goal, and no worse in earlier goals. `least` is a lower bound."""
    score = problem.score(known) if known else None
    affordable = MAX_MODEL_SIZE // len(problem.movers)
    if score:
        waves = score.waves - 1 if goal is Goal.WAVES else score.waves
    else:
        waves = min(2 * len(problem.movers), max(affordable // 2, 1))
    windows = _windows(problem, known, waves)
    if len(windows) > affordable:
        return Improvement(None, False)
    fewer_doubles = 1 if goal is Goal.DOUBLE_MOVES else 0  # How many double moves a better plan must save.
    choices, all_choices = _stop_choices(problem, known, len(windows))
    if score and goal is not Goal.WAVES and score.double_moves <= fewer_doubles:
        choices, all_choices = {}, True
    elif known and goal is Goal.SPLITS and not all_choices:
        choices = {mover: [stop.space] for mover, stop in known.stops.items()}
    try:
        model = _Model(problem, windows, choices, budget)
    except _OutOfTime:
        return Improvement(None, False)
    cp, used = model.cp, LinearExpr.sum(model.used)
    cp.add(used <= waves)
    if score and goal is not Goal.WAVES:
        cp.add(model.double_moves() <= score.double_moves - fewer_doubles)
    if goal is Goal.WAVES:
        objective = used
    elif goal is Goal.DOUBLE_MOVES:
        objective = model.double_moves()
    else:
        objective = model.visits_of_departments(known)
    cp.add(objective >= least)
    cp.minimize(objective)
    if known:
        model.hint(known)
    solver = CpSolver()
    solver.parameters.num_workers = 1 if len(problem.movers) <= 12 else 2
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.max_presolve_iterations = 1
    solved, complete = run_cp_sat(solver, cp, budget, share)
    all_plans = all_choices and problem.exact and not problem.leaders
    all_plans &= bool(solved or score or waves == 2 * len(problem.movers))
    return Improvement(model.plan(solver) if solved else None, complete and all_plans)
