"""A drawing in metres as pixels, and the cells that its ink encloses. Painting closes the gaps of real drafting."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition.sheet import Points, Sheet, cross
from fmdesk.planning.plans.recognition.swings import Swing
from fmdesk.planning.plans.shapes import polygons_of

_FINEST_PIXEL, _MOST_PIXELS, _MARGIN = 0.02, 40_000_000, 8
_COARSEST_PIXEL, _LONGEST_SIDE = 0.145, 5000  # Metres.
_FRACTION_BITS = 4  # OpenCV takes positions between pixels as whole numbers.
_FAR = 1 << 29  # Positions are clipped to this, so that they fit OpenCV's 32-bit numbers.
_WIDEST_WALL = 0.6  # A fill that is wider on average is a room's colour.
_SMALLEST_CELL = 0.02  # m².
_INK, _BLANK = 0, 255
_NEIGHBOURS = np.ones((3, 3), np.uint8)


@dataclass(frozen=True)
class Cells:
    shapes: list[shapely.Polygon]  # The first surrounds the whole drawing.
    pixel: float
    skin: float  # From a cell's edge to the middle of the line that bounds it.


def fits(window: Bounds) -> bool:
    """Whether a drawing is small enough for its walls to be told apart: about 900 m square."""
    width, height = window[2] - window[0], window[3] - window[1]
    return width * height < _MOST_PIXELS * _COARSEST_PIXEL**2 and max(width, height) < _LONGEST_SIDE


def _is_tint(rings: list[Points]) -> bool:
    if np.ptp(np.concatenate(rings), axis=0).min() < 2 * _WIDEST_WALL:
        return False
    areas = sorted(abs(cross(ring - ring[0], np.roll(ring, 1, axis=0) - ring[0]).sum()) / 2 for ring in rings)
    perimeter = sum(np.hypot(*(ring - np.roll(ring, 1, axis=0)).T).sum() for ring in rings)
    return bool(2 * (areas[-1] - sum(areas[:-1])) > _WIDEST_WALL * perimeter)


def _middle_of(arc: Points) -> Points:
    line = shapely.LineString(arc)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, np.linspace(0.3, 0.7, 7), normalized=True))


class Ink:
    """Every line is painted three pixels wide."""

    def __init__(self, sheet: Sheet, window: Bounds) -> None:
        width, height = window[2] - window[0], window[3] - window[1]
        self.pixel, self.pen = max(_FINEST_PIXEL, math.sqrt(width * height / _MOST_PIXELS)), sheet.pen
        self._origin = np.array(window[:2]) - _MARGIN * self.pixel
        size = [math.ceil(side / self.pixel) + 2 * _MARGIN for side in (height, width)]
        self._fine = np.full(size, _BLANK, np.uint8)
        self._stroke(sheet.edges)
        for rings in sheet.fills:
            if sheet.pen or not _is_tint(rings):
                cv2.fillPoly(self._fine, self._placed(rings), (_INK,), cv2.LINE_8, _FRACTION_BITS)
        self._wide = cv2.erode(self._fine, _NEIGHBOURS)

    def _placed(self, lines: list[Points]) -> list[NDArray[np.int32]]:
        if not lines:
            return []
        placed = (np.concatenate(lines) - self._origin) * ((1 << _FRACTION_BITS) / self.pixel)
        return np.split(
            placed.round().clip(-_FAR, _FAR).astype(np.int32), np.cumsum([len(each) for each in lines[:-1]], dtype=int)
        )

    def _stroke(self, lines: list[Points], colour: int = _INK, width: int = 1) -> None:
        cv2.polylines(self._fine, self._placed(lines), False, (colour,), width, cv2.LINE_8, _FRACTION_BITS)

    def covers(self, places: NDArray[np.complex128]) -> NDArray[np.bool_]:
        """Whether there is ink at each x + iy."""
        at = (places - complex(*self._origin)) / self.pixel
        rows, columns = self._wide.shape
        return np.asarray(
            self._wide[at.imag.round().clip(0, rows - 1).astype(int), at.real.round().clip(0, columns - 1).astype(int)]
            == _INK
        )

    def shut(self, swings: list[Swing]) -> None:
        """Close each door, and break its arc so that the floor which it sweeps belongs to the room."""
        self._stroke([_middle_of(each.arc) for each in swings], _BLANK, 5 + round(2 * self.pen / self.pixel))
        self._stroke([np.array([each.tip, each.hinge, each.latch]) for each in swings])
        self._wide = cv2.erode(self._fine, _NEIGHBOURS)

    def cells(self) -> Cells:
        blank, roughness = self._wide, 1.2 + self.pen / self.pixel / 4
        blank[:2] = blank[-2:] = blank[:, :2] = blank[:, -2:] = _BLANK
        contours, family = cv2.findContours(blank, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
        rings: dict[int, list[Points]] = {}
        for number, parent in sorted(enumerate(family[0, :, 3].tolist()), key=lambda each: each[1]):
            if cv2.contourArea(contours[number]) * self.pixel**2 < _SMALLEST_CELL:
                continue
            ring = cv2.approxPolyDP(contours[number], roughness, True)[:, 0] * self.pixel + self._origin
            if len(ring) > 2 and (parent < 0 or parent in rings):
                rings.setdefault(number if parent < 0 else parent, []).append(ring)
        shapes = [shapely.Polygon(outer, holes) for outer, *holes in rings.values()]
        parts = [part for each in shapely.make_valid(shapes, method="structure") for part in polygons_of(each)]
        return Cells(sorted(parts, key=lambda each: -each.envelope.area), self.pixel, 2 * self.pixel + self.pen / 2)
