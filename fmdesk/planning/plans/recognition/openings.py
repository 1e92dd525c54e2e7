"""Cutting a cell along the openings in it: the lines on which its walls would go on."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.sheet import Points, as_points, as_straight_lines, cross, lengths_of, segments_of
from fmdesk.planning.plans.shapes import polygons_of

# Metres.
_LONGEST_CUT, _SHORTEST_FACE, _IN_LINE, _NECK = 20.0, 0.22, 0.09, 1.2
_WIDEST_DOORWAY, _THICKEST_JAMB, _CRACK = 1.45, 0.55, 0.4
_HAIR = 1e-4
_PILASTER, _FAR_FETCHED = 0.7, 3.0  # A face shorter than the first is weak evidence of a cut longer than the second.
_NEARLY_ONE = 0.98
_SHARP = 0.15  # The sine of the least turn that makes a corner.
# What a metre of cut costs: from corner to corner along a wall, on from a wall, square to one, and any other way.
_ALIGNED, _ONWARDS, _ACROSS, _SLANTED = 0.4, 1.0, 1.2, 1.6


@dataclass(frozen=True)
class Opening:
    """Between two pieces of a cell, by their numbers."""

    one: int
    other: int
    width: float
    cost: float  # The least likely boundary costs most.
    is_doorway: bool


def _corners(shape: shapely.Polygon) -> tuple[Points, Points, Points]:
    """Return the corners that jut into a cell, each with the edge that arrives at it from either side."""
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.orient_polygons(shape))]
    at = np.concatenate(rings)
    before, after = (at - np.concatenate([np.roll(ring, step, axis=0) for ring in rings]) for step in (1, -1))
    turn = cross(before, after) / (np.hypot(*before.T) * np.hypot(*after.T) + _HAIR**2)
    juts = (turn > _SHARP) | ((turn > 0) & ((before * after).sum(axis=1) > 0))
    return at[juts], before[juts], after[juts]


def _onwards(start: Points, way: Points, edges: Points, corners: Points) -> tuple[Points, float] | None:
    """Return where a wall's face would end if it went on, and the cost of each metre of that cut."""
    steps, offsets = edges[:, 1] - edges[:, 0], edges[:, 0] - start
    slant = cross(way, steps)
    slant[slant == 0] = _HAIR**2
    reach, share = cross(offsets, steps) / slant, cross(offsets, way) / slant
    reach[(reach < _HAIR) | (share < 0) | (share > 1)] = np.inf
    wall = reach.argmin()
    hit, squareness = reach[wall], abs(slant[wall]) / np.hypot(*steps[wall])
    ahead, aside = (corners - start) @ way, abs(cross(way, corners - start))
    in_line = np.flatnonzero((ahead > _IN_LINE) & (ahead < min(hit + _IN_LINE, _LONGEST_CUT)) & (aside < _IN_LINE))
    if len(in_line):
        return corners[in_line[(ahead + 3 * aside)[in_line].argmin()]], _ALIGNED
    return (start + way * hit, _ONWARDS / squareness) if hit < _LONGEST_CUT else None


def _candidates(shape: shapely.Polygon, leaves: shapely.Geometry) -> tuple[Points, Points]:
    """Return the possible cuts, and the cost of each metre of each."""
    at, before, after = _corners(shape)
    of_walls = ~shapely.intersects_xy(leaves, at)
    at, before, after = at[of_walls], before[of_walls], after[of_walls]
    edges = segments_of([shapely.get_coordinates(ring) for ring in shapely.get_rings(shape)])
    cuts = []
    for corner, *faces in zip(at, before, after, strict=True):
        for face, other in (faces, faces[::-1]):
            if (length := np.hypot(*face)) < _SHORTEST_FACE:
                continue
            if found := _onwards(corner, face / length, edges, at):
                is_far_fetched = length < _PILASTER and np.hypot(*(found[0] - corner)) > _FAR_FETCHED
                cuts.append((corner, found[0], _SLANTED if is_far_fetched else found[1]))
            # Also square to the wall, at a bend, or at an end that is too short to have a direction.
            across = np.array([-face[1], face[0]]) / length * np.sign(cross(face, other))
            has_own = np.hypot(*other) > _SHORTEST_FACE and across @ other > _NEARLY_ONE * np.hypot(*other)
            if not has_own and (found := _onwards(corner, across, edges, at)):
                cuts.append((corner, found[0], max(found[1], _ACROSS)))
    necks = shapely.STRtree(as_points(at)).query(as_points(at), "dwithin", _NECK).T
    jambs = {tuple(start) for start, end, rate in cuts if rate == _ALIGNED and np.hypot(*(end - start)) < _NECK}
    cuts += [
        (at[one], at[other], _SLANTED)
        for one, other in necks
        if one < other and not {tuple(at[one]), tuple(at[other])} <= jambs
    ]
    return np.array([each[:2] for each in cuts]).reshape(-1, 2, 2), np.array([each[2] for each in cuts])


def _lengthened(cuts: Points, by: float) -> Points:
    way = (cuts[:, 1] - cuts[:, 0]) / lengths_of(cuts)[:, None] * by
    return np.stack([cuts[:, 0] - way, cuts[:, 1] + way], axis=1)


def _chosen(shape: shapely.Polygon, cuts: Points, rates: Points) -> list[int]:
    """Return the cheapest cuts that stay inside the cell and do not cross."""
    shortened = as_straight_lines(_lengthened(cuts, -_IN_LINE / 2))
    shapely.prepare(walls := shape.boundary)
    inside = np.flatnonzero(~shapely.intersects(walls, shortened))
    inside = inside[shapely.contains_xy(shape, cuts[inside].mean(axis=1))]
    crossing: dict[int, list[int]] = defaultdict(list)
    for one, other in inside[shapely.STRtree(shortened[inside]).query(shortened[inside], "dwithin", _HAIR).T].tolist():
        crossing[one].append(other)
    chosen: set[int] = set()
    for number in inside[np.argsort((lengths_of(cuts) * rates)[inside], kind="stable")].tolist():
        if chosen.isdisjoint(crossing[number]):
            chosen.add(number)
    return sorted(chosen)


def _is_doorway(shape: shapely.Polygon, cut: Points, rate: float) -> bool:
    """Whether a cut is as narrow as a door, and starts from the end of a wall that has the cell on both sides."""
    width = float(np.hypot(*(cut[1] - cut[0])))
    if width < _CRACK:
        return True
    way = (cut[1] - cut[0]) / width
    aside = np.array([-way[1], way[0]]) * _THICKEST_JAMB
    behind = (cut[0] - way * _SHORTEST_FACE, cut[1] + way * _SHORTEST_FACE)
    jambs = [shapely.contains_xy(shape, np.array([end + aside, end - aside])).all() for end in behind]
    return width < _WIDEST_DOORWAY and rate < _SLANTED and any(jambs)


def cut_up(
    shape: shapely.Polygon, leaves: shapely.Geometry, longest: float
) -> tuple[list[shapely.Polygon], list[Opening]]:
    """Return the pieces of a cell, and the openings between them. No cut starts from a door's leaf."""
    shapely.prepare(shape)
    cuts, rates = _candidates(shape, leaves)
    fitting = (lengths_of(cuts) > _IN_LINE) & (lengths_of(cuts) < longest)
    cuts, rates = cuts[fitting], rates[fitting]
    if not len(cuts) or not (chosen := _chosen(shape, cuts, rates)):
        return [shape], []
    cuts, rates = cuts[chosen], rates[chosen]
    lines = as_straight_lines(_lengthened(cuts, 10 * _HAIR))
    faces = polygons_of(shapely.polygonize([shapely.union_all([shape.boundary, *lines], grid_size=_HAIR)]))
    pieces = [face for face in faces if shape.contains(face.representative_point())]
    tree, openings = shapely.STRtree(pieces), []
    for cut, rate, width in zip(cuts, rates.tolist(), lengths_of(cuts).tolist(), strict=True):
        beside = tree.query(shapely.Point(cut.mean(axis=0)), "dwithin", 2 * _HAIR).tolist()
        is_doorway = _is_doorway(shape, cut, rate)
        openings += [Opening(beside[0], other, width, width * rate, is_doorway) for other in beside[1:]]
    return pieces, openings


def halved(shape: shapely.Polygon, one: Points, other: Points) -> list[shapely.Polygon]:
    """Cut midway between two points, square to the walls. For numbers with no sign of a boundary between them."""
    box = shapely.get_coordinates(shapely.oriented_envelope(shape))
    sides = [side / np.hypot(*side) for side in np.diff(box[:3], axis=0)]
    along = min(sides, key=lambda side: abs(side @ (other - one))) * shape.length
    cut = shapely.LineString([(one + other) / 2 - along, (one + other) / 2 + along])
    faces = polygons_of(shapely.polygonize([shapely.union_all([shape.boundary, cut], grid_size=_HAIR)]))
    return [face for face in faces if shape.contains(face.representative_point())]
