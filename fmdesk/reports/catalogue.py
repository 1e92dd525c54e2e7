"""Every report, under the name that the command line knows it by."""

from collections.abc import Callable
from dataclasses import dataclass

from fmdesk.errors import Refused
from fmdesk.reports.move_schedule import add_move_schedule
from fmdesk.reports.printout import Printout, Request
from fmdesk.reports.timeline import add_timeline


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    about: str
    add_pages: Callable[[Printout], None]

    def lay_out(self, request: Request) -> Printout:
        printout = Printout(request, self.title)
        self.add_pages(printout)
        return printout


REPORTS = (
    Report("move-schedule", "Move schedule", "Who and what moves, from where, to where and when.", add_move_schedule),
    Report("timeline", "Timeline", "The Gantt chart.", add_timeline),
)


def find_report(name: str) -> Report:
    found = next((each for each in REPORTS if each.name == name), None)
    if found is None:
        raise Refused(f"There is no report “{name}”. The reports are {', '.join(each.name for each in REPORTS)}.")
    return found
