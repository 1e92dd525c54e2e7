"""Telling which rooms with no stated use do not look like offices, so that a floor's test fit leaves them empty."""

import re
from collections import Counter, defaultdict
from enum import StrEnum

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.planning.desks.doorways import doorways
from fmdesk.planning.plans.hierarchy import desks_in, rooms_on
from fmdesk.planning.plans.shapes import to_shape

_WIDEST, _SHORTEST, _NICHE = 3.1, 9.0, 0.6  # Of a corridor, in metres.
_SLENDER = 3.5  # Length to width.
_LARGEST_OFFICE = 45.0  # m², which hold seven desks. A bare plan does not tell an open office from a classroom.
_SMALLEST_OFFICE, _SMALLEST_CLASSROOM = 8.0, 30.0  # m².
_STAIR_SHARE = 0.05  # Of the room.
_FEWEST_SERVED = 4  # Rooms that open on to a lobby.
_FEWEST_NAMED = 4  # Offices, on a drawing that calls them so.
_DOOR_REACH, _PIPE_WALL, _WIDEST_LEAF = 0.35, 1.0, 1.5  # Metres.
_NO_WALL = 0.05  # Metres from a landing to its flight.
_RAGGED = 1.15  # The length of an outline to that of its convex hull.
_MOST = 0.75  # The share of a floor's rooms that shows how its drawing is made.
_MADE_UP_NUMBER = re.compile(r"R[01]\d\d")  # As an import gives them, counting from R001.


class Doubt(StrEnum):
    STAIR = "Has a stair or a lift"
    CORRIDOR = "Shaped like a corridor"
    LOBBY = "Leads to other rooms"
    TOILETS = "May be toilets"
    NO_NUMBER = "Has no number on the drawing"
    OTHER_NAME = "Not named as an office"
    LARGE = "As large as a classroom"
    NO_DOOR = "Has no door"


def _is_passage(outline: BaseGeometry) -> bool:
    # Columns and niches lengthen the outline, and would make any room seem narrow.
    shape = outline.buffer(_NICHE, join_style="mitre").buffer(-_NICHE, join_style="mitre")
    half = sum(each.exterior.length for each in shapely.get_parts(shape)) / 2
    width = (half - max(half**2 - 4 * shape.area, 0) ** 0.5) / 2  # Of a strip with the same area and perimeter.
    extent = 2 * float(shapely.minimum_bounding_radius(shape))
    return bool(width < _WIDEST and extent > max(_SLENDER * width, _SHORTEST))


def _is_numbered(room: Space) -> bool:
    return bool(room.code) and not (room.source and _MADE_UP_NUMBER.fullmatch(room.code))


class _Floor:
    def __init__(self, project: Project, floor_id: str | None) -> None:
        self.rooms = rooms = [each for each in rooms_on(project, floor_id) if each.outline]
        self._shapes = {each.id: to_shape(each.outline) for each in rooms}
        fixtures = project.where(Fixture, "floor_id", floor_id)
        ways_up = (each for each in fixtures if each.kind in (FixtureKind.STAIR, FixtureKind.LIFT) and each.outline)
        self._stairs = shapely.union_all([to_shape(each.outline) for each in ways_up])
        self._toilets = shapely.STRtree([self._shapes[each.id] for each in rooms if each.use is SpaceUse.TOILET])
        self._beyond: dict[str, set[str]] = defaultdict(set)  # For each room with a door, the rooms at its doors.
        self._open_ends: Counter[str] = Counter()
        tree = shapely.STRtree(list(self._shapes.values()))
        for door in doorways(each for each in fixtures if each.kind is FixtureKind.DOOR):
            sides = {rooms[each].id for each in tree.query(door.opening.centroid, "dwithin", _DOOR_REACH)}
            for side in sides:
                self._beyond[side] |= sides - {side}
            if len(sides) > 1 and door.opening.length > _WIDEST_LEAF:
                self._open_ends.update(sides)
        self._draws_doors = len(self._beyond) > _MOST * len(rooms)
        self._has_numbers = 2 * sum(map(_is_numbered, rooms)) > len(rooms)
        offices = sum(each.use is SpaceUse.OFFICE and bool(each.name) for each in rooms)
        self._names_offices = offices >= _FEWEST_NAMED
        self._names_rooms = 2 * sum(bool(each.name) for each in rooms) > len(rooms)
        areas = (self._shapes[each.id].area for each in rooms if each.use is SpaceUse.NOT_SET)
        sizes = [each for each in areas if each > _SMALLEST_OFFICE]
        # Among classrooms, a somewhat smaller room is likely to be one too.
        has_halls = 2 * sum(each > _LARGEST_OFFICE for each in sizes) > len(sizes)
        self._largest_office = _SMALLEST_CLASSROOM if has_halls else _LARGEST_OFFICE

    def _may_be_toilets(self, shape: BaseGeometry) -> bool:
        """Toilets come in pairs, and cubicles make an outline ragged."""
        is_ragged = shape.length > _RAGGED * shape.convex_hull.length
        return is_ragged and bool(len(self._toilets.query(shape, "dwithin", _PIPE_WALL)))

    def doubt(self, room: Space) -> Doubt | None:
        shape = self._shapes[room.id]
        is_large = shape.area > self._largest_office
        signs = {
            Doubt.STAIR: shape.intersection(self._stairs).area > _STAIR_SHARE * shape.area
            or (not is_large and shape.dwithin(self._stairs, _NO_WALL)),
            Doubt.CORRIDOR: _is_passage(shape),
            Doubt.LOBBY: len(self._beyond.get(room.id, ())) >= _FEWEST_SERVED or self._open_ends[room.id] > 1,
            Doubt.TOILETS: not is_large and self._may_be_toilets(shape),
            Doubt.NO_NUMBER: self._has_numbers and not _is_numbered(room),
            Doubt.OTHER_NAME: self._names_offices and (bool(room.name) or self._names_rooms),
            Doubt.LARGE: is_large,
            Doubt.NO_DOOR: self._draws_doors and room.id not in self._beyond,
        }
        return next((doubt for doubt, applies in signs.items() if applies), None)


def unlike_offices(project: Project, floor_id: str | None) -> dict[str, Doubt]:
    """Return the first doubt about each such room. A room that has desks, or a number of seats, is worked in."""
    floor = _Floor(project, floor_id)
    unknown = (each for each in floor.rooms if each.use is SpaceUse.NOT_SET and not each.capacity)
    return {each.id: doubt for each in unknown if not desks_in(project, each.id) and (doubt := floor.doubt(each))}
