"""What each command does: a call to the API, and printing."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from datetime import date
from typing import Any

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.planning.scheduling.worktime import as_datetime

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "demo": api.demo,
    "import": api.import_file,
    "list": api.list_records,
    "check": api.check,
    "sequence": api.sequence,
    "replan": api.replan,
    "done": api.done,
    "level": api.level,
    "rota": api.rota,
    "release": api.release,
    "seat": api.seat,
    "ask-seats": api.ask_seats,
    "erase": api.erase,
    "report": api.report,
    "export": api.export,
}
_MAX_COLUMN_WIDTH = 40


def _parse_date_flag(text: str, order: str | None = None) -> date:
    try:
        when = parse_date(text, order, keep_midnight=True)
    except Refused as refusal:  # Only `import` has --date-order.
        raise Refused(re.sub(r"Choose the date order.*", "Write it like 2027-03-24.", str(refusal))) from None
    if when is None:
        raise Refused(f"“{text}” is not a date. Write it like 2027-03-24.")
    return when


def _parse_mapping(pairs: list[str]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise Refused(f"--map takes COLUMN=FIELD, not “{bad[0]}”.")
    return {column.strip(): field.strip() for column, _, field in (pair.rpartition("=") for pair in pairs)}


def _parse_postponements(pairs: list[str]) -> dict[str, date]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise Refused(f"--postpone takes TASK=DATE, not “{bad[0]}”.")
    return {task.strip(): _parse_date_flag(day) for task, _, day in (pair.rpartition("=") for pair in pairs)}


def _print_result(result: api.Result) -> None:
    print(result.summary)
    for warning in result.warnings:
        print(f"note: {warning}", file=sys.stderr)


def _print_table(entries: list[dict[str, Any]]) -> None:
    if not entries:
        print("Nothing to list.")
        return
    keys = [
        key for key in entries[0] if key not in ("global_id", "task") and any(each[key] is not None for each in entries)
    ]
    rows = [
        keys,
        *(["" if each[key] is None else " ".join(str(each[key]).split()) for key in keys] for each in entries),
    ]
    widths = [min(_MAX_COLUMN_WIDTH, max(map(len, column))) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _api_keywords(given: dict[str, Any]) -> dict[str, Any]:
    """Convert the parsed flags to the values that the API takes."""
    readers: dict[str, Callable[[Any], object]] = {
        "at": lambda text: as_datetime(_parse_date_flag(text)),
        "start": lambda text: _parse_date_flag(text, given.get("date_order")),
        "reopen": lambda texts: [_parse_date_flag(each) for each in texts],
        "blackouts": lambda texts: [_parse_date_flag(each) for each in texts],
        "from_": _parse_date_flag,
        "postpone": _parse_postponements,
        "mapping": _parse_mapping,
        "decimal_mark": {"point": ".", "comma": ","}.get,
        "offset": tuple,
    }
    return {name: readers[name](value) if name in readers else value for name, value in given.items()}


def run_command(options: Namespace) -> int:
    """Run the parsed command, print its result and return the exit status."""
    given = dict(vars(options))
    command, as_json = given.pop("command"), given.pop("json", False)
    if command == "self-test":  # Not through the API, whose function runs this command in a child process.
        from fmdesk.selftest.runner import run_checks

        return run_checks(**given)
    result = FUNCTIONS[command](**_api_keywords(given))
    if as_json:
        print(json.dumps(result, indent=1))
    elif command == "list":
        _print_table(result)
    elif command == "check":
        print("\n".join(f"{each['severity']}: {each['message']}" for each in result) or "No problems.")
    elif command == "demo":
        print(f"Wrote {options.project}, a generated sample.")
    else:
        _print_result(result)
    return 1 if command == "check" and any(each["severity"] == "error" for each in result) else 0
