"""Builds a plan wave by wave, aiming at a given number of waves."""

import heapq
from collections import Counter, defaultdict
from enum import IntEnum
from random import Random

from fmdesk.planning.moves.sequencing.chains import Queues, find_queues
from fmdesk.planning.moves.sequencing.problem import Plan, Seats, SequencingProblem, Stop
from fmdesk.planning.scheduling.constraints import NEVER

_PATIENCE = 60  # Give up after this many windows in a row in which nobody can move.


class _QueueKind(IntEnum):
    """The kinds of queue when there is no turnaround, in the order in which they are served."""

    LONG_CYCLE = 0  # It does not fit in a wave.
    SHORT_CYCLE = 1
    CHAIN = 2


class _Action(IntEnum):
    """What can be done for a queue when there is a turnaround, in order of preference."""

    MOVE_HEAD = 0
    CUT_CHAIN = 1
    BREAK_CYCLE = 2


def free_seats(seats: list[Seats], window: int) -> int:
    """Count the seats of a space that can be entered in a window, and kept from then on."""
    if len(seats) == 1:
        return seats[0].to_enter
    ahead = seats[min(window, len(seats) - 1) :]
    return min(ahead[0].to_enter, *(each.to_stay for each in ahead))


class Construction:
    """A greedy heuristic that fills one window after another. A seed other than 0 randomises its choices."""

    def __init__(self, problem: SequencingProblem, aim: int, seed: int = 0, *, skip_turnaround: bool) -> None:
        self._problem, self._waves_left, self._skip_turnaround = problem, aim, skip_turnaround
        self._random = Random(seed) if seed else None
        movers = problem.movers
        self._places, self._targets = [each.origin for each in movers], [each.target for each in movers]
        self._to_go = sorted(range(len(movers)), key=lambda each: movers[each].department or "")
        if self._random:
            self._random.shuffle(self._to_go)
        spaces = [*range(len(problem.seats)), None]
        self._taken = {space: problem.present[space] for space in spaces}
        self._awaited = {space: problem.coming[space] for space in spaces}
        self._most = list(map(problem.most_seats, range(len(problem.seats))))
        self._in_turnaround: dict[int, list[int | None]] = defaultdict(list)
        self._unfinished = Counter(each.group for each in movers)
        self._last: dict[int, int] = {}
        self._arrivals: dict[int, int] = {}
        self._stops: dict[int, Stop] = {}
        self._due = [min(problem.due[each.group], problem.evicted_by(each.origin)) for each in movers]
        self._has_due_dates = min(self._due) != NEVER
        self._window = self._moves_left = 0
        self._open: set[int] = set()

    def _free(self, space: int) -> int:
        return free_seats(self._problem.seats[space], self._window) - self._taken[space]

    def _spare_seats(self) -> list[int]:
        """List the swing seats that nobody is waiting for, so that a stop there blocks no one."""
        spare: list[int] = []
        taken, awaited, most = self._taken, self._awaited, self._most
        for space in [each for each in self._problem.swing if most[each] > taken[each] + awaited[each]]:
            if len(spare) >= self._moves_left:
                break
            spare += [space] * min(self._moves_left, self._free(space) - self._awaited[space])
        return spare

    def _may_move(self, mover: int) -> bool:
        stop = self._stops.get(mover)
        return self._problem.movers[mover].group in self._open and not (stop and stop.window == self._window)

    def _may_stop(self, mover: int) -> bool:
        return mover not in self._stops and self._places[mover] is not None and self._may_move(mover)

    def _move(self, mover: int, swing: int | None = None) -> None:
        window, group = self._window, self._problem.movers[mover].group
        if self._problem.has_turnaround:
            self._in_turnaround[self._problem.ready(window)].append(self._places[mover])
        else:
            self._taken[self._places[mover]] -= 1
        if swing is None:
            self._arrivals[mover] = window
            self._awaited[self._targets[mover]] -= 1
            self._unfinished[group] -= 1
        else:
            self._stops[mover] = Stop(window, swing)
        self._places[mover] = self._targets[mover] if swing is None else swing
        self._taken[self._places[mover]] += 1
        self._last[group] = window
        self._moves_left -= 1

    def _queues(self) -> Queues:
        self._to_go = [each for each in self._to_go if each not in self._arrivals]
        return find_queues(self._to_go, self._places, self._targets, self._free)

    def _urgency(self, queue: list[int]) -> int:
        return min(self._due[each] for each in queue) if self._has_due_dates else NEVER

    def _break_point(self, cycle: list[int]) -> int | None:
        places = [at for at, mover in enumerate(cycle) if self._may_stop(mover)]
        if not places:
            return None
        return self._random.choice(places) if self._random else places[0]

    def _advance(self, chain: list[int]) -> None:
        """Move a chain up to its last most urgent member, and leave the rest of the wave to others."""
        due = self._urgency(chain)
        for mover in chain[: 1 + max(at for at, each in enumerate(chain) if self._due[each] == due)]:
            if not (self._moves_left and self._may_move(mover)):
                break
            self._move(mover)

    def _break(self, cycle: list[int]) -> None:
        """Open a cycle by sending one of its members to swing space."""
        if self._moves_left and (at := self._break_point(cycle)) is not None and (spare := self._spare_seats()):
            self._move(cycle[at], spare[0])
            self._advance([*cycle[at + 1 :], *cycle[: at + 1]])

    def _fill_without_turnaround(self) -> None:
        """Fill a wave when there is no turnaround. Cycles move whole, and chains are cut to fill the gaps."""
        problem, room = self._problem, -1
        while self._moves_left and room != self._moves_left:
            room, (chains, cycles, _) = self._moves_left, self._queues()
            cycles = [each for each in cycles if all(map(self._may_move, each))]

            def order(queue: list[int], kind: _QueueKind) -> tuple[int, _QueueKind, float, str]:
                size = len(queue) * (self._random.uniform(0.6, 1) if self._random else 1)
                department = problem.movers[queue[0]].department or ""
                if kind is _QueueKind.CHAIN:  # A chain that ends in swing space gives that seat back.
                    return self._urgency(queue), kind, queue[-1] not in self._stops, department
                return self._urgency(queue), kind, -size, department

            jobs = [
                (order(each, _QueueKind.SHORT_CYCLE if len(each) <= problem.per_wave else _QueueKind.LONG_CYCLE), each)
                for each in cycles
            ]
            jobs += [(order(each, _QueueKind.CHAIN), each) for each in chains]
            for (due, kind, *_), queue in sorted(jobs):
                if kind is _QueueKind.CHAIN:
                    self._advance(queue)
                elif len(queue) <= self._moves_left:
                    for mover in queue:
                        self._move(mover)
                elif kind is _QueueKind.LONG_CYCLE:
                    self._break(queue)
                if not self._moves_left or (due != NEVER and room != self._moves_left and kind is _QueueKind.CHAIN):
                    break
            behind = self._waves_left > 1 and len(self._to_go) > (self._waves_left - 1) * problem.per_wave
            if room == self._moves_left and cycles and behind:  # Leaving this wave short would cost another.
                self._break(max(cycles, key=len))

    def _fill_with_turnaround(self) -> None:
        """Fill a wave when there is a turnaround, so that a chain advances by one person a wave.

        The longest queues go first, and those that are too long are cut by a stop in swing space.
        """
        chains, cycles, _ = self._queues()
        left, spare = self._waves_left, self._spare_seats()
        heap: list[tuple[int, int, _Action, list[int]]] = []

        def offer(action: _Action, queue: list[int]) -> None:
            length = len(queue) + 1 if action is _Action.BREAK_CYCLE else len(queue)
            due = self._urgency(queue)
            if action is not _Action.CUT_CHAIN or length > left > 1 or length > due - self._window + 1 > 1:
                heapq.heappush(heap, (due if due == NEVER else due - length, -length, action, queue))

        for chain in chains:
            offer(_Action.MOVE_HEAD, chain)
        for cycle in cycles:
            offer(_Action.BREAK_CYCLE, cycle)
        while heap and self._moves_left:
            *_, action, queue = heapq.heappop(heap)
            if action is _Action.MOVE_HEAD:
                if self._may_move(queue[0]):
                    self._move(queue[0])
                    offer(_Action.CUT_CHAIN, queue)
            elif spare and action is _Action.BREAK_CYCLE and (at := self._break_point(queue)) is not None:
                self._move(queue[at], spare.pop())
                offer(_Action.CUT_CHAIN, [*queue[at:], *queue[: at + 1]])
            elif spare and action is _Action.CUT_CHAIN:
                reach = min(left if left > 1 else NEVER, self._urgency(queue) - self._window + 1)
                at = max(len(queue) - reach, reach - 1)
                # Moves that wait for a seat left in this wave are a wave away, so the first of a queue cannot be cut.
                at = next((each for each in range(at, len(queue) - 1) if self._may_stop(queue[each])), 0)
                if at:
                    self._move(queue[at], spare.pop())
                    offer(_Action.CUT_CHAIN, queue[: at + 1])

    def _fill(self) -> None:
        if self._problem.has_turnaround:
            self._fill_with_turnaround()
        else:
            self._fill_without_turnaround()

    def _release_seats(self) -> None:
        for ready in [each for each in self._in_turnaround if each <= self._window]:
            for space in self._in_turnaround.pop(ready):
                self._taken[space] -= 1

    def _is_open(self, group: int) -> bool:
        problem = self._problem
        return problem.allowed(group, self._window) and all(
            not self._unfinished[leader] and problem.gates(leader, self._last[leader])[group] <= self._window
            for leader in problem.leaders.get(group, ())
        )

    def build(self) -> Plan | None:
        """Return a valid plan, or None if the heuristic gets stuck."""
        problem, idle = self._problem, 0
        while len(self._arrivals) < len(problem.movers):
            self._release_seats()
            waiting = [group for group, count in self._unfinished.items() if count]
            self._open = set(filter(self._is_open, waiting))
            self._moves_left = limit = problem.limit(self._window)
            if self._open and limit:
                self._fill()
            moved = self._moves_left < limit
            if moved:
                self._waves_left -= 1
            idle = 0 if moved or self._in_turnaround or self._window < problem.settled else idle + 1
            overdue = any(problem.due[group] <= self._window and self._unfinished[group] for group in waiting)
            if overdue or idle > (_PATIENCE if problem.leaders else 0):
                return None
            self._window = problem.following(self._window, skip_turnaround=self._skip_turnaround)
        plan = Plan([self._arrivals[each] for each in range(len(problem.movers))], self._stops)
        return plan if problem.is_valid(plan) else None
