"""Finding door swings: an arc with a leaf from its hinge to one of its ends. Any unit will do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.sheet import (
    Points,
    Sheet,
    as_points,
    as_straight_lines,
    cross,
    lengths_of,
    segments_of,
)

USUAL_DOOR = 0.87  # Metres: the leaf of most inner doors is between 0.76 and 1.0.
_LEAST_BEND, _MOST_BEND = math.radians(0.3), math.radians(42)  # From one piece of an arc to the next.
_LEAST_SWEEP, _MOST_SWEEP, _RIGHT_ANGLED = math.radians(28), math.radians(190), math.radians(15)
_UNEVEN = 3.0  # A piece this many times as long as its neighbour is a straight line that runs into the arc.
# Shares of the radius.
_OFF_CIRCLE, _OFF_LEAF, _BESIDE = 0.025, 0.07, 0.4
_ALONG_LEAF = np.linspace(0.2, 0.9, 8)[:, None]


@dataclass(frozen=True, eq=False)
class Swing:
    hinge: Points
    tip: Points  # Of the open leaf.
    latch: Points
    arc: Points

    @property
    def width(self) -> float:
        return math.dist(self.hinge, self.latch)

    @property
    def opens_left(self) -> bool:
        return bool(cross(self.latch - self.hinge, self.arc[len(self.arc) // 2] - self.hinge) > 0)

    def sides(self) -> Points:
        """Return a point before the doorway, and one behind it."""
        way = (self.latch - self.hinge) / self.width
        across = np.array([-way[1], way[0]]) * self.width * _BESIDE
        return np.array([(self.hinge + self.latch) / 2 + each for each in (across, -across)])

    @property
    def is_quarter(self) -> bool:
        return abs(_sweep(self.arc, self.hinge) - math.pi / 2) < _RIGHT_ANGLED


def _sweep(arc: Points, centre: Points) -> float:
    angles = np.unwrap(np.arctan2(*(arc - centre).T))
    return float(abs(angles[-1] - angles[0]))


def _bends(line: Points) -> Iterator[Points]:
    """Yield the stretches of a line that keep turning one way, gently and evenly."""
    steps = np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    turns = np.arctan2(cross(steps[:-1], steps[1:]), (steps[:-1] * steps[1:]).sum(axis=1))
    even = (lengths[:-1] < _UNEVEN * lengths[1:]) & (lengths[1:] < _UNEVEN * lengths[:-1])
    ways = np.where(even & (abs(turns) > _LEAST_BEND) & (abs(turns) < _MOST_BEND), np.sign(turns), 0)
    for start, end in pairwise([0, *(np.flatnonzero(np.diff(ways)) + 1).tolist(), len(ways)]):
        if ways[start] and end - start > 1:
            yield line[start : end + 2]


def _centre(arc: Points) -> Points | None:
    """Return the centre of the circle that fits, if one does."""
    local = arc - arc[0]
    fit = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(arc))]), (local**2).sum(axis=1), rcond=None)[0]
    radii = np.hypot(*(local - fit[:2]).T)
    return arc[0] + fit[:2] if np.ptp(radii) < 2 * _OFF_CIRCLE * radii.mean() else None


def _chained(lines: list[Points]) -> list[Points]:
    """Join short lines end to end. Many programs write an arc so, and some write each line twice."""
    whole = [line for line in lines if len(line) > 3]
    pieces = segments_of([line for line in lines if len(line) <= 3])
    if not len(pieces):
        return whole
    digits = 3 - math.floor(math.log10(np.percentile(lengths_of(pieces), 25)))
    ends = np.unique(np.sort(pieces.round(digits) @ np.array([1, 1j]), axis=1), axis=0)
    merged = shapely.line_merge(shapely.multilinestrings(np.stack([ends.real, ends.imag], axis=-1)))
    parts = shapely.get_parts(merged)
    return whole + [shapely.get_coordinates(each) for each in parts[shapely.get_num_points(parts) > 3]]


def _arcs(lines: list[Points]) -> Iterator[tuple[Points, Points]]:
    for line in _chained(lines):
        distinct = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
        for arc in _bends(distinct) if len(distinct) > 3 else ():
            if (centre := _centre(arc)) is not None and _LEAST_SWEEP < _sweep(arc, centre) < _MOST_SWEEP:
                yield arc, centre


def find_swings(sheet: Sheet, widths: tuple[float, float] = (0, math.inf)) -> list[Swing]:
    """Return the swings whose arcs are drawn exactly, and whose widths lie in a range."""
    arcs = [each for each in _arcs(sheet.lines) if widths[0] < math.dist(each[0][0], each[1]) < widths[1]]
    if not arcs:
        return []
    tree = shapely.STRtree(as_straight_lines(segments_of(sheet.edges)))

    def inked(places: Points, reach: float) -> float:
        return len(set(tree.query(as_points(places), "dwithin", reach)[0])) / len(places)

    swings = []
    for arc, hinge in arcs:
        reach = _OFF_LEAF * math.dist(hinge, arc[0])
        leaves = [inked(hinge + (end - hinge) * _ALONG_LEAF, reach) for end in (arc[0], arc[-1])]
        if max(leaves) < 1:
            continue
        if min(leaves) == 1:  # A threshold is drawn too. The wall goes on beyond the latch.
            leaves = [-inked(end + (end - hinge) * _ALONG_LEAF / 3, reach) for end in (arc[0], arc[-1])]
        from_leaf = arc if leaves[0] >= leaves[1] else arc[::-1]
        swings.append(Swing(hinge, from_leaf[0], from_leaf[-1], from_leaf))
    return distinct_swings(swings)


def distinct_swings(swings: list[Swing]) -> list[Swing]:
    """Drop the swings that are drawn twice."""
    kept: list[Swing] = []
    middles = np.array([(each.hinge + each.tip + each.latch) / 3 for each in swings])
    for number, swing in enumerate(swings):
        if not (np.hypot(*(middles[:number] - middles[number]).T) < _OFF_LEAF * swing.width).any():
            kept.append(swing)
    return kept


def usual_width(swings: list[Swing]) -> float | None:
    """Return the width that most doors have, if there are enough to tell."""
    widths = np.array([each.width for each in swings if each.is_quarter])
    if not len(widths):
        return None
    alike = abs(np.log(widths[:, None] / widths)) < 0.2
    commonest = alike[alike.sum(axis=1).argmax()]
    return float(np.median(widths[commonest])) if commonest.sum() >= 3 else None
