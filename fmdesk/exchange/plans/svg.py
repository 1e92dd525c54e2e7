"""A floor as SVG, at 1:100."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from fmdesk.exchange.plans.plan_sheet import PlanSheet
from fmdesk.files import replacing
from fmdesk.model.plans.geometry import Point

_CENTIMETRES, _MARGIN = 100, 1.0  # The unit of the drawing for each metre, and metres around it.


def _text(words: str) -> str:
    return "".join(filter(str.isprintable, words))  # XML cannot hold control characters.


def write_svg(sheet: PlanSheet, path: Path) -> None:
    left, bottom, right, top = sheet.bounds
    width, height = ((side + 2 * _MARGIN) * _CENTIMETRES for side in (right - left, top - bottom))

    def spot(x: float, y: float) -> tuple[str, str]:
        return f"{(x - left + _MARGIN) * _CENTIMETRES:.2f}", f"{(top - y + _MARGIN) * _CENTIMETRES:.2f}"

    def line(points: Iterable[Point]) -> str:
        return "M" + " L".join(",".join(spot(*point)) for point in points)

    add = ElementTree.SubElement
    size = {
        "width": f"{width / 10:.1f}mm",
        "height": f"{height / 10:.1f}mm",
        "viewBox": f"0 0 {width:.0f} {height:.0f}",
    }
    root = ElementTree.Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": "sans-serif"} | size)
    add(root, "title").text = _text(sheet.title)
    add(root, "rect", width=f"{width:.0f}", height=f"{height:.0f}", fill="white")
    for layer in sheet.layers:
        look = {"stroke": layer.line, "fill": layer.fill, "stroke-width": "1.5", "fill-rule": "evenodd"}
        group = add(root, "g", look, id=layer.name)
        for outline in filter(None, layer.outlines):
            add(group, "path", d=" ".join(f"{line(ring)} Z" for polygon in outline for ring in polygon))
        if strokes := [each for each in layer.strokes if each]:
            add(group, "path", d=" ".join(map(line, strokes)), fill="none")
        for caption in layer.captions:
            x, y = spot(caption.x, caption.y - 0.35 * caption.height)  # From the middle to the baseline.
            font = {"font-size": f"{caption.height * _CENTIMETRES:.1f}", "text-anchor": "middle"}
            add(group, "text", font, x=x, y=y, fill=layer.line, stroke="none").text = _text(caption.text)
    ElementTree.indent(root)
    with replacing(path) as partial:
        ElementTree.ElementTree(root).write(partial, encoding="utf-8", xml_declaration=True)
