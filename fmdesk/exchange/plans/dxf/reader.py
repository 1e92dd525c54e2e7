"""Reading a DXF or DWG file. ezdxf is loaded only in the reader's process."""

import io
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ezdxf import bbox, recover
from ezdxf import path as paths
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import BoundingBox

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.plans.dxf.content import LETTER_WIDTH, Block, Drawing, Layer, Text
from fmdesk.exchange.plans.dxf.expansion import require_expandable
from fmdesk.exchange.plans.dxf.line_work import as_sheet
from fmdesk.exchange.vocabulary import guess_layer
from fmdesk.model.naming import counted, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition.swings import find_swings, usual_width
from fmdesk.progress import Progress

_DECLARED_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE"}
_LARGEST_SYMBOL = 400  # Entities. A larger block is no desk or chair, and is slow to measure.
_ANNOTATIONS = {"DIMENSION", "POINT", "ATTDEF", "VIEWPORT", "WIPEOUT", "XLINE", "RAY"}


def _open(path: Path) -> tuple[Document, Counter[str]]:
    """Return the drawing, and how many objects of each kind were lost in opening it."""
    data = limits.read_within(path, limits.DRAWING_BYTES)
    if data.startswith(b"AC10"):
        from fmdesk.exchange.plans.dxf.dwg import open_dwg

        return open_dwg(path, data[:6])
    return _open_dxf(path, data), Counter()


def _open_dxf(path: Path, data: bytes) -> Document:
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return readfile(path)
        if b"SECTION" not in data[: 1 << 16]:
            raise Refused(f"{path.name} is not a DXF or DWG drawing.")
        if b"EOF" not in data[-4096:]:
            raise Refused(f"{path.name} is truncated: it stops before its end mark. Copy or export it again.")
        return recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))[0]
    except (DXFError, UnicodeError, OSError) as error:
        raise Refused(f"{path.name} is damaged: {error}.") from error


def _is_near(*numbers: float) -> bool:
    """Whether the coordinates are in range. CAD files can hold stray objects very far away, which are dropped."""
    return all(abs(each) <= limits.LARGEST_NUMBER for each in numbers)


def _flattened(path: paths.Path) -> tuple[Point, ...]:
    corners = [(each.x, each.y) for each in path.control_vertices()]
    if not corners:
        return ()
    left, bottom, right, top = geometry.bounds(corners)
    if not _is_near(left, bottom, right, top, sum(map(sum, corners)) / len(corners) / 2):  # The mean finds a NaN.
        return ()
    if path.has_curves:
        size = max(right - left, top - bottom)
        corners = [(each.x, each.y) for each in path.flattening(size / 1000, segments=4)] if size else []
    return tuple(corners)


def _text(entity: Any) -> Text:
    if entity.dxftype() == "ATTRIB" and entity.has_embedded_mtext_entity:
        return replace(_text(entity.virtual_mtext_entity()), tag=entity.dxf.tag)
    # ezdxf leaves the code for a non-breaking space in the text.
    words = decode_dxf_unicode(entity.plain_text()).replace("\\~", " ").replace("\xa0", " ").strip()
    lines = words.splitlines() or [""]
    if entity.dxftype() == "MTEXT":
        at, height, angle = entity.dxf.insert, entity.dxf.char_height, entity.get_rotation()
        row, column = divmod(entity.dxf.attachment_point - 1, 3)
        across, up = (1 - column) / 2, (row - 1) / 2 * len(lines)
    else:
        aligned = (entity.dxf.halign in (1, 2, 4) or entity.dxf.valign) and entity.dxf.hasattr("align_point")
        at = entity.ocs().to_wcs(entity.dxf.align_point if aligned else entity.dxf.insert)
        height, angle = entity.dxf.height, entity.dxf.rotation
        across, up = {1: 0, 2: -0.5, 4: 0}.get(entity.dxf.halign, 0.5), {2: 0, 3: -0.5}.get(entity.dxf.valign, 0.5)
    # Only part of the way along: a long name that overruns its room still belongs where it starts.
    reach = min(max(map(len, lines)), 4) * LETTER_WIDTH * height * across
    turn = math.radians(angle)
    x = at.x + reach * math.cos(turn) - up * height * math.sin(turn)
    y = at.y + reach * math.sin(turn) + up * height * math.cos(turn)
    return Text(words, x, y, height, entity.dxf.tag if entity.dxftype() == "ATTRIB" else "", angle)


class _Walker:
    """Sorts entities into the drawing's layers, expanding blocks."""

    def __init__(self, drawing: Drawing, progress: Progress, skipped: Counter[str]) -> None:
        self.drawing, self.progress, self.skipped = drawing, progress, skipped
        self.count = 0
        self._extents: dict[str, BoundingBox] = {}

    def walk(self, entities: Iterable[Any], inherited_layer: str) -> None:
        for entity in entities:
            self.count += 1
            if self.count % 2000 == 0:
                self.progress(0.3 + 0.7 * self.count / (self.count + 50_000), "Reading the drawing")
            kind = entity.dxftype()
            if kind in _ANNOTATIONS:
                continue
            name = decode_dxf_unicode(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
            name = inherited_layer if name == "0" else name  # Layer 0 in a block takes the layer of its insert.
            try:
                self._read(entity, kind, name)
            except (DXFError, ValueError, TypeError, ZeroDivisionError):
                self.skipped[f"damaged {kind}"] += 1

    def _read(self, entity: Any, kind: str, name: str) -> None:
        layer = self.drawing.layers[name]
        if kind == "INSERT":
            block = entity.block()
            if block is None or (block.block.is_xref and not len(block)):
                self.skipped["reference to another file"] += 1
                return
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._add_block(insert, block, name)
                self.walk([*insert.attribs], name)
                self.walk(insert.virtual_entities(), name)
        elif kind in ("TEXT", "MTEXT", "ATTRIB"):
            if (text := _text(entity)).text and _is_near(text.x, text.y, text.height):
                layer.texts.append(text)
        elif kind in ("MULTILEADER", "MLEADER"):
            self._add_multileader(entity, name)
        elif kind == "LEADER":
            self.drawing.leaders.append(tuple((each[0], each[1]) for each in entity.vertices))
        elif kind in ("HATCH", "MPOLYGON"):
            rings = (_flattened(part) for whole in paths.from_hatch(entity) for part in whole.sub_paths())
            layer.hatches += [ring[:-1] if ring[0] == ring[-1] else ring for ring in rings if len(set(ring)) > 2]
        elif kind == "LINE":  # By far the commonest, and much quicker so than as a path.
            start, end = entity.dxf.start, entity.dxf.end
            if _is_near(start.x, start.y, end.x, end.y):
                self._add_curve(layer, ((start.x, start.y), (end.x, end.y)))
        elif kind in _CURVES:
            self._add_curve(layer, _flattened(paths.make_path(entity)))
            if (
                kind == "ARC"
                and guess_layer(name) == "door"
                and 70 < (entity.dxf.end_angle - entity.dxf.start_angle) % 360 < 110
            ):
                self.drawing.swing_radii.append(entity.dxf.radius)
        else:
            self.skipped[kind] += 1

    def _add_block(self, insert: Any, block: Any, layer: str) -> None:
        if len(block) > _LARGEST_SYMBOL:
            return
        if block.name not in self._extents:
            drawn = (each for each in block if each.dxftype() in _CURVES or each.dxftype() == "INSERT")
            self._extents[block.name] = bbox.extents(drawn, fast=True)
        if (box := self._extents[block.name]).has_data:
            corners = tuple((each.x, each.y) for each in insert.matrix44().transform_vertices(box.rect_vertices()))
            if all(_is_near(*corner) for corner in corners):
                self.drawing.blocks.append(Block(decode_dxf_unicode(block.name), layer, corners))

    def _add_multileader(self, entity: Any, layer: str) -> None:
        """Add a multileader's text at the point that its arrow shows."""
        parts = list(entity.virtual_entities())
        written = [each for each in parts if each.dxftype() == "MTEXT"]
        written += [attribute for each in parts if each.dxftype() == "INSERT" for attribute in each.attribs]
        tips = [line.vertices[0] for leader in entity.context.leaders for line in leader.lines if line.vertices]
        for text in map(_text, written):
            placed = replace(text, x=tips[0].x, y=tips[0].y) if tips else text
            if placed.text and _is_near(placed.x, placed.y, placed.height):
                self.drawing.layers[layer].texts.append(placed)

    @staticmethod
    def _add_curve(layer: Layer, line: tuple[Point, ...]) -> None:
        if len(line) > 3:
            left, bottom, right, top = geometry.bounds(line)
            # Ends that meet close an outline, whether or not it is flagged closed.
            if math.dist(line[0], line[-1]) <= max(right - left, top - bottom) * 2e-3 and len(set(line)) > 2:
                layer.loops.append(line[:-1])
                return
        if len(set(line)) > 1:
            layer.lines.append(line)


def read(path: Path, progress: Progress) -> Drawing:
    document, skipped = _open(path)
    require_expandable(path.name, document)
    drawing = Drawing(path.name, _DECLARED_UNITS.get(document.header.get("$INSUNITS", 0)))
    walker = _Walker(drawing, progress, skipped)
    walker.walk(document.modelspace(), "0")
    off = {decode_dxf_unicode(each.dxf.name) for each in document.layers if each.is_off() or each.is_frozen()}
    drawing.blocks = [each for each in drawing.blocks if each.layer not in off]
    drawing.layers = {
        name: replace(layer, hidden=name in off) for name, layer in drawing.layers.items() if layer != Layer()
    }
    if not any(layer.loops or layer.lines or layer.hatches for layer in drawing.layers.values()):
        raise Refused(f"{path.name} has nothing drawn in its model space.")
    drawing.door_width = usual_width(find_swings(as_sheet(drawing)))
    if walker.skipped:
        kinds = listed((f"{count} × {kind}" for kind, count in walker.skipped.most_common()), 5)
        drawing.notes.append(f"{counted(walker.skipped.total(), 'object')} could not be drawn: {kinds}.")
    return drawing
