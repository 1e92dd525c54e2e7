"""Taking hatching, tiles and dashes out of the line work, in metres. Plotting breaks them into plain straight lines."""

from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.planning.plans.recognition.sheet import (
    Points,
    Sheet,
    as_points,
    as_straight_lines,
    cross,
    lengths_of,
    segments_of,
)

# Metres.
_SPACINGS, _TREAD_DEPTHS = (0.07, 1.25), (0.2, 0.37)  # The least and the most.
_SHORTEST_HATCH, _LONGEST_TREAD, _LOOK_ASIDE, _UNEVEN = 0.65, 3.5, 2.6, 0.012
_TOUCHING, _WIDEST_DASH_GAP = 0.01, 0.45
_WIDE_SPACING, _FEWEST_WIDE, _FEWEST_CLOSE = 0.45, 5, 8  # Layers of a wall or a window lie close, but are few.
_TRIED_SPACINGS, _CROSSINGS_OF_TILES = 4, 5
_PARALLEL = 0.015  # The sine of the widest angle.


def _ways(segments: Points) -> Points:
    return np.asarray((segments[:, 1] - segments[:, 0]) / lengths_of(segments)[:, None])


def _even_spacing(offsets: Points) -> float | None:
    """Return the spacing of the evenly spaced lines that a line is one of, given how far aside its parallels lie."""
    apart = np.unique(abs(offsets).round(3))
    for spacing in apart[(apart > _SPACINGS[0]) & (apart < _SPACINGS[1])][:_TRIED_SPACINGS].tolist():
        steps = np.round(offsets / spacing)
        present = set(steps[abs(offsets - steps * spacing) < _UNEVEN * np.sqrt(abs(steps))].tolist())
        lines = 1
        for way in (1, -1):
            step = way
            while step in present:
                lines, step = lines + 1, step + way
        if lines >= (_FEWEST_WIDE if spacing > _WIDE_SPACING else _FEWEST_CLOSE):
            return float(spacing)
    return None


def _hatching(segments: Points) -> list[int]:
    """Return the lines that are among many evenly spaced ones, other than the treads of stairs."""
    shapes, ways, lengths = as_straight_lines(segments), _ways(segments), lengths_of(segments)
    tree, middles = shapely.STRtree(shapes), segments.mean(axis=1)
    aside = ways[:, ::-1] * (_LOOK_ASIDE, -_LOOK_ASIDE)
    found = []
    for number, probe in enumerate(as_straight_lines(np.stack([middles - aside, middles + aside], axis=1))):
        met = tree.query(probe, "intersects")
        parallels = met[abs(cross(ways[number], ways[met])) < _PARALLEL]
        if len(parallels) < _FEWEST_WIDE:
            continue
        offsets = cross(ways[number], middles[parallels] - middles[number])
        if not (spacing := _even_spacing(offsets)):
            continue
        beside = parallels[abs(abs(offsets) - spacing) < _UNEVEN]
        is_tread = (
            _TREAD_DEPTHS[0] < spacing < _TREAD_DEPTHS[1]
            and lengths[number] < _LONGEST_TREAD
            and (abs(lengths[beside] - lengths[number]) < spacing / 2).any()
            and len(tree.query(shapes[number], "crosses")) < _CROSSINGS_OF_TILES
        )
        if not is_tread:
            found.append(number)
    return found


def _dashes(segments: Points) -> NDArray[np.int_]:
    """Return the lines that carry on in another after a short gap."""
    ways, shapes = _ways(segments), as_straight_lines(segments)
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", _WIDEST_DASH_GAP)
    off_line = abs(cross(ways[one, None], segments[other] - segments[one, :1])).max(axis=1, initial=0)
    return np.unique(one[(off_line < _UNEVEN) & ~shapely.intersects(shapes[one], shapes[other])])


def without_patterns(sheet: Sheet) -> Sheet:
    """Return the sheet without them. The face of a wall may fall in step with tiles, but it ends at a corner."""
    straight = np.array([n for n, line in enumerate(sheet.lines) if len(line) == 2 and (line[0] != line[1]).any()], int)
    if not len(straight):
        return sheet
    segments, drawn = np.array([sheet.lines[each] for each in straight]), segments_of(sheet.edges)
    ends, ways, drawn_ways = as_points(segments), np.repeat(_ways(segments), 2, axis=0), _ways(drawn)
    end, met = shapely.STRtree(as_straight_lines(drawn)).query(ends, "dwithin", _TOUCHING)
    # Many programs write a line twice, so a line in the same direction does not count.
    across = abs(cross(ways[end], drawn_ways[met])) > _PARALLEL
    to_its_ends = np.linalg.norm(drawn[met] - segments.reshape(-1, 2)[end, None], axis=2).min(axis=1)
    numbers = np.arange(len(segments))
    free = numbers[~np.isin(numbers, end[across] // 2)]
    cornerless = ~np.isin(numbers, end[across & (to_its_ends < _TOUCHING)] // 2)
    long = numbers[cornerless & (lengths_of(segments) > _SHORTEST_HATCH)]
    gone = {*straight[long[_hatching(segments[long])]].tolist(), *straight[free[_dashes(segments[free])]].tolist()}
    return replace(sheet, lines=[line for number, line in enumerate(sheet.lines) if number not in gone])
