"""Exporting schedules to Microsoft Project. Elements are written in the order that its schema demands."""

import json
import re
from collections.abc import Sequence
from datetime import date, datetime, time
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element as Xml

from fmdesk.errors import Refused
from fmdesk.exchange.scheduling.msproject import codes
from fmdesk.exchange.tables.numbers import currency_code
from fmdesk.files import replacing
from fmdesk.model.base import to_uuid
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.naming import counted, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, WORKING_DAY, Calendar, Hours
from fmdesk.model.scheduling.schedules import Constraint, Element, LagUnit, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import Row, walk
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from fmdesk.planning.scheduling.worktime import calendar_of, to_datetime

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CONSTRAINT_CODES = {kind: code for code, kind in codes.CONSTRAINTS.items()}
_CONSTRAINT_CODES[Constraint.MAY_START_AFTER] = _CONSTRAINT_CODES[Constraint.NOT_START_BEFORE]
_LINK_CODES = {kind: code for code, kind in codes.LINK_KINDS.items()}


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, bool):
        return "1" if value else "0"
    return "" if value is None else _NOT_XML.sub(" ", str(value))


def _duration_text(minutes: int) -> str:
    return f"PT{minutes // 60}H{minutes % 60}M0S"


def _fill(parent: Xml, **values: object) -> Xml:
    for name, value in values.items():
        if text := _text(value):
            ElementTree.SubElement(parent, name).text = text
    return parent


def _add(parent: Xml, tag: str, **values: object) -> Xml:
    return _fill(ElementTree.SubElement(parent, tag), **values)


def _fewer_spans(hours: Hours, longest_break: int = MINUTES_PER_DAY) -> Hours:
    """Close the shortest breaks, up to a length, until the format can hold the day."""
    spans = list(hours)
    while len(spans) > codes.MOST_SPANS:
        length, at = min((second[0] - first[1], at) for at, (first, second) in enumerate(pairwise(spans)))
        if length > longest_break:
            break
        spans[at : at + 2] = [(spans[at][0], spans[at + 1][1])]
    return tuple(spans)


def _loses_breaks(calendar: Calendar) -> bool:
    days = (*calendar.week, *(each.hours for each in calendar.exceptions))
    return any(len(_fewer_spans(hours, 0)) > codes.MOST_SPANS for hours in days)


def _add_hours(parent: Xml, hours: Hours) -> None:
    _fill(parent, DayWorking=bool(hours))
    if hours:
        spans = _add(parent, "WorkingTimes")
        for span in _fewer_spans(hours):
            start, end = (time(*divmod(minute % MINUTES_PER_DAY, 60)) for minute in span)
            _add(spans, "WorkingTime", FromTime=start, ToTime=end)


def _add_calendar(parent: Xml, uid: int, calendar: Calendar) -> None:
    xml = _add(parent, "Calendar", UID=uid, Name=calendar.name, IsBaseCalendar=True, BaseCalendarUID=-1)
    days = _add(xml, "WeekDays")
    for day_type in range(1, 8):
        _add_hours(_add(days, "WeekDay", DayType=day_type), calendar.week[(day_type - 2) % 7])
    # Project refuses exceptions that overlap, so each day goes to the one that rules it.
    everything = calendar.holidays + calendar.exceptions
    ruling = {day: each for each in everything for day in range(each.first.toordinal(), each.last.toordinal() + 1)}
    exceptions = _add(xml, "Exceptions") if ruling else xml
    for each in everything:
        own = [day for day in range(each.first.toordinal(), each.last.toordinal() + 1) if ruling[day] is each]
        firsts = [day for day in own if ruling.get(day - 1) is not each]
        for first, last in zip(firsts, [day for day in own if ruling.get(day + 1) is not each], strict=True):
            entry = _add(exceptions, "Exception", EnteredByOccurrences=False)
            _add(
                entry,
                "TimePeriod",
                FromDate=datetime.fromordinal(first),
                ToDate=datetime.combine(date.fromordinal(last), time(23, 59)),
            )
            _add_hours(_fill(entry, Occurrences=last - first + 1, Name=each.name, Type=1), each.hours)


def _constraint(task: Task, timing: Timing) -> tuple[int, datetime | None, datetime | None]:
    """Return Project's constraint code, its date and the deadline, as the instants that fmdesk schedules by."""
    bounds = timing.bounds
    limits = (bounds.start_from, bounds.start_by, bounds.finish_from, bounds.finish_by)
    instant = next((each for each in limits if abs(each) != NEVER), None)
    code = _CONSTRAINT_CODES[Constraint.AS_SOON_AS_POSSIBLE]
    if instant is not None or task.constraint is Constraint.AS_LATE_AS_POSSIBLE:
        code = _CONSTRAINT_CODES.get(task.constraint, code)
    if timing.duration and not timing.is_summary:  # Other schedulers start a task at its bound, even at midnight.
        if instant == bounds.start_from:
            instant = timing.time.start[timing.time.work[instant]]
        elif instant == bounds.finish_by:
            instant = timing.time.finish[timing.time.work[instant]]
    deadline = None if bounds.deadline == NEVER else bounds.deadline
    if deadline is not None and deadline % MINUTES_PER_DAY == 0 and timing.duration:
        deadline = timing.time.finish[timing.time.work[deadline]]
    return code, None if instant is None else to_datetime(instant), None if deadline is None else to_datetime(deadline)


class _Writer:
    def __init__(self, project: Project, schedules: Sequence[Schedule]) -> None:
        self.project, self.times = project, timetable(project)
        # A single schedule is the Project file itself. Several become its top summary tasks.
        is_single = len(schedules) == 1
        rows = [(row, depth) for schedule in schedules for row, depth in walk(project, schedule)]
        self.rows = rows[1:] if is_single else [(row, depth + 1) for row, depth in rows]
        self.start = min(row.start for row in [*schedules, *(row for row, _ in self.rows)] if isinstance(row, Schedule))
        self.calendar = calendar_of(project, schedules[0] if is_single else None) or Calendar(name="Standard")
        self.calendars = {self.calendar.id: (1, self.calendar)}
        self.uids = self._uids()
        self.lost_links = 0

    def _uids(self) -> dict[str, int]:
        """Give each row a UID. An imported task keeps the one that it had."""
        sources = [row.source_id if isinstance(row, Element) else "" for row, _ in self.rows]
        usable = [int(each) for each in sources if each.isdecimal() and 0 < int(each) < 1 << 30]
        if len(set(usable)) != len(usable):
            sources, usable = [""] * len(sources), []
        fresh = iter(range(max(usable, default=0) + 1, 1 << 31))
        kept = set(map(str, usable))
        return {
            row.id: int(source) if source in kept else next(fresh)
            for (row, _), source in zip(self.rows, sources, strict=True)
        }

    def add_task(self, parent: Xml, number: int, row: Row, level: int) -> None:
        timing = self.times[row.id]
        element = row if isinstance(row, Element) else None
        task = self.project.get(Task, element.task_id) if element else Task()
        code, when, deadline = _constraint(task, timing)
        if isinstance(row, Schedule) and row.start > self.start:
            code, when = _CONSTRAINT_CODES[Constraint.NOT_START_BEFORE], row.start
        calendar = calendar_of(self.project, row) or self.calendar
        calendar_uid = self.calendars.setdefault(calendar.id, (len(self.calendars) + 1, calendar))[0]
        left = timing.duration * (100 - (element.completion if element else 0)) // 100
        xml = _add(
            parent,
            "Task",
            UID=self.uids[row.id],
            GUID=to_uuid(row.id),
            ID=number,
            Name=label(self.project, row.id),
            Manual=False,
            Type=codes.FIXED_DURATION,
            OutlineLevel=level,
            Start=timing.start,
            Finish=timing.finish,
            Duration=_duration_text(timing.duration),
            DurationFormat=codes.FORMAT_CODES[LagUnit.ELAPSED if element and element.elapsed else LagUnit.WORKING],
            EffortDriven=False,
            Milestone=timing.is_milestone,
            Summary=timing.is_summary,
            Critical=timing.critical,
            LateStart=timing.late_start,
            LateFinish=timing.late_finish,
            FreeSlack=free_float(timing) * codes.TENTHS_PER_MINUTE,
            TotalSlack=timing.total_float * codes.TENTHS_PER_MINUTE,
            PercentComplete=element and element.completion,
            ActualStart=element and element.actual_start,
            ActualFinish=element and element.actual_finish,
            ActualDuration=_duration_text(timing.duration - left),
            RemainingDuration=_duration_text(left),
            ConstraintType=code,
            CalendarUID=calendar_uid if calendar_uid > 1 else -1,
            ConstraintDate=when,
            Deadline=deadline,
            LevelingDelay=timing.delay * codes.TENTHS_PER_MINUTE or None,
            LevelingDelayFormat=codes.FORMAT_CODES[LagUnit.ELAPSED] if timing.delay else None,
            IgnoreResourceCalendar=calendar_uid > 1,  # A crew works whenever its task does.
            Notes=task.description,
        )
        for link in sorted(
            self.project.where(Link, "successor_id", row.id), key=lambda each: self.uids.get(each.predecessor_id, 0)
        ):
            if link.predecessor_id not in self.uids:
                self.lost_links += 1
                continue
            lag = link.lag * (codes.TENTHS_PER_MINUTE if link.lag_unit in (LagUnit.WORKING, LagUnit.ELAPSED) else 1)
            _add(
                xml,
                "PredecessorLink",
                PredecessorUID=self.uids[link.predecessor_id],
                Type=_LINK_CODES[link.kind],
                LinkLag=lag,
                LagFormat=codes.FORMAT_CODES[link.lag_unit],
            )
        if element and (task.constraint_time, task.deadline, task.other_constraint, task.constraint) != (
            when,
            deadline,
            "",
            codes.CONSTRAINTS[code],
        ):
            given = [each and each.isoformat() for each in (task.constraint_time, task.deadline)]
            value = json.dumps(
                [list(map(_text, (code, when, deadline))), task.constraint, *given, task.other_constraint]
            )
            _add(xml, "ExtendedAttribute", FieldID=codes.TIMING_FIELD, Value=value)
        if element and element.baseline_start:
            _add(xml, "Baseline", Number=0, Start=element.baseline_start, Finish=element.baseline_finish)

    def add_resources(self, root: Xml) -> None:
        resources = sorted(self.project.all(Resource), key=lambda each: (each.name, each.id))
        if not resources:
            return
        uids = {each.id: uid for uid, each in enumerate(resources, 1)}
        listing, assignments = _add(root, "Resources"), _add(root, "Assignments")
        for each in resources:
            uid = uids[each.id]
            _add(listing, "Resource", UID=uid, ID=uid, Name=each.name, Type=codes.WORK_RESOURCE, MaxUnits=each.capacity)
        for element in (row for row, _ in self.rows if isinstance(row, Element)):
            timing = self.times[element.id]
            demands = self.project.where(Demand, "task_id", element.task_id)
            for demand in sorted(demands, key=lambda each: uids[each.resource_id]):
                work = round(timing.duration * demand.units)
                left = work * (100 - element.completion) // 100
                _add(
                    assignments,
                    "Assignment",
                    UID=len(assignments) + 1,
                    TaskUID=self.uids[element.id],
                    ResourceUID=uids[demand.resource_id],
                    ActualWork=_duration_text(work - left),
                    Finish=timing.finish,
                    RemainingWork=_duration_text(left),
                    Start=timing.start,
                    Units=demand.units,
                    Work=_duration_text(work),
                )


def export_schedules(project: Project, schedules: Sequence[Schedule], path: Path) -> list[str]:
    """Write schedules as Microsoft Project XML, and return notes on what the file cannot hold."""
    if not schedules:
        raise Refused("The project has no schedule to export.")
    writer = _Writer(project, schedules)
    name = schedules[0].name if len(schedules) == 1 else project.info.name
    root = _fill(
        Xml("Project", xmlns=codes.NAMESPACE),
        SaveVersion=14,
        Name=name,
        Title=name,
        ScheduleFromStart=True,
        StartDate=writer.start,
        FinishDate=max(writer.times[each.id].finish for each in schedules),
        CurrencyCode=currency_code(project.info.currency) or "XXX",  # The code for no currency.
        CalendarUID=1,
        MinutesPerDay=WORKING_DAY,
        MinutesPerWeek=5 * WORKING_DAY,
        DaysPerMonth=20,
        HonorConstraints=False,  # Project itself writes 0 when it honours them.
        NewTasksAreManual=False,
    )
    _add(
        _add(root, "ExtendedAttributes"),
        "ExtendedAttribute",
        FieldID=codes.TIMING_FIELD,
        FieldName="Text30",
        Alias=codes.TIMING_ALIAS,
    )
    calendars, tasks = _add(root, "Calendars"), _add(root, "Tasks")
    for number, (row, level) in enumerate(writer.rows, 1):
        writer.add_task(tasks, number, row, level)
    for uid, calendar in writer.calendars.values():
        _add_calendar(calendars, uid, calendar)
    writer.add_resources(root)
    ElementTree.indent(root)
    with replacing(path) as partial:
        ElementTree.ElementTree(root).write(partial, encoding="UTF-8", xml_declaration=True)
    notes = [
        f"Project holds {codes.MOST_SPANS} spans of work a day, so the shortest breaks of the calendar “{each.name}” "
        "became working time. Its tasks may end earlier there."
        for _, each in writer.calendars.values()
        if _loses_breaks(each)
    ]
    if writer.lost_links:
        notes.append(f"{counted(writer.lost_links, 'link')} from other schedules were left out.")
    return notes
