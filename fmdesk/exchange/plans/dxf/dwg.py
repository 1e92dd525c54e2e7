"""Opening a DWG file as the DXF document that it would be saved as.

ezdwg's own converter takes blocks by name, which fails on damaged names, and drops alignment and frozen layers.
"""

from collections import Counter
from pathlib import Path
from typing import Any

import ezdwg
from ezdwg import raw
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.validator import is_valid_layer_name

from fmdesk.errors import Refused

_OLDEST = b"AC1012"  # Release 13, of 1994.
_IN_BLOCK, _IN_MODEL = 0, 2
_TEXT = ("text", "insert", "align_point", "height", "rotation", "halign", "valign", "extrusion")
# The values that have the same names in both libraries.
_COPIED = {
    "LINE": ("start", "end"),
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "CIRCLE": ("center", "radius", "extrusion"),
    "TEXT": _TEXT,
    "ATTRIB": _TEXT,
}
_PLACING = ("xscale", "yscale", "rotation", "extrusion", "row_count", "column_count", "row_spacing", "column_spacing")
_POLYLINES = ("LWPOLYLINE", "POLYLINE_2D", "POLYLINE_3D")
_SURFACES = ("3DSOLID", "REGION", "BODY", "MLINE", "IMAGE", "POLYLINE_MESH", "POLYLINE_PFACE")


def _taken(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) is not None}


def _add(layout: Any, kind: str, values: dict[str, Any], common: dict[str, Any]) -> None:
    if kind in _COPIED:
        layout.new_entity("TEXT" if kind == "ATTRIB" else kind, common | _taken(values, _COPIED[kind]))
    elif kind in _POLYLINES:
        points = values["points"]
        bulges = [*(values.get("bulges") or ()), *[0] * len(points)]
        corners = [(point[0], point[1], bulge) for point, bulge in zip(points, bulges, strict=False)]
        common |= _taken(values, ("extrusion",))
        layout.add_lwpolyline(corners, "xyb", close=bool(values.get("closed")), dxfattribs=common)
    elif kind in ("SOLID", "TRACE"):
        layout.add_solid(values["points"], dxfattribs=common)
    elif kind == "ELLIPSE":
        shape = [values[name] for name in ("center", "major_axis", "axis_ratio", "start_angle", "end_angle")]
        layout.add_ellipse(*shape, dxfattribs=common | _taken(values, ("extrusion",)))
    elif kind == "SPLINE":
        layout.add_polyline3d(values["points"], dxfattribs=common)
    elif kind == "LEADER":
        layout.add_leader(values["points"], dxfattribs=common)
    elif kind == "MTEXT":
        placing = _taken(values, ("insert", "char_height", "attachment_point", "rotation"))
        layout.add_mtext(values.get("raw_text") or values["text"], dxfattribs=common | placing)
    elif kind == "HATCH":
        hatch = layout.add_hatch(dxfattribs=common)
        for ring in values["paths"]:
            hatch.paths.add_polyline_path([point[:2] for point in ring["points"]])


class _Converter:
    def __init__(self, path: str) -> None:
        self.source, self.document = ezdwg.read(path), new(units=0)
        self.skipped: Counter[str] = Counter()
        self.document.header["$INSUNITS"] = self.source.insunits or 0
        self._layers = {layer.handle: self._add_layer(layer) for layer in self.source.layers}
        self._blocks = {row["handle"]: self._add_block(row) for row in raw.decode_write_blocks(path)}
        self._block_of = {handle: block for handle, _, block, _ in raw.decode_insert_write_properties(path)}
        self._inserts: dict[int, Any] = {}

    def _add_layer(self, layer: Any) -> str:
        name = layer.name.replace("|", "$0$")
        name = name if name and is_valid_layer_name(name) else f"Layer {layer.handle}"
        layers = self.document.layers
        entry = layers.get(name) if name in layers else layers.add(name)
        if layer.frozen or not layer.on:
            entry.off()
        return str(name)

    def _add_block(self, row: dict[str, Any]) -> Any:
        if row["name"].upper() == "*MODEL_SPACE":
            return self.document.modelspace()
        if row["name"].upper().startswith("*PAPER_SPACE"):
            return None
        readable = "".join(letter if letter.isalnum() else " " for letter in row["name"][:100])
        return self.document.blocks.new(f"{readable} {row['handle']}".strip(), row["base_point"])

    def _add_insert(self, layout: Any, entity: Any, common: dict[str, Any]) -> None:
        block = self._blocks.get(self._block_of.get(entity.handle))
        if block is None or not block.is_block_layout:
            self.skipped["block that could not be read"] += 1
            return
        placing = common | _taken(entity.dxf, _PLACING)
        self._inserts[entity.handle] = layout.add_blockref(block.name, entity.dxf["insert"], dxfattribs=placing)

    def _convert(self, entity: Any) -> None:
        kind, values = entity.dxftype, entity.dxf
        mode, owner = self.source.entity_placement(entity.handle) or (_IN_MODEL, None)
        common = {"layer": self._layers.get(values.get("layer_handle"), "0")}
        if values.get("invisible"):
            return
        if kind == "ATTRIB" and (insert := self._inserts.get(owner or 0)) is not None:
            placing = common | _taken(values, (*_TEXT[2:], "attribute_flags"))
            placing["flags"] = placing.pop("attribute_flags", 0)
            insert.add_attrib(values["tag"] or "TAG", values["text"], values["insert"], placing)
            return
        in_block = self._blocks.get(owner) if mode == _IN_BLOCK else None
        layout = self.document.modelspace() if mode == _IN_MODEL else in_block
        if layout is None:
            return
        if kind in ("INSERT", "MINSERT"):
            self._add_insert(layout, entity, common)
        elif kind in _SURFACES:
            self.skipped[kind] += 1
        else:
            _add(layout, kind, values, common)

    def convert(self) -> None:
        # Attributes last, since they need their inserts.
        for entity in sorted(self.source.entities().query(), key=lambda each: (each.dxftype == "ATTRIB", each.handle)):
            try:
                self._convert(entity)
            except (DXFError, KeyError, TypeError, ValueError, ZeroDivisionError):
                self.skipped[f"damaged {entity.dxftype}"] += 1


def open_dwg(path: Path, version: bytes) -> tuple[Document, Counter[str]]:
    """Return the drawing, and how many objects of each kind were left out."""
    advice = "In the CAD program choose Save As, then DXF."
    if version < _OLDEST:
        raise Refused(f"{path.name} is a DWG file from before AutoCAD 13, which cannot be read. {advice}")
    try:
        converter = _Converter(str(path))
        converter.convert()
    except (ValueError, OSError, RuntimeError, DXFError) as error:
        raise Refused(f"{path.name} is a DWG file that is damaged or cannot be read ({error}). {advice}") from error
    return converter.document, converter.skipped
