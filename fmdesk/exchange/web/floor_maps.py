"""Floors and their spaces as resources/pages/plan.js draws them: SVG paths in centimetres, with y pointing down."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from fmdesk.drawing.plans.floor_layout import Region, floor_layout
from fmdesk.model.naming import floor_label, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import ordered_spaces, rooms_by_space
from fmdesk.planning.seating.ledger import pooled_seats

Entry = dict[str, Any]
Stroke = Sequence[Point]

_MOST_BACKGROUND_POINTS = 12_000  # For each floor. A drawing's hatching alone can run to megabytes.
# From the bottom up. Doors come last, so that one that is placed in a solid wall opens it.
_LAYERS = (*(kind for kind in reversed(FixtureKind) if kind is not FixtureKind.DOOR), FixtureKind.DOOR)


def without_blanks(entry: Entry) -> Entry:
    """Leave out what says nothing, to keep the page small. A zero stays, since it may be a position in a list."""
    return {key: value for key, value in entry.items() if value not in (None, "", [])}


def _longest(strokes: Iterable[Stroke]) -> Iterator[Stroke]:
    points = 0
    for stroke in sorted(strokes, key=lambda each: -sum(math.dist(*pair) for pair in pairwise(each))):
        if (points := points + len(stroke)) > _MOST_BACKGROUND_POINTS:
            return
        yield stroke


class _FloorDrawing:
    """One floor, measured from its top left corner so that survey coordinates stay short."""

    def __init__(self, project: Project, floor_id: str | None) -> None:
        self._project, self._floor_id = project, floor_id
        self.layout = floor_layout(project, floor_id)
        # The layout's own bounds take in the margins of an underlay, which the page does not have.
        corners = (corner for each in self.layout.regions.values() for corner in (each.bounds[:2], each.bounds[2:]))
        self._left, self._bottom, self._right, self._top = geometry.bounds(corners)

    def _spot(self, x: float, y: float) -> tuple[int, int]:
        return round((x - self._left) * 100), round((self._top - y) * 100)

    def _line(self, stroke: Stroke) -> str:
        spots = [self._spot(*point) for point in stroke]
        steps = [
            f"{x - from_x} {y - from_y}" for (from_x, from_y), (x, y) in pairwise(spots) if (x, y) != (from_x, from_y)
        ]
        return f"M{spots[0][0]} {spots[0][1]}l{' '.join(steps)}" if steps else ""

    def _area(self, outline: Outline) -> str:
        return "".join(f"{line}z" for polygon in outline for ring in polygon if (line := self._line(ring)))

    def _layers(self) -> Iterator[Entry]:
        fixtures = self._project.where(Fixture, "floor_id", self._floor_id)
        for kind in _LAYERS:
            outlines = [each.outline for each in fixtures if each.kind is kind and each.outline]
            strokes: list[Stroke] = [stroke for each in fixtures if each.kind is kind for stroke in each.strokes]
            if kind is FixtureKind.BACKGROUND:
                rings = ((*ring, ring[0]) for outline in outlines for polygon in outline for ring in polygon)
                outlines, strokes = [], list(_longest([*strokes, *rings]))
            if outlines or strokes:
                yield {
                    "kind": kind,
                    "areas": list(map(self._area, outlines)),
                    "lines": "".join(map(self._line, strokes)),
                }

    def floor(self) -> Entry:
        return {
            "name": floor_label(self._project, self._floor_id) or "No floor",
            "size": self._spot(self._right, self._bottom),
            "layers": list(self._layers()),
        }

    def shape(self, region: Region) -> Entry:
        x, y, width, height = region.label_box
        left, bottom, right, top = geometry.bounds(geometry.points(region.outline))
        return {
            "path": self._area(region.outline),
            "box": (*self._spot(left, top), *self._spot(right, bottom)),
            "label": (*self._spot(x, y), round(width * 100), round(height * 100)),
        }


class FloorMaps:
    """The floors and places of a page. Other entries name a place by its position, which `position` gives."""

    def __init__(self, project: Project, spaces: Iterable[Space] | None = None) -> None:
        """With `spaces`, only the floors of those are drawn."""
        wanted = None if spaces is None else {each.floor_id for each in spaces}
        shown = [each for each in ordered_spaces(project) if wanted is None or each.floor_id in wanted]
        drawings = {key: _FloorDrawing(project, key) for key in dict.fromkeys(each.floor_id for each in shown)}
        floor_positions, rooms = {key: number for number, key in enumerate(drawings)}, rooms_by_space(project)
        self._positions = {space.id: number for number, space in enumerate(shown)}
        self.floors = [each.floor() for each in drawings.values()]
        self.places: list[Entry] = []
        pooled = pooled_seats(project)
        for space in shown:
            drawing = drawings[space.floor_id]
            place = {
                "id": space.id,
                "code": label(project, space.id),
                "name": space.name if space.code else "",
                "kind": "neighbourhood" if space.is_neighbourhood else space.kind,
                "pool": self.position(space.neighbourhood_id) if space.id in pooled else None,
                "floor": floor_positions[space.floor_id],
                "room": None if space.kind is SpaceKind.ROOM else self.position(rooms[space.id]),
            }
            if region := drawing.layout.regions.get(space.id):
                place |= drawing.shape(region)
            self.places.append(without_blanks(place))

    def position(self, space_id: str | None) -> int | None:
        return self._positions.get(space_id or "")
