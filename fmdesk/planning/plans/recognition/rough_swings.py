"""Finding door swings whose arcs are too rough to be known by their points: in scans, and in coarse plots.

Each end of each straight line is tried as the tip of a leaf, with every width that a door can have.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.planning.plans.recognition.ink import Ink
from fmdesk.planning.plans.recognition.sheet import Points, lengths_of
from fmdesk.planning.plans.recognition.swings import Swing

Places = NDArray[np.complex128]  # As x + iy, so that turning is multiplying.

_WIDTHS = np.arange(0.6, 1.3, 0.02)  # Metres, as are the next.
_LEAF_LENGTHS, _CLEAR, _SAME_DOOR = (0.4, 1.8), 0.09, 0.12
_STEP = 5  # Degrees, as are the next.
_LEAST_SWEEP, _NEARLY_SQUARE, _SQUARE, _CIRCLE = 55, 75, 90, 135
_ANGLES = np.radians(np.arange(_STEP, _CIRCLE + 1, _STEP))
_MOSTLY_CLEAR = 0.35
_FIRST_LOOK = np.radians([15, 30, 45])
_ALONG = np.linspace(0.15, 0.85, 6)


def _points(places: Places) -> Points:
    return np.stack([places.real, places.imag], axis=-1)


def _candidates(ink: Ink, segments: Points) -> tuple[Places, Places, NDArray[np.int_]]:
    """Return hinges, leaves from there to the tip, and the way that they turn, where the arc begins on ink."""
    lengths = lengths_of(segments)
    ends = np.unique(segments[(lengths > _LEAF_LENGTHS[0]) & (lengths < _LEAF_LENGTHS[1])] @ np.array([1, 1j]), axis=0)
    ends = np.concatenate([ends, ends[:, ::-1]])
    ways = (ends[:, 0] - ends[:, 1]) / abs(ends[:, 0] - ends[:, 1])
    tips = np.repeat(ends[:, 0] + ways * ink.pen / 2, len(_WIDTHS))
    leaves = np.outer(ways, _WIDTHS).ravel().astype(complex)
    hinges, leaves, turns = np.tile(tips - leaves, 2), np.tile(leaves, 2), np.repeat([1, -1], len(tips))
    for angle in _FIRST_LOOK:
        hit = ink.covers(hinges + leaves * np.exp(1j * angle * turns))
        hinges, leaves, turns = hinges[hit], leaves[hit], turns[hit]
    return hinges, leaves, turns


def _fits(ink: Ink, hinges: Places, leaves: Places, turns: NDArray[np.int_]) -> tuple[Points, Points]:
    """Return how well each candidate fits, which is 0 if it is no door, and how far it sweeps in degrees."""
    spokes, widths = leaves[:, None] * np.exp(1j * np.outer(turns, _ANGLES)), abs(leaves)[:, None]

    def inked(beyond: float | Points) -> NDArray[np.bool_]:
        return ink.covers(hinges[:, None] + spokes * (1 + beyond / widths))

    on, clear, middle = inked(0), _CLEAR + ink.pen, slice(2, _LEAST_SWEEP // _STEP)
    sweeps = np.cumprod(on, axis=1).sum(axis=1) * _STEP
    is_alone = (inked(-clear) | inked(clear))[:, middle].mean(axis=1) < _MOSTLY_CLEAR
    is_open = ~inked(-widths / 2)[:, middle].all(axis=1)
    has_leaf = ink.covers(hinges[:, None] + leaves[:, None] * _ALONG).all(axis=1)
    near_the_end = abs(np.degrees(_ANGLES) - np.minimum(sweeps, _SQUARE)[:, None]) <= 2 * _STEP
    meets_wall = (inked(clear) & near_the_end).any(axis=1)
    is_door = (sweeps >= _LEAST_SWEEP) & (sweeps < _CIRCLE) & is_alone & is_open & has_leaf
    is_door &= meets_wall | (sweeps >= _NEARLY_SQUARE)  # One leaf of a double door meets the other.
    # Of the widths that fit one arc, the best runs along the middle of its line.
    centred = sum(each[:, : _SQUARE // _STEP].sum(axis=1) for each in (on, inked(-ink.pixel), inked(ink.pixel)))
    return np.where(is_door, centred, 0), np.where(sweeps >= _NEARLY_SQUARE, _SQUARE, sweeps)


def find_rough_swings(ink: Ink, segments: Points, known: list[Swing]) -> list[Swing]:
    """Return the swings in the ink that are not among the known ones."""
    hinges, leaves, turns = _candidates(ink, segments)
    fits, sweeps = _fits(ink, hinges, leaves, turns)
    taken, swings = [shapely.LineString(each.arc) for each in known], []
    for number in np.argsort(-fits, kind="stable")[: np.count_nonzero(fits)].tolist():
        angles = np.linspace(0, np.radians(sweeps[number]), 9) * turns[number]
        arc = _points(hinges[number] + leaves[number] * np.exp(1j * angles))
        if not shapely.dwithin(taken, shapely.Point(arc[3]), _SAME_DOOR).any():
            taken.append(shapely.LineString(arc))
            swings.append(Swing(_points(hinges[number]), arc[0], arc[-1], arc))
    return swings
