"""What is wrong with where furniture stands."""

from collections.abc import Iterable

from fmdesk.model.furniture.items import SURFACE_CATEGORIES, Category, Item, ItemKind
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.plans.hierarchy import rooms_on

_FITS_UNDER = frozenset({Category.CHAIR, Category.FILE_CABINET, Category.STORAGE})
_TOUCH = 0.01  # m². Less than this is touching, not overlapping.

ItemClass = tuple[ItemKind, Category]


def _may_share(one: ItemClass, other: ItemClass) -> bool:
    """Return whether two items may overlap: a chair goes under a desk, a monitor on it, and panels meet."""
    return any(
        (category in SURFACE_CATEGORIES and other_category in _FITS_UNDER)
        or (kind is ItemKind.EQUIPMENT and other_kind is not kind)
        or category is other_category is Category.PANEL
        for (kind, category), (other_kind, other_category) in ((one, other), (other, one))
    )


def clashes(
    project: Project, floor_id: str | None, outline: Outline, item_class: ItemClass | None, own_id: str = ""
) -> list[str]:
    """List what is wrong with an outline's position, as clauses to follow the name of what stands there.

    `item_class` is None for a workstation.
    """
    import shapely

    from fmdesk.planning.plans.shapes import to_shape

    shape, found = to_shape(outline), []
    x, y = shape.centroid.x, shape.centroid.y
    if item_class:
        items = (
            each
            for each in project.where(Item, "floor_id", floor_id)
            if each.x is not None and each.y is not None and abs(each.x - x) + abs(each.y - y) < 12
        )
        others = {
            each.id: footprint(project, each)
            for each in items
            if not _may_share(item_class, (each.kind, each.category))
        }
    else:
        others = {
            each.id: each.outline
            for each in project.where(Space, "floor_id", floor_id)
            if each.kind is SpaceKind.WORKSTATION and own_id != each.parent_id
        }
    if hit := [
        label(project, key)
        for key, other in others.items()
        if other and key != own_id and to_shape(other).intersection(shape).area > _TOUCH
    ]:
        found.append(f"overlaps {listed(sorted(hit))}")
    doors = [each for each in project.where(Fixture, "floor_id", floor_id) if each.kind is FixtureKind.DOOR]
    swings = [shapely.MultiPoint(line).convex_hull for each in doors for line in each.strokes if len(line) > 4]
    if any(
        each.intersection(shape).area > _TOUCH
        for each in [*swings, *(to_shape(door.outline).buffer(0.1) for door in doors if door.outline)]
    ):
        found.append("blocks a door")
    rooms = [to_shape(room.outline) for room in rooms_on(project, floor_id) if room.outline]
    if not any(room.buffer(0.05).covers(shape) for room in rooms if room.intersects(shape)):
        found.append("is not wholly inside a room")
    return found


def layout_warnings(project: Project, ids: Iterable[str]) -> list[str]:
    """Return up to three sentences about clashes of the given items and workstations."""
    warnings = []
    for record in map(project.lookup, list(ids)[:20]):
        if isinstance(record, Item | Space):
            outline, item_class = (
                (footprint(project, record), (record.kind, record.category))
                if isinstance(record, Item)
                else (record.outline, None)
            )
            if outline and (found := clashes(project, record.floor_id, outline, item_class, record.id)):
                warnings.append(f"{label(project, record.id)} {' and '.join(found)}.")
    return warnings[:3]
