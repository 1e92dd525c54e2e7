"""The menu bar."""

from fmdesk.ui.commands import (
    desks,
    edit,
    exchange,
    file,
    furniture,
    help_menu,
    hybrid,
    inventories,
    move_day,
    plan,
    properties,
    reports,
    schedule,
    sequencing,
    space_planning,
    view,
)
from fmdesk.ui.commands.command import Entries

RECENT = "Open &recent"

MENUS: dict[str, Entries] = {
    "&File": (
        *(file.new, file.open_project, (RECENT, ()), file.open_sample, None),
        *(
            file.import_file,
            file.paste_table,
            ("Blank &template", file.TEMPLATES),
            ("&Export", (*file.EXPORTS, None, *exchange.EXPORTS)),
            None,
        ),
        *(file.save, file.save_copy, file.show_backups, None, file.close, file.quit_program),
    ),
    "&Edit": (
        *(edit.undo, edit.redo, None, *edit.IN_TABLES, None),
        *(edit.find, edit.delete_selection, edit.erase_person, None),
        *(edit.add_person, edit.add_department, properties.standard_set, properties.custom, None, edit.project_details),
    ),
    "&View": (
        *(*view.PAGES, None, view.show_timeline, view.show_problems, view.next_pane, view.previous_pane, None),
        *(view.zoom_in, view.zoom_out, view.fit_plan, view.side_by_side, None),
        *(view.today, view.day_before, view.day_after, view.go_to_date, None),
        (
            "Timeline",
            (
                view.timeline_in,
                view.timeline_out,
                view.fit_timeline,
                None,
                view.critical_path,
                view.show_float,
                view.show_baseline,
            ),
        ),
        ("Units", view.UNITS),
        ("Theme", view.THEMES),
    ),
    "&Plan": (
        *(
            plan.record_today,
            plan.plan_moves,
            None,
            plan.move_to,
            plan.unseat,
            plan.depart,
            plan.dispose,
            plan.allocate,
            None,
        ),
        *(("&Draw", plan.DRAWING), plan.turn, plan.turn_a_little, None),
        *(plan.add_building, plan.add_floor, plan.add_room, plan.add_desks, plan.add_zone, None),
        *(plan.use_and_capacity, plan.make_workstations, desks.fill, desks.renumber_desks),
    ),
    "&Schedule": (
        *(schedule.add_schedule, schedule.add_task, schedule.add_milestone, schedule.join_task, None),
        *(schedule.wait_for, schedule.link, schedule.unlink, None),
        ("Outline", (schedule.indent, schedule.outdent, schedule.move_up, schedule.move_down, schedule.fold)),
        *(
            *sequencing.MENU,
            None,
            schedule.mark_done,
            *move_day.MENU,
            None,
            schedule.shift,
            schedule.save_baseline,
            schedule.clear_baseline,
            schedule.calendars,
        ),
    ),
    "F&urniture": (
        *(
            furniture.add_item,
            furniture.duplicate,
            ("Align", furniture.ALIGNMENTS),
            furniture.to_storage,
            furniture.review,
            None,
        ),
        *(furniture.design, furniture.edit_standard, furniture.stamp, furniture.group, None),
        *(furniture.add_starter, furniture.add_type, furniture.add_model, furniture.add_space_type, None),
        *(
            inventories.add,
            inventories.add_selection,
            inventories.remove_selection,
            inventories.add_by_filter,
            inventories.revalue,
            inventories.stock_take,
        ),
    ),
    "Sp&ace planning": (*space_planning.MENU, None, *hybrid.MENU),
    "&Reports": (*reports.ALL, None, reports.issue, reports.details),
    "&Help": help_menu.MENU,
}
