"""The page on which a crew ticks off the moves of one wave."""

from datetime import datetime
from pathlib import Path

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.web import crew_file
from fmdesk.exchange.web.floor_maps import FloorMaps, without_blanks
from fmdesk.exchange.web.page import write_page
from fmdesk.model.moves.lines import PENDING
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import root_schedule
from fmdesk.planning.moves.manifest import latest_revision, span_text, waves_of
from fmdesk.planning.moves.revisions import revision_text
from fmdesk.system.paths import suggested_name


def export_crew_page(project: Project, wave: Element, path: Path, now: datetime) -> None:
    """Write the pending moves of a task and of the tasks in it, with the numbers that the pack gives them."""
    name, schedule = label(project, wave.id), root_schedule(project, wave)
    if schedule.scenario:
        raise Refused(f"“{name}” is in a scenario, whose moves cannot be ticked off. Adopt the scenario first.")
    parts = waves_of(project, [wave], "destination")
    entries = [entry for part in parts for entry in part.entries if entry.line.status in PENDING]
    if not entries:
        raise Refused(f"“{name}” has no pending move to tick off.")
    if len(entries) > limits.CREW_ENTRIES:
        raise Refused(f"“{name}” has more than the {limits.CREW_ENTRIES:,} moves that a crew page can list.")
    maps = FloorMaps(project, (end.space for each in entries for end in (each.origin, each.target) if end.space))
    moves = [
        {
            "line": each.line.id,
            "subject": each.line.subject_id,
            "number": each.number,
            "name": each.name,
            "from": maps.position(each.origin.space and each.origin.space.id),
            "to": maps.position(each.line.to_id),
            "instead": "" if each.target.space else each.target.code,  # Such as "Disposal".
            "crates": each.line.crates,
            "items": [label(project, item.id) for item in each.items],
        }
        for each in entries
    ]
    revision = latest_revision(project, schedule.id)
    content = {
        "heading": {
            "format": crew_file.FORMAT,
            "version": crew_file.VERSION,
            "task": wave.id,
            "schedule": schedule.id,
            "revision": revision.number if revision else 0,
            "made": now.isoformat(timespec="seconds"),
        },
        "fileName": suggested_name(f"{name} ticks"),
        "longestSnags": limits.SNAG_CHARACTERS,
        "project": project.info.name,
        "wave": name,
        "when": span_text(min(each.start for each in parts), max(each.finish for each in parts)),
        "revision": revision_text(project, [wave], parts),
        "floors": maps.floors,
        "places": maps.places,
        "moves": list(map(without_blanks, moves)),
    }
    write_page(path, "crew", f"{name}: {project.info.name}", content)
