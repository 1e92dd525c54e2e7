"""The sample's live schedule: waves of moves on Saturdays, and the work around them."""

import math
from datetime import date, timedelta
from typing import Any

from fmdesk.demo.builder import SampleBuilder
from fmdesk.demo.floors import Desk
from fmdesk.demo.staff import Staff
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.scheduling.calendars import SEVEN_DAYS, WORKING_DAY, Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, MoveType, Schedule, Task
from fmdesk.model.seating.actors import Person
from fmdesk.planning.scheduling.worktime import start_of_day


class Restack:
    """Builds the sample's schedule of moves."""

    def __init__(self, builder: SampleBuilder, today: date) -> None:
        self._builder, self._today = builder, today
        self._schedule = builder.add(
            Schedule, name="Restack", start=start_of_day(today), description="Generated sample."
        )
        self._weekends = builder.add(Calendar, name="Seven days", week=SEVEN_DAYS)
        self._position = 0

    def _task(
        self, name: str, days: float, after: Element | None = None, task: dict[str, Any] | None = None, **values: Any
    ) -> Element:
        self._position += 1
        task_id = self._builder.add(Task, name=name, **task or {}).id
        element = self._builder.add(
            Element,
            task_id=task_id,
            schedule_id=self._schedule.id,
            position=self._position,
            duration=int(days * WORKING_DAY),
            **values,
        )
        if after:
            self._builder.add(Link, predecessor_id=after.id, successor_id=element.id)
        return element

    def _line(self, element: Element, person: Person, origin: Desk | None, target: Desk | None) -> None:
        self._builder.add(
            Line,
            task_id=element.task_id,
            subject_id=person.id,
            destination=Destination.SPACE if target else Destination.LEAVING,
            to_id=target and target.space.id,
            expected_from_id=origin and origin.space.id,
            crates=self._builder.random.choice((1, 2, 2, 3)),
        )

    def plan(self, staff: Staff, desks: list[Desk], starter: Person | None) -> None:
        """Plan moves for a quarter of the staff. Each wave takes desks that are vacant or that an earlier wave left."""
        taken = {desk.space.id for _, desk in staff.seated}
        free = [desk for desk in desks if desk.space.id not in taken]
        movers = staff.seated[-max(1, len(staff.seated) // 4) :][::-1]
        waves = min(len(movers), max(3, min(12, len(movers) // 40)))
        saturday = self._today + timedelta(days=7 + (5 - self._today.weekday()) % 7)
        previous = self._task("Tell the staff", 2)
        previous = self._task("Deliver crates", 1, previous)
        size = math.ceil(len(movers) / waves)
        groups = [movers[first : first + size] for first in range(0, len(movers), size)]
        for number, group in enumerate(groups):
            day = saturday + timedelta(weeks=number)
            wave = self._task(f"Wave {number + 1}", 1)
            inside: dict[str, Any] = {"parent_id": wave.id}
            friday = {"constraint": Constraint.NOT_START_BEFORE, "constraint_time": day - timedelta(days=1)}
            pack = self._task("Pack", 1, previous, friday, **inside)
            pinned = {"constraint": Constraint.MUST_START_ON, "constraint_time": day, "move_type": MoveType.NOT_DEFINED}
            move = self._task(f"Move {number + 1}", 1, pack, pinned, calendar_id=self._weekends.id, **inside)
            previous = self._task("Reconnect IT", 0.5, move, **inside)
            for person, desk in group:
                leaves = person is movers[0][0] and len(movers) > 8
                self._line(move, person, desk, None if leaves else free.pop(0))
            if starter and number == 0:
                self._line(move, starter, None, free.pop(0))
            free += [desk for _, desk in group]
        vacant = {desk.space.id for desk in free}
        emptied = {desk.space.parent_id for _, desk in movers}
        emptied -= {desk.space.parent_id for desk in desks if desk.space.id not in vacant}
        refit = self._task(
            "Refit the emptied rooms", 5, previous, {"closed_ids": tuple(sorted(filter(None, emptied)))[:3]}
        )
        due = saturday + timedelta(weeks=len(groups) + 3, days=-1)
        self._task(
            "Hand back to the landlord", 0, refit, {"constraint": Constraint.MUST_MOVE_OUT_BY, "constraint_time": due}
        )
