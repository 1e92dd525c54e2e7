"""The line work of a PDF page, in points, as the page is shown."""

import ctypes
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium
import shapely

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition.sheet import Points, Sheet, as_lines

_STEPS = np.linspace(0, 1, 9)[1:, None]
_BEZIER = np.hstack([(1 - _STEPS) ** 3, 3 * _STEPS * (1 - _STEPS) ** 2, 3 * _STEPS**2 * (1 - _STEPS), _STEPS**3])
_WHITE = 245  # Of 255.
_TEXT_MASK, _MASK_EDGE = 24, 0.7  # Points. A narrower mask lies behind text, and the walls go on under it.
_MOST_MASK_RINGS = 16  # A wipeout is plotted as a few triangles. White lettering has many more rings.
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


def _filled(rings: list[Points]) -> shapely.Geometry:
    """Return what the rings cover by the even-odd rule."""
    covered: shapely.Geometry = shapely.Polygon()
    for shape in (shapely.Polygon(ring) for ring in rings if len(ring) > 2):
        part = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        covered = shapely.symmetric_difference(covered, part)
    return covered


class _Paint(Enum):
    INK = auto()
    MASK = auto()  # Opaque white, which hides what was painted before.
    NONE = auto()


class _Mark(NamedTuple):
    lines: list[Points]  # One line, or the rings of a fill.
    window: shapely.Geometry  # The clip that it is seen through.
    order: int


def _paint(colour_of: Callable[..., bool], thing: Any) -> _Paint:
    red, green, blue, opacity = (ctypes.c_uint() for _ in range(4))
    if not colour_of(thing, red, green, blue, opacity):
        return _Paint.INK
    if min(red.value, green.value, blue.value) < _WHITE:
        return _Paint.INK if opacity.value else _Paint.NONE
    return _Paint.MASK if opacity.value >= _WHITE else _Paint.NONE


class _Walker:
    """Collects paths in the order in which they are painted."""

    def __init__(self, name: str) -> None:
        self.name, self.count, self.points = name, 0, 0
        self.lines: list[_Mark] = []
        self.fills: list[_Mark] = []
        self.masks: dict[int, list[shapely.Geometry]] = defaultdict(list)  # By how many marks were painted before.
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
                self._add(thing, _matrix_of(thing) @ matrix, self._clip(thing, matrix, window))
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

    def _add(self, path: Any, matrix: Points, window: shapely.Geometry) -> None:
        filled, stroked, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
        pdfium.FPDFPath_GetDrawMode(path, filled, stroked)
        count, order = pdfium.FPDFPath_CountSegments(path), len(self.lines) + len(self.fills)
        self.points += count
        if not (lines := _subpaths(partial(pdfium.FPDFPath_GetPathSegment, path), count, matrix)):
            return
        if filled.value and (paint := _paint(pdfium.FPDFPageObj_GetFillColor, path)) is _Paint.INK:
            self.fills.append(_Mark(lines, window, order))
        elif filled.value and paint is _Paint.MASK and len(lines) <= _MOST_MASK_RINGS:
            self.masks[order].append(shapely.intersection(_filled(lines), window))
        # Dashes show grids, and what lies overhead or below.
        is_solid = stroked.value and pdfium.FPDFPageObj_GetDashCount(path) <= 0
        if is_solid and _paint(pdfium.FPDFPageObj_GetStrokeColor, path) is _Paint.INK:
            pdfium.FPDFPageObj_GetStrokeWidth(path, width)
            pen = width.value * abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) ** 0.5
            if pen < _WALL_PEN:
                self.lines += (_Mark([line], window, order) for line in lines)
                return
            for band in shapely.buffer(as_lines(lines), pen / 2, cap_style="square", join_style="mitre"):
                rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(band)]
                self.fills += [_Mark(rings, window, order)] if rings else []


def _visible(
    marks: list[_Mark], masks: Mapping[int, shapely.Geometry]
) -> Iterator[tuple[_Mark, shapely.Geometry | None]]:
    """Yield each mark, with what is left of its first line if a clip or a later mask has cut it."""
    shapes, windows = as_lines([each.lines[0] for each in marks]), np.array([each.window for each in marks], object)
    shapely.prepare(windows)
    is_cut = ~shapely.covers(windows, shapes)
    shapes[is_cut] = shapely.intersection(shapes[is_cut], windows[is_cut])
    tree = shapely.STRtree(shapes.copy())
    for order, mask in masks.items():
        under = [each for each in tree.query(mask, "intersects").tolist() if marks[each].order < order]
        shapes[under], is_cut[under] = shapely.difference(shapes[under], mask), True
    for mark, shape, was_cut in zip(marks, shapes, is_cut, strict=True):
        yield mark, shape if was_cut else None


def read_lines(name: str, page: Any) -> Sheet:
    """Return a page's lines and fills, including those in nested forms, without what clips and wipeouts hide."""
    width, height = page.get_size()
    sheet, walker = Sheet(paper=(0, 0, width, height)), _Walker(name)
    things = map(partial(pdfium.FPDFPage_GetObject, page), range(pdfium.FPDFPage_CountObjects(page)))
    walker.walk(things, page_matrix(page), shapely.box(0, 0, width, height))
    joined = {order: shapely.union_all(parts) for order, parts in walker.masks.items()}
    masks = {order: each.buffer(-_MASK_EDGE) for order, each in joined.items() if each.buffer(-_TEXT_MASK / 2).area}
    for mark, rest in _visible(walker.lines, masks):
        parts = mark.lines if rest is None else map(shapely.get_coordinates, shapely.get_parts(rest))
        sheet.lines += (each for each in parts if len(each) > 1)
    for mark, rest in _visible(walker.fills, masks):
        if rest is None:
            sheet.fills.append(mark.lines)
        elif not shapely.is_empty(rest):
            sheet.fills.append([ring.clip(*shapely.bounds(mark.window).reshape(2, 2)) for ring in mark.lines])
    return sheet
