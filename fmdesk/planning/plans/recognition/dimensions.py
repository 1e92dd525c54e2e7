"""Finding a sheet's dimensions. They give its scale, and their lines and figures are no walls or room numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.found import Scale
from fmdesk.planning.plans.recognition.scale import UNITS, Measure, as_measure
from fmdesk.planning.plans.recognition.sheet import (
    Points,
    Sheet,
    Word,
    as_straight_lines,
    lengths_of,
    segments_of,
)

_AGREEING, _FEWEST = 0.02, 3
_LARGE_IN_MM = 1000  # Whole numbers that are mostly smaller are centimetres.
_FROM_LINE, _LONGEST_TICK, _ON_LINE = 1.5, 3.0, 0.15  # Text heights.
_TICK_SLOPES = (0.5, 2.0)


class _Dimension(NamedTuple):
    measure: Measure
    length: float  # In the sheet's unit.
    line: Points


@dataclass
class Dimensions:
    scale: Scale | None = None
    figures: set[Word] = field(default_factory=set)
    lines: list[Points] = field(default_factory=list)

    def taken_out_of(self, sheet: Sheet) -> Sheet:
        own = {each.tobytes() for each in self.lines}
        return replace(sheet, lines=[each for each in sheet.lines if each.tobytes() not in own]) if own else sheet


def _seen_from(word: Word, segments: Points) -> Points:
    """Return the segments along the text and up from it, measured from the word's middle."""
    return np.array([word.offset_of((x, y)) for x, y in segments.reshape(-1, 2).tolist()]).reshape(-1, 2, 2)


def _ticks(word: Word, rise: float, crossing: Points) -> Points:
    """Return the places along a line of the short slanted strokes that divide it into a chain of dimensions."""
    seen = _seen_from(word, crossing[lengths_of(crossing) < _LONGEST_TICK * word.height])
    (along, up), (run, climb) = seen.mean(axis=1).T, abs(seen[:, 1] - seen[:, 0]).T
    is_slanted = (climb > _TICK_SLOPES[0] * run) & (climb < _TICK_SLOPES[1] * run)
    return np.asarray(along[is_slanted & (abs(up - rise) < _ON_LINE * word.height)])


def _candidates(sheet: Sheet) -> Iterator[_Dimension]:
    """Yield each figure that stands on the middle of a line, or midway between two ticks on one."""
    segments = segments_of(sheet.lines)
    tree = shapely.STRtree(as_straight_lines(segments))
    for measure in (each for each in map(as_measure, sheet.words) if each and each.amount):
        word = measure.word
        near = tree.query(shapely.Point(word.at), "dwithin", _FROM_LINE * word.height)
        for number, ((start, rise), (end, other_rise)) in zip(near, _seen_from(word, segments[near]), strict=True):
            if abs(rise - other_rise) >= _AGREEING * abs(end - start) or abs(end - start) < word.width:
                continue
            ticks = _ticks(word, rise, segments[tree.query(tree.geometries[number], "intersects")])
            spans = {(min(start, end), max(start, end))}
            if (ticks < 0).any() and (ticks > 0).any():
                spans.add((ticks[ticks < 0].max(), ticks[ticks > 0].min()))
            for left, right in spans:
                if abs(left + right) < (right - left) / 5:
                    yield _Dimension(measure, float(right - left), segments[number])


def find_dimensions(sheet: Sheet) -> Dimensions:
    """Return the dimensions that agree on a scale, if there are several of different lengths."""
    found = list(_candidates(sheet))
    rates = np.array([each.measure.amount / each.length for each in found])
    groups = (np.flatnonzero(abs(rates / rate - 1) < _AGREEING) for rate in rates)
    best = max(groups, key=len, default=np.empty(0, int))
    measures = {found[each].measure for each in best}
    amounts = [each.amount for each in measures]
    if len(measures) < _FEWEST or max(amounts) < 1.2 * min(amounts):
        return Dimensions()
    if any(re.search("[.,]", each.word.text) for each in measures):
        usual = UNITS["m"]
    else:
        usual = UNITS["mm" if np.median(amounts) >= _LARGE_IN_MM else "cm"]
    unit = next((each.unit for each in measures if each.unit), usual)
    scale = Scale(float(np.median(rates[best])) * unit, "the dimensions")
    return Dimensions(scale, {each.word for each in measures}, [found[each].line for each in best])
