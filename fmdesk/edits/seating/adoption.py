"""Making a scenario live, without losing what has happened in the schedule that it replaces."""

from collections import defaultdict
from dataclasses import dataclass, replace

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.scheduling.tasks import append_task
from fmdesk.errors import Refused
from fmdesk.model.base import derived_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line, Status
from fmdesk.model.moves.packs import IssuedMove, PackRevision
from fmdesk.model.naming import counted, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.programs import StackShift
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.comparison import stale_lines

Move = tuple[Element, Line]


@dataclass(frozen=True)
class LiveOnly:
    """What the replaced schedule has and the scenario lacks, usually because it was added after the copy was made."""

    moves: list[Move]  # Pending, for subjects that the scenario does not move.
    withdrawals: list[tuple[Line, Status]]  # The scenario's pending copies of moves that are held or called off.
    activities: list[Element]


def _moves(project: Project, schedule: Schedule) -> list[Move]:
    return [
        (each, line) for each in elements_in(project, schedule) for line in project.where(Line, "task_id", each.task_id)
    ]


def _is_copy(copy: Line, line_id: str, task_ids: set[str]) -> bool:
    return copy.id == line_id or any(copy.id == derived_id(task_id, line_id) for task_id in task_ids)


def live_only(project: Project, scenario: Schedule) -> LiveOnly:
    """Find what adopting the scenario would lose from the schedule that it replaces."""
    if (replaced := project.find(Schedule, scenario.replaces_id)) is None:
        return LiveOnly([], [], [])
    live, own, elements = _moves(project, replaced), _moves(project, scenario), elements_in(project, scenario)
    task_ids, names = {each.task_id for each in elements}, {label(project, each.id) for each in elements}
    copies: dict[str, list[Line]] = defaultdict(list)
    for _, line in own:
        if line.status is not Status.COMPLETED:
            copies[line.subject_id].append(line)
    return LiveOnly(
        [(element, line) for element, line in live if line.status in PENDING and not copies[line.subject_id]],
        [
            (copy, line.status)
            for _, line in live
            if line.status not in (*PENDING, Status.COMPLETED)
            for copy in copies[line.subject_id]
            if copy.status in PENDING and _is_copy(copy, line.id, task_ids)
        ],
        [
            each
            for each in elements_in(project, replaced)
            if label(project, each.id) not in names
            and not (timetable(project)[each.id].is_summary or project.where(Line, "task_id", each.task_id))
        ],
    )


def _copy_live_only(draft: Draft, project: Project, scenario: Schedule) -> None:
    """Copy what only the live schedule has into the scenario. The tasks are pinned, because their links are lost."""
    found, task_ids = live_only(project, scenario), {}
    for element in {each.id: each for each in (*(home for home, _ in found.moves), *found.activities)}.values():
        old = project.get(Task, element.task_id)
        task = replace(
            old,
            id=derived_id(scenario.id, old.id),
            constraint=Constraint.MUST_START_ON,
            constraint_time=timetable(project)[element.id].start,
        )
        kept = ("duration", "elapsed", "calendar_id", "actual_start", "actual_finish", "completion")
        task_ids[element.id] = append_task(
            draft, scenario.id, task, **{each: getattr(element, each) for each in kept}
        ).task_id
    for element, line in found.moves:
        draft.update(line, task_id=task_ids[element.id])
    for line, status in found.withdrawals:
        draft.update(line, status=status)


def _transfer_revisions(draft: Draft, replaced: Schedule, scenario: Schedule) -> None:
    """Pass issued packs to the scenario, so that moves keep their numbers and later changes are compared with them."""
    if not (revisions := draft.where(PackRevision, "schedule_id", replaced.id)):
        return
    remove_with_dependants(draft, draft.where(PackRevision, "schedule_id", scenario.id))
    own = _moves(draft, scenario)
    task_ids = {element.task_id for element, _ in own}
    by_subject: dict[str, list[Move]] = defaultdict(list)
    for element, line in own:
        by_subject[line.subject_id].append((element, line))

    def followed(move: IssuedMove) -> IssuedMove:
        moves = by_subject[move.subject]
        successor = next(((element, line) for element, line in moves if _is_copy(line, move.line, task_ids)), None)
        return replace(move, element=successor[0].id, line=successor[1].id) if successor else move

    for revision in revisions:
        draft.update(revision, schedule_id=scenario.id, moves=tuple(map(followed, revision.moves)))


def _remove_replaced(draft: Draft, replaced: Schedule, scenario: Schedule) -> None:
    """Remove the replaced schedule. Its completed moves are history, so they pass to the scenario first."""
    scenario_elements = {each.task_id: each for each in elements_in(draft, scenario)}
    for element in elements_in(draft, replaced):
        lines = draft.where(Line, "task_id", element.task_id)
        progress = {name: getattr(element, name) for name in ("actual_start", "actual_finish", "completion")}
        if successor := scenario_elements.get(element.task_id):
            if element.actual_start:
                draft.update(successor, **progress)
        elif done := [each for each in lines if each.status is Status.COMPLETED]:
            copies = [each for task_id in scenario_elements for each in draft.where(Line, "task_id", task_id)]
            moves = {(each.subject_id, each.expected_from_id, each.to_id) for each in done}
            duplicates = [each for each in copies if (each.subject_id, each.expected_from_id, each.to_id) in moves]
            remove_with_dependants(draft, duplicates)
            task = Task(name=f"{label(draft, element.id)} (done)", move_type=MoveType.NOT_DEFINED)
            progress |= {"actual_finish": element.actual_finish or element.actual_start, "completion": 100}
            append_task(draft, scenario.id, task, **progress)
            for line in done:
                draft.update(line, task_id=task.id)
    _transfer_revisions(draft, replaced, scenario)
    for other in draft.where(Schedule, "replaces_id", replaced.id):
        draft.update(other, replaces_id=None if other.id == scenario.id else scenario.id)
    remove_with_dependants(draft, [draft.get(Schedule, replaced.id)])


def adopt(project: Project, scenario: Schedule, *, keep_live_only: bool = False) -> Change:
    """Make a scenario live, in place of the schedule that it replaces."""
    if not scenario.scenario or scenario.parent_id:
        raise Refused(f"“{scenario.name}” is not a scenario.")
    draft = Draft(project)
    if replaced := project.find(Schedule, scenario.replaces_id):
        if keep_live_only:
            _copy_live_only(draft, project, scenario)
        _remove_replaced(draft, replaced, scenario)
        draft.notes.append(f"It takes the place of “{replaced.name}”.")
    draft.update(scenario, scenario=False, replaces_id=None)
    for shift in project.where(StackShift, "scenario_id", scenario.id):
        draft.remove(shift)
    if stale := stale_lines(project, scenario.id):
        draft.notes.append(f"Check {counted(len(stale), 'move')} that the live plan had overtaken: see Problems.")
    return draft.change(f"Adopt {scenario.name}")
