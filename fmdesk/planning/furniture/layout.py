"""Where things stand on a floor."""

from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Strokes
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.symbols import draw_symbol


def symbol_of(kind: FurnitureType) -> tuple[Outline, Strokes]:
    """Return a type's plan symbol. A type with none is drawn at its nominal size, if it states one."""
    if kind.symbol:
        return kind.symbol, kind.symbol_strokes
    sizes = {
        each.name: each.value for group in kind.properties for each in group.properties if isinstance(each.value, float)
    }
    width, depth = sizes.get("NominalLength"), sizes.get("NominalDepth") or sizes.get("NominalWidth")
    return draw_symbol(kind.category, width, depth) if width and depth else ((), ())


def local_shape(project: Project, item: Item) -> tuple[Outline, Strokes]:
    """Return an item's own shape, or else its type's symbol, before it is placed on the floor."""
    kind = project.find(FurnitureType, item.type_id)
    return (item.shape, ()) if item.shape or kind is None else symbol_of(kind)


def footprint(project: Project, item: Item) -> Outline:
    """Return the outline that an item covers on its floor. It is empty if the item has no position."""
    if item.x is None or item.y is None:
        return ()
    return geometry.placed_outline(local_shape(project, item)[0], item.x, item.y, item.rotation)


def carried_position(item: Item, origin: Space, target: Space | None) -> tuple[float, float] | tuple[None, None]:
    """Return where a moved item is set down: at the same spot of its new desk, or else in the room's middle."""
    if target is None or not target.outline:
        return None, None
    x, y = geometry.inner_point(target.outline)
    if (
        item.x is not None
        and item.y is not None
        and origin.outline
        and origin.kind is target.kind is SpaceKind.WORKSTATION
    ):
        from_x, from_y = geometry.inner_point(origin.outline)
        same_spot = (round(x + item.x - from_x, 4), round(y + item.y - from_y, 4))
        if geometry.contains(target.outline, same_spot):
            return same_spot
    return round(x, 4), round(y, 4)
