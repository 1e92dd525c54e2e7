"""The sample's furniture types and models."""

from dataclasses import dataclass
from decimal import Decimal

from fmdesk.demo.world import World
from fmdesk.model.actors import Organisation
from fmdesk.model.furniture import Category, FurnitureModel, FurnitureType, Item, ItemKind
from fmdesk.model.geometry import Outline, Strokes, rectangle
from fmdesk.model.moves import Placement
from fmdesk.model.spaces import Space

_CHAIR: Outline = (
    (
        (
            (-0.2, -0.25),
            (0.2, -0.25),
            (0.26, -0.12),
            (0.24, 0.2),
            (0.16, 0.25),
            (-0.16, 0.25),
            (-0.24, 0.2),
            (-0.26, -0.12),
        ),
    ),
)
_ARTICLES: dict[str, tuple[ItemKind, Category, Outline, Strokes, int]] = {
    "Desk": (ItemKind.FURNITURE, Category.DESK, rectangle(-0.8, -0.4, 1.6, 0.8), (), 420),
    "Task chair": (ItemKind.FURNITURE, Category.CHAIR, _CHAIR, (((-0.25, -0.13), (0.25, -0.13)),), 380),
    "Pedestal": (ItemKind.FURNITURE, Category.FILE_CABINET, rectangle(-0.2, -0.28, 0.4, 0.56), (), 160),
    "Monitor": (ItemKind.EQUIPMENT, Category.NOT_DEFINED, rectangle(-0.3, -0.03, 0.6, 0.06), (), 240),
    "Laptop": (ItemKind.EQUIPMENT, Category.NOT_DEFINED, (), (), 1150),
    "Meeting table": (ItemKind.FURNITURE, Category.TABLE, rectangle(-0.6, -1.5, 1.2, 3.0), (), 900),
    "Visitor chair": (ItemKind.FURNITURE, Category.CHAIR, _CHAIR, (), 140),
    "Shelf": (ItemKind.FURNITURE, Category.SHELF, rectangle(-0.6, -0.2, 1.2, 0.4), (((-0.6, -0.2), (0.6, 0.2)),), 190),
    "Refrigerator": (ItemKind.APPLIANCE, Category.NOT_DEFINED, rectangle(-0.3, -0.3, 0.6, 0.6), (), 520),
}


@dataclass
class Catalogue:
    world: World

    def __post_init__(self) -> None:
        add = self.world.add
        maker = add(Organisation, name="Sample Supplies", external=True)
        self._count = 0
        self._articles = {
            name: (
                add(FurnitureType, name=name, kind=kind, category=category, symbol=symbol, symbol_strokes=strokes),
                add(
                    FurnitureModel,
                    name=f"{name} {100 + number}",
                    model_number=f"S-{100 + number}",
                    manufacturer_id=maker.id,
                ),
                Decimal(cost),
            )
            for number, (name, (kind, category, symbol, strokes, cost)) in enumerate(_ARTICLES.items())
        }

    def put(
        self, name: str, space: Space, at: tuple[float, float, float] | None = None, owner_id: str | None = None
    ) -> Item:
        """`at` is x, y and rotation."""
        kind, model, cost = self._articles[name]
        self._count += 1
        item = self.world.add(
            Item,
            name=name,
            kind=kind.kind,
            category=kind.category,
            tag=f"A{self._count:06}",
            type_id=kind.id,
            model_id=model.id,
            assignee_ids=(owner_id,) if owner_id else (),
            condition=self.world.random.choice(("Good", "Good", "Good", "Fair", "New")),
            cost=cost,
            currency="EUR",
            floor_id=space.floor_id,
            x=at and round(at[0], 3),
            y=at and round(at[1], 3),
            rotation=at[2] if at else 0.0,
        )
        self.world.add(Placement, subject_id=item.id, space_id=space.id)
        return item
