"""Finding the outline of the room around a point, from the lines of its walls."""

import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.errors import Refused
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Underlay
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.shapes import polygons_of, to_outline, to_shape
from fmdesk.progress import Progress, no_progress

_REACH = 60.0  # Metres around the click.
_DOORWAYS = (1.1, 2.0, 3.0, 0.5, 0.02)  # Gaps to bridge, in the order tried: a door, a double door, a wide opening.
_ENCLOSING = (FixtureKind.WALL, FixtureKind.WINDOW, FixtureKind.COLUMN)


def _barriers(project: Project, floor_id: str, window: BaseGeometry) -> list[BaseGeometry]:
    fixtures = project.where(Fixture, "floor_id", floor_id)
    # Where walls are known as such, furniture and notes do not stand in the way.
    has_walls = any(each.kind is FixtureKind.WALL for each in fixtures)
    parts = [each for each in fixtures if (each.kind in _ENCLOSING if has_walls else each.kind is not FixtureKind.DOOR)]
    shapes: list[BaseGeometry] = [shapely.LineString(line) for each in parts for line in each.strokes if len(line) > 1]
    outlines = [each.outline for each in fixtures if each in parts or each.kind is FixtureKind.DOOR]
    outlines += [room.outline for room in rooms_on(project, floor_id)]
    shapes += [to_shape(outline) for outline in outlines if outline]
    return [each for each in shapes if each.intersects(window)]


def _on_underlay(project: Project, floor_id: str, at: Point, progress: Progress) -> Outline:
    from fmdesk.planning.plans.recognition.underlays import room_on_underlay

    known = [to_shape(room.outline) for room in rooms_on(project, floor_id) if room.outline]
    shape = room_on_underlay(project.where(Underlay, "floor_id", floor_id)[0], at, known, progress)
    return to_outline(shape) if shape else ()


def _between_walls(project: Project, floor_id: str, at: Point) -> Outline:
    """Thicken the walls until doorways close, take the space that is left around the point, and grow it back."""
    point = shapely.Point(at)
    window = point.buffer(_REACH, cap_style="square")
    barriers = _barriers(project, floor_id, window)
    for gap in _DOORWAYS if barriers else ():
        walls = shapely.union_all(shapely.buffer(barriers, gap / 2, cap_style="square", join_style="mitre"))
        for core in sorted(polygons_of(window.difference(walls)), key=point.distance)[:3]:
            room = core.buffer(gap / 2, join_style="mitre")
            if room.contains(point):
                if room.intersects(window.boundary):
                    break
                # What stands loose in the room is no hole in it, unless it is as large as a shaft.
                holes = [ring for ring in room.interiors if shapely.Polygon(ring).area > 2]
                return to_outline(shapely.Polygon(room.exterior, holes).simplify(0.01))
    return ()


def trace_room(project: Project, floor_id: str, at: Point, progress: Progress = no_progress) -> Outline:
    """Return the outline of the room at a point, from the floor's walls and lines, or else from its underlay."""
    kinds = {each.kind for each in project.where(Fixture, "floor_id", floor_id)}
    has_lines = bool(kinds & {FixtureKind.WALL, FixtureKind.BACKGROUND})
    reads_picture = project.where(Underlay, "floor_id", floor_id) and not has_lines
    on_picture = _on_underlay(project, floor_id, at, progress) if reads_picture else ()
    if outline := on_picture or _between_walls(project, floor_id, at):
        return outline
    raise Refused("No walls enclose that point. Draw the room's outline instead.")
