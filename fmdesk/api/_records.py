"""Making a sample, and listing, checking and erasing records."""

from datetime import date, datetime
from typing import Any

from fmdesk.api._shared import FilePath, Result, moment, opened, schedules_called
from fmdesk.demo.sample import USUAL_HEADCOUNT, sample_project
from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.exchange import listings
from fmdesk.exchange.plans.outline_listing import with_outlines
from fmdesk.exchange.seat_choices.listing import answer_entries
from fmdesk.model.base import Record
from fmdesk.planning.problems.finder import find_problems
from fmdesk.system.paths import reachable


def demo(project: FilePath, *, people: int = USUAL_HEADCOUNT, seed: int = 0) -> None:
    """Write a generated sample project. An existing file is never replaced."""
    Document.create(reachable(project), sample_project(date.today(), people, seed))


def list_records(
    project: FilePath,
    what: str,
    *,
    at: datetime | None = None,
    schedule: str | None = None,
    properties: bool = False,
    outlines: bool = False,
) -> list[dict[str, Any]]:
    """List spaces, people, furniture, tasks, moves, attendance or seat-choices, as `fmdesk list --json` does."""
    if outlines and what != "spaces":
        raise Refused("Only spaces have outlines.")
    with opened(project) as document:
        schedules = schedules_called(document.project, schedule)
        if what == "attendance":
            return list(listings.attendance(document.project))
        if timed := {"tasks": listings.tasks, "moves": listings.moves}.get(what):
            return list(timed(document.project, schedules))
        if placed := {"spaces": listings.spaces, "people": listings.people, "furniture": listings.furniture}.get(what):
            entries = list(placed(document.project, moment(at), schedules[0].id if schedule else None))
            for entry in entries if properties else ():
                record = document.project.get(Record, entry["global_id"])
                entry["properties"] = listings.properties(document.project, record)
            return with_outlines(document.project, entries) if outlines else entries
        if what == "seat-choices":
            return list(answer_entries(document.project))
    raise Refused(
        f"“{what}” cannot be listed. Choose spaces, people, furniture, tasks, moves, attendance or seat-choices."
    )


def check(project: FilePath, *, schedule: str | None = None) -> list[dict[str, str]]:
    """List the project's problems, each with its code, severity and message."""
    with opened(project) as document:
        document.check()
        viewed_id = schedules_called(document.project, schedule)[0].id if schedule else None
        problems = find_problems(document.project, document.rules.violations(), datetime.now(), viewed_id)
    return [{"code": each.code, "severity": each.severity.value, "message": each.message} for each in problems]


def erase(project: FilePath, person: str, *, anonymise: bool = False, delete_backups: bool = False) -> Result:
    """Take someone, named by employee id, email or name, out of the project and its history. It cannot be undone."""
    from fmdesk.edits.erasure import erase_people, people_called

    with opened(project, to_change=True) as document:
        people = people_called(document.project, person)
        change = erase_people(document.project, people, anonymise=anonymise)
        document.apply_for_good(change)
        warnings = document.remove_traces(datetime.now(), backups_too=delete_backups)
    return Result(f"{'Anonymised' if anonymise else 'Erased'} {people[0].name}.", (*change.notes, *warnings))
