"""Changing the stack plan."""

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label, label
from fmdesk.model.project import Project
from fmdesk.model.seating.programs import StackShift
from fmdesk.planning.seating.stack import stack_of


def shift_block(project: Project, department_id: str | None, from_id: str | None, to_id: str, people: int) -> Change:
    """Move some or all of a department's people from one floor to another in the stack plan."""
    name = label(project, department_id) or "people with no department"
    free = [each for each in stack_of(project).blocks.get((from_id, department_id), ()) if each.can_move]
    if from_id == to_id:
        raise Refused(f"They are already on {floor_label(project, to_id)}.")
    if people < 1:
        raise Refused("At least one person must move.")
    if people > len(free):
        where = f"on {floor_label(project, from_id)}" if from_id else "without a seat"
        raise Refused(f"Only {counted(len(free), 'person')} of {name} {where} can move. Pinned people stay.")
    draft = Draft(project)
    position = max((each.position + 1 for each in project.all(StackShift)), default=0)
    draft.put(StackShift(position=position, department_id=department_id, from_id=from_id, to_id=to_id, people=people))
    return draft.change(f"Stack {counted(people, 'person')} on {floor_label(project, to_id)}")


def reset_stack(project: Project) -> Change:
    return Change("Reset the stack plan", tuple((each, None) for each in project.all(StackShift)))
