"""Looking for less walking: with few moves, with any number, and within a cap."""

import heapq
import math
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fmdesk.planning.seating.allocation.assignment import reassigned, solve
from fmdesk.planning.seating.allocation.blocks import Blocks, fill_floors, team_order
from fmdesk.planning.seating.allocation.layout import Layout, Subproblem
from fmdesk.planning.seating.allocation.matching import settle
from fmdesk.planning.seating.allocation.tabu import Array, search
from fmdesk.progress import Progress, Stopped

_WHOLE, _SUBPROBLEM = 200, 60  # Slots: the most that are solved as one problem, and those of a subproblem.
_SUBPROBLEM_STEPS = 16
_BLOCK_SIZES = (64, 32, 16, 8)
_NOISE = 1e-6  # Of the total. Smaller gains are rounding.


class Candidate(NamedTuple):
    """A seating that the search has found."""

    moves: int
    walking: float
    slot_of: Array


class Clock:
    """The search's time limit. Points in time are given as shares of it, from 0 to 1."""

    def __init__(self, seconds: float, progress: Progress) -> None:
        self._began, self._seconds, self._progress = time.monotonic(), seconds, progress
        self._stopped, self.doing = False, "Working out walking distances"

    @property
    def spent(self) -> float:
        return (time.monotonic() - self._began) / self._seconds

    def is_past(self, share: float) -> bool:
        """Report progress, and return whether that point has passed or the user has stopped the search."""
        try:
            self._progress(min(self.spent, 1), self.doing)
        except Stopped:
            self._stopped = True
        return self._stopped or self.spent >= share

    def part(self, share: float, until: float = 1.0) -> float:
        """Return the point that lies this share of the way from now to `until`."""
        return self.spent + share * (until - self.spent)

    def seconds_until(self, share: float) -> float:
        return max(1e-3, (share - self.spent) * self._seconds)


class Search:
    """Improves a layout in phases, and keeps the best seating for each number of moves."""

    def __init__(
        self,
        layout: Layout,
        need_of: Array,
        home_places: Array,
        measure: Callable[[Array], float],
        cap: int | None,
        clock: Clock,
        seed: int,
    ) -> None:
        self._layout, self._need_of, self._home_places, self._measure = layout, need_of, home_places, measure
        self._cap, self._clock, self._random = math.inf if cap is None else cap, clock, np.random.default_rng(seed)
        self._found: dict[tuple[int, bool], Candidate] = {}
        self._go_to(layout.slot_of)
        self._least_gain = _NOISE * self._walking + 1e-9
        self._fewest = Candidate(self._moves, self._walking, layout.slot_of.copy())
        # What a move must gain to be worth making at all.
        self._price = 0.01 * self._walking / max(1, len(need_of))

    def _go_to(self, slot_of: Array, walking: float | None = None) -> None:
        self._layout.arrange(slot_of)
        self._moves = int((self._layout.slot_places[slot_of] != self._home_places).sum())
        self._walking = self._measure(slot_of) if walking is None else walking
        self._keep_if_best()

    def _keep_if_best(self) -> None:
        """Keep the best seating for each number of moves, in steps of 2% once they are many."""
        step = self._moves if self._moves <= 100 else 100 + math.ceil(50 * math.log(self._moves / 100))
        key = step, self._moves <= self._cap
        if key not in self._found or self._walking < self._found[key].walking:
            self._found[key] = Candidate(self._moves, self._walking, self._layout.slot_of.astype(np.int32))

    def frontier(self) -> list[Candidate]:
        """Return the Pareto front: each seating has more moves and less walking than the one before."""
        kept: list[Candidate] = []
        for each in sorted([self._fewest, *self._found.values()], key=lambda each: (each.moves, each.walking)):
            if not kept or each.walking < kept[-1].walking - self._least_gain:
                kept.append(each)
        return kept

    def _take(self, subproblem: Subproblem, places: Array) -> None:
        walking, moves = subproblem.changes(places)
        self._layout.take(subproblem, places)
        self._walking, self._moves = self._walking + walking, self._moves + moves

    def _subproblem_around(self, layout: Layout, party: int, *, is_whole: bool) -> Subproblem:
        size = len(layout.holders) if is_whole else _SUBPROBLEM
        return layout.subproblem(layout.slots_around(party, size, self._random))

    def _best_swap(self, subproblem: Subproblem, *, undoing: bool = False) -> tuple[float, Array]:
        """Return the rate and places of the swap that gains most for each move that it adds.

        With `undoing`, it is the swap that loses least for each move that it saves. A rate of 0 means that there is
        none.
        """
        size, own = len(subproblem.slots), subproblem.at_home.diagonal()
        apart = subproblem.distance - np.diag(subproblem.distance.diagonal())
        flow = subproblem.flow - np.diag(subproblem.flow.diagonal())
        field = 2 * flow @ apart + subproblem.outside
        saved = field.diagonal()[:, None] - field
        gains = saved + saved.T - 4 * flow * apart
        added = own[:, None] + own - subproblem.at_home - subproblem.at_home.T
        worth = ~(subproblem.barred | subproblem.barred.T) & (gains > np.maximum(self._price * added, self._least_gain))
        rates = np.where(worth, gains / np.maximum(added, 0.5), 0)
        if undoing:
            losses = np.maximum(gains / np.minimum(added, -0.5), 0) + self._least_gain
            rates = np.where(~(subproblem.barred | subproblem.barred.T) & (added < 0), 1 / losses, 0)
        one, other = divmod(int(rates.argmax()), size)
        places = np.arange(size)
        places[[one, other]] = other, one
        return float(rates[one, other]), places

    def swap_greedily(self, until: float) -> None:
        """Make one swap at a time, the most rewarding first, which traces the curve of benefit against moves."""
        layout, clock = self._layout, self._clock
        clock.doing = "Finding the moves that help most"
        is_whole, survey_end = len(layout.holders) <= _WHOLE, clock.part(0.35, until)
        leads: list[tuple[float, int, Array]] = []
        order = np.argsort(-layout.tie_weights * self._random.uniform(0.5, 1, len(layout.tie_weights)))
        for party in order[: 1 if is_whole else None].tolist():
            if clock.is_past(survey_end):
                break
            subproblem = self._subproblem_around(layout, party, is_whole=is_whole)
            heapq.heappush(leads, (-self._best_swap(subproblem)[0], party, subproblem.slots))
        while leads and leads[0][0] < 0 and not clock.is_past(until):
            _, party, slots = heapq.heappop(leads)
            rate, places = self._best_swap(subproblem := layout.subproblem(slots))
            while rate and rate >= -0.7 * (leads[0][0] if leads else 0) and not clock.is_past(until):
                self._take(subproblem, places)
                self._keep_if_best()
                rate, places = self._best_swap(subproblem := subproblem.after(places))
            heapq.heappush(leads, (-rate, party, slots))

    def _rearranged(self, subproblem: Subproblem, price: float, until: float, *, is_whole: bool) -> Array:
        instance, start = subproblem.instance(price), np.arange(len(subproblem.slots))
        is_over = partial(self._clock.is_past, until)
        if is_whole:
            return solve(instance, start, self._clock.seconds_until(until), self._random, is_over, patience=6)
        start = reassigned(instance, start)
        places: Array = search(instance, start[None], _SUBPROBLEM_STEPS, self._random, is_over)[0]
        return places

    def _improve(self, layout: Layout, until: float) -> None:
        """Improve a layout one subproblem at a time, and then as a whole if it is small enough."""
        if len(layout.holders) > _SUBPROBLEM:
            self._sweep(layout, until if len(layout.holders) > _WHOLE else self._clock.part(0.4, until), is_whole=False)
        if len(layout.holders) <= _WHOLE:
            self._sweep(layout, until, is_whole=True)

    def _sweep(self, layout: Layout, until: float, *, is_whole: bool) -> None:
        idle = 0
        while idle < max(60, len(layout.holders) // 3) and not self._clock.is_past(until):
            subproblem = self._subproblem_around(
                layout, int(self._random.integers(len(layout.slot_of))), is_whole=is_whole
            )
            places = self._rearranged(subproblem, self._price, until, is_whole=is_whole)
            walking, moves = subproblem.changes(places)
            idle += 1
            if walking + self._price * moves < -self._least_gain:
                idle = 0
                take = self._take if layout is self._layout else layout.take
                take(subproblem, places)
            if is_whole:
                break

    def _try(self, wanted_slots: Array) -> None:
        slot_of = self._with_fewest_moves(settle(~self._layout.barred, self._need_of, wanted_slots))
        if (walking := self._measure(slot_of)) < self._walking:
            self._go_to(slot_of, walking)

    def _with_fewest_moves(self, slot_of: Array) -> Array:
        """Let people who are alike trade seats, so that as many as possible keep their own."""
        kinds, homes = self._layout.kinds.tolist(), self._home_places.tolist()
        seats = defaultdict(list)
        for kind, place, slot in zip(kinds, self._layout.slot_places[slot_of].tolist(), slot_of.tolist(), strict=True):
            seats[kind, place].append(slot)
        kept = [own.pop() if (own := seats.get(key)) else -1 for key in zip(kinds, homes, strict=True)]
        spare: dict[int, list[int]] = defaultdict(list)
        for (kind, _), slots in seats.items():
            spare[kind] += slots
        return np.array([slot if slot >= 0 else spare[kind].pop() for kind, slot in zip(kinds, kept, strict=True)])

    def _move_blocks(self, sizes: tuple[int, ...], until: float) -> None:
        for number, size in enumerate(sizes):
            if len(self._layout.holders) > 2 * size and not self._clock.is_past(until):
                blocks = Blocks(self._layout, size)
                self._improve(blocks.layout, self._clock.part(1 / (len(sizes) - number), until))
                self._try(blocks.wanted_slots())

    def rearrange_freely(self, teams: Array, until: float) -> None:
        """Rearrange with no limit on moves: first whole teams, then blocks of seats, then single people."""
        layout, clock = self._layout, self._clock
        clock.doing = "Arranging departments on floors"
        if clock.is_past(math.inf):
            return
        earlier_slots, earlier_walking = layout.slot_of.copy(), self._walking
        afresh = fill_floors(teams, team_order(layout, teams), layout.ways.floors_of(layout.slot_places))
        self._go_to(self._with_fewest_moves(settle(~layout.barred, self._need_of, afresh)))
        self._move_blocks(_BLOCK_SIZES[:2], clock.part(0.1, until))
        if earlier_walking < self._walking:
            self._go_to(earlier_slots, earlier_walking)
        self._move_blocks(_BLOCK_SIZES, clock.part(0.2, until))
        clock.doing = "Choosing desks"
        self._improve(layout, until)
        self._go_to(self._with_fewest_moves(layout.slot_of))

    def _movers_and_homes(self, count: int) -> Array:
        layout = self._layout
        movers = layout.slot_of[layout.slot_places[layout.slot_of] != self._home_places]
        some = self._random.permutation(movers)[:count]
        return np.unique(np.concatenate((some, layout.homes[layout.holders[some]].indices)))

    def undo_weak_moves(self, until: float) -> None:
        """Takes back the moves that matter least, which traces the curve from its far end."""
        self._clock.doing = "Finding the moves that can be spared"
        while self._moves > self._fewest.moves and not self._clock.is_past(until):
            subproblem, earlier = self._layout.subproblem(self._movers_and_homes(_SUBPROBLEM)), self._moves
            for _ in range(min(1 + self._moves // 100, _SUBPROBLEM // 4)):
                rate, places = self._best_swap(subproblem, undoing=True)
                if rate:
                    self._take(subproblem, places)
                    self._keep_if_best()
                    subproblem = subproblem.after(places)
            if self._moves == earlier:
                break

    def polish_within_cap(self, until: float) -> None:
        """Trades weak moves for better ones. The price of a move rises while the cap is in the way."""
        options = self.frontier()
        if options[-1].moves <= self._cap:
            return
        self._clock.doing = "Making the most of the allowed moves"
        moves, walking, slot_of = [each for each in options if each.moves <= self._cap][-1]
        self._go_to(slot_of, walking)
        layout, idle = self._layout, 0
        price = max(self._price, (options[0].walking - walking) / max(1, moves - options[0].moves) / 2)
        while idle < max(60, len(layout.holders) // 3) and not self._clock.is_past(until):
            party = int(self._random.integers(len(layout.slot_of)))
            undone = self._movers_and_homes(_SUBPROBLEM // 4)
            subproblem = layout.subproblem(
                np.unique(np.concatenate((layout.slots_around(party, _SUBPROBLEM, self._random), undone)))
            )
            places = self._rearranged(subproblem, price, until, is_whole=False)
            walking, moves = subproblem.changes(places)
            is_too_many, idle = self._moves + moves > self._cap, idle + 1
            price = max(self._price, price * (1.3 if is_too_many else 0.9))
            if not is_too_many and walking < -self._least_gain:
                self._take(subproblem, places)
                self._keep_if_best()
                idle = 0
