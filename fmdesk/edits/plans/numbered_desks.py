"""Making many workstations at once, and numbering workstations in reading order."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from fmdesk.edits.plans.workstations import seat_someone
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, natural_key
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.desks.numbering import Numbering, reading_order
from fmdesk.planning.plans.hierarchy import desks_in, ordered_spaces, room_of


def _in_order(project: Project, room_ids: Iterable[str]) -> list[Space]:
    wanted = set(room_ids)
    return [room for room in ordered_spaces(project) if room.id in wanted]


def put_desks(
    project: Project, draft: Draft, outlines: Mapping[str, Sequence[Outline]], pattern: str
) -> dict[Outline, Space]:
    """Given outlines by room. Workstations that a room has from a list take its first places, and keep their codes."""
    numbering, made = Numbering(project, pattern), {}
    for room in _in_order(project, outlines):
        waiting = [desk for desk in desks_in(project, room.id) if not desk.outline]
        for outline in (outlines[room.id][number] for number in reading_order(outlines[room.id])):
            if waiting:
                made[outline] = draft.put(replace(waiting.pop(0), outline=outline))
                continue
            code = numbering.next_code(room)
            desk = Space(kind=SpaceKind.WORKSTATION, code=code, floor_id=room.floor_id, parent_id=room.id)
            made[outline] = draft.put(replace(desk, outline=outline))
            seat_someone(draft, room, made[outline])
    return made


def make_found_desks(project: Project, outlines: Mapping[str, Sequence[Outline]], pattern: str) -> Change:
    draft = Draft(project)
    if not (made := put_desks(project, draft, outlines, pattern)):
        raise Refused("Tick at least one desk.")
    return draft.change(f"Make {counted(len(made), 'workstation')}")


def renumber(project: Project, desks: Sequence[Space], pattern: str) -> Change:
    """Room by room. Workstations with no place on the plan come last in theirs."""
    by_room: dict[str, list[Space]] = defaultdict(list)
    for desk in sorted(desks, key=lambda each: (natural_key(each.code), each.id)):
        by_room[room_of(project, desk.id).id].append(desk)
    draft, numbering = Draft(project), Numbering(project, pattern, {desk.id for desk in desks})
    for room in _in_order(project, by_room):
        placed = [desk for desk in by_room[room.id] if desk.outline]
        ordered = [placed[number] for number in reading_order([desk.outline for desk in placed])]
        for desk in (*ordered, *(desk for desk in by_room[room.id] if not desk.outline)):
            draft.update(desk, code=numbering.next_code(room))
    changed = sum(draft.get(Space, desk.id).code != desk.code for desk in desks)
    draft.notes.append(f"{counted(changed, 'number')} changed.")
    return draft.change(f"Renumber {counted(len(desks), 'workstation')}")
