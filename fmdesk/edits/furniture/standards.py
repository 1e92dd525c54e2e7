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


class Furnisher:
    """Builds workstations to a standard. Where a panel already stands on a workstation's edge, the two share it."""

    def __init__(
        self, project: Project, standard: Standard, floor_id: str | None, now: datetime, *, use_stock: bool
    ) -> None:
        self._standard, self._floor_id, self._today = standard, floor_id, start_of_day(now)
        self._parts = sorted(project.where(StandardPart, "standard_id", standard.id), key=lambda each: each.id)
        self._panels = {
            _position_key(each): each
            for each in project.where(Item, "floor_id", floor_id)
            if each.category is Category.PANEL
        }
        self._stock = {type_id: list(items) for type_id, items in unused_stock(project).items()} if use_stock else {}
        self._reused = 0

    @property
    def notes(self) -> list[str]:
        return [f"{counted(self._reused, 'item')} came from stock."] if self._reused else []

    def furnish(self, draft: Draft, desk: Space, cell: tuple[float, float, float]) -> None:
        standard = self._standard
        desk = draft.update(
            desk,
            standard_id=standard.id,
            model_id=standard.model_id,
            work_zone_area=standard.work_zone_area,
            chair_clearance_area=standard.chair_clearance_area,
            circulation_area=standard.circulation_area,
        )
        for part in self._parts:
            kind = draft.get(FurnitureType, part.type_id)
            ((x, y),) = geometry.placed(((part.x, part.y),), *cell)
            rotation, is_panel = (part.rotation + cell[2]) % 360, kind.category is Category.PANEL
            key = _position_key(Item(type_id=kind.id, x=x, y=y, rotation=rotation))
            item = self._panels.get(key) if is_panel else None
            if item is None:
                if spare := self._stock.get(kind.id):
                    item = spare.pop(0)
                    self._reused += 1
                else:
                    item = new_item(draft, kind)
                place(draft, item.id, desk.parent_id if is_panel else desk.id, self._today)
                item = self._panels[key] = draft.update(item, floor_id=self._floor_id, x=x, y=y, rotation=rotation)
            if is_panel:
                desk = draft.update(desk, panel_ids=(*desk.panel_ids, item.id))
            elif kind.kind is ItemKind.SYSTEM_ELEMENT:
                desk = draft.update(desk, module_ids=(*desk.module_ids, item.id))


def stamp_standard(
    project: Project, stamp: Stamp, floor_id: str | None, now: datetime, *, use_stock: bool = False
) -> Change:
    """Add a block of workstations with their furniture."""
    draft, outlines = Draft(project), stamp.outlines()
    rooms = {seat_room(project, floor_id, outline) for outline in outlines}
    if len(rooms) != 1 or (room := rooms.pop()) is None:
        raise Refused("Those workstations do not fit inside one room that takes occupants.")
    holder = _new_group(draft, room, around(outlines, stamp.rotation)) if len(outlines) > 1 else room
    furnisher = Furnisher(project, stamp.standard, floor_id, now, use_stock=use_stock)
    for cell, outline in zip(stamp.cells(), outlines, strict=True):
        code = next(desk_codes(draft, room))
        desk = Space(kind=SpaceKind.WORKSTATION, code=code, floor_id=floor_id, parent_id=holder.id, outline=outline)
        furnisher.furnish(draft, draft.put(desk), cell)
    draft.notes += furnisher.notes + layout_warnings(draft, [desk.id if holder is room else holder.id])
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
