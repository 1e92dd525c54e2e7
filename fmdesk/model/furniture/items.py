"""Furniture, equipment, their catalogues and inventories."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record
from fmdesk.model.plans.geometry import Outline, Strokes
from fmdesk.model.properties import PropertySets


class ItemKind(StrEnum):
    FURNITURE = "furniture"
    SYSTEM_ELEMENT = "system-element"
    EQUIPMENT = "equipment"
    APPLIANCE = "appliance"


class Category(StrEnum):
    """IFC's predefined types of furniture and of system furniture elements."""

    NOT_DEFINED = "not-defined"
    USER_DEFINED = "user-defined"
    TABLE = "table"
    CHAIR = "chair"
    DESK = "desk"
    FILE_CABINET = "file-cabinet"
    BED = "bed"
    SHELF = "shelf"
    SOFA = "sofa"
    TECHNICAL_CABINET = "technical-cabinet"
    PANEL = "panel"
    WORKSURFACE = "worksurface"
    STORAGE = "storage"


SYSTEM_CATEGORIES = frozenset({Category.PANEL, Category.WORKSURFACE, Category.STORAGE})
SURFACE_CATEGORIES = frozenset({Category.DESK, Category.TABLE, Category.WORKSURFACE})
# These suit every kind of item.
OPEN_CATEGORIES = frozenset({Category.NOT_DEFINED, Category.USER_DEFINED})


class TypeLevel(StrEnum):
    """Whether a type is a system component, furniture assembled from components, or bought complete."""

    COMPONENT = "component"
    ASSEMBLED = "assembled"
    COMPLETE = "complete"


class AssemblyPlace(StrEnum):
    NOT_DEFINED = "not-defined"
    SITE = "site"
    FACTORY = "factory"
    SUPPLIER = "supplier"


class InventoryKind(StrEnum):
    NOT_DEFINED = "not-defined"
    USER_DEFINED = "user-defined"
    ASSETS = "assets"
    SPACES = "spaces"


@record
class FurnitureModel(Root):
    """A manufacturer's product, which many items can share (IfcFurnitureModel)."""

    model_number: str = ""
    manufacturer_id: Annotated[str | None, Ref("Organisation", on_delete=OnDelete.BLOCK)] = None
    catalogue: str = ""
    basic_features: tuple[str, ...] = ()
    adjustable_features: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    maintenance_manual: str = ""
    warranty: str = ""


@record
class FurnitureType(Root):
    """A catalogue entry, with the symbol and properties that its items share (IfcFurnitureType)."""

    kind: ItemKind = ItemKind.FURNITURE
    level: TypeLevel = TypeLevel.COMPLETE
    category: Category = Category.NOT_DEFINED
    element_type: str = ""
    assembly_place: AssemblyPlace = AssemblyPlace.NOT_DEFINED
    tag: str = ""
    applicable_occurrence: str = ""
    classification: str = ""
    materials: tuple[str, ...] = ()
    component_ids: Annotated[tuple[str, ...], Ref("FurnitureType", on_delete=OnDelete.BLOCK)] = ()
    symbol: Outline = ()
    symbol_strokes: Strokes = ()
    model_id: Annotated[str | None, Ref("FurnitureModel")] = None  # What a new item of this type starts with.
    service_life: float | None = None  # Years.
    height: float | None = None
    built_in: bool = False  # Copied to new items, and to the existing ones when it changes.
    properties: PropertySets = ()


@record
class Item(Root):
    """One piece of furniture (IfcFurniture), system furniture (IfcSystemFurnitureElement) or equipment.

    Its room is a Placement; x, y and rotation say where it stands today.
    """

    kind: ItemKind = ItemKind.FURNITURE
    category: Category = Category.NOT_DEFINED
    user_type: str = ""
    tag: str = ""
    serial_number: str = ""
    type_id: Annotated[str | None, Ref("FurnitureType", on_delete=OnDelete.BLOCK)] = None
    model_id: Annotated[str | None, Ref("FurnitureModel", on_delete=OnDelete.BLOCK)] = None  # None: the generic model.
    assembly_id: Annotated[str | None, Ref("Item")] = None
    assignee_ids: Annotated[tuple[str, ...], Ref("Person", "Organisation")] = ()
    built_in: bool = False
    height: float | None = None  # A height or service life of None means that the type's applies.
    service_life: float | None = None
    condition: str = ""
    purchased: date | None = None
    warranty_until: date | None = None
    cost: Decimal | None = None
    currency: str = ""
    floor_id: Annotated[str | None, Ref("Floor")] = None
    x: float | None = None
    y: float | None = None
    rotation: float = 0.0
    shape: Outline = ()
    properties: PropertySets = ()


@record
class CostElement:
    """One amount in an inventory's value, with a context such as purchase or resale (IfcCostElement)."""

    context: str
    amount: Decimal
    currency: str


@record
class Inventory(Root):
    """A list of items or spaces that an organisation answers for, with its value (IfcInventory)."""

    kind: InventoryKind = InventoryKind.NOT_DEFINED
    user_type: str = ""
    member_ids: Annotated[tuple[str, ...], Ref("Item", "Space")] = ()
    jurisdiction_id: Annotated[str | None, Ref("Organisation", on_delete=OnDelete.BLOCK)] = None
    responsible_ids: Annotated[tuple[str, ...], Ref("Person", "Organisation")] = ()
    last_update: date | None = None
    original_value: tuple[CostElement, ...] = ()
    current_value: tuple[CostElement, ...] = ()
    properties: PropertySets = ()


@record
class Sighting(Record):
    """A note that an item was found in a space during an inventory's stock-take."""

    inventory_id: Annotated[str, Ref("Inventory", on_delete=OnDelete.CASCADE)]
    item_id: Annotated[str, Ref("Item", on_delete=OnDelete.CASCADE)]
    space_id: Annotated[str, Ref("Space", on_delete=OnDelete.CASCADE)]


class CountState(StrEnum):
    """What a stock-take made of an item."""

    MISSING = "missing"
    MISPLACED = "misplaced"
    UNLISTED = "not a member"
    FOUND = "found"


@record
class CountedItem:
    """One item of a finished stock-take. It holds texts, so that it stays true when items and rooms change."""

    state: CountState
    tag: str = ""
    name: str = ""
    recorded_in: str = ""
    found_in: str = ""


@record
class FinishedStockTake(Root):
    """The result of counting an inventory."""

    inventory_id: Annotated[str | None, Ref("Inventory")] = None
    finished_at: datetime | None = None
    counted: tuple[CountedItem, ...] = ()


@record
class Standard(Root):
    """A workstation design. It fills (0, 0) to (width, depth), and backs on to its neighbour along the top."""

    width: float = 2.0
    depth: float = 2.0
    model_id: Annotated[str | None, Ref("FurnitureModel")] = None
    work_zone_area: float | None = None  # An area of None is worked out from the layout.
    chair_clearance_area: float | None = None
    circulation_area: float | None = None


@record
class StandardPart(Record):
    """One piece of furniture in a workstation standard, and where it stands in it."""

    standard_id: Annotated[str, Ref("Standard", on_delete=OnDelete.CASCADE)]
    type_id: Annotated[str, Ref("FurnitureType", on_delete=OnDelete.BLOCK)]
    x: float = 0.0
    y: float = 0.0
    rotation: float = 0.0
