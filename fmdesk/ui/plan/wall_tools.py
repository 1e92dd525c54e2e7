"""The tools that put up a wall, and take down walls and doors."""

from PySide6.QtCore import QRectF

from fmdesk.drawing.floor_layout import path_of
from fmdesk.drawing.plan_painter import PlanPainter
from fmdesk.drawing.theme import pen, translucent
from fmdesk.model.change import Change
from fmdesk.model.geometry import Point
from fmdesk.model.spaces import Fixture, FixtureKind
from fmdesk.ui.plan.drawing_tools import DrawingTool, PlaceFixture
from fmdesk.ui.plan.tool import Pointer


class DrawWall(PlaceFixture):
    hint, kind = "Drag from one end of the wall to the other. Rooms keep their outlines.", FixtureKind.WALL

    def fixture(self, one: Point, other: Point) -> Fixture:
        from fmdesk.edits.walls import wall_between

        return wall_between(self.workspace.project, self.floor_id, one, other)


class Erase(DrawingTool):
    hint = "Click a wall, door, stair or line to remove it, or drag a box over a part of it."

    def release(self, start: Pointer, pointer: Pointer) -> None:
        from fmdesk.edits import walls

        def build() -> Change:
            if (pointer.pixel - start.pixel).manhattanLength() > 5:
                return walls.remove_within(self.workspace.project, self.floor_id, start.at, pointer.at)
            return walls.remove_at(self.workspace.project, self.floor_id, pointer.at, self.reach)

        self.workspace.run(build)

    def paint(self, plan: PlanPainter) -> None:
        from fmdesk.edits.walls import pieces_at

        painter, colour = plan.painter, plan.theme.bad
        painter.setPen(pen(colour, 1.5, dashed=True))
        painter.setBrush(translucent(colour, 40))
        if self.start and self.pointer and self.has_moved:
            painter.drawRect(QRectF(self.start.pixel, self.pointer.pixel).normalized())
        elif self.pointer:
            for piece in pieces_at(self.workspace.project, self.surface.floor_id, self.pointer.at, self.reach):
                painter.strokePath(plan.viewport.transform.map(path_of(*piece.drawn)), pen(colour, 3))
