"""Putting up walls, and taking down walls, doors and other linework.

A model's walls are outlines, one record each. A drawing's are lines, with a whole layer in one record.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point, Strokes
from fmdesk.model.plans.spaces import Fixture, FixtureKind
from fmdesk.model.project import Project, derived
from fmdesk.planning.plans.shapes import to_outline, to_shape

_THICKNESS, _HALF_WALL, _SHORTEST = 0.1, 0.16, 0.1  # Metres.
# These kinds can be removed in part. A door, a stair or a lift is removed whole.
_DIVISIBLE = (FixtureKind.WALL, FixtureKind.WINDOW, FixtureKind.COLUMN, FixtureKind.BACKGROUND)


@dataclass(frozen=True)
class Piece:
    """What one click removes: a fixture that has an outline, or else one of its lines or one side of that."""

    fixture: Fixture
    line: int | None = None
    side: int | None = None

    @property
    def drawn(self) -> tuple[Outline, Strokes]:
        if self.line is None:
            return self.fixture.outline, self.fixture.strokes
        line = self.fixture.strokes[self.line]
        return (), (line if self.side is None else line[self.side : self.side + 2],)


def _pieces_of(fixture: Fixture) -> Iterable[Piece]:
    if fixture.outline:
        return [Piece(fixture)]
    lines = [(number, line) for number, line in enumerate(fixture.strokes) if len(line) > 1]
    if fixture.kind not in _DIVISIBLE:
        return (Piece(fixture, number) for number, _ in lines)
    return (Piece(fixture, number, side) for number, line in lines for side in range(len(line) - 1))


def shape_of(piece: Piece) -> BaseGeometry:
    outline, strokes = piece.drawn
    if not outline:
        return shapely.linestrings(strokes[0])
    if piece.fixture.kind is FixtureKind.DOOR:  # Its swing is the part that one sees.
        return shapely.multipoints([*geometry.points(outline), *(at for line in strokes for at in line)]).convex_hull
    return to_shape(outline)


@derived(Fixture)
def _index(project: Project, floor_id: str | None) -> tuple[list[Piece], shapely.STRtree]:
    pieces = [piece for fixture in project.where(Fixture, "floor_id", floor_id) for piece in _pieces_of(fixture)]
    return pieces, shapely.STRtree([shape_of(each) for each in pieces])


def pieces_in(project: Project, floor_id: str | None, area: BaseGeometry) -> list[Piece]:
    pieces, tree = _index(project, floor_id)
    return [pieces[each] for each in sorted(tree.query(area, "intersects").tolist())]


def pieces_at(project: Project, floor_id: str | None, at: Point, reach: float) -> list[Piece]:
    """Return the piece nearest to a point, preferring a door to its wall. A line that was drawn twice gives both."""
    pieces, tree = _index(project, floor_id)
    point = shapely.Point(at)
    near = {
        (round(point.distance(tree.geometries[each]), 3), pieces[each].fixture.kind is not FixtureKind.DOOR, each)
        for each in tree.query(point, "dwithin", reach).tolist()
    }
    if not near:
        return []
    best = min(near)
    twins = (each for *_, each in near if tree.geometries[each].equals(tree.geometries[best[2]]))
    return [pieces[each] for each in {best[2], *twins}]


def _rounded(line: BaseGeometry) -> tuple[Point, ...]:
    return tuple((x, y) for x, y in shapely.get_coordinates(line).round(4).tolist())


def _remains(piece: Piece, cut: BaseGeometry | None) -> tuple[Outline, Strokes]:
    if cut is None or piece.fixture.kind not in _DIVISIBLE:
        return (), ()
    left = shape_of(piece).difference(cut)
    if piece.line is None:
        return to_outline(left), ()
    return (), tuple(_rounded(each) for each in shapely.get_parts(left) if each.length > 0.02)


def take_down(draft: Draft, pieces: Iterable[Piece], cut: BaseGeometry | None = None) -> None:
    """Remove pieces, or with `cut` only the parts of them that lie inside it."""
    by_fixture: dict[str, dict[int | None, list[Piece]]] = {}
    for piece in pieces:
        by_fixture.setdefault(piece.fixture.id, {}).setdefault(piece.line, []).append(piece)
    for fixture_id, by_line in by_fixture.items():
        fixture = draft.get(Fixture, fixture_id)
        if None in by_line:
            outline = _remains(by_line[None][0], cut)[0]
            left = replace(fixture, outline=outline, strokes=fixture.strokes if outline else ())
        else:
            strokes = [line for number, line in enumerate(fixture.strokes) if number not in by_line]
            for own in by_line.values():
                strokes += _untouched(own)
                strokes += [line for piece in own for line in _remains(piece, cut)[1]]
            left = replace(fixture, strokes=tuple(strokes))
        if left.outline or left.strokes or left.captions:
            draft.put(left)
        else:
            draft.remove(fixture)


def _untouched(pieces: Sequence[Piece]) -> list[tuple[Point, ...]]:
    """Return the stretches of a polyline that remain when the given segments are removed."""
    first = pieces[0]
    if first.line is None or first.side is None:
        return []
    line = first.fixture.strokes[first.line]
    gaps = sorted(each.side for each in pieces if each.side is not None)
    return [run for start, end in pairwise((-1, *gaps, len(line))) if len(run := line[start + 1 : end + 1]) > 1]


def _name(pieces: Sequence[Piece]) -> str:
    kinds = {each.fixture.kind for each in pieces} - {FixtureKind.BACKGROUND}
    return f"Remove {kinds.pop()}" if len(kinds) == 1 else "Remove lines"


def remove_at(project: Project, floor_id: str, at: Point, reach: float) -> Change:
    """Remove the wall, door or line at a point."""
    if not (pieces := pieces_at(project, floor_id, at, reach)):
        raise Refused("Click on a wall, a door or another line. To remove a room, select it and press Delete.")
    take_down(draft := Draft(project), pieces)
    return draft.change(_name(pieces))


def remove_within(project: Project, floor_id: str, one: Point, other: Point) -> Change:
    """Remove what lies in a box.

    Walls are cut at the edge of the box. A door, a stair or a lift goes if its middle is inside.
    """
    pieces, tree = _index(project, floor_id)
    box = shapely.box(*geometry.bounds([one, other]))
    caught = [
        pieces[each]
        for each in tree.query(box, "intersects").tolist()
        if pieces[each].fixture.kind in _DIVISIBLE or box.intersects(tree.geometries[each].centroid)
    ]
    if not caught:
        raise Refused("No wall, door or other line is inside that box.")
    take_down(draft := Draft(project), caught, box)
    return draft.change(_name(caught))


def _walls_on(project: Project, floor_id: str | None) -> list[Fixture]:
    return [each for each in project.where(Fixture, "floor_id", floor_id) if each.kind is FixtureKind.WALL]


def wall_kinds(project: Project, floor_id: str | None) -> set[FixtureKind]:
    """Return the kinds of fixture that part rooms. Where a drawing names no walls, any of its lines may be one."""
    return {FixtureKind.WINDOW, FixtureKind.WALL if _walls_on(project, floor_id) else FixtureKind.BACKGROUND}


def wall_between(project: Project, floor_id: str | None, one: Point, other: Point) -> Fixture:
    """Make a wall between two points. It is a plain line if the floor's other walls are, and otherwise an outline."""
    if math.dist(one, other) < _SHORTEST:
        raise Refused("Drag from one end of the wall to the other.")
    if (walls := _walls_on(project, floor_id)) and not any(each.outline for each in walls):
        return Fixture(kind=FixtureKind.WALL, floor_id=floor_id, strokes=((one, other),))
    body = shapely.LineString([one, other]).buffer(_THICKNESS / 2, cap_style="flat")
    return Fixture(kind=FixtureKind.WALL, floor_id=floor_id, outline=to_outline(body))


def partition(draft: Draft, project: Project, floor_id: str | None, lines: BaseGeometry) -> bool:
    """Add walls along the lines if the floor has walls at all. Returns whether it has."""
    if not _walls_on(project, floor_id):
        return False
    for line in shapely.get_parts(lines):
        if line.length >= _SHORTEST:
            one, *_, other = _rounded(line)
            draft.put(wall_between(project, floor_id, one, other))
    return True


def open_up(
    draft: Draft, project: Project, floor_id: str | None, rooms: Sequence[BaseGeometry], joined: BaseGeometry
) -> None:
    """Remove the walls and doors between rooms that are being merged. Outer walls and columns are kept."""
    grown = [each.buffer(_HALF_WALL, join_style="mitre") for each in rooms]
    gap = joined.difference(shapely.union_all(rooms)).buffer(0.02, join_style="mitre")
    seam = shapely.union_all([gap, *(one.intersection(other) for one, other in combinations(grown, 2))])
    # Outlines may follow the middle of the walls around, so only what reaches well inside counts as parting them.
    core = seam.intersection(joined.buffer(-2 * _HALF_WALL, join_style="mitre"))
    kinds = wall_kinds(project, floor_id)

    def is_in_the_way(piece: Piece) -> bool:
        if piece.fixture.kind is not FixtureKind.DOOR:
            return piece.fixture.kind in kinds
        outline, strokes = piece.drawn
        if outline:
            return bool(core.intersects(to_shape(outline).centroid))
        # A leaf that hangs on an outer wall may well lie along the seam.
        return not joined.boundary.dwithin(shapely.multipoints([strokes[0][0], strokes[0][-1]]), 2 * _HALF_WALL)

    caught = filter(is_in_the_way, pieces_in(project, floor_id, core))
    take_down(draft, caught, seam.intersection(joined))
