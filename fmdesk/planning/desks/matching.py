"""Finding a specimen in a drawing, turned or mirrored: roughly by correlation, then exactly by nudging each hit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.desks.ink import PITCH, Drawing, distances
from fmdesk.planning.desks.specimen import Points, Specimen, turned

Poses = NDArray[np.float64]  # One row for each: x, y, degrees, and 1, or -1 if it is mirrored.

_COARSE, _TILE = 4, 256  # Cells to a coarse cell, and coarse cells to the side of a tile.
_COARSE_PITCH = _COARSE * PITCH
_TURNS = 48
_BLUR = 0.25  # Metres over which a line fades out in the rough search.
_BLANK_WEIGHT = 0.3  # Or hatching would match anything.
_ROUGH_LIKENESS, _BEHIND_THE_BEST, _NEIGHBOURHOOD = 0.55, 0.05, 5
_MOST_HITS = 1500  # In a tile.
_NUDGES = (0.04, 0.04, 0.02, 0.02, 0.01, 0.01)  # Metres, and as much at a metre from the middle when turning.
_NUDGING_POINTS, _NUDGING_REACH = 80, 0.1
_MOST_CLUTTER = 0.35  # The share of a desk's blank places that may hold labels, telephones and so on.
_SQUARE_WITHIN = 2.0  # Degrees.


@dataclass(frozen=True)
class Match:
    x: float
    y: float
    degrees: float
    likeness: float  # The share of the specimen's lines that are there.
    error: float  # Their mean distance from the drawing's.


def _at(field: NDArray[np.float32], points: Points, poses: Poses) -> NDArray[np.float32]:
    """The field under the points: a row for each pose."""
    x, y, degrees, hand = (poses[:, [column]] for column in range(4))
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    columns = np.rint((x + hand * cos * points[:, 0] - sin * points[:, 1]) / PITCH).astype(np.intp)
    rows = np.rint((y + hand * sin * points[:, 0] + cos * points[:, 1]) / PITCH).astype(np.intp)
    return np.asarray(field.take(rows * field.shape[1] + columns, mode="clip"))


class Matcher:
    """Works tile by tile, so that a large floor needs no more memory than a small one."""

    def __init__(self, drawing: Drawing, specimen: Specimen) -> None:
        self._drawing, self._specimen = drawing, specimen
        self._margin = math.ceil((math.hypot(specimen.width, specimen.depth) / 2 + _BLUR) / _COARSE_PITCH)
        self._turns = [(specimen.degrees + 360 * step / _TURNS, hand) for hand in (1, -1) for step in range(_TURNS)]
        self._kernels = [self._kernel(*turn) for turn in self._turns]

    def _kernel(self, degrees: float, hand: int) -> NDArray[np.complex64]:
        weights = np.zeros((_TILE, _TILE), dtype=np.float32)
        for points, weight in ((self._specimen.lines, 1.0), (self._specimen.blanks, -_BLANK_WEIGHT)):
            columns, rows = np.rint(turned(points * (hand, 1), degrees) / _COARSE_PITCH).astype(int).T
            np.add.at(weights, (rows, columns), weight / len(points))
        return np.asarray(np.conj(fft.rfft2(weights)))

    def tiles(self, box: Bounds) -> Iterator[Bounds]:
        """Squares that cover the box, each of which can be searched."""
        side = (_TILE - 2 * self._margin) * _COARSE_PITCH
        for x, y in product(np.arange(box[0], box[2], side).tolist(), np.arange(box[1], box[3], side).tolist()):
            yield x, y, x + side, y + side

    def _rough(self, field: NDArray[np.float32]) -> Poses:
        nearness = fft.rfft2(np.clip(1 - field[::_COARSE, ::_COARSE] / _BLUR, 0, 1))
        inner = slice(self._margin, _TILE - self._margin)
        scores = np.stack([fft.irfft2(nearness * kernel)[inner, inner] for kernel in self._kernels])
        # The rough search cannot tell a desk from its mirror image, so close seconds go on too.
        bar = ndimage.maximum_filter(scores.max(axis=0), size=_NEIGHBOURHOOD) - _BEHIND_THE_BEST
        turns, rows, columns = np.nonzero(scores >= np.maximum(bar, _ROUGH_LIKENESS))
        own, last = scores[turns, rows, columns], scores.shape[1] - 1
        is_peak = np.ones(len(own), dtype=bool)
        for up, across in product((-1, 0, 1), repeat=2):
            is_peak &= own >= scores[turns, np.clip(rows + up, 0, last), np.clip(columns + across, 0, last)]
        best = np.flatnonzero(is_peak)[np.argsort(-own[is_peak], kind="stable")[:_MOST_HITS]]
        places = (np.column_stack([columns[best], rows[best]]) + self._margin) * _COARSE_PITCH
        return np.column_stack([places, np.array(self._turns)[turns[best]]])

    def _nudged(self, field: NDArray[np.float32], poses: Poses) -> Poses:
        points = self._specimen.lines[:: math.ceil(len(self._specimen.lines) / _NUDGING_POINTS)]
        near = np.minimum(field, _NUDGING_REACH)
        ways = np.array([(x, y, math.degrees(turn), 0) for x, y, turn in product((0, -1, 1), repeat=3)])
        for step in _NUDGES:
            errors = [_at(near, points, poses + way * step).mean(axis=1) for way in ways]
            poses = poses + ways[np.argmin(errors, axis=0)] * step
        askew = (poses[:, 2] - self._specimen.degrees + 45) % 90 - 45
        squared = poses - np.outer(np.where(np.abs(askew) < _SQUARE_WITHIN, askew, 0), (0, 0, 1, 0))
        is_no_worse = _at(near, points, squared).mean(axis=1) <= _at(near, points, poses).mean(axis=1) + PITCH / 10
        return np.where(is_no_worse[:, None], squared, poses)

    def search(self, tile: Bounds, least_likeness: float) -> list[Match]:
        """Those whose middle lies in the tile. One desk usually gives several."""
        left, bottom = (each - self._margin * _COARSE_PITCH for each in tile[:2])
        if not (ink := self._drawing.ink((left, bottom), _TILE * _COARSE)).any():
            return []
        field = distances(ink)
        poses = self._nudged(field, self._rough(field))
        tolerance = self._drawing.grain / 2 + PITCH
        off = _at(field, self._specimen.lines, poses)
        likeness, error = (off <= tolerance).mean(axis=1), np.minimum(off, _NUDGING_REACH).mean(axis=1)
        clutter = (_at(field, self._specimen.blanks, poses) <= tolerance).mean(axis=1)
        return [
            Match(left + float(x), bottom + float(y), float(degrees), float(likeness[number]), float(error[number]))
            for number, (x, y, degrees, _) in enumerate(poses)
            if likeness[number] >= least_likeness and clutter[number] <= _MOST_CLUTTER
        ]
