"""Saving workstation standards, stamping them on the plan, and grouping workstations."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from fmdesk.edits.fields import unused_name
from fmdesk.edits.furniture.items import new_item
from fmdesk.edits.moves.placements import place
from fmdesk.edits.plans.workstations import around, desk_codes, seat_room
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureType, Item, ItemKind, Standard, StandardPart
from fmdesk.model.naming import counted, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.clashes import layout_warnings
from fmdesk.planning.furniture.standards import unused_stock
from fmdesk.planning.plans.hierarchy import room_of
from fmdesk.planning.scheduling.worktime import start_of_day


def save_standard(project: Project, standard: Standard, parts: Sequence[StandardPart]) -> Change:
    draft = Draft(project)
    for part in project.where(StandardPart, "standard_id", standard.id):
        draft.remove(part)
    for record in (standard, *parts):
        draft.put(record)
    return draft.change(f"Save {standard.name}")


@dataclass(frozen=True)
class Stamp:
    """A block of workstations of one standard: one row, or two back to back, centred on a point."""

    standard: Standard
    at: Point
    across: int = 1
    rows: int = 1
    rotation: float = 0.0

    def cells(self) -> list[tuple[float, float, float]]:
        """Return each workstation's origin and rotation on the plan."""
        width, depth = self.standard.width, self.standard.depth
        left, bottom = -self.across * width / 2, -self.rows * depth / 2
        origins = [
            ((left + (step + row) * width, bottom + row * 2 * depth), 180 * row)
            for row in range(self.rows)
            for step in range(self.across)
        ]
        return [
            (*geometry.placed((origin,), *self.at, self.rotation)[0], (turn + self.rotation) % 360)
            for origin, turn in origins
        ]

    def outlines(self) -> list[Outline]:
        return [
            geometry.placed_outline(geometry.rectangle(0, 0, self.standard.width, self.standard.depth), *cell)
            for cell in self.cells()
        ]


def _position_key(item: Item) -> tuple[object, ...]:
    return item.type_id, round(item.x or 0, 2), round(item.y or 0, 2), round(item.rotation) % 180


def _new_group(draft: Draft, room: Space, outline: Outline) -> Space:
    code = unused_name(
        f"{label(draft, room.id)} group",
        (each.code for each in draft.where(Space, "floor_id", room.floor_id)),
        numbered=True,
    )
    return draft.put(Space(kind=SpaceKind.GROUP, code=code, floor_id=room.floor_id, parent_id=room.id, outline=outline))


def stamp_standard(
    project: Project, stamp: Stamp, floor_id: str | None, now: datetime, *, use_stock: bool = False
) -> Change:
    """Add a block of workstations with their furniture. Neighbours share a panel that stands between them."""
    draft, standard, outlines = Draft(project), stamp.standard, stamp.outlines()
    rooms = {seat_room(project, floor_id, outline) for outline in outlines}
    if len(rooms) != 1 or (room := rooms.pop()) is None:
        raise Refused("Those workstations do not fit inside one room that takes occupants.")
    holder = _new_group(draft, room, around(outlines, stamp.rotation)) if len(outlines) > 1 else room
    panels = {
        _position_key(each): each
        for each in project.where(Item, "floor_id", floor_id)
        if each.category is Category.PANEL
    }
    stock = {type_id: list(items) for type_id, items in unused_stock(project).items()} if use_stock else {}
    reused = 0
    for cell, outline in zip(stamp.cells(), outlines, strict=True):
        desk = draft.put(
            Space(
                kind=SpaceKind.WORKSTATION,
                code=next(desk_codes(draft, room)),
                floor_id=floor_id,
                parent_id=holder.id,
                outline=outline,
                standard_id=standard.id,
                model_id=standard.model_id,
                work_zone_area=standard.work_zone_area,
                chair_clearance_area=standard.chair_clearance_area,
                circulation_area=standard.circulation_area,
            )
        )
        for part in sorted(project.where(StandardPart, "standard_id", standard.id), key=lambda each: each.id):
            kind = project.get(FurnitureType, part.type_id)
            ((x, y),) = geometry.placed(((part.x, part.y),), *cell)
            position = {"floor_id": floor_id, "x": x, "y": y, "rotation": (part.rotation + cell[2]) % 360}
            is_panel = kind.category is Category.PANEL
            key = _position_key(Item(type_id=kind.id, x=x, y=y, rotation=part.rotation + cell[2]))
            item = panels.get(key) if is_panel else None
            if item is None:
                if spare := stock.get(kind.id):
                    item = spare.pop(0)
                    reused += 1
                else:
                    item = new_item(draft, kind)
                place(draft, item.id, holder.id if is_panel else desk.id, start_of_day(now))
                item = panels[key] = draft.update(item, **position)
            if is_panel:
                desk = draft.update(desk, panel_ids=(*desk.panel_ids, item.id))
            elif kind.kind is ItemKind.SYSTEM_ELEMENT:
                desk = draft.update(desk, module_ids=(*desk.module_ids, item.id))
    if reused:
        draft.notes.append(f"{counted(reused, 'item')} came from stock.")
    draft.notes += layout_warnings(draft, [desk.id if holder is room else holder.id])
    return draft.change(f"Stamp {counted(len(outlines), 'workstation')}")


def group_workstations(project: Project, desks: Sequence[Space]) -> Change:
    rooms = {room_of(project, each.id) for each in desks}
    if len(rooms) != 1:
        raise Refused("Only workstations in one room can be grouped.")
    draft, outlines = Draft(project), [each.outline for each in desks if each.outline]
    group = _new_group(draft, rooms.pop(), around(outlines, 0) if outlines else ())
    for desk in desks:
        draft.update(desk, parent_id=group.id)
    return draft.change(f"Group {counted(len(desks), 'workstation')}")
