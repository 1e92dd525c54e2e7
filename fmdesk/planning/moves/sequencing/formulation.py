"""Turns a schedule and the user's rules into a problem."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache

from fmdesk.errors import Refused
from fmdesk.model.naming import counted, date_text, label, listed, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Days, Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.schedule_rules import has_begun, is_first_day, is_locked, movers_calendar
from fmdesk.planning.moves.sequencing.handovers import Handover, Handovers
from fmdesk.planning.moves.sequencing.problem import Mover, SequencingProblem
from fmdesk.planning.moves.sequencing.seat_supply import Closure, SeatSupply, swing_spaces
from fmdesk.planning.moves.sequencing.time_windows import Group, TimeWindows, group_of, without_wave_order
from fmdesk.planning.moves.sequencing.windows import WaveRules, Windows
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.worktime import ELAPSED, calendar_of, day_of, to_datetime, to_instant, work_time


def _is_free(project: Project, element: Element) -> bool:
    """Return whether sequencing may change a task: it is neither locked nor started."""
    return not (is_locked(project, element) or has_begun(element))


class Formulation:
    """A schedule's sequencing problem, with the records that its numbers stand for."""

    def __init__(
        self, project: Project, schedule: Schedule, wave_rules: WaveRules, closures: Sequence[Closure] = ()
    ) -> None:
        """Take into account the given `closures`, besides those whose dates are known beforehand."""
        wave_rules.check()
        self.project, self.schedule, self.wave_rules = project, schedule, wave_rules
        time = work_time(calendar_of(project, schedule))
        moves = [each for each in elements_in(project, schedule) if _is_free(project, each) and is_move(project, each)]
        self.calendar = movers_calendar(project, moves)
        self.windows = Windows(wave_rules, work_time(self.calendar) if self.calendar else time)
        self._view = occupancy(project, schedule.id)
        self._turnaround_time = ELAPSED if wave_rules.turnaround_elapsed else time
        self._own = {each.id: each for each in elements_in(project, schedule)}
        self.notes: list[str] = []
        self.journeys = self._journeys()  # For each mover the legs to replace: stops in swing space, then the move.
        groups = self._groups()
        self.groups = list(dict.fromkeys(groups))
        source_ids = {leg.element_id for journey in self.journeys for leg in journey}
        self.dating = TimeWindows(
            project, self.groups, source_ids, self.windows, without_wave_order(project, source_ids)
        )
        self._moving = {leg.line.id for journey in self.journeys for leg in journey}
        supplies = list(map(self._supply, (None, *self._telling_days())))
        all_ends = [each.ends_of([(journey[0], journey[-1]) for journey in self.journeys]) for each in supplies]
        supply, ends = supplies[0], all_ends[0]
        if supply.unknown_ids:
            names = listed(label(project, each) for each in supply.unknown_ids)
            self.notes.append(f"No capacity is stated for {names}. No more people go there than now or at the end.")
        drifting = {node.id for node in self.dating.downstream}
        known = [
            (space_id, to_instant(start), to_instant(finish))
            for space_id, element, start, finish in self._view.closures
            if element.id not in drifting
        ]
        self.has_drifting_closures = len(known) < len(self._view.closures)
        for each in supplies:
            each.close([*known, *closures])
        swing_ids = swing_spaces(project, wave_rules.swing_ids, schedule.emptied_ids)
        touched = dict.fromkeys(each for own in all_ends for pair in own for each in pair if each)
        self.space_ids = [
            *touched,
            *(each for each in swing_ids if each not in touched and max(supply.seats(each)).to_enter),
        ]
        numbers = {space_id: number for number, space_id in enumerate(self.space_ids)}
        group_numbers = {group: number for number, group in enumerate(self.groups)}
        movers = [
            Mover(
                numbers.get(origin or ""),
                numbers.get(target or ""),
                project.get(Person, journey[0].subject_id).department_id,
                group_numbers[group],
            )
            for journey, (origin, target), group in zip(self.journeys, ends, groups, strict=True)
        ]
        seats, limits = list(map(supply.seats, self.space_ids)), self._limits()
        self.problem = SequencingProblem(
            movers,
            seats,
            list(map(supply.seats_before, self.space_ids)),
            [numbers[each] for each in swing_ids if each in numbers],
            wave_rules.per_wave,
            cache(self._ready),
            cache(self.dating.allowed),
            cache(self.dating.gates),
            self.dating.due,
            max(self.dating.settled, max(map(len, seats), default=1) - 1, max(limits, default=-1) + 1),
            limits,
            supply.exact,
        )
        if by_day := [self._on_weekday(*each, numbers) for each in zip(supplies[1:], all_ends[1:], strict=True)]:
            settled = max(each.settled for each in by_day)
            self.problem = replace(self.problem, by_day=tuple(by_day), settled=settled, exact=False)

    def keeping_apart(self) -> SequencingProblem | None:
        """Return the problem in which nobody shares a desk only between waves, or None if nobody could."""
        if not self.problem.by_day:
            return None
        opens, numbers = to_datetime(self.windows[0].start), {key: n for n, key in enumerate(self.space_ids)}
        handovers = Handovers(self.project, self._view, self.space_ids, self.journeys, opens)
        rounds = []
        for handover in handovers.rounds():
            ends = [
                [
                    each if (each, own[0].subject_id) in handover else None
                    for each in (own[0].origin_id, own[-1].target_id)
                ]
                for own in self.journeys
            ]
            rounds.append(self._on_weekday(self._supply(None, handover), ends, numbers))
        swing = [each for each in self.problem.swing if self.space_ids[each] not in handovers.kept_ids]
        by_day = tuple(replace(each, swing=swing, by_day=()) for each in (*self.problem.by_day, *rounds))
        return replace(self.problem, swing=swing, by_day=by_day, settled=max(each.settled for each in by_day))

    def _supply(self, weekday: Weekday | None, only: Handover | None = None) -> SeatSupply:
        turnaround = self.wave_rules.turnaround, self._turnaround_time
        return SeatSupply(self.project, self._view, self._moving, self.windows, *turnaround, weekday, only)

    def _telling_days(self) -> Days:
        """Return the weekdays to count one by one. There are none if everyone is in together on some day."""
        demand = weekday_demand(self.project)
        return () if demand.is_uniform() else demand.telling_days()

    def _on_weekday(
        self, supply: SeatSupply, ends: list[list[str | None]], numbers: dict[str, int]
    ) -> SequencingProblem:
        problem, seats = self.problem, list(map(supply.seats, self.space_ids))
        return replace(
            problem,
            movers=[
                mover._replace(origin=numbers.get(origin or ""), target=numbers.get(target or ""))
                for mover, (origin, target) in zip(problem.movers, ends, strict=True)
            ],
            seats=seats,
            seats_before=list(map(supply.seats_before, self.space_ids)),
            settled=max(problem.settled, max(map(len, seats), default=1) - 1),
            absent=frozenset(n for n, journey in enumerate(self.journeys) if not supply.counts(journey[0].subject_id)),
        )

    def _journeys(self) -> list[list[Leg]]:
        project, opens = self.project, self.windows[0].start
        free = {each.id for each in self._own.values() if _is_free(project, each)}
        journeys, left_alone = [], []
        for person_id, journey in self._view.people.journeys.items():
            own = [leg for leg in journey if leg.element_id in free and not self._is_on_first_day(leg)]
            others = [leg for leg in journey if leg not in own]
            stops = [leg for leg in own if leg.line.to_swing]
            late = (leg for leg in others if to_instant(leg.finish) > opens)
            if len(own) - len(stops) == 1 and all(self._joins_at_a_vacant_desk(leg, free) for leg in late):
                # What must happen before the first window comes first, however the moves are dated now.
                ordered = [*stops, *(leg for leg in own if not leg.line.to_swing)]
                origin_id = others[-1].target_id if others else journey[0].origin_id
                first = ordered[0]
                ordered[0] = Leg(first.line, first.element_id, person_id, first.start, first.finish, origin_id)
                journeys.append(ordered)
            elif own:
                left_alone.append(label(project, person_id))
        if left_alone:
            self.notes.append(f"Left as planned, since they have more than one move: {listed(sorted(left_alone))}.")
        if not journeys:
            cause = " ".join(self.notes) or "Locked, started and completed tasks, and moves on hold, are left alone."
            raise Refused(f"“{self.schedule.name}” has no pending move of a person to sequence. {cause}")
        if fixed := {leg.element_id for leg in self._view.people.legs} & (self._own.keys() - free):
            self.notes.append(f"Left alone, as locked or started: {counted(len(fixed), 'task')}.")
        return sorted(journeys, key=lambda each: (natural_key(label(project, each[0].subject_id)), each[0].subject_id))

    def _is_on_first_day(self, leg: Leg) -> bool:
        """Return whether a joiner gets their seat on the day that they start, which no wave should change."""
        return (
            is_first_day(self.project, leg.line)
            and leg.start.date() == self.project.get(Person, leg.subject_id).start_date
        )

    def _joins_at_a_vacant_desk(self, leg: Leg, free: set[str]) -> bool:
        """Return whether a joiner can count as being at their first desk from the first window on."""
        if not (self._is_on_first_day(leg) and leg.target_id):
            return False
        return not any(
            stay.subject_id != leg.subject_id
            and stay.start < leg.finish
            and stay.end > to_datetime(self.windows[0].start)
            and not (stay.arrival and stay.arrival.element_id in free)
            for stay in self._view.people.stays_in(leg.target_id)
        )

    def _joined_at(self, person_id: str) -> datetime | None:
        """Return when a joiner has their first desk, if that is after the first window."""
        arrivals = (leg.finish for leg in self._view.people.journeys[person_id] if self._is_on_first_day(leg))
        return next((each for each in arrivals if to_instant(each) > self.windows[0].start), None)

    def _groups(self) -> list[Group]:
        known: dict[object, Group] = {}
        for leg in (journey[-1] for journey in self.journeys):
            if (key := (leg.element_id, leg.line.kept)) not in known:
                known[key] = group_of(self.project, self._own[leg.element_id], leg.line)
        legs = (journey[-1] for journey in self.journeys)
        return [known[e.element_id, e.line.kept]._replace(joined_at=self._joined_at(e.subject_id)) for e in legs]

    def _ready(self, window: int) -> int:
        """Return the first window that can enter a seat which is left in this one."""
        if not self.wave_rules.turnaround:
            return window
        time = self._turnaround_time
        ready_at = time.finish[time.work[self.windows[window].finish] + self.wave_rules.turnaround]
        return self.windows.first_from(ready_at, window + 1)

    def _limits(self) -> dict[int, int]:
        """Return the size of each window that differs from the usual. Moves that are left alone use some of it."""
        wave_rules, windows, limits = self.wave_rules, self.windows, {}
        for day, most in wave_rules.limits.items():
            number = windows.first_from(to_instant(day))
            if day_of(windows[number].when) != day:
                raise Refused(f"{date_text(day)} has a limit of its own, but is no move window.")
            while day_of(windows[number].when) == day:
                limits[number] = most
                number += 1
        fixed = Counter(
            (to_instant(leg.start), to_instant(leg.finish))
            for leg in self._view.people.legs
            if leg.element_id in self._own and leg.line.id not in self._moving
        )
        for (start, finish), heads in fixed.items():
            for number in range(max(0, windows.first_from(start) - 1), windows.first_from(finish)):
                if start < windows[number].finish:
                    limits[number] = max(0, limits.get(number, wave_rules.per_wave) - heads)
        return limits
