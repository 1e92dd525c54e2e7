"""Sequencing in plain numbers: people, spaces, groups and windows are all counted from 0."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from fmdesk.planning.scheduling.constraints import NEVER

# People times windows, beyond which building a CP-SAT model would use up the time that solving it should get.
MAX_MODEL_SIZE = 30_000


class Mover(NamedTuple):
    """A person to move between two numbered spaces. None stands for no seat."""

    origin: int | None
    target: int | None
    department: str | None = None
    group: int = 0  # Those of one group are bound by the same dates.


class Seats(NamedTuple):
    """The seats of a space that movers can use, after the people and closures that sequencing cannot move."""

    to_enter: int  # In a window. Seats within their turnaround do not count.
    to_stay: int  # From that window to the next.


class Stop(NamedTuple):
    """A stop in swing space: the window in which a mover goes there, and the space."""

    window: int
    space: int


class Goal(IntEnum):
    """What sequencing minimises, in order of priority. Each value is the position of its field in `Score`."""

    WAVES = 0
    DOUBLE_MOVES = 1
    SPLITS = 2


class Score(NamedTuple):
    """How good a plan is. Lower is better, and each field outranks those after it."""

    waves: int
    double_moves: int
    splits: int  # Over all departments, the waves that each arrives in beyond its first.


@dataclass(frozen=True)
class Plan:
    """A solution: when each mover arrives, and who stops in swing space on the way."""

    arrivals: list[int]  # Each mover's window.
    stops: dict[int, Stop]  # In swing space, by mover.

    def departure(self, mover: int) -> int:
        return self.stops[mover].window if mover in self.stops else self.arrivals[mover]

    @cached_property
    def heads(self) -> Counter[int]:
        """Count the moves in each window that is used."""
        return Counter([*self.arrivals, *(stop.window for stop in self.stops.values())])


@dataclass(frozen=True)
class SequencingProblem:
    """Who must move where, and the seats, dates and wave sizes that limit when."""

    movers: list[Mover]
    seats: list[list[Seats]]  # For each space, window by window. The last entry holds from then on.
    seats_before: list[int]  # As the first window opens.
    swing: list[int]
    per_wave: int
    ready: Callable[[int], int]  # The first window that can enter a seat which is left in this one.
    allowed: Callable[[int, int], bool]  # Whether a group may move in a window.
    # For a group that moves in a window, the first window of each group that waits for it.
    gates: Callable[[int, int], Mapping[int, int]]
    due: list[int]  # For each group, a window after which it cannot move.
    settled: int = 0  # From this window on, only due dates tell one window from the next.
    limits: Mapping[int, int] = field(default_factory=dict)
    exact: bool = True  # False if simplifying has ruled out some plans that would work.
    # Where desks are shared, the seats of each weekday that differs. Those count, in place of this problem's own.
    by_day: tuple["SequencingProblem", ...] = ()
    absent: frozenset[int] = frozenset()  # In one of those, the movers who are not in on its day.

    @property
    def weekdays(self) -> tuple["SequencingProblem", ...]:
        """The problems whose seats a plan must keep to."""
        return self.by_day or (self,)

    @property
    def has_turnaround(self) -> bool:
        return self.ready(0) > 0

    @cached_property
    def leaders(self) -> dict[int, list[int]]:
        """Map each group to the groups that it waits for."""
        found = defaultdict(list)
        for group in range(len(self.due)):
            for follower in self.gates(group, 0):
                found[follower].append(group)
        return dict(found)

    @cached_property
    def present(self) -> Counter[int | None]:
        """Count the movers who start in each space."""
        return Counter(mover.origin for mover in self.movers)

    @cached_property
    def coming(self) -> Counter[int | None]:
        """Count the movers who end in each space."""
        return Counter(mover.target for mover in self.movers)

    @property
    def has_vacancy(self) -> bool:
        """Whether any seat is ever vacant."""
        return (
            bool(self.by_day)
            or self.coming[None] > 0
            or any(self.most_seats(each) > self.present[each] for each in range(len(self.seats)))
        )

    @property
    def largest_wave(self) -> int:
        return max([self.per_wave, *self.limits.values()])

    def limit(self, window: int) -> int:
        return self.limits.get(window, self.per_wave)

    def seats_in(self, space: int, window: int) -> Seats:
        own = self.seats[space]
        return own[min(window, len(own) - 1)]

    def most_seats(self, space: int) -> int:
        return max(each.to_enter for each in self.seats[space])

    def may_stay(self, space: int, window: int) -> int:
        """Return how many movers may stay on after a window. Crowding from before the first window may last."""
        excess = max(0, self.present[space] - self.seats_before[space])
        return self.seats_in(space, window).to_stay + excess

    def evicted_by(self, space: int | None) -> int:
        """Return the first window in which the space no longer holds all who start in it."""
        windows = range(len(self.seats[space])) if space is not None else ()
        return next((each for each in windows if self.may_stay(space or 0, each) < self.present[space]), NEVER)

    def following(self, window: int, *, skip_turnaround: bool) -> int:
        """Return the next window. `skip_turnaround` skips those in which the seats last left are not yet ready."""
        return max(window + 1, self.ready(window) if skip_turnaround and window >= self.settled else 0)

    @property
    def can_skip_windows(self) -> bool:
        """Whether windows can be skipped safely, which is so if no group has a due date."""
        return min(self.due) == NEVER

    def score(self, plan: Plan) -> Score:
        visits = {(m.department, at) for m, at in zip(self.movers, plan.arrivals, strict=True) if m.department}
        return Score(len(plan.heads), len(plan.stops), len(visits) - len({each for each, _ in visits}))

    def stays(self, plan: Plan) -> dict[int, list[tuple[int, int]]]:
        """Map each space to the pairs of windows in which movers enter and leave it."""
        found = defaultdict(list)
        for number, mover in enumerate(self.movers):
            if mover.origin is not None:
                found[mover.origin].append((-1, plan.departure(number)))
            if mover.target is not None:
                found[mover.target].append((plan.arrivals[number], NEVER))
        for number, stop in plan.stops.items():
            if number not in self.absent:
                found[stop.space].append((stop.window, plan.arrivals[number]))
        return found

    def holds(self, space: int, stays: list[tuple[int, int]]) -> bool:
        """Return whether the space has seats for all these stays."""
        for window in {entered for entered, _ in stays if entered >= 0}:
            taken = sum(entered <= window and (left > window or self.ready(left) > window) for entered, left in stays)
            if taken > self.seats_in(space, window).to_enter:
                return False
        return len(self.seats[space]) == 1 or all(
            sum(entered <= window < left for entered, left in stays) <= self.may_stay(space, window)
            for window in range(len(self.seats[space]))
        )

    def is_valid(self, plan: Plan) -> bool:
        windows: dict[int, set[int]] = defaultdict(set)
        for number, mover in enumerate(self.movers):
            windows[mover.group].update((plan.departure(number), plan.arrivals[number]))
        return (
            all(heads <= self.limit(window) for window, heads in plan.heads.items())
            and all(stop.window < plan.arrivals[mover] for mover, stop in plan.stops.items())
            and all(self.allowed(group, window) for group, own in windows.items() for window in own)
            and all(
                min(windows[follower]) >= first
                for group, own in windows.items()
                for follower, first in self.gates(group, max(own)).items()
            )
            and all(day.holds(space, stays) for day in self.weekdays for space, stays in day.stays(plan).items())
        )
