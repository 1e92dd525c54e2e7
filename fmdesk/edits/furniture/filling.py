"""Carrying out a test fit."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from fmdesk.edits.furniture.standards import Furnisher
from fmdesk.edits.plans.numbered_desks import put_desks
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Standard
from fmdesk.model.naming import counted
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.model.project import Project

Cells = Mapping[str, Sequence[tuple[float, float, float]]]


def rooms_that_become_offices(project: Project, cells: Cells) -> list[Space]:
    """Return the meeting rooms and amenities that get desks. With that use, nobody would be offered those desks."""
    rooms = (project.get(Space, room_id) for room_id, own in cells.items() if own)
    return [each for each in rooms if each.use in (SpaceUse.MEETING, SpaceUse.AMENITY)]


def fill_rooms(
    project: Project,
    standard: Standard,
    cells: Cells,
    pattern: str,
    now: datetime,
    *,
    furnished: bool = True,
) -> Change:
    """`cells` says, for rooms of one floor, where the standard's origin falls and how it is turned."""
    draft, design = Draft(project), geometry.rectangle(0, 0, standard.width, standard.depth)
    outlines = {cell: geometry.placed_outline(design, *cell) for own in cells.values() for cell in own}
    desks = put_desks(project, draft, {room: [outlines[cell] for cell in own] for room, own in cells.items()}, pattern)
    floor_id = next((desk.floor_id for desk in desks.values()), None)
    furnisher = Furnisher(project, standard, floor_id, now, use_stock=False)
    for cell, outline in outlines.items():
        if furnished:
            furnisher.furnish(draft, desks[outline], cell)
        else:
            draft.update(desks[outline], standard_id=standard.id)
    for room in rooms_that_become_offices(project, cells):
        draft.update(draft.get(Space, room.id), use=SpaceUse.OFFICE)
    return draft.change(f"Fill with {counted(len(desks), 'desk')}")
