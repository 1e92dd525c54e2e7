"""Importing IFC files. IfcOpenShell itself is loaded only in the reader's process."""

from dataclasses import replace
from pathlib import Path

from fmdesk.exchange.isolation import run_isolated
from fmdesk.exchange.revision import Incoming, merge
from fmdesk.model.change import Change
from fmdesk.model.plans.spaces import Building
from fmdesk.model.project import Project
from fmdesk.progress import Progress, no_progress


def import_ifc(project: Project, path: Path, progress: Progress = no_progress, building: str | None = None) -> Change:
    """Import a model. `building` renames its building, if it has just one."""
    incoming: Incoming = run_isolated("fmdesk.exchange.ifc.reader:read", path, progress)
    if building and sum(isinstance(record, Building) for record in incoming.records) == 1:
        incoming.records = [
            replace(each, name=building) if isinstance(each, Building) else each for each in incoming.records
        ]
    return merge(project, incoming, f"Import {path.name}")
