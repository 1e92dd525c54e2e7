"""Looking for less walking: with few moves, with any number, and within a cap."""

import heapq
import math
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from fmdesk.planning.seating.allocation.assignment import reassigned, solve
from fmdesk.planning.seating.allocation.blocks import Blocks, fill_floors, team_order
from fmdesk.planning.seating.allocation.layout import Layout, Window
from fmdesk.planning.seating.allocation.matching import settle
from fmdesk.planning.seating.allocation.tabu import Array, search
from fmdesk.progress import Progress, Stopped

_WHOLE, _WINDOW = 200, 60  # Slots: the most that are solved as one problem, and those of a window otherwise.
_WINDOW_STEPS = 16
_BLOCK_SIZES = (64, 32, 16, 8)
_NOISE = 1e-6  # Of the total. Smaller gains are rounding.


class Clock:
    def __init__(self, seconds: float, progress: Progress) -> None:
        self._began, self._seconds, self._progress = time.monotonic(), seconds, progress
        self._stopped, self.doing = False, "Working out walking distances"

    @property
    def spent(self) -> float:
        return (time.monotonic() - self._began) / self._seconds

    def is_past(self, share: float) -> bool:
        try:
            self._progress(min(self.spent, 1), self.doing)
        except Stopped:
            self._stopped = True
        return self._stopped or self.spent >= share

    def part(self, share: float, until: float = 1.0) -> float:
        """The point that lies this share of the way from now to `until`."""
        return self.spent + share * (until - self.spent)

    def seconds_until(self, share: float) -> float:
        return max(1e-3, (share - self.spent) * self._seconds)


class Search:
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
        self._found: dict[tuple[int, bool], tuple[int, float, Array]] = {}
        self._go_to(layout.slot_of)
        self._least_gain = _NOISE * self._walking + 1e-9
        self._fewest = self._moves, self._walking, layout.slot_of.copy()
        # What a move must gain to be worth making at all.
        self._price = 0.01 * self._walking / max(1, len(need_of))

    def _go_to(self, slot_of: Array, walking: float | None = None) -> None:
        self._layout.arrange(slot_of)
        self._moves = int((self._layout.slot_places[slot_of] != self._home_places).sum())
        self._walking = self._measure(slot_of) if walking is None else walking
        self._note()

    def _note(self) -> None:
        """Keep the best seating for each number of moves, in steps of 2% once they are many."""
        step = self._moves if self._moves <= 100 else 100 + math.ceil(50 * math.log(self._moves / 100))
        key = step, self._moves <= self._cap
        if key not in self._found or self._walking < self._found[key][1]:
            self._found[key] = self._moves, self._walking, self._layout.slot_of.astype(np.int32)

    def frontier(self) -> list[tuple[int, float, Array]]:
        kept: list[tuple[int, float, Array]] = []
        for each in sorted([self._fewest, *self._found.values()], key=lambda each: each[:2]):
            if not kept or each[1] < kept[-1][1] - self._least_gain:
                kept.append(each)
        return kept

    def _take(self, window: Window, places: Array) -> None:
        walking, moves = window.changes(places)
        self._layout.take(window, places)
        self._walking, self._moves = self._walking + walking, self._moves + moves

    def _window(self, layout: Layout, party: int, *, is_whole: bool) -> Window:
        size = len(layout.holders) if is_whole else _WINDOW
        return layout.window(layout.slots_around(party, size, self._random))

    def _best_swap(self, window: Window, *, undoing: bool = False) -> tuple[float, Array]:
        """The swap that gains most for each move that it adds, or loses least for each that it saves. 0 if none."""
        size, own = len(window.slots), window.at_home.diagonal()
        apart = window.distance - np.diag(window.distance.diagonal())
        flow = window.flow - np.diag(window.flow.diagonal())
        field = 2 * flow @ apart + window.outside
        saved = field.diagonal()[:, None] - field
        gains = saved + saved.T - 4 * flow * apart
        added = own[:, None] + own - window.at_home - window.at_home.T
        worth = ~(window.barred | window.barred.T) & (gains > np.maximum(self._price * added, self._least_gain))
        rates = np.where(worth, gains / np.maximum(added, 0.5), 0)
        if undoing:
            losses = np.maximum(gains / np.minimum(added, -0.5), 0) + self._least_gain
            rates = np.where(~(window.barred | window.barred.T) & (added < 0), 1 / losses, 0)
        one, other = divmod(int(rates.argmax()), size)
        places = np.arange(size)
        places[[one, other]] = other, one
        return float(rates[one, other]), places

    def swap_thriftily(self, until: float) -> None:
        """One swap at a time, the most rewarding first, which traces the curve of benefit against moves."""
        layout, clock = self._layout, self._clock
        clock.doing = "Finding the moves that help most"
        is_whole, survey_end = len(layout.holders) <= _WHOLE, clock.part(0.35, until)
        leads: list[tuple[float, int, Array]] = []
        order = np.argsort(-layout.strain * self._random.uniform(0.5, 1, len(layout.strain)))
        for party in order[: 1 if is_whole else None].tolist():
            if clock.is_past(survey_end):
                break
            window = self._window(layout, party, is_whole=is_whole)
            heapq.heappush(leads, (-self._best_swap(window)[0], party, window.slots))
        while leads and leads[0][0] < 0 and not clock.is_past(until):
            _, party, slots = heapq.heappop(leads)
            rate, places = self._best_swap(window := layout.window(slots))
            while rate and rate >= -0.7 * (leads[0][0] if leads else 0) and not clock.is_past(until):
                self._take(window, places)
                self._note()
                rate, places = self._best_swap(window := window.after(places))
            heapq.heappush(leads, (-rate, party, slots))

    def _rearranged(self, window: Window, price: float, until: float, *, is_whole: bool) -> Array:
        instance, start = window.instance(price), np.arange(len(window.slots))
        is_over = partial(self._clock.is_past, until)
        if is_whole:
            return solve(instance, start, self._clock.seconds_until(until), self._random, is_over, patience=6)
        start = reassigned(instance, start)
        places: Array = search(instance, start[None], _WINDOW_STEPS, self._random, is_over)[0]
        return places

    def _improve(self, layout: Layout, until: float) -> None:
        """Window by window, and then as a whole if it is small enough."""
        if len(layout.holders) > _WINDOW:
            self._sweep(layout, until if len(layout.holders) > _WHOLE else self._clock.part(0.4, until), is_whole=False)
        if len(layout.holders) <= _WHOLE:
            self._sweep(layout, until, is_whole=True)

    def _sweep(self, layout: Layout, until: float, *, is_whole: bool) -> None:
        idle = 0
        while idle < max(60, len(layout.holders) // 3) and not self._clock.is_past(until):
            window = self._window(layout, int(self._random.integers(len(layout.slot_of))), is_whole=is_whole)
            places = self._rearranged(window, self._price, until, is_whole=is_whole)
            walking, moves = window.changes(places)
            idle += 1
            if walking + self._price * moves < -self._least_gain:
                idle = 0
                take = self._take if layout is self._layout else layout.take
                take(window, places)
            if is_whole:
                break

    def _try(self, wave_rules: Array) -> None:
        slot_of = self._with_fewest_moves(settle(~self._layout.barred, self._need_of, wave_rules))
        if (walking := self._measure(slot_of)) < self._walking:
            self._go_to(slot_of, walking)

    def _with_fewest_moves(self, slot_of: Array) -> Array:
        """People who are alike trade seats, so that as many as can keep their own."""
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
                self._try(blocks.wave_rules())

    def rearrange_freely(self, teams: Array, until: float) -> None:
        """From the large to the small: whole teams, then blocks of seats, then single people."""
        layout, clock = self._layout, self._clock
        clock.doing = "Arranging departments on floors"
        if clock.is_past(math.inf):
            return
        earlier = layout.slot_of.copy(), self._walking
        afresh = fill_floors(teams, team_order(layout, teams), layout.ways.floors_of(layout.slot_places))
        self._go_to(self._with_fewest_moves(settle(~layout.barred, self._need_of, afresh)))
        self._move_blocks(_BLOCK_SIZES[:2], clock.part(0.1, until))
        if earlier[1] < self._walking:
            self._go_to(*earlier)
        self._move_blocks(_BLOCK_SIZES, clock.part(0.2, until))
        clock.doing = "Choosing desks"
        self._improve(layout, until)
        self._go_to(self._with_fewest_moves(layout.slot_of))

    def _movers_and_homes(self, count: int) -> Array:
        layout = self._layout
        movers = layout.slot_of[layout.slot_places[layout.slot_of] != self._home_places]
        some = self._random.permutation(movers)[:count]
        return np.unique(np.concatenate((some, layout.homes[layout.holders[some]].indices)))

    def retreat(self, until: float) -> None:
        """Takes back the moves that matter least, which traces the curve from its far end."""
        self._clock.doing = "Finding the moves that can be spared"
        while self._moves > self._fewest[0] and not self._clock.is_past(until):
            window, earlier = self._layout.window(self._movers_and_homes(_WINDOW)), self._moves
            for _ in range(min(1 + self._moves // 100, _WINDOW // 4)):
                rate, places = self._best_swap(window, undoing=True)
                if rate:
                    self._take(window, places)
                    self._note()
                    window = window.after(places)
            if self._moves == earlier:
                break

    def polish_within_cap(self, until: float) -> None:
        """Trades weak moves for better ones. The price of a move rises while the cap is in the way."""
        options = self.frontier()
        if options[-1][0] <= self._cap:
            return
        self._clock.doing = "Making the most of the allowed moves"
        moves, walking, slot_of = [each for each in options if each[0] <= self._cap][-1]
        self._go_to(slot_of, walking)
        layout, idle = self._layout, 0
        price = max(self._price, (options[0][1] - walking) / max(1, moves - options[0][0]) / 2)
        while idle < max(60, len(layout.holders) // 3) and not self._clock.is_past(until):
            party = int(self._random.integers(len(layout.slot_of)))
            undone = self._movers_and_homes(_WINDOW // 4)
            window = layout.window(
                np.unique(np.concatenate((layout.slots_around(party, _WINDOW, self._random), undone)))
            )
            places = self._rearranged(window, price, until, is_whole=False)
            walking, moves = window.changes(places)
            is_too_many, idle = self._moves + moves > self._cap, idle + 1
            price = max(self._price, price * (1.3 if is_too_many else 0.9))
            if not is_too_many and walking < -self._least_gain:
                self._take(window, places)
                self._note()
                idle = 0
