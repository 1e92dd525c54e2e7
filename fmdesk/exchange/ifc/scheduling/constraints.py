"""Timing constraints as IfcMetric: a benchmark for the task's scheduled start or finish."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from fmdesk.exchange.ifc.names import DEADLINE
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.exchange.ifc.property_reader import text
from fmdesk.exchange.ifc.times import read_when
from fmdesk.model.scheduling.schedules import UNDATED_CONSTRAINTS, Constraint, Task
from fmdesk.planning.scheduling.constraints import parse_constraint

_START, _FINISH = "ScheduleStart", "ScheduleFinish"
_BENCHMARKS = {
    Constraint.NOT_START_BEFORE: (_START, "GREATERTHANOREQUALTO"),
    Constraint.MAY_START_AFTER: (_START, "GREATERTHAN"),
    Constraint.MUST_START_ON: (_START, "EQUALTO"),
    Constraint.MUST_START_BEFORE: (_START, "LESSTHAN"),
    Constraint.MUST_FINISH_ON: (_FINISH, "EQUALTO"),
    Constraint.MUST_FINISH_BEFORE: (_FINISH, "LESSTHAN"),
    Constraint.NOT_FINISH_BEFORE: (_FINISH, "GREATERTHANOREQUALTO"),
    Constraint.MUST_MOVE_OUT_BY: (_FINISH, "LESSTHANOREQUALTO"),
}
_BY_BENCHMARK = {value: kind for kind, value in _BENCHMARKS.items()} | {
    (_START, "LESSTHANOREQUALTO"): Constraint.MUST_START_BEFORE,
    (_FINISH, "LESSTHANOREQUALTO"): Constraint.MUST_FINISH_BEFORE,
    (_FINISH, "GREATERTHAN"): Constraint.NOT_FINISH_BEFORE,
}


def _write(out: Output, entity: Entity, name: str, kind: Constraint, when: date | None) -> None:
    attribute, benchmark = _BENCHMARKS.get(kind, (_START, "EQUALTO"))
    value, path = out.when(when) or out.value("IfcText", kind.value), None
    if when and not out.is_2x3:
        value = out.value("IfcDateTime" if isinstance(when, datetime) else "IfcDate", value)
        inner = out.make("IfcReference", AttributeIdentifier=attribute)
        path = out.make("IfcReference", AttributeIdentifier="TaskTime", InnerReference=inner)
    metric = out.make(
        "IfcMetric",
        Name=name,
        ConstraintGrade="SOFT" if kind is Constraint.MUST_MOVE_OUT_BY else "HARD",
        Benchmark=benchmark,
        DataValue=value,
        ReferencePath=path,
    )
    out.root("IfcRelAssociatesConstraint", RelatedObjects=[entity], Intent="Timing", RelatingConstraint=metric)


def write_constraints(out: Output, entity: Entity, task: Task) -> None:
    if task.other_constraint or task.constraint is not Constraint.AS_SOON_AS_POSSIBLE:
        name = task.other_constraint or task.constraint.capitalize()
        _write(out, entity, name, task.constraint, task.constraint_time)
    if task.deadline:
        _write(out, entity, DEADLINE, Constraint.MUST_MOVE_OUT_BY, task.deadline)


def _metrics(entity: Entity) -> Iterator[Entity]:
    for relation in entity.HasAssociations:
        if constraint := getattr(relation, "RelatingConstraint", None):
            held = getattr(constraint, "BenchmarkValues", None) or constraint
            yield from held if isinstance(held, tuple) else [held]


def read_constraints(entity: Entity) -> dict[str, Any]:
    """Return a task's constraint and deadline, as values for the fields of a Task."""
    values: dict[str, Any] = {}
    for metric in _metrics(entity):
        name, when = text(metric.Name), read_when(getattr(metric, "DataValue", None))
        inner = getattr(getattr(metric, "ReferencePath", None), "InnerReference", None)
        kind = parse_constraint(name) if name else None
        kind = kind or _BY_BENCHMARK.get((getattr(inner, "AttributeIdentifier", ""), getattr(metric, "Benchmark", "")))
        if name == DEADLINE:
            values["deadline"] = when
        elif kind:
            values |= {"constraint": kind, "constraint_time": None if kind in UNDATED_CONSTRAINTS else when}
        else:
            values["other_constraint"] = name
    return values
