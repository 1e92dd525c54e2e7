"""The map on a notice: walls, doors, and the way from the nearest lift or stairs."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QTransform

from fmdesk.drawing.plans.callouts import Callout, Labeller, paint_callouts
from fmdesk.drawing.plans.floor_layout import FloorLayout, floor_layout, linework, meets, path_of
from fmdesk.drawing.plans.tiling import landmark
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import draw_text, elided, width_of
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.model.naming import floor_label, label, listed, natural_key
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import FixtureKind, Space
from fmdesk.planning.plans.hierarchy import room_of
from fmdesk.planning.seating.walking.site import WayIn
from fmdesk.reports.printout import INK, Printout

_CLOSEST, _LEAST_FOR_WHOLE_FLOOR = 40, 10  # In pixels to the metre.
_TENTHS = 10
_AROUND_THE_WAY, _AROUND_THE_PLACE = 7.0, 25.0  # A part of a floor shows so many metres of their surroundings.


class _Backdrop(NamedTuple):
    """What all notices with the same view of a floor share. The paths are in tenths of a pixel."""

    rooms: QPainterPath
    walls: QPainterPath
    doorways: QPainterPath
    lines: QPainterPath
    callouts: list[Callout]


def _in_tenths(path: QPainterPath, viewport: Viewport) -> QPainterPath:
    """Return a floor's path in whole tenths of a pixel. A PDF holds whole numbers in half the room."""
    result = QPainterPath()
    result.setFillRule(path.fillRule())
    for polygon in path.toSubpathPolygons(viewport.transform * QTransform.fromScale(_TENTHS, _TENTHS)):
        result.addPolygon(polygon.toPolygon())
    return result


def _paint_backdrop(painter: QPainter, backdrop: _Backdrop) -> None:
    has_walls = not backdrop.walls.isEmpty()
    painter.save()
    painter.scale(1 / _TENTHS, 1 / _TENTHS)
    painter.strokePath(backdrop.rooms, pen(LIGHT.wall, 4 if has_walls else 14))
    painter.fillPath(backdrop.walls, LIGHT.wall)
    painter.setPen(pen(LIGHT.paper, 6 if has_walls else 18))
    painter.setBrush(LIGHT.paper)
    painter.drawPath(backdrop.doorways)
    painter.strokePath(backdrop.lines, pen(LIGHT.muted, 5))
    painter.restore()


def _tag(text: str, at: Point, away_from: Point, box: QRectF) -> QRectF:
    """Return the box for a tag above or below a point, whichever is further from another."""
    width = width_of(text, 11, True) + 10
    above = at[1] - 27 >= box.top() and (at[1] <= away_from[1] or at[1] + 27 > box.bottom())
    left = max(box.left(), min(at[0] - width / 2, box.right() - width))
    return QRectF(left, at[1] - 27 if above else at[1] + 10, width, 17)


def _filled(viewport: Viewport, layout: FloorLayout, box: QRectF) -> Viewport:
    """Pan so that no part of the box lies beyond the floor while some of the floor is cut off."""
    left, bottom, right, top = layout.bounds or (0, 0, 1, 1)
    floor = viewport.transform.mapRect(QRectF(left, bottom, right - left, top - bottom)).adjusted(-4, -4, 4, 4)

    def shift(at_start: float, at_end: float) -> float:
        """Each is the shift that would bring that edge of the floor to the box's."""
        return (at_start + at_end) / 2 if at_end > at_start else min(at_start, max(at_end, 0))

    return viewport.panned(
        shift(box.left() - floor.left(), box.right() - floor.right()),
        shift(box.top() - floor.top(), box.bottom() - floor.bottom()),
    )


class NoticeMaps:
    """Adds maps to a printout's pages."""

    def __init__(self, printout: Printout) -> None:
        self._printout, self._project = printout, printout.request.project
        self._backdrops: dict[tuple[str | None, Viewport], _Backdrop] = {}
        self._unguided: set[str] = set()  # The floors with a map that has no lift or stairs.
        self._doorless: set[str] = set()  # The places to which no doors lead.

    def height_for(self, space: Space, width: float, most: float) -> float:
        left, bottom, right, top = floor_layout(self._project, space.floor_id).bounds or (0, 0, 1, 1)
        scale = min(width / max(right - left, 0.1), _CLOSEST)
        return most if scale < _LEAST_FOR_WHOLE_FLOOR else min(most, (top - bottom) * scale + 40)

    def add(self, space: Space, way: WayIn | None, box: QRectF) -> None:
        self._printout.uses(label(self._project, space.id))
        self._printout.pages[-1].paints.append(partial(self._paint, space, way, box))
        if way is None and room_of(self._project, space.id).outline:
            self._unguided.add(floor_label(self._project, space.floor_id))
        elif way and way.is_straight:
            self._doorless.add(label(self._project, room_of(self._project, space.id).id))

    @property
    def notes(self) -> list[str]:
        """What the plan lacks for every map to show the way."""
        floors, rooms = (listed(sorted(filter(None, e), key=natural_key)) for e in (self._unguided, self._doorless))
        lacks = [f"no lift or stairs are drawn for {floors}"] if floors else []
        lacks += [f"no doors lead to {rooms}"] if rooms else []
        return [f"Some notices show no way: {'; '.join(lacks)}. Add them with Plan ▸ Draw."] if lacks else []

    def _viewport(self, layout: FloorLayout, space: Space, way: WayIn | None, box: QRectF) -> Viewport:
        whole = Viewport.fitting(layout.bounds, box.adjusted(2, 2, -2, -2), _CLOSEST)
        if whole.scale >= _LEAST_FOR_WHOLE_FLOOR:
            return whole
        left, bottom, right, top = geometry.bounds(
            [layout.region_for(self._project, space.id).middle, *(way.line if way else ())]
        )
        around = _AROUND_THE_WAY if way else _AROUND_THE_PLACE
        near = Viewport.fitting((left - around, bottom - around, right + around, top + around), box, 16)
        return _filled(near, layout, box) if near.scale > whole.scale else whole

    def _backdrop(self, floor_id: str | None, viewport: Viewport, box: QRectF) -> _Backdrop:
        """Leave out furniture and the drawing under the plan, which would make 500 notices slow to print."""
        if (floor_id, viewport) not in self._backdrops:
            layout, seen = floor_layout(self._project, floor_id), viewport.seen(box)
            rooms, walls, doorways, lines = paths = [QPainterPath() for _ in range(4)]
            labeller = Labeller(layout, viewport, box)
            for room in (each for each in layout.rooms if meets(each.bounds, seen)):
                rooms.addPath(room.path)
                if (wish := landmark(room)).wordings[0][0].text:
                    labeller.inside(wish._replace(largest=9))
            solid = {FixtureKind.WALL: walls, FixtureKind.COLUMN: walls, FixtureKind.DOOR: doorways}
            for chunk in linework(self._project, floor_id).chunks:
                if chunk.kind is not FixtureKind.BACKGROUND and meets(chunk.bounds, seen):
                    (solid.get(chunk.kind, lines) if chunk.filled else lines).addPath(chunk.path)
            walls.setFillRule(Qt.FillRule.WindingFill)
            doorways.setFillRule(Qt.FillRule.WindingFill)
            rooms, walls, doorways, lines = (_in_tenths(each, viewport) for each in paths)
            self._backdrops[floor_id, viewport] = _Backdrop(rooms, walls, doorways, lines, labeller.callouts)
        return self._backdrops[floor_id, viewport]

    def _paint(self, space: Space, way: WayIn | None, box: QRectF, painter: QPainter) -> None:
        layout = floor_layout(self._project, space.floor_id)
        viewport = self._viewport(layout, space, way, box)
        backdrop, transform = self._backdrop(space.floor_id, viewport, box), viewport.transform
        region, room = layout.region_for(self._project, space.id), layout.regions[room_of(self._project, space.id).id]
        painter.setClipRect(box)
        painter.fillPath(transform.map(room.path), LIGHT.tint(LIGHT.accent, 0.12))
        painter.fillPath(transform.map(region.path), LIGHT.tint(LIGHT.accent, 0.45))
        desks = QPainterPath()
        for desk in room.desks:
            desks.addPath(desk.path)
        painter.strokePath(transform.map(desks), pen(LIGHT.muted, 0.5))
        _paint_backdrop(painter, backdrop)
        end = viewport.pixel(region.middle)
        start = viewport.pixel(way.line[0]) if way else (end[0], end[1] + 1)
        code = elided(label(self._project, space.id), box.width() - 12, 11, True)
        tags = [(code, _tag(code, end, start, box))]
        if way:
            tags.append((way.start.capitalize(), _tag(way.start.capitalize(), start, end, box)))
        if way and not way.is_straight:
            route = transform.map(path_of((), [(*way.line[:-1], region.middle)]))
            painter.strokePath(route, pen(LIGHT.paper, 4.5))
            painter.strokePath(route, pen(LIGHT.accent, 2.2, dashed=True))
        clear = [each for each in backdrop.callouts if not any(each.box.intersects(tag) for _, tag in tags)]
        paint_callouts(painter, [each for each in clear if each.wish.region is not region], {})
        for point, ring, fill in ((start, INK, LIGHT.paper), (end, LIGHT.paper, INK))[0 if way else 1 :]:
            painter.setPen(pen(ring, 1.5))
            painter.setBrush(fill)
            painter.drawEllipse(QPointF(*point), 5, 5)
        for text, tag in tags:
            painter.fillRect(tag, INK)
            painter.setPen(LIGHT.paper)
            draw_text(painter, text, tag.center().x(), tag.top() + 1.5, 11, True, 0.5)
