"""The fast repair: runs the plan slot by slot, and holds back only those who cannot go as planned."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from fmdesk.planning.moves.replanning.problem import ReplanningProblem
from fmdesk.planning.moves.replanning.wave import Step, Wave
from fmdesk.planning.moves.sequencing.problem import Plan, Stop
from fmdesk.planning.scheduling.constraints import NEVER


@dataclass(slots=True)
class _Seat:
    """A mover's time in a place. Its end is known once they leave."""

    place: int | None
    start: int
    end: int


def cycles_among(steps: list[Step]) -> Iterator[list[Step]]:
    """Yield the rings in which each step waits for the seat of the next."""
    leaving = {space: step for step in steps for space in step.leaves[:1]}
    seen: set[int] = set()
    for first in steps:
        path: list[Step] = []
        step: Step | None = first
        while step and step.move not in seen:
            seen.add(step.move)
            path.append(step)
            step = leaving.get(step.enters[0]) if step.enters else None
        if step in path:
            yield path[path.index(step) :]


class Repair:
    """Builds a plan greedily. It looks ahead very little, so the plan may still have faults."""

    def __init__(self, problem: ReplanningProblem) -> None:
        self._problem = problem
        self._arrivals: dict[int, int] = {}
        self._stops: dict[int, Stop] = {}
        self._next = {number: list(reversed(mover.moves)) for number, mover in enumerate(problem.movers)}
        self._free_at = [-NEVER] * len(problem.movers)
        self._disturbed = {move.mover for number, move in enumerate(problem.moves) if not problem.may_keep(number)}
        self._seats: dict[int, list[_Seat]] = defaultdict(list)
        self._seat_of: dict[int, _Seat] = {}
        for number, mover in enumerate(problem.movers):
            self._sit(number, problem.moves[mover.moves[0]].origin, mover.joins)
        self._awaited = Counter(space for move in problem.moves for space in problem.spaces_of(move.target))
        self._awaited.update(
            space for stop in problem.current.stops.values() for space in problem.spaces_of(stop.space)
        )
        self._heads = Counter[int]()
        self._slot = 0
        self._spare_swing: list[int] | None = None
        self._vacant = cache(self._count_vacant)
        self._is_open = cache(self._gates_allow)
        self.blocked: list[Step] = []  # Those who could not go in the last slot that was open to any of them.

    def _sit(self, mover: int, place: int | None, since: int) -> None:
        seat = self._seat_of[mover] = _Seat(place, since, self._problem.movers[mover].seat_free)
        for space in self._problem.spaces_of(place):
            self._seats[space].append(seat)

    def _count_vacant(self, space: int) -> int:
        at = self._problem.slots[self._slot].enters
        return self._problem.seats_at(space, at) - sum(
            at < seat.end and seat.start <= at for seat in self._seats[space]
        )

    def _gates_allow(self, group: int | None) -> bool:
        problem = self._problem
        for leader in problem.leaders.get(group, ()) if group is not None else ():
            slots = [self._arrivals.get(each, NEVER) for each in problem.members[leader]]
            if max(slots) == NEVER or problem.gates(leader, max(slots))[group or 0] > self._slot:
                return False
        return True

    def _closes_on(self, place: int | None, since: int, until: int) -> bool:
        """Return whether a place loses all its seats in the period, to a closure or to people with fixed dates."""
        problem = self._problem
        return any(
            since <= block.start < until and not problem.seats_at(space, block.start)
            for space in problem.spaces_of(place)
            for block in problem.blocks[space]
        )

    def _step(self, number: int) -> Step | None:
        """Return the step that a move could take in this slot, if there is one."""
        problem, slot = self._problem, self._slot
        move, period = problem.moves[number], problem.slots[slot]
        mover, later = problem.movers[move.mover], self._next[move.mover][:-1]
        stop = move.stop if number not in self._stops and slot < move.slot else None
        planned, allowed = (stop.window, move.stop_slots) if stop else (move.slot, move.arrival_slots)
        is_fixed = move.group is None
        if slot not in allowed or (slot < planned and max(allowed) >= planned):
            return None
        if not is_fixed and (period.start < self._free_at[move.mover] or not self._is_open(move.group)):
            return None
        place, seat = stop.space if stop else move.target, self._seat_of[move.mover]
        onward = move.slot if stop else problem.current.departure(later[-1]) if later else None
        if not is_fixed and self._closes_on(
            place, period.enters, mover.seat_free if onward is None else problem.slots[onward].frees
        ):
            return None
        return Step(
            number,
            problem.spaces_of(seat.place) if seat.start <= period.enters < seat.end else (),
            problem.spaces_of(place) if period.start < mover.leaves else (),
            stop.space if stop else None,
            problem.is_head(number, slot),
            is_fixed,
            slot == planned,
            (move.mover not in self._disturbed, mover.is_told, -planned, -number),
        )

    def _to_swing(self, wave: Wave, step: Step) -> Step | None:
        """Return the step diverted to the nearest swing seat that nobody needs, if that lets someone else go."""
        problem, move = self._problem, self._problem.moves[step.move]
        origin = self._seat_of[move.mover].place
        may_stop = (
            step.move not in self._stops
            and self._slot in move.stop_slots
            and step.stop in (None, move.stop and move.stop.space)
        )
        if origin is None or not may_stop or not wave.is_awaited(step):
            return None
        if self._spare_swing is None:
            since = problem.slots[self._slot].enters
            self._spare_swing = [
                place
                for place in problem.swing
                for _ in range(min((self._vacant(e) - self._awaited[e] for e in problem.spaces_of(place)), default=0))
                if not self._closes_on(place, since, NEVER)
            ]
        if not self._spare_swing:
            return None
        self._spare_swing.remove(place := min(self._spare_swing, key=partial(problem.distance, origin)))
        return step._replace(enters=problem.spaces_of(place), stop=place)

    def _choose(self, steps: list[Step]) -> Wave:
        period = self._problem.slots[self._slot]
        frees_at_once, limit = period.frees <= period.enters, self._problem.limits[period.wave]
        wave, room = Wave(self._vacant, self._awaited, frees_at_once=frees_at_once), limit - self._heads[period.wave]

        def divert(step: Step) -> Step | None:
            return self._to_swing(wave, step) if step.is_on_time else None

        late = [each for each in steps if not each.is_on_time]
        for step in steps:
            if step.is_on_time:
                wave.add(step)
        wave.add_to_make_room(late)
        wave.fit_seats(divert=divert)
        wave.fit_limit(room, divert)
        self._fill(wave, late, room)
        for cycle in cycles_among([each for each in late if each.move not in wave.steps]):
            # A cycle that fits in a wave waits for one with room. Any other needs a stop in swing space.
            needs_swing = wave.heads < room and (len(cycle) > limit or not frees_at_once)
            if needs_swing and (opening := next(filter(None, (self._to_swing(wave, each) for each in cycle)), None)):
                wave.add(opening)
                self._fill(wave, cycle, room)
        return wave

    @staticmethod
    def _fill(wave: Wave, late: list[Step], room: int) -> None:
        """Give the room that is left to late steps."""
        wave.settle()
        has_room = wave.heads < room
        for step in late:
            if step.move not in wave.steps and (has_room or not step.is_head):
                wave.add(step)
        wave.fit_seats()
        wave.fit_limit(room)

    def _take(self, step: Step) -> None:
        problem, number = self._problem, step.move
        move, period = problem.moves[number], problem.slots[self._slot]
        if move.stop and number not in self._stops:
            self._awaited.subtract(problem.spaces_of(move.stop.space))
        if step.stop is None:
            self._arrivals[number] = self._slot
            self._awaited.subtract(problem.spaces_of(move.target))
            self._next[move.mover].pop()
            if not self._next[move.mover]:
                del self._next[move.mover]
        else:
            self._stops[number] = Stop(self._slot, step.stop)
        if period.start < problem.movers[move.mover].leaves:
            seat = self._seat_of[move.mover]
            seat.end = min(seat.end, period.frees)
            self._sit(move.mover, move.target if step.stop is None else step.stop, period.enters)
        self._free_at[move.mover] = period.finish
        self._heads[period.wave] += step.is_head

    def _skip_missed_fixed_moves(self) -> None:
        """A move that cannot change has happened in its slot, even if the mover's earlier one was held back."""
        for mover, pending in list(self._next.items()):
            while pending and (move := self._problem.moves[pending[-1]]).group is None and move.slot < self._slot:
                self._arrivals[pending.pop()] = move.slot
            if not pending:
                del self._next[mover]

    def build(self) -> Plan:
        """Return the plan. A move that finds no slot is left in its last, where it is a fault."""
        problem = self._problem
        for slot in range(len(problem.slots)):
            self._slot, self._spare_swing = slot, None
            self._vacant.cache_clear()
            self._is_open.cache_clear()
            self._skip_missed_fixed_moves()
            steps = [step for pending in self._next.values() if (step := self._step(pending[-1]))]
            wave = self._choose(steps)
            for step in wave.steps.values():
                self._take(step)
            left_out = [each for each in steps if each.move not in wave.steps]
            self._disturbed.update(problem.moves[each.move].mover for each in left_out if each.is_on_time)
            self.blocked = left_out if steps else self.blocked
            if not self._next:
                break
        arrivals = [self._arrivals.get(n, max(move.arrival_slots)) for n, move in enumerate(problem.moves)]
        return Plan(arrivals, self._stops)
