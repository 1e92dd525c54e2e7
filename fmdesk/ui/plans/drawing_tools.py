"""The tools that draw and change the building."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QPointF, Qt

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.text import draw_text
from fmdesk.drawing.theme import pen, translucent
from fmdesk.edits.fields import add
from fmdesk.edits.plans import fixtures
from fmdesk.edits.plans.workstations import desk_row, place_desks, room_at
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.naming import label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Point, Strokes
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, Underlay
from fmdesk.planning.plans.snapping import snap
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.fields.kinds import AREA, LENGTH, Length
from fmdesk.ui.plans.tool import Pointer, Surface, Tool
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job

_REACH = 9  # Pixels.


class DrawingTool(Tool):
    """The base of tools that change the building. It snaps points and sketches previews."""

    draws = True

    @property
    def floor_id(self) -> str:
        if self.surface.floor_id is None:
            raise Refused("Add a floor first: Plan ▸ Add floor.")
        return self.surface.floor_id

    @property
    def reach(self) -> float:
        """The distance in metres within which the pointer snaps to something."""
        return _REACH / self.surface.viewport.scale

    def snapped(self, pointer: Pointer, aligned_with: Sequence[Point] = (), ignoring: Sequence[str] = ()) -> Point:
        if pointer.free:
            return round(pointer.at[0], 4), round(pointer.at[1], 4)
        return snap(self.workspace.project, self.surface.floor_id, pointer.at, self.reach, aligned_with, ignoring)

    def ends(self, start: Pointer, pointer: Pointer) -> tuple[Point, Point]:
        first = self.snapped(start)
        return first, self.snapped(pointer, [first])

    def sketch(
        self, plan: PlanPainter, outline: Outline = (), strokes: Strokes = (), corners: Sequence[Point] = ()
    ) -> None:
        painter, accent = plan.painter, plan.theme.accent
        painter.fillPath(plan.viewport.transform.map(path_of(outline)), translucent(accent, 45))
        painter.strokePath(plan.viewport.transform.map(path_of(outline, strokes)), pen(accent, 2))
        painter.setPen(pen(accent, 1.5))
        painter.setBrush(plan.theme.paper)
        for corner in corners:
            painter.drawEllipse(QPointF(*plan.viewport.pixel(corner)), 4, 4)

    def measure(self, plan: PlanPainter, one: Point, other: Point, outline: Outline = ()) -> None:
        """Write a length, or the area of an outline, beside the pointer."""
        kind, value = (AREA, geometry.area(outline)) if outline else (LENGTH, math.dist(one, other))
        x, y = plan.viewport.pixel(other)
        plan.painter.setPen(plan.theme.text)
        draw_text(
            plan.painter, f"{kind.show(self.workspace, value)} {kind.unit(self.workspace)}", x + 14, y + 10, 12, True
        )

    def name_room(self, outline: Outline) -> None:
        """Ask for the number and name of a new room, and add it."""
        from fmdesk.edits.plans.rooms import draw_room, suggested_label

        project, floor_id = self.workspace.project, self.floor_id
        code, name = suggested_label(project, floor_id, outline)
        added = ask_and_apply(
            self.workspace,
            "New room",
            [Question("Number", value=code), Question("Name", value=name)],
            lambda _, code, name: draw_room(project, floor_id, outline, code, name),
            intro="A room of this number that is already known from a list gains the outline.",
        )
        self.workspace.select(added)


def _box(one: Point, other: Point) -> Outline:
    left, bottom, right, top = geometry.bounds([one, other])
    return geometry.rectangle(left, bottom, right - left, top - bottom)


class DrawRoom(DrawingTool):
    """Draws a room as a rectangle, or corner by corner."""

    hint = "Drag a rectangle, or click corner by corner and finish on the first. Alt turns snapping off."

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self._corners: list[Point] = []

    def release(self, start: Pointer, pointer: Pointer) -> None:
        if not self._corners and (pointer.pixel - start.pixel).manhattanLength() > 8:
            outline = _box(self.snapped(start), self.snapped(pointer))
            guarded(self.workspace, lambda: self.name_room(outline))
        elif len(self._corners) > 2 and math.dist(pointer.at, self._corners[0]) <= self.reach:
            self.finish()
        elif (corner := self.snapped(pointer, self._corners)) not in self._corners:
            self._corners.append(corner)

    def finish(self) -> None:
        if len(self._corners) > 2:
            outline, self._corners = ((tuple(self._corners),),), []
            guarded(self.workspace, lambda: self.name_room(outline))

    def cancel(self) -> bool:
        busy, self._corners = bool(self._corners), []
        return super().cancel() or busy

    def paint(self, plan: PlanPainter) -> None:
        if self.pointer is None:
            return
        here = self.snapped(self.pointer, self._corners)
        if self.start and self.has_moved and not self._corners:
            self.sketch(plan, outline := _box(self.snapped(self.start), here), corners=[here])
            self.measure(plan, here, here, outline)
        else:
            self.sketch(plan, strokes=((*self._corners, here),), corners=[*self._corners, here])
            if self._corners:
                self.measure(plan, self._corners[-1], here)


class FindRoom(DrawingTool):
    """Traces a room from the walls around a click."""

    hint = "Click inside a room, and its outline is found from the walls of the drawing."
    drags = False

    def _find(self, at: Point) -> None:
        from fmdesk.planning.plans.tracing import trace_room

        if room := room_at(self.workspace.project, self.floor_id, at):
            raise Refused(f"That point is already in {label(self.workspace.project, room.id)}.")
        work = partial(trace_room, self.workspace.project.snapshot(), self.floor_id, at)
        self.name_room(run_job(self.workspace.window, "Finding the room", work))

    def release(self, start: Pointer, pointer: Pointer) -> None:
        self.workspace.run(lambda: self._find(pointer.at))


class Reshape(DrawingTool):
    """Moves, adds and removes the corners of a room."""

    hint = "Click a room, then drag a corner. Drag the middle of a side to add one; drop one on the next to remove it."
    cursor = Qt.CursorShape.ArrowCursor
    _grip: tuple[int, int, int, bool] | None = None  # Polygon, ring, corner, and whether the corner is new.

    @property
    def _space(self) -> Space | None:
        return next(
            (
                each
                for each in self.workspace.selected(Space)
                if each.outline and each.floor_id == self.surface.floor_id
            ),
            None,
        )

    def _grips(self, space: Space) -> dict[tuple[int, int, int, bool], Point]:
        grips = {}
        for part, polygon in enumerate(space.outline):
            for number, ring in enumerate(polygon):
                for corner, (a, b) in enumerate(geometry.edges(ring)):
                    grips[part, number, corner, False] = a
                    if math.dist(a, b) > 4 * self.reach:
                        grips[part, number, corner + 1, True] = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        return grips

    def press(self, pointer: Pointer) -> None:
        grips = self._grips(self._space) if self._space else {}
        self._grip = min(
            (key for key, at in grips.items() if math.dist(at, pointer.at) <= self.reach),
            key=lambda key: math.dist(grips[key], pointer.at),
            default=None,
        )
        if self._grip is None:
            region = self.surface.content.layout.at(pointer.at)
            self.workspace.select([region.space.id] if region else [])

    def _outline(self, space: Space, pointer: Pointer) -> Outline:
        assert self._grip
        part, number, corner, is_new = self._grip
        rings = [list(map(list, polygon)) for polygon in space.outline]
        ring = rings[part][number]
        if not is_new:
            del ring[corner]
        neighbours = [ring[corner - 1], ring[corner % len(ring)]]
        if all(math.dist(pointer.at, each) > self.reach for each in neighbours):
            ring.insert(corner, self.snapped(pointer, neighbours, [space.id]))
        return tuple(tuple(map(tuple, polygon)) for polygon in rings)

    def release(self, start: Pointer, pointer: Pointer) -> None:
        from fmdesk.edits.plans.rooms import reshape

        if (space := self._space) and self._grip and (pointer.pixel - start.pixel).manhattanLength() > 2:
            self.workspace.run(lambda: reshape(self.workspace.project, space, self._outline(space, pointer)))

    def paint(self, plan: PlanPainter) -> None:
        if space := self._space:
            if self.start and self.pointer and self._grip:
                self.sketch(plan, outline := self._outline(space, self.pointer))
                self.measure(plan, self.pointer.at, self.pointer.at, outline)
            else:
                self.sketch(plan, corners=list(self._grips(space).values()))


class LineTool(DrawingTool):
    """The base of tools that work from a dragged line."""

    def build(self, one: Point, other: Point) -> Change | None:
        raise NotImplementedError

    def preview(self, one: Point, other: Point) -> tuple[Outline, Strokes]:
        return (), ((one, other),)

    def release(self, start: Pointer, pointer: Pointer) -> None:
        self.workspace.run(lambda: self.build(*self.ends(start, pointer)))

    def paint(self, plan: PlanPainter) -> None:
        if self.pointer:
            one, other = self.ends(self.start or self.pointer, self.pointer)
            with suppress(Refused):
                self.sketch(plan, *self.preview(one, other), corners=[other])
            if self.has_moved:
                self.measure(plan, one, other)


class Split(LineTool):
    """Splits a room in two along a dragged line."""

    hint = "Drag a line across a room to split it in two."

    def build(self, one: Point, other: Point) -> Change:
        from fmdesk.edits.plans.rooms import split_room

        room = room_at(self.workspace.project, self.floor_id, ((one[0] + other[0]) / 2, (one[1] + other[1]) / 2))
        if room is None:
            raise Refused("Drag the line across a room.")
        return split_room(self.workspace.project, room, one, other)


class PlaceDesks(LineTool):
    hint = "Click to place one desk, or drag to place a row."

    def ends(self, start: Pointer, pointer: Pointer) -> tuple[Point, Point]:
        # The line is the desks' middle, so it snaps only to the grid.
        first = snap(self.workspace.project, None, start.at, self.reach)
        return first, pointer.at if pointer.free else snap(
            self.workspace.project, None, pointer.at, 2 * self.reach, [first]
        )

    def build(self, one: Point, other: Point) -> Change:
        return place_desks(self.workspace.project, self.floor_id, desk_row(one, other))

    def preview(self, one: Point, other: Point) -> tuple[Outline, Strokes]:
        return tuple(polygon for desk in desk_row(one, other) for polygon in desk), ()


class PlaceFixture(LineTool):
    """The base of tools that add a wall, door, stair or lift."""

    kind = FixtureKind.STAIR

    def fixture(self, one: Point, other: Point) -> Fixture:
        return fixtures.shaft(self.floor_id, self.kind, one, other)

    def build(self, one: Point, other: Point) -> Change:
        return add(self.fixture(one, other), f"Add {self.kind}")

    def preview(self, one: Point, other: Point) -> tuple[Outline, Strokes]:
        fixture = self.fixture(one, other)
        return fixture.outline, fixture.strokes


class PlaceStair(PlaceFixture):
    hint = "Drag across the stair. Put it in the same place on each floor that it joins."


class PlaceLift(PlaceFixture):
    hint, kind = "Drag across the lift. Put it in the same place on each floor that it serves.", FixtureKind.LIFT


class PlaceDoor(PlaceFixture):
    hint, kind = "Click beside a wall, on the side that the door opens to.", FixtureKind.DOOR
    drags = False

    def ends(self, start: Pointer, pointer: Pointer) -> tuple[Point, Point]:
        return pointer.at, pointer.at

    def fixture(self, one: Point, other: Point) -> Fixture:
        return fixtures.door_near(self.workspace.project, self.floor_id, other)


class ScaleUnderlay(LineTool):
    hint = "Set the scale: drag along something whose length you know, such as a wall or the scale bar."

    def ends(self, start: Pointer, pointer: Pointer) -> tuple[Point, Point]:
        return start.at, pointer.at

    def build(self, one: Point, other: Point) -> None:
        underlays = self.workspace.project.where(Underlay, "floor_id", self.floor_id)
        if not underlays or math.dist(one, other) < self.reach:
            raise Refused("Drag from one point of the underlay to another.")
        ask_and_apply(
            self.workspace,
            "Scale the underlay",
            [Question("Real distance", Length(2, required=True))],
            lambda draft, metres: draft.put(fixtures.scaled(underlays[0], one, other, metres)),
            intro="How far apart are those two points in the building?",
        )
        self.workspace.asked.emit("plan:fit")
        self.workspace.set_tool(
            ""
            if any(each.outline for each in self.workspace.project.where(Space, "floor_id", self.floor_id))
            else "room"
        )

    def measure(self, plan: PlanPainter, one: Point, other: Point, outline: Outline = ()) -> None:
        """Show no length, since lengths mean nothing until the scale is set."""


class ShiftUnderlay(LineTool):
    hint = "Drag a point of the underlay to where it belongs on the plan."

    def ends(self, start: Pointer, pointer: Pointer) -> tuple[Point, Point]:
        return start.at, self.snapped(pointer)

    def build(self, one: Point, other: Point) -> Change | None:
        underlays = self.workspace.project.where(Underlay, "floor_id", self.floor_id)
        self.workspace.edit(
            "Shift underlay",
            lambda draft: [
                draft.update(each, x=each.x + other[0] - one[0], y=each.y + other[1] - one[1]) for each in underlays
            ],
        )
        return None
