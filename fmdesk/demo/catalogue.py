"""The sample's furniture: the starter catalogue's types, with made-up models and costs."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from fmdesk.demo.builder import SampleBuilder
from fmdesk.edits.furniture.starter_catalogue import starter_records
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Inventory, InventoryKind, Item
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.furniture.inventories import value_of

_COSTS = {
    "Desk": 420,
    "Task chair": 380,
    "Pedestal": 160,
    "Monitor": 240,
    "Laptop": 1150,
    "Meeting table": 900,
    "Visitor chair": 140,
    "Shelf": 190,
    "Refrigerator": 520,
}


class Catalogue:
    """Adds the furniture types and models to the sample, and then items of those types."""

    def __init__(self, builder: SampleBuilder, today: date) -> None:
        self._builder, self._today = builder, today
        self._items: list[Item] = []
        self._types: dict[str, FurnitureType] = {}
        maker = builder.add(Organisation, name="Sample Supplies", external=True)
        for number, record in enumerate(starter_records(), 100):
            if isinstance(record, FurnitureType) and record.name in _COSTS:
                model = builder.add(
                    FurnitureModel, name=f"{record.name} {number}", model_number=f"S-{number}", manufacturer_id=maker.id
                )
                record = self._types[record.name] = replace(
                    record, model_id=model.id, service_life=4.0 if record.name == "Laptop" else 12.0
                )
            builder.records.append(record)

    def put(
        self, name: str, space: Space, at: tuple[float, float, float] | None = None, owner_id: str | None = None
    ) -> None:
        """Add an item of the named type to a space. `at` is its x, y and rotation."""
        kind, random = self._types[name], self._builder.random
        item = self._builder.add(
            Item,
            name=name,
            kind=kind.kind,
            category=kind.category,
            tag=f"A{len(self._items) + 1:06}",
            type_id=kind.id,
            model_id=kind.model_id,
            assignee_ids=(owner_id,) if owner_id else (),
            condition=random.choice(("Good", "Good", "Good", "Fair", "New")),
            purchased=self._today - timedelta(days=90 * random.randint(1, 14)),
            cost=Decimal(_COSTS[name]),
            currency="EUR",
            floor_id=space.floor_id,
            x=at and round(at[0], 3),
            y=at and round(at[1], 3),
            rotation=float(at[2]) if at else 0.0,
        )
        self._items.append(item)
        self._builder.add(Placement, subject_id=item.id, space_id=space.id)

    def add_inventory(self, holder: Organisation) -> None:
        items = [each for each in self._items if each.name in ("Meeting table", "Visitor chair")]
        members = tuple(each.id for each in items)
        self._builder.add(
            Inventory,
            name="Meeting furniture",
            kind=InventoryKind.ASSETS,
            member_ids=members,
            jurisdiction_id=holder.id,
            last_update=self._today,
            original_value=value_of(items, "Purchase"),
        )
