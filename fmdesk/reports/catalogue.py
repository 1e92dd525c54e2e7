"""Every report, under the name that the command line knows it by."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fmdesk.errors import Refused

if TYPE_CHECKING:
    from fmdesk.reports.printout import Printout, Request


@dataclass(frozen=True)
class Report:
    """A report that can be printed, as the menus and the command line list it."""

    name: str
    title: str
    about: str
    options: str = ""  # The options that apply besides the schedule and the paper, separated by spaces.

    def lay_out(self, request: "Request") -> "Printout":
        from fmdesk.reports.contents import CONTENTS
        from fmdesk.reports.printout import Printout

        printout = Printout(request, self.title)
        CONTENTS[self.name](printout)
        return printout


REPORTS = (
    Report("pack", "Move pack", "Everything for the movers, IT and staff, in one go.", "sort tiled labels"),
    Report(
        "changes",
        "Print changes",
        "What has changed since the pack was issued, with its new labels and notices.",
        "labels",
    ),
    Report(
        "move-schedule",
        "Move schedule",
        "Who and what moves, from where, to where and when.",
        "sort xlsx",
    ),
    Report("timeline", "Timeline", "The Gantt chart.", "tiled"),
    Report("plans", "Move plans", "Each wave's origins and destinations, numbered as in the list."),
    Report("seating", "Seating plans", "Who sits where on the date of the cursor."),
    Report("labels", "Labels", "For each crate and item. Print them at actual size.", "labels"),
    Report(
        "label-alignment",
        "Label alignment page",
        "Print it on plain paper, and hold it over a sheet of labels.",
        "labels",
    ),
    Report("placards", "Placards", "For doors and desks, with the occupants as planned."),
    Report("notices", "Notices", "A page for each person, with their dates and a map."),
    Report("it-list", "IT list", "Equipment and jacks to disconnect, reconnect and test.", "sort"),
    Report("punch-list", "Punch list", "Damage and snags, with room to add more by hand."),
    Report("leavers", "Leavers' items", "What to collect from people who have left or will leave, and where it is."),
    Report("occupancy", "Occupancy", "Vacancy, area for each person, churn and chargeback."),
    Report("floor-case", "Case for giving up floors", "Two pages for management: seats, demand, saving and waves."),
    Report("inventory", "Inventory", "One inventory, or the whole register, by type.", "inventory"),
)


def find_report(name: str) -> Report:
    found = next((each for each in REPORTS if each.name == name), None)
    if found is None:
        raise Refused(f"There is no report “{name}”. The reports are {', '.join(each.name for each in REPORTS)}.")
    return found
