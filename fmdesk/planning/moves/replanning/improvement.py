"""The CP-SAT model that re-dates some of the movers, while all others stay as a given plan has them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr, LinearExprT

from fmdesk.planning.moves.replanning.problem import Mover, ReplanningProblem, Slot, Visit
from fmdesk.planning.moves.sequencing.problem import Plan, Stop
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat

Flags = dict[int, IntVar]  # By slot, or by space. At most one of them is true.


class Neighbourhood(NamedTuple):
    """The part of a plan that one search may change."""

    movers: Collection[int]
    last_slot: int
    swing: Mapping[int, Collection[int]]  # By move, the spaces in which it may stop.


class _Choice(NamedTuple):
    """The flags of one move."""

    direct: Flags
    out: Flags  # To swing space.
    back: Flags  # From there to the target.
    swing: Flags

    @property
    def departures(self) -> list[tuple[int, IntVar]]:
        return [*self.direct.items(), *self.out.items()]

    @property
    def arrivals(self) -> list[tuple[int, IntVar]]:
        return [*self.direct.items(), *self.back.items()]


class _OpenVisit(NamedTuple):
    """A visit whose ends the search chooses. One with no entries is to the mover's first seat."""

    mover: Mover
    entries: list[tuple[int, IntVar]] | None
    exits: list[tuple[int, IntVar]]
    chosen: IntVar | None = None  # For a stop, whether it is in this space.


class _Model:
    def __init__(self, problem: ReplanningProblem, known: Plan, part: Neighbourhood) -> None:
        self._problem, self._known, self._part, self.cp = problem, known, part, CpModel()
        self._choices = {number: self._choose(number) for each in part.movers for number in problem.movers[each].moves}
        self._keep_order()
        self._limit_waves()
        self._limit_seats()
        self._keep_gates()

    def _flags(self, keys: Iterable[int], true: int | None) -> Flags:
        flags = {key: self.cp.new_bool_var("") for key in sorted(keys)}
        for key, flag in flags.items():
            self.cp.add_hint(flag, key == true)
        return flags

    def _sum(self, flags: Iterable[tuple[int, IntVar]], wanted: Callable[[Slot], bool]) -> LinearExpr:
        return LinearExpr.sum([flag for slot, flag in flags if wanted(self._problem.slots[slot])])

    def _choose(self, number: int) -> _Choice:
        cp, move, last = self.cp, self._problem.moves[number], self._part.last_slot
        stop, arrival = self._known.stops.get(number), self._known.arrivals[number]
        slots = [each for each in move.arrival_slots if each <= last or move.group is None]
        spaces = self._part.swing.get(number, ())
        choice = _Choice(
            self._flags(slots, None if stop else arrival),
            self._flags((each for each in move.stop_slots if each < last and spaces), stop and stop.window),
            self._flags(slots if spaces else (), stop and arrival),
            self._flags(spaces, stop and stop.space),
        )
        cp.add_exactly_one(flag for _, flag in choice.departures)
        if spaces:
            cp.add_exactly_one(flag for _, flag in choice.arrivals)
            cp.add_exactly_one([*choice.direct.values(), *choice.swing.values()])
            self._require_after(list(choice.back.items()), list(choice.out.items()))
        return choice

    def _require_after(self, later: list[tuple[int, IntVar]], earlier: list[tuple[int, IntVar]]) -> None:
        slots = self._problem.slots
        for slot, flag in later:
            self.cp.add_bool_or([~flag, *(other for at, other in earlier if slots[at].finish <= slots[slot].start)])

    def _keep_order(self) -> None:
        moves = self._problem.moves
        for mover in self._part.movers:
            for first, second in pairwise(self._problem.movers[mover].moves):
                if moves[first].group is not None or moves[second].group is not None:
                    self._require_after(self._choices[second].departures, self._choices[first].arrivals)

    def _limit_waves(self) -> None:
        problem, flags = self._problem, defaultdict(list)
        others = Counter(
            problem.slots[slot].wave
            for number in range(len(problem.moves))
            if number not in self._choices
            for slot in problem.steps(self._known, number)
            if problem.is_head(number, slot)
        )
        for number, choice in self._choices.items():
            for slot, flag in (*choice.departures, *choice.back.items()):
                if problem.is_head(number, slot):
                    flags[problem.slots[slot].wave].append(flag)
        for wave, own in flags.items():
            if (room := max(0, problem.limits[wave] - others[wave])) < len(own):
                self.cp.add(LinearExpr.sum(own) <= room)

    def _open_visits(self) -> dict[int, list[_OpenVisit]]:
        problem, found = self._problem, defaultdict(list)
        for mover in (problem.movers[each] for each in self._part.movers):

            def made(flags: Iterable[tuple[int, IntVar]], leaves: int = mover.leaves) -> list[tuple[int, IntVar]]:
                return [(slot, flag) for slot, flag in flags if problem.slots[slot].start < leaves]

            place, entries, visits = problem.moves[mover.moves[0]].origin, None, []
            for number in mover.moves:
                choice = self._choices[number]
                visits.append((place, _OpenVisit(mover, entries, made(choice.departures))))
                stop = _OpenVisit(mover, made(choice.out.items()), made(choice.back.items()))
                visits += [(space, stop._replace(chosen=flag)) for space, flag in choice.swing.items()]
                place, entries = problem.moves[number].target, made(choice.arrivals)
            visits.append((place, _OpenVisit(mover, entries, [])))
            for place, visit in visits:
                for space in problem.spaces_of(place):
                    found[space].append(visit)
        return found

    def _presence(self, visit: _OpenVisit, at: int) -> LinearExprT:
        if not visit.mover.joins <= at < visit.mover.seat_free:
            return 0
        entered = 1 if visit.entries is None else self._sum(visit.entries, lambda slot: slot.enters <= at)
        inside = entered - self._sum(visit.exits, lambda slot: slot.frees <= at)
        if visit.chosen is None:
            return inside
        self.cp.add((here := self.cp.new_bool_var("")) >= inside + visit.chosen - 1)
        return here

    def _limit_seats(self) -> None:
        problem, cp, free = self._problem, self.cp, set(self._part.movers)
        all_visits = problem.visits(self._known)

        def is_fixed(visit: Visit) -> bool:
            number = visit.entering if visit.leaving is None else visit.leaving
            return number is None or problem.moves[number].mover not in free

        for space, visits in self._open_visits().items():
            fixed = list(filter(is_fixed, all_visits[space]))
            entries = defaultdict(list)
            for visit in visits:
                for slot, flag in visit.entries or ():
                    entries[max(problem.slots[slot].enters, visit.mover.joins)].append((flag, visit.chosen))
            certain = problem.entry_times(space, fixed)
            at_first = sum(each.entries is None for each in visits) + sum(each.start < problem.opens for each in fixed)
            # A space that is too full already may stay so, as long as nobody enters it.
            is_crowded = at_first > problem.seats_at(space, problem.opens)
            for at in sorted(each for each in {*certain, *entries} if each >= problem.opens):
                seats = problem.seats_at(space, at) - sum(each.start <= at < each.end for each in fixed)
                if seats >= len(visits):
                    continue
                limit = cp.add(LinearExpr.sum([self._presence(each, at) for each in visits]) <= max(0, seats))
                if is_crowded and at not in certain:
                    limit.only_enforce_if(is_entered := cp.new_bool_var(""))
                    for flag, chosen in entries[at]:
                        cp.add_bool_or([is_entered, ~flag] if chosen is None else [is_entered, ~flag, ~chosen])

    def _keep_gates(self) -> None:
        problem, cp, known = self._problem, self.cp, self._known
        for follower, leaders in problem.leaders.items():
            first = cp.new_int_var(0, len(problem.slots), "")  # The first slot of any of the follower's moves.
            for number in problem.members[follower]:
                if choice := self._choices.get(number):
                    cp.add(first <= LinearExpr.sum([slot * flag for slot, flag in choice.departures]))
                else:
                    cp.add(first <= known.departure(number))
            for leader in leaders:
                for number in problem.members[leader]:
                    if choice := self._choices.get(number):
                        gates = [problem.gates(leader, slot)[follower] * flag for slot, flag in choice.arrivals]
                        cp.add(first >= LinearExpr.sum(gates))
                    else:
                        cp.add(first >= problem.gates(leader, known.arrivals[number])[follower])

    def _kept(self, number: int) -> list[IntVar | None]:
        """Return the flags that are all true if the move stays as it is. None stands for one that cannot be."""
        move, choice = self._problem.moves[number], self._choices[number]
        if move.stop:
            return [choice.out.get(move.stop.window), choice.back.get(move.slot), choice.swing.get(move.stop.space)]
        return [choice.direct.get(move.slot)]

    def disturbance(self) -> LinearExpr:
        """Weigh told people, other people and stops, so that one of each outranks all of the next."""
        stops = [flag for choice in self._choices.values() for flag in choice.swing.values()]
        other_weight = len(self._choices) + 1
        terms: list[LinearExprT] = [*stops]
        for mover in (self._problem.movers[each] for each in self._part.movers):
            changed = self.cp.new_bool_var("")
            for flag in (flag for number in mover.moves for flag in self._kept(number)):
                self.cp.add_bool_or([changed] if flag is None else [changed, flag])
            terms.append(changed * other_weight * (len(self._part.movers) + 1 if mover.is_told else 1))
        return LinearExpr.sum(terms)

    def lateness(self) -> LinearExpr:
        """Weigh the finish above the slots by which moves shift."""
        problem, cp = self._problem, self.cp
        movable = [number for own in problem.members.values() for number in own]
        others = max((self._known.arrivals[each] for each in movable if each not in self._choices), default=0)
        finish, shifts = cp.new_int_var(others, len(problem.slots), ""), []
        for number in filter(self._choices.__contains__, movable):
            arrivals = self._choices[number].arrivals
            cp.add(finish >= LinearExpr.sum([slot * flag for slot, flag in arrivals]))
            shifts += [abs(slot - problem.moves[number].slot) * flag for slot, flag in arrivals]
        return finish * len(self._choices) * len(problem.slots) + LinearExpr.sum(shifts)

    def hint_solution(self, solver: CpSolver) -> None:
        self.cp.clear_hints()  # type: ignore[no-untyped-call]
        for flag in (flag for choice in self._choices.values() for flags in choice for flag in flags.values()):
            self.cp.add_hint(flag, solver.value(flag))

    def plan(self, solver: CpSolver) -> Plan:
        def chosen(flags: Iterable[tuple[int, IntVar]]) -> int | None:
            return next((key for key, flag in flags if solver.value(flag)), None)

        arrivals = list(self._known.arrivals)
        stops = {number: stop for number, stop in self._known.stops.items() if number not in self._choices}
        for number, choice in self._choices.items():
            arrivals[number] = chosen(choice.arrivals) or 0
            if (space := chosen(choice.swing.items())) is not None:
                stops[number] = Stop(chosen(choice.out.items()) or 0, space)
        return Plan(arrivals, stops)


def improve(
    problem: ReplanningProblem, known: Plan, part: Neighbourhood, budget: TimeLimit, share: float
) -> tuple[Plan | None, bool]:
    """Search a neighbourhood. Returns its best plan, and whether none in it can change fewer people."""
    model, solver = _Model(problem, known, part), CpSolver()
    solver.parameters.num_workers = 1 if len(part.movers) <= 12 else 2
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.max_presolve_iterations = 1
    model.cp.minimize(disturbance := model.disturbance())
    solved, complete = run_cp_sat(solver, model.cp, budget, share * 0.7)
    if not solved:
        return None, complete
    plan = model.plan(solver)
    model.cp.add(disturbance <= round(solver.objective_value))
    model.hint_solution(solver)
    model.cp.minimize(model.lateness())
    if run_cp_sat(solver, model.cp, budget, share * 0.6)[0]:
        plan = min(plan, model.plan(solver), key=problem.score)
    return plan, complete
