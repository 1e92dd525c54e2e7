"""Deleting records, with whatever cannot stand without them."""

from collections import Counter
from collections.abc import Iterable

from fmdesk.edits.seating.shared_tasks import unshared
from fmdesk.errors import Refused
from fmdesk.model.base import OnDelete, Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Item, Standard
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line, Placement, Status
from fmdesk.model.moves.logistics import StatusChange
from fmdesk.model.naming import counted, listed, record_label
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Organisation, Person


def remove_with_dependants(draft: Draft, records: Iterable[Record]) -> None:
    """Remove records and their dependants, and clear the references to them. Refuses if a reference blocks it."""
    to_delete = {record.id: record for record in records}
    queue = list(to_delete.values())
    for record in queue:
        dependants = [other for ref, other in draft.referrers(record) if ref.on_delete is OnDelete.CASCADE]
        if isinstance(record, Element) and all(
            other.id in to_delete for other in draft.where(Element, "task_id", record.task_id)
        ):
            dependants.append(draft.get(Task, record.task_id))
        if isinstance(record, Item):
            dependants += draft.where(Item, "assembly_id", record.id)
        for dependant in dependants:
            if dependant.id not in to_delete:
                to_delete[dependant.id] = dependant
                queue.append(dependant)
    for record in queue:
        survivors = [(ref, other) for ref, other in draft.referrers(record) if other.id not in to_delete]
        if blockers := [other for ref, other in survivors if ref.on_delete is OnDelete.BLOCK]:
            users = listed(sorted(record_label(draft, other) for other in blockers))
            raise Refused(f"{record_label(draft, record)} cannot be deleted while these depend on it: {users}.")
        for ref, other in survivors:
            held = getattr(draft.get(type(other), other.id), ref.field)
            draft.update(other, **{ref.field: tuple(each for each in held if each != record.id) if ref.many else None})
    for record in queue:
        draft.remove(record)
    for stay in (each for each in queue if isinstance(each, Placement) and each.end is None):
        # An item whose space is deleted loses its position, unless it has its own shape, which needs one.
        if stay.space_id in to_delete and (item := draft.find(Item, stay.subject_id)) and not item.shape:
            draft.update(item, x=None, y=None, floor_id=None)


def redirect(draft: Draft, old: Record, new: Record, only: Iterable[Record] | None = None) -> None:
    """Make the references to `old` point at `new`: all of them, or those in the records in `only`."""
    chosen = None if only is None else {each.id for each in only}
    for reference, other in [each for each in draft.referrers(old) if chosen is None or each[1].id in chosen]:
        held = dict.fromkeys(
            new.id if each == old.id else each for each in reference.ids(draft.get(type(other), other.id))
        )
        draft.update(other, **{reference.field: tuple(held) if reference.many else new.id})


_REASSIGNABLE = (FurnitureType, FurnitureModel, SpaceType, Standard, Organisation, Person)


def users_of(project: Project, record: Record) -> list[Record]:
    """Return the records that refer to this one, would survive its deletion, and could refer to another instead."""
    if isinstance(record, Space):
        return [each for each in project.where(Line, "to_id", record.id) if each.status is not Status.COMPLETED]
    if not isinstance(record, _REASSIGNABLE):
        return []
    return [other for reference, other in project.referrers(record) if reference.on_delete is not OnDelete.CASCADE]


def can_stand_in(other: Record, record: Record) -> bool:
    """Whether `other` can replace `record`. A manufacturer cannot replace a department, or the reverse."""
    if isinstance(other, Organisation) and isinstance(record, Organisation) and other.external != record.external:
        return False
    return other.id != record.id


def reassign_and_delete(project: Project, record: Record, other_id: str) -> Change:
    """Delete a record after pointing its users at another."""
    draft, other = Draft(project), project.get(type(record), other_id)
    redirect(draft, record, other, only=users_of(project, record))
    remove_with_dependants(draft, [record])
    return draft.change(f"Replace {record_label(project, record)} by {record_label(project, other)}")


def delete(project: Project, ids: Iterable[str], viewed_id: str | None = None) -> Change:
    """Delete records with their dependants. In a viewed scenario, a shared line is deleted from the scenario only."""
    records = [record for record_id in ids if (record := project.lookup(record_id))]
    if any(isinstance(record, ProjectInfo) for record in records):
        raise Refused("The project's details can be changed, but not deleted.")
    draft = Draft(project)
    name = record_label(project, records[0]) if len(records) == 1 else counted(len(records), "thing")
    remove_with_dependants(draft, [unshared(draft, record, viewed_id) for record in records])
    return draft.change(f"Delete {name}")


def side_effects(project: Project, change: Change, ids: Iterable[str]) -> list[str]:
    """Describe what a deletion does beyond the records that were chosen, for the user to confirm."""
    chosen = set(ids)
    removed: Counter[str] = Counter()
    altered: Counter[str] = Counter()
    unplaced = []
    for before, after in change.pairs:
        if before is None or before.id in chosen or (isinstance(before, Task | StatusChange) and after is None):
            continue
        if isinstance(before, Placement):
            if (
                before.end is None
                and before.subject_id not in chosen
                and (subject := project.lookup(before.subject_id))
            ):
                unplaced.append(record_label(project, subject))
        elif after:
            altered[RECORD_TYPES[type(before)]] += 1
        else:
            removed[RECORD_TYPES[type(before)]] += 1

    def amounts(kinds: Counter[str]) -> str:
        return listed((counted(count, word) for word, count in kinds.items()), 9)

    effects = [f"This also deletes {amounts(removed)}."] if removed else []
    if unplaced:
        effects.append(f"{listed(sorted(unplaced))} will have no place.")
    if altered:
        effects.append(f"{amounts(altered)} will no longer refer to it.")
    return effects
