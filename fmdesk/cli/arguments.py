"""The commands and their flags. Outside scripts rely on these names: add to them, and change none.

Each flag is stored under its keyword in `fmdesk.api`, and only if it is given, so the defaults are the API's.
"""

from argparse import SUPPRESS, ArgumentParser

from fmdesk import __version__
from fmdesk.cli.summaries import COMMANDS
from fmdesk.exchange.web.publishing import USUAL_FIELDS, PageField
from fmdesk.reports.catalogue import REPORTS


def _seat_flags(command: ArgumentParser) -> None:
    command.add_argument("--scenario", required=True, metavar="NAME", help="the name of the new scenario")
    command.add_argument("--max-moves", type=int, metavar="N", help="move at most this many people")
    command.add_argument("--seconds", type=float, metavar="S", help="how long to search")
    command.add_argument("--seed", type=int, metavar="S")
    command.add_argument("--empty", action="append", metavar="PLACE", help="a space, floor or building")
    command.add_argument("--share", action="store_true", help="people whose office days differ share desks")


def _release_flags(command: ArgumentParser) -> None:
    command.add_argument("--floor", dest="floors", required=True, action="append", metavar="FLOOR")
    command.add_argument("--scenario", metavar="NAME", help="make the scenario; without it, nothing is changed")
    command.add_argument("--per-wave", type=int, metavar="N", help="raised if the lease needs it")
    command.add_argument("--start", metavar="DATE", help="the day of the first wave")


def _rota_flags(command: ArgumentParser) -> None:
    command.add_argument("--seconds", type=float, metavar="S", help="the longest to search")
    command.add_argument("--seed", type=int, metavar="S")
    command.add_argument("--again", action="store_true", help="also change the days that an earlier rota chose")


def _ask_seats_flags(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="FOLDER", help="created if it is missing; no file in it is replaced")
    command.add_argument("--department", dest="departments", action="append", metavar="NAME", help="else all")
    command.add_argument("--schedule", metavar="NAME", help="a scenario for the choices; else the live plan")


def _erase_flags(command: ArgumentParser) -> None:
    command.add_argument("person", metavar="PERSON", help="an employee id, an email address or a name")
    command.add_argument("--anonymise", action="store_true", help="keep their department, seats and moves, unnamed")
    command.add_argument("--delete-backups", action="store_true", help="replace this project's backups by a new one")


def _import_flags(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE")
    command.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")
    command.add_argument("--building", help="for a drawing, and for rows that name none")
    command.add_argument("--floor", help="for a drawing, and for rows that name none")
    command.add_argument("--schedule", metavar="NAME", help="for moves and tasks; created, live, if it is missing")
    command.add_argument("--start", metavar="DATE", help="the start of that schedule")
    tables = command.add_argument_group("tables")
    tables.add_argument("--kind", choices=("spaces", "people", "furniture", "moves", "interactions", "attendance"))
    tables.add_argument(
        "--map", dest="mapping", action="append", metavar="COLUMN=FIELD", help="FIELD may be Custom or Ignore"
    )
    tables.add_argument("--date-order", choices=("dmy", "mdy"))
    tables.add_argument("--decimal", dest="decimal_mark", choices=("point", "comma"))
    tables.add_argument("--area-unit", choices=("m2", "ft2"))
    tables.add_argument("--encoding", help="such as cp1250, for a text file that is not Unicode")
    tables.add_argument("--sheet", metavar="NAME", help="one sheet of a workbook")
    tables.add_argument(
        "--create-spaces", action="store_true", help="add the rooms that rows name and the project lacks"
    )
    tables.add_argument("--skip-bad-rows", action="store_true")
    tables.add_argument("--skip-hidden-rows", action="store_true", help="leave out rows that a filter hides")
    tables.add_argument("--full-list", action="store_true", help="this is everyone: people who are missing have left")
    tables.add_argument("--accept-leavers", action="store_true", help="even if over 20%% of the people are missing")
    tables.add_argument(
        "--trust-locations", action="store_true", help="the file wins where it disagrees with recorded or planned moves"
    )
    tables.add_argument("--accept-usual-days", action="store_true", help="attendance gives people their office days")
    drawings = command.add_argument_group("drawings")
    drawings.add_argument("--room-layer", dest="room_layers", action="append", metavar="GLOB")
    drawings.add_argument("--label-layer", dest="label_layers", action="append", metavar="GLOB")
    drawings.add_argument("--unit", choices=("mm", "cm", "m", "in", "ft"))
    pages = command.add_argument_group("PDF and pictures")
    pages.add_argument("--page", type=int, metavar="N", help="else each page with a plan becomes a floor")
    pages.add_argument("--scale", metavar="1:200", help="where the sheet shows none, or a wrong one")
    pages.add_argument("--dpi", type=float, metavar="N", help="where a picture states none")


def _report_flags(command: ArgumentParser) -> None:
    command.add_argument("name", metavar="REPORT", help=", ".join(each.name for each in REPORTS))
    command.add_argument("-o", "--output", required=True, metavar="FILE", help="a PDF, or .xlsx for move-schedule")
    command.add_argument("--paper", type=str.lower, choices=("a4", "letter", "a3"))
    command.add_argument("--sheet", type=str.upper, choices=("5160", "5163", "L7160", "L7163"))
    command.add_argument("--wave", metavar="TASK", help="just this task's moves")
    command.add_argument("--sort", choices=("name", "origin", "destination", "department"))
    command.add_argument("--at", metavar="DATETIME", help="for seating plans")
    command.add_argument("--tiled", action="store_true", help="spread the timeline over several pages")
    command.add_argument("--first-label", type=int, metavar="N", help="for a sheet that is partly used")
    command.add_argument("--offset", type=float, nargs=2, metavar=("RIGHT", "DOWN"), help="of labels, in mm")
    command.add_argument("--inventory", metavar="NAME", help="the whole register if left out")
    command.add_argument("--floor", dest="floors", action="append", metavar="FLOOR", help="for floor-case")
    command.add_argument("--issue", action="store_true", help="record a revision")
    command.add_argument("--page-address", metavar="URL", help="of the find-a-colleague page, for placards' QR codes")


def _export_flags(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE")
    command.add_argument("--no-personal-data", action="store_true", help="for IFC, drawings and .html")
    command.add_argument("--cobie", action="store_true", help="make the .xlsx file a COBie workbook")
    command.add_argument("--building", help="for COBie and drawings, where there are several")
    command.add_argument("--contact", metavar="EMAIL", help="for COBie: the address that signs each row")
    command.add_argument("--time-zone", metavar="ZONE", help="for .ics, such as Europe/Berlin; else the building's")
    pages = command.add_argument_group("web pages")
    pages.add_argument("--fields", metavar="LIST", help=f"of {','.join(PageField)}; else {','.join(USUAL_FIELDS)}")
    pages.add_argument("--wave", metavar="TASK", help="write the page on which a crew ticks off this task")
    models = command.add_argument_group("IFC")
    models.add_argument("--schema", type=str.upper, choices=("IFC2X3", "IFC4", "IFC4X3"), help="IFC4 if left out")
    models.add_argument("--add-to", metavar="ORIGINAL", help="write into a copy of the architect's model")
    models.add_argument("--catalogue", action="store_true", help="types and models alone, as a library")
    drawings = command.add_argument_group("drawings")
    drawings.add_argument("--floor", help="where there are several")
    drawings.add_argument("--at", metavar="DATETIME", help="as planned for that time, not as recorded now")


def _solver_flags(sequence: ArgumentParser, level: ArgumentParser) -> None:
    sequence.add_argument("--schedule", required=True, metavar="NAME")
    sequence.add_argument("--start", required=True, metavar="DATE", help="the first move window")
    sequence.add_argument("--per-wave", required=True, type=int, metavar="N", help="the most people in a wave")
    sequence.add_argument("--every", help="elapsed time from one window to the next; 7d if left out")
    sequence.add_argument("--turnaround", help="working time for which a seat stands empty")
    sequence.add_argument("--swing", action="append", metavar="SPACE", help="else the nearest vacant")
    sequence.add_argument("--blackout", dest="blackouts", action="append", metavar="DATE", help="a day with no wave")
    sequence.add_argument("--seconds", type=float, metavar="S")
    level.add_argument("--schedule", metavar="NAME", help="all live schedules if left out")
    level.add_argument("--seconds", type=float, metavar="S")
    level.add_argument("--clear", action="store_true", help="take the levelling delays away")


def _replan_flags(command: ArgumentParser) -> None:
    command.add_argument("--schedule", required=True, metavar="NAME")
    command.add_argument("--from", dest="from_", metavar="DATE", help="nothing is put before it; tomorrow if left out")
    command.add_argument("--per-wave", type=int, metavar="N", help="a new limit, which the schedule keeps")
    command.add_argument(
        "--blackout", dest="blackouts", action="append", metavar="DATE", help="one more day with no wave"
    )
    command.add_argument("--reopen", action="append", metavar="DATE", help="use a day that a wave was postponed from")
    command.add_argument("--postpone", action="append", metavar="TASK=DATE", help="put a whole wave on a later window")
    command.add_argument("--allow-earlier", action="store_true", help="let people move earlier than planned")
    command.add_argument("--dry-run", action="store_true", help="say who would change, and change nothing")
    command.add_argument("--seconds", type=float, metavar="S")


def _done_flags(command: ArgumentParser) -> None:
    what = command.add_mutually_exclusive_group(required=True)
    what.add_argument("--task", metavar="NAME", help="everyone in this task has moved")
    what.add_argument(
        "--person", dest="people", action="extend", nargs="+", metavar="ID", help="they made their next move"
    )
    command.add_argument("--except", dest="except_", action="extend", nargs="+", metavar="ID", help="they stayed")
    command.add_argument("--schedule", metavar="NAME", help="all live schedules if left out")
    command.add_argument("--at", metavar="DATETIME", help="now if left out")


def parser() -> ArgumentParser:
    """Build the parser for all commands."""
    top = ArgumentParser(prog="fmdesk", description="Plan office moves and space. `fmdesk [PROJECT]` opens the window.")
    top.add_argument("--version", action="version", version=f"fmdesk {__version__}")
    group = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # No abbreviations: a flag added later must not break a script that shortened another.
    commands = {
        name: group.add_parser(name, help=text, description=text, allow_abbrev=False, argument_default=SUPPRESS)
        for name, text in COMMANDS.items()
    }
    commands.pop("self-test").add_argument("--only", action="append", metavar="CHECK", help="else all")
    for command in commands.values():
        command.add_argument("project", metavar="PROJECT")
    commands["demo"].add_argument("--people", type=int, metavar="N")
    commands["demo"].add_argument("--seed", type=int, metavar="S")
    _import_flags(commands["import"])
    _seat_flags(commands["seat"])
    _rota_flags(commands["rota"])
    _release_flags(commands["release"])
    _ask_seats_flags(commands["ask-seats"])
    _erase_flags(commands["erase"])
    _replan_flags(commands["replan"])
    _done_flags(commands["done"])
    _solver_flags(commands["sequence"], commands["level"])
    commands["list"].add_argument(
        "what", choices=("spaces", "people", "furniture", "tasks", "moves", "attendance", "seat-choices")
    )
    commands["list"].add_argument("--properties", action="store_true", help="with custom and standard properties")
    commands["list"].add_argument("--at", metavar="DATETIME", help="as planned for that time, not as recorded now")
    commands["list"].add_argument("--outlines", action="store_true", help="for spaces: add their corners, in metres")
    _report_flags(commands["report"])
    _export_flags(commands["export"])
    for name in ("list", "check"):
        commands[name].add_argument("--json", action="store_true")
    for name in ("list", "check", "report", "export"):
        commands[name].add_argument("--schedule", metavar="NAME", help="all live schedules if left out")
    return top
