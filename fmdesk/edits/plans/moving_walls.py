"""Taking the walls along when a room is reshaped, with their doors and windows and the rooms behind them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from fmdesk.edits.plans.walls import Piece, pieces_in, shape_of, take_down, wall_kinds
from fmdesk.model.base import new_id
from fmdesk.model.draft import Draft
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.shapes import to_outline, to_shape

Points = NDArray[np.float64]
_WALL_REACH, _HAIR = 0.35, 0.005  # Metres from a room's side to the far face of its wall, and what is no move.
_SHORTEST_RUN = 0.4  # Metres. A wall that runs less far along a side only abuts it.


@dataclass(frozen=True)
class _Move:
    """One side of a room, before and after."""

    old: shapely.LineString
    new: shapely.LineString

    @property
    def band(self) -> BaseGeometry:
        return self.old.buffer(_WALL_REACH, cap_style="flat")

    @property
    def only_slides(self) -> bool:
        """Whether the side stays in line, and is only longer or shorter. Its wall then stays where it is."""
        old, new = (shapely.get_coordinates(each) @ np.array([1, 1j]) for each in (self.old, self.new))
        steps = (new - old) / (old[1] - old[0]) * self.old.length  # Along the side, and across it.
        along, across = abs(steps.real).max(), abs(steps.imag).max()
        return bool(across < _HAIR or across < min(_WALL_REACH, along) / 2)

    def _shares(self, points: Points) -> Points:
        return np.asarray(shapely.line_locate_point(self.old, shapely.points(points), normalized=True))

    def run_of(self, shape: BaseGeometry) -> float:
        """Return how far a shape runs along the side."""
        return float(np.ptp(self._shares(shapely.get_coordinates(shape)))) * self.old.length

    def carried(self, points: Points) -> Points:
        first, last = shapely.get_coordinates(self.new) - shapely.get_coordinates(self.old)
        return np.asarray((points + first + np.outer(self._shares(points), last - first)).round(4))

    def carried_line(self, line: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple((x, y) for x, y in self.carried(np.array(line)).tolist())

    def carried_outline(self, outline: Outline) -> Outline:
        return tuple(tuple(map(self.carried_line, polygon)) for polygon in outline)


def _with_same_corners(fewer: tuple[Point, ...], more: tuple[Point, ...]) -> tuple[Point, ...]:
    """Return the ring that lacks a corner, with that corner put on the side that it came from or goes to."""
    at = next((number for number, corner in enumerate(fewer) if corner != more[number]), len(fewer))
    return (*fewer[:at], geometry.nearest_on(fewer[at - 1], fewer[at % len(fewer)], more[at]), *fewer[at:])


def _moves(before: Outline, after: Outline) -> Iterator[_Move]:
    rings = ([ring for polygon in outline for ring in polygon] for outline in (before, after))
    for old, new in zip(*rings, strict=False):
        if len(new) == len(old) + 1:
            old = _with_same_corners(old, new)
        elif len(new) == len(old) - 1:
            new = _with_same_corners(new, old)
        if len(new) == len(old):
            for sides in zip(geometry.edges(old), geometry.edges(new), strict=True):
                move = _Move(*map(shapely.LineString, sides))
                if move.old.length and not move.only_slides:
                    yield move


def _walls_along(project: Project, floor_id: str | None, move: _Move) -> list[Piece]:
    kinds, least = wall_kinds(project, floor_id), min(_SHORTEST_RUN, move.old.length / 2)
    near = (each for each in pieces_in(project, floor_id, move.band) if each.fixture.kind in kinds)
    return [each for each in near if move.run_of(shape_of(each).intersection(move.band)) > least]


def _carry_walls(draft: Draft, walls: list[Piece], move: _Move) -> None:
    take_down(draft, walls, move.band)
    lines: dict[str, list[tuple[Point, ...]]] = {}
    for wall in walls:
        stretch = shapely.transform(shape_of(wall).intersection(move.band), move.carried)
        if wall.fixture.outline:
            draft.put(replace(wall.fixture, id=new_id(), outline=to_outline(stretch), strokes=(), captions=()))
        else:
            lines.setdefault(wall.fixture.id, []).append(tuple((x, y) for x, y in stretch.coords))
    for fixture in {each.fixture.id: each.fixture for each in walls if not each.fixture.outline}.values():
        draft.put(replace(fixture, id=new_id(), strokes=tuple(lines[fixture.id]), captions=()))


def _carry_doors(draft: Draft, floor_id: str | None, move: _Move) -> None:
    """A drawing's layer of doors is loose lines. Those that begin or end in the wall go along."""

    def is_in_wall(point: Point) -> bool:
        return bool(move.band.intersects(shapely.Point(point)))

    for door in [each for each in draft.where(Fixture, "floor_id", floor_id) if each.kind is FixtureKind.DOOR]:
        if door.outline and is_in_wall(geometry.middle(door.outline)):
            strokes = tuple(map(move.carried_line, door.strokes))
            draft.update(door, outline=move.carried_outline(door.outline), strokes=strokes)
        elif not door.outline:
            hung = {line for line in door.strokes if line and (is_in_wall(line[0]) or is_in_wall(line[-1]))}
            draft.update(door, strokes=tuple(move.carried_line(e) if e in hung else e for e in door.strokes))


def _carry_neighbour(draft: Draft, room: Space, move: _Move) -> None:
    """Move the sides of a room that lie wholly along the wall."""
    along = move.old.buffer(_WALL_REACH, cap_style="square")
    sides = (side for polygon in room.outline for ring in polygon for side in geometry.edges(ring))
    lines = (each for each in map(shapely.LineString, sides) if along.covers(each))
    corners = {corner for each in lines if move.run_of(each) > _SHORTEST_RUN for corner in each.coords}
    outline = tuple(
        tuple(tuple(move.carried_line((at,))[0] if at in corners else at for at in ring) for ring in polygon)
        for polygon in room.outline
    )
    is_sound = all(shapely.Polygon(polygon[0], polygon[1:]).is_valid for polygon in outline)
    if corners and is_sound:
        draft.update(room, outline=to_outline(to_shape(outline)))


def floor_as_drafted(draft: Draft, floor_id: str | None) -> Project:
    """Return a project with only that floor's spaces and fixtures, which is quick to make."""
    return Project([*draft.where(Space, "floor_id", floor_id), *draft.where(Fixture, "floor_id", floor_id)])


def move_walls(draft: Draft, room: Space, outline: Outline) -> None:
    """Move what lies along each side that the new outline moves. A side with no wall takes nothing along."""
    for move in _moves(room.outline, outline):
        project = floor_as_drafted(draft, room.floor_id)
        if walls := _walls_along(project, room.floor_id, move):
            _carry_walls(draft, walls, move)
            _carry_doors(draft, room.floor_id, move)
            for neighbour in rooms_on(project, room.floor_id):
                if neighbour.id != room.id:
                    _carry_neighbour(draft, neighbour, move)
