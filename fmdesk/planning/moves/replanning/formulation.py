"""Turns a schedule, as it is planned now, into a replanning problem."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cache, partial

from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Schedule
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_placement
from fmdesk.planning.moves.replanning.links import binding_waits
from fmdesk.planning.moves.replanning.problem import Move, Mover, ReplanningProblem, Slot
from fmdesk.planning.moves.replanning.seats import Seats
from fmdesk.planning.moves.revisions import told_lines
from fmdesk.planning.moves.schedule_rules import ScheduleRules, emptied_from, is_first_day, is_locked
from fmdesk.planning.moves.sequencing.problem import Stop
from fmdesk.planning.moves.sequencing.seat_supply import Closure, distances, swing_spaces
from fmdesk.planning.moves.sequencing.time_windows import Group, TimeWindows, group_of
from fmdesk.planning.moves.sequencing.windows import Window, Windows, WindowSeries
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import day_of, to_instant

_MOST_SPARE_WINDOWS = 400
_LOWER_BOUNDS = {Constraint.NOT_START_BEFORE, Constraint.MAY_START_AFTER, Constraint.NOT_FINISH_BEFORE}


@dataclass(frozen=True)
class Latitude:
    """What a replanning may do, beyond keeping the schedule's rules."""

    first_day: date  # Nothing is put before it, and what is pending before it gets a new date.
    allow_earlier: bool = False
    held_ids: Collection[str] = ()  # Tasks whose moves stay where they are, as if they were locked.
    merges_waves: bool = False  # Whether one of those joins a wave that has the same dates.
    former_starts: Mapping[str, datetime] = field(default_factory=dict)  # Of the held tasks, before they were put off.
    empties_in_time: bool = True  # Whether the places to be emptied must be so by the schedule's day.


class _Periods(WindowSeries):
    """The periods of the slots, followed by the later move windows."""

    def __init__(self, known: list[Window], windows: Windows, following: int) -> None:
        self._known, self._windows, self._following = known, windows, following

    def __getitem__(self, number: int) -> Window:
        beyond = number - len(self._known)
        return self._known[number] if beyond < 0 else self._windows[self._following + beyond]


def _span(leg: Leg) -> tuple[int, int]:
    return to_instant(leg.start), to_instant(leg.finish)


class Formulation:
    """A schedule's replanning problem, with the records that its numbers stand for."""

    def __init__(
        self,
        project: Project,
        schedule: Schedule,
        latitude: Latitude,
        closures: Sequence[Closure] = (),
        apart: Mapping[str, Sequence[tuple[str, str]]] | None = None,
    ) -> None:
        """Take into account the given `closures`, besides those of tasks that do not wait for the moves.

        `apart` gives, by desk, pairs of people who must not have it at the same time although their days differ.
        """
        self.project, self.schedule, self.latitude = project, schedule, latitude
        self.rules, self.view = ScheduleRules(project, schedule), occupancy(project, schedule.id)
        self.opens = to_instant(latitude.first_day)
        self._own = {each.id: each for each in self.rules.elements}
        self._fixed_ids = {each.id for each in self._own.values() if is_locked(project, each)} | {*latitude.held_ids}
        journeys = [
            self._in_former_order(e) for e in self.view.people.journeys.values() if any(map(self._is_movable, e))
        ]
        journeys.sort(key=lambda each: (natural_key(label(project, each[0].subject_id)), each[0].subject_id))
        self.legs = [legs for journey in journeys for legs in self._as_moves(journey)]  # A stop, if any, and the move.
        group_by_move = self._groups()
        self.groups = list(dict.fromkeys(group_by_move.values()))
        self._lay_out_periods()
        sources = {leg.element_id for legs in self.legs for leg in legs if self._is_movable(leg)}
        self.dating = TimeWindows(project, self.groups, sources, self.periods, binding_waits(project))
        swing_ids = swing_spaces(project, schedule.swing_ids, schedule.emptied_ids)
        ends = (each for journey in journeys for leg in journey for each in (leg.origin_id, leg.target_id) if each)
        following = {node.id for node in self.dating.downstream}  # Their closures come later if the moves do.
        closed = [(e, to_instant(a), to_instant(b)) for e, task, a, b in self.view.closures if task.id not in following]
        self.closures = {*closed, *closures}
        mover_ids = {journey[0].subject_id: number for number, journey in enumerate(journeys)}
        empty_from = emptied_from(schedule) if latitude.empties_in_time else None
        place_ids = (*ends, *swing_ids)
        self.seats = Seats(
            project, self.view, self.rules, place_ids, mover_ids, sorted(self.closures), empty_from, apart or {}
        )
        self._options = cache(self._slots_for)
        group_numbers = {group: number for number, group in enumerate(self.groups)}
        moves = [
            self._move(mover_ids[legs[0].subject_id], legs, group_numbers.get(group_by_move.get(number)))  # type: ignore[arg-type]
            for number, legs in enumerate(self.legs)
        ]
        slots = list(map(self._slot, self._known))
        self.problem = ReplanningProblem(
            self._movers(moves),
            moves,
            slots,
            self._limits(moves, slots),
            self.seats.capacities,
            self.seats.counted_in,
            self.seats.blocks,
            list(map(self.seats.place, swing_ids)) if self._has_vacancy(moves) else [],
            self.opens,
            cache(self._gates),
            distances(project, self.seats.ids),
        )

    def _is_movable(self, leg: Leg) -> bool:
        is_missed = leg.line.no_show or to_instant(leg.start) < self.opens
        return leg.element_id in self._own and (is_missed or leg.element_id not in self._fixed_ids)

    def _in_former_order(self, journey: list[Leg]) -> list[Leg]:
        """A postponed move may have passed the person's next one, which must then be put off too."""
        ordered = sorted(journey, key=lambda leg: self.latitude.former_starts.get(leg.element_id, leg.start))
        origins = [journey[0].origin_id, *(each.target_id for each in ordered[:-1])]
        return [replace(leg, origin_id=origin_id) for leg, origin_id in zip(ordered, origins, strict=True)]

    def _as_moves(self, journey: list[Leg]) -> list[list[Leg]]:
        """Join each stop in swing space to the move that it serves, so that it can be dropped or changed."""
        moves: list[list[Leg]] = []
        for leg in journey:
            last = moves[-1] if moves else []
            follows_stop = len(last) == 1 and last[0].line.to_swing and last[0].target_id and not leg.line.to_swing
            if follows_stop and self._is_movable(last[0]) and self._is_movable(leg):
                last.append(leg)
            else:
                moves.append([leg])
        return moves

    def _groups(self) -> dict[int, Group]:
        known: dict[object, Group] = {}
        found = {}
        for number, (*_, leg) in enumerate(self.legs):
            if self._is_movable(leg):
                if (key := (leg.element_id, leg.line.kept)) not in known:
                    known[key] = group_of(self.project, self._own[leg.element_id], leg.line)
                found[number] = known[key]
        return found

    def _last_recorded(self) -> int:
        """Return when the schedule's last completed move ended. No wave can take anyone new before that."""
        project, times = self.project, timetable(self.project)
        return max(
            (
                to_instant(line.moved_at) if line.moved_at else times[element.id].finish_at
                for element in self._own.values()
                for line in project.where(Line, "task_id", element.task_id)
                if line.status is Status.COMPLETED
            ),
            default=-NEVER,
        )

    def _lay_out_periods(self) -> None:
        """List the periods that moves have now, and enough windows after them for every move to wait its turn."""
        windows, times = self.rules.windows, timetable(self.project)
        legs = [leg for own in self.legs for leg in own]
        periods = {_span(leg): Window(leg.start, *_span(leg), 0) for leg in legs}
        first = windows.first_from(max(self.opens, self._last_recorded()))
        busy_until = max([self.opens, *(times[each.id].finish_at for each in self.view.elements)])
        groups = (each for group in self.groups for each in group.kept if each.constraint in _LOWER_BOUNDS)
        avoided = self.schedule.postponed_from
        bounds = (*(each.on for each in groups), *(day + timedelta(days=1) for day in avoided))
        settled = windows.first_from(max([busy_until, *map(to_instant, bounds)]), first)
        turn = windows.first_from(self.rules.ready_after(windows[settled].finish), settled + 1) - settled
        following = settled + min(_MOST_SPARE_WINDOWS, turn * (2 * len(legs) + 2))
        usable = (windows[each] for each in range(first, following) if day_of(windows[each].when) not in avoided)
        open_windows = {(each.start, each.finish): each for each in usable}
        self._known = sorted((periods | open_windows).values(), key=lambda each: (each.start, each.finish))
        self._slot_numbers = {(each.start, each.finish): number for number, each in enumerate(self._known)}
        self.open_slots = sorted(self._slot_numbers[each] for each in open_windows)
        self.periods = _Periods(self._known, windows, following)

    def _slot(self, period: Window) -> Slot:
        _, start, finish, _ = period
        enters, frees = (start, self.rules.ready_after(finish)) if self.schedule.turnaround else (finish, start)
        return Slot(start, finish, enters, frees, self.rules.wave_at(start))

    def slot_of(self, leg: Leg) -> int:
        return self._slot_numbers[_span(leg)]

    def breaks_windows(self, element_id: str) -> bool:
        start = timetable(self.project)[element_id].start_at
        return self.rules.is_blackout(start) or self.rules.misses_windows(self._own[element_id])

    def _slots_for(self, group: int, element_id: str, *, no_show: bool, first_day: bool) -> frozenset[int]:
        """Return the slots that are open to a move, or a stop, that is now in the given task."""
        timing = timetable(self.project)[element_id]
        earliest = timing.finish_at if no_show else -NEVER if self.latitude.allow_earlier else timing.start_at
        slots = [each for each in self.open_slots if self._known[each].start >= earliest]
        own = self._slot_numbers[timing.start_at, timing.finish_at]
        if not no_show and timing.start_at >= self.opens and (first_day or not self.breaks_windows(element_id)):
            slots.append(own)
        return frozenset(each for each in slots if self.dating.allowed(group, each))

    def _move(self, mover: int, legs: list[Leg], group: int | None) -> Move:
        first, last = legs[0], legs[-1]
        place = partial(self.seats.place, person_id=first.subject_id)
        first_day, slot = is_first_day(self.project, first.line), self.slot_of(last)
        arrivals, stops = frozenset({slot}), frozenset[int]()
        if group is not None:
            stops, arrivals = (
                self._options(group, leg.element_id, no_show=leg.line.no_show, first_day=first_day)
                for leg in (first, last)
            )
        return Move(
            mover,
            place(first.origin_id) if first.origin_id else None,
            place(last.target_id) if last.target_id else None,
            slot,
            Stop(self.slot_of(first), place(first.target_id)) if first is not last and first.target_id else None,
            arrivals,
            frozenset() if last.line.to_swing else stops,
            group,
            group is not None and not first_day,
        )

    def _movers(self, moves: list[Move]) -> list[Mover]:
        numbers: dict[int, list[int]] = {}
        for number, move in enumerate(moves):
            numbers.setdefault(move.mover, []).append(number)
        told, dates, movers = told_lines(self.project, self.view), employment(self.project), []
        for own in numbers.values():
            person_id = self.legs[own[0]][0].subject_id
            placement = recorded_placement(self.project, person_id)
            since = filter(None, (dates.joins.get(person_id), placement and placement.start))
            leaves = to_instant(dates.leaves[person_id]) if person_id in dates.leaves else NEVER
            is_told = any(leg.line.id in told for number in own for leg in self.legs[number])
            joins = max(map(to_instant, since), default=-NEVER)
            movers.append(Mover(tuple(own), is_told, joins, leaves, self.rules.ready_after(leaves)))
        return movers

    def _limits(self, moves: list[Move], slots: list[Slot]) -> dict[int, int]:
        """Return the size of each wave, less the people in it who have moved or cannot be re-dated."""
        others = self.rules.heads()
        for move, legs in zip(moves, self.legs, strict=True):
            others.subtract(slots[self.slot_of(e)].wave for e in legs if move.needs_movers and not e.line.no_show)
        return {slot.wave: max(0, self.rules.limit_at(slot.start) - max(0, others[slot.wave])) for slot in slots}

    def _has_vacancy(self, moves: list[Move]) -> bool:
        """Return whether any seat is ever vacant. Swing space is vacant space, not a seat swapped for a while."""
        if any(each.target is None for each in moves) or employment(self.project).leaves:
            return True
        first = {move.mover: move.origin for move in reversed(moves)}
        heads = Counter(space for each in first.values() if each is not None for space in self.seats.counted_in[each])
        return any(
            capacity > heads[space] + sum(each.start < self.opens and each.end == NEVER for each in blocks)
            for space, (capacity, blocks) in enumerate(zip(self.seats.capacities, self.seats.blocks, strict=True))
        )

    def _gates(self, group: int, slot: int) -> Mapping[int, int]:
        """Two linked tasks may keep the dates that they have, if their link holds now."""
        gates, times = self.dating.gates(group, slot), timetable(self.project)

        def own_slot(number: int) -> int:
            timing = times[self.groups[number].element_id]
            return NEVER if timing.overruled else self._slot_numbers[timing.start_at, timing.finish_at]

        if not gates or slot != own_slot(group):
            return gates
        return {each: min(first, max(own_slot(each), slot + 1)) for each, first in gates.items()}
