"""Counting and valuing furniture and space, and the result of a stock-take."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from fmdesk.model.furniture.items import (
    CostElement,
    CountedItem,
    CountState,
    FinishedStockTake,
    FurnitureType,
    Inventory,
    Item,
    Sighting,
)
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import floor_label, label, natural_key
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone, recorded_space
from fmdesk.planning.plans.hierarchy import room_of, rooms_by_space

GROUPINGS = ("type", "room", "department")
_CENT = Decimal("0.01")


def members_of(project: Project, inventory: Inventory) -> tuple[list[Item], list[Space]]:
    """Return an inventory's items and its spaces. Items that have been disposed of are left out."""
    ever_moved = {line.subject_id for line in project.all(Line)}  # No other item can have been disposed of.
    gone = {each for each in ever_moved.intersection(inventory.member_ids) if has_gone(project, each)}
    records = [project.lookup(each) for each in inventory.member_ids if each not in gone]
    return [each for each in records if isinstance(each, Item)], [each for each in records if isinstance(each, Space)]


def total_area(project: Project, spaces: Iterable[Space]) -> float:
    """Add up the areas. A workstation adds nothing if its room is counted too."""
    chosen = {space.id: space for space in spaces}
    return sum(
        space.area or 0 for space in chosen.values() if not any(each.id in chosen for each in project.ancestors(space))
    )


def depreciated(project: Project, item: Item, on: date) -> Decimal | None:
    """Return an item's value by straight-line depreciation over its own service life, or else its type's."""
    kind = project.find(FurnitureType, item.type_id)
    years = item.service_life or (kind and kind.service_life)
    if item.cost is None or item.purchased is None or not years:
        return item.cost
    used = Decimal((on - item.purchased).days) / Decimal(str(365.25 * years))
    return (item.cost * min(max(1 - used, Decimal(0)), Decimal(1))).quantize(_CENT)


def value_of(
    items: Iterable[Item], context: str, worth: Callable[[Item], Decimal | None] = lambda item: item.cost
) -> tuple[CostElement, ...]:
    """Add up what the items are worth, with one sum for each currency."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for item in items:
        if (amount := worth(item)) is not None:
            sums[item.currency] += amount
    return tuple(
        CostElement(context=context, amount=amount, currency=currency) for currency, amount in sorted(sums.items())
    )


def money_text(costs: Iterable[CostElement]) -> str:
    return "; ".join(f"{each.context} {each.amount:,.2f} {each.currency}".strip() for each in costs)


def department_of(project: Project, item: Item, space_id: str | None) -> str | None:
    """Return the department of whoever the item is assigned to, or else the one that holds its room."""
    for actor in map(project.lookup, item.assignee_ids):
        if isinstance(actor, Organisation) or (isinstance(actor, Person) and actor.department_id):
            return actor.id if isinstance(actor, Organisation) else actor.department_id
    return occupancy(project).department_of(space_id, None) if space_id else None


def grouped(
    project: Project, items: Iterable[Item], by: str, places: Mapping[str, str | None]
) -> dict[str, list[Item]]:
    """Group items by one of GROUPINGS, in order of name. An empty name holds those that have no such group."""

    def name(type_id: str | None, space_id: str | None, item: Item) -> str:
        if by == "room":
            room = room_of(project, space_id) if space_id else None
            return (
                ", ".join(filter(None, (floor_label(project, room.floor_id), label(project, room.id)))) if room else ""
            )
        return label(project, type_id if by == "type" else department_of(project, item, space_id))

    groups: dict[str, list[Item]] = defaultdict(list)
    names: dict[object, str] = {}
    for item in items:
        space_id = None if by == "type" else places.get(item.id) or places.get(item.assembly_id or "")
        key = item.type_id if by == "type" else (space_id, item.assignee_ids)
        if key not in names:
            names[key] = name(item.type_id, space_id, item)
        groups[names[key]].append(item)
    return dict(sorted(groups.items(), key=lambda entry: (not entry[0], natural_key(entry[0]))))


@dataclass(frozen=True)
class StockTake:
    """The result of a stock-take. Unlisted items were seen, but are not members of the inventory."""

    found: list[Item]
    missing: list[Item]
    misplaced: list[tuple[Item, str]]  # Each with the space that it was found in.
    unlisted: list[tuple[Item, str]]


def is_in_room_of(project: Project, item: Item, space_id: str) -> bool:
    """Return whether the item is recorded in the same room as the space. A stock-take ignores which desk."""
    rooms = rooms_by_space(project)
    return rooms[space_id] == rooms.get(recorded_space(project, item.assembly_id or item.id) or "")


def stock_take(project: Project, inventory: Inventory) -> StockTake:
    seen = {each.item_id: each.space_id for each in project.where(Sighting, "inventory_id", inventory.id)}
    result = StockTake([], [], [], [])
    for item in members_of(project, inventory)[0]:
        if (space_id := seen.pop(item.id, None)) is None:
            result.missing.append(item)
        elif is_in_room_of(project, item, space_id):
            result.found.append(item)
        else:
            result.misplaced.append((item, space_id))
    result.unlisted.extend((project.get(Item, item_id), space_id) for item_id, space_id in seen.items())
    return result


def counted_items(project: Project, inventory: Inventory) -> tuple[CountedItem, ...]:
    """Return the result of the stock-take so far, by state and then by place."""
    result, seen = stock_take(project, inventory), project.where(Sighting, "inventory_id", inventory.id)
    found_in = {each.item_id: each.space_id for each in seen}
    states = {
        CountState.MISSING: result.missing,
        CountState.MISPLACED: [item for item, _ in result.misplaced],
        CountState.UNLISTED: [item for item, _ in result.unlisted],
        CountState.FOUND: result.found,
    }

    def counted(state: CountState, item: Item) -> CountedItem:
        return CountedItem(
            state=state,
            tag=item.tag,
            name=item.name or label(project, item.type_id),
            recorded_in=label(project, recorded_space(project, item.assembly_id or item.id)),
            found_in=label(project, found_in.get(item.id)),
        )

    def by_place(each: CountedItem) -> tuple[str, str]:
        return natural_key(each.recorded_in), natural_key(each.tag)

    return tuple(
        each for state, items in states.items() for each in sorted((counted(state, i) for i in items), key=by_place)
    )


def tally(counted: Iterable[CountedItem]) -> str:
    counts = Counter(each.state for each in counted)
    usual = (CountState.FOUND, CountState.MISPLACED, CountState.MISSING)
    states = (*usual, CountState.UNLISTED) if counts[CountState.UNLISTED] else usual
    return ", ".join(f"{counts[each]:,} {each}" for each in states)


def finishing_order(finished: FinishedStockTake) -> tuple[datetime, str]:
    return finished.finished_at or datetime.min, finished.name
