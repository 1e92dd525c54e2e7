"""Letting departments choose their own seats."""

from collections.abc import Sequence
from datetime import datetime

from fmdesk.api._shared import FilePath, Result, named, opened, save, schedules_called
from fmdesk.model.directory import department_path, name_key
from fmdesk.model.naming import counted
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.system.paths import reachable


def _department(project: Project, name: str) -> Organisation:
    own = [each for each in project.all(Organisation) if not each.external]
    by_path = [each for each in own if name_key(department_path(project, each)) == name_key(name)]
    return by_path[0] if len(by_path) == 1 else named(project, Organisation, name, own)


def ask_seats(
    project: FilePath, folder: FilePath, *, departments: Sequence[str] = (), schedule: str | None = None
) -> Result:
    """Write a workbook into the folder for each department to choose its seats in, and record that it is awaited.

    `import_file` reads what comes back. With a scenario as `schedule`, the choices go into that.
    """
    from fmdesk.exchange.seat_choices.writer import write_workbooks
    from fmdesk.reports.output import ensure_application

    with opened(project, to_change=True) as document:
        ensure_application()
        records, names = document.project, [departments] if isinstance(departments, str) else departments
        viewed_id = schedules_called(records, schedule)[0].id if schedule else None
        wanted = list(dict.fromkeys(_department(records, each) for each in names))
        written = write_workbooks(records, reachable(folder), wanted, viewed_id, datetime.now())
        with written.removed_on_failure():
            change = save(document, written.change)
    return Result(f"Wrote {counted(len(written.paths), 'workbook')} into {folder}.", change.notes)
