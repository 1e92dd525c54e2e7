"""The line work of a PDF page, in points, as the page is shown."""

import ctypes
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium
import shapely

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition.sheet import Points, Sheet, as_lines

_STEPS = np.linspace(0, 1, 9)[1:, None]
_BEZIER = np.hstack([(1 - _STEPS) ** 3, 3 * _STEPS * (1 - _STEPS) ** 2, 3 * _STEPS**2 * (1 - _STEPS), _STEPS**3])
_WHITE = 245  # Paint this light is a mask behind text, and no ink.
_WALL_PEN = 2.5  # Points. A stroke this wide is a wall drawn as one line.


def page_matrix(page: Any) -> Points:
    """Return the matrix that takes a row (x, y, 1) to the page as it is shown, turned and cropped."""
    left, bottom, right, top = page.get_bbox()
    turned = {
        0: [[1, 0], [0, 1], [-left, -bottom]],
        90: [[0, -1], [1, 0], [-bottom, right]],
        180: [[-1, 0], [0, -1], [right, top]],
        270: [[0, 1], [-1, 0], [top, -left]],
    }[page.get_rotation()]
    return np.column_stack([np.array(turned, float), [0, 0, 1]])


def _matrix_of(thing: Any) -> Points:
    own = pdfium.FS_MATRIX()
    pdfium.FPDFPageObj_GetMatrix(thing, own)
    return np.array([[own.a, own.b, 0], [own.c, own.d, 0], [own.e, own.f, 1]])


def _subpaths(segment: Callable[[int], Any], count: int, matrix: Points) -> list[Points]:
    x, y = ctypes.c_float(), ctypes.c_float()
    paths: list[list[Point]] = []
    controls: list[Point] = []
    for number in range(count):
        piece = segment(number)
        pdfium.FPDFPathSegment_GetPoint(piece, x, y)
        kind = pdfium.FPDFPathSegment_GetType(piece)
        if kind == pdfium.FPDF_SEGMENT_MOVETO or not paths:
            paths.append([(x.value, y.value)])
        elif kind == pdfium.FPDF_SEGMENT_BEZIERTO:
            controls.append((x.value, y.value))
            if len(controls) == 3:
                paths[-1] += (_BEZIER @ np.array([paths[-1][-1], *controls])).tolist()
                controls = []
        else:
            paths[-1].append((x.value, y.value))
        if pdfium.FPDFPathSegment_GetClose(piece) and paths[-1][0] != paths[-1][-1]:
            paths[-1].append(paths[-1][0])
    placed = [np.array(path) @ matrix[:2, :2] + matrix[2, :2] for path in paths if len(path) > 1]
    return [path for path in placed if np.isfinite(path).all()]


def _is_ink(colour_of: Callable[..., bool], thing: Any) -> bool:
    red, green, blue, opacity = (ctypes.c_uint() for _ in range(4))
    if not colour_of(thing, red, green, blue, opacity):
        return True
    return opacity.value > 0 and min(red.value, green.value, blue.value) < _WHITE


class _Walker:
    """Collects paths under the clip that each is seen through."""

    def __init__(self, name: str) -> None:
        self.name, self.count, self.points = name, 0, 0
        self.clipped: dict[shapely.Geometry, Sheet] = defaultdict(Sheet)
        self._clips: dict[tuple[object, ...], shapely.Geometry] = {}

    def walk(self, things: Iterator[Any], matrix: Points, window: shapely.Geometry, depth: int = 0) -> None:
        for thing in things:
            self.count += 1
            if self.count > limits.DRAWING_ENTITIES or self.points > limits.DRAWING_POINTS:
                raise Refused(
                    f"{self.name} is too large: the limit is {limits.DRAWING_ENTITIES:,} objects "
                    f"and {limits.DRAWING_POINTS:,} points on a page."
                )
            kind = pdfium.FPDFPageObj_GetType(thing)
            if kind == pdfium.FPDF_PAGEOBJ_PATH:
                self._add(thing, _matrix_of(thing) @ matrix, self.clipped[self._clip(thing, matrix, window)])
            elif kind == pdfium.FPDF_PAGEOBJ_FORM and depth < limits.BLOCK_DEPTH:
                inside = map(
                    partial(pdfium.FPDFFormObj_GetObject, thing), range(pdfium.FPDFFormObj_CountObjects(thing))
                )
                self.walk(inside, _matrix_of(thing) @ matrix, self._clip(thing, matrix, window), depth + 1)

    def _clip(self, thing: Any, matrix: Points, window: shapely.Geometry) -> shapely.Geometry:
        clip = pdfium.FPDFPageObj_GetClipPath(thing)
        for number in range(pdfium.FPDFClipPath_CountPaths(clip) if clip else 0):
            segment = partial(pdfium.FPDFClipPath_GetPathSegment, clip, number)
            # Objects under one clip share its points, so their address names it.
            key = (ctypes.cast(segment(0), ctypes.c_void_p).value, matrix.tobytes(), id(window))
            if key not in self._clips:
                rings = _subpaths(segment, pdfium.FPDFClipPath_CountPathSegments(clip, number), matrix)
                parts = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings if len(ring) > 3]
                self._clips[key] = shapely.intersection(window, shapely.union_all(parts)) if parts else window
            window = self._clips[key]
        return window

    def _add(self, path: Any, matrix: Points, sheet: Sheet) -> None:
        filled, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
        pdfium.FPDFPath_GetDrawMode(path, filled, stroked)
        count = pdfium.FPDFPath_CountSegments(path)
        self.points += count
        lines = _subpaths(partial(pdfium.FPDFPath_GetPathSegment, path), count, matrix)
        if filled.value and lines and _is_ink(pdfium.FPDFPageObj_GetFillColor, path):
            sheet.fills.append(lines)
        # Dashes show grids, and what lies overhead or below.
        is_solid = stroked.value and pdfium.FPDFPageObj_GetDashCount(path) <= 0
        if is_solid and _is_ink(pdfium.FPDFPageObj_GetStrokeColor, path):
            pdfium.FPDFPageObj_GetStrokeWidth(path, width)
            pen = width.value * abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) ** 0.5
            if pen < _WALL_PEN:
                sheet.lines += lines
                return
            for band in shapely.buffer(as_lines(lines), pen / 2, cap_style="square", join_style="mitre"):
                sheet.fills.append([shapely.get_coordinates(ring) for ring in shapely.get_rings(band)])


def _seen_through(window: shapely.Geometry, lines: list[Points]) -> Iterator[Points]:
    shapes = as_lines(lines)
    shapely.prepare(window)
    for line, shape, is_whole in zip(lines, shapes, shapely.covers(window, shapes), strict=True):
        if is_whole:
            yield line
        else:
            parts = shapely.get_parts(shapely.intersection(shape, window))
            yield from (shapely.get_coordinates(part) for part in parts if part.length)


def read_lines(name: str, page: Any) -> Sheet:
    """Return a page's lines and fills, including those in nested forms, cut to their clips."""
    width, height = page.get_size()
    sheet, walker = Sheet(paper=(0, 0, width, height)), _Walker(name)
    things = map(partial(pdfium.FPDFPage_GetObject, page), range(pdfium.FPDFPage_CountObjects(page)))
    walker.walk(things, page_matrix(page), shapely.box(0, 0, width, height))
    for window, part in walker.clipped.items():
        if not shapely.is_empty(window):
            sheet.lines += _seen_through(window, part.lines)
            low, high = shapely.bounds(window).reshape(2, 2)
            sheet.fills += [[ring.clip(low, high) for ring in fill] for fill in part.fills if fill]
    return sheet
