"""Laying out today's rooms: shifting and turning desks, furniture, doors and stairs."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from fmdesk.edits.moves.placements import place
from fmdesk.edits.plans.workstations import room_at, seat_room
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import counted, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Fixture, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.clashes import layout_warnings
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.plans.hierarchy import parts_of, room_of
from fmdesk.planning.scheduling.worktime import start_of_day

Piece = Space | Item | Fixture


def outline_of(project: Project, piece: Piece) -> Outline:
    return footprint(project, piece) if isinstance(piece, Item) else piece.outline


def pieces(project: Project, ids: Iterable[str]) -> list[Piece]:
    """Return those of the records that are drawn on the plan and are not rooms. Refuses if there are none."""
    records: list[Record | None] = [project.lookup(each) for each in ids]
    found = [
        each
        for each in records
        if isinstance(each, Piece) and outline_of(project, each) and each.kind is not SpaceKind.ROOM
    ]
    if not found:
        raise Refused("Select desks, furniture, doors or stairs that stand on the plan.")
    return found


def contents(project: Project, desk: Space) -> list[Piece]:
    """Return what moves with a desk or group: its desks, their furniture, and the panels that no other desk shares."""
    parts = parts_of(project, desk.id)
    own = {part.id for part in parts}
    ids = [
        each.subject_id for part in parts for each in project.where(Placement, "space_id", part.id) if each.end is None
    ]
    ids += [each for part in parts for each in part.module_ids]
    ids += [
        each
        for part in parts
        for each in part.panel_ids
        if {other.id for other in project.where(Space, "panel_ids", each)} <= own
    ]
    return [
        *parts[1:],
        *(item for each in dict.fromkeys(ids) if (item := project.find(Item, each)) and item.x is not None),
    ]


def carry(draft: Draft, piece: Piece, pivot: Point, dx: float, dy: float, degrees: float) -> None:
    """Turn a piece about the pivot, then shift it."""

    def moved(line: tuple[Point, ...]) -> tuple[Point, ...]:
        return geometry.placed(
            tuple((x - pivot[0], y - pivot[1]) for x, y in line), pivot[0] + dx, pivot[1] + dy, degrees
        )

    if isinstance(piece, Item):
        ((x, y),) = moved(((piece.x or 0, piece.y or 0),))
        draft.update(piece, x=x, y=y, rotation=(piece.rotation + degrees) % 360)
    else:
        draft.update(piece, outline=tuple(tuple(map(moved, polygon)) for polygon in piece.outline))
        if isinstance(piece, Fixture):
            draft.update(piece, strokes=tuple(map(moved, piece.strokes)))


def settle(draft: Draft, piece: Piece, now: datetime) -> None:
    """Record a desk or item in the space that it now stands in."""
    if isinstance(piece, Space):
        room = seat_room(draft, piece.floor_id, draft.get(Space, piece.id).outline)
        if room is None:
            raise Refused(f"{label(draft, piece.id)} must stay inside a room that takes occupants.")
        if room_of(draft, piece.id).id != room.id:
            draft.update(piece, parent_id=room.id)
    elif isinstance(piece, Item):
        item = draft.get(Item, piece.id)
        shape = footprint(draft, item)
        middle = geometry.middle(shape) if shape else (item.x or 0, item.y or 0)
        if room := room_at(draft, item.floor_id, middle):
            space = next(each for each in reversed(parts_of(draft, room.id)) if geometry.contains(each.outline, middle))
            if recorded_space(draft, item.id) != space.id:
                place(draft, item.id, space.id, start_of_day(now))
                draft.put(item)  # It stays exactly where it was put.


def move_pieces(
    project: Project, steps: Sequence[tuple[Piece, Point, float, float, float]], now: datetime, name: str
) -> Change:
    """Move pieces with their contents, and record where they end up.

    Each step is a piece, its pivot, its shift and its turn.
    """
    draft = Draft(project)
    carried = {
        part.id: (part, step) for step in steps if isinstance(step[0], Space) for part in contents(project, step[0])
    }
    for piece, step in ({step[0].id: (step[0], step) for step in steps} | carried).values():
        carry(draft, piece, *step[1:])
    for piece, *_ in steps:
        if piece.id not in carried:
            settle(draft, piece, now)
    draft.notes += layout_warnings(draft, [each.id for each, *_ in steps])
    return draft.change(f"{name} {label(project, steps[0][0].id) if len(steps) == 1 else counted(len(steps), 'thing')}")


def shift(project: Project, ids: Iterable[str], now: datetime, dx: float, dy: float, degrees: float = 0) -> Change:
    """Shift and turn pieces. Several turn together, about their common middle."""
    chosen = pieces(project, ids)
    pivot = geometry.middle(tuple(polygon for each in chosen for polygon in outline_of(project, each)))
    return move_pieces(
        project, [(each, pivot, dx, dy, degrees) for each in chosen], now, "Turn" if degrees else "Shift"
    )
