"""Putting a checklist's activities around moves."""

from collections.abc import Sequence
from itertools import pairwise

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.scheduling.tasks import append_task, put_under
from fmdesk.edits.scheduling.timing import put_link
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.logistics import Checklist, ChecklistStep
from fmdesk.model.naming import counted, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import WORKING_DAY
from fmdesk.model.scheduling.schedules import Constraint, Element, Task
from fmdesk.model.scheduling.task_tree import children, find_row, holder_id

STANDARD_NAME = "Standard move"
STANDARD_STEPS = (
    ChecklistStep(name="Send notices", duration=60, gap=2 * WORKING_DAY),
    ChecklistStep(name="Deliver crates", duration=4 * 60, gap=WORKING_DAY),
    ChecklistStep(name="Disconnect IT", duration=2 * 60),
    ChecklistStep(name="Reconnect IT", duration=2 * 60, after_move=True),
    ChecklistStep(name="Clean", duration=4 * 60, after_move=True),
    ChecklistStep(name="Collect crates", duration=2 * 60, after_move=True, gap=WORKING_DAY),
)


def _step_name(project: Project, step: ChecklistStep, move: Element) -> str:
    return f"{step.name}: {label(project, move.id)}"


def steps_of(project: Project, move: Element) -> list[Element]:
    """Return the tasks that checklists have put around a move."""
    names = {_step_name(project, step, move) for each in project.all(Checklist) for step in each.steps}
    return [
        each for each in project.where(Element, "schedule_id", move.schedule_id) if label(project, each.id) in names
    ]


def rename_with_steps(draft: Draft, move: Element, name: str) -> None:
    """Rename a move and its checklists' tasks, which are known as its own by their names."""
    old_name = label(draft, move.id)
    for step in steps_of(draft, move):
        set_task_fields(draft, step, name=label(draft, step.id).removesuffix(old_name) + name)
    set_task_fields(draft, move, name=name)


def checklist_of(project: Project, move: Element) -> Checklist | None:
    """Return the longest checklist that has been applied to a move."""
    present = {label(project, each.id) for each in steps_of(project, move)}
    applied = (
        e for e in project.all(Checklist) if e.steps and all(_step_name(project, s, move) in present for s in e.steps)
    )
    return max(applied, key=lambda each: len(each.steps), default=None)


def apply_checklist(project: Project, checklist: Checklist, moves: Sequence[Element]) -> Change:
    """Add a checklist's steps around each move, as linked tasks.

    Steps before a move run as late as possible, so that they follow when the move gets another date.
    """
    draft, added = Draft(project), 0
    draft.put(checklist)
    for move in moves:
        holder = find_row(draft, holder_id(move))
        assert holder
        rows = children(draft, holder)
        present = {label(draft, each.id) for each in rows}
        following = next(iter(rows[[each.id for each in rows].index(move.id) + 1 :]), None)
        names = {step: _step_name(draft, step, move) for step in checklist.steps}
        if present.issuperset(names.values()):
            continue
        before: list[tuple[Element, int]] = []
        after: list[tuple[Element, int]] = []
        for step in checklist.steps:
            constraint = Constraint.AS_SOON_AS_POSSIBLE if step.after_move else Constraint.AS_LATE_AS_POSSIBLE
            element = append_task(
                draft, move.schedule_id, Task(name=names[step], constraint=constraint), duration=step.duration
            )
            put_under(draft, element, holder, following if step.after_move else move)
            if step.after_move:
                after.append((element, step.gap))
            else:
                before.append((element, step.gap))
        for (earlier, gap), (later, _) in pairwise([*before, (move, 0)]):
            put_link(draft, earlier.id, later.id, lag=gap)
        for (earlier, _), (later, gap) in pairwise([(move, 0), *after]):
            put_link(draft, earlier.id, later.id, lag=gap)
        added += len(checklist.steps)
    if not added:
        raise Refused(f"The steps of “{checklist.name}” are there already.")
    draft.notes.append(f"Added {counted(added, 'linked task')}.")
    return draft.change(f"Apply {checklist.name}")
