"""Writing schedules, tasks, links and moves to IFC."""

from typing import Any

from fmdesk.exchange.ifc import names
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.plans.building_writer import unwritten
from fmdesk.exchange.ifc.scheduling.calendar_writer import write_calendar
from fmdesk.exchange.ifc.scheduling.constraints import write_constraints
from fmdesk.model.base import derived_id
from fmdesk.model.naming import label, words
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element, LagUnit, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import top_schedules, walk
from fmdesk.planning.moves.summary import Move, destination_label, is_move, moves_of
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from fmdesk.planning.scheduling.worktime import calendar_of, to_datetime


def write_schedules(out: Output) -> None:
    project = out.project
    if not out.is_2x3:
        for calendar in unwritten(out, Calendar):
            write_calendar(out, calendar)
    # Live schedules first: a move that a scenario shares keeps its own GlobalId there.
    for top in sorted(top_schedules(project), key=lambda each: each.scenario):
        for row, _ in walk(project, top):
            if isinstance(row, Schedule):
                _write_schedule(out, row, is_scenario=top.scenario)
            else:
                _write_element(out, row)
    for link in unwritten(out, Link):
        _write_link(out, link)


def _write_schedule(out: Output, schedule: Schedule, *, is_scenario: bool) -> None:
    if schedule.id in out.original:
        return
    timing = timetable(out.project)[schedule.id]
    entity = out.entity_for(
        schedule,
        "IfcWorkSchedule",
        Identifier=schedule.id,
        CreationDate=out.when(out.now),
        Purpose=names.SCENARIO if is_scenario else "",
        StartTime=out.when(schedule.start),
        FinishTime=out.when(timing.finish),
        Duration=out.duration(timing.duration),
        PredefinedType="PLANNED",
        WorkControlType="PLANNED",
    )
    if not out.nest("IfcRelNests", out.of(schedule.parent_id), entity, schedule.nesting_note):
        out.declare(entity)


def _times(out: Output, element: Element) -> dict[str, Any]:
    timing = timetable(out.project)[element.id]
    dates = {
        "ScheduleStart": timing.start,
        "ScheduleFinish": timing.finish,
        "EarlyStart": to_datetime(timing.early_start),
        "EarlyFinish": to_datetime(timing.early_finish),
        "LateStart": timing.late_start,
        "LateFinish": timing.late_finish,
        "ActualStart": element.actual_start,
        "ActualFinish": element.actual_finish,
    }
    return {name: out.when(when) for name, when in dates.items()} | {
        "DurationType": "ELAPSEDTIME" if element.elapsed else "WORKTIME",
        "ScheduleDuration": out.duration(timing.duration),
        "FreeFloat": out.duration(free_float(timing)),
        "TotalFloat": out.duration(timing.total_float),
        "IsCritical": timing.critical,
        "Completion": element.completion / 100 if element.completion > 0 else None,
    }


def _write_element(out: Output, element: Element) -> None:
    project, task = out.project, out.project.get(Task, element.task_id)
    if element.id not in out.original:
        entity = out.entity_for(
            element,
            "IfcTask",
            Name=task.name or "Unnamed task",
            Description=task.description,
            Identification=element.source_id,
            TaskId=element.source_id or element.id,
            IsMilestone=element.duration == 0 and not timetable(project)[element.id].is_summary,
            TaskTime=None if out.is_2x3 else out.make("IfcTaskTime", **_times(out, element)),
            PredefinedType="MOVE" if is_move(project, element) else "NOTDEFINED",
        )
        is_nested = out.nest("IfcRelNests", out.of(element.parent_id), entity, element.nesting_note)
        schedule = out.of(element.schedule_id)
        if out.is_2x3:
            time = out.root("IfcScheduleTimeControl", **_times(out, element))
            out.root("IfcRelAssignsTasks", RelatedObjects=[entity], RelatingControl=schedule, TimeForTask=time)
        elif not is_nested:
            out.relate("IfcRelAssignsToControl", schedule, [entity])
        calendar = calendar_of(project, element)
        out.relate("IfcRelAssignsToControl", out.of(calendar and calendar.id), [entity])
        write_constraints(out, entity, task)
        _write_ends(out, entity, out.all_of(task.from_ids), out.all_of(task.to_ids))
    out.read_as(derived_id("task", out.native_id(element.id)), task.id)
    for move in moves_of(project, element):
        if move.line.id not in out.original:
            _write_move(out, move)


def _write_ends(out: Output, task: Entity, origins: list[Entity], targets: list[Entity]) -> None:
    """Relate a move to its origins as the task's inputs, and to its destinations as its outputs."""
    out.relate("IfcRelAssignsToProcess", task, origins, names.MOVE_FROM)
    for target in targets:
        out.relate("IfcRelAssignsToProduct", target, [task], names.MOVE_TO)


def _write_move(out: Output, move: Move) -> None:
    project, line, parent = out.project, move.line, out.of(move.element.id)
    origin, target, subject = out.of(move.origin_id), out.of(line.to_id), out.of(line.subject_id)
    is_ifc_move = bool(out.is_2x3 and origin and target)
    values = {
        "Name": line.name or f"{label(project, line.subject_id)} to {destination_label(project, line)}",
        "Description": line.note,
        "ObjectType": names.MOVE,
        "TaskId": line.id,
        "Status": words(line.status).upper(),
        "IsMilestone": False,
        "PredefinedType": "MOVE",
        "MoveFrom": origin,
        "MoveTo": target,
    }
    if not out.is_2x3:
        times = _times(out, move.element)
        wanted = ("DurationType", "ScheduleDuration", "ScheduleStart", "ScheduleFinish")
        values["TaskTime"] = out.make("IfcTaskTime", **{name: times[name] for name in wanted})
    kind = "IfcMove" if is_ifc_move else "IfcTask"
    if line.id in out.entities:  # Its task stands in another schedule too.
        entity = out.root(kind, GlobalId=derived_id(line.id, move.element.id), **values)
        out.read_as(entity.GlobalId, line.id)
    else:
        entity = out.entity_for(line, kind, **values)
    out.relate("IfcRelAssignsToProcess", entity, [subject])
    if is_ifc_move:
        out.relate("IfcRelAssignsToProcess", parent, [entity])
    else:
        out.nest("IfcRelNests", parent, entity)
        _write_ends(out, entity, [origin] if origin else [], [target] if target else [])


def _write_link(out: Output, link: Link) -> None:
    before, after = out.of(link.predecessor_id), out.of(link.successor_id)
    if before == after or not all(each and each.is_a("IfcTask") for each in (before, after)):
        return
    is_share = link.lag_unit in (LagUnit.PERCENT, LagUnit.ELAPSED_PERCENT)
    lag: Any = None
    if out.is_2x3:
        whole = timetable(out.project)[link.predecessor_id].duration
        lag = out.duration(round(whole * link.lag / 100) if is_share else link.lag)
    elif link.lag:
        value = ("IfcRatioMeasure", link.lag / 100) if is_share else ("IfcDuration", out.duration(link.lag))
        is_elapsed = link.lag_unit in (LagUnit.ELAPSED, LagUnit.ELAPSED_PERCENT)
        lag = out.make(
            "IfcLagTime", LagValue=out.value(*value), DurationType="ELAPSEDTIME" if is_elapsed else "WORKTIME"
        )
    out.entity_for(
        link, "IfcRelSequence", RelatingProcess=before, RelatedProcess=after, TimeLag=lag, SequenceType=link.kind.name
    )
