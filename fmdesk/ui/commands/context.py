"""The menus of the right mouse button. Each shows those of its commands that apply."""

from fmdesk.ui.commands import (
    changes,
    desks,
    edit,
    furniture,
    hybrid,
    inventories,
    move_day,
    plan,
    properties,
    schedule,
    sequencing,
    space_planning,
    staff,
    view,
)
from fmdesk.ui.commands.command import Entries

_MOVING: Entries = (
    plan.move_to,
    plan.unseat,
    changes.record_move,
    staff.set_last_day,
    space_planning.pin,
    plan.depart,
    furniture.to_storage,
    plan.dispose,
    schedule.join_task,
)
_ROOMS: Entries = (
    plan.use_and_capacity,
    plan.add_desks,
    desks.fill,
    desks.renumber_desks,
    plan.allocate,
    plan.merge,
    plan.add_zone,
    hybrid.add_neighbourhood,
    furniture.group,
)
_LAST: Entries = (None, inventories.add_selection, properties.standard_set, properties.custom, edit.delete_selection)

SUBJECTS: Entries = (*_MOVING, None, edit.add_person, *_LAST, edit.erase_selected)
SPACES: Entries = (*_ROOMS, *_LAST)
CATALOGUE: Entries = (furniture.add_item, furniture.stamp, furniture.edit_standard, furniture.add_starter, *_LAST)
INVENTORIES: Entries = (inventories.add_by_filter, inventories.revalue, inventories.stock_take, *_LAST)
MOVES: Entries = (
    schedule.mark_done,
    changes.record_move,
    *move_day.ON_MOVES,
    plan.move_to,
    schedule.join_task,
    None,
    edit.delete_selection,
)
FLOORS: Entries = (
    plan.add_floor,
    plan.add_building,
    plan.add_room,
    None,
    hybrid.give_up_floor,
    None,
    edit.delete_selection,
)
PLAN: Entries = (
    *_MOVING,
    None,
    plan.turn,
    plan.turn_a_little,
    furniture.duplicate,
    *furniture.ALIGNMENTS,
    None,
    *_ROOMS,
    None,
    view.fit_plan,
    *_LAST,
    edit.erase_selected,
)
TASKS: Entries = (
    schedule.add_task,
    schedule.add_milestone,
    None,
    schedule.wait_for,
    schedule.link,
    schedule.unlink,
    schedule.indent,
    schedule.outdent,
    None,
    changes.everyone_moved,
    changes.postpone,
    schedule.mark_done,
    *move_day.ON_MOVES,
    move_day.apply_checklist,
    sequencing.assign_resources,
    schedule.shift,
    None,
    edit.delete_selection,
)
