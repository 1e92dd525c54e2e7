"""What the public functions have in common."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from os import PathLike

from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.model.base import R
from fmdesk.model.change import Change
from fmdesk.model.directory import best_name_matches, name_key
from fmdesk.model.naming import label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.scheduling.task_tree import live_schedules
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.planning.scheduling.worktime import as_datetime
from fmdesk.system.paths import reachable

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class Result:
    """What a function did: a summary for the user, and any warnings."""

    summary: str
    warnings: tuple[str, ...] = ()


@contextmanager
def opened(project: FilePath, output: FilePath | None = None, *, to_change: bool = False) -> Iterator[Document]:
    """Open the project, read-only unless `to_change`. An `output` that would overwrite a project is refused."""
    with Document(reachable(project), read_only=not to_change) as document:
        if output and reachable(output).exists() and reachable(output).samefile(project):
            raise Refused("The output cannot take the place of the project itself.")
        if output and reachable(output).suffix.lower() == ".fmdesk":
            raise Refused("The output cannot be a .fmdesk file, which would take the place of a project.")
        if to_change:
            document.require_writable()
        yield document


def save(document: Document, change: Change) -> Change:
    """Apply the change, after making a backup if one is due. Returns it with its consequences."""
    document.back_up_if_due(datetime.now())
    return document.apply(change)


def require_one_of(choices: Collection[str], value: str | None, what: str) -> None:
    if value is not None and value not in choices:
        raise Refused(f"“{value}” is not {what}. Choose {', '.join(f'“{each}”' for each in choices)}.")


def wall_clock(value: date | str) -> date:
    """Return a date or time without its time zone. ISO text is accepted too."""
    if isinstance(value, str):
        try:
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
        except ValueError:
            raise Refused(f"“{value}” is not a date such as 2027-03-01 or 2027-03-01T09:00.") from None
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value


def moment(value: date | str | None) -> datetime | None:
    """Return the value as a datetime. A date alone means the start of that day."""
    return None if value is None else as_datetime(wall_clock(value))


def named(project: Project, kind: type[R], name: str, among: Iterable[R] | None = None) -> R:
    """Return the one record with that name, or refuse and list the choices."""
    candidates = list(project.all(kind) if among is None else among)
    found = best_name_matches(candidates, name, lambda each: label(project, each.id), str, name_key)
    if len(found) != 1:
        known = listed(sorted({label(project, each.id) for each in candidates}), 10) or "none"
        many = "More than one" if found else "No"
        raise Refused(f"{many} {RECORD_TYPES[kind]} is called “{name}”. The choices are: {known}.")
    return found[0]


def schedules_called(project: Project, name: str | None) -> list[Schedule]:
    """Return the schedule with that name, or all live schedules if there is no name."""
    return live_schedules(project) if name is None else [named(project, Schedule, name)]
