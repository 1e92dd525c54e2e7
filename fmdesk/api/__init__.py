"""The public functions of fmdesk, for other programs.

All other modules are internal. Each function opens the project file, does one thing and closes it again. Where the
command line would exit with status 2, it raises `Refused` with the cause and leaves the project unchanged.
"""

from fmdesk.api._changes import done, replan
from fmdesk.api._departments import ask_seats
from fmdesk.api._files import export, import_file, report
from fmdesk.api._hybrid import release, rota
from fmdesk.api._installation import self_test
from fmdesk.api._records import check, demo, erase, list_records
from fmdesk.api._shared import Result
from fmdesk.api._solvers import assign_locations, level, seat, sequence
from fmdesk.errors import Refused

__all__ = [
    "Refused",
    "Result",
    "ask_seats",
    "assign_locations",
    "check",
    "demo",
    "done",
    "erase",
    "export",
    "import_file",
    "level",
    "list_records",
    "release",
    "replan",
    "report",
    "rota",
    "seat",
    "self_test",
    "sequence",
]
