"""Every report, under the name that the command line knows it by."""

from collections.abc import Callable
from dataclasses import dataclass

from fmdesk.errors import Refused
from fmdesk.reports.checklists import add_it_list, add_punch_list
from fmdesk.reports.inventory import add_inventory
from fmdesk.reports.labels import add_alignment, add_labels
from fmdesk.reports.move_schedule import add_move_schedule
from fmdesk.reports.notices import add_notices
from fmdesk.reports.occupancy import add_occupancy
from fmdesk.reports.pack import add_changes, add_pack
from fmdesk.reports.placards import add_placards
from fmdesk.reports.plans import add_plans, add_seating
from fmdesk.reports.printout import Printout, Request
from fmdesk.reports.timeline import add_timeline


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    about: str
    add_pages: Callable[[Printout], None]
    options: str = ""  # Those of the request that it heeds, beyond the schedule and the paper.

    def lay_out(self, request: Request) -> Printout:
        printout = Printout(request, self.title)
        self.add_pages(printout)
        return printout


REPORTS = (
    Report("pack", "Move pack", "Everything for the movers, IT and staff, in one go.", add_pack, "sort tiled labels"),
    Report(
        "changes",
        "Print changes",
        "What has changed since the pack was issued, with its new labels and notices.",
        add_changes,
        "labels",
    ),
    Report(
        "move-schedule",
        "Move schedule",
        "Who and what moves, from where, to where and when.",
        add_move_schedule,
        "sort xlsx",
    ),
    Report("timeline", "Timeline", "The Gantt chart.", add_timeline, "tiled"),
    Report("plans", "Move plans", "Each wave's origins and destinations, numbered as in the list.", add_plans),
    Report("seating", "Seating plans", "Who sits where on the date of the cursor.", add_seating),
    Report("labels", "Labels", "For each crate and item. Print them at actual size.", add_labels, "labels"),
    Report(
        "label-alignment",
        "Label alignment page",
        "Print it on plain paper, and hold it over a sheet of labels.",
        add_alignment,
        "labels",
    ),
    Report("placards", "Placards", "For doors and desks, with the occupants as planned.", add_placards),
    Report("notices", "Notices", "A page for each person, with their dates and a map.", add_notices),
    Report("it-list", "IT list", "Equipment and jacks to disconnect, reconnect and test.", add_it_list, "sort"),
    Report("punch-list", "Punch list", "Damage and snags, with room to add more by hand.", add_punch_list),
    Report("occupancy", "Occupancy", "Vacancy, area for each person, churn and chargeback.", add_occupancy),
    Report("inventory", "Inventory", "One inventory, or the whole register, by type.", add_inventory, "inventory"),
)


def find_report(name: str) -> Report:
    found = next((each for each in REPORTS if each.name == name), None)
    if found is None:
        raise Refused(f"There is no report “{name}”. The reports are {', '.join(each.name for each in REPORTS)}.")
    return found
