"""Which page of the manual F1 opens for each pane and dialog."""

from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QDialog

from fmdesk.ui.commands import (
    changes,
    desks,
    edit,
    exchange,
    file,
    furniture,
    hybrid,
    inventories,
    move_day,
    pages,
    plan,
    reports,
    schedule,
    seat_choices,
    sequencing,
    space_planning,
    staff,
    view,
)
from fmdesk.ui.commands.command import Command, actions_of
from fmdesk.ui.help.pages import FRONT
from fmdesk.ui.page_ids import LowerTabId, PageId
from fmdesk.ui.shell.project_view import ProjectView
from fmdesk.ui.widgets.tabs import LazyTabs
from fmdesk.ui.workspace import Workspace

# A tab that is not listed has the page of its main tab.
_HOW_TO: dict[PageId | LowerTabId, str] = {
    PageId.PLAN: "move-people.md",
    PageId.SCHEDULE: "waves.md",
    PageId.MOVES: "record-moves.md",
    PageId.REQUESTS: "move-people.md#handle-a-move-request",
    PageId.RESOURCES: "timeline.md#fit-the-work-to-the-crews",
    PageId.CHECKLISTS: "timeline.md#add-the-same-steps-to-every-wave",
    PageId.PUNCH_LIST: "record-moves.md#note-a-snag",
    PageId.COSTS: "figures.md#what-will-the-moves-cost",
    PageId.SPACES: "rooms-and-desks.md",
    PageId.NEIGHBOURHOODS: "hybrid.md#make-a-neighbourhood",
    PageId.WORKSTATIONS: "rooms-and-desks.md#add-desks",
    PageId.STANDARDS: "assets.md#design-a-standard-workstation",
    PageId.PEOPLE: "hr-list.md",
    PageId.LEAVERS: "joiners-and-leavers.md#someone-is-leaving",
    PageId.FURNITURE: "assets.md",
    PageId.INVENTORIES: "assets.md#take-stock",
    PageId.STOCK_TAKES: "assets.md#take-stock",
    PageId.SPACE_PLANNING: "seating.md#say-what-people-need",
    PageId.DEMAND: "figures.md#will-we-run-out-of-desks",
    PageId.STACK_PLAN: "seating.md#move-departments-between-floors",
    PageId.SCENARIOS: "seating.md#compare-scenarios-and-adopt-one",
    PageId.SEAT_CHOICES: "seat-choices.md",
    PageId.ATTENDANCE: "attendance.md",
    PageId.DASHBOARD: "figures.md",
    PageId.REPORTS: "print-the-pack.md",
    LowerTabId.TIMELINE: "timeline.md",
    LowerTabId.PROBLEMS: "problems.md",
    LowerTabId.THIS_WEEK: "window.md#see-what-needs-attention-this-week",
}
# Any other command's dialog has the page of the pane behind it.
COMMAND_PAGES: dict[str, tuple[Command, ...]] = {
    "assets.md#design-a-standard-workstation": (furniture.design, furniture.edit_standard, furniture.stamp),
    "assets.md#take-stock": (inventories.add, inventories.add_by_filter, inventories.revalue, inventories.stock_take),
    "assets.md": (furniture.add_type, furniture.add_model, furniture.add_item, furniture.to_storage, furniture.review),
    "attendance.md": (hybrid.import_attendance,),
    "changes.md#a-wave-has-to-slip": (changes.postpone, move_day.carry_forward, schedule.shift),
    "changes.md#the-rules-have-changed": (changes.edit_rules, changes.replan),
    "crew-page.md#before-the-day": (pages.crew_page,),
    "crew-page.md#back-at-the-office": (pages.import_ticks,),
    "figures.md#how-full-are-we-and-who-pays": (space_planning.set_chargeback,),
    "figures.md#what-will-the-moves-cost": (move_day.add_rate,),
    "find-a-colleague.md": (pages.colleague_page,),
    "give-up-a-floor.md": (hybrid.give_up_floor,),
    "hybrid.md#choose-team-days": (hybrid.choose_team_days,),
    "hybrid.md#make-a-neighbourhood": (hybrid.add_neighbourhood,),
    "joiners-and-leavers.md#someone-is-joining": (edit.add_person, staff.find_desks),
    "joiners-and-leavers.md#someone-is-leaving": (staff.set_last_day, plan.depart),
    "move-people.md#plan-a-move": (plan.move_to, plan.allocate, schedule.join_task),
    "move-people.md#handle-a-move-request": (move_day.add_request, move_day.import_requests, move_day.plan_requests),
    "no-shows.md": (changes.everyone_moved,),
    "other-programs.md#bring-a-file-in": (file.import_file,),
    "other-programs.md#send-a-file-out": tuple(filter(None, (*file.EXPORTS, *exchange.EXPORTS))),
    "print-the-pack.md": (reports.details,),
    "record-moves.md#someone-moved-early-late-or-to-another-desk": (changes.record_move,),
    "record-moves.md#note-a-snag": (move_day.add_snag,),
    "rooms-and-desks.md": (plan.add_building, plan.add_floor, plan.add_room, plan.add_zone, plan.use_and_capacity),
    "rooms-and-desks.md#add-desks": (desks.fill, plan.add_desks),
    "rooms-and-desks.md#renumber-the-desks": (desks.renumber_desks,),
    "safekeeping.md#erase-someones-personal-data": (edit.erase_person, edit.erase_selected),
    "seat-choices.md#send-the-workbooks": (seat_choices.write_workbooks,),
    "seat-choices.md#take-in-the-answers": (seat_choices.import_answers,),
    "seat-choices.md#see-who-has-answered": (seat_choices.stop_waiting,),
    "seating.md#seat-people-automatically": (space_planning.seat_automatically,),
    "seating.md#say-what-people-need": (space_planning.add_program, space_planning.add_interaction),
    "seating.md#move-departments-between-floors": (space_planning.shift, space_planning.seat_the_stack),
    "seating.md#compare-scenarios-and-adopt-one": (
        space_planning.new_scenario,
        space_planning.copy_scenario,
        space_planning.adopt_scenario,
    ),
    "timeline.md": (schedule.add_schedule, schedule.wait_for, schedule.calendars),
    "timeline.md#add-the-same-steps-to-every-wave": (
        move_day.add_checklist,
        move_day.edit_checklist,
        move_day.apply_checklist,
    ),
    "timeline.md#fit-the-work-to-the-crews": (sequencing.add_resource, sequencing.assign_resources, sequencing.level),
    "waves.md": (sequencing.sequence_moves,),
    "window.md#find-a-command": (view.find_command,),
}


@runtime_checkable
class HasHelpPage(Protocol):
    """A dialog that has a page of its own, because its command does not tell what it is about."""

    help_page: str


def topic_of(pane_id: PageId | LowerTabId) -> str:
    if isinstance(pane_id, PageId) and pane_id not in _HOW_TO:
        pane_id = pane_id.main_tab
    return f"docs/how-to/{_HOW_TO[pane_id]}"


def _shown_page(tabs: LazyTabs) -> PageId:
    page = tabs.page(tabs.current_id)
    return _shown_page(page) if isinstance(page, LazyTabs) else tabs.current_id


def current_topic(workspace: Workspace) -> str:
    """Return the address of the page for the lower pane if that has the focus, and else for the tab that is shown."""
    view = workspace.window.findChild(ProjectView)
    if view is None or not view.isVisible():
        return FRONT
    if view.lower_room.is_filling or (view.is_focus_below and not view.lower_room.is_folded):
        return topic_of(view.lower_tab_id)
    page_id = _shown_page(view.pages)
    return topic_of(PageId.ROOMS if page_id == PageId.PLAN and workspace.tool else page_id)


def dialog_topic(workspace: Workspace, dialog: QDialog) -> str:
    """Return the address of the page for a dialog: its own, or that of the command that opened it, or the pane's."""
    if isinstance(dialog, HasHelpPage):
        return f"docs/how-to/{dialog.help_page}"
    for command in reversed(actions_of(workspace).running):
        if page := next((page for page, commands in COMMAND_PAGES.items() if command in commands), None):
            return f"docs/how-to/{page}"
    return current_topic(workspace)
