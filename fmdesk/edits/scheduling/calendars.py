"""Calendars as the editor saves them."""

import re
from collections.abc import Sequence

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, Calendar, Hours

_SPAN = re.compile(r"([0-9]{1,2})(?:[:.]([0-5][0-9]))?\s*[-–]\s*([0-9]{1,2})(?:[:.]([0-5][0-9]))?")


def parse_hours(text: str) -> Hours:
    """Parse working hours such as '08:00-12:00, 13-17'. Empty text is a day off."""
    spans = []
    for part in filter(None, (each.strip() for each in re.split(r"[,;]", text))):
        match = _SPAN.fullmatch(part)
        if not match:
            raise Refused(f"“{part}” is not a span of hours. Write it like 08:00-12:00.")
        start, end = (int(match[group]) * 60 + int(match[group + 1] or 0) for group in (1, 3))
        end = end or MINUTES_PER_DAY
        if not start < end <= MINUTES_PER_DAY:
            raise Refused(f"“{part}” must end after it starts, by 24:00. Put hours after midnight on the next day.")
        spans.append((start, end))
    return tuple(sorted(spans))


def format_hours(hours: Hours) -> str:
    return ", ".join("-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in span) for span in hours)


def save_calendars(project: Project, calendars: Sequence[Calendar], default_id: str) -> Change:
    """Replace the project's calendars by these, and set the default."""
    draft = Draft(project)
    for calendar in calendars:
        draft.put(calendar)
    draft.update(project.info, calendar_id=default_id)
    kept = {calendar.id for calendar in calendars}
    remove_with_dependants(draft, [calendar for calendar in project.all(Calendar) if calendar.id not in kept])
    return draft.change("Edit calendars")
