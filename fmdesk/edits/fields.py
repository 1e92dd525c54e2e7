"""Adding records and setting their fields."""

from collections.abc import Iterable
from typing import Any

from fmdesk.edits.seating.shared_tasks import own_line, own_task
from fmdesk.model.base import Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.schema import RECORD_TYPES


def blank_project(name: str, currency: str = "EUR") -> list[Record]:
    """Return the records of a new, empty project."""
    calendar = Calendar(name="Standard")
    return [calendar, ProjectInfo(name=name, currency=currency, calendar_id=calendar.id)]


def add(record: Record, name: str = "") -> Change:
    return Change(name or f"Add {RECORD_TYPES[type(record)]}", ((None, record),))


def set_fields(project: Project, records: Iterable[Record], name: str, /, **values: Any) -> Change:
    draft = Draft(project)
    for record in records:
        draft.update(record, **values)
    return draft.change(name)


def set_task_fields(draft: Draft, element: Element, **values: Any) -> None:
    """Set fields of the element's task. A scenario first gets its own copy of a shared task."""
    draft.update(own_task(draft, element), **values)


def set_line_fields(draft: Draft, element: Element, line: Line, **values: Any) -> None:
    """Set fields of a line. A scenario first gets its own copy of a shared task."""
    draft.update(own_line(draft, element, line), **values)


def unused_name(stem: str, taken: Iterable[str], *, numbered: bool = False) -> str:
    """Return the stem, with the lowest number that makes it unique. With `numbered` it always gets a number."""
    names = set(taken)
    if not numbered and stem not in names:
        return stem
    return next(
        name for number in range(1 if numbered else 2, len(names) + 3) if (name := f"{stem} {number}") not in names
    )
