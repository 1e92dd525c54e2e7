"""The function that adds each report's pages. It is kept out of the catalogue, which the menus load at the start."""

from collections.abc import Callable

from fmdesk.reports.checklists import add_it_list, add_punch_list
from fmdesk.reports.floor_case import add_floor_case
from fmdesk.reports.inventory import add_inventory
from fmdesk.reports.labels import add_alignment, add_labels
from fmdesk.reports.leavers import add_leavers
from fmdesk.reports.move_schedule import add_move_schedule
from fmdesk.reports.notices import add_notices
from fmdesk.reports.occupancy import add_occupancy
from fmdesk.reports.pack import add_changes, add_pack
from fmdesk.reports.placards import add_placards
from fmdesk.reports.plans import add_plans, add_seating
from fmdesk.reports.printout import Printout
from fmdesk.reports.timeline import add_timeline

CONTENTS: dict[str, Callable[[Printout], None]] = {
    "pack": add_pack,
    "changes": add_changes,
    "move-schedule": add_move_schedule,
    "timeline": add_timeline,
    "plans": add_plans,
    "seating": add_seating,
    "labels": add_labels,
    "label-alignment": add_alignment,
    "placards": add_placards,
    "notices": add_notices,
    "it-list": add_it_list,
    "punch-list": add_punch_list,
    "leavers": add_leavers,
    "occupancy": add_occupancy,
    "floor-case": add_floor_case,
    "inventory": add_inventory,
}
