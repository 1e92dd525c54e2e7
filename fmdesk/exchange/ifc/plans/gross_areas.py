"""Spaces that stand for a floor's gross area. They lie over its rooms, and are not rooms themselves."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import shapely

from fmdesk.exchange.vocabulary import names_gross_area
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceUse
from fmdesk.planning.plans.shapes import to_shape

# With no name or type to say so, a space must hold nearly all of the floor's rooms, and they must mostly fill it.
_FEWEST_ROOMS, _SHARE_OF_ROOMS, _SHARE_FILLED, _SHARE_INSIDE = 3, 0.8, 0.6, 0.9


def _lies_over(space: Space, others: Sequence[Space]) -> bool:
    shape = to_shape(space.outline)
    shapes = [to_shape(each.outline) for each in others]
    shared = shapely.area(shapely.intersection(shape, shapes))
    inside = [area for area, other in zip(shared, shapes, strict=True) if area > _SHARE_INSIDE * other.area]
    is_whole_floor = len(inside) >= max(_FEWEST_ROOMS, _SHARE_OF_ROOMS * len(others))
    return is_whole_floor and bool(sum(inside) >= _SHARE_FILLED * shape.area)


def gross_areas(spaces: Sequence[Space], typed_ids: Collection[str]) -> list[Space]:
    """Return the spaces that are gross areas by their type (`typed_ids`), their name, or where they lie."""
    rooms = [each for each in spaces if each.kind is SpaceKind.ROOM]
    found = {each.id: each for each in rooms if each.id in typed_ids or names_gross_area(each.code, each.name)}
    with_desks = {each.parent_id for each in spaces}
    by_floor: dict[str | None, list[Space]] = defaultdict(list)
    for room in (each for each in rooms if each.outline and each.id not in found):
        by_floor[room.floor_id].append(room)
    for drawn in by_floor.values():
        *others, largest = sorted(drawn, key=lambda each: each.area or 0)
        # An open-plan office may well hold all the other spaces of its floor.
        may_be_gross = largest.use is SpaceUse.NOT_SET and largest.id not in with_desks
        if may_be_gross and len(others) >= _FEWEST_ROOMS and _lies_over(largest, others):
            found[largest.id] = largest
    return list(found.values())
