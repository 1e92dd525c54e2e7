"""An inventory's members, value and stock-take."""

from collections.abc import Iterable
from datetime import date, datetime

from fmdesk.edits.moves.placements import place
from fmdesk.errors import Refused
from fmdesk.model.base import derived_id
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FinishedStockTake, Inventory, InventoryKind, Item, Sighting
from fmdesk.model.naming import counted
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.inventories import (
    counted_items,
    department_of,
    depreciated,
    is_in_room_of,
    members_of,
    stock_take,
    tally,
    value_of,
)
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.search import CODE_PREFIX

_PURCHASE, _BOOK = "Purchase", "Book value"


def change_members(
    draft: Draft, inventory: Inventory, today: date, added: Iterable[str] = (), removed: Iterable[str] = ()
) -> None:
    gone = set(removed)
    members = tuple(each for each in dict.fromkeys([*inventory.member_ids, *added]) if each not in gone)
    draft.update(inventory, member_ids=members, last_update=today)
    draft.notes.append(f"{inventory.name} has {counted(len(members), 'member')}.")


def matching(
    project: Project, inventory: Inventory, within_id: str | None, type_id: str | None, department_id: str | None
) -> list[str]:
    """Return the ids of the items, or of the rooms for a space inventory, that pass each filter that is given."""
    view = occupancy(project)

    def inside(space: Space | None) -> bool:
        floor = project.find(Floor, space and space.floor_id)
        around = [each.id for each in (space, *project.ancestors(space))] if space else []
        return within_id is None or within_id in (*around, floor and floor.id, floor and floor.building_id)

    if inventory.kind is InventoryKind.SPACES:
        rooms = [
            each
            for each in project.where(Space, "kind", SpaceKind.ROOM)
            if inside(each) and type_id in (None, each.type_id)
        ]
        return sorted(each.id for each in rooms if department_id in (None, view.department_of(each.id, None)))
    places = view.items.places(None)
    return sorted(
        item.id
        for item in project.all(Item)
        for space_id in [places.get(item.assembly_id or item.id)]
        if type_id in (None, item.type_id) and inside(project.find(Space, space_id)) and not has_gone(project, item.id)
        if department_id is None or department_id == department_of(project, item, space_id)
    )


def revalue(draft: Draft, inventory: Inventory, today: date, *, depreciate: bool) -> None:
    """Set the purchase and book values from the members' costs. Other cost contexts are kept."""
    items = members_of(draft, inventory)[0]
    if not any(item.cost is not None for item in items):
        raise Refused(f"No member of {inventory.name} has a cost.")
    now = value_of(items, _BOOK, lambda item: depreciated(draft, item, today) if depreciate else item.cost)
    draft.update(
        inventory,
        original_value=(
            *value_of(items, _PURCHASE),
            *(each for each in inventory.original_value if each.context != _PURCHASE),
        ),
        current_value=(*now, *(each for each in inventory.current_value if each.context != _BOOK)),
        last_update=today,
    )


def record_sighting(draft: Draft, inventory: Inventory, space_id: str, tag: str) -> None:
    """Record that the stock-take found the item with this tag in a space."""
    tag = tag.strip()
    items = draft.where(Item, "tag", tag) or [
        each for each in draft.all(Item) if name_key(each.tag) == name_key(tag) or CODE_PREFIX + each.id == tag
    ]
    if not tag or len(items) != 1:
        raise Refused(f"{'Several items have' if tag and items else 'No item has'} the tag “{tag}”.")
    draft.put(
        Sighting(
            id=derived_id(inventory.id, items[0].id), inventory_id=inventory.id, item_id=items[0].id, space_id=space_id
        )
    )


def finish_stock_take(draft: Draft, inventory: Inventory, now: datetime) -> None:
    """Keep the result, record misplaced items where they were found, and clear the count for the next time."""
    result, items = stock_take(draft, inventory), counted_items(draft, inventory)
    finished_at = now.replace(second=0, microsecond=0)
    draft.put(FinishedStockTake(name=inventory.name, inventory_id=inventory.id, finished_at=finished_at, counted=items))
    for item, space_id in (*result.misplaced, *result.unlisted):
        if not is_in_room_of(draft, item, space_id):
            place(draft, item.assembly_id or item.id, space_id, start_of_day(now))
    draft.notes.append(f"{tally(items)}. The result is kept under Furniture ▸ Stock-takes.")
    for sighting in draft.where(Sighting, "inventory_id", inventory.id):
        draft.remove(sighting)
    draft.update(inventory, last_update=now.date())
