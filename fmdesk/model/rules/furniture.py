"""Rules for furniture and inventories."""

from fmdesk.model.furniture.items import (
    OPEN_CATEGORIES,
    SYSTEM_CATEGORIES,
    Category,
    FurnitureModel,
    FurnitureType,
    Inventory,
    InventoryKind,
    Item,
    ItemKind,
    TypeLevel,
)
from fmdesk.model.naming import words
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, not_negative, user_label


def _category_suits(kind: ItemKind, category: Category) -> RuleFaults:
    if category not in OPEN_CATEGORIES and (category in SYSTEM_CATEGORIES) != (kind is ItemKind.SYSTEM_ELEMENT):
        yield "category", f"{words(category)} is not a kind of {words(kind).lower()}"


def furniture_type(project: Project, record: FurnitureType) -> RuleFaults:
    yield from _category_suits(record.kind, record.category)
    yield from not_negative(height=record.height, service_life=record.service_life)
    if record.category is Category.USER_DEFINED:
        yield from user_label(True, record.element_type)
    if record.component_ids and record.level is not TypeLevel.ASSEMBLED:
        yield "type-level", "only assembled furniture has components"
    if any(project.get(FurnitureType, part).level is not TypeLevel.COMPONENT for part in record.component_ids):
        yield "type-component", "assembled furniture is made of system components only"


def furniture_model(project: Project, record: FurnitureModel) -> RuleFaults:
    if not (record.model_number.strip() and record.manufacturer_id):
        yield "model-incomplete", "a model needs a model number and a manufacturer"


def assemblies_of(project: Project, part: Item) -> list[Item]:
    """Return the assemblies that an item is part of, innermost first. In a loop, the item is among them."""
    wholes: dict[str, Item] = {}
    while (whole := project.find(Item, part.assembly_id)) and whole.id not in wholes:
        part = wholes[whole.id] = whole
    return list(wholes.values())


def item(project: Project, record: Item) -> RuleFaults:
    yield from _category_suits(record.kind, record.category)
    yield from not_negative(height=record.height, service_life=record.service_life)
    yield from user_label(record.category is Category.USER_DEFINED, record.user_type)
    if record.tag and len(project.where(Item, "tag", record.tag)) > 1:
        yield "tag-twice", f"another item has the tag {record.tag}"
    if record.assembly_id and record in assemblies_of(project, record):
        yield "assembly-loop", "it cannot be a part of itself"
    if record.shape and (record.x is None or record.y is None):
        yield "shape-unplaced", "an item with a shape needs a position"
    if record.cost is not None and not record.currency:
        yield "currency-missing", "its cost needs a currency"


def inventory(project: Project, record: Inventory) -> RuleFaults:
    yield from user_label(record.kind is InventoryKind.USER_DEFINED, record.user_type)
    if record.jurisdiction_id is None:
        yield "inventory-jurisdiction", "an inventory needs the department that owns it"
    if record.last_update is None:
        yield "inventory-date", "an inventory needs the date of its last update"
    wanted = {InventoryKind.ASSETS: Item, InventoryKind.SPACES: Space}.get(record.kind)
    if wanted and not all(project.find(wanted, member) for member in record.member_ids):
        yield "inventory-member", f"it may hold only {record.kind}"
    if not all(cost.currency for cost in record.original_value + record.current_value):
        yield "currency-missing", "each of its values needs a currency"
