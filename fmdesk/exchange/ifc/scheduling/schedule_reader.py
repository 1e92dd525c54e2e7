"""Reading work schedules from IFC, with their tasks, links and moves."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.property_reader import text
from fmdesk.exchange.ifc.scheduling.calendar_reader import read_calendar, require_few_days
from fmdesk.exchange.ifc.scheduling.constraints import read_constraints
from fmdesk.exchange.ifc.scheduling.stated_dates import StatedDates
from fmdesk.exchange.ifc.structure import Structure, operated_on
from fmdesk.exchange.ifc.times import read_minutes, read_time, read_when
from fmdesk.model.base import Record, derived_id
from fmdesk.model.moves.lines import Destination, Line, Status
from fmdesk.model.naming import alphanumeric_key
from fmdesk.model.scheduling.calendars import LATEST_DATE, MINUTES_PER_DAY, OFFICE_WEEK, WORKING_DAY, Calendar
from fmdesk.model.scheduling.schedules import Element, LagUnit, Link, LinkKind, MoveType, Schedule, Task
from fmdesk.planning.scheduling.worktime import end_of_day, start_of_day

_STATUSES = {alphanumeric_key(each): each for each in Status} | {"complete": Status.COMPLETED, "done": Status.COMPLETED}
_DATES = ("ScheduleStart", "ScheduleFinish", "ActualStart", "ActualFinish")
_YEARS_AHEAD = 5


def _controls(entity: Entity, kind: str) -> list[Entity]:
    found = (getattr(relation, "RelatingControl", None) for relation in entity.HasAssignments)
    return [each for each in found if each and each.is_a(kind)]


def _time_of(task: Entity) -> Entity:
    in_2x3 = (getattr(relation, "TimeForTask", None) for relation in task.HasAssignments)
    return getattr(task, "TaskTime", None) or next(filter(None, in_2x3), None)


def _is_move(task: Entity) -> bool:
    return bool(
        task.is_a("IfcMove") or getattr(task, "PredefinedType", None) == "MOVE" or task.ObjectType == names.MOVE
    )


def _is_maintenance(task: Entity) -> bool:
    """Whether it is a job for a product type and in no schedule, as handover models list them."""
    return not _controls(task, "IfcWorkSchedule") and any(each.is_a("IfcTypeObject") for each in operated_on(task))


class ScheduleReader:
    """Reads calendars, schedules, tasks, moves and links, and keeps the dates that the file states in `dates`."""

    def __init__(self, model: Entity, structure: Structure, subject_ids: set[str]) -> None:
        self._model, self._structure, self._subject_ids = model, structure, subject_ids
        self._calendars: dict[str | None, Calendar] = {}
        self._elements: dict[int, Element] = {}
        self._positions: dict[int, int] = {}
        self._notes: dict[int, str] = {}
        self._fallback_schedule_id = derived_id("tasks", *(each.GlobalId for each in model.by_type("IfcProject")))
        self.dates: StatedDates = {}
        self.maintenance_jobs = self.unusable_times = 0

    def read(self) -> Iterator[Record]:
        model, structure = self._model, self._structure
        every, schedules = model.by_type("IfcTask"), model.by_type("IfcWorkSchedule")
        tasks = [task for task in every if not _is_maintenance(task) or structure.holder(task)]
        self.maintenance_jobs = len(every) - len(tasks)
        starts = [read_time(getattr(_time_of(task), "ScheduleStart", None)) for task in tasks]
        written = read_time(model.header.file_name.time_stamp) or date.today()
        first = min(filter(None, starts), default=start_of_day(written))
        last_year = max(filter(None, starts), default=first).year
        years = range(first.year, min(last_year + _YEARS_AHEAD, LATEST_DATE.year + 1))
        require_few_days(structure.all("IfcWorkCalendar"), years)
        for entity in structure.all("IfcWorkCalendar"):
            self._calendars[structure.id_of(entity)] = read_calendar(entity, structure.id_of(entity), years)
        yield from self._calendars.values()
        self._read_order()
        owners = {task.id(): self._owner(task) for task in tasks}
        for task in tasks:
            if owners[task.id()] is None:
                yield from self._read_task(task)
        for task in tasks:
            if _is_move(task):
                yield from self._read_lines(task, owners[task.id()])
        for number, entity in enumerate(schedules):
            yield self._read_schedule(entity, number, first)
        if any(each.schedule_id == self._fallback_schedule_id for each in self._elements.values()):
            yield Schedule(id=self._fallback_schedule_id, name="Imported tasks", start=start_of_day(first))
        yield from filter(None, map(self._read_link, model.by_type("IfcRelSequence")))

    def _read_order(self) -> None:
        counts: Counter[int] = Counter()
        for relation in (*self._model.by_type("IfcRelAssignsToControl"), *self._model.by_type("IfcRelNests")):
            holder = relation.RelatingObject if relation.is_a("IfcRelNests") else relation.RelatingControl
            if holder and (holder.is_a("IfcWorkControl") or holder.is_a("IfcTask")):
                for each in filter(None, relation.RelatedObjects or ()):
                    self._positions[each.id()] = counts[holder.id()]
                    counts[holder.id()] += 1
                    if relation.is_a("IfcRelNests"):
                        self._notes[each.id()] = text(relation.Description)

    def _ancestors(self, entity: Entity, kind: str) -> list[Entity]:
        chain = [entity]
        while (holder := self._structure.holder(chain[-1])) and holder.is_a(kind):
            if holder in chain:
                raise Refused(f"“{text(holder.Name)}” lies inside itself in the file's schedule.")
            if len(chain) > limits.NESTING_DEPTH:
                raise Refused(f"The file's tasks nest more than {limits.NESTING_DEPTH} deep.")
            chain.append(holder)
        return chain[1:]

    def _owner(self, task: Entity) -> Entity:
        """Return the parent task if this IFC task is just one move of it, and otherwise None."""
        if task.is_a("IfcMove") and _time_of(task) is None:
            holders = [getattr(relation, "RelatingProcess", None) for relation in task.HasAssignments]
        elif task.ObjectType == names.MOVE and len(self._subjects(task)) < 2:
            holders = self._ancestors(task, "IfcTask")[:1]
        else:
            return None
        return next((each for each in holders if each and each.is_a() == "IfcTask"), None)

    def _subjects(self, task: Entity) -> list[str]:
        found = (self._structure.id_of(each) for each in operated_on(task) if each.is_a("IfcObject"))
        return list(dict.fromkeys(each for each in found if each in self._subject_ids))

    def _ends(self, task: Entity) -> tuple[tuple[str, ...], ...]:
        """Return the ids of a move's origin spaces and of its destination spaces."""
        if task.is_a("IfcMove"):
            ends = [[task.MoveFrom], [task.MoveTo]]
        else:
            ends = [operated_on(task), [getattr(each, "RelatingProduct", None) for each in task.HasAssignments]]
        return tuple(
            tuple(dict.fromkeys(self._structure.id_of(each) for each in end if each and each.is_a("IfcSpace")))
            for end in ends
        )

    def _minutes(self, value: object, calendar_id: str | None, *, elapsed: bool) -> int | None:
        week = self._calendars[calendar_id].week if calendar_id in self._calendars else OFFICE_WEEK
        lengths = [MINUTES_PER_DAY if elapsed else sum(end - start for start, end in hours) for hours in week]
        minutes = read_minutes(value, max(lengths), sum(lengths))
        if value and minutes is None:
            self.unusable_times += 1
        return minutes

    def _read_task(self, entity: Entity) -> Iterator[Record]:
        structure, time, family = self._structure, _time_of(entity), [entity, *self._ancestors(entity, "IfcTask")]
        # The outermost task decides, since a task lies in the schedule of the task that holds it.
        schedules = [found for each in reversed(family) for found in _controls(each, "IfcWorkSchedule")]
        calendars = [found for each in family + schedules for found in _controls(each, "IfcWorkCalendar")]
        calendar_id = structure.id_of(calendars[0]) if calendars else None
        element_id, elapsed = structure.id_of(entity), getattr(time, "DurationType", None) == "ELAPSEDTIME"
        # A single origin or destination belongs to the lines, if there are any.
        ends = self._ends(entity) if _is_move(entity) else ((), ())
        origins, targets = (() if len(end) == 1 and self._subjects(entity) else end for end in ends)
        yield Task(
            id=derived_id("task", element_id),
            name=text(entity.Name),
            description=text(entity.Description),
            move_type=MoveType.NOT_DEFINED if _is_move(entity) else None,
            from_ids=origins,
            to_ids=targets,
            **read_constraints(entity),
        )
        duration = self._minutes(getattr(time, "ScheduleDuration", None), calendar_id, elapsed=elapsed)
        if not duration and entity.IsMilestone:
            duration = 0
        elif duration is None:
            duration = WORKING_DAY
        source_id = text(getattr(entity, "Identification", None) or getattr(entity, "TaskId", None))
        element = self._elements[entity.id()] = Element(
            id=element_id,
            task_id=derived_id("task", element_id),
            schedule_id=structure.id_of(schedules[0]) if schedules else self._fallback_schedule_id,
            parent_id=structure.id_of(family[1]) if family[1:] else None,
            position=self._positions.get(entity.id(), len(self._elements)),
            nesting_note=self._notes.get(entity.id(), ""),
            duration=max(duration, 0),
            elapsed=elapsed,
            calendar_id=calendar_id,
            actual_start=read_time(getattr(time, "ActualStart", None)),
            actual_finish=read_time(getattr(time, "ActualFinish", None)),
            completion=min(max(round((getattr(time, "Completion", None) or 0) * 100), 0), 100),
            source_id="" if source_id == element_id else source_id,
        )
        self.unusable_times += sum(bool(each := getattr(time, name, None)) and not read_when(each) for name in _DATES)
        finish = read_when(getattr(time, "ScheduleFinish", None))
        self.dates[element_id] = (
            read_time(getattr(time, "ScheduleStart", None)),
            finish if isinstance(finish, datetime | None) else end_of_day(finish),
        )
        yield element

    def _read_lines(self, entity: Entity, owner: Entity) -> Iterator[Line]:
        own_id, subjects, (origins, targets) = self._structure.id_of(entity), self._subjects(entity), self._ends(entity)
        for number, subject_id in enumerate(subjects):
            yield Line(
                id=own_id if owner and number == 0 else derived_id("line", own_id, subject_id),
                task_id=derived_id("task", self._structure.id_of(owner or entity)),
                subject_id=subject_id,
                destination=Destination.SPACE if len(targets) == 1 else Destination.UNDECIDED,
                to_id=targets[0] if len(targets) == 1 else None,
                expected_from_id=origins[0] if len(origins) == 1 else None,
                status=_STATUSES.get(alphanumeric_key(text(entity.Status)), Status.APPROVED),
                note=text(entity.Description) if owner else "",
            )

    def _read_schedule(self, entity: Entity, number: int, first: datetime) -> Schedule:
        above = self._ancestors(entity, "IfcWorkSchedule")
        purpose = getattr(entity, "PredefinedType", None) or getattr(entity, "WorkControlType", None)
        return Schedule(
            id=self._structure.id_of(entity),
            name=text(entity.Name) or "Schedule",
            description=text(entity.Description),
            parent_id=self._structure.id_of(above[0]) if above else None,
            position=self._positions.get(entity.id(), number),
            nesting_note=self._notes.get(entity.id(), ""),
            start=read_time(entity.StartTime) or start_of_day(first),
            scenario=purpose == "BASELINE" or entity.Purpose == names.SCENARIO,
        )

    def _read_link(self, entity: Entity) -> Link | None:
        before, after = (
            each and self._elements.get(each.id()) for each in (entity.RelatingProcess, entity.RelatedProcess)
        )
        if not (before and after):
            return None
        lag, elapsed = entity.TimeLag, getattr(entity.TimeLag, "DurationType", None) == "ELAPSEDTIME"
        held = getattr(lag, "LagValue", None)
        if held is not None and held.is_a("IfcRatioMeasure"):
            amount, unit = round(held.wrappedValue * 100), LagUnit.ELAPSED_PERCENT if elapsed else LagUnit.PERCENT
        else:
            amount = self._minutes(lag if held is None else held.wrappedValue, after.calendar_id, elapsed=elapsed) or 0
            unit = LagUnit.ELAPSED if elapsed else LagUnit.WORKING
        return Link(
            id=self._structure.id_of(entity),
            predecessor_id=before.id,
            successor_id=after.id,
            kind=LinkKind.__members__.get(entity.SequenceType or "", LinkKind.FINISH_START),
            lag=amount,
            lag_unit=unit,
        )
