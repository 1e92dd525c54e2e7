"""A floor as DXF, in metres."""

from pathlib import Path

from ezdxf import units
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from fmdesk.exchange.plans.plan_sheet import PlanSheet
from fmdesk.files import replacing

_CAPITALS = 0.7  # DXF gives the height of a capital, not of the line.
_BLACK_OR_WHITE, _GREY, _BLUE = 7, 8, 150
_COLOURS = {"A-AREA": _GREY, "A-BACK": _GREY, "A-FURN": _GREY, "A-GLAZ": _BLUE, "I-WKST": _BLUE}


def _literal(text: str) -> str:
    """In DXF text, ^ and %% begin control codes."""
    text = "".join(filter(str.isprintable, text)).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text else text


def write_dxf(sheet: PlanSheet, path: Path) -> None:
    document = new("R2010", units=units.M)
    document.styles.add("Plan", font="arial.ttf")
    space = document.modelspace()
    for layer in sheet.layers:
        document.layers.add(layer.name, color=_COLOURS.get(layer.name, _BLACK_OR_WHITE))
        on = {"layer": layer.name}
        for ring in (ring for outline in layer.outlines for polygon in outline for ring in polygon):
            space.add_lwpolyline(ring, close=True, dxfattribs=on)
        for line in filter(None, layer.strokes):
            space.add_lwpolyline(line, dxfattribs=on)
        for each in layer.captions:
            text = space.add_text(
                _literal(each.text), height=each.height * _CAPITALS, dxfattribs=on | {"style": "Plan"}
            )
            text.set_placement((each.x, each.y), align=TextEntityAlignment.MIDDLE_CENTER)
    left, bottom, right, top = sheet.bounds
    document.set_modelspace_vport(
        1.1 * max(top - bottom, (right - left) / 1.5), ((left + right) / 2, (bottom + top) / 2)
    )
    with replacing(path) as partial:
        document.saveas(partial)
