"""What follows when someone leaves: their later moves are cancelled, and their things are collected."""

from collections.abc import Iterable
from dataclasses import replace

from fmdesk.edits.moves.placements import update_progress
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Line, Status
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import root_schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment, has_left
from fmdesk.planning.scheduling.scheduler import TIMING_SOURCES, timetable


def _pending_lines(project: Project, person_ids: Iterable[str]) -> list[Line]:
    return [each for one in person_ids for each in project.where(Line, "subject_id", one) if each.status in PENDING]


def cancel_moves_after_leaving(draft: Draft, leaver_ids: Iterable[str] | None = None) -> None:
    """Cancel every pending move that is dated after its person's last day, and say so."""
    cancelled: list[tuple[Element, Person]] = []
    for line in _pending_lines(draft, employment(draft).leaves if leaver_ids is None else leaver_ids):
        person = draft.get(Person, line.subject_id)
        # A task that a scenario shares with the live plan goes by its live date.
        elements = sorted(draft.where(Element, "task_id", line.task_id), key=lambda e: root_schedule(draft, e).scenario)
        if elements and person.end_date and has_left(person, timetable(draft)[elements[0].id].start.date()):
            note = "\n".join(filter(None, (line.note, f"Cancelled: their last day is {date_text(person.end_date)}.")))
            draft.update(line, status=Status.CANCELLED, no_show=False, note=note)
            cancelled.append((elements[0], person))
    times = timetable(draft) if cancelled else {}
    for element, _ in cancelled:
        update_progress(draft, element, times[element.id])
    if live := [person for element, person in cancelled if not root_schedule(draft, element).scenario]:
        names = listed(sorted({person.id: person.name for person in live}.values()), 5)
        draft.notes.append(f"Cancelled {counted(len(live), 'move')} that would come after leaving: {names}.")


def with_leavers_moves_cancelled(project: Project, change: Change) -> Change:
    """Add the cancellations that a new end date, or a move's new date, calls for."""
    if change.kinds.isdisjoint({Person, Line, *TIMING_SOURCES}):
        return change
    leavers = {after.id for _, after in change.pairs if isinstance(after, Person) and after.end_date}
    known = employment(project).leaves
    leavers |= {after.subject_id for _, after in change.pairs if isinstance(after, Line) and after.subject_id in known}
    if not change.kinds.isdisjoint(TIMING_SOURCES):
        leavers |= {each.subject_id for each in _pending_lines(project, known)}
    if not (Line in change.kinds and leavers) and not _pending_lines(project, leavers):
        return change
    draft = Draft(project)
    draft.take(change)
    cancel_moves_after_leaving(draft, sorted(leavers))
    return replace(change, pairs=draft.change("").pairs, notes=tuple(draft.notes))


def collect_items(project: Project, person_ids: Iterable[str]) -> Change:
    """Take leavers' items back. They stay where they are, and are free to be given to someone else."""
    draft, people = Draft(project), list(person_ids)
    for person_id in people:
        for item in draft.where(Item, "assignee_ids", person_id):
            draft.update(item, assignee_ids=tuple(each for each in item.assignee_ids if each != person_id))
    if not (change := draft.change(f"Collect the items of {listed(label(project, each) for each in people)}")).pairs:
        raise Refused("They have no items left to collect.")
    return change
