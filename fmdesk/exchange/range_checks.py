"""The final check on imported records. Values that could not be saved, scheduled or drawn are refused."""

import struct
from collections.abc import Iterable
from dataclasses import is_dataclass
from datetime import date
from functools import cache
from typing import Any, get_args, get_type_hints

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE, LONGEST_DURATION, Calendar
from fmdesk.model.scheduling.schedules import Element, Link, Task
from fmdesk.model.schema import RECORD_TYPES

_PNG_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
_DURATION_FIELDS = {Element: ("duration", "levelling_delay"), Link: ("lag",)}


def _can_be_extreme(hint: Any) -> bool:
    if isinstance(hint, type):
        return issubclass(hint, float | date | bytes) or (is_dataclass(hint) and bool(_checked_fields(hint)))
    return any(map(_can_be_extreme, get_args(hint)))


@cache
def _checked_fields(kind: type) -> tuple[str, ...]:
    """Return the fields whose values need checking. Properties are only displayed, so they may hold anything."""
    return tuple(name for name, hint in get_type_hints(kind).items() if name != "properties" and _can_be_extreme(hint))


def _fault(value: Any) -> str | None:
    """Describe what is out of bounds in a value, or return None."""
    if type(value) is float:
        return None if abs(value) <= limits.LARGEST_NUMBER else f"the number {value:g}, which is too large"
    if type(value) is tuple:
        return next(filter(None, map(_fault, value)), None)
    if isinstance(value, date) and not EARLIEST_DATE.year <= value.year <= LATEST_DATE.year:
        return f"the date {value}, which is not between {EARLIEST_DATE.year} and {LATEST_DATE.year}"
    if isinstance(value, bytes) and value:  # The window decodes pictures in its own process, so be strict.
        is_png = value.startswith(_PNG_START) and len(value) >= 24
        if not is_png or max(struct.unpack(">II", value[16:24])) > limits.STORED_IMAGE_SIDE:
            return f"a picture that is no PNG of at most {limits.STORED_IMAGE_SIDE:,} pixels a side"
    if value is not None and is_dataclass(value):
        kind: type = type(value)
        return _fault(tuple(getattr(value, name) for name in _checked_fields(kind)))
    return None


def _is_too_deep(project: Project, record: Record) -> bool:
    """Whether the record is nested too deeply. A short loop passes, and is listed as a problem later."""
    seen = {record.id}
    while (parent := project.lookup(getattr(record, "parent_id", None))) and parent.id not in seen:
        record = parent
        seen.add(record.id)
        if len(seen) > limits.NESTING_DEPTH + 1:
            return True
    return False


def _record_fault(project: Project, record: Record) -> str | None:
    if any(abs(getattr(record, name) or 0) > LONGEST_DURATION for name in _DURATION_FIELDS.get(type(record), ())):
        return "a duration or lag of more than 20 years"
    if _is_too_deep(project, record):
        return f"more than {limits.NESTING_DEPTH} others above it, one inside the next"
    return _fault(record)


def require_in_bounds(project: Project, records: Iterable[Record]) -> None:
    """Refuse if any of the records, which must be in `project`, has a value that is out of bounds."""
    days = limits.CalendarDays()
    for record in records:
        if fault := _record_fault(project, record):
            named = project.find(Task, record.task_id) if isinstance(record, Element) else record
            name = getattr(named, "code", "") or getattr(named, "name", "")
            which = f"The {RECORD_TYPES[type(record)]} “{name}”" if name else f"One {RECORD_TYPES[type(record)]}"
            raise Refused(f"{which} in the file has {fault}.")
        if isinstance(record, Calendar):
            for each in (*record.exceptions, *record.holidays):
                days.add(each.first, each.last)


def require_draft_in_bounds(draft: Draft) -> None:
    require_in_bounds(draft, (after for _, after in draft.change("").pairs if after))
