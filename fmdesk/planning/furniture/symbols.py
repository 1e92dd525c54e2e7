"""Plan symbols, centred on the origin. Whoever uses the piece is on its lower side, or faces up if they sit in it."""

from fmdesk.model.furniture.items import Category
from fmdesk.model.plans.geometry import Outline, Point, Strokes

Line = tuple[Point, ...]

# The shapes are drawn on a square from -1 to 1, and scaled to size later.
_SQUARE: Line = ((-1, -1), (1, -1), (1, 1), (-1, 1))
_SEAT: Line = ((-0.77, -1), (0.77, -1), (1, -0.5), (0.92, 0.8), (0.6, 1), (-0.6, 1), (-0.92, 0.8), (-1, -0.5))
_FRONT: tuple[Line, ...] = (((-1, -0.75), (1, -0.75)),)
_DETAILS: dict[Category, tuple[Line, ...]] = {
    Category.CHAIR: (((-1, -0.5), (1, -0.5)),),
    Category.FILE_CABINET: _FRONT,
    Category.STORAGE: _FRONT,
    Category.SHELF: (((-1, -1), (1, 1)),),
    Category.TECHNICAL_CABINET: (((-1, -1), (1, 1)), ((-1, 1), (1, -1))),
    Category.SOFA: (((-0.82, 1), (-0.82, -0.55), (0.82, -0.55), (0.82, 1)), ((0, -0.55), (0, 1))),
    Category.BED: (((-1, 0.55), (1, 0.55)),),
}


def draw_symbol(category: Category, width: float, depth: float) -> tuple[Outline, Strokes]:
    def sized(line: Line) -> Line:
        return tuple((round(x * width / 2, 4), round(y * depth / 2, 4)) for x, y in line)

    return ((sized(_SEAT if category is Category.CHAIR else _SQUARE),),), tuple(map(sized, _DETAILS.get(category, ())))
