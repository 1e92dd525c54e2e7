"""The blocks of a drawing that are desks: by name, or by size with a chair beside them."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from fmdesk.exchange.plans.dxf.content import Block, Drawing
from fmdesk.exchange.plans.dxf.rooms import Found
from fmdesk.exchange.vocabulary import guess_category, guess_layer
from fmdesk.model.furniture.items import Category

# Metres: the least and the most of the short side, and of the long side.
_NAMED_DESK, _PLAIN_DESK = ((0.45, 3.2), (0.9, 3.7)), ((0.55, 1.05), (1.1, 2.3))
_NAMED_CHAIR, _PLAIN_CHAIR = ((0.3, 1.0), (0.3, 1.1)), ((0.38, 0.75), (0.38, 0.8))
_CHAIR_REACH = 0.5
_SAME_DESK = 0.5  # The share of a desk that another covers.


@dataclass(frozen=True, eq=False)
class _Piece:
    shape: shapely.Polygon
    sides: tuple[float, ...]
    category: Category

    def measures(self, sizes: tuple[tuple[float, float], ...]) -> bool:
        return all(least <= side <= most for side, (least, most) in zip(self.sides, sizes, strict=True))

    @property
    def is_chair(self) -> bool:
        if self.category is Category.NOT_DEFINED:
            return self.measures(_PLAIN_CHAIR)
        return self.category is Category.CHAIR and self.measures(_NAMED_CHAIR)


def _piece(block: Block, metres: float) -> _Piece:
    corners = np.array(block.corners) * metres
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", block.name)
    # "Desk with chair" is a desk, and "Desk chair" is told from it by its size.
    named = [guess_category(word) for word in re.split(r"[\W_]+", name)]
    sides = tuple(sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist()))
    is_desk = Category.DESK in named and sides[1] > _NAMED_CHAIR[1][1]
    return _Piece(shapely.Polygon(corners), sides, Category.DESK if is_desk else guess_category(name))


def _desk_shapes(pieces: list[_Piece]) -> list[shapely.Polygon]:
    """Return each desk's outline with its chair. A top with several chairs is a table, unless it is named a desk."""
    tops = [
        each
        for each in pieces
        if each.measures(_NAMED_DESK if each.category is Category.DESK else _PLAIN_DESK)
        and each.category in (Category.DESK, Category.TABLE, Category.NOT_DEFINED)
    ]
    tree, chairs = shapely.STRtree([each.shape for each in tops]), defaultdict[_Piece, list[shapely.Polygon]](list)
    for chair in (each.shape for each in pieces if each.is_chair):
        near = [tops[each] for each in tree.query(chair, "dwithin", _CHAIR_REACH)]
        if near:
            chairs[min(near, key=lambda each: each.shape.centroid.distance(chair))].append(chair)
    desks = [each for each in tops if each.category is Category.DESK or len(chairs[each]) == 1]
    return [_around(each.shape, chairs[each][:1] if len(chairs[each]) == 1 else []) for each in desks]


def _around(top: shapely.Polygon, chairs: list[shapely.Polygon]) -> shapely.Polygon:
    """Return the rectangle around a desk and its chair, square to the desk."""
    corners = shapely.get_coordinates([top, *chairs]) @ np.array([1, 1j])
    turn = (corners[1] - corners[0]) / abs(corners[1] - corners[0])
    local = corners / turn
    box = shapely.get_coordinates(shapely.box(local.real.min(), local.imag.min(), local.real.max(), local.imag.max()))
    placed = (box @ np.array([1, 1j])) * turn
    return shapely.Polygon(np.column_stack([placed.real, placed.imag]))


def find_desks(drawing: Drawing, metres: float, found: list[Found]) -> list[Found]:
    """Return the desks that stand in one of the rooms and have no outline in `found` yet. They have no numbers."""
    blocks = [each for each in drawing.blocks if guess_layer(each.layer) in (None, "other")]
    rooms, desks = [each for each in found if not each.is_desk], [each for each in found if each.is_desk]
    shapes = sorted(_desk_shapes([_piece(each, metres) for each in blocks]), key=lambda each: each.area)
    around, known = shapely.STRtree([each.shape for each in rooms]), len(desks)
    tree, kept = shapely.STRtree([*(each.shape for each in desks), *shapes]), set(range(known))
    # Smallest first, so that a block which holds several desks gives way to them.
    for number, shape in enumerate(shapes, known):
        others = tree.geometries[[each for each in tree.query(shape) if each in kept]]
        is_new = not (shapely.area(shapely.intersection(others, shape)) > _SAME_DESK * shapely.area(others)).any()
        if is_new and len(holders := around.query(shape.centroid, "within")):
            kept.add(number)
            desks.append(Found(shape, "", holder=rooms[holders[0]], is_desk=True))
    return desks[known:]
