"""The desk that the user boxed: its lines, its blank places and its size."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.desks.ink import PITCH, Drawing

Points = NDArray[np.float64]  # One row of x and y for each.

SMALLEST_DESK = 0.5  # Metres each way.
_EDGE_DEPTH, _EDGE_LENGTH = 0.06, 0.2  # Metres. A side of the desk has so long a line within so thin a strip.
_CLEAR_OF_LINES, _BLANK_STEP = 0.12, 0.08  # Metres.
_OUTER_SHARE = 0.3  # Of the ink at a side lies beyond it: a thick line is halved, and of two the outer one counts.
_MOST_POINTS = 300
_ANGLE_STEP = 0.5  # Degrees.


@dataclass(frozen=True)
class Specimen:
    """Its points are in metres from its middle, as if it stood square."""

    lines: Points
    blanks: Points
    width: float
    depth: float
    degrees: float  # How it is turned in the drawing.


def turned(points: Points, degrees: float) -> Points:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.asarray(points @ np.array([[cos, sin], [-sin, cos]]))


def _squareness(points: Points) -> float:
    """Greatest when the lines run along the axes, since their points then pile up in few rows and columns."""
    cells = np.rint((points - points.min(axis=0)) / PITCH).astype(int)
    return float(sum((np.bincount(cells[:, axis]) ** 2).sum() for axis in (0, 1)))


def _first_edge(along: NDArray[np.float64], across: NDArray[np.float64]) -> float:
    """Where the desk begins. The stubs of its neighbours' lines, which the box cut off, lie before that."""
    for start in np.arange(along.min(), along.max(), PITCH / 2):
        in_strip = (along >= start) & (along < start + _EDGE_DEPTH)
        covered = np.unique(np.rint(across[in_strip] / PITCH))
        runs = np.split(covered, np.flatnonzero(np.diff(covered) > 2) + 1)
        if max(map(len, runs)) * PITCH >= _EDGE_LENGTH:
            return float(np.quantile(along[(along >= start) & (along < start + _EDGE_DEPTH + PITCH)], _OUTER_SHARE))
    return float(along.min())


def _thinned(points: Points) -> Points:
    """Evenly spread, so that a thick line counts for no more than a thin one."""
    step = 2 * PITCH
    while len(kept := np.unique(np.floor(points / step), axis=0, return_index=True)[1]) > _MOST_POINTS:
        step += PITCH
    return points[np.sort(kept)]


def specimen_in(drawing: Drawing, box: Bounds, room: BaseGeometry) -> Specimen | None:
    """None if the box holds too little. Lines outside the room, and its walls, are no part of the desk."""
    left, bottom, right, top = box
    rows, columns = np.nonzero(drawing.ink((left, bottom), math.ceil(max(right - left, top - bottom) / PITCH) + 1))
    points: Points = np.column_stack([columns, rows]).astype(np.float64) * PITCH
    inside = shapely.box(*box).buffer(PITCH).intersection(room)
    points = points[shapely.contains_xy(inside, points[:, 0] + left, points[:, 1] + bottom)]
    if len(points) * PITCH < 2 * SMALLEST_DESK:
        return None
    angles = sorted(np.arange(-45, 45, _ANGLE_STEP).tolist(), key=abs)
    degrees = max(angles, key=lambda each: _squareness(turned(points, -each)))
    points = turned(points, -degrees)
    xs, ys = points.T
    low = np.array([_first_edge(xs, ys), _first_edge(ys, xs)])
    high = -np.array([_first_edge(-xs, ys), _first_edge(-ys, xs)])
    width, depth = (high - low).tolist()
    if min(width, depth) < SMALLEST_DESK:
        return None
    points = points[((points >= low - PITCH) & (points <= high + PITCH)).all(axis=1)] - (low + high) / 2
    grid = np.mgrid[-width / 2 : width / 2 : _BLANK_STEP, -depth / 2 : depth / 2 : _BLANK_STEP].reshape(2, -1).T
    blanks = grid[KDTree(points).query(grid)[0] > _CLEAR_OF_LINES]
    return Specimen(_thinned(points), _thinned(blanks), width, depth, degrees) if len(blanks) else None
