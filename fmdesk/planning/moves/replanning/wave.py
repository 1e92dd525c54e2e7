"""Choosing who goes in one slot, so that every seat that is entered is free and the wave keeps to its limit."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple


class Step(NamedTuple):
    """A mover's next move, to its target or to a stop in swing space."""

    move: int
    leaves: tuple[int, ...]  # The spaces in which it frees a seat.
    enters: tuple[int, ...]
    stop: int | None  # The swing space that it goes to.
    is_head: bool
    is_fixed: bool
    is_on_time: bool  # Leaving it out would change a move that can still stay as it is.
    worth: tuple[int, ...]  # Of two steps that are otherwise alike, the one worth less is left out.


class Wave:
    """The steps that are taken in one slot."""

    def __init__(self, vacant: Callable[[int], int], awaited: Mapping[int, int], *, frees_at_once: bool) -> None:
        """`vacant` gives a space's free seats before the wave, and `awaited` the people who have yet to come to it."""
        self._vacant, self._awaited, self._frees_at_once = vacant, awaited, frees_at_once
        self.steps: dict[int, Step] = {}
        self.heads = 0
        self._gained = Counter[int]()
        self._entering: dict[int, dict[int, Step]] = defaultdict(dict)
        self._leaving: dict[int, dict[int, Step]] = defaultdict(dict)
        self._settled: set[int] = set()

    def spare(self, space: int) -> int:
        return self._vacant(space) + self._gained[space]

    def add(self, step: Step) -> None:
        self.steps[step.move] = step
        self.heads += step.is_head
        for space in step.enters:
            self._entering[space][step.move] = step
            self._gained[space] -= 1
        for space in step.leaves if self._frees_at_once else ():
            self._leaving[space][step.move] = step
            self._gained[space] += 1

    def _remove(self, step: Step) -> None:
        del self.steps[step.move]
        self.heads -= step.is_head
        for space in step.enters:
            del self._entering[space][step.move]
            self._gained[space] += 1
        for space in step.leaves if self._frees_at_once else ():
            del self._leaving[space][step.move]
            self._gained[space] -= 1

    def settle(self) -> None:
        """Keep the steps that are in the wave now, whatever is added later."""
        self._settled = set(self.steps)

    def _may_drop(self, step: Step) -> bool:
        return not step.is_fixed and step.move not in self._settled

    def add_to_make_room(self, late: Iterable[Step]) -> None:
        """Add those of the late steps that free a seat which the wave lacks."""
        leaving = defaultdict(list)
        for step in late if self._frees_at_once else ():
            for space in step.leaves:
                leaving[space].append(step)
        wanted = list(self._entering)
        for space in wanted:
            while leaving[space] and self.spare(space) < 0:
                if (step := leaving[space].pop()).move not in self.steps:
                    self.add(step)
                    wanted += step.enters

    def is_awaited(self, step: Step) -> bool:
        """Return whether someone, now or later, needs the seat that the step leaves."""
        return any(self._awaited[space] > max(0, self._vacant(space)) for space in step.leaves)

    def fit_seats(
        self, spaces: Iterable[int] | None = None, divert: Callable[[Step], Step | None] | None = None
    ) -> list[Step]:
        """Leave out the steps that find no seat, and return them. `divert` may give one another place to go."""
        unchecked, dropped = list(self._entering if spaces is None else spaces), []
        while unchecked:
            space = unchecked.pop()
            if (excess := -self.spare(space)) > 0:
                entering = filter(self._may_drop, self._entering[space].values())
                for step in heapq.nsmallest(excess, entering, key=lambda each: (each.is_on_time, each.worth)):
                    self._remove(step)
                    if instead := divert and divert(step):
                        self.add(instead)
                        unchecked += instead.enters
                    else:
                        dropped.append(step)
                        unchecked += step.leaves
        return dropped

    def _harm(self, step: Step) -> tuple[bool, bool, bool, bool, tuple[int, ...]]:
        """Rank what leaving a step out would cost. Those who wait for a late move go before bystanders."""
        holds_up_wave = self._frees_at_once and any(self._entering[e] and self.spare(e) < 1 for e in step.leaves)
        waits = any(not other.is_on_time for space in step.enters for other in self._leaving[space].values())
        return holds_up_wave, step.is_on_time, self.is_awaited(step), not waits, step.worth

    def fit_limit(self, limit: int, divert: Callable[[Step], Step | None] | None = None) -> None:
        """Leave out steps until the wave is small enough, starting with those that hold nobody else up."""
        if self.heads <= limit:
            return
        heap = [(self._harm(each), each.move) for each in self.steps.values() if each.is_head and self._may_drop(each)]
        heapq.heapify(heap)
        while heap and self.heads > limit:
            harm, move = heapq.heappop(heap)
            if (step := self.steps.get(move)) is None:
                continue
            if (present_harm := self._harm(step)) > harm:
                heapq.heappush(heap, (present_harm, move))
                continue
            self._remove(step)
            for gone in (step, *self.fit_seats(step.leaves, divert)):
                for other in (each for space in gone.enters for each in self._leaving[space].values()):
                    if other.is_head and self._may_drop(other):
                        heapq.heappush(heap, (self._harm(other), other.move))
