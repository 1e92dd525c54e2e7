"""The tools that put up a wall, and take down walls and doors."""

from PySide6.QtCore import QRectF

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import pen, translucent
from fmdesk.model.change import Change
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Fixture, FixtureKind
from fmdesk.ui.plans.drawing_tools import DrawingTool, PlaceFixture
from fmdesk.ui.plans.tool import Pointer


class DrawWall(PlaceFixture):
    hint, kind = "Drag from one end of the wall to the other. Rooms keep their outlines.", FixtureKind.WALL

    def fixture(self, one: Point, other: Point) -> Fixture:
        from fmdesk.edits.plans.walls import wall_between

        return wall_between(self.workspace.project, self.floor_id, one, other)


class Erase(DrawingTool):
    """Removes walls, doors and other fixtures, by a click or within a box."""

    hint = "Click a wall, door, stair or line to remove it, or drag a box over a part of it."

    def release(self, start: Pointer, pointer: Pointer) -> None:
        from fmdesk.edits.plans import walls

        def build() -> Change:
            if (pointer.pixel - start.pixel).manhattanLength() > 5:
                return walls.remove_within(self.workspace.project, self.floor_id, start.at, pointer.at)
            return walls.remove_at(self.workspace.project, self.floor_id, pointer.at, self.reach)

        self.workspace.run(build)

    def paint(self, plan: PlanPainter) -> None:
        from fmdesk.edits.plans.walls import pieces_at

        painter, colour = plan.painter, plan.theme.bad
        painter.setPen(pen(colour, 1.5, dashed=True))
        painter.setBrush(translucent(colour, 40))
        if self.start and self.pointer and self.has_moved:
            painter.drawRect(QRectF(self.start.pixel, self.pointer.pixel).normalized())
        elif self.pointer:
            for piece in pieces_at(self.workspace.project, self.surface.floor_id, self.pointer.at, self.reach):
                painter.strokePath(plan.viewport.transform.map(path_of(*piece.drawn)), pen(colour, 3))
