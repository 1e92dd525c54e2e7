"""Exporting tasks as calendar events."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import icalendar

from fmdesk import __version__
from fmdesk.errors import Refused
from fmdesk.files import replacing
from fmdesk.model.moves.lines import PENDING_OR_DONE
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.moves.summary import destination_label, moves_of
from fmdesk.planning.scheduling.scheduler import timetable


def export_events(project: Project, schedules: Sequence[Schedule], path: Path) -> None:
    """One event for each task, in floating time: the building's wall clock, wherever the reader is."""
    calendar = icalendar.Calendar()
    calendar.add("prodid", f"-//fmdesk//{__version__}//EN")
    calendar.add("version", "2.0")
    times = timetable(project)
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
        event = icalendar.Event()
        event.add("uid", f"{element.id}@fmdesk")  # Stable, so that importing again updates the event.
        event.add("dtstamp", datetime.now(UTC))
        event.add("summary", label(project, element.id))
        event.add("dtstart", timing.start)
        if timing.finish > timing.start:
            event.add("dtend", timing.finish)
        event.add("categories", [label(project, element.schedule_id)])
        if description := "\n".join(filter(None, [project.get(Task, element.task_id).description, *lines])):
            event.add("description", description)
        calendar.add_component(event)
    if not calendar.subcomponents:
        raise Refused("There is no task to export.")
    with replacing(path) as partial:
        partial.write_bytes(calendar.to_ical())
