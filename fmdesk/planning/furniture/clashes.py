"""What is wrong with where furniture stands."""

from collections.abc import Iterable

from fmdesk.model.furniture.items import Category, Item, ItemKind
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.plans.hierarchy import rooms_on

_SURFACES = frozenset({Category.DESK, Category.TABLE, Category.WORKSURFACE})
_FITS_UNDER = frozenset({Category.CHAIR, Category.FILE_CABINET, Category.STORAGE})
_TOUCH = 0.01  # m². Less than this is touching, not overlapping.

Sort = tuple[ItemKind, Category]


def _may_share(one: Sort, other: Sort) -> bool:
    """A chair goes under a desk, a monitor on it, and panels meet at corners."""
    return any(
        (a[1] in _SURFACES and b[1] in _FITS_UNDER)
        or (a[0] is ItemKind.EQUIPMENT and b[0] is not a[0])
        or a[1] is b[1] is Category.PANEL
        for a, b in ((one, other), (other, one))
    )


def clashes(project: Project, floor_id: str | None, outline: Outline, sort: Sort | None, own_id: str = "") -> list[str]:
    """For an item of that sort, or with None for a workstation. Each follows the thing's name in a sentence."""
    import shapely

    from fmdesk.planning.plans.shapes import to_shape

    shape, found = to_shape(outline), []
    x, y = shape.centroid.x, shape.centroid.y
    if sort:
        items = (
            each
            for each in project.where(Item, "floor_id", floor_id)
            if each.x is not None and each.y is not None and abs(each.x - x) + abs(each.y - y) < 12
        )
        others = {
            each.id: footprint(project, each) for each in items if not _may_share(sort, (each.kind, each.category))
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
    warnings = []
    for record in map(project.lookup, list(ids)[:20]):
        if isinstance(record, Item | Space):
            outline, sort = (
                (footprint(project, record), (record.kind, record.category))
                if isinstance(record, Item)
                else (record.outline, None)
            )
            if outline and (found := clashes(project, record.floor_id, outline, sort, record.id)):
                warnings.append(f"{label(project, record.id)} {' and '.join(found)}.")
    return warnings[:3]
