"""What each command does: a call to the API, and printing."""

import json
import sys
from argparse import Namespace
from datetime import date, datetime
from typing import Any

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.planning.worktime import start_of_day

_WIDEST = 40
_REPORT_FLAGS = ("schedule", "paper", "sheet", "wave", "sort", "tiled", "first_label", "offset", "inventory", "issue")


def _date(text: str | None, order: str | None = None) -> date | None:
    when = None if text is None else parse_date(text, order, keep_midnight=True)
    if text is not None and when is None:
        raise Refused(f"“{text}” is not a date. Write it like 2027-03-24.")
    return when


def _moment(text: str | None) -> datetime | None:
    when = _date(text)
    return when if isinstance(when, datetime | None) else start_of_day(when)


def _mapping(pairs: list[str]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise Refused(f"--map takes COLUMN=FIELD, not “{bad[0]}”.")
    return {column.strip(): field.strip() for column, _, field in (pair.rpartition("=") for pair in pairs)}


def _tell(result: api.Result) -> int:
    print(result.summary)
    for warning in result.warnings:
        print(f"note: {warning}", file=sys.stderr)
    return 0


def _print_table(entries: list[dict[str, Any]]) -> None:
    keys = [
        key
        for key in next(iter(entries), ())
        if key not in ("global_id", "task") and any(each[key] is not None for each in entries)
    ]
    rows = [
        keys,
        *(["" if each[key] is None else " ".join(str(each[key]).split()) for key in keys] for each in entries),
    ]
    widths = [min(_WIDEST, max(map(len, column))) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() or "Nothing to list."
        )


def _import(options: Namespace) -> api.Result:
    return api.import_file(
        options.project,
        options.file,
        kind=options.kind,
        mapping=_mapping(options.map),
        date_order=options.date_order,
        decimal_mark={"point": ".", "comma": ","}.get(options.decimal),
        area_unit=options.area_unit,
        encoding=options.encoding,
        sheet=options.sheet,
        create_spaces=options.create_spaces,
        skip_bad_rows=options.skip_bad_rows,
        dry_run=options.dry_run,
        schedule=options.schedule,
        start=_date(options.start, options.date_order),
        building=options.building,
        floor=options.floor,
        room_layers=options.room_layer,
        label_layers=options.label_layer,
        unit=options.unit,
    )


def _export(options: Namespace) -> api.Result:
    at = _date(options.at)
    return api.export(
        options.project,
        options.file,
        schedule=options.schedule,
        schema=options.schema,
        no_personal_data=options.no_personal_data,
        add_to=options.add_to,
        catalogue=options.catalogue,
        cobie=options.cobie,
        building=options.building,
        floor=options.floor,
        at=at if isinstance(at, datetime | None) else start_of_day(at),
    )


def _sequence(options: Namespace) -> api.Result:
    start = _date(options.start)
    assert start
    return api.sequence(
        options.project,
        schedule=options.schedule,
        start=start,
        per_wave=options.per_wave,
        every=options.every,
        turnaround=options.turnaround,
        swing=options.swing,
        blackouts=list(filter(None, map(_date, options.blackout))),
        seconds=options.seconds,
    )


def _list(options: Namespace) -> int:
    entries = api.list_records(options.project, options.what, at=_moment(options.at), schedule=options.schedule)
    if options.json:
        print(json.dumps(entries, indent=1))
    else:
        _print_table(entries)
    return 0


def _check(options: Namespace) -> int:
    problems = api.check(options.project, schedule=options.schedule)
    lines = [f"{each['severity']}: {each['message']}" for each in problems]
    print(json.dumps(problems, indent=1) if options.json else "\n".join(lines) or "No problems.")
    return int(any(each["severity"] == "error" for each in problems))


def run_command(options: Namespace) -> int:
    match options.command:
        case "demo":
            api.demo(options.project, people=options.people, seed=options.seed)
            return _tell(api.Result(f"Wrote {options.project}, a generated sample."))
        case "import":
            return _tell(_import(options))
        case "list":
            return _list(options)
        case "sequence":
            return _tell(_sequence(options))
        case "level":
            return _tell(
                api.level(options.project, schedule=options.schedule, seconds=options.seconds, clear=options.clear)
            )
        case "check":
            return _check(options)
        case "self-test":
            from fmdesk.selftest.runner import run_checks

            return run_checks(options.only)
        case "seat":
            limits = {name: getattr(options, name) for name in ("max_moves", "seconds", "seed", "empty")}
            return _tell(api.seat(options.project, scenario=options.scenario, **limits))
        case "erase":
            choices = {"anonymise": options.anonymise, "delete_backups": options.delete_backups}
            return _tell(api.erase(options.project, options.person, **choices))
        case "report":
            flags = {name: getattr(options, name) for name in _REPORT_FLAGS}
            return _tell(api.report(options.project, options.name, options.output, at=_moment(options.at), **flags))
        case _:
            return _tell(_export(options))
