"""What the date and constraint columns of a move list say about a task."""

from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.table import Row
from fmdesk.model.naming import date_text
from fmdesk.model.scheduling.schedules import UNDATED_CONSTRAINTS, Constraint, Task
from fmdesk.planning.scheduling.constraints import parse_constraint

TaskFields = dict[str, Any]
_UNDATED = "Moves with no date"


def timing_of(row: Row) -> TaskFields:
    """Return the task fields that a row's Date, Constraint and Constraint Date give."""
    day, bound, text = row.when("Date"), row.when("Constraint Date"), row.text("Constraint")
    constraint = parse_constraint(text) if text else None
    if text and constraint is None:
        return {
            "other_constraint": text,
            "constraint": Constraint.MUST_START_ON if day else Constraint.AS_SOON_AS_POSSIBLE,
            "constraint_time": day,
        }
    if constraint is None and bound:
        raise Refused("it has a Constraint Date but no Constraint")
    if constraint not in (None, *UNDATED_CONSTRAINTS) and not (bound or day):
        raise Refused(f"“{constraint}” needs a Constraint Date")
    if day and (constraint is None or constraint in UNDATED_CONSTRAINTS or bound):
        if constraint is Constraint.MUST_MOVE_OUT_BY:
            pin = {"constraint": Constraint.MUST_START_ON, "constraint_time": day}
            return pin | {"deadline": bound, "deadline_empties": bool(bound)}
        if bound and (constraint, bound) != (Constraint.MUST_START_ON, day):
            raise Refused(f"Date means “must start on”, and a task cannot also be “{constraint}”. Clear one of them")
        return {"constraint": Constraint.MUST_START_ON, "constraint_time": day}
    if constraint is None:
        return {}
    return {
        "constraint": constraint,
        "constraint_time": None if constraint in UNDATED_CONSTRAINTS else bound or day,
    }


def name_for(timing: TaskFields) -> str:
    """Make a task name from its dates. Rows with no Task are grouped, and found again, under that name."""
    constraint, when = timing.get("constraint", Constraint.AS_SOON_AS_POSSIBLE), timing.get("constraint_time")
    if when:
        parts = [date_text(when) if constraint is Constraint.MUST_START_ON else f"{constraint} {date_text(when)}"]
    elif other := timing.get("other_constraint"):
        parts = [other]
    else:
        parts = [] if constraint is Constraint.AS_SOON_AS_POSSIBLE else [str(constraint)]
    if deadline := timing.get("deadline"):
        parts.append(f"out by {date_text(deadline)}")
    return f"Move {', '.join(parts)}" if parts else _UNDATED


def timing_text(task: Task) -> str:
    """Say when a task is asked for, as the preview shows it."""
    when = date_text(task.constraint_time) if task.constraint_time else ""
    parts = [when if task.constraint is Constraint.MUST_START_ON else f"{task.constraint} {when}".strip()]
    if task.other_constraint:
        parts.append(task.other_constraint)
    if task.deadline:
        parts.append(f"out by {date_text(task.deadline)}")
    return ", ".join(parts)


def is_named_for_its_date(task: Task) -> bool:
    return task.name == _UNDATED or bool(task.constraint_time and task.name.endswith(date_text(task.constraint_time)))
