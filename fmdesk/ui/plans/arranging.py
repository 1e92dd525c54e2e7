"""The tool that lays out today's desks and furniture, as opposed to planning a move."""

from PySide6.QtCore import QPointF, QRectF, Qt

from fmdesk.drawing.plans.floor_layout import furniture_on, path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import pen
from fmdesk.edits.plans.arranging import shift
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind
from fmdesk.planning.furniture.layout import footprint
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.plans.snapping import GRID, on_grid
from fmdesk.ui.plans.drawing_tools import DrawingTool
from fmdesk.ui.plans.tool import Pointer

_MOVABLE_PARTS = (FixtureKind.DOOR, FixtureKind.STAIR, FixtureKind.LIFT)


class Arrange(DrawingTool):
    """Selects and drags desks, furniture, doors, stairs and lifts."""

    hint = "Laying out today's room: drag things, or drag a box around them. This plans no move."
    cursor, draws = Qt.CursorShape.ArrowCursor, False
    _is_boxing = False  # The drag began on bare floor, and selects what it encloses.

    def _under(self, pointer: Pointer) -> list[str]:
        project = self.workspace.project
        things = [project.lookup(each) for each in self.surface.things_at(pointer)]
        desks = [each.id for each in things if isinstance(each, Space) and each.kind is not SpaceKind.ROOM]
        parts = [
            each.id
            for each in project.where(Fixture, "floor_id", self.surface.floor_id)
            if each.kind in _MOVABLE_PARTS
            and each.outline
            and path_of(each.outline, each.strokes).boundingRect().contains(*pointer.at)
        ]
        return desks + [each.id for each in things if isinstance(each, Item)] + parts

    def press(self, pointer: Pointer) -> None:
        selection, under = self.workspace.selection, self._under(pointer)
        self._was_selected, self._is_boxing = bool(set(under) & set(selection)), not under
        if pointer.adds and under:
            self.workspace.select(
                [each for each in selection if each not in under] if self._was_selected else [*selection, under[0]]
            )
        elif not (self._was_selected or pointer.adds):
            self.workspace.select(under[:1])

    def _outlines(self) -> list[geometry.Outline]:
        workspace, floor_id = self.workspace, self.surface.floor_id
        outlines = [
            each.outline
            for each in workspace.selected(Space)
            if each.kind is not SpaceKind.ROOM and each.floor_id == floor_id
        ]
        outlines += [each.outline for each in workspace.selected(Fixture)]
        return [
            each
            for each in outlines
            + [footprint(workspace.project, item) for item in workspace.selected(Item) if item.floor_id == floor_id]
            if each
        ]

    def _offset(self, start: Pointer, pointer: Pointer) -> geometry.Point:
        """Return how far a drag shifts the selection.

        Its corner nearest the pointer snaps to walls, desks and furniture.
        """
        dx, dy = pointer.at[0] - start.at[0], pointer.at[1] - start.at[1]
        corners = [point for outline in self._outlines() for point in geometry.points(outline)]
        if pointer.free or not corners:
            return dx, dy
        x, y = min(corners, key=lambda each: abs(each[0] - start.at[0]) + abs(each[1] - start.at[1]))
        others = (
            box
            for key, (_, box) in furniture_on(self.workspace.project, self.surface.floor_id).items()
            if key not in self.workspace.selection
        )
        edges = [
            corner
            for box in others
            if abs(box[0] - x - dx) < 4 and abs(box[1] - y - dy) < 4
            for corner in (box[:2], box[2:])
        ]
        target = self.snapped(
            Pointer(pointer.pixel, (x + dx, y + dy)),
            [*edges, (x + on_grid(dx), y + on_grid(dy))][: len(edges) or 1],
            self.workspace.selection,
        )
        return target[0] - x, target[1] - y

    def _shift(self, dx: float, dy: float) -> None:
        self.workspace.run(
            lambda: shift(self.workspace.project, self.workspace.selection, self.workspace.clock(), dx, dy)
        )

    def _enclosed(self, start: Pointer, pointer: Pointer) -> list[str]:
        """Return the desks and items whose middles lie in a box. What stands at such a desk goes with it anyway."""
        project, content = self.workspace.project, self.surface.content
        box = QRectF(QPointF(*start.at), QPointF(*pointer.at)).normalized()
        desks = [each.space.id for each in content.layout.desks if each.space.outline and box.contains(*each.middle)]
        items = [
            item_id
            for item_id, (_, (left, bottom, right, top)) in furniture_on(project, content.floor_id).items()
            if box.contains((left + right) / 2, (bottom + top) / 2) and recorded_space(project, item_id) not in desks
        ]
        return desks + items

    def release(self, start: Pointer, pointer: Pointer) -> None:
        under, selection = self._under(pointer), self.workspace.selection
        if self._is_boxing:
            self.workspace.select([*selection, *self._enclosed(start, pointer)])
        elif (pointer.pixel - start.pixel).manhattanLength() > 5 and self._outlines():
            self._shift(*self._offset(start, pointer))
        elif self._was_selected and not start.adds and len(selection) == 1 and selection[0] in under:
            self.workspace.select([under[(under.index(selection[0]) + 1) % len(under)]])

    def nudge(self, dx: int, dy: int) -> bool:
        if movable := bool(self._outlines()):
            self._shift(dx * 2 * GRID, dy * 2 * GRID)
        return movable

    def paint(self, plan: PlanPainter) -> None:
        for fixture in self.workspace.selected(Fixture):
            plan.painter.strokePath(
                plan.viewport.transform.map(path_of(fixture.outline, fixture.strokes)), pen(plan.theme.accent, 2)
            )
        if self._is_boxing:
            self.paint_box(plan)
        elif self.start and self.pointer and self.has_moved:
            offset = self._offset(self.start, self.pointer)
            for outline in self._outlines():
                self.sketch(plan, geometry.placed_outline(outline, *offset, 0))
