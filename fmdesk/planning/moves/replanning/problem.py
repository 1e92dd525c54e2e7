"""Replanning in plain numbers: people, moves, spaces, slots and groups are all counted from 0."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from fmdesk.planning.moves.sequencing.problem import Plan, Stop
from fmdesk.planning.scheduling.constraints import NEVER


class Slot(NamedTuple):
    """A period in which people can move: a move window, or the dates that a task has now."""

    start: int
    finish: int
    enters: int  # When someone who arrives in it takes their seat.
    frees: int  # When the seat of someone who leaves in it can be taken.
    wave: int  # The slots of one wave share a limit.


class Mover(NamedTuple):
    """A person with moves that may get new dates."""

    moves: tuple[int, ...]  # In order.
    is_told: bool
    joins: int = -NEVER
    leaves: int = NEVER  # A move from then on is cancelled.
    seat_free: int = NEVER  # When their seat can be taken after that.


class Move(NamedTuple):
    """One move as it is planned now, and the slots that are open to it. None stands for no seat."""

    mover: int
    origin: int | None
    target: int | None
    slot: int
    stop: Stop | None  # In swing space, on the way.
    arrival_slots: frozenset[int]
    stop_slots: frozenset[int]
    group: int | None  # Those of one group are bound by the same links. A move that cannot change has none.
    needs_movers: bool  # Whether it counts towards its wave's limit.


class Block(NamedTuple):
    """Seats that are taken for a time, whatever the plan."""

    start: int
    end: int
    seats: int = 1


class Visit(NamedTuple):
    """A mover's time in a space, with the moves that begin and end it."""

    start: int
    end: int
    entering: int | None
    leaving: int | None


class Score(NamedTuple):
    """How much a plan disturbs. Lower is better, and each field outranks those after it."""

    told: int  # People whose date or desk changes after they were told.
    others: int
    double_moves: int
    finish: int  # The last slot that is used.
    shift: int  # The slots by which all moves differ from now, added up.


@dataclass(frozen=True)
class ReplanningProblem:
    """The plan as it stands, and the seats, dates and wave sizes that a new one must keep to."""

    movers: list[Mover]
    moves: list[Move]
    slots: list[Slot]
    limits: Mapping[int, int]  # By wave, less the people who cannot be re-dated.
    capacities: list[int]
    counted_in: list[tuple[int, ...]]  # For each space, those whose seats someone in it uses: itself, or its room too.
    blocks: list[list[Block]]
    swing: list[int]
    opens: int  # Crowding that begins before this instant cannot be helped.
    # For a group whose last move is in a slot, the first slot of each group that waits for it.
    gates: Callable[[int, int], Mapping[int, int]]
    distance: Callable[[int, int], float]

    @cached_property
    def current(self) -> Plan:
        stops = {number: move.stop for number, move in enumerate(self.moves) if move.stop}
        return Plan([move.slot for move in self.moves], stops)

    @cached_property
    def members(self) -> dict[int, list[int]]:
        """Map each group to its moves."""
        found = defaultdict(list)
        for number, move in enumerate(self.moves):
            if move.group is not None:
                found[move.group].append(number)
        return dict(found)

    @cached_property
    def leaders(self) -> dict[int, list[int]]:
        """Map each group to the groups that it waits for."""
        found = defaultdict(list)
        for group in self.members:
            for follower in self.gates(group, 0):
                found[follower].append(group)
        return dict(found)

    def spaces_of(self, place: int | None) -> tuple[int, ...]:
        return () if place is None else self.counted_in[place]

    def may_keep(self, number: int) -> bool:
        """Return whether a move's own dates allow it to stay as it is."""
        move = self.moves[number]
        return move.slot in move.arrival_slots and (not move.stop or move.stop.window in move.stop_slots)

    def is_head(self, number: int, slot: int) -> bool:
        """Return whether a move in that slot counts towards the limit."""
        move = self.moves[number]
        return move.needs_movers and self.slots[slot].start < self.movers[move.mover].leaves

    def steps(self, plan: Plan, number: int) -> tuple[int, ...]:
        """Return the slots in which a move takes place: one, or two with a stop."""
        stop = plan.stops.get(number)
        return (stop.window, plan.arrivals[number]) if stop else (plan.arrivals[number],)

    def heads(self, plan: Plan) -> Counter[int]:
        """Count the people in each wave."""
        steps = ((number, slot) for number in range(len(self.moves)) for slot in self.steps(plan, number))
        return Counter(self.slots[slot].wave for number, slot in steps if self.is_head(number, slot))

    def visits_of(self, plan: Plan, mover: Mover) -> Iterator[tuple[int | None, Visit]]:
        """Yield each place that a mover is in, with their time there."""
        place, since, entering = self.moves[mover.moves[0]].origin, mover.joins, None
        for number in mover.moves:
            stop, last = plan.stops.get(number), (plan.arrivals[number], self.moves[number].target)
            for step, target in (stop, last) if stop else (last,):
                slot = self.slots[step]
                if slot.start < mover.leaves:
                    yield place, Visit(since, min(slot.frees, mover.seat_free), entering, number)
                    place, since, entering = target, max(slot.enters, mover.joins), number
        yield place, Visit(since, mover.seat_free, entering, None)

    def visits(self, plan: Plan) -> dict[int, list[Visit]]:
        found = defaultdict(list)
        for mover in self.movers:
            for place, visit in self.visits_of(plan, mover):
                for space in self.spaces_of(place) if visit.start < visit.end else ():
                    found[space].append(visit)
        return found

    def seats_at(self, space: int, instant: int) -> int:
        """Count the seats that are left for movers."""
        blocked = sum(each.seats for each in self.blocks[space] if each.start <= instant < each.end)
        return max(0, self.capacities[space] - blocked)

    def entry_times(self, space: int, visits: list[Visit]) -> set[int]:
        """Return the instants at which someone comes in or a closure starts. Only then must the space hold all."""
        entries = (each.start for each in visits if each.entering is not None)
        return {at for at in (*entries, *(each.start for each in self.blocks[space])) if at >= self.opens}

    def overflow(self, space: int, visits: list[Visit]) -> int | None:
        """Return the first instant at which the space is too full, if there is one."""
        if len(visits) <= self.capacities[space] and not self.blocks[space]:
            return None
        steps = Counter(each.start for each in visits)
        steps.subtract(each.end for each in visits)
        entries = self.entry_times(space, visits)
        times = sorted({*steps, *entries})
        heads = accumulate(steps[at] for at in times)
        return next(
            (at for at, n in zip(times, heads, strict=True) if at in entries and n > self.seats_at(space, at)), None
        )

    def _out_of_order(self, plan: Plan) -> Iterator[int]:
        for mover in self.movers:
            free_at, was_fixed = -NEVER, True
            for number in mover.moves:
                is_fixed = self.moves[number].group is None
                for slot in self.steps(plan, number):
                    if self.slots[slot].start < free_at and not (is_fixed and was_fixed):
                        yield number
                    free_at, was_fixed = self.slots[slot].finish, is_fixed
        for follower, leaders in self.leaders.items():
            first = max(
                self.gates(each, max(plan.arrivals[m] for m in self.members[each]))[follower] for each in leaders
            )
            yield from (each for each in self.members[follower] if plan.departure(each) < first)

    def faults(self, plan: Plan) -> set[int]:
        """Return the moves that take part in breaking a rule. A valid plan has none."""
        found, heads = set(self._out_of_order(plan)), self.heads(plan)
        for number, move in enumerate(self.moves):
            stop = plan.stops.get(number)
            if plan.arrivals[number] not in move.arrival_slots or (stop and stop.window not in move.stop_slots):
                found.add(number)
            waves = (self.slots[each].wave for each in self.steps(plan, number) if self.is_head(number, each))
            if any(heads[wave] > self.limits[wave] for wave in waves):
                found.add(number)
        for space, visits in self.visits(plan).items():
            if (at := self.overflow(space, visits)) is not None:
                present = (each for each in visits if each.start <= at < each.end)
                found.update(end for each in present for end in (each.entering, each.leaving) if end is not None)
        return found

    def changed_moves(self, plan: Plan) -> list[int]:
        return [
            number
            for number, move in enumerate(self.moves)
            if plan.arrivals[number] != move.slot or plan.stops.get(number) != move.stop
        ]

    def least_changed(self) -> tuple[int, int]:
        """Count the told people, and the others, whom any plan must change, for their dates or for full waves."""
        forced = {move.mover for number, move in enumerate(self.moves) if not self.may_keep(number)}
        waves = defaultdict(list)
        for number, move in enumerate(self.moves):
            for slot in self.steps(self.current, number):
                if move.mover not in forced and self.is_head(number, slot):
                    waves[self.slots[slot].wave].append(move.mover)
        told, total, counted = sum(self.movers[each].is_told for each in forced), len(forced), set[int]()
        for wave, movers in waves.items():
            # Someone who is in two full waves could relieve both, so only one of them counts.
            is_apart = counted.isdisjoint(movers) and len(set(movers)) == len(movers)
            if is_apart and (excess := len(movers) - self.limits[wave]) > 0:
                counted.update(movers)
                told += max(0, excess - sum(not self.movers[each].is_told for each in movers))
                total += excess
        return told, total - told

    def score(self, plan: Plan) -> Score:
        changed = self.changed_moves(plan)
        people = {self.moves[each].mover for each in changed}
        told = sum(self.movers[each].is_told for each in people)
        finish = max((plan.arrivals[each] for own in self.members.values() for each in own), default=0)
        shift = sum(abs(plan.arrivals[each] - self.moves[each].slot) for each in changed)
        return Score(told, len(people) - told, len(plan.stops), finish, shift)
