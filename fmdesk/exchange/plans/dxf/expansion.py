"""Measuring how large a drawing would be with every block expanded, without expanding any."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ezdxf.document import Drawing as Document

from fmdesk import limits
from fmdesk.errors import Refused


class _Size(NamedTuple):
    entities: int = 0
    points: int = 0
    depth: int = 0


def _points(entity: Any) -> int:
    match entity.dxftype():
        case "LWPOLYLINE" | "POLYLINE":
            return len(entity)
        case "SPLINE":
            return int(entity.control_point_count() + entity.fit_point_count())
        case "HATCH" | "MPOLYGON":
            return sum(len(path.vertices if hasattr(path, "vertices") else path.edges) for path in entity.paths)
    return 0


def require_expandable(name: str, document: Document) -> None:
    """Refuse a drawing that would be too large once expanded. A few nested blocks can make billions of entities."""
    blocks: dict[str, _Size] = {}
    too_deep = Refused(f"In {name}, blocks are nested more than {limits.BLOCK_DEPTH} deep, or in a loop.")

    def measure(content: Iterable[Any], level: int) -> _Size:
        if level > limits.BLOCK_DEPTH:
            raise too_deep
        entities = points = depth = 0
        for entity in content:
            entities, points = entities + 1, points + _points(entity)
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name not in blocks:
                    blocks[block.name] = measure(block, level + 1)
                inner = blocks[block.name]
                copies = abs(entity.dxf.row_count * entity.dxf.column_count) if entity.mcount > 1 else 1
                entities += copies * (1 + len(entity.attribs) + inner.entities) - 1
                points, depth = points + copies * inner.points, max(depth, inner.depth + 1)
        return _Size(entities, points, depth)

    size = measure(document.modelspace(), 0)
    if size.depth > limits.BLOCK_DEPTH:
        raise too_deep
    if size.entities > limits.DRAWING_ENTITIES or size.points > limits.DRAWING_POINTS:
        raise Refused(
            f"{name} is too large: with its blocks written out, the limit is {limits.DRAWING_ENTITIES:,} entities "
            f"and {limits.DRAWING_POINTS:,} points."
        )
