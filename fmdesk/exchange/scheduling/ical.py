"""Exporting tasks as calendar events."""

import re
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

import icalendar

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.files import replacing
from fmdesk.model.moves.lines import PENDING_OR_DONE
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.moves.summary import destination_label, moves_of
from fmdesk.planning.scheduling.scheduler import timetable

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SEQUENCE_EPOCH = int(datetime(2025, 1, 1, tzinfo=UTC).timestamp())  # Seconds from here fit the format until 2093.
_NO_ZONE = (
    "Times were taken to be in this computer's time zone. If the building is in another, set its Time zone "
    "in the inspector (or give --time-zone)."
)


class _Text(icalendar.vText):
    """Text as RFC 5545, section 3.3.11, has it. The library's own takes a backslash before N for a line break."""

    def to_ical(self) -> bytes:
        text = _CONTROL.sub(" ", re.sub(r"\r\n?", "\n", self))
        return re.sub(r"([\\;,])", r"\\\1", text).replace("\n", r"\n").encode()


def _sequence(saved_at: float) -> int:
    """Return a SEQUENCE that rises with every change, and with an undo too: the second of the project's last save."""
    # Once that second is over, no later change can get the same number.
    time.sleep(min(1, max(0, int(saved_at) + 1.02 - time.time())))
    return max(0, int(saved_at) - _SEQUENCE_EPOCH)


def _zone(name: str) -> ZoneInfo:
    known = {each.casefold(): each for each in available_timezones()}
    if name.casefold() not in known:
        raise Refused(f"“{name}” is not a time zone. Write it like Europe/Berlin or America/New_York.")
    return ZoneInfo(known[name.casefold()])


def _zone_name(project: Project, space_ids: Sequence[str | None]) -> str:
    """Return the time zone of the first of the spaces that has one, or else the only one that any building has."""
    for space in filter(None, (project.find(Space, each) for each in space_ids)):
        floor = project.find(Floor, space.floor_id)
        if (building := project.find(Building, floor and floor.building_id)) and building.time_zone:
            return building.time_zone
    names = {each.time_zone for each in project.all(Building)} - {""}
    return names.pop() if len(names) == 1 else ""


def _on_the_clock(when: datetime, zone: ZoneInfo | None) -> datetime:
    if zone:
        return when.replace(tzinfo=zone)
    try:
        return when.astimezone(UTC)  # The system has the rules of its zone, but not always a name for it.
    except OSError:  # Windows has no rules for the years before 1970.
        return when.replace(tzinfo=datetime.now().astimezone().tzinfo).astimezone(UTC)


def export_events(
    project: Project, schedules: Sequence[Schedule], path: Path, saved_at: float, time_zone: str | None = None
) -> list[str]:
    """Write one event for each task, and return notes. `saved_at` is when the project last changed, as a timestamp."""
    calendar = icalendar.Calendar()
    calendar.add("prodid", f"-//fmdesk//{__version__}//EN")
    calendar.add("version", "2.0")
    times, sequence, years = timetable(project), _sequence(saved_at), set()
    zones: dict[str, ZoneInfo | None] = {}
    for element in elements_in(project, *schedules):
        timing, moves = times[element.id], moves_of(project, element)
        if timing.is_summary and not moves:
            continue
        lines = [
            f"{label(project, move.line.subject_id)}: "
            f"{label(project, move.origin_id) or '–'} → {destination_label(project, move.line)}"
            for move in moves
            if move.line.status in PENDING_OR_DONE
        ]
        name = time_zone or _zone_name(project, [move.origin_id or move.line.to_id for move in moves])
        if name not in zones:
            zones[name] = _zone(name) if name else None
        years |= {timing.start.year, timing.finish.year}
        event = icalendar.Event()
        event.add("uid", f"{element.id}@fmdesk")  # Stable, so that importing again updates the event.
        event.add("sequence", sequence)
        event.add("dtstamp", datetime.now(UTC))
        event["summary"] = _Text(label(project, element.id))
        event.add("dtstart", _on_the_clock(timing.start, zones[name]))
        if timing.finish > timing.start:
            event.add("dtend", _on_the_clock(timing.finish, zones[name]))
        event["categories"] = _Text(label(project, element.schedule_id))
        if description := "\n".join(filter(None, [project.get(Task, element.task_id).description, *lines])):
            event["description"] = _Text(description)
        calendar.add_component(event)
    if not calendar.subcomponents:
        raise Refused("There is no task to export.")
    calendar.add_missing_timezones(datetime(min(years) - 1, 1, 1).date(), datetime(max(years) + 2, 1, 1).date())
    calendar.subcomponents.sort(key=lambda each: each.name != "VTIMEZONE")  # Some readers need the zones first.
    with replacing(path) as partial:
        partial.write_bytes(calendar.to_ical())
    return [_NO_ZONE] if "" in zones else []
