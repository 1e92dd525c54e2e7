"""Carrying out the fix that a problem offers."""

from datetime import datetime

from fmdesk.edits.deletion import delete
from fmdesk.edits.fields import set_line_fields
from fmdesk.edits.moves.leavers import collect_items
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.scheduling.timing import constrain, start_after
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, Schedule
from fmdesk.model.scheduling.task_tree import loop_through
from fmdesk.planning.moves.summary import move_of
from fmdesk.planning.problems.problem import Fix, Remedy


def apply_fix(project: Project, fix: Fix, now: datetime) -> Change:
    if fix.remedy is Remedy.DELETE:
        return delete(project, fix.record_ids)
    if fix.remedy is Remedy.COLLECT:
        return collect_items(project, fix.record_ids)
    if fix.remedy is Remedy.RESEAT:
        from fmdesk.edits.seating.offers import reseat  # It needs NumPy, which takes a while to load.

        return reseat(project, project.get(Schedule, fix.record_ids[0]), fix.record_ids[1:])
    if fix.remedy is Remedy.SEAT_MEANWHILE:
        from fmdesk.edits.seating.offers import seat_meanwhile

        return seat_meanwhile(project, *fix.record_ids)
    if fix.remedy is Remedy.ANOTHER_DESK:
        from fmdesk.edits.seating.offers import part_sharers

        return part_sharers(project, project.find(Element, fix.record_ids[0]), fix.record_ids[1:], now)
    element, draft = project.get(Element, fix.record_ids[0]), Draft(project)
    match fix.remedy:
        case Remedy.START_AFTER:
            return start_after(project, element, fix.record_ids[1])
        case Remedy.WAIT_FOR_SEAT:
            freeing = project.get(Element, fix.record_ids[1])
            if not loop_through(project, Link(predecessor_id=freeing.id, successor_id=element.id)):
                return start_after(project, element, freeing.id)
            line = project.get(Line, fix.record_ids[2])
            set_line_fields(draft, element, line, task_id=own_task(draft, freeing).id)
            who, early, late = (label(project, each) for each in (line.subject_id, element.id, freeing.id))
            draft.notes.append(f"“{late}” is linked to follow “{early}”, so {who} now moves with “{late}” instead.")
        case Remedy.COMPLETE:
            lines = project.where(Line, "task_id", element.task_id)
            return complete_lines(project, [(element, line) for line in lines if not line.no_show], now)
        case Remedy.DROP_CONSTRAINT:
            constrain(draft, element, Constraint.AS_SOON_AS_POSSIBLE, None)
        case Remedy.ACCEPT_ORIGIN:
            line = project.get(Line, fix.record_ids[1])
            set_line_fields(draft, element, line, expected_from_id=move_of(project, element, line).origin_id)
    return draft.change(fix.text)
