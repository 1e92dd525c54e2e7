"""Choosing the open office days so that the busiest day is as quiet as it can be.

People of one team with the same pattern are interchangeable, so the model only counts how many of them come each day.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from math import ceil
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr, LinearExprT

from fmdesk.errors import Refused
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction
from fmdesk.model.seating.weekdays import WORKING_WEEK, Days, Weekday, in_order
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.patterns import Pattern, pattern_of, stated_pattern
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import floors_by_space
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.interactions import weight_of
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat
from fmdesk.progress import Progress, no_progress

_LARGEST_SEED = 2**31 - 1
_EVENING_OUT_SECONDS, _LAST_RESORT_SECONDS = 1.5, 600


class _Group(NamedTuple):
    """People who are interchangeable."""

    team_id: str | None
    floor_id: str | None
    fixed: Days
    open_days: int

    def can_come(self, day: Weekday) -> bool:
        return day in self.fixed or self.open_days > 0


@dataclass(frozen=True)
class Rota:
    """The days that were chosen, and what they do to the week."""

    days: Mapping[str, Days]  # Of each person who had open days.
    before: Counter[Weekday]  # Open days count on every day.
    after: Counter[Weekday]
    bound: int  # No rota that keeps the teams together has a lower peak.
    team_days: Mapping[str, Days]  # The days on which all of a department are in.
    notes: tuple[str, ...]

    @property
    def peak(self) -> int:
        return max(self.after[day] for day in WORKING_WEEK)

    @property
    def summary(self) -> str:
        earlier = max(self.before[day] for day in WORKING_WEEK)
        proof = "No rota has fewer" if self.peak <= self.bound else "That is not proven least"
        return (
            f"The busiest day has {self.peak:,} in, against {earlier:,} before. {proof} (lower bound: {self.bound:,})."
        )


class _Model:
    def __init__(self, sizes: Mapping[_Group, int], partners: list[tuple[str, str]]) -> None:
        self.cp, self._sizes = CpModel(), sizes
        self.coming = {group: self._choose_days(group) for group in sizes}
        teams = defaultdict(list)
        for group in sizes:
            if group.team_id:
                teams[group.team_id].append(group)
        together = {team_id: self._gather(groups) for team_id, groups in teams.items()}
        self.overlaps = [self._overlap(together[one], together[other]) for one, other in partners]
        self.peak = self._peak_of(list(sizes))
        self.least = ceil(
            sum(n * (len(set(e.fixed) & set(WORKING_WEEK)) + e.open_days) for e, n in sizes.items()) / len(WORKING_WEEK)
        )
        self.cp.add(self.peak >= self.least)

    def _choose_days(self, group: _Group) -> dict[Weekday, IntVar]:
        size = self._sizes[group]
        days = [day for day in WORKING_WEEK if day not in group.fixed and group.open_days]
        coming = {day: self.cp.new_int_var(0, size, "") for day in days}
        if coming:
            self.cp.add(sum(coming.values()) == size * group.open_days)
        return coming

    def _gather(self, groups: list[_Group]) -> dict[Weekday, IntVar]:
        """Require a team day. Where fixed days rule out having everyone, it is one on which the most can come."""
        able = {day: sum(self._sizes[each] for each in groups if each.can_come(day)) for day in WORKING_WEEK}
        flags = {day: self.cp.new_bool_var("") for day in WORKING_WEEK if able[day] == max(able.values())}
        self.cp.add_bool_or(flags.values())
        for day, flag in flags.items():
            for group in (each for each in groups if day in self.coming[each]):
                self.cp.add(self.coming[group][day] >= self._sizes[group] * flag)
        return flags

    def _overlap(self, one: Mapping[Weekday, IntVar], other: Mapping[Weekday, IntVar]) -> IntVar:
        shared = {day: self.cp.new_bool_var("") for day in one if day in other}
        for day, flag in shared.items():
            self.cp.add_bool_and([one[day], other[day]]).only_enforce_if(flag)
        self.cp.add_bool_or([*shared.values(), ~(overlaps := self.cp.new_bool_var(""))])
        return overlaps

    def _peak_of(self, groups: list[_Group]) -> IntVar:
        peak = self.cp.new_int_var(0, sum(self._sizes[each] for each in groups), "")
        for day in WORKING_WEEK:
            heads: list[LinearExprT] = [
                self._sizes[each] if day in each.fixed else self.coming[each].get(day, 0) for each in groups
            ]
            self.cp.add(LinearExpr.sum(heads) <= peak)
        return peak

    def floor_peaks(self) -> LinearExpr:
        floors = defaultdict(list)
        for group in self._sizes:
            floors[group.floor_id].append(group)
        return LinearExpr.sum([self._peak_of(groups) for groups in floors.values()])

    def _search(self, goal: LinearExprT, budget: TimeLimit, seed: int, workers: int) -> tuple[CpSolver | None, bool]:
        """Search, and keep what was reached as a limit and a starting point. Also says whether it is proven best."""
        solver = CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
        solved, proven = run_cp_sat(solver, self.cp, budget)
        if not solved:
            return None, False
        self.cp.add(goal <= round(solver.objective_value))
        self.cp.clear_hints()  # type: ignore[no-untyped-call]
        for number, value in enumerate(solver.response_proto.solution):
            self.cp.add_hint(self.cp.get_int_var_from_proto_index(number), value)
        return solver, proven

    def first_rota(self, seed: int, progress: Progress) -> CpSolver:
        """Where the time ran out before anything was found, go on until there is a rota. One always exists."""
        solver = CpSolver()
        solver.parameters.random_seed, solver.parameters.stop_after_first_solution = seed, True
        if not run_cp_sat(solver, self.cp, TimeLimit(_LAST_RESORT_SECONDS, progress))[0]:
            raise Refused("No rota was found. Allow more seconds.")
        return solver

    def minimise(self, goal: LinearExprT, budget: TimeLimit, seed: int) -> CpSolver | None:
        """One worker gives the same rota each time. Several are stronger, and take over if it is not soon done."""
        self.cp.minimize(goal)
        first, proven = self._search(goal, budget.part(0.3), seed, 1)
        return first if proven else self._search(goal, budget, seed, 4)[0] or first


def _groups(project: Project, *, again: bool) -> dict[_Group, list[str]]:
    floors, groups = floors_by_space(project), defaultdict(list)
    seats = seats_at(project, None, IN_THE_END)
    for person in sorted((project.get(Person, each) for each in seats), key=lambda e: (natural_key(e.name), e.id)):
        pattern: Pattern = stated_pattern(project, person) if again else pattern_of(project, person)
        fixed = (pattern.days or ()) if pattern.open_days else pattern.needed_days
        if fixed or pattern.open_days:
            floor_id = floors.get(seats[person.id] or "")
            groups[_Group(person.department_id, floor_id, fixed, pattern.open_days)].append(person.id)
    return groups


def _partners(project: Project, team_ids: set[str | None]) -> list[tuple[str, str]]:
    working_together = (each for each in project.all(Interaction) if weight_of(each))
    pairs = {(min(each.from_id, each.to_id), max(each.from_id, each.to_id)) for each in working_together}
    return sorted(pair for pair in pairs if team_ids.issuperset(pair))


def _dealt(person_ids: list[str], fixed: Days, coming: Mapping[Weekday, int]) -> dict[str, Days]:
    """Deal the days out in turn. No day has more places than there are people, so nobody gets one twice."""
    days, turns = {each: list(fixed) for each in person_ids}, cycle(person_ids)
    for day, count in coming.items():
        for _ in range(count):
            days[next(turns)].append(day)
    return {each: in_order(own) for each, own in days.items()}


def _shortfalls(project: Project, team_days: Mapping[str, Days], partners: list[tuple[str, str]]) -> list[str]:
    notes = [
        f"{label(project, team_id)} has no day with everyone in, because of its people's fixed days."
        for team_id, days in team_days.items()
        if not days
    ]
    notes += [
        f"{label(project, one)} and {label(project, other)} work together, but have no team day in common."
        for one, other in partners
        if team_days[one] and team_days[other] and set(team_days[one]).isdisjoint(team_days[other])
    ]
    return sorted(notes, key=natural_key)


def solve_rota(
    project: Project, seconds: float, seed: int = 0, *, again: bool = False, progress: Progress = no_progress
) -> Rota:
    """Choose the open days. With `again`, those that an earlier rota chose are open too.

    Teams that work together overlap wherever fixed days allow. Then the peak is lowest, and then each floor's.
    """
    if not 0 <= seed <= _LARGEST_SEED:
        raise Refused(f"The seed must lie between 0 and {_LARGEST_SEED:,}.")
    budget = TimeLimit(seconds, progress)
    budget.doing = "Choosing the team days"
    groups = _groups(project, again=again)
    partners = _partners(project, {each.team_id for each in groups})
    model = _Model({group: len(members) for group, members in groups.items()}, partners)
    if partners:
        model.minimise(len(partners) - LinearExpr.sum(model.overlaps), budget.part(0.3), seed)
    solver = model.minimise(model.peak, budget.part(0.85), seed) or model.first_rota(seed, progress)
    bound = max(model.least, ceil(solver.best_objective_bound - 1e-6))
    evening_out = TimeLimit(min(budget.left, _EVENING_OUT_SECONDS), progress)
    solver = model.minimise(model.floor_peaks(), evening_out, seed) or solver
    chosen: dict[str, Days] = {}
    after, team_days = Counter[Weekday](), dict[str, Days]()
    for group, members in groups.items():
        days = _dealt(members, group.fixed, {day: solver.value(n) for day, n in model.coming[group].items()})
        after.update(day for own in days.values() for day in own)
        if group.open_days:
            chosen |= days
        if group.team_id:
            so_far = team_days.get(group.team_id, WORKING_WEEK)
            team_days[group.team_id] = tuple(day for day in so_far if all(day in own for own in days.values()))
    before = weekday_demand(project).by_day(each for members in groups.values() for each in members)
    return Rota(chosen, before, after, bound, team_days, tuple(_shortfalls(project, team_days, partners)))
