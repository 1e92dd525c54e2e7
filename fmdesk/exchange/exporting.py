"""Exporting the project in the format that a file's ending names."""

from collections.abc import Sequence
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.msproject.writer import export_schedules
from fmdesk.exchange.tables.exporting import listing_of
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.model.moves import Schedule
from fmdesk.model.project import Project


def export_project(project: Project, schedules: Sequence[Schedule], path: Path) -> list[str]:
    """Returns what the file cannot hold."""
    match path.suffix.lower():
        case ".xlsx":
            write_listings(path, [listing_of(project, kind, schedules) for kind in TableKind])
        case ".xml":
            return export_schedules(project, schedules, path)
        case ".ics":
            from fmdesk.exchange.ical import export_events

            export_events(project, schedules, path)
        case _:
            raise Refused(f"{path.name} must end in .xlsx, .xml (Microsoft Project) or .ics.")
    return []
