"""Builds a plan wave by wave where desks are shared, so that one person may wait for several, each on other days."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fmdesk.planning.moves.sequencing.construction import Construction, free_seats
from fmdesk.planning.moves.sequencing.problem import SequencingProblem

_Seat = tuple[int, int]  # A weekday's number among the problem's, and a space.


class SharedConstruction(Construction):
    """Moves each person together with those who must make room for them, and opens cycles through swing space."""

    def __init__(self, problem: SequencingProblem, seed: int = 0, *, skip_turnaround: bool) -> None:
        super().__init__(problem, len(problem.movers), seed, skip_turnaround=skip_turnaround)
        self._held: list[list[_Seat]] = [[] for _ in problem.movers]
        self._wanted: list[list[_Seat]] = [[] for _ in problem.movers]
        self._sitting: dict[_Seat, dict[int, None]] = defaultdict(dict)
        for day, own in enumerate(problem.by_day):
            for number, mover in enumerate(own.movers):
                if mover.origin is not None:
                    self._held[number].append((day, mover.origin))
                    self._sitting[day, mover.origin][number] = None
                if mover.target is not None:
                    self._wanted[number].append((day, mover.target))
        self._coming = Counter(seat for seats in self._wanted for seat in seats)
        self._cooling: dict[int, list[_Seat]] = defaultdict(list)  # By the window in which they are ready.
        self._cold = Counter[_Seat]()
        self._load = Counter({seat: len(people) for seat, people in self._sitting.items()})
        self._due = [self._due_by_day(number) for number in range(len(problem.movers))]

    def _due_by_day(self, number: int) -> int:
        problem = self._problem
        evictions = (problem.by_day[day].evicted_by(space) for day, space in self._held[number])
        return min([problem.due[problem.movers[number].group], *evictions])

    def _spare(self, seat: _Seat) -> int:
        day, space = seat
        return free_seats(self._problem.by_day[day].seats[space], self._window) - self._load[seat]

    def _release_seats(self) -> None:
        super()._release_seats()
        for ready in [each for each in self._cooling if each <= self._window]:
            self._load.subtract(seats := self._cooling.pop(ready))
            self._cold.subtract(seats)

    def _swing_seats(self, mover: int, space: int) -> list[_Seat]:
        return [(day, space) for day, own in enumerate(self._problem.by_day) if mover not in own.absent]

    def _move(self, mover: int, swing: int | None = None) -> None:
        super()._move(mover, swing)
        for seat in (left := self._held[mover]):
            del self._sitting[seat][mover]
        if self._problem.has_turnaround:
            self._cooling[self._problem.ready(self._window)] += left
            self._cold.update(left)
        else:
            self._load.subtract(left)
        if swing is None:
            self._coming.subtract(self._wanted[mover])
            self._load.update(self._wanted[mover])
        else:
            self._held[mover] = self._swing_seats(mover, swing)
            self._load.update(self._held[mover])
            for seat in self._held[mover]:
                self._sitting[seat][mover] = None

    def _with_those_in_the_way(self, first: int, most: int) -> list[int] | None:
        """Return the mover and those who must go in the same wave, or None if they cannot or are too many."""
        group, gained = {first: None}, Counter[_Seat]()
        pending = [first]
        while pending:
            mover = pending.pop()
            gained.subtract(self._wanted[mover])
            if mover == first and not self._problem.has_turnaround:
                gained.update(self._held[first])
            for seat in self._wanted[mover]:
                while self._spare(seat) + gained[seat] < 0:
                    leavers = (each for each in self._sitting[seat] if each not in group and self._may_move(each))
                    if len(group) >= most or (leaver := next(leavers, None)) is None:
                        return None
                    group[leaver] = None
                    gained.update(self._held[leaver])
                    pending.append(leaver)
        return list(group)

    def _waiting(self) -> list[int]:
        """Return those who may move now: the most urgent first, and then those whose seats are awaited."""
        self._to_go = [each for each in self._to_go if each not in self._arrivals]

        def turn(mover: int) -> tuple[int, bool]:
            return self._due[mover], not any(self._coming[seat] > self._spare(seat) for seat in self._held[mover])

        return sorted(filter(self._may_move, self._to_go), key=turn)

    def _is_cycle(self, group: list[int]) -> bool:
        return not set(self._held[group[0]]).isdisjoint(seat for each in group for seat in self._wanted[each])

    def _move_all_who_can(self) -> None:
        """Cycles go first, since they move whole, and chains can be cut to fill what is left."""
        waiting, is_alone = self._waiting(), self._problem.has_turnaround
        for cycles_only in (False,) if is_alone else (True, False):
            for mover in waiting:
                if not self._moves_left or (cycles_only and self._due[mover] > self._due[waiting[0]]):
                    break
                if mover not in self._arrivals:
                    group = self._with_those_in_the_way(mover, 1 if is_alone else self._moves_left)
                    for each in group if group and (not cycles_only or self._is_cycle(group)) else ():
                        self._move(each)

    def _blockers(self, mover: int) -> Iterator[int]:
        for seat in self._wanted[mover]:
            if self._spare(seat) + self._cold[seat] <= 0:
                yield from (each for each in self._sitting[seat] if each != mover)

    def _cycles(self) -> Iterator[list[int]]:
        """Yield rings of people, none in two, in which each waits for the next."""
        seen: set[int] = set()
        for first in self._waiting():
            path, branches = [first], [self._blockers(first)]
            while path and first not in seen:
                following = next((each for each in branches[-1] if each not in seen and self._may_move(each)), None)
                if following is None:
                    seen.add(path.pop())
                    branches.pop()
                elif following in path:
                    seen.update(path)
                    yield path[path.index(following) :]
                else:
                    path.append(following)
                    branches.append(self._blockers(following))

    def _send_to_swing(self, cycle: list[int], *, borrow: bool) -> bool:
        """With `borrow`, a seat will do that is empty now but awaited later."""
        for mover in filter(self._may_stop, cycle):
            own = {space for _, space in (*self._held[mover], *self._wanted[mover])}
            for space in (each for each in self._problem.swing if each not in own):
                if all(self._spare(e) > (0 if borrow else self._coming[e]) for e in self._swing_seats(mover, space)):
                    self._move(mover, space)
                    return True
        return False

    def _open_cycles(self, *, is_stuck: bool) -> None:
        problem = self._problem
        for cycle in list(self._cycles()):
            fits_a_wave = not problem.has_turnaround and self._with_those_in_the_way(cycle[0], problem.per_wave)
            if self._moves_left and (is_stuck or not fits_a_wave):
                is_open = self._send_to_swing(cycle, borrow=False) or (
                    is_stuck and self._send_to_swing(cycle, borrow=True)
                )
                if is_open and not problem.has_turnaround:  # Those behind can follow at once.
                    return

    def _fill(self) -> None:
        limit, room = self._moves_left, -1
        while self._moves_left and room != self._moves_left:
            room = self._moves_left
            self._move_all_who_can()
            if room == self._moves_left:
                self._open_cycles(is_stuck=room == limit >= self._problem.per_wave and not self._cooling)
