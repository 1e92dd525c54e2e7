"""Bringing a building from IFC, DXF or COBie into the project, as a new building or as a revision of a known one."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.exchange.range_checks import require_in_bounds
from fmdesk.model.base import R, Record, Root, derived_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureModel, Item
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line, Placement, Status
from fmdesk.model.naming import counted, folded, label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Building, Fixture, Floor, Space, SpaceKind, SpaceUse, Underlay, Zone
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.schema import RECORD_TYPES, remapped
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.units import area_in_both
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.plans.hierarchy import rooms_by_space

# The user's own settings. A file fills them in where they are unset, and never overrules them.
_USER_SETTINGS = {Space: ("use", "capacity", "accessible"), Item: ("category", "user_type", "tag", "built_in")}
_POSITION = ("floor_id", "x", "y", "rotation")


@dataclass
class Incoming:
    """What a file holds, as records that point only at each other."""

    source: str
    records: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stand_in_names: set[str] = field(default_factory=set)  # Ids of records whose name fmdesk made up.
    is_export: bool = False  # Written by fmdesk, so an empty field means empty and not unknown.
    is_partial: bool = False  # An export with parts left out, which can add records and never revise one.


def _pair_up(ids: dict[str, str], new: Iterable[R], old: Iterable[R], key: Callable[[R], Hashable]) -> None:
    """Match the records that are still unmatched, where a key is the only one of its value on both sides."""
    taken = set(ids.values())
    groups: dict[Hashable, tuple[list[R], list[R]]] = defaultdict(lambda: ([], []))
    for record in new:
        if record.id not in ids:
            groups[key(remapped(record, ids))][0].append(record)
    for record in old:
        if record.id not in taken:
            groups[key(record)][1].append(record)
    for value, (fresh, known) in groups.items():
        if value is not None and len(fresh) == len(known) == 1:
            ids[fresh[0].id] = known[0].id


def match(project: Project, file: Project) -> dict[str, str]:
    """Return the project's id for each record of the file that it already has: by GlobalId, then by name or code."""
    ids = {}
    for record in file.records():
        if known := project.lookup(record.id):
            ids[record.id] = record.id if type(known) is type(record) else derived_id(type(record).__name__, record.id)
    # Matched rooms identify their floor, and floors their building, even if those were renamed.
    for kind, holder in ((Space, "floor_id"), (Floor, "building_id")):
        votes = Counter(
            (getattr(record, holder), getattr(known, holder))
            for record in file.all(kind)
            if (known := project.find(kind, ids.get(record.id)))
        )
        for (new_id, old_id), _ in votes.most_common():
            if new_id and old_id and new_id not in ids and old_id not in ids.values():
                ids[new_id] = old_id
    _pair_up(ids, file.all(Building), project.all(Building), lambda each: folded(each.name))
    _pair_up(ids, file.all(Floor), project.all(Floor), lambda each: (each.building_id, folded(each.name)))
    for key in (
        lambda each: (each.floor_id, folded(each.code)) if each.code else None,
        lambda each: (each.floor_id, folded(each.code), folded(each.name)),
    ):
        _pair_up(ids, file.all(Space), project.all(Space), key)
    # Rooms from a list that named no floor, or no building.
    floors = project.table(Floor)
    loose = [
        each
        for each in project.all(Space)
        if not each.outline
        and (not each.floor_id or not floors[each.floor_id].building_id or not floors[each.floor_id].name)
    ]
    _pair_up(ids, (each for each in file.all(Space) if each.outline), loose, lambda each: folded(each.code) or None)
    _pair_up(ids, file.all(Item), project.all(Item), lambda each: each.tag or None)
    _pair_up(ids, file.all(Organisation), project.all(Organisation), lambda each: (folded(each.name), each.external))
    _pair_up(ids, file.all(Person), project.all(Person), lambda each: each.employee_id or None)
    _pair_up(ids, file.all(Person), project.all(Person), lambda each: folded(each.email) or None)
    _pair_up(ids, file.all(Person), project.all(Person), lambda each: (folded(each.name), each.employee_id))
    _pair_up(
        ids,
        file.all(FurnitureModel),
        project.all(FurnitureModel),
        lambda each: (each.manufacturer_id, each.model_number),
    )
    return ids


def _merged(old: R, new: R, keep: Iterable[str]) -> R:
    """Return the old record with the file's values, except those that the file leaves unset or that are in `keep`."""
    values: dict[str, Any] = {}
    for each in fields(new):
        value, own = getattr(new, each.name), getattr(old, each.name)
        if each.name == "properties":
            value = tuple(({group.name: group for group in own} | {group.name: group for group in value}).values())
        elif each.name in _USER_SETTINGS.get(type(new), ()) and own != each.default:
            continue
        if each.name not in keep and (value != each.default or each.name in ("vanished", "rotation", "elevation")):
            values[each.name] = value
    return replace(old, **values)


def _take_project_info(draft: Draft, project: Project, file: Project) -> list[Record]:
    """Return the file's records to merge. Only an empty project takes the file's name and calendar."""
    records = list(file.records())
    if not file.table(ProjectInfo) or project.lookup(file.info.id):
        return records
    if all(isinstance(each, ProjectInfo) or each.id == project.info.calendar_id for each in project.records()):
        calendar = project.find(Calendar, project.info.calendar_id)
        if calendar is None or _without_audit_fields(calendar) == Calendar(id=calendar.id, name=calendar.name):
            for each in project.records():
                draft.remove(each)
            return records
    return [
        replace(each, calendar_id=each.calendar_id or file.info.calendar_id)
        if isinstance(each, Schedule) and each.parent_id is None
        else each
        for each in records
        if not isinstance(each, ProjectInfo)
    ]


def _without_audit_fields(record: Record) -> Record:
    return replace(record, changed_at=None, changed_by="") if isinstance(record, Root) else record


def _has_moved_since_export(project: Project, file: Project, subject_id: str) -> bool:
    """Whether the project has recorded a stay, or the end of one, that an export does not know."""
    return any(
        (theirs := file.find(Placement, stay.id)) is None or (stay.end is not None and theirs.end is None)
        for stay in project.where(Placement, "subject_id", subject_id)
    )


def _take_export(draft: Draft, project: Project, file: Project, old: Record | None, new: Record) -> None:
    """A record of fmdesk's own export replaces the known one, but what has happened since is not undone."""
    if isinstance(new, Placement) and _has_moved_since_export(project, file, new.subject_id):
        return
    if isinstance(old, Line) and old.status is Status.COMPLETED:
        return
    if isinstance(old, Item) and _has_moved_since_export(project, file, old.id):
        new = replace(new, **{name: getattr(old, name) for name in _POSITION})
    if isinstance(old, Space) and isinstance(new, Space) and new.in_use_from is None:
        new = replace(new, in_use_from=old.in_use_from)
    if old is None or _without_audit_fields(old) != new:
        draft.put(new)


def merge(project: Project, incoming: Incoming, name: str) -> Change:
    """Merge a file's records into the project: add the new ones, update the known ones and remove missing rooms."""
    file = Project(incoming.records)
    require_in_bounds(file, incoming.records)
    ids, draft, rooms = match(project, file), Draft(project), rooms_by_space(project)
    for original in _take_project_info(draft, project, file):
        new = remapped(original, ids)
        old = project.lookup(new.id)
        if old and incoming.is_partial:
            continue
        if incoming.is_export and (old is None or new.id == original.id):
            _take_export(draft, project, file, old, new)
        elif isinstance(old, Line) and old.status is Status.COMPLETED:
            continue
        elif isinstance(new, Placement):
            # Keep the places recorded in the project: the architect's file knows nothing of later moves.
            if not project.where(Placement, "subject_id", new.subject_id):
                draft.put(new)
        elif old is None or isinstance(new, Fixture) or (isinstance(new, Underlay) and incoming.source == "dxf"):
            draft.put(new)
        else:
            keep = ["id", *(["name"] if original.id in incoming.stand_in_names else [])]
            if isinstance(original, Item):
                here, there = recorded_space(project, new.id), recorded_space(file, original.id)
                if original.x is None or (here and rooms[here] != ids.get(there or "", there) != here):
                    keep += _POSITION
            if isinstance(new, Space) and isinstance(old, Space) and old.outline and not new.outline:
                keep.append("source")
            if isinstance(new, Floor) and incoming.source == "dxf":
                keep.append("elevation")
            merged = draft.put(_merged(old, new, keep))
            if isinstance(merged, Space) and isinstance(old, Space) and merged.floor_id != old.floor_id:
                for part in project.descendants(old):
                    draft.update(part, floor_id=merged.floor_id)
    draft.notes += incoming.notes
    _remove_missing(draft, project, file, ids, incoming.source)
    return draft.change(name, imported=True)


def _remove_missing(draft: Draft, project: Project, file: Project, ids: dict[str, str], source: str) -> None:
    """Remove the rooms and fixtures that the revision lacks. A room that is in use is marked as vanished instead."""
    present = {ids.get(record.id, record.id) for record in file.records()}
    floor_ids = {floor.id for floor in project.all(Floor) if floor.id in present}
    earlier = [
        each for floor_id in floor_ids for each in project.where(Space, "floor_id", floor_id) if each.source == source
    ]
    gone = [room for room in earlier if room.id not in present]
    # A file with few of the known rooms, or none drawn, is another discipline's model and no revision of this one.
    if gone and (
        len(gone) * 2 > len(earlier) or (source != "cobie" and not any(each.outline for each in file.all(Space)))
    ):
        draft.notes.append(
            f"{counted(len(gone), 'known room')} on these floors are not in this file, and were left alone."
        )
        return
    for room in gone:
        if any(not isinstance(other, Zone) for _, other in draft.referrers(room)):
            draft.update(room, vanished=True)
        else:
            remove_with_dependants(draft, [room])
    for floor_id in {ids.get(fixture.floor_id or "", fixture.floor_id) for fixture in file.all(Fixture)}:
        for fixture in project.where(Fixture, "floor_id", floor_id):
            if fixture.source == source and fixture.id not in present:
                draft.remove(fixture)


def room_differences(project: Project, change: Change) -> list[tuple[str, str]]:
    """List what a revision does to rooms, as (what happens, to which), for the preview."""
    rows = []
    for before, after in change.pairs:
        if isinstance(after, Space) and isinstance(before, Space):
            if after.vanished and not before.vanished:
                rows.append(("Missing, but in use: kept", label(project, before.id)))
            elif details := list(_room_changes(before, after)):
                rows.append(("Changed", f"{label(project, before.id)}: {', '.join(details)}"))
        elif isinstance(after, Space):
            rows.append(("Added", f"{after.code} {after.name}".strip()))
        elif isinstance(before, Space):
            rows.append(("Removed", f"{before.code} {before.name}".strip()))
    return sorted(rows)


def _room_changes(before: Space, after: Space) -> Iterable[str]:
    if before.code != after.code:
        yield f"renumbered to {after.code}"
    if before.name != after.name:
        yield f"renamed to {after.name}"
    if before.floor_id != after.floor_id:
        yield "on another floor"
    if before.outline != after.outline:
        old, new = geometry.area(before.outline), geometry.area(after.outline)
        yield (
            f"outline, from {area_in_both(old, 1)} to {area_in_both(new, 1)}" if before.outline else "gains its outline"
        )


def summarise_import(change: Change) -> str:
    """Summarise what an import adds, changes and removes."""
    tallies: dict[str, Counter[str]] = {"Added": Counter(), "Changed": Counter(), "Removed": Counter()}
    for before, after in change.pairs:
        record = after or before
        if isinstance(record, Root | Attendance) and type(record).__name__ not in (
            "Element",
            "ProjectInfo",
            "Calendar",
        ):
            word = RECORD_TYPES[type(record)]
            if isinstance(record, Space):
                word = "room" if record.kind is SpaceKind.ROOM else "workstation"
            elif isinstance(record, Organisation) and record.external:
                word = "manufacturer"
            if before and after:
                tallies["Changed"][word] += 1
            else:
                tallies["Added" if after else "Removed"][word] += 1
    sentences = [
        f"{verb} {listed((counted(count, word) for word, count in tally.items()), 30)}."
        for verb, tally in tallies.items()
        if tally
    ]
    placed = sum(isinstance(after, Placement) and before is None for before, after in change.pairs)
    if placed and not tallies["Added"]:
        sentences.append(f"Recorded {counted(placed, 'new place')}.")
    return " ".join(sentences) or (
        "Updated the plan." if change.pairs else "Nothing changed: the project already has all of it."
    )


def use_note(spaces: Iterable[Space]) -> list[str]:
    """Return a note on how many rooms had their use guessed, if any."""
    guessed = sum(space.use is not SpaceUse.NOT_SET for space in spaces)
    note = f"The use of {counted(guessed, 'room')} (office, corridor and so on) was guessed from names or shapes."
    return [note] if guessed else []
