"""Adding, copying and aligning furniture, and covering shortages."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from fmdesk.edits.moves.lines import write_line
from fmdesk.edits.moves.placements import place
from fmdesk.edits.plans.arranging import move_pieces, outline_of, pieces, settle
from fmdesk.errors import Refused
from fmdesk.model.base import new_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureType, Item
from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import counted
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.furniture.clashes import layout_warnings
from fmdesk.planning.furniture.shortages import FurnitureReview

SIDES = ("left", "bottom", "right", "top")  # In the order of a bounding box.


def new_item(draft: Draft, kind: FurnitureType, **values: Any) -> Item:
    """Add an item of a furniture type, with its components if the type is assembled."""
    user_type = kind.element_type if kind.category is Category.USER_DEFINED else ""
    item = draft.put(
        Item(
            name=kind.name,
            kind=kind.kind,
            category=kind.category,
            user_type=user_type,
            type_id=kind.id,
            model_id=kind.model_id,
            **values,
        )
    )
    for part_id in kind.component_ids if item.assembly_id is None else ():
        new_item(draft, draft.get(FurnitureType, part_id), assembly_id=item.id)
    return item


def place_item(project: Project, kind: FurnitureType, floor_id: str | None, at: Point, now: datetime) -> Change:
    """Add an item at a point on the plan."""
    draft = Draft(project)
    settle(draft, item := new_item(draft, kind, floor_id=floor_id, x=at[0], y=at[1]), now)
    draft.notes += layout_warnings(draft, [item.id])
    if kind.category is Category.DESK:
        draft.notes.append("It gives a seat once you choose Plan ▸ Turn desks into workstations.")
    return draft.change(f"Add {kind.name}")


def add_items(draft: Draft, kind: FurnitureType, count: int, tag: str, space: Space | None, now: datetime) -> None:
    """Add items to a space.

    A single item stands in the middle of its space. Several have no position until they are arranged.
    """
    if tag and count > 1:
        raise Refused("A tag belongs to one item. Add them without, and type their tags in the register.")
    x, y = geometry.inner_point(space.outline) if space and space.outline and count == 1 else (None, None)
    for _ in range(count):
        item = new_item(draft, kind, tag=tag, floor_id=space and space.floor_id, x=x, y=y)
        place(draft, item.id, space and space.id, now)


def duplicate_items(project: Project, items: list[Item], now: datetime) -> Change:
    """Copy items. The copies stand to the right of the originals. They have no tag, serial number or assignee."""
    placed = [each for each in pieces(project, (item.id for item in items)) if isinstance(each, Item)]
    left, _, right, _ = geometry.bounds(
        point for each in placed for point in geometry.points(outline_of(project, each))
    )
    draft, copies = Draft(project), []
    for item in placed:
        copy = draft.put(
            replace(
                item, id=new_id(), tag="", serial_number="", assignee_ids=(), x=round((item.x or 0) + right - left, 4)
            )
        )
        for part in project.where(Item, "assembly_id", item.id):
            draft.put(replace(part, id=new_id(), tag="", serial_number="", assembly_id=copy.id))
        settle(draft, copy, now)
        copies.append(copy.id)
    draft.notes += layout_warnings(draft, copies)
    return draft.change(f"Duplicate {counted(len(copies), 'item')}")


def align(project: Project, ids: Iterable[str], side: str, now: datetime) -> Change:
    """Line pieces up with whichever lies furthest to the given side."""
    chosen, edge = pieces(project, ids), SIDES.index(side)
    edges = [geometry.bounds(geometry.points(outline_of(project, each)))[edge] for each in chosen]
    line = min(edges) if side in ("left", "bottom") else max(edges)
    steps = []
    for piece, own in zip(chosen, edges, strict=True):
        across, up = (line - own, 0.0) if side in ("left", "right") else (0.0, line - own)
        steps.append((piece, (0.0, 0.0), across, up, 0.0))
    return move_pieces(project, steps, now, "Align")


def cover_shortages(project: Project, review: FurnitureReview) -> Change:
    """Plan moves of spare items to where they are lacking, each in the task that brings the person who needs it."""
    draft = Draft(project)
    for shortage, item, origin_id in review.cover:
        write_line(
            draft,
            draft.get(Element, shortage.element_id),
            item.id,
            Destination.SPACE,
            shortage.space_id,
            origin_id,
            None,
        )
    return draft.change(f"Cover {counted(len(review.cover), 'shortage')}")
