"""What follows from a workstation's layout: its zones, and its bill of components."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from fmdesk.model.furniture.items import SURFACE_CATEGORIES, Category, FurnitureType, Item, Standard, StandardPart
from fmdesk.model.moves.lines import PENDING, Line, Placement
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.model.project import Project, derived
from fmdesk.planning.furniture.layout import footprint, symbol_of
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.plans.hierarchy import parts_of, room_of

ZONES = {
    "work_zone_area": "Work task zone",
    "chair_clearance_area": "Chair clearance",
    "circulation_area": "Circulation",
}
_CHAIR_ROOM = geometry.rectangle(-0.5, -0.45, 1.0, 0.9)  # What a chair needs to swivel and roll back.

Placed = tuple[Category, Outline, float]  # What it is, where it stands, and how it is turned.


def zones(outline: Outline, pieces: Sequence[Placed]) -> dict[str, Outline]:
    """Return the three ZONES: the worksurfaces, the free floor around each chair, and the other free floor."""
    import shapely

    from fmdesk.planning.plans.shapes import to_outline, to_shape

    floor = to_shape(outline)
    work = shapely.union_all([to_shape(shape) for category, shape, _ in pieces if category in SURFACE_CATEGORIES])
    free = floor.difference(
        shapely.union_all([to_shape(shape) for category, shape, _ in pieces if category is not Category.CHAIR])
    )
    chairs = [
        geometry.placed_outline(_CHAIR_ROOM, *geometry.middle(shape), turn)
        for category, shape, turn in pieces
        if category is Category.CHAIR
    ]
    clearance = shapely.union_all([to_shape(each) for each in chairs]).intersection(free)
    return dict(
        zip(ZONES, map(to_outline, (work.intersection(floor), clearance, free.difference(clearance))), strict=True)
    )


def part_outline(project: Project, part: StandardPart) -> Outline:
    return geometry.placed_outline(
        symbol_of(project.get(FurnitureType, part.type_id))[0], part.x, part.y, part.rotation
    )


def standard_zones(project: Project, standard: Standard, parts: Iterable[StandardPart]) -> dict[str, Outline]:
    pieces = [
        (project.get(FurnitureType, each.type_id).category, shape, each.rotation)
        for each in parts
        if (shape := part_outline(project, each))
    ]
    return zones(geometry.rectangle(0, 0, standard.width, standard.depth), pieces)


def items_of(project: Project, space_ids: Iterable[str]) -> list[Item]:
    """Return the modules, panels and loose furniture of workstations or groups. A shared panel counts once."""
    parts = [part for each in space_ids for part in parts_of(project, each)]
    ids = [each for part in parts for each in (*part.module_ids, *part.panel_ids)]
    ids += [
        each.subject_id for part in parts for each in project.where(Placement, "space_id", part.id) if each.end is None
    ]
    return [item for each in dict.fromkeys(ids) if (item := project.find(Item, each))]


@derived(Space, Item, FurnitureType, Placement)
def zones_of(project: Project, desk_id: str) -> dict[str, Outline]:
    pieces = [
        (item.category, shape, item.rotation)
        for item in items_of(project, [desk_id])
        if (shape := footprint(project, item))
    ]
    return zones(project.get(Space, desk_id).outline, pieces)


def bill_of_materials(project: Project, space_ids: Iterable[str]) -> Counter[str]:
    """Count the items in the workstations by type: their bill of materials."""
    return Counter(item.type_id for item in items_of(project, space_ids) if item.type_id)


def bill_of_standard(project: Project, standard: Standard) -> Counter[str]:
    return Counter(part.type_id for part in project.where(StandardPart, "standard_id", standard.id))


@derived(Space, Item, Placement, Line)
def unused_stock(project: Project) -> dict[str, list[Item]]:
    """Return by type the items that are in a store or nowhere, are unassigned, and are not due to move."""
    stores = {each.id for each in project.all(Space) if room_of(project, each.id).use is SpaceUse.STORE}
    taken = {each.subject_id for each in project.all(Placement) if each.end is None and each.space_id not in stores}
    taken.update(each for space in project.all(Space) for each in (*space.module_ids, *space.panel_ids))
    taken.update(line.subject_id for line in project.all(Line) if line.status in PENDING)
    stock = defaultdict(list)
    for item in project.all(Item):
        if (
            item.id not in taken
            and item.type_id
            and not (item.assignee_ids or item.assembly_id or item.built_in or has_gone(project, item.id))
        ):
            stock[item.type_id].append(item)
    return {type_id: sorted(items, key=lambda each: (each.tag, each.id)) for type_id, items in stock.items()}
