"""fmdesk for other programs. This is the only module that is offered to them: all others are internal.

Each function opens the project file, does one thing and closes it again. Each raises `Refused`, with the cause and
with the project unchanged, where the command line would exit with status 2.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fmdesk.demo.sample import USUAL_HEADCOUNT, sample_project
from fmdesk.document import Document
from fmdesk.edits import scenarios
from fmdesk.edits.fields import blank_project
from fmdesk.edits.packs import issue_pack
from fmdesk.edits.resources import LEVELLING_SECONDS
from fmdesk.edits.resources import clear_levelling as _clear_levelling
from fmdesk.edits.resources import level as _level
from fmdesk.errors import Refused
from fmdesk.exchange import listings
from fmdesk.exchange.exporting import ExportOptions, export_project
from fmdesk.exchange.importing import ImportOptions, import_any
from fmdesk.exchange.revision import describe
from fmdesk.exchange.tables.exporting import move_list
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.table import TableOptions, parse_choice
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.files import user_name
from fmdesk.model.base import R
from fmdesk.model.directory import name_key, narrowed, space_directory
from fmdesk.model.draft import Draft
from fmdesk.model.furniture import Inventory
from fmdesk.model.moves import Element, Schedule
from fmdesk.model.naming import label, listed
from fmdesk.model.outline import live_schedules
from fmdesk.model.project import Project
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.planning.durations import parse_duration
from fmdesk.planning.manifest import SORT_ORDERS
from fmdesk.planning.needs import find_place
from fmdesk.planning.problems.finder import find_problems
from fmdesk.planning.revisions import revision_text
from fmdesk.planning.seating.brief import Brief
from fmdesk.planning.sequencing.windows import SEQUENCING_SECONDS, Wishes
from fmdesk.planning.worktime import day_of

__all__ = [
    "Refused",
    "Result",
    "assign_locations",
    "check",
    "demo",
    "erase",
    "export",
    "import_file",
    "level",
    "list_records",
    "report",
    "seat",
    "self_test",
    "sequence",
]

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class Result:
    summary: str
    warnings: tuple[str, ...] = ()


@contextmanager
def _opened(project: FilePath, output: FilePath | None = None, *, read_only: bool = True) -> Iterator[Document]:
    with Document(Path(project), read_only=read_only) as document:
        if output and Path(output).exists() and Path(output).samefile(project):
            raise Refused("The output cannot take the place of the project itself.")
        yield document


def _named(project: Project, kind: type[R], name: str) -> R:
    found = narrowed(list(project.all(kind)), name, lambda each: label(project, each.id), str, name_key)
    if len(found) != 1:
        known = listed(sorted(label(project, each) for each in project.table(kind)), 10) or "none"
        many = "More than one" if found else "No"
        raise Refused(f"{many} {RECORD_TYPES[kind]} is called “{name}”. The project has {known}.")
    return found[0]


def _schedules(project: Project, name: str | None) -> list[Schedule]:
    return live_schedules(project) if name is None else [_named(project, Schedule, name)]


def demo(project: FilePath, *, people: int = USUAL_HEADCOUNT, seed: int = 0) -> None:
    """Write a generated sample project. An existing file is never replaced."""
    Document.create(Path(project), sample_project(date.today(), people, seed))


def import_file(
    project: FilePath,
    file: FilePath,
    *,
    kind: str | None = None,
    mapping: Mapping[str, str] | None = None,
    date_order: str | None = None,
    decimal_mark: str | None = None,
    area_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    create_spaces: bool = False,
    skip_bad_rows: bool = False,
    dry_run: bool = False,
    schedule: str | None = None,
    start: date | None = None,
    building: str | None = None,
    floor: str | None = None,
    room_layers: Sequence[str] = (),
    label_layers: Sequence[str] = (),
    unit: str | None = None,
) -> Result:
    """Import IFC, DXF, COBie, Microsoft Project XML or a table. A missing project is created."""
    tables = TableOptions(
        kind=parse_choice(kind, TableKind) if kind else None,
        mapping=mapping or {},
        date_order=date_order,
        decimal_mark=decimal_mark,
        area_unit=area_unit,
        building=building or "",
        floor=floor or "",
        schedule=schedule,
        start=start,
        create_spaces=create_spaces,
    )
    options = ImportOptions(tables, encoding, sheet, skip_bad_rows, room_layers, label_layers, unit)
    path, now = Path(project), datetime.now()
    if path.exists():
        with Document(path, read_only=dry_run) as document:
            if not dry_run:
                document.require_writable()
            change = import_any(document.project, Path(file), options, now)
            if not dry_run:
                document.back_up_if_due(now)
                document.apply(change)
    else:
        fresh = Project(blank_project(path.stem))
        change = import_any(fresh, Path(file), options, now)
        if not dry_run:
            fresh.apply(change)
            Document.create(path, fresh.records())
    result = Result(describe(change), change.notes)
    return replace(result, summary=f"Dry run, nothing saved. {result.summary}") if dry_run else result


def sequence(
    project: FilePath,
    *,
    schedule: str,
    start: date,
    per_wave: int,
    every: str = "7d",
    turnaround: str = "0d",
    swing: Sequence[str] = (),
    blackouts: Sequence[date] = (),
    seconds: float = SEQUENCING_SECONDS,
) -> Result:
    """Put the schedule's moves into waves. `every` is elapsed time, and `turnaround` working time."""
    from fmdesk.edits import sequencing

    with Document(Path(project)) as document:
        document.require_writable()
        wishes = Wishes(
            start,
            per_wave,
            parse_duration(every, elapsed=True)[0],
            *parse_duration(turnaround),
            swing_ids=tuple(space_directory(document.project).get(each).id for each in swing),
            blackouts=frozenset(map(day_of, blackouts)),
            seconds=seconds,
        )
        proposal = sequencing.sequence(document.project, _schedules(document.project, schedule)[0], wishes)
        document.back_up_if_due(datetime.now())
        document.apply(proposal.change)
    return Result(f"{proposal.summary} {proposal.verdict}", proposal.change.notes)


def level(
    project: FilePath, *, schedule: str | None = None, seconds: float = LEVELLING_SECONDS, clear: bool = False
) -> Result:
    """Delay tasks until no resource is overloaded, or with `clear` take the delays away again."""
    with Document(Path(project)) as document:
        document.require_writable()
        schedules = _schedules(document.project, schedule)
        change = (
            _clear_levelling(document.project, schedules) if clear else _level(document.project, schedules, seconds)
        )
        document.back_up_if_due(datetime.now())
        document.apply(change)
    return Result("The levelling is cleared.") if clear else Result(change.notes[0], change.notes[1:])


def erase(project: FilePath, person: str, *, anonymise: bool = False, delete_backups: bool = False) -> Result:
    """Take someone, named by employee id, email or name, out of the project and its history. It cannot be undone."""
    from fmdesk.edits.erasure import erase_people, people_called

    with Document(Path(project)) as document:
        document.require_writable()
        people = people_called(document.project, person)
        document.apply_for_good(change := erase_people(document.project, people, anonymise=anonymise))
        warnings = document.remove_traces(datetime.now(), backups_too=delete_backups)
    return Result(f"{'Anonymised' if anonymise else 'Erased'} {people[0].name}.", (*change.notes, *warnings))


def list_records(
    project: FilePath, what: str, *, at: datetime | None = None, schedule: str | None = None
) -> list[dict[str, Any]]:
    """Spaces, people, furniture, tasks or moves, with the keys of `fmdesk list --json`."""
    with _opened(project) as document:
        schedules = _schedules(document.project, schedule)
        if timed := {"tasks": listings.tasks, "moves": listings.moves}.get(what):
            return list(timed(document.project, schedules))
        if placed := {"spaces": listings.spaces, "people": listings.people, "furniture": listings.furniture}.get(what):
            return list(placed(document.project, at, schedules[0].id if schedule else None))
    raise Refused(f"“{what}” cannot be listed. Choose spaces, people, furniture, tasks or moves.")


def check(project: FilePath, *, schedule: str | None = None) -> list[dict[str, str]]:
    """The problems, each with its code, severity and message."""
    with _opened(project) as document:
        document.check()
        viewed_id = _schedules(document.project, schedule)[0].id if schedule else None
        problems = find_problems(document.project, document.rules.violations(), datetime.now(), viewed_id)
    return [{"code": each.code, "severity": each.severity.value, "message": each.message} for each in problems]


def seat(
    project: FilePath,
    *,
    scenario: str,
    max_moves: int | None = None,
    seconds: float = Brief.seconds,
    seed: int = 0,
    empty: Sequence[str] = (),
) -> Result:
    """Seat people automatically, as a new scenario. `empty` names spaces, floors or buildings to clear."""
    from fmdesk.planning.seating.planner import propose_seating

    with Document(Path(project)) as document:
        document.require_writable()
        scenarios.require_new_name(records := document.project, scenario)
        empty_ids = tuple(find_place(records, name) for name in empty)
        proposal = propose_seating(records, Brief(seconds, seed, max_moves, empty_ids))
        document.back_up_if_due(datetime.now())
        document.apply(scenarios.seating_scenario(records, scenario, proposal, proposal.chosen, date.today()))
        notes = filter(None, (*scenarios.unseated_notes(records, proposal), proposal.caveat))
        return Result(scenarios.seating_summary(scenario, proposal), tuple(notes))


def assign_locations(flow: "ArrayLike", distance: "ArrayLike", *, seconds: float, seed: int = 0) -> list[int]:
    """Put party i at location p[i], so as to minimise the sum of flow[i][j] * distance[p[i]][p[j]].

    Both arrays are square, and `distance` is at least as large as `flow`.
    """
    from fmdesk.planning.seating import assignment

    return assignment.assign_locations(flow, distance, seconds=seconds, seed=seed)


def report(
    project: FilePath,
    name: str,
    output: FilePath,
    *,
    schedule: str | None = None,
    paper: str = "a4",
    sheet: str | None = None,
    wave: str | None = None,
    sort: str = "name",
    at: datetime | None = None,
    tiled: bool = False,
    first_label: int = 1,
    offset: tuple[float, float] = (0, 0),
    inventory: str | None = None,
    issue: bool = False,
) -> Result:
    """Write a report as PDF, or the move schedule as .xlsx. With `issue`, it also records a revision."""
    from fmdesk.reports.catalogue import find_report
    from fmdesk.reports.output import ensure_application, write_pdf
    from fmdesk.reports.printout import Request

    chosen, now = find_report(name), datetime.now()
    if sort not in SORT_ORDERS:
        raise Refused(f"“{sort}” is not a sort order. Choose {', '.join(SORT_ORDERS)}.")
    with _opened(project, output, read_only=not issue) as document:
        ensure_application()
        opened = document.project
        rows = [_named(opened, Element, wave)] if wave else _schedules(opened, schedule)
        inventory_id = inventory and _named(opened, Inventory, inventory).id
        request = Request(
            opened, rows, now, paper, False, sort, tiled, inventory_id, at, sheet or "", first_label, offset
        )
        printout = chosen.lay_out(request)
        if issue:
            document.require_writable()
            change = issue_pack(opened, rows, now, user_name())
            (draft := Draft(opened)).take(change)
            printout.revision = revision_text(draft, rows, printout.waves)
        if Path(output).suffix.lower() != ".xlsx":
            write_pdf(printout, Path(output))
        elif name == "move-schedule":
            write_listings(Path(output), [move_list(opened, printout.waves)])
        else:
            raise Refused("Only move-schedule can be written as .xlsx.")
        if issue:  # Only now, so that no revision is recorded for paper that does not exist.
            document.apply(change)
    return Result(f"Wrote {output}.", tuple(printout.warnings))


def export(
    project: FilePath,
    file: FilePath,
    *,
    schedule: str | None = None,
    schema: str | None = None,
    no_personal_data: bool = False,
    add_to: FilePath | None = None,
    catalogue: bool = False,
    cobie: bool = False,
    building: str | None = None,
    floor: str | None = None,
    at: datetime | None = None,
) -> Result:
    """Write .ifc, .ifczip, .xlsx, .xml (Microsoft Project), .ics, .dxf or .svg, by the file's ending."""
    original = Path(add_to) if add_to else None
    options = ExportOptions(schema, no_personal_data, original, catalogue, cobie, building, floor, at)
    with _opened(project, file) as document:
        notes = export_project(document.project, _schedules(document.project, schedule), Path(file), options)
    return Result(f"Wrote {file}.", tuple(notes))


def self_test(only: Sequence[str] = ()) -> Result:
    """Check this installation. The summary has a line for each check, and so has the refusal if any fails."""
    import subprocess

    # In another process, which leaves the caller's Qt application and environment alone.
    command = [sys.executable, "-X", "utf8", "-m", "fmdesk", "self-test", *(f"--only={name}" for name in only)]
    ended = subprocess.run(
        command, cwd=Path(__file__).parents[1], capture_output=True, encoding="utf-8", errors="replace"
    )
    if ended.returncode:
        raise Refused(f"{ended.stdout}{ended.stderr}".strip() or "The self-test stopped unexpectedly.")
    return Result(ended.stdout.strip())
