"""What each timing constraint means, as bounds on a task's start and finish."""

from datetime import datetime, time
from typing import NamedTuple

from fmdesk.model.moves.lines import KeptConstraint
from fmdesk.model.naming import alphanumeric_key
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import Constraint, Task, When
from fmdesk.planning.scheduling.worktime import WorkTime, to_instant

NEVER = 1 << 60  # Stands for infinity among whole numbers.


class Bounds(NamedTuple):
    """The instants between which a task must start and finish, each included. A pin sets both bounds of one end."""

    start_from: int = -NEVER
    start_by: int = NEVER
    finish_from: int = -NEVER
    finish_by: int = NEVER
    deadline: int = NEVER
    starts_by_day: bool = False  # Whether `start_by` is only the last minute of a day that was given with no time.


UNBOUNDED = Bounds()

_OTHER_NAMES = {
    Constraint.AS_SOON_AS_POSSIBLE: ("asap", ""),
    Constraint.NOT_START_BEFORE: ("snet", "start no earlier than"),
    Constraint.MUST_START_ON: ("mso",),
    Constraint.MUST_FINISH_ON: ("mfo",),
    Constraint.MUST_START_BEFORE: ("snlt", "start no later than"),
    Constraint.MUST_FINISH_BEFORE: ("fnlt", "finish no later than"),
    Constraint.MUST_MOVE_OUT_BY: ("deadline",),
    Constraint.NOT_FINISH_BEFORE: ("fnet", "finish no earlier than"),
    Constraint.AS_LATE_AS_POSSIBLE: ("alap",),
}
_BY_NAME = {alphanumeric_key(name): kind for kind in Constraint for name in (kind, *_OTHER_NAMES.get(kind, ()))}


def parse_constraint(text: str) -> Constraint | None:
    """Find a constraint by its own or Microsoft Project's name, ignoring case and punctuation."""
    return _BY_NAME.get(alphanumeric_key(text))


def kept_time(kept: KeptConstraint) -> When:
    """Return the date, or date and time, of a constraint that a line keeps."""
    return kept.on if kept.minute is None else datetime.combine(kept.on, time(*divmod(kept.minute, 60)))


def deadline_instant(when: When) -> int:
    """Return the last instant that meets a deadline. A date alone allows that whole day."""
    return to_instant(when) + (0 if isinstance(when, datetime) else MINUTES_PER_DAY)


def bounds_of(task: Task, time: WorkTime) -> Bounds:
    """Turn a task's constraint and deadline into bounds on the given calendar."""
    deadline = NEVER if task.deadline is None else deadline_instant(task.deadline)
    when = task.constraint_time
    if when is None:
        return UNBOUNDED if deadline == NEVER else Bounds(deadline=deadline)
    instant, day_over = to_instant(when), deadline_instant(when)
    whole_day = instant != day_over
    match task.constraint:
        case Constraint.NOT_START_BEFORE:
            return Bounds(start_from=instant, deadline=deadline)
        case Constraint.MAY_START_AFTER:
            return Bounds(start_from=day_over, deadline=deadline)
        case Constraint.MUST_START_ON:
            pin = time.start[time.work[instant]] if whole_day else instant
            return Bounds(start_from=pin, start_by=pin, deadline=deadline)
        case Constraint.MUST_FINISH_ON:
            pin = time.finish[time.work[day_over]] if whole_day else instant
            return Bounds(finish_from=pin, finish_by=pin, deadline=deadline)
        case Constraint.MUST_START_BEFORE:
            # The last working minute before that day: its very end would equal the next morning in working time.
            last = time.start[time.work[instant] - 1] if whole_day else instant
            return Bounds(start_by=last, deadline=deadline, starts_by_day=whole_day)
        case Constraint.MUST_FINISH_BEFORE:
            return Bounds(finish_by=time.finish[time.work[instant]] if whole_day else instant, deadline=deadline)
        case Constraint.MUST_MOVE_OUT_BY:
            return Bounds(deadline=min(deadline, day_over))
        case Constraint.NOT_FINISH_BEFORE:
            if whole_day:  # The close of that day, or of the next working day.
                next_midnight = (time.start[time.work[instant]] // MINUTES_PER_DAY + 1) * MINUTES_PER_DAY
                instant = time.finish[time.work[next_midnight]]
            return Bounds(finish_from=instant, deadline=deadline)
    return Bounds(deadline=deadline)


def with_usable_start(bounds: Bounds, time: WorkTime, duration: int, wanted: int) -> Bounds:
    """Turn a last day for starting into an instant, for a task that would start after `wanted` working minutes.

    A milestone has until that day closes. A task that is held back to that day gets all of it, not its last minute.
    """
    last = time.work[bounds.start_by]
    if not duration:
        return bounds._replace(start_by=time.finish[last + 1], starts_by_day=False)
    if wanted <= last:
        return bounds
    midnight = bounds.start_by - bounds.start_by % MINUTES_PER_DAY
    return bounds._replace(start_by=time.start[time.work[midnight]], starts_by_day=False)
