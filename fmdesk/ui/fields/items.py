"""The fields of furniture and equipment, and of their catalogues."""

from dataclasses import replace
from decimal import Decimal
from operator import attrgetter
from typing import Any

from fmdesk.errors import Refused
from fmdesk.fields import furniture
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import (
    OPEN_CATEGORIES,
    SYSTEM_CATEGORIES,
    Category,
    FurnitureModel,
    FurnitureType,
    Item,
    ItemKind,
    TypeLevel,
)
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.furniture.layout import symbol_of
from fmdesk.planning.furniture.standards import unused_stock
from fmdesk.planning.furniture.symbols import draw_symbol
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, computed, stored
from fmdesk.ui.fields.kinds import COUNT, TEXT, TEXTS, Choice, Length, Price
from fmdesk.ui.fields.references import ACTORS, Reference, References
from fmdesk.ui.fields.whereabouts import place_fields
from fmdesk.ui.workspace import Workspace

MODEL = Reference(FurnitureModel, blank="Generic model")
MANUFACTURER = Reference(
    Organisation,
    suits=lambda each: each.external,
    create=lambda name: Organisation(name=name, external=True),
    required=True,
)
SIZE = Length(2, required=True, least=0.01, most=100)
LEVELS = Choice(
    {
        TypeLevel.COMPLETE: "Bought complete",
        TypeLevel.ASSEMBLED: "Assembled from components",
        TypeLevel.COMPONENT: "System component",
    }
)


def _label_field(record: Item | FurnitureType) -> str:
    return "user_type" if isinstance(record, Item) else "element_type"


def kind_and_category(kind: ItemKind, category: Category) -> dict[str, Any]:
    """Return a category with the kind that it implies.

    Of the named categories, only panels, worksurfaces and storage are system elements.
    """
    if category not in OPEN_CATEGORIES and (category in SYSTEM_CATEGORIES) != (kind is ItemKind.SYSTEM_ELEMENT):
        kind = ItemKind.SYSTEM_ELEMENT if category in SYSTEM_CATEGORIES else ItemKind.FURNITURE
    return {"kind": kind, "category": category}


def _set_category(workspace: Workspace, draft: Draft, record: Item | FurnitureType, category: Category) -> None:
    if category is Category.USER_DEFINED and not getattr(record, _label_field(record)):
        raise Refused("Type what it is under “Custom category”. That sets the category too.")
    draft.update(
        record,
        **kind_and_category(record.kind, category),
        **{"user_type": ""} if isinstance(record, Item) and category is not Category.USER_DEFINED else {},
    )


def _set_own_sort(workspace: Workspace, draft: Draft, record: Item | FurnitureType, text: str) -> None:
    category = (
        Category.USER_DEFINED
        if text
        else Category.NOT_DEFINED
        if record.category is Category.USER_DEFINED
        else record.category
    )
    draft.update(record, category=category, **{_label_field(record): text})


def _set_type(workspace: Workspace, draft: Draft, item: Item, type_id: str | None) -> None:
    draft.update(item, type_id=type_id)
    if (
        (kind := draft.find(FurnitureType, type_id))
        and item.category is Category.NOT_DEFINED
        and kind.category is not Category.USER_DEFINED
    ):
        draft.update(item, kind=kind.kind, category=kind.category)


def _size(kind: FurnitureType) -> list[float | None]:
    corners = list(geometry.points(symbol_of(kind)[0]))
    left, bottom, right, top = geometry.bounds(corners or [(0, 0)])
    return [round(right - left, 4) or None, round(top - bottom, 4) or None]


def _extent(title: str, axis: int) -> Field:
    """Return the field for a type's width or depth. Changing it stretches the plan symbol."""

    def write(workspace: Workspace, draft: Draft, kind: FurnitureType, metres: float) -> None:
        (outline, strokes), own = symbol_of(kind), _size(kind)[axis]
        if own is None:
            outline, strokes, own = *draw_symbol(kind.category, metres, metres), metres
        across, up = (metres / own, 1) if axis == 0 else (1, metres / own)

        def stretched(line: tuple[geometry.Point, ...]) -> tuple[geometry.Point, ...]:
            return tuple((round(x * across, 4), round(y * up, 4)) for x, y in line)

        draft.update(
            kind,
            symbol=tuple(tuple(map(stretched, polygon)) for polygon in outline),
            symbol_strokes=tuple(map(stretched, strokes)),
        )

    return computed(title, SIZE, lambda _, kind: _size(kind)[axis], write, 80)


def _usage_count(title: str, kind: type[Record], field: str) -> Field:
    return computed(
        title, COUNT, lambda workspace, record: len(workspace.project.where(kind, field, record.id)), width=90
    )


def _workstations_using(workspace: Workspace, item: Item) -> tuple[str, ...]:
    return tuple(
        desk.id for name in ("module_ids", "panel_ids") for desk in workspace.project.where(Space, name, item.id)
    )


def _set_space_label(workspace: Workspace, draft: Draft, kind: SpaceType, text: str) -> None:
    draft.update(
        kind,
        element_type=text,
        predefined_type="NOTDEFINED" if not text and kind.predefined_type == "USERDEFINED" else kind.predefined_type,
    )


def _set_cost(workspace: Workspace, draft: Draft, item: Item, price: tuple[Decimal | None, str]) -> None:
    """Set the cost. The item keeps its currency, unless another is typed."""
    cost, currency = price
    usual = "" if cost is None else workspace.project.info.currency
    draft.update(item, cost=cost, currency=currency or item.currency or usual)


def _inherited_field(name: str) -> Field:
    """Return a field that shows the type's value for an item that has none of its own."""

    def read(workspace: Workspace, item: Item) -> object:
        own = getattr(item, name)
        return getattr(workspace.project.lookup(item.type_id), name, None) if own is None else own

    return _item.computed(name, read, 0, write=_item.stored(name).write)


_item, _type = WindowFields(furniture.ITEM), WindowFields(furniture.FURNITURE_TYPE)
BUILDING, FLOOR, SPACE, MOVING_TO = place_fields(_item, lambda workspace: workspace.view.items)
TAG = _item.stored("tag", 85)
_SORT = Field("Category", Choice(Category), lambda _: attrgetter("category"), _set_category, 125, own=True)
_OWN_SORT = Field(
    "Custom category", TEXT, lambda _: lambda record: getattr(record, _label_field(record)), _set_own_sort, 0, own=True
)
_CLASSIFIED = (stored("Classification", "classification"), stored("Applies to", "applicable_occurrence", width=0))

ITEM = _item.completed(
    TAG,
    _item.stored("name", 110),
    _item.stored("type_id", kind=Reference(FurnitureType), write=_set_type),
    BUILDING,
    FLOOR,
    SPACE,
    MOVING_TO,
    _item.stored("assignee_ids", 125, kind=ACTORS),
    _item.stored("model_id", 120, kind=MODEL),
    _item.stored("condition", 80),
    replace(_item.stored("cost", 110, kind=Price(2), write=_set_cost), reader=lambda _: attrgetter("cost", "currency")),
    *(_item.stored(name, 0) for name in ("currency", "serial_number", "purchased", "warranty_until", "kind")),
    replace(_SORT, width=0),
    _OWN_SORT,
    _item.stored("built_in", 0),
    _inherited_field("height"),
    _inherited_field("service_life"),
    stored("Part of", "assembly_id", Reference(Item, suits=lambda each: each.kind is ItemKind.FURNITURE), 0),
    computed(
        "Workstations",
        References(Space),
        _workstations_using,
        width=0,
        applies=lambda item: item.kind is ItemKind.SYSTEM_ELEMENT,
    ),
)
FURNITURE_TYPE = _type.completed(
    _type.stored("name", 180),
    _type.stored("kind", 125),
    _SORT,
    _OWN_SORT,
    stored("Supplied as", "level", LEVELS, 195),
    _extent("Width", 0),
    _extent("Depth", 1),
    _type.stored("height", 0),
    _usage_count("Items", Item, "type_id"),
    computed(
        "In stock", COUNT, lambda workspace, kind: len(unused_stock(workspace.project).get(kind.id, ())), width=70
    ),
    stored(
        "Components",
        "component_ids",
        References(FurnitureType, suits=lambda each: each.level is TypeLevel.COMPONENT),
        160,
    ),
    _type.stored("assembly_place", 0),
    _type.stored("materials", 0),
    stored("Usual model", "model_id", MODEL, 0),
    _type.stored("service_life", 0),
    _type.stored("built_in", 0),
    replace(TAG, width=0),
    *_CLASSIFIED,
)
FURNITURE_MODEL = (
    NAME,
    stored("Model number", "model_number"),
    stored("Manufacturer", "manufacturer_id", MANUFACTURER, 150),
    stored("Catalogue", "catalogue"),
    _usage_count("Items", Item, "model_id"),
    stored("Basic features", "basic_features", TEXTS, 150),
    stored("Adjustable features", "adjustable_features", TEXTS, 150),
    stored("Options", "options", TEXTS),
    stored("Manual", "maintenance_manual", width=0),
    stored("Warranty", "warranty", width=0),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
_SPACE_KINDS = {
    "NOTDEFINED": "Not defined",
    "USERDEFINED": "User defined",
    "SPACE": "Space",
    "INTERNAL": "Internal",
    "EXTERNAL": "External",
    "PARKING": "Parking",
    "GFA": "Gross floor area",
    "BERTH": "Berth",
}
SPACE_TYPE = (
    NAME,
    stored("Long name", "long_name", width=180),
    stored("Kind", "predefined_type", Choice(_SPACE_KINDS)),
    Field("Custom type", TEXT, lambda _: attrgetter("element_type"), _set_space_label, own=True),
    _usage_count("Spaces", Space, "type_id"),
    TAG,
    *_CLASSIFIED,
    DESCRIPTION,
    *AUDIT_FIELDS,
)
STANDARD = (
    NAME,
    stored("Width", "width", SIZE, 80),
    stored("Depth", "depth", SIZE, 80),
    _usage_count("Workstations", Space, "standard_id"),
    stored("Model", "model_id", MODEL, 150),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
